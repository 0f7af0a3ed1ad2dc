//! The turns of a `REPEAT`. Each counts as a step, so that an endless loop ends.

use std::ops::RangeInclusive;

use super::operand::{Operand, Plain};
use super::scalars::Integer;
use super::typed::Base;
use crate::eval::{Counter, PlainNumber, with_cx};

/// The values of the variable of a `REPEAT`.
pub struct Turns(Values);

enum Values {
    Counted(RangeInclusive<i32>),
    General(Counter),
}

impl Iterator for Turns {
    type Item = Integer;

    #[inline]
    fn next(&mut self) -> Option<Integer> {
        match &mut self.0 {
            Values::Counted(range) => {
                let value = range.next().filter(|_| another_turn())?;
                Some(Integer::integer(value.into()))
            }
            Values::General(counter) => next_in_general(counter),
        }
    }
}

fn next_in_general(counter: &mut Counter) -> Option<Integer> {
    with_cx(|cx| counter.next(cx)).map(Integer::from_val)
}

/// `REPEAT i := first TO last`.
#[inline]
pub fn from_to(first: impl Operand, last: impl Operand) -> Turns {
    match (small_integer(first.plain()), small_integer(last.plain())) {
        (Some(first), Some(last)) => Turns(Values::Counted(first..=last)),
        _ => turns(&first, &last, &1),
    }
}

#[inline]
fn small_integer(operand: Plain) -> Option<i32> {
    match operand {
        Plain::Number(PlainNumber::Integer(integer)) => integer.try_into().ok(),
        _ => None,
    }
}

/// `REPEAT i := first TO last BY step`.
#[inline]
pub fn from_to_by(first: impl Operand, last: impl Operand, step: impl Operand) -> Turns {
    turns(&first, &last, &step)
}

fn turns(first: &dyn Operand, last: &dyn Operand, step: &dyn Operand) -> Turns {
    let [first, last, step] = [first.as_val(), last.as_val(), step.as_val()];
    let counter = with_cx(|cx| Counter::new(cx, &first, &last, &step));
    Turns(Values::General(counter))
}

/// Whether a `REPEAT` with no variable may go round again.
#[inline]
pub fn another_turn() -> bool {
    with_cx(|cx| cx.spend(1))
}
