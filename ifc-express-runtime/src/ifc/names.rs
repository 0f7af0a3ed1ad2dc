//! Integers that stand for names.

use std::fmt;

use super::encoding::Encoded;
use crate::Result;

macro_rules! numbered {
    ($(#[$meta:meta])* $name:ident, $what:literal: $($variant:ident $text:literal),*) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $(#[doc = $text] $variant,)*
        }

        impl $name {
            /// Each in turn, from number 1.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The one with this number, from 1.
            pub fn from_number(number: i64) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.number() == number)
            }

            /// Its number, from 1.
            pub fn number(self) -> i64 {
                self as i64 + 1
            }
        }

        /// Prints its name in English.
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad([$($text),*][*self as usize])
            }
        }

        impl Encoded for $name {
            type Raw = i64;

            fn decode(&raw: &i64) -> Result<Self> {
                Self::from_number(raw).ok_or_else(|| super::encoding::invalid(format!("{raw} is the number of no {}", $what)))
            }

            fn encode(self) -> i64 {
                self.number()
            }
        }
    };
}

numbered! {
    /// A day of the week, numbered as in ISO 8601.
    Weekday, "weekday":
    Monday "Monday", Tuesday "Tuesday", Wednesday "Wednesday", Thursday "Thursday", Friday "Friday",
    Saturday "Saturday", Sunday "Sunday"
}

numbered! {
    /// A month of the Gregorian calendar.
    Month, "month":
    January "January", February "February", March "March", April "April", May "May", June "June", July "July",
    August "August", September "September", October "October", November "November", December "December"
}

numbered! {
    /// The point of a member's profile that its axis passes through. A model may use other numbers too.
    #[non_exhaustive]
    CardinalPoint, "named cardinal point":
    BottomLeft "bottom left", BottomCentre "bottom centre", BottomRight "bottom right",
    MidDepthLeft "mid-depth left", MidDepthCentre "mid-depth centre", MidDepthRight "mid-depth right",
    TopLeft "top left", TopCentre "top centre", TopRight "top right",
    Centroid "geometric centroid",
    BottomAtCentroid "bottom, in line with the centroid", LeftAtCentroid "left, in line with the centroid",
    RightAtCentroid "right, in line with the centroid", TopAtCentroid "top, in line with the centroid",
    ShearCentre "shear centre",
    BottomAtShearCentre "bottom, in line with the shear centre", LeftAtShearCentre "left, in line with the shear centre",
    RightAtShearCentre "right, in line with the shear centre", TopAtShearCentre "top, in line with the shear centre"
}
