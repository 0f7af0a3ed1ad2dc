//! Data types (ISO 10303-11, clause 8).

use std::sync::Arc;

use super::{BoundId, TypeId};

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Named(TypeId),
    Aggregate(Arc<Aggregate>),
    /// `GENERIC`, and the type of an expression about which nothing is known.
    Generic,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Width {
    pub length: Bound,
    pub is_fixed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Bound {
    Open,
    At(i64),
    Computed(BoundId),
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Aggregate {
    pub kind: AggregateKind,
    pub lower: Bound,
    pub upper: Bound,
    pub element: Type,
    pub is_unique: bool,
    pub has_optional_elements: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum AggregateKind {
    Array,
    List,
    Bag,
    Set,
    /// `AGGREGATE`, and an initialiser that is not yet assigned to anything.
    Any,
}

impl AggregateKind {
    pub const ALL: [Self; 5] = [Self::Array, Self::List, Self::Bag, Self::Set, Self::Any];

    pub fn keyword(self) -> &'static str {
        ["ARRAY", "LIST", "BAG", "SET", "AGGREGATE"][self as usize]
    }
}

impl Aggregate {
    /// The least and the greatest number of elements, as far as literal bounds tell.
    pub fn size_range(&self) -> (usize, usize) {
        let count = |number: i64| usize::try_from(number).unwrap_or(0);
        let literal = |bound| {
            if let Bound::At(number) = bound {
                Some(number)
            } else {
                None
            }
        };

        match (self.kind, literal(self.lower), literal(self.upper)) {
            (AggregateKind::Array, Some(lower), Some(upper)) => {
                let size = count(upper.saturating_sub(lower).saturating_add(1));
                (size, size)
            }
            (AggregateKind::Array, ..) => (1, usize::MAX),
            (_, lower, upper) => (lower.map_or(0, count), upper.map_or(usize::MAX, count)),
        }
    }

    pub fn forbids_repeats(&self) -> bool {
        self.is_unique || self.kind == AggregateKind::Set
    }
}

impl Type {
    /// An aggregate with no bounds.
    pub fn aggregate(kind: AggregateKind, element: Self) -> Self {
        let lower = Bound::Open;
        let upper = Bound::Open;
        Self::Aggregate(Arc::new(Aggregate {
            kind,
            lower,
            upper,
            element,
            is_unique: false,
            has_optional_elements: false,
        }))
    }

    /// The type inside all levels of aggregate.
    pub fn innermost(&self) -> &Self {
        if let Self::Aggregate(aggregate) = self {
            aggregate.element.innermost()
        } else {
            self
        }
    }

    /// The bounds and the width that are written in it, at any depth.
    pub fn bounds(&self) -> Vec<Bound> {
        match self {
            Self::String(Some(width)) | Self::Binary(Some(width)) => vec![width.length],
            Self::Aggregate(aggregate) => [
                vec![aggregate.lower, aggregate.upper],
                aggregate.element.bounds(),
            ]
            .concat(),
            _ => Vec::new(),
        }
    }

    pub fn has_computed_bounds(&self) -> bool {
        self.bounds()
            .iter()
            .any(|bound| matches!(bound, Bound::Computed(_)))
    }

    /// The entity or the type that it names, perhaps as that of its elements.
    pub fn named(&self) -> Option<TypeId> {
        if let Self::Named(id) = self.innermost() {
            Some(*id)
        } else {
            None
        }
    }
}
