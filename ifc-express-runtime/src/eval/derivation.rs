//! Derived attributes, which may depend on one another along a chain that is longer than the stack.

use foldhash::HashSet;

use super::context::Cause;
use super::memory::Site;
use super::{Cx, Val};
use crate::dictionary::tables::{AttributeId, Expression, Role};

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
        if self.has_failed()
            && let (Some(failure), &Val::Instance(position)) =
                (&mut *self.failure.borrow_mut(), this)
        {
            failure.derivation.get_or_insert((position, attribute));
        }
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
