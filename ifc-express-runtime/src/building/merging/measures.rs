//! Converting every measure of a model to other units.

use foldhash::HashMap;

use super::bare_numbers::{Meaning, is_bare, meaning_of};
use super::joining::{NewIds, projects_and_libraries, refused};
use super::parameters::Factors;
use crate::building::Units;
use crate::building::names::{all, target, targets, value};
use crate::building::units::Conversion;
use crate::dictionary::Dictionary;
use crate::dictionary::tables::{Body, Type, TypeId};
use crate::{Instance, Result, UntypedModel, Value};

pub(super) struct Converter<'a> {
    schema: &'static Dictionary,
    from: &'a Units,
    to: &'a Units,
    factors: Factors,
    by_type: HashMap<TypeId, Conversion>,
}

impl<'a> Converter<'a> {
    pub fn new(schema: &'static Dictionary, from: &'a Units, to: &'a Units) -> Self {
        let mut converter = Self {
            schema,
            from,
            to,
            factors: Factors::between(from, to),
            by_type: HashMap::default(),
        };

        let conversions = schema
            .types()
            .map(|ty| (ty.id, converter.for_measure(ty.name())));
        converter.by_type = conversions
            .filter(|&(_, conversion)| conversion != Conversion::NONE)
            .collect();
        converter
    }

    fn for_measure(&self, measure: &str) -> Conversion {
        self.from
            .conversion(measure)
            .towards(self.to.conversion(measure))
    }

    /// Fails on the first value of the model that could not be converted.
    pub fn check(&self, other: &UntypedModel) -> Result<()> {
        if self.by_type.is_empty() {
            return Ok(());
        }

        for library in projects_and_libraries(other) {
            let units =
                target(library, "UnitsInContext").map(|assignment| targets(assignment, "Units"));
            if !self.from.agrees_with(&units.unwrap_or_default())? {
                return Err(refused(
                    library,
                    "it has other units than its project, so its measures cannot be converted",
                ));
            }
        }

        // The points of a curve on a surface are parameters of that surface, though they are typed as lengths.
        for curve in all(other, "IfcPcurve") {
            let factors =
                target(curve, "BasisSurface").and_then(|surface| self.factors.of_surface(surface));
            if factors != Some([self.factors.length; 2]) {
                return Err(refused(
                    curve,
                    "a curve in the parameters of this surface cannot be converted to other units",
                ));
            }
        }
        other
            .instances()
            .try_for_each(|instance| self.changes(instance, true).map(drop))
    }

    /// Converts the copies in `model` of the instances of `other`.
    pub fn convert(
        &self,
        model: &mut UntypedModel,
        other: &UntypedModel,
        ids: &NewIds,
    ) -> Result<()> {
        for instance in other.instances().filter(|_| !self.by_type.is_empty()) {
            let position = model.data.position_of(ids[&instance.id()])?;
            for (slot, value) in self.changes(instance, false)? {
                model.overwrite(position, slot, &renumbered(value, ids))?;
            }
        }
        Ok(())
    }

    /// The slots that get another value, each with that value.
    fn changes(&self, instance: Instance, wants_only_bare: bool) -> Result<Vec<(usize, Value)>> {
        let Some(shape) = instance.shape() else {
            return Ok(Vec::new());
        };

        let mut changes = Vec::new();
        for column in &shape.fields[..shape.slots] {
            let name = column.attribute.name;
            let is_bare = is_bare(self.schema, column.attribute.ty);
            if wants_only_bare && !is_bare || has_own_unit(instance, name) {
                continue;
            }

            let old = instance.stored_value(column.original);
            let new = match meaning_of(name, |entity| instance.is_a(entity)) {
                _ if matches!(old, Value::Unset | Value::Derived) => continue,
                Some(meaning) => self.by_meaning(instance, &old, meaning),
                None => (!is_bare).then(|| self.converted(&old, column.attribute.ty)),
            };
            let new = new.ok_or_else(|| {
                refused(
                    instance,
                    &format!("its {name} cannot be converted to other units"),
                )
            })?;
            if new != old {
                changes.push((column.slot as usize, new));
            }
        }
        Ok(changes)
    }

