//! The names of rules on the command line, and in a file of waivers.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::Path;

use ifc_express_runtime::tooling::replace_file;

use super::failure::{Failure, Result};

pub(super) fn rule_name(text: &str) -> std::result::Result<String, String> {
    let is_name = |part: &str| {
        !part.is_empty()
            && part
                .chars()
                .all(|character| character.is_ascii_alphanumeric() || character == '_')
    };
    match text.trim().split_once('.') {
        Some((scope, label)) if is_name(scope) && (is_name(label) || label == "*") => {
            Ok(text.trim().to_owned())
        }
        _ => Err("expected the name of a rule, `Scope.Label` or `Scope.*`".to_owned()),
    }
}

pub(super) fn read(path: &Path) -> Result<Vec<String>> {
    let bytes = fs::read(path).map_err(|cause| Failure::io(path, cause))?;
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let lines = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or_default().trim())
        .zip(1..);
    let rules = lines.filter(|(rule, _)| !rule.is_empty());

    rules
        .map(|(rule, line)| {
            rule_name(rule)
                .map_err(|cause| Failure::cannot_run(format!("{}:{line}: {cause}", path.display())))
        })
        .collect()
}

/// Adds these rules to a file of waivers, which keeps all that it has. Says how many it lacked.
pub(super) fn record(path: &Path, rules: &BTreeSet<String>) -> Result<usize> {
    let mut text =
        "# Rules whose findings are accepted. Use with: ifc-express validate --waivers FILE\n"
            .to_owned();
    let mut known = Vec::new();
    if path.is_file() {
        // This refuses a file that holds anything but waivers.
        known = read(path)?;
        let bytes = fs::read(path).map_err(|cause| Failure::io(path, cause))?;
        text = encoding_rs::UTF_8.decode(&bytes).0.trim_end().to_owned() + "\n";
    }

    let new: Vec<_> = rules
        .iter()
        .filter(|rule| !known.iter().any(|old| old.eq_ignore_ascii_case(rule)))
        .collect();
    text.extend(new.iter().map(|rule| format!("{rule}\n")));
    replace_file(path, &mut |file| file.write_all(text.as_bytes()))
        .map_err(|cause| Failure::io(path, cause))?;
    Ok(new.len())
}
