//! `Serialize` and `Deserialize`, which leave the work to `serde_support`.

/// The struct of an entity whose fields make one row.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_struct {
    ($name:ident, [$($field:ident),+]) => {
        const _: () = {
            const __FIELDS: &[&str] = &$crate::__private::plain_names([$(stringify!($field)),+]);

            impl $crate::__private::Serialize for $name {
                fn serialize<__S: $crate::__private::Serializer>(&self, out: __S) -> ::std::result::Result<__S::Ok, __S::Error> {
                    $crate::__private::Written::write(($(&self.$field,)+), out, stringify!($name), __FIELDS)
                }
            }

            impl<'de> $crate::__private::Deserialize<'de> for $name {
                fn deserialize<__D: $crate::__private::Deserializer<'de>>(input: __D) -> ::std::result::Result<Self, __D::Error> {
                    match $crate::__private::read_struct(input, stringify!($name), __FIELDS) {
                        Ok(($($field,)+)) => Ok(Self { $($field),+ }),
                        Err(error) => Err(error),
                    }
                }
            }
        };
    };
}

/// A defined type.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_newtype {
    ($name:ident) => {
        impl $crate::__private::Serialize for $name {
            fn serialize<__S: $crate::__private::Serializer>(
                &self,
                out: __S,
            ) -> ::std::result::Result<__S::Ok, __S::Error> {
                out.serialize_newtype_struct(stringify!($name), &self.0)
            }
        }

        impl<'de> $crate::__private::Deserialize<'de> for $name {
            fn deserialize<__D: $crate::__private::Deserializer<'de>>(
                input: __D,
            ) -> ::std::result::Result<Self, __D::Error> {
                $crate::__private::read_newtype(input, stringify!($name)).map(Self)
            }
        }
    };
}

/// An enumeration, with its variants in the order of its items.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_enumeration {
    ($name:ident, [$($variant:ident),*]) => {
        const _: () = {
            const __VARIANTS: &[&str] = &[$(stringify!($variant)),*];

            impl $crate::__private::Serialize for $name {
                fn serialize<__S: $crate::__private::Serializer>(&self, out: __S) -> ::std::result::Result<__S::Ok, __S::Error> {
                    let item = *self;
                    let position: usize = $crate::__enumeration!(@position item $($variant)*);
                    out.serialize_unit_variant(stringify!($name), position as u32, __VARIANTS[position])
                }
            }

            impl<'de> $crate::__private::Deserialize<'de> for $name {
                fn deserialize<__D: $crate::__private::Deserializer<'de>>(input: __D) -> ::std::result::Result<Self, __D::Error> {
                    Ok(Self::ALL[$crate::__private::read_variant(input, stringify!($name), __VARIANTS)?])
                }
            }
        };
    };
}
