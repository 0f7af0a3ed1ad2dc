//! A value during evaluation.

use std::sync::{Arc, OnceLock};

use foldhash::HashSet;

use super::Key;
use crate::dictionary::Shape;
pub(super) use crate::dictionary::tables::UNTYPED;
use crate::dictionary::tables::{Aggregate, AttributeId, ItemId, Kind, TypeId};
use crate::store::Span;
use crate::{Binary, Logical};

/// What the model holds is named by position, not borrowed or copied. A `TypeId` is its tag, which
/// stands for the defined type that `TYPEOF` reports; see `Cx::defined_type`.
#[derive(Clone, Debug, Default)]
pub enum Val {
    /// `?`.
    #[default]
    Unset,
    Logical(Logical, TypeId),
    Integer(i64, TypeId),
    Real(f64, TypeId),
    Item(ItemId, TypeId),
    Literal(&'static str, TypeId),
    /// A segment, and a text in it.
    StoredText(u16, u32, TypeId),
    /// A type or role name, which compares without regard to case.
    Name(&'static str),
    Instance(u32),
    /// A segment, and a list in it.
    StoredList(&'static Aggregate, u16, Span, TypeId),
    /// The users of an instance in the inverse index of an attribute.
    Users(AttributeId, u32, Kind),
    Population(TypeId),
    Text(Arc<str>, TypeId),
    Bits(Arc<Binary>, TypeId),
    Entity(Arc<Built>),
    Aggregate(Arc<Collection>, TypeId),
}

/// An entity value that is in no file.
#[derive(Clone, Debug)]
pub struct Built {
    pub(crate) shape: &'static Shape,
    /// One for each slot of the shape.
    pub(crate) values: Vec<Val>,
    pub(crate) depth: u16,
}

/// An aggregate that a rule has built.
#[derive(Clone, Debug)]
pub struct Collection {
    pub(crate) kind: Kind,
    pub(crate) bounds: (Option<i64>, Option<i64>),
    pub(crate) elements: Vec<Val>,
    pub(crate) depth: u16,
    /// The elements by identity, once a search has been worth it; none if some cannot be hashed.
    pub(crate) keys: OnceLock<Option<Box<HashSet<Key>>>>,
}

#[inline]
pub const fn int(integer: i64) -> Val {
    Val::Integer(integer, UNTYPED)
}

#[inline]
pub const fn real(real: f64) -> Val {
    Val::Real(real, UNTYPED)
}

#[inline]
pub const fn text(literal: &'static str) -> Val {
    Val::Literal(literal, UNTYPED)
}

/// An enumeration item whose name several enumerations share; it compares by name.
#[inline]
pub const fn item(item: ItemId) -> Val {
    Val::Item(item, UNTYPED)
}

/// A binary literal, from its zeros and ones.
pub fn bits(digits: &str) -> Val {
    Val::Bits(
        Arc::new(digits.bytes().map(|digit| digit == b'1').collect()),
        UNTYPED,
    )
}

impl Val {
    #[inline]
    pub fn exists(&self) -> bool {
        !matches!(self, Self::Unset)
    }

    /// Whatever is no logical, `?` above all, counts as UNKNOWN.
    #[inline]
    pub fn truth(&self) -> Logical {
        if let Self::Logical(truth, _) = self {
            *truth
        } else {
            Logical::Unknown
        }
    }

    /// `:=`. As a call it draws no warning where a schema never reads what it assigns.
    pub fn set(&mut self, value: Val) {
        *self = value;
    }

    /// One of the values in a [`Cx::recall_bundle`](super::Cx::recall_bundle).
    pub fn element(&self, offset: usize) -> Val {
        if let Self::Aggregate(bundle, _) = self {
            bundle.elements[offset].clone()
        } else {
            Val::Unset
        }
    }

    /// Where a stored instance is among the records.
    #[inline]
    pub(crate) fn position(&self) -> Option<u32> {
        if let Self::Instance(position) = *self {
            Some(position)
        } else {
            None
        }
    }

    /// `NVL`.
    pub fn or_else(&self, substitute: &dyn Fn() -> Val) -> Val {
        if self.exists() {
            self.clone()
        } else {
            substitute()
        }
    }

    #[inline]
    pub(crate) fn number(&self) -> Option<f64> {
        match *self {
            Self::Real(real, _) => Some(real),
            Self::Integer(integer, _) => Some(integer as f64),
            _ => None,
        }
    }

    /// An integer, or a real that is one.
    #[inline]
    pub(crate) fn whole(&self) -> Option<i64> {
        match *self {
            Self::Integer(integer, _) => Some(integer),
            Self::Real(real, _) if real == real as i64 as f64 => Some(real as i64),
            _ => None,
        }
    }

    /// The size of a list, a set or a bag, where it takes no look at the model to tell.
    #[inline]
    pub(crate) fn count_at_hand(&self) -> Option<usize> {
        match self {
            Self::StoredList(ty, _, cells, _) if ty.kind != Kind::Array => Some(cells.len as usize),
            Self::Aggregate(built, _) if built.kind != Kind::Array => Some(built.elements.len()),
            _ => None,
        }
    }

    pub(crate) fn is_aggregate(&self) -> bool {
        matches!(
            self,
            Self::StoredList(..) | Self::Users(..) | Self::Population(_) | Self::Aggregate(..)
        )
    }

    pub(crate) fn depth(&self) -> u16 {
        match self {
            Self::Entity(built) => built.depth,
            Self::Aggregate(collection, _) => collection.depth,
            _ => 0,
        }
    }

    #[inline]
    pub(super) fn tag(&self) -> Option<TypeId> {
        use Val::*;
        match *self {
            Logical(_, ty)
            | Integer(_, ty)
            | Real(_, ty)
            | Item(_, ty)
            | Literal(_, ty)
            | StoredText(.., ty) => Some(ty),
            StoredList(.., ty) | Text(_, ty) | Bits(_, ty) | Aggregate(_, ty) => Some(ty),
            Unset | Name(_) | Instance(_) | Users(..) | Population(_) | Entity(_) => None,
        }
        .filter(|&ty| ty != UNTYPED)
    }

    /// The same value, as one of a defined type.
    pub fn with_type(mut self, new: TypeId) -> Self {
        use Val::*;
        match &mut self {
            Logical(_, ty)
            | Integer(_, ty)
            | Real(_, ty)
            | Item(_, ty)
            | Literal(_, ty)
            | StoredText(.., ty) => *ty = new,
            StoredList(.., ty) | Text(_, ty) | Bits(_, ty) | Aggregate(_, ty) => *ty = new,
            Unset | Name(_) | Instance(_) | Users(..) | Population(_) | Entity(_) => {}
        }
        self
    }
}

impl From<Logical> for Val {
    #[inline]
    fn from(truth: Logical) -> Self {
        Self::Logical(truth, UNTYPED)
    }
}

impl From<bool> for Val {
    #[inline]
    fn from(truth: bool) -> Self {
        Logical::from(truth).into()
    }
}

// The four questions that a rule can ask of a truth value.

#[inline]
pub fn is_true(truth: Logical) -> bool {
    truth.is_true()
}

#[inline]
pub fn is_false(truth: Logical) -> bool {
    truth.is_false()
}

#[inline]
pub fn may_be_true(truth: Logical) -> bool {
    !truth.is_false()
}

#[inline]
pub fn may_be_false(truth: Logical) -> bool {
    !truth.is_true()
}
