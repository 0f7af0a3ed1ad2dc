//! Finding out which instances make a rule false.

use super::context::Blame;
use super::context::{Cause, Failure};
use super::queries::Condition;
use super::{Cx, Invariants, Val};
use crate::Logical;

impl Cx<'_> {
    pub(crate) fn take_blame(&self) -> Blame {
        self.blame.take()
    }

    fn blame_so_far(&self) -> std::cell::RefMut<'_, Blame> {
        self.has_notes.set(true);
        self.blame.borrow_mut()
    }

    /// Notes an instance, or each in an aggregate, as a cause of the violation, should there be one.
    /// It gives false, so that it can follow a condition that has failed.
    pub fn blame(&self, value: &Val) -> bool {
        if let Val::Instance(position) = value {
            let blame = &mut *self.blame_so_far();
            blame.culprits.push(*position);
            blame
                .found_for
                .extend(blame.found.take().map(|found| (*position, found)));
        } else if let Some(sequence) = self.sequence(value) {
            for offset in 0..sequence.len() {
                self.blame(&sequence.get(offset));
            }
        }
        false
    }

    /// Notes a value for the message about the instance that is blamed next.
    pub(crate) fn note_found(&self, value: &Val) {
        self.blame_so_far().found = Some(value.clone());
    }

    /// `SIZEOF(QUERY(..)) = 0` where that must hold for a rule to, so each element that passes is to blame.
    pub fn none_to_blame(&self, source: &Val, keep: Condition) -> Logical {
        let invariants = Invariants::default();
        self.none_to_blame_where(source, |element| keep(element, &invariants))
    }

    #[inline]
    pub(crate) fn none_to_blame_where(&self, source: &Val, keep: impl Fn(&Val) -> bool) -> Logical {
        let Some(sequence) = self.sequence(source) else {
            return Logical::Unknown;
        };

        let outer_flaw = self.flaw.get();
        let mut is_violated = false;
        let mut first_flaw = None;
        let mut first_failure: Option<Failure> = None;
        sequence.any(|element| {
            if !element.exists() {
                return false;
            }
            self.flaw.set(None);
            let passes = keep(element);
            if !passes && !self.has_failed() {
                return false;
            }

            match (self.take_failure(), self.flaw.get()) {
                // Only a failure that follows from a flaw in the model lets the search go on.
                (Some(failure), flaw) if failure.cause != Cause::Other || flaw.is_none() => {
                    first_failure = Some(failure);
                }
                (failure, Some(flaw)) if passes || failure.is_some() => {
                    self.blame_so_far().flaws.push(flaw);
                    first_flaw.get_or_insert((flaw, failure));
                }
                _ if passes => {
                    is_violated = true;
                    self.blame(element);
                }
                _ => {}
            }
            first_failure.is_some()
        });

        self.flaw.set(outer_flaw);
        if is_violated {
            return Logical::False;
        }

        if let Some(failure) = first_failure {
            self.restore(failure);
        } else if let Some((flaw, failure)) = first_flaw {
            self.note_flaw(Some(flaw));
            let Some(failure) = failure else {
                return Logical::False;
            };
            self.restore(failure);
        }
        Logical::True
    }
}
