//! Trying a WHERE rule on plain numbers, items and instances, as the sorts in its plan say they are.
//!
//! Take `SIZEOF(QUERY(p <* Polygon | p.Dim <> Polygon[1].Dim)) = 0`. The plan says that `Polygon` is a list of
//! instances and that the comparison is one of integers. So each `p` is read as a position and each `Dim` as an `i64`,
//! straight from the store, and no general value is made.
//!
//! The attempt ends as [`Unusual`] at a value of another type, at a reference to nothing, at arithmetic that fails, and
//! at any node that has no typed form here. The rule is then evaluated in general, as it is when it turns out violated.
//! This is sound because the attempt changes nothing, and only ever settles that a rule holds. It counts steps as the
//! general evaluation does, so it settles none that would run out of them.

use std::cell::Cell;
use std::cmp::Ordering;

use ifc_express_runtime::Logical;
use ifc_express_runtime::backend::stored::{
    Elements, Place, PlainNumber, STEPS_OF_A_CALL, Unusual, Usual, WORTH_KEEPING,
};
use ifc_express_runtime::backend::{Cx, Invariants, Val};

use super::program::Program;
use crate::lower::plan::{
    Algorithm, Arithmetic, Callee, Comparison, Condition, LocalId, Query, Sort, Statement, Test,
    Truth, Value,
};

/// A call may take this many steps. The general evaluation remembers a costlier result, and then takes fewer.
const MOST_STEPS_IN_A_CALL: i64 = WORTH_KEEPING - 1;

/// Whether the rule is sure to hold for `this`. False leaves the verdict open.
#[inline]
pub(super) fn is_sure_to_hold(
    program: &Program,
    cx: &Cx,
    rule: &Condition<'static>,
    this: &Val,
) -> bool {
    let attempt = Attempt {
        program,
        cx,
        steps_left: Cell::new(cx.steps_left()),
    };
    let (this, this_number) = match *this {
        Val::Instance(position) => (Some(position), None),
        Val::Integer(integer, _) => (None, Some(PlainNumber::Integer(integer))),
        Val::Real(real, _) => (None, Some(PlainNumber::Real(real))),
        _ => return false,
    };

    let scope = Typed {
        attempt: &attempt,
        this,
        this_number,
        binding: None,
    };
    matches!(scope.holds(rule), Ok(true))
}

struct Attempt<'a, 'm> {
    program: &'a Program,
    cx: &'a Cx<'m>,
    steps_left: Cell<i64>,
}

impl Attempt<'_, '_> {
    #[inline]
    fn spend(&self, steps: i64) -> Result<(), Unusual> {
        self.steps_left.set(self.steps_left.get() - steps);
        if self.steps_left.get() < 0 {
            Err(Unusual)
        } else {
            Ok(())
        }
    }

    /// Runs a derived attribute or a function. Its few steps also keep a chain of them from growing deep.
    #[inline]
    fn call<T>(&self, run: impl FnOnce() -> Result<T, Unusual>) -> Result<T, Unusual> {
        let before = self.steps_left.get();
        let allowed = before.min(MOST_STEPS_IN_A_CALL);

        self.steps_left.set(allowed);
        self.spend(STEPS_OF_A_CALL.into())?;
        let result = run()?;

        self.steps_left
            .set(before - (allowed - self.steps_left.get()));
        Ok(result)
    }
}

/// What an expression can see.
#[derive(Clone, Copy)]
struct Typed<'a, 'm> {
    attempt: &'a Attempt<'a, 'm>,
    /// `SELF`, if it is an instance, and if it is a number.
    this: Option<u32>,
    this_number: Option<PlainNumber>,
    binding: Option<&'a Binding<'a, 'm>>,
}

/// The element that a query has come to, or the one parameter of a function.
struct Binding<'a, 'm> {
    local: LocalId,
    place: Place<'m>,
    invariants: &'a [Cell<Option<Option<PlainNumber>>>],
    outer: Option<&'a Binding<'a, 'm>>,
}

impl<'a, 'm> Typed<'a, 'm> {
    fn holds(&self, condition: &Condition<'static>) -> Result<bool, Unusual> {
        Ok(match condition {
            Condition::Test(test, truth) => {
                let truth = self.truth(truth)?;
                match test {
                    Test::IsTrue => truth.is_true(),
                    Test::IsFalse => truth.is_false(),
                    Test::MayBeTrue => truth.may_be_true(),
                    Test::MayBeFalse => truth.may_be_false(),
                }
            }
            Condition::Exists(value) => self.exists(self.place(value)?)?,
            Condition::Is(value, ty) => match self.instance(value)? {
                Some(position) => self.attempt.cx.is_instance_of(position, ty.0 as u16)?,
                None => false,
            },
            Condition::Not(operand) => !self.holds(operand)?,
            Condition::Both(operands) => self.holds(&operands[0])? && self.holds(&operands[1])?,
            Condition::Either(operands) => self.holds(&operands[0])? || self.holds(&operands[1])?,
            Condition::Blame(_) => return Err(Unusual),
        })
    }

