//! The edits that know what IFC means, and the setting of properties.

use std::hash::{BuildHasher, RandomState};

use super::names::{target, targets, text, users, value};
use super::properties::{DEFINED_OBJECTS, amount_of, holds_quantities, set_name};
use super::{Clash, Element, merging, removal};
use crate::dictionary::tables::Type;
use crate::ifc::Guid;
use crate::{
    Error, ErrorKind, GeneratedSchema, Instance, Model, PropertySet, PropertyValue, Result, UntypedModel, Value,
};

mod sealed {
    /// Only this module can make one, so no other can put a model of another schema inside a typed one.
    pub struct Key(pub(super) ());

    pub trait Editable {
        fn unlock(&mut self, key: Key) -> &mut crate::UntypedModel;
    }
}
use sealed::{Editable, Key};

impl Editable for UntypedModel {
    fn unlock(&mut self, _: Key) -> &mut UntypedModel {
        self
    }
}

impl<S: GeneratedSchema> Editable for Model<S> {
    fn unlock(&mut self, _: Key) -> &mut UntypedModel {
        self.untyped_mut()
    }
}

impl<T: Editable> EditBuilding for T {}

/// Edits of an IFC model, for [`Model`] and [`UntypedModel`] alike.
pub trait EditBuilding: Editable {
    /// Sets a property of one element, or a quantity if the set is one of quantities. A set that others share is copied
    /// first, and a set that the element lacks is added.
    ///
    /// A value with no type takes that of the value that it replaces, or else `IfcLabel`, `IfcReal` and so on.
    ///
    /// # Errors
    /// If `element` is no object or type, or no property can hold the value. Nothing has changed then.
    fn set_property(
        &mut self,
        element: impl Into<u64>,
        set: &str,
        name: &str,
        value: impl Into<PropertyValue>,
    ) -> Result<()> {
        store(self.unlock(Key(())), element.into(), set, &[(name, &value.into())], false)
    }

    /// As [`Self::set_property`], but a set that is added is one of quantities. A new quantity is of the kind that the
    /// value's type says, as in `Value::typed("IfcAreaMeasure", 2.5)`.
    ///
    /// # Errors
    /// As for [`Self::set_property`].
    fn set_quantity(&mut self, element: impl Into<u64>, set: &str, name: &str, value: impl Into<Value>) -> Result<()> {
        store(self.unlock(Key(())), element.into(), set, &[(name, &PropertyValue::Simple(value.into()))], true)
    }

    /// Stores a set, such as a bundled `PsetAsset`, as an ordinary `IfcPropertySet` of the element.
    /// [`Element::property_set`] reads it back. The ids in it are those of this model.
    ///
    /// # Errors
    /// As for [`Self::set_property`].
    fn attach<P: PropertySet>(&mut self, element: impl Into<u64>, set: &P) -> Result<()> {
        let properties = set.properties();
        let given = properties.iter().filter(|property| !is_empty(&property.value));
        let values: Vec<_> = given.map(|property| (property.name.as_str(), &property.value)).collect();
        store(self.unlock(Key(())), element.into(), P::set_name(), &values, false)
    }

    /// Removes elements with their contents, parts and openings, with all that only they use, and with the
    /// relationships that are left empty. Gives the ids of all that went. Types, and the doors in a wall, stay.
    ///
    /// For a schema other than IFC it is [`UntypedModel::remove_deep`].
    ///
    /// # Errors
    /// As for [`UntypedModel::remove_deep`], and if one of them is the project.
    fn remove_elements(&mut self, elements: impl IntoIterator<Item = impl Into<u64>>) -> Result<Vec<u64>> {
        removal::remove(self.unlock(Key(())), elements.into_iter().map(Into::into).collect())
    }

    /// Adds all of another model of the same schema, and says what had to be renamed to stay unique.
    ///
    /// In IFC its project's contents go under this model's project, and its measures are converted to this model's units.
    ///
    /// # Errors
    /// If the schemas differ, or the definition of a unit is faulty.
    fn merge(&mut self, other: &UntypedModel) -> Result<Vec<Clash>> {
        merging::merge(self.unlock(Key(())), other)
    }
}

