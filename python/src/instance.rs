//! The class `entity_instance`: an instance of a model, or a typed value.

use ifc_express_runtime::{AttributeInfo, Instance, Schema, Value, ValueType};
use pyo3::exceptions::{
    PyAttributeError, PyIndexError, PyReferenceError, PyTypeError, PyValueError,
};
use pyo3::prelude::*;

use crate::file::File;

pub const WRAPPED_VALUE: &str = "wrappedValue";

/// An instance of a model, or a value with the name of its type.
#[pyclass(frozen, name = "entity_instance", module = "ifc_express")]
pub struct EntityInstance {
    pub file: Py<File>,
    pub content: Content,
}

#[derive(PartialEq)]
pub enum Content {
    Stored(u64),
    /// A typed value, or an instance that a derived attribute made, with the list of its values.
    Unstored(String, Value),
}

/// A value that is listed for an instance.
pub struct Listed {
    pub name: &'static str,
    pub value: Value,
    pub ty: Option<ValueType>,
}

impl EntityInstance {
    pub fn stored(file: &Bound<'_, File>, id: u64) -> Self {
        Self {
            file: file.clone().unbind(),
            content: Content::Stored(id),
        }
    }

    pub fn unstored(file: &Bound<'_, File>, type_name: String, value: Value) -> Self {
        Self {
            file: file.clone().unbind(),
            content: Content::Unstored(type_name.to_ascii_uppercase(), value),
        }
    }

    pub fn schema(&self) -> &'static Schema {
        self.file.get().model().schema()
    }

    /// # Errors
    /// If it was removed, or is no instance of a model.
    pub fn read<T>(&self, read: impl FnOnce(Instance) -> T) -> PyResult<T> {
        let Content::Stored(id) = self.content else {
            return Err(PyTypeError::new_err(
                "this is a value, and no instance of a model",
            ));
        };

        let gone = || {
            PyReferenceError::new_err(format!(
                "#{id} is not in its model: it was removed, or never there"
            ))
        };
        self.file
            .get()
            .model()
            .instance(id)
            .map(read)
            .ok_or_else(gone)
    }

    /// Its id, if it is an instance of this file.
    pub fn id_in(&self, file: &Bound<'_, File>) -> PyResult<u64> {
        let id = self.read(|instance| instance.id())?;
        if self.file.is(file) {
            Ok(id)
        } else {
            Err(PyValueError::new_err(format!(
                "#{id} belongs to another model"
            )))
        }
    }

    pub fn as_value_of(&self, file: &Bound<'_, File>) -> PyResult<Value> {
        match &self.content {
            Content::Stored(_) => self.id_in(file).map(Value::Reference),
            Content::Unstored(_, value)
                if !self.file.is(file) && !value.references().is_empty() =>
            {
                Err(PyValueError::new_err(
                    "this value refers to instances of another model",
                ))
            }
            Content::Unstored(name, value) => Ok(Value::typed(name, value.clone())),
        }
    }

    pub fn is_of(&self, name: &str) -> PyResult<bool> {
        match &self.content {
            Content::Stored(_) => self.read(|instance| instance.is_a(name)),
            Content::Unstored(own, _) => Ok(own.eq_ignore_ascii_case(name)
                || self
                    .schema()
                    .named_type(own)
                    .is_some_and(|ty| ty.is_a(name))),
        }
    }

    pub fn type_name(&self) -> PyResult<String> {
        let Content::Unstored(name, _) = &self.content else {
            return self.read(|it| it.entity_name().into_owned());
        };
        let schema = self.schema();
        let spelled = schema
            .named_type(name)
            .map(|ty| ty.name())
            .or_else(|| Some(schema.entity(name)?.name()));
        Ok(spelled.unwrap_or(name).to_owned())
    }

    pub fn listed(&self) -> PyResult<Vec<Listed>> {
        fn paired(
            attributes: impl Iterator<Item = AttributeInfo>,
            values: Vec<Value>,
        ) -> Vec<Listed> {
            let listed = |(attribute, value): (AttributeInfo, _)| Listed {
                name: attribute.name(),
                value,
                ty: Some(attribute.value_type()),
            };
            attributes.zip(values).map(listed).collect()
        }

        let Content::Unstored(name, value) = &self.content else {
            return self.read(|instance| paired(instance.attributes(), instance.values()));
        };
        Ok(match (self.schema().entity(name), value) {
            (Some(entity), Value::List(values)) => paired(entity.attributes(), values.clone()),
            _ => {
                let ty = self.schema().named_type(name).map(|ty| ty.value_type());
                vec![Listed {
                    name: WRAPPED_VALUE,
                    value: value.clone(),
                    ty,
                }]
            }
        })
    }

    pub fn listed_at(&self, index: isize) -> PyResult<Listed> {
        let position = usize::try_from(index).ok();
        let listed = self.listed()?;
        position
            .and_then(|position| listed.into_iter().nth(position))
            .ok_or_else(|| {
                PyIndexError::new_err(format!(
                    "{} has no attribute at index {index}",
                    self.type_name().unwrap_or_default()
                ))
            })
    }

    pub fn lacks(&self, name: &str) -> PyErr {
        PyAttributeError::new_err(format!(
            "{} has no attribute '{name}'",
            self.type_name().unwrap_or_default()
        ))
    }
}
