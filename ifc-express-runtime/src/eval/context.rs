//! The state of one evaluation: its limits and its failure.

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};

use super::Val;
use super::remembered::{ListKey, Memory, RecentColumns};
use crate::dataset::Dataset;
use crate::dictionary::Dictionary;
use crate::dictionary::tables::{AttributeId, Origin};
use crate::limits;
use crate::sifting::Sift;

/// The stack of the threads that validation starts.
pub(crate) const THREAD_STACK_BYTES: usize = 64 << 20;
/// How much of a caller's own stack an evaluation may use.
const BORROWED_STACK_BYTES: usize = 512 << 10;

/// What entering a derived attribute or a function counts.
pub const STEPS_OF_A_CALL: u8 = 4;

pub struct Cx<'m> {
    pub(crate) data: &'m Dataset,
    pub(crate) schema: &'static Dictionary,
    pub(crate) code: &'static dyn Code,
    /// The model that holds `data`. Only the functions that the runtime provides to rules know its type.
    pub(crate) model: &'m (dyn Any + Sync),
    /// Whether a reference to nothing is a failure, as for an accessor, or `?`, as for a rule.
    pub(super) is_access: bool,
    /// Whether nothing is hashed or remembered; see [`Code::is_plain`].
    pub(super) is_plain: bool,
    /// Negative once the evaluation has failed.
    pub(super) steps_left: Cell<i64>,
    step_limit: Cell<i64>,
    depth: Cell<u32>,
    stack_start: usize,
    stack_bytes: usize,
    pub(super) failure: RefCell<Option<Failure>>,
    /// The id of an instance that the evaluation reached, and that is missing or of no known entity.
    pub(super) flaw: Cell<Option<u64>>,
    pub(super) blame: RefCell<Blame>,
    /// Whether the last rule has left blame or misfits behind, which the next must not inherit.
    pub(super) has_notes: Cell<bool>,
    /// The list whose bounds are being evaluated.
    pub(super) bounding: Cell<Option<ListKey>>,
    /// Whether a derived attribute is being evaluated.
    pub(super) is_deriving: Cell<bool>,
    /// How often the evaluation has learnt something that no attribute of an instance at hand tells, such as its users.
    pub(super) outside_reads: Cell<u64>,
    pub(super) memory: OnceCell<Box<RefCell<Memory>>>,
    pub(super) recent_columns: RecentColumns,
}

/// Why an evaluation was left undecided.
#[derive(Clone)]
pub(crate) struct Failure {
    pub reason: String,
    pub cause: Cause,
    /// The function in which it arose; for a limit, the outermost, since that is where the work was asked for.
    pub origin: Option<Origin>,
    pub(super) steps_left: i64,
    /// The innermost derived attribute that was being evaluated.
    pub(super) derivation: Option<(u32, AttributeId)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cause {
    OutOfSteps,
    TooDeep,
    Other,
}

impl Failure {
    /// The reason with its place in the schema, which is `outside` unless it arose in a function.
    pub fn describe(&self, outside: Option<(&str, u32)>) -> String {
        match self.origin.or(outside) {
            Some((name, line)) => format!("{} (in {name}, line {line} of the schema)", self.reason),
            None => self.reason.clone(),
        }
    }
}

/// One call in progress.
pub struct Frame<'c, 'm> {
    cx: &'c Cx<'m>,
    origin: Option<&'static Origin>,
}

impl Drop for Frame<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        self.cx.leave(self.origin);
    }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

impl<'m> Cx<'m> {
    pub(crate) fn new(
        model: &'m (dyn Any + Sync),
        data: &'m Dataset,
        code: &'static dyn Code,
    ) -> Self {
        Self {
            model,
            data,
            schema: data.schema,
            code,
            is_access: false,
            is_plain: code.is_plain(),
            steps_left: limits::RULE_STEPS.into(),
            step_limit: limits::RULE_STEPS.into(),
            depth: 0.into(),
            stack_start: stack_position(),
            stack_bytes: BORROWED_STACK_BYTES,
            failure: RefCell::default(),
            flaw: Cell::default(),
            blame: RefCell::default(),
            has_notes: Cell::default(),
            bounding: Cell::default(),
            is_deriving: Cell::default(),
            outside_reads: Cell::default(),
            memory: OnceCell::new(),
            recent_columns: RecentColumns::default(),
        }
    }

    pub(crate) fn for_access(self) -> Self {
        Self {
            is_access: true,
            ..self
        }
    }

    /// For a thread with a stack of [`THREAD_STACK_BYTES`].
    pub(crate) fn on_own_thread(self) -> Self {
        Self {
            stack_bytes: THREAD_STACK_BYTES - (8 << 20),
            ..self
        }
    }

    #[inline]
    pub(crate) fn start(&self, steps: i64) {
        self.steps_left.set(steps);
        self.step_limit.set(steps);
        self.flaw.set(None);
        if self.has_notes.get() {
            self.drop_notes();
        }
    }

    #[cold]
    fn drop_notes(&self) {
        self.has_notes.set(false);
        self.blame.take();
        if let Some(memory) = self.memory.get() {
            let memory = &mut *memory.borrow_mut();
            memory.misfits = Vec::new();
            memory.misfit_positions = Default::default();
        }
    }

    #[inline]
    pub fn has_failed(&self) -> bool {
        self.steps_left.get() < 0
    }

    /// Why the evaluation failed, if it did. It can then go on from where it stood.
    #[inline]
    pub(crate) fn take_failure(&self) -> Option<Failure> {
        if !self.has_failed() {
            return None;
        }
        let failure = self.failure.take()?;
        self.steps_left.set(failure.steps_left.max(0));
        Some(failure)
    }

    pub(super) fn restore(&self, failure: Failure) {
        self.failure.replace(Some(failure));
        self.steps_left.set(-1);
    }

