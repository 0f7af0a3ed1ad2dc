//! Finding the schema of each model, and loading it once.

use std::path::{Path, PathBuf};

use ifc_express_requirements::agreements;
use ifc_express_rules::Options;
use ifc_express_runtime::building::{EditBuilding, Templates};
use ifc_express_runtime::ifc::Format;
use ifc_express_runtime::{
    self as runtime, Header, ReadOptions, Report, UntypedModel, ValidateOptions,
};
use ifc_express_schema::files::read_sources;
use ifc_express_schema::{Diagnostic, Error, Schema};

use crate::catalogue::{Catalogue, Notice};
use crate::entries::Entry;
use crate::given::{GivenSchemas, missing};
use crate::names::{Sources, bundled};

/// Opens each model by the schema that its header names. A schema is loaded once, however many models need it.
///
/// ```
/// use ifc_express_catalogue::{Catalogue, Loader};
///
/// // The header of this model names IFC 2.0, of which a part is built in.
/// let model = Loader::new(Catalogue::new()).open("../../examples/sample.ifc")?;
/// assert_eq!(model.validate().findings().len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Loader {
    catalogue: Catalogue,
    given: Option<GivenSchemas>,
    reading: ReadOptions,
    ignores_schema_name: bool,
    options: Options,
    /// A user's own rules.
    rules: Sources,
    /// The names of the warnings that the user has silenced.
    allowed: Vec<String>,
    has_agreements: bool,
    /// By the first identifier in a header: its files, or what a second try would only repeat.
    found: Vec<(Option<String>, Result<Sources, Error>)>,
    loaded: Vec<(Vec<PathBuf>, Result<Loaded, Error>)>,
}

/// A schema that is ready to read and check models.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// What to open a model by.
    pub schema: &'static runtime::Schema,
    /// What it is in the catalogue, if it is there.
    pub entry: Option<&'static Entry>,
    /// How many warnings the user's own schema and rules have.
    pub warnings: usize,
    /// Whether one of the user's own rules has a mistake, so that it cannot be decided.
    pub has_broken_rules: bool,
    has_agreements: bool,
    templates: Option<Templates>,
}

impl Loaded {
    /// Checks a model that was opened by this schema, and marks the findings that are known faults of the schema.
    pub fn validate(&self, model: &mut UntypedModel, options: &ValidateOptions) -> Report {
        if let Some(templates) = &self.templates {
            model.use_templates(templates);
        }
        self.report_on(model, options)
    }

    /// As [`Self::validate`], for a model that others hold too. It is copied only if it lacks this schema or its templates.
    pub fn validate_shared(&self, model: &UntypedModel, options: &ValidateOptions) -> Report {
        let mut model = ifc_express_runtime::rebuild::read_by(model, self.schema);
        if let Some(templates) = &self.templates {
            model.to_mut().use_templates(templates);
        }
        self.report_on(&model, options)
    }

    fn report_on(&self, model: &UntypedModel, options: &ValidateOptions) -> Report {
        let mut report = model.validate_with(&options.clone().agreements(self.has_agreements));
        report.mark_schema_faults(|finding| self.entry?.fault_behind(finding));
        report
    }
}

impl Loader {
    /// A loader that takes every schema from `catalogue`.
    pub fn new(catalogue: Catalogue) -> Self {
        Self {
            catalogue,
            given: None,
            reading: ReadOptions::new(),
            ignores_schema_name: false,
            options: Options::default(),
            rules: Vec::new(),
            allowed: Vec::new(),
            has_agreements: false,
            found: Vec::new(),
            loaded: Vec::new(),
        }
    }

    /// Picks among these schemas instead. Each is a file, a folder, or a name from the catalogue.
    pub fn schemas(mut self, names: &[impl AsRef<Path>]) -> Result<Self, Error> {
        if !names.is_empty() {
            self.given = Some(GivenSchemas::read(&self.catalogue, names)?);
        }
        Ok(self)
    }

    /// Adds files of a user's own rules to every schema.
    pub fn rules(mut self, paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        if !paths.is_empty() {
            self.rules.extend(read_sources(paths)?);
        }
        Ok(self)
    }

    /// Adds buildingSMART's normative rules to every schema, and gets the standard property sets that they need.
    #[must_use]
    pub fn agreements(self, has_agreements: bool) -> Self {
        Self {
            has_agreements,
            ..self
        }
    }

