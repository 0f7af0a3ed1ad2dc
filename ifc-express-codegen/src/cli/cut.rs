//! `ifc-express extract` and `ifc-express remove`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use ifc_express_runtime::building::{self, EditBuilding, Element};
use ifc_express_runtime::{Instance, UntypedModel};

use super::access::Access;
use super::failure::{Failure, Result};
use super::models::{ModelFile, Opened, Output, Reading, parse_selector, pick, warn_of_new_errors};
use super::terminal::{self, counted, harmless};

/// Cut a part that stands alone out of a model
#[derive(clap::Args)]
#[command(after_help = "\
In IFC the part has the project, the path down to what is selected, its contents, and their types,
properties, materials and styles. A product of STEP brings its shape, styles and parts.
Anything else brings all that it refers to.

Example:
  ifc-express extract house.ifc --select '#479' -o ground-floor.ifc")]
pub(super) struct Extract {
    #[command(flatten)]
    cut: Cut,
}

/// Delete instances from a model, with all that only they use
#[derive(clap::Args)]
#[command(after_help = "\
In IFC an element takes its contents, parts and openings with it.

Example:
  ifc-express remove house.ifc --select IfcFurnishingElement IfcSpace -o shell.ifc")]
pub(super) struct Remove {
    /// Move the contents and parts of what is removed to the spatial element above it
    #[arg(long)]
    keep_contents: bool,
    #[command(flatten)]
    cut: Cut,
}

#[derive(clap::Args)]
struct Cut {
    /// An IFC or STEP file, compressed or not, or `-` for standard input
    model: PathBuf,
    /// An id such as `#12`, the name of an entity, or a GlobalId
    #[arg(long, required_unless_present = "selector", num_args = 1.., value_name = "WHAT", value_delimiter = ',')]
    select: Vec<String>,

    /// The elements that a selector picks, as in `IfcDoor, location="Level 2"`
    #[arg(long = "where", value_name = "SELECTOR")]
    selector: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

impl Cut {
    fn open(&self, access: Access) -> Result<(Opened, Vec<u64>)> {
        self.output.check()?;
        let selector = parse_selector(self.selector.as_deref())?;
        let opened = self.reading.open(&self.model, access)?;

        let mut ids = Vec::new();
        for what in &self.select {
            let matches = matching(&opened.model, what);
            if matches.is_empty() {
                let cause = format!(
                    "`{what}` matches nothing; expected the id, the entity or the GlobalId of an instance"
                );
                return Err(Failure::io(&self.model, cause));
            }
            ids.extend(matches);
        }

        if let Some(selector) = &selector {
            let picked = pick(selector, &opened.model)?;
            if picked.is_empty() {
                return Err(Failure::io(&self.model, "the selector picks nothing"));
            }
            ids.extend(picked.into_iter().map(Instance::id));
        }

        Ok((opened, ids))
    }

    fn finish(&self, result: &UntypedModel, input: &ModelFile, done: &str) -> Result<()> {
        self.output.write(result, &[input])?;
        self.output.tell(&format!(
            "{done}, and wrote {}\n",
            harmless(&self.output.out.to_string_lossy())
        ))
    }
}

fn matching(model: &UntypedModel, what: &str) -> Vec<u64> {
    if let Some(instance) = Element::with_global_id(model, what) {
        return vec![instance.id()];
    }
    if let Ok(id) = what.trim_start_matches('#').parse() {
        return model.instance(id).map(Instance::id).into_iter().collect();
    }
    model
        .instances()
        .filter(|instance| instance.is_a(what))
        .map(Instance::id)
        .collect()
}

impl Extract {
    pub fn run(self, access: Access) -> Result {
        let (
            Opened {
                model,
                outcome,
                file,
            },
            ids,
        ) = self.cut.open(access)?;

        let part = building::extract(&model, ids)?;
        warn_of_unknown_entities(&model, &part);
        warn_of_new_errors(&part, || vec![model.validate()]);
        self.cut.finish(
            &part,
            &file,
            &format!(
                "Kept {} of {}",
                part.len(),
                counted(model.len(), "instance")
            ),
        )?;
        Ok(outcome)
    }
}

/// Nothing says what an unknown entity belongs to, so it is kept only where something refers to it.
fn warn_of_unknown_entities(whole: &UntypedModel, part: &UntypedModel) {
    let mut counts = BTreeMap::new();
    let unknown = whole
        .instances()
        .filter(|instance| instance.entities().next().is_none());

    for instance in unknown.filter(|instance| part.instance(instance.id()).is_none()) {
        *counts.entry(instance.entity_name()).or_default() += 1;
    }

    for (name, count) in counts {
        terminal::warning(&format!(
            "left out {} of {name}, which the schema lacks",
            counted(count, "instance")
        ));
    }
}

impl Remove {
    pub fn run(self, access: Access) -> Result {
        let (
            Opened {
                model,
                outcome,
                file,
            },
            ids,
        ) = self.cut.open(access)?;
        let mut rest = model.clone();
        let asked = ids.iter().copied();
        let removed = if self.keep_contents {
            rest.remove_keeping_contents(asked)?
        } else {
            rest.remove_elements(asked)?
        };

        warn_of_unasked(&model, &ids, &removed);
        warn_of_new_errors(&rest, || vec![model.validate()]);
        self.cut.finish(
            &rest,
            &file,
            &format!(
                "Removed {} of {}",
                removed.len(),
                counted(model.len(), "instance")
            ),
        )?;
        Ok(outcome)
    }
}

/// Counts the objects that went although they were not selected.
fn warn_of_unasked(model: &UntypedModel, asked: &[u64], removed: &[u64]) {
    let asked: BTreeSet<_> = asked.iter().collect();
    let unasked = removed
        .iter()
        .filter(|id| !asked.contains(id))
        .filter_map(|&id| model.instance(id));

    let mut counts = BTreeMap::<_, usize>::new();
    for object in unasked.filter(|it| it.is_a("IfcObjectDefinition") || it.is_a("product")) {
        *counts.entry(object.entity_name()).or_default() += 1;
    }

    if !counts.is_empty() {
        let listed: Vec<_> = counts
            .iter()
            .map(|(entity, count)| format!("{count} {entity}"))
            .collect();
        terminal::warning(&format!(
            "these went with the selection: {}; `--keep-contents` keeps contents and parts",
            listed.join(", ")
        ));
    }
}
