//! The turns of a `REPEAT`. Each counts as a step, so that an endless loop ends.

use super::operand::Operand;
use super::scalars::Integer;
use super::typed::Base;
use crate::eval::{Counter, with_cx};

/// The values of the variable of a `REPEAT`.
pub struct Turns(Counter);

impl Iterator for Turns {
    type Item = Integer;

    fn next(&mut self) -> Option<Integer> {
        with_cx(|cx| self.0.next(cx)).map(Integer::from_val)
    }
}

/// `REPEAT i := first TO last`.
#[inline]
pub fn from_to(first: impl Operand, last: impl Operand) -> Turns {
    turns(&first, &last, &1)
}

/// `REPEAT i := first TO last BY step`.
#[inline]
pub fn from_to_by(first: impl Operand, last: impl Operand, step: impl Operand) -> Turns {
    turns(&first, &last, &step)
}

fn turns(first: &dyn Operand, last: &dyn Operand, step: &dyn Operand) -> Turns {
    let [first, last, step] = [first.as_val(), last.as_val(), step.as_val()];
    Turns(with_cx(|cx| Counter::new(cx, &first, &last, &step)))
}

/// Whether a `REPEAT` with no variable may go round again.
pub fn another_turn() -> bool {
    with_cx(|cx| cx.spend(1))
}
