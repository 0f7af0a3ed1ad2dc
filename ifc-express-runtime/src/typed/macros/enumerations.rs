//! Enumerations.

/// An enumeration, with its variants in the order of its items.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($name:ident, $id:expr, [$($variant:ident),*]) => {
        impl $name {
            /// Every item, in the order of the schema.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The name of the item in upper case, as a file has it between dots.
            #[inline]
            pub fn as_str(self) -> &'static str {
                $crate::__private::item_name(&SCHEMA, $id, $crate::__enumeration!(@position self $($variant)*))
            }
        }

        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        $crate::__into_value!($name);

        impl ::std::str::FromStr for $name {
            type Err = $crate::Error;

            #[inline]
            fn from_str(text: &str) -> $crate::Result<Self> {
                Ok(Self::ALL[$crate::__private::parse_item(&SCHEMA, $id, text)?])
            }
        }

        impl $crate::__private::FromVal<'_> for $name {
            #[inline]
            fn from_val(cx: &$crate::__private::Access, value: &$crate::__private::Val) -> Option<Self> {
                Some(Self::ALL[$crate::__private::item_position(cx, $id, value)?])
            }
        }

        impl $crate::__private::ToValue for $name {
            #[inline]
            fn to_value(&self) -> $crate::Value {
                let item = *self;
                $crate::__private::item_value(&SCHEMA, $id, $crate::__enumeration!(@position item $($variant)*))
            }
        }
    };

    // An extensible enumeration may have no item, and an empty enum cannot be cast.
    (@position $item:ident) => {{
        let _ = $item;
        0
    }};
    (@position $item:ident $($variant:ident)+) => {
        $item as usize
    };
}
