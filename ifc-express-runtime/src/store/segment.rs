//! The values of a run of instances. Segments are filled independently, so reading is parallel.

use super::Symbol;
use super::cell::{Cell, MAX_PAYLOAD, Tag};

#[derive(Clone, Debug, Default)]
pub(crate) struct Segment {
    pub(super) cells: Vec<Cell>,
    text: String,
    text_ends: Vec<u32>,
    /// How many of its bytes edits have left unused.
    pub(super) discarded: usize,
}

/// Consecutive cells of a segment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

/// What a cell holds. Texts are numbers for [`Segment::text`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Content {
    Unset,
    Derived,
    Integer(i64),
    Real(f64),
    Reference(u64),
    Item(Symbol),
    Text(u32),
    Binary(u32),
    Faulty(u32),
    List(Span),
    Typed(Symbol, Cell),
}

#[inline(always)]
fn short_list(cell: Cell) -> Span {
    let (start, len) = cell.split();
    Span {
        start,
        len: len.into(),
    }
}

/// The size of a segment at some moment, to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    cells: usize,
    texts: usize,
}

impl Segment {
    #[inline(always)]
    pub fn content(&self, cell: Cell) -> Content {
        let wide = || self.cells[cell.payload() as usize].bits();
        match cell.tag() {
            Tag::Real => Content::Real(f64::from_bits(cell.bits())),
            Tag::Unset => Content::Unset,
            Tag::Derived => Content::Derived,
            Tag::Integer => Content::Integer(cell.signed_payload()),
            Tag::WideInteger => Content::Integer(wide() as i64),
            Tag::Reference => Content::Reference(cell.payload()),
            Tag::WideReference => Content::Reference(wide()),
            Tag::Item => Content::Item(cell.payload() as Symbol),
            Tag::Text | Tag::OddText => Content::Text(cell.payload() as u32),
            Tag::Binary => Content::Binary(cell.payload() as u32),
            Tag::Faulty => Content::Faulty(cell.payload() as u32),
            Tag::List => Content::List(short_list(cell)),
            Tag::LongList => Content::List(self.long_list(cell)),
            Tag::Typed => Content::Typed(cell.split().1, self.cells[cell.split().0 as usize]),
        }
    }

    #[inline(always)]
    pub fn as_list(&self, cell: Cell) -> Option<Span> {
        if cell.is(Tag::List) {
            Some(short_list(cell))
        } else {
            cell.is(Tag::LongList).then(|| self.long_list(cell))
        }
    }

    /// Its length stands in the cell before its elements.
    #[inline]
    fn long_list(&self, cell: Cell) -> Span {
        Span {
            start: cell.payload() as u32 + 1,
            len: self.cells[cell.payload() as usize].bits() as u32,
        }
    }

    #[inline(always)]
    pub fn cells(&self, span: Span) -> &[Cell] {
        &self.cells[span.start as usize..][..span.len as usize]
    }

    #[inline]
    pub fn text(&self, number: u32) -> &str {
        &self.text[self.text_range(number)]
    }

    /// As [`Self::text`], without the check that it starts and ends between characters.
    #[inline]
    pub fn text_bytes(&self, number: u32) -> &[u8] {
        &self.text.as_bytes()[self.text_range(number)]
    }

    #[inline]
    fn text_range(&self, number: u32) -> std::ops::Range<usize> {
        let start = number
            .checked_sub(1)
            .map_or(0, |previous| self.text_ends[previous as usize]);
        start as usize..self.text_ends[number as usize] as usize
    }

    /// For a string with a malformed escape, what stood between its quotes.
    #[inline]
    pub fn text_as_written(&self, cell: Cell) -> Option<&str> {
        (cell.tag() == Tag::OddText).then(|| self.text(cell.payload() as u32 + 1))
    }

