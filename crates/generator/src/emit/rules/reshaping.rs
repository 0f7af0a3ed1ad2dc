//! Giving the statements of an algorithm the shape that a person would give them in Rust.

use ifc_express_rules::lower::plan::{Condition, Holding, Local, Statement, Truth, Value};
use ifc_express_runtime::Logical;

use super::actions::{Action, Block, Choice, Initial, block_of};
use super::flow::leaves;
use super::variables::declare_where_needed;

/// `clauses` are those of a global rule.
pub(super) fn reshaped<'s>(
    statements: Vec<Statement<'s>>,
    clauses: Vec<(&'s str, Condition<'s>)>,
    locals: &[Local],
) -> Block<'s> {
    let mut body = block_of(statements);
    if !clauses.is_empty() {
        body.push(Action::Clauses(clauses));
    }
    straighten(&mut body);
    return_directly(&mut body, locals);
    declare_where_needed(&mut body);
    return_directly(&mut body, locals);
    body.pop_if(|last| matches!(last, Action::Return(None)));
    body
}

/// Takes out needless nesting, and what can never run.
fn straighten(block: &mut Block) {
    for mut action in std::mem::take(block) {
        for inner in action.blocks_mut() {
            straighten(inner);
        }
        match action {
            Action::Choice(choice) => push_choice(choice, block),
            Action::While(None, body) => block.push(with_exit_first(body)),
            Action::Return(_) => push_return(action, block),
            _ => block.push(action),
        }
        if leaves(block) {
            break;
        }
    }
}

fn push_choice<'s>(mut choice: Choice<'s>, block: &mut Block<'s>) {
    let has_empty_then = matches!(&choice.branches[..], [(_, then)] if then.is_empty());
    if has_empty_then
        && !choice.otherwise.is_empty()
        && let Some((condition, _)) = choice.branches.pop()
    {
        let negated = Condition::Not(Box::new(condition));
        let then = std::mem::take(&mut choice.otherwise);
        choice.branches.push((negated, then));
    }

    if let Some(action) = as_one_action(&mut choice) {
        return block.push(action);
    }

    // `else { if .. }` is `else if ..`.
    if let [Action::Choice(inner)] = &mut choice.otherwise[..] {
        let inner = std::mem::take(inner);
        choice.branches.extend(inner.branches);
        choice.otherwise = inner.otherwise;
    }

    // What follows an early exit needs no `else`.
    let is_early_exit = all_branches_leave(&choice) && !leaves(&choice.otherwise);
    let rest = if is_early_exit {
        std::mem::take(&mut choice.otherwise)
    } else {
        Vec::new()
    };
    block.push(Action::Choice(choice));
    block.extend(rest);
}

/// `if c { return TRUE } else { return FALSE }` is `return c`, and so is the same with an assignment.
fn as_one_action<'s>(choice: &mut Choice<'s>) -> Option<Action<'s>> {
    let ([(_, then)], [otherwise]) = (&choice.branches[..], &choice.otherwise[..]) else {
        return None;
    };
    let (assigned, values) = match (&then[..], otherwise) {
        ([Action::Return(Some(one))], Action::Return(Some(other))) => (None, [one, other]),
        ([Action::Set(local, one)], Action::Set(same, other)) if local == same => {
            (Some(*local), [one, other])
        }
        _ => return None,
    };
    let condition = match values.map(logical_in) {
        [Some(Logical::True), Some(Logical::False)] => choice.branches.pop()?.0,
        [Some(Logical::False), Some(Logical::True)] => {
            Condition::Not(Box::new(choice.branches.pop()?.0))
        }
        _ => return None,
    };
    let value = Value::Truth(Box::new(Truth::Flag(Box::new(condition))));
    Some(match assigned {
        Some(local) => Action::Set(local, value),
        None => Action::Return(Some(value)),
    })
}

fn logical_in(value: &Value) -> Option<Logical> {
    match value {
        Value::Truth(truth) => match **truth {
            Truth::Literal(literal) => Some(literal),
            _ => None,
        },
        _ => None,
    }
}

fn all_branches_leave(choice: &Choice) -> bool {
    choice.branches.iter().all(|(_, block)| leaves(block))
}

/// After a chain of cases that all leave, a `RETURN` is one more case.
fn push_return<'s>(action: Action<'s>, block: &mut Block<'s>) {
    match block.last_mut() {
        Some(Action::Choice(cases)) if cases.branches.len() > 1 && all_branches_leave(cases) => {
            cases.otherwise.push(action);
        }
        _ => block.push(action),
    }
}

/// A loop that starts with `if .. { break }` has that as its condition.
fn with_exit_first(mut body: Block) -> Action {
    let exit = match body.first_mut() {
        Some(Action::Choice(first)) if only_breaks(first) => first.branches.pop(),
        _ => None,
    };
    if exit.is_some() {
        body.remove(0);
    }
    Action::While(exit.map(|(condition, _)| condition), body)
}

fn only_breaks(choice: &Choice) -> bool {
    choice.otherwise.is_empty()
        && matches!(&choice.branches[..], [(_, then)] if matches!(then[..], [Action::Break]))
}

/// `result := x; RETURN(result);` is `return x`.
fn return_directly(block: &mut Block, locals: &[Local]) {
    for inner in block.iter_mut().flat_map(Action::blocks_mut) {
        return_directly(inner, locals);
    }
    let [.., before, Action::Return(Some(Value::Local(result)))] = &mut block[..] else {
        return;
    };
    let is_assignment = match before {
        Action::Let(_, Initial::Later) => false,
        Action::Let(local, _) | Action::Set(local, _) => local == result,
        _ => false,
    };
    // The caller sees what is assigned to a `VAR` parameter.
    if !is_assignment || locals[*result].holding != Holding::Owned {
        return;
    }
    block.pop();
    let last = match block.pop() {
        Some(Action::Let(_, Initial::Choice(choice))) => returning(Action::Choice(choice)),
        Some(Action::Let(_, Initial::Value(value)) | Action::Set(_, value)) => {
            Action::Return(Some(value))
        }
        _ => unreachable!("it is an assignment"),
    };
    block.push(last);
}

/// The last action of a branch that gave a value, as one that returns that value.
fn returning(action: Action) -> Action {
    match action {
        Action::Give(value) => Action::Return(Some(value)),
        Action::Choice(mut choice) => {
            for block in choice.blocks_mut() {
                let last = block.pop();
                block.extend(last.map(returning));
            }
            Action::Choice(choice)
        }
        other => other,
    }
}
