//! Writing a model, one instance a line.

use std::io::{self, Write};

use super::{Header, escapes};
use crate::Value;
use crate::store::{BROKEN, Cell, Content, Name, REMOVED, Record, STRAY, Section, Segment, Store, Symbols};

const BUFFER_BYTES: usize = 128 << 10;

pub(crate) fn write(header: &Header, store: &Store, sink: &mut dyn Write) -> io::Result<()> {
    let mut out = Vec::with_capacity(BUFFER_BYTES + 4096);
    out.extend_from_slice(b"ISO-10303-21;\nHEADER;\n");
    for entity in header.standard_entities() {
        write_directive(&mut out, &entity.name, &entity.values);
    }
    for (name, values) in header.other_entities() {
        write_directive(&mut out, name, values);
    }
    for text in header.unreadable() {
        write_unreadable(&mut out, text);
        out.push(b'\n');
    }
    out.extend_from_slice(b"ENDSEC;\n");

    let only = [Section { first_record: 0, parameters: Vec::new() }];
    let sections = if store.sections.is_empty() { &only[..] } else { &store.sections };
    for (number, section) in sections.iter().enumerate() {
        if section.parameters.is_empty() {
            out.extend_from_slice(b"DATA;\n");
        } else {
            write_directive(&mut out, "DATA", &section.parameters);
        }
        let end = sections.get(number + 1).map_or(store.records.len(), |next| next.first_record);
        for record in store.records[section.first_record..end].iter().filter(|record| record.kind != REMOVED) {
            write_record(&mut out, store, record);
            out.push(b'\n');
            if out.len() >= BUFFER_BYTES {
                sink.write_all(&out)?;
                out.clear();
            }
        }
        out.extend_from_slice(b"ENDSEC;\n");
    }
    out.extend_from_slice(b"END-ISO-10303-21;\n");
    sink.write_all(&out)?;
    sink.flush()
}

/// A string or a remark that such text leaves open could swallow the instances after it, so a remark ends either.
fn write_unreadable(out: &mut Vec<u8>, text: &str) {
    const GUARD: &str = " /* this doesn't parse */";
    let may_be_open =
        text.matches('\'').count() % 2 == 1 || text.contains(r"\S\'") || text.rfind("/*") > text.rfind("*/");
    out.extend_from_slice(text.as_bytes());
    if may_be_open && !text.ends_with(GUARD) {
        out.extend_from_slice(GUARD.as_bytes());
    }
}

fn write_directive(out: &mut Vec<u8>, name: &str, values: &[Value]) {
    out.extend_from_slice(name.as_bytes());
    write_list(out, values, |out, value| write_value(out, value, &escapes::encode));
    out.extend_from_slice(b";\n");
}

pub(crate) fn write_record(out: &mut Vec<u8>, store: &Store, record: &Record) {
    let (segment, mut cells) = store.values(record);
    let symbols = &store.symbols;
    if let (BROKEN | STRAY, &[text]) = (record.kind, cells) {
        if let Content::Faulty(text) = segment.content(text) {
            write_unreadable(out, segment.text(text));
        }
        return;
    }
    write_reference(out, record.id);
    out.push(b'=');
    match symbols.name(record.kind) {
        Name::Simple(name) => {
            out.extend_from_slice(name.as_bytes());
            write_cells(out, segment, symbols, cells);
        }
        Name::Complex(parts) => {
            out.push(b'(');
            for &(name, count) in parts {
                out.extend_from_slice(symbols.text(name).as_bytes());
                write_cells(out, segment, symbols, cells.split_off(..count as usize).unwrap_or_default());
            }
            out.push(b')');
        }
    }
    out.push(b';');
}

#[inline(always)]
fn write_list<T>(out: &mut Vec<u8>, elements: &[T], write_element: impl Fn(&mut Vec<u8>, &T)) {
    let mut separator = b'(';
    for element in elements {
        out.push(std::mem::replace(&mut separator, b','));
        write_element(out, element);
    }
    if elements.is_empty() {
        out.push(b'(');
    }
    out.push(b')');
}

