//! Comparison by value and by identity (ISO 10303-11, 12.2).

use std::cmp::Ordering;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::aggregates::Sequence;
use super::sets::any;
use super::value::UNTYPED;
use super::{Cx, Key, Val};
use crate::Logical;
use crate::dictionary::tables::{Body, ItemId, Type, TypeId};

/// One deep comparison. Pairs of instances wait in a queue, so a long chain needs no stack, and
/// a pair that is already under comparison counts as equal, so a cycle ends.
#[derive(Default)]
struct Comparison {
    assumed: HashSet<(u32, u32)>,
    trail: Vec<(u32, u32)>,
}

impl Cx<'_> {
    /// The order of two simple values; none if they have none.
    #[inline]
    fn order(&self, left: &Val, right: &Val) -> Option<Ordering> {
        match (left, right) {
            (Val::Integer(a, _), Val::Integer(b, _)) => Some(a.cmp(b)),
            (Val::Real(..) | Val::Integer(..), _) => left.number()?.partial_cmp(&right.number()?),
            (Val::Logical(a, _), Val::Logical(b, _)) => Some(a.cmp(b)),
            _ => self.uncommon_order(left, right),
        }
    }

    #[inline(never)]
    fn uncommon_order(&self, left: &Val, right: &Val) -> Option<Ordering> {
        match (left, right) {
            (Val::Bits(a, _), Val::Bits(b, _)) => Some(a.cmp(b)),
            (&Val::Item(a, a_type), &Val::Item(b, b_type)) => {
                [a_type, b_type].into_iter().find_map(|ty| {
                    let items = self.enumeration(ty)?.0;
                    Some(
                        items
                            .iter()
                            .position(|&item| item == a)?
                            .cmp(&items.iter().position(|&item| item == b)?),
                    )
                })
            }
            _ => Some(self.str(left)?.cmp(self.str(right)?)),
        }
    }

    /// The items and the family of the enumeration that `ty` is or is defined on.
    pub(crate) fn enumeration(&self, ty: TypeId) -> Option<(&'static [ItemId], TypeId)> {
        let Type::Named(base) = self.schema.index().types.get(usize::from(ty))?.base else {
            return None;
        };
        if let Body::Enumeration { items, family } = self.schema.declaration(base).body {
            Some((items, family))
        } else {
            None
        }
    }

    /// Equality of what is neither an entity value nor an aggregate.
    #[inline]
    fn simple_equal(&self, left: &Val, right: &Val) -> Logical {
        match (left, right) {
            (Val::Unset, _) | (_, Val::Unset) => Logical::Unknown,
            (&Val::Item(a, a_type), &Val::Item(b, b_type)) => {
                let family = |ty| self.enumeration(ty).map(|(_, family)| family);
                let are_related = a_type == b_type
                    || a_type == UNTYPED
                    || b_type == UNTYPED
                    || family(a_type) == family(b_type);
                if are_related {
                    (a == b).into()
                } else {
                    Logical::Unknown
                }
            }
            (Val::Name(name), other) | (other, Val::Name(name)) => self
                .str(other)
                .is_some_and(|text| text.eq_ignore_ascii_case(name))
                .into(),
            (Val::Literal(..) | Val::StoredText(..) | Val::Text(..), _) => {
                (self.str(left) == self.str(right)).into()
            }
            _ => (self.order(left, right) == Some(Ordering::Equal)).into(),
        }
    }

    /// Whether a select holds them under two types, as `WIDTH(2.)` and `HEIGHT(2.)`. They are then equal, but not the same.
    #[inline]
    fn are_selected_apart(&self, left: &Val, right: &Val) -> bool {
        self.selected_type(left)
            .zip(self.selected_type(right))
            .is_some_and(|(left, right)| left != right)
    }

    /// `left :=: right`. This is the one definition of the same value, which `IN`, sets and UNIQUE rules all use.
    #[inline]
    pub fn same(&self, left: &Val, right: &Val) -> Logical {
        match (left, right) {
            (Val::Instance(a), Val::Instance(b)) => (a == b).into(),
            (Val::Entity(a), Val::Entity(b)) => Arc::ptr_eq(a, b).into(),
            (Val::Name(a), Val::Literal(b, _)) | (Val::Literal(a, _), Val::Name(b)) => {
                a.eq_ignore_ascii_case(b).into()
            }
            _ if self.are_selected_apart(left, right) => Logical::False,
            _ if left.is_aggregate() && right.is_aggregate() => {
                self.sequences_equal(left, right, &mut |a, b, _| self.same(a, b))
            }
            _ => self.simple_equal(left, right),
        }
    }

    /// `left = right`.
    pub fn eq(&self, left: &Val, right: &Val) -> Logical {
        match (left, right) {
            (Val::Integer(a, _), Val::Integer(b, _)) => (a == b).into(),
            (Val::Instance(a), Val::Instance(b)) if a == b => Logical::True,
            _ if left.is_aggregate() || matches!(left, Val::Instance(_) | Val::Entity(_)) => {
                self.settle(left, right, &mut Comparison::default())
            }
            _ => self.simple_equal(left, right),
        }
    }

    /// Compares two values and all the pairs of instances that they lead to.
    #[inline(never)]
    fn settle(&self, left: &Val, right: &Val, comparison: &mut Comparison) -> Logical {
        let first = comparison.trail.len();
        let mut result = self.deep_equal(left, right, comparison);
        let mut next = first;
        while let (Some(&(a, b)), false) = (comparison.trail.get(next), result.is_false()) {
            result = result & self.entities_equal(&Val::Instance(a), &Val::Instance(b), comparison);
            next += 1;
        }

        if !result.is_true() {
            for pair in comparison.trail.drain(first..) {
                comparison.assumed.remove(&pair);
            }
        }
        result
    }

    fn deep_equal(&self, left: &Val, right: &Val, comparison: &mut Comparison) -> Logical {
        match (left, right) {
            (&Val::Instance(a), &Val::Instance(b)) => {
                if a != b && comparison.assumed.insert((a, b)) {
                    comparison.trail.push((a, b));
                }
                Logical::True
            }
            (Val::Instance(_) | Val::Entity(_), Val::Instance(_) | Val::Entity(_)) => {
                self.entities_equal(left, right, comparison)
            }
            _ if left.is_aggregate() && right.is_aggregate() => {
                self.sequences_equal(left, right, &mut |a, b, is_trial| {
                    if is_trial {
                        self.settle(a, b, comparison)
                    } else {
                        self.deep_equal(a, b, comparison)
                    }
                })
            }
            _ => self.simple_equal(left, right),
        }
    }

    fn entities_equal(&self, left: &Val, right: &Val, comparison: &mut Comparison) -> Logical {
        let (Some(ours), Some(theirs), Some(_frame)) =
            (self.shape(left), self.shape(right), self.descend())
        else {
            return Logical::Unknown;
        };
        if ours.types != theirs.types {
            return Logical::False;
        }

        let explicit = ours
            .fields
            .iter()
            .filter(|field| field.attribute.is_explicit());
        all(explicit.map(|field| {
            match (
                self.get(left, field.original),
                self.get(right, field.original),
            ) {
                (Val::Unset, Val::Unset) => Logical::True,
                (a, b) => self.deep_equal(&a, &b, comparison),
            }
        }))
    }

    /// `equal` is told when a pair is only being tried, as among the elements of two sets.
    fn sequences_equal(
        &self,
        left: &Val,
        right: &Val,
        equal: &mut dyn FnMut(&Val, &Val, bool) -> Logical,
    ) -> Logical {
        let (Some(ours), Some(theirs), Some(_frame)) =
            (self.sequence(left), self.sequence(right), self.descend())
        else {
            return Logical::Unknown;
        };

        if ours.len() != theirs.len() {
            return Logical::False;
        }
        if !ours.kind.is_unordered() && !theirs.kind.is_unordered() {
            return all(ours
                .iter()
                .zip(theirs.iter())
                .map(|(a, b)| equal(&a, &b, false)));
        }

        // What is identical is equal, so only the rest needs trying pair by pair.
        let unmatched = self.match_up(ours, theirs.to_vec(), false);
        let mut others = if unmatched.is_empty() {
            Vec::new()
        } else {
            self.match_up(theirs, ours.to_vec(), false)
        };

        all(unmatched.iter().map(|element| {
            let mut best = Logical::False;
            let partner = others.iter().position(|other| {
                best = best
                    | if self.spend(1) {
                        equal(element, other, true)
                    } else {
                        Logical::True
                    };
                best.is_true()
            });
            partner.map(|position| others.swap_remove(position));
            best
        }))
    }

    pub fn ne(&self, left: &Val, right: &Val) -> Logical {
        !self.eq(left, right)
    }

    /// `left :<>: right`.
    pub fn not_same(&self, left: &Val, right: &Val) -> Logical {
        !self.same(left, right)
    }

    pub fn lt(&self, left: &Val, right: &Val) -> Logical {
        self.order(left, right)
            .map_or(Logical::Unknown, |order| order.is_lt().into())
    }

    pub fn gt(&self, left: &Val, right: &Val) -> Logical {
        self.lt(right, left)
    }

    /// Of aggregates, whether the left is a subset of the right.
    pub fn le(&self, left: &Val, right: &Val) -> Logical {
        if let Some(order) = self.order(left, right) {
            return order.is_le().into();
        }
        let is_subset = |(ours, theirs): (Sequence, Sequence)| {
            self.match_up(ours, theirs.to_vec(), false)
                .is_empty()
                .into()
        };
        self.sequence(left)
            .zip(self.sequence(right))
            .map_or(Logical::Unknown, is_subset)
    }

    pub fn ge(&self, left: &Val, right: &Val) -> Logical {
        self.le(right, left)
    }

    /// `{low < item < high}`; each flag makes its comparison `<=`.
    pub fn within(
        &self,
        low: &Val,
        includes_low: bool,
        item: &Val,
        includes_high: bool,
        high: &Val,
    ) -> Logical {
        let below = |a, b, or_equal: bool| {
            self.order(a, b)
                .map(|order| order.is_lt() || or_equal && order.is_eq())
        };
        below(low, item, includes_low)
            .zip(below(item, high, includes_high))
            .map_or(Logical::Unknown, |(a, b)| (a && b).into())
    }

    pub fn value_in(&self, aggregate: &Val, value: &Val) -> Logical {
        let (Some(sequence), true) = (self.sequence(aggregate), value.exists()) else {
            return Logical::Unknown;
        };
        any(sequence.iter().map(|element| self.eq(&element, value)))
    }

    pub fn value_unique(&self, aggregate: &Val) -> Logical {
        let Some(sequence) = self.sequence(aggregate) else {
            return Logical::Unknown;
        };

        // Only values with the same outline can be equal, which spares comparing all pairs.
        let mut groups: HashMap<Vec<Option<Key>>, Vec<Val>> = HashMap::default();
        all(sequence.iter().map(|element| {
            if !element.exists() {
                return Logical::Unknown;
            }
            let mut outline = Vec::new();
            self.outline(&element, 3, &mut outline);
            let group = groups.entry(outline).or_default();
            let is_new = !any(group
                .iter()
                .take_while(|_| self.spend(1))
                .map(|other| self.eq(&element, other)));
            group.push(element);
            is_new
        }))
    }

    /// The simple values within `levels` of `value`, in an order that equal values share.
    fn outline(&self, value: &Val, levels: u8, out: &mut Vec<Option<Key>>) {
        let first = out.len();
        match (self.shape(value), self.sequence(value)) {
            (None, None) => out.push(
                self.str(value)
                    .map(|text| Key::Text(text.to_uppercase().into()))
                    .or_else(|| self.key(value)),
            ),
            _ if levels == 0 => {}
            (Some(shape), _) => {
                let explicit = shape
                    .fields
                    .iter()
                    .filter(|field| field.attribute.is_explicit());
                for field in explicit {
                    self.outline(&self.get(value, field.original), levels - 1, out);
                }
            }
            (_, Some(sequence)) => {
                for element in sequence.iter() {
                    self.outline(&element, levels - 1, out);
                }
            }
        }
        out[first..].sort_unstable();
    }
}

/// AND over all, which stops at the first FALSE.
fn all(truths: impl Iterator<Item = Logical>) -> Logical {
    !any(truths.map(|truth| !truth))
}
