//! `ifc-express properties`.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use ifc_express_reports::tables::{self, CsvMarks};
use ifc_express_requirements::{Schedule, ScheduleOptions};
use ifc_express_runtime::tooling::replace_file;

use super::access::Access;
use super::failure::{Failure, Result};
use super::models::{Opened, Reading, parse_selector, pick};
use super::terminal::{self, Results, counted, harmless};

/// Print a row for each element of an IFC model, with its properties and quantities
#[derive(clap::Args)]
#[command(after_help = "\
An element has the properties of its type, unless it has its own of that name.

Examples:
  ifc-express properties house.ifc --of IfcWall --si > walls.csv
  ifc-express properties house.ifc --where 'IfcDoor, location=\"Level 2\"' -o doors.xlsx
  ifc-express properties house.ifc --of IfcSpace --columns name,storey,LongName,'Pset_SpaceCommon.*'")]
pub(super) struct Properties {
    /// An IFC file, compressed or not, or `-` for standard input
    model: PathBuf,
    /// List the instances of this entity and of its subtypes [default: IfcElement, unless --where is given]
    #[arg(long, value_name = "ENTITY")]
    of: Option<String>,
    /// List what this selector picks, such as 'IfcWall, Pset_WallCommon.IsExternal=TRUE'
    #[arg(long = "where", value_name = "SELECTOR")]
    selector: Option<String>,
    /// Show these: instance, entity, global_id, name, type, container, materials, storey, predefined_type,
    /// classification, an attribute, Set.Property, Set.*, or `properties` for all of those
    #[arg(long, value_name = "COLUMN,...", value_delimiter = ',')]
    columns: Vec<String>,
    /// Convert measures to metres, kilograms, radians and so on
    #[arg(long)]
    si: bool,
    /// How to write the rows [default: by the ending of OUT, or else csv]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write to this file. A table that this command wrote is replaced; any other file is not
    #[arg(long, short, value_name = "OUT")]
    out: Option<PathBuf>,
    /// In CSV, the character between cells, or `tab` [default: a comma, or a semicolon if that is the decimal mark]
    #[arg(long, value_name = "CHARACTER", value_parser = separator)]
    separator: Option<char>,
    /// In CSV, the character before the fraction of a number
    #[arg(long, value_name = "CHARACTER", default_value = ".", value_parser = [".", ","])]
    decimal_mark: String,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A column for each property, as `Set.Name`
    Csv,
    /// One object on a line for each element
    Json,
    /// A workbook for Excel and LibreOffice, which needs --out
    Xlsx,
}

fn separator(text: &str) -> std::result::Result<char, &'static str> {
    let character = if matches!(text, "tab" | "\\t") {
        Ok('\t')
    } else {
        text.parse()
    };
    let can_separate = |mark: &char| !mark.is_alphanumeric() && !"\"-\r\n".contains(*mark);
    character
        .ok()
        .filter(can_separate)
        .ok_or("expected one character such as `;`, or `tab`")
}

