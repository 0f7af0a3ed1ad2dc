//! The operands of operators and qualifiers (ISO 10303-11, clause 12).

use super::sorts::Sort;
use crate::lint::Lint;
use crate::resolve::Resolver;
use crate::resolved::*;
use crate::source::Span;
use crate::syntax::ast;

impl Resolver<'_> {
    /// Checks the outermost operation. Those inside it have had their turn.
    pub(in crate::resolve) fn check_expression(&mut self, expression: &Expr, syntax: &ast::Expr) {
        let span = syntax.span;

        match (&expression.kind, &syntax.kind) {
            (ExprKind::Binary(operator, operands), ast::ExprKind::Binary(_, written))
                if !written.iter().any(|operand| self.is_warned(operand)) =>
            {
                self.check_binary(*operator, operands, written, span);
            }
            (ExprKind::Prefix(prefix, operand), ast::ExprKind::Prefix(..)) => {
                self.check_prefix(*prefix, operand, span)
            }
            (ExprKind::Interval(operands, _), _) => {
                let [low, item, high] = &**operands;
                let _ = self.check_comparable(Operator::Less, low, item, span)
                    && self.check_comparable(Operator::Less, item, high, span);
            }
            (ExprKind::Index(operands), ast::ExprKind::Index(_, written)) => {
                self.check_index(&operands[..], written, span)
            }
            (ExprKind::Slice(operands), ast::ExprKind::Index(_, written)) => {
                self.check_index(&operands[..], written, span)
            }
            (ExprKind::Query(variable, operands), ast::ExprKind::Query(name, written)) => {
                self.check_query(*variable, *name, operands, written[0].span);
            }
            (ExprKind::Aggregate(elements), ast::ExprKind::Aggregate(written)) => {
                for ((_, count), (_, syntax)) in elements.iter().zip(written) {
                    if let Some((count, syntax)) = count.as_ref().zip(syntax.as_ref()) {
                        self.check_fit(
                            Lint::OperandType,
                            count,
                            syntax,
                            &Type::Integer,
                            "a count of repetitions",
                        );
                    }
                }
            }
            (ExprKind::Group(base, entity), ast::ExprKind::Group(_, name)) => {
                self.check_group(base, *entity, name.span)
            }
            (&ExprKind::Population(entity), ast::ExprKind::Name(_)) => {
                self.check_population(entity, span)
            }
            (_, ast::ExprKind::Call(_, arguments)) => self.check_call(expression, arguments),
            _ => {}
        }
    }

    fn check_prefix(&mut self, prefix: Prefix, operand: &Expr, span: Span) {
        let found = || self.describe_value(operand);

        match prefix {
            Prefix::Not if !self.may_be(operand, Sort::Logical) => {
                let what = if operand.text().is_some() {
                    "the string"
                } else {
                    "this value"
                };
                let help = format!(
                    "`NOT` applies to {what} alone; add brackets around what it should negate"
                );
                self.suspect(
                    Lint::OperandType,
                    span,
                    format!("`NOT` takes `LOGICAL`, but this is {}", found()),
                    Some(help),
                );
            }
            Prefix::Minus if !self.may_be(operand, Sort::Number) => {
                self.suspect(
                    Lint::OperandType,
                    span,
                    format!("`-` takes a number, but this is {}", found()),
                    None,
                );
            }
            _ => {}
        }
    }

    fn check_binary(
        &mut self,
        operator: Operator,
        [left, right]: &[Expr; 2],
        written: &[ast::Expr; 2],
        span: Span,
    ) {
        let both = |sort| self.may_be(left, sort) && self.may_be(right, sort);

        let (fits, wanted) = match operator {
            Operator::And | Operator::Or | Operator::Xor => (both(Sort::Logical), "two `LOGICAL`s"),
            Operator::Divide | Operator::Div | Operator::Mod | Operator::Power => {
                (both(Sort::Number), "two numbers")
            }
            Operator::Join => (both(Sort::Entity), "two entity values"),
            Operator::Like => (both(Sort::String), "two strings"),
            Operator::Add => {
                let is_simple = both(Sort::Number) || both(Sort::String) || both(Sort::Binary);

                // A union may mix any instances, as when it only counts the users in two roles.
                let holds_instances = |ty: &Type| {
                    self.any_member(ty, &|member| self.sort_of(member) == Some(Sort::Entity))
                };
                let mixes = [left, right].iter().all(|side| {
                    self.schema
                        .aggregate(&side.ty)
                        .is_some_and(|all| holds_instances(&all.element))
                });
                let fits = is_simple
                    || mixes
                    || self.may_combine(left, right)
                    || self.may_combine(right, left);
                (
                    fits,
                    "two numbers, two strings, or an aggregate and what it can hold",
                )
            }
            Operator::Subtract => (
                both(Sort::Number) || self.may_combine(left, right),
                "two numbers, or an aggregate and what it can hold",
            ),
            Operator::Multiply => {
                let can_intersect = both(Sort::Aggregate) && self.may_combine(left, right);
                (
                    both(Sort::Number) || can_intersect,
                    "two numbers, or two aggregates of the same things",
                )
            }
            Operator::In => {
                let holds_it = |ty: &Type| {
                    self.schema
                        .aggregate(ty)
                        .is_some_and(|all| self.may_fit(left, &all.element))
                };
                let fits = self.may_be(right, Sort::Aggregate)
                    && self.any_member(&self.type_of(right), &holds_it);
                (fits, "a value and an aggregate that can hold it")
            }
            _ => return self.check_comparison(operator, [left, right], written, span),
        };
        if fits {
            return;
        }

        let symbol = operator.symbol();
        let help = match operator {
            Operator::And | Operator::Or | Operator::Xor => Some(format!(
                "`{symbol}` binds tighter than a comparison; put each comparison in brackets"
            )),
            Operator::In if !self.may_be(right, Sort::Aggregate) => Some(
                "use `=` for one value, `[...]` around several, or `LIKE` for a part of a string"
                    .to_owned(),
            ),
            Operator::In => right
                .elements()
                .and_then(|all| self.help_to_fit(all.first()?, &left.ty)),
            Operator::Add
                if self.may_be(left, Sort::String) || self.may_be(right, Sort::String) =>
            {
                Some(
                    "`FORMAT` makes a string of a number, and `VALUE` a number of a string"
                        .to_owned(),
                )
            }
            _ => None,
        };

        let message = format!(
            "`{symbol}` takes {wanted}, but these are {} and {}",
            self.describe_value(left),
            self.describe_value(right)
        );
        self.suspect(Lint::OperandType, span, message, help);
    }

    /// Whether `whole` can be an aggregate, and `part` one of its elements or an aggregate of them.
    fn may_combine(&self, whole: &Expr, part: &Expr) -> bool {
        let takes_part = |ty: &Type| {
            let element = self
                .schema
                .aggregate(ty)
                .map(|aggregate| &aggregate.element);
            element.is_some_and(|element| {
                self.may_fit(part, element) || self.overlap(&self.type_of(part), ty)
            })
        };
        self.may_be(whole, Sort::Aggregate) && self.any_member(&self.type_of(whole), &takes_part)
    }

    fn check_comparison(
        &mut self,
        operator: Operator,
        [left, right]: [&Expr; 2],
        written: &[ast::Expr; 2],
        span: Span,
    ) {
        if written
            .iter()
            .any(|operand| matches!(operand.kind, ast::ExprKind::Literal(Literal::Indeterminate)))
        {
            let message = "a comparison with `?` is always UNKNOWN".to_owned();
            let help = "`EXISTS(...)` tells whether there is a value".to_owned();
            return self.suspect(Lint::ComparisonWithIndeterminate, span, message, Some(help));
        }
        if !self.check_comparable(operator, left, right, span) {
            return;
        }

        for (operand, syntax) in [left, right].into_iter().zip(written) {
            if let ExprKind::Binary(inner @ (Operator::And | Operator::Or | Operator::Xor), _) =
                operand.kind
                && !syntax.is_bracketed
            {
                let (inner, outer) = (inner.symbol(), operator.symbol());
                let message = format!(
                    "`{inner}` binds tighter than `{outer}`, so this compares with the result of the whole `{inner}`"
                );
                return self.suspect(
                    Lint::Precedence,
                    span,
                    message,
                    Some("put the comparison in brackets".to_owned()),
                );
            }
        }

        for (value, other) in [(left, right), (right, left)] {
            let is_truth = |text: &&str| {
                ["TRUE", "FALSE", ".T.", ".F."]
                    .iter()
                    .any(|word| word.eq_ignore_ascii_case(text))
            };
            if let Some(text) = other.text().filter(is_truth)
                && (value.ty != Type::Generic
                    || matches!(value.kind, ExprKind::Call(..) | ExprKind::Provided(..)))
                && self.may_be(value, Sort::Logical)
            {
                let found = self.describe_value(value);
                let message = format!(
                    "this compares {found} with the text '{text}', which never equals a truth value"
                );
                return self.suspect(
                    Lint::TruthAsText,
                    span,
                    message,
                    Some("TRUE and FALSE are written without quotes".to_owned()),
                );
            }
        }
    }

    /// Warns, and gives false, if the comparison can tell nothing.
    fn check_comparable(
        &mut self,
        operator: Operator,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> bool {
        let both = |sort| self.may_be(left, sort) && self.may_be(right, sort);
        let have_order = || {
            [
                Sort::Number,
                Sort::String,
                Sort::Binary,
                Sort::Logical,
                Sort::Item,
            ]
            .into_iter()
            .any(both)
        };

        let fault = match operator {
            _ if !self.may_match(left, right) => {
                "which have no value in common, so the result never depends on the model"
            }
            Operator::LessOrEqual | Operator::GreaterOrEqual if both(Sort::Aggregate) => {
                return true;
            }
            Operator::Less
            | Operator::Greater
            | Operator::LessOrEqual
            | Operator::GreaterOrEqual
                if !have_order() =>
            {
                "which have no order, so the result is always UNKNOWN"
            }
            _ => return true,
        };

        let message = format!(
            "this compares {} with {}, {fault}",
            self.describe_value(left),
            self.describe_value(right)
        );
        let help_for = |value, other: &Expr| self.help_to_fit(value, &self.type_of(other));
        let is_counted = self.may_be(right, Sort::Number);
        let help = if is_counted {
            help_for(left, right)
        } else {
            help_for(right, left).or_else(|| help_for(left, right))
        };
        self.suspect(Lint::ComparisonType, span, message, help);
        false
    }

    /// `operands` are the base and then one index or two.
    fn check_index(&mut self, operands: &[Expr], written: &[ast::Expr], span: Span) {
        let [base, indexes @ ..] = operands else {
            return;
        };
        let is_text = self.may_be(base, Sort::String) || self.may_be(base, Sort::Binary);
        let is_single = indexes.len() == 1;

        if !(is_text || is_single && self.may_be(base, Sort::Aggregate)) {
            let wanted = if is_single {
                "an index needs an aggregate or a string"
            } else {
                "a range needs a string or a binary"
            };
            return self.suspect(
                Lint::SourceType,
                span,
                format!("{wanted}, but this is {}", self.describe_value(base)),
                None,
            );
        }

        let (first, last) = match self.schema.base(&base.ty) {
            Type::Aggregate(array) if array.kind == AggregateKind::Array => {
                (array.lower, array.upper)
            }
            Type::Aggregate(other) if other.kind != AggregateKind::Any => {
                (Bound::At(1), other.upper)
            }
            Type::String(_) | Type::Binary(_) => (Bound::At(1), Bound::Open),
            _ => (Bound::Open, Bound::Open),
        };
        for (index, syntax) in indexes.iter().zip(written) {
            self.check_fit(Lint::OperandType, index, syntax, &Type::Integer, "an index");

            let ExprKind::Literal(Literal::Integer(at)) = index.kind else {
                continue;
            };
            let help = match (first, last) {
                (Bound::At(first), _) if at < first => format!("the first index is {first}"),
                (_, Bound::At(last)) if at > last => format!("the last index is at most {last}"),
                _ => continue,
            };
            let message = format!(
                "{} has no index {at}, so this is always `?`",
                self.describe_value(base)
            );
            self.suspect(Lint::IndexRange, syntax.span, message, Some(help));
        }
    }

    fn check_query(
        &mut self,
        variable: VariableId,
        name: ast::Name,
        [source, condition]: &[Expr; 2],
        source_span: Span,
    ) {
        if !self.may_be(source, Sort::Aggregate) {
            let message = format!(
                "a QUERY needs an aggregate, but this is {}",
                self.describe_value(source)
            );
            self.suspect(
                Lint::SourceType,
                source_span,
                message,
                Some("`[...]` makes an aggregate of one element".to_owned()),
            );
        }

        // A condition that is a plain TRUE means to take all. One with a mistake has lost some of what it mentions.
        let may_mention = &mut |kind: &ExprKind| {
            *kind == ExprKind::Variable(variable) || matches!(kind, ExprKind::Failure(_))
        };
        if !matches!(condition.kind, ExprKind::Literal(_)) && !condition.contains(may_mention) {
            let message = format!(
                "the condition never uses `{}`, so the QUERY keeps all elements or none",
                name.text
            );
            self.suspect(Lint::UnusedVariable, name.span, message, None);
        }
    }

    fn check_group(&mut self, base: &Expr, entity: TypeId, span: Span) {
        if !self.may_fit(base, &Type::Named(entity)) {
            let message = format!(
                "{} can never be `{}`, so this is always `?`",
                self.describe_value(base),
                self.schema.name_of(entity)
            );
            self.suspect(Lint::UnrelatedGroup, span, message, None);
        }
    }

    fn check_population(&mut self, entity: TypeId, span: Span) {
        let mut enclosing =
            std::iter::successors(self.context.algorithm, |&id| self.schema[id].head.parent);
        let lists_it = |id: AlgorithmId| matches!(&self.schema[id].kind, AlgorithmKind::GlobalRule { entities, .. } if entities.contains(&entity));

        if !enclosing.any(lists_it) {
            let name = self.schema.name_of(entity);
            let message = format!("the rule uses all instances of `{name}`, but does not list it");
            let help = format!("add `{name}` to the list after FOR");
            self.suspect(Lint::UnlistedPopulation, span, message, Some(help));
            self.typing.warned.remove(&span);
        }
    }
}
