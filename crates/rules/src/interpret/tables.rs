//! The tables of a plan in the form that generated code has them in. They are leaked, since the runtime keeps them.

use ifc_express_runtime::backend::tables as runtime;

use crate::lower::tables::{Attribute, Declaration, Form, Source, Subtypes, Tables};
use ifc_express_schema::resolved::{AggregateKind, Bound, Type, TypeId, Width};

fn leak<T>(all: impl IntoIterator<Item = T>) -> &'static [T] {
    all.into_iter().collect::<Vec<_>>().leak()
}

fn ids(ids: &[TypeId]) -> &'static [u16] {
    leak(ids.iter().map(|id| id.0 as u16))
}

pub(super) fn load(tables: &'static Tables<'static>) -> runtime::Tables {
    let global_rules = tables.global_rules.iter();
    runtime::Tables {
        schemas: leak(tables.schemas.iter().map(String::as_str)),
        declarations: leak(
            tables
                .declarations
                .iter()
                .map(|declared| declaration(tables, declared)),
        ),
        attributes: leak(
            tables
                .attributes
                .iter()
                .map(|declared| attribute(tables, declared)),
        ),
        items: leak(tables.items.iter().map(String::as_str)),
        global_rules: leak(global_rules.map(|rule| runtime::GlobalRule {
            name: rule.name,
            entities: ids(rule.entities),
            clauses: &rule.clauses,
        })),
        imports: leak(
            tables
                .imports
                .iter()
                .map(|&(schema, name, id)| (schema as u16, name, id.0 as u16)),
        ),
        is_partial: tables.is_partial,
    }
}

fn declaration(tables: &Tables, declared: &'static Declaration<'static>) -> runtime::Declaration {
    let name = declared.name;
    let mut entry = match &declared.form {
        Form::Entity(entity, constraints) => {
            let attributes = entity.own_attributes.start as u16..entity.own_attributes.end as u16;
            let unique = entity.unique.iter().map(|rule| {
                runtime::UniqueRule(
                    &rule.label,
                    leak(rule.attributes.iter().map(|id| id.0 as u16)),
                )
            });
            let mut entry = runtime::entity(name, ids(&entity.supertypes), attributes)
                .subtypes(all_subtypes(constraints))
                .unique(leak(unique));
            if entity.is_abstract {
                entry = entry.abstract_entity();
            }

            if entity.is_opaque {
                entry.opaque()
            } else {
                entry
            }
        }
        Form::Defined(underlying) => runtime::defined(name, ty(tables, underlying)),
        Form::Enumeration(family, items) => runtime::enumeration(
            name,
            family.0 as u16,
            leak(items.iter().map(|&item| item as u16)),
        ),
        Form::Select(members) => runtime::select(name, ids(members)),
        Form::RenamedSelect(select) => {
            runtime::renamed_select(name, Box::leak(Box::new([select.0 as u16])))
        }
    };
    if let Some(format) = declared.format {
        entry = entry.format(format);
    }

    if declared.is_unchecked {
        entry = entry.unchecked();
    }

    let rules = declared.rules.iter().map(|rule| {
        let (label, line, text) = rule.clause;

        // What a finding shows is worked out only when there is one.
        runtime::rule(rule.number as u32, label, line, text, "")
    });
    entry.in_schema(declared.schema as u16).rules(leak(rules))
}

fn all_subtypes(constraints: &[Subtypes]) -> &'static [runtime::Subtypes] {
    leak(constraints.iter().map(|constraint| match constraint {
        Subtypes::Only(id) => runtime::Subtypes::Only(id.0 as u16),
        Subtypes::OneEntityOf(entities) => runtime::Subtypes::OneEntityOf(ids(entities)),
        Subtypes::OneOf(terms) => runtime::Subtypes::OneOf(all_subtypes(terms)),
        Subtypes::And(terms) => runtime::Subtypes::And(all_subtypes(terms)),
        Subtypes::AndOr(terms) => runtime::Subtypes::AndOr(all_subtypes(terms)),
        Subtypes::TotalOver(entities) => runtime::Subtypes::TotalOver(ids(entities)),
    }))
}

fn attribute(tables: &Tables, declared: &Attribute<'static>) -> runtime::Attribute {
    let name = declared.name;
    let ty = ty(tables, declared.ty);
    let entry = match declared.source {
        Source::Required => runtime::required(name, ty),
        Source::Optional => runtime::optional(name, ty),
        Source::Derived(expression) => runtime::derived(name, ty, expression as u32),
        Source::Inverse(entity, attribute) => {
            runtime::inverse(name, ty, entity.0 as u16, attribute.0 as u16)
        }
    };

    match declared.redeclares {
        Some(original) => entry.redeclares(original.0 as u16),
        None => entry,
    }
}

pub(super) fn ty(tables: &Tables, given: &Type) -> runtime::Type {
    let bound = |bound| match bound {
        Bound::Open => runtime::Bound::Open,
        Bound::At(at) => runtime::Bound::At(at),
        Bound::Computed(id) => runtime::Bound::Computed(tables.number_of(id) as u32),
    };
    let width = |width: Option<Width>| match width {
        None => &runtime::Width::Any,
        Some(Width {
            length,
            is_fixed: true,
        }) => Box::leak(Box::new(runtime::Width::Exactly(bound(length)))),
        Some(Width {
            length,
            is_fixed: false,
        }) => Box::leak(Box::new(runtime::Width::AtMost(bound(length)))),
    };

    match given {
        Type::Integer => runtime::Type::Integer,
        Type::Real => runtime::Type::Real,
        Type::Number => runtime::Type::Number,
        Type::Boolean => runtime::Type::Boolean,
        Type::Logical => runtime::Type::Logical,
        Type::Generic => runtime::Type::Generic,
        Type::String(given) => runtime::Type::Text(width(*given)),
        Type::Binary(given) => runtime::Type::Bits(width(*given)),
        Type::Named(id) => runtime::Type::Named(id.0 as u16),
        Type::Aggregate(aggregate) => {
            runtime::Type::Many(Box::leak(Box::new(runtime::Aggregate {
                kind: match aggregate.kind {
                    AggregateKind::Array => runtime::Kind::Array,
                    AggregateKind::List => runtime::Kind::List,
                    AggregateKind::Bag => runtime::Kind::Bag,
                    AggregateKind::Set => runtime::Kind::Set,
                    AggregateKind::Any => runtime::Kind::Any,
                },
                lower: bound(aggregate.lower),
                upper: bound(aggregate.upper),
                element: ty(tables, &aggregate.element),
                is_unique: aggregate.is_unique,
                has_optional_elements: aggregate.has_optional_elements,
            })))
        }
    }
}