fn is_empty(value: &PropertyValue) -> bool {
    match value {
        PropertyValue::List(elements) => elements.is_empty(),
        PropertyValue::Set(parts) => parts.iter().all(|part| is_empty(&part.value)),
        _ => false,
    }
}

/// A UUID of version 4. The standard library seeds these hashers from the system, so this needs no feature.
pub(super) fn new_global_id() -> Value {
    let half = || u128::from(RandomState::new().hash_one(0));
    let random = half() << 64 | half();
    Guid::from(random & !(0xF << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62).to_string().into()
}

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::WrongType, message)
}

/// An instance that is about to be inserted, with those that its attribute `HasProperties` holds.
struct Planned {
    entity: String,
    attributes: Vec<(&'static str, Value)>,
    parts: Vec<Planned>,
}

impl Planned {
    fn new(entity: &str, name: &str) -> Self {
        Self { entity: entity.to_owned(), attributes: vec![("Name", name.into())], parts: Vec::new() }
    }

    fn like(instance: Instance) -> Self {
        let attributes = instance.attributes().map(|attribute| attribute.name()).zip(instance.values());
        Self { entity: instance.entity_name().into_owned(), attributes: attributes.collect(), parts: Vec::new() }
    }

    fn with(mut self, attribute: &'static str, value: impl Into<Value>) -> Self {
        self.attributes.push((attribute, value.into()));
        self
    }

