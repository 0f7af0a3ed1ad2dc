//! Declaring each variable where it gets its value.
//!
//! EXPRESS declares all variables at the top, where they are `?`. Here one starts as `unset()` only if some way through
//! the algorithm reads it before anything is assigned.

use ifc_express_rules::lower::plan::{LocalId, Truth, Value};

use super::actions::{Action, Block, Choice, Initial, is_empty_list};
use super::flow::{Fate, fate_in, fate_in_block, leaves};
use super::reads::Reads;

pub(super) fn declare_where_needed(body: &mut Block) {
    let mut without_value = Vec::new();
    for position in (0..body.len()).rev() {
        if let Action::Let(local, Initial::Value(value)) = &body[position]
            && (matches!(value, Value::Unset)
                || is_literal(value) && fate_in_block(&body[position + 1..], *local) != Fate::Read)
        {
            without_value.push(*local);
            body.remove(position);
        }
    }
    for local in without_value.into_iter().rev() {
        declare(local, body);
    }
}

/// Whether it can be left out where nothing reads it.
fn is_literal(value: &Value) -> bool {
    match value {
        Value::Integer(_) | Value::Real(_) | Value::Text(_) | Value::Item(..) => true,
        Value::Truth(truth) => matches!(**truth, Truth::Literal(_)),
        Value::Conform(operand, _) => is_empty_list(operand),
        _ => is_empty_list(value),
    }
}

/// For a variable that is `?` at the start of the block, and that nothing reads after the block.
///
/// Where a variable is used again for a new purpose, with nothing carried over, it is declared again.
fn declare(local: LocalId, block: &mut Block) {
    // Going backwards, these describe the actions from the current one on, as far as they are not declared yet.
    let mut is_read = false;
    let mut mentions = 0;
    let mut first_mention = 0;
    for position in (0..block.len()).rev() {
        if !block[position].mentions(local) {
            continue;
        }
        is_read = match fate_in(&block[position], local) {
            Fate::Read => true,
            Fate::Lost => false,
            Fate::Kept => is_read,
        };
        mentions += 1;
        first_mention = position;
        if !is_read {
            declare_at(local, block, position, mentions == 1, Initial::Later);
            mentions = 0;
        }
    }
    if mentions > 0 {
        let unset = Initial::Value(Value::Unset);
        declare_at(local, block, first_mention, mentions == 1, unset);
    }
}

/// `otherwise` is what it gets if the action at `position` cannot take in the declaration.
fn declare_at<'s>(
    local: LocalId,
    block: &mut Block<'s>,
    position: usize,
    is_only_mention: bool,
    otherwise: Initial<'s>,
) {
    let action = &mut block[position];
    if is_only_mention && stays_inside(local, action) {
        for inner in action.blocks_mut() {
            declare(local, inner);
        }
    } else if gives_value(local, action) {
        let initial = match std::mem::replace(action, Action::Break) {
            Action::Set(_, value) => Initial::Value(value),
            Action::Choice(mut choice) => {
                give_in_each_branch(local, &mut choice);
                Initial::Choice(choice)
            }
            _ => unreachable!("no other action gives a value"),
        };
        *action = Action::Let(local, initial);
    } else {
        block.insert(position, Action::Let(local, otherwise));
    }
}

/// Whether each block of the action can have a variable of its own.
fn stays_inside(local: LocalId, action: &Action) -> bool {
    match action {
        // A turn must not read what the turn before it left.
        Action::For(..) | Action::While(..) => fate_in(action, local) != Fate::Read,
        _ => action.choice().is_some() && !action.reads(local),
    }
}

/// Whether the action does no more with the variable than to end in assigning it.
fn gives_value(local: LocalId, action: &Action) -> bool {
    let ends_in_value = |block: &Block| match block.iter().position(|inner| inner.mentions(local)) {
        _ if leaves(block) => true,
        Some(first) => first + 1 == block.len() && gives_value(local, &block[first]),
        None => true,
    };
    match action {
        _ if action.reads(local) => false,
        Action::Set(..) => true,
        Action::Choice(choice) => {
            !choice.blocks().all(|block| leaves(block)) && choice.blocks().all(ends_in_value)
        }
        _ => false,
    }
}

fn give_in_each_branch(local: LocalId, choice: &mut Choice) {
    for block in choice.blocks_mut() {
        if leaves(block) {
            declare(local, block);
            continue;
        }
        let last = match block.pop_if(|last| last.mentions(local)) {
            Some(Action::Set(_, value)) => Action::Give(value),
            Some(Action::Choice(mut inner)) => {
                give_in_each_branch(local, &mut inner);
                Action::Choice(inner)
            }
            _ => Action::Give(Value::Unset),
        };
        block.push(last);
    }
}
