//! The findings of a model as one line of JSON. The names of the fields are a promise to users.

use std::io::{self, Write};

use ifc_express_runtime::Finding;
use serde::Serialize;

use super::renderer::{Checked, Renderer};

pub(super) struct Json;

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    schema: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edition: Option<&'a str>,
    instances: usize,
    unchecked: usize,
    waived: usize,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    skipped: &'a [String],
    findings: &'a [Finding],
}

impl Renderer for Json {
    fn add(
        &mut self,
        out: &mut dyn Write,
        Checked {
            file,
            schema,
            edition,
            report,
        }: &Checked,
    ) -> io::Result<()> {
        let line = Line {
            file,
            schema: *schema,
            edition: *edition,
            instances: report.instances(),
            unchecked: report.unchecked(),
            waived: report.waived(),
            skipped: report.skipped(),
            findings: report.findings(),
        };
        serde_json::to_writer(&mut *out, &line)?;
        writeln!(out)
    }
}
