//! The trait impls of generated types, so that a generated declaration takes one line for all of them.
//!
//! They expect `Schema` and `SCHEMA` in scope. Everything is `#[inline]`, so that a crate of 800
//! entities compiles to machine code only the few that a program uses.

/// An entity: its id, its supertypes at any height, and if it is a struct, the rows of its fields in file order.
#[doc(hidden)]
#[macro_export]
macro_rules! __entity {
    ($name:ident, $id:literal, [$($supertype:ident),*] $(, $([$($field:ident),*])+)?) => {
        impl $crate::Entity for $name {
            type Schema = Schema;
            type View<'m> = view::$name<'m>;
            const ID: u16 = $id;

            $(#[inline]
            fn members(&self) -> $crate::__private::Members<'_> {
                $crate::__private::Members::default()$(.and(($(&self.$field,)*)))+
            })?
        }

        $(impl $crate::Concrete for $name {
            #[inline]
            fn from_fields(fields: &mut $crate::__private::Fields) -> Option<Self> {
                $(let Some(($($field,)*)) = $crate::__private::Owned::take(fields) else { return None };)+
                Some(Self { $($($field,)*)+ })
            }
        })?

        $(impl $crate::Is<$supertype> for $name {})*

        impl ::std::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::__private::debug_entity(self, f, stringify!($name $($($($field)*)+)?))
            }
        }

        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::__private::entities_equal(self, other)
            }
        }
    };
}

/// A view, which wraps that of its first supertype or else the instance itself.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    ($name:ident) => {
        $crate::__view!(@common $name, |instance| instance, |inner| inner);
    };
    ($name:ident, $supertype:ident) => {
        $crate::__view!(@common $name, |instance| $crate::View::wrap(instance), |inner| $crate::View::as_instance(inner));

        impl<'m> ::std::ops::Deref for $name<'m> {
            type Target = $supertype<'m>;

            #[inline]
            fn deref(&self) -> &$supertype<'m> {
                &self.0
            }
        }
    };
    (@common $name:ident, |$instance:ident| $wrap:expr, |$inner:ident| $unwrap:expr) => {
        impl<'m> $crate::View<'m> for $name<'m> {
            type Entity = super::$name;

            #[inline]
            fn wrap($instance: $crate::Instance<'m>) -> Self {
                Self($wrap)
            }

            #[inline]
            fn as_instance(self) -> $crate::Instance<'m> {
                let $inner = self.0;
                $unwrap
            }
        }

        $crate::__view!(@format $name, Debug);
        $crate::__view!(@format $name, Display);
    };
    (@format $name:ident, $format:ident) => {
        impl ::std::fmt::$format for $name<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::$format::fmt(&self.0, f)
            }
        }
    };
}

/// The enum of an entity's direct subtypes.
#[doc(hidden)]
#[macro_export]
macro_rules! __subtypes {
    ($name:ident, [$($subtype:ident),*]) => {
        impl<'m> From<view::$name<'m>> for $name<'m> {
            #[inline]
            fn from(view: view::$name<'m>) -> Self {
                let instance = $crate::View::as_instance(view);
                $(if instance.is(<super::$subtype as $crate::Entity>::ID) {
                    return Self::$subtype($crate::View::wrap(instance));
                })*
                Self::$name(view)
            }
        }
    };
}

/// An entity marked `@properties`, with the attribute behind each field.
#[doc(hidden)]
#[macro_export]
macro_rules! __property_set {
    ($name:ident, [$($field:ident = $attribute:literal),*]) => {
        impl $crate::PropertySet for $name {}

        impl<'m> $crate::__private::FromVal<'m> for $name {
            fn from_val(cx: &$crate::__private::Access<'m>, value: &$crate::__private::Val) -> Option<Self> {
                cx.is(value, <Self as $crate::Entity>::ID).then_some(())?;
                Some(Self { $($field: $crate::__private::FromVal::from_val(cx, &cx.get(value, $attribute))?),* })
            }
        }

        impl $crate::__private::ToValue for $name {
            fn to_value(&self) -> $crate::Value {
                let (id, values) = $crate::Part::to_part(self);
                $crate::__private::typed(&SCHEMA, id, $crate::Value::List(values))
            }
        }
    };
}

