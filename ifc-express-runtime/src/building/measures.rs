//! Converting every measure of a model to other units.

use foldhash::HashMap;

use super::Units;
use super::names::{target, value};
use super::units::Conversion;
use crate::dictionary::Dictionary;
use crate::dictionary::tables::{Body, Type, TypeId};
use crate::{Instance, Result, UntypedModel, Value};

const LENGTH: &str = "IfcLengthMeasure";
const ANGLE: &str = "IfcPlaneAngleMeasure";

pub(super) struct Converter<'a> {
    schema: &'static Dictionary,
    from: &'a Units,
    to: &'a Units,
    by_type: HashMap<TypeId, Conversion>,
}

impl<'a> Converter<'a> {
    pub fn new(schema: &'static Dictionary, from: &'a Units, to: &'a Units) -> Self {
        let mut converter = Self { schema, from, to, by_type: HashMap::default() };
        let conversions = schema.types().map(|ty| (ty.id, converter.for_measure(ty.name())));
        converter.by_type = conversions.filter(|&(_, conversion)| conversion != Conversion::NONE).collect();
        converter
    }

    fn for_measure(&self, measure: &str) -> Conversion {
        self.from.conversion(measure).towards(self.to.conversion(measure))
    }

    pub fn convert(&self, model: &mut UntypedModel, ids: impl Iterator<Item = u64>) -> Result<()> {
        for id in ids.filter(|_| !self.by_type.is_empty()) {
            let position = model.data.position_of(id)?;
            for (slot, value) in self.changes(Instance::stored(model, position)) {
                model.overwrite(position, slot, &value)?;
            }
        }
        Ok(())
    }

    fn changes(&self, instance: Instance) -> Vec<(usize, Value)> {
        let Some(shape) = instance.shape() else { return Vec::new() };
        let mut changes = Vec::new();
        for column in shape.fields[..shape.slots].iter().filter(|column| !has_own_unit(instance, column.attribute.name))
        {
            let old = instance.stored_value(column.original);
            let new = match implied_measure(instance, column.attribute.name) {
                Some(measure) => self.for_measure(measure).apply_to(&old),
                None => self.converted(&old, column.attribute.ty),
            };
            if new != old {
                changes.push((column.slot as usize, new));
            }
        }
        changes
    }

    fn converted(&self, value: &Value, ty: Type) -> Value {
        match (value, ty) {
            (Value::Typed(name, inner), _) => {
                let ty = self.schema.find(name).map_or(Type::Generic, Type::Named);
                Value::Typed(name.clone(), Box::new(self.converted(inner, ty)))
            }
            (Value::List(elements), Type::Many(aggregate)) => {
                elements.iter().map(|element| self.converted(element, aggregate.element)).collect()
            }
            (_, Type::Named(id)) => match (self.by_type.get(&id), &self.schema.declaration(id).body) {
                (Some(conversion), _) => conversion.apply_to(value),
                (None, Body::Defined(underlying)) => self.converted(value, *underlying),
                _ => value.clone(),
            },
            _ => value.clone(),
        }
    }
}

/// Whether the attribute's numbers are in a unit that the instance names, and not in the project's.
fn has_own_unit(instance: Instance, attribute: &str) -> bool {
    let names = |attribute| target(instance, attribute).is_some();
    match attribute {
        "ValueComponent" => true,
        "DefiningValues" => names("DefiningUnit"),
        "DefinedValues" => names("DefinedUnit"),
        "EnumerationValues" => target(target(instance, "EnumerationReference").unwrap_or(instance), "Unit").is_some(),
        "Eastings" | "Northings" | "OrthogonalHeight" => {
            target(instance, "TargetCRS").is_some_and(|system| target(system, "MapUnit").is_some())
        }
        "ListValues" if !instance.is_a("IfcProperty") => {
            instance.users().any(|series| target(series, "Unit").is_some())
        }
        _ => attribute.contains("Value") && names("Unit"),
    }
}

/// The measure of a number whose type does not say it: a precision, or a parameter of a curve or a surface.
fn implied_measure(instance: Instance, attribute: &str) -> Option<&'static str> {
    let on = |attribute, entity| target(instance, attribute).is_some_and(|basis| basis.is_a(entity));
    match attribute {
        "Precision" => Some(LENGTH),
        "Trim1" | "Trim2" if on("BasisCurve", "IfcConic") => Some(ANGLE),
        "StartParam" | "EndParam"
            if !value(instance, attribute).type_name().is_some_and(|name| name.ends_with("MEASURE")) =>
        {
            let directrix = target(instance, "Directrix")?;
            target(directrix, "BasisCurve").unwrap_or(directrix).is_a("IfcConic").then_some(ANGLE)
        }
        "U1" | "U2" | "V1" | "V2" if on("BasisSurface", "IfcPlane") => Some(LENGTH),
        "V1" | "V2" if on("BasisSurface", "IfcCylindricalSurface") => Some(LENGTH),
        "U1" | "U2" | "V1" | "V2" if on("BasisSurface", "IfcElementarySurface") => Some(ANGLE),
        "U1" | "U2" if on("BasisSurface", "IfcSurfaceOfRevolution") => Some(ANGLE),
        _ => None,
    }
}
