//! What the statements of functions, procedures and global rules call.

use super::types::{Generic, Integer, Operand, Typed, with_values};
use crate::dictionary::tables::Origin;
use crate::eval::with_cx;
use crate::eval::{Captured, Counter, Cx, Mark, Val};

/// A call in progress. It ends when this is dropped.
pub struct Call(&'static Origin);

/// Starts a call; none if the evaluation has failed or is too deep.
pub fn enter(origin: &'static Origin) -> Option<Call> {
    with_cx(|cx| cx.go_deeper()).then(|| Call(origin))
}

impl Drop for Call {
    fn drop(&mut self) {
        with_cx(|cx| cx.leave(Some(self.0)));
    }
}

/// Ends the evaluation as undecided.
pub fn fail(reason: &str) -> Generic {
    Generic(with_cx(|cx| cx.fail(reason)))
}

/// Calls one of the functions that the runtime provides to rules.
pub fn provided(function: fn(&Cx, &[&Val]) -> Val, arguments: &[&dyn Operand]) -> Generic {
    Generic(with_values(arguments, |arguments| {
        with_cx(|cx| function(cx, arguments))
    }))
}

/// The values of the variable of a `REPEAT`.
pub struct Turns(Counter);

impl Iterator for Turns {
    type Item = Integer;

    fn next(&mut self) -> Option<Integer> {
        with_cx(|cx| self.0.next(cx)).map(Integer::wrap)
    }
}

/// `REPEAT i := first TO last`.
pub fn turns(first: impl Operand, last: impl Operand) -> Turns {
    turns_by(first, last, 1)
}

/// `REPEAT i := first TO last BY step`.
pub fn turns_by(first: impl Operand, last: impl Operand, step: impl Operand) -> Turns {
    fn run(first: Val, last: Val, step: Val) -> Turns {
        Turns(with_cx(|cx| Counter::new(cx, &first, &last, &step)))
    }

    run(first.to_val(), last.to_val(), step.to_val())
}

/// A `REPEAT` that only a condition, an `ESCAPE` or the step limit ends.
pub fn endless_turns() -> Turns {
    Turns(Counter::endless())
}

/// The result of the pure `body`, or what that gave before for the same inputs.
pub fn remember<T: Typed>(site: u32, inputs: &[&Generic], body: impl Fn() -> T) -> T {
    T::wrap(remember_value(site, inputs, &|| body().to_val()))
}

fn remember_value(site: u32, inputs: &[&Generic], body: &dyn Fn() -> Val) -> Val {
    let inputs: Vec<_> = inputs.iter().map(|input| &input.0).collect();
    with_cx(|cx| cx.remember(site, &inputs, body))
}

/// What some statements left in their variables when they ran for the same input.
pub struct Remembered(Val);

impl Remembered {
    pub fn recall(site: u32, input: &Generic) -> Option<Self> {
        with_cx(|cx| cx.recall_bundle(site, &input.0)).map(Self)
    }

    /// The variable that was at this position for [`Self::keep`].
    pub fn output<T: Typed>(&self, position: usize) -> T {
        T::wrap(self.0.element(position))
    }

    /// Marks where the statements start.
    pub fn mark() -> Mark {
        with_cx(|cx| cx.mark())
    }

    pub fn keep(site: u32, mark: Mark, input: &Generic, outputs: &[&Generic]) {
        let outputs: Vec<_> = outputs.iter().map(|output| &output.0).collect();
        with_cx(|cx| cx.keep_bundle(site, mark, &input.0, &outputs));
    }
}

/// The variables of an algorithm that those declared inside it use too.
#[derive(Default)]
pub struct Shared(Captured);

impl Shared {
    pub fn get(&self, variable: usize) -> Generic {
        Generic(self.0.get(variable))
    }

    pub fn set(&self, variable: usize, value: impl Operand) {
        self.0.set(variable, value.to_val());
    }
}
