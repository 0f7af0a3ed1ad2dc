//! The methods of the class `file`.

use crate::errors::{NotFoundError, OrRaise};
use crate::file::File;
use crate::instance::EntityInstance;
use crate::schemas::Choice;
use crate::{building, checking, to_python, to_value, work};
use ifc_express_requirements::ScheduleOptions;
use ifc_express_runtime::building::{EditBuilding, Element, extract};
use ifc_express_runtime::{AttributeKind, Header, Instance, UntypedModel, Value};
use pyo3::exceptions::{PyAttributeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PySet, PyString, PyTuple};
use std::collections::{HashSet, VecDeque};
use std::path::PathBuf;

pub(super) fn tuple_of<'py>(
    file: &Bound<'py, File>,
    ids: Vec<u64>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(
        file.py(),
        ids.into_iter().map(|id| EntityInstance::stored(file, id)),
    )
}

/// The ids of instances, or of what a selector picks.
pub(super) fn ids_of(file: &Bound<'_, File>, elements: &Bound<'_, PyAny>) -> PyResult<Vec<u64>> {
    if elements.is_instance_of::<PyString>() {
        let (model, selector) = (file.get().model(), elements.extract::<String>()?);
        return work::run(file.py(), move || {
            Ok(building::pick(&model, &selector)?
                .into_iter()
                .map(Instance::id)
                .collect())
        });
    }

    if let Ok(single) = elements.cast::<EntityInstance>() {
        return Ok(vec![single.get().id_in(file)?]);
    }

    elements
        .try_iter()?
        .map(|element| element?.cast::<EntityInstance>()?.get().id_in(file))
        .collect()
}

/// The references and the typed values in a value.
pub(super) fn parts_of(value: Value, parts: &mut Vec<Value>) {
    match value {
        Value::List(elements) => {
            for element in elements {
                parts_of(element, parts);
            }
        }
        Value::Reference(_) | Value::Typed(..) => parts.push(value),
        _ => {}
    }
}

#[pymethods]
impl File {
    /// An empty model of a schema: a name from the catalogue, or the path of an EXPRESS file.
    #[new]
    #[pyo3(signature = (schema = PathBuf::from("IFC4")))]
    fn new(py: Python<'_>, schema: PathBuf) -> PyResult<Self> {
        work::run(py, move || {
            let choice = Choice {
                schema: Some(schema),
                ..Choice::default()
            };
            let (loaded, _) = choice.load(&Header::default(), "the new model")?;
            Ok(Self::of(UntypedModel::new(loaded.schema), choice))
        })
    }

