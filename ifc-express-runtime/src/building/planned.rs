//! Working out the instances that hold a property, before any of them is inserted.

use std::hash::{BuildHasher, RandomState};

use super::names::{target, value};
use super::properties::amount_of;
use super::templates::{PropertyKind, PropertyTemplate, QUANTITIES};
use super::units::kind_of_measure;
use crate::dictionary::tables::Type;
use crate::ifc::Guid;
use crate::{Error, ErrorKind, Instance, Property, PropertyValue, Result, UntypedModel, Value};

pub(super) fn is_empty(value: &PropertyValue) -> bool {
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
    Guid::from(random & !(0xF << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62)
        .to_string()
        .into()
}

pub(super) fn refusal(message: String) -> Error {
    Error::new(ErrorKind::WrongType, message)
}

/// An instance that is about to be inserted, with those that its attribute `HasProperties` holds.
pub(super) struct Planned {
    entity: String,
    attributes: Vec<(&'static str, Value)>,
    parts: Vec<Planned>,
}

impl Planned {
    pub fn new(entity: &str, name: &str) -> Self {
        Self {
            entity: entity.to_owned(),
            attributes: vec![("Name", name.into())],
            parts: Vec::new(),
        }
    }

    pub fn like(instance: Instance) -> Self {
        let attributes = instance
            .attributes()
            .map(|attribute| attribute.name())
            .zip(instance.values());
        Self {
            entity: instance.entity_name().into_owned(),
            attributes: attributes.collect(),
            parts: Vec::new(),
        }
    }

    pub fn with(mut self, attribute: &'static str, value: impl Into<Value>) -> Self {
        self.attributes.push((attribute, value.into()));
        self
    }

    pub fn insert(mut self, model: &mut UntypedModel) -> Result<u64> {
        if !self.parts.is_empty() {
            let parts = self
                .parts
                .into_iter()
                .map(|part| part.insert(model).map(Value::Reference));
            self.attributes
                .push(("HasProperties", parts.collect::<Result<_>>()?));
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
        Value::Real(real) if !real.is_finite() => {
            return Err(refusal(format!("no property can hold {real}")));
        }
        other => other.clone(),
    };

    let fits = |name: &&str| {
        let base = model
            .data
            .schema
            .find(name)
            .map(|id| model.data.schema.base_of(Type::Named(id)));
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
        let is_too_long = name.eq_ignore_ascii_case("IfcLabel")
            && plain.as_str().is_some_and(|text| text.len() > 255);
        is_alike && !is_too_long && is_member(model, name, "IfcValue")
    };

    let plainest = [
        "IfcLabel",
        "IfcText",
        "IfcInteger",
        "IfcReal",
        "IfcBoolean",
        "IfcLogical",
        "IfcBinary",
    ];

    let name = value
        .type_name()
        .into_iter()
        .chain(old.type_name())
        .chain(plainest)
        .find(fits);
    name.map(|name| Value::typed(name, plain.clone()))
        .ok_or_else(|| refusal(format!("no property can hold {value}")))
}

/// The value as one of the type that a template names. Its own type stays if that is defined on the one named.
fn as_standard_value(
    model: &UntypedModel,
    name: &str,
    value: &Value,
    data_type: Option<&str>,
) -> Result<Value> {
    let Some(wanted) =
        data_type.filter(|&wanted| is_member(model, wanted, "IfcValue") && !value.is_unset())
    else {
        return as_ifc_value(model, value, &Value::Unset);
    };

    let wanted = value
        .type_name()
        .filter(|own| is_member(model, own, wanted))
        .unwrap_or(wanted);
    let typed = as_ifc_value(model, value.untyped(), &Value::typed(wanted, Value::Unset))?;
    if !typed
        .type_name()
        .is_some_and(|own| own.eq_ignore_ascii_case(wanted))
        || is_other_measure(value, wanted)
    {
        return Err(refusal(format!(
            "{name} is an {wanted}, and {value} is not"
        )));
    }

    if let Some(ty) = model.data.schema.find(wanted) {
        crate::model::check_value(model.schema, ty, typed.clone())?;
    }
    Ok(typed)
}

fn is_other_measure(value: &Value, wanted: &str) -> bool {
    value
        .type_name()
        .and_then(kind_of_measure)
        .is_some_and(|own| Some(own) != kind_of_measure(wanted))
}

/// A property of the kind and the type that its template names.
fn plan_by_template(
    model: &UntypedModel,
    new: &PropertyValue,
    old: Option<Instance>,
    template: &PropertyTemplate,
) -> Result<Planned> {
    let name = &template.name;
    let entity = template.entity();
    let planned = old
        .filter(|old| old.is_a(&entity))
        .map_or_else(|| Planned::new(&entity, name), Planned::like);
    let misfit = || refusal(format!("{name} is an {entity}, which cannot hold `{new}`"));

    let one = |value: &PropertyValue, data_type: &Option<String>| {
        as_standard_value(
            model,
            name,
            value.as_value().ok_or_else(misfit)?,
            data_type.as_deref(),
        )
    };
    let several = |value: &PropertyValue, data_type| match value {
        PropertyValue::List(elements) => elements
            .iter()
            .map(|element| one(element, data_type))
            .collect(),
        single => one(single, data_type).map(|value| Value::List(vec![value])),
    };

    match (template.kind, new) {
        (PropertyKind::Single, _) => {
            Ok(planned.with("NominalValue", one(new, &template.data_type)?))
        }
        (PropertyKind::List, _) => {
            Ok(planned.with("ListValues", several(new, &template.data_type)?))
        }
        (PropertyKind::Enumerated, _) => {
            let values = several(new, &template.data_type)?;
            ensure_items(template, &values, new)?;
            Ok(planned.with("EnumerationValues", values))
        }
        (PropertyKind::Bounded | PropertyKind::Table, PropertyValue::Set(parts)) => {
            let mut planned = Planned::new(&entity, name);
            for Property { name, value } in parts {
                let attributes = model
                    .schema()
                    .entity(&entity)
                    .into_iter()
                    .flat_map(|entity| entity.attributes());
                let attribute = attributes
                    .map(|attribute| attribute.name())
                    .find(|own| own == name)
                    .ok_or_else(misfit)?;
                let value = match attribute {
                    "DefiningValues" => several(value, &template.data_type)?,
                    "DefinedValues" => several(value, &template.defined_type)?,
                    _ => one(value, &template.data_type)?,
                };
                planned = planned.with(attribute, value);
            }
            Ok(planned)
        }
        (PropertyKind::Complex, PropertyValue::Set(parts)) => {
            let plan = |part: &Property| {
                let member = template
                    .members
                    .iter()
                    .find(|member| member.name == part.name)
                    .ok_or_else(misfit)?;
                plan_property(model, &part.name, &part.value, None, Some(member))
            };

            let parts = parts
                .iter()
                .filter(|part| !is_empty(&part.value))
                .map(plan)
                .collect::<Result<_>>()?;
            Ok(Planned {
                parts,
                ..Planned::new(&entity, name).with("UsageName", name.as_str())
            })
        }
        (PropertyKind::Reference, PropertyValue::Reference(..)) => {
            plan_property(model, name, new, old, None)
        }
        _ => Err(misfit()),
    }
}

/// Refuses values that the template's enumeration lacks. `given` is how the caller wrote them.
fn ensure_items(template: &PropertyTemplate, values: &Value, given: &PropertyValue) -> Result<()> {
    let items: Vec<_> = template.items.iter().map(Value::untyped).collect();
    let is_item = |value: &Value| items.contains(&value.untyped());
    if items.is_empty() || values.as_list().unwrap_or_default().iter().all(is_item) {
        return Ok(());
    }

    let items: Vec<_> = items.iter().map(ToString::to_string).collect();
    Err(refusal(format!(
        "{} cannot be `{given}`; it is one of {}",
        template.name,
        items.join(", ")
    )))
}

/// The number of a measure means something only with its unit, so it cannot become a text or another measure unnoticed.
fn replace_single_value(
    model: &UntypedModel,
    planned: Planned,
    new: &Value,
    old: Option<Instance>,
) -> Result<Planned> {
    let was = old.map_or(Value::Unset, |old| value(old, "NominalValue"));
    let value = as_ifc_value(model, new, &was)?;
    let measure = |value: &Value| value.type_name().and_then(kind_of_measure);
    let has_unit = old.is_some_and(|old| target(old, "Unit").is_some());

    let changes_kind = !value.is_unset()
        && !was.is_unset()
        && (measure(&value) != measure(&was) || has_unit && value.as_f64().is_none());
    match (changes_kind, new.type_name()) {
        (true, None) => Err(refusal(format!(
            "{new} does not fit the property, which is {was}; give it a type to replace that"
        ))),
        (true, Some(_)) => Ok(planned
            .with("NominalValue", value)
            .with("Unit", Value::Unset)),
        (false, _) => Ok(planned.with("NominalValue", value)),
    }
}

pub(super) fn plan_property(
    model: &UntypedModel,
    name: &str,
    new: &PropertyValue,
    old: Option<Instance>,
    template: Option<&PropertyTemplate>,
) -> Result<Planned> {
    if let Some(template) = template.filter(|_| !is_empty(new)) {
        return plan_by_template(model, new, old, template);
    }

    let based_on = |entity| {
        old.filter(|old| old.is_a(entity))
            .map_or_else(|| Planned::new(entity, name), Planned::like)
    };
    let old_value = |attribute| old.map_or(Value::Unset, |old| value(old, attribute));
    let listed = |elements: &[PropertyValue], attribute| {
        let first = old_value(attribute)
            .as_list()
            .and_then(<[_]>::first)
            .cloned()
            .unwrap_or(Value::Unset);
        let convert = |element: &PropertyValue| match element {
            PropertyValue::Simple(value) => as_ifc_value(model, value, &first),
            _ => Err(refusal(format!(
                "{name}: the list of a property holds only simple values"
            ))),
        };
        elements.iter().map(convert).collect::<Result<Value>>()
    };

    let is_enumerated = old.is_some_and(|old| old.is_a("IfcPropertyEnumeratedValue"));
    let enumerated = |elements| {
        Ok(based_on("IfcPropertyEnumeratedValue")
            .with("EnumerationValues", listed(elements, "EnumerationValues")?))
    };

    match new {
        _ if is_empty(new) => Err(refusal(format!(
            "{name}: a list or a complex property may not be empty"
        ))),
        PropertyValue::Simple(_) if is_enumerated => enumerated(std::slice::from_ref(new)),
        PropertyValue::List(elements) if is_enumerated => enumerated(elements),
        PropertyValue::Simple(value) => {
            replace_single_value(model, based_on("IfcPropertySingleValue"), value, old)
        }
        PropertyValue::List(elements) => Ok(
            based_on("IfcPropertyListValue").with("ListValues", listed(elements, "ListValues")?)
        ),
        PropertyValue::Reference(entity, id) => {
            let fits = |target: Instance| {
                (entity.is_empty() || target.is_a(entity))
                    && is_member(model, &target.entity_name(), "IfcObjectReferenceSelect")
            };

            if !model.instance(*id).is_some_and(fits) {
                return Err(refusal(format!(
                    "{name}: #{id} is no {entity} that a property can refer to"
                )));
            }
            Ok(based_on("IfcPropertyReferenceValue")
                .with("PropertyReference", Value::Reference(*id)))
        }
        PropertyValue::Set(parts) => {
            let given = parts.iter().filter(|part| !is_empty(&part.value));
            let parts = given
                .map(|part| plan_property(model, &part.name, &part.value, None, None))
                .collect::<Result<_>>()?;
            Ok(Planned {
                parts,
                ..Planned::new("IfcComplexProperty", name).with("UsageName", name)
            })
        }
    }
}

pub(super) fn plan_quantity(
    name: &str,
    new: &PropertyValue,
    old: Option<Instance>,
    template: Option<&PropertyTemplate>,
) -> Result<Planned> {
    let value = new
        .as_value()
        .filter(|value| value.as_f64().is_some_and(f64::is_finite));
    let value = value.ok_or_else(|| refusal(format!("{name}: a quantity is a number")))?;
    let standard = template.and_then(|template| template.data_type.as_deref());
    if let Some(wanted) = standard.filter(|wanted| is_other_measure(value, wanted)) {
        return Err(refusal(format!(
            "{name} is an {wanted}, and {value} is not"
        )));
    }

    if let Some((old, amount)) = old.and_then(|old| Some((old, amount_of(old)?))) {
        return Ok(Planned::like(old).with(amount, value.untyped().clone()));
    }
    let measure = standard.or(value.type_name()).and_then(kind_of_measure);
    let kind = QUANTITIES
        .iter()
        .find(|(_, own, _)| kind_of_measure(own) == measure);
    let (.., amount) = kind.ok_or_else(|| {
        refusal(format!(
            "{name}: a new quantity needs a type, such as IfcAreaMeasure"
        ))
    })?;
    let entity = format!("IfcQuantity{}", amount.trim_end_matches("Value"));
    Ok(Planned::new(&entity, name).with(amount, value.untyped().clone()))
}
