//! Counting what follows from a missing instance or an unknown entity under the one finding for that.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::{Finding, FindingKind, Severity};

/// Findings, and how they hang together. A flaw is the id of an instance that is missing or of no known entity.
#[derive(Default)]
pub(super) struct Findings {
    pub plain: Vec<Finding>,
    /// Each reports a flaw.
    pub causes: Vec<(u64, Finding)>,
    /// Each would perhaps not be there without a flaw.
    pub consequences: Vec<(u64, Finding)>,
    /// The flaws behind some cases of a rule that other cases break too.
    pub side_effects: Vec<(u64, String)>,
}

impl Findings {
    pub fn append(&mut self, other: Self) {
        self.plain.extend(other.plain);
        self.causes.extend(other.causes);
        self.consequences.extend(other.consequences);
        self.side_effects.extend(other.side_effects);
    }

    /// A consequence stays a finding of its own where nothing reports its flaw, as under a partial schema.
    pub fn fold(self) -> Vec<Finding> {
        let mut all = self.plain;
        // By flaw and by the instance that the cause stands on, and by flaw alone.
        let mut causes: HashMap<(u64, Option<u64>), usize> = HashMap::default();
        for (flaw, cause) in self.causes {
            causes.entry((flaw, cause.instance)).or_insert(all.len());
            causes.entry((flaw, None)).or_insert(all.len());
            all.push(cause);
        }

        // Reading has reported an instance that does not parse.
        for (at, finding) in all.iter().enumerate() {
            if let (Some(id), FindingKind::Syntax, Severity::Error) =
                (finding.instance, finding.kind, finding.severity)
            {
                causes.entry((id, None)).or_insert(at);
            }
        }

        let cause_of = |flaw, instance| {
            causes
                .get(&(flaw, instance))
                .or(causes.get(&(flaw, None)))
                .copied()
        };

        let mut counts: BTreeMap<(usize, String), usize> = BTreeMap::new();
        for (flaw, finding) in self.consequences {
            match cause_of(flaw, finding.instance) {
                Some(cause) => {
                    *counts
                        .entry((cause, finding.name().to_owned()))
                        .or_default() += 1
                }
                None => all.push(finding),
            }
        }

        for (cause, rule) in self
            .side_effects
            .into_iter()
            .filter_map(|(flaw, rule)| Some((cause_of(flaw, None)?, rule)))
        {
            *counts.entry((cause, rule)).or_default() += 1;
        }

        for ((cause, rule), count) in counts {
            all[cause].consequences.push((rule, count));
        }

        for cause in all
            .iter_mut()
            .filter(|finding| !finding.consequences.is_empty())
        {
            let count: usize = cause.consequences().map(|(_, count)| count).sum();
            let checks = if count == 1 {
                "check fails or is"
            } else {
                "checks fail or are"
            };
            cause.detail += &format!("; {count} more {checks} undecided because of this");
        }
        all
    }
}
