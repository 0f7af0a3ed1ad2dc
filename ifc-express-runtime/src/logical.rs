//! Three-valued logic (ISO 10303-11, 12.4).

use std::{fmt, ops};

/// An EXPRESS `LOGICAL`, ordered `False < Unknown < True`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Logical {
    /// `FALSE`, written `.F.`.
    False,
    /// `UNKNOWN`, written `.U.`.
    Unknown,
    /// `TRUE`, written `.T.`.
    True,
}

impl Logical {
    /// Whether this is `True`.
    #[inline]
    pub fn is_true(self) -> bool {
        self == Self::True
    }

    /// Whether this is `False`, the one result that violates a rule.
    #[inline]
    pub fn is_false(self) -> bool {
        self == Self::False
    }

    /// Whether this is `True` or `Unknown`, neither of which violates a rule.
    #[doc(hidden)]
    #[inline]
    pub fn may_be_true(self) -> bool {
        !self.is_false()
    }

    /// Whether this is `False` or `Unknown`.
    #[doc(hidden)]
    #[inline]
    pub fn may_be_false(self) -> bool {
        !self.is_true()
    }

    /// `AND` that leaves the right side alone when the left decides.
    #[doc(hidden)]
    pub fn and(self, right: impl FnOnce() -> Self) -> Self {
        if self.is_false() {
            self
        } else {
            self & right()
        }
    }

    /// `OR` that leaves the right side alone when the left decides.
    #[doc(hidden)]
    pub fn or(self, right: impl FnOnce() -> Self) -> Self {
        if self.is_true() { self } else { self | right() }
    }

    pub(crate) fn letter(self) -> &'static str {
        ["F", "U", "T"][self as usize]
    }

    pub(crate) fn from_letter(letter: &str) -> Option<Self> {
        [Self::False, Self::Unknown, Self::True]
            .into_iter()
            .find(|value| value.letter().eq_ignore_ascii_case(letter))
    }
}

impl From<bool> for Logical {
    #[inline]
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl ops::Not for Logical {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }
}

impl ops::BitAnd for Logical {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        self.min(other)
    }
}

impl ops::BitOr for Logical {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        self.max(other)
    }
}

impl ops::BitXor for Logical {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        (self | other) & !(self & other)
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["FALSE", "UNKNOWN", "TRUE"][*self as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::Logical::{False as F, True as T, Unknown as U};

    #[test]
    fn operators_follow_the_tables_of_the_standard() {
        let pairs = [(T, T), (T, U), (T, F), (U, U), (U, F), (F, F)];
        assert_eq!(pairs.map(|(a, b)| a & b), [T, U, F, U, F, F]);
        assert_eq!(pairs.map(|(a, b)| a | b), [T, T, T, U, U, F]);
        assert_eq!(pairs.map(|(a, b)| a ^ b), [F, U, T, U, U, F]);
        assert_eq!([T, U, F].map(|a| !a), [F, U, T]);
    }
}
