//! Running an [`Algorithm`] and its statements.

use std::ops::ControlFlow;
use std::rc::Rc;

use ifc_express_runtime::backend::rules::{self, Captured};
use ifc_express_runtime::backend::{Cx, Val};
use smallvec::SmallVec;

use super::program::{Loaded, Program};
use super::scope::Scope;
use super::values::{Few, references};
use crate::lower::plan::{Algorithm, Argument, Callee, Change, LocalId, Statement, Step, Value};

/// As many as fit on the stack.
const FEW_LOCALS: usize = 8;

/// Why a block ends early.
enum Exit {
    Break,
    Continue,
    Return(Val),
}

type Flow = ControlFlow<Exit>;

/// One run of an algorithm.
struct Call<'a, 'm> {
    program: &'a Program,
    cx: &'a Cx<'m>,
    routine: &'a Loaded<Algorithm<'static>>,
    locals: SmallVec<[Val; FEW_LOCALS]>,
    shared: Vec<Rc<Captured>>,
}

impl Scope<'_, '_> {
    #[inline(never)]
    pub(super) fn call(&self, callee: Callee, arguments: &[Value<'static>]) -> Val {
        let mut call = Call::from(self, callee);
        for (local, argument) in call.locals.iter_mut().zip(arguments) {
            *local = self.value(argument);
        }
        call.run()
    }
}

pub(super) fn global_rule(
    program: &Program,
    cx: &Cx,
    routine: &Loaded<Algorithm<'static>>,
    clause: usize,
) -> bool {
    let mut call = Call::new(program, cx, routine, Vec::new());
    call.run();
    call.scope().holds(&routine.body.clauses[clause])
}

impl<'a, 'm> Call<'a, 'm> {
    #[inline]
    fn new(
        program: &'a Program,
        cx: &'a Cx<'m>,
        routine: &'a Loaded<Algorithm<'static>>,
        mut shared: Vec<Rc<Captured>>,
    ) -> Self {
        if routine.body.shares {
            shared.push(Rc::default());
        }

        let locals = if routine.locals <= FEW_LOCALS {
            SmallVec::from_buf_and_len([const { Val::Unset }; FEW_LOCALS], routine.locals)
        } else {
            vec![Val::Unset; routine.locals].into()
        };
        Self {
            program,
            cx,
            routine,
            locals,
            shared,
        }
    }

    #[inline]
    fn from(caller: &Scope<'a, 'm>, callee: Callee) -> Self {
        let level = |level: usize| {
            if callee.has_levels {
                caller.shared[level].clone()
            } else {
                Rc::default()
            }
        };

        Self::new(
            caller.program,
            caller.cx,
            caller.program.algorithm(callee.id),
            (0..callee.levels).map(level).collect(),
        )
    }

    #[inline]
    fn scope(&self) -> Scope<'_, 'm> {
        Scope {
            locals: &self.locals,
            shared: &self.shared,
            ..Scope::new(self.program, self.cx, &self.routine.targets, &Val::Unset)
        }
    }

    fn run(&mut self) -> Val {
        let Self { cx, routine, .. } = *self;
        let _frame = match routine.origin.map(|origin| cx.enter(origin)) {
            Some(None) => return Val::Unset,
            frame => frame,
        };
        let Algorithm {
            site,
            parameters,
            ref statements,
            ..
        } = routine.body;

        let Some(site) = site else {
            return self.result_of(statements);
        };
        if let Some(result) = cx.recall(site, &references(&self.locals[..parameters])) {
            return result;
        }

        let mark = cx.mark();
        let result = self.result_of(statements);
        cx.keep(site, mark, &references(&self.locals[..parameters]), &result);
        result
    }

