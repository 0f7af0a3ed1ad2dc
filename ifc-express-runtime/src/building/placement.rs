//! Where an element stands in the world.

use foldhash::HashSet;

use super::Element;
use super::names::is_unused;
use super::names::{target, targets, value};
use super::vectors::{Vector, cross, distance, dot, normalised, numbers, plus};
use crate::{Error, ErrorKind, Instance, Result, UntypedModel, Value};

/// A coordinate system, in the file's unit of length.
///
/// ```
/// use ifc_express_runtime::building::Element;
/// # use ifc_express_runtime::{ReadOptions, UntypedModel};
/// # let schema = ifc_express_generator::Config::new().load(&ifc_express_schema::Schema::open(&["../tests/fixtures/house.exp"])?)?;
/// # let model = UntypedModel::open_as(schema, "../tests/fixtures/house.ifc", &ReadOptions::new())?;
///
/// // The wall stands 500 along the x axis of its storey, which is 3000 up and is turned to the north.
/// let wall = Element::with_global_id(&model, "0000000000000000000021").unwrap();
/// let placement = wall.placement()?.unwrap();
///
/// assert_eq!(placement.apply([100.0, 0.0, 0.0]), [0.0, 600.0, 3000.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Its origin.
    pub origin: [f64; 3],
    /// Its x, y and z axes, each of length 1.
    pub axes: [[f64; 3]; 3],
}

impl Placement {
    pub(super) const WORLD: Self = Self {
        origin: [0.0; 3],
        axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
    };

    /// Where a point of this system is in the one around it.
    pub fn apply(&self, point: [f64; 3]) -> [f64; 3] {
        plus(self.origin, 1.0, self.turn(point))
    }

    /// The rows of its 4 by 4 matrix, whose columns are the axes and the origin.
    pub fn matrix(&self) -> [[f64; 4]; 4] {
        let row = |row: usize| {
            [
                self.axes[0][row],
                self.axes[1][row],
                self.axes[2][row],
                self.origin[row],
            ]
        };
        [row(0), row(1), row(2), [0.0, 0.0, 0.0, 1.0]]
    }

    fn turn(&self, vector: Vector) -> Vector {
        (0..3).fold([0.0; 3], |sum, axis| {
            plus(sum, vector[axis], self.axes[axis])
        })
    }

    pub(super) fn around(&self, inner: &Self) -> Self {
        Self {
            origin: self.apply(inner.origin),
            axes: inner.axes.map(|axis| self.turn(axis)),
        }
    }

    pub(super) fn inverse(&self) -> Self {
        let axes = [0, 1, 2].map(|row| self.axes.map(|axis| axis[row]));
        Self {
            origin: self.axes.map(|axis| -dot(axis, self.origin)),
            axes,
        }
    }

    /// With its origin multiplied, as for another unit of length.
    pub(super) fn scaled(&self, factor: f64) -> Self {
        Self {
            origin: self.origin.map(|part| part * factor),
            ..*self
        }
    }

    /// Whether only rounding tells the two apart.
    pub(super) fn is_near(&self, other: &Self) -> bool {
        let is_within = |one: Vector, other: Vector, limit: f64| distance(one, other) <= limit;
        is_within(self.origin, other.origin, 1e-9)
            && (0..3).all(|at| is_within(self.axes[at], other.axes[at], 1e-12))
    }

    fn facing(origin: Vector, z: Vector, towards_x: Vector) -> Option<Self> {
        let z = normalised(z)?;
        let x = normalised(plus(towards_x, -dot(towards_x, z), z))?;
        Some(Self {
            origin,
            axes: [x, cross(z, x), z],
        })
    }

    /// Of an `IfcAxis2Placement2D` or `3D`, with the defaults of `IfcBuildAxes`.
    pub(super) fn of_axes(axes: Instance) -> Option<Self> {
        let direction = |attribute| {
            target(axes, attribute).and_then(|direction| numbers(direction, "DirectionRatios"))
        };
        let origin = numbers(target(axes, "Location")?, "Coordinates")?;
        let z = direction("Axis").unwrap_or([0.0, 0.0, 1.0]);
        match direction("RefDirection") {
            Some(x) => Self::facing(origin, z, x),
            None => Self::facing(origin, z, [1.0, 0.0, 0.0])
                .or_else(|| Self::facing(origin, z, [0.0, 1.0, 0.0])),
        }
    }

    /// Of an `IfcObjectPlacement`, in the one that it is relative to.
    fn relative(placement: Instance) -> Option<Self> {
        let Some(crossing) = target(placement, "PlacementLocation") else {
            return Self::of_axes(
                target(placement, "CartesianPosition")
                    .or(target(placement, "RelativePlacement"))?,
            );
        };

        let (origin, along_first_axis) = grid_point(crossing)?;
        let towards_x = match target(placement, "PlacementRefDirection") {
            Some(other) => numbers(other, "DirectionRatios")
                .or_else(|| Some(plus(grid_point(other)?.0, -1.0, origin)))?,
            None => along_first_axis,
        };
        Self::facing(origin, [0.0, 0.0, 1.0], towards_x)
    }

