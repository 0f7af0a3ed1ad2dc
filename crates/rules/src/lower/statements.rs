//! The statements that steer: each becomes plain `if`s and loops.

use super::builder::{Block, Builder};
use super::plan::{self, Comparison, Condition, Holding, Sort, Test, Value};
use ifc_express_schema::resolved::{AlgorithmKind, Expr, Repeat, Statement};

impl<'s> Builder<'_, 's> {
    pub(super) fn block(&mut self, statements: &'s [Statement]) -> Block<'s> {
        let mut block = Vec::new();
        for statement in statements.iter() {
            self.statement(statement, &mut block);
        }
        block
    }

    pub(super) fn statement(&mut self, statement: &'s Statement, block: &mut Block<'s>) {
        self.blame_before(statement, block);
        match statement {
            Statement::Let(id, value) => {
                let value = self.value(value);
                block.push(plan::Statement::Let(
                    self.declare(*id, Holding::Owned),
                    value,
                ));
            }
            Statement::Assign(target, value) => self.assignment(target, value, block),
            Statement::Perform(call) => self.perform(call, block),
            Statement::If(condition, then, otherwise) => {
                block.push(plan::Statement::If(
                    self.condition(condition, Test::IsTrue),
                    self.block(then),
                    self.block(otherwise),
                ));
            }
            Statement::Case(selector, actions, otherwise) => {
                self.case(selector, actions, otherwise, block)
            }
            Statement::Repeat(repeat) => self.repeat(repeat, block),
            Statement::Return(value) => self.leave(value.as_ref(), block),
            Statement::Escape => block.push(plan::Statement::Break),
            Statement::Skip => {
                self.break_if(self.until, Test::IsTrue, block);
                block.push(plan::Statement::Continue);
            }
        }
    }

    fn leave(&mut self, value: Option<&'s Expr>, block: &mut Block<'s>) {
        let schema = self.schema;
        let result = match (self.algorithm.map(|id| &schema[id].kind), value) {
            (Some(AlgorithmKind::Function(ty)), Some(value)) => {
                Some(self.converted_with_bounds(value, ty))
            }
            (_, Some(failure)) => {
                self.perform(failure, block);
                None
            }
            (_, None) => None,
        };

        self.copy_out(block);
        block.push(plan::Statement::Return(result));
    }

    fn case(
        &mut self,
        selector: &'s Expr,
        actions: &'s [(Vec<Expr>, Vec<Statement>)],
        otherwise: &'s [Statement],
        block: &mut Block<'s>,
    ) {
        let selector = match self.value(selector) {
            Value::Local(variable) => variable,
            other => self.fix("selector", other, block),
        };
        let mut branches = Vec::new();
        for (labels, action) in actions {
            let matches = labels.iter().map(|label| {
                let operands = [self.local(selector), self.value(label)];
                Condition::Test(Test::IsTrue, self.compared(Comparison::Equal, operands))
            });
            if let Some(condition) = any_of(matches.collect()) {
                branches.push((condition, self.block(action)));
            }
        }

        let otherwise = self.block(otherwise);
        if branches.is_empty() {
            block.extend(otherwise);
        } else {
            block.push(plan::Statement::Choose(branches, otherwise));
        }
    }

    fn break_if(&mut self, condition: Option<&'s Expr>, test: Test, block: &mut Block<'s>) {
        if let Some(condition) = condition {
            block.push(plan::Statement::If(
                self.condition(condition, test),
                vec![plan::Statement::Break],
                Vec::new(),
            ));
        }
    }

    fn repeat(&mut self, repeat: &'s Repeat, block: &mut Block<'s>) {
        let counter = repeat.counter.as_ref().map(|(counter, range)| {
            let range = Box::new(self.each(range));
            (
                self.declare_as(*counter, Sort::Integer, Holding::Owned),
                range,
            )
        });
        let outer_suspect = self.suspect;
        self.suspect = self.suspect_in(repeat);
        let outer_until = std::mem::replace(&mut self.until, repeat.until_condition.as_ref());
        let mut body = Vec::new();
        self.break_if(repeat.while_condition.as_ref(), Test::MayBeFalse, &mut body);

        for statement in repeat.body.iter() {
            self.statement(statement, &mut body);
        }

        if !repeat.body.iter().any(Statement::diverges) {
            self.break_if(self.until, Test::IsTrue, &mut body);
        }

        self.until = outer_until;
        self.suspect = outer_suspect;
        block.push(plan::Statement::Loop(counter, body));
    }
}

/// A balanced tree, since a CASE may have any number of labels.
fn any_of(mut conditions: Vec<Condition<'_>>) -> Option<Condition<'_>> {
    if conditions.len() <= 1 {
        return conditions.pop();
    }
    let later = conditions.split_off(conditions.len() / 2);
    Some(Condition::Either(Box::new([
        any_of(conditions)?,
        any_of(later)?,
    ])))
}
