//! The methods of the class `entity_instance`.

use crate::errors::OrRaise;
use crate::file::File;
use crate::instance::{Content, WRAPPED_VALUE};
use crate::instance::{EntityInstance, Listed};
use crate::{building, to_python, to_value};
use ifc_express_runtime::building::Element;
use ifc_express_runtime::{AttributeKind, Instance, Value};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use std::hash::{DefaultHasher, Hash, Hasher};

/// `get_info(recursive=True)` on a circle of references would never end.
const DEEPEST_INFO: usize = 200;

impl EntityInstance {
    fn info<'py>(
        &self,
        py: Python<'py>,
        options: &InfoOptions,
        depth: usize,
    ) -> PyResult<Bound<'py, PyDict>> {
        let info = PyDict::new(py);
        if options.has_identifier && (depth == 0 || self.id() != 0) {
            info.set_item("id", self.id())?;
        }
        info.set_item("type", self.type_name()?)?;

        for Listed { name, value, ty } in self.listed()? {
            if !options.ignored.iter().any(|ignored| ignored == name) {
                let value = to_python::convert(self.file.bind(py), value, ty)?;
                info.set_item(
                    name,
                    if options.is_recursive {
                        expanded(value, options, depth + 1)?
                    } else {
                        value
                    },
                )?;
            }
        }
        Ok(info)
    }

    fn related(
        &self,
        py: Python<'_>,
        find: fn(Element<'_>) -> Option<Element<'_>>,
    ) -> PyResult<Option<Self>> {
        let id = self.read(|instance| find(Element::from(instance)).map(|element| element.id()))?;
        Ok(id.map(|id| Self::stored(self.file.bind(py), id)))
    }
}

pub(super) struct InfoOptions {
    has_identifier: bool,
    is_recursive: bool,
    ignored: Vec<String>,
}

/// The value with each instance in it replaced by its own info.
fn expanded<'py>(
    value: Bound<'py, PyAny>,
    options: &InfoOptions,
    depth: usize,
) -> PyResult<Bound<'py, PyAny>> {
    let py = value.py();
    if depth > DEEPEST_INFO {
        return Err(pyo3::exceptions::PyRecursionError::new_err(
            "the references lead too deep, or in a circle",
        ));
    }
    py.check_signals()?;

    if let Ok(instance) = value.cast::<EntityInstance>() {
        return instance.get().info(py, options, depth).map(Bound::into_any);
    }
    let Ok(elements) = value.cast::<PyTuple>() else {
        return Ok(value);
    };
    let elements = elements
        .iter()
        .map(|element| expanded(element, options, depth + 1));
    PyTuple::new(py, elements.collect::<PyResult<Vec<_>>>()?).map(Bound::into_any)
}

#[pymethods]
impl EntityInstance {
    /// Its number in the file; 0 for a typed value.
    fn id(&self) -> u64 {
        if let Content::Stored(id) = self.content {
            id
        } else {
            0
        }
    }

    #[getter]
    fn file(&self, py: Python<'_>) -> Py<File> {
        self.file.clone_ref(py)
    }

