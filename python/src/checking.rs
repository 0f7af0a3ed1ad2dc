//! Validating, checking against an IDS and migrating, each with its report.

use std::path::PathBuf;

use ifc_express_requirements::Ids;
use ifc_express_runtime::rebuild::read_by;
use ifc_express_runtime::{Finding, Severity, ValidateOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::file::File;
use crate::schemas::Choice;
use crate::to_python::result_class;
use crate::work;

const MODEL: &str = "the model";

fn findings<'py>(py: Python<'py>, findings: &[Finding]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let class = result_class(py, "Finding")?;
    let convert = |it: &Finding| {
        let severity = if it.severity() == Severity::Error {
            "error"
        } else {
            "warning"
        };
        class.call1((
            severity,
            it.name(),
            it.instance(),
            it.entity(),
            it.line(),
            it.message(),
            it.schema_fault(),
        ))
    };
    findings.iter().map(convert).collect()
}

pub fn validate<'py>(
    py: Python<'py>,
    file: &File,
    choice: Choice,
    waived: Vec<String>,
) -> PyResult<Bound<'py, PyAny>> {
    let model = file.model();
    let report = work::run(py, move || {
        let (loaded, _) = choice.load(model.header(), MODEL)?;
        let mut report = loaded.validate_shared(&model, &ValidateOptions::new());
        for rule in &waived {
            report.waive(rule);
        }
        Ok(report)
    })?;

    result_class(py, "Report")?.call1((
        findings(py, report.findings())?,
        report.is_valid(),
        report.waived(),
    ))
}

pub fn check_ids<'py>(py: Python<'py>, file: &File, path: PathBuf) -> PyResult<Bound<'py, PyAny>> {
    let model = file.model();
    let report = work::run(py, move || {
        let at = |problem: &dyn std::fmt::Display| format!("{}: {problem}", path.display());
        let opened =
            Ids::open(&path).map_err(|cause| std::io::Error::new(cause.kind(), at(&cause)))?;
        let ids = opened.map_err(|problem| PyValueError::new_err(at(&problem)))?;

        for problem in ids.warnings().iter().chain(&ids.review(model.schema())) {
            work::warn(at(problem));
        }
        Ok(ids.check(&model))
    })?;

    let (specification, failure) = (
        result_class(py, "Specification")?,
        result_class(py, "Failure")?,
    );
    let mut specifications = Vec::new();
    for result in report.specifications {
        let convert = |it: ifc_express_requirements::ids::Failure| {
            failure.call1((
                &result.name,
                it.instance,
                it.entity,
                it.global_id,
                it.name,
                it.reasons,
            ))
        };

        let failed = result
            .failed
            .into_iter()
            .map(convert)
            .collect::<PyResult<Vec<_>>>()?;
        specifications.push(specification.call1((
            &result.name,
            result.passed,
            result.applicable,
            result.reason,
            failed,
        ))?);
    }
    result_class(py, "IdsReport")?.call1((specifications,))
}

pub fn migrate<'py>(
    py: Python<'py>,
    file: &File,
    to: PathBuf,
    mappings: Vec<PathBuf>,
) -> PyResult<(File, Bound<'py, PyAny>)> {
    let (model, choice) = (file.model(), file.choice().clone());
    let (migrated, report) = work::run(py, move || {
        let migration = choice.migration(model.header(), &to, &mappings)?;
        for warning in migration.warnings() {
            work::warn(warning);
        }
        let (result, report) = migration.run(&model).or_raise()?;

        let target = Choice {
            schema: Some(to),
            ..Choice::default()
        };
        let (loaded, _) = target.load(result.header(), MODEL)?;
        Ok((
            File::of(read_by(&result, loaded.schema).into_owned(), target),
            report,
        ))
    })?;

    let class = result_class(py, "Case")?;
    let cases = report.cases().iter().map(|it| {
        class.call1((
            it.action.to_string(),
            it.instance,
            &it.entity,
            &it.attribute,
            it.old.to_string(),
            &it.detail,
        ))
    });
    let parts = (
        cases.collect::<PyResult<Vec<_>>>()?,
        findings(py, report.new_errors())?,
        report.to_string(),
    );
    Ok((migrated, result_class(py, "MigrationReport")?.call1(parts)?))
}
