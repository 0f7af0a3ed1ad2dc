//! Structs that stand for a property set or a quantity set, and what the generated ones are made of.

use super::templates::{PropertyKind, PropertyTemplate, SetTemplate};
use crate::typed::{Access, FromVal, ToValue};
use crate::{
    Entity, Error, ErrorKind, GeneratedSchema, Id, Property, PropertySet, PropertyValue, Result,
    Schema, UntypedModel, Value,
};

/// A struct that [`attach`](super::EditBuilding::attach) stores and [`property_set`](super::Element::property_set) reads.
/// Each one that is generated from a template is one, and so is each [`PropertySet`].
pub trait NamedSet: Sized {
    /// Its name, what it applies to, and the kind of each property.
    #[doc(hidden)]
    fn template() -> SetTemplate;

    #[doc(hidden)]
    fn to_stored(&self) -> Vec<Property>;

    #[doc(hidden)]
    fn from_stored(properties: Vec<Property>) -> Result<Self>;
}

impl<P: PropertySet> NamedSet for P {
    fn template() -> SetTemplate {
        SetTemplate {
            name: P::set_name().to_owned(),
            ..SetTemplate::default()
        }
    }

    fn to_stored(&self) -> Vec<Property> {
        self.properties()
    }

    fn from_stored(properties: Vec<Property>) -> Result<Self> {
        P::from_properties(
            &properties
                .into_iter()
                .filter_map(untyped)
                .collect::<Vec<_>>(),
        )
    }
}

/// Without the names of its types, which differ between releases; none if it has no value.
fn untyped(property: Property) -> Option<Property> {
    fn strip(value: PropertyValue) -> Option<PropertyValue> {
        Some(match value {
            PropertyValue::Simple(Value::Unset) => return None,
            PropertyValue::Simple(value) => value.untyped().clone().into(),
            PropertyValue::List(elements) => {
                PropertyValue::List(elements.into_iter().filter_map(strip).collect())
            }
            PropertyValue::Set(parts) => {
                PropertyValue::Set(parts.into_iter().filter_map(untyped).collect())
            }
            reference => reference,
        })
    }

    Some(Property {
        name: property.name,
        value: strip(property.value)?,
    })
}

/// The value of an `IfcPropertyBoundedValue`.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounded<T> {
    /// The least that it may be.
    pub lower: Option<T>,
    /// The most that it may be.
    pub upper: Option<T>,
    /// What it is meant to be. IFC2X3 has no place for this.
    pub set_point: Option<T>,
}

impl<T> Default for Bounded<T> {
    fn default() -> Self {
        Self {
            lower: None,
            upper: None,
            set_point: None,
        }
    }
}

/// What generated code names. It is no public API.
#[doc(hidden)]
pub mod support {
    use super::*;

    /// The fields of a set, or of a complex property.
    pub trait Members: Default {
        fn templates() -> Vec<PropertyTemplate>;
        fn write(&self) -> Vec<Property>;
        /// None if no field has the name, and false if the value does not fit it.
        fn read(&mut self, schema: &'static Schema, property: &Property) -> Option<bool>;
    }

