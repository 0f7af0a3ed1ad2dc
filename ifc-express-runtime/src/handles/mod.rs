//! The types that generated rules work on.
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
//! A handle differs from what a view gives in two ways, and rules need both. It can be `?`, as any value of EXPRESS can.
//! And it keeps what the file holds, even where that is not of the declared type, and without copying a list or a text.
//! Each operation hands those values to the function of `eval` that the interpreter calls too. That is why both back
//! ends give the same report for any file.

mod algorithms;
mod evaluation;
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
