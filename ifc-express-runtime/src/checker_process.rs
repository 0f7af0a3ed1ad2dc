//! The program that `ifc-express validate` builds for a schema, and how the two talk.
//!
//! Both ends are built from one copy of this source, so the format is private and may change.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::part21::{self, Input};
use crate::{
    Error, ErrorKind, Finding, FindingKind, ReadOptions, Report, Result, Schema, Severity, UntypedModel,
    ValidateOptions,
};

/// The kinds of error that reading a model can give.
const ERROR_KINDS: [ErrorKind; 4] = [ErrorKind::Io, ErrorKind::Syntax, ErrorKind::WrongSchema, ErrorKind::Limit];

/// The arguments for a checker. Without a path it reads what [`unpack`] gives from standard input.
pub fn arguments(path: Option<&Path>, options: &ReadOptions) -> Vec<OsString> {
    let encoding = options.encoding.filter(|_| path.is_some()).map(|encoding| encoding.to_string());
    let settings = [
        options.threads.to_string(),
        options.size_limit.to_string(),
        options.is_strict.to_string(),
        options.ignores_schema_name.to_string(),
    ];
    let settings = settings.into_iter().chain([encoding.unwrap_or_default()]).map(OsString::from);
    settings.chain(path.map(OsString::from)).collect()
}

/// Copies the text of a model to `sink`, unzipped, so that a checker need not be built with zip.
pub fn unpack(path: &Path, options: &ReadOptions, sink: &mut dyn Write) -> Result<()> {
    part21::unpacked(Input::Path(path), options, &mut |text| {
        Ok(io::copy(&mut text.take(options.size_limit + 1), sink).map(drop)?)
    })
}

/// Reads and checks one model, from `path` or else from `stream`. A strict check makes errors of its warnings.
pub fn check(
    schema: &'static Schema,
    path: Option<&Path>,
    stream: &mut dyn Read,
    options: &ReadOptions,
) -> Result<(UntypedModel, Report)> {
    let model = UntypedModel::load_leniently(path.map_or(Input::Stream(stream), Input::Path), options, schema)?;
    let report = model.validate_with(&ValidateOptions::new().threads(options.threads));
    let (instances, unchecked, mut findings) = (report.instances(), report.unchecked(), report.into_findings());
    findings.iter_mut().filter(|_| options.is_strict).for_each(|finding| finding.severity = Severity::Error);
    Ok((model, Report::new(findings, instances, unchecked)))
}

/// A report of one finding, for a file that could be opened but not read as a model.
pub fn report_of(error: &Error) -> Report {
    let kind = if error.kind() == ErrorKind::WrongSchema { FindingKind::Header } else { FindingKind::Syntax };
    Report::new(vec![Finding::error(kind, error.message()).at_line(error.line().unwrap_or(0))], 0, 0)
}

pub fn main(schema: &'static Schema) -> io::Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let setting = |position: usize| arguments.get(position).and_then(|argument| argument.to_str()).unwrap_or_default();
    let options = ReadOptions {
        threads: setting(0).parse().map_err(io::Error::other)?,
        size_limit: setting(1).parse().map_err(io::Error::other)?,
        is_strict: setting(2) == "true",
        ignores_schema_name: setting(3) == "true",
        encoding: setting(4).parse().ok(),
    };
    let outcome = check(schema, arguments.get(5).map(Path::new), &mut io::stdin().lock(), &options);
    let mut out = io::BufWriter::new(io::stdout().lock());
    // Each field is its length, a colon and its text; an empty one is an absent one.
    let mut put = |fields: &[&str]| fields.iter().try_for_each(|field| write!(out, "{}:{field}", field.len()));
    let number = |number: Option<u64>| number.map(|number| number.to_string()).unwrap_or_default();
    match &outcome {
        Err(error) => {
            let kind = ERROR_KINDS.iter().position(|&kind| kind == error.kind()).unwrap_or(0);
            put(&["error", &kind.to_string(), &number(error.line().map(u64::from)), error.message()])?;
        }
        Ok((_, report)) => {
            put(&["report", &report.instances().to_string(), &report.unchecked().to_string()])?;
            for finding in report.findings() {
                put(&[&(finding.severity as u8).to_string(), &(finding.kind as u8).to_string()])?;
                put(&[&number(finding.instance), &number(finding.line.map(u64::from)), &finding.detail])?;
                put(&[finding.rule(), finding.rule_text(), finding.entity()].map(Option::unwrap_or_default))?;
            }
        }
    }
    // The process ends here; freeing the model would only take time.
    std::mem::forget(outcome);
    out.flush()
}

struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    fn text(&mut self) -> Option<&'a str> {
        let (length, rest) = self.0.split_once(':')?;
        let (field, rest) = rest.split_at_checked(length.parse().ok()?)?;
        self.0 = rest;
        Some(field)
    }

    fn optional<T: std::str::FromStr>(&mut self) -> Option<Option<T>> {
        self.text().map(|field| field.parse().ok().filter(|_| !field.is_empty()))
    }

    fn number(&mut self) -> Option<usize> {
        self.optional()?
    }

    fn finding(&mut self) -> Option<Finding> {
        Some(Finding {
            severity: *Severity::ALL.get(self.number()?)?,
            kind: *FindingKind::ALL.get(self.number()?)?,
            instance: self.optional()?,
            line: self.optional()?,
            detail: self.text()?.to_owned(),
            rule: self.optional()?,
            rule_text: self.optional()?,
            entity: self.optional()?,
        })
    }
}

/// What a checker printed; none if that is damaged.
pub fn decode(output: &[u8]) -> Option<Result<Report>> {
    let mut fields = Fields(str::from_utf8(output).ok()?);
    if fields.text()? == "error" {
        let (kind, line) = (*ERROR_KINDS.get(fields.number()?)?, fields.optional()?);
        return Some(Err(Error::new(kind, fields.text()?).at_line(line)));
    }
    let (instances, unchecked, mut findings) = (fields.number()?, fields.number()?, Vec::new());
    while !fields.0.is_empty() {
        findings.push(fields.finding()?);
    }
    Some(Ok(Report::new(findings, instances, unchecked)))
}
