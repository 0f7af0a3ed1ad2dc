//! The short names of units, such as `mm` and `W/m²/K`. Values are read by position, so this needs no schema.

use crate::{Instance, Value};

const PREFIXES: &str = "EXA E PETA P TERA T GIGA G MEGA M KILO k HECTO h DECA da DECI d CENTI c MILLI m MICRO µ NANO n \
                        PICO p FEMTO f ATTO a";

const SI_UNITS: &str = "AMPERE A BECQUEREL Bq CANDELA cd COULOMB C CUBIC_METRE m³ DEGREE_CELSIUS °C FARAD F GRAM g \
                        GRAY Gy HENRY H HERTZ Hz JOULE J KELVIN K LUMEN lm LUX lx METRE m MOLE mol NEWTON N OHM Ω \
                        PASCAL Pa RADIAN rad SECOND s SIEMENS S SIEVERT Sv SQUARE_METRE m² STERADIAN sr TESLA T VOLT V \
                        WATT W WEBER Wb";

/// The SI unit of the commonest kinds of measure, for a project that names none and for values that were converted.
const SI_OF_KIND: &str = "LENGTH m AREA m² VOLUME m³ MASS kg TIME s PLANEANGLE rad SOLIDANGLE sr \
                          THERMODYNAMICTEMPERATURE K FORCE N PRESSURE Pa POWER W ENERGY J FREQUENCY Hz \
                          ELECTRICCURRENT A ELECTRICVOLTAGE V ELECTRICRESISTANCE Ω ILLUMINANCE lx LUMINOUSFLUX lm \
                          MASSDENSITY kg/m³ LINEARVELOCITY m/s VOLUMETRICFLOWRATE m³/s MASSFLOWRATE kg/s \
                          THERMALTRANSMITTANCE W/m²/K THERMALCONDUCTANCE W/m/K";

/// The word that follows `key` in a list of pairs.
fn look_up(pairs: &'static str, key: &str) -> Option<&'static str> {
    let words = || pairs.split_whitespace();
    words()
        .step_by(2)
        .zip(words().skip(1).step_by(2))
        .find(|(name, _)| *name == key)
        .map(|(_, symbol)| symbol)
}

pub(super) fn si_symbol(kind: &str) -> Option<&'static str> {
    look_up(SI_OF_KIND, kind)
}

/// The symbol of an SI unit or a derived one, the name of any other, or the code of a currency.
pub fn unit_symbol(unit: Instance) -> Option<String> {
    if !unit.is_a("IfcDerivedUnit") {
        return named_symbol(unit);
    }

    let mut factors = Vec::new();
    for id in unit.values().first()?.references() {
        let element = unit.model().instance(id)?.values();
        let symbol = named_symbol(unit.model().instance(element.first()?.as_reference()?)?)?;
        factors.push((element.get(1)?.as_i64()?, symbol));
    }
    factors.sort_by_key(|&(exponent, _)| exponent < 0);

    let mut text = String::new();
    for (exponent, symbol) in factors {
        text += match (exponent < 0, text.is_empty()) {
            (true, true) => "1/",
            (true, false) => "/",
            (false, true) => "",
            (false, false) => "·",
        };
        text += &match exponent.unsigned_abs() {
            1 => symbol,
            2 => symbol + "²",
            3 => symbol + "³",
            power => format!("{symbol}^{power}"),
        };
    }
    Some(text)
}

fn named_symbol(unit: Instance) -> Option<String> {
    match &unit.values()[..] {
        [_, _, prefix, Value::Enumeration(name)] => {
            let prefix = prefix
                .as_item()
                .map_or(Some(""), |prefix| look_up(PREFIXES, prefix))?;
            Some(format!("{prefix}{}", look_up(SI_UNITS, name)?))
        }
        [_, _, name, ..] | [name] => name.as_str().or(name.as_item()).map(str::to_owned),
        _ => None,
    }
}
