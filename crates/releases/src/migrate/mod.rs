//! Moving a model from one release of a schema to another, with an account of every value.
//!
//! What the two schemas tell by themselves is done with no more ado. The rest comes from mappings, of which those
//! between the releases of IFC are built in.

mod arrivals;
mod constructors;
mod gaps;
mod instances;
mod mapping;
mod new_errors;
mod orphans;
mod pairing;
mod plans;
mod report;
mod run;
mod shipped;
mod step;
mod values;
mod verbatim;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;
pub use gaps::Gap;
use ifc_express_runtime::{self as runtime, UntypedModel};
use mapping::MappingFile;
pub use report::{Action, Case, Report};
use step::Step;

use ifc_express_schema::Error;
use ifc_express_schema::Schema;
use ifc_express_schema::files::read_sources;
use ifc_express_schema::source::Source;
use ifc_express_schema::stack::on_large_stack;

/// The way from one schema to another, for any number of models.
///
/// ```
/// # use ifc_express_releases::migrate::Migration;
/// # use ifc_express_runtime::{ReadOptions, UntypedModel};
/// # use ifc_express_schema::Schema;
///
/// let old = Schema::parse("old.exp", "SCHEMA a; ENTITY door; width, height : REAL; END_ENTITY; END_SCHEMA;")?;
/// let new = Schema::parse("new.exp", "SCHEMA b; ENTITY door; height, width : REAL; END_ENTITY; END_SCHEMA;")?;
/// let text = "ISO-10303-21; HEADER; FILE_SCHEMA(('A')); ENDSEC; DATA; #1=DOOR(0.9,2.1); ENDSEC; END-ISO-10303-21;";
/// let model = UntypedModel::from_reader(text.as_bytes(), &ReadOptions::new())?;
///
/// let (migrated, report) = Migration::new(&old, &new)?.run(&model)?;
/// assert_eq!(migrated.instance(1).unwrap().to_string(), "#1=DOOR(2.1,0.9);");
/// assert!(!report.has_losses());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Migration {
    steps: Vec<Step>,
    known_faults: Option<KnownFaults>,
}

/// Why the target schema is at fault for a finding, if that is known.
type KnownFaults = Arc<dyn Fn(&runtime::Finding) -> Option<&'static str> + Send + Sync>;

impl Migration {
    /// With the built-in mapping between the two, if there is one.
    ///
    /// # Errors
    /// If a schema cannot be loaded.
    pub fn new(from: &Schema, to: &Schema) -> Result<Self, Error> {
        Self::from_sources(from.name(), from.own_sources(), to, Vec::new())
    }

    /// As [`Self::new`], with mappings of your own, which go before the built-in one.
    ///
    /// # Errors
    /// If a mapping cannot be read, is for other schemas, or has mistakes. All mistakes are in the one error.
    pub fn with_mappings(
        from: &Schema,
        to: &Schema,
        mappings: &[impl AsRef<Path>],
    ) -> Result<Self, Error> {
        let mappings = if mappings.is_empty() {
            Vec::new()
        } else {
            read_sources(mappings)?
        };
        Self::from_sources(from.name(), from.own_sources(), to, mappings)
    }

    /// The source is not yet resolved, since that is done with the mappings' functions beside it.
    fn from_sources(
        name: &str,
        from: &[Arc<Source>],
        to: &Schema,
        mappings: Vec<Arc<Source>>,
    ) -> Result<Self, Error> {
        if let Some(other) = mappings
            .iter()
            .find(|mapping| !Self::may_be_for(mapping, name, to.name()))
        {
            let [from, onto] = mapping::header_of(&other.text).unwrap_or_default();
            let path = other.path.display();
            return Err(Error::usage(format!(
                "{path} is a mapping from {from} to {onto}, not from {name} to {}",
                to.name()
            )));
        }

        let step = on_large_stack(|| {
            let own = mappings.iter().map(|source| MappingFile {
                source: source.clone(),
                is_shipped: false,
            });
            Step::new(
                from,
                to,
                own.chain(shipped::between(name, to.name())).collect(),
            )
        })?;

        Ok(Self {
            steps: vec![step],
            known_faults: None,
        })
    }

