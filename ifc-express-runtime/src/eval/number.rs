//! A number with nothing around it, and what needs no evaluation to work out.

use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub enum PlainNumber {
    Integer(i64),
    Real(f64),
}

/// Each operation gives none where it fails, and the general evaluation then says why.
impl PlainNumber {
    #[inline]
    pub fn as_real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }

    #[inline]
    pub fn order(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => Some(left.cmp(&right)),
            _ => self.as_real().partial_cmp(&other.as_real()),
        }
    }

    #[inline]
    pub fn checked_add(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => {
                left.checked_add(right).map(Self::Integer)
            }
            _ => Self::finite(self.as_real() + other.as_real()),
        }
    }

    #[inline]
    pub fn checked_sub(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => {
                left.checked_sub(right).map(Self::Integer)
            }
            _ => Self::finite(self.as_real() - other.as_real()),
        }
    }

    #[inline]
    pub fn checked_mul(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => {
                left.checked_mul(right).map(Self::Integer)
            }
            _ => Self::finite(self.as_real() * other.as_real()),
        }
    }

    /// `/` gives a real even for two integers (ISO 10303-11, 12.1).
    #[inline]
    pub fn checked_div(self, other: Self) -> Option<Self> {
        Self::finite(self.as_real() / other.as_real())
    }

    #[inline]
    fn finite(real: f64) -> Option<Self> {
        real.is_finite().then_some(Self::Real(real))
    }
}
