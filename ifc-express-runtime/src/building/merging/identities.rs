//! Keeping unique what must be unique, when two models become one.

use foldhash::{HashMap, HashSet};

use crate::building::names::{all, is_ifc, value};
use crate::building::removal::remove_unused;
use crate::dictionary::tables::AttributeId;
use crate::ifc::Guid;
use crate::stable_hash::stable_hash;
use crate::{Instance, Result, UntypedModel, Value};

/// A value that must be unique, such as a GlobalId, and that both models had. The added instance got another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clash {
    /// The id of the added instance, in the merged model.
    pub instance: u64,
    /// The name of the attribute.
    pub attribute: &'static str,
    /// What both had.
    pub old: Value,
    /// What the added instance has now.
    pub new: Value,
}

/// An added instance that repeats a unique key of the model gives way to its twin if the two are the same in every
/// way and are no IFC objects. Otherwise it gets another key.
pub(super) fn settle_unique_rules(
    model: &mut UntypedModel,
    added: &HashSet<u64>,
) -> Result<Vec<Clash>> {
    let schema = model.data.schema;
    let mut clashes = Vec::new();
    for entity in schema.entities() {
        for rule in schema.declaration(entity.id).unique {
            let mut known = HashMap::default();
            let mut repeats = Vec::new();
            for instance in all(model, entity.name()) {
                let Some(key) = key_of(instance, rule.1) else {
                    continue;
                };

                if !added.contains(&instance.id()) {
                    known.entry(key).or_insert(instance.id());
                } else if let Some(&twin) = known.get(&key) {
                    repeats.push((instance.id(), twin));
                }
            }
            for (repeat, twin) in repeats {
                clashes.extend(settle(model, repeat, twin, entity.name(), rule.1)?);
            }
        }
    }
    Ok(clashes)
}

fn key_of(instance: Instance, attributes: &[AttributeId]) -> Option<String> {
    let name = |&attribute| instance.model.data.schema.attribute(attribute).name;
    let values = attributes.iter().map(name).map(|name| {
        instance
            .attribute(name)
            .ok()
            .filter(|value| !value.is_unset())
    });
    Some(values.collect::<Option<Value>>()?.to_string())
}

fn settle(
    model: &mut UntypedModel,
    repeat: u64,
    twin: u64,
    entity: &str,
    key: &[AttributeId],
) -> Result<Option<Clash>> {
    let Some((instance, other)) = model.instance(repeat).zip(model.instance(twin)) else {
        return Ok(None);
    };
    if is_ifc(model) && !instance.is_a("IfcRoot") && are_alike(instance, other, 3) {
        model.replace_references(repeat, twin)?;
        return remove_unused(model, vec![repeat]).map(|_| None);
    }

    let names = key
        .iter()
        .map(|&attribute| model.data.schema.attribute(attribute).name);
    let texts = names
        .map(|name| (name, value(instance, name)))
        .filter(|(_, value)| value.as_str().is_some());
    let Some((attribute, old)) = texts.min_by_key(|&(name, _)| name == "Version") else {
        return Ok(None);
    };

    let text = old.as_str().unwrap_or_default();
    let candidate = |number: u32| match attribute {
        "GlobalId" => Value::from(derived_global_id(text, number).to_string()),
        _ => Value::from(format!("{text} ({number})")),
    };
    let is_free = |new: &Value| !matches!(model.find(entity, attribute, new.clone()), Ok(Some(_)));
    let new = (2..).map(candidate).find(is_free).unwrap_or(Value::Unset);
    model.set_attribute(repeat, attribute, new.clone())?;

    Ok(Some(Clash {
        instance: repeat,
        attribute,
        old,
        new,
    }))
}

/// The same input gives the same id, so that two runs write the same file.
fn derived_global_id(taken: &str, number: u32) -> Guid {
    let bytes = number.to_le_bytes().into_iter().chain(taken.bytes());
    Guid::from(stable_hash(bytes))
}

/// Whether they have the same values, through at most `depth` references.
pub(super) fn are_alike(one: Instance, other: Instance, depth: usize) -> bool {
    fn same(model: &UntypedModel, one: &Value, other: &Value, depth: usize) -> bool {
        match (one, other) {
            (Value::Reference(one), Value::Reference(other)) if one != other && depth > 0 => model
                .instance(*one)
                .zip(model.instance(*other))
                .is_some_and(|(one, other)| are_alike(one, other, depth - 1)),
            (Value::List(ones), Value::List(others)) => {
                ones.len() == others.len()
                    && ones
                        .iter()
                        .zip(others)
                        .all(|(one, other)| same(model, one, other, depth))
            }
            _ => one == other,
        }
    }

    one.entity_name() == other.entity_name()
        && same(
            one.model,
            &Value::List(one.values()),
            &Value::List(other.values()),
            depth,
        )
}