impl Properties {
    pub fn run(self, access: Access) -> Result {
        let out = self.out.as_deref().filter(|path| path.as_os_str() != "-");
        let format = self.format(out)?;
        let marks = self.marks()?;
        let selector = parse_selector(self.selector.as_deref())?;
        if let Some(path) = out.filter(|path| path.is_file() && !may_replace(path).unwrap_or(false))
        {
            return Err(Failure::io(
                path,
                "this file is no table that ifc-express wrote, so it is left alone; remove it or choose another name",
            ));
        }

        let Opened { model, outcome, .. } = self.reading.open(&self.model, access)?;
        if model.schema().entity("IfcPropertySet").is_none() {
            let cause = format!(
                "its schema is {}, which has no property sets of IFC",
                model.schema().name()
            );
            return Err(Failure::io(&self.model, cause));
        }

        let wrong_call = |error: ifc_express_runtime::Error| Failure::cannot_run(error.message());
        let of_entity = model
            .instances_of(self.of.as_deref().unwrap_or("IfcElement"))
            .map_err(wrong_call)?;
        let mut elements =
            selector.map_or(Ok(of_entity.collect()), |selector| pick(&selector, &model))?;
        elements.retain(|element| self.of.as_ref().is_none_or(|entity| element.is_a(entity)));

        let mut options = ScheduleOptions::default();
        options.columns.clone_from(&self.columns);
        options.is_in_si = self.si;
        let is_wrong_call = |error: &ifc_express_runtime::Error| {
            error.kind() == ifc_express_runtime::ErrorKind::NotFound
        };
        let schedule = Schedule::new(&model, elements, &options).map_err(|error| {
            if is_wrong_call(&error) {
                wrong_call(error)
            } else {
                error.into()
            }
        })?;
        for warning in schedule.warnings() {
            terminal::warning(warning);
        }

        let write = |out: &mut dyn Write| {
            match format {
                Format::Csv => tables::write_csv(&schedule, marks, out)?,
                Format::Json if self.columns.is_empty() => tables::write_json(&schedule, out)?,
                Format::Json => tables::write_json_columns(&schedule, out)?,
                Format::Xlsx => tables::write_workbook(&schedule, out)?,
            }
            out.flush()
        };

        match out {
            None => write(&mut Results::open())
                .map_err(|cause| failure_of(cause, Failure::of_output))?,
            Some(path) => {
                let written = replace_file(path, &mut |file| write(&mut BufWriter::new(file)));
                written.map_err(|cause| failure_of(cause, |cause| Failure::io(path, cause)))?;
                terminal::print(&format!(
                    "Wrote {} to {}\n",
                    counted(schedule.elements().len(), "row"),
                    harmless(&path.to_string_lossy())
                ))?;
            }
        }
        Ok(outcome)
    }

    fn format(&self, out: Option<&Path>) -> Result<Format> {
        let ending = out
            .and_then(Path::extension)
            .map(|ending| ending.to_ascii_lowercase());
        let format = match (
            self.format,
            ending.as_ref().and_then(|ending| ending.to_str()),
        ) {
            (Some(format), _) => format,
            (None, Some("xlsx")) => Format::Xlsx,
            (None, Some("json" | "jsonl" | "ndjson")) => Format::Json,
            (None, Some(other @ ("xls" | "ods"))) => {
                return Err(Failure::cannot_run(format!(
                    "a .{other} file cannot be written; use .xlsx"
                )));
            }
            (None, _) => Format::Csv,
        };

        if format == Format::Xlsx && out.is_none() {
            return Err(Failure::cannot_run(
                "a workbook needs a file; give one with --out",
            ));
        }
        Ok(format)
    }

    fn marks(&self) -> Result<CsvMarks> {
        let (decimal, usual_separator) = if self.decimal_mark == "," {
            (',', ';')
        } else {
            ('.', ',')
        };
        let separator = self.separator.unwrap_or(usual_separator);
        if separator == decimal {
            return Err(Failure::cannot_run(
                "the separator and the decimal mark must differ",
            ));
        }
        Ok(CsvMarks { separator, decimal })
    }
}

/// A fault of the model comes through the writers inside an error of input and output.
fn failure_of(cause: io::Error, of_writing: impl FnOnce(io::Error) -> Failure) -> Failure {
    cause
        .downcast::<ifc_express_runtime::Error>()
        .map_or_else(of_writing, Failure::from)
}

/// Whether the file is empty, or starts as one of our tables does. A workbook that was edited has another last author.
fn may_replace(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(4).read_to_end(&mut start)?;
    if !start.starts_with(b"PK") {
        return Ok(start.is_empty()
            || start == "\u{FEFF}\"".as_bytes()
            || start.starts_with(b"{\""));
    }

    let mut archive = zip::ZipArchive::new(File::open(path)?)?;
    let properties = io::read_to_string(archive.by_name("docProps/core.xml")?.take(1 << 16))?;
    Ok(properties.contains(&format!("<cp:lastModifiedBy>{}<", tables::WORKBOOK_AUTHOR)))
}
