//! Findings as SARIF 2.1.0.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

use ifc_express_runtime::Finding;
use serde_json::{Value, json};

use super::renderer::{Checked, Renderer, first_and_repeated, full_message, line_of};

/// GitHub refuses a run with more.
const MOST_RESULTS: usize = 25_000;

#[derive(Default)]
pub(super) struct Sarif {
    has_failed: bool,
    /// The text of each rule that has a result.
    rules: BTreeMap<String, String>,
    skipped: BTreeSet<String>,
    /// The later cases of each rule. GitHub keeps the first 5,000 results, so these follow the first cases of all files.
    repeated: Vec<Value>,
    written: usize,
    left_out: usize,
}

pub(crate) fn uri(file: &str) -> String {
    let is_absolute = Path::new(file).is_absolute();
    let encode = |byte: u8| match byte {
        _ if char::from(byte) == MAIN_SEPARATOR => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric()
            || b"-._~/".contains(&byte)
            || byte == b':' && is_absolute =>
        {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };

    let path: String = file.bytes().map(encode).collect();
    if is_absolute {
        format!("file:///{}", path.trim_start_matches('/'))
    } else {
        path
    }
}

/// SARIF reads a brace as a placeholder (3.11.5), and a bracket as the start of a link (3.11.6).
pub(crate) fn message(text: &str) -> Value {
    json!({"text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}")})
}

impl Sarif {
    fn result(&mut self, uri: &str, finding: &Finding) -> Value {
        let rule = finding
            .rule()
            .map_or_else(|| finding.kind().to_string(), str::to_owned);
        let result = json!({
            "ruleId": rule,
            "level": finding.severity().to_string(),
            "message": message(&full_message(finding)),
            "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri}, "region": {"startLine": line_of(finding)}}}],
            "properties": {"kind": finding.kind().to_string(), "instance": finding.instance()},
        });

        let text = || {
            finding
                .rule_text()
                .map_or_else(|| format!("A check of {}", finding.kind()), str::to_owned)
        };
        self.rules.entry(rule).or_insert_with(text);
        result
    }

    fn write_result(&mut self, out: &mut dyn Write, result: &Value) -> io::Result<()> {
        if self.written == MOST_RESULTS {
            self.left_out += 1;
            return Ok(());
        }

        self.written += 1;
        write!(out, "{}\n{result}", if self.written > 1 { "," } else { "" })
    }
}

impl Renderer for Sarif {
    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        write!(
            out,
            r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{{"results":["#
        )
    }

    fn add(
        &mut self,
        out: &mut dyn Write,
        Checked { file, report, .. }: &Checked,
    ) -> io::Result<()> {
        let uri = uri(file);
        self.skipped.extend(report.skipped().iter().cloned());
        let (first, repeated) = first_and_repeated(report.findings());
        for finding in first {
            let result = self.result(&uri, finding);
            self.write_result(out, &result)?;
        }

        let room = MOST_RESULTS - self.repeated.len();
        self.left_out += repeated.len().saturating_sub(room);
        for finding in repeated.into_iter().take(room) {
            let result = self.result(&uri, finding);
            self.repeated.push(result);
        }
        Ok(())
    }

    fn add_failure(&mut self, _: &mut dyn Write, _: &str) -> io::Result<()> {
        self.has_failed = true;
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        for result in std::mem::take(&mut self.repeated) {
            self.write_result(out, &result)?;
        }

        let describe = |(id, text): (&String, &String)| {
            let help = format!(
                "The model does not meet {id}: {text}. Mend the model, or waive the rule with --waive."
            );
            json!({"id": id, "shortDescription": message(text), "fullDescription": message(text), "help": message(&help)})
        };
        let rules: Vec<_> = self.rules.iter().map(describe).collect();
        let tool = json!({"driver": {"name": "ifc-express", "version": env!("CARGO_PKG_VERSION"), "rules": rules}});
        let mut notes: Vec<_> = self
            .skipped
            .iter()
            .map(|rule| format!("{rule} was skipped"))
            .collect();
        if self.left_out > 0 {
            notes.push(format!(
                "{} findings are left out, to stay within GitHub's {MOST_RESULTS} results; `--format json` has all",
                self.left_out
            ));
        }

        let notes: Vec<_> = notes
            .iter()
            .map(|note| json!({"level": "warning", "message": message(note)}))
            .collect();
        let invocation =
            json!({"executionSuccessful": !self.has_failed, "toolExecutionNotifications": notes});
        writeln!(
            out,
            "\n],\n\"tool\":{tool},\n\"invocations\":[{invocation}]}}]}}"
        )
    }
}
