//! Bringing the added model into the first one's coordinates, so that everything stays where it was on the map.

use super::georeference::{GREATEST_DISTORTION, Georeference};
use super::joining::{NewIds, refused, remove_if_unused};
use crate::building::names::{all, target, value};
use crate::building::placement::set_axes;
use crate::building::{Placement, Units};
use crate::{Instance, Result, UntypedModel, Value};

const CONTEXT: &str = "IfcGeometricRepresentationContext";
const WORLD: &str = "WorldCoordinateSystem";
const LENGTH: &str = "IfcLengthMeasure";

pub(super) struct Move {
    /// Where the added model's origin lies in the first model, in that model's unit.
    shift: Placement,
    /// How much longer a distance is on the added model's map. It moves each element, and leaves its size.
    stretch: f64,
    own_world: Option<u64>,
    has_own_map: bool,
    /// The two units of length, in metres.
    own_unit: f64,
    added_unit: f64,
}

impl Move {
    /// # Errors
    /// If the two lie on maps that cannot be brought together.
    pub fn plan(
        model: &UntypedModel,
        other: &UntypedModel,
        own_units: &Units,
        added_units: &Units,
    ) -> Result<Self> {
        let own_unit = own_units.to_si(LENGTH, 1.0);
        let added_unit = added_units.to_si(LENGTH, 1.0);
        let own_map = Georeference::all_of(model).first().copied();
        let added_map = Georeference::all_of(other).first().copied();

        let place_of = |model| world_of(model).and_then(Placement::of_axes);
        let added_world = place_of(other).map(|world| world.scaled(added_unit / own_unit));
        let own_world = place_of(model).or(added_world).unwrap_or(Placement::WORLD);
        let added_world = added_world.unwrap_or(own_world);

        // A map conversion starts from the world coordinate system, so there that system is taken off first.
        let (shift, stretch) = match (own_map, added_map) {
            (_, None) => (own_world.inverse().around(&added_world), 1.0),
            (None, Some(_)) => (own_world.around(&added_world.inverse()), 1.0),
            (Some(own), Some(added)) => {
                let (between, stretch) = between_maps((own, own_unit), (added, added_unit))?;
                (
                    own_world
                        .around(&between)
                        .around(&added_world.inverse().scaled(stretch)),
                    stretch,
                )
            }
        };

        let own_world = world_of(model).map(Instance::id);
        Ok(Self {
            shift,
            stretch,
            own_world,
            has_own_map: own_map.is_some(),
            own_unit,
            added_unit,
        })
    }

    /// Moves the copies in `model` of the instances of `other`, which are in the new units already.
    pub fn apply(
        &self,
        model: &mut UntypedModel,
        other: &UntypedModel,
        ids: &NewIds,
    ) -> Result<()> {
        for map in Georeference::all_of(other) {
            if self.has_own_map {
                map.remove_copy(model, ids)?;
            } else {
                map.follow_units(model, ids, self.added_unit, self.added_unit / self.own_unit)?;
            }
        }

        for context in all(other, CONTEXT) {
            if let Some((own, added)) = self.own_world.zip(target(context, WORLD)) {
                model.set_attribute(ids[&context.id()], WORLD, Value::Reference(own))?;
                remove_if_unused(model, ids[&added.id()])?;
            }
        }

        if self.stretch != 1.0 || !self.shift.is_near(&Placement::WORLD) {
            self.move_placements(model, other, ids)?;
        }
        Ok(())
    }

    fn move_placements(
        &self,
        model: &mut UntypedModel,
        other: &UntypedModel,
        ids: &NewIds,
    ) -> Result<()> {
        for placement in all(other, "IfcLocalPlacement") {
            let is_root = target(placement, "PlacementRelTo").is_none();
            let copy = ids[&placement.id()];
            let axes = model
                .instance(copy)
                .and_then(|copy| Placement::of_axes(target(copy, "RelativePlacement")?));
            match axes.map(|axes| axes.scaled(self.stretch)) {
                Some(axes) if is_root => set_axes(model, copy, &self.shift.around(&axes))?,
                Some(axes) if self.stretch != 1.0 => set_axes(model, copy, &axes)?,
                _ => {}
            }
        }

        // These stand in the model's own coordinates, so they get the shift as a placement.
        let along_curves =
            all(other, "IfcLinearPlacement").map(|placement| (placement, "PlacementRelTo"));
        let shaped =
            all(other, "IfcProduct").filter(|&product| target(product, "Representation").is_some());
        for (instance, attribute) in
            along_curves.chain(shaped.map(|product| (product, "ObjectPlacement")))
        {
            if value(instance, attribute).is_unset() {
                let axes = self.shift.insert(model)?;
                let placement =
                    model.insert_named("IfcLocalPlacement", [("RelativePlacement", axes)])?;
                model.set_attribute(ids[&instance.id()], attribute, Value::Reference(placement))?;
            }
        }
        Ok(())
    }
}

fn world_of(model: &UntypedModel) -> Option<Instance<'_>> {
    all(model, CONTEXT).find_map(|context| target(context, WORLD))
}

/// The added map's origin in the first model, and the ratio of their scales. Each comes with its model's unit.
fn between_maps(own: (Georeference, f64), added: (Georeference, f64)) -> Result<(Placement, f64)> {
    let carrier = added.0.carrier;
    for (ours, theirs) in own.0.system_names().into_iter().zip(added.0.system_names()) {
        if let Some((ours, theirs)) = ours.zip(theirs).filter(|(ours, theirs)| ours != theirs) {
            return Err(refused(
                carrier,
                &format!("it lies in the reference system {theirs}, and the first model in {ours}"),
            ));
        }
    }

    let Some((ours, theirs)) = own.0.to_map(own.1).zip(added.0.to_map(added.1)) else {
        let numbers = |carrier: Instance| {
            carrier
                .values()
                .into_iter()
                .filter(|it| it.as_f64().is_some())
                .collect::<Vec<_>>()
        };
        if own.1 == added.1 && numbers(own.0.carrier) == numbers(carrier) {
            return Ok((Placement::WORLD, 1.0));
        }
        return Err(refused(
            carrier,
            "it differs from the first model's, by more than a shift, a turn and one scale",
        ));
    };

    let stretch = theirs.scale / ours.scale;
    if (stretch - 1.0).abs() > GREATEST_DISTORTION {
        let cause = format!(
            "its scale is {stretch} times the first model's, so its elements would change their size on the map"
        );
        return Err(refused(carrier, &cause));
    }

    // Subtracting first keeps the digits that the large coordinates of a map would take.
    let origin = crate::building::vectors::minus(theirs.place.origin, ours.place.origin);
    let turned_back = Placement {
        origin: [0.0; 3],
        ..ours.place
    }
    .inverse();
    let between = turned_back
        .around(&Placement {
            origin,
            ..theirs.place
        })
        .scaled(1.0 / (ours.scale * own.1));
    Ok((
        between,
        if (stretch - 1.0).abs() < 1e-12 {
            1.0
        } else {
            stretch
        },
    ))
}
