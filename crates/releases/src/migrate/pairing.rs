//! What of the source schema is what of the target, from the two schemas alone.

use foldhash::HashMap;
use ifc_express_runtime::Value;
use ifc_express_runtime::ifc::Format;

use crate::diff::{Matching, similarity};
use ifc_express_rules::Options;
use ifc_express_schema::Schema;
use ifc_express_schema::resolved::{
    AttributeId, Body, DefaultValue, Item, Literal, SchemaSet, Type, TypeId,
};

/// The items that say nothing, the plainest first.
const NEUTRAL_ITEMS: [&str; 8] = [
    "NOTDEFINED",
    "NOT_DEFINED",
    "UNDEFINED",
    "UNSPECIFIED",
    "NOTKNOWN",
    "NOT_KNOWN",
    "UNKNOWN",
    "UNSET",
];

pub(super) struct Pairing {
    /// For each declaration of the source.
    counterparts: Vec<Option<TypeId>>,
    /// The inferred new names of attributes, by their first declarations.
    pub attribute_names: HashMap<AttributeId, String>,
    /// The inferred new names of items, by their enumerations in the source. All are in upper case.
    pub item_names: HashMap<(TypeId, String), String>,
    /// The declarations of the source, by their names in upper case.
    pub by_name: HashMap<String, TypeId>,
    /// The types of the target whose values are made up for an instance and say nothing about it.
    guid_types: Vec<TypeId>,
}

impl Pairing {
    pub fn new(source: &Schema, to: &SchemaSet) -> Self {
        let from = &*source.set;
        let matching = Matching::of_types(from, to);
        let is_own = |id: TypeId| (from[id].head.span.file as usize) < source.own_files;

        let mut item_names = HashMap::default();
        for (old, new) in matching.types.iter() {
            if let (Body::Enumeration(before), Body::Enumeration(after)) =
                (&from[old].body, &to[new].body)
            {
                item_names.extend(
                    renamed_items(&before.all, &after.all)
                        .into_iter()
                        .map(|(was, is)| ((old, was), is)),
                );
            }
        }

        let formats = Options::default().choices(to).unwrap_or_default().formats;
        Self {
            counterparts: from
                .type_ids()
                .map(|id| matching.types.new_of(id).filter(|_| is_own(id)))
                .collect(),
            attribute_names: matching.renames.attributes,
            item_names,
            by_name: from
                .type_ids()
                .map(|id| (from.name_of(id).to_ascii_uppercase(), id))
                .collect(),
            guid_types: formats
                .into_iter()
                .filter(|&(_, format)| format == Format::Guid)
                .map(|(id, _)| id)
                .collect(),
        }
    }

    /// Under its own name or an inferred one.
    pub fn counterpart(&self, source: TypeId) -> Option<TypeId> {
        self.counterparts[source.0]
    }

    pub fn is_guid(&self, target: &Type) -> bool {
        matches!(target, Type::Named(id) if self.guid_types.contains(id))
    }
}

/// An item is renamed if one goes and one comes with nearly its name, or as the only two, in one place.
fn renamed_items(old: &[Item], new: &[Item]) -> Vec<(String, String)> {
    let lone = |ours: &[Item], theirs: &[Item]| -> Vec<(usize, String)> {
        let known: std::collections::HashSet<_> = theirs
            .iter()
            .map(|item| item.name.to_ascii_uppercase())
            .collect();
        let names = ours
            .iter()
            .map(|item| item.name.to_ascii_uppercase())
            .enumerate();
        names.filter(|(_, name)| !known.contains(name)).collect()
    };

    let gone = lone(old, new);
    let come = lone(new, old);
    if let ([(old_place, was)], [(new_place, is)]) = (&gone[..], &come[..])
        && old_place == new_place
    {
        return vec![(was.clone(), is.clone())];
    }

    let nearest = |was: &String| {
        let scored = come
            .iter()
            .map(|(_, is)| (similarity(&was.replace('_', ""), &is.replace('_', "")), is));
        let (_, is) = scored
            .filter(|&(score, _)| score >= 0.75)
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((was.clone(), is.clone()))
    };
    gone.iter().filter_map(|(_, was)| nearest(was)).collect()
}

pub(super) fn is_neutral(value: &Value) -> bool {
    value
        .as_item()
        .is_some_and(|item| item == "U" || NEUTRAL_ITEMS.contains(&item))
        || value.as_list() == Some(&[])
}

pub(super) fn items<'s>(schema: &'s SchemaSet, ty: &Type) -> &'s [Item] {
    match ty {
        &Type::Named(id) => match schema.root_body(id) {
            Body::Enumeration(items) => &items.all,
            _ => &[],
        },
        _ => &[],
    }
}

pub(super) fn has_item(schema: &SchemaSet, ty: &Type, name: &str) -> bool {
    items(schema, ty)
        .iter()
        .any(|item| item.name.eq_ignore_ascii_case(name))
}

/// What a required attribute can hold that states no fact: an item such as `NOTDEFINED`, the unknown truth, an empty
/// aggregate, or the default that the schema gives.
pub(super) fn neutral_value(schema: &SchemaSet, attribute: AttributeId) -> Option<Value> {
    let ty = &schema[attribute].ty;
    if let Some(item) = NEUTRAL_ITEMS
        .into_iter()
        .find(|item| has_item(schema, ty, item))
    {
        return Some(Value::Enumeration(item.to_owned()));
    }

    match (schema.base(ty), &schema[attribute].default) {
        (_, Some(default)) => Some(default_value(schema, default, ty)),
        (Type::Logical, _) => Some(Value::Enumeration("U".to_owned())),
        (Type::Aggregate(aggregate), _) if aggregate.size_range().0 == 0 => {
            Some(Value::List(Vec::new()))
        }
        _ => None,
    }
}

fn default_value(schema: &SchemaSet, default: &DefaultValue, ty: &Type) -> Value {
    match default {
        DefaultValue::Item(position) => {
            Value::Enumeration(items(schema, ty)[*position].name.to_ascii_uppercase())
        }
        DefaultValue::List(elements) => {
            let element = schema
                .aggregate(ty)
                .map_or(&Type::Generic, |aggregate| &aggregate.element);
            elements
                .iter()
                .map(|default| default_value(schema, default, element))
                .collect()
        }
        DefaultValue::Literal(Literal::Integer(integer)) if *schema.base(ty) == Type::Real => {
            (*integer as f64).into()
        }
        DefaultValue::Literal(Literal::Integer(integer)) => (*integer).into(),
        DefaultValue::Literal(Literal::Real(real)) => (*real).into(),
        DefaultValue::Literal(Literal::Logical(truth)) => (*truth).into(),
        DefaultValue::Literal(Literal::String(text)) => text.as_str().into(),
        DefaultValue::Literal(Literal::Binary(bits)) => {
            Value::Binary(bits.bytes().map(|bit| bit == b'1').collect())
        }
        DefaultValue::Literal(Literal::Indeterminate) => Value::Unset,
    }
}
