//! What a value is hashed by, for a search by identity.

use crate::dictionary::tables::ItemId;
use crate::{Binary, Logical};
use std::sync::Arc;

/// What to hash a value by. Two values that are the same have one key, so a search need only look among those that share
/// it. The reverse does not hold: `[1, 2]` and `[2, 1]` share a key, and only `Cx::same` tells if they are sets or lists.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Instance(u32),
    Whole(i64),
    Fraction(u64),
    Logical(Logical),
    Item(ItemId),
    Text(Box<str>),
    Bits(Arc<Binary>),
    Many(Box<[Key]>),
}

impl Key {
    /// Items of unrelated enumerations compare as UNKNOWN, which no search by key would find.
    pub(super) fn has_item(&self) -> bool {
        match self {
            Self::Many(keys) => keys.iter().any(Self::has_item),
            other => matches!(other, Self::Item(_)),
        }
    }
}
