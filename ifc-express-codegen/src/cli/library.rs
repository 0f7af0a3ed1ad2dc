//! The schemas that a user can name: files, the catalogue's, those that were added, and the built-in ones.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ifc_express_runtime::__private::command::NameMatch;
use ifc_express_runtime::{self as runtime, GeneratedSchema};
use ifc_resources_generated::{ifc20, ifc151};

use super::catalogue::{Access, Entry, Shelf};
use super::failure::{Failure, Result};
use crate::Schema;
use crate::schema_files::{from_text, read_sources};
use crate::source::Source;

pub(super) const BUNDLED: [fn() -> &'static runtime::Schema; 2] = [ifc151::Schema::schema, ifc20::Schema::schema];

pub(super) fn bundled(name: &str) -> Option<&'static runtime::Schema> {
    BUNDLED.iter().map(|schema| schema()).find(|schema| NameMatch::of(name, schema.name()) != NameMatch::Different)
}

/// The EXPRESS that a built-in schema was generated from.
pub(super) fn bundled_sources(schema: &runtime::Schema) -> Result<Vec<Arc<Source>>> {
    let files = ifc_resources_generated::__SOURCES.iter().filter(|(owner, ..)| *owner == schema.name());
    Ok(files.map(|(_, name, text)| from_text(name.as_ref(), text)).collect::<std::result::Result<_, _>>()?)
}

/// The files for a name in a header. What is at hand goes before a download.
pub(super) fn sources_for(name: &str, entry: Option<&Entry>, access: Access) -> Result<Option<Vec<Arc<Source>>>> {
    if let Some(schema) = bundled(name) {
        return bundled_sources(schema).map(Some);
    }
    let shelf = Shelf::open(access)?;
    let added = shelf.added_for(name).or_else(|| shelf.added_for(entry?.declares));
    Ok(match (entry, added) {
        (Some(entry), added) if added.is_none() || shelf.has(entry) => Some(vec![shelf.get(entry)?]),
        (_, Some(added)) => Some(read_sources(&[added])?),
        (_, None) => None,
    })
}

/// Each argument is a file, a folder, or else the name of a schema.
pub(super) fn sources(arguments: &[PathBuf], access: Access) -> Result<Vec<Arc<Source>>> {
    let mut paths = Vec::new();
    let mut sources = Vec::new();
    for argument in arguments {
        match named(argument, access)? {
            Some(found) => sources.extend(found),
            None => paths.push(argument),
        }
    }
    if !paths.is_empty() {
        sources.extend(read_sources(&paths).map_err(|error| {
            if paths.iter().all(|path| path.exists()) {
                return error.into();
            }
            Failure::cannot_run(format!(
                "{error}\nNor is that the name of a schema; `ifc-express schemas list` shows those"
            ))
        })?);
    }
    Ok(sources)
}

pub(super) fn open(arguments: &[PathBuf], access: Access) -> Result<Schema> {
    Ok(Schema::from_sources(sources(arguments, access)?, &[])?)
}

fn named(argument: &Path, access: Access) -> Result<Option<Vec<Arc<Source>>>> {
    let is_word = |name: &&str| name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    // A folder with no schema in it is likelier the crate that was generated for that name.
    let is_path = argument.exists() && (!argument.is_dir() || read_sources(&[argument]).is_ok());
    let Some(name) = argument.to_str().filter(is_word).filter(|_| !is_path) else { return Ok(None) };
    match Entry::named(name).filter(|entry| entry.name != entry.declares) {
        Some(entry) => Ok(Some(vec![Shelf::open(access)?.get(entry)?])),
        None => sources_for(name, Entry::for_schema(name, None), access),
    }
}
