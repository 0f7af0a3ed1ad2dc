//! The mappings that come with the library. Each says in its first statement which schemas it is for.

use std::sync::Arc;

use ifc_express_runtime::tooling::NameMatch;

use super::mapping::{MappingFile, header_of};
use ifc_express_schema::source::Source;

macro_rules! mappings {
    ($($name:literal $(+ $part:literal)*),*) => {
        [$(($name, concat!(include_str!(concat!("../../mappings/", $name)) $(, include_str!(concat!("../../mappings/", $part)))*))),*]
    };
}

/// Each with the files of functions that it shares with others.
const MAPPINGS: [(&str, &str); 5] = mappings![
    "ifc151-to-ifc20.map",
    "ifc2x3-to-ifc4.map"
        + "ifc2x3-to-ifc4-types.map"
        + "functions/plain.map"
        + "functions/project.map"
        + "functions/times-to-text.map",
    "ifc4-to-ifc2x3.map"
        + "functions/plain.map"
        + "functions/project.map"
        + "functions/curves.map"
        + "functions/solids.map"
        + "functions/text-to-times.map",
    "ifc4-to-ifc4x3.map" + "functions/plain.map",
    "ifc4x3-to-ifc4.map" + "functions/plain.map" + "functions/curves.map"
];

/// The releases between IFC4 and the last edition of IFC4X3 need all that IFC4 needs, and more.
const FROM_EDITIONS: [(&str, &str); 1] =
    mappings!["editions-to-ifc4x3.map" + "ifc4-to-ifc4x3.map" + "functions/plain.map"];

const LAST_EDITION: &str = "IFC4X3_ADD2";

/// These have no mappings of their own, and go on through the nearest release that has.
const NEAREST_RELEASES: [(&str, &str); 4] = [
    ("IFC2X", "IFC2X3"),
    ("IFC2X2", "IFC2X3"),
    ("IFC4X1", "IFC4"),
    ("IFC4X2", "IFC4"),
];

fn release_of(schema: &str) -> String {
    schema
        .split('_')
        .next()
        .unwrap_or(schema)
        .to_ascii_uppercase()
}

fn is_way_to_last_edition(source: &str, target: &str) -> bool {
    let is_earlier = ["IFC4X1", "IFC4X2", "IFC4X3"].contains(&release_of(source).as_str());
    is_earlier
        && !source.eq_ignore_ascii_case(LAST_EDITION)
        && target.eq_ignore_ascii_case(LAST_EDITION)
}

/// Whether a name in a mapping's header stands for the schema, of whatever edition.
pub(super) fn names_schema(name: &str, schema: &str) -> bool {
    NameMatch::of(name, schema) != NameMatch::Different
        || NameMatch::of(schema, name) != NameMatch::Different
}

pub(super) fn is_for([from, to]: &[String; 2], source: &str, target: &str) -> bool {
    names_schema(from, source) && names_schema(to, target)
}

/// Ours have their header on a line of its own.
fn header(text: &str) -> Option<[String; 2]> {
    header_of(text.lines().find(|line| line.starts_with("MAPPING"))?)
}

pub(super) fn between(source: &str, target: &str) -> Option<MappingFile> {
    if is_way_to_last_edition(source, target) {
        let [(name, text)] = FROM_EDITIONS;
        let text = text.replace("MAPPING FROM IFC4 TO IFC4X3_ADD2;", "");
        return Some(MappingFile {
            source: Arc::new(Source::new(name.into(), &text)),
            is_shipped: true,
        });
    }

    let (name, text) = MAPPINGS
        .iter()
        .find(|(_, text)| header(text).is_some_and(|names| is_for(&names, source, target)))?;
    Some(MappingFile {
        source: Arc::new(Source::new(name.into(), text)),
        is_shipped: true,
    })
}

/// The schema that two mappings lead through, where no one mapping leads all the way.
pub(super) fn stop_between(source: &str, target: &str) -> Option<String> {
    if names_schema(source, target) || between(source, target).is_some() {
        return None;
    }
    if let Some((_, nearest)) = NEAREST_RELEASES
        .iter()
        .find(|(release, _)| *release == release_of(source))
    {
        let leads_on =
            between(nearest, target).is_some() || stop_between(nearest, target).is_some();
        return leads_on.then(|| (*nearest).to_owned());
    }

    let stops = MAPPINGS
        .iter()
        .filter_map(|(_, text)| header(text))
        .filter(|[from, _]| names_schema(from, source));
    stops
        .map(|[_, stop]| stop)
        .find(|stop| between(stop, target).is_some())
}
