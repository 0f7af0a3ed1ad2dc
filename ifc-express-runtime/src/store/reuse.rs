//! Within one segment: lists that grow and shrink in place, and the count of what is no longer used.

use super::{Cell, Content, Segment, Span, Tag};

/// Below this many bytes, copying a segment frees too little.
const FEW_BYTES: usize = 32 << 10;
const CELL_BYTES: usize = size_of::<Cell>();

impl Segment {
    /// Notes that what `cell` leads to is no longer used.
    pub(super) fn discard(&mut self, cell: Cell) {
        match self.content(cell) {
            Content::Text(text) | Content::Binary(text) | Content::Faulty(text) => {
                self.discarded += self.text(text).len() + 4
            }
            Content::List(span) => self.discard_all(span),
            Content::Typed(_, inner) => {
                self.discarded += CELL_BYTES;
                self.discard(inner);
            }
            _ if matches!(cell.tag(), Tag::WideInteger | Tag::WideReference) => {
                self.discarded += CELL_BYTES
            }
            _ => {}
        }
    }

    pub(super) fn discard_all(&mut self, span: Span) {
        self.discarded += span.len as usize * CELL_BYTES;
        for offset in 0..span.len {
            self.discard(self.cells[(span.start + offset) as usize]);
        }
    }

    /// A third is enough: copying then costs no more than twice what the edits did.
    pub(super) fn is_mostly_discarded(&self) -> bool {
        self.discarded > FEW_BYTES.max(self.bytes() / 3)
    }

    /// From the place of a cell to that of the value inside any names of types.
    pub(super) fn inside_types(&self, mut place: usize) -> usize {
        while self.cells[place].tag() == Tag::Typed {
            place = self.cells[place].split().0 as usize;
        }
        place
    }

    /// A list that has no spare cell after it moves to the end, with room to grow by half.
    pub(super) fn append(&mut self, place: usize, element: Cell) {
        let Content::List(mut span) = self.content(self.cells[place]) else {
            return;
        };

        let end = (span.start + span.len) as usize;
        let is_counted_apart = self.cells[place].tag() == Tag::LongList;
        if !is_counted_apart || !self.cells.get(end).is_some_and(|cell| cell.is_spare()) {
            self.discarded += (span.len as usize + 1) * CELL_BYTES;
            self.cells[place] = self.add_wide(Tag::LongList, span.len.into());
            let start = self.cells.len();
            self.cells.extend_from_within(span.start as usize..end);
            self.cells
                .resize(self.cells.len() + span.len as usize / 2 + 1, Cell::SPARE);
            span.start = start as u32;
        }

        self.cells[(span.start + span.len) as usize] = element;
        self.set_length(place, span.len + 1);
    }

    pub(super) fn take_out(&mut self, place: usize, offsets: &[usize]) {
        let Content::List(span) = self.content(self.cells[place]) else {
            return;
        };

        let start = span.start as usize;
        for (taken, &offset) in offsets.iter().enumerate() {
            self.discard(self.cells[start + offset]);
            let next = offsets.get(taken + 1).copied().unwrap_or(span.len as usize);
            self.cells
                .copy_within(start + offset + 1..start + next, start + offset - taken);
        }

        let length = span.len as usize - offsets.len();
        self.cells[start + length..start + span.len as usize].fill(Cell::SPARE);
        self.discarded += offsets.len() * CELL_BYTES;
        self.set_length(place, length as u32);
    }

    fn set_length(&mut self, place: usize, length: u32) {
        let list = self.cells[place];
        if list.tag() == Tag::LongList {
            self.cells[list.payload() as usize] = Cell::from_bits(length.into());
        } else {
            self.cells[place] = Cell::pair(Tag::List, list.split().0 as usize, length as u16);
        }
    }

    /// Copies values from another segment of the same store.
    pub(super) fn copy_all(&mut self, source: &Segment, span: Span) -> Span {
        let cells: Vec<Cell> = source
            .cells(span)
            .iter()
            .map(|&cell| self.copy(source, cell))
            .collect();
        self.add_cells(&cells)
    }

    fn copy(&mut self, source: &Segment, cell: Cell) -> Cell {
        match source.content(cell) {
            Content::Unset | Content::Derived | Content::Real(_) | Content::Item(_) => cell,
            Content::Integer(integer) => self.add_integer(integer),
            Content::Reference(id) => self.add_reference(id),
            Content::Text(text) | Content::Binary(text) | Content::Faulty(text) => {
                self.copy_text(source, cell, text)
            }
            Content::List(span) => {
                let elements: Vec<Cell> = source
                    .cells(span)
                    .iter()
                    .map(|&cell| self.copy(source, cell))
                    .collect();
                if cell.tag() != Tag::LongList {
                    return self.add_list(&elements);
                }

                // A growing list keeps its room, or each copy would make it move again.
                let after = source.cells[(span.start + span.len) as usize..]
                    .iter()
                    .take(elements.len() / 2 + 1);
                let list = self.add_wide(Tag::LongList, span.len.into());
                self.cells.extend(
                    elements
                        .iter()
                        .chain(after.take_while(|cell| cell.is_spare())),
                );
                list
            }
            Content::Typed(name, inner) => {
                let inner = self.copy(source, inner);
                self.add_typed(name, inner)
            }
        }
    }

    pub(super) fn copy_text(&mut self, source: &Segment, cell: Cell, text: u32) -> Cell {
        match source.text_as_written(cell) {
            Some(as_written) => self.add_odd_text(source.text(text), as_written),
            None => self.add_text(cell.tag(), source.text(text)),
        }
    }
}
