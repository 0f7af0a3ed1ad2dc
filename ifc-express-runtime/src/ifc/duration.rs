//! Durations of ISO 8601, in both of its forms.

use std::{fmt, str::FromStr};

use super::calendar::{Cursor, fraction_text};
use crate::{Error, Result};

/// A length of time in calendar units. It parses from `P2Y10M15DT10H30M20S` and from
/// `P0002-10-15T10:30:20`, and prints as the first, or with `{:#}` as the second where that can hold it.
///
/// Weeks are read as days. A fraction of a day, an hour or a minute is carried into the smaller units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Duration {
    /// Whether it runs backwards.
    pub is_negative: bool,
    /// Whole years.
    pub years: u32,
    /// Whole months.
    pub months: u32,
    /// Whole days.
    pub days: u32,
    /// Whole hours.
    pub hours: u32,
    /// Whole minutes.
    pub minutes: u32,
    /// Whole seconds.
    pub seconds: u32,
    /// The fraction of a second, below a billion.
    pub nanoseconds: u32,
}

impl Duration {
    fn designated(mut self, text: &str) -> Option<Self> {
        let (date, time) = text
            .split_once('T')
            .map_or((text, None), |(date, time)| (date, Some(time)));
        if text.is_empty() || time == Some("") {
            return None;
        }

        let mut date = Cursor(date);
        let mut time = Cursor(time.unwrap_or_default());
        let mut weeks = 0;
        let mut fraction_nanoseconds: Option<u64> = None;
        for (is_time, letter, seconds_in_unit, field) in [
            (false, 'Y', 0, &mut self.years),
            (false, 'M', 0, &mut self.months),
            (false, 'W', 0, &mut weeks),
            (false, 'D', 86_400, &mut self.days),
            (true, 'H', 3600, &mut self.hours),
            (true, 'M', 60, &mut self.minutes),
            (true, 'S', 1, &mut self.seconds),
        ] {
            let cursor = if is_time { &mut time } else { &mut date };
            let mut ahead = Cursor(cursor.0);
            let digits = ahead.digits();
            let has_fraction = ahead.0.starts_with('.');
            if let (Some(fraction), Some(())) = (ahead.fraction(), ahead.skip(letter)) {
                // Only the last unit may have a fraction, and only one of fixed length.
                if fraction_nanoseconds.is_some() || has_fraction && seconds_in_unit == 0 {
                    return None;
                }
                (*field, *cursor) = (digits.parse().ok()?, ahead);
                fraction_nanoseconds = has_fraction.then(|| u64::from(fraction) * seconds_in_unit);
            }
        }

        let rest = fraction_nanoseconds.unwrap_or(0);
        let seconds = (rest / 1_000_000_000) as u32;
        (date.0.is_empty() && time.0.is_empty()).then_some(Self {
            days: self.days.checked_add(weeks.checked_mul(7)?)?,
            hours: self.hours + seconds / 3600,
            minutes: self.minutes + seconds / 60 % 60,
            seconds: self.seconds + seconds % 60,
            nanoseconds: (rest % 1_000_000_000) as u32,
            ..self
        })
    }

    fn alternative(self, text: &str) -> Option<Self> {
        let mut cursor = Cursor(text);
        let years = Some(cursor.digits())
            .filter(|digits| digits.len() == 4)?
            .parse()
            .ok()?;
        let mut pair = |separator| cursor.pair(Some(separator)).map(u32::from);
        let months = pair('-')?;
        let days = pair('-')?;
        let hours = pair('T')?;
        let minutes = pair(':')?;
        let seconds = pair(':')?;

        let duration = Self {
            years,
            months,
            days,
            hours,
            minutes,
            seconds,
            nanoseconds: cursor.fraction()?,
            ..self
        };
        (cursor.0.is_empty() && duration.fits_alternative_form()).then_some(duration)
    }

    /// No unit may pass its carry-over point in that form.
    fn fits_alternative_form(self) -> bool {
        self.years <= 9999
            && self.months <= 12
            && self.days <= 30
            && self.hours <= 24
            && self.minutes <= 60
            && self.seconds <= 60
    }
}

impl FromStr for Duration {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let start = Self {
            is_negative: text.starts_with('-'),
            ..Self::default()
        };
        let body = text[usize::from(start.is_negative)..]
            .strip_prefix('P')
            .map(|body| body.replace(',', "."));
        let parsed =
            body.and_then(|body| start.designated(&body).or_else(|| start.alternative(&body)));

        parsed.ok_or_else(|| {
            super::encoding::malformed(
                text,
                "a duration, such as P2Y10M15DT10H30M20S or P0002-10-15T10:30:20",
            )
        })
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            years,
            months,
            days,
            hours,
            minutes,
            seconds,
            ..
        } = *self;

        let fraction = fraction_text(self.nanoseconds);
        f.write_str(if self.is_negative { "-P" } else { "P" })?;
        if f.alternate() && self.fits_alternative_form() {
            return write!(
                f,
                "{years:04}-{months:02}-{days:02}T{hours:02}:{minutes:02}:{seconds:02}{fraction}"
            );
        }

        let part = |count: u32, letter: &str| {
            if count == 0 {
                String::new()
            } else {
                format!("{count}{letter}")
            }
        };

        let date = [part(years, "Y"), part(months, "M"), part(days, "D")].concat();
        let mut time = part(hours, "H") + &part(minutes, "M");
        if seconds > 0 || !fraction.is_empty() || date.is_empty() && time.is_empty() {
            time += &format!("{seconds}{fraction}S");
        }
        write!(f, "{date}{}{time}", if time.is_empty() { "" } else { "T" })
    }
}
