//! The dates and times of IFC 1.5.1, to and from those of jiff.

use std::fmt::Display;

use ifc_express_runtime::{Error, ErrorKind, Result};
use jiff::tz::Offset;
use jiff::{ZonedDateTime, civil};

use crate::ifc151::*;

fn invalid(cause: impl Display) -> Error {
    Error::new(
        ErrorKind::Violation,
        format!("this is no valid date or time: {cause}"),
    )
}

fn narrow<T: TryFrom<i64>>(number: i64) -> Result<T> {
    T::try_from(number).map_err(|_| invalid(format!("{number} is out of range")))
}

impl From<civil::Date> for IfcCalendarDate {
    fn from(date: civil::Date) -> Self {
        Self::new(
            IfcDayInMonthNumber::new(date.day()),
            IfcMonthInYearNumber::new_unchecked(date.month()),
            IfcYearNumber::new(date.year()),
        )
    }
}

impl TryFrom<view::IfcCalendarDate<'_>> for civil::Date {
    type Error = Error;

    fn try_from(date: view::IfcCalendarDate) -> Result<Self> {
        Self::new(
            narrow(*date.year_component()?)?,
            narrow(*date.month_component()?)?,
            narrow(*date.day_component()?)?,
        )
        .map_err(invalid)
    }
}

/// Fails if the offset is not in whole minutes, or is a day or more.
impl TryFrom<Offset> for IfcCoordinatedUniversalTimeOffset {
    type Error = Error;

    fn try_from(offset: Offset) -> Result<Self> {
        if offset.seconds() % 60 != 0 {
            return Err(invalid(format!(
                "the offset {offset} is not in whole minutes"
            )));
        }
        let minutes = offset.seconds().abs() / 60;
        let minute_offset = Some(IfcMinuteInHour::new(minutes % 60)?);
        Ok(Self {
            hour_offset: IfcHourInDay::new(minutes / 60)?,
            minute_offset,
            ahead: !offset.is_negative(),
        })
    }
}

impl IfcLocalTime {
    /// What a clock shows in a zone, with no daylight saving.
    pub fn from_civil(time: civil::Time, zone: Id<IfcCoordinatedUniversalTimeOffset>) -> Self {
        let seconds = f64::from(time.second()) + f64::from(time.subsec_nanosecond()) / 1e9;
        Self {
            minute_component: Some(IfcMinuteInHour::new_unchecked(time.minute())),
            second_component: Some(IfcSecondInMinute::new_unchecked(seconds)),
            ..Self::new(IfcHourInDay::new_unchecked(time.hour()), zone)
        }
    }
}

/// Minutes and seconds that are left out count as zero.
impl TryFrom<view::IfcLocalTime<'_>> for civil::Time {
    type Error = Error;

    fn try_from(time: view::IfcLocalTime) -> Result<Self> {
        let (minute, second) = (time.minute_component()?, time.second_component()?);
        if minute.is_none() && second.is_some() {
            return Err(invalid("it has seconds but no minutes"));
        }
        let seconds = second.map_or(Ok(0.0), |second| second.check().map(|()| *second))?;
        let nanoseconds = ((seconds.fract() * 1e9).round() as i32).min(999_999_999);
        Self::new(
            narrow(*time.hour_component()?)?,
            narrow(minute.map_or(0, |minute| *minute))?,
            seconds as i8,
            nanoseconds,
        )
        .map_err(invalid)
    }
}

/// The offset of the zone, with daylight saving.
impl TryFrom<view::IfcLocalTime<'_>> for Offset {
    type Error = Error;

    fn try_from(time: view::IfcLocalTime) -> Result<Self> {
        let zone = time.zone()?;
        zone.hour_offset()?.check()?;
        let minutes = zone
            .minute_offset()?
            .map_or(Ok(0), |minutes| minutes.check().map(|()| *minutes))?;
        let saving = time
            .daylight_saving_offset()?
            .map_or(Ok(0), |hours| hours.check().map(|()| *hours))?;
        let standard = (*zone.hour_offset()? * 60 + minutes) * if zone.ahead()? { 1 } else { -1 };
        Self::from_seconds(narrow((standard + saving * 60) * 60)?).map_err(invalid)
    }
}

impl TryFrom<view::IfcDateAndTime<'_>> for civil::DateTime {
    type Error = Error;

    fn try_from(moment: view::IfcDateAndTime) -> Result<Self> {
        Ok(civil::Date::try_from(moment.date_component()?)?
            .to_datetime(moment.time_component()?.try_into()?))
    }
}

impl TryFrom<view::IfcDateAndTime<'_>> for ZonedDateTime {
    type Error = Error;

    fn try_from(moment: view::IfcDateAndTime) -> Result<Self> {
        let offset = Offset::try_from(moment.time_component()?)?;
        Ok(Self::new(
            offset.to_timestamp(moment.try_into()?).map_err(invalid)?,
            offset.to_time_zone(),
        ))
    }
}

impl IfcDateAndTime {
    /// Inserts a moment with its date, its time and its zone. Any daylight saving becomes part of the zone's offset.
    ///
    /// # Errors
    /// If the offset is not in whole minutes.
    pub fn insert_zoned(model: &mut Model, moment: &ZonedDateTime) -> Result<Id<Self>> {
        let zone = model.insert(IfcCoordinatedUniversalTimeOffset::try_from(
            moment.offset(),
        )?)?;
        let (date, time) = (
            model.insert(IfcCalendarDate::from(moment.date()))?,
            model.insert(IfcLocalTime::from_civil(moment.time(), zone))?,
        );
        model.insert(Self::new(date, time))
    }
}
