//! Conversions to and from the types of jiff. Its civil types have no offset, so one is dropped.

use jiff::{Span, Timestamp, ZonedDateTime, civil};

use super::encoding::invalid;
use super::{Date, DateTime, Duration, Offset, Time, TimeStamp};
use crate::{Error, Result};

fn out_of_range(cause: impl std::fmt::Display) -> Error {
    invalid(format!("the value is out of range: {cause}"))
}

macro_rules! conversions {
    ($($source:ty => $target:ty: |$value:ident| $body:expr;)*) => {$(
        impl TryFrom<$source> for $target {
            type Error = Error;

            fn try_from($value: $source) -> Result<Self> {
                $body
            }
        }
    )*};
}

conversions! {
    Date => civil::Date: |date| {
        let year = date.proleptic_year().try_into().map_err(out_of_range)?;
        Self::new(year, date.month() as i8, date.day() as i8).map_err(out_of_range)
    };
    civil::Date => Date: |date| Self::new(i32::from(date.year()) - i32::from(date.year() <= 0), date.month() as u8, date.day() as u8);
    Time => civil::Time: |time| {
        Self::new(time.hour() as i8 % 24, time.minute() as i8, time.second() as i8, time.nanosecond() as i32).map_err(out_of_range)
    };
    civil::Time => Time: |time| Self::new(time.hour() as u8, time.minute() as u8, time.second() as u8, time.subsec_nanosecond() as u32);
    DateTime => civil::DateTime: |value| {
        let date = civil::Date::try_from(value.date())?;
        let date = if value.time().hour() == 24 { date.tomorrow().map_err(out_of_range)? } else { date };
        Ok(date.to_datetime(value.time().try_into()?))
    };
    civil::DateTime => DateTime: |value| Ok(Self::new(value.date().try_into()?, value.time().try_into()?));
    Offset => jiff::tz::Offset: |offset| Self::from_seconds(offset.minutes() * 60).map_err(out_of_range);
    jiff::tz::Offset => Offset: |offset| match offset.seconds() {
        seconds if seconds % 60 == 0 => Self::from_minutes(seconds / 60),
        _ => Err(invalid(format!("the offset {offset} is not in whole minutes"))),
    };
    DateTime => Timestamp: |value| {
        let offset = value.time().offset().ok_or_else(|| invalid(format!("{value} has no offset from UTC")))?;
        jiff::tz::Offset::try_from(offset)?.to_timestamp(value.try_into()?).map_err(out_of_range)
    };
    Timestamp => DateTime: |stamp| {
        let civil = jiff::tz::Offset::UTC.to_datetime(stamp);
        Ok(Self::new(civil.date().try_into()?, Time::try_from(civil.time())?.with_offset(Some(Offset::UTC))))
    };
    DateTime => ZonedDateTime: |value| {
        let offset = jiff::tz::Offset::try_from(value.time().offset().unwrap_or(Offset::UTC))?;
        Ok(Self::new(value.try_into()?, offset.to_time_zone()))
    };
    &ZonedDateTime => DateTime: |zoned| {
        Ok(Self::new(zoned.date().try_into()?, Time::try_from(zoned.time())?.with_offset(Some(zoned.offset().try_into()?))))
    };
    TimeStamp => Timestamp: |stamp| Self::from_second(stamp.0).map_err(out_of_range);
    Duration => Span: |duration| {
        let date = Self::new().try_years(duration.years).and_then(|span| span.try_months(duration.months)?.try_days(duration.days));
        let time = date.and_then(|span| span.try_hours(duration.hours)?.try_minutes(duration.minutes)?.try_seconds(duration.seconds));
        let span = time.and_then(|span| span.try_nanoseconds(duration.nanoseconds)).map_err(out_of_range)?;
        Ok(if duration.is_negative { span.negate() } else { span })
    };
    Span => Duration: |span| span.to_string().parse();
}

impl From<Timestamp> for TimeStamp {
    fn from(stamp: Timestamp) -> Self {
        Self(stamp.as_second())
    }
}
