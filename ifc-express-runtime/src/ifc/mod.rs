//! What IFC packs into strings and integers: GUIDs, ISO 8601 dates and durations, angles and the like.
//!
//! A generated type that is mapped to a [`Format`] has `decode()`, which gives one of these, and `From` for it.

mod angle;
mod calendar;
mod duration;
mod encoding;
mod guid;
#[cfg(feature = "jiff")]
mod jiff_types;
mod names;
mod tags;

pub use angle::CompoundAngle;
pub use calendar::{Date, DateTime, Offset, Time, TimeStamp};
pub use duration::Duration;
pub use guid::Guid;
pub use names::{CardinalPoint, Month, Weekday};
pub use tags::{LanguageTag, UriReference};
#[cfg(feature = "uuid")]
#[doc(no_inline)]
pub use uuid::Uuid;

use crate::Result;
pub use encoding::Encoded;

/// What the values of a defined type mean, beyond what its schema says. Each is named after the
/// type of this module that the values decode to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A string that is a [`Guid`].
    Guid,
    /// A string that is a [`Date`].
    Date,
    /// A string that is a [`Time`].
    Time,
    /// A string that is a [`DateTime`].
    DateTime,
    /// A string that is a [`Duration`].
    Duration,
    /// A string that is a [`LanguageTag`].
    LanguageTag,
    /// A string that is a [`UriReference`].
    UriReference,
    /// An integer that is a [`TimeStamp`].
    TimeStamp,
    /// An integer that is a [`Weekday`].
    Weekday,
    /// An integer that is a [`Month`].
    Month,
    /// An integer that is a [`CardinalPoint`].
    CardinalPoint,
    /// A list of integers that is a [`CompoundAngle`].
    CompoundAngle,
}

impl Format {
    /// The types of the IFC releases that have a format. The generator starts from this mapping.
    pub const IFC: &[(&str, Self)] = &[
        ("IfcCardinalPointReference", Self::CardinalPoint),
        ("IfcCompoundPlaneAngleMeasure", Self::CompoundAngle),
        ("IfcDate", Self::Date),
        ("IfcDateTime", Self::DateTime),
        ("IfcDayInWeekNumber", Self::Weekday),
        ("IfcDuration", Self::Duration),
        ("IfcGloballyUniqueId", Self::Guid),
        ("IfcLanguageId", Self::LanguageTag),
        ("IfcMonthInYearNumber", Self::Month),
        ("IfcTime", Self::Time),
        ("IfcTimeStamp", Self::TimeStamp),
        ("IfcURIReference", Self::UriReference),
    ];

    /// The name of the variant, and of the type in this module that stands for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Guid => "Guid",
            Self::Date => "Date",
            Self::Time => "Time",
            Self::DateTime => "DateTime",
            Self::Duration => "Duration",
            Self::LanguageTag => "LanguageTag",
            Self::UriReference => "UriReference",
            Self::TimeStamp => "TimeStamp",
            Self::Weekday => "Weekday",
            Self::Month => "Month",
            Self::CardinalPoint => "CardinalPoint",
            Self::CompoundAngle => "CompoundAngle",
        }
    }

    /// The numeric formats are left to the rules that their types have.
    pub(crate) fn check(self, text: &str) -> Result<()> {
        match self {
            Self::Guid => text.parse::<Guid>().map(drop),
            Self::Date => text.parse::<Date>().map(drop),
            Self::Time => text.parse::<Time>().map(drop),
            Self::DateTime => text.parse::<DateTime>().map(drop),
            Self::Duration => text.parse::<Duration>().map(drop),
            Self::LanguageTag => text.parse::<LanguageTag>().map(drop),
            Self::UriReference => text.parse::<UriReference>().map(drop),
            Self::TimeStamp
            | Self::Weekday
            | Self::Month
            | Self::CardinalPoint
            | Self::CompoundAngle => Ok(()),
        }
    }
}

macro_rules! encoded_as_text {
    ($($name:ident),*) => {$(
        impl Encoded for $name {
            type Raw = String;

            fn decode(raw: &String) -> Result<Self> {
                raw.parse()
            }

            fn encode(self) -> String {
                self.to_string()
            }
        }
    )*};
}

encoded_as_text!(
    Guid,
    Date,
    Time,
    DateTime,
    Duration,
    LanguageTag,
    UriReference
);
