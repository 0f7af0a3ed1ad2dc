//! Removing what has lost its last user, if the target does not allow it to stand alone.

use std::collections::BTreeSet;

use foldhash::HashMap;
use ifc_express_runtime::rebuild;
use ifc_express_runtime::{Instance, Severity, UntypedModel, Value};

use super::report::{Action, Case};

/// In rounds, so that a long list is changed once in each.
pub(super) fn remove(old: &UntypedModel, new: &mut UntypedModel, cases: &mut Vec<Case>) {
    let losses = cases.iter().filter(|case| case.action == Action::Dropped);
    let mut suspects: BTreeSet<_> = losses.flat_map(|case| case.old.references()).collect();
    while !suspects.is_empty() {
        let mut listings = HashMap::default();
        let is_orphan = |&id: &u64| {
            let Some((was, now)) = old.instance(id).zip(new.instance(id)) else {
                return false;
            };
            let is_only_listed = now.users().all(|user| {
                let holds = listings
                    .entry(user.id())
                    .or_insert_with(|| holdings_of_a_listing(user));
                holds.as_ref().is_some_and(|held| !held.contains(&id))
            });
            is_only_listed && is_invalid(now) && !is_invalid(was)
        };

        let orphans: Vec<_> = std::mem::take(&mut suspects)
            .into_iter()
            .filter(is_orphan)
            .collect();
        let removed = rebuild::remove_and_unlist(new, &orphans).unwrap_or_default();
        for was in removed.into_iter().filter_map(|id| old.instance(id)) {
            suspects.extend(Value::List(was.values()).references());
            let reason = if listings.contains_key(&was.id()) {
                "it listed"
            } else {
                "used it"
            };
            cases.push(Case::of_instance(
                Action::Dropped,
                was,
                format!("all that {reason} is dropped"),
            ));
        }
    }
}

/// A listing, such as a layer, has no identity and no user, and does not keep the members of its aggregates.
/// Gives what it refers to in other ways; none for any other instance.
fn holdings_of_a_listing(instance: Instance) -> Option<Vec<u64>> {
    let is_known = instance.entities().next().is_some();
    let is_listing = is_known && instance.users().len() == 0 && !rebuild::has_identity(instance);
    is_listing.then(|| {
        instance
            .values()
            .iter()
            .filter_map(Value::as_reference)
            .collect()
    })
}

fn is_invalid(instance: Instance) -> bool {
    instance
        .validate()
        .iter()
        .any(|finding| finding.severity() == Severity::Error)
}
