//! Which of the given schema files a model is read by.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::sync::Arc;

use ifc_express_runtime::__private::command::NameMatch;
use ifc_express_runtime::Header;

use super::Reading;
use crate::cli::catalogue::{Access, Entry};
use crate::cli::failure::{Failure, Result};
use crate::cli::{library, terminal};
use crate::schema::reachable;
use crate::source::Source;
use crate::syntax::schema_names;

pub(super) struct SchemaFiles {
    sources: Vec<Arc<Source>>,
    /// For each file, the schemas that it declares and those that it imports.
    names: OnceCell<Vec<[Vec<String>; 2]>>,
}

impl SchemaFiles {
    pub fn read(arguments: &[PathBuf], access: Access) -> Result<Self> {
        Ok(Self { sources: library::sources(arguments, access)?, names: OnceCell::new() })
    }

    /// The file that declares the schema of the header, with those that belong with it.
    pub fn choose(&self, header: &Header, model: &str, reading: &Reading) -> Result<Vec<Arc<Source>>> {
        let has_folder = reading.schemas.iter().any(|path| path.is_dir());
        if self.sources.len() == 1 && !has_folder {
            return Ok(self.sources.clone());
        }
        let names = self.names.get_or_init(|| self.sources.iter().map(|source| schema_names(&source.text)).collect());
        let files = 0..names.len();
        let wanted = header.schema_name().unwrap_or_default();
        let fit = |file: usize| {
            names[file][0].iter().map(|name| NameMatch::of(wanted, name)).max().unwrap_or(NameMatch::Different)
        };
        let imports = |from: usize, to: usize| names[from][1].iter().any(|name| names[to][0].contains(name));
        // A file that imports the schema may extend it, if the user has named both.
        let belonging = |start| {
            reachable([start], |file| {
                files.clone().filter(|&other| imports(file, other) || !has_folder && imports(other, file)).collect()
            })
        };
        let is_edition = |file: usize| {
            Entry::of_file(&self.sources[file].path).is_some_and(|entry| Some(entry) == Entry::for_header(header))
        };
        let mut chosen = match files
            .clone()
            .max_by_key(|&file| (fit(file), fit(file) != NameMatch::Different && is_edition(file)))
            .filter(|&file| fit(file) != NameMatch::Different)
        {
            Some(best) => {
                if let Some(rival) = files.clone().find(|&file| file != best && names[file][0] == names[best][0])
                    && !is_edition(best)
                {
                    let [rival, best] = [rival, best].map(|file| self.sources[file].path.display());
                    terminal::warning(&format!(
                        "{model}: both {rival} and {best} declare its schema; the latter is used"
                    ));
                }
                belonging(best)
            }
            None if belonging(0).len() == names.len() && (!has_folder || reading.ignore_schema_name) => files.collect(),
            None => return Err(missing(header, model, "none of the given files declares it")),
        };
        chosen.sort_unstable();
        Ok(chosen.into_iter().map(|file| self.sources[file].clone()).collect())
    }
}

pub(super) fn missing(header: &Header, model: &str, cause: &str) -> Failure {
    let Some(name) = header.schema_name() else {
        return Failure::cannot_run(format!("{model}: its header names no schema; give one with `--schema FILE`"));
    };
    Failure::cannot_run(format!(
        "{model}: its schema is {}, and {cause}\n{}\nGive its EXPRESS file with `--schema FILE`, or keep it for good: ifc-express schemas add FILE",
        terminal::harmless(name),
        where_published(name),
    ))
}

fn where_published(schema: &str) -> &'static str {
    if schema.to_ascii_uppercase().starts_with("IFC") {
        "buildingSMART publishes the IFC schemas at https://technical.buildingsmart.org/standards/ifc/ifc-schema-specifications/"
    } else {
        "The STEP schemas are published at https://www.mbx-if.org/home/mbx/resources/express-schemas/"
    }
}