    fn insert(mut self, model: &mut UntypedModel) -> Result<u64> {
        if !self.parts.is_empty() {
            let parts = self.parts.into_iter().map(|part| part.insert(model).map(Value::Reference));
            self.attributes.push(("HasProperties", parts.collect::<Result<_>>()?));
        }
        model.insert_named(&self.entity, self.attributes)
    }
}

/// Whether the type or the entity of this name may stand for the select.
fn is_member(model: &UntypedModel, name: &str, select: &str) -> bool {
    let schema = model.data.schema;
    let ids = schema.find(name).zip(schema.find(select));
    ids.is_some_and(|(member, select)| schema.memberships(member).contains(select.into()))
}

/// The value as an `IfcValue`, of its own type, or else of that of `old`, or else of the plainest that fits.
fn as_ifc_value(model: &UntypedModel, value: &Value, old: &Value) -> Result<Value> {
    let plain = match value.untyped() {
        Value::Unset => return Ok(Value::Unset),
        Value::Enumeration(item) if value.as_logical().is_none() => Value::from(item.as_str()),
        Value::Real(real) if !real.is_finite() => return Err(refusal(format!("no property can hold {real}"))),
        other => other.clone(),
    };
    let fits = |name: &&str| {
        let base = model.data.schema.find(name).map(|id| model.data.schema.base_of(Type::Named(id)));
        let is_alike = match (&plain, base) {
            (Value::Enumeration(_), Some(Type::Boolean)) => plain.as_bool().is_some(),
            (Value::String(_), Some(Type::Text(_)))
            | (Value::Integer(_), Some(Type::Integer))
            | (Value::Integer(_) | Value::Real(_), Some(Type::Real | Type::Number))
            | (Value::Enumeration(_), Some(Type::Logical))
            | (Value::Binary(_), Some(Type::Bits(_)))
            | (Value::List(_), Some(Type::Many(_))) => true,
            _ => false,
        };
        let is_too_long = name.eq_ignore_ascii_case("IfcLabel") && plain.as_str().is_some_and(|text| text.len() > 255);
        is_alike && !is_too_long && is_member(model, name, "IfcValue")
    };
    let plainest = ["IfcLabel", "IfcText", "IfcInteger", "IfcReal", "IfcBoolean", "IfcLogical", "IfcBinary"];
    let name = value.type_name().into_iter().chain(old.type_name()).chain(plainest).find(fits);
    name.map(|name| Value::typed(name, plain.clone())).ok_or_else(|| refusal(format!("no property can hold {value}")))
}

fn plan_property(model: &UntypedModel, name: &str, new: &PropertyValue, old: Option<Instance>) -> Result<Planned> {
    let based_on =
        |entity| old.filter(|old| old.is_a(entity)).map_or_else(|| Planned::new(entity, name), Planned::like);
    let old_value = |attribute| old.map_or(Value::Unset, |old| value(old, attribute));
    let listed = |elements: &[PropertyValue], attribute| {
        let first = old_value(attribute).as_list().and_then(<[_]>::first).cloned().unwrap_or(Value::Unset);
        let convert = |element: &PropertyValue| match element {
            PropertyValue::Simple(value) => as_ifc_value(model, value, &first),
            _ => Err(refusal(format!("{name}: the list of a property holds only simple values"))),
        };
        elements.iter().map(convert).collect::<Result<Value>>()
    };
    let is_enumerated = old.is_some_and(|old| old.is_a("IfcPropertyEnumeratedValue"));
    let enumerated = |elements| {
        Ok(based_on("IfcPropertyEnumeratedValue").with("EnumerationValues", listed(elements, "EnumerationValues")?))
    };
    match new {
        _ if is_empty(new) => Err(refusal(format!("{name}: a list or a complex property may not be empty"))),
        PropertyValue::Simple(_) if is_enumerated => enumerated(std::slice::from_ref(new)),
        PropertyValue::List(elements) if is_enumerated => enumerated(elements),
        PropertyValue::Simple(value) => {
            let value = as_ifc_value(model, value, &old_value("NominalValue"))?;
            Ok(based_on("IfcPropertySingleValue").with("NominalValue", value))
        }
        PropertyValue::List(elements) => {
            Ok(based_on("IfcPropertyListValue").with("ListValues", listed(elements, "ListValues")?))
        }
        PropertyValue::Reference(entity, id) => {
            let fits = |target: Instance| target.is_a(entity) && is_member(model, entity, "IfcObjectReferenceSelect");
            if !model.instance(*id).is_some_and(fits) {
                return Err(refusal(format!("{name}: #{id} is no {entity} that a property can refer to")));
            }
            Ok(based_on("IfcPropertyReferenceValue").with("PropertyReference", Value::Reference(*id)))
        }
        PropertyValue::Set(parts) => {
            let given = parts.iter().filter(|part| !is_empty(&part.value));
            let parts = given.map(|part| plan_property(model, &part.name, &part.value, None)).collect::<Result<_>>()?;
            Ok(Planned { parts, ..Planned::new("IfcComplexProperty", name).with("UsageName", name) })
        }
    }
}

fn plan_quantity(name: &str, new: &PropertyValue, old: Option<Instance>) -> Result<Planned> {
    const KINDS: [(&str, &str); 6] = [
        ("LENGTHMEASURE", "LengthValue"),
        ("AREAMEASURE", "AreaValue"),
        ("VOLUMEMEASURE", "VolumeValue"),
        ("COUNTMEASURE", "CountValue"),
        ("MASSMEASURE", "WeightValue"),
        ("TIMEMEASURE", "TimeValue"),
    ];
    let value = new.as_value().filter(|value| value.as_f64().is_some_and(f64::is_finite));
    let value = value.ok_or_else(|| refusal(format!("{name}: a quantity is a number")))?;
    if let Some((old, amount)) = old.and_then(|old| Some((old, amount_of(old)?))) {
        return Ok(Planned::like(old).with(amount, value.untyped().clone()));
    }
    let kind = KINDS.iter().find(|(measure, _)| value.type_name().is_some_and(|name| name.ends_with(measure)));
    let (_, amount) =
        kind.ok_or_else(|| refusal(format!("{name}: a new quantity needs a type, such as IfcAreaMeasure")))?;
    let entity = format!("IfcQuantity{}", amount.trim_end_matches("Value"));
    Ok(Planned::new(&entity, name).with(amount, value.untyped().clone()))
}

fn store(
    model: &mut UntypedModel,
    id: u64,
    name: &str,
    values: &[(&str, &PropertyValue)],
    wants_quantities: bool,
) -> Result<()> {
    let element = Instance::stored(model, model.position_to_edit(id)?);
    if !["IfcObject", "IfcTypeObject", "IfcContext"].iter().any(|entity| element.is_a(entity)) {
        return Err(refusal(format!("#{id} {} can have no properties", element.entity_name())));
    }
    let is_named = |set: &Instance| (set.is_a("IfcPropertySet") || holds_quantities(*set)) && set_name(*set) == name;
    // Of two sets with one name, the last is the one that is read.
    let set = Element(element).own_sets().into_iter().rfind(is_named);
    let inherited = Element(element).type_object().and_then(|ty| ty.own_sets().into_iter().rfind(is_named));
    let is_quantities = set.or(inherited).map_or(wants_quantities, holds_quantities);
    let (entity, list) =
        if is_quantities { ("IfcElementQuantity", "Quantities") } else { ("IfcPropertySet", "HasProperties") };

    let mut planned = Vec::new();
    let mut members = set.map(|set| targets(set, list)).unwrap_or_default();
    let mut replaced = Vec::new();
    for &(name, new) in values {
        let has_name = |member: &Instance| text(*member, "Name").as_deref() == Some(name);
        let own = members.extract_if(.., |member| has_name(member)).last();
        replaced.extend(own.map(Instance::id));
        let old = own.or_else(|| targets(inherited?, list).into_iter().find(has_name));
        planned.push(if is_quantities { plan_quantity(name, new, old) } else { plan_property(model, name, new, old) }?);
    }
    let mut members: Vec<_> = members.into_iter().map(Instance::id).collect();
    let history =
        ("OwnerHistory", target(element, "OwnerHistory").map_or(Value::Unset, |it| Value::Reference(it.id())));
    let own_set = set.filter(|&set| !is_shared(set)).map(Instance::id);
    let copy = set.map_or_else(|| Planned::new(entity, name).with(history.0, history.1.clone()), Planned::like);
    let old_set = set.map(Instance::id);

    for member in planned {
        members.push(member.insert(model)?);
    }
    let members: Value = members.into_iter().map(Value::Reference).collect();
    if let Some(set) = own_set {
        model.set_attribute(set, list, members)?;
        replaced.retain(|&old| model.instance(old).is_some_and(|old| old.users().len() == 0));
        return removal::remove_unused(model, replaced).map(drop);
    }
    if values.is_empty() {
        return Ok(());
    }
    let new_set = copy.with("GlobalId", new_global_id()).with(list, members).insert(model)?;
    if let Some(old_set) = old_set {
        release(model, id, old_set, &history)?;
    }
    relate(model, id, new_set, &history)
}

fn is_shared(set: Instance) -> bool {
    let mut holders = set.users().filter(|user| user.is_a("IfcRelDefinesByProperties") || user.is_a("IfcTypeObject"));
    let has_many = |holder: Instance| {
        let list = holder.position().and_then(|position| {
            let (shape, field) = holder.find_attribute("RelatedObjects").ok()?;
            holder.model.data.store.list_at(position, shape.fields[field].slot as usize)
        });
        list.is_some_and(|objects| objects.len() > 1)
    };
    holders.next().is_some_and(has_many) || holders.next().is_some()
}

fn relate(model: &mut UntypedModel, element: u64, set: u64, history: &(&str, Value)) -> Result<()> {
    if model.instance(element).is_some_and(|element| element.is_a("IfcTypeObject")) {
        return model.push_to(element, "HasPropertySets", Value::Reference(set));
    }
    let attributes = [
        ("GlobalId", new_global_id()),
        history.clone(),
        ("RelatedObjects", Value::List(vec![Value::Reference(element)])),
        ("RelatingPropertyDefinition", Value::Reference(set)),
    ];
    model.insert_named("IfcRelDefinesByProperties", attributes).map(drop)
}

/// Takes a shared set from one element, which keeps any others that the same relationship gives it.
fn release(model: &mut UntypedModel, element: u64, set: u64, history: &(&str, Value)) -> Result<()> {
    let instance = Instance::stored(model, model.position_to_edit(element)?);
    let sets_of =
        |relationship: Instance| (relationship.id(), value(relationship, "RelatingPropertyDefinition").references());
    let givers: Vec<_> =
        users(instance, DEFINED_OBJECTS).map(sets_of).filter(|(_, sets)| sets.contains(&set)).collect();
    if instance.is_a("IfcTypeObject") {
        model.pull_from(element, "HasPropertySets", Value::Reference(set))?;
    }
    for (relationship, sets) in givers {
        model.pull_from(relationship, "RelatedObjects", Value::Reference(element))?;
        for other in sets.into_iter().filter(|&other| other != set) {
            relate(model, element, other, history)?;
        }
        if model.instance(relationship).is_some_and(|left| value(left, "RelatedObjects").references().is_empty()) {
            model.remove(relationship)?;
        }
    }
    Ok(())
}
