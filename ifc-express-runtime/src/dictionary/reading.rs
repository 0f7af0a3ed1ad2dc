//! How a stored value of some type is read.

use super::tables::{Bound, Type, TypeId, UNTYPED};

/// How a stored value of some type is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    /// `Named` only for an enumeration.
    pub base: Type,
    /// The defined type that the value gets.
    pub tag: TypeId,
    pub has_computed_bounds: bool,
}

impl Reading {
    pub const REAL: Self = Self {
        base: Type::Real,
        tag: UNTYPED,
        has_computed_bounds: false,
    };
    pub const INTEGER: Self = Self {
        base: Type::Integer,
        ..Self::REAL
    };
    pub(super) fn of(base: Type, tag: TypeId) -> Self {
        fn is_computed(ty: Type) -> bool {
            matches!(ty, Type::Many(inner) if matches!(inner.lower, Bound::Computed(_)) || matches!(inner.upper, Bound::Computed(_)) || is_computed(inner.element))
        }
        Self {
            base,
            tag,
            has_computed_bounds: is_computed(base),
        }
    }
}
