//! The class `file`: a model.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use ifc_express_runtime::{Header, ReadOptions, Severity, UntypedModel};
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::schemas::Choice;
use crate::work;

/// A model of IFC, of STEP, or of any other EXPRESS schema.
#[pyclass(frozen, name = "file", module = "ifc_express")]
pub struct File {
    /// Long work takes a share of the model. An edit made meanwhile goes to a copy, so no lock is held for long.
    pub model: Mutex<Arc<UntypedModel>>,
    pub choice: Choice,
}

/// Reads a model, by the schema that its header names or by the given one.
#[pyfunction]
#[pyo3(signature = (path, schema = None))]
pub fn open(py: Python<'_>, path: PathBuf, schema: Option<PathBuf>) -> PyResult<File> {
    work::run(py, move || {
        let choice = Choice {
            schema,
            ..Choice::default()
        };
        let header = Header::open(&path, &ReadOptions::new()).or_raise()?;
        let (loaded, options) = choice.load(&header, &path.to_string_lossy())?;
        let model = UntypedModel::open_as(loaded.schema, &path, &options).or_raise()?;

        if let Some(first) = model
            .read_findings()
            .iter()
            .find(|finding| finding.severity() == Severity::Error)
        {
            let place = format!("{}:{}", path.display(), first.line().unwrap_or(1));
            work::warn(format!(
                "{place}: {}; validate() lists all such errors",
                first.message()
            ));
        }
        Ok(File::of(model, choice))
    })
}

impl File {
    pub fn of(model: UntypedModel, choice: Choice) -> Self {
        Self {
            model: Mutex::new(Arc::new(model)),
            choice,
        }
    }

    pub fn model(&self) -> Arc<UntypedModel> {
        self.model
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    pub fn choice(&self) -> &Choice {
        &self.choice
    }

    pub fn edit<T>(
        &self,
        edit: impl FnOnce(&mut UntypedModel) -> ifc_express_runtime::Result<T>,
    ) -> PyResult<T> {
        edit(Arc::make_mut(
            &mut self.model.lock().unwrap_or_else(PoisonError::into_inner),
        ))
        .or_raise()
    }

    pub fn replace(&self, model: UntypedModel) {
        *self.model.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(model);
    }
}
