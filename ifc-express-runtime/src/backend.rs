//! The interface for a back end of the compiler: the tables that describe a schema, and the operations of its rules.
//!
//! The interpreter calls it directly, and generated code reaches it through `__private`. It is no public API.

pub use crate::eval::{Code, Cx, Invariants, Val, stored};
pub use crate::typed::ROW_LENGTH;
pub use crate::typed::support::check_value;

/// What the interpreter names. So do the rules that release 0.1.0 generated, which must keep compiling.
pub mod rules {
    pub use std::ops::{BitXor as _, Not as _};

    pub use crate::Logical;
    pub use crate::dictionary::tables::Bound::At;
    pub use crate::dictionary::tables::Type::{Many, Named, Real};
    pub use crate::dictionary::tables::{AGGREGATE, Aggregate, BAG, Kind, LIST, PLAIN, SET};
    pub use crate::eval::{
        Captured, Compiled, Cx, Step, Val, bits, int, is_false, is_true, item, may_be_false,
        may_be_true, real, text,
    };
}

/// What the tables of a schema name.
pub mod tables {
    pub use crate::dictionary::tables::Bound::{At, Computed, Open};
    pub use crate::dictionary::tables::Subtypes::{
        And, AndOr, OneEntityOf, OneOf, Only, TotalOver,
    };
    pub use crate::dictionary::tables::Type::{
        Bits, Boolean, Generic, Integer, Logical, Many, Named, Number, Real, Text,
    };
    pub use crate::dictionary::tables::*;
}
