//! Which of the schema files that a user gives a model is read by.

use std::path::Path;
use std::sync::OnceLock;

use ifc_express_runtime::Header;
use ifc_express_runtime::tooling::NameMatch;
use ifc_express_schema::markup::harmless;
use ifc_express_schema::resolved::reachable;
use ifc_express_schema::{Error, schema_names};

use crate::catalogue::{Catalogue, Notice};
use crate::entries::Entry;
use crate::names::Sources;

pub(crate) struct GivenSchemas {
    sources: Sources,
    has_folder: bool,
    /// For each file, the schemas that it declares and those that it imports.
    names: OnceLock<Vec<[Vec<String>; 2]>>,
}

impl GivenSchemas {
    pub fn read(catalogue: &Catalogue, arguments: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let has_folder = arguments.iter().any(|path| path.as_ref().is_dir());
        Ok(Self {
            sources: catalogue.sources(arguments)?,
            has_folder,
            names: OnceLock::new(),
        })
    }

    /// The file that declares the schema of the header, with those that belong with it.
    pub fn choose(
        &self,
        catalogue: &Catalogue,
        header: &Header,
        model: &str,
        takes_any: bool,
    ) -> Result<Sources, Error> {
        if self.sources.len() == 1 && !self.has_folder {
            return Ok(self.sources.clone());
        }

        let names = self.names.get_or_init(|| {
            self.sources
                .iter()
                .map(|source| schema_names(&source.text))
                .collect()
        });
        let files = 0..names.len();
        let wanted = header.schema_name().unwrap_or_default();
        let fit = |file: usize| {
            names[file][0]
                .iter()
                .map(|name| NameMatch::of(wanted, name))
                .max()
        };

        let is_edition = |file: usize| {
            Entry::of_file(&self.sources[file].path)
                .is_some_and(|entry| Some(entry) == Entry::for_header(header))
        };

        // A file that imports the schema may extend it, if the user has named both.
        let imports = |from: usize, to: usize| {
            names[from][1]
                .iter()
                .any(|name| names[to][0].contains(name))
        };
        let is_linked =
            |file, other| imports(file, other) || !self.has_folder && imports(other, file);
        let belonging = |start| {
            reachable([start], |file| {
                files
                    .clone()
                    .filter(|&other| is_linked(file, other))
                    .collect()
            })
        };

        let fitting = files
            .clone()
            .filter(|&file| fit(file) > Some(NameMatch::Different));
        let mut chosen = match fitting.max_by_key(|&file| (fit(file), is_edition(file))) {
            Some(best) => {
                let rival = files
                    .clone()
                    .find(|&file| file != best && names[file][0] == names[best][0]);
                if let Some(rival) = rival.filter(|_| !is_edition(best)) {
                    let [rival, best] = [rival, best].map(|file| self.sources[file].path.display());
                    let warning = format!(
                        "{model}: both {rival} and {best} declare its schema; the latter is used"
                    );
                    catalogue.tell(Notice::Warning(&warning));
                }
                belonging(best)
            }
            None if belonging(0).len() == names.len() && (!self.has_folder || takes_any) => {
                files.collect()
            }
            None => {
                return Err(missing(
                    header,
                    model,
                    "none of the given files declares it",
                ));
            }
        };

        chosen.sort_unstable();
        Ok(chosen
            .into_iter()
            .map(|file| self.sources[file].clone())
            .collect())
    }
}

/// The error for a model whose schema is not to be had, with each way out.
pub(crate) fn missing(header: &Header, model: &str, cause: &str) -> Error {
    let Some(name) = header.schema_name() else {
        return Error::usage(format!(
            "{model}: its header names no schema; give one with `--schema FILE`"
        ));
    };

    let mut lines = vec![format!(
        "{model}: its schema is {}, and {cause}",
        harmless(name)
    )];
    let upper_case = name.to_ascii_uppercase();
    if upper_case.starts_with("IFC") {
        let nearest = ["IFC4X3", "IFC4"]
            .into_iter()
            .find(|release| upper_case.starts_with(release));
        let nearest = nearest.unwrap_or(if upper_case.starts_with("IFC2X4") {
            "IFC4"
        } else {
            "IFC2X3"
        });
        lines.push("buildingSMART publishes the IFC schemas at https://technical.buildingsmart.org/standards/ifc/ifc-schema-specifications/".to_owned());
        lines.push(format!("A model of a draft can often be read by its release: --schema {nearest} --ignore-schema-name"));
    } else {
        lines.push("The STEP schemas are published at https://www.mbx-if.org/home/mbx/resources/express-schemas/".to_owned());
    }

    lines.push("Give its EXPRESS file with `--schema FILE`, or keep it for good: ifc-express schemas add FILE".to_owned());
    Error::usage(lines.join("\n"))
}
