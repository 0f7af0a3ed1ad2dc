//! Dates and times in the lexical forms of XML Schema, which IFC takes from ISO 8601.
//!
//! jiff's parser is not used: it accepts forms that IFC forbids, refuses `24:00:00`, a zone after
//! a date and years past 9999, and validation must work without that feature.

use std::time::{SystemTime, UNIX_EPOCH};
use std::{fmt, str::FromStr};

use super::encoding::{Encoded, invalid, malformed};
use crate::{Error, Result};

const SECONDS_IN_A_DAY: i64 = 86_400;

/// How far local time is ahead of UTC. It prints as `Z` or `-05:00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Offset(i16);

/// A day of the Gregorian calendar, as `2026-12-21`, perhaps with an offset. There is no year 0: -1 is 1 BC.
///
/// ```
/// use ifc_express_runtime::ifc::Date;
///
/// assert_eq!("2024-02-29".parse::<Date>()?, Date::new(2024, 2, 29)?);
/// assert!(Date::new(2025, 2, 29).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Date {
    year: i32,
    month: u8,
    day: u8,
    offset: Option<Offset>,
}

/// A time of day, as `13:20:00.5`, perhaps with an offset. `24:00:00` is the end of a day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Time {
    hour: u8,
    minute: u8,
    second: u8,
    nanosecond: u32,
    offset: Option<Offset>,
}

/// A date and a time of day, as `2026-12-21T13:20:00`, perhaps with an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DateTime {
    date: Date,
    time: Time,
}

/// Seconds since the start of 1970 in UTC. It prints as a date and time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimeStamp(pub i64);

