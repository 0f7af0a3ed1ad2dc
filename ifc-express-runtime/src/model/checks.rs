//! Checking a model, one instance of it, or a value that is in none.

use super::draft::Draft;
use super::{Instance, UntypedModel};
use crate::dictionary::NameMatch;
use crate::dictionary::tables::{Type, TypeId};
use crate::validate::{self, Checker, Scope};
use crate::{
    Error, ErrorKind, Finding, FindingKind, Header, Report, Result, Schema, Severity,
    ValidateOptions, Value, part21,
};

const SCHEMA_NAME: &str = "Header.SchemaName";

impl UntypedModel {
    /// Checks the text, the header, the structure of each instance, and every rule, on all cores.
    pub fn validate(&self) -> Report {
        self.validate_with(&ValidateOptions::new())
    }

    /// As [`Self::validate`], with options.
    pub fn validate_with(&self, options: &ValidateOptions) -> Report {
        self.check(options, Scope::All)
    }

    fn check(&self, options: &ValidateOptions, scope: Scope) -> Report {
        // The header may have been edited since it was read.
        let of_text = self
            .read_findings
            .iter()
            .filter(|finding| finding.name() != SCHEMA_NAME)
            .cloned();
        let mismatch = schema_name_finding(
            &self.header,
            self.data.schema.tables.schemas,
            self.ignores_schema_name,
        );

        validate::run(
            self,
            &self.data,
            self.schema.code,
            of_text
                .chain(mismatch)
                .chain(self.header.findings())
                .collect(),
            options,
            scope,
        )
    }

    /// What a strict read refuses.
    pub(super) fn departures(&self, threads: usize) -> Vec<Finding> {
        let mut findings = self
            .check(&ValidateOptions::new().threads(threads), Scope::Structure)
            .into_findings();
        findings.retain(|finding| {
            matches!(
                finding.kind,
                FindingKind::Syntax | FindingKind::Header | FindingKind::Structure
            )
        });
        findings
    }
}

/// Compares the schemas that a header names with those of a set, the first of which is its main one.
pub(super) fn schema_name_finding(
    header: &Header,
    schemas: &[&str],
    ignores_schema_name: bool,
) -> Option<Finding> {
    let named = header.schema_name()?;
    let ours = schemas.first()?;
    let best = header
        .schema_names()
        .flat_map(|named| schemas.iter().map(|ours| NameMatch::of(named, ours)))
        .max()?;
    let (severity, detail) = match best {
        NameMatch::Same => return None,
        NameMatch::Different if !ignores_schema_name => (
            Severity::Error,
            format!("the header names the schema {named}, not {ours}"),
        ),
        _ => (
            Severity::Warning,
            format!("the header names the schema {named}, but the model is read as {ours}"),
        ),
    };

    let finding = Finding {
        severity,
        ..Finding::error(FindingKind::Header, detail)
    };
    Some(
        finding
            .of_check(SCHEMA_NAME)
            .at_line(header.schema_line().unwrap_or(0)),
    )
}

impl Instance<'_> {
    /// Checks this instance's values, structure and WHERE rules. UNIQUE and global rules need the whole model.
    pub fn validate(self) -> Vec<Finding> {
        let Some(position) = self.position() else {
            return Vec::new();
        };
        let store = &self.model.data.store;
        let mut checker = Checker::new(self.model.cx(), Scope::All);
        checker.check_record(position);
        [
            part21::faults_of(store, store.record(position)),
            checker.into_findings(),
        ]
        .concat()
    }
}

/// Checks a value, in no model, against a type: its widths, bounds, rules and format.
pub(crate) fn check_value(schema: &'static Schema, ty: TypeId, value: Value) -> Result<()> {
    let mut model = UntypedModel::scratch(schema);
    let value = Draft::new(&mut model).adapt(value, Type::Named(ty), 0)?;
    let segment = model.data.store.open_segment();
    let cells = model.data.store.encode(segment, &[value])?;
    model.data.bind_new_symbols();
    let mut checker = Checker::new(model.cx(), Scope::Detached);
    checker.check_detached_value(segment, cells[0], ty);
    Error::unless_empty(ErrorKind::Violation, checker.into_findings())
}

/// Checks an owned entity, in no model, with any that it holds by value.
pub(crate) fn check_entity(
    schema: &'static Schema,
    entity: TypeId,
    values: Vec<Value>,
) -> Result<()> {
    let mut model = UntypedModel::scratch(schema);
    model.insert_parts(vec![(entity, values)])?;
    Error::unless_empty(ErrorKind::Violation, check_detached(&model, 0))
}

/// Checks the records of a scratch model from `first` on. Their ids mean nothing to the caller.
pub(crate) fn check_detached(model: &UntypedModel, first: usize) -> Vec<Finding> {
    let mut checker = Checker::new(model.cx(), Scope::Detached);
    for position in first..model.data.store.records.len() {
        checker.check_record(position as u32);
    }
    checker
        .into_findings()
        .into_iter()
        .map(|finding| Finding {
            instance: None,
            ..finding
        })
        .collect()
}
