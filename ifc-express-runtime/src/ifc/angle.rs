//! Angles in degrees, minutes, seconds and millionths of a second.

use std::fmt;

use super::encoding::{Encoded, invalid};
use crate::Result;

/// Millionths of a second in a degree, a minute, a second and a millionth.
const UNITS: [i64; 4] = [3_600_000_000, 60_000_000, 1_000_000, 1];

/// An angle, exact to a millionth of a second of arc. It prints signed, as `-50° 58' 33" 110400`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CompoundAngle(i64);

impl CompoundAngle {
    /// The nearest angle to decimal `degrees`; rounding carries into seconds, minutes and degrees.
    ///
    /// # Errors
    /// If `degrees` is not finite, or is beyond a billion.
    pub fn from_degrees(degrees: f64) -> Result<Self> {
        if degrees.abs() <= 1e9 {
            Ok(Self((degrees * UNITS[0] as f64).round() as i64))
        } else {
            Err(invalid(format!("{degrees} is no angle")))
        }
    }

    /// From degrees, minutes, seconds and perhaps millionths.
    ///
    /// # Errors
    /// If there are not three or four, they differ in sign, or one is out of its range.
    pub fn from_components(components: &[i64]) -> Result<Self> {
        let is_in_range = components
            .iter()
            .zip([1_000_000_001, 60, 60, 1_000_000])
            .all(|(part, limit)| part.unsigned_abs() < limit);
        let has_one_sign =
            components.iter().all(|&part| part >= 0) || components.iter().all(|&part| part <= 0);
        if !matches!(components.len(), 3 | 4) || !is_in_range || !has_one_sign {
            return Err(invalid(format!(
                "{components:?} are not degrees, minutes, seconds and millionths of one sign"
            )));
        }

        Ok(Self(
            components
                .iter()
                .zip(UNITS)
                .map(|(part, unit)| part * unit)
                .sum(),
        ))
    }

    /// In decimal degrees.
    pub fn to_degrees(self) -> f64 {
        self.0 as f64 / UNITS[0] as f64
    }

    /// Degrees, minutes, seconds and millionths, all of one sign.
    pub fn components(self) -> [i64; 4] {
        [
            self.0 / UNITS[0],
            self.0 % UNITS[0] / UNITS[1],
            self.0 % UNITS[1] / UNITS[2],
            self.0 % UNITS[2],
        ]
    }

    /// To the nearest second, with `N` or `S`: `50°58'33"S`.
    pub fn to_latitude_string(self) -> String {
        self.with_compass_letter('N', 'S')
    }

    /// To the nearest second, with `E` or `W`: `50°58'33"W`.
    pub fn to_longitude_string(self) -> String {
        self.with_compass_letter('E', 'W')
    }

    fn with_compass_letter(self, positive: char, negative: char) -> String {
        let [degrees, minutes, seconds, _] = Self(self.0.abs() + UNITS[2] / 2).components();
        format!(
            "{degrees}°{minutes}'{seconds}\"{}",
            if self.0 < 0 { negative } else { positive }
        )
    }
}

impl fmt::Display for CompoundAngle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [degrees, minutes, seconds, millionths] = self.components().map(i64::abs);
        write!(
            f,
            "{}{degrees}° {minutes}' {seconds}\" {millionths}",
            if self.0 < 0 { "-" } else { "+" }
        )
    }
}

impl Encoded for CompoundAngle {
    type Raw = Vec<i64>;

    fn decode(raw: &Vec<i64>) -> Result<Self> {
        Self::from_components(raw)
    }

    fn encode(self) -> Vec<i64> {
        self.components().into()
    }
}
