//! Sharing the checks of a model among threads.
//!
//! The work is cut the same way whatever the number of threads, and each piece starts with an
//! empty memory of results, so the findings do not depend on the threads, even at a step limit.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::Report;
use super::checker::{Checker, Scope};
use crate::eval::{Cx, THREAD_STACK_BYTES};
use crate::model::thread_count;
use crate::schema::tables::{GlobalRule, TypeId, UniqueRule};
use crate::{Finding, FindingKind, UntypedModel};

const RECORDS_IN_A_TASK: usize = 4096;

/// How to check a model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ValidateOptions {
    threads: usize,
}

impl ValidateOptions {
    /// Every check, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// Checks on at most this many threads; zero means one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads }
    }
}

enum Task {
    Global(&'static GlobalRule, usize),
    Unique(TypeId, &'static UniqueRule),
    Records(Range<u32>),
}

#[derive(Default)]
struct Outcome {
    findings: Vec<Finding>,
    unchecked: usize,
    integers_for_reals: usize,
    first_integer_for_real: Option<Finding>,
}

fn tasks(model: &UntypedModel, scope: Scope) -> Vec<Task> {
    let (schema, records) = (model.schema, model.store.records.len());
    let mut tasks = Vec::new();
    // The long ones come first, so that the short ones fill the time beside them.
    if scope == Scope::All {
        for rule in schema.tables.global_rules {
            tasks.extend((0..rule.clauses.len()).map(|clause| Task::Global(rule, clause)));
        }
        tasks.extend(
            schema.ids().flat_map(|id| schema.declaration(id).unique.iter().map(move |rule| Task::Unique(id, rule))),
        );
    }
    let starts = (0..records).step_by(RECORDS_IN_A_TASK);
    tasks.extend(starts.map(|start| Task::Records(start as u32..records.min(start + RECORDS_IN_A_TASK) as u32)));
    tasks
}

fn perform(task: &Task, cx: Cx, scope: Scope) -> Outcome {
    let mut checker = Checker::new(cx, scope);
    match *task {
        Task::Global(rule, clause) => checker.check_global_rule(rule, clause),
        Task::Unique(entity, rule) => checker.check_unique_rule(entity, rule),
        Task::Records(ref positions) => positions.clone().for_each(|position| checker.check_record(position)),
    }
    let Checker { findings, unchecked, integers_for_reals, first_integer_for_real, .. } = checker;
    Outcome { findings, unchecked, integers_for_reals, first_integer_for_real }
}

pub(super) fn run(model: &UntypedModel, options: &ValidateOptions, scope: Scope) -> Report {
    let (tasks, next) = (tasks(model, scope), AtomicUsize::new(0));
    let work = |has_large_stack: bool| {
        let mut outcomes = Vec::new();
        loop {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(task) = tasks.get(number) else { return outcomes };
            let cx = if has_large_stack { Cx::on_own_thread(model) } else { Cx::new(model) };
            outcomes.push((number, perform(task, cx, scope)));
        }
    };
    let threads = thread_count(options.threads).min(model.len().div_ceil(256)).max(1);
    let mut outcomes: Vec<_> = thread::scope(|threads_scope| {
        let spawn =
            |_| thread::Builder::new().stack_size(THREAD_STACK_BYTES).spawn_scoped(threads_scope, || work(true)).ok();
        let workers: Vec<_> = (0..threads).map_while(spawn).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    // Nothing is left unless the platform has no threads.
    outcomes.extend(work(false));
    outcomes.sort_by_key(|&(number, _)| number);

    let mut total =
        Outcome { findings: [model.read_findings(), &model.header.findings()].concat(), ..Outcome::default() };
    for (_, outcome) in outcomes {
        total.findings.extend(outcome.findings);
        total.unchecked += outcome.unchecked;
        total.integers_for_reals += outcome.integers_for_reals;
        total.first_integer_for_real = total.first_integer_for_real.or(outcome.first_integer_for_real);
    }
    if let Some(mut first) = total.first_integer_for_real {
        first.detail += &if total.integers_for_reals > 1 {
            format!(" (the first of {})", total.integers_for_reals)
        } else {
            String::new()
        };
        total.findings.push(first);
    }
    let is_global = |finding: &Finding| finding.instance.is_none() && finding.rule_text.is_some();
    total.findings.sort_by_key(|finding| {
        (is_global(finding), finding.line.is_none() && finding.instance.is_some(), finding.line, finding.instance)
    });
    Report::new(total.findings, model.len(), total.unchecked)
}

/// What a strict read refuses.
pub(crate) fn departures(model: &UntypedModel, threads: usize) -> Vec<Finding> {
    let mut findings = run(model, &ValidateOptions { threads }, Scope::Structure).into_findings();
    findings
        .retain(|finding| matches!(finding.kind, FindingKind::Syntax | FindingKind::Header | FindingKind::Structure));
    findings
}
