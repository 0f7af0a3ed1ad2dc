//! Asking a query's condition once for each entity, where it sees only the type of its element.

use std::cell::{Cell, OnceCell};

use super::queries::Condition;
use super::{Cx, Invariants, Val};

/// What a condition has said of each kind of record.
#[derive(Default)]
pub(crate) struct AnswersByEntity(OnceCell<Vec<Cell<Option<bool>>>>);

impl AnswersByEntity {
    /// What `ask` says of the instance, or has said of another of its entity.
    #[inline]
    pub fn for_instance(&self, cx: &Cx, position: u32, ask: impl FnOnce() -> bool) -> bool {
        let store = &cx.data.store;
        let answers = self
            .0
            .get_or_init(|| vec![Cell::new(None); store.symbols.len()]);
        let known = &answers[usize::from(store.record(position).kind)];
        if let Some(answer) = known.get() {
            return answer;
        }

        // An answer that comes with a flaw or a failure must bring it each time.
        let answer = ask();
        if cx.flaw().is_none() && !cx.has_failed() {
            known.set(Some(answer));
        }
        answer
    }
}

impl Cx<'_> {
    /// `keep`, which gives its first answer for an entity to all later instances of it.
    pub fn once_per_type(&self, keep: Condition) -> impl Fn(&Val, &Invariants) -> bool {
        let answers = AnswersByEntity::default();
        move |element, invariants| match element.position() {
            Some(position) => answers.for_instance(self, position, || keep(element, invariants)),
            None => keep(element, invariants),
        }
    }
}
