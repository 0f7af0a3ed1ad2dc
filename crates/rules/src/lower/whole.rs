//! What holds for a whole schema, and each of its routines is lowered in the light of.

use super::tables::Tables;
use ifc_express_schema::resolved::{AlgorithmId, SchemaSet};
use std::collections::BTreeSet;

/// The tables of a schema. Each routine is lowered when a back end asks for it, since a model meets few of them.
pub struct Plan<'s> {
    pub schema: &'s SchemaSet,
    pub tables: Tables<'s>,
    pub is_plain: bool,
    /// The algorithms with variables that those inside them use.
    pub(super) sharing: BTreeSet<AlgorithmId>,
    /// The functions that are nothing but the verdict of a global rule.
    pub(super) verdicts: BTreeSet<AlgorithmId>,
}

impl<'s> Plan<'s> {
    /// How many algorithms around `id` share variables with those inside them.
    pub(super) fn sharing_levels(&self, id: AlgorithmId) -> usize {
        let ancestors = std::iter::successors(self.schema[id].head.parent, |&parent| {
            self.schema[parent].head.parent
        });
        ancestors
            .filter(|ancestor| self.sharing.contains(ancestor))
            .count()
    }
}
