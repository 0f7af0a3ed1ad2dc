//! Checking instances against their schema.

mod causes;
mod checker;
mod driver;
mod messages;
mod options;
mod population;
mod report;
mod rules;
mod short_names;
mod values;

pub(crate) use checker::{Checker, Scope};
pub(crate) use driver::run;
pub use options::ValidateOptions;
pub use report::Report;
