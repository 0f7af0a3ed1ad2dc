//! Defined types, and those that have a format.

/// A defined type: its id, what it wraps, `checked` or `free`, and then its abilities.
#[doc(hidden)]
#[macro_export]
macro_rules! __defined {
    ($name:ident, $id:expr, $inner:ty, $mode:ident $(, $ability:ident)*) => {
        impl $name {
            /// The value inside.
            #[inline]
            pub fn into_inner(self) -> $inner {
                self.0
            }
        }

        impl ::std::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl<'m> $crate::__private::FromVal<'m> for $name {
            #[inline]
            fn from_val(cx: &$crate::__private::Access<'m>, value: &$crate::__private::Val) -> Option<Self> {
                $crate::__private::FromVal::from_val(cx, value).map(Self)
            }
        }

        impl $crate::__private::ToValue for $name {
            #[inline]
            fn to_value(&self) -> $crate::Value {
                $crate::__private::typed(&SCHEMA, $id, $crate::__private::ToValue::to_value(&self.0))
            }
        }

        $crate::__into_value!($name);
        $crate::__defined!(@$mode $name, $id, $inner);
        $($crate::__defined!(@$ability $mode $name);)*
    };
    (@free $name:ident, $id:expr, $inner:ty) => {
        impl $name {
            /// Wraps a value. This type has no rule, width or bound to check.
            #[inline]
            pub fn new(value: impl Into<$inner>) -> Self {
                Self(value.into())
            }
        }

        impl From<$inner> for $name {
            #[inline]
            fn from(value: $inner) -> Self {
                Self(value)
            }
        }
    };
    (@checked $name:ident, $id:expr, $inner:ty) => {
        impl $name {
            /// Wraps a value, if it keeps the rules, width, bounds and format of this type.
            #[inline]
            pub fn new(value: impl Into<$inner>) -> $crate::Result<Self> {
                let value = Self(value.into());
                value.check().map(|()| value)
            }

            /// Wraps a value as it is, as reading a file does.
            #[inline]
            pub fn new_unchecked(value: impl Into<$inner>) -> Self {
                Self(value.into())
            }

            /// Whether the value keeps the rules, width, bounds and format of this type.
            #[inline]
            pub fn check(&self) -> $crate::Result<()> {
                $crate::__private::check_value(&SCHEMA, $id, $crate::__private::ToValue::to_value(self))
            }
        }

        impl TryFrom<$inner> for $name {
            type Error = $crate::Error;

            #[inline]
            fn try_from(value: $inner) -> $crate::Result<Self> {
                Self::new(value)
            }
        }
    };
    (@scalar $mode:ident $name:ident) => {
        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(&self.0, f)
            }
        }
    };
    (@list $mode:ident $name:ident) => {
        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::__private::display_value(f, &$crate::__private::ToValue::to_value(self))
            }
        }
    };
    (@compare $name:ident, $text:ty) => {
        impl PartialEq<$text> for $name {
            #[inline]
            fn eq(&self, text: &$text) -> bool {
                self.0 == *text
            }
        }
    };
    (@text free $name:ident) => {
        $crate::__defined!(@compare $name, str);
        $crate::__defined!(@compare $name, &str);

        impl $crate::Text for $name {
            #[inline]
            fn from_text(text: &str) -> $crate::Result<Self> {
                Ok(Self::new(text))
            }
        }

        impl From<&str> for $name {
            #[inline]
            fn from(text: &str) -> Self {
                Self::new(text)
            }
        }
    };
    (@text checked $name:ident) => {
        $crate::__defined!(@compare $name, str);
        $crate::__defined!(@compare $name, &str);

        impl $crate::Text for $name {
            #[inline]
            fn from_text(text: &str) -> $crate::Result<Self> {
                Self::new(text)
            }
        }

        #[doc(hidden)]
        impl<__T: ?Sized + $crate::__private::UseParseInsteadOfInto<$name>> From<&__T> for $name {
            fn from(text: &__T) -> Self {
                text.convert()
            }
        }

        impl TryFrom<&str> for $name {
            type Error = $crate::Error;

            #[inline]
            fn try_from(text: &str) -> $crate::Result<Self> {
                Self::new(text)
            }
        }

        impl ::std::str::FromStr for $name {
            type Err = $crate::Error;

            #[inline]
            fn from_str(text: &str) -> $crate::Result<Self> {
                Self::new(text)
            }
        }
    };
    (@number $mode:ident $name:ident) => {
        $crate::__defined!(@operator $mode $name, Add, add, +);
        $crate::__defined!(@operator $mode $name, Sub, sub, -);
    };
    (@operator free $name:ident, $operator:ident, $method:ident, $sign:tt) => {
        impl ::std::ops::$operator for $name {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0 $sign other.0)
            }
        }
    };
    (@operator checked $name:ident, $operator:ident, $method:ident, $sign:tt) => {
        /// The result is checked, since it may break a rule that both operands keep.
        impl ::std::ops::$operator for $name {
            type Output = $crate::Result<Self>;

            #[inline]
            fn $method(self, other: Self) -> $crate::Result<Self> {
                Self::new(self.0 $sign other.0)
            }
        }
    };
}

/// A defined type that the configuration maps to one of the types in [`ifc`](crate::ifc).
#[doc(hidden)]
#[macro_export]
macro_rules! __format {
    ($name:ident, Guid) => {
        $crate::__format!(@common $name, Guid);
        $crate::__uuid!($name);
    };
    ($name:ident, $format:ident) => {
        $crate::__format!(@common $name, $format);
    };
    (@common $name:ident, $format:ident) => {
        impl $name {
            /// What the value means, if it is well formed.
            #[inline]
            pub fn decode(&self) -> $crate::Result<$crate::ifc::$format> {
                $crate::__private::Encoded::decode(&self.0)
            }
        }

        impl From<$crate::ifc::$format> for $name {
            #[inline]
            fn from(value: $crate::ifc::$format) -> Self {
                Self($crate::__private::Encoded::encode(value))
            }
        }
    };
}

#[cfg(feature = "uuid")]
#[doc(hidden)]
#[macro_export]
macro_rules! __uuid {
    ($name:ident) => {
        impl $name {
            /// A new random id.
            #[inline]
            pub fn random() -> Self {
                $crate::ifc::Guid::random().into()
            }

            /// The id as a UUID, if it is well formed.
            #[inline]
            pub fn to_uuid(&self) -> $crate::Result<$crate::ifc::Uuid> {
                self.decode().map(Into::into)
            }
        }

        impl From<$crate::ifc::Uuid> for $name {
            #[inline]
            fn from(uuid: $crate::ifc::Uuid) -> Self {
                $crate::ifc::Guid::from(uuid).into()
            }
        }
    };
}

#[cfg(not(feature = "uuid"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __uuid {
    ($name:ident) => {};
}
