//! The rules of published schemas that fail sound models. `faults.tsv` lists them.

use ifc_express_runtime::Finding;

use crate::entries::Entry;

const FAULTS: &str = include_str!("faults.tsv");

impl Entry {
    /// Why the schema is at fault for this finding and not the model, if that is known.
    pub fn fault_behind(&self, finding: &Finding) -> Option<&'static str> {
        FAULTS
            .lines()
            .filter(|line| !line.starts_with('#'))
            .find_map(|line| {
                let mut columns = line.split('\t');
                columns
                    .next()?
                    .split(' ')
                    .find(|&schema| schema == self.name)?;
                let is_rule = |rule: &str| rule == "*" || rule.eq_ignore_ascii_case(finding.name());
                columns.next()?.split(' ').find(|rule| is_rule(rule))?;
                let holds = |condition: &str| match condition.strip_prefix('!') {
                    Some(text) => !finding.detail().contains(text),
                    None => finding.detail().contains(condition),
                };
                columns
                    .next()?
                    .split('&')
                    .all(holds)
                    .then(|| columns.next())?
            })
    }
}
