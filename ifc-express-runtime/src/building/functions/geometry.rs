//! Faults of faces, shells and point lists. Each function gives the fault in words, or `?`.

use foldhash::{HashMap, HashSet};

use super::call::{Call, text_value};
use super::precision::at_precision;
use crate::building::names::{target, targets, value};
use crate::building::vectors::{
    Vector, cross, distance, dot, length, minus, numbers, plus, vector_in,
};
use crate::eval::Val;
use crate::{Instance, Value};

/// Coordinates as bits, so that they can be hashed. Adding zero makes one of -0 and 0.
type Vertex = [u64; 3];
type Edge = [Vertex; 2];

fn vertex(point: Vector) -> Vertex {
    point.map(|coordinate| (coordinate + 0.0).to_bits())
}

pub(super) fn shown(point: Vector) -> String {
    format!("({}, {}, {})", point[0], point[1], point[2])
}

pub(super) fn points_of(holder: Instance, attribute: &str) -> Vec<Vector> {
    targets(holder, attribute)
        .into_iter()
        .filter_map(|point| numbers(point, "Coordinates"))
        .collect()
}

/// The `CoordList` of the point list that an attribute refers to.
pub(super) fn listed_points(holder: Instance, attribute: &str) -> Vec<Vector> {
    let rows = target(holder, attribute).map_or(Value::Unset, |list| value(list, "CoordList"));
    rows.as_list()
        .unwrap_or_default()
        .iter()
        .map(|row| vector_in(row).unwrap_or([f64::NAN; 3]))
        .collect()
}

/// The elements at a list of indices, which start at 1. One that is out of range is left out.
pub(super) fn picked<T: Copy>(all: &[T], indices: &Value) -> Vec<T> {
    let element = |index: &Value| {
        all.get(usize::try_from(index.as_i64()?).ok()?.checked_sub(1)?)
            .copied()
    };
    indices
        .as_list()
        .unwrap_or_default()
        .iter()
        .filter_map(element)
        .collect()
}

fn edges_around(points: &[Vector]) -> impl Iterator<Item = Edge> {
    (0..points.len()).map(|at| [vertex(points[at]), vertex(points[(at + 1) % points.len()])])
}

fn is_reversed(instance: Instance) -> bool {
    value(instance, "Orientation").as_bool() == Some(false)
}

fn edges_of_bound(bound: Instance) -> Vec<Edge> {
    let Some(outline) = target(bound, "Bound") else {
        return Vec::new();
    };
    let mut edges: Vec<_> = edges_around(&points_of(outline, "Polygon")).collect();

    for oriented in targets(outline, "EdgeList") {
        let end = |name| {
            numbers(
                target(
                    target(target(oriented, "EdgeElement")?, name)?,
                    "VertexGeometry",
                )?,
                "Coordinates",
            )
        };

        if let Some((start, end)) = end("EdgeStart").zip(end("EdgeEnd")) {
            edges.push(
                if is_reversed(oriented) {
                    [end, start]
                } else {
                    [start, end]
                }
                .map(vertex),
            );
        }
    }

    if is_reversed(bound) {
        for edge in &mut edges {
            edge.reverse();
        }
    }
    edges
}

/// Faces that share a vertex are in one piece. This joins the pieces face by face, as a union-find does.
pub(super) fn separate_pieces(call: &Call) -> Option<Val> {
    fn root(parents: &mut [usize], mut face: usize) -> usize {
        while parents[face] != face {
            parents[face] = parents[parents[face]];
            face = parents[face];
        }
        face
    }

    let mut first_face_at = HashMap::default();
    let mut parents = Vec::new();
    for face in targets(call.instance(0)?, "CfsFaces") {
        let edges: Vec<_> = targets(face, "Bounds")
            .into_iter()
            .flat_map(edges_of_bound)
            .collect();
        let number = parents.len();
        if !edges.is_empty() {
            parents.push(number);
        }
        for vertex in edges.into_iter().flatten() {
            let other = root(&mut parents, *first_face_at.entry(vertex).or_insert(number));
            parents[other] = number;
        }
    }

    let pieces = parents
        .iter()
        .enumerate()
        .filter(|&(face, &parent)| face == parent)
        .count();
    (pieces > 1).then(|| text_value(&format!("its faces form {pieces} pieces that do not touch")))
}

pub(super) fn warp(call: &Call) -> Option<Val> {
    let face = call.instance(0)?;
    let bounds = targets(face, "Bounds");
    let polygon = |bound: Instance| {
        target(bound, "Bound")
            .map(|outline| points_of(outline, "Polygon"))
            .unwrap_or_default()
    };
    let (outer, inner): (Vec<_>, Vec<_>) = bounds
        .into_iter()
        .partition(|bound| bound.is_a("IfcFaceOuterBound"));
    let [outer] = outer[..] else { return None };
    let mut points = polygon(outer);
    let corners = points.len();
    if corners < 3 || corners == 3 && inner.is_empty() {
        return None;
    }

    // Far from the origin, the products below would lose the digits that matter.
    let origin = points[0];
    points.extend(inner.into_iter().flat_map(polygon));
    for point in &mut points {
        *point = minus(*point, origin);
    }

    let normal = (0..corners).fold([0.0; 3], |sum, at| {
        plus(sum, 1.0, cross(points[at], points[(at + 1) % corners]))
    });
    let centre = points[..corners].iter().fold([0.0; 3], |sum, &point| {
        plus(sum, 1.0 / corners as f64, point)
    });
    let size = Some(length(normal)).filter(|&size| size > 0.0)?;
    let farthest = points
        .iter()
        .map(|&point| dot(minus(point, centre), normal).abs() / size)
        .fold(0.0, f64::max);

    let check = |precision| {
        (farthest > precision).then(|| {
            format!("a point is {farthest:.2e} from its plane, at a precision of {precision:e}")
        })
    };
    at_precision(face, call.number(1)?, check).map(|fault| text_value(&fault))
}

