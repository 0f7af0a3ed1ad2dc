//! The trait impls of generated handles, and the constants for positions. The first two expect the prelude in scope.

/// The handle of an entity or a type: the more general handle that it wraps, and its position among the declarations.
#[doc(hidden)]
#[macro_export]
macro_rules! __compiled_handle {
    ($name:ident($inner:ty) = $id:path) => {
        pub struct $name($inner);

        impl Declared for $name {
            const ID: u16 = $id;
        }

        impl Handle for $name {}

        impl Typed for $name {
            type Base = <$inner as Typed>::Base;

            #[inline]
            fn wrap(base: Self::Base) -> Self {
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
        impl Declared for $name {
            const ID: u16 = $id;
        }

        #[doc(hidden)]
        impl Operand for $name {
            #[inline]
            fn as_val(&self) -> ::std::borrow::Cow<'_, Val> {
                $crate::__private::item_as_val($id, *self as usize)
            }

            #[inline]
            fn plain(&self) -> $crate::__private::Plain {
                $crate::__private::plain_item($id, *self as usize)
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
        #[allow(dead_code, non_camel_case_types, non_upper_case_globals, reason = "it follows the schema")]
        #[allow(clippy::enum_variant_names, clippy::upper_case_acronyms, reason = "it follows the schema")]
        pub mod $module {
            enum __Position { $($name,)* }
            $(pub const $name: $number = __Position::$name as $number;)*
        }
    };
}
