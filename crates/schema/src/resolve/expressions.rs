//! Expressions and their static types.
//!
//! Where a type is in doubt it is `Generic`, and the value decides. `typing` warns of what is sure to be wrong.

use super::annotations::signed_literal;
use super::resolver::{Context, Resolver};
use crate::diagnostic::Grade;
use crate::resolved::*;
use crate::syntax::ast;

impl<'a> Resolver<'a> {
    pub(super) fn define_expressions(&mut self) {
        for (id, declared) in (0..).map(ConstantId).zip(self.constants.clone()) {
            self.context = Context {
                scope: declared.scope,
                ..Context::default()
            };
            if let ast::Body::Constant(_, value) = &declared.syntax.body {
                let resolved = self.expression(value);
                self.check_value(
                    &resolved,
                    value,
                    &self.schema[id].ty.clone(),
                    "the constant",
                );
                self.schema[id].value = resolved;
            }
        }

        for (id, syntax) in (0..).map(AttributeId).zip(self.attributes.clone()) {
            if let ast::Role::Derived(value) = &syntax.role {
                self.enter_type(self.schema[id].owner);
                let resolved = self.expression(value);
                self.check_value(
                    &resolved,
                    value,
                    &self.schema[id].ty.clone(),
                    "the attribute",
                );
                self.schema[id].role = Role::Derived(resolved);
            }
        }

        for id in self.schema.type_ids() {
            if let ast::Body::Entity(ast::Entity { rules, .. }) | ast::Body::Type(_, rules) =
                &self.enter_type(id).body
            {
                self.schema[id].rules = self.domain_rules(rules);
            }
        }
    }

