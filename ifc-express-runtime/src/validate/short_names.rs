//! Recognising a file that uses the short names of its entities (ISO 10303-21, 12.2.11), for which schemas have no table.

use crate::dataset::Dataset;
use crate::store::Name;
use crate::{Finding, FindingKind};

const LONGEST: usize = 6;

/// Whether `short` is the first letter of `long` and some of the others, in their order.
fn abbreviates(short: &str, long: &str) -> bool {
    let mut letters = long
        .bytes()
        .map(|letter| letter.to_ascii_uppercase())
        .peekable();
    letters.peek() == short.as_bytes().first()
        && short
            .bytes()
            .all(|wanted| letters.any(|letter| letter == wanted))
}

/// The one finding for such a file, in place of one for each instance.
pub(super) fn finding(data: &Dataset) -> Option<Finding> {
    let store = &data.store;
    let mut unknown = std::collections::BTreeSet::new();
    for record in store.records.iter().filter(|record| record.is_instance()) {
        let Name::Simple(name) = store.symbols.name(record.kind) else {
            continue;
        };
        if name.len() > LONGEST {
            return None;
        }
        if data.binding(record.kind).shape.is_none() {
            unknown.insert(&**name);
        }
    }

    let is_short_name = |short: &&str| {
        short.len() > 2
            && data
                .schema
                .entities()
                .any(|entity| abbreviates(short, entity.name()))
    };

    let first = unknown
        .first()
        .filter(|_| unknown.len() > 1 && unknown.iter().all(is_short_name))?;
    let detail = format!(
        "the file uses short names of entities, such as {first}, which are not supported; export it with long names"
    );
    Some(
        Finding::error(FindingKind::Structure, detail)
            .of_check("Structure.ShortNames")
            .at_line(store.records[0].line),
    )
}
