//! Which entry of the catalogue a name, a header or a file stands for.

use std::path::Path;

use ifc_express_runtime::Header;
use ifc_express_runtime::tooling::NameMatch;

use crate::download::Published;
use crate::entries::{ENTRIES, Entry, TemplateEntry};

impl Entry {
    /// Every published schema that the catalogue knows.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        ENTRIES.iter()
    }

    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn with_content(bytes: &[u8]) -> Option<&'static Self> {
        Self::all().find(|entry| entry.file().is(bytes))
    }

    pub(crate) fn of_file(path: &Path) -> Option<&'static Self> {
        let size = path.metadata().ok()?.len();
        Self::all().find(|entry| entry.bytes == size)?;
        Self::with_content(&std::fs::read(path).ok()?)
    }

    /// The edition that a model's header names.
    pub fn for_header(header: &Header) -> Option<&'static Self> {
        let edition = header
            .schema_identifiers
            .first()
            .and_then(|identifier| edition_in(identifier));
        Self::for_schema(header.schema_name()?, edition)
    }

    /// The entry for a name that a user gives. A release, such as `IFC4X3`, stands for its last edition.
    pub(crate) fn for_argument(name: &str) -> Option<&'static Self> {
        Self::named(name).or_else(|| Some(Self::for_schema(name, None)?.last_edition()))
    }

    /// The last edition of the same release of IFC; itself for any other schema.
    pub(crate) fn last_edition(&'static self) -> &'static Self {
        let release = |entry: &Self| entry.name.split('_').next();
        Self::all()
            .filter(|other| release(other) == release(self))
            .last()
            .unwrap_or(self)
    }

    /// Of an edition that no entry lists, the nearest before it.
    pub(crate) fn for_schema(name: &str, edition: Option<(u32, u32)>) -> Option<&'static Self> {
        let fit = |entry: &Self| {
            let is_other_name = entry
                .other_names
                .iter()
                .any(|other| other.eq_ignore_ascii_case(name));
            if is_other_name {
                NameMatch::Same
            } else {
                NameMatch::of(name, entry.declares)
            }
        };

        let best = Self::all()
            .filter(|entry| fit(entry) != NameMatch::Different)
            .max_by_key(|entry| fit(entry))?;
        let nearest = |entry: &Self| {
            let (part, version) = edition?;
            entry
                .editions
                .iter()
                .filter(|listed| listed.0 == part && listed.1 <= version)
                .max()
                .copied()
        };

        Self::all()
            .filter(|entry| entry.declares == best.declares)
            .max_by_key(|entry| (nearest(entry), entry.is_default))
    }

    pub(crate) fn file(&self) -> Published {
        Published {
            file_name: format!("{}.exp", self.name),
            bytes: self.bytes,
            sha256: self.sha256,
            url: self.url,
        }
    }
}

impl TemplateEntry {
    pub fn file(&self) -> Published {
        Published {
            file_name: self.file_name.to_owned(),
            bytes: self.bytes,
            sha256: self.sha256,
            url: self.url,
        }
    }
}

/// The part and the version in an identifier such as `AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }`.
fn edition_in(identifier: &str) -> Option<(u32, u32)> {
    let words = identifier
        .split_once('{')?
        .1
        .split(|character: char| !character.is_ascii_digit());
    let mut numbers = words
        .filter_map(|word| word.parse().ok())
        .skip_while(|&number| number != 10303)
        .skip(1);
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
            ("IFC4X3", "", Some("IFC4X3_2022")),
            ("IFC4X3_ADD1", "", Some("IFC4X3_ADD1")),
            ("IFC4X3_ADD9", "", Some("IFC4X3_ADD2")),
            ("IFC4X1", "", Some("IFC4X1")),
            ("AUTOMOTIVE_DESIGN", "", Some("AP214E1")),
            (
                "AUTOMOTIVE_DESIGN",
                "{ 1 0 10303 214 1 1 1 1 }",
                Some("AP214E1"),
            ),
            (
                "AUTOMOTIVE_DESIGN",
                "{1 0 10303 214 3 1 1}",
                Some("AP214E3"),
            ),
            (
                "AUTOMOTIVE_DESIGN_CC2",
                "{ 1 2 10303 214 0 1 1 1 }",
                Some("AP214E1"),
            ),
            (AP242, "{ 1 0 10303 442 1 1 4 }", Some("AP242")),
            (AP242, "{ 1 0 10303 442 2 1 4 }", Some("AP242E3")),
            (
                AP242,
                "{ iso standard 10303 part(442) version(6) }",
                Some("AP242E4"),
            ),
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
