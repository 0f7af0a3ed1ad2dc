//! Values that stand where a type is asked for: conditions, assignments, results, labels and limits.

use super::sorts::Sort;
use crate::diagnostic::{Grade, Problem};
use crate::lint::Lint;
use crate::resolve::Resolver;
use crate::resolved::*;
use crate::source::Span;
use crate::syntax::ast;

impl<'a> Resolver<'a> {
    pub(super) fn suspect(
        &mut self,
        lint: Lint,
        span: Span,
        message: String,
        help: Option<String>,
    ) {
        self.typing.warned.insert(span);
        self.problems.push(
            Problem::new(Grade::Suspect, span, message)
                .named(lint.name())
                .with_help(help),
        );
    }

    pub(super) fn is_warned(&self, syntax: &ast::Expr) -> bool {
        self.typing.warned.contains(&syntax.span)
    }

    pub(in crate::resolve) fn check_condition(
        &mut self,
        condition: &Expr,
        syntax: &ast::Expr,
        place: &str,
    ) {
        if self.may_be(condition, Sort::Logical) || self.is_warned(syntax) {
            return;
        }

        let help = if self.may_be(condition, Sort::Number) {
            "compare it with something, as in `... = 0`"
        } else if self.may_be(condition, Sort::Aggregate) {
            "count its elements, as in `SIZEOF(...) = 0`"
        } else {
            "to ask whether it has a value, use `EXISTS(...)`"
        };
        let found = self.describe_value(condition);
        let message =
            format!("{place} must be `LOGICAL`, but this is {found}, so it is always UNKNOWN");
        self.suspect(
            Lint::ConditionType,
            syntax.span,
            message,
            Some(help.to_owned()),
        );
    }

    /// A value that is assigned, derived or returned. `target` says what gets it.
    pub(in crate::resolve) fn check_value(
        &mut self,
        value: &Expr,
        syntax: &ast::Expr,
        ty: &Type,
        target: &str,
    ) {
        self.check_fit(Lint::ValueType, value, syntax, ty, target);
    }

    pub(super) fn check_fit(
        &mut self,
        lint: Lint,
        value: &Expr,
        syntax: &ast::Expr,
        ty: &Type,
        target: &str,
    ) {
        let is_cut_off = is_fraction(value) && *self.schema.base(ty) == Type::Integer;
        if self.is_warned(syntax) || self.may_fit(value, ty) && !is_cut_off {
            return;
        }

        let message = format!(
            "{target} is {}, but this is {}",
            self.describe(ty),
            self.describe_value(value)
        );
        self.suspect(lint, syntax.span, message, self.help_to_fit(value, ty));
    }

    /// What was probably meant by a value that cannot be one of `ty`.
    pub(super) fn help_to_fit(&self, value: &Expr, ty: &Type) -> Option<String> {
        let element = self
            .schema
            .aggregate(ty)
            .map(|aggregate| &aggregate.element);

        Some(match (self.sort_of(ty)?, value.text()) {
            (Sort::Item, Some(text)) => {
                format!(
                    "an item is written without quotes, as in `{}.{}`",
                    Printer::new(&self.schema).ty(ty),
                    text.trim_matches('.')
                )
            }
            (Sort::Logical, Some(_)) => "TRUE and FALSE are written without quotes".to_owned(),
            (Sort::Number, Some(text)) if text.parse::<f64>().is_ok() => {
                "a number is written without quotes".to_owned()
            }
            (Sort::Number, _) if self.may_be(value, Sort::Aggregate) => {
                "`SIZEOF(...)` counts its elements".to_owned()
            }
            (Sort::Number, _) if self.may_be(value, Sort::String) => {
                "`LENGTH(...)` counts its characters, and `VALUE(...)` reads it as a number"
                    .to_owned()
            }
            _ if element.is_some_and(|element| self.may_fit(value, element)) => {
                "`[...]` makes an aggregate of one element".to_owned()
            }
            _ => return None,
        })
    }

    pub(in crate::resolve) fn check_labels(
        &mut self,
        selector: &Expr,
        labels: &[Expr],
        syntax: &[ast::Expr],
    ) {
        for (label, syntax) in labels.iter().zip(syntax) {
            if !self.may_match(selector, label) {
                let [selected, found] = [selector, label].map(|value| self.describe_value(value));
                let message = format!(
                    "the CASE is of {selected}, but this label is {found}, so it is never chosen"
                );
                self.suspect(
                    Lint::CaseLabelType,
                    syntax.span,
                    message,
                    self.help_to_fit(label, &selector.ty),
                );
            }
        }
    }

    pub(in crate::resolve) fn loop_limit(&mut self, syntax: &'a ast::Expr<'a>) -> Expr {
        let limit = self.expression(syntax);
        self.check_fit(
            Lint::Bound,
            &limit,
            syntax,
            &Type::Number,
            "a limit of a REPEAT",
        );
        limit
    }

    pub(in crate::resolve) fn check_bound(&mut self, bound: &Expr, syntax: &ast::Expr) {
        self.check_fit(
            Lint::Bound,
            bound,
            syntax,
            &Type::Integer,
            "a bound or a width",
        );
    }
}

fn is_fraction(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Literal(Literal::Real(real)) if real.fract() != 0.0)
}
