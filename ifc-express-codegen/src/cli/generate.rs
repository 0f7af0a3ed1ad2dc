//! `ifc-express generate`.

use std::path::{Path, PathBuf};

use ifc_express_catalogue::Loader;

use super::access::Access;
use super::failure::{Failure, Outcome, Result};
use super::terminal;
use crate::Config;
use crate::Runtime;
use ifc_express_runtime::building::{SetTemplate, Templates};
use ifc_express_runtime::ifc::Format;
use ifc_express_schema::did_you_mean;

/// Write a Rust crate for a set of schemas
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ifc-express generate IFC4 --out ifc4
  ifc-express generate IFC4 --out walls --name walls --only IfcWall,IfcDoor")]
pub(super) struct Generate {
    /// EXPRESS files, or folders of them, that form one set
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The folder of the crate. Files there that were not generated are never replaced
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// The name of the crate [default: that of the schema, in lower case]
    #[arg(long, value_name = "CRATE")]
    name: Option<String>,
    /// Generate only these entities and what they need
    #[arg(long, value_name = "ENTITY,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Also generate a struct for these standard property sets and quantity sets of IFC, or for `all`
    #[arg(long, value_name = "all|NAME,...", value_delimiter = ',')]
    property_sets: Vec<String>,
    /// An IFC file with property set templates of your own. Without --property-sets, each of them gets a struct
    #[arg(long, value_name = "FILE")]
    templates: Vec<PathBuf>,
    /// Also compile buildingSMART's normative rules, for `ValidateOptions::agreements`
    #[arg(long)]
    agreements: bool,
    /// A folder, a git URL or a version to get ifc-express-runtime from [default: a copy inside the crate]
    #[arg(long, value_name = "SOURCE", value_parser = runtime)]
    runtime: Option<Runtime>,
    #[command(flatten)]
    formats: Formats,
}

#[derive(clap::Args)]
pub(super) struct Formats {
    /// Give a defined type a format, such as Guid, Date or Duration, or with `none`, take its format away
    #[arg(long = "type-format", value_name = "TYPE=FORMAT", value_parser = type_format)]
    type_formats: Vec<(String, Option<Format>)>,
}

impl Formats {
    pub fn apply_to(&self, loader: Loader) -> Loader {
        self.type_formats
            .iter()
            .fold(loader, |loader, (name, format)| {
                loader.format(name, *format)
            })
    }

    pub fn config(&self) -> Config {
        self.type_formats
            .iter()
            .fold(Config::new(), |config, (name, format)| {
                config.format(name, *format)
            })
    }
}

fn type_format(text: &str) -> std::result::Result<(String, Option<Format>), String> {
    let known: Vec<_> = Format::IFC
        .iter()
        .map(|&(_, format)| (format.name().to_owned(), Some(format)))
        .chain([("none".to_owned(), None)])
        .collect();
    let found = text.split_once('=').and_then(|(name, wanted)| {
        Some((
            name.to_owned(),
            known
                .iter()
                .find(|(format, _)| format.eq_ignore_ascii_case(wanted))?
                .1,
        ))
    });

    found.ok_or_else(|| {
        format!(
            "expected a type, `=`, and one of {}",
            known
                .iter()
                .map(|(name, _)| name.as_str())
                .collect::<Vec<_>>()
                .join(", ")
        )
    })
}

fn runtime(text: &str) -> std::result::Result<Runtime, String> {
    let nested = Path::new(text).join("ifc-express-runtime");
    match [&nested, Path::new(text)]
        .into_iter()
        .find(|folder| folder.join("Cargo.toml").is_file())
    {
        Some(folder) => std::path::absolute(folder)
            .map(Runtime::Path)
            .map_err(|cause| cause.to_string()),
        None if text.contains("://") => Ok(Runtime::Git(text.to_owned())),
        None if text
            .trim_start_matches(['^', '~', '=', '>', '<'])
            .starts_with(|first: char| first.is_ascii_digit()) =>
        {
            Ok(Runtime::Version(text.to_owned()))
        }
        None => Err("this is no folder with a Cargo.toml, no URL and no version".to_owned()),
    }
}

impl Generate {
    /// The standard's templates are asked for only where the user's own do not answer every name.
    fn chosen_sets(&self, schema: &str, access: Access) -> Result<Vec<SetTemplate>> {
        let mut templates = Templates::default();
        for path in &self.templates {
            templates = templates.and(&Templates::open(path)?);
        }

        let wants_all = self.property_sets.iter().any(|name| name == "all");
        if self
            .property_sets
            .iter()
            .any(|name| templates.get(name).is_none())
        {
            match access.catalogue().templates(schema) {
                Ok(standard) => templates = standard.and(&templates),
                Err(error) if wants_all && !self.templates.is_empty() => {
                    terminal::warning(&format!(
                        "only your own sets are generated: {}",
                        error.to_string().replace('\n', ". ")
                    ));
                }
                Err(error) => return Err(error.into()),
            }
        }
        if wants_all || self.property_sets.is_empty() {
            return Ok(templates.iter().cloned().collect());
        }

        let named = |name: &String| {
            let help = || {
                did_you_mean(name, templates.iter().map(|set| set.name.as_str()))
                    .map(|help| format!("; {help}"))
            };
            let unknown = || {
                Failure::cannot_run(format!(
                    "{schema} has no property set `{name}`{}",
                    help().unwrap_or_default()
                ))
            };
            templates.get(name).cloned().ok_or_else(unknown)
        };
        self.property_sets.iter().map(named).collect()
    }
    pub fn run(self, access: Access) -> Result {
        let mut schema = access.catalogue().schema(&self.files)?;
        if self.agreements {
            schema = ifc_express_requirements::agreements::added_to(&schema)?;
        }

        let sets = self.chosen_sets(schema.name(), access)?;
        terminal::eprint(&terminal::diagnostics(schema.mistakes()));
        let mut config = self
            .formats
            .config()
            .property_sets(&sets)
            .only(self.only)
            .runtime(self.runtime.unwrap_or_default());
        if let Some(name) = self.name {
            config = config.crate_name(name);
        }

        config.write_crate(&schema, &self.out)?;
        terminal::print(&format!(
            "Wrote the crate for {} to {}\n",
            schema.name(),
            terminal::harmless(&self.out.to_string_lossy())
        ))?;

        // Nobody adds a workspace's own build folder to its members.
        let is_build_output = |root: &PathBuf| {
            std::path::absolute(&self.out).is_ok_and(|out| out.starts_with(root.join("target")))
        };

        if let Some(root) = ifc_express_generator::unaware_workspace(&self.out)
            .filter(|root| !is_build_output(root))
        {
            terminal::warning(&format!(
                "the workspace in {} does not list this folder, so the crate builds on its own; to depend on it from there, add it to `members` and run this again",
                root.display()
            ));
        }
        Ok(Outcome::Clean)
    }
}
