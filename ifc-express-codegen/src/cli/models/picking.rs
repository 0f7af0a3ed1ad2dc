//! The option `--where`.

use ifc_express_requirements::Selector;
use ifc_express_runtime::{Instance, UntypedModel};

use crate::cli::failure::{Failure, Result};
use crate::cli::terminal;

/// Call it before a model is read, so that a slip wastes no time.
pub(in crate::cli) fn parse_selector(text: Option<&str>) -> Result<Option<Selector>> {
    text.map(Selector::parse)
        .transpose()
        .map_err(|error| Failure::cannot_run(error.to_string()))
}

pub(in crate::cli) fn pick<'m>(
    selector: &Selector,
    model: &'m UntypedModel,
) -> Result<Vec<Instance<'m>>> {
    let selection = selector
        .select(model)
        .map_err(|error| Failure::cannot_run(error.to_string()))?;
    for warning in &selection.warnings {
        terminal::warning_in_lines(&warning.to_string());
    }
    Ok(selection.elements)
}