macro_rules! getters {
    ($owner:ident { $($(#[$doc:meta])* $field:ident: $ty:ty,)* }) => {
        impl $owner {$(
            $(#[$doc])*
            pub fn $field(self) -> $ty {
                self.$field
            }
        )*}
    };
}

getters!(Date {
    /// The year.
    year: i32,
    /// The month, from 1.
    month: u8,
    /// The day of the month, from 1.
    day: u8,
    /// The offset from UTC, if one is given.
    offset: Option<Offset>,
});

getters!(Time {
    /// The hour.
    hour: u8,
    /// The minute.
    minute: u8,
    /// The whole seconds.
    second: u8,
    /// The fraction of the second; finer digits are dropped.
    nanosecond: u32,
    /// The offset from UTC, if one is given.
    offset: Option<Offset>,
});

getters!(DateTime {
    /// The date, without an offset.
    date: Date,
    /// The time of day, with any offset.
    time: Time,
});

impl Offset {
    /// UTC itself.
    pub const UTC: Self = Self(0);

    /// An offset of at most 14 hours either way.
    pub fn from_minutes(minutes: i32) -> Result<Self> {
        if (-840..=840).contains(&minutes) {
            Ok(Self(minutes as i16))
        } else {
            Err(invalid(format!("{minutes} minutes is no offset from UTC")))
        }
    }

    /// The minutes ahead of UTC.
    pub fn minutes(self) -> i32 {
        self.0.into()
    }
}

impl Date {
    /// A day that the calendar has.
    pub fn new(year: i32, month: u8, day: u8) -> Result<Self> {
        let date = Self {
            year,
            month,
            day,
            offset: None,
        };
        let exists =
            year != 0 && (1..=12).contains(&month) && Self::from_days(date.days()) == Some(date);

        if exists {
            Ok(date)
        } else {
            Err(invalid(format!("the calendar has no day {date}")))
        }
    }

    /// The same day, with this offset or none.
    #[must_use]
    pub fn with_offset(self, offset: Option<Offset>) -> Self {
        Self { offset, ..self }
    }

    /// The year as astronomers count it, with 0 for 1 BC.
    pub(super) fn proleptic_year(self) -> i64 {
        i64::from(self.year) + i64::from(self.year < 0)
    }

    /// Days since 1970-01-01. Years start in March here, so that a leap day comes last.
    fn days(self) -> i64 {
        let year = self.proleptic_year() - i64::from(self.month <= 2);
        let day_of_year =
            (153 * ((i64::from(self.month) + 9) % 12) + 2) / 5 + i64::from(self.day) - 1;
        year * 365 + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + day_of_year
            - 719_468
    }

    fn from_days(days: i64) -> Option<Self> {
        let era = (days + 719_468).div_euclid(146_097);
        let day_of_era = (days + 719_468).rem_euclid(146_097);
        let year_of_era =
            (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
        let day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
        let month_from_march = (5 * day_of_year + 2) / 153;
        let year = era * 400 + year_of_era + i64::from(month_from_march >= 10);
        let month = (month_from_march + 2) % 12 + 1;
        let day = day_of_year - (153 * month_from_march + 2) / 5 + 1;

        Some(Self {
            year: (year - i64::from(year <= 0)).try_into().ok()?,
            month: month as u8,
            day: day as u8,
            offset: None,
        })
    }
}

impl Time {
    /// A time that a day has.
    pub fn new(hour: u8, minute: u8, second: u8, nanosecond: u32) -> Result<Self> {
        let time = Self {
            hour,
            minute,
            second,
            nanosecond,
            offset: None,
        };

        let exists = hour < 24 && minute < 60 && second < 60 && nanosecond < 1_000_000_000
            || (hour, minute, second, nanosecond) == (24, 0, 0, 0);
        if exists {
            Ok(time)
        } else {
            Err(invalid(format!("a day has no time {time}")))
        }
    }

    /// The same time, with this offset or none.
    #[must_use]
    pub fn with_offset(self, offset: Option<Offset>) -> Self {
        Self { offset, ..self }
    }
}

impl DateTime {
    /// That time on that day, with the offset of the time or else that of the date.
    pub fn new(date: Date, time: Time) -> Self {
        Self {
            date: date.with_offset(None),
            time: time.with_offset(time.offset.or(date.offset)),
        }
    }

    /// The whole seconds since 1970. A time without an offset is taken as UTC.
    pub fn to_time_stamp(self) -> TimeStamp {
        let Time {
            hour,
            minute,
            second,
            offset,
            ..
        } = self.time;
        let minutes =
            i64::from(hour) * 60 + i64::from(minute) - offset.map_or(0, |offset| offset.0.into());
        TimeStamp(self.date.days() * SECONDS_IN_A_DAY + minutes * 60 + i64::from(second))
    }
}

impl TimeStamp {
    /// The present second.
    pub fn now() -> Self {
        Self(
            SystemTime::now()
                .duration_since(UNIX_EPOCH)
                .map_or(0, |elapsed| elapsed.as_secs() as i64),
        )
    }

    /// The date and time in UTC, unless its year is past two billion.
    pub fn to_date_time(self) -> Result<DateTime> {
        let date = Date::from_days(self.0.div_euclid(SECONDS_IN_A_DAY));
        let date =
            date.ok_or_else(|| invalid(format!("the time stamp {} is past any year", self.0)))?;
        let seconds = self.0.rem_euclid(SECONDS_IN_A_DAY);
        let time = Time::new(
            (seconds / 3600) as u8,
            (seconds / 60 % 60) as u8,
            (seconds % 60) as u8,
            0,
        )?;
        Ok(DateTime::new(date, time.with_offset(Some(Offset::UTC))))
    }
}

impl Encoded for TimeStamp {
    type Raw = i64;

    fn decode(raw: &i64) -> Result<Self> {
        Ok(Self(*raw))
    }

    fn encode(self) -> i64 {
        self.0
    }
}

/// What is left of a text that is being parsed.
pub(super) struct Cursor<'a>(pub &'a str);

impl<'a> Cursor<'a> {
    pub fn skip(&mut self, symbol: char) -> Option<()> {
        self.0.strip_prefix(symbol).map(|rest| self.0 = rest)
    }

    pub fn digits(&mut self) -> &'a str {
        let (digits, rest) = self
            .0
            .split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits
    }

    /// Exactly two digits, after `separator` if there is one.
    pub fn pair(&mut self, separator: Option<char>) -> Option<u8> {
        separator.map_or(Some(()), |separator| self.skip(separator))?;
        Some(self.digits())
            .filter(|digits| digits.len() == 2)?
            .parse()
            .ok()
    }

    /// The nanoseconds of `.5`; zero where there is no fraction.
    pub fn fraction(&mut self) -> Option<u32> {
        if self.skip('.').is_none() {
            return Some(0);
        }
        format!(
            "{:0<9.9}",
            Some(self.digits()).filter(|digits| !digits.is_empty())?
        )
        .parse()
        .ok()
    }

    fn date(&mut self) -> Option<Date> {
        let sign = self.skip('-').map_or(1, |()| -1);
        let year = Some(self.digits())
            .filter(|year| year.len() == 4 || year.len() > 4 && !year.starts_with('0'))?;
        Date::new(
            sign * year.parse::<i32>().ok()?,
            self.pair(Some('-'))?,
            self.pair(Some('-'))?,
        )
        .ok()
    }

    fn time(&mut self) -> Option<Time> {
        let time = Time::new(
            self.pair(None)?,
            self.pair(Some(':'))?,
            self.pair(Some(':'))?,
            self.fraction()?,
        )
        .ok()?;
        Some(time.with_offset(self.ending()?))
    }

    /// An offset or nothing, up to the end.
    fn ending(&mut self) -> Option<Option<Offset>> {
        let sign = match self.0 {
            "" => return Some(None),
            "Z" => return Some(Some(Offset::UTC)),
            _ => self
                .skip('+')
                .map(|()| 1)
                .or_else(|| self.skip('-').map(|()| -1))?,
        };

        let hours = i32::from(self.pair(None)?);
        let minutes = i32::from(self.pair(Some(':'))?);
        Offset::from_minutes(sign * (hours * 60 + minutes))
            .ok()
            .filter(|_| minutes < 60 && self.0.is_empty())
            .map(Some)
    }
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut cursor = Cursor(text);
        let date = cursor
            .date()
            .and_then(|date| Some(date.with_offset(cursor.ending()?)));
        date.ok_or_else(|| malformed(text, "a date of the form YYYY-MM-DD"))
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Cursor(text)
            .time()
            .ok_or_else(|| malformed(text, "a time of the form hh:mm:ss"))
    }
}

impl FromStr for DateTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut cursor = Cursor(text);
        let parsed = cursor.date().and_then(|date| {
            Some(Self::new(
                date,
                cursor.skip('T').and_then(|()| cursor.time())?,
            ))
        });
        parsed.ok_or_else(|| malformed(text, "a date and time of the form YYYY-MM-DDThh:mm:ss"))
    }
}

impl fmt::Display for Offset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => f.write_str("Z"),
            minutes => {
                write!(
                    f,
                    "{}{:02}:{:02}",
                    if minutes < 0 { '-' } else { '+' },
                    minutes.abs() / 60,
                    minutes.abs() % 60
                )
            }
        }
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{:04}-{:02}-{:02}",
            if self.year < 0 { "-" } else { "" },
            self.year.unsigned_abs(),
            self.month,
            self.day
        )?;
        self.offset.map_or(Ok(()), |offset| offset.fmt(f))
    }
}

/// `.5` for half a second; nothing for none.
pub(super) fn fraction_text(nanoseconds: u32) -> String {
    format!(".{nanoseconds:09}")
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:02}:{:02}:{:02}{}",
            self.hour,
            self.minute,
            self.second,
            fraction_text(self.nanosecond)
        )?;
        self.offset.map_or(Ok(()), |offset| offset.fmt(f))
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{}", self.date, self.time)
    }
}

impl fmt::Display for TimeStamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_date_time() {
            Ok(date_time) => date_time.fmt(f),
            Err(_) => self.0.fmt(f),
        }
    }
}
