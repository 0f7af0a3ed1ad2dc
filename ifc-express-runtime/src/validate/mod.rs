//! Checking a model against its schema.

mod checker;
mod driver;
mod population;
mod report;
mod values;

pub use driver::ValidateOptions;
pub(crate) use driver::departures;
pub use report::Report;

use crate::eval::Cx;
use crate::schema::Schema;
use crate::schema::tables::{Type, TypeId};
use crate::{Error, ErrorKind, Finding, Instance, Result, UntypedModel, Value};
use checker::{Checker, Scope};

impl UntypedModel {
    /// Checks the text, the header, the structure of each instance, and every rule, on all cores.
    pub fn validate(&self) -> Report {
        self.validate_with(&ValidateOptions::new())
    }

    /// As [`Self::validate`], with options.
    pub fn validate_with(&self, options: &ValidateOptions) -> Report {
        driver::run(self, options, Scope::All)
    }
}

impl Instance<'_> {
    /// Checks this instance's structure and WHERE rules. UNIQUE and global rules need the whole model.
    pub fn validate(self) -> Vec<Finding> {
        let mut checker = Checker::new(Cx::new(self.model), Scope::All);
        self.position().into_iter().for_each(|position| checker.check_record(position));
        checker.findings
    }
}

/// Checks a value, in no model, against a type: its widths, bounds, rules and format.
pub(crate) fn check_value(schema: &'static Schema, ty: TypeId, value: Value) -> Result<()> {
    let mut model = UntypedModel::empty(schema);
    let value = model.adapt(value, Type::Named(ty), 0)?;
    let segment = model.store.open_segment();
    let cells = model.store.encode(segment, &[value])?;
    model.bind_new_symbols();
    let mut checker = Checker::new(Cx::new(&model), Scope::Detached);
    checker.check_detached_value(segment, cells[0], ty);
    Error::unless_empty(ErrorKind::Violation, checker.findings)
}

/// Checks an owned entity, in no model, with any that it holds by value.
pub(crate) fn check_entity(schema: &'static Schema, entity: TypeId, values: Vec<Value>) -> Result<()> {
    let mut model = UntypedModel::empty(schema);
    model.detach();
    model.insert_parts(vec![(entity, values)])?;
    Error::unless_empty(ErrorKind::Violation, check_detached(&model, 0))
}

/// Checks the records of a scratch model from `first` on. Their ids mean nothing to the caller.
pub(crate) fn check_detached(model: &UntypedModel, first: usize) -> Vec<Finding> {
    let mut checker = Checker::new(Cx::new(model), Scope::Detached);
    (first..model.store.records.len()).for_each(|position| checker.check_record(position as u32));
    checker.findings.into_iter().map(|finding| Finding { instance: None, ..finding }).collect()
}
