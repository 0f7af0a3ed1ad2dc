//! The errors of a migrated model that its input did not have.

use std::collections::BTreeMap;

use foldhash::HashMap;
use ifc_express_runtime::{Finding, Severity, UntypedModel};

type ByInstance = BTreeMap<Option<u64>, Vec<Finding>>;

fn errors_by(
    findings: impl IntoIterator<Item = Finding>,
    owner: impl Fn(&Finding) -> Option<u64>,
) -> ByInstance {
    let mut errors = ByInstance::new();
    for error in findings
        .into_iter()
        .filter(|finding| finding.severity() == Severity::Error)
    {
        errors.entry(owner(&error)).or_default().push(error);
    }
    errors
}

/// `origins` has, for each instance that was added, the one that it was added for.
pub(super) fn new_errors(
    input: &UntypedModel,
    result: &UntypedModel,
    origins: &HashMap<u64, u64>,
) -> Vec<Finding> {
    let origin = |error: &Finding| {
        std::iter::successors(error.instance(), |id| origins.get(id).copied())
            .take(8)
            .last()
    };
    let after = errors_by(result.validate().into_findings(), origin);

    // Checking only the suspects is far quicker, and most often explains all.
    let suspects = after.keys().filter_map(|&id| input.instance(id?));
    let unexplained = beyond(
        &after,
        errors_by(suspects.flat_map(|it| it.validate()), Finding::instance),
    );
    if unexplained.is_empty() {
        return unexplained;
    }

    beyond(
        &after,
        errors_by(input.validate().into_findings(), Finding::instance),
    )
}

/// Releases rename their rules, so an error also counts as an old one of its kind on its instance that has no heir.
fn beyond(after: &ByInstance, mut before: ByInstance) -> Vec<Finding> {
    let mut new = Vec::new();
    for (instance, errors) in after {
        let mut old = before.remove(instance).unwrap_or_default();
        let mut take = |is_same: &dyn Fn(&Finding) -> bool| {
            old.iter()
                .rposition(is_same)
                .map(|at| old.swap_remove(at))
                .is_some()
        };

        let unnamed: Vec<_> = errors
            .iter()
            .filter(|error| !take(&|old| old.name() == error.name()))
            .collect();
        let scope = |error: &Finding| error.name().split('.').next().map(str::to_owned);
        let is_heir = |error: &Finding, old: &Finding| {
            old.kind() == error.kind() && (instance.is_some() || scope(old) == scope(error))
        };
        new.extend(
            unnamed
                .into_iter()
                .filter(|error| !take(&|old| is_heir(error, old)))
                .cloned(),
        );
    }
    new
}