    /// Calls `visit` with each id that `cell` refers to, at any depth.
    #[inline]
    pub fn references(&self, cell: Cell, visit: &mut impl FnMut(u64)) {
        match self.content(cell) {
            Content::Reference(id) => visit(id),
            Content::List(span) => self.references_in(self.cells(span), visit),
            Content::Typed(_, inner) => self.references_in(&[inner], visit),
            _ => {}
        }
    }

    pub fn references_in(&self, cells: &[Cell], visit: &mut impl FnMut(u64)) {
        for &cell in cells {
            self.references(cell, visit);
        }
    }

    #[inline(always)]
    pub fn add_cells(&mut self, cells: &[Cell]) -> Span {
        let span = Span {
            start: self.cells.len() as u32,
            len: cells.len() as u32,
        };

        // Most lists are this short, and a call of `memcpy` would cost more than the copy.
        match *cells {
            [first] => self.cells.push(first),
            [first, second] => self.cells.extend([first, second]),
            [first, second, third] => self.cells.extend([first, second, third]),
            [first, second, third, fourth] => self.cells.extend([first, second, third, fourth]),
            _ => self.cells.extend_from_slice(cells),
        }
        span
    }

    #[inline]
    pub fn add_list(&mut self, elements: &[Cell]) -> Cell {
        let list = match u16::try_from(elements.len()) {
            Ok(len) => Cell::pair(Tag::List, self.cells.len(), len),
            Err(_) => self.add_wide(Tag::LongList, elements.len() as u64),
        };
        self.add_cells(elements);
        list
    }

    #[inline]
    pub fn add_typed(&mut self, name: Symbol, value: Cell) -> Cell {
        self.cells.push(value);
        Cell::pair(Tag::Typed, self.cells.len() - 1, name)
    }

    #[inline]
    pub fn add_integer(&mut self, integer: i64) -> Cell {
        let cell = Cell::new(Tag::Integer, integer as u64);
        if cell.signed_payload() == integer {
            cell
        } else {
            self.add_wide(Tag::WideInteger, integer as u64)
        }
    }

    #[inline]
    pub fn add_reference(&mut self, id: u64) -> Cell {
        if id <= MAX_PAYLOAD {
            Cell::new(Tag::Reference, id)
        } else {
            self.add_wide(Tag::WideReference, id)
        }
    }

    /// `tag` is one of those whose payload is a text.
    #[inline]
    pub fn add_text(&mut self, tag: Tag, text: &str) -> Cell {
        self.text.push_str(text);
        self.text_ends.push(self.text.len() as u32);
        Cell::new(tag, self.text_ends.len() as u64 - 1)
    }

    pub fn add_odd_text(&mut self, text: &str, as_written: &str) -> Cell {
        let cell = self.add_text(Tag::OddText, text);
        self.add_text(Tag::Text, as_written);
        cell
    }

    #[cold]
    pub(super) fn add_wide(&mut self, tag: Tag, bits: u64) -> Cell {
        self.cells.push(Cell::from_bits(bits));
        Cell::new(tag, self.cells.len() as u64 - 1)
    }

    /// Whether positions have outgrown their 32 bits, so that the latest additions must be undone.
    pub fn is_overfull(&self) -> bool {
        u32::try_from(
            self.cells
                .len()
                .max(self.text.len())
                .max(self.text_ends.len()),
        )
        .is_err()
    }

    /// Whether new instances had better start another segment.
    pub fn is_large(&self) -> bool {
        self.bytes() > 1 << 20
    }

    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>()
            + self.text.len()
            + self.text_ends.len() * size_of::<u32>()
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            cells: self.cells.len(),
            texts: self.text_ends.len(),
        }
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.cells.truncate(mark.cells);
        self.text_ends.truncate(mark.texts);
        self.text
            .truncate(self.text_ends.last().map_or(0, |&end| end as usize));
    }

    /// Moves the content out at its exact size, and keeps the buffers for the next block.
    pub fn take(&mut self) -> Self {
        let exact = self.clone();
        self.clear();
        exact
    }

    pub fn clear(&mut self) {
        self.rewind(Mark { cells: 0, texts: 0 });
    }
}
