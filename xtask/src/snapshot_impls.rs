//! Snapshots spell out what the runtime's macros implement. This holds that against what rustdoc finds.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use ifc_express_codegen::Config;

use crate::project::bundled_schema;

/// A snapshot leaves out what is hidden, behind a feature or of the whole schema, and a select's impls for the subtypes of its members.
const NOT_SHOWN: [&str; 9] = [
    "Deserialize",
    "FromVal",
    "GeneratedSchema",
    "InSelect",
    "Serialize",
    "ToValue",
    "From<Id<",
    "Operand",
    "Declared",
];

/// The releases that have no impls written by hand.
const WHOLLY_GENERATED: [&str; 2] = ["ifc20", "ifc4"];

/// `impl Trait<Argument> for Type`, without paths, lifetimes or parameters of the impl.
fn plain(item: &str) -> String {
    let after_impl = item.trim().trim_start_matches("impl");
    let (_, rest) = after_impl.split_once(' ').unwrap_or_default();
    let mut text = rest.trim_end_matches(['{', '}', ' ']).to_owned();
    for noise in ["<'m>", "<'_>", "runtime::", "ifc::", "subtypes::"] {
        text = text.replace(noise, "");
    }
    text
}

fn is_compared(item: &str) -> bool {
    item.trim().starts_with("impl")
        && item.contains(" for ")
        && !NOT_SHOWN.iter().any(|word| item.contains(word))
}

/// `documented` has the public items of the bundled crate, without those that are derived.
pub fn check(documented: &BTreeSet<String>) -> Result<()> {
    let without_view = |item: String| item.replace("view::", "");
    for release in WHOLLY_GENERATED {
        let prefix = format!("{release}::");
        let real: BTreeSet<_> = documented
            .iter()
            .filter(|item| is_compared(item) && item.contains(&prefix))
            .map(|item| without_view(plain(&item.replace(&prefix, ""))))
            .collect();
        let snapshots = Config::new().snapshots(&bundled_schema(release)?)?;
        let lines = snapshots.iter().flat_map(|(_, text)| text.lines());
        let shown: BTreeSet<_> = lines
            .filter(|line| is_compared(line))
            .map(plain)
            .map(without_view)
            .collect();
        ensure!(
            !real.is_empty() && real == shown,
            "the snapshots of {release} lack {:#?}, and wrongly show {:#?}",
            real.difference(&shown).collect::<Vec<_>>(),
            shown.difference(&real).collect::<Vec<_>>()
        );
    }
    Ok(())
}
