//! The defined types of IFC4, with the worked examples of their specification.

use ifc_express_runtime::ifc::{
    CardinalPoint, CompoundAngle, Date, Duration, Month, TimeStamp, Uuid, Weekday,
};
use ifc_express_runtime::{GeneratedSchema, Result};
use ifc_resources_generated::ifc4::*;
use jiff::civil;

use crate::setup::assert_refused;

/// `cargo xtask conformance` compares each with the release.
#[test]
fn all_defined_types_of_the_release_are_there() {
    assert_eq!(Schema::schema().types().count(), 130);
}

#[test]
fn widths_count_characters_and_rules_apply() -> Result<()> {
    IfcLabel::new("é".repeat(255))?;
    assert_refused(IfcLabel::new("e".repeat(256)), "at most 255");
    IfcNonNegativeLengthMeasure::new(0.0)?;
    assert_refused(
        IfcPositiveLengthMeasure::new(0.0),
        "IfcPositiveLengthMeasure.WR1",
    );
    IfcPHMeasure::new(14.0)?;
    assert_refused(IfcPHMeasure::new(14.1), "IfcPHMeasure.WR21");
    assert_refused(IfcNormalisedRatioMeasure::new(f64::NAN), "NaN");
    IfcComplexNumber::new([1.0, 2.0])?;
    assert_refused(IfcComplexNumber::new([1.0]), "expected 2");

    assert_refused(
        IfcArcIndex::new([1, 0, 2].map(IfcPositiveInteger::new_unchecked)),
        "IfcPositiveInteger.WR1",
    );
    Ok(())
}

#[test]
fn measures_compare_print_add_and_subtract() -> Result<()> {
    let short = IfcLengthMeasure::new(1.5);
    let long = IfcLengthMeasure::new(4.0);
    assert!(short < long);
    assert_eq!(format!("{} {:.2}", short + long, short - long), "5.5 -2.50");
    let thin = IfcPositiveLengthMeasure::new(1.5)?;
    let thick = IfcPositiveLengthMeasure::new(3.0)?;
    assert_eq!(IfcLengthMeasure::from((thick - thin)?), short);
    assert_refused(thin - thick, "IfcPositiveLengthMeasure.WR1");
    Ok(())
}

/// The pairs are from `ifcopenshell.guid.compress`.
#[test]
fn a_guid_is_a_uuid() -> Result<()> {
    for (uuid, text) in [
        (0, "0000000000000000000000"),
        (u128::MAX, "3$$$$$$$$$$$$$$$$$$$$$"),
        (
            0x123e4567_e89b_12d3_a456_426614174000,
            "0IFaLdw9iIqwHMGcOK5q00",
        ),
        (
            0xf70dd363_bfe3_495d_84a0_2c02dcb7d4d2,
            "3t3TDZl_D9NOIWB0BSjzJI",
        ),
    ] {
        assert_eq!(
            (
                IfcGloballyUniqueId::from(Uuid::from_u128(uuid)).as_str(),
                IfcGloballyUniqueId::new(text)?.to_uuid()?.as_u128()
            ),
            (text, uuid)
        );
    }

    for text in ["4000000000000000000000", "000000000000000000000-"] {
        assert_refused(IfcGloballyUniqueId::new(text), "IfcGloballyUniqueId.Format");
    }

    assert_refused(IfcGloballyUniqueId::new("0"), "expected 22");
    let random = IfcGloballyUniqueId::random();
    assert!(random != IfcGloballyUniqueId::random() && random.to_uuid()?.get_version_num() == 4);
    Ok(())
}

#[test]
fn dates_and_times_parse_check_and_print() -> Result<()> {
    for text in [
        "2024-02-29",
        "-0044-03-15",
        "12345-01-01",
        "2024-01-01Z",
        "2024-01-01+05:30",
    ] {
        assert_eq!(IfcDate::from(IfcDate::new(text)?.decode()?).as_str(), text);
    }

    for text in [
        "2023-02-29",
        "0000-01-01",
        "02024-01-01",
        "24-01-01",
        "2024-1-1",
        "2024-13-01",
        "20240101",
        "",
    ] {
        assert_refused(IfcDate::new(text), "IfcDate.Format");
    }

    let time = IfcTime::new("13:20:00-05:00")?.decode()?;
    assert_eq!(
        (
            time.hour(),
            time.minute(),
            time.offset().unwrap().minutes(),
            time.to_string().as_str()
        ),
        (13, 20, -300, "13:20:00-05:00")
    );

    for text in [
        "25:00:00",
        "13:60:00",
        "13:20",
        "13:20:00.",
        "13:20:00+15:00",
    ] {
        assert_refused(IfcTime::new(text), "IfcTime.Format");
    }

    assert_eq!(
        IfcDateTime::new("2024-02-29T13:20:00.250")?
            .decode()?
            .to_string(),
        "2024-02-29T13:20:00.25"
    );
    assert_refused(
        IfcDateTime::new("2024-02-29 13:20:00"),
        "IfcDateTime.Format",
    );
    Ok(())
}

