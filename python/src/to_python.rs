//! Values of a model as values of Python.

use ifc_express_runtime::{BaseType, PropertyValue, Schema, Value, ValueType};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::file::File;
use crate::instance::EntityInstance;

/// `ty` tells the item `T` of an enumeration from the truth value that is written alike.
pub fn convert<'py>(
    file: &Bound<'py, File>,
    value: Value,
    ty: Option<ValueType>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = file.py();
    match value {
        Value::Integer(integer) => match ty.map(ValueType::base) {
            Some(BaseType::Real) => (integer as f64).into_bound_py_any(py),
            _ => integer.into_bound_py_any(py),
        },
        Value::Real(real) => real.into_bound_py_any(py),
        Value::String(text) | Value::Faulty(text) => text.into_bound_py_any(py),
        Value::Binary(binary) => binary
            .bits()
            .iter()
            .map(|&bit| if bit { '1' } else { '0' })
            .collect::<String>()
            .into_bound_py_any(py),
        Value::Enumeration(item) => match (item.as_str(), ty.map(ValueType::base)) {
            (_, Some(BaseType::Enumeration(_))) => item.into_bound_py_any(py),
            ("T", _) => true.into_bound_py_any(py),
            ("F", _) => false.into_bound_py_any(py),
            ("U", _) => "UNKNOWN".into_bound_py_any(py),
            _ => item.into_bound_py_any(py),
        },
        Value::Reference(id) => EntityInstance::stored(file, id).into_bound_py_any(py),
        Value::List(elements) => {
            let element_type = ty.and_then(|ty| {
                if let BaseType::Aggregate(element) = ty.base() {
                    Some(element)
                } else {
                    None
                }
            });
            let converted = elements
                .into_iter()
                .map(|element| convert(file, element, element_type));
            PyTuple::new(py, converted.collect::<PyResult<Vec<_>>>()?).map(Bound::into_any)
        }
        Value::Typed(name, inner) => {
            EntityInstance::unstored(file, name, *inner).into_bound_py_any(py)
        }
        _ => Ok(py.None().into_bound(py)),
    }
}

/// The value of a property, without the name of its type.
pub fn convert_property<'py>(
    file: &Bound<'py, File>,
    value: PropertyValue,
) -> PyResult<Bound<'py, PyAny>> {
    match value {
        PropertyValue::Simple(value) => convert(file, value.untyped().clone(), None),
        PropertyValue::Reference(_, id) => convert(file, Value::Reference(id), None),
        PropertyValue::List(elements) => {
            let converted = elements
                .into_iter()
                .map(|element| convert_property(file, element));
            PyTuple::new(file.py(), converted.collect::<PyResult<Vec<_>>>()?).map(Bound::into_any)
        }
        PropertyValue::Set(parts) => {
            convert_set(file, parts.into_iter().map(|part| (part.name, part.value)))
        }
        other => other.to_string().into_bound_py_any(file.py()),
    }
}

pub fn convert_set<'py>(
    file: &Bound<'py, File>,
    properties: impl IntoIterator<Item = (String, PropertyValue)>,
) -> PyResult<Bound<'py, PyAny>> {
    let set = PyDict::new(file.py());
    for (name, value) in properties {
        set.set_item(name, convert_property(file, value)?)?;
    }
    Ok(set.into_any())
}

/// As Part 21, but with text and names as people write them.
pub fn shown(schema: &'static Schema, value: &Value) -> String {
    match value {
        Value::String(text) => format!("'{text}'"),
        Value::List(elements) => format!(
            "({})",
            elements
                .iter()
                .map(|it| shown(schema, it))
                .collect::<Vec<_>>()
                .join(",")
        ),
        Value::Typed(name, inner) => match schema.entity(name) {
            Some(entity) => format!("{entity}{}", shown(schema, inner)),
            None => format!(
                "{}({})",
                schema
                    .named_type(name)
                    .map_or(name.as_str(), |ty| ty.name()),
                shown(schema, inner)
            ),
        },
        other => other.to_string(),
    }
}

/// A class of `ifc_express.results`.
pub fn result_class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("ifc_express.results")?.getattr(name)
}
