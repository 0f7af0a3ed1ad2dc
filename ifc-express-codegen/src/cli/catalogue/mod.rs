//! The published schemas that the command knows by name, and gets when one is first needed.

mod download;
mod entries;
mod faults;
mod shelf;

use std::path::Path;

use ifc_express_runtime::__private::command::NameMatch;
use ifc_express_runtime::Header;
use sha2::{Digest, Sha256};

use entries::ENTRIES;
pub(super) use shelf::{Access, Shelf};

#[derive(PartialEq)]
pub(super) struct Entry {
    pub name: &'static str,
    /// The name of its `SCHEMA`, and the others that headers use for it.
    pub declares: &'static str,
    other_names: &'static [&'static str],
    /// The parts and versions in the object identifiers that it serves.
    editions: &'static [(u32, u32)],
    /// Whether it serves a header with no object identifier.
    is_default: bool,
    pub bytes: u64,
    sha256: &'static str,
    url: &'static str,
}

impl Entry {
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        ENTRIES.iter()
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    pub fn with_content(bytes: &[u8]) -> Option<&'static Self> {
        Self::all().find(|entry| entry.is(bytes))
    }

    pub fn of_file(path: &Path) -> Option<&'static Self> {
        let size = path.metadata().ok()?.len();
        Self::all().find(|entry| entry.bytes == size)?;
        Self::with_content(&std::fs::read(path).ok()?)
    }

    pub fn for_header(header: &Header) -> Option<&'static Self> {
        let edition = header.schema_identifiers.first().and_then(|identifier| edition_in(identifier));
        Self::for_schema(header.schema_name()?, edition)
    }

    /// Of an edition that no entry lists, the nearest before it.
    pub fn for_schema(name: &str, edition: Option<(u32, u32)>) -> Option<&'static Self> {
        let fit = |entry: &Self| {
            let is_other_name = entry.other_names.iter().any(|other| other.eq_ignore_ascii_case(name));
            if is_other_name { NameMatch::Same } else { NameMatch::of(name, entry.declares) }
        };
        let best = Self::all().filter(|entry| fit(entry) != NameMatch::Different).max_by_key(|entry| fit(entry))?;
        let nearest = |entry: &Self| {
            let (part, version) = edition?;
            entry.editions.iter().filter(|listed| listed.0 == part && listed.1 <= version).max().copied()
        };
        Self::all()
            .filter(|entry| entry.declares == best.declares)
            .max_by_key(|entry| (nearest(entry), entry.is_default))
    }

    fn is(&self, bytes: &[u8]) -> bool {
        self.bytes == bytes.len() as u64 && self.sha256 == sha256_of(bytes)
    }
}

fn sha256_of(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The part and the version in an identifier such as `AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }`.
fn edition_in(identifier: &str) -> Option<(u32, u32)> {
    let words = identifier.split_once('{')?.1.split(|character: char| !character.is_ascii_digit());
    let mut numbers = words.filter_map(|word| word.parse().ok()).skip_while(|&number| number != 10303).skip(1);
    numbers.next().zip(numbers.next())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_picks_its_edition() {
        const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";
        for (name, identifier, expected) in [
            ("IFC4", "", Some("IFC4_ADD2_TC1")),
            ("ifc2x3", "", Some("IFC2X3_TC1")),
            ("IFC4X3", "", Some("IFC4X3_ADD2")),
            ("IFC4X1", "", Some("IFC4X1")),
            ("AUTOMOTIVE_DESIGN", "", Some("AP214E1")),
            ("AUTOMOTIVE_DESIGN", "{ 1 0 10303 214 1 1 1 1 }", Some("AP214E1")),
            ("AUTOMOTIVE_DESIGN", "{1 0 10303 214 3 1 1}", Some("AP214E3")),
            ("AUTOMOTIVE_DESIGN_CC2", "{ 1 2 10303 214 0 1 1 1 }", Some("AP214E1")),
            (AP242, "{ 1 0 10303 442 1 1 4 }", Some("AP242")),
            (AP242, "{ 1 0 10303 442 2 1 4 }", Some("AP242E3")),
            (AP242, "{ iso standard 10303 part(442) version(6) }", Some("AP242E4")),
            (AP242, "", Some("AP242E4")),
            ("SHIP_STRUCTURES", "", None),
        ] {
            assert_eq!(
                Entry::for_schema(name, edition_in(identifier)).map(|entry| entry.name),
                expected,
                "{name} {identifier}"
            );
        }
    }
}
