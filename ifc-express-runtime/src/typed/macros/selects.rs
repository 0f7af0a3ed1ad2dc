//! Selects, owned and as views.

/// A select in its owned form: its variants, the most specific first, and the subtypes of its entities.
#[doc(hidden)]
#[macro_export]
macro_rules! __select {
    ($name:ident, values [$($value:ident = $value_id:expr),*], entities [$($entity:ident = $entity_id:expr),*], subtypes [$($subtype:ident),*]) => {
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
    (@ids $name:ident, [$entity:ident = $id:expr], []) => {
        impl From<$crate::Id<$entity>> for $name {
            #[inline]
            fn from(id: $crate::Id<$entity>) -> Self {
                Self::$entity(id)
            }
        }
    };
    (@ids $name:ident, [$($entity:ident = $id:expr),+], [$($subtype:ident),*]) => {
        impl<__E: $crate::InSelect<$name>> From<$crate::Id<__E>> for $name {
            #[inline]
            fn from(id: $crate::Id<__E>) -> Self {
                let variants: &[(u16, fn(u64) -> Self)] = &[$(($id, |id| Self::$entity($crate::Id::new(id)))),+];
                $crate::__private::variant_for(id, variants)
            }
        }
    };
    (@common $name:ident, [$($variant:ident = $id:expr,)*]) => {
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
    ($name:ident<$m:lifetime>, [$($variant:ident = $id:expr),*]) => {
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
    (@common $name:ty, [$($variant:ident = $id:expr),*] $m:lifetime) => {
        impl<$m> $crate::__private::FromVal<$m> for $name {
            #[inline]
            fn from_val(cx: &$crate::__private::Access<$m>, value: &$crate::__private::Val) -> Option<Self> {
                match cx.first_type_of(value, &[$($id),*])? {
                    $(_ty if _ty == $id => $crate::__private::FromVal::from_val(cx, value).map(Self::$variant),)*
                    _ => None,
                }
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