    pub(super) fn domain_rules(&mut self, rules: &'a [ast::DomainRule<'a>]) -> Vec<DomainRule> {
        let labels = self.labels("WR", rules.iter().map(|rule| rule.label).collect());
        let define = |(rule, label): (&'a ast::DomainRule<'a>, String)| {
            let (message, is_warning) = self.reporting(&rule.remarks);
            DomainRule {
                label,
                doc: rule.remarks.text.clone(),
                condition: self.condition(&rule.condition, "a WHERE rule").into(),
                span: rule.condition.span,
                text: rule.text.clone(),
                message,
                is_warning,
            }
        };
        rules.iter().zip(labels).map(define).collect()
    }

    pub(super) fn expressions(&mut self, all: &'a [ast::Expr<'a>]) -> Vec<Expr> {
        all.iter().map(|syntax| self.expression(syntax)).collect()
    }

    pub(super) fn expression(&mut self, syntax: &'a ast::Expr<'a>) -> Expr {
        if is_chain(syntax) {
            return self.chain_of_comparisons(syntax);
        }

        let expression = self.unchecked_expression(syntax);
        self.check_expression(&expression, syntax);
        expression
    }

    /// An expression that must give a truth value. `place` says where it stands.
    pub(super) fn condition(&mut self, syntax: &'a ast::Expr<'a>, place: &str) -> Expr {
        let condition = self.expression(syntax);
        self.check_condition(&condition, syntax, place);
        condition
    }

    /// EXPRESS allows one relation in an expression (ISO 10303-11, rule 216), so `0 < x < 9` means nothing.
    fn chain_of_comparisons(&mut self, syntax: &'a ast::Expr<'a>) -> Expr {
        // The operands may have mistakes of their own, and they use variables. What they do together is moot.
        let before = self.problems.len();
        let mut rest = syntax;
        while let ast::ExprKind::Binary(_, operands) = &rest.kind
            && is_chain(rest)
        {
            self.expression(&operands[1]);
            rest = &operands[0];
        }
        self.expression(rest);
        let inner = self.problems.split_off(before);
        self.problems.extend(
            inner
                .into_iter()
                .filter(|problem| problem.grade != Grade::Suspect),
        );

        let message =
            "this is a chain of comparisons, and EXPRESS allows only one in an expression"
                .to_owned();
        let help = "put each comparison in brackets, as in `(a = 1) AND (b = 2)`, or write an interval, as in `{0 < x < 10}`";
        let failure = self.mistake(syntax.span, message, Some(help.to_owned()));
        if let Some(problem) = self.problems.last_mut() {
            problem.name = "chained-comparison";
        }
        failure
    }

    fn unchecked_expression(&mut self, syntax: &'a ast::Expr<'a>) -> Expr {
        let (kind, ty) = match &syntax.kind {
            ast::ExprKind::Literal(Literal::String(text)) => return self.string(text.clone()),
            ast::ExprKind::Literal(literal) => return Expr::literal(literal.clone()),
            ast::ExprKind::Name(name) => return self.name(*name),
            ast::ExprKind::Attribute(base, name) => return self.qualified(base, *name),
            ast::ExprKind::Binary(operator, operands) => return self.binary(*operator, operands),
            ast::ExprKind::Group(base, name) => {
                let base = self.expression(base);
                return self.group(base, *name);
            }
            ast::ExprKind::Call(name, given) => {
                let arguments = self.expressions(given);
                for (position, (argument, syntax)) in arguments.iter().zip(given).enumerate() {
                    self.lint_names(argument, syntax, name.key == "usedin" && position == 1);
                }
                return self.call(*name, arguments, false);
            }
            ast::ExprKind::Index(base, indexes) => {
                let base = self.expression(base);
                let first = self.expression(&indexes[0]);
                let ty = self.element_type(&base.ty);
                match indexes.get(1) {
                    Some(last) => (
                        ExprKind::Slice(Box::new([base, first, self.expression(last)])),
                        Type::Generic,
                    ),
                    None => (ExprKind::Index(Box::new([base, first])), ty),
                }
            }
            ast::ExprKind::Prefix(prefix, operand) => {
                if let Some(literal) = signed_literal(syntax) {
                    return Expr::literal(literal);
                }

                let operand = self.expression(operand);
                let ty = if *prefix == Prefix::Not {
                    Type::Logical
                } else {
                    self.numeric_type(&operand.ty, &Type::Integer)
                };
                (ExprKind::Prefix(*prefix, Box::new(operand)), ty)
            }
            ast::ExprKind::Interval(operands, inclusive) => (
                ExprKind::Interval(
                    Box::new(operands.each_ref().map(|operand| self.expression(operand))),
                    *inclusive,
                ),
                Type::Logical,
            ),
            ast::ExprKind::Aggregate(elements) => {
                let element = |(element, count): &'a (_, Option<_>)| {
                    (
                        self.expression(element),
                        count.as_ref().map(|count| self.expression(count)),
                    )
                };

                let elements: Vec<_> = elements.iter().map(element).collect();
                let ty = Type::aggregate(
                    AggregateKind::Any,
                    common_type(elements.iter().map(|(element, _)| &element.ty)),
                );
                (ExprKind::Aggregate(elements), ty)
            }
            ast::ExprKind::Query(name, operands) => {
                let source = self.expression(&operands[0]);
                let element = self.element_type(&source.ty);
                let ty = self
                    .schema
                    .aggregate(&source.ty)
                    .map_or(Type::Generic, |aggregate| {
                        Type::aggregate(aggregate.kind, element.clone())
                    });
                let variable = self.bind(*name, element);
                let condition = self.condition(&operands[1], "the condition of a QUERY");
                self.bindings.pop();
                (ExprKind::Query(variable, Box::new([source, condition])), ty)
            }
        };
        Expr { kind, ty }
    }

    pub(super) fn new_variable(
        &mut self,
        name: &str,
        ty: Type,
        owner: Option<AlgorithmId>,
    ) -> VariableId {
        self.schema.variables.push(Variable {
            name: name.to_owned(),
            ty,
            owner,
            is_var: false,
            is_assigned: false,
            is_captured: false,
        });
        VariableId(self.schema.variables.len() - 1)
    }

    /// Declares the variable of a query or a loop. The caller pops it.
    pub(super) fn bind(&mut self, name: ast::Name<'a>, ty: Type) -> VariableId {
        let id = self.new_variable(name.text, ty, None);
        let value = self.variable(id);
        self.bindings.push((name.key, value));
        id
    }

    fn element_type(&self, ty: &Type) -> Type {
        self.schema
            .aggregate(ty)
            .map_or(Type::Generic, |aggregate| aggregate.element.clone())
    }

    fn numeric_type(&self, left: &Type, right: &Type) -> Type {
        match (self.schema.base(left), self.schema.base(right)) {
            (Type::Integer, Type::Integer) => Type::Integer,
            (Type::Real, Type::Real | Type::Integer | Type::Number)
            | (Type::Integer | Type::Number, Type::Real) => Type::Real,
            _ => Type::Generic,
        }
    }

    fn binary(&mut self, operator: Operator, syntax: &'a [ast::Expr<'a>; 2]) -> Expr {
        let operands = syntax.each_ref().map(|operand| self.expression(operand));
        let [left, right] = &operands;
        if let (Operator::Add, Some(left), Some(right)) = (operator, left.text(), right.text()) {
            return self.string([left, right].concat());
        }

        let gives_names = |operand: &Expr| {
            operand
                .argument_of(Builtin::TypeOf)
                .or(operand.argument_of(Builtin::RolesOf))
                .is_some()
        };

        if operator != Operator::Like {
            let must_name = gives_names(left) || gives_names(right);
            if must_name || operator != Operator::Add {
                for (operand, syntax) in operands.iter().zip(syntax) {
                    self.lint_names(operand, syntax, must_name);
                }
            }
        }

        let ty = match (operator, self.schema.aggregate(&left.ty)) {
            (Operator::And | Operator::Or | Operator::Xor, _) => Type::Logical,
            _ if operator.precedence() == 0 => Type::Logical,
            (Operator::Divide, _) => Type::Real,
            (Operator::Div | Operator::Mod, _) => Type::Integer,
            (Operator::Join | Operator::Power, _) => Type::Generic,
            (Operator::Add, _) if self.schema.is_nested_element(left, right) => self
                .schema
                .aggregate(&right.ty)
                .map_or(Type::Generic, |whole| {
                    Type::aggregate(whole.kind, whole.element.clone())
                }),
            (Operator::Add, Some(whole)) if self.schema.is_nested_element(right, left) => {
                Type::aggregate(whole.kind, whole.element.clone())
            }
            (Operator::Add, Some(aggregate)) => {
                let added = self
                    .schema
                    .aggregate(&right.ty)
                    .filter(|_| right.ty != aggregate.element)
                    .map_or(&right.ty, |added| &added.element);
                Type::aggregate(aggregate.kind, common_type([&aggregate.element, added]))
            }
            (Operator::Subtract, Some(aggregate)) => {
                Type::aggregate(aggregate.kind, aggregate.element.clone())
            }
            (_, Some(aggregate)) => Type::aggregate(AggregateKind::Any, aggregate.element.clone()),
            (_, None) => self.numeric_type(&left.ty, &right.ty),
        };

        Expr {
            kind: ExprKind::Binary(operator, Box::new(operands)),
            ty,
        }
    }

    pub(super) fn result_of(&self, builtin: Builtin, arguments: &[Expr]) -> Type {
        use Builtin::*;
        match (builtin, arguments) {
            (Abs, [number]) => self.numeric_type(&number.ty, &Type::Integer),
            (Acos | Asin | Atan | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan, _) => {
                Type::Real
            }
            (Blength | HiBound | HiIndex | Length | LoBound | LoIndex | SizeOf, _) => Type::Integer,
            (Exists | Odd | ValueIn | ValueUnique, _) => Type::Logical,
            (Format, _) => Type::String(None),
            (RolesOf | TypeOf, _) => Type::aggregate(AggregateKind::Set, Type::String(None)),
            (
                UsedIn,
                [
                    _,
                    Expr {
                        kind: ExprKind::RoleName(_, entity, _),
                        ..
                    },
                ],
            ) => Type::aggregate(AggregateKind::Bag, Type::Named(*entity)),
            (UsedIn, _) => Type::aggregate(AggregateKind::Bag, Type::Generic),
            (Nvl, _) => common_type(arguments.iter().map(|argument| &argument.ty)),
            _ => Type::Generic,
        }
    }
}

/// Whether a comparison has another, with no brackets around it, as its left operand.
fn is_chain(syntax: &ast::Expr) -> bool {
    let is_comparison = |syntax: &ast::Expr| matches!(&syntax.kind, ast::ExprKind::Binary(operator, _) if operator.precedence() == 0);
    let ast::ExprKind::Binary(_, operands) = &syntax.kind else {
        return false;
    };
    is_comparison(syntax) && is_comparison(&operands[0]) && !operands[0].is_bracketed
}

fn common_type<'t>(types: impl IntoIterator<Item = &'t Type>) -> Type {
    let mut types = types.into_iter();
    types
        .next()
        .filter(|&first| types.all(|other| other == first))
        .cloned()
        .unwrap_or(Type::Generic)
}
