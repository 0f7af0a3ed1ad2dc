//! The turns of a `REPEAT` (ISO 10303-11, 13.9).

use super::value::{int, real};
use super::{Cx, Val};

pub struct Turns<'c, 'm> {
    cx: &'c Cx<'m>,
    from: Val,
    step: Val,
    turn: i64,
    turns: i64,
}

impl<'m> Cx<'m> {
    /// The turns of `REPEAT i := from TO to BY step`.
    pub fn count_from(&self, from: &Val, to: &Val, step: &Val) -> Turns<'_, 'm> {
        let turns = match (from.number(), to.number(), step.number()) {
            (Some(_), Some(_), Some(0.0)) => {
                self.fail("the increment of a REPEAT is zero");
                0
            }
            (Some(from), Some(to), Some(1.0)) if to >= from => {
                ((to - from) as i64).saturating_add(1)
            }
            (Some(from), Some(to), Some(step)) => (((to - from) / step).floor() + 1.0) as i64,
            _ => 0,
        };

        Turns {
            cx: self,
            from: from.clone(),
            step: step.clone(),
            turn: 0,
            turns,
        }
    }

    /// The turns of a `REPEAT` that only a condition, an `ESCAPE` or the step limit ends.
    pub fn turns(&self) -> Turns<'_, 'm> {
        Turns {
            cx: self,
            from: int(0),
            step: int(0),
            turn: 0,
            turns: i64::MAX,
        }
    }
}

impl Iterator for Turns<'_, '_> {
    type Item = Val;

    #[inline]
    fn next(&mut self) -> Option<Val> {
        if self.turn >= self.turns || !self.cx.spend(1) {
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
