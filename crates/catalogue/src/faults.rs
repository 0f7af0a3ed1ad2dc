//! The rules of published schemas that fail sound models. `faults.tsv` lists them.

use std::sync::LazyLock;

use ifc_express_runtime::Finding;

use crate::entries::Entry;

/// One line of the table.
struct Fault {
    schemas: Vec<&'static str>,
    rules: Vec<&'static str>,
    /// What the detail of a finding must hold, or after a `!`, must not.
    conditions: Vec<&'static str>,
    reason: &'static str,
}

static FAULTS: LazyLock<Vec<Fault>> = LazyLock::new(|| {
    let lines = include_str!("faults.tsv")
        .lines()
        .filter(|line| !line.starts_with('#'));
    lines.filter_map(Fault::parse).collect()
});

impl Fault {
    fn parse(line: &'static str) -> Option<Self> {
        let mut columns = line.split('\t');

        Some(Self {
            schemas: columns.next()?.split(' ').collect(),
            rules: columns.next()?.split(' ').collect(),
            conditions: columns.next()?.split('&').collect(),
            reason: columns.next()?,
        })
    }
}

impl Entry {
    /// Why the schema is at fault for this finding and not the model, if that is known.
    pub fn fault_behind(&self, finding: &Finding) -> Option<&'static str> {
        let name = finding.name();
        let is_rule = |rule: &&str| *rule == "*" || rule.eq_ignore_ascii_case(name);
        let holds = |condition: &&str| match condition.strip_prefix('!') {
            Some(text) => !finding.detail().contains(text),
            None => finding.detail().contains(condition),
        };

        let is_behind = |fault: &&Fault| {
            fault.schemas.contains(&self.name)
                && fault.rules.iter().any(is_rule)
                && fault.conditions.iter().all(holds)
        };
        FAULTS.iter().find(is_behind).map(|fault| fault.reason)
    }
}
