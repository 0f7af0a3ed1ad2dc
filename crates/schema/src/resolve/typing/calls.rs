//! The arguments of functions, procedures, entity constructors and built-ins (ISO 10303-11, clauses 15 and 16).

use super::sorts::Sort;
use crate::lint::Lint;
use crate::resolve::Resolver;
use crate::resolved::*;
use crate::syntax::ast;

impl Resolver<'_> {
    pub(in crate::resolve) fn check_call(&mut self, call: &Expr, written: &[ast::Expr]) {
        let schema = &self.schema;

        let (arguments, parameters): (_, Vec<_>) = match &call.kind {
            ExprKind::Builtin(builtin, arguments) => {
                return self.check_builtin(*builtin, arguments, written);
            }
            ExprKind::Call(id, arguments) => (
                arguments,
                schema[*id]
                    .parameters
                    .iter()
                    .map(|&id| (&schema[id].name, &schema[id].ty))
                    .collect(),
            ),
            ExprKind::Construct(id, arguments) => {
                let mut slots: Vec<_> = schema
                    .entity(*id)
                    .into_iter()
                    .flat_map(|entity| schema.slots(entity))
                    .collect();
                if slots.len() != arguments.len() {
                    slots.retain(|&slot| schema[schema[slot].original].owner == *id);
                }
                (
                    arguments,
                    slots
                        .into_iter()
                        .map(|slot| (&schema[slot].name, &schema[slot].ty))
                        .collect(),
                )
            }
            _ => return,
        };

        let parameters: Vec<_> = parameters
            .into_iter()
            .map(|(name, ty)| (format!("`{name}`"), ty.clone()))
            .collect();
        for ((argument, syntax), (name, ty)) in arguments.iter().zip(written).zip(parameters) {
            self.check_fit(Lint::ArgumentType, argument, syntax, &ty, &name);
        }
    }

    fn check_builtin(&mut self, builtin: Builtin, arguments: &[Expr], written: &[ast::Expr]) {
        for ((argument, syntax), sort) in arguments.iter().zip(written).zip(sorts_for(builtin)) {
            let Some(sort) =
                sort.filter(|&sort| !self.may_be(argument, sort) && !self.is_warned(syntax))
            else {
                continue;
            };

            let help = match builtin {
                Builtin::SizeOf | Builtin::HiIndex if self.may_be(argument, Sort::String) => {
                    Some(format!(
                        "`{}` counts elements; use `LENGTH` for the characters of a string",
                        builtin.name()
                    ))
                }
                Builtin::Length if self.may_be(argument, Sort::Aggregate) => Some(
                    "`LENGTH` counts characters; use `SIZEOF` for the elements of an aggregate"
                        .to_owned(),
                ),
                Builtin::SizeOf => Some("`EXISTS(...)` tells whether there is a value".to_owned()),
                _ => None,
            };

            let message = format!(
                "`{}` takes {}, but this is {}",
                builtin.name(),
                sort.in_words(),
                self.describe_value(argument)
            );
            self.suspect(Lint::ArgumentType, syntax.span, message, help);
        }

        // The second argument of these must go with the first.
        match (builtin, arguments) {
            (Builtin::Nvl, [value, substitute]) => {
                self.check_fit(
                    Lint::ArgumentType,
                    substitute,
                    &written[1],
                    &self.type_of(value),
                    "what `NVL` stands in for",
                );
            }
            (Builtin::ValueIn | Builtin::Insert, [aggregate, element, ..]) => {
                if let Some(ty) = self
                    .schema
                    .aggregate(&aggregate.ty)
                    .map(|aggregate| aggregate.element.clone())
                {
                    self.check_fit(
                        Lint::ArgumentType,
                        element,
                        &written[1],
                        &ty,
                        "each element",
                    );
                }
            }
            _ => {}
        }
    }
}

/// What each argument must be; none where any value will do.
fn sorts_for(builtin: Builtin) -> &'static [Option<Sort>] {
    use Builtin::*;

    match builtin {
        Abs | Acos | Asin | Atan | Cos | Exp | Log | Log2 | Log10 | Odd | Sin | Sqrt | Tan => {
            &[Some(Sort::Number); 2]
        }
        HiBound | HiIndex | LoBound | LoIndex | SizeOf | ValueIn | ValueUnique => {
            &[Some(Sort::Aggregate)]
        }
        Blength => &[Some(Sort::Binary)],
        Length | Value => &[Some(Sort::String)],
        Format => &[Some(Sort::Number), Some(Sort::String)],
        RolesOf | UsedIn => &[Some(Sort::Entity), Some(Sort::String)],
        Insert => &[Some(Sort::Aggregate), None, Some(Sort::Number)],
        Remove => &[Some(Sort::Aggregate), Some(Sort::Number)],
        Exists | Nvl | TypeOf => &[],
    }
}

impl Sort {
    fn in_words(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Logical => "a `LOGICAL`",
            Self::String => "a `STRING`",
            Self::Binary => "a `BINARY`",
            Self::Item => "an item of an enumeration",
            Self::Entity => "an instance",
            Self::Aggregate => "an aggregate",
        }
    }
}
