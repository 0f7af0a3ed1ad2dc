//! The one builder behind the command, build scripts and `cargo xtask codegen`.

use std::env;
use std::path::{Path, PathBuf};

use crate::Files;
use crate::Runtime;
use crate::emit::{Emitter, Serde, names};
use crate::package::{Library, check_crate_name};
use ifc_express_rules::Options;
use ifc_express_rules::lower::Choices;
use ifc_express_runtime::building::SetTemplate;
use ifc_express_runtime::ifc::Format;
use ifc_express_schema::Error;
use ifc_express_schema::Schema;
use ifc_express_schema::stack::on_large_stack;

/// What to generate or to load from a schema.
///
/// ```
/// use ifc_express_generator::{Config, Schema};
///
/// let text = "SCHEMA shapes; ENTITY circle; radius : REAL; END_ENTITY; END_SCHEMA;";
/// let listing = Config::new().api_listing(&Schema::parse("shapes.exp", text)?)?;
/// assert!(listing[0].1.contains("pub radius: f64"));
/// # Ok::<(), ifc_express_generator::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Config {
    options: Options,
    has_serde: bool,
    property_sets: Vec<SetTemplate>,
    crate_name: Option<String>,
    runtime: Runtime,
}

impl Config {
    /// All of the schema, with the formats of [`Format::IFC`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Generates only these entities and what they need. A model is still read and written whole.
    #[must_use]
    pub fn only(mut self, entities: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.options
            .only
            .extend(entities.into_iter().map(Into::into));
        self
    }

    /// Gives a defined type the conversions and the check of a format, or with `None`, takes away the one that it has.
    #[must_use]
    pub fn format(
        mut self,
        type_name: impl Into<String>,
        format: impl Into<Option<Format>>,
    ) -> Self {
        self.options.formats.push((type_name.into(), format.into()));
        self
    }