    #[inline]
    fn truth(&self, truth: &Truth<'static>) -> Result<Logical, Unusual> {
        match truth {
            // Whether two numbers are the same also depends on the types under which a select holds them.
            Truth::Compare(Comparison::Same | Comparison::NotSame, ..) => self.other_truth(truth),
            Truth::Compare(comparison, Sort::Integer | Sort::Real, [left, right]) => {
                let order = order_of(self.number(left)?, self.number(right)?);
                Ok(order.map_or(Logical::Unknown, |order| is_met(*comparison, order).into()))
            }
            _ => self.other_truth(truth),
        }
    }

    #[inline(never)]
    fn other_truth(&self, truth: &Truth<'static>) -> Result<Logical, Unusual> {
        Ok(match truth {
            Truth::Compare(Comparison::Equal, Sort::Item(_), operands) => {
                self.are_equal_items(operands)?
            }
            Truth::Compare(Comparison::NotEqual, Sort::Item(_), operands) => {
                !self.are_equal_items(operands)?
            }
            Truth::Compare(Comparison::Same, Sort::Declared(_), operands) => {
                self.are_same_instance(operands)?
            }
            Truth::Compare(Comparison::NotSame, Sort::Declared(_), operands) => {
                !self.are_same_instance(operands)?
            }

            Truth::Flag(condition) => self.holds(condition)?.into(),
            Truth::Not(operand) => !self.truth(operand)?,
            Truth::Xor(operands) => self.truth(&operands[0])? ^ self.truth(&operands[1])?,
            Truth::Within(operands, is_inclusive) => self.is_within(operands, *is_inclusive)?,

            Truth::None(query) => self
                .count_passing(query, 1)?
                .map_or(Logical::Unknown, |count| (count == 0).into()),
            Truth::NoneToBlame(query) => match self.count_passing(query, 1)? {
                None => Logical::Unknown,
                Some(0) => Logical::True,
                Some(_) => return Err(Unusual),
            },
            _ => return Err(Unusual),
        })
    }

