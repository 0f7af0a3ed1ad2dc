//! Entities, their views and their subtypes.

/// An entity: its id, its supertypes at any height, and if it is a struct, the rows of its fields in file order.
#[doc(hidden)]
#[macro_export]
macro_rules! __entity {
    ($name:ident, $id:expr, [$($supertype:ident),*] $(, $([$($field:ident),*])+)?) => {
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
            #[allow(clippy::question_mark, reason = "`?` takes longer to compile")]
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

/// As `view!`, with what `#[derive(Clone, Copy, PartialEq, Eq, Hash)]` gives, which takes longer to compile.
#[doc(hidden)]
#[macro_export]
macro_rules! __view_with_traits {
    ($name:ident $(, $supertype:ident)?) => {
        $crate::__view!($name $(, $supertype)?);
        $crate::__copy!($name);

        #[automatically_derived]
        impl PartialEq for $name<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                PartialEq::eq(&self.0, &other.0)
            }
        }

        #[automatically_derived]
        impl ::std::cmp::Eq for $name<'_> {}

        #[automatically_derived]
        impl ::std::hash::Hash for $name<'_> {
            #[inline]
            fn hash<__H: ::std::hash::Hasher>(&self, hasher: &mut __H) {
                ::std::hash::Hash::hash(&self.0, hasher)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __copy {
    ($name:ident) => {
        #[automatically_derived]
        impl ::std::clone::Clone for $name<'_> {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        #[automatically_derived]
        impl ::std::marker::Copy for $name<'_> {}
    };
}

/// As `subtypes!`, with what `#[derive(Clone, Copy, Debug, PartialEq)]` gives, which takes longer to compile.
#[doc(hidden)]
#[macro_export]
macro_rules! __subtypes_with_traits {
    ($name:ident, [$($subtype:ident),*]) => {
        $crate::__subtypes!($name, [$($subtype),*]);
        $crate::__copy!($name);

        impl<'m> $name<'m> {
            #[inline]
            fn variant_and_instance(self) -> (&'static str, $crate::Instance<'m>) {
                match self {
                    $(Self::$subtype(view) => (stringify!($subtype), $crate::View::as_instance(view)),)*
                    Self::$name(view) => (stringify!($name), $crate::View::as_instance(view)),
                }
            }
        }

        #[automatically_derived]
        impl PartialEq for $name<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.variant_and_instance() == other.variant_and_instance()
            }
        }

        #[automatically_derived]
        impl ::std::fmt::Debug for $name<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                let (variant, instance) = self.variant_and_instance();
                f.debug_tuple(variant).field(&instance).finish()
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
    ($name:ident, [$($field:ident = $attribute:expr),*]) => {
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