    pub trait SetItem: Copy + 'static {
        const TEXTS: &'static [(Self, &'static str)];
        fn text(self) -> &'static str;
    }

    /// How a field of the type `T` is stored.
    pub trait Kind<T> {
        const KIND: PropertyKind;

        fn write(value: &T) -> PropertyValue;
        fn read(schema: &'static Schema, value: &PropertyValue) -> Option<T>;

        fn members() -> Vec<PropertyTemplate> {
            Vec::new()
        }
    }

    pub fn template<K: Kind<T>, S, T>(
        name: &str,
        _field: fn(&S) -> &Option<T>,
    ) -> PropertyTemplate {
        PropertyTemplate {
            name: name.to_owned(),
            kind: K::KIND,
            members: K::members(),
            ..PropertyTemplate::default()
        }
    }

    pub fn write<K: Kind<T>, T>(name: &str, field: &Option<T>) -> Option<Property> {
        Some(Property {
            name: name.to_owned(),
            value: K::write(field.as_ref()?),
        })
    }

    pub fn read<K: Kind<T>, T>(
        schema: &'static Schema,
        value: &PropertyValue,
        field: &mut Option<T>,
    ) -> bool {
        *field = K::read(schema, value);
        field.is_some() || *value == PropertyValue::Simple(Value::Unset)
    }

    pub fn set_template<S: Members>(
        name: &str,
        template_type: &str,
        applies_to: &[&str],
    ) -> SetTemplate {
        let applies_to = applies_to.iter().map(|&entry| entry.to_owned()).collect();
        SetTemplate {
            name: name.to_owned(),
            template_type: template_type.to_owned(),
            applies_to,
            members: S::templates(),
            ..SetTemplate::default()
        }
    }

    pub fn read_set<S: Members>(
        schema: &'static Schema,
        set: &str,
        properties: &[Property],
    ) -> Result<S> {
        let mut fields = S::default();

        for property @ Property { name, value } in properties {
            match fields.read(schema, property) {
                Some(true) => {}
                Some(false) => {
                    return Err(Error::new(
                        ErrorKind::WrongType,
                        format!("{set}.{name}: `{value}` does not fit its type"),
                    ));
                }
                None => {
                    return Err(Error::new(
                        ErrorKind::NotFound,
                        format!("{set} has no property {name:?}"),
                    ));
                }
            }
        }
        Ok(fields)
    }

    pub fn parse_item<T: SetItem>(text: &str) -> Result<T> {
        let exact = T::TEXTS.iter().find(|(_, own)| *own == text);
        let found = exact.or_else(|| {
            T::TEXTS
                .iter()
                .find(|(_, own)| own.eq_ignore_ascii_case(text))
        });
        found.map(|&(item, _)| item).ok_or_else(|| {
            Error::new(
                ErrorKind::NotFound,
                format!("the enumeration has no item {text:?}"),
            )
        })
    }

    pub trait Simple: ToValue + for<'m> FromVal<'m> {}
    impl<T: ToValue + for<'m> FromVal<'m>> Simple for T {}

    pub enum Single {}
    pub enum Item {}
    pub enum Items {}
    pub enum List {}
    pub enum Bounds {}
    pub enum Table {}
    pub enum Reference {}
    pub enum Complex {}

    impl<T: Simple> Kind<T> for Single {
        const KIND: PropertyKind = PropertyKind::Single;

        fn write(value: &T) -> PropertyValue {
            match value.to_value() {
                Value::Typed(name, inner) => {
                    Value::Typed(name, Box::new(inner.untyped().clone())).into()
                }
                other => other.into(),
            }
        }

        /// A value of a related type will do, such as an `IfcText` for an `IfcLabel`; an area for a length will not.
        fn read(schema: &'static Schema, value: &PropertyValue) -> Option<T> {
            let given = value.as_value()?;
            let model = UntypedModel::scratch(schema);
            let access = Access::new(&model);
            let read =
                T::from_val(&access, &access.import(given)).filter(|_| !access.has_failed())?;

            let measure =
                |value: &Value| crate::building::units::kind_of_measure(value.type_name()?);
            let is_other_measure = measure(given)
                .zip(measure(&read.to_value()))
                .is_some_and(|(given, wanted)| given != wanted);
            (!is_other_measure).then_some(read)
        }
    }

    impl<T: SetItem> Kind<T> for Item {
        const KIND: PropertyKind = PropertyKind::Enumerated;

        fn write(item: &T) -> PropertyValue {
            Value::from(item.text()).into()
        }

        fn read(_: &'static Schema, value: &PropertyValue) -> Option<T> {
            let [only] = elements_of(value) else {
                return None;
            };
            parse_item(only.as_value()?.as_str()?).ok()
        }
    }

    fn elements_of(value: &PropertyValue) -> &[PropertyValue] {
        if let PropertyValue::List(elements) = value {
            elements
        } else {
            std::slice::from_ref(value)
        }
    }

    fn write_all<'a, T: Simple + 'a>(values: impl IntoIterator<Item = &'a T>) -> PropertyValue {
        PropertyValue::List(values.into_iter().map(Single::write).collect())
    }

    fn read_all<T: Simple>(schema: &'static Schema, value: &PropertyValue) -> Option<Vec<T>> {
        elements_of(value)
            .iter()
            .map(|element| Single::read(schema, element))
            .collect()
    }

    macro_rules! lists {
        ($($kind:ident as $stored:ident),*) => {$(
            impl<T: Simple> Kind<Vec<T>> for $kind {
                const KIND: PropertyKind = PropertyKind::$stored;

                fn write(values: &Vec<T>) -> PropertyValue {
                    write_all(values)
                }

                fn read(schema: &'static Schema, value: &PropertyValue) -> Option<Vec<T>> {
                    read_all(schema, value)
                }
            }
        )*};
    }

    lists!(Items as Enumerated, List as List);

    impl<T: Simple> Kind<Bounded<T>> for Bounds {
        const KIND: PropertyKind = PropertyKind::Bounded;

        fn write(
            Bounded {
                lower,
                upper,
                set_point,
            }: &Bounded<T>,
        ) -> PropertyValue {
            let parts = [
                ("LowerBoundValue", lower),
                ("UpperBoundValue", upper),
                ("SetPointValue", set_point),
            ];
            PropertyValue::Set(
                parts
                    .into_iter()
                    .filter_map(|(name, value)| write::<Single, T>(name, value))
                    .collect(),
            )
        }

        fn read(schema: &'static Schema, value: &PropertyValue) -> Option<Bounded<T>> {
            let PropertyValue::Set(parts) = value else {
                return None;
            };
            let mut bounded = Bounded::default();

            for part in parts {
                let field = match part.name.as_str() {
                    "LowerBoundValue" => &mut bounded.lower,
                    "UpperBoundValue" => &mut bounded.upper,
                    "SetPointValue" => &mut bounded.set_point,
                    _ => return None,
                };
                *field = Some(Single::read(schema, &part.value)?);
            }
            Some(bounded)
        }
    }

    impl<A: Simple, B: Simple> Kind<Vec<(A, B)>> for Table {
        const KIND: PropertyKind = PropertyKind::Table;

        fn write(rows: &Vec<(A, B)>) -> PropertyValue {
            PropertyValue::Set(vec![
                Property::new("DefiningValues", write_all(rows.iter().map(|row| &row.0))),
                Property::new("DefinedValues", write_all(rows.iter().map(|row| &row.1))),
            ])
        }

        fn read(schema: &'static Schema, value: &PropertyValue) -> Option<Vec<(A, B)>> {
            let PropertyValue::Set(columns) = value else {
                return None;
            };
            let [defining, defined] = &columns[..] else {
                return columns.is_empty().then(Vec::new);
            };

            let (defining, defined) = (
                read_all(schema, &defining.value)?,
                read_all(schema, &defined.value)?,
            );
            (defining.len() == defined.len()).then(|| defining.into_iter().zip(defined).collect())
        }
    }

    impl<E: Entity> Kind<Id<E>> for Reference {
        const KIND: PropertyKind = PropertyKind::Reference;

        fn write(id: &Id<E>) -> PropertyValue {
            PropertyValue::Reference(
                E::Schema::schema()
                    .dictionary
                    .declaration(E::ID)
                    .name
                    .to_owned(),
                id.number(),
            )
        }

        fn read(schema: &'static Schema, value: &PropertyValue) -> Option<Id<E>> {
            let PropertyValue::Reference(entity, id) = value else {
                return None;
            };
            schema
                .dictionary
                .shape(schema.entity(entity)?.id)
                .is(E::ID)
                .then(|| Id::new(*id))
        }
    }

    /// For a template that names no entity of the schema.
    impl Kind<u64> for Reference {
        const KIND: PropertyKind = PropertyKind::Reference;

        fn write(id: &u64) -> PropertyValue {
            PropertyValue::Reference(String::new(), *id)
        }

        fn read(_: &'static Schema, value: &PropertyValue) -> Option<u64> {
            if let PropertyValue::Reference(_, id) = value {
                Some(*id)
            } else {
                None
            }
        }
    }

    impl<S: Members> Kind<S> for Complex {
        const KIND: PropertyKind = PropertyKind::Complex;

        fn write(parts: &S) -> PropertyValue {
            PropertyValue::Set(parts.write())
        }

        fn read(schema: &'static Schema, value: &PropertyValue) -> Option<S> {
            let PropertyValue::Set(parts) = value else {
                return None;
            };
            read_set(schema, "", parts).ok()
        }

        fn members() -> Vec<PropertyTemplate> {
            S::templates()
        }
    }
}
