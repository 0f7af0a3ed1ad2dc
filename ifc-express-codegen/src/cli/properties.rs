//! `ifc-express properties`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;

use ifc_express_runtime::building::{Element, PropertySets, Units};
use ifc_express_runtime::{self as runtime, Logical, PropertyValue, Value};
use serde_json::json;

use super::access::Access;
use super::failure::{Failure, Result};
use super::models::{Opened, Reading};
use super::terminal::Results;

/// Print a row for each element of an IFC model, with its properties and quantities
#[derive(clap::Args)]
#[command(after_help = "\
An element has the properties of its type, unless it has its own of that name.

Examples:
  ifc-express properties house.ifc --of IfcWall --si > walls.csv
  ifc-express properties house.ifc --format json")]
pub(super) struct Properties {
    /// An IFC file, compressed or not, or `-` for standard input
    model: PathBuf,
    /// List the instances of this entity and of its subtypes
    #[arg(long, value_name = "ENTITY", default_value = "IfcElement")]
    of: String,
    /// Convert measures to metres, kilograms, radians and so on
    #[arg(long)]
    si: bool,
    /// How to print the rows
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// A column for each property, as `Set.Name`
    #[default]
    Csv,
    /// One object on a line for each element
    Json,
}

const FIXED_COLUMNS: [&str; 7] = ["instance", "entity", "global_id", "name", "type", "container", "materials"];

impl Properties {
    pub fn run(self, access: Access) -> Result {
        let Opened { model, outcome } = self.reading.open(&self.model, access)?;
        if model.schema().entity("IfcPropertySet").is_none() {
            let cause = format!("its schema is {}, which has no property sets of IFC", model.schema().name());
            return Err(Failure::io(&self.model, cause));
        }
        let instances = model.instances_of(&self.of).map_err(|error| Failure::cannot_run(error.message()))?;
        let elements: Vec<_> = instances.map(Element::from).collect();
        let units = self.si.then(|| Units::of(&model)).transpose()?;
        let mut out = Results::open();
        match self.format {
            Format::Csv => write_csv(&mut out, &elements, units.as_ref())?,
            Format::Json => {
                for &element in &elements {
                    write_json(&mut out, element, &sets_of(element, units.as_ref())?).map_err(Failure::of_output)?;
                }
            }
        }
        out.flush().map_err(Failure::of_output)?;
        // The process ends here; freeing the model would only take time.
        std::mem::forget(model);
        Ok(outcome)
    }
}

fn sets_of(element: Element, units: Option<&Units>) -> runtime::Result<PropertySets> {
    let (mut sets, quantities) = match units {
        Some(units) => (element.properties_in_si(units)?, element.quantities_in_si(units)?),
        None => (element.properties(), element.quantities()),
    };
    for (name, values) in quantities {
        sets.entry(name).or_default().extend(values);
    }
    Ok(sets)
}

fn plain(value: &PropertyValue) -> serde_json::Value {
    match value {
        PropertyValue::List(elements) => elements.iter().map(plain).collect(),
        PropertyValue::Set(parts) => parts.iter().map(|part| (part.name.clone(), plain(&part.value))).collect(),
        PropertyValue::Simple(simple) => match (simple.untyped(), simple.as_logical()) {
            (Value::Unset, _) => json!(null),
            (Value::Integer(integer), _) => json!(integer),
            (Value::Real(real), _) => json!(real),
            (_, Some(truth)) if truth != Logical::Unknown => json!(truth.is_true()),
            _ => json!(value.to_string()),
        },
        other => json!(other.to_string()),
    }
}

fn write_json(out: &mut impl Write, element: Element, sets: &PropertySets) -> io::Result<()> {
    let sets = sets.iter().map(|(name, values)| {
        (name.clone(), values.iter().map(|(name, value)| (name.clone(), plain(value))).collect::<serde_json::Value>())
    });
    let mut row = json!({
        "instance": element.id(),
        "entity": element.entity_name(),
        "global_id": element.global_id(),
        "name": element.name(),
        "type": element.type_object().and_then(Element::name),
        "container": element.container().and_then(Element::name),
        "materials": element.material_names(),
    });
    row["sets"] = sets.collect();
    serde_json::to_writer(&mut *out, &row)?;
    writeln!(out)
}

/// A spreadsheet would run text that starts like a formula, and shows it as text after an apostrophe.
fn text_cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula || text.starts_with(['\t', '\r', '\n']) { format!("'{text}") } else { text.to_owned() }
}

fn cell(value: &PropertyValue) -> String {
    match value.as_value().and_then(Value::as_f64) {
        Some(_) => value.to_string(),
        None => text_cell(&value.to_string()),
    }
}

/// The properties are read twice, so that only the names of the columns are held.
fn write_csv(out: &mut impl Write, elements: &[Element], units: Option<&Units>) -> Result<()> {
    let mut columns = BTreeSet::new();
    for &element in elements {
        for (set, values) in sets_of(element, None)? {
            columns.extend(values.into_keys().map(|name| (set.clone(), name)));
        }
    }
    // Without the byte order mark, Excel reads the text in the system's code page.
    out.write_all("\u{FEFF}".as_bytes()).map_err(Failure::of_output)?;
    // Where Excel splits at semicolons, only quotes keep a cell whole.
    let mut table = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(out);
    let mut write_row =
        |cells: Vec<String>| table.write_record(cells).map_err(|cause| Failure::of_output(cause.into()));
    let names = columns.iter().map(|(set, name)| text_cell(&format!("{set}.{name}")));
    write_row(FIXED_COLUMNS.map(str::to_owned).into_iter().chain(names).collect())?;
    for &element in elements {
        let sets = sets_of(element, units)?;
        let texts = [
            Some(element.entity_name().into_owned()),
            element.global_id(),
            element.name(),
            element.type_object().and_then(Element::name),
            element.container().and_then(Element::name),
            Some(element.material_names().join(", ")),
        ];
        let mut cells = vec![element.id().to_string()];
        cells.extend(texts.map(|text| text_cell(&text.unwrap_or_default())));
        let values = columns.iter().map(|(set, name)| sets.get(set)?.get(name));
        cells.extend(values.map(|value| value.map(cell).unwrap_or_default()));
        write_row(cells)?;
    }
    table.flush().map_err(Failure::of_output)
}
