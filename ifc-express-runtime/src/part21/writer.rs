//! Writing a model, one instance a line.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::Header;
use crate::notation::{write_between, write_list, write_real, write_reference, write_string};
use crate::store::{
    BROKEN, Cell, Content, Name, REMOVED, Record, STRAY, Section, Segment, Store, Symbols,
};
use crate::value::write_value;
use crate::{Value, escapes};

const BUFFER_BYTES: usize = 128 << 10;

/// Writes to `file`, compressed as the extension of `path` asks.
pub(crate) fn write_packed(
    header: &Header,
    store: &Store,
    path: &Path,
    file: &mut File,
) -> io::Result<()> {
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase();

    match extension.as_str() {
        #[cfg(feature = "zip")]
        "ifczip" | "zip" => {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let is_ifc = extension == "ifczip"
                || header
                    .schema_name()
                    .is_some_and(|name| name.to_ascii_uppercase().starts_with("IFC"));
            let ending = if is_ifc { ".ifc" } else { ".stp" };
            let entry = format!("{}{ending}", stem.strip_suffix(ending).unwrap_or(&stem));
            let may_be_huge = store.segments.iter().map(Segment::bytes).sum::<usize>() > 256 << 20;
            super::archives::to_zip(file, &entry, may_be_huge, &|sink| {
                write(header, store, sink)
            })
        }
        #[cfg(feature = "zip")]
        "stpz" | "gz" => super::archives::to_gzip(file, &|sink| write(header, store, sink)),
        #[cfg(not(feature = "zip"))]
        "ifczip" | "zip" | "stpz" | "gz" => Err(io::Error::other(
            "turn on the feature `zip` to write a compressed file",
        )),
        _ => write(header, store, file),
    }
}

pub(crate) fn write(header: &Header, store: &Store, sink: &mut dyn Write) -> io::Result<()> {
    let mut out = Vec::with_capacity(BUFFER_BYTES + 4096);
    out.extend_from_slice(b"ISO-10303-21;\nHEADER;\n");
    let mut unreadable: Vec<&String> = header.unreadable().iter().collect();
    for name in super::header::STANDARD {
        if let Some(entity) = header.standard_entity(name) {
            write_directive(&mut out, &entity.name, &entity.values);
        } else if let Some(text) = header.unreadable_entity(name) {
            unreadable.retain(|&other| !std::ptr::eq(other, text));
            write_unreadable(&mut out, text);
            out.push(b'\n');
        }
    }

    for (name, values) in header.other_entities() {
        write_directive(&mut out, name, values);
    }
    for text in unreadable {
        write_unreadable(&mut out, text);
        out.push(b'\n');
    }
    out.extend_from_slice(b"ENDSEC;\n");

    let only = [Section {
        first_record: 0,
        parameters: Vec::new(),
    }];
    let sections = if store.sections.is_empty() {
        &only[..]
    } else {
        &store.sections
    };

    for (number, section) in sections.iter().enumerate() {
        if section.parameters.is_empty() {
            out.extend_from_slice(b"DATA;\n");
        } else {
            write_directive(&mut out, "DATA", &section.parameters);
        }
        let end = sections
            .get(number + 1)
            .map_or(store.records.len(), |next| next.first_record);
        for record in store.records[section.first_record..end]
            .iter()
            .filter(|record| record.kind != REMOVED)
        {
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
    let may_be_open = text.matches('\'').count() % 2 == 1
        || text.contains(r"\S\'")
        || text.rfind("/*") > text.rfind("*/");
    out.extend_from_slice(text.as_bytes());
    if may_be_open && !text.ends_with(GUARD) {
        out.extend_from_slice(GUARD.as_bytes());
    }
}

fn write_directive(out: &mut Vec<u8>, name: &str, values: &[Value]) {
    out.extend_from_slice(name.as_bytes());
    write_list(out, values, |out, value| {
        write_value(out, value, &escapes::encode)
    });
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
                write_cells(
                    out,
                    segment,
                    symbols,
                    cells.split_off(..count as usize).unwrap_or_default(),
                );
            }
            out.push(b')');
        }
    }
    out.push(b';');
}

fn write_cells(out: &mut Vec<u8>, segment: &Segment, symbols: &Symbols, cells: &[Cell]) {
    write_list(out, cells, |out, &cell| {
        write_cell(out, segment, symbols, cell)
    });
}

#[inline(always)]
fn write_cell(out: &mut Vec<u8>, segment: &Segment, symbols: &Symbols, cell: Cell) {
    match segment.content(cell) {
        Content::Unset => out.push(b'$'),
        Content::Derived => out.push(b'*'),
        Content::Integer(integer) => {
            out.extend_from_slice(itoa::Buffer::new().format(integer).as_bytes())
        }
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
