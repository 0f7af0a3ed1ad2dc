//! The values that a finding of a WHERE rule shows: those of the paths from `SELF` that the rule reads.

use ifc_express_schema::resolved::{DomainRule, Expr, ExprKind, SchemaSet, TypeId};

const MOST_SHOWN_PATHS: usize = 8;

/// The paths, between spaces. A rule that hands `SELF` to a function shows the entity's own attributes.
pub(super) fn shown_paths(schema: &SchemaSet, owner: TypeId, rule: &DomainRule) -> String {
    let Some(entity) = schema.entity(owner) else {
        return String::new();
    };

    let mut paths = Vec::new();
    collect_paths(schema, &rule.condition, &mut paths);
    if paths.is_empty()
        && rule
            .condition
            .contains(&mut |kind| matches!(kind, ExprKind::Call(..)))
    {
        let explicit = entity
            .own_attributes()
            .filter(|&id| schema[id].is_explicit());
        paths.extend(explicit.map(|id| schema[id].published_name().to_owned()));
    }

    paths.truncate(MOST_SHOWN_PATHS);
    paths.join(" ")
}

fn collect_paths(schema: &SchemaSet, expression: &Expr, paths: &mut Vec<String>) {
    match path_from_self(schema, expression) {
        Some(path) if path.is_empty() || paths.contains(&path) => {}
        Some(path) => paths.push(path),
        None => {
            for operand in expression.operands() {
                collect_paths(schema, operand, paths);
            }
        }
    }
}

fn path_from_self(schema: &SchemaSet, expression: &Expr) -> Option<String> {
    let (base, name) = match &expression.kind {
        ExprKind::This => return Some(String::new()),
        ExprKind::Group(base, _) => return path_from_self(schema, base),
        ExprKind::Attribute(base, id) => (base, schema[*id].published_name()),
        ExprKind::AttributeByName(base, name) => (base, name.as_str()),
        _ => return None,
    };

    let path = path_from_self(schema, base)?;
    Some(if path.is_empty() {
        name.to_owned()
    } else {
        format!("{path}.{name}")
    })
}