    /// The whole way from the schema in `from` to another, through the schemas that the built-in mappings lead through.
    /// `open` gives each of those by its name.
    #[doc(hidden)]
    pub fn along_route(
        from: &[Arc<Source>],
        to: &Schema,
        mappings: Vec<Arc<Source>>,
        open: &dyn Fn(&str) -> Result<Schema, Error>,
    ) -> Result<Self, Error> {
        let name = Schema::name_in(from)?;

        // Only a mapping that names both ends takes the place of the built-in route.
        let is_direct = |mapping: &Arc<Source>| {
            mapping::header_of(&mapping.text)
                .is_some_and(|names| shipped::is_for(&names, &name, to.name()))
        };
        let Some(stop) =
            Self::stop_between(&name, to.name()).filter(|_| !mappings.iter().any(is_direct))
        else {
            return Self::from_sources(&name, from, to, mappings);
        };

        let stop = open(&stop)?;
        let (first, later) = mappings
            .into_iter()
            .partition(|mapping| Self::may_be_for(mapping, &name, stop.name()));
        let first = Self::from_sources(&name, from, &stop, first)?;
        Ok(first.then(Self::along_route(stop.own_sources(), to, later, open)?))
    }

    fn may_be_for(mapping: &Source, from: &str, to: &str) -> bool {
        mapping::header_of(&mapping.text).is_none_or(|names| shipped::is_for(&names, from, to))
    }

    /// The name of the schema that the built-in mappings lead through between these two, as `IFC4` is between `IFC2X3`
    /// and `IFC4X3_ADD2`. Make a migration for each half, and join them with [`Self::then`].
    pub fn stop_between(from: &str, to: &str) -> Option<String> {
        shipped::stop_between(from, to)
    }

    /// This migration and then another, which starts from the schema that this one ends in.
    #[must_use]
    pub fn then(mut self, next: Self) -> Self {
        self.steps.extend(next.steps);
        Self {
            known_faults: next.known_faults,
            ..self
        }
    }

    /// A finding for which `fault_behind` gives a reason is a note of the report, and no new error.
    #[doc(hidden)]
    #[must_use]
    pub fn knowing_faults(self, fault_behind: KnownFaults) -> Self {
        Self {
            known_faults: Some(fault_behind),
            ..self
        }
    }

    /// What is doubtful in your own mappings, each with its file and line.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.steps
            .iter()
            .flat_map(|step| &step.warnings)
            .map(String::as_str)
    }

    /// The schema to open a model by, so that [`Self::run`] need not copy it first.
    pub fn source_schema(&self) -> &'static runtime::Schema {
        self.steps[0].source
    }

    /// The model in the target schema, and the account of it. The result is validated for that.
    ///
    /// # Errors
    /// If the result is past a limit of all models. A faulty or unknown instance is no error, but a case of the report.
    pub fn run(&self, model: &UntypedModel) -> runtime::Result<(UntypedModel, Report)> {
        on_large_stack(|| {
            let input = runtime::rebuild::read_by(model, self.source_schema());
            let mut report = Report::default();
            let mut origins = HashMap::default();
            let mut result = None;
            for step in &self.steps {
                let converted = run::run(step, result.as_ref().unwrap_or(&*input))?;
                report.cases.extend(converted.cases);
                origins.extend(converted.origins);
                result = Some(converted.model);
            }
            let mut result = result.unwrap_or_else(|| model.clone());
            if !shipped::names_schema(input.schema().name(), result.schema().name()) {
                report
                    .notes
                    .extend(forget_view_definition(result.header_mut()));
            }

            for error in new_errors::new_errors(&input, &result, &origins) {
                match self
                    .known_faults
                    .as_ref()
                    .and_then(|fault_behind| fault_behind(&error))
                {
                    Some(reason) => report.notes.push(format!(
                        "{} fails by a fault of the target schema: {reason}",
                        error.name()
                    )),
                    None => report.new_errors.push(error),
                }
            }
            report.notes.dedup();
            Ok((result, report))
        })
    }

    /// All that the source schema allows and this migration may lose or leave invalid, each with what the mapping
    /// says of it. It covers every change that the diff says can break data.
    pub fn gaps(&self) -> Vec<Gap> {
        on_large_stack(|| self.steps.iter().flat_map(gaps::gaps).collect())
    }
}

/// A view is a subset of one release, so a model of another cannot claim it. Says what changed.
fn forget_view_definition(header: &mut runtime::Header) -> Option<String> {
    const UNASSIGNED: &str = "ViewDefinition [notYetAssigned]";

    header.description.iter_mut().find_map(|entry| {
        let start = entry.find("ViewDefinition")?;
        let end = start + entry[start..].find(']')? + 1;
        let note = (entry[start..end] != *UNASSIGNED).then(|| {
            format!(
                "the header had {} of the old release, and now has {UNASSIGNED}",
                &entry[start..end]
            )
        });
        entry.replace_range(start..end, UNASSIGNED);
        note
    })
}

impl fmt::Debug for Migration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entry(&self.source_schema().name())
            .entries(self.steps.iter().map(|step| step.target.name()))
            .finish()
    }
}
