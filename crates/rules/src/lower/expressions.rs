//! Expressions that give any value.

use ifc_express_runtime::backend::Val;

use super::builder::Builder;
use super::conditions::is_logical;
use super::plan::{Arithmetic, Binary, Sort, Truth, Unary, Value, method};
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
            ExprKind::Index(operands) => Value::Index(Box::new(self.each(operands))),
            ExprKind::Slice(operands) => Value::Slice(Box::new(self.each(operands))),
            ExprKind::Prefix(_, operand) => {
                let operand = self.boxed(operand);
                Value::Negated(
                    self.sort_of(&operand).combined_with(&Sort::Integer),
                    operand,
                )
            }
            ExprKind::Binary(Operator::Join, operands) => self.join(operands),
            ExprKind::Binary(operator, operands) => self.arithmetic(*operator, operands),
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
            Sort::Generic,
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

    fn arithmetic(&mut self, operator: Operator, operands: &'s [Expr; 2]) -> Value<'s> {
        let [left, right] = operands;
        let operands = Box::new(self.each(operands));

        let (method, sort): (Binary<Val>, _) = match operator {
            Operator::Add if self.schema.is_nested_element(right, left) => {
                (method!(with_element(left, right)), Sort::Generic)
            }
            Operator::Add if self.schema.is_nested_element(left, right) => {
                (method!(after_element(left, right)), Sort::Generic)
            }
            Operator::Subtract if self.schema.is_nested_element(right, left) => {
                (method!(without_element(left, right)), Sort::Generic)
            }
            Operator::Div => (method!(int_div(left, right)), Sort::Integer),
            Operator::Mod => (method!(modulo(left, right)), Sort::Integer),
            Operator::Power => (method!(pow(left, right)), Sort::Real),
            _ => return self.basic_arithmetic(operator, operands),
        };
        Value::Binary(method, sort, operands)
    }

    fn basic_arithmetic(&self, operator: Operator, operands: Box<[Value<'s>; 2]>) -> Value<'s> {
        let arithmetic = match operator {
            Operator::Add => Arithmetic::Add,
            Operator::Subtract => Arithmetic::Subtract,
            Operator::Multiply => Arithmetic::Multiply,
            Operator::Divide => return Value::Arithmetic(Arithmetic::Divide, Sort::Real, operands),
            _ => unreachable!("the other operators are logical, or the join"),
        };

        let sort = self
            .sort_of(&operands[0])
            .combined_with(&self.sort_of(&operands[1]));
        Value::Arithmetic(arithmetic, sort, operands)
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &'s [Expr]) -> Value<'s> {
        let (method, sort): (Binary<Val>, _) = match (builtin, arguments) {
            (Builtin::SizeOf, [counted]) => return self.size(counted),
            (Builtin::HiIndex, [aggregate]) => return Value::HiIndex(self.boxed(aggregate)),
            (_, [argument]) => {
                let (method, sort) = function_of_one(builtin);
                return Value::Unary(method, sort, self.boxed(argument));
            }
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
            (Builtin::UsedIn, _) => (method!(used_in_named(value, role)), Sort::Generic.list()),
            (Builtin::Atan, _) => (method!(atan(rise, run)), Sort::Real),
            (Builtin::Format, _) => (method!(format(number, pattern) as to_text), Sort::Text),
            _ => unreachable!("the other built-ins are logical, or procedures"),
        };

        Value::Binary(
            method,
            sort,
            Box::new([self.value(&arguments[0]), self.value(&arguments[1])]),
        )
    }

    fn size(&mut self, counted: &'s Expr) -> Value<'s> {
        if let ExprKind::Query(variable, operands) = &counted.kind {
            return Value::Count(self.query(*variable, operands));
        }
        self.count_of_types(counted)
            .unwrap_or_else(|| Value::Size(self.boxed(counted)))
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

/// With the sort of its result.
fn function_of_one(builtin: Builtin) -> (Unary<Val>, Sort) {
    match builtin {
        Builtin::Abs => (method!(abs(value)), Sort::Real),
        Builtin::Acos => (method!(acos(value)), Sort::Real),
        Builtin::Asin => (method!(asin(value)), Sort::Real),
        Builtin::Blength => (method!(blength(value) as bit_length), Sort::Integer),
        Builtin::Cos => (method!(cos(value)), Sort::Real),
        Builtin::Exp => (method!(exp(value)), Sort::Real),
        Builtin::HiBound => (method!(hi_bound(value)), Sort::Integer),
        Builtin::Length => (method!(length(value) as text_length), Sort::Integer),
        Builtin::LoBound => (method!(lo_bound(value)), Sort::Integer),
        Builtin::LoIndex => (method!(lo_index(value)), Sort::Integer),
        Builtin::Log => (method!(log(value)), Sort::Real),
        Builtin::Log2 => (method!(log2(value)), Sort::Real),
        Builtin::Log10 => (method!(log10(value)), Sort::Real),
        Builtin::RolesOf => (method!(roles_of(value)), Sort::Text.list()),
        Builtin::Sin => (method!(sin(value)), Sort::Real),
        Builtin::Sqrt => (method!(sqrt(value)), Sort::Real),
        Builtin::Tan => (method!(tan(value)), Sort::Real),
        Builtin::TypeOf => (method!(type_of(value)), Sort::Text.list()),
        Builtin::Value => (method!(value(value) as to_number), Sort::Real),
        _ => unreachable!("the other built-ins are logical, or take more arguments"),
    }
}
