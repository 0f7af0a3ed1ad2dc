//! The turns of a `REPEAT` (ISO 10303-11, 13.9).

use super::context::Cx;
use super::value::{Val, int, real};

/// The values that the variable of a loop takes.
pub(crate) struct Counter {
    from: Val,
    step: Val,
    turn: i64,
    turns: i64,
}

impl Counter {
    /// For `REPEAT i := from TO to BY step`.
    pub fn new(cx: &Cx, from: &Val, to: &Val, step: &Val) -> Self {
        let turns = match (from.number(), to.number(), step.number()) {
            (Some(_), Some(_), Some(0.0)) => {
                cx.fail("the increment of a REPEAT is zero");
                0
            }
            (Some(from), Some(to), Some(1.0)) if to >= from => {
                ((to - from) as i64).saturating_add(1)
            }
            (Some(from), Some(to), Some(step)) => (((to - from) / step).floor() + 1.0) as i64,
            _ => 0,
        };

        Self {
            from: from.clone(),
            step: step.clone(),
            turn: 0,
            turns,
        }
    }

    /// For a `REPEAT` that only a condition, an `ESCAPE` or the step limit ends.
    pub fn endless() -> Self {
        Self {
            from: int(0),
            step: int(0),
            turn: 0,
            turns: i64::MAX,
        }
    }

    #[inline]
    pub fn next(&mut self, cx: &Cx) -> Option<Val> {
        if self.turn >= self.turns || !cx.spend(1) {
            return None;
        }

        let turn = self.turn;
        self.turn += 1;

        Some(match (&self.from, &self.step) {
            (Val::Integer(from, _), Val::Integer(step, _)) => {
                int(from.wrapping_add(step.wrapping_mul(turn)))
            }
            (from, step) => real(from.number()? + step.number()? * turn as f64),
        })
    }
}

/// A [`Counter`] as an iterator.
pub struct Turns<'c, 'm> {
    cx: &'c Cx<'m>,
    counter: Counter,
}

impl<'m> Cx<'m> {
    /// The turns of `REPEAT i := from TO to BY step`.
    pub fn count_from(&self, from: &Val, to: &Val, step: &Val) -> Turns<'_, 'm> {
        Turns {
            cx: self,
            counter: Counter::new(self, from, to, step),
        }
    }

    /// The turns of a `REPEAT` with no variable.
    pub fn turns(&self) -> Turns<'_, 'm> {
        Turns {
            cx: self,
            counter: Counter::endless(),
        }
    }
}

impl Iterator for Turns<'_, '_> {
    type Item = Val;

    #[inline]
    fn next(&mut self) -> Option<Val> {
        self.counter.next(self.cx)
    }
}
