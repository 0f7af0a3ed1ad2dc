//! A quick first look at the values of an instance, by code that is generated for its entity.
//!
//! Such code only says which values are surely right. The checker looks at all the others, and it alone makes findings,
//! so sifting cannot change a report.

use crate::Logical;
use crate::dataset::Dataset;
use crate::dictionary::TypeFacts;
use crate::dictionary::tables::{Body, Type, TypeId};
use crate::ifc::Format;
use crate::store::{Cell, Content, Segment, Symbols, Tag};

/// Generated code, which passes the values of an instance of this entity through the sieve, in file order.
pub type Sift = fn(TypeId, &mut Sieve);

/// Generated code, which says whether a value is surely one of this type.
pub type Fits = fn(TypeId, Stored) -> bool;

/// An instance with more values than this is not sifted.
pub(crate) const MOST_VALUES: usize = u64::BITS as usize;

/// Up to this many references are compared in pairs, which is quicker than sorting them.
const FEW: usize = 16;

/// What a value is read against.
pub(crate) struct Surroundings<'m> {
    pub data: &'m Dataset,
    pub segment: &'m Segment,
    pub types: &'static [TypeFacts],
}

pub struct Sieve<'a> {
    surroundings: &'a Surroundings<'a>,
    cells: &'a [Cell],
    next: usize,
    /// A bit for each value that is surely right.
    sure: u64,
}

impl<'a> Sieve<'a> {
    /// A bit for each of the `cells` that is surely right. They must be no more than [`MOST_VALUES`].
    #[inline]
    pub(crate) fn run(
        sift: Sift,
        entity: TypeId,
        surroundings: &'a Surroundings<'a>,
        cells: &'a [Cell],
    ) -> u64 {
        let mut sieve = Self {
            surroundings,
            cells,
            next: 0,
            sure: 0,
        };
        sift(entity, &mut sieve);
        sieve.sure
    }

    /// The next value is that of a required attribute.
    #[inline]
    pub fn required(&mut self, fits: impl FnOnce(Stored) -> bool) {
        if let Some(&cell) = self.cells.get(self.next) {
            let surroundings = self.surroundings;
            self.sure |= u64::from(fits(Stored { surroundings, cell })) << self.next;
        }
        self.next += 1;
    }

    #[inline]
    pub fn optional(&mut self, fits: impl FnOnce(Stored) -> bool) {
        self.required(|value| value.cell.is(Tag::Unset) || fits(value));
    }
}

/// One value of a file. Each test gives false where it is not sure.
#[derive(Clone, Copy)]
pub struct Stored<'a> {
    surroundings: &'a Surroundings<'a>,
    cell: Cell,
}

impl<'a> Stored<'a> {
    #[inline(always)]
    fn content(self) -> Content {
        self.surroundings.segment.content(self.cell)
    }

    /// For a value that has more to it than its form, such as a WHERE rule.
    #[inline]
    pub fn needs_a_closer_look(self) -> bool {
        false
    }

    #[inline]
    pub fn is_real(self) -> bool {
        self.cell.is(Tag::Real)
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        self.cell.is(Tag::Integer)
    }

    #[inline]
    pub fn is_number(self) -> bool {
        self.is_real() || self.is_integer()
    }

    #[inline]
    fn logical(self) -> Option<Logical> {
        match self.content() {
            Content::Item(name) => Symbols::logical(name),
            _ => None,
        }
    }

    #[inline]
    pub fn is_logical(self) -> bool {
        self.logical().is_some()
    }

    #[inline]
    pub fn is_boolean(self) -> bool {
        matches!(self.logical(), Some(Logical::True | Logical::False))
    }

    #[inline]
    pub fn is_text(self) -> bool {
        self.cell.as_text().is_some()
    }

    /// A text has no more characters than bytes.
    #[inline]
    pub fn is_text_of_at_most(self, characters: u64) -> bool {
        let segment = self.surroundings.segment;
        let text = self.cell.as_text();
        text.is_some_and(|text| segment.text_bytes(text).len() as u64 <= characters)
    }

