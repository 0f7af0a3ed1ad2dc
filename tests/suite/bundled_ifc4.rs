//! The defined types of IFC4, with the worked examples of their specification.

use ifc_express_runtime::ifc::{CardinalPoint, CompoundAngle, Date, Duration, Month, TimeStamp, Uuid, Weekday};
use ifc_express_runtime::{GeneratedSchema, Result};
use ifc_resources_generated::ifc4::*;
use jiff::civil;

/// `cargo xtask conformance` compares each with the release.
#[test]
fn all_defined_types_of_the_release_are_there() {
    assert_eq!(Schema::schema().types().count(), 130);
}

#[test]
fn widths_count_characters_and_rules_apply() {
    assert!(IfcLabel::new("é".repeat(255)).is_ok() && IfcLabel::new("e".repeat(256)).is_err());
    assert!(IfcNonNegativeLengthMeasure::new(0.0).is_ok() && IfcPositiveLengthMeasure::new(0.0).is_err());
    assert!(
        IfcPHMeasure::new(14.0).is_ok()
            && IfcPHMeasure::new(14.1).is_err()
            && IfcNormalisedRatioMeasure::new(f64::NAN).is_err()
    );
    assert!(IfcComplexNumber::new([1.0, 2.0]).is_ok() && IfcComplexNumber::new([1.0]).is_err());
    assert!(IfcArcIndex::new([1, 0, 2].map(IfcPositiveInteger::new_unchecked)).is_err());
}

#[test]
fn measures_compare_print_add_and_subtract() -> Result<()> {
    let (short, long) = (IfcLengthMeasure::new(1.5), IfcLengthMeasure::new(4.0));
    assert!(short < long);
    assert_eq!(format!("{} {:.2}", short + long, short - long), "5.5 -2.50");
    let (thin, thick) = (IfcPositiveLengthMeasure::new(1.5)?, IfcPositiveLengthMeasure::new(3.0)?);
    assert!(IfcLengthMeasure::from((thick - thin)?) == short && (thin - thick).is_err());
    Ok(())
}

/// The pairs are from `ifcopenshell.guid.compress`.
#[test]
fn a_guid_is_a_uuid() -> Result<()> {
    for (uuid, text) in [
        (0, "0000000000000000000000"),
        (u128::MAX, "3$$$$$$$$$$$$$$$$$$$$$"),
        (0x123e4567_e89b_12d3_a456_426614174000, "0IFaLdw9iIqwHMGcOK5q00"),
        (0xf70dd363_bfe3_495d_84a0_2c02dcb7d4d2, "3t3TDZl_D9NOIWB0BSjzJI"),
    ] {
        assert_eq!(
            (
                IfcGloballyUniqueId::from(Uuid::from_u128(uuid)).as_str(),
                IfcGloballyUniqueId::new(text)?.to_uuid()?.as_u128()
            ),
            (text, uuid)
        );
    }
    assert!(
        ["4000000000000000000000", "000000000000000000000-", "0"]
            .iter()
            .all(|text| IfcGloballyUniqueId::new(*text).is_err())
    );
    let random = IfcGloballyUniqueId::random();
    assert!(random != IfcGloballyUniqueId::random() && random.to_uuid()?.get_version_num() == 4);
    Ok(())
}

#[test]
fn dates_and_times_parse_check_and_print() -> Result<()> {
    for text in ["2024-02-29", "-0044-03-15", "12345-01-01", "2024-01-01Z", "2024-01-01+05:30"] {
        assert_eq!(IfcDate::from(IfcDate::new(text)?.decode()?).as_str(), text);
    }
    for text in ["2023-02-29", "0000-01-01", "02024-01-01", "24-01-01", "2024-1-1", "2024-13-01", "20240101", ""] {
        assert!(IfcDate::new(text).is_err(), "{text}");
    }
    let time = IfcTime::new("13:20:00-05:00")?.decode()?;
    assert_eq!(
        (time.hour(), time.minute(), time.offset().unwrap().minutes(), time.to_string().as_str()),
        (13, 20, -300, "13:20:00-05:00")
    );
    assert!(
        ["25:00:00", "13:60:00", "13:20", "13:20:00.", "13:20:00+15:00"]
            .iter()
            .all(|text| IfcTime::new(*text).is_err())
    );
    assert_eq!(IfcDateTime::new("2024-02-29T13:20:00.250")?.decode()?.to_string(), "2024-02-29T13:20:00.25");
    assert!(IfcDateTime::new("2024-02-29 13:20:00").is_err());
    Ok(())
}

