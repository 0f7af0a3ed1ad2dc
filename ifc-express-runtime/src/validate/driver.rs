//! Sharing the checks of a model among threads.
//!
//! Each thread remembers results across its tasks, so the steps that a rule takes depend on how the tasks fall. Only a
//! rule that runs out of steps can show that, and the model is then checked again on one thread.

use std::any::Any;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use foldhash::HashMap;

use super::causes::Findings;
use super::checker::{Checker, Scope};
use super::rules::NO_STEPS;
use super::{Report, ValidateOptions};
use crate::dataset::Dataset;
use crate::dictionary::tables::{TypeId, UniqueRule};
use crate::eval::{Code, Cx, THREAD_STACK_BYTES};
use crate::part21::thread_count;
use crate::{Finding, FindingKind};

const RECORDS_IN_A_TASK: usize = 4096;

enum Task {
    /// A rule and a clause of it.
    Global(usize, usize),
    Unique(TypeId, &'static UniqueRule),
    Records(Range<u32>),
}

#[derive(Default)]
struct Outcome {
    findings: Findings,
    unchecked: usize,
    integers_for_reals: usize,
    first_integer_for_real: Option<Finding>,
}

struct Job<'m> {
    model: &'m (dyn Any + Sync),
    data: &'m Dataset,
    code: &'static dyn Code,
    scope: Scope,
    tasks: Vec<Task>,
    /// The names of the rules that are skipped, and the steps of the WHERE rules among them.
    skipped: Vec<String>,
    steps: HashMap<u32, i64>,
}

impl Job<'_> {
    fn add_rules(&mut self, options: &ValidateOptions) {
        let schema = self.data.schema;
        let mut is_run = |scope, label| match options.skips(scope, label) {
            Some(name) => {
                self.skipped.push(name);
                false
            }
            None => true,
        };

        for (number, rule) in schema.tables.global_rules.iter().enumerate() {
            let is_agreement = schema
                .reporting_of(number, 0)
                .is_some_and(|reporting| reporting.is_agreement);
            if is_agreement && !options.has_agreements {
                continue;
            }

            let clauses =
                (0..rule.clauses.len()).filter(|&clause| is_run(rule.name, rule.clauses[clause].0));
            self.tasks
                .extend(clauses.map(|clause| Task::Global(number, clause)));
        }

        for id in schema.ids() {
            let declaration = schema.declaration(id);
            let unique = declaration
                .unique
                .iter()
                .filter(|rule| is_run(declaration.name, rule.0));
            self.tasks.extend(unique.map(|rule| Task::Unique(id, rule)));
            let skipped = declaration
                .rules
                .iter()
                .filter(|rule| !is_run(declaration.name, rule.label));
            self.steps
                .extend(skipped.map(|rule| (rule.number, NO_STEPS)));
        }
    }

    fn add_records(&mut self) {
        let records = self.data.store.records.len();
        let task = |start: usize| {
            Task::Records(start as u32..records.min(start + RECORDS_IN_A_TASK) as u32)
        };
        self.tasks
            .extend((0..records).step_by(RECORDS_IN_A_TASK).map(task));
    }

    /// In the order of the tasks; none if several threads were at work and a rule ran out of steps.
    fn run(&self, threads: usize) -> Option<Vec<Outcome>> {
        let next = AtomicUsize::new(0);
        let is_void = AtomicBool::new(false);
        let work = |cx| {
            let mut checker = Checker::new(cx, self.scope);
            checker.steps = self.steps.clone();
            let mut outcomes = Vec::new();
            while !is_void.load(Ordering::Relaxed) {
                let number = next.fetch_add(1, Ordering::Relaxed);
                let Some(task) = self.tasks.get(number) else {
                    break;
                };
                outcomes.push((number, perform(task, &mut checker)));
                is_void.fetch_or(checker.has_run_out && threads > 1, Ordering::Relaxed);
            }
            outcomes
        };

        let mut outcomes: Vec<_> = thread::scope(|scope| {
            let spawn = |_| {
                let builder = thread::Builder::new().stack_size(THREAD_STACK_BYTES);
                builder
                    .spawn_scoped(scope, || {
                        work(Cx::new(self.model, self.data, self.code).on_own_thread())
                    })
                    .ok()
            };
            let workers: Vec<_> = (0..threads).map_while(spawn).collect();
            let finish = |worker: thread::ScopedJoinHandle<_>| {
                worker
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            workers.into_iter().flat_map(finish).collect()
        });

        // Nothing is left unless the platform has no threads.
        outcomes.extend(work(Cx::new(self.model, self.data, self.code)));
        outcomes.sort_by_key(|&(number, _)| number);
        (!is_void.into_inner()).then(|| outcomes.into_iter().map(|(_, outcome)| outcome).collect())
    }
}

