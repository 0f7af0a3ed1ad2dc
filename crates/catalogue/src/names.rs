//! The schemas that a user can name: files, the catalogue's, those that were added, and the built-in ones.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ifc_express_releases::migrate::Migration;
use ifc_express_runtime as runtime;
use ifc_express_runtime::tooling::NameMatch;
use ifc_express_schema::files::{from_text, read_sources};
use ifc_express_schema::source::Source;
use ifc_express_schema::{Error, Schema};

use crate::catalogue::{Catalogue, Listing, Notice};
use crate::entries::Entry;

pub(crate) type Sources = Vec<Arc<Source>>;

/// The built-in schemas, with their names. One that covers a part of a published schema does not hide that.
fn all_bundled() -> impl Iterator<Item = (&'static str, fn() -> &'static runtime::Schema)> {
    let all = ifc_resources_generated::__SCHEMAS.iter().copied();
    all.filter(|(name, _)| Entry::for_schema(name, None).is_none())
}

pub(crate) fn bundled(name: &str) -> Option<&'static runtime::Schema> {
    let (_, schema) =
        all_bundled().find(|(own, _)| NameMatch::of(name, own) != NameMatch::Different)?;
    Some(schema())
}

/// The EXPRESS that a built-in schema was generated from.
fn bundled_sources(schema: &runtime::Schema) -> Result<Sources, Error> {
    let files = ifc_resources_generated::__SOURCES
        .iter()
        .filter(|(owner, ..)| *owner == schema.name());
    files
        .map(|(_, name, text)| from_text(name.as_ref(), text))
        .collect()
}

impl Catalogue {
    /// Every schema and file of templates that can be named, and whether it is at hand.
    pub fn list(&self) -> Result<Vec<Listing>, Error> {
        let row = |(name, _): (&str, _)| Listing {
            name: name.to_owned(),
            state: "built in",
            holds: name.to_owned(),
        };
        Ok(all_bundled()
            .map(row)
            .chain(self.cached_listings()?)
            .collect())
    }

    /// One set of schemas. Each of `names` is a file, a folder, or else a name such as `IFC4`.
    pub fn schema(&self, names: &[impl AsRef<Path>]) -> Result<Schema, Error> {
        Schema::from_sources(self.sources(names)?, &[])
    }

    /// The migration from the schema in `from` to the one that `to` names, through any releases between them.
    #[doc(hidden)]
    pub fn migration(
        &self,
        from: &[Arc<Source>],
        to: &Path,
        mappings: &[PathBuf],
    ) -> Result<Migration, Error> {
        let mappings = if mappings.is_empty() {
            Vec::new()
        } else {
            read_sources(mappings)?
        };
        let target = self.schema(&[to])?;
        let migration =
            Migration::along_route(from, &target, mappings, &|name| self.schema(&[name]))?;

        Ok(match Entry::for_schema(target.name(), None) {
            Some(entry) => migration.knowing_faults(std::sync::Arc::new(move |finding| {
                entry.fault_behind(finding)
            })),
            None => migration,
        })
    }

    /// As [`Self::schema`], before it is resolved.
    #[doc(hidden)]
    pub fn sources(&self, names: &[impl AsRef<Path>]) -> Result<Sources, Error> {
        let mut paths = Vec::new();
        let mut sources = Vec::new();
        for name in names {
            match self.named(name.as_ref())? {
                Some(found) => sources.extend(found),
                None => paths.push(name.as_ref()),
            }
        }
        if paths.is_empty() {
            return Ok(sources);
        }

        match read_sources(&paths) {
            Ok(files) => Ok([sources, files].concat()),
            Err(error) if paths.iter().all(|path| path.exists()) => Err(error),
            Err(error) => Err(Error::usage(format!(
                "{error}\nNor is that the name of a schema; `ifc-express schemas list` shows those"
            ))),
        }
    }

    fn named(&self, argument: &Path) -> Result<Option<Sources>, Error> {
        let is_word = |name: &&str| {
            name.chars()
                .all(|character| character.is_ascii_alphanumeric() || character == '_')
        };

        // A folder with no schema in it is likelier the crate that was generated for that name.
        let is_path =
            argument.exists() && (!argument.is_dir() || read_sources(&[argument]).is_ok());
        let Some(name) = argument.to_str().filter(is_word).filter(|_| !is_path) else {
            return Ok(None);
        };

        match Entry::named(name).filter(|entry| entry.name != entry.declares) {
            Some(entry) => Ok(Some(vec![self.source(entry)?])),
            None => self.sources_for(name, Entry::for_argument(name)),
        }
    }

    /// The files for a name in a header. What is at hand goes before a download.
    pub(crate) fn sources_for(
        &self,
        name: &str,
        entry: Option<&'static Entry>,
    ) -> Result<Option<Sources>, Error> {
        if let Some(schema) = bundled(name) {
            return bundled_sources(schema).map(Some);
        }

        let added = self
            .added_for(name)
            .or_else(|| self.added_for(entry?.declares));
        Ok(match (entry, added) {
            (Some(entry), added) if added.is_none() || self.has(entry) => {
                Some(vec![self.edition_or_last(entry)?])
            }
            (_, Some(added)) => Some(read_sources(&[added])?),
            (_, None) => None,
        })
    }

    /// Where an early edition of a release cannot be had, the last one serves.
    fn edition_or_last(&self, entry: &'static Entry) -> Result<Arc<Source>, Error> {
        let last = entry.last_edition();
        let error = match self.source(entry) {
            Err(error) if last != entry => error,
            result => return result,
        };

        let source = self.source(last).map_err(|_| error)?;
        self.tell(Notice::Warning(&format!(
            "the edition {0} cannot be had, so {1} is used, and errors may come from that; `ifc-express schemas fetch {0}` gets it",
            entry.name, last.name
        )));
        Ok(source)
    }
}
