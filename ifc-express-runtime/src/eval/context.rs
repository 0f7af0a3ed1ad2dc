//! The state of one evaluation: its limits, its failure, and what it remembers.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::value::{int, real};
use super::{Key, Val};
use crate::schema::Schema;
use crate::store::Span;
use crate::{UntypedModel, limits};

/// The stack of the threads that validation starts.
pub(crate) const THREAD_STACK_BYTES: usize = 64 << 20;
/// How much of a caller's own stack an evaluation may use.
const BORROWED_STACK_BYTES: usize = 512 << 10;

/// A stored list: its segment and its cells.
type ListKey = (u16, Span);

pub struct Cx<'m> {
    pub(crate) model: &'m UntypedModel,
    pub(crate) schema: &'static Schema,
    /// Whether a reference to nothing is a failure, as for an accessor, or `?`, as for a rule.
    pub(super) is_access: bool,
    /// Negative once the evaluation has failed.
    steps_left: Cell<i64>,
    step_limit: Cell<i64>,
    depth: Cell<u32>,
    stack_start: usize,
    stack_bytes: usize,
    failure: RefCell<Option<(String, Exhaustion)>>,
    /// The last element that made a `SIZEOF(QUERY(..)) = 0` false.
    pub(super) witness: Cell<Option<u32>>,
    /// The list whose bounds are being evaluated.
    pub(super) bounding: Cell<Option<ListKey>>,
    remembered: RefCell<HashMap<(u32, [u32; 2]), Val>>,
    pub(super) stored_keys: RefCell<HashMap<ListKey, Option<Rc<HashSet<Key>>>>>,
}

/// Whether a failure was that of running out of steps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Exhaustion {
    OutOfSteps,
    Other,
}

/// One call in progress.
pub struct Frame<'c>(&'c Cell<u32>);

impl Drop for Frame<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

impl<'m> Cx<'m> {
    pub(crate) fn new(model: &'m UntypedModel) -> Self {
        Self {
            model,
            schema: model.schema,
            is_access: false,
            steps_left: limits::RULE_STEPS.into(),
            step_limit: limits::RULE_STEPS.into(),
            depth: 0.into(),
            stack_start: stack_position(),
            stack_bytes: BORROWED_STACK_BYTES,
            failure: RefCell::default(),
            witness: Cell::default(),
            bounding: Cell::default(),
            remembered: RefCell::default(),
            stored_keys: RefCell::default(),
        }
    }

    pub(crate) fn for_access(model: &'m UntypedModel) -> Self {
        Self { is_access: true, ..Self::new(model) }
    }

    /// For a thread with a stack of [`THREAD_STACK_BYTES`].
    pub(crate) fn on_own_thread(model: &'m UntypedModel) -> Self {
        Self { stack_bytes: THREAD_STACK_BYTES - (4 << 20), ..Self::new(model) }
    }

    #[inline]
    pub(crate) fn start(&self, steps: i64) {
        self.steps_left.set(steps);
        self.step_limit.set(steps);
        self.witness.set(None);
    }

    #[inline]
    pub(crate) fn has_failed(&self) -> bool {
        self.steps_left.get() < 0
    }

    #[inline]
    pub(crate) fn take_failure(&self) -> Option<String> {
        self.take_failure_with_cause().map(|(reason, _)| reason)
    }

    /// Why the evaluation failed, if it did. The context can then be used again.
    #[inline]
    pub(crate) fn take_failure_with_cause(&self) -> Option<(String, Exhaustion)> {
        if !self.has_failed() {
            return None;
        }
        self.start(limits::RULE_STEPS);
        self.failure.take()
    }

    pub(crate) fn take_witness(&self) -> Option<u32> {
        self.witness.take()
    }

    /// Ends the evaluation as undecided. The first reason stands.
    #[cold]
    pub fn fail(&self, reason: &str) -> Val {
        self.stop(reason, Exhaustion::Other);
        Val::Unset
    }

    fn stop(&self, reason: &str, cause: Exhaustion) {
        self.failure.borrow_mut().get_or_insert_with(|| (reason.to_owned(), cause));
        self.steps_left.set(-1);
    }

    /// Counts `steps` of work, and says whether the evaluation may go on.
    #[inline]
    pub(crate) fn spend(&self, steps: usize) -> bool {
        let left = self.steps_left.get() - steps as i64;
        self.steps_left.set(left);
        left >= 0 || self.run_out()
    }

    #[cold]
    fn run_out(&self) -> bool {
        if self.failure.borrow().is_none() {
            self.stop(&format!("it is past the limit of {} steps", self.step_limit.get()), Exhaustion::OutOfSteps);
        }
        false
    }

    /// Starts a call; none if the evaluation has failed or is too deep.
    #[inline]
    pub fn enter(&self) -> Option<Frame<'_>> {
        if self.depth.get() >= limits::CALL_DEPTH || self.stack_start.abs_diff(stack_position()) > self.stack_bytes {
            self.too_deep();
        }
        self.spend(4).then(|| {
            self.depth.set(self.depth.get() + 1);
            Frame(&self.depth)
        })
    }

    #[cold]
    fn too_deep(&self) {
        self.fail("calls nest past the limit of recursion; the data may hold a cycle");
    }

    /// Evaluates the pure `body` once for each list of up to two instances. `key` names the body.
    pub fn remember(&self, key: u32, arguments: &[&Val], body: &dyn Fn() -> Val) -> Val {
        let mut positions = [0; 2];
        for (position, argument) in positions.iter_mut().zip(arguments) {
            let Val::Instance(instance) = argument else { return body() };
            *position = *instance;
        }
        if let Some(value) = self.remembered.borrow().get(&(key, positions)) {
            return value.clone();
        }
        let value = body();
        let mut remembered = self.remembered.borrow_mut();
        // A global rule over all pairs would otherwise remember each pair.
        if !self.has_failed() && remembered.len() < 1 << 20 {
            remembered.insert((key, positions), value.clone());
        }
        value
    }

    /// The turns of `REPEAT i := from TO to BY step`.
    pub fn count_from(&self, from: &Val, to: &Val, step: &Val) -> Turns<'_, 'm> {
        let (from, to, step) = (from.clone(), to.number(), step.clone());
        let span = from.number().zip(to).zip(step.number());
        if span.is_some_and(|(_, step)| step == 0.0) {
            self.fail("the increment of a REPEAT is zero");
        }
        let turns = span.map_or(0, |((from, to), step)| (((to - from) / step).floor() + 1.0) as i64);
        Turns { cx: self, from, step, turn: 0, turns }
    }

    /// The turns of a `REPEAT` that only a condition, an `ESCAPE` or the step limit ends.
    pub fn turns(&self) -> Turns<'_, 'm> {
        Turns { cx: self, from: int(0), step: int(0), turn: 0, turns: i64::MAX }
    }
}

pub struct Turns<'c, 'm> {
    cx: &'c Cx<'m>,
    from: Val,
    step: Val,
    turn: i64,
    turns: i64,
}

impl Iterator for Turns<'_, '_> {
    type Item = Val;

    fn next(&mut self) -> Option<Val> {
        if self.turn >= self.turns || !self.cx.spend(1) {
            return None;
        }
        let turn = self.turn;
        self.turn += 1;
        Some(match (&self.from, &self.step) {
            (Val::Integer(from, _), Val::Integer(step, _)) => int(from.wrapping_add(step.wrapping_mul(turn))),
            (from, step) => real(from.number()? + step.number()? * turn as f64),
        })
    }
}
