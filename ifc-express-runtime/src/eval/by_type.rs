//! Asking a query's condition once for each entity, where it sees only the type of its element.

use std::cell::RefCell;

use foldhash::HashMap;

use super::aggregates::Condition;
use super::{Cx, Invariants, Val};

impl Cx<'_> {
    /// `keep`, which gives its first answer for an entity to all later instances of it.
    pub fn once_per_type(&self, keep: Condition) -> impl Fn(&Val, &Invariants) -> bool {
        let answers = RefCell::new(HashMap::default());

        move |element, invariants| {
            let shape = element.position().and_then(|at| self.data.shape_at(at));
            let Some(shape) = shape.map(std::ptr::from_ref) else {
                return keep(element, invariants);
            };
            if let Some(&answer) = answers.borrow().get(&shape) {
                return answer;
            }

            // An answer that comes with a flaw or a failure must bring it each time.
            let answer = keep(element, invariants);
            if self.flaw().is_none() && !self.has_failed() {
                answers.borrow_mut().insert(shape, answer);
            }
            answer
        }
    }
}
