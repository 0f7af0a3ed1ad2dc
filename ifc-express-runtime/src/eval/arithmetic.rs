//! The arithmetic operators (ISO 10303-11, 12.1), and their meanings for strings and aggregates.

use std::sync::Arc;

use super::value::{UNTYPED, int, real};
use super::{Cx, Val};

impl Cx<'_> {
    /// `?` if an operand is, and otherwise a failure that names the operation.
    #[cold]
    pub(super) fn inapplicable(&self, operation: &str, operands: &[&Val]) -> Val {
        if self.has_failed() || operands.iter().any(|operand| !operand.exists()) {
            return Val::Unset;
        }
        let shown: Vec<_> = operands.iter().map(|operand| self.show(operand)).collect();
        self.fail(&format!(
            "{operation} does not apply to {}",
            shown.join(" and ")
        ))
    }

    #[inline]
    pub(super) fn checked_integer(&self, result: Option<i64>) -> Val {
        result.map_or_else(|| self.fail("an integer overflows"), int)
    }

    #[inline]
    fn checked_real(&self, result: f64) -> Val {
        if result.is_finite() {
            real(result)
        } else {
            self.fail("a real overflows or is not defined")
        }
    }

    #[inline(always)]
    fn numeric(
        &self,
        left: &Val,
        right: &Val,
        whole: fn(i64, i64) -> Option<i64>,
        other: fn(f64, f64) -> f64,
    ) -> Option<Val> {
        Some(match (left, right) {
            (Val::Integer(a, _), Val::Integer(b, _)) => self.checked_integer(whole(*a, *b)),
            _ => self.checked_real(other(left.number()?, right.number()?)),
        })
    }

    pub fn add(&self, left: &Val, right: &Val) -> Val {
        self.numeric(left, right, i64::checked_add, |a, b| a + b)
            .unwrap_or_else(|| self.concatenate(left, right))
    }

    fn concatenate(&self, left: &Val, right: &Val) -> Val {
        match (left, right, self.str(left).zip(self.str(right))) {
            (Val::Unset, ..) | (_, Val::Unset, _) => Val::Unset,
            (.., Some((a, b))) => self.string([a, b].concat()),
            (Val::Bits(a, _), Val::Bits(b, _), _)
                if self.may_build(a.bits().len() + b.bits().len()) =>
            {
                self.spend((a.bits().len() + b.bits().len()) / 16);
                Val::Bits(
                    Arc::new(a.bits().iter().chain(b.bits()).copied().collect()),
                    UNTYPED,
                )
            }
            _ if left.is_aggregate() || right.is_aggregate() => self.union(left, right),
            _ => self.inapplicable("`+`", &[left, right]),
        }
    }

    pub fn sub(&self, left: &Val, right: &Val) -> Val {
        self.numeric(left, right, i64::checked_sub, |a, b| a - b)
            .unwrap_or_else(|| match self.sequence(left) {
                Some(sequence) if right.exists() => self.difference(sequence, right),
                _ => self.inapplicable("`-`", &[left, right]),
            })
    }

    pub fn mul(&self, left: &Val, right: &Val) -> Val {
        self.numeric(left, right, i64::checked_mul, |a, b| a * b)
            .unwrap_or_else(|| {
                if left.is_aggregate() && right.is_aggregate() {
                    self.intersection(left, right)
                } else {
                    self.inapplicable("`*`", &[left, right])
                }
            })
    }

    pub fn div(&self, left: &Val, right: &Val) -> Val {
        match (left.number(), right.number()) {
            (Some(_), Some(0.0)) => self.fail("it divides by zero"),
            (Some(a), Some(b)) => self.checked_real(a / b),
            _ => self.inapplicable("`/`", &[left, right]),
        }
    }

    /// Real operands are truncated. The remainder takes the sign of the divisor, and
    /// `(a DIV b) * b + a MOD b = a` (12.1).
    fn divide_whole(
        &self,
        operator: &str,
        left: &Val,
        right: &Val,
        pick: fn(i64, i64) -> i64,
    ) -> Val {
        let truncated = |value: &Val| value.whole().or(value.number().map(|real| real as i64));
        match (truncated(left), truncated(right)) {
            (Some(_), Some(0)) => self.fail("it divides by zero"),
            (Some(a), Some(b)) => self.checked_integer(a.checked_div(b).map(|quotient| {
                let remainder = a % b;
                if remainder != 0 && (remainder < 0) != (b < 0) {
                    pick(quotient - 1, remainder + b)
                } else {
                    pick(quotient, remainder)
                }
            })),
            _ => self.inapplicable(operator, &[left, right]),
        }
    }

    pub fn int_div(&self, left: &Val, right: &Val) -> Val {
        self.divide_whole("DIV", left, right, |quotient, _| quotient)
    }

    pub fn modulo(&self, left: &Val, right: &Val) -> Val {
        self.divide_whole("MOD", left, right, |_, remainder| remainder)
    }

    pub fn pow(&self, base: &Val, exponent: &Val) -> Val {
        match (base, exponent, base.number().zip(exponent.number())) {
            (&Val::Integer(base, _), &Val::Integer(exponent @ 0.., _), _) => {
                // A huge exponent only has a result for a base of 0 or ±1, where just its parity counts.
                self.checked_integer(
                    base.checked_pow(u32::try_from(exponent).unwrap_or(64 + (exponent % 2) as u32)),
                )
            }
            (.., Some((base, 2.0))) => self.checked_real(base * base),
            (.., Some((base, exponent))) => self.checked_real(base.powf(exponent)),
            _ => self.inapplicable("`**`", &[base, exponent]),
        }
    }

    pub fn neg(&self, value: &Val) -> Val {
        match *value {
            Val::Integer(integer, _) => self.checked_integer(integer.checked_neg()),
            Val::Real(number, _) => real(-number),
            _ => self.inapplicable("`-`", &[value]),
        }
    }
}