    /// Silences the warnings of these names about the user's own schemas and rules.
    #[must_use]
    pub fn allow(mut self, names: &[impl AsRef<str>]) -> Self {
        self.allowed
            .extend(names.iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// Reads models with these options.
    #[must_use]
    pub fn reading(self, reading: ReadOptions) -> Self {
        Self { reading, ..self }
    }

    /// Reads a model by a given schema even if its header names another.
    #[must_use]
    pub fn ignore_schema_name(self, ignores_schema_name: bool) -> Self {
        Self {
            ignores_schema_name,
            ..self
        }
    }

    /// Gives a defined type a format, or with `None`, takes away the one that it has.
    #[must_use]
    pub fn format(mut self, type_name: impl Into<String>, format: Option<Format>) -> Self {
        self.options.formats.push((type_name.into(), format));
        self
    }

    /// Turns off every shortcut, so that conformance can compare the verdicts.
    #[doc(hidden)]
    #[must_use]
    pub fn plain_rules(mut self, is_plain: bool) -> Self {
        self.options.is_plain = is_plain;
        self
    }

    /// The options to read a model with. A schema that the header itself has picked fits it, whatever name it declares.
    pub fn read_options(&self) -> ReadOptions {
        self.reading
            .clone()
            .ignore_schema_name(self.ignores_schema_name || self.given.is_none())
    }

    /// Reads a model by its schema.
    pub fn open(&mut self, path: impl AsRef<Path>) -> Result<UntypedModel, crate::error::Error> {
        let path = path.as_ref();
        let header = Header::open(path, &self.read_options())?;
        let loaded = self.schema_for(&header, &path.to_string_lossy())?;
        Ok(UntypedModel::open_as(
            loaded.schema,
            path,
            &self.read_options(),
        )?)
    }

    /// The schema for a header. Messages call its model by the name `model`.
    pub fn schema_for(&mut self, header: &Header, model: &str) -> Result<Loaded, Error> {
        let is_as_built =
            self.given.is_none() && self.rules.is_empty() && self.options.formats.is_empty();
        if let Some(schema) = header
            .schema_name()
            .and_then(bundled)
            .filter(|_| is_as_built && !self.has_agreements)
        {
            return Ok(Loaded {
                schema,
                entry: None,
                warnings: 0,
                has_broken_rules: false,
                has_agreements: false,
                templates: None,
            });
        }

        let sources = self.sources(header, model)?;
        let paths: Vec<_> = sources.iter().map(|source| source.path.clone()).collect();
        let position = self
            .loaded
            .iter()
            .position(|(other, _)| *other == paths)
            .unwrap_or(self.loaded.len());
        if position == self.loaded.len() {
            self.loaded.push((paths, self.load(sources)));
        }
        let loaded = self.loaded[position].1.clone()?;

        if let (Some(used), Some(named)) = (loaded.entry, Entry::for_header(header))
            && used.declares == named.declares
            && used != named
        {
            let warning = format!(
                "{model}: by its header its edition is {}, but the given schema is {}",
                named.name, used.name
            );
            self.catalogue.tell(Notice::Warning(&warning));
        }
        Ok(loaded)
    }

    /// The files of the schema that a model is read by.
    #[doc(hidden)]
    pub fn sources(&mut self, header: &Header, model: &str) -> Result<Sources, Error> {
        if let Some(given) = &self.given {
            return given.choose(&self.catalogue, header, model, self.ignores_schema_name);
        }

        let key = header.schema_identifiers.first().cloned();
        if let Some((_, known)) = self.found.iter().find(|(other, _)| *other == key) {
            return known.clone();
        }

        let search = |name| {
            self.catalogue
                .sources_for(name, Entry::for_header(header))
                .transpose()
        };
        let Some(found) = header.schema_name().and_then(search) else {
            return Err(missing(header, model, "the catalogue does not have it"));
        };
        self.found.push((key, found.clone()));
        found
    }

    fn load(&self, sources: Sources) -> Result<Loaded, Error> {
        let entry = if let [only] = &sources[..] {
            self.catalogue.entry_of(&only.path)
        } else {
            None
        };
        if let (Ok(cache), Some(first)) = (self.catalogue.cache(), sources.first()) {
            cache.keep_compiled(first);
        }

        let mut additions = self.rules.clone();
        let mut templates = None;
        if self.has_agreements {
            let name = entry.map_or_else(
                || Schema::name_in(&sources),
                |entry| Ok(entry.declares.to_owned()),
            )?;
            additions.extend(agreements::sources_for(&name)?);
            templates = self.templates_for(&name);
        }
        let source = Schema::tolerating_mistakes(sources, &additions)?;
        let is_in_rules =
            |warning: &Diagnostic| warning.problem.span.file as usize >= source.own_files;

        // Nobody can mend a published schema, and a rule that reaches one of its mistakes says so.
        let mut warnings = 0;
        for warning in source
            .warnings()
            .iter()
            .filter(|warning| !self.allowed.iter().any(|name| name == warning.name()))
        {
            if is_in_rules(warning) || entry.is_none() && warning.affects_verdicts() {
                self.catalogue.tell(Notice::Diagnostic(warning));
                warnings += 1;
            }
        }

        Ok(Loaded {
            schema: ifc_express_rules::load(&source, &self.options)?.schema,
            entry,
            warnings,
            has_broken_rules: source.mistakes().any(is_in_rules),
            has_agreements: self.has_agreements,
            templates,
        })
    }

    /// Without them the other agreements can still be checked, and the two that need them say that they are undecided.
    fn templates_for(&self, schema: &str) -> Option<Templates> {
        let warning = if agreements::cover(schema) {
            match self.catalogue.templates(schema) {
                Ok(templates) => return Some(templates),
                Err(error) => error.to_string().replace('\n', ". "),
            }
        } else {
            format!(
                "the agreements are for IFC2X3, IFC4 and IFC4X3_ADD2, so for {schema} only IFC101 is checked"
            )
        };

        self.catalogue.tell(Notice::Warning(&warning));
        None
    }
}
