//! serde for generated structs, defined types and enumerations, in the form that its derive gives.
//!
//! Deriving would triple the time to compile a large schema. Here the work is written once, and a type only lists its parts.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess};
use serde::ser::SerializeStruct;
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::rows::for_each_row;

type Names = &'static [&'static str];

/// Without the `r#` of a raw identifier.
pub const fn plain_names<const N: usize>(mut names: [&str; N]) -> [&str; N] {
    let mut position = 0;
    while position < N {
        if let [b'r', b'#', ..] = names[position].as_bytes() {
            names[position] = names[position].split_at(2).1;
        }
        position += 1;
    }
    names
}

pub trait Written {
    fn write<S: Serializer>(
        self,
        out: S,
        name: &'static str,
        fields: Names,
    ) -> Result<S::Ok, S::Error>;
}

pub trait Read<'de>: Sized {
    fn read<S: Source<'de>>(source: S, fields: Names) -> Result<Self, S::Error>;
}

macro_rules! row {
    ($($ty:ident $value:ident),+) => {
        impl<$($ty: Serialize),+> Written for ($(&$ty,)+) {
            fn write<S: Serializer>(self, out: S, name: &'static str, fields: Names) -> Result<S::Ok, S::Error> {
                let ($($value,)+) = self;
                let mut out = out.serialize_struct(name, fields.len())?;
                let mut names = fields.iter();
                $(out.serialize_field(names.next().expect("each field has a name"), $value)?;)+
                out.end()
            }
        }

        impl<'de, $($ty: Deserialize<'de>),+> Read<'de> for ($($ty,)+) {
            fn read<S: Source<'de>>(source: S, fields: Names) -> Result<Self, S::Error> {
                $(let mut $value = None::<$ty>;)+
                source.fill(fields, &mut [$(&mut $value),+])?;
                Ok(($($value.expect("a source fills every slot, or fails"),)+))
            }
        }
    };
}

for_each_row!(row);

/// Where the value of a field goes, whatever its type.
pub trait Slot<'de, S: Source<'de>> {
    /// Takes the next value of the source, and says whether there was one.
    fn take_next(&mut self, source: &mut S) -> Result<bool, S::Error>;

    /// An optional field that is left out is unset; any other is an error.
    fn take_absence(&mut self, name: &'static str) -> Result<(), S::Error>;
}

impl<'de, T: Deserialize<'de>, S: Source<'de>> Slot<'de, S> for Option<T> {
    fn take_next(&mut self, source: &mut S) -> Result<bool, S::Error> {
        *self = source.next()?;
        Ok(self.is_some())
    }

    fn take_absence(&mut self, name: &'static str) -> Result<(), S::Error> {
        *self = Some(T::deserialize(Absent(name, PhantomData))?);
        Ok(())
    }
}

/// The fields of a struct, by name or in order.
pub trait Source<'de>: Sized {
    type Error: de::Error;

    fn next<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Self::Error>;

