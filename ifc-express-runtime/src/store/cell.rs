//! A value in eight bytes.
//!
//! Part 21 has no NaN and no infinity, so the bit patterns of negative NaNs are free. They carry a
//! 4-bit tag and a 48-bit payload; every other pattern is a real.

use super::Symbol;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Unset,
    Derived,
    Integer,
    /// The payload is the position of a cell whose 64 bits are the number.
    WideInteger,
    Reference,
    WideReference,
    Item,
    Text,
    /// A string with a malformed escape: its text, and after that the text as it was written.
    OddText,
    Binary,
    Faulty,
    /// The payload is the position of the elements and their count, below 2^16.
    List,
    /// The payload is the position of a cell that holds the count; the elements follow it.
    LongList,
    Typed,
    Real,
}

const FIRST_TAG: u64 = 0xFFF0;
const PAYLOAD_BITS: u32 = 48;
pub(super) const MAX_PAYLOAD: u64 = (1 << PAYLOAD_BITS) - 1;

impl Cell {
    pub const UNSET: Self = Self::new(Tag::Unset, 0);
    pub const DERIVED: Self = Self::new(Tag::Derived, 0);
    /// Room after a list, into which it may grow.
    pub(super) const SPARE: Self = Self::new(Tag::Unset, 1);

    pub(super) fn is_spare(self) -> bool {
        self.0 == Self::SPARE.0
    }

    #[inline]
    pub(super) const fn new(tag: Tag, payload: u64) -> Self {
        Self((FIRST_TAG + tag as u64) << PAYLOAD_BITS | payload & MAX_PAYLOAD)
    }

    #[inline]
    pub(super) fn pair(tag: Tag, position: usize, small: u16) -> Self {
        Self::new(tag, (position as u64) << 16 | u64::from(small))
    }

    #[inline]
    pub(super) fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// `real` must be finite.
    #[inline]
    pub fn real(real: f64) -> Self {
        debug_assert!(real.is_finite());
        Self(real.to_bits())
    }

    /// `id` must be below 2^47.
    #[inline]
    pub fn short_reference(id: u64) -> Self {
        debug_assert!(id < 1 << 47);
        Self::new(Tag::Reference, id)
    }

    /// `integer` must be within 2^47 of zero.
    #[inline]
    pub fn short_integer(integer: i64) -> Self {
        debug_assert!(integer.unsigned_abs() < 1 << 47);
        Self::new(Tag::Integer, integer as u64)
    }

    #[inline]
    pub fn item(symbol: Symbol) -> Self {
        Self::new(Tag::Item, symbol.into())
    }

    #[inline]
    pub fn tag(self) -> Tag {
        match (self.0 >> PAYLOAD_BITS).wrapping_sub(FIRST_TAG) {
            0 => Tag::Unset,
            1 => Tag::Derived,
            2 => Tag::Integer,
            3 => Tag::WideInteger,
            4 => Tag::Reference,
            5 => Tag::WideReference,
            6 => Tag::Item,
            7 => Tag::Text,
            8 => Tag::OddText,
            9 => Tag::Binary,
            10 => Tag::Faulty,
            11 => Tag::List,
            12 => Tag::LongList,
            13 => Tag::Typed,
            _ => Tag::Real,
        }
    }

    /// The id, if it is a reference of the usual kind. Testing for that is quicker than taking the tag.
    #[inline(always)]
    pub fn narrow_reference(self) -> Option<u64> {
        self.is(Tag::Reference).then_some(self.payload())
    }

    /// Where one kind of content is expected, a test for that is quicker than a `match` on all.
    #[inline(always)]
    pub fn is(self, tag: Tag) -> bool {
        match tag {
            Tag::Real => self.tag() == Tag::Real,
            _ => self.0 >> PAYLOAD_BITS == FIRST_TAG + tag as u64,
        }
    }

    #[inline]
    pub fn as_real(self) -> Option<f64> {
        self.is(Tag::Real).then(|| f64::from_bits(self.0))
    }

    /// The number of the text in its segment.
    #[inline]
    pub fn as_text(self) -> Option<u32> {
        (self.is(Tag::Text) || self.is(Tag::OddText)).then_some(self.payload() as u32)
    }

    #[inline]
    pub(super) fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub(super) fn payload(self) -> u64 {
        self.0 & MAX_PAYLOAD
    }

    #[inline]
    pub(super) fn signed_payload(self) -> i64 {
        (self.0 << 16) as i64 >> 16
    }

    #[inline]
    pub(super) fn split(self) -> (u32, u16) {
        ((self.0 >> 16) as u32, self.0 as u16)
    }
}
