//! The findings of a model as one line of JSON. The names of the fields are a promise to users.

use ifc_express_runtime::Finding;
use serde::Serialize;

use super::Checked;

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    schema: Option<&'a str>,
    instances: usize,
    unchecked: usize,
    waived: usize,
    findings: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    severity: String,
    kind: String,
    rule: Option<&'a str>,
    instance: Option<u64>,
    entity: Option<&'a str>,
    line: Option<u32>,
    message: String,
}

impl<'a> From<&'a Finding> for Entry<'a> {
    fn from(finding: &'a Finding) -> Self {
        Self {
            severity: finding.severity().to_string(),
            kind: finding.kind().to_string(),
            rule: finding.rule(),
            instance: finding.instance(),
            entity: finding.entity(),
            line: finding.line(),
            message: finding.message(),
        }
    }
}

pub(super) fn line(Checked { file, schema, report }: &Checked) -> String {
    let line = Line {
        file,
        schema: schema.as_deref(),
        instances: report.instances(),
        unchecked: report.unchecked(),
        waived: report.waived(),
        findings: report.findings().iter().map(Entry::from).collect(),
    };
    serde_json::to_string(&line).expect("strings and numbers are JSON") + "\n"
}
