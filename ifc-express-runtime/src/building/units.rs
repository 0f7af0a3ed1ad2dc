//! A project's units, and what its numbers are in SI.

use std::collections::BTreeMap;

use super::names::{all, target, targets, value};
use super::symbols::{si_symbol, unit_symbol};
use crate::ifc::CompoundAngle;
use crate::{Error, ErrorKind, Instance, Result, UntypedModel, Value};

/// Real units are defined in two or three steps; only a circle takes this many.
const DEEPEST_DEFINITION: usize = 8;

const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

/// From a number in one unit to the same amount in another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Conversion {
    factor: f64,
    offset: f64,
}

impl Conversion {
    pub const NONE: Self = Self {
        factor: 1.0,
        offset: 0.0,
    };

    pub fn apply(self, number: f64) -> f64 {
        // Dividing by 1000 gives 0.35 for 350, where multiplying by 0.001 gives 0.35000000000000003.
        let divisor = (1.0 / self.factor).round();
        let scaled = if 1.0 / divisor == self.factor {
            number / divisor
        } else {
            number * self.factor
        };
        scaled + self.offset
    }

    /// Both lead to SI; the result leads from the unit of `self` to that of `other`.
    pub fn towards(self, other: Self) -> Self {
        Self {
            factor: self.factor / other.factor,
            offset: (self.offset - other.offset) / other.factor,
        }
    }

    /// The value with each number in it converted.
    pub fn apply_to(self, value: &Value) -> Value {
        match value {
            _ if self == Self::NONE => value.clone(),
            Value::Typed(name, inner) => Value::Typed(name.clone(), Box::new(self.apply_to(inner))),
            Value::List(elements) => elements
                .iter()
                .map(|element| self.apply_to(element))
                .collect(),
            other => other
                .as_f64()
                .map_or_else(|| other.clone(), |number| self.apply(number).into()),
        }
    }

    /// From `unit` to SI. Money, and a unit that only has a name, have no SI form and stay as they are.
    pub fn of(unit: Instance) -> Result<Self> {
        Self::within(unit, &mut 0, 0)
            .filter(|conversion| conversion.factor.is_normal())
            .ok_or_else(|| {
                let message = format!(
                    "#{} {}: the unit's definition does not lead to SI",
                    unit.id(),
                    unit.entity_name()
                );
                Error::new(ErrorKind::WrongType, message)
                    .on_instance(Some(unit.id()))
                    .at_line(unit.line())
            })
    }

    fn within(unit: Instance, visits: &mut usize, depth: usize) -> Option<Self> {
        *visits += 1;
        if depth > DEEPEST_DEFINITION || *visits > 1000 {
            return None;
        }
        if unit.is_a("IfcSIUnit") {
            return Self::of_si_unit(unit);
        }

        if unit.is_a("IfcConversionBasedUnit") {
            let measure = target(unit, "ConversionFactor")?;
            let base = Self::within(target(measure, "UnitComponent")?, visits, depth + 1)?;
            let factor = value(measure, "ValueComponent").as_f64()?;
            let offset = value(unit, "ConversionOffset").as_f64().unwrap_or(0.0);

            // The standard's example gives Fahrenheit the factor 1.8, and exporters give it 1/1.8.
            let factor = base.factor
                * if offset != 0.0 && factor > 1.0 {
                    1.0 / factor
                } else {
                    factor
                };
            return Some(Self {
                factor,
                offset: base.offset - offset * factor,
            });
        }

        let mut factor = 1.0;
        for element in targets(unit, "Elements") {
            let base = Self::within(target(element, "Unit")?, visits, depth + 1)?;
            factor *= base.factor.powf(value(element, "Exponent").as_f64()?);
        }

        Some(Self {
            factor,
            offset: 0.0,
        })
    }

    fn of_si_unit(unit: Instance) -> Option<Self> {
        let prefix = match value(unit, "Prefix").as_item() {
            Some(prefix) => PREFIXES.iter().find(|(name, _)| *name == prefix)?.1,
            None => 0,
        };
        let (exponent, offset) = match value(unit, "Name").as_item()? {
            "SQUARE_METRE" => (2 * prefix, 0.0),
            "CUBIC_METRE" => (3 * prefix, 0.0),
            "GRAM" => (prefix - 3, 0.0),
            "DEGREE_CELSIUS" => (prefix, 273.15),
            _ => (prefix, 0.0),
        };

        Some(Self {
            factor: 10_f64.powi(exponent),
            offset,
        })
    }
}

/// The units of a model's project. A kind of measure for which it names none is in SI.
///
/// ```
/// use ifc_express_runtime::building::Units;
/// # use ifc_express_runtime::{ReadOptions, UntypedModel};
/// # let schema = ifc_express_generator::Config::new().load(&ifc_express_schema::Schema::open(&["../tests/fixtures/house.exp"])?)?;
/// # let model = UntypedModel::open_as(schema, "../tests/fixtures/house.ifc", &ReadOptions::new())?;
///
/// // This model is in millimetres.
/// assert_eq!(Units::of(&model)?.to_si("IfcLengthMeasure", 2500.0), 2.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Units {
    /// By the unit's type without `UNIT`, such as `LENGTH`.
    conversions: BTreeMap<String, Conversion>,
    symbols: BTreeMap<String, String>,
}

