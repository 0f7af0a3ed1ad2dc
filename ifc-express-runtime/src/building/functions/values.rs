//! Reading by name, so that one rule serves releases whose entities and attributes differ.

use foldhash::HashSet;

use super::call::{Call, text_value};
use crate::Instance;
use crate::bits::BitSet;
use crate::dictionary::tables::{Body, Type, TypeId};
use crate::eval::Val;

/// TRUE for anything but `?` and an empty aggregate. A message can then show the value as `{found}`.
pub(super) fn found(call: &Call) -> Option<Val> {
    let value = call.arguments[0];
    let is_there = call
        .cx
        .sequence(value)
        .map_or(value.exists(), |sequence| sequence.len() > 0);
    if is_there {
        call.cx.note_found(value);
    }
    Some(is_there.into())
}

/// Whether `test` holds for one of the types that a name, or a list of names, stands for.
fn any_named(call: &Call, names: &Val, mut test: impl FnMut(TypeId) -> bool) -> bool {
    let mut passes = |name: &Val| {
        call.cx
            .str(name)
            .and_then(|name| call.cx.schema.find(name))
            .is_some_and(&mut test)
    };
    match call.cx.sequence(names) {
        Some(names) => names.iter().any(|name| passes(&name)),
        None => passes(names),
    }
}

pub(super) fn is_a(call: &Call) -> Option<Val> {
    Some(
        any_named(call, call.arguments[1], |id| {
            call.cx.is(call.arguments[0], id)
        })
        .into(),
    )
}

pub(super) fn is_exactly(call: &Call) -> Option<Val> {
    let own = own_type(call, call.arguments[0]);
    Some(any_named(call, call.arguments[1], |id| Some(id) == own).into())
}

fn own_type(call: &Call, value: &Val) -> Option<TypeId> {
    match call.cx.shape(value).map(|shape| &shape.leaves[..]) {
        Some(&[only]) => Some(only),
        _ => call.cx.defined_type(value),
    }
}

pub(super) fn type_name(call: &Call) -> Option<Val> {
    Some(crate::eval::text(
        call.cx
            .schema
            .declaration(own_type(call, call.arguments[0])?)
            .name,
    ))
}

pub(super) fn instances_of(call: &Call) -> Option<Val> {
    let mut positions = Vec::new();
    any_named(call, call.arguments[0], |id| {
        if call.cx.schema.is_entity(id) {
            positions.extend(call.cx.data.population(id));
        }
        false
    });

    positions.sort_unstable();
    positions.dedup();
    call.list(positions.into_iter().map(Val::Instance))
}

pub(super) fn has_attribute(call: &Call) -> Option<Val> {
    let name = call.text(1)?;
    let position = call
        .cx
        .shape(call.arguments[0])
        .and_then(|shape| shape.position_of_name(call.cx.schema, name));
    Some(position.is_some().into())
}

/// Every value at the end of a path such as `IsDecomposedBy.RelatedObjects`, in order.
fn ends_of(call: &Call, start: &Val, path: &str) -> Vec<Val> {
    let mut values = call.each_of(start);
    for name in path.split('.') {
        values = values
            .iter()
            .flat_map(|value| call.each_of(&attribute_of(call, value, name)))
            .collect();
    }
    values
}

/// An item is read as its name even if the schema lacks it. That fault has a finding of its own.
fn attribute_of(call: &Call, owner: &Val, name: &str) -> Val {
    let unknown_item = || {
        let instance = Instance::stored(call.model, owner.position()?);
        let shape = instance.shape()?;
        let column = &shape.fields[shape.position_of_name(call.cx.schema, name)?];
        let Type::Named(id) = column.attribute.ty else {
            return None;
        };
        let Body::Enumeration { items, .. } = &call.cx.schema.declaration(id).body else {
            return None;
        };

        let written = instance.stored_value(column.original);
        let item = written.as_item()?;
        (!items
            .iter()
            .any(|&known| call.cx.item_name(known).eq_ignore_ascii_case(item)))
        .then(|| text_value(item))
    };
    unknown_item().unwrap_or_else(|| call.cx.get_named(owner, name))
}

pub(super) fn follow(call: &Call) -> Option<Val> {
    call.list(ends_of(call, call.arguments[0], call.text(1)?))
}