fn perform(task: &Task, checker: &mut Checker) -> Outcome {
    match *task {
        Task::Global(rule, clause) => checker.check_global_rule(rule, clause),
        Task::Unique(entity, rule) => checker.check_unique_rule(entity, rule),
        Task::Records(ref positions) => {
            if checker.kinds_with_sound_inverses.is_empty() {
                checker.survey_inverses();
            }
            for position in positions.clone() {
                checker.check_record(position);
            }
        }
    }

    checker.cx.forget_cheap_results();
    Outcome {
        findings: std::mem::take(&mut checker.findings),
        unchecked: std::mem::take(&mut checker.unchecked),
        integers_for_reals: std::mem::take(&mut checker.integers_for_reals),
        first_integer_for_real: checker.first_integer_for_real.take(),
    }
}

/// Checks all instances. `of_text` are the findings of reading and of the header.
pub(crate) fn run(
    model: &(dyn Any + Sync),
    data: &Dataset,
    code: &'static dyn Code,
    of_text: Vec<Finding>,
    options: &ValidateOptions,
    scope: Scope,
) -> Report {
    if let Some(finding) =
        super::short_names::finding(data).filter(|_| !data.schema.tables.is_partial)
    {
        return Report::new([of_text, vec![finding]].concat(), data.len(), data.len());
    }

    let mut job = Job {
        model,
        data,
        code,
        scope,
        tasks: Vec::new(),
        skipped: Vec::new(),
        steps: HashMap::default(),
    };

    // The long tasks come first, so that the short ones fill the time beside them.
    if scope == Scope::All {
        job.add_rules(options);
    }
    job.add_records();
    let threads = thread_count(options.threads)
        .min(data.len().div_ceil(256))
        .max(1);
    let outcomes = job.run(threads).or_else(|| job.run(1)).unwrap_or_default();

    let mut total = Outcome::default();
    total.findings.plain = of_text;
    for outcome in outcomes {
        total.findings.append(outcome.findings);
        total.unchecked += outcome.unchecked;
        total.integers_for_reals += outcome.integers_for_reals;
        total.first_integer_for_real = total
            .first_integer_for_real
            .or(outcome.first_integer_for_real);
    }

    let mut findings = total.findings.fold();
    if let Some(mut first) = total.first_integer_for_real {
        if total.integers_for_reals > 1 {
            first.detail += &format!(" (the first of {})", total.integers_for_reals);
        }
        findings.push(first);
    }

    if options.has_agreements
        && !data
            .schema
            .reporting
            .iter()
            .any(|reporting| reporting.is_agreement)
    {
        let detail =
            "the agreements were asked for, but the schema was generated or loaded without them";
        findings
            .push(Finding::error(FindingKind::Undecided, detail).of_check("Agreements.Missing"));
    }

    let is_global = |finding: &Finding| {
        finding.instance.is_none()
            && (finding.rule_text.is_some() || finding.kind == FindingKind::Agreement)
    };
    findings.sort_by_key(|finding| {
        (
            is_global(finding),
            finding.line.is_none() && finding.instance.is_some(),
            finding.line,
            finding.instance,
        )
    });
    let mut report = Report::new(findings, data.len(), total.unchecked);
    report.skipped = job.skipped;
    report.skipped.sort();
    report
}
