//! Expressions that give any value.

use ifc_express_runtime::backend::Val;

use super::builder::Builder;
use super::conditions::is_logical;
use super::plan::{Binary, Truth, Unary, Value, method};
use ifc_express_schema::resolved::{AttributeId, Builtin, Expr, ExprKind, Literal, Operator, Type};

impl<'s> Builder<'_, 's> {
    pub(super) fn value(&mut self, expression: &'s Expr) -> Value<'s> {
        self.invariant(expression)
            .unwrap_or_else(|| self.evaluated(expression))
    }

    pub(super) fn values(
        &mut self,
        expressions: impl IntoIterator<Item = &'s Expr>,
    ) -> Vec<Value<'s>> {
        expressions
            .into_iter()
            .map(|expression| self.value(expression))
            .collect()
    }

    pub(super) fn each<const N: usize>(&mut self, operands: &'s [Expr; N]) -> [Value<'s>; N] {
        operands.each_ref().map(|operand| self.value(operand))
    }

    fn boxed(&mut self, expression: &'s Expr) -> Box<Value<'s>> {
        Box::new(self.value(expression))
    }

    fn evaluated(&mut self, expression: &'s Expr) -> Value<'s> {
        if is_logical(expression) {
            return Value::Truth(Box::new(self.truth(expression)));
        }

        match &expression.kind {
            ExprKind::Literal(given) => literal(given),
            ExprKind::This => Value::This,
            ExprKind::Variable(id) => self.read(*id),
            ExprKind::TypeName(text, _) | ExprKind::RoleName(text, ..) => Value::Text(text),
            ExprKind::Item(name, enumeration) => {
                Value::Item(self.plan.tables.item_position(name), *enumeration)
            }
            ExprKind::Constant(id) => Value::Constant(*id),
            ExprKind::Population(id) => Value::Population(*id),
            ExprKind::Attribute(base, id) => {
                Value::Get(self.boxed(self.without_needless_group(base, *id)), *id)
            }
            ExprKind::AttributeByName(base, name) => Value::GetNamed(self.boxed(base), name),
            ExprKind::Group(base, id) => Value::Group(self.boxed(base), *id),
            ExprKind::Index(operands) => {
                Value::Binary(method!(index(value, at)), Box::new(self.each(operands)))
            }
            ExprKind::Slice(operands) => Value::Ternary(
                method!(slice(value, first, last)),
                Box::new(self.each(operands)),
            ),
            ExprKind::Prefix(_, operand) => Value::Unary(method!(neg(value)), self.boxed(operand)),
            ExprKind::Binary(Operator::Join, operands) => self.join(operands),
            ExprKind::Binary(operator, operands) => Value::Binary(
                self.arithmetic(*operator, operands),
                Box::new(self.each(operands)),
            ),
            ExprKind::Aggregate(runs) => match expression.elements() {
                Some(elements) => Value::List(self.values(elements)),
                None => Value::Repeated(runs.iter().map(|run| self.run(run)).collect()),
            },
            ExprKind::Query(variable, operands) => Value::Query(self.query(*variable, operands)),
            ExprKind::Interval(..) => Value::Truth(Box::new(self.truth(expression))),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            ExprKind::Call(id, arguments) => {
                let schema = self.schema;
                let pairs = arguments.iter().zip(&schema[*id].parameters);
                let arguments = pairs
                    .map(|(argument, &parameter)| self.converted(argument, &schema[parameter].ty))
                    .collect();
                Value::Call(self.callee(*id), arguments)
            }
            ExprKind::Construct(id, arguments) => Value::Construct(*id, self.values(arguments)),
            ExprKind::Provided(number, arguments) => {
                Value::Provided(*number, self.values(arguments))
            }
            ExprKind::Failure(reason) => Value::Fail(reason),
        }
    }

    fn run(&mut self, (element, count): &'s (Expr, Option<Expr>)) -> [Value<'s>; 2] {
        [
            self.value(element),
            count
                .as_ref()
                .map_or(Value::Integer(1), |count| self.value(count)),
        ]
    }

    /// In `x\entity.attribute` the group tells nothing if only that entity has the attribute, or `x` is surely one.
    fn without_needless_group(&self, base: &'s Expr, attribute: AttributeId) -> &'s Expr {
        let ExprKind::Group(inner, entity) = &base.kind else {
            return base;
        };
        let is_surely_one = matches!(
            (&inner.kind, &inner.ty),
            (ExprKind::This, Type::Named(this)) if self.schema.is_kind_of(*this, *entity)
        );
        if is_surely_one || self.schema[attribute].owner == *entity {
            inner
        } else {
            base
        }
    }

    /// A group reference as the partial value that it is (12.7.4).
    pub(super) fn partial(&mut self, operand: &'s Expr) -> Value<'s> {
        match &operand.kind {
            ExprKind::Group(base, entity) => Value::Part(self.boxed(base), *entity),
            _ => self.value(operand),
        }
    }

    fn join(&mut self, [left, right]: &'s [Expr; 2]) -> Value<'s> {
        if self.adds_nothing(left, right) {
            return self.value(right);
        }
        Value::Binary(
            method!(join(left, right)),
            Box::new([self.partial(left), self.partial(right)]),
        )
    }

    /// In `left || entity(..)` the left often only names supertypes without attributes, which the right is anyway.
    fn adds_nothing(&self, left: &Expr, right: &Expr) -> bool {
        let ExprKind::Construct(entity, _) = right.kind else {
            return false;
        };

        let left = if let ExprKind::Constant(id) = left.kind {
            &self.schema[id].value
        } else {
            left
        };
        !left.contains(&mut |kind| match kind {
            ExprKind::Binary(Operator::Join, _) => false,
            ExprKind::Construct(id, arguments) => {
                !arguments.is_empty() || !self.schema.is_kind_of(entity, *id)
            }
            _ => true,
        })
    }

    fn arithmetic(&self, operator: Operator, [left, right]: &[Expr; 2]) -> Binary<Val> {
        match operator {
            Operator::Add if self.schema.is_nested_element(right, left) => {
                method!(with_element(left, right))
            }
            Operator::Add if self.schema.is_nested_element(left, right) => {
                method!(after_element(left, right))
            }
            Operator::Subtract if self.schema.is_nested_element(right, left) => {
                method!(without_element(left, right))
            }
            Operator::Add => method!(add(left, right)),
            Operator::Subtract => method!(sub(left, right)),
            Operator::Multiply => method!(mul(left, right)),
            Operator::Divide => method!(div(left, right)),
            Operator::Div => method!(int_div(left, right)),
            Operator::Mod => method!(modulo(left, right)),
            Operator::Power => method!(pow(left, right)),
            _ => unreachable!("the other operators are logical, or the join"),
        }
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &'s [Expr]) -> Value<'s> {
        let method: Binary<Val> = match (builtin, arguments) {
            (Builtin::SizeOf, [counted]) => return self.size(counted),
            (_, [argument]) => return Value::Unary(function_of_one(builtin), self.boxed(argument)),
            (Builtin::Nvl, [value, substitute]) => {
                return Value::OrElse(Box::new([self.value(value), self.value(substitute)]));
            }
            (
                Builtin::UsedIn,
                [
                    used,
                    Expr {
                        kind: ExprKind::RoleName(_, entity, attribute),
                        ..
                    },
                ],
            ) => {
                return Value::UsedIn(self.boxed(used), *entity, *attribute);
            }
            (Builtin::UsedIn, _) => method!(used_in_named(value, role)),
            (Builtin::Atan, _) => method!(atan(rise, run)),
            (Builtin::Format, _) => method!(format(number, pattern)),
            _ => unreachable!("the other built-ins are logical, or procedures"),
        };

        Value::Binary(
            method,
            Box::new([self.value(&arguments[0]), self.value(&arguments[1])]),
        )
    }

    fn size(&mut self, counted: &'s Expr) -> Value<'s> {
        if let ExprKind::Query(variable, operands) = &counted.kind {
            return Value::Count(self.query(*variable, operands));
        }
        self.count_of_types(counted)
            .unwrap_or_else(|| Value::Unary(method!(size_of(value)), self.boxed(counted)))
    }

    /// The size of `[names] * TYPEOF(x)`, as bit tests. A name that names nothing never counts.
    pub(super) fn count_of_types(&mut self, counted: &'s Expr) -> Option<Value<'s>> {
        let [left, right] = counted.operands_of(Operator::Multiply)?;
        let split = |names: &'s Expr, types: &'s Expr| {
            names.elements().zip(types.argument_of(Builtin::TypeOf))
        };
        let (names, subject) = split(left, right).or_else(|| split(right, left))?;

        let mut types = Vec::new();
        for name in names {
            match name.kind {
                ExprKind::TypeName(_, id) if !types.contains(&id) => types.push(id),
                _ if name.text()?.contains('.') => {}
                _ => return None,
            }
        }
        Some(Value::CountTypes(self.boxed(subject), types))
    }
}

fn literal(literal: &Literal) -> Value<'_> {
    match literal {
        Literal::Indeterminate => Value::Unset,
        Literal::Logical(truth) => Value::Truth(Box::new(Truth::Literal(*truth))),
        Literal::Integer(integer) => Value::Integer(*integer),
        Literal::Real(real) => Value::Real(*real),
        Literal::String(text) => Value::Text(text),
        Literal::Binary(digits) => Value::Bits(digits),
    }
}

fn function_of_one(builtin: Builtin) -> Unary<Val> {
    match builtin {
        Builtin::Abs => method!(abs(value)),
        Builtin::Acos => method!(acos(value)),
        Builtin::Asin => method!(asin(value)),
        Builtin::Blength => method!(blength(value)),
        Builtin::Cos => method!(cos(value)),
        Builtin::Exp => method!(exp(value)),
        Builtin::HiBound => method!(hi_bound(value)),
        Builtin::HiIndex => method!(hi_index(value)),
        Builtin::Length => method!(length(value)),
        Builtin::LoBound => method!(lo_bound(value)),
        Builtin::LoIndex => method!(lo_index(value)),
        Builtin::Log => method!(log(value)),
        Builtin::Log2 => method!(log2(value)),
        Builtin::Log10 => method!(log10(value)),
        Builtin::RolesOf => method!(roles_of(value)),
        Builtin::Sin => method!(sin(value)),
        Builtin::Sqrt => method!(sqrt(value)),
        Builtin::Tan => method!(tan(value)),
        Builtin::TypeOf => method!(type_of(value)),
        Builtin::Value => method!(value(value)),
        _ => unreachable!("the other built-ins are logical, or take more arguments"),
    }
}
