//! Runs one peer on one model, and exits without freeing it, as our command does.

use std::error::Error;
use std::io::{self, Read, Write};
use std::{env, fs, process};

use ifc_model::Codec;
use ifc_validate::express::ExpressRules;
use ifc_validate::{Budget, ValidateOptions};

type Result = std::result::Result<(), Box<dyn Error>>;

fn main() -> Result {
    let arguments: Vec<_> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["scan", model] => scan(model),
        ["read", model] => read(model),
        ["read-lite", model] => read_with_lite(model),
        ["validate", model, ifc4_schema] => validate(model, ifc4_schema),
        _ => Err("expected `scan MODEL`, `read MODEL`, `read-lite MODEL` or `validate MODEL IFC4_SCHEMA`".into()),
    }
}

/// The floor for any reader: looking at each byte once.
fn scan(model: &str) -> Result {
    let mut file = fs::File::open(model)?;
    let mut block = vec![0; 1 << 18];
    let mut semicolons = 0;
    while let length @ 1.. = file.read(&mut block)? {
        semicolons += block[..length]
            .chunks(255)
            .map(|run| usize::from(run.iter().map(|&byte| u8::from(byte == b';')).sum::<u8>()))
            .sum::<usize>();
    }
    println!("{semicolons}");
    Ok(())
}

fn read(model: &str) -> Result {
    let text = fs::read(model)?;
    let parsed = openbim_step::parse(&text).map_err(|error| format!("{error:?}"))?;
    println!("{}", parsed.data.records.len());
    process::exit(0)
}

fn read_with_lite(model: &str) -> Result {
    let text = fs::read(model)?;
    let decoder = ifc_lite_core::EntityDecoder::new(&text);
    let mut scanner = ifc_lite_core::EntityScanner::new(&text);

    let spans = std::iter::from_fn(|| scanner.next_entity().map(|(_, _, start, end)| (start, end)));
    let decoded: std::result::Result<Vec<_>, _> = spans
        .map(|(start, end)| decoder.decode_at_uncached(start, end))
        .collect();
    let decoded = decoded.map_err(|error| format!("{error:?}"))?;
    println!("{}", decoded.len());
    process::exit(0)
}

fn validate(model: &str, schema_file: &str) -> Result {
    let schema = ifc_schema::ifc4();
    let rules = ExpressRules::parse_bytes(&fs::read(schema_file)?, schema)
        .map_err(|error| format!("{error:?}"))?;
    let model = ifc_step::StepCodec
        .read_path(model.as_ref())
        .map_err(|error| format!("{error:?}"))?;
    let report = ifc_validate::validate_with_options(
        &model,
        schema,
        &ValidateOptions::new()
            .express(&rules)
            .budget(Budget::UNLIMITED),
    );

    let mut out = io::BufWriter::new(io::stdout().lock());
    for finding in report.findings() {
        writeln!(
            out,
            "{:?} {} {}",
            finding.severity, finding.path, finding.rule
        )?;
    }

    out.flush()?;
    process::exit(0)
}
