//! Holding what a command writes against what it read.

use std::collections::BTreeMap;

use ifc_express_runtime::{Report, Severity, UntypedModel};

use crate::cli::terminal::{self, counted};

/// Warns of each rule that the result breaks more often than the inputs did together. Those are checked only if needed.
pub(in crate::cli) fn warn_of_new_errors(
    result: &UntypedModel,
    check_inputs: impl FnOnce() -> Vec<Report>,
) {
    let after = [result.validate()];
    if after[0].is_valid() {
        return;
    }

    let before = check_inputs();
    let known = error_counts(&before);
    for (rule, count) in error_counts(&after) {
        let added = count.saturating_sub(known.get(rule).copied().unwrap_or(0));
        if added > 0 {
            terminal::warning(&format!(
                "the result has {} of {rule}; `validate` shows more",
                counted(added, "new error")
            ));
        }
    }
}

fn error_counts(reports: &[Report]) -> BTreeMap<&str, usize> {
    let mut counts = BTreeMap::new();
    for error in reports
        .iter()
        .flat_map(Report::findings)
        .filter(|finding| finding.severity() == Severity::Error)
    {
        *counts.entry(error.name()).or_default() += 1;
    }
    counts
}
