//! The trait impls of generated types, so that a generated declaration takes one line for all of them.
//!
//! They expect `Schema` and `SCHEMA` in scope. Everything is `#[inline]`, so that a crate of 800
//! entities compiles to machine code only the few that a program uses.

mod defined;
mod entities;
mod enumerations;
mod selects;
#[cfg(feature = "serde")]
mod serde;

#[doc(hidden)]
#[macro_export]
macro_rules! __into_value {
    ($name:ident) => {
        impl From<$name> for $crate::Value {
            #[inline]
            fn from(value: $name) -> Self {
                $crate::__private::ToValue::to_value(&value)
            }
        }
    };
}