fn write_cells(out: &mut Vec<u8>, segment: &Segment, symbols: &Symbols, cells: &[Cell]) {
    write_list(out, cells, |out, &cell| write_cell(out, segment, symbols, cell));
}

#[inline(always)]
fn write_cell(out: &mut Vec<u8>, segment: &Segment, symbols: &Symbols, cell: Cell) {
    match segment.content(cell) {
        Content::Unset => out.push(b'$'),
        Content::Derived => out.push(b'*'),
        Content::Integer(integer) => out.extend_from_slice(itoa::Buffer::new().format(integer).as_bytes()),
        Content::Real(real) => write_real(out, real),
        Content::Reference(id) => write_reference(out, id),
        Content::Item(name) => write_between(out, b'.', symbols.text(name)),
        Content::Text(text) => match segment.text_as_written(cell) {
            Some(as_written) => write_between(out, b'\'', as_written),
            None => write_string(out, segment.text(text), &escapes::encode),
        },
        Content::Binary(digits) => write_between(out, b'"', segment.text(digits)),
        Content::Faulty(text) => out.extend_from_slice(segment.text(text).as_bytes()),
        Content::List(span) => write_cells(out, segment, symbols, segment.cells(span)),
        Content::Typed(name, inner) => {
            out.extend_from_slice(symbols.text(name).as_bytes());
            write_cells(out, segment, symbols, &[inner]);
        }
    }
}

type Escape<'a> = &'a dyn Fn(&mut Vec<u8>, &str);

/// Writes an owned value; `escape` writes what stands between the quotes of a string.
pub(crate) fn write_value(out: &mut Vec<u8>, value: &Value, escape: Escape) {
    let write_all = |out: &mut Vec<u8>, values| write_list(out, values, |out, value| write_value(out, value, escape));
    match value {
        Value::Unset => out.push(b'$'),
        Value::Derived => out.push(b'*'),
        Value::Integer(integer) => out.extend_from_slice(itoa::Buffer::new().format(*integer).as_bytes()),
        Value::Real(real) if real.is_finite() => write_real(out, *real),
        Value::Real(real) => out.extend(real.to_string().bytes()),
        Value::Reference(id) => write_reference(out, *id),
        Value::Enumeration(name) => write_between(out, b'.', name),
        Value::String(text) => write_string(out, text, escape),
        Value::Binary(bits) => write_between(out, b'"', &bits.to_digits()),
        Value::Faulty(text) => out.extend_from_slice(text.as_bytes()),
        Value::List(elements) => write_all(out, elements),
        Value::Typed(name, inner) => {
            out.extend_from_slice(name.as_bytes());
            write_all(out, std::slice::from_ref(inner));
        }
    }
}

#[inline]
fn write_string(out: &mut Vec<u8>, text: &str, escape: Escape) {
    out.push(b'\'');
    escape(out, text);
    out.push(b'\'');
}

#[inline]
fn write_between(out: &mut Vec<u8>, delimiter: u8, text: &str) {
    out.push(delimiter);
    out.extend_from_slice(text.as_bytes());
    out.push(delimiter);
}

#[inline]
fn write_reference(out: &mut Vec<u8>, id: u64) {
    out.push(b'#');
    out.extend_from_slice(itoa::Buffer::new().format(id).as_bytes());
}

/// The shortest digits that read back as the finite `real`, with a point and a capital E.
#[inline]
pub(crate) fn write_real(out: &mut Vec<u8>, real: f64) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(real).as_bytes();
    let Some(exponent) = text.iter().rev().take(5).position(|&byte| byte == b'e') else {
        return out.extend_from_slice(&text[..text.len() - usize::from(text.ends_with(b".0"))]);
    };
    let (digits, exponent) = (&text[..text.len() - exponent - 1], &text[text.len() - exponent..]);
    out.extend_from_slice(digits);
    out.extend_from_slice(if digits.contains(&b'.') { b"E" } else { b".E" });
    out.extend_from_slice(exponent.strip_prefix(b"+").unwrap_or(exponent));
}
