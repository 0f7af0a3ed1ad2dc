//! Reading the model as numbers, items, instances and lists, with no [`Val`](super::Val) in between.
//!
//! Each reading gives what [`Cx::get`] would, but only where that is simple: the value is of the kind that is asked
//! for, and getting it would note no flaw and no failure. All else is [`Unusual`], and is left to `get`.

use super::context::Cx;
pub use super::context::STEPS_OF_A_CALL;
pub use super::memory::WORTH_KEEPING;
pub use super::number::PlainNumber;
use crate::dictionary::tables::{
    Aggregate, AttributeId, Expression, ItemId, Kind, Role, Type, TypeId,
};
use crate::dictionary::{Reading, Shape};
use crate::store::{Cell, Content, Segment, Span, Symbols, Tag};

/// The value needs the general evaluation.
#[derive(Clone, Copy)]
pub struct Unusual;

/// A value, or none for `?`.
pub type Usual<T> = Result<Option<T>, Unusual>;

/// Where the value of an attribute or an element is.
#[derive(Clone, Copy)]
pub enum Place<'m> {
    /// The value is `?`.
    Nowhere,
    Stored(Stored<'m>),
    /// It is the instance at this position.
    Instance(u32),
    /// It is an inverse set or bag, with these members.
    Users(&'m [u32]),
    /// It is what this expression gives for the instance at this position.
    Derived(Expression, u32),
}

/// A cell, and how its declaration says to read it.
#[derive(Clone, Copy)]
pub struct Stored<'m> {
    segment: &'m Segment,
    cell: Cell,
    reading: &'m Reading,
}

/// The elements of a list, a set or a bag.
#[derive(Clone, Copy)]
pub enum Elements<'m> {
    Stored(StoredElements<'m>),
    Users(&'m [u32]),
}

#[derive(Clone, Copy)]
pub struct StoredElements<'m> {
    segment: &'m Segment,
    cells: &'m [Cell],
    element: &'static Type,
}

impl<'m> Cx<'m> {
    #[inline(always)]
    fn known_shape(&self, position: u32) -> Result<&'m Shape, Unusual> {
        self.data.shape_at(position).ok_or(Unusual)
    }

    /// `'SCHEMA.NAME' IN TYPEOF(instance)`.
    #[inline]
    pub fn is_instance_of(&self, position: u32, ty: TypeId) -> Result<bool, Unusual> {
        Ok(self.known_shape(position)?.is(ty))
    }

    /// The cell of an explicit attribute, with the number of its segment. None for all else.
    #[inline(always)]
    pub(crate) fn stored(
        &self,
        position: u32,
        attribute: AttributeId,
    ) -> Option<(u16, Stored<'m>)> {
        let record = self.data.store.record(position);
        let field = self.column(record.kind, attribute)?;
        let (segment, cells) = self.data.store.values(record);
        let stored = Stored {
            segment,
            cell: *cells.get(field.slot as usize)?,
            reading: field.reading.as_ref()?,
        };
        Some((record.segment, stored))
    }

    /// Where an attribute of the instance at `position` is.
    #[inline(always)]
    pub fn place_of(&self, position: u32, attribute: AttributeId) -> Result<Place<'m>, Unusual> {
        let Some(field) = self.known_shape(position)?.field(attribute) else {
            return Ok(Place::Nowhere);
        };

        match (&field.reading, field.attribute.role) {
            (Some(reading), _) => {
                let (segment, cells) = self.data.store.values(self.data.store.record(position));
                let stored = |&cell| {
                    Place::Stored(Stored {
                        segment,
                        cell,
                        reading,
                    })
                };
                Ok(cells
                    .get(field.slot as usize)
                    .map_or(Place::Nowhere, stored))
            }
            (None, Role::Derived(expression)) => Ok(Place::Derived(expression, position)),
            (None, _) => self.place_of_users(position, field.current),
        }
    }

    fn place_of_users(&self, position: u32, inverse: AttributeId) -> Result<Place<'m>, Unusual> {
        let index = self.data.users(inverse);

        match (self.schema.attribute(inverse).ty, index.of(position)) {
            (Type::Many(many), _) if many.kind == Kind::Bag && index.has_repeats() => Err(Unusual),
            (Type::Many(_), users) => Ok(Place::Users(users)),
            (_, &[user]) => Ok(Place::Instance(user)),
            _ => Ok(Place::Nowhere),
        }
    }

    /// How many steps the evaluation may still take.
    #[inline]
    pub fn steps_left(&self) -> i64 {
        self.steps_left.get()
    }
}

impl<'m> Stored<'m> {
    #[inline(always)]
    fn content(self) -> Option<Content> {
        match self.segment.content(self.cell) {
            Content::Unset | Content::Derived => None,
            content => Some(content),
        }
    }

    #[inline(always)]
    fn is_unset(self) -> bool {
        self.cell.is(Tag::Unset) || self.cell.is(Tag::Derived)
    }

