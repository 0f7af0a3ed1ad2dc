//! Where a model lies on the map: an `IfcCoordinateOperation`, or the property sets that stand for one in IFC2X3.

use super::joining::NewIds;
use crate::building::Placement;
use crate::building::names::{all, target, targets, text, value};
use crate::building::removal::remove_unused;
use crate::building::units::{Conversion, assigned_units};
use crate::building::vectors::normalised;
use crate::{Instance, Result, UntypedModel, Value};

/// The scale of a map projection stays within this of 1. A larger difference is one of units.
pub(super) const GREATEST_DISTORTION: f64 = 0.01;

const ORIGIN: [&str; 3] = ["Eastings", "Northings", "OrthogonalHeight"];

/// An operation, or a property set with the same names.
#[derive(Clone, Copy)]
pub(super) struct Georeference<'m> {
    pub carrier: Instance<'m>,
    /// The reference system, or its property set.
    system: Option<Instance<'m>>,
}

/// From a model's coordinates to those of the map, all in metres.
pub(super) struct ToMap {
    pub place: Placement,
    pub scale: f64,
}

impl<'m> Georeference<'m> {
    pub fn all_of(model: &'m UntypedModel) -> Vec<Self> {
        let sets_named = |name: &'static str| {
            all(model, "IfcPropertySet").filter(move |&set| {
                text(set, "Name").is_some_and(|it| it.eq_ignore_ascii_case(name))
            })
        };
        let operations = all(model, "IfcCoordinateOperation").map(|carrier| Self {
            carrier,
            system: target(carrier, "TargetCRS"),
        });

        let sets = sets_named("ePSet_MapConversion").map(|carrier| Self {
            carrier,
            system: sets_named("ePSet_ProjectedCRS").next(),
        });
        operations.chain(sets).collect()
    }

    /// The name of the reference system and of its heights, in a spelling that can be compared.
    pub fn system_names(self) -> [Option<String>; 2] {
        ["Name", "VerticalDatum"].map(|name| {
            let written = entry(self.system?, name);
            Some(written.as_str()?.replace(' ', "").to_uppercase()).filter(|name| !name.is_empty())
        })
    }

    /// `model_unit` is the model's unit of length, in metres. None if it is more than a shift, a turn and one scale.
    pub fn to_map(self, model_unit: f64) -> Option<ToMap> {
        let number = |name| entry(self.carrier, name).as_f64();
        if ["FactorX", "FactorY", "FactorZ"]
            .into_iter()
            .any(|name| number(name).is_some_and(|factor| factor != 1.0))
        {
            return None;
        }

        let map_unit = self.map_unit(model_unit);
        let (origin, scale) = if self.carrier.is_a("IfcRigidOperation") {
            let first = value(self.carrier, "FirstCoordinate");
            first.type_name().filter(|name| name.contains("LENGTH"))?;
            (["FirstCoordinate", "SecondCoordinate", "Height"], 1.0)
        } else {
            (ORIGIN, self.scale() * map_unit / model_unit)
        };

        let x = [
            number("XAxisAbscissa").unwrap_or(1.0),
            number("XAxisOrdinate").unwrap_or(0.0),
            0.0,
        ];
        let x = normalised(x).unwrap_or([1.0, 0.0, 0.0]);
        let place = Placement {
            origin: origin.map(|name| number(name).unwrap_or(0.0) * map_unit),
            axes: [x, [-x[1], x[0], 0.0], [0.0, 0.0, 1.0]],
        };
        Some(ToMap { place, scale })
    }

    fn scale(self) -> f64 {
        entry(self.carrier, "Scale")
            .as_f64()
            .filter(|scale| scale.is_normal())
            .unwrap_or(1.0)
    }

    /// In metres. A file that names none is in the model's unit, unless its scale shows that it means the metre.
    fn map_unit(self, model_unit: f64) -> f64 {
        let named = self
            .system
            .and_then(|system| Conversion::of(target(system, "MapUnit")?).ok());
        let means_metres = (self.scale() / model_unit - 1.0).abs() < GREATEST_DISTORTION;
        named.map_or(if means_metres { 1.0 } else { model_unit }, |unit| {
            unit.apply(1.0)
        })
    }

    /// Makes its copy lead to the same places from coordinates that were multiplied by `factor`.
    pub fn follow_units(
        self,
        model: &mut UntypedModel,
        ids: &NewIds,
        model_unit: f64,
        factor: f64,
    ) -> Result<()> {
        if factor == 1.0 || self.carrier.is_a("IfcRigidOperation") {
            return Ok(());
        }

        let scale = self.scale() / factor;
        if self.carrier.is_a("IfcPropertySet") {
            // Without a property for the scale, the origin stays right as lengths in the new unit.
            let Some(holder) = property(self.carrier, "Scale") else {
                return Ok(());
            };
            model.set_attribute(
                ids[&holder.id()],
                "NominalValue",
                Value::typed("IfcReal", scale),
            )?;
            for holder in ORIGIN
                .into_iter()
                .filter_map(|name| property(self.carrier, name))
            {
                model.set_attribute(
                    ids[&holder.id()],
                    "NominalValue",
                    value(holder, "NominalValue"),
                )?;
            }
            return Ok(());
        }

        model.set_attribute(ids[&self.carrier.id()], "Scale", scale)?;
        let is_length = |unit: &Instance| value(*unit, "UnitType").as_item() == Some("LENGTHUNIT");
        let old_unit = assigned_units(self.carrier.model)
            .into_iter()
            .find(is_length);
        if let Some((system, unit)) = self.system.zip(old_unit)
            && system.is_a("IfcProjectedCRS")
            && target(system, "MapUnit").is_none()
            && self.map_unit(model_unit) == model_unit
        {
            model.set_attribute(
                ids[&system.id()],
                "MapUnit",
                Value::Reference(ids[&unit.id()]),
            )?;
        }
        Ok(())
    }

    pub fn remove_copy(self, model: &mut UntypedModel, ids: &NewIds) -> Result<()> {
        let sets = self.system.filter(|system| system.is_a("IfcPropertySet"));
        let copies = sets
            .into_iter()
            .chain([self.carrier])
            .map(|instance| ids[&instance.id()]);
        let copies = copies.filter(|&id| model.instance(id).is_some()).collect();
        remove_unused(model, copies).map(drop)
    }
}

fn property<'m>(set: Instance<'m>, name: &str) -> Option<Instance<'m>> {
    targets(set, "HasProperties")
        .into_iter()
        .find(|&property| text(property, "Name").as_deref() == Some(name))
}

/// An attribute of an operation or a system, or the property that stands for it.
fn entry(carrier: Instance, name: &str) -> Value {
    if carrier.is_a("IfcPropertySet") {
        property(carrier, name).map_or(Value::Unset, |property| value(property, "NominalValue"))
    } else {
        value(carrier, name)
    }
}
