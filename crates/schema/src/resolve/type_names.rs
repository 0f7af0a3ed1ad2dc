//! Strings that name a type or a role, as `TYPEOF`, `ROLESOF` and `USEDIN` have them.

use super::resolver::Resolver;
use super::symbols::{Scope, Symbol};
use crate::diagnostic::did_you_mean;
use crate::lint::Lint;
use crate::resolved::*;
use crate::syntax::ast;

const SIMPLE_TYPES: [&str; 11] = [
    "INTEGER", "REAL", "NUMBER", "BOOLEAN", "LOGICAL", "STRING", "BINARY", "ARRAY", "LIST", "BAG",
    "SET",
];

impl<'a> Resolver<'a> {
    fn scope_of_schema(&self, name: &str) -> Option<&Scope<'a>> {
        self.schema
            .modules
            .iter()
            .zip(&self.scopes)
            .find_map(|(module, scope)| module.name.eq_ignore_ascii_case(name).then_some(scope))
    }

    fn type_in_schema(&self, schema: &str, name: &str) -> Option<TypeId> {
        if let Symbol::Type(id) = self
            .scope_of_schema(schema)?
            .names
            .get(name.to_ascii_lowercase().as_str())?
            .symbol
        {
            Some(id)
        } else {
            None
        }
    }

    /// A string, with what it names.
    pub(super) fn string(&self, text: String) -> Expr {
        let role = |schema, entity, attribute: &str| {
            let entity = self.type_in_schema(schema, entity)?;
            let attribute =
                self.schema[self.attribute_of(entity, &attribute.to_ascii_lowercase())?].original;
            self.schema[attribute]
                .is_explicit()
                .then_some((entity, attribute))
        };

        let kind = match text.splitn(3, '.').collect::<Vec<_>>()[..] {
            [schema, name] => self
                .type_in_schema(schema, name)
                .map(|id| ExprKind::TypeName(text.clone(), id)),
            [schema, entity, attribute] => role(schema, entity, attribute)
                .map(|(entity, attribute)| ExprKind::RoleName(text.clone(), entity, attribute)),
            _ => None,
        };

        Expr {
            kind: kind.unwrap_or(ExprKind::Literal(Literal::String(text))),
            ty: Type::String(None),
        }
    }

    /// Warns of each string in `value` that names nothing. Unless `must_name`, only one that starts with a schema's name is meant to.
    pub(super) fn lint_names(&mut self, value: &Expr, syntax: &ast::Expr, must_name: bool) {
        let text = match (&value.kind, &syntax.kind) {
            (ExprKind::Aggregate(values), ast::ExprKind::Aggregate(elements)) => {
                for ((value, _), (syntax, _)) in values.iter().zip(elements) {
                    self.lint_names(value, syntax, must_name);
                }
                return;
            }
            (ExprKind::Literal(Literal::String(text)), _) if !self.is_incomplete => text,
            _ => return,
        };

        let parts: Vec<_> = text.splitn(3, '.').collect();
        let scope = self.scope_of_schema(parts[0]).filter(|_| parts.len() > 1);
        let is_meant = must_name || scope.is_some() && !text.ends_with('.');
        if !is_meant
            || text.is_empty()
            || SIMPLE_TYPES
                .iter()
                .any(|simple| simple.eq_ignore_ascii_case(text))
        {
            return;
        }

        let help = match (scope, &parts[..]) {
            (Some(scope), [schema, name, rest @ ..]) => {
                match (self.type_in_schema(schema, name), rest) {
                    (Some(entity), [attribute])
                        if self
                            .attribute_of(entity, &attribute.to_ascii_lowercase())
                            .is_some() =>
                    {
                        Some("only an explicit attribute is a role".to_owned())
                    }
                    (Some(entity), [attribute]) => {
                        did_you_mean(attribute, self.attribute_names(entity))
                    }
                    _ => did_you_mean(
                        name,
                        scope
                            .names
                            .values()
                            .filter(|entry| matches!(entry.symbol, Symbol::Type(_)))
                            .map(|entry| entry.spelling),
                    ),
                }
            }
            _ => Some(format!(
                "such a name starts with that of its schema, as in `{}.`",
                self.schema.name().to_ascii_uppercase()
            )),
        };

        let what = if parts.len() == 3 { "role" } else { "type" };
        self.warn(
            Lint::UnknownTypeName,
            syntax.span,
            format!("the string '{}' names no {what}", text.escape_debug()),
            help,
        );
    }
}
