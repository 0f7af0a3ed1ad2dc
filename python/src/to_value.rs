//! Values of Python as values of a model.

use ifc_express_runtime::{BaseType, Binary, Value, ValueType};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyString};

use crate::file::File;
use crate::instance::EntityInstance;

/// A list that holds itself would otherwise be followed for ever.
const DEEPEST_LIST: usize = 32;

/// `place` names the attribute in an error.
pub fn convert(
    file: &Bound<'_, File>,
    given: &Bound<'_, PyAny>,
    ty: ValueType,
    place: &str,
) -> PyResult<Value> {
    if given.is_none() {
        return Ok(Value::Unset);
    }
    Converter { file, place }.convert(given, ty, 0)
}

/// For the value of a property, whose type follows from its template or from the value.
pub fn convert_plain(file: &Bound<'_, File>, given: &Bound<'_, PyAny>) -> PyResult<Value> {
    if let Ok(instance) = given.cast::<EntityInstance>() {
        instance.get().as_value_of(file)
    } else if given.is_none() {
        Ok(Value::Unset)
    } else if given.is_instance_of::<PyBool>() {
        Ok(given.extract::<bool>()?.into())
    } else if given.is_instance_of::<PyString>() {
        Ok(Value::String(given.extract()?))
    } else if let Ok(integer) = given.extract::<i64>() {
        Ok(Value::Integer(integer))
    } else {
        let refusal =
            |_| PyTypeError::new_err("expected a text, a number, a truth value or a typed value");
        given.extract().map(Value::Real).map_err(refusal)
    }
}

struct Converter<'a, 'py> {
    file: &'a Bound<'py, File>,
    place: &'a str,
}

impl Converter<'_, '_> {
    fn convert(&self, given: &Bound<'_, PyAny>, ty: ValueType, depth: usize) -> PyResult<Value> {
        let converted = match (given.cast::<EntityInstance>(), ty.base()) {
            (Ok(instance), base) => self.instance(instance.get(), base, ty)?,
            (_, BaseType::Aggregate(element)) => self.list(given, element, depth)?,
            (_, BaseType::Generic) => Some(convert_plain(self.file, given)?),
            (_, base) => self.simple(given, base)?,
        };

        match converted {
            Some(value) => Ok(value),
            None => Err(PyTypeError::new_err(format!(
                "{} takes {ty}, not {:.80}",
                self.place,
                given.repr()?.to_string()
            ))),
        }
    }

    fn instance(
        &self,
        given: &EntityInstance,
        base: BaseType,
        ty: ValueType,
    ) -> PyResult<Option<Value>> {
        let value = given.as_value_of(self.file)?;
        let fits = match base {
            BaseType::Entity(entity) => given.is_of(entity.name())?,
            BaseType::Select(select) => given.is_of(select.name())?,
            BaseType::Generic => true,
            _ => value.type_name().is_some() && given.is_of(&ty.to_string())?,
        };
        Ok(fits.then_some(value))
    }

    fn list(
        &self,
        given: &Bound<'_, PyAny>,
        element: ValueType,
        depth: usize,
    ) -> PyResult<Option<Value>> {
        let is_no_list = given.is_instance_of::<PyString>()
            || given.is_instance_of::<PyBytes>()
            || given.is_instance_of::<PyDict>();
        let Some(elements) = given
            .try_iter()
            .ok()
            .filter(|_| !is_no_list && depth < DEEPEST_LIST)
        else {
            return Ok(None);
        };

        let converted = elements.map(|given| self.convert(&given?, element, depth + 1));
        converted
            .collect::<PyResult<Vec<_>>>()
            .map(|elements| Some(Value::List(elements)))
    }

    fn simple(&self, given: &Bound<'_, PyAny>, base: BaseType) -> PyResult<Option<Value>> {
        if given.is_instance_of::<PyBool>() {
            let is_truth = matches!(base, BaseType::Boolean | BaseType::Logical);
            return Ok(is_truth.then_some(given.extract::<bool>()?.into()));
        }
        if given.is_instance_of::<PyString>() {
            return self.text(given.extract()?, base);
        }

        Ok(match base {
            BaseType::Integer if given.is_instance_of::<PyFloat>() => None,
            BaseType::Integer => Some(Value::Integer(given.extract()?)),
            BaseType::Number if given.extract::<i64>().is_ok() => {
                Some(Value::Integer(given.extract()?))
            }
            BaseType::Real | BaseType::Number => given.extract().ok().map(Value::Real),
            _ => None,
        })
    }

    fn text(&self, text: String, base: BaseType) -> PyResult<Option<Value>> {
        Ok(match base {
            BaseType::Text => Some(Value::String(text)),
            BaseType::Logical if text == "UNKNOWN" => Some(Value::Enumeration("U".to_owned())),
            BaseType::Binary if text.bytes().all(|digit| matches!(digit, b'0' | b'1')) => Some(
                Value::Binary(text.bytes().map(|digit| digit == b'1').collect::<Binary>()),
            ),
            BaseType::Enumeration(enumeration) => {
                let item = enumeration
                    .items()
                    .find(|item| item.eq_ignore_ascii_case(&text))
                    .ok_or_else(|| {
                        let items: Vec<_> = enumeration.items().collect();
                        PyValueError::new_err(format!(
                            "{} takes one of {}, not {text:?}",
                            self.place,
                            items.join(", ")
                        ))
                    })?;
                Some(Value::Enumeration(item.to_owned()))
            }
            _ => None,
        })
    }
}
