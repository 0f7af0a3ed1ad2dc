//! Reading an element's properties and quantities.

use std::collections::BTreeMap;

use super::named_sets::NamedSet;
use super::names::{Role, related, target, targets, text, value};
use super::units::Conversion;
use super::{Element, Units};
use crate::dictionary::tables::Type;
use crate::{Instance, Property, PropertyValue, Result, Value};

/// For the name of each set, its values by their names.
///
/// A single value and a quantity are [`PropertyValue::Simple`], with the name of their type. An enumerated value and a
/// list are [`PropertyValue::List`]. A complex property is a [`PropertyValue::Set`] of its parts; so are a bounded value
/// and a table, whose parts have the names of their attributes.
pub type PropertySets = BTreeMap<String, BTreeMap<String, PropertyValue>>;

pub(super) const DEFINED_OBJECTS: Role = ("IfcRelDefinesByProperties", "RelatedObjects");

/// Complex properties nest no deeper than this, unless they form a circle.
const DEEPEST_NESTING: usize = 16;

/// The attributes of a bounded value and of a table, each with the one that may give its unit.
const PARTS: [(&str, &str); 5] = [
    ("LowerBoundValue", "Unit"),
    ("UpperBoundValue", "Unit"),
    ("SetPointValue", "Unit"),
    ("DefiningValues", "DefiningUnit"),
    ("DefinedValues", "DefinedUnit"),
];

impl<'m> Element<'m> {
    /// Its properties, over those of its type, in the file's units.
    pub fn properties(self) -> PropertySets {
        Reader::default().sets(self, |set| !holds_quantities(set))
    }

    /// Its quantities, over those of its type, in the file's units.
    pub fn quantities(self) -> PropertySets {
        Reader::default().sets(self, holds_quantities)
    }

    /// As [`Self::properties`], in SI.
    ///
    /// # Errors
    /// If a property has a unit of its own whose definition is faulty.
    pub fn properties_in_si(self, units: &Units) -> Result<PropertySets> {
        Reader::in_si(units, self, |set| !holds_quantities(set))
    }

    /// As [`Self::quantities`], in SI.
    ///
    /// # Errors
    /// As for [`Self::properties_in_si`].
    pub fn quantities_in_si(self, units: &Units) -> Result<PropertySets> {
        Reader::in_si(units, self, holds_quantities)
    }

    /// One property or quantity, its own or else its type's, in the file's units.
    pub fn property(self, set: &str, name: &str) -> Option<PropertyValue> {
        self.set_named(set)?.remove(name)
    }

    /// The set that [`EditBuilding::attach`](super::EditBuilding::attach) or another program has stored under the name of `P`.
    ///
    /// # Errors
    /// If it has a property that `P` lacks, or a value of another type.
    pub fn property_set<P: NamedSet>(self) -> Result<Option<P>> {
        let Some(values) = self.set_named(&P::template().name) else {
            return Ok(None);
        };
        P::from_stored(
            values
                .into_iter()
                .map(|(name, value)| Property { name, value })
                .collect(),
        )
        .map(Some)
    }

    fn set_named(self, name: &str) -> Option<BTreeMap<String, PropertyValue>> {
        Reader::default()
            .sets(self, |set| set_name(set) == name)
            .remove(name)
    }

    pub(super) fn own_sets(self) -> Vec<Instance<'m>> {
        [
            targets(self.0, "HasPropertySets"),
            related(self.0, DEFINED_OBJECTS, "RelatingPropertyDefinition"),
        ]
        .concat()
    }
}

pub(super) fn holds_quantities(set: Instance) -> bool {
    set.is_a("IfcElementQuantity")
}

pub(super) fn set_name(set: Instance) -> String {
    text(set, "Name").unwrap_or_else(|| set.entity_name().into_owned())
}

#[derive(Default)]
struct Reader<'a> {
    units: Option<&'a Units>,
    failure: Option<crate::Error>,
    /// The complex properties that are being read, and how many have been in this set.
    open: Vec<u64>,
    opened: usize,
}

impl<'a> Reader<'a> {
    fn in_si(
        units: &'a Units,
        element: Element,
        is_wanted: impl Fn(Instance) -> bool,
    ) -> Result<PropertySets> {
        let mut reader = Self {
            units: Some(units),
            ..Self::default()
        };
        let sets = reader.sets(element, is_wanted);
        reader.failure.map_or(Ok(sets), Err)
    }

    fn sets(&mut self, element: Element, is_wanted: impl Fn(Instance) -> bool) -> PropertySets {
        let mut sets = PropertySets::new();
        let inherited = element
            .type_object()
            .map(Element::own_sets)
            .unwrap_or_default();

        for set in inherited
            .into_iter()
            .chain(element.own_sets())
            .filter(|&set| is_wanted(set))
        {
            self.opened = 0;
            let is_predefined = !set.is_a("IfcPropertySet") && !holds_quantities(set);
            let members = if is_predefined {
                self.attributes(set)
            } else {
                self.members(set)
            };
            sets.entry(set_name(set)).or_default().extend(
                members
                    .into_iter()
                    .map(|member| (member.name, member.value)),
            );
        }
        sets
    }