impl Units {
    /// Reads the units of the model's project.
    ///
    /// # Errors
    /// If the definition of one is faulty.
    pub fn of(model: &UntypedModel) -> Result<Self> {
        let mut conversions = BTreeMap::new();
        let mut symbols = BTreeMap::new();
        for unit in assigned_units(model) {
            if let Some(kind) = value(unit, "UnitType")
                .as_item()
                .and_then(|kind| kind.strip_suffix("UNIT"))
            {
                conversions
                    .entry(kind.to_owned())
                    .or_insert(Conversion::of(unit)?);
                symbols
                    .entry(kind.to_owned())
                    .or_insert(unit_symbol(unit).unwrap_or_default());
            } else if unit.is_a("IfcMonetaryUnit") {
                symbols.insert("MONETARY".to_owned(), unit_symbol(unit).unwrap_or_default());
            }
        }

        Ok(Self {
            conversions,
            symbols,
        })
    }

    /// The symbol of the unit that numbers of a measure type are in, such as `mm` for `IfcLengthMeasure`.
    pub fn symbol(&self, measure: &str) -> Option<&str> {
        let kind = kind_of_measure(measure)?;
        self.symbols
            .get(&kind)
            .map(String::as_str)
            .or_else(|| si_symbol(&kind))
    }

    /// A value in SI, from a unit that a property names for itself.
    ///
    /// # Errors
    /// If the definition of the unit is faulty.
    pub fn own_unit_to_si(unit: Instance, value: &Value) -> Result<Value> {
        Ok(Conversion::of(unit)?.apply_to(value))
    }

    /// A number of a measure type, such as `IfcLengthMeasure`, in SI: metres, kilograms, radians, kelvins and so on.
    pub fn to_si(&self, measure: &str, number: f64) -> f64 {
        self.conversion(measure).apply(number)
    }

    /// A value in SI, by the type that it names. One that is no measure stays as it is.
    pub fn value_to_si(&self, value: &Value) -> Value {
        let measure = value.type_name().unwrap_or_default();
        match compound_angle(value)
            .filter(|_| measure.eq_ignore_ascii_case("IfcCompoundPlaneAngleMeasure"))
        {
            Some(angle) => Value::typed("IfcPlaneAngleMeasure", angle.to_degrees().to_radians()),
            None => self.conversion(measure).apply_to(value),
        }
    }

    /// Whether each of these units is the project's own for its kind of measure.
    pub(super) fn agrees_with(&self, units: &[Instance]) -> Result<bool> {
        for &unit in units {
            if let Some(kind) = value(unit, "UnitType")
                .as_item()
                .and_then(|kind| kind.strip_suffix("UNIT"))
                && kind != "USERDEFINED"
                && Conversion::of(unit)?
                    != self
                        .conversions
                        .get(kind)
                        .copied()
                        .unwrap_or(Conversion::NONE)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn conversion(&self, measure: &str) -> Conversion {
        kind_of_measure(measure)
            .and_then(|kind| self.conversions.get(&kind).copied())
            .unwrap_or(Conversion::NONE)
    }
}

/// The type of unit that a measure is in, without `UNIT`: `LENGTH` for `IfcPositiveLengthMeasure`.
pub(super) fn kind_of_measure(measure: &str) -> Option<String> {
    let name = measure.to_ascii_uppercase();
    let kind = name.strip_prefix("IFC")?.strip_suffix("MEASURE")?;

    let kind = match kind
        .trim_start_matches("POSITIVE")
        .trim_start_matches("NONNEGATIVE")
    {
        "THERMALCONDUCTIVITY" => "THERMALCONDUCTANCE",
        "SECTIONALAREAINTEGRAL" => "SECTIONAREAINTEGRAL",
        "NORMALISEDRATIO" => "RATIO",
        // A compound angle is in degrees, minutes and seconds, whatever the project says. A description is text.
        "COMPOUNDPLANEANGLE" | "DESCRIPTIVE" => return None,
        kind => kind,
    };
    Some(kind.to_owned())
}

pub(super) fn assigned_units(model: &UntypedModel) -> Vec<Instance<'_>> {
    let mut contexts = all(model, "IfcProject").chain(all(model, "IfcContext"));
    let assignment = contexts.find_map(|context| target(context, "UnitsInContext"));
    assignment
        .map(|assignment| targets(assignment, "Units"))
        .unwrap_or_default()
}

fn compound_angle(value: &Value) -> Option<CompoundAngle> {
    let components = value
        .as_list()?
        .iter()
        .map(Value::as_i64)
        .collect::<Option<Vec<_>>>()?;
    CompoundAngle::from_components(&components).ok()
}
