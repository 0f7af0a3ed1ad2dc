//! Whether the boundary of a profile meets itself.
//!
//! Each curve becomes a chain of straight edges, with chords for its arcs. Two edges that are not neighbours must then
//! keep apart, and two that are must not run back over one another.

use std::f64::consts::TAU;

use super::call::{Call, text_value};
use super::geometry::{indexed_segments, points_of, shown};
use super::precision::{USUAL_PRECISION, stated_precision};
use crate::building::names::{target, targets, value};
use crate::building::placement::Placement;
use crate::building::units::Units;
use crate::building::vectors::{
    Vector, cross, distance, dot, length, minus, normalised, numbers, plus,
};
use crate::eval::Val;
use crate::{Instance, Value};

const MOST_CHORDS: f64 = 2000.0;
/// Composite curves inside one another. Only a circle of them goes deeper.
const DEEPEST_NESTING: usize = 8;

struct Tracer<'a, 'm> {
    call: &'a Call<'a, 'm>,
    /// In the model's unit of length, as is `sagitta`: how far a chord may stray from its arc.
    precision: f64,
    sagitta: f64,
    metres_in_unit: f64,
    radians_in_unit: f64,
}

pub(super) fn self_intersection(call: &Call) -> Option<Val> {
    let profile = call.instance(0)?;
    let units = Units::of(call.model).unwrap_or_default();
    let metres_in_unit = units.to_si("IfcLengthMeasure", 1.0);
    let precision = stated_precision(profile).unwrap_or(USUAL_PRECISION / metres_in_unit);
    let sagitta = (10.0 * precision * metres_in_unit).clamp(1e-4, 1e-2) / metres_in_unit;
    let tracer = Tracer {
        call,
        precision,
        sagitta,
        metres_in_unit,
        radians_in_unit: units.to_si("IfcPlaneAngleMeasure", 1.0),
    };

    [
        targets(profile, "OuterCurve"),
        targets(profile, "InnerCurves"),
    ]
    .concat()
    .into_iter()
    .find_map(|curve| {
        let mut chain = tracer.chain(curve, 0)?;
        chain.dedup_by(|next, kept| distance(*next, *kept) < precision);
        let (fault, place) = tracer.fault(&chain)?;
        Some(text_value(&format!(
            "the curve #{} {fault} near {}",
            curve.id(),
            shown(place)
        )))
    })
}

impl Tracer<'_, '_> {
    /// None for a curve that is not judged.
    fn chain(&self, curve: Instance, depth: usize) -> Option<Vec<Vector>> {
        if depth > DEEPEST_NESTING || !self.call.cx.spend(16) {
            return None;
        }

        if curve.is_a("IfcPolyline") {
            Some(points_of(curve, "Points"))
        } else if curve.is_a("IfcIndexedPolyCurve") {
            let trace = |(points, is_arc): (Vec<Vector>, bool)| {
                if is_arc {
                    self.arc_through(&points).unwrap_or(points)
                } else {
                    points
                }
            };
            Some(
                indexed_segments(curve)
                    .into_iter()
                    .flat_map(trace)
                    .collect(),
            )
        } else if curve.is_a("IfcTrimmedCurve") {
            self.trimmed(curve)
        } else if curve.is_a("IfcCompositeCurve") {
            self.composite(curve, depth)
        } else {
            None
        }
    }

    fn composite(&self, curve: Instance, depth: usize) -> Option<Vec<Vector>> {
        let mut chain: Vec<Vector> = Vec::new();

        for segment in targets(curve, "Segments") {
            let mut part = self.chain(target(segment, "ParentCurve")?, depth + 1)?;
            if value(segment, "SameSense").as_bool() == Some(false) {
                part.reverse();
            }
            if chain
                .last()
                .zip(part.first())
                .is_some_and(|(&end, &start)| distance(end, start) >= self.precision)
            {
                return None;
            }
            chain.extend(part);
        }
        Some(chain)
    }

    fn trimmed(&self, curve: Instance) -> Option<Vec<Vector>> {
        let basis = target(curve, "BasisCurve")?;
        let prefers_points = value(curve, "MasterRepresentation").as_item() == Some("CARTESIAN");

        // Each trim as its point, or else as its parameter.
        let trim = |name| {
            let parameter = value(curve, name).as_list()?.iter().find_map(Value::as_f64);
            let point = points_of(curve, name)
                .first()
                .copied()
                .filter(|_| prefers_points || parameter.is_none());
            point.map(Ok).or(parameter.map(Err))
        };
        let trims = [trim("Trim1")?, trim("Trim2")?];

        if basis.is_a("IfcLine") {
            let origin = numbers(target(basis, "Pnt")?, "Coordinates")?;
            let vector = target(basis, "Dir")?;
            let direction =
                normalised(numbers(target(vector, "Orientation")?, "DirectionRatios")?)?;
            let magnitude = value(vector, "Magnitude").as_f64()?;
            return Some(
                trims
                    .map(|trim| trim.unwrap_or_else(|at| plus(origin, at * magnitude, direction)))
                    .to_vec(),
            );
        }

        let radius = value(basis, "Radius").as_f64()?;
        let axes = Placement::of_axes(target(basis, "Position")?)?;
        let [start, end] = trims.map(|trim| match trim {
            Ok(point) => angle_of(axes.inverse().apply(point)),
            Err(parameter) => parameter * self.radians_in_unit,
        });
        let is_forward = value(curve, "SenseAgreement").as_bool() != Some(false);
        Some(
            self.arc(radius, start, end, is_forward)
                .map(|point| axes.apply(point))
                .collect(),
        )
    }

