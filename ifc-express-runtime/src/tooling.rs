//! The interface for the other crates of ifc-express that open, check and write files. It is no public API.

use std::path::Path;

pub use crate::atomic_file::replace_file;
pub use crate::dictionary::NameMatch;
pub use crate::finding::names_rule;
pub use crate::model::check_schema_name;
pub use crate::notation::is_invisible_control;
#[cfg(feature = "zip")]
pub use crate::part21::Companions;
use crate::part21::Input;
pub use crate::part21::describe_foreign_file;
pub use crate::stable_hash::stable_hash;
use crate::{
    Error, ErrorKind, Finding, FindingKind, ReadOptions, Report, Result, Schema, Severity,
    UntypedModel,
};

/// The path and the text of each source file of this crate.
#[cfg(feature = "__source")]
pub static SOURCE: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/source.rs"));

/// Opens a model even if the options are strict and it has faults, which its report then lists.
pub fn open_to_check(
    schema: &'static Schema,
    path: &Path,
    options: &ReadOptions,
) -> Result<UntypedModel> {
    UntypedModel::load_leniently(Input::Path(path), options, schema)
}

/// What `--strict` does to a report.
pub fn make_errors_of_warnings(report: &mut Report) {
    for finding in report.findings_mut().iter_mut() {
        finding.severity = Severity::Error;
    }
}

/// A report of one finding, for a file that could be opened but not read as a model.
pub fn report_of(error: &Error) -> Report {
    let finding = match error.kind() {
        ErrorKind::WrongSchema => Finding::error(FindingKind::Header, error.message()),
        _ => Finding::error(FindingKind::Syntax, error.message()),
    };
    Report::new(
        vec![
            finding
                .of_check("Syntax.Unreadable")
                .at_line(error.line().unwrap_or(0)),
        ],
        0,
        0,
    )
}

/// The instances whose entity has one of these names, in any case and in file order. It needs no schema.
pub fn instances_named<'m>(
    model: &'m UntypedModel,
    names: &[&str],
) -> impl Iterator<Item = crate::Instance<'m>> + use<'m> {
    let store = &model.data.store;
    let is_wanted = |kind: usize| {
        let name = model.data.kind_name(kind as crate::store::Symbol);
        names
            .iter()
            .any(|wanted| wanted.eq_ignore_ascii_case(&name))
    };
    let wanted: Vec<_> = (0..store.symbols.len()).map(is_wanted).collect();

    let records = store.records.iter().zip(0..);
    let found =
        records.filter(move |(record, _)| wanted[usize::from(record.kind)] && record.is_instance());
    found.map(|(_, position)| crate::Instance::stored(model, position))
}