    #[inline(always)]
    pub fn number(self) -> Usual<PlainNumber> {
        if let (Some(real), Type::Real) = (self.cell.as_real(), self.reading.base) {
            return Ok(Some(PlainNumber::Real(real)));
        }
        match (self.content(), self.reading.base) {
            (None, _) => Ok(None),
            (Some(Content::Real(_)), Type::Integer) => Err(Unusual),
            (Some(Content::Real(real)), _) => Ok(Some(PlainNumber::Real(real))),
            (Some(Content::Integer(integer)), Type::Real) => {
                Ok(Some(PlainNumber::Real(integer as f64)))
            }
            (Some(Content::Integer(integer)), _) => Ok(Some(PlainNumber::Integer(integer))),
            _ => Err(Unusual),
        }
    }

    /// The defined type that it is read as.
    #[inline(always)]
    pub(crate) fn ty(self) -> TypeId {
        self.reading.tag
    }

    /// The number of the text in its segment.
    #[inline(always)]
    pub(crate) fn text(self) -> Usual<u32> {
        match self.cell.as_text() {
            None if !self.is_unset() => Err(Unusual),
            text => Ok(text),
        }
    }

    /// The item, and the type that it is read as.
    #[inline]
    pub fn item(self, cx: &Cx) -> Usual<(ItemId, TypeId)> {
        match (self.content(), self.reading.base) {
            (None, _) => Ok(None),
            (Some(Content::Item(name)), Type::Named(_)) => {
                let item = cx.data.binding(name).item.ok_or(Unusual)?;
                Ok(Some((item, self.reading.tag)))
            }
            _ => Err(Unusual),
        }
    }

    /// The position of the instance that it refers to.
    #[inline(always)]
    pub fn instance(self, cx: &Cx) -> Usual<u32> {
        match self.cell.narrow_reference() {
            Some(id) => cx.data.store.ids.get(id).map(Some).ok_or(Unusual),
            None if self.is_unset() => Ok(None),
            None => Err(Unusual),
        }
    }

    /// How the aggregate is declared, and its cells. An array is unusual, since its indexes need not start at 1.
    #[inline(always)]
    pub(crate) fn list(self) -> Usual<(&'static Aggregate, Span)> {
        match (self.segment.as_list(self.cell), self.reading.base) {
            (None, _) if self.is_unset() => Ok(None),
            (Some(span), Type::Many(many))
                if many.kind != Kind::Array && !self.reading.has_computed_bounds =>
            {
                Ok(Some((many, span)))
            }
            _ => Err(Unusual),
        }
    }

    #[inline(always)]
    pub fn elements(self) -> Usual<Elements<'m>> {
        Ok(self.list()?.map(|(declared, span)| {
            Elements::Stored(StoredElements {
                segment: self.segment,
                cells: self.segment.cells(span),
                element: &declared.element,
            })
        }))
    }

    #[inline]
    pub fn exists(self, cx: &Cx) -> Result<bool, Unusual> {
        let is_sound = match self.content() {
            None => return Ok(false),
            Some(
                Content::Integer(_) | Content::Real(_) | Content::Text(_) | Content::Binary(_),
            ) => true,
            Some(Content::Reference(id)) => cx.data.store.ids.get(id).is_some(),
            Some(Content::List(_)) => !self.reading.has_computed_bounds,
            Some(Content::Item(name)) if matches!(self.reading.base, Type::Named(_)) => {
                cx.data.binding(name).item.is_some()
            }
            Some(Content::Item(name)) => Symbols::logical(name).is_some(),
            Some(_) => false,
        };

        if is_sound { Ok(true) } else { Err(Unusual) }
    }
}

impl<'m> Elements<'m> {
    #[inline]
    pub fn count(self) -> usize {
        match self {
            Self::Stored(stored) => stored.cells.len(),
            Self::Users(users) => users.len(),
        }
    }

    /// Where the element at this offset from the start is.
    #[inline(always)]
    pub fn place_at(self, cx: &Cx<'m>, offset: usize) -> Result<Place<'m>, Unusual> {
        let stored = match self {
            Self::Stored(stored) => stored,
            Self::Users(users) => {
                return Ok(users
                    .get(offset)
                    .map_or(Place::Nowhere, |&user| Place::Instance(user)));
            }
        };
        let Some(&cell) = stored.cells.get(offset) else {
            return Ok(Place::Nowhere);
        };

        if let Some(id) = cell.narrow_reference() {
            return cx
                .data
                .store
                .ids
                .get(id)
                .map(Place::Instance)
                .ok_or(Unusual);
        }

        let reading = match *stored.element {
            Type::Named(id) => &cx.schema.facts(id).reading,
            Type::Real => &Reading::REAL,
            Type::Integer => &Reading::INTEGER,
            _ => return Err(Unusual),
        };
        Ok(Place::Stored(Stored {
            segment: stored.segment,
            cell,
            reading,
        }))
    }
}
