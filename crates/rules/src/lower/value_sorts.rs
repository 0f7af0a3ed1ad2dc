//! The sort of each value in a routine, from the sorts of its operands.

use super::plan::{Local, Value};
use super::sorts::Sort;
use ifc_express_schema::resolved::{SchemaSet, Type, TypeId};

/// What the sorts of a routine's values follow from.
#[derive(Clone, Copy)]
pub struct Sorts<'a, 's> {
    pub schema: &'s SchemaSet,
    pub subject: Option<TypeId>,
    pub locals: &'a [Local<'s>],
    pub targets: &'a [Type],
}

impl Sorts<'_, '_> {
    pub fn of(&self, value: &Value) -> Sort {
        let schema = self.schema;
        let named = |id: TypeId| Sort::of(schema, &Type::Named(id));

        match value {
            Value::Integer(_)
            | Value::Size(_)
            | Value::HiIndex(_)
            | Value::Count(_)
            | Value::CountTypes(..)
            | Value::WithType(..) => Sort::Integer,
            Value::Real(_) => Sort::Real,
            Value::Text(_) => Sort::Text,
            Value::Bits(_) => Sort::Bits,
            Value::Truth(_) => Sort::Truth,
            Value::Item(_, enumeration) => enumeration.map_or(Sort::Generic, named),

            Value::This => self.subject.map_or(Sort::Generic, named),
            Value::Local(id) | Value::Element(id) => self.locals[*id].sort.clone(),
            Value::Constant(id) => Sort::of(schema, &schema[*id].ty),
            Value::Call(callee, _) => Sort::of_result(schema, &schema[callee.id].kind),
            Value::Get(_, attribute) => Sort::of(schema, &schema[*attribute].ty),
            Value::Conform(_, target) => Sort::of(schema, &self.targets[*target]),
            Value::Group(_, entity) | Value::Part(_, entity) | Value::Construct(entity, _) => {
                named(*entity)
            }

            Value::Population(entity) | Value::UsedIn(_, entity, _) => named(*entity).list(),
            Value::Query(query) => self.locals[query.element].sort.clone().list(),
            Value::List(elements) => self.common_to(elements.iter()).list(),
            Value::Repeated(runs) => self
                .common_to(runs.iter().map(|[element, _]| element))
                .list(),

            Value::Invariant(.., operand) => self.of(operand),
            Value::Index(operands) => self.of(&operands[0]).element(),
            Value::OrElse(operands) => self.of(&operands[0]),
            Value::Bounded(operands) => self.of(&operands[0]),
            Value::Arithmetic(_, sort, _)
            | Value::Negated(sort, _)
            | Value::Unary(_, sort, _)
            | Value::Binary(_, sort, _) => sort.clone(),

            Value::Unset
            | Value::Shared(_)
            | Value::Peek(..)
            | Value::GetNamed(..)
            | Value::Slice(_)
            | Value::Provided(..)
            | Value::Search(_)
            | Value::Fail(_) => Sort::Generic,
        }
    }

    pub(super) fn common_to<'v>(&self, values: impl Iterator<Item = &'v Value<'v>>) -> Sort {
        let mut sorts = values.map(|value| self.of(value));
        let first = sorts.next().unwrap_or_default();
        if sorts.all(|other| other == first) {
            first
        } else {
            Sort::Generic
        }
    }
}
