//! The properties of an element, and selecting, tabling and merging elements.

use ifc_express_requirements::{Cell, Schedule, ScheduleOptions, Selector};
use ifc_express_runtime::building::{EditBuilding, Element, Units};
use ifc_express_runtime::{Instance, UntypedModel};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::OrRaise;
use crate::file::File;
use crate::instance::EntityInstance;
use crate::{to_python, to_value, work};

#[derive(Clone, Copy)]
pub enum Sets {
    Properties,
    Quantities,
}

pub fn sets<'py>(
    file: &Bound<'py, File>,
    owner: &EntityInstance,
    kind: Sets,
    is_in_si: bool,
) -> PyResult<Bound<'py, PyDict>> {
    let read = |instance: Instance| match (Element::from(instance), kind, is_in_si) {
        (element, Sets::Properties, false) => Ok(element.properties()),
        (element, Sets::Quantities, false) => Ok(element.quantities()),
        (element, Sets::Properties, true) => {
            element.properties_in_si(&Units::of(instance.model())?)
        }
        (element, Sets::Quantities, true) => {
            element.quantities_in_si(&Units::of(instance.model())?)
        }
    };

    let all = PyDict::new(file.py());
    for (name, set) in owner.read(read)?.or_raise()? {
        all.set_item(name, to_python::convert_set(file, set)?)?;
    }
    Ok(all)
}

pub fn set(
    file: &Bound<'_, File>,
    owner: &EntityInstance,
    kind: Sets,
    (set, name): (&str, &str),
    value: &Bound<'_, PyAny>,
) -> PyResult<()> {
    let id = owner.id_in(file)?;
    let value = to_value::convert_plain(file, value)?;
    file.get().edit(|model| match kind {
        Sets::Properties => model.set_property(id, set, name, value),
        Sets::Quantities => model.set_quantity(id, set, name, value),
    })
}

/// Call it within [`work::run`].
pub fn pick<'m>(model: &'m UntypedModel, selector: &str) -> PyResult<Vec<Instance<'m>>> {
    let selection = Selector::parse(selector).and_then(|selector| selector.select(model));
    let selection = selection.map_err(|mistake| PyValueError::new_err(mistake.to_string()))?;
    for warning in selection.warnings.iter() {
        work::warn(warning.to_string());
    }
    Ok(selection.elements)
}

pub fn schedule<'py>(
    file: &Bound<'py, File>,
    selector: String,
    options: ScheduleOptions,
) -> PyResult<Bound<'py, PyAny>> {
    let py = file.py();
    let model = file.get().model();
    let (headings, rows) = work::run(py, move || {
        let schedule = Schedule::new(&model, pick(&model, &selector)?, &options).or_raise()?;
        for warning in schedule.warnings() {
            work::warn(warning);
        }
        let rows: Result<Vec<_>, _> = schedule
            .elements()
            .iter()
            .map(|&element| schedule.row(element))
            .collect();
        Ok((schedule.headings(), rows.or_raise()?))
    })?;

    let convert = |cell| match cell {
        Cell::Empty => Ok(py.None()),
        Cell::Text(text) => text.into_py_any(py),
        Cell::Integer(integer) => integer.into_py_any(py),
        Cell::Real(real) => real.into_py_any(py),
        Cell::Truth(truth) => truth.into_py_any(py),
    };
    let rows = rows
        .into_iter()
        .map(|row| row.into_iter().map(convert).collect::<PyResult<Vec<_>>>());
    to_python::result_class(py, "Schedule")?.call1((headings, rows.collect::<PyResult<Vec<_>>>()?))
}

pub fn merge<'py>(file: &Bound<'py, File>, other: &File) -> PyResult<Bound<'py, PyAny>> {
    let py = file.py();
    let (own, added) = (file.get().model(), other.model());
    let (model, merged) = work::run(py, move || {
        let mut model = UntypedModel::clone(&own);
        let merged = model.merge_and_report(&added).or_raise()?;
        for difference in &merged.differences {
            work::warn(difference);
        }
        Ok((model, merged))
    })?;
    file.get().replace(model);

    let text = |value: &ifc_express_runtime::Value| value.as_str().map(str::to_owned);
    let clashes: Vec<_> = merged
        .clashes
        .iter()
        .map(|it| (it.instance, it.attribute, text(&it.old), text(&it.new)))
        .collect();
    to_python::result_class(py, "MergeReport")?.call1((clashes, merged.joined))
}