    #[inline]
    fn text(self) -> Option<&'a str> {
        Some(self.surroundings.segment.text(self.cell.as_text()?))
    }

    pub fn is_text_of_exactly(self, characters: u64) -> bool {
        self.text()
            .is_some_and(|text| text.len() as u64 == characters && text.is_ascii())
    }

    pub fn is_text_in(self, format: Format) -> bool {
        self.text().is_some_and(|text| format.check(text).is_ok())
    }

    pub fn is_item_of(self, enumeration: TypeId) -> bool {
        let data = self.surroundings.data;
        match (self.content(), &data.schema.declaration(enumeration).body) {
            (Content::Item(name), Body::Enumeration { items, .. }) => data
                .binding(name)
                .item
                .is_some_and(|item| items.contains(&item)),
            _ => false,
        }
    }

    /// Whether it refers to an instance of this entity, or of one in this select.
    #[inline]
    pub fn refers_to(self, ty: TypeId) -> bool {
        let data = self.surroundings.data;
        self.cell
            .narrow_reference()
            .and_then(|id| data.shape_at(data.store.ids.get(id)?))
            .is_some_and(|shape| shape.is(ty))
    }

    /// Whether it is a member of a select. `fits` judges one that is written inside the name of its type.
    #[inline]
    pub fn is_member_of(self, select: TypeId, fits: Fits) -> bool {
        // A select inside this one can have rules.
        !self.surroundings.types[usize::from(select)].is_constrained
            && (self.refers_to(select) || self.is_named_member_of(select, fits))
    }

    fn is_named_member_of(self, select: TypeId, fits: Fits) -> bool {
        let data = self.surroundings.data;
        let Content::Typed(name, cell) = self.content() else {
            return false;
        };
        data.binding(name).value_type.is_some_and(|actual| {
            !data.schema.is_select(Type::Named(actual))
                && data.schema.is_listed_in(actual, select)
                && fits(actual, Self { cell, ..self })
        })
    }

    /// The elements, if it is a list with that many.
    #[inline(always)]
    fn elements(self, count: impl std::ops::RangeBounds<u64>) -> Option<&'a [Cell]> {
        let segment = self.surroundings.segment;
        let span = segment.as_list(self.cell)?;
        count
            .contains(&span.len.into())
            .then(|| segment.cells(span))
    }

    /// For a list, a bag or an array.
    #[inline]
    pub fn is_list(
        self,
        count: impl std::ops::RangeBounds<u64>,
        fits: impl Fn(Stored) -> bool,
    ) -> bool {
        self.elements(count)
            .is_some_and(|cells| cells.iter().all(|&cell| fits(Self { cell, ..self })))
    }

    /// For a set, or a list or an array with unique elements.
    #[inline]
    pub fn is_list_of_unique(
        self,
        count: impl std::ops::RangeBounds<u64>,
        fits: impl Fn(Stored) -> bool,
    ) -> bool {
        self.elements(count).is_some_and(|cells| {
            cells.iter().all(|&cell| fits(Self { cell, ..self }))
                && (cells.len() < 2 || are_distinct_references(cells))
        })
    }
}

fn are_distinct_references(cells: &[Cell]) -> bool {
    let id = |cell: &Cell| cell.narrow_reference();
    // Writers mostly number instances in the order in which they list them.
    if cells.is_sorted_by(|one, next| id(one).is_some() && id(one) < id(next)) {
        return true;
    }
    if cells.len() <= FEW {
        return cells.iter().enumerate().all(|(at, cell)| {
            id(cell).is_some() && cells[..at].iter().all(|earlier| id(earlier) != id(cell))
        });
    }
    let ids: Option<Vec<_>> = cells.iter().map(id).collect();
    ids.is_some_and(|mut ids| {
        ids.sort_unstable();
        ids.is_sorted_by(|one, next| one < next)
    })
}
