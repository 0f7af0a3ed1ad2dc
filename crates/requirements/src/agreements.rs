//! buildingSMART's normative rules. They are EXPRESS, in `schemas/agreements`, and are compiled beside a schema of IFC.

use std::sync::Arc;

use ifc_express_schema::source::Source;
use ifc_express_schema::{Error, Schema};

const IN_EVERY_RELEASE: [&str; 4] = ["terms", "common_facts", "shapes", "model"];

/// The schema with the agreements of its release, to load or to generate a crate from. They are run only with
/// `ValidateOptions::agreements`.
///
/// # Errors
/// If the schema is not one of IFC.
pub fn added_to(schema: &Schema) -> Result<Schema, Error> {
    schema.with_additions(&sources_for(schema.name())?)
}

/// Whether the release has more agreements than the one that says that it is no official release.
pub fn cover(schema_name: &str) -> bool {
    files_of_release(schema_name).is_some()
}

fn files_of_release(schema_name: &str) -> Option<&'static [&'static str]> {
    Some(match schema_name.to_ascii_uppercase().as_str() {
        "IFC2X3" => &["ifc2x3_facts", "ifc2x3", "before_ifc4x3"],
        "IFC4" => &["ifc4_facts", "before_ifc4x3", "since_ifc4"],
        "IFC4X3_ADD2" => &[
            "ifc4x3_facts",
            "since_ifc4",
            "georeferencing",
            "alignment_layouts",
            "alignment_shapes",
        ],
        _ => return None,
    })
}

/// The EXPRESS of the agreements for the schema of this name.
#[doc(hidden)]
pub fn sources_for(schema_name: &str) -> Result<Vec<Arc<Source>>, Error> {
    if !schema_name.to_ascii_uppercase().starts_with("IFC") {
        return Err(Error::usage(format!(
            "the agreements are for IFC, and this schema is {schema_name}"
        )));
    }

    let mut wanted = vec!["release"];
    if let Some(own) = files_of_release(schema_name) {
        wanted.extend(IN_EVERY_RELEASE.iter().chain(own));
    }

    let is_wanted = |path: &str| {
        wanted
            .iter()
            .any(|name| path == format!("agreements/{name}.exp"))
    };
    let files = ifc_resources_generated::__SOURCES
        .iter()
        .filter(|(_, path, _)| is_wanted(path));
    Ok(files
        .map(|(_, path, text)| Arc::new(Source::new(path.into(), text)))
        .collect())
}