    fn are_equal_items(&self, [left, right]: &[Value<'static>; 2]) -> Result<Logical, Unusual> {
        match (self.item(left)?, self.item(right)?) {
            (None, _) | (_, None) => Ok(Logical::Unknown),
            (Some((_, Some(ours))), Some((_, Some(theirs)))) if ours != theirs => Err(Unusual),
            (Some((ours, _)), Some((theirs, _))) => Ok((ours == theirs).into()),
        }
    }

    fn are_same_instance(&self, [left, right]: &[Value<'static>; 2]) -> Result<Logical, Unusual> {
        let both = self.instance(left)?.zip(self.instance(right)?);
        Ok(both.map_or(Logical::Unknown, |(left, right)| (left == right).into()))
    }

    fn is_within(
        &self,
        [low, item, high]: &[Value<'static>; 3],
        is_inclusive: [bool; 2],
    ) -> Result<Logical, Unusual> {
        let [low, item, high] = [self.number(low)?, self.number(item)?, self.number(high)?];
        let (Some(lower), Some(upper)) = (order_of(low, item), order_of(item, high)) else {
            return Ok(Logical::Unknown);
        };

        let is_below = |order: Ordering, or_equal: bool| order.is_lt() || or_equal && order.is_eq();
        Ok((is_below(lower, is_inclusive[0]) && is_below(upper, is_inclusive[1])).into())
    }

    /// How many elements pass, up to `most`.
    #[inline(never)]
    fn count_passing(&self, query: &Query<'static>, most: usize) -> Usual<usize> {
        let Some(elements) = self.elements(&query.source)? else {
            return Ok(None);
        };
        let invariants = [const { Cell::new(None) }; Invariants::COUNT];

        let mut count = 0;
        for offset in 0..elements.count() {
            self.attempt.spend(1)?;
            let place = elements.place_at(self.attempt.cx, offset)?;
            let binding = Binding {
                local: query.element,
                place,
                invariants: &invariants,
                outer: self.binding,
            };

            if self.exists(place)?
                && (Typed {
                    binding: Some(&binding),
                    ..*self
                })
                .holds(&query.condition)?
            {
                count += 1;
                if count == most {
                    break;
                }
            }
        }
        Ok(Some(count))
    }

    #[inline]
    fn binding_of(&self, local: LocalId) -> Result<&'a Binding<'a, 'm>, Unusual> {
        let mut bindings = std::iter::successors(self.binding, |binding| binding.outer);
        bindings
            .find(|binding| binding.local == local)
            .ok_or(Unusual)
    }

    #[inline(always)]
    fn place(&self, value: &Value<'static>) -> Result<Place<'m>, Unusual> {
        match value {
            Value::Get(base, attribute) => match self.instance(base)? {
                Some(position) => self.attempt.cx.place_of(position, attribute.0 as u16),
                None => Ok(Place::Nowhere),
            },
            Value::Element(local) | Value::Local(local) => Ok(self.binding_of(*local)?.place),
            _ => self.other_place(value),
        }
    }

    #[inline(never)]
    fn other_place(&self, value: &Value<'static>) -> Result<Place<'m>, Unusual> {
        let cx = self.attempt.cx;

        match value {
            Value::Unset => Ok(Place::Nowhere),
            Value::This => self.this.map(Place::Instance).ok_or(Unusual),
            Value::Index(operands) => {
                match (self.elements(&operands[0])?, self.number(&operands[1])?) {
                    (Some(elements), Some(PlainNumber::Integer(index @ 1..))) => {
                        elements.place_at(cx, usize::try_from(index - 1).map_err(|_| Unusual)?)
                    }
                    (None, _) | (_, None) => Ok(Place::Nowhere),
                    _ => Err(Unusual),
                }
            }
            Value::Group(base, entity) => match self.instance(base)? {
                Some(position) if cx.is_instance_of(position, entity.0 as u16)? => {
                    Ok(Place::Instance(position))
                }
                _ => Ok(Place::Nowhere),
            },
            _ => Err(Unusual),
        }
    }

    #[inline(always)]
    fn exists(&self, place: Place<'m>) -> Result<bool, Unusual> {
        match place {
            Place::Nowhere => Ok(false),
            Place::Instance(_) | Place::Users(_) => Ok(true),
            Place::Stored(stored) => stored.exists(self.attempt.cx),
            Place::Derived(..) => Err(Unusual),
        }
    }

    /// The position of an instance.
    #[inline(always)]
    fn instance(&self, value: &Value<'static>) -> Usual<u32> {
        match (value, self.binding) {
            (Value::This, _) => self.this.map(Some).ok_or(Unusual),
            (
                Value::Element(local),
                Some(&Binding {
                    local: bound,
                    place: Place::Instance(position),
                    ..
                }),
            ) if *local == bound => Ok(Some(position)),
            _ => self.other_instance(value),
        }
    }

    #[inline(never)]
    fn other_instance(&self, value: &Value<'static>) -> Usual<u32> {
        match self.place(value)? {
            Place::Nowhere => Ok(None),
            Place::Instance(position) => Ok(Some(position)),
            Place::Stored(stored) => stored.instance(self.attempt.cx),
            Place::Users(_) | Place::Derived(..) => Err(Unusual),
        }
    }

    #[inline(always)]
    fn elements(&self, value: &Value<'static>) -> Usual<Elements<'m>> {
        match self.place(value)? {
            Place::Nowhere => Ok(None),
            Place::Stored(stored) => stored.elements(),
            Place::Users(users) => Ok(Some(Elements::Users(users))),
            Place::Instance(_) | Place::Derived(..) => Err(Unusual),
        }
    }

    /// An item, and its enumeration if that is known.
    fn item(&self, value: &Value<'static>) -> Usual<(u16, Option<u16>)> {
        if let Value::Item(position, enumeration) = value {
            return Ok(Some((*position as u16, enumeration.map(|id| id.0 as u16))));
        }

        match self.place(value)? {
            Place::Nowhere => Ok(None),
            Place::Stored(stored) => Ok(stored
                .item(self.attempt.cx)?
                .map(|(item, ty)| (item, Some(ty)))),
            _ => Err(Unusual),
        }
    }

    #[inline(always)]
    fn number(&self, value: &Value<'static>) -> Usual<PlainNumber> {
        match value {
            Value::Integer(integer) => Ok(Some(PlainNumber::Integer(*integer))),
            Value::Real(real) => Ok(Some(PlainNumber::Real(*real))),
            Value::Size(list) | Value::HiIndex(list) => self.size(list),
            Value::Get(..) | Value::Element(_) | Value::Index(_) => self.number_at(value),
            Value::Invariant(query, position, operand) => {
                let known = &self.binding_of(*query)?.invariants[*position];
                if known.get().is_none() {
                    known.set(Some(self.other_number(operand)?));
                }
                Ok(known.get().flatten())
            }
            _ => self.other_number(value),
        }
    }

    #[inline(never)]
    fn size(&self, list: &Value<'static>) -> Usual<PlainNumber> {
        Ok(self
            .elements(list)?
            .map(|elements| PlainNumber::Integer(elements.count() as i64)))
    }

    #[inline(never)]
    fn number_at(&self, value: &Value<'static>) -> Usual<PlainNumber> {
        match self.place(value)? {
            Place::Nowhere => Ok(None),
            Place::Stored(stored) => stored.number(),
            Place::Derived(expression, position) => {
                let derivation = self.attempt.program.derivation(expression);
                let derivation = derivation
                    .body_if_small()
                    .map(|body| &body.value)
                    .ok_or(Unusual)?;
                let scope = Typed {
                    attempt: self.attempt,
                    this: Some(position),
                    this_number: None,
                    binding: None,
                };
                self.attempt.call(|| scope.number(without_type(derivation)))
            }
            Place::Instance(_) | Place::Users(_) => Err(Unusual),
        }
    }

    #[inline(never)]
    fn other_number(&self, value: &Value<'static>) -> Usual<PlainNumber> {
        match value {
            Value::Size(_)
            | Value::HiIndex(_)
            | Value::Get(..)
            | Value::Index(_)
            | Value::Invariant(..) => self.number(value),
            Value::Unset => Ok(None),
            Value::This => self.this_number.map(Some).ok_or(Unusual),
            Value::WithType(operand, _) => self.number(operand),
            Value::OrElse(operands) => match self.number(&operands[0])? {
                None => self.number(&operands[1]),
                number => Ok(number),
            },
            Value::Arithmetic(arithmetic, _, operands) => {
                match (self.number(&operands[0])?, self.number(&operands[1])?) {
                    (Some(left), Some(right)) => {
                        calculate(*arithmetic, left, right).map(Some).ok_or(Unusual)
                    }
                    _ => Ok(None),
                }
            }

            Value::Count(query) => Ok(self
                .count_passing(query, usize::MAX)?
                .map(|count| PlainNumber::Integer(count as i64))),
            Value::CountTypes(subject, types) => {
                let mut count = 0;
                if let Some(position) = self.instance(subject)? {
                    for ty in types {
                        count += i64::from(self.attempt.cx.is_instance_of(position, ty.0 as u16)?);
                    }
                }
                Ok(Some(PlainNumber::Integer(count)))
            }
            Value::Call(callee, arguments) => self.call(*callee, arguments),
            _ => Err(Unusual),
        }
    }

    /// A function of one instance that only picks its result, as those for the dimension of a point do.
    fn call(&self, callee: Callee, arguments: &[Value<'static>]) -> Usual<PlainNumber> {
        let function = self.attempt.program.algorithm(callee.id).body_if_small();
        let (Some(function @ Algorithm { site: None, .. }), [argument]) = (function, arguments)
        else {
            return Err(Unusual);
        };

        let place = self
            .instance(argument)?
            .map_or(Place::Nowhere, Place::Instance);
        let parameter = Binding {
            local: 0,
            place,
            invariants: &[],
            outer: None,
        };
        let scope = Typed {
            attempt: self.attempt,
            this: None,
            this_number: None,
            binding: Some(&parameter),
        };

        self.attempt
            .call(|| scope.result_of(&function.statements)?.ok_or(Unusual))
    }

    /// None if the statements end without a `RETURN`.
    fn result_of(
        &self,
        statements: &[Statement<'static>],
    ) -> Result<Option<Option<PlainNumber>>, Unusual> {
        for statement in statements {
            match statement {
                Statement::Return(Some(result)) => {
                    return Ok(Some(self.number(without_type(result))?));
                }
                Statement::If(condition, then, otherwise) => {
                    let branch = if self.holds(condition)? {
                        then
                    } else {
                        otherwise
                    };
                    if let Some(result) = self.result_of(branch)? {
                        return Ok(Some(result));
                    }
                }
                _ => return Err(Unusual),
            }
        }
        Ok(None)
    }
}

/// A number is the same whatever defined type it is given.
#[inline]
fn without_type<'v>(value: &'v Value<'static>) -> &'v Value<'static> {
    if let Value::WithType(operand, _) = value {
        operand
    } else {
        value
    }
}

#[inline]
fn order_of(left: Option<PlainNumber>, right: Option<PlainNumber>) -> Option<Ordering> {
    left?.order(right?)
}

#[inline]
fn is_met(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal | Comparison::Same => order.is_eq(),
        Comparison::NotEqual | Comparison::NotSame => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::Greater => order.is_gt(),
        Comparison::LessOrEqual => order.is_le(),
        Comparison::GreaterOrEqual => order.is_ge(),
    }
}

/// None where the operation fails.
fn calculate(arithmetic: Arithmetic, left: PlainNumber, right: PlainNumber) -> Option<PlainNumber> {
    match arithmetic {
        Arithmetic::Add => left.checked_add(right),
        Arithmetic::Subtract => left.checked_sub(right),
        Arithmetic::Multiply => left.checked_mul(right),
        Arithmetic::Divide => left.checked_div(right),
    }
}