#[test]
fn both_forms_of_a_duration_mean_the_same() -> Result<()> {
    let duration = IfcDuration::new("P0002-10-15T10:30:20")?.decode()?;
    assert_eq!(
        [
            duration.years,
            duration.months,
            duration.days,
            duration.hours,
            duration.minutes,
            duration.seconds
        ],
        [2, 10, 15, 10, 30, 20]
    );

    assert_eq!(
        (
            IfcDuration::new("P2Y10M15DT10H30M20S")?.decode()?,
            duration.to_string().as_str()
        ),
        (duration, "P2Y10M15DT10H30M20S")
    );

    for text in ["P", "PT", "P1H", "P1M1Y", "2 years", "P0002-13-15T10:30:20"] {
        assert_refused(IfcDuration::new(text), "IfcDuration.Format");
    }

    assert_eq!(
        Duration::try_from(jiff::Span::try_from(duration)?)?,
        duration
    );
    Ok(())
}

#[test]
fn dates_and_time_stamps_convert() -> Result<()> {
    assert_eq!(
        IfcTimeStamp::new(1_000_000_000)?
            .decode()?
            .to_date_time()?
            .to_string(),
        "2001-09-09T01:46:40Z"
    );

    let moment = IfcDateTime::new("2001-09-08T20:46:40-05:00")?.decode()?;
    assert_eq!(
        (
            moment.to_time_stamp(),
            jiff::Timestamp::try_from(moment)?.as_second()
        ),
        (TimeStamp(1_000_000_000), 1_000_000_000)
    );

    assert_eq!(
        civil::DateTime::try_from(moment)?,
        civil::date(2001, 9, 8).at(20, 46, 40, 0)
    );
    assert_eq!(
        IfcDate::from(Date::try_from(civil::date(1999, 12, 31))?).as_str(),
        "1999-12-31"
    );
    Ok(())
}

#[test]
fn languages_and_uris_are_checked() -> Result<()> {
    for tag in ["en", "de", "fr", "ja", "en-US", "de-CH"] {
        IfcLanguageId::new(tag)?;
    }

    assert_refused(IfcLanguageId::new("en_US"), "IfcLanguageId.Format");
    for uri in [
        "https://example.org/a?b#c",
        "urn:isbn:0451450523",
        "../a.png",
    ] {
        IfcURIReference::new(uri)?;
    }

    assert_refused(
        IfcURIReference::new("https://example.org/a b"),
        "IfcURIReference.Format",
    );
    Ok(())
}

#[test]
fn an_angle_converts_rounds_and_prints() -> Result<()> {
    assert_eq!(
        *IfcCompoundPlaneAngleMeasure::from(CompoundAngle::from_degrees(-50.975864)?),
        [-50, -58, -33, -110_400]
    );
    let angle = IfcCompoundPlaneAngleMeasure::new([-50, -58, -33, -110_400])?.decode()?;
    assert_eq!(
        (
            angle.to_degrees(),
            angle.to_string().as_str(),
            angle.to_latitude_string().as_str()
        ),
        (-50.975864, "-50° 58' 33\" 110400", "50°58'33\"S")
    );

    assert_eq!(
        CompoundAngle::from_degrees(9.999_999_999_99)?.components(),
        [10, 0, 0, 0]
    );
    assert_eq!(
        CompoundAngle::from_components(&[0, -59, -59, -600_000])?.to_longitude_string(),
        "1°0'0\"W"
    );

    assert_refused(
        IfcCompoundPlaneAngleMeasure::new([50, -58, 33]),
        "ConsistentSign",
    );
    assert_refused(
        IfcCompoundPlaneAngleMeasure::new([50, 60, 0]),
        "MinutesInRange",
    );
    Ok(())
}

#[test]
fn fixed_words_and_numbers_have_names() -> Result<()> {
    assert_eq!(
        (
            IfcBoxAlignment::default().as_str(),
            IfcBoxAlignment::WORDS.len()
        ),
        ("top-left", 9)
    );

    assert_eq!(
        [
            IfcFontVariant::small_caps().as_str(),
            IfcFontWeight::n700().as_str(),
            IfcTextDecoration::line_through().as_str()
        ],
        ["small-caps", "700", "line-through"]
    );

    IfcTextAlignment::new("center")?;
    assert_refused(IfcTextAlignment::new("CENTER"), "IfcTextAlignment.WR1");
    assert_eq!(
        (
            IfcDayInWeekNumber::new(7)?.decode()?,
            *IfcMonthInYearNumber::from(Month::March)
        ),
        (Weekday::Sunday, 3)
    );

    assert_eq!(
        (
            IfcCardinalPointReference::new(6)?
                .decode()?
                .to_string()
                .as_str(),
            CardinalPoint::ALL.len()
        ),
        ("mid-depth right", 19)
    );
    Ok(())
}