    fn result_of(&mut self, statements: &[Statement<'static>]) -> Val {
        if let Flow::Break(Exit::Return(result)) = self.block(statements) {
            result
        } else {
            Val::Unset
        }
    }

    fn block(&mut self, statements: &[Statement<'static>]) -> Flow {
        for statement in statements {
            match statement {
                Statement::Let(local, value) | Statement::Set(local, value) => {
                    self.locals[*local] = self.scope().value(value)
                }
                Statement::If(condition, then, otherwise) => {
                    self.block(if self.scope().holds(condition) {
                        then
                    } else {
                        otherwise
                    })?
                }
                Statement::Choose(branches, otherwise) => {
                    let chosen = branches
                        .iter()
                        .find(|(condition, _)| self.scope().holds(condition));
                    self.block(chosen.map_or(otherwise, |(_, block)| block))?;
                }
                Statement::Loop(counter, body) => self.repeat(
                    counter.as_ref().map(|(local, range)| (*local, &**range)),
                    body,
                )?,
                Statement::Return(value) => {
                    return Flow::Break(Exit::Return(
                        value
                            .as_ref()
                            .map_or(Val::Unset, |value| self.scope().value(value)),
                    ));
                }
                Statement::Break => return Flow::Break(Exit::Break),
                Statement::Continue => return Flow::Break(Exit::Continue),
                Statement::Change(local, change) => self.change(*local, change),
                Statement::Share(shared, value) => {
                    self.shared[shared.level].set(shared.slot, self.scope().value(value))
                }
                Statement::Perform(callee, arguments) => self.perform(*callee, arguments),
                Statement::Evaluate(value) => drop(self.scope().value(value)),
                Statement::Blame(value) => drop(self.cx.blame(&self.scope().value(value))),
                Statement::Remembered {
                    site,
                    input,
                    outputs,
                    statements,
                } => self.remembered(*site, *input, outputs, statements)?,
            }
        }
        Flow::Continue(())
    }

    #[inline(never)]
    fn repeat(
        &mut self,
        counter: Option<(LocalId, &[Value<'static>; 3])>,
        body: &[Statement<'static>],
    ) -> Flow {
        let cx = self.cx;
        let turns = counter.map_or_else(
            || cx.turns(),
            |(_, range)| {
                let [first, last, step] = range.each_ref().map(|limit| self.scope().value(limit));
                cx.count_from(&first, &last, &step)
            },
        );

        for turn in turns {
            if let Some((local, _)) = counter {
                self.locals[local] = turn;
            }
            match self.block(body) {
                Flow::Continue(()) | Flow::Break(Exit::Continue) => {}
                Flow::Break(Exit::Break) => break,
                result => return result,
            }
        }
        Flow::Continue(())
    }

    #[inline(never)]
    fn change(&mut self, local: LocalId, change: &Change<'static>) {
        let mut target = std::mem::take(&mut self.locals[local]);
        let scope = self.scope();
        match change {
            Change::With(method, operand) => scope.with(operand, |operand| {
                (method.run)(self.cx, &mut target, operand)
            }),
            Change::WithTwo(method, operands) => scope.with_both(operands, |first, second| {
                (method.run)(self.cx, &mut target, first, second)
            }),
            Change::Assign(steps, value) => {
                let indexes: Few<_> = steps.iter().map(|step| indexes_of(&scope, step)).collect();
                let path: Few<_> = steps
                    .iter()
                    .zip(&indexes)
                    .map(|(step, indexes)| runtime_step(step, indexes))
                    .collect();
                scope.with(value, |value| self.cx.assign(&mut target, &path, value));
            }
        }
        self.locals[local] = target;
    }

    #[inline(never)]
    fn perform(&mut self, callee: Callee, arguments: &[Argument<'static>]) {
        let caller = Scope {
            shared: &self.shared.clone(),
            ..Scope::new(self.program, self.cx, &[], &Val::Unset)
        };

        let mut call = Call::from(&caller, callee);
        for (parameter, argument) in call.locals.iter_mut().zip(arguments) {
            *parameter = match argument {
                Argument::Value(value) => self.scope().value(value),
                Argument::Changed(local) => std::mem::take(&mut self.locals[*local]),
            };
        }

        call.run();
        for (parameter, argument) in call.locals.into_iter().zip(arguments) {
            if let Argument::Changed(local) = argument {
                self.locals[*local] = parameter;
            }
        }
    }

    #[inline(never)]
    fn remembered(
        &mut self,
        site: u32,
        input: LocalId,
        outputs: &[LocalId],
        statements: &[Statement<'static>],
    ) -> Flow {
        let cx = self.cx;
        if let Some(bundle) = cx.recall_bundle(site, &self.locals[input]) {
            for (position, &output) in outputs.iter().enumerate() {
                self.locals[output] = bundle.element(position);
            }
            return Flow::Continue(());
        }

        let mark = cx.mark();
        self.block(statements)?;
        let outputs: Vec<_> = outputs.iter().map(|&output| &self.locals[output]).collect();
        cx.keep_bundle(site, mark, &self.locals[input], &outputs);
        Flow::Continue(())
    }
}

fn indexes_of(scope: &Scope, step: &Step<'static>) -> [Val; 2] {
    match step {
        Step::Attribute(_) | Step::Named(_) => [Val::Unset, Val::Unset],
        Step::Index(index) => [scope.value(index), Val::Unset],
        Step::Slice(indexes) => indexes.each_ref().map(|index| scope.value(index)),
    }
}

fn runtime_step<'a>(step: &Step<'static>, [first, last]: &'a [Val; 2]) -> rules::Step<'a> {
    match step {
        Step::Attribute(attribute) => rules::Step::Attribute(attribute.0 as u16),
        Step::Named(name) => rules::Step::Named(name),
        Step::Index(_) => rules::Step::Index(first),
        Step::Slice(_) => rules::Step::Slice(first, last),
    }
}