    pub(super) fn in_world(placement: Instance) -> Result<Self> {
        let mut seen = HashSet::default();
        let mut result = Self::WORLD;
        for step in std::iter::successors(Some(placement), |&step| parent_of(step)) {
            let fault = |cause: &str| {
                let message = format!("#{} {}: {cause}", step.id(), step.entity_name());
                Error::new(ErrorKind::Evaluation, message)
                    .on_instance(Some(step.id()))
                    .at_line(step.line())
            };

            if !seen.insert(step) {
                return Err(fault("it is placed relative to itself"));
            }
            let cause = match step.entity_name().as_ref() {
                "IfcLinearPlacement" => {
                    "a place along a curve is supported only with its CartesianPosition"
                }
                "IfcGridPlacement" => {
                    "a place on a grid is supported only where two straight axes cross"
                }
                _ => "its location or its axes are faulty",
            };
            result = Self::relative(step)
                .ok_or_else(|| fault(cause))?
                .around(&result);
        }
        Ok(result)
    }

    /// Adds it as an `IfcAxis2Placement3D`.
    pub(super) fn insert(&self, model: &mut UntypedModel) -> Result<Value> {
        let mut add =
            |entity, vector: Vector| model.insert_values(entity, &[vector.into_iter().collect()]);
        let parts = [
            add("IfcCartesianPoint", self.origin)?,
            add("IfcDirection", self.axes[2])?,
            add("IfcDirection", self.axes[0])?,
        ];
        model
            .insert_values("IfcAxis2Placement3D", &parts.map(Value::Reference))
            .map(Value::Reference)
    }
}

fn parent_of(placement: Instance<'_>) -> Option<Instance<'_>> {
    target(placement, "PlacementRelTo").or_else(|| {
        let axis = *targets(target(placement, "PlacementLocation")?, "IntersectingAxes").first()?;
        target(
            axis.users().find(|user| user.is_a("IfcGrid"))?,
            "ObjectPlacement",
        )
    })
}

/// A point of a straight grid axis and its direction.
fn grid_line(axis: Instance) -> Option<(Vector, Vector)> {
    let curve = target(axis, "AxisCurve")?;
    let listed = target(curve, "Points").map(|points| value(points, "CoordList"));
    let points: Vec<Vector> = match listed.as_ref().and_then(Value::as_list) {
        Some(rows) => {
            let point = |row: &Value| {
                Some([
                    row.as_list()?.first()?.as_f64()?,
                    row.as_list()?.get(1)?.as_f64()?,
                    0.0,
                ])
            };
            rows.iter().map(point).collect::<Option<_>>()?
        }
        None => targets(curve, "Points")
            .into_iter()
            .filter_map(|point| numbers(point, "Coordinates"))
            .collect(),
    };

    let [start, end] = points[..] else {
        return None;
    };

    let sense = if value(axis, "SameSense").as_bool() == Some(false) {
        -1.0
    } else {
        1.0
    };
    Some((
        start,
        normalised(plus(end, -1.0, start))?.map(|part| sense * part),
    ))
}

/// Where the axes of an `IfcVirtualGridIntersection` cross, each moved to its left, and the direction of the first.
fn grid_point(crossing: Instance) -> Option<(Vector, Vector)> {
    let [first, second] = targets(crossing, "IntersectingAxes")[..] else {
        return None;
    };

    let offsets = numbers(crossing, "OffsetDistances")?;
    let moved = |axis, offset| {
        grid_line(axis).map(|(at, along)| (plus(at, offset, [-along[1], along[0], 0.0]), along))
    };
    let (start, along) = moved(first, offsets[0])?;
    let (other_start, other_along) = moved(second, offsets[1])?;
    let distance =
        cross(plus(other_start, -1.0, start), other_along)[2] / cross(along, other_along)[2];
    let [x, y, _] = plus(start, distance, along);
    distance.is_finite().then_some(([x, y, offsets[2]], along))
}

/// Gives a local placement other axes. The old ones go, unless something else uses them.
pub(super) fn set_axes(model: &mut UntypedModel, placement: u64, axes: &Placement) -> Result<()> {
    let old = model
        .instance(placement)
        .and_then(|placement| target(placement, "RelativePlacement"))
        .map(Instance::id);
    let new = axes.insert(model)?;
    model.set_attribute(placement, "RelativePlacement", new)?;

    let Some(old) = old.filter(|&old| is_unused(model, old)) else {
        return Ok(());
    };
    let parts = model
        .instance(old)
        .map(|old| Value::List(old.values()).references())
        .unwrap_or_default();
    model.remove(old)?;
    parts.into_iter().try_for_each(|part| {
        if is_unused(model, part) {
            model.remove(part)
        } else {
            Ok(())
        }
    })
}

/// Makes a local placement relative to the world, without moving it.
pub(super) fn detach(model: &mut UntypedModel, placement: u64) -> Result<()> {
    let Some(Ok(place)) = model.instance(placement).map(Placement::in_world) else {
        return Ok(());
    };
    let axes = place.insert(model)?;
    model.set_attribute(placement, "RelativePlacement", axes)?;
    model.set_attribute(placement, "PlacementRelTo", Value::Unset)
}

/// In IFC2X3 a placement that places no product is an error.
pub(super) fn needs_a_product(model: &UntypedModel) -> bool {
    let attributes = model
        .schema()
        .entity("IfcObjectPlacement")
        .into_iter()
        .flat_map(|entity| entity.attributes());
    let mut inverses = attributes.filter(|attribute| attribute.name() == "PlacesObject");
    inverses.any(|inverse| {
        model
            .data
            .schema
            .fewest_elements(model.data.schema.attribute(inverse.id).ty)
            > 0
    })
}

impl Element<'_> {
    /// Its coordinate system in that of the project; none if it has no placement.
    ///
    /// # Errors
    /// If a placement is faulty or relative to itself, or its place could only be found by evaluating a curve.
    pub fn placement(self) -> Result<Option<Placement>> {
        target(self.0, "ObjectPlacement")
            .map(Placement::in_world)
            .transpose()
    }
}
