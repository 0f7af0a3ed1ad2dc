//! The macros behind the structs that are generated from templates.

/// The fields of a struct, each with its kind and its published name.
#[doc(hidden)]
#[macro_export]
macro_rules! __set_members {
    ($name:ident, [$($field:ident: $kind:ident($published:literal)),*]) => {
        #[allow(unused_imports, unused_variables, reason = "a set may be empty")]
        impl $crate::building::set_support::Members for $name {
            #[inline]
            fn templates() -> Vec<$crate::building::PropertyTemplate> {
                use $crate::building::set_support as support;
                vec![$(support::template::<support::$kind, Self, _>($published, |set| &set.$field)),*]
            }

            #[inline]
            fn write(&self) -> Vec<$crate::Property> {
                use $crate::building::set_support as support;
                let all: Vec<Option<$crate::Property>> = vec![$(support::write::<support::$kind, _>($published, &self.$field)),*];
                all.into_iter().flatten().collect()
            }

            #[inline]
            fn read(&mut self, schema: &'static $crate::Schema, property: &$crate::Property) -> Option<bool> {
                use $crate::building::set_support as support;
                match property.name.as_str() {
                    $($published => Some(support::read::<support::$kind, _>(schema, &property.value, &mut self.$field)),)*
                    _ => None,
                }
            }
        }
    };
}

/// A set: its published name, its template type, and what it applies to.
#[doc(hidden)]
#[macro_export]
macro_rules! __named_set {
    ($name:ident, $published:literal, $template_type:literal, [$($owner:literal),*]) => {
        impl $name {
            /// A set in which no property has a value.
            #[inline]
            pub fn new() -> Self {
                Self::default()
            }

            /// The published name of the set.
            #[inline]
            pub fn set_name() -> &'static str {
                $published
            }

            /// The properties that have a value, in their published order.
            #[inline]
            pub fn properties(&self) -> Vec<$crate::Property> {
                $crate::building::set_support::Members::write(self)
            }

            /// A set with these properties.
            ///
            /// # Errors
            /// If a name is unknown, or a value is of the wrong type.
            #[inline]
            pub fn from_properties(properties: &[$crate::Property]) -> $crate::Result<Self> {
                $crate::building::set_support::read_set(&SCHEMA, $published, properties)
            }
        }

        impl $crate::building::NamedSet for $name {
            #[inline]
            fn template() -> $crate::building::SetTemplate {
                $crate::building::set_support::set_template::<Self>($published, $template_type, &[$($owner),*])
            }

            #[inline]
            fn to_stored(&self) -> Vec<$crate::Property> {
                self.properties()
            }

            #[inline]
            fn from_stored(properties: Vec<$crate::Property>) -> $crate::Result<Self> {
                Self::from_properties(&properties)
            }
        }
    };
}

/// The enumeration of an enumerated value, with the text of each variant.
#[doc(hidden)]
#[macro_export]
macro_rules! __set_items {
    ($name:ident, [$($variant:ident = $text:literal),*]) => {
        impl $name {
            /// Every item, in the order of the template.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The text that a model holds for it.
            #[inline]
            pub fn as_str(self) -> &'static str {
                <Self as $crate::building::set_support::SetItem>::TEXTS[self as usize].1
            }
        }

        impl $crate::building::set_support::SetItem for $name {
            const TEXTS: &'static [(Self, &'static str)] = &[$((Self::$variant, $text)),*];

            #[inline]
            fn text(self) -> &'static str {
                self.as_str()
            }
        }

        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::std::str::FromStr for $name {
            type Err = $crate::Error;

            #[inline]
            fn from_str(text: &str) -> $crate::Result<Self> {
                $crate::building::set_support::parse_item(text)
            }
        }
    };
}
