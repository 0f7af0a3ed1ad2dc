//! Calling a function or a procedure. A call counts towards the limits of its rule, and its result may be remembered.
//!
//! Each takes the position of its routine in the generated table, under which a failure in it is placed.

use super::operand::{Operand, ToVal, evaluate, evaluate_all};
use super::typed::{Generic, Typed, typed, unset};
use crate::eval::{Cx, Mark, Val, with_cx, within};

/// Runs the body of a function, unless the evaluation has failed or is too deep.
#[inline]
pub fn call<T: Typed>(routine: u32, body: impl FnOnce() -> T) -> T {
    if !enter() {
        return unset();
    }
    let _running = Running(routine);
    body()
}

/// As [`call`], for a procedure.
#[inline]
pub fn perform(routine: u32, body: impl FnOnce()) {
    if enter() {
        let _running = Running(routine);
        body();
    }
}

fn enter() -> bool {
    with_cx(|cx| cx.go_deeper())
}

/// Ends the call when it is dropped. So the result is made in its final place, and is not copied there.
struct Running(u32);

impl Drop for Running {
    fn drop(&mut self) {
        with_cx(|cx| cx.leave_routine(self.0));
    }
}

/// As [`call`], for a pure function, which need not run again for the same inputs.
#[inline]
pub fn remember<T: Typed>(routine: u32, inputs: &[&dyn Operand], body: impl Fn() -> T) -> T {
    typed(remember_value(routine, inputs, &|| body().to_val()))
}

fn remember_value(routine: u32, inputs: &[&dyn Operand], body: &dyn Fn() -> Val) -> Val {
    evaluate_all(inputs, |cx, inputs| {
        if !cx.go_deeper() {
            return Val::Unset;
        }
        let result = cx.remember(site_of_result(routine), inputs, body);
        cx.leave_routine(routine);
        result
    })
}

/// Each routine has two places in the memory of an evaluation.
fn site_of_result(routine: u32) -> u32 {
    2 * routine
}

fn site_of_start(routine: u32) -> u32 {
    2 * routine + 1
}

/// What the first statements of a function left in their variables when they ran for the same input.
pub struct Remembered(Val);

impl Remembered {
    pub fn recall(routine: u32, input: &dyn Operand) -> Option<Self> {
        evaluate(input, |cx, input| {
            cx.recall_bundle(site_of_start(routine), input)
        })
        .map(Self)
    }

    /// The variable that was at this position for [`Self::keep`].
    pub fn output<T: Typed>(&self, position: usize) -> T {
        typed(self.0.element(position))
    }

    /// Marks where the statements start.
    pub fn mark() -> Mark {
        with_cx(|cx| cx.mark())
    }

    pub fn keep(routine: u32, mark: Mark, input: &dyn Operand, outputs: &[&dyn Operand]) {
        let outputs: Vec<_> = outputs.iter().map(|output| output.to_val()).collect();
        let outputs: Vec<_> = outputs.iter().collect();
        evaluate(input, |cx, input| {
            cx.keep_bundle(site_of_start(routine), mark, input, &outputs);
        });
    }
}

/// Ends the evaluation as undecided.
pub fn fail(reason: &str) -> Generic {
    Generic(with_cx(|cx| cx.fail(reason)))
}

/// Calls one of the functions that the runtime provides to rules.
pub fn provided(function: fn(&Cx, &[&Val]) -> Val, arguments: &[&dyn Operand]) -> Generic {
    Generic(evaluate_all(arguments, function))
}

/// Runs a function for a user's call.
pub fn for_user<const N: usize>(
    cx: &Cx,
    arguments: &[Val],
    function: fn([&Generic; N]) -> Val,
) -> Val {
    let arguments: [Generic; N] = std::array::from_fn(|at| Generic(arguments[at].clone()));
    within(cx, || function(arguments.each_ref()))
}
