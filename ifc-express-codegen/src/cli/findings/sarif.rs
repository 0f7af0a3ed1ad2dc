//! Findings as SARIF 2.1.0.

use std::collections::BTreeMap;
use std::path::{MAIN_SEPARATOR, Path};

use serde_json::{Value, json};

use super::Checked;

#[derive(Default)]
pub(in crate::cli) struct Sarif {
    pub has_failed: bool,
    /// The text of each rule that has a finding.
    rules: BTreeMap<String, String>,
    results: Vec<Value>,
}

fn uri(file: &str) -> String {
    let is_absolute = Path::new(file).is_absolute();
    let encode = |byte: u8| match byte {
        _ if char::from(byte) == MAIN_SEPARATOR => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) || byte == b':' && is_absolute => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let path: String = file.bytes().map(encode).collect();
    if is_absolute { format!("file:///{}", path.trim_start_matches('/')) } else { path }
}

impl Sarif {
    pub fn add(&mut self, Checked { file, report, .. }: &Checked) {
        let uri = uri(file);
        for finding in report.findings() {
            let rule = finding.rule().map_or_else(|| finding.kind().to_string(), str::to_owned);
            self.rules.entry(rule.clone()).or_insert_with(|| {
                finding.rule_text().map_or_else(|| format!("A check of {}", finding.kind()), str::to_owned)
            });
            self.results.push(json!({
                "ruleId": rule,
                "level": finding.severity().to_string(),
                // SARIF reads a bracket as the start of a link (3.11.6).
                "message": {"text": finding.message().replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]")},
                "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri}, "region": {"startLine": finding.line().unwrap_or(1)}}}],
                "properties": {"kind": finding.kind().to_string(), "instance": finding.instance()},
            }));
        }
    }

    pub fn finish(self) -> String {
        let rules: Vec<_> =
            self.rules.iter().map(|(id, text)| json!({"id": id, "shortDescription": {"text": text}})).collect();
        let run = json!({
            "tool": {"driver": {"name": "ifc-express", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "invocations": [{"executionSuccessful": !self.has_failed}],
            "results": self.results,
        });
        format!(
            "{:#}\n",
            json!({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]})
        )
    }
}