    /// Also generates a struct for each of these property sets and quantity sets. `Templates::open` reads them from any
    /// IFC file of templates, and `Templates::iter` gives all that it has.
    #[must_use]
    pub fn property_sets<'t>(mut self, sets: impl IntoIterator<Item = &'t SetTemplate>) -> Self {
        self.property_sets.extend(sets.into_iter().cloned());
        self.property_sets
            .sort_by(|one, other| one.name.cmp(&other.name));
        self.property_sets
            .dedup_by(|one, other| one.name == other.name);
        self
    }

    /// Makes [`Self::compile`] implement `Serialize` and `Deserialize`, which needs the runtime's feature `serde`.
    /// A generated crate has a feature for it instead.
    #[must_use]
    pub fn serde(self, has_serde: bool) -> Self {
        Self { has_serde, ..self }
    }

    /// Names a generated crate. Without this it has the name of its schema, in lower case.
    #[must_use]
    pub fn crate_name(self, name: impl Into<String>) -> Self {
        Self {
            crate_name: Some(name.into()),
            ..self
        }
    }

    /// Says where a generated crate gets the runtime from.
    #[must_use]
    pub fn runtime(self, runtime: Runtime) -> Self {
        Self { runtime, ..self }
    }

    /// Runs each rule as it is written, so that tests can compare that with the optimised form.
    #[doc(hidden)]
    #[must_use]
    pub fn plain_rules(mut self) -> Self {
        self.options.is_plain = true;
        self
    }

    /// Makes the schema one that models can be read, edited and checked by at once, with no generated code.
    ///
    /// It lives as long as the process. The same text with the same options gives the same schema again.
    ///
    /// # Errors
    /// As for [`Self::module`].
    #[cfg(feature = "load")]
    pub fn load(&self, schema: &Schema) -> Result<&'static ifc_express_runtime::Schema, Error> {
        Ok(ifc_express_rules::load(schema, &self.options)?.schema)
    }

    /// For a build script: writes the code to `OUT_DIR`, where `ifc_express_runtime::include_schema!` finds it
    /// under the schema's name in lower case, and has Cargo run the script again when a schema changes.
    ///
    /// # Errors
    /// As for [`Schema::open`] and [`Self::module`], and outside a build script.
    pub fn compile(&self, paths: &[impl AsRef<Path>]) -> Result<(), Error> {
        let folder =
            PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| {
                Error::usage("`compile` is for build scripts: OUT_DIR is not set")
            })?);

        // A line break in a path would start an instruction of its own.
        let instruct = |instruction: &str, text: String| {
            println!(
                "cargo::{instruction}={}",
                text.replace(char::is_control, " ")
            )
        };

        for path in paths.iter() {
            instruct("rerun-if-changed", path.as_ref().display().to_string());
        }
        let schema = Schema::open(paths)?;
        for mistake in schema.mistakes() {
            instruct(
                "warning",
                format!("{mistake:?}; a rule that reaches this is undecided"),
            );
        }

        let text = self.emit(
            &schema,
            if self.has_serde {
                Serde::On
            } else {
                Serde::Off
            },
            |emitter| emitter.module().into_text(),
        )?;

        let mut files = Files::default();
        files.add(format!("{}.rs", schema.name().to_ascii_lowercase()), &text);
        files.write_changed(&folder)
    }

    /// The files of a module, `mod.rs` among them, for a crate that depends on `ifc-express-runtime` and has a feature `serde`.
    ///
    /// # Errors
    /// If [`Self::only`] or [`Self::format`] names what the schema lacks.
    pub fn module(&self, schema: &Schema) -> Result<Files, Error> {
        self.add_module(schema, Files::default(), "")
    }

    /// Writes a crate that builds as it stands.
    ///
    /// # Errors
    /// As for [`Self::module`] and [`Files::write`].
    pub fn write_crate(&self, schema: &Schema, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        let name = self
            .crate_name
            .clone()
            .unwrap_or_else(|| names::of_schema(&schema.set));
        check_crate_name(&name)?;
        let has_guids = self
            .choices(schema)?
            .formats
            .values()
            .any(|&format| format == Format::Guid);
        let is_ifc = schema.name().to_ascii_uppercase().starts_with("IFC")
            || schema.set.types_named("IfcRoot").next().is_some();
        let needs_building =
            is_ifc || schema.own_files < schema.set.sources.len() || !self.property_sets.is_empty();
        let example = crate::emit::front_page(&schema.set, &self.choices(schema)?, &name);

        let library = Library {
            name: &name,
            schema_name: schema.name(),
            runtime: &self.runtime,
            has_guids,
            needs_building,
            example,
            folder,
        };

        self.add_module(schema, library.files(), "src/generated/")?
            .write(folder)
    }

    /// The Rust name of each declaration with its part of the public API, sorted, to pin in a test.
    /// It does not depend on remarks, on the layout of files, or on other declarations.
    ///
    /// # Errors
    /// As for [`Self::module`].
    pub fn api_listing(&self, schema: &Schema) -> Result<Vec<(String, String)>, Error> {
        self.emit(schema, Serde::Off, |emitter| emitter.listing())
    }

    /// A file for each entity, type, function, procedure, global rule and constant, to keep under version control. It
    /// has all that the declaration demands of data, and its Rust with the impls that users meet.
    ///
    /// [`Files::write`] also removes the files of declarations that have gone, and [`Files::outdated`] is the test.
    ///
    /// # Errors
    /// As for [`Self::module`].
    pub fn snapshots(&self, schema: &Schema) -> Result<Files, Error> {
        self.emit(schema, Serde::Off, |emitter| {
            Files::of_snapshots(emitter.snapshots())
        })
    }

    /// As [`Self::snapshots`], with the generated code of each declaration's rules. Any release may change that.
    #[doc(hidden)]
    pub fn rule_snapshots(&self, schema: &Schema) -> Result<Files, Error> {
        self.emit(schema, Serde::Off, |emitter| {
            Files::of_snapshots(emitter.rule_snapshots())
        })
    }

    fn add_module(&self, schema: &Schema, mut files: Files, prefix: &str) -> Result<Files, Error> {
        let module = self.emit(schema, Serde::Feature, |emitter| {
            emitter.module().into_files()
        })?;
        for (path, text) in module.iter() {
            files.add(format!("{prefix}{path}"), text);
        }
        Ok(files)
    }

    fn emit<T: Send>(
        &self,
        schema: &Schema,
        serde: Serde,
        emit: impl Fn(&Emitter) -> T + Sync,
    ) -> Result<T, Error> {
        let choices = self.choices(schema)?;
        Ok(on_large_stack(|| {
            emit(&Emitter::new(&schema.set, &choices, serde).with_sets(&self.property_sets))
        }))
    }

    fn choices(&self, schema: &Schema) -> Result<Choices, Error> {
        let mut options = self.options.clone();
        if !self.property_sets.is_empty() && schema.set.types_named("IfcValue").next().is_none() {
            return Err(Error::usage(format!(
                "property sets are for IFC, and this schema is {}",
                schema.name()
            )));
        }
        if !options.only.is_empty() {
            options.only.extend(crate::emit::types_for_sets(
                &schema.set,
                &self.property_sets,
            ));
        }

        options.choices(&schema.set)
    }
}
