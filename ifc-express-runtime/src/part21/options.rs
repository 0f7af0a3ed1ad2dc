//! The options of reading.

use std::num::NonZero;

use super::Encoding;
use crate::limits;

/// How to read a model.
///
/// ```
/// use ifc_express_runtime::{ReadOptions, UntypedModel};
///
/// let cut_short = "ISO-10303-21; HEADER; ENDSEC; DATA; #1=CIRCLE(0.5); #2=CIRC";
/// assert!(UntypedModel::from_reader(cut_short.as_bytes(), &ReadOptions::new()).is_err());
///
/// let model = UntypedModel::from_reader(cut_short.as_bytes(), &ReadOptions::new().salvage(true))?;
/// assert_eq!(model.len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadOptions {
    pub(crate) is_strict: bool,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) size_limit: u64,
    pub(crate) threads: usize,
    pub(crate) ignores_schema_name: bool,
    pub(crate) salvages: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            is_strict: false,
            encoding: None,
            size_limit: limits::DEFAULT_MODEL_BYTES,
            threads: 0,
            ignores_schema_name: false,
            salvages: false,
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
    ///
    /// A single-byte encoding is also the code page of `\S\` where no `\P` names one.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self {
            encoding: Some(encoding),
            ..self
        }
    }

    /// Refuses a model of more bytes than this, once unzipped. It is 4 GiB unless set, and 16 GiB at most.
    #[must_use]
    pub fn size_limit(self, bytes: u64) -> Self {
        Self {
            size_limit: bytes.min(limits::MAX_MODEL_BYTES),
            ..self
        }
    }

    /// Reads on at most this many threads; zero means one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Reads a model even if its header names another schema, with a warning in place of the error.
    #[must_use]
    pub fn ignore_schema_name(self, ignores_schema_name: bool) -> Self {
        Self {
            ignores_schema_name,
            ..self
        }
    }

    /// Reads every whole instance of a file that is cut short, with a warning in place of the error.
    #[must_use]
    pub fn salvage(self, salvages: bool) -> Self {
        Self { salvages, ..self }
    }

    pub(crate) fn thread_count(&self) -> usize {
        thread_count(self.threads)
    }
}

pub(crate) fn thread_count(wanted: usize) -> usize {
    NonZero::new(wanted)
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZero::get)
}