/// The instances that the path leads to when it is followed once or more.
pub(super) fn follow_repeatedly(call: &Call) -> Option<Val> {
    let path = call.text(1)?;
    let mut seen = HashSet::default();
    let mut reached = Vec::new();
    let mut pending = vec![call.arguments[0].clone()];

    while let Some(from) = pending.pop() {
        for next in ends_of(call, &from, path) {
            if next
                .position()
                .is_some_and(|position| seen.insert(position))
            {
                reached.push(next.clone());
                pending.push(next);
            }
        }
    }
    call.list(reached)
}

pub(super) fn value_at(call: &Call) -> Option<Val> {
    ends_of(call, call.arguments[0], call.text(1)?)
        .into_iter()
        .next()
}

/// A string or the name of an item, and the empty string for anything else.
pub(super) fn text_at(call: &Call) -> Option<Val> {
    Some(match value_at(call) {
        Some(Val::Item(item, _)) => crate::eval::text(call.cx.item_name(item)),
        Some(text) if call.cx.str(&text).is_some() => text,
        _ => crate::eval::text(""),
    })
}

pub(super) fn upper_case(call: &Call) -> Option<Val> {
    Some(text_value(&call.text(0)?.to_uppercase()))
}

pub(super) fn is_global_id(call: &Call) -> Option<Val> {
    Some(
        call.text(0)
            .is_some_and(|text| text.len() == 22 && text.parse::<crate::ifc::Guid>().is_ok())
            .into(),
    )
}

/// All that explicit attributes lead to, at any depth.
pub(super) fn referred_to(call: &Call) -> Option<Val> {
    let store = &call.cx.data.store;
    let mut pending: Vec<_> = call
        .each_of(call.arguments[0])
        .iter()
        .filter_map(Val::position)
        .collect();
    let mut reached = std::collections::BTreeSet::new();

    while let Some(position) = pending.pop() {
        if reached.insert(position) {
            store.references(store.record(position), |id| {
                pending.extend(store.ids.get(id))
            });
        }
    }
    call.list(reached.into_iter().map(Val::Instance))
}

/// The instances that no search from the roots comes to. It goes through every explicit attribute and through the
/// inverses that are named as `Entity.Inverse`, but never onwards from an instance of the dead ends.
pub(super) fn unreached_from(call: &Call) -> Option<Val> {
    let (data, schema) = (call.cx.data, call.cx.schema);
    let inverse_named = |name: &Val| {
        let (entity, attribute) = call.cx.str(name)?.split_once('.')?;
        let entity = schema.find(entity)?;
        let shape = schema.shape(entity);
        Some((
            entity,
            shape.fields[shape.position_of_name(schema, attribute)?].current,
        ))
    };
    let inverses: Vec<_> = call
        .each_of(call.arguments[1])
        .iter()
        .filter_map(inverse_named)
        .collect();
    let dead_end = call.text(2).and_then(|name| schema.find(name));

    let mut pending: Vec<_> = call
        .each_of(call.arguments[0])
        .iter()
        .filter_map(Val::position)
        .collect();
    let mut reached = BitSet::new(data.store.records.len());
    while let Some(position) = pending.pop() {
        let shape = data.shape_at(position);
        let is = |entity| shape.is_some_and(|shape| shape.is(entity));
        if !reached.insert(position as usize) || dead_end.is_some_and(is) {
            continue;
        }

        data.store.references(data.store.record(position), |id| {
            pending.extend(data.store.ids.get(id))
        });
        for &(_, inverse) in inverses.iter().filter(|&&(entity, _)| is(entity)) {
            pending.extend(data.users(inverse).of(position));
        }
    }

    let positions = call
        .model
        .instances()
        .filter_map(|instance| instance.position());
    call.list(
        positions
            .filter(|&position| !reached.contains(position as usize))
            .map(Val::Instance),
    )
}

pub(super) fn header_schema(call: &Call) -> Option<Val> {
    Some(text_value(
        call.model.header().schema_name().unwrap_or_default(),
    ))
}

pub(super) fn header_description(call: &Call) -> Option<Val> {
    Some(text_value(
        call.model
            .header()
            .description
            .first()
            .map_or("", String::as_str),
    ))
}