    fn arc_through(&self, points: &[Vector]) -> Option<Vec<Vector>> {
        let &[start, middle, end] = points else {
            return None;
        };
        let [a, b] = [middle, end].map(|point| minus(point, start));
        let turn = Some(cross(a, b)[2]).filter(|turn| turn.abs() > 1e-9 * length(a) * length(b))?;

        let to_centre = [
            b[1] * dot(a, a) - a[1] * dot(b, b),
            a[0] * dot(b, b) - b[0] * dot(a, a),
            0.0,
        ];
        let centre = plus(start, 0.5 / turn, to_centre);
        let [first, last] = [start, end].map(|point| angle_of(minus(point, centre)));
        Some(
            self.arc(distance(start, centre), first, last, turn > 0.0)
                .map(|point| plus(centre, 1.0, point))
                .collect(),
        )
    }

    /// The ends of the chords of an arc around the origin.
    fn arc(
        &self,
        radius: f64,
        start: f64,
        end: f64,
        is_forward: bool,
    ) -> impl Iterator<Item = Vector> {
        let sense = if is_forward { 1.0 } else { -1.0 };
        let sweep = Some((sense * (end - start)).rem_euclid(TAU))
            .filter(|&sweep| sweep > 1e-12)
            .unwrap_or(TAU);
        let widest = 2.0 * (1.0 - self.sagitta / radius).clamp(0.8, 1.0).acos();
        let chords = (sweep / widest).ceil().clamp(2.0, MOST_CHORDS);

        (0..=chords as usize).map(move |step| {
            let angle = start + sense * sweep * step as f64 / chords;
            [radius * angle.cos(), radius * angle.sin(), 0.0]
        })
    }

    fn fault(&self, chain: &[Vector]) -> Option<(&'static str, Vector)> {
        let count = chain.len().checked_sub(1)?;
        let is_closed = count > 1 && distance(chain[0], chain[count]) < self.precision;
        let edge = |number: usize| [chain[number], chain[number + 1]];
        let follows = |one: usize, other: usize| {
            other == one + 1 || is_closed && one == count - 1 && other == 0
        };

        // Sorted by their left ends, an edge can only meet those that start before its right end.
        let left = |number: usize| chain[number][0].min(chain[number + 1][0]);
        let mut order: Vec<_> = (0..count).collect();
        order.sort_by(|&one, &other| left(one).total_cmp(&left(other)));

        for (position, &one) in order.iter().enumerate() {
            let reach = chain[one][0].max(chain[one + 1][0]) + self.precision;
            for &other in order[position + 1..]
                .iter()
                .take_while(|&&other| left(other) <= reach && self.call.cx.spend(1))
            {
                if follows(one, other) || follows(other, one) {
                    if self.doubles_back(edge(one), edge(other)) {
                        return Some(("runs back over itself", chain[one.max(other)]));
                    }
                } else if gap_between(edge(one), edge(other)) < self.precision {
                    return Some(("meets itself", chain[other]));
                }
            }
        }
        None
    }

    fn doubles_back(&self, one: [Vector; 2], other: [Vector; 2]) -> bool {
        let [ours, theirs] = [one, other].map(|[start, end]| minus(end, start));
        let sine = length(cross(ours, theirs)) / (length(ours) * length(theirs));

        // Neighbours share an end, so if they run against one another, they overlap by all of the shorter.
        sine < self.precision * self.metres_in_unit
            && dot(ours, theirs) < 0.0
            && length(ours).min(length(theirs)) > self.precision
    }
}

fn angle_of(point: Vector) -> f64 {
    point[1].atan2(point[0])
}

fn gap_between(one: [Vector; 2], other: [Vector; 2]) -> f64 {
    let side = |[start, end]: [Vector; 2], point| cross(minus(end, start), minus(point, start))[2];
    let straddles = |edge, ends: [Vector; 2]| side(edge, ends[0]) * side(edge, ends[1]) < 0.0;
    let to_edge = |[start, end]: [Vector; 2], point| {
        let along = minus(end, start);
        distance(
            point,
            plus(
                start,
                (dot(minus(point, start), along) / dot(along, along)).clamp(0.0, 1.0),
                along,
            ),
        )
    };

    let nearest = [
        to_edge(one, other[0]),
        to_edge(one, other[1]),
        to_edge(other, one[0]),
        to_edge(other, one[1]),
    ];

    // Rounding puts the ends of two edges on one line on either side of it, so a crossing needs a real angle.
    let [ours, theirs] = [one, other].map(|[start, end]| minus(end, start));
    let has_angle = cross(ours, theirs)[2].abs() > 1e-12 * length(ours) * length(theirs);
    if has_angle && straddles(one, other) && straddles(other, one) {
        0.0
    } else {
        nearest.into_iter().fold(f64::INFINITY, f64::min)
    }
}
