//! Typed handles: of an instance, and of an attribute.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

/// The id of an instance of the entity `E` or of a subtype. It displays as `#12`.
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent, bound = "")
)]
pub struct Id<E> {
    number: u64,
    #[cfg_attr(feature = "serde", serde(skip))]
    entity: PhantomData<fn() -> E>,
}

impl<E> Id<E> {
    /// The id `#number`. That it is of an `E` is checked where a model looks it up.
    pub const fn new(number: u64) -> Self {
        Self {
            number,
            entity: PhantomData,
        }
    }

    /// The number after the `#`.
    pub const fn number(self) -> u64 {
        self.number
    }
}

impl<E> From<Id<E>> for u64 {
    fn from(id: Id<E>) -> Self {
        id.number
    }
}

/// No id has it. It is only there so that rustc names `upcast` where a program tries `into`.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "an id becomes that of a supertype with `upcast`, and not with `into`",
    label = "write `.upcast()` here"
)]
pub trait UseUpcastInsteadOfInto {}

#[doc(hidden)]
impl<E, Super> From<Id<E>> for Id<Super>
where
    Id<E>: UseUpcastInsteadOfInto,
{
    fn from(id: Id<E>) -> Self {
        Self::new(id.number)
    }
}

// Deriving these would ask the same of `E`.
impl<E> Clone for Id<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Id<E> {}

impl<E> PartialEq for Id<E> {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl<E> Eq for Id<E> {}

impl<E> PartialOrd for Id<E> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<E> Ord for Id<E> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.number.cmp(&other.number)
    }
}

impl<E> Hash for Id<E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

impl<E> fmt::Display for Id<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.number)
    }
}

impl<E> fmt::Debug for Id<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