    #[inline]
    pub(crate) fn note_outside_read(&self) {
        self.outside_reads.set(self.outside_reads.get() + 1);
    }

    pub(crate) fn flaw(&self) -> Option<u64> {
        self.flaw.get()
    }

    pub(super) fn note_flaw(&self, id: Option<u64>) {
        self.flaw.set(self.flaw.get().or(id));
    }

    /// Ends the evaluation as undecided. The first reason stands.
    #[cold]
    pub fn fail(&self, reason: &str) -> Val {
        self.stop(reason, Cause::Other);
        Val::Unset
    }

    fn stop(&self, reason: &str, cause: Cause) {
        let steps_left = self.steps_left.replace(-1);
        let failure = || Failure {
            reason: reason.to_owned(),
            cause,
            origin: None,
            steps_left,
            derivation: None,
        };
        self.failure.borrow_mut().get_or_insert_with(failure);
    }

    #[cold]
    pub(super) fn place_failure(&self, origin: Option<&Origin>) {
        if let (Some(failure), Some(&origin)) = (&mut *self.failure.borrow_mut(), origin)
            && (failure.origin.is_none() || failure.cause != Cause::Other)
        {
            failure.origin = Some(origin);
        }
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
            self.stop(
                &format!("it is past the limit of {} steps", self.step_limit.get()),
                Cause::OutOfSteps,
            );
        }
        false
    }

    /// Starts a call of a function or a derivation; none if the evaluation has failed or is too deep.
    #[inline]
    pub fn enter(&self, origin: &'static Origin) -> Option<Frame<'_, 'm>> {
        self.descend().map(|mut frame| {
            frame.origin = Some(origin);
            frame
        })
    }

    /// As [`Self::enter`], for recursion of the runtime's own.
    #[inline]
    pub(super) fn descend(&self) -> Option<Frame<'_, 'm>> {
        self.go_deeper().then(|| Frame {
            cx: self,
            origin: None,
        })
    }

    /// Counts one more call in progress, unless the evaluation has failed or is too deep. [`Self::leave`] must follow.
    #[inline]
    pub(crate) fn go_deeper(&self) -> bool {
        if self.depth.get() >= limits::CALL_DEPTH || self.is_short_of_stack() {
            self.too_deep();
        }

        let may_go_on = self.spend(STEPS_OF_A_CALL.into());
        if may_go_on {
            self.depth.set(self.depth.get() + 1);
        }
        may_go_on
    }

    /// As [`Self::go_deeper`], but where that would fail, this does nothing.
    #[inline(always)]
    pub(super) fn try_going_deeper(&self) -> bool {
        let steps_left = self.steps_left.get() - i64::from(STEPS_OF_A_CALL);
        let has_room =
            steps_left >= 0 && self.depth.get() < limits::CALL_DEPTH && !self.is_short_of_stack();
        if has_room {
            self.steps_left.set(steps_left);
            self.depth.set(self.depth.get() + 1);
        }
        has_room
    }

    /// Ends a call. If it has failed, the failure is placed at `origin`.
    #[inline]
    pub(crate) fn leave(&self, origin: Option<&'static Origin>) {
        self.depth.set(self.depth.get() - 1);
        if self.has_failed() {
            self.place_failure(origin);
        }
    }

    /// As [`Self::leave`], for compiled code, which knows a routine by its number.
    #[inline]
    pub(crate) fn leave_routine(&self, number: u32) {
        self.leave(None);
        if self.has_failed() {
            self.place_failure(self.code.origin(number));
        }
    }

    #[inline]
    fn is_short_of_stack(&self) -> bool {
        self.stack_start.abs_diff(stack_position()) > self.stack_bytes
    }

    /// For the interpreter, whose stack also grows within one expression. False ends the evaluation.
    #[inline(always)]
    pub fn has_stack_left(&self) -> bool {
        let is_short = self.is_short_of_stack();
        if is_short {
            self.too_deep();
        }
        !is_short
    }

    #[cold]
    fn too_deep(&self) {
        self.stop(
            "calls nest past the limit of recursion; the data may hold a cycle",
            Cause::TooDeep,
        );
    }
}

/// What a back end of the compiler makes of a schema's expressions.
pub trait Code: Sync + std::panic::RefUnwindSafe {
    /// A WHERE rule of an entity or a type. False only if it is violated.
    fn rule(&self, cx: &Cx, number: u32, this: &Val) -> bool;
    /// The paths whose values a finding of that rule shows, unless the tables have them.
    fn shown_paths(&self, _number: u32) -> Option<String> {
        None
    }

    /// A derivation or a bound.
    fn expression(&self, cx: &Cx, number: u32, this: &Val) -> Val;
    /// Runs the body of a global rule, and then one clause. False only if that is violated.
    fn global_rule(&self, cx: &Cx, number: usize, clause: usize) -> bool;

    /// Where the schema states the routine or the derivation of this number, for code that does not say so on each call.
    fn origin(&self, _number: u32) -> Option<&Origin> {
        None
    }

    /// The code that tells which values of an instance need no check, if the back end has any.
    fn sift(&self) -> Option<Sift> {
        None
    }

    /// Whether every shortcut is to be off. Such plain evaluation is slow, and is the judge of each shortcut in tests.
    fn is_plain(&self) -> bool {
        false
    }
}

#[derive(Default)]
pub(crate) struct Blame {
    pub culprits: Vec<u32>,
    /// What the rule's `found(..)` last saw, and what that was for each culprit.
    pub found: Option<Val>,
    pub found_for: Vec<(u32, Val)>,
    /// For each element that broke the rule or left it undecided through a missing or unknown instance, the id of that.
    pub flaws: Vec<u64>,
}
