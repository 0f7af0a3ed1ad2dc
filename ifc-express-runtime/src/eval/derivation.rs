//! Derived attributes, which may depend on one another along a chain that is longer than the stack.

use foldhash::HashSet;

use super::context::{Cause, STEPS_OF_A_CALL};
use super::memory::{Mark, Site, WORTH_KEEPING};
use super::{Cx, Val};
use crate::dictionary::tables::{AttributeId, Expression, Role};

/// A derivation that compiled code runs itself, between [`Cx::start_derivation`] and one of the two ends.
#[derive(Clone, Copy)]
pub(crate) struct Derivation {
    steps_left: i64,
    position: u32,
    attribute: AttributeId,
    is_inner: bool,
}

impl Cx<'_> {
    pub(super) fn derive(&self, this: &Val, attribute: AttributeId, expression: Expression) -> Val {
        let is_inner = self.is_deriving.replace(true);
        let mut value = self.derive_once(this, attribute, expression);
        if self.has_failed() && !is_inner {
            value = self.derive_from_the_far_end(this, attribute, expression);
        }
        self.is_deriving.set(is_inner);
        value
    }

    #[inline]
    fn derive_once(&self, this: &Val, attribute: AttributeId, expression: Expression) -> Val {
        let value = self.remember_at(Site::Attribute(attribute), &[this], || {
            self.code.expression(self, expression, this)
        });
        self.note_broken_link(this, attribute);
        value
    }

    #[inline]
    fn note_broken_link(&self, this: &Val, attribute: AttributeId) {
        if self.has_failed()
            && let (Some(failure), &Val::Instance(position)) =
                (&mut *self.failure.borrow_mut(), this)
        {
            failure.derivation.get_or_insert((position, attribute));
        }
    }

    /// Whether the instance has the attribute, and no subtype of its has declared that again.
    #[inline(always)]
    fn has_as_declared(&self, position: u32, attribute: AttributeId) -> bool {
        self.column(self.data.store.record(position).kind, attribute)
            .is_some_and(|column| column.current == attribute)
    }

    /// As [`Self::start_derivation`], for an expression that runs no other and has no loop. So it is never worth
    /// remembering, and cannot nest.
    /// If it says yes, [`Self::end_brief_derivation`] must follow.
    #[inline(always)]
    pub(crate) fn start_brief_derivation(&self, position: u32, attribute: AttributeId) -> bool {
        let steps_left = self.steps_left.get() - i64::from(STEPS_OF_A_CALL);
        let is_direct = steps_left >= 0 && self.has_as_declared(position, attribute);
        if is_direct {
            self.steps_left.set(steps_left);
        }
        is_direct
    }

    #[inline(always)]
    pub(crate) fn end_brief_derivation(&self, position: u32, attribute: AttributeId) {
        if self.has_failed() {
            self.place_failure_in(position, attribute);
        }
    }

    #[cold]
    fn place_failure_in(&self, position: u32, attribute: AttributeId) {
        if let Role::Derived(expression) = self.schema.attribute(attribute).role {
            self.place_failure(self.code.origin(expression));
        }
        self.note_broken_link(&Val::Instance(position), attribute);
    }

    /// Does what [`Self::derive`] does before the expression. None, with nothing done, unless the instance has the
    /// attribute by this very declaration, and there is no result to recall and no flaw to set aside.
    #[inline(always)]
    pub(crate) fn start_derivation(
        &self,
        position: u32,
        attribute: AttributeId,
    ) -> Option<Derivation> {
        let steps_left = self.steps_left.get();
        let is_direct = self.has_as_declared(position, attribute)
            && self.flaw.get().is_none()
            && !self.has_results(Site::Attribute(attribute))
            && self.try_going_deeper();
        is_direct.then(|| Derivation {
            steps_left,
            position,
            attribute,
            is_inner: self.is_deriving.replace(true),
        })
    }

    /// Ends a derivation that has not failed and is too cheap to remember. False leaves it to [`Self::end_derivation`].
    #[inline(always)]
    pub(crate) fn end_plain_derivation(&self, derivation: Derivation) -> bool {
        let cost = derivation.steps_left - self.steps_left.get();
        let is_plain = cost < WORTH_KEEPING && !self.has_failed();
        if is_plain {
            self.leave(None);
            self.is_deriving.set(derivation.is_inner);
        }
        is_plain
    }

    /// Does what [`Self::derive`] does after the expression, which gave `value`.
    pub(crate) fn end_derivation(&self, derivation: Derivation, mut value: Val) -> Val {
        let attribute = derivation.attribute;
        let this = Val::Instance(derivation.position);
        let Role::Derived(expression) = self.schema.attribute(attribute).role else {
            unreachable!("only the accessor of a derived attribute starts a derivation");
        };

        self.leave_routine(expression);
        self.keep_at(
            Site::Attribute(attribute),
            Mark::at(derivation.steps_left),
            &[&this],
            &value,
        );
        self.note_broken_link(&this, attribute);
        if self.has_failed() && !derivation.is_inner {
            value = self.derive_from_the_far_end(&this, attribute, expression);
        }
        self.is_deriving.set(derivation.is_inner);
        value
    }

    /// Where a chain is too deep, works out the link at which it broke off, remembers that, and tries again.
    #[cold]
    fn derive_from_the_far_end(
        &self,
        this: &Val,
        attribute: AttributeId,
        expression: Expression,
    ) -> Val {
        let mut waiting = Vec::new();
        let mut seen = HashSet::default();
        loop {
            if let Some(failure) = self.take_failure() {
                // To break off at a link twice is to be on a cycle.
                match failure
                    .derivation
                    .filter(|&link| failure.cause == Cause::TooDeep && seen.insert(link))
                {
                    Some(link) => waiting.push(link),
                    None => {
                        self.restore(failure);
                        return Val::Unset;
                    }
                }
            }

            let Some(&(position, link)) = waiting.last() else {
                let value = self.derive_once(this, attribute, expression);
                if self.has_failed() {
                    continue;
                }
                return value;
            };

            let Role::Derived(derivation) = self.schema.attribute(link).role else {
                return Val::Unset;
            };
            let value = self.derive_once(&Val::Instance(position), link, derivation);
            if !self.has_failed() {
                self.store_result(
                    Site::Attribute(link),
                    &[&Val::Instance(position)],
                    &value,
                    true,
                );
                waiting.pop();
            }
        }
    }
}
