//! The properties and quantities of an element, each with the instance that holds it and so with its unit.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;
use ifc_express_runtime::building::Element;
use ifc_express_runtime::building::names::{related, target, targets, text, users, value};
use ifc_express_runtime::{AttributeKind, Instance, Value};

use super::values::with_declared_type;

/// The attributes that hold the values of a property, each with the one that may give their unit.
const VALUES: [(&str, &str); 8] = [
    ("NominalValue", "Unit"),
    ("EnumerationValues", "Unit"),
    ("ListValues", "Unit"),
    ("UpperBoundValue", "Unit"),
    ("LowerBoundValue", "Unit"),
    ("SetPointValue", "Unit"),
    ("DefiningValues", "DefiningUnit"),
    ("DefinedValues", "DefinedUnit"),
];

#[derive(Clone)]
pub(crate) struct Stated<'m> {
    /// With the name of its type.
    pub value: Value,
    /// The unit that the property names for itself.
    pub unit: Option<Instance<'m>>,
}

pub(crate) struct Property<'m> {
    pub name: String,
    /// One for a single value, several for a list, a table or bounds, and none for what is unset.
    pub values: Vec<Stated<'m>>,
    /// Whether it is a complex or a reference property, which has no plain value.
    pub is_opaque: bool,
}

/// All properties of an element under one name of a set.
pub(crate) struct Set<'m> {
    pub name: Rc<str>,
    pub properties: Vec<Rc<Property<'m>>>,
}

/// Reads each set once, however many elements share it.
#[derive(Default)]
pub(crate) struct SetReader<'m> {
    members: RefCell<HashMap<Instance<'m>, Vec<Rc<Property<'m>>>>>,
    sets: RefCell<HashMap<Instance<'m>, Rc<[SetByName<'m>]>>>,
}

type SetByName<'m> = (Rc<str>, Instance<'m>);

impl<'m> SetReader<'m> {
    /// The sets whose names pass the test. A property of the element hides one of its type in the same set.
    pub fn sets(&self, element: Instance<'m>, is_wanted: impl Fn(&str) -> bool) -> Vec<Set<'m>> {
        let mut sets = self.own_sets(element, &is_wanted);
        let inherited = Element::from(element)
            .type_object()
            .map(|object| self.own_sets(*object, &is_wanted));

        for mut theirs in inherited.unwrap_or_default() {
            match sets.iter_mut().find(|ours| ours.name == theirs.name) {
                Some(ours) => {
                    theirs.properties.retain(|property| {
                        ours.properties.iter().all(|own| own.name != property.name)
                    });
                    ours.properties.append(&mut theirs.properties);
                }
                None => sets.push(theirs),
            }
        }
        sets
    }

    fn own_sets(&self, owner: Instance<'m>, is_wanted: &impl Fn(&str) -> bool) -> Vec<Set<'m>> {
        let named = self
            .sets
            .borrow_mut()
            .entry(owner)
            .or_insert_with(|| named_sets_of(owner))
            .clone();
        let mut members = self.members.borrow_mut();
        let mut sets = Vec::<Set>::new();

        for (name, set) in named.iter().filter(|(name, _)| is_wanted(name)) {
            let properties = members
                .entry(*set)
                .or_insert_with(|| members_of(*set))
                .clone();
            match sets.iter_mut().find(|earlier| earlier.name == *name) {
                Some(earlier) => earlier.properties.extend(properties),
                None => sets.push(Set {
                    name: name.clone(),
                    properties,
                }),
            }
        }
        sets
    }
}

fn named_sets_of(owner: Instance<'_>) -> Rc<[(Rc<str>, Instance<'_>)]> {
    let mut sets = targets(owner, "HasPropertySets");
    sets.extend(related(
        owner,
        ("IfcRelDefinesByProperties", "RelatedObjects"),
        "RelatingPropertyDefinition",
    ));
    if !owner.is_a("IfcRoot") {
        sets.extend(users(owner, ("IfcMaterialProperties", "Material")));
        sets.extend(users(owner, ("IfcProfileProperties", "ProfileDefinition")));
    }

    let name = |set: Instance| text(set, "Name").unwrap_or_else(|| set.entity_name().into_owned());
    sets.into_iter()
        .map(|set| (name(set).into(), set))
        .collect()
}

fn members_of(set: Instance<'_>) -> Vec<Rc<Property<'_>>> {
    let lists = [
        "HasProperties",
        "Quantities",
        "Properties",
        "ExtendedProperties",
    ];
    if set
        .attributes()
        .any(|attribute| lists.contains(&attribute.name()))
    {
        return lists
            .into_iter()
            .flat_map(|list| targets(set, list))
            .map(|member| Rc::new(property(member)))
            .collect();
    }

    // A set such as `IfcDoorLiningProperties` has attributes in place of properties.
    let own = set
        .attributes()
        .filter(|it| it.kind() == AttributeKind::Explicit && it.declared_by().name() != "IfcRoot");
    let as_property = |attribute: ifc_express_runtime::AttributeInfo| {
        let value = with_declared_type(set, attribute);
        let is_opaque = !value.references().is_empty();
        let values = (!value.is_unset() && !is_opaque).then_some(Stated { value, unit: None });
        Rc::new(Property {
            name: attribute.name().to_owned(),
            values: values.into_iter().collect(),
            is_opaque,
        })
    };
    own.map(as_property).collect()
}

fn property(member: Instance<'_>) -> Property<'_> {
    let mut values = Vec::new();

    if member.is_a("IfcPhysicalSimpleQuantity") {
        let amount = member
            .attributes()
            .find(|attribute| attribute.name().ends_with("Value"));
        values.extend(amount.map(|amount| Stated {
            value: with_declared_type(member, amount),
            unit: target(member, "Unit"),
        }));
    } else {
        for (attribute, unit) in VALUES {
            let stated = match value(member, attribute) {
                Value::Unset => continue,
                Value::List(elements) => elements,
                single => vec![single],
            };

            let unit = target(
                target(member, "EnumerationReference").unwrap_or(member),
                unit,
            );
            values.extend(stated.into_iter().map(|value| Stated { value, unit }));
        }
    }
    values.retain(|stated| !stated.value.is_unset());

    let is_opaque = [
        "IfcComplexProperty",
        "IfcPhysicalComplexQuantity",
        "IfcPropertyReferenceValue",
    ]
    .iter()
    .any(|entity| member.is_a(entity));
    Property {
        name: text(member, "Name").unwrap_or_default(),
        values,
        is_opaque,
    }
}
