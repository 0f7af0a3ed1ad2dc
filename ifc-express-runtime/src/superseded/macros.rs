//! The trait impls of generated handles. They expect the prelude in scope.

/// An entity or a type, and its position in the table of declarations.
#[doc(hidden)]
#[macro_export]
macro_rules! __declared {
    ($name:ident = $id:literal) => {
        impl Declared for $name {
            const ID: u16 = $id;
        }
    };
}

/// A handle, and the more general one that it wraps.
#[doc(hidden)]
#[macro_export]
macro_rules! __handle {
    ($name:ident, $inner:ty) => {
        impl Handle for $name {}

        impl Typed for $name {
            #[inline]
            fn wrap(value: Val) -> Self {
                Self(Typed::wrap(value))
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

/// What a handle needs as the type of a variable. Most are never that.
#[doc(hidden)]
#[macro_export]
macro_rules! __variable {
    ($name:ident) => {
        impl ::std::clone::Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }

        impl ::std::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }
    };
}

/// An enumeration whose items rules name, and its position in the table of declarations.
#[doc(hidden)]
#[macro_export]
macro_rules! __items {
    ($name:ident = $id:literal) => {
        #[doc(hidden)]
        impl Operand for $name {
            #[inline]
            fn to_val(&self) -> Val {
                item_at($id, *self as usize)
            }
        }
    };
}
