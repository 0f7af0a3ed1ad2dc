//! Finding the schema of each model, and loading it once.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ifc_express_runtime::__private::command::check_schema_name;
use ifc_express_runtime::{self as runtime, Header, ReadOptions, UntypedModel};

use super::selection::{SchemaFiles, missing};
use super::{ModelFile, Reading, mention};
use crate::cli::catalogue::{Access, Entry};
use crate::cli::failure::{Failure, Outcome, Result};
use crate::cli::{library, terminal};
use crate::source::Source;
use crate::{Config, Schema};

pub(in crate::cli) struct Loader<'a> {
    reading: &'a Reading,
    access: Access,
    given: Option<SchemaFiles>,
    pub config: Config,
    /// A user's own rules.
    pub rules: Vec<Arc<Source>>,
    /// By the first identifier in a header: its files, or what a second try would only repeat.
    found: Vec<(Option<String>, Result<Sources>)>,
    loaded: Vec<(Vec<PathBuf>, Result<Loaded>)>,
}

type Sources = Vec<Arc<Source>>;

#[derive(Clone)]
pub(in crate::cli) struct Loaded {
    pub source: Schema,
    pub schema: &'static runtime::Schema,
    /// What it is in the catalogue, if it is there.
    pub entry: Option<&'static Entry>,
}

pub(in crate::cli) struct Opened {
    pub model: UntypedModel,
    /// None only for a model that was read as text, with no schema given.
    pub source: Option<Schema>,
    /// Whether its text has errors.
    pub outcome: Outcome,
}

impl<'a> Loader<'a> {
    pub fn new(reading: &'a Reading, access: Access) -> Result<Self> {
        let given = (!reading.schemas.is_empty()).then(|| SchemaFiles::read(&reading.schemas, access)).transpose()?;
        Ok(Self {
            reading,
            access,
            given,
            config: Config::new(),
            rules: Vec::new(),
            found: Vec::new(),
            loaded: Vec::new(),
        })
    }

    /// The files of the schema that a model is read by.
    pub fn sources(&mut self, header: &Header, model: &str) -> Result<Vec<Arc<Source>>> {
        if let Some(given) = &self.given {
            return given.choose(header, model, self.reading);
        }
        let key = header.schema_identifiers.first().cloned();
        if let Some((_, known)) = self.found.iter().find(|(other, _)| *other == key) {
            return known.clone();
        }
        let found = header
            .schema_name()
            .and_then(|name| library::sources_for(name, Entry::for_header(header), self.access).transpose());
        let found = found.ok_or_else(|| missing(header, model, "the catalogue does not have it"))?;
        self.found.push((key, found.clone()));
        found
    }

    fn load(&self, sources: Vec<Arc<Source>>) -> Result<Loaded> {
        let entry = if let [only] = &sources[..] { Entry::of_file(&only.path) } else { None };
        let source = Schema::from_sources(sources, &self.rules)?;
        // Nobody can mend a published schema, and a rule that reaches one of its mistakes says so.
        if entry.is_none() {
            terminal::eprint(&terminal::diagnostics(source.mistakes()));
        }
        let own = source.warnings().iter().filter(|warning| warning.problem.span.file as usize >= source.own_files);
        terminal::eprint(&terminal::diagnostics(own));
        Ok(Loaded { schema: self.config.load(&source)?, source, entry })
    }

    pub fn schema_for(&mut self, header: &Header, model: &str) -> Result<Loaded> {
        let sources = self.sources(header, model)?;
        let paths: Vec<_> = sources.iter().map(|source| source.path.clone()).collect();
        let position = self.loaded.iter().position(|(other, _)| *other == paths).unwrap_or_else(|| {
            self.loaded.push((paths, self.load(sources)));
            self.loaded.len() - 1
        });
        let loaded = self.loaded[position].1.clone()?;
        if let (Some(used), Some(named)) = (loaded.entry, Entry::for_header(header))
            && used.declares == named.declares
            && used != named
        {
            terminal::warning(&format!(
                "{model}: by its header its edition is {}, but the given schema is {}",
                named.name, used.name
            ));
        }
        Ok(loaded)
    }

    /// A schema that the header itself has picked fits it, whatever name it declares.
    pub fn options(&self) -> ReadOptions {
        self.reading.options().ignore_schema_name(self.reading.ignore_schema_name || self.given.is_none())
    }

    /// Reads a model by its schema, and prints what is wrong with its text.
    pub fn open(&mut self, path: &Path) -> Result<Opened> {
        let file = ModelFile::open(path, self.reading)?;
        let loaded = self.schema_for(&Header::open(&file.path, &self.options())?, &file.name)?;
        let progress = file.progress("Reading");
        let model = UntypedModel::open_as(loaded.schema, &file.path, &self.options())?;
        drop(progress);
        let outcome = mention(&file.name, &model.read_findings().iter().collect::<Vec<_>>());
        Ok(Opened { model, source: Some(loaded.source), outcome })
    }

    /// As [`Self::open`], for work that needs no schema. One that is given must still fit the header.
    pub fn open_as_text(&self, path: &Path) -> Result<Opened> {
        let file = ModelFile::open(path, self.reading)?;
        let options = self.reading.options();
        let progress = file.progress("Reading");
        let model = UntypedModel::open(&file.path, &options)?;
        drop(progress);
        let sources =
            self.given.as_ref().map(|given| given.choose(model.header(), &file.name, self.reading)).transpose()?;
        let source = sources.map(|sources| Schema::from_sources(sources, &[])).transpose()?;
        let names: Vec<_> =
            source.iter().flat_map(|source| &source.set.modules).map(|module| module.name.as_str()).collect();
        let mismatch = check_schema_name(model.header(), &names, &options)
            .map_err(|error| Failure::from(error).in_file(&file.name))?;
        let outcome = mention(&file.name, &mismatch.iter().chain(model.read_findings()).collect::<Vec<_>>());
        Ok(Opened { model, source, outcome })
    }
}
