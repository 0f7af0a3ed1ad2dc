//! What can happen to a variable on the ways through a block.
//!
//! rustc asks the same questions of the printed code, so these answer as it does: any condition can go either way, and
//! any loop can have no turn.

use ifc_express_rules::lower::plan::{Argument, LocalId};

use super::actions::Action;
use super::reads::Reads;

/// Whether no way through the block reaches its end.
pub(super) fn leaves(block: &[Action]) -> bool {
    match block.last() {
        Some(Action::Return(_) | Action::Break | Action::Continue) => true,
        Some(Action::Choice(choice)) => choice.blocks().all(|block| leaves(block)),
        _ => false,
    }
}

/// What becomes of the value that a variable had before.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    /// Some way reads it.
    Read,
    /// Every way replaces it or leaves, unread.
    Lost,
    Kept,
}

pub(super) fn fate_in_block(block: &[Action], local: LocalId) -> Fate {
    let mut fates = block.iter().map(|action| fate_in(action, local));
    fates.find(|&fate| fate != Fate::Kept).unwrap_or(Fate::Kept)
}

pub(super) fn fate_in(action: &Action, local: LocalId) -> Fate {
    if action.reads(local) {
        return Fate::Read;
    }
    let inner: Vec<_> = action
        .blocks()
        .into_iter()
        .map(|block| fate_in_block(block, local))
        .collect();
    let is_lost_inside = inner.iter().all(|&fate| fate == Fate::Lost);
    match action {
        _ if inner.contains(&Fate::Read) => Fate::Read,
        Action::Set(assigned, _) if *assigned == local => Fate::Lost,
        Action::Return(_) | Action::Break | Action::Continue => Fate::Lost,
        // What its block leaves in an output is read, to be kept.
        Action::Remembered { outputs, .. } if outputs.contains(&local) && is_lost_inside => {
            Fate::Lost
        }
        Action::Remembered { outputs, .. } if outputs.contains(&local) => Fate::Read,
        _ if action.choice().is_some() && is_lost_inside => Fate::Lost,
        _ => Fate::Kept,
    }
}

/// Whether a variable needs `mut`, given the actions after its `let`.
pub(super) fn is_mutable(following: &[Action], local: LocalId, has_value: bool) -> bool {
    let mut search = Mutation {
        local,
        is_found: false,
        has_value_at_break: false,
        has_value_at_continue: false,
    };
    search.through_block(following, has_value);
    search.is_found
}

/// The search for a change of a variable that may have a value already.
struct Mutation {
    local: LocalId,
    is_found: bool,
    /// Of the innermost loop.
    has_value_at_break: bool,
    has_value_at_continue: bool,
}

impl Mutation {
    /// Each of these is told whether the variable may have a value before, and says the same of afterwards.
    fn through_block(&mut self, block: &[Action], mut has_value: bool) -> bool {
        for action in block {
            if matches!(action, Action::Let(declared, _) if *declared == self.local) {
                // From here on the name means another variable.
                break;
            }
            has_value = self.through(action, has_value);
        }
        has_value
    }

    fn through(&mut self, action: &Action, has_value: bool) -> bool {
        let is_lent = |argument: &Argument| matches!(argument, Argument::Changed(lent) if *lent == self.local);
        match action {
            Action::Set(assigned, _) if *assigned == self.local => {
                self.is_found |= has_value;
                return true;
            }
            Action::Change(changed, _) => self.is_found |= *changed == self.local,
            Action::Perform(_, arguments) => self.is_found |= arguments.iter().any(is_lent),
            Action::Return(_) => return false,
            Action::Break => {
                self.has_value_at_break |= has_value;
                return false;
            }
            Action::Continue => {
                self.has_value_at_continue |= has_value;
                return false;
            }
            Action::For(.., body) | Action::While(_, body) => {
                return self.through_loop(body, has_value);
            }
            Action::Remembered { outputs, block, .. } if outputs.contains(&self.local) => {
                self.is_found |= has_value;
                self.through_block(block, has_value);
                return true;
            }
            _ => {}
        }
        let after_each = action
            .blocks()
            .into_iter()
            .map(|block| self.through_block(block, has_value));
        after_each
            .reduce(|one, other| one || other)
            .unwrap_or(has_value)
    }

    fn through_loop(&mut self, body: &[Action], has_value: bool) -> bool {
        let outer_break = std::mem::take(&mut self.has_value_at_break);
        let outer_continue = std::mem::take(&mut self.has_value_at_continue);
        let has_value_next_turn = self.through_block(body, has_value) || self.has_value_at_continue;
        if has_value_next_turn && !has_value {
            self.through_block(body, true);
        }
        let has_value_after = has_value || has_value_next_turn || self.has_value_at_break;
        self.has_value_at_break = outer_break;
        self.has_value_at_continue = outer_continue;
        has_value_after
    }
}