    fn by_meaning(&self, owner: Instance, old: &Value, meaning: Meaning) -> Option<Value> {
        let length = self.factors.length;
        let on_surface =
            |axis: usize| Some(self.factors.of_surface(target(owner, "BasisSurface")?)?[axis]);

        match (old, meaning) {
            (_, Meaning::OnMap) | (Value::Reference(_), _) => Some(old.clone()),
            (_, Meaning::Pure) => Some(self.converted(old, Type::Generic)),
            (Value::Typed(name, _), _) if name.ends_with("MEASURE") => {
                Some(self.converted(old, Type::Generic))
            }
            (Value::Typed(name, inner), _) => {
                Some(Value::typed(name, self.by_meaning(owner, inner, meaning)?))
            }
            (Value::List(coefficients), Meaning::Coefficients) => {
                let scaled = |(coefficient, power)| {
                    self.by_meaning(owner, coefficient, Meaning::Length(1 - power))
                };
                coefficients.iter().zip(0..).map(scaled).collect()
            }
            (Value::List(elements), _) => elements
                .iter()
                .map(|it| self.by_meaning(owner, it, meaning))
                .collect(),
            _ => {
                let Some(number) = old.as_f64() else {
                    return Some(old.clone());
                };

                let converted = match meaning {
                    Meaning::Length(1) => self.for_measure("IfcLengthMeasure").apply(number),
                    Meaning::Length(power) if power < 0 => number / length.powi(-power),
                    Meaning::Length(power) => number * length.powi(power),
                    Meaning::AlongCurve(curve) => {
                        self.factors.along(target(owner, curve)?, number)?
                    }
                    Meaning::SurfaceU => number * on_surface(0)?,
                    Meaning::SurfaceV => number * on_surface(1)?,
                    Meaning::Pure | Meaning::OnMap | Meaning::Coefficients => number,
                };
                Some(converted.into())
            }
        }
    }

    fn converted(&self, value: &Value, ty: Type) -> Value {
        match (value, ty) {
            (Value::Typed(name, inner), _) => {
                let ty = self.schema.find(name).map_or(Type::Generic, Type::Named);
                Value::Typed(name.clone(), Box::new(self.converted(inner, ty)))
            }
            (Value::List(elements), Type::Many(aggregate)) => elements
                .iter()
                .map(|element| self.converted(element, aggregate.element))
                .collect(),
            (_, Type::Named(id)) => {
                match (self.by_type.get(&id), &self.schema.declaration(id).body) {
                    (Some(conversion), _) => conversion.apply_to(value),
                    (None, Body::Defined(underlying)) => self.converted(value, *underlying),
                    _ => value.clone(),
                }
            }
            _ => value.clone(),
        }
    }
}

fn renumbered(value: Value, ids: &NewIds) -> Value {
    match value {
        Value::Reference(id) => Value::Reference(ids.get(&id).copied().unwrap_or(id)),
        Value::List(elements) => elements
            .into_iter()
            .map(|element| renumbered(element, ids))
            .collect(),
        other => other,
    }
}

/// Whether the attribute's numbers are in a unit that the instance names, and not in the project's.
fn has_own_unit(instance: Instance, attribute: &str) -> bool {
    let names = |attribute| target(instance, attribute).is_some();
    match attribute {
        "ValueComponent" => true,
        "DefiningValues" => names("DefiningUnit"),
        "DefinedValues" => names("DefinedUnit"),
        "EnumerationValues" => target(
            target(instance, "EnumerationReference").unwrap_or(instance),
            "Unit",
        )
        .is_some(),
        "FirstCoordinate" | "SecondCoordinate" | "Height" => {
            target(instance, "TargetCRS").is_some_and(|system| !value(system, "MapUnit").is_unset())
        }
        "ListValues" if !instance.is_a("IfcProperty") => instance
            .users()
            .any(|series| target(series, "Unit").is_some()),
        _ => attribute.contains("Value") && names("Unit"),
    }
}