    /// With no argument, the name of its entity. With a name, whether it is of that entity or of a subtype.
    #[pyo3(signature = (name = None, /))]
    fn is_a<'py>(
        &self,
        py: Python<'py>,
        name: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        match name {
            Some(name) if name.is_instance_of::<PyString>() => self
                .is_of(&name.cast::<PyString>()?.to_cow()?)?
                .into_bound_py_any(py),
            Some(with_schema) if with_schema.extract()? => {
                format!("{}.{}", self.schema().name(), self.type_name()?).into_bound_py_any(py)
            }
            _ => self.type_name()?.into_bound_py_any(py),
        }
    }

    /// Whether it is an instance, and no typed value.
    fn is_entity(&self) -> bool {
        matches!(self.content, Content::Stored(_))
    }

    /// Its id, its type and its explicit attributes, as a dictionary.
    #[pyo3(signature = (include_identifier = true, recursive = false, *, ignore = Vec::new()))]
    fn get_info<'py>(
        &self,
        py: Python<'py>,
        include_identifier: bool,
        recursive: bool,
        ignore: Vec<String>,
    ) -> PyResult<Bound<'py, PyDict>> {
        self.info(
            py,
            &InfoOptions {
                has_identifier: include_identifier,
                is_recursive: recursive,
                ignored: ignore,
            },
            0,
        )
    }

    /// The name of the attribute at an index.
    fn attribute_name(&self, index: isize) -> PyResult<&'static str> {
        Ok(self.listed_at(index)?.name)
    }

    fn __getattr__<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let file = self.file.bind(py);
        if name.starts_with('_') {
            return Err(self.lacks(name));
        }
        if !self.is_entity() {
            let listed = self
                .listed()?
                .into_iter()
                .find(|listed| listed.name == name)
                .ok_or_else(|| self.lacks(name))?;
            return to_python::convert(file, listed.value, listed.ty);
        }

        let found = self.read(|instance| {
            Some((
                instance
                    .attribute_info(name)
                    .filter(|it| it.name() == name)?,
                instance.attribute(name),
            ))
        })?;
        let (attribute, value) = found.ok_or_else(|| self.lacks(name))?;
        let value = match (attribute.kind(), value.or_raise()?) {
            // As in IfcOpenShell, an inverse is a tuple even where the schema allows one user only.
            (AttributeKind::Inverse, users) => users
                .references()
                .into_iter()
                .map(Value::Reference)
                .collect(),

            (_, value) => value,
        };
        to_python::convert(file, value, Some(attribute.value_type()))
    }

    fn __setattr__(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let file = self.file.bind(value.py());
        if !self.is_entity() {
            return Err(PyAttributeError::new_err(
                "a typed value cannot be changed; assign a new one to its attribute",
            ));
        }

        let attribute = self
            .read(|it| it.attribute_info(name).filter(|it| it.name() == name))?
            .ok_or_else(|| self.lacks(name))?;
        let place = format!("{}.{name}", self.type_name()?);
        if attribute.kind() != AttributeKind::Explicit {
            return Err(PyAttributeError::new_err(format!(
                "{place} is derived or inverse, and cannot be set"
            )));
        }

        let value = to_value::convert(file, value, attribute.value_type(), &place)?;
        file.get()
            .edit(|model| model.set_attribute(self.id(), name, value))
    }

    fn __len__(&self) -> PyResult<usize> {
        Ok(self.listed()?.len())
    }

    fn __bool__(&self) -> bool {
        true
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        if key.is_instance_of::<PyString>() {
            return self.__getattr__(key.py(), &key.extract::<String>()?);
        }
        let Listed { value, ty, .. } = self.listed_at(key.extract()?)?;
        to_python::convert(self.file.bind(key.py()), value, ty)
    }

    fn __setitem__(&self, key: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let name = if key.is_instance_of::<PyString>() {
            key.extract()?
        } else {
            self.attribute_name(key.extract()?)?.to_owned()
        };
        self.__setattr__(&name, value)
    }

    fn __eq__(&self, other: &Bound<'_, PyAny>) -> bool {
        let is_same = |other: &Self| {
            self.content == other.content && (!self.is_entity() || self.file.is(&other.file))
        };
        other.cast::<Self>().is_ok_and(|other| is_same(other.get()))
    }

    fn __hash__(&self) -> u64 {
        match &self.content {
            Content::Stored(id) => *id,
            Content::Unstored(name, value) => {
                let mut hasher = DefaultHasher::new();
                (
                    name,
                    value.as_str(),
                    value.as_f64().map(|number| (number + 0.0).to_bits()),
                )
                    .hash(&mut hasher);
                hasher.finish()
            }
        }
    }

    fn __repr__(&self) -> String {
        let schema = self.schema();
        match &self.content {
            Content::Stored(id) => {
                let shown = |it: Instance| {
                    format!(
                        "#{id}={}{}",
                        it.entity_name(),
                        to_python::shown(schema, &Value::List(it.values()))
                    )
                };
                self.read(shown)
                    .unwrap_or_else(|_| format!("<#{id}, which is not in its model>"))
            }
            Content::Unstored(name, value) => {
                to_python::shown(schema, &Value::typed(name, value.clone()))
            }
        }
    }

    fn __dir__(instance: &Bound<'_, Self>) -> PyResult<Vec<String>> {
        let mut names: Vec<String> = instance.get_type().dir()?.extract()?;
        let own = instance.get().read(|it| {
            it.attributes()
                .map(|attribute| attribute.name().to_owned())
                .collect()
        });
        names.extend(own.unwrap_or_else(|_| vec![WRAPPED_VALUE.to_owned()]));
        Ok(names)
    }

    /// Its properties by set and name, with those of its type. With `si`, measures are in SI.
    #[pyo3(signature = (*, si = false))]
    fn properties<'py>(&self, py: Python<'py>, si: bool) -> PyResult<Bound<'py, PyDict>> {
        building::sets(self.file.bind(py), self, building::Sets::Properties, si)
    }

    /// Its quantities by set and name.
    #[pyo3(signature = (*, si = false))]
    fn quantities<'py>(&self, py: Python<'py>, si: bool) -> PyResult<Bound<'py, PyDict>> {
        building::sets(self.file.bind(py), self, building::Sets::Quantities, si)
    }

    /// Sets a property of this element alone. The set is added if the element lacks it.
    fn set_property(&self, set: &str, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        building::set(
            self.file.bind(value.py()),
            self,
            building::Sets::Properties,
            (set, name),
            value,
        )
    }

    /// Sets a quantity of this element alone.
    fn set_quantity(&self, set: &str, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        building::set(
            self.file.bind(value.py()),
            self,
            building::Sets::Quantities,
            (set, name),
            value,
        )
    }

    /// The spatial element that contains it, or contains what it is a part of.
    fn container(&self, py: Python<'_>) -> PyResult<Option<Self>> {
        self.related(py, |element| element.container())
    }

    /// The storey that it is in, at any depth.
    fn storey(&self, py: Python<'_>) -> PyResult<Option<Self>> {
        self.related(py, |element| element.storey())
    }

    /// Its type.
    fn type_object(&self, py: Python<'_>) -> PyResult<Option<Self>> {
        self.related(py, |element| element.type_object())
    }

    /// The names of its materials, or of those of its type.
    fn material_names(&self) -> PyResult<Vec<String>> {
        self.read(|instance| Element::from(instance).material_names())
    }

    /// The system, the code and the name of each of its classifications.
    fn classifications(&self) -> PyResult<Vec<[Option<String>; 3]>> {
        let all = self.read(|instance| Element::from(instance).classifications())?;
        Ok(all
            .into_iter()
            .map(|it| [it.system, it.identification, it.name])
            .collect())
    }
}
