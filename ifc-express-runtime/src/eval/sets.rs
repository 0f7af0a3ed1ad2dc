//! Membership, union, difference and intersection (ISO 10303-11, 12.6), by identity.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::aggregates::{Sequence, Source};
use super::key::Key;
use super::value::{Collection, UNTYPED};
use super::{Cx, Val};
use crate::Logical;
use crate::dictionary::tables::Kind;

/// Below this many elements a plain search beats hashing.
const FEW: usize = 16;

/// Hashing a text copies it, so a plain search of texts wins for longer.
const FEW_TEXTS: usize = 64;

/// Integers beyond this compare with reals only roughly.
const LARGEST_EXACT_REAL: u64 = 1 << 53;

impl Cx<'_> {
    /// None for `?`, and for the values whose identity only a comparison can tell.
    pub(crate) fn key(&self, value: &Val) -> Option<Key> {
        Some(match *value {
            Val::Unset | Val::Name(_) | Val::Entity(_) => return None,
            Val::Instance(position) => Key::Instance(position),
            Val::Integer(..) | Val::Real(..) => match value
                .whole()
                .filter(|whole| whole.unsigned_abs() < LARGEST_EXACT_REAL)
            {
                Some(whole) => Key::Whole(whole),
                None => Key::Fraction(value.number()?.to_bits()),
            },
            Val::Logical(truth, _) => Key::Logical(truth),
            Val::Item(item, _) => Key::Item(item),
            Val::Bits(ref bits, _) => Key::Bits(bits.clone()),
            Val::Literal(..) | Val::StoredText(..) | Val::Text(..) => {
                Key::Text(self.str(value)?.into())
            }
            Val::StoredList(..) | Val::Users(..) | Val::Population(_) | Val::Aggregate(..) => {
                let sequence = self.sequence(value)?;
                let mut keys: Box<[Key]> = self.keys(sequence)?;
                keys.sort_unstable();
                Key::Many(keys)
            }
        })
    }

    fn keys<C: FromIterator<Key>>(&self, sequence: Sequence) -> Option<C> {
        let keys = sequence
            .iter()
            .map(|element| self.key(&element))
            .collect::<Option<C>>();
        keys.filter(|_| !self.has_failed())
    }

    /// `element IN aggregate`.
    pub fn is_in(&self, element: &Val, aggregate: &Val) -> Logical {
        let (true, Some(sequence)) = (element.exists(), self.sequence(aggregate)) else {
            return Logical::Unknown;
        };
        if let (Source::Instances(positions), Val::Instance(position)) = (sequence.source, element)
        {
            return positions.binary_search(position).is_ok().into();
        }

        if let (Source::Values(values), &Val::Instance(position)) = (sequence.source, element)
            && values.len() <= FEW
            && values.iter().all(|other| other.position().is_some())
        {
            self.spend(values.len());
            return values
                .iter()
                .any(|other| other.position() == Some(position))
                .into();
        }

        if let Source::Values(values) = sequence.source
            && let Some(is_found) = self.search_stored_texts(element, values)
        {
            return is_found.into();
        }

        let hashed = if sequence.len() > FEW && !self.is_plain {
            self.hashed_search(element, aggregate, sequence)
        } else {
            None
        };

        match (hashed, sequence.source) {
            (Some(is_found), _) => is_found.into(),
            (None, Source::Values(values)) if self.spend(values.len()) => {
                any(values.iter().map(|other| self.same(element, other)))
            }
            (None, _) => any(sequence.iter().map(|other| self.same(element, &other))),
        }
    }

    /// Rules often collect names to see if they are unique. None unless all the values are texts of one type from the model.
    fn search_stored_texts(&self, element: &Val, values: &[Val]) -> Option<bool> {
        let &Val::StoredText(segment, text, tag) = element else {
            return None;
        };
        if values.len() > FEW_TEXTS || self.is_plain {
            return None;
        }

        let store = &self.data.store;
        let (home, wanted) = (
            store.segment(segment),
            store.segment(segment).text_bytes(text),
        );
        let mut is_found = false;
        for other in values {
            match *other {
                Val::StoredText(other_segment, text, other_tag) if other_tag == tag => {
                    let other = if other_segment == segment {
                        home.text_bytes(text)
                    } else {
                        store.segment(other_segment).text_bytes(text)
                    };
                    is_found |= other == wanted;
                }
                _ => return None,
            }
        }

        self.spend(values.len().min(FEW)).then_some(is_found)
    }

    /// `element IN [a, b, c]`, without building the aggregate.
    pub fn is_among(&self, element: &Val, candidates: &[&Val]) -> Logical {
        if element.exists() {
            any(candidates.iter().map(|other| self.same(element, other)))
        } else {
            Logical::Unknown
        }
    }

    /// None where the keys do not settle it.
    fn hashed_search(&self, element: &Val, aggregate: &Val, sequence: Sequence) -> Option<bool> {
        let key = self.key(element).filter(|key| !key.has_item())?;
        let is_found = self.has_key(&key, aggregate, sequence)?;

        let is_rough = match element {
            Val::Integer(..) | Val::Real(..) => element
                .number()
                .is_some_and(|number| number.abs() >= LARGEST_EXACT_REAL as f64),
            _ => element.is_aggregate(),
        };
        (!is_found || !is_rough && self.selected_type(element).is_none()).then_some(is_found)
    }

    fn has_key(&self, key: &Key, aggregate: &Val, sequence: Sequence) -> Option<bool> {
        match *aggregate {
            Val::Aggregate(ref collection, _) => Some(
                collection
                    .keys
                    .get_or_init(|| self.keys(sequence).map(Box::new))
                    .as_ref()?
                    .contains(key),
            ),
            Val::StoredList(_, segment, span, _) => {
                let known = self.memory().stored_keys.get(&(segment, span)).cloned();
                let keys = known.unwrap_or_else(|| self.keys(sequence).map(Rc::new));
                if !self.has_failed() {
                    self.memory()
                        .stored_keys
                        .insert((segment, span), keys.clone());
                }
                Some(keys?.contains(key))
            }
            _ => None,
        }
    }

    /// The collection behind `target`, copied first if it is stored or shared.
    pub(super) fn make_mut<'v>(&self, target: &'v mut Val) -> Option<&'v mut Collection> {
        if !matches!(target, Val::Aggregate(collection, _) if Arc::strong_count(collection) == 1) {
            let sequence = self.sequence(target)?;
            let copy =
                self.bounded_collection(sequence.kind, self.bounds(target), sequence.to_vec());
            *target = copy.with_type(target.tag().unwrap_or(UNTYPED));
        }
        if let Val::Aggregate(collection, _) = target {
            Some(Arc::make_mut(collection))
        } else {
            None
        }
    }

    /// Adds one element to an aggregate in place, unless it is a set that has it.
    pub fn push(&self, target: &mut Val, element: &Val) {
        let is_own =
            matches!(target, Val::Aggregate(collection, _) if Arc::strong_count(collection) == 1);
        if !element.exists() || !is_own && self.make_mut(target).is_none() {
            *target = Val::Unset;
            return;
        }
        if matches!(target, Val::Aggregate(set, _) if set.kind == Kind::Set)
            && self.is_in(element, target).is_true()
        {
            return;
        }
        let Some(collection) = self.make_mut(target) else {
            return;
        };

        if let Some(keys) = collection.keys.get_mut() {
            match (keys.as_mut(), self.key(element)) {
                (Some(keys), Some(key)) => drop(keys.insert(key)),
                _ => *keys = None,
            }
        }

        collection.depth = collection
            .depth
            .max(self.depth_over(std::slice::from_ref(element)));

        if self.may_build(collection.elements.len() + 1) {
            collection.elements.push(element.clone());
        }
    }

    /// `aggregate + element`, where the element is itself an aggregate.
    pub fn with_element(&self, aggregate: &Val, element: &Val) -> Val {
        let mut result = aggregate.clone();
        self.push(&mut result, element);
        result
    }

    /// `element + aggregate`, where the element is itself an aggregate.
    pub fn after_element(&self, element: &Val, aggregate: &Val) -> Val {
        let (true, Some(sequence)) = (element.exists(), self.sequence(aggregate)) else {
            return Val::Unset;
        };
        self.union(
            &self.collection(sequence.kind, vec![element.clone()]),
            aggregate,
        )
    }

    /// `aggregate - element`, where the element is itself an aggregate.
    pub fn without_element(&self, aggregate: &Val, element: &Val) -> Val {
        if element.exists() {
            self.sub(aggregate, &self.list(&[element]))
        } else {
            Val::Unset
        }
    }

    /// `SIZEOF(left * right) > 0`, at the cost of the shorter.
    pub fn overlaps(&self, left: &Val, right: &Val) -> Logical {
        let (Some(ours), Some(theirs)) = (self.sequence(left), self.sequence(right)) else {
            return self.lt(&super::int(0), &self.size_of(&self.mul(left, right)));
        };
        let (shorter, searched) = if ours.len() <= theirs.len() {
            (ours, right)
        } else {
            (theirs, left)
        };
        shorter
            .iter()
            .any(|element| self.is_in(&element, searched).is_true())
            .into()
    }

    /// `target := target + more`, in place.
    pub fn add_assign(&self, target: &mut Val, more: &Val) {
        match (target.is_aggregate(), self.sequence(more)) {
            (false, _) => *target = self.add(target, more),
            (true, None) => self.push(target, more),
            (true, Some(sequence)) => {
                for element in sequence.iter().filter(Val::exists) {
                    self.push(target, &element);
                }
            }
        }
    }

    /// `left + right`, where one or both are aggregates.
    pub(super) fn union(&self, left: &Val, right: &Val) -> Val {
        let kind = |value| self.sequence(value).map(|sequence| sequence.kind);
        let mut result = match (kind(left), kind(right)) {
            (None, Some(kind)) => self.collection(kind, vec![left.clone()]),
            (Some(Kind::Any), Some(kind)) => self.with_kind(left, kind),
            _ => left.clone(),
        };
        self.add_assign(&mut result, right);
        result
    }

    pub(super) fn with_kind(&self, value: &Val, kind: Kind) -> Val {
        match self.sequence(value) {
            Some(sequence) if kind == Kind::Set && sequence.kind != Kind::Set => {
                let mut set = self.collection(Kind::Set, Vec::with_capacity(sequence.len()));
                self.add_assign(&mut set, value);
                set
            }
            Some(sequence) => self.collection(kind, sequence.to_vec()),
            None => Val::Unset,
        }
    }

    /// `left - right`, where the left is an aggregate.
    pub(super) fn difference(&self, left: Sequence, right: &Val) -> Val {
        let others = self
            .sequence(right)
            .map_or_else(|| vec![right.clone()], Sequence::to_vec);
        self.collection(left.kind, self.match_up(left, others, false))
    }

    /// `left * right`.
    pub(super) fn intersection(&self, left: &Val, right: &Val) -> Val {
        let (Some(ours), Some(theirs)) = (self.sequence(left), self.sequence(right)) else {
            return Val::Unset;
        };

        let (set, other, searched) = match (ours.kind, theirs.kind) {
            (Kind::Set, Kind::Set) if theirs.len() < ours.len() => (theirs, ours, left),
            (Kind::Set, _) => (ours, theirs, right),
            (_, Kind::Set) => (theirs, ours, left),
            _ => return self.collection(Kind::Bag, self.match_up(ours, theirs.to_vec(), true)),
        };

        // A few names against a long TYPEOF is the common case; search the long side.
        let common = if other.len() == 0 {
            Vec::new()
        } else {
            set.iter()
                .filter(|element| self.is_in(element, searched).is_true())
                .collect()
        };
        self.collection(Kind::Set, common)
    }

    /// Pairs elements of `left` with equal ones of `others`, each at most once, and gives those
    /// of `left` that found a partner or those that did not.
    pub(super) fn match_up(
        &self,
        left: Sequence,
        others: Vec<Val>,
        wants_matched: bool,
    ) -> Vec<Val> {
        let group_by_key = || {
            let mut groups = HashMap::<Key, VecDeque<usize>>::default();
            for (position, other) in others.iter().enumerate() {
                groups
                    .entry(self.key(other)?)
                    .or_default()
                    .push_back(position);
            }
            Some(groups)
        };

        let mut groups = if others.len() > FEW && !self.is_plain {
            group_by_key()
        } else {
            None
        };
        let mut is_taken = vec![false; others.len()];

        let mut take_partner = |element: &Val| {
            let is_partner = |&position: &usize| {
                !is_taken[position]
                    && self.spend(1)
                    && self.same(element, &others[position]).is_true()
            };
            let partner = match groups
                .as_mut()
                .and_then(|groups| Some(groups.get_mut(&self.key(element)?)))
            {
                Some(group) => {
                    group.and_then(|group| group.remove(group.iter().position(is_partner)?))
                }
                None => (0..others.len()).find(is_partner),
            };
            partner
                .inspect(|&position| is_taken[position] = true)
                .is_some()
        };
        left.iter()
            .filter(|element| take_partner(element) == wants_matched)
            .collect()
    }
}

/// OR over all, which stops at the first TRUE.
pub(super) fn any(truths: impl Iterator<Item = Logical>) -> Logical {
    let mut result = Logical::False;
    for truth in truths {
        result = result | truth;
        if result.is_true() {
            break;
        }
    }
    result
}
