//! Aggregates of any origin as one sequence: building, indexing and measuring them.

use std::borrow::Cow;
use std::mem::ManuallyDrop;
use std::sync::{Arc, OnceLock};

use super::value::{Collection, UNTYPED, int};
use super::{Cx, Val};
use crate::dictionary::tables::{Bound, Kind, Type};
use crate::limits;
use crate::store::Cell;

#[derive(Clone, Copy)]
pub(crate) struct Sequence<'a> {
    cx: &'a Cx<'a>,
    pub kind: Kind,
    pub(super) source: Source<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Cells(u16, &'a [Cell], &'static Type),
    /// Sorted.
    Instances(&'a [u32]),
    Values(&'a [Val]),
}

impl<'a> Sequence<'a> {
    #[inline]
    pub fn len(&self) -> usize {
        match self.source {
            Source::Cells(_, cells, _) => cells.len(),
            Source::Instances(positions) => positions.len(),
            Source::Values(values) => values.len(),
        }
    }

    #[inline]
    pub fn get(&self, offset: usize) -> Val {
        match self.source {
            Source::Cells(segment, cells, ty) => {
                self.cx.load(segment, cells[offset], ty, &Val::Unset)
            }
            Source::Instances(positions) => Val::Instance(positions[offset]),
            Source::Values(values) => values[offset].clone(),
        }
    }

    /// The elements, each counted as a step; they end early if the evaluation fails.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Val> + 'a {
        (0..self.len())
            .take_while(move |_| self.cx.spend(1))
            .map(move |offset| self.get(offset))
    }

    /// Whether `test` is true of an element. It counts steps as [`Self::iter`] does, but copies no element.
    #[inline(always)]
    pub fn any(self, mut test: impl FnMut(&Val) -> bool) -> bool {
        for offset in 0..self.len() {
            if !self.cx.spend(1) {
                break;
            }

            // An instance is kept apart from other values, since it needs no dropping.
            let (instance, other);
            let element = match self.instance_at(offset) {
                Some(position) => {
                    instance = ManuallyDrop::new(Val::Instance(position));
                    &*instance
                }
                None => {
                    other = self.borrow(offset);
                    &*other
                }
            };
            if test(element) {
                return true;
            }
        }
        false
    }

    /// The position of the element, if it is an instance of the model.
    #[inline(always)]
    pub fn instance_at(&self, offset: usize) -> Option<u32> {
        match self.source {
            Source::Cells(_, cells, _) => self
                .cx
                .data
                .store
                .ids
                .get(cells[offset].narrow_reference()?),
            Source::Instances(positions) => Some(positions[offset]),
            Source::Values(values) => values[offset].position(),
        }
    }

    #[inline]
    fn borrow(&self, offset: usize) -> Cow<'a, Val> {
        match self.source {
            Source::Values(values) => Cow::Borrowed(&values[offset]),
            _ => Cow::Owned(self.get(offset)),
        }
    }

    pub fn to_vec(self) -> Vec<Val> {
        let mut elements = Vec::with_capacity(self.len());
        elements.extend(self.iter());
        elements
    }
}