/// An enumeration, with its variants in the order of its items.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($name:ident, $id:literal, [$($variant:ident),*]) => {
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

/// A select in its owned form: its variants, the most specific first, and the subtypes of its entities.
#[doc(hidden)]
#[macro_export]
macro_rules! __select {
    ($name:ident, values [$($value:ident = $value_id:literal),*], entities [$($entity:ident = $entity_id:literal),*], subtypes [$($subtype:ident),*]) => {
        $crate::__select!(@common $name, [$($value = $value_id,)* $($entity = $entity_id,)*]);
        $crate::__select!(@ids $name, [$($entity = $entity_id),*], [$($subtype),*]);
        $(impl $crate::InSelect<$name> for $entity {})*
        $(impl $crate::InSelect<$name> for $subtype {})*

        $(impl From<$value> for $name {
            #[inline]
            fn from(value: $value) -> Self {
                Self::$value(value)
            }
        })*
    };
    (@ids $name:ident, [], []) => {};
    // Where only one entity fits, the compiler can infer it, as in `Id::new(12).into()`.
    (@ids $name:ident, [$entity:ident = $id:literal], []) => {
        impl From<$crate::Id<$entity>> for $name {
            #[inline]
            fn from(id: $crate::Id<$entity>) -> Self {
                Self::$entity(id)
            }
        }
    };
    (@ids $name:ident, [$($entity:ident = $id:literal),+], [$($subtype:ident),*]) => {
        impl<__E: $crate::InSelect<$name>> From<$crate::Id<__E>> for $name {
            #[inline]
            fn from(id: $crate::Id<__E>) -> Self {
                let variants: &[(u16, fn(u64) -> Self)] = &[$(($id, |id| Self::$entity($crate::Id::new(id)))),+];
                $crate::__private::variant_for(id, variants)
            }
        }
    };
    (@common $name:ident, [$($variant:ident = $id:literal,)*]) => {
        $crate::__select_view!(@common $name, [$($variant = $id),*] 'm);
        $crate::__into_value!($name);

        impl $crate::__private::ToValue for $name {
            #[inline]
            fn to_value(&self) -> $crate::Value {
                match *self {
                    $(Self::$variant(ref value) => $crate::__private::ToValue::to_value(value),)*
                }
            }
        }

        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::__private::display_value(f, &$crate::__private::ToValue::to_value(self))
            }
        }
    };
}

/// A select with entities among its members, in the form that accessors give.
#[doc(hidden)]
#[macro_export]
macro_rules! __select_view {
    ($name:ident<$m:lifetime>, [$($variant:ident = $id:literal),*]) => {
        $crate::__select_view!(@common $name<$m>, [$($variant = $id),*] $m);

        impl ::std::fmt::Display for $name<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                match self {
                    $(Self::$variant(value) => ::std::fmt::Display::fmt(value, f),)*
                }
            }
        }
    };
    (@common $name:ty, [$($variant:ident = $id:literal),*] $m:lifetime) => {
        impl<$m> $crate::__private::FromVal<$m> for $name {
            #[inline]
            fn from_val(cx: &$crate::__private::Access<$m>, value: &$crate::__private::Val) -> Option<Self> {
                match cx.first_type_of(value, &[$($id),*])? {
                    $($id => $crate::__private::FromVal::from_val(cx, value).map(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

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

/// A select inside another: each variant of the first is one of the second.
#[doc(hidden)]
#[macro_export]
macro_rules! __nested_select {
    ($inner:ident, $outer:ident, [$($variant:ident),*]) => {
        impl From<$inner> for $outer {
            #[inline]
            fn from(value: $inner) -> Self {
                match value {
                    $($inner::$variant(value) => Self::$variant(value),)*
                }
            }
        }
    };
}

/// A defined type: its id, what it wraps, `checked` or `free`, and then its abilities.
#[doc(hidden)]
#[macro_export]
macro_rules! __defined {
    ($name:ident, $id:literal, $inner:ty, $mode:ident $(, $ability:ident)*) => {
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
    (@free $name:ident, $id:literal, $inner:ty) => {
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
    (@checked $name:ident, $id:literal, $inner:ty) => {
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