#[test]
fn both_forms_of_a_duration_mean_the_same() -> Result<()> {
    let duration = IfcDuration::new("P0002-10-15T10:30:20")?.decode()?;
    assert_eq!(
        [duration.years, duration.months, duration.days, duration.hours, duration.minutes, duration.seconds],
        [2, 10, 15, 10, 30, 20]
    );
    assert_eq!(
        (IfcDuration::new("P2Y10M15DT10H30M20S")?.decode()?, duration.to_string().as_str()),
        (duration, "P2Y10M15DT10H30M20S")
    );
    assert!(
        ["P", "PT", "P1H", "P1M1Y", "2 years", "P0002-13-15T10:30:20"]
            .iter()
            .all(|text| IfcDuration::new(*text).is_err())
    );
    assert_eq!(Duration::try_from(jiff::Span::try_from(duration)?)?, duration);
    Ok(())
}

#[test]
fn dates_and_time_stamps_convert() -> Result<()> {
    assert_eq!(IfcTimeStamp::new(1_000_000_000)?.decode()?.to_date_time()?.to_string(), "2001-09-09T01:46:40Z");
    let moment = IfcDateTime::new("2001-09-08T20:46:40-05:00")?.decode()?;
    assert_eq!(
        (moment.to_time_stamp(), jiff::Timestamp::try_from(moment)?.as_second()),
        (TimeStamp(1_000_000_000), 1_000_000_000)
    );
    assert_eq!(civil::DateTime::try_from(moment)?, civil::date(2001, 9, 8).at(20, 46, 40, 0));
    assert_eq!(IfcDate::from(Date::try_from(civil::date(1999, 12, 31))?).as_str(), "1999-12-31");
    Ok(())
}

#[test]
fn languages_and_uris_are_checked() {
    assert!(
        ["en", "de", "fr", "ja", "en-US", "de-CH"].iter().all(|tag| IfcLanguageId::new(*tag).is_ok())
            && IfcLanguageId::new("en_US").is_err()
    );
    assert!(
        ["https://example.org/a?b#c", "urn:isbn:0451450523", "../a.png"]
            .iter()
            .all(|uri| IfcURIReference::new(*uri).is_ok())
    );
    assert!(IfcURIReference::new("https://example.org/a b").is_err());
}

#[test]
fn an_angle_converts_rounds_and_prints() -> Result<()> {
    assert_eq!(
        *IfcCompoundPlaneAngleMeasure::from(CompoundAngle::from_degrees(-50.975864)?),
        [-50, -58, -33, -110_400]
    );
    let angle = IfcCompoundPlaneAngleMeasure::new([-50, -58, -33, -110_400])?.decode()?;
    assert_eq!(
        (angle.to_degrees(), angle.to_string().as_str(), angle.to_latitude_string().as_str()),
        (-50.975864, "-50° 58' 33\" 110400", "50°58'33\"S")
    );
    assert_eq!(CompoundAngle::from_degrees(9.999_999_999_99)?.components(), [10, 0, 0, 0]);
    assert_eq!(CompoundAngle::from_components(&[0, -59, -59, -600_000])?.to_longitude_string(), "1°0'0\"W");
    assert!(
        IfcCompoundPlaneAngleMeasure::new([50, -58, 33]).is_err()
            && IfcCompoundPlaneAngleMeasure::new([50, 60, 0]).is_err()
    );
    Ok(())
}

#[test]
fn fixed_words_and_numbers_have_names() -> Result<()> {
    assert_eq!((IfcBoxAlignment::default().as_str(), IfcBoxAlignment::WORDS.len()), ("top-left", 9));
    assert_eq!(
        [
            IfcFontVariant::small_caps().as_str(),
            IfcFontWeight::n700().as_str(),
            IfcTextDecoration::line_through().as_str()
        ],
        ["small-caps", "700", "line-through"]
    );
    assert!(IfcTextAlignment::new("center").is_ok() && IfcTextAlignment::new("CENTER").is_err());
    assert_eq!(
        (IfcDayInWeekNumber::new(7)?.decode()?, *IfcMonthInYearNumber::from(Month::March)),
        (Weekday::Sunday, 3)
    );
    assert_eq!(
        (IfcCardinalPointReference::new(6)?.decode()?.to_string().as_str(), CardinalPoint::ALL.len()),
        ("mid-depth right", 19)
    );
    Ok(())
}