    /// The name of its schema. For IFC it is that of the release, such as `IFC4X3`.
    #[getter]
    fn schema(&self) -> &'static str {
        let name = self.model().schema().name();
        name.split('_')
            .next()
            .filter(|release| release.starts_with("IFC"))
            .unwrap_or(name)
    }

    /// The whole name of its schema, such as `IFC4X3_ADD2`.
    #[getter]
    fn schema_identifier(&self) -> &'static str {
        self.model().schema().name()
    }

    /// The instances of an entity.
    #[pyo3(signature = (r#type, include_subtypes = true))]
    fn by_type<'py>(
        file: &Bound<'py, Self>,
        r#type: &str,
        include_subtypes: bool,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let model = file.get().model();
        let is_wanted = |instance: &Instance| {
            include_subtypes || instance.entity_name().eq_ignore_ascii_case(r#type)
        };
        let ids = model
            .instances_of(r#type)
            .or_raise()?
            .filter(is_wanted)
            .map(Instance::id)
            .collect();
        tuple_of(file, ids)
    }

    /// The instance with this number.
    fn by_id(file: &Bound<'_, Self>, id: u64) -> PyResult<EntityInstance> {
        let found = file
            .get()
            .model()
            .instance(id)
            .map(|_| EntityInstance::stored(file, id));
        found.ok_or_else(|| NotFoundError::new_err(format!("the model has no instance #{id}")))
    }

    /// The instance with this GlobalId.
    fn by_guid(file: &Bound<'_, Self>, guid: &str) -> PyResult<EntityInstance> {
        let found = Element::with_global_id(&file.get().model(), guid)
            .map(|it| EntityInstance::stored(file, it.id()));
        found.ok_or_else(|| {
            NotFoundError::new_err(format!(
                "the model has no instance with the GlobalId {guid:?}"
            ))
        })
    }

    fn __getitem__(file: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<EntityInstance> {
        if key.is_instance_of::<PyString>() {
            Self::by_guid(file, &key.extract::<String>()?)
        } else {
            Self::by_id(file, key.extract()?)
        }
    }

    fn __iter__<'py>(file: &Bound<'py, Self>) -> PyResult<Bound<'py, PyIterator>> {
        let ids = file.get().model().instances().map(Instance::id).collect();
        tuple_of(file, ids)?.try_iter()
    }

    fn __len__(&self) -> usize {
        self.model().len()
    }

    fn __bool__(&self) -> bool {
        true
    }

    fn __repr__(&self) -> String {
        format!(
            "<ifc_express.file of {} with {} instances>",
            self.schema_identifier(),
            self.__len__()
        )
    }

    /// The instances that refer to this one.
    fn get_inverse<'py>(
        file: &Bound<'py, Self>,
        inst: &EntityInstance,
    ) -> PyResult<Bound<'py, PySet>> {
        inst.id_in(file)?;
        let ids: Vec<_> = inst.read(|instance| instance.users().map(Instance::id).collect())?;
        PySet::new(
            file.py(),
            ids.into_iter().map(|id| EntityInstance::stored(file, id)),
        )
    }

    /// The instance and all that it refers to, through at most `max_levels` references.
    #[pyo3(signature = (inst, max_levels = None, breadth_first = false))]
    fn traverse<'py>(
        file: &Bound<'py, Self>,
        inst: &EntityInstance,
        max_levels: Option<i64>,
        breadth_first: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let model = file.get().model();
        let mut seen = HashSet::new();
        let mut reached = Vec::new();
        let mut pending = VecDeque::from([(inst.as_value_of(file)?, 0)]);

        while let Some((value, level)) = if breadth_first {
            pending.pop_front()
        } else {
            pending.pop_back()
        } {
            let held = match &value {
                Value::Reference(id) if !seen.insert(*id) => continue,
                Value::Reference(id) => model
                    .instance(*id)
                    .map(Instance::values)
                    .unwrap_or_default(),
                typed => vec![typed.untyped().clone()],
            };
            reached.push(value);

            let mut parts = Vec::new();
            if max_levels.is_none_or(|most| most < 0 || level < most) {
                parts_of(Value::List(held), &mut parts);
            }
            if !breadth_first {
                parts.reverse();
            }
            pending.extend(parts.into_iter().map(|part| (part, level + 1)));
        }
        to_python::convert(file, Value::List(reached), None)
    }

    /// Adds an instance with its attributes by position and by name, or makes a typed value.
    #[pyo3(signature = (r#type, /, *args, **kwargs))]
    fn create_entity(
        file: &Bound<'_, Self>,
        r#type: &str,
        args: &Bound<'_, PyTuple>,
        kwargs: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<EntityInstance> {
        let schema = file.get().model().schema();
        let named = kwargs.into_iter().flatten();

        if let Some(ty) = schema.named_type(r#type) {
            let [given] = &args
                .iter()
                .chain(named.map(|(_, value)| value))
                .collect::<Vec<_>>()[..]
            else {
                return Err(PyTypeError::new_err(format!("{ty} takes one value")));
            };
            let value = to_value::convert(file, given, ty.value_type(), ty.name())?;
            return Ok(EntityInstance::unstored(file, ty.name().to_owned(), value));
        }

        let absent =
            || NotFoundError::new_err(format!("{} has no entity or type {type}", schema.name()));
        let entity = schema.entity(r#type).ok_or_else(absent)?;
        let mut given: Vec<_> = entity.attributes().zip(args).collect();
        if given.len() < args.len() {
            return Err(PyTypeError::new_err(format!(
                "{entity} does not have {} attributes",
                args.len()
            )));
        }

        for (name, value) in named {
            let name: String = name.extract()?;
            let attribute = entity
                .attributes()
                .find(|attribute| attribute.name() == name);
            given.push((
                attribute.ok_or_else(|| {
                    PyAttributeError::new_err(format!("{entity} has no attribute '{name}'"))
                })?,
                value,
            ));
        }

        let mut values = Vec::new();
        for (attribute, value) in given.into_iter().filter(|(_, value)| !value.is_none()) {
            let place = format!("{entity}.{attribute}");
            if attribute.kind() != AttributeKind::Explicit {
                return Err(PyTypeError::new_err(format!(
                    "{place} is derived or inverse, and cannot be set"
                )));
            }
            values.push((
                attribute.name(),
                to_value::convert(file, &value, attribute.value_type(), &place)?,
            ));
        }
        let id = file
            .get()
            .edit(|model| model.insert_named(entity.name(), values))?;
        Ok(EntityInstance::stored(file, id))
    }

    /// `createIfcWall(...)` is `create_entity("IfcWall", ...)`.
    fn __getattr__<'py>(file: &Bound<'py, Self>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let absent = || PyAttributeError::new_err(format!("a file has no attribute '{name}'"));
        let entity = name.strip_prefix("create").ok_or_else(absent)?;
        file.py()
            .import("functools")?
            .call_method1("partial", (file.getattr("create_entity")?, entity))
    }

    /// Removes one instance. It leaves the aggregates that hold it, and other references to it are unset.
    fn remove(file: &Bound<'_, Self>, inst: &EntityInstance) -> PyResult<()> {
        let id = inst.id_in(file)?;
        file.get().edit(|model| model.remove_and_unlink(id))
    }

    /// Writes the model. The name says whether it is compressed.
    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let model = self.model();
        work::run(py, move || model.save(path).or_raise())
    }

    /// The model as Part 21.
    fn to_string(&self, py: Python<'_>) -> PyResult<String> {
        let model = self.model();
        work::run(py, move || {
            let mut bytes = Vec::new();
            model.write(&mut bytes).or_raise()?;
            Ok(String::from_utf8_lossy(&bytes).into_owned())
        })
    }

    /// Checks the model against its schema, files of your own rules, and buildingSMART's agreements.
    #[pyo3(signature = (*, rules = Vec::new(), agreements = false, waive = Vec::new()))]
    fn validate<'py>(
        &self,
        py: Python<'py>,
        rules: Vec<PathBuf>,
        agreements: bool,
        waive: Vec<String>,
    ) -> PyResult<Bound<'py, PyAny>> {
        checking::validate(
            py,
            self,
            Choice {
                rules,
                has_agreements: agreements,
                ..self.choice.clone()
            },
            waive,
        )
    }

    /// Checks the model against an IDS file.
    fn ids<'py>(&self, py: Python<'py>, path: PathBuf) -> PyResult<Bound<'py, PyAny>> {
        checking::check_ids(py, self, path)
    }

    /// The elements that a selector picks.
    fn select<'py>(
        file: &Bound<'py, Self>,
        selector: &Bound<'py, PyString>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        tuple_of(file, ids_of(file, selector)?)
    }

    /// A row for each element that a selector picks.
    #[pyo3(signature = (selector = "IfcElement".to_owned(), *, columns = Vec::new(), si = false))]
    fn schedule<'py>(
        file: &Bound<'py, Self>,
        selector: String,
        columns: Vec<String>,
        si: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let mut options = ScheduleOptions::default();
        options.columns = columns;
        options.is_in_si = si;
        building::schedule(file, selector, options)
    }

    /// A new model of these elements, or of those that a selector picks, with all that they need.
    fn extract(file: &Bound<'_, Self>, elements: &Bound<'_, PyAny>) -> PyResult<Self> {
        let ids = ids_of(file, elements)?;
        let model = file.get().model();
        let part = work::run(file.py(), move || extract(&model, ids).or_raise())?;
        Ok(Self::of(part, file.get().choice.clone()))
    }

    /// Removes elements with all that only they use, and gives the ids of all that went.
    #[pyo3(signature = (elements, *, keep_contents = false))]
    fn remove_elements(
        file: &Bound<'_, Self>,
        elements: &Bound<'_, PyAny>,
        keep_contents: bool,
    ) -> PyResult<Vec<u64>> {
        let ids = ids_of(file, elements)?;
        file.get().edit(|model| {
            if keep_contents {
                model.remove_keeping_contents(ids)
            } else {
                model.remove_elements(ids)
            }
        })
    }

    /// Adds all of another model to this one.
    fn merge<'py>(file: &Bound<'py, Self>, other: &Self) -> PyResult<Bound<'py, PyAny>> {
        building::merge(file, other)
    }

    /// The model in another release, and the account of every value that did not simply carry over.
    #[pyo3(signature = (to, *, mappings = Vec::new()))]
    fn migrate<'py>(
        &self,
        py: Python<'py>,
        to: PathBuf,
        mappings: Vec<PathBuf>,
    ) -> PyResult<(Self, Bound<'py, PyAny>)> {
        checking::migrate(py, self, to, mappings)
    }
}
