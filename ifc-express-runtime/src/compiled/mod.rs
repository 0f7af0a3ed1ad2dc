//! The types that generated rules work on, and the tables through which the runtime finds those rules.
//!
//! A *handle* is the value of an expression, with a Rust type for its EXPRESS type: `Real`, `List<Text>`, or for an
//! entity a struct of its name, which has the accessors of the entity's view. So the rule
//!
//! ```text
//! passable : width >= 0.6;
//! ```
//!
//! becomes `fn passable(&self) -> Logical { self.width().at_least(0.6) }`.
//!
//! Each handle holds one of three things: the plain value, such as an `f64` or the position of an instance; `?`; or
//! whatever else a file or a schema has put there. An operation does the first case itself, inline. For the others it
//! calls the function of `eval` that the interpreter calls too, which is why both back ends give the same report for
//! any file.
//!
//! A generic function is compiled again in each generated crate, for each set of types. So the generic functions here
//! do little, and leave the rest to a function that is compiled once, in this crate. For the same reason, the larger
//! functions that pay to be inlined are so only where there are no debug assertions.

mod calls;
mod conversions;
mod description;
mod entity;
mod linking;
mod lists;
mod loops;
mod macros;
mod operand;
mod operations;
mod operators;
mod scalars;
mod searches;
mod texts;
mod typed;
mod variables;

/// What the generated checks of structure name.
pub mod sieves {
    pub use crate::ifc::Format;
    pub use crate::sifting::{Sieve, Stored};
}

/// What the macro `items!` names.
pub mod for_macros {
    pub use super::operand::Plain;
    pub use super::scalars::{item_as_val, plain_item};
}

/// What generated rules name.
pub mod prelude {
    pub use super::calls::*;
    pub use super::conversions::{Construct, Conversions};
    pub use super::entity::Entity;
    pub use super::lists::{List, Once, list, once_per_entity, population};
    pub use super::loops::{another_turn, from_to, from_to_by};
    pub use super::operand::{Handle, Operand, ToVal};
    pub use super::operations::{Operations, Order, interval};
    pub use super::scalars::{Integer, Item, Real, Truth, item_named, item_of};
    pub use super::searches::Searches;
    pub use super::texts::{Text, bits};
    pub use super::typed::{Declared, Generic, Typed, unset};
    pub use super::variables::{Shared, Variable};
    pub use crate::dictionary::tables::Bound::At;
    pub use crate::dictionary::tables::{Aggregate, Kind, PLAIN, Type};
    pub use crate::eval::{Cx, Val};
    pub use crate::{__compiled_handle as handle, __compiled_items as items, Logical};
}

/// What the generated description of a schema names.
pub mod tables {
    pub use super::description::Form::*;
    pub use super::description::Routine::*;
    pub use super::description::*;
    pub use crate::__positions as positions;
    pub use crate::dictionary::tables::Bound::{At, Computed, Open};
    pub use crate::dictionary::tables::Subtypes::{
        And, AndOr, OneEntityOf, OneOf, Only, TotalOver,
    };
    pub use crate::dictionary::tables::Type::{
        Bits, Boolean, Generic, Integer, Logical, Many, Named, Number, Real, Text,
    };
    pub use crate::dictionary::tables::{Aggregate, Kind, PLAIN, UniqueRule, Width};
    pub use crate::ifc::Format;
}
