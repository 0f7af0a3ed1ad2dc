//! Finding an attribute in an instance quickly, for compiled rules.
//!
//! The way from a record to a column is a chain of five loads, each of which waits for the one before. A rule mostly
//! meets one entity many times over, so the last few answers are kept.

use super::Cx;
use super::remembered::Recent;
use crate::dictionary::Column;
use crate::dictionary::tables::AttributeId;
use crate::store::Symbol;

impl<'m> Cx<'m> {
    /// None if records of this kind lack the attribute, or are of no known entity.
    #[inline(always)]
    pub(super) fn column(&self, kind: Symbol, attribute: AttributeId) -> Option<&'m Column> {
        match self.recent_columns.place_for(kind, attribute).get() {
            Some(recent) if recent.kind == kind && recent.attribute == attribute => {
                Some(recent.column)
            }
            _ => self.look_up_column(kind, attribute),
        }
    }

    #[inline(never)]
    fn look_up_column(&self, kind: Symbol, attribute: AttributeId) -> Option<&'m Column> {
        let shape = self.data.binding(kind).shape.as_deref()?;
        // The shape of a complex instance belongs to its model, so it does not live long enough to be kept.
        let (false, &[entity]) = (shape.is_complex, &shape.leaves[..]) else {
            return shape.field(attribute);
        };
        let column = self.schema.shape(entity).field(attribute)?;
        self.recent_columns
            .place_for(kind, attribute)
            .set(Some(Recent {
                kind,
                attribute,
                column,
            }));
        Some(column)
    }
}
