//! What the rules call that earlier releases generated, so that such code still compiles. Nothing is added here.
//!
//! Each of these types wraps the general value of `eval`. Today's generator uses `compiled` instead.

mod algorithms;
mod lists;
mod macros;
mod operations;
mod operators;
mod rules;
mod searches;
mod types;

/// What generated rules name.
pub mod prelude {
    pub use super::algorithms::*;
    pub use super::lists::{List, Once, population};
    pub use super::operations::{Order, Part, interval};
    pub use super::rules::{Derivation, Rule, Rules, run};
    pub use super::types::{
        Bits, Declared, Generic, Handle, Integer, Item, Operand, Real, Text, Truth, Typed, item,
        item_at, unset,
    };
    pub use crate::dictionary::tables::Bound::At;
    pub use crate::dictionary::tables::{Aggregate, Kind, PLAIN, Type};
    pub use crate::eval::{Cx, Val};
    pub use crate::{
        __declared as declared, __handle as handle, __items as items, __variable as variable,
        Logical,
    };
}