    fn members(&mut self, holder: Instance) -> Vec<Property> {
        let members = ["HasProperties", "Quantities", "HasQuantities"]
            .map(|attribute| targets(holder, attribute));
        let read = |&member| Property {
            name: text(member, "Name").unwrap_or_default(),
            value: self.value_of(member),
        };
        members.iter().flatten().map(read).collect()
    }

    /// A set such as `IfcDoorLiningProperties` has attributes in place of properties.
    fn attributes(&mut self, set: Instance) -> Vec<Property> {
        let own = set
            .attributes()
            .filter(|attribute| attribute.declared_by().name() != "IfcRoot");
        let values =
            own.map(|attribute| (attribute.name(), typed_attribute(set, attribute.name())));
        let given = values.filter(|(_, value)| !value.is_unset());
        given
            .map(|(name, value)| Property::new(name, self.measure(set, value, None)))
            .collect()
    }

    fn value_of(&mut self, property: Instance) -> PropertyValue {
        let unit = target(property, "Unit");
        let (value, unit) = match property.entity_name().to_ascii_uppercase().as_str() {
            "IFCPROPERTYSINGLEVALUE" => (value(property, "NominalValue"), unit),
            "IFCPROPERTYLISTVALUE" => (value(property, "ListValues"), unit),
            "IFCPROPERTYREFERENCEVALUE" => (value(property, "PropertyReference"), None),
            "IFCPROPERTYENUMERATEDVALUE" => {
                let unit = target(property, "EnumerationReference")
                    .and_then(|items| target(items, "Unit"));
                (value(property, "EnumerationValues"), unit)
            }
            "IFCPROPERTYBOUNDEDVALUE" | "IFCPROPERTYTABLEVALUE" => return self.parts(property),
            "IFCCOMPLEXPROPERTY" | "IFCPHYSICALCOMPLEXQUANTITY" => return self.complex(property),
            _ => (
                amount_of(property).map_or(Value::Unset, |name| typed_attribute(property, name)),
                unit,
            ),
        };
        self.measure(property, value, unit)
    }

    fn parts(&mut self, property: Instance) -> PropertyValue {
        let given = PARTS
            .into_iter()
            .filter(|(name, _)| !value(property, name).is_unset());
        let read = |(name, unit)| {
            Property::new(
                name,
                self.measure(property, value(property, name), target(property, unit)),
            )
        };
        PropertyValue::Set(given.map(read).collect())
    }

    fn complex(&mut self, property: Instance) -> PropertyValue {
        self.opened += 1;
        let is_endless = self.open.len() > DEEPEST_NESTING
            || self.opened > 10_000
            || self.open.contains(&property.id());
        if is_endless {
            return PropertyValue::Reference(property.entity_name().into_owned(), property.id());
        }
        self.open.push(property.id());
        let members = self.members(property);
        self.open.pop();
        PropertyValue::Set(members)
    }

    fn measure(&mut self, holder: Instance, value: Value, unit: Option<Instance>) -> PropertyValue {
        match (value, self.units, unit) {
            (Value::List(elements), ..) => PropertyValue::List(
                elements
                    .into_iter()
                    .map(|element| self.measure(holder, element, unit))
                    .collect(),
            ),
            (Value::Reference(id), ..) => {
                let entity = holder
                    .model
                    .instance(id)
                    .map(|instance| instance.entity_name().into_owned());
                PropertyValue::Reference(entity.unwrap_or_default(), id)
            }
            (value, None, _) => value.into(),
            (value, Some(units), None) => units.value_to_si(&value).into(),
            (value, Some(_), Some(unit)) => match Conversion::of(unit) {
                Ok(conversion) => conversion.apply_to(&value).into(),
                Err(error) => {
                    self.failure = Some(error);
                    value.into()
                }
            },
        }
    }
}

/// The attribute that holds the number of a simple quantity, such as `LengthValue`.
pub(super) fn amount_of(quantity: Instance) -> Option<&'static str> {
    quantity
        .attributes()
        .map(|attribute| attribute.name())
        .find(|name| name.ends_with("Value"))
}

/// With the name of the attribute's defined type, as a select would have it.
fn typed_attribute(instance: Instance, name: &str) -> Value {
    let schema = instance.model.data.schema;
    let declared = instance
        .find_attribute(name)
        .map(|(shape, position)| shape.fields[position].attribute.ty);
    match (value(instance, name), declared) {
        (value @ (Value::Unset | Value::Reference(_) | Value::Typed(..) | Value::List(_)), _) => {
            value
        }
        (value, Ok(Type::Named(id))) => Value::typed(schema.declaration(id).name, value),
        (value, _) => value,
    }
}
