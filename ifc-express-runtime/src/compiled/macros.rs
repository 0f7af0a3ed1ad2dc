//! The trait impls of generated handles, and the constants for positions. The first three expect the prelude in scope.

/// An entity or a type that rules can name, and its position in the table of declarations.
#[doc(hidden)]
#[macro_export]
macro_rules! __compiled_type {
    ($name:ident = $id:path) => {
        impl Declared for $name {
            const ID: u16 = $id;
        }
    };
}

/// As `declared!`, for one whose values rules hold, with the more general handle that it wraps.
#[doc(hidden)]
#[macro_export]
macro_rules! __compiled_handle {
    ($name:ident($inner:ty) = $id:path) => {
        handle!($name($inner) = $id, <$inner as Typed>::Base);
    };
    ($name:ident($inner:ty) = $id:path, $base:ty) => {
        declared!($name = $id);

        impl Handle for $name {}

        impl Typed for $name {
            type Base = $base;

            #[inline]
            fn wrap(base: $base) -> Self {
                Self(Typed::wrap(base))
            }
        }

        impl ::std::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }
    };
}

/// Makes the variants of a public enum the operands of rules.
#[doc(hidden)]
#[macro_export]
macro_rules! __compiled_items {
    ($name:ident = $id:path) => {
        #[doc(hidden)]
        impl Operand for $name {
            #[inline]
            fn as_val(&self) -> ::std::borrow::Cow<'_, Val> {
                item_at($id, *self as usize)
            }
        }
    };
}

/// A module with a constant for each name, whose value is its position in the list.
///
/// rustc does the counting, so that a new name changes one line of generated code, and not all that follow.
#[doc(hidden)]
#[macro_export]
macro_rules! __positions {
    ($(#[$doc:meta])* pub mod $module:ident: $number:ty { $($name:ident,)* }) => {
        $(#[$doc])*
        #[allow(dead_code, non_camel_case_types, non_upper_case_globals, clippy::all, reason = "it follows the schema")]
        pub mod $module {
            enum __Position { $($name,)* }
            $(pub const $name: $number = __Position::$name as $number;)*
        }
    };
}
