//! A [`Schedule`] as CSV, as JSON, or as a workbook.

use std::collections::BTreeSet;
use std::io::{self, Write};

use ifc_express_requirements::{Cell, Schedule};
use ifc_express_runtime::building::Element;
use ifc_express_runtime::{Logical, PropertyValue, Value};
use rust_xlsxwriter::{Format, Workbook, XlsxError};
use serde_json::json;

/// The marks that a spreadsheet expects in CSV, which depend on its language.
#[derive(Clone, Copy, Debug)]
pub struct CsvMarks {
    /// Between two cells.
    pub separator: char,
    /// In a number, before its fraction.
    pub decimal: char,
}

impl Default for CsvMarks {
    fn default() -> Self {
        Self {
            separator: ',',
            decimal: '.',
        }
    }
}

/// A spreadsheet would run text that starts like a formula, and shows it as text after an apostrophe.
fn quoted(text: &str) -> String {
    let is_formula = text
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let guard = if is_formula || text.starts_with(['\t', '\r', '\n']) {
        "'"
    } else {
        ""
    };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// Writes CSV in which all text has quotes, and no number has.
pub fn write_csv(schedule: &Schedule, marks: CsvMarks, out: &mut dyn Write) -> io::Result<()> {
    let separator = marks.separator.to_string();
    let number = |value: Value| {
        PropertyValue::Simple(value)
            .to_string()
            .replace('.', &marks.decimal.to_string())
    };
    let written = |cell: Cell| match cell {
        Cell::Empty => quoted(""),
        Cell::Text(text) => quoted(&text),
        Cell::Truth(truth) => quoted(&Logical::from(truth).to_string()),
        Cell::Integer(integer) => number(integer.into()),
        Cell::Real(real) => number(real.into()),
    };

    // Without the byte order mark, Excel reads the text in the system's code page.
    let headings: Vec<_> = schedule
        .headings()
        .iter()
        .map(|heading| quoted(heading))
        .collect();
    write!(out, "\u{FEFF}{}\r\n", headings.join(&separator))?;

    for &element in schedule.elements() {
        let cells: Vec<_> = schedule
            .row(element)
            .map_err(io::Error::other)?
            .into_iter()
            .map(written)
            .collect();
        write!(out, "{}\r\n", cells.join(&separator))?;
    }
    Ok(())
}

/// Writes one object on a line for each element, with its properties by their sets. The names of the fields are a
/// promise to users.
pub fn write_json(schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
    for &instance in schedule.elements() {
        let element = Element::from(instance);
        let mut row = json!({
            "instance": element.id(),
            "entity": element.entity_name(),
            "global_id": element.global_id(),
            "name": element.name(),
            "type": element.type_object().and_then(Element::name),
            "container": element.container().and_then(Element::name),
            "materials": element.material_names(),
            "sets": {},
        });

        for (set, values) in schedule.sets_of(instance).map_err(io::Error::other)? {
            row["sets"][set] = json!(
                values
                    .iter()
                    .map(|(name, value)| (name.clone(), plain(value)))
                    .collect::<serde_json::Map<_, _>>()
            );
        }
        writeln!(out, "{row}")?;
    }
    Ok(())
}

/// Writes one object on a line for each element, with a field for each column.
pub fn write_json_columns(schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
    let headings = schedule.headings();
    let field = |cell| match cell {
        Cell::Empty => json!(null),
        Cell::Text(text) => json!(text),
        Cell::Integer(integer) => json!(integer),
        Cell::Real(real) => json!(real),
        Cell::Truth(truth) => json!(truth),
    };

    for &element in schedule.elements() {
        let cells = schedule
            .row(element)
            .map_err(io::Error::other)?
            .into_iter()
            .map(field);
        writeln!(
            out,
            "{}",
            headings
                .iter()
                .cloned()
                .zip(cells)
                .collect::<serde_json::Value>()
        )?;
    }
    Ok(())
}

fn plain(value: &PropertyValue) -> serde_json::Value {
    match value {
        PropertyValue::List(elements) => elements.iter().map(plain).collect(),
        PropertyValue::Set(parts) => parts
            .iter()
            .map(|part| (part.name.clone(), plain(&part.value)))
            .collect(),
        PropertyValue::Simple(simple) => match (simple.untyped(), simple.as_bool()) {
            (Value::Unset, _) => json!(null),
            (Value::Integer(integer), _) => json!(integer),
            (Value::Real(real), _) => json!(real),
            (_, Some(truth)) => json!(truth),
            _ => json!(value.to_string()),
        },
        other => json!(other.to_string()),
    }
}

/// What [`write_workbook`] gives as the author, by which a later run knows a workbook that it may replace.
pub const WORKBOOK_AUTHOR: &str = "ifc-express";

/// Writes an Excel workbook with a frozen header and filters. Each heading shows its unit, and a property that comes in
/// two units gets a column for each.
pub fn write_workbook(schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
    let headings = schedule.headings();
    let mut units = vec![BTreeSet::new(); headings.len()];
    for &element in schedule.elements() {
        for (known, unit) in units.iter_mut().zip(schedule.units_in_row(element)) {
            known.extend(unit);
        }
    }

    // For each column of the schedule, its first one in the sheet.
    let mut starts = Vec::new();
    let mut titles = Vec::new();
    for (heading, units) in headings.iter().zip(&units) {
        starts.push(titles.len());
        titles.extend(
            units
                .iter()
                .map(|unit| format!("{heading} [{unit}]"))
                .chain(units.is_empty().then(|| heading.clone())),
        );
    }

    let mut rows = Vec::new();
    for &element in schedule.elements() {
        let cells = schedule
            .row(element)
            .map_err(io::Error::other)?
            .into_iter()
            .zip(schedule.units_in_row(element));
        let place = |(column, (cell, unit)): (usize, (Cell, Option<String>))| {
            let offset = units[column]
                .iter()
                .position(|known| Some(known) == unit.as_ref())
                .unwrap_or(0);
            (cell != Cell::Empty).then(|| (starts[column] + offset, cell))
        };
        rows.push(cells.enumerate().filter_map(place).collect());
    }

    let failure = |cause| io::Error::other(format!("a workbook cannot hold this table: {cause}"));
    out.write_all(&workbook(&titles, rows).map_err(failure)?)
}

fn workbook(titles: &[String], rows: Vec<Vec<(usize, Cell)>>) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    workbook.set_properties(&rust_xlsxwriter::DocProperties::new().set_author(WORKBOOK_AUTHOR));
    let sheet = workbook.add_worksheet().set_name("Schedule")?;
    let column_at =
        |position: usize| u16::try_from(position).map_err(|_| XlsxError::RowColumnLimitError);
    let bold = Format::new().set_bold();
    let as_text = Format::new().set_num_format("@");

    for (position, title) in titles.iter().enumerate() {
        sheet.write_string_with_format(0, column_at(position)?, title, &bold)?;
    }
    sheet.set_freeze_panes(1, 0)?;
    sheet.autofilter(
        0,
        0,
        rows.len() as u32,
        column_at(titles.len().saturating_sub(1))?,
    )?;

    for (cells, row) in rows.into_iter().zip(1..) {
        for (position, cell) in cells {
            let column = column_at(position)?;
            match cell {
                Cell::Empty => continue,
                Cell::Text(text) => sheet.write_string_with_format(row, column, text, &as_text)?,
                Cell::Truth(truth) => sheet.write_boolean(row, column, truth)?,
                Cell::Real(real) => sheet.write_number(row, column, real)?,
                // A spreadsheet keeps fifteen digits.
                Cell::Integer(long) if long.unsigned_abs() >= 10_u64.pow(15) => {
                    sheet.write_string(row, column, long.to_string())?
                }
                Cell::Integer(integer) => sheet.write_number(row, column, integer as f64)?,
            };
        }
    }

    sheet.set_autofit_max_width(400).autofit();
    workbook.save_to_buffer()
}
