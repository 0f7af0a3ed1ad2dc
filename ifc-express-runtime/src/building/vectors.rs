//! Points and directions. One in the plane has a third coordinate of zero.

use super::names::value;
use crate::{Instance, Value};

pub(super) type Vector = [f64; 3];

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// `a + factor * b`.
pub(super) fn plus(a: Vector, factor: f64, b: Vector) -> Vector {
    [0, 1, 2].map(|axis| a[axis] + factor * b[axis])
}

pub(super) fn minus(a: Vector, b: Vector) -> Vector {
    plus(a, -1.0, b)
}

pub(super) fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}

pub(super) fn distance(a: Vector, b: Vector) -> f64 {
    length(minus(a, b))
}

pub(super) fn normalised(vector: Vector) -> Option<Vector> {
    let length = length(vector);
    (length > 1e-12).then(|| vector.map(|part| part / length))
}

pub(super) fn vector_in(list: &Value) -> Option<Vector> {
    let numbers = list.as_list()?;
    let at = |axis: usize| numbers.get(axis).map_or(Some(0.0), Value::as_f64);
    Some([at(0)?, at(1)?, at(2)?])
}

pub(super) fn numbers(instance: Instance, attribute: &str) -> Option<Vector> {
    vector_in(&value(instance, attribute))
}