impl Cx<'_> {
    #[inline(always)]
    pub(crate) fn sequence<'a>(&'a self, value: &'a Val) -> Option<Sequence<'a>> {
        let (kind, source) = match *value {
            Val::StoredList(ty, segment, span, _) => (
                ty.kind,
                Source::Cells(
                    segment,
                    self.data.store.segment(segment).cells(span),
                    &ty.element,
                ),
            ),
            Val::Users(attribute, target, kind) => (
                kind,
                Source::Instances(self.data.users(attribute).of(target)),
            ),
            Val::Population(entity) => (Kind::Set, Source::Instances(self.data.population(entity))),
            Val::Aggregate(ref collection, _) => {
                (collection.kind, Source::Values(&collection.elements))
            }
            _ => return None,
        };

        Some(Sequence {
            cx: self,
            kind,
            source,
        })
    }

    /// The declared bounds.
    pub(super) fn bounds(&self, value: &Val) -> (Option<i64>, Option<i64>) {
        let fixed = |bound| {
            if let Bound::At(number) = bound {
                Some(number)
            } else {
                None
            }
        };

        let declared = match *value {
            Val::Aggregate(ref collection, _) => return collection.bounds,
            Val::StoredList(ty, ..) => Type::Many(ty),
            Val::Users(attribute, ..) if !self.schema.attribute(attribute).is_explicit() => {
                self.schema.attribute(attribute).ty
            }
            _ => Type::Generic,
        };

        if let Type::Many(ty) = declared {
            (fixed(ty.lower), fixed(ty.upper))
        } else {
            (None, None)
        }
    }

    #[inline]
    pub(super) fn first_index(&self, value: &Val, kind: Kind) -> i64 {
        if kind == Kind::Array {
            self.bounds(value).0.unwrap_or(1)
        } else {
            1
        }
    }

    pub(crate) fn collection(&self, kind: Kind, elements: Vec<Val>) -> Val {
        self.bounded_collection(kind, (None, None), elements)
    }

    pub(super) fn bounded_collection(
        &self,
        kind: Kind,
        bounds: (Option<i64>, Option<i64>),
        elements: Vec<Val>,
    ) -> Val {
        let depth = self.depth_over(&elements);
        if !self.may_build(elements.len()) {
            return Val::Unset;
        }

        Val::Aggregate(
            Arc::new(Collection {
                kind,
                bounds,
                elements,
                depth,
                keys: OnceLock::new(),
            }),
            UNTYPED,
        )
    }

    /// The depth of a value that holds `parts`. It is limited so that dropping it cannot overflow the stack.
    pub(super) fn depth_over(&self, parts: &[Val]) -> u16 {
        let depth = parts.iter().map(Val::depth).max().unwrap_or(0);
        if depth >= limits::BUILT_NESTING {
            self.fail(&format!(
                "values nest past the limit of {} levels",
                limits::BUILT_NESTING
            ));
        }
        depth.saturating_add(1)
    }

    pub(super) fn may_build(&self, length: usize) -> bool {
        if length > limits::BUILT_LENGTH {
            self.fail(&format!(
                "it builds a value past the limit of {} elements",
                limits::BUILT_LENGTH
            ));
        }
        !self.has_failed()
    }

    /// `[a, b, c]`.
    pub fn list(&self, elements: &[&Val]) -> Val {
        self.collection(
            Kind::Any,
            elements.iter().map(|&element| element.clone()).collect(),
        )
    }

    /// `[a : n, b : m]`.
    pub fn repeated(&self, runs: &[(&Val, &Val)]) -> Val {
        let mut elements = Vec::new();
        for &(element, count) in runs {
            let Some(count) = count.whole() else {
                return Val::Unset;
            };
            let Ok(count) = usize::try_from(count) else {
                return self.fail("an element is repeated a negative number of times");
            };
            if !self.may_build(count.saturating_add(elements.len())) || !self.spend(count) {
                return Val::Unset;
            }
            elements.extend(std::iter::repeat_n(element, count).cloned());
        }
        self.collection(Kind::Any, elements)
    }

    /// `value[index]`, of an aggregate, a string or a binary.
    pub fn index(&self, value: &Val, index: &Val) -> Val {
        let Some(sequence) = self.sequence(value) else {
            return self.slice(value, index, index);
        };
        self.offset(value, sequence, index)
            .map_or(Val::Unset, |offset| sequence.get(offset))
    }

    #[inline]
    pub(super) fn offset(&self, value: &Val, sequence: Sequence, index: &Val) -> Option<usize> {
        let offset = index
            .whole()?
            .checked_sub(self.first_index(value, sequence.kind))?;
        usize::try_from(offset)
            .ok()
            .filter(|&offset| offset < sequence.len())
    }

    /// `value[first:last]`, of a string or a binary.
    pub fn slice(&self, value: &Val, first: &Val, last: &Val) -> Val {
        let (Some(first @ 1..), Some(last)) = (first.whole(), last.whole()) else {
            return Val::Unset;
        };

        let skip = (first - 1) as usize;
        let count = last.saturating_sub(first - 1).max(0) as usize;
        match (self.str(value), value) {
            _ if count == 0 => Val::Unset,
            (Some(text), _)
                if self.spend(text.len() / 16) && text.chars().nth(skip + count - 1).is_some() =>
            {
                self.string(text.chars().skip(skip).take(count).collect())
            }
            (_, Val::Bits(bits, _)) => {
                let part = bits.bits().get(skip..skip + count);
                part.map_or(Val::Unset, |part| {
                    Val::Bits(Arc::new(part.iter().copied().collect()), UNTYPED)
                })
            }
            _ => Val::Unset,
        }
    }

    pub(super) fn string(&self, text: String) -> Val {
        if self.may_build(text.len()) && self.spend(text.len() / 16) {
            Val::Text(text.into(), UNTYPED)
        } else {
            Val::Unset
        }
    }

    pub fn size_of(&self, value: &Val) -> Val {
        match value {
            Val::StoredList(_, _, span, _) => int(span.len.into()),
            _ => self
                .sequence(value)
                .map_or(Val::Unset, |sequence| int(sequence.len() as i64)),
        }
    }

    pub fn lo_index(&self, value: &Val) -> Val {
        self.sequence(value).map_or(Val::Unset, |sequence| {
            int(self.first_index(value, sequence.kind))
        })
    }

    pub fn hi_index(&self, value: &Val) -> Val {
        let last = |sequence: Sequence| {
            self.first_index(value, sequence.kind)
                .saturating_add(sequence.len() as i64 - 1)
        };
        self.sequence(value)
            .map_or(Val::Unset, |sequence| int(last(sequence)))
    }

    pub fn lo_bound(&self, value: &Val) -> Val {
        self.sequence(value).map_or(Val::Unset, |sequence| {
            int(self
                .bounds(value)
                .0
                .unwrap_or((sequence.kind == Kind::Array).into()))
        })
    }

    pub fn hi_bound(&self, value: &Val) -> Val {
        match (self.bounds(value).1, self.sequence(value)) {
            (Some(upper), _) => int(upper),
            (
                None,
                Some(Sequence {
                    kind: Kind::Array, ..
                }),
            ) => self.hi_index(value),
            _ => Val::Unset,
        }
    }
}
