//! Opening a model, and the options for it.

use std::io::Read;
use std::num::NonZero;
use std::path::Path;

use super::UntypedModel;
use crate::part21::{self, Contents, Input};
use crate::schema::{NO_SCHEMA, NameMatch, Schema};
use crate::{Encoding, Error, ErrorKind, Finding, FindingKind, Header, Result, limits, validate};

/// How to read a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadOptions {
    pub(crate) is_strict: bool,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) size_limit: u64,
    pub(crate) threads: usize,
    pub(crate) ignores_schema_name: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            is_strict: false,
            encoding: None,
            size_limit: limits::DEFAULT_MODEL_BYTES,
            threads: 0,
            ignores_schema_name: false,
        }
    }
}

impl ReadOptions {
    /// Lenient reading on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes any departure from Part 21, and any fault in the header or in structure, an error.
    #[must_use]
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Reads the file in this encoding. Without one, a string that is not UTF-8 is read as Windows-1252.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// Refuses a model of more bytes than this, once unzipped. It is 4 GiB unless set, and 16 GiB at most.
    #[must_use]
    pub fn size_limit(self, bytes: u64) -> Self {
        Self { size_limit: bytes.min(limits::MAX_MODEL_BYTES), ..self }
    }

    /// Reads on at most this many threads; zero means one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Reads a model even if its header names another schema, with a warning in place of the error.
    #[must_use]
    pub fn ignore_schema_name(self, ignores_schema_name: bool) -> Self {
        Self { ignores_schema_name, ..self }
    }

    pub(crate) fn thread_count(&self) -> usize {
        thread_count(self.threads)
    }
}

pub(crate) fn thread_count(wanted: usize) -> usize {
    NonZero::new(wanted).or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

impl Header {
    /// Reads only the header of a file, as for choosing its schema.
    ///
    /// # Errors
    /// As for [`UntypedModel::open`].
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        part21::unpacked(Input::Path(path.as_ref()), options, &mut |text| part21::read_header(text, options))
    }
}

impl UntypedModel {
    /// Reads a file of any schema, zipped or not.
    ///
    /// # Errors
    /// If the file cannot be read, is no Part 21 model, is cut short or is past a limit. A faulty
    /// instance is no error: see [`Self::read_findings`].
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::load(Input::Path(path.as_ref()), options, &NO_SCHEMA)
    }

    /// Reads a model of any schema from a stream, or from bytes.
    ///
    /// # Errors
    /// As for [`Self::open`].
    pub fn from_reader(mut reader: impl Read, options: &ReadOptions) -> Result<Self> {
        Self::load(Input::Stream(&mut reader), options, &NO_SCHEMA)
    }

    pub(crate) fn load(input: Input, options: &ReadOptions, schema: &'static Schema) -> Result<Self> {
        let path = if let Input::Path(path) = input { Some(path) } else { None };
        let model = Self::load_leniently(input, options, schema)?;
        if options.is_strict {
            let departures = validate::departures(&model, options.threads);
            Error::unless_empty(ErrorKind::Strict, departures)
                .map_err(|error| path.into_iter().fold(error, Error::in_file))?;
        }
        Ok(model)
    }

    pub(crate) fn load_leniently(input: Input, options: &ReadOptions, schema: &'static Schema) -> Result<Self> {
        part21::unpacked(input, options, &mut |text| {
            let Contents { header, store, mut findings } = part21::read(text, options)?;
            findings.extend(check_schema_name(&header, schema.tables.schemas, options)?);
            Ok(Self::new(schema, header, store, findings))
        })
    }
}

/// Compares the schemas that a header names with those of a set, the first of which is its main one.
///
/// # Errors
/// If the header names another schema altogether.
pub fn check_schema_name(header: &Header, schemas: &[&str], options: &ReadOptions) -> Result<Option<Finding>> {
    let (Some(named), Some(ours)) = (header.schema_name(), schemas.first()) else { return Ok(None) };
    let best = header.schema_names().flat_map(|named| schemas.iter().map(|ours| NameMatch::of(named, ours))).max();
    let message = format!("the header names the schema {named}, but the model is read as {ours}");
    match best {
        Some(NameMatch::Same) => Ok(None),
        Some(NameMatch::Different) if !options.ignores_schema_name => {
            Err(Error::new(ErrorKind::WrongSchema, message).at_line(header.schema_line()))
        }
        _ => Ok(Some(Finding::warning(FindingKind::Header, message).at_line(header.schema_line().unwrap_or(0)))),
    }
}
