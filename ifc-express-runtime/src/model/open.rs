//! Opening a model.

use std::io::Read;
use std::path::Path;

use super::UntypedModel;
use super::checks::schema_name_finding;
use crate::part21::{self, Contents, Input};
use crate::schema::NO_SCHEMA;
use crate::{Error, ErrorKind, Finding, Header, ReadOptions, Result, Schema, Severity};

impl UntypedModel {
    /// Reads a file of any schema, compressed or not.
    ///
    /// # Errors
    /// If the file cannot be read, is no Part 21 model, is cut short or is past a limit. A faulty
    /// instance is no error: see [`Self::read_findings`].
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::open_as(&NO_SCHEMA, path, options)
    }

    /// Reads a model of any schema from a stream, or from bytes.
    ///
    /// # Errors
    /// As for [`Self::open`].
    pub fn from_reader(reader: impl Read, options: &ReadOptions) -> Result<Self> {
        Self::from_reader_as(&NO_SCHEMA, reader, options)
    }

    /// Reads a file by a schema, which gives its attributes their names and its instances their rules.
    ///
    /// # Errors
    /// As for [`Self::open`], and if the header names another schema.
    pub fn open_as(
        schema: &'static Schema,
        path: impl AsRef<Path>,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::load(Input::Path(path.as_ref()), options, schema)
    }

    /// As [`Self::open_as`], from a stream or from bytes.
    pub fn from_reader_as(
        schema: &'static Schema,
        mut reader: impl Read,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::load(Input::Stream(&mut reader), options, schema)
    }

    pub(crate) fn load(
        input: Input,
        options: &ReadOptions,
        schema: &'static Schema,
    ) -> Result<Self> {
        let path = if let Input::Path(path) = input {
            Some(path)
        } else {
            None
        };
        let model = Self::load_leniently(input, options, schema)?;
        let departures = if options.is_strict {
            model.departures(options.threads)
        } else {
            Vec::new()
        };

        match (Error::unless_empty(ErrorKind::Strict, departures), path) {
            (Ok(()), _) => Ok(model),
            (Err(error), Some(path)) => Err(error.in_file(path)),
            (Err(error), None) => Err(error),
        }
    }

    pub(crate) fn load_leniently(
        input: Input,
        options: &ReadOptions,
        schema: &'static Schema,
    ) -> Result<Self> {
        part21::unpacked(input, options, &mut |text| {
            let Contents {
                header,
                store,
                mut findings,
            } = part21::read(text, options)?;
            findings.extend(check_schema_name(
                &header,
                schema.dictionary.tables.schemas,
                options,
            )?);
            let model = Self::assemble(schema, header, store);
            Ok(Self {
                read_findings: findings,
                ignores_schema_name: options.ignores_schema_name,
                ..model
            })
        })
    }
}

/// The warning for a header that names another schema than these, or the error if the model is not to be read then.
pub fn check_schema_name(
    header: &Header,
    schemas: &[&str],
    options: &ReadOptions,
) -> Result<Option<Finding>> {
    match schema_name_finding(header, schemas, options.ignores_schema_name) {
        Some(finding) if finding.severity == Severity::Error => {
            let advice =
                "`--ignore-schema-name`, or `ReadOptions::ignore_schema_name`, reads it anyway";
            let message = format!("{}, so the model was not read; {advice}", finding.detail);
            Err(Error::new(ErrorKind::WrongSchema, message).at_line(finding.line))
        }
        other => Ok(other),
    }
}
