//! The parameters of curves and surfaces in other units, after ISO 10303-42.
//!
//! That of a circle is an angle, that of a spiral a length, and that of a line or a polyline a pure number. That of a
//! composite curve runs through those of its segments one after another, so it is converted piece by piece.

use crate::Instance;
use crate::building::names::{target, targets, value};
use crate::building::vectors::{cross, dot, minus, numbers};
use crate::building::{Placement, Units};

/// Real curves rest on two or three others; only a circle in the data gets this deep.
const DEEPEST_CURVE: usize = 8;

/// The factors from the old units to the new ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Factors {
    pub length: f64,
    pub angle: f64,
    /// A full turn in the old unit of angle.
    full_turn: f64,
}

impl Factors {
    pub fn between(from: &Units, to: &Units) -> Self {
        let factor = |measure| from.to_si(measure, 1.0) / to.to_si(measure, 1.0);
        Self {
            length: factor("IfcLengthMeasure"),
            angle: factor("IfcPlaneAngleMeasure"),
            full_turn: std::f64::consts::TAU / from.to_si("IfcPlaneAngleMeasure", 1.0),
        }
    }

    /// A parameter of a curve in the new units; none if it cannot be told.
    pub fn along(self, curve: Instance, parameter: f64) -> Option<f64> {
        if parameter == 0.0 {
            return Some(0.0);
        }
        if let Some(factor) = self.of_curve(curve, 0) {
            return Some(parameter * factor);
        }

        let segments = targets(basis_of(curve)?, "Segments");
        let mut left = parameter;
        let mut converted = 0.0;
        for (position, &segment) in segments.iter().enumerate() {
            let factor = self.of_segment(segment, 0)?;
            let is_last = position + 1 == segments.len();
            let covered = if is_last {
                left
            } else {
                left.min(self.span_of_segment(segment)?)
            };
            converted += covered * factor;
            left -= covered;
            if left <= 0.0 {
                return Some(converted);
            }
        }
        None
    }

    /// The factor for all parameters of a curve; none if there is no single one.
    fn of_curve(self, curve: Instance, depth: usize) -> Option<f64> {
        let curve = basis_of(curve).filter(|_| depth < DEEPEST_CURVE)?;
        let is_one_of = |entities: &[&str]| entities.iter().any(|entity| curve.is_a(entity));

        if curve.is_a("IfcConic") {
            Some(self.angle)
        } else if is_one_of(&["IfcLine", "IfcPolyline", "IfcBSplineCurve", "IfcClothoid"]) {
            Some(1.0)
        } else if is_one_of(&["IfcSpiral", "IfcPolynomialCurve"]) {
            Some(self.length)
        } else if curve.is_a("IfcIndexedPolyCurve") {
            // The standard does not say whether the parameter of an arc is in the project's unit of angle.
            let segments = value(curve, "Segments");
            let is_arc = |segment: &crate::Value| segment.type_name() == Some("IFCARCINDEX");
            (self.angle == 1.0 || !segments.as_list().unwrap_or_default().iter().any(is_arc))
                .then_some(1.0)
        } else if curve.is_a("IfcCompositeCurve") {
            let mut factors = targets(curve, "Segments")
                .into_iter()
                .map(|segment| self.of_segment(segment, depth + 1));
            let first = factors.next()??;
            factors.all(|factor| factor == Some(first)).then_some(first)
        } else {
            None
        }
    }

    fn of_segment(self, segment: Instance, depth: usize) -> Option<f64> {
        if segment.is_a("IfcReparametrisedCompositeCurveSegment") {
            Some(1.0)
        } else if value(segment, "SegmentLength")
            .type_name()
            .is_some_and(|name| name.ends_with("MEASURE"))
        {
            Some(self.length)
        } else {
            // A composite curve within another is rare, and following each would take exponential time.
            let parent = target(segment, "ParentCurve")?;
            let is_nested = basis_of(parent)?.is_a("IfcCompositeCurve");
            self.of_curve(
                parent,
                if is_nested {
                    depth.max(DEEPEST_CURVE - 2)
                } else {
                    0
                },
            )
        }
    }

    /// How much of a composite curve's parameter a segment takes, in the old units.
    fn span_of_segment(self, segment: Instance) -> Option<f64> {
        let stated = value(segment, "ParamLength")
            .as_f64()
            .or(value(segment, "SegmentLength").as_f64());
        if let Some(stated) = stated {
            return Some(stated.abs());
        }

        let curve = target(segment, "ParentCurve")?;
        if curve.is_a("IfcPolyline") {
            return Some(targets(curve, "Points").len().saturating_sub(1) as f64);
        }

        let basis = target(curve, "BasisCurve")?;
        let difference = self.trim(curve, basis, "Trim2")? - self.trim(curve, basis, "Trim1")?;
        if !basis.is_a("IfcConic") {
            return Some(difference.abs());
        }
        let is_forward = value(curve, "SenseAgreement").as_bool() != Some(false);
        let arc = if is_forward { difference } else { -difference }.rem_euclid(self.full_turn);
        Some(if arc == 0.0 { self.full_turn } else { arc })
    }

    /// The parameter of one end of a trimmed curve, which may be given as a point on a circle.
    fn trim(self, curve: Instance, basis: Instance, end: &str) -> Option<f64> {
        value(curve, end)
            .as_list()?
            .iter()
            .find_map(crate::Value::as_f64)
            .or_else(|| {
                let point = numbers(*targets(curve, end).first()?, "Coordinates")?;
                let place = Placement::of_axes(
                    target(basis, "Position").filter(|_| basis.is_a("IfcCircle"))?,
                )?;
                let ray = minus(point, place.origin);
                let radians =
                    dot(cross(place.axes[0], ray), place.axes[2]).atan2(dot(place.axes[0], ray));
                Some(radians / std::f64::consts::TAU * self.full_turn)
            })
    }

    /// The factors for the two parameters of a surface.
    pub fn of_surface(self, surface: Instance) -> Option<[f64; 2]> {
        let surface = std::iter::successors(Some(surface), |&it| target(it, "BasisSurface"))
            .take(DEEPEST_CURVE)
            .last()?;
        let swept = || {
            let profile = target(surface, "SweptCurve")?;
            match target(profile, "Curve").or(target(profile, "OuterCurve")) {
                Some(curve) => self.of_curve(curve, 0),
                None => profile.is_a("IfcCircleProfileDef").then_some(self.angle),
            }
        };

        match surface.entity_name().as_ref() {
            "IfcPlane" => Some([self.length; 2]),
            "IfcCylindricalSurface" => Some([self.angle, self.length]),
            "IfcSphericalSurface" | "IfcToroidalSurface" => Some([self.angle; 2]),
            "IfcSurfaceOfRevolution" => Some([self.angle, swept()?]),
            "IfcSurfaceOfLinearExtrusion" => Some([swept()?, 1.0]),
            _ => surface.is_a("IfcBSplineSurface").then_some([1.0; 2]),
        }
    }
}

/// The curve whose parameter a trimmed curve, an offset curve or a curve on a surface takes.
fn basis_of(curve: Instance<'_>) -> Option<Instance<'_>> {
    let below = |&curve: &_| {
        ["BasisCurve", "Curve3D", "ReferenceCurve"]
            .into_iter()
            .find_map(|name| target(curve, name))
    };
    std::iter::successors(Some(curve), below)
        .take(DEEPEST_CURVE)
        .last()
}
