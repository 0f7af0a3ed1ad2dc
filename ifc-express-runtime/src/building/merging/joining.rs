//! What the steps of a merge share: its account, and putting one instance in the place of another.

use super::identities::Clash;
use crate::building::names::all;
use crate::building::names::is_unused;
use crate::building::removal::remove_unused;
use crate::{Error, ErrorKind, Instance, Result, UntypedModel};
use std::collections::BTreeMap;

/// For each id of the added model, the one that the instance has in the merged model.
pub(super) type NewIds = BTreeMap<u64, u64>;

/// What a merge did beside copying.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Merged {
    /// What had to be renamed to stay unique.
    pub clashes: Vec<Clash>,
    /// The spatial elements that both models had under one GlobalId, and that are now one.
    pub joined: Vec<u64>,
    /// Where the added model said something else about one of those, as sentences. The first model's value stands.
    pub differences: Vec<String>,
}

/// The project comes first.
pub(super) fn projects_and_libraries(model: &UntypedModel) -> impl Iterator<Item = Instance<'_>> {
    all(model, "IfcProject").chain(all(model, "IfcProjectLibrary"))
}

/// An error for what a merge cannot carry over with its meaning.
pub(super) fn refused(instance: Instance, cause: &str) -> Error {
    let message = format!("#{} {}: {cause}", instance.id(), instance.entity_name());
    Error::new(ErrorKind::WrongType, message)
        .on_instance(Some(instance.id()))
        .at_line(instance.line())
}

/// Makes all users of one instance use another, and removes the first.
pub(super) fn give_way(model: &mut UntypedModel, added: u64, heir: u64) -> Result<()> {
    model.replace_references(added, heir)?;
    remove_unused(model, vec![added]).map(drop)
}

pub(super) fn remove_if_unused(model: &mut UntypedModel, id: u64) -> Result<()> {
    if is_unused(model, id) {
        remove_unused(model, vec![id])?;
    }
    Ok(())
}