fn edges_of_tessellation(set: Instance) -> Vec<Edge> {
    let mut points = listed_points(set, "Coordinates");
    let indirection = value(set, "PnIndex");
    if !indirection.is_unset() {
        points = picked(&points, &indirection);
    }

    let mut loops = value(set, "CoordIndex")
        .as_list()
        .unwrap_or_default()
        .to_vec();
    for face in targets(set, "Faces") {
        loops.push(value(face, "CoordIndex"));
        loops.extend_from_slice(
            value(face, "InnerCoordIndices")
                .as_list()
                .unwrap_or_default(),
        );
    }

    let mut edges = Vec::new();
    for indices in &loops {
        edges.extend(edges_around(&picked(&points, indices)));
    }
    edges
}

/// In a watertight shell each edge is run along once in each direction.
pub(super) fn leak(call: &Call) -> Option<Val> {
    let shell = call.instance(0)?;
    let mut seen = HashSet::default();
    let bounds = targets(shell, "CfsFaces")
        .into_iter()
        .flat_map(|face| targets(face, "Bounds"));
    let mut edges: Vec<_> = bounds
        .filter(|&bound| seen.insert(bound))
        .flat_map(edges_of_bound)
        .collect();
    edges.extend(edges_of_tessellation(shell));

    let mut counts = HashMap::<Edge, usize>::default();
    for &edge in &edges {
        *counts.entry(edge).or_default() += 1;
    }

    edges.into_iter().find_map(|[start, end]| {
        let fault = match (counts[&[start, end]], counts.get(&[end, start])) {
            _ if start == end => "has no length",
            (2.., _) => "is used more than once in one direction",
            (_, None) => "has a face on one side only",
            _ => return None,
        };
        let [start, end] = [start, end].map(|vertex| shown(vertex.map(f64::from_bits)));
        Some(text_value(&format!(
            "the edge from {start} to {end} {fault}"
        )))
    })
}

pub(super) fn repeated_point(call: &Call) -> Option<Val> {
    let curve = call.instance(0)?;
    let mut entries = targets(curve, "Polygon");
    if entries.is_empty() {
        entries = targets(curve, "Points");
        if entries.len() > 1 && entries.first() == entries.last() {
            entries.pop();
        }
    }

    // Points that are close are close along any direction, so after sorting along one only neighbours need comparing.
    // It is oblique, since buildings are full of points that share a coordinate.
    const DIRECTION: Vector = [0.8, 0.48, 0.36];
    let mut points: Vec<_> = entries
        .into_iter()
        .filter_map(|point| numbers(point, "Coordinates"))
        .collect();
    points.sort_by(|a, b| dot(*a, DIRECTION).total_cmp(&dot(*b, DIRECTION)));

    let check = |precision: f64| {
        points.iter().enumerate().find_map(|(at, &point)| {
            let is_in_reach = |&&other: &&Vector| {
                dot(minus(other, point), DIRECTION) < 2.0 * precision && call.cx.spend(1)
            };
            points[at + 1..]
                .iter()
                .take_while(is_in_reach)
                .find(|&&other| distance(point, other) < precision)?;
            Some(format!(
                "it has the point {} twice, at a precision of {precision:e}",
                shown(point)
            ))
        })
    };
    at_precision(curve, call.number(1)?, check).map(|fault| text_value(&fault))
}

/// The points of each segment of an indexed curve, and whether it is an arc.
pub(super) fn indexed_segments(curve: Instance) -> Vec<(Vec<Vector>, bool)> {
    let points = listed_points(curve, "Points");
    let run = |segment: &Value| {
        (
            picked(&points, segment),
            segment.type_name() == Some("IFCARCINDEX"),
        )
    };

    match value(curve, "Segments").as_list() {
        Some(segments) => segments.iter().map(run).collect(),
        None => vec![(points, false)],
    }
}

pub(super) fn empty_step(call: &Call) -> Option<Val> {
    let curve = call.instance(0)?;
    let segments = indexed_segments(curve);

    let check = |precision: f64| {
        let mut steps = segments.iter().flat_map(|(points, _)| points.windows(2));
        let step = steps.find(|step| distance(step[0], step[1]) < precision)?;
        Some(format!(
            "it stays at {} for a step, at a precision of {precision:e}",
            shown(step[0])
        ))
    };
    at_precision(curve, call.number(1)?, check).map(|fault| text_value(&fault))
}

pub(super) fn straight_arc(call: &Call) -> Option<Val> {
    let curve = call.instance(0)?;
    let segments = indexed_segments(curve);

    let check = |precision: f64| {
        segments.iter().find_map(|(points, is_arc)| {
            let (&[start, middle, end], true) = (&points[..], is_arc) else {
                return None;
            };
            let chord = minus(end, start);
            let is_straight = start == end
                || length(cross(chord, minus(middle, start))) / length(chord) < precision;
            is_straight.then(|| {
                format!(
                    "the three points of the arc through {} are in line",
                    shown(middle)
                )
            })
        })
    };
    at_precision(curve, call.number(1)?, check).map(|fault| text_value(&fault))
}