    fn fill(self, names: Names, slots: &mut [&mut dyn Slot<'de, Self>]) -> Result<(), Self::Error>;
}

struct InOrder<A>(A);

impl<'de, A: SeqAccess<'de>> Source<'de> for InOrder<A> {
    type Error = A::Error;

    fn next<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, A::Error> {
        self.0.next_element()
    }

    fn fill(
        mut self,
        names: Names,
        slots: &mut [&mut dyn Slot<'de, Self>],
    ) -> Result<(), A::Error> {
        for (position, slot) in slots.iter_mut().enumerate() {
            if !slot.take_next(&mut self)? {
                return Err(de::Error::invalid_length(
                    position,
                    &format!("{} fields", names.len()).as_str(),
                ));
            }
        }
        Ok(())
    }
}

struct ByName<A>(A);

impl<'de, A: MapAccess<'de>> Source<'de> for ByName<A> {
    type Error = A::Error;

    fn next<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, A::Error> {
        self.0.next_value().map(Some)
    }

    fn fill(
        mut self,
        names: Names,
        slots: &mut [&mut dyn Slot<'de, Self>],
    ) -> Result<(), A::Error> {
        let mut is_given = vec![false; names.len()];
        while let Some(key) = self.0.next_key_seed(Identifier(names))? {
            let Ok(position) = key else {
                self.0.next_value::<de::IgnoredAny>()?;
                continue;
            };
            if std::mem::replace(&mut is_given[position], true) {
                return Err(de::Error::duplicate_field(names[position]));
            }
            slots[position].take_next(&mut self)?;
        }

        let mut absent = (0..names.len()).filter(|&position| !is_given[position]);
        absent.try_for_each(|position| slots[position].take_absence(names[position]))
    }
}

struct Absent<E>(&'static str, PhantomData<E>);

impl<'de, E: de::Error> Deserializer<'de> for Absent<E> {
    type Error = E;

    fn deserialize_any<V: de::Visitor<'de>>(self, _: V) -> Result<V::Value, E> {
        Err(E::missing_field(self.0))
    }

    fn deserialize_option<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_none()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// Reads one of these names, or its number. Gives its position, or else what was read.
struct Identifier(Names);

impl<'de> DeserializeSeed<'de> for Identifier {
    type Value = Result<usize, String>;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_identifier(self)
    }
}

impl de::Visitor<'_> for Identifier {
    type Value = Result<usize, String>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an identifier")
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self::Value, E> {
        Ok(usize::try_from(number)
            .ok()
            .filter(|&position| position < self.0.len())
            .ok_or_else(|| number.to_string()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(self
            .0
            .iter()
            .position(|&name| name == text)
            .ok_or_else(|| text.to_owned()))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        self.visit_str(&String::from_utf8_lossy(bytes))
    }
}

struct StructVisitor<T> {
    name: &'static str,
    fields: Names,
    row: PhantomData<T>,
}

impl<'de, T: Read<'de>> de::Visitor<'de> for StructVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "struct {}", self.name)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, values: A) -> Result<T, A::Error> {
        T::read(InOrder(values), self.fields)
    }

    fn visit_map<A: MapAccess<'de>>(self, values: A) -> Result<T, A::Error> {
        T::read(ByName(values), self.fields)
    }
}

pub fn read_struct<'de, T: Read<'de>, D: Deserializer<'de>>(
    input: D,
    name: &'static str,
    fields: Names,
) -> Result<T, D::Error> {
    input.deserialize_struct(
        name,
        fields,
        StructVisitor {
            name,
            fields,
            row: PhantomData,
        },
    )
}

struct NewtypeVisitor<T>(&'static str, PhantomData<T>);

impl<'de, T: Deserialize<'de>> de::Visitor<'de> for NewtypeVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "tuple struct {}", self.0)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, input: D) -> Result<T, D::Error> {
        T::deserialize(input)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut values: A) -> Result<T, A::Error> {
        values
            .next_element()?
            .ok_or_else(|| de::Error::invalid_length(0, &self))
    }
}

pub fn read_newtype<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    input: D,
    name: &'static str,
) -> Result<T, D::Error> {
    input.deserialize_newtype_struct(name, NewtypeVisitor(name, PhantomData))
}

struct VariantVisitor {
    enumeration: &'static str,
    variants: Names,
}

impl<'de> de::Visitor<'de> for VariantVisitor {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "enum {}", self.enumeration)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<usize, A::Error> {
        let (found, variant) = data.variant_seed(Identifier(self.variants))?;
        let position = found.map_err(|name| de::Error::unknown_variant(&name, self.variants))?;
        variant.unit_variant().map(|()| position)
    }
}

/// Gives the position of the variant.
pub fn read_variant<'de, D: Deserializer<'de>>(
    input: D,
    enumeration: &'static str,
    variants: Names,
) -> Result<usize, D::Error> {
    input.deserialize_enum(
        enumeration,
        variants,
        VariantVisitor {
            enumeration,
            variants,
        },
    )
}
