//! What the commands that read models share: their options, their files, and their output.

mod file;
mod new_errors;
mod open;
mod output;
mod picking;
mod reading;

pub(super) use file::ModelFile;
pub(super) use new_errors::warn_of_new_errors;
pub(super) use open::Opened;
pub(super) use output::Output;
pub(super) use picking::{parse_selector, pick};
pub(super) use reading::Reading;
