//! The mistakes and warnings of a schema, for programs.

use ifc_express_schema::Diagnostic;
use serde_json::{Value, json};

use crate::findings::{github, sarif};

fn level(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() {
        "error"
    } else {
        "warning"
    }
}

fn with_help(diagnostic: &Diagnostic) -> String {
    match diagnostic.help() {
        Some(help) => format!("{} (help: {help})", diagnostic.message()),
        None => diagnostic.message().to_owned(),
    }
}

/// One line, `{"diagnostics": [...]}`. The names of the fields are a promise to users.
pub fn to_json(diagnostics: &[Diagnostic]) -> String {
    let entry = |diagnostic: &Diagnostic| {
        json!({
            "severity": level(diagnostic),
            "name": diagnostic.name(),
            "file": diagnostic.path().to_string_lossy(),
            "line": diagnostic.line(),
            "column": diagnostic.column(),
            "message": diagnostic.message(),
            "help": diagnostic.help(),
        })
    };

    format!(
        "{}\n",
        json!({"diagnostics": diagnostics.iter().map(entry).collect::<Value>()})
    )
}

/// Annotations for a GitHub Actions run.
pub fn to_github(diagnostics: &[Diagnostic]) -> String {
    let annotation = |diagnostic: &Diagnostic| {
        let file = diagnostic.path().to_string_lossy();
        github::annotation(
            level(diagnostic),
            &file,
            diagnostic.line() as u32,
            diagnostic.name(),
            &with_help(diagnostic),
        )
    };
    diagnostics.iter().map(annotation).collect()
}

/// SARIF 2.1.0, for code scanning.
pub fn to_sarif(diagnostics: &[Diagnostic]) -> String {
    let result = |diagnostic: &Diagnostic| {
        let file = json!({"uri": sarif::uri(&diagnostic.path().to_string_lossy())});
        let region = json!({"startLine": diagnostic.line(), "startColumn": diagnostic.column()});
        json!({
            "ruleId": diagnostic.name(),
            "level": level(diagnostic),
            "message": sarif::message(&with_help(diagnostic)),
            "locations": [{"physicalLocation": {"artifactLocation": file, "region": region}}],
        })
    };
    let rule = |name: &str| {
        let text = sarif::message(&format!("The check `{name}` of an EXPRESS schema"));
        json!({"id": name, "shortDescription": text, "fullDescription": text, "help": text})
    };

    let names: std::collections::BTreeSet<_> = diagnostics.iter().map(Diagnostic::name).collect();
    let driver = json!({"name": "ifc-express", "version": env!("CARGO_PKG_VERSION"), "rules": names.into_iter().map(rule).collect::<Value>()});
    let run = json!({"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": diagnostics.iter().map(result).collect::<Value>()});
    format!(
        "{}\n",
        json!({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]})
    )
}
