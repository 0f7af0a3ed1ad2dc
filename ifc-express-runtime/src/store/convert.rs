//! Between cells and owned values, and between the cells of two stores.

use super::{Cell, Content, Name, Record, Segment, Store, Symbol, Symbols, Tag};
use crate::{Binary, Error, ErrorKind, Result, Value, limits};

pub(crate) fn to_value(segment: &Segment, symbols: &Symbols, cell: Cell) -> Value {
    let convert = |cell| to_value(segment, symbols, cell);
    match segment.content(cell) {
        Content::Unset => Value::Unset,
        Content::Derived => Value::Derived,
        Content::Integer(integer) => Value::Integer(integer),
        Content::Real(real) => Value::Real(real),
        Content::Reference(id) => Value::Reference(id),
        Content::Item(name) => Value::Enumeration(symbols.text(name).to_owned()),
        Content::Text(text) => Value::String(segment.text(text).to_owned()),
        Content::Binary(digits) => Value::Binary(Binary::from_digits(segment.text(digits))),
        Content::Faulty(text) => Value::Faulty(segment.text(text).to_owned()),
        Content::List(span) => segment.cells(span).iter().copied().map(convert).collect(),
        Content::Typed(name, inner) => {
            Value::Typed(symbols.text(name).to_owned(), Box::new(convert(inner)))
        }
    }
}

/// Whether Part 21 can hold `name` as that of an entity, a type or an item.
pub(crate) fn is_keyword(name: &str) -> bool {
    let name = name.strip_prefix('!').unwrap_or(name);
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn unwritable(what: String) -> Error {
    Error::new(ErrorKind::WrongType, format!("Part 21 cannot hold {what}"))
}

/// Whether [`Store::encode`] takes the value. `check_reference` is asked of each id in it.
pub(crate) fn check_writable(
    value: &Value,
    depth: usize,
    check_reference: &dyn Fn(u64) -> Result<()>,
) -> Result<()> {
    let check_name = |name: &str| {
        if is_keyword(name) {
            Ok(())
        } else {
            Err(unwritable(format!("the name {name:?}")))
        }
    };

    match value {
        Value::List(_) | Value::Typed(..) if depth >= limits::VALUE_NESTING => Err(Error::new(
            ErrorKind::Limit,
            format!("values nest past the limit of {}", limits::VALUE_NESTING),
        )),
        Value::Real(real) if !real.is_finite() => Err(unwritable(format!("the real {real}"))),
        Value::Faulty(text) => Err(unwritable(format!("the faulty value {text:?}"))),
        Value::Enumeration(name) => check_name(name),
        Value::Reference(id) => check_reference(*id),
        Value::List(elements) => elements
            .iter()
            .try_for_each(|element| check_writable(element, depth + 1, check_reference)),
        Value::Typed(name, inner) => {
            check_name(name).and_then(|()| check_writable(inner, depth + 1, check_reference))
        }
        _ => Ok(()),
    }
}

impl Store {
    /// Adds values to a segment, or leaves it as it was. Each was read from a model, or has passed [`check_writable`].
    pub fn encode(&mut self, segment: u16, values: &[Value]) -> Result<Vec<Cell>> {
        let mut encoder = Encoder {
            segment: &mut self.segments[usize::from(segment)],
            symbols: &mut self.symbols,
        };
        let mark = encoder.segment.mark();

        let mut cells = encoder.all(values);
        if encoder.segment.is_overfull() {
            cells = Err(Error::new(
                ErrorKind::Limit,
                "the value is past the limit of 4 GiB",
            ));
        }
        cells.inspect_err(|_| encoder.segment.rewind(mark))
    }

    /// Adds the values of a record of another store to a segment, with other ids in their references. Gives its kind too.
    pub fn copy_values(
        &mut self,
        number: u16,
        source: &Store,
        record: &Record,
        new_id: NewId,
    ) -> Result<(Symbol, Vec<Cell>)> {
        let mut encoder = Encoder {
            segment: &mut self.segments[usize::from(number)],
            symbols: &mut self.symbols,
        };
        let (segment, cells) = source.values(record);
        let cells = encoder.copy(segment, &source.symbols, cells, new_id)?;
        Ok((encoder.copy_name(&source.symbols, record.kind)?, cells))
    }
}

type NewId<'a> = &'a dyn Fn(u64) -> u64;

struct Encoder<'a> {
    segment: &'a mut Segment,
    symbols: &'a mut Symbols,
}

impl Encoder<'_> {
    fn all(&mut self, values: &[Value]) -> Result<Vec<Cell>> {
        values.iter().map(|value| self.one(value)).collect()
    }

    fn one(&mut self, value: &Value) -> Result<Cell> {
        Ok(match value {
            Value::Unset => Cell::UNSET,
            Value::Derived => Cell::DERIVED,
            Value::Integer(integer) => self.segment.add_integer(*integer),
            Value::Real(real) if real.is_finite() => Cell::real(*real),
            Value::Real(real) => return Err(unwritable(format!("the real {real}"))),
            Value::String(text) => self.segment.add_text(Tag::Text, text),
            Value::Binary(bits) => self.segment.add_text(Tag::Binary, &bits.to_digits()),
            Value::Enumeration(name) => Cell::item(self.symbols.intern_simple(name)?),
            Value::Reference(id) => self.segment.add_reference(*id),
            Value::List(elements) => {
                let cells = self.all(elements)?;
                self.segment.add_list(&cells)
            }
            Value::Typed(name, inner) => {
                let name = self.symbols.intern_simple(name)?;
                let inner = self.one(inner)?;
                self.segment.add_typed(name, inner)
            }
            Value::Faulty(text) => self.segment.add_text(Tag::Faulty, text),
        })
    }

    fn copy_name(&mut self, symbols: &Symbols, symbol: Symbol) -> Result<Symbol> {
        let name = match symbols.name(symbol) {
            Name::Complex(parts) => {
                let parts = parts
                    .iter()
                    .map(|&(part, count)| Ok((self.copy_name(symbols, part)?, count)));
                Name::Complex(parts.collect::<Result<_>>()?)
            }
            simple => simple.clone(),
        };
        self.symbols.intern(name)
    }

    fn copy(
        &mut self,
        source: &Segment,
        symbols: &Symbols,
        cells: &[Cell],
        new_id: NewId,
    ) -> Result<Vec<Cell>> {
        let copy_cell = |&cell| {
            Ok(match source.content(cell) {
                Content::Unset | Content::Derived | Content::Real(_) => cell,
                Content::Integer(integer) => self.segment.add_integer(integer),
                Content::Reference(id) => self.segment.add_reference(new_id(id)),
                Content::Item(name) => Cell::item(self.copy_name(symbols, name)?),
                Content::Text(text) | Content::Binary(text) | Content::Faulty(text) => {
                    self.segment.copy_text(source, cell, text)
                }
                Content::List(span) => {
                    let elements = self.copy(source, symbols, source.cells(span), new_id)?;
                    self.segment.add_list(&elements)
                }
                Content::Typed(name, inner) => {
                    let name = self.copy_name(symbols, name)?;
                    let inner = self.copy(source, symbols, &[inner], new_id)?;
                    self.segment.add_typed(name, inner[0])
                }
            })
        };
        cells.iter().map(copy_cell).collect()
    }
}
