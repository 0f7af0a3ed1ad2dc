//! The generated WHERE rules read as Rust: they are typed, and not much longer than their EXPRESS.

use anyhow::{Result, ensure};

const LEAST_TYPED_SHARE: f64 = 0.9;
const LONGEST_MEDIAN: f64 = 1.8;

/// What shows that a rule passes a dynamic value, or names an attribute by a constant or a text.
const UNTYPED: [&str; 5] = ["Generic", "Val", "attr::", "items::", "read_named"];

/// A rule as its doc quotes it, without the label, and its method between `fn` and the last brace.
struct Rule<'a> {
    express: &'a str,
    rust: &'a str,
}

/// `code` is the file `rules.rs` of a schema that has `count` WHERE rules.
pub(super) fn check(code: &str, count: usize) -> Result<String> {
    let rules: Vec<_> = code.split("/// ```text\n").filter_map(rule_in).collect();
    ensure!(
        rules.len() == count,
        "{} of {count} rules stand as methods below their text",
        rules.len()
    );

    let is_typed = |rule: &&Rule| {
        let mut words = rule
            .rust
            .split(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
        !words.any(|word| UNTYPED.iter().any(|sign| word.starts_with(sign)))
    };
    let typed = rules.iter().filter(is_typed).count();

    let ratio = |rule: &Rule| (length(rule.rust) + length("fn }")) / length(rule.express);
    let mut ratios: Vec<_> = rules.iter().map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    let median = ratios[count / 2];

    let figures =
        format!("{typed} of {count} are typed, at a median of {median:.2} times their EXPRESS");
    ensure!(
        typed as f64 >= LEAST_TYPED_SHARE * count as f64 && median <= LONGEST_MEDIAN,
        "of the rules, only {figures}"
    );
    Ok(figures)
}

/// `item` starts inside a doc, at the quoted text.
fn rule_in(item: &str) -> Option<Rule<'_>> {
    let (quoted, method) = item.split_once(";\n    /// ```\n    fn ")?;
    let (label, express) = quoted.strip_prefix("    /// ")?.split_once(" : ")?;
    let (rust, _) = method.split_once("\n    }\n")?;

    let is_rule = !label.contains(' ') && !express.replace(":=:", "").contains(":=");
    is_rule.then_some(Rule { express, rust })
}

/// With each run of white space as one character.
fn length(text: &str) -> f64 {
    text.split_whitespace()
        .map(|word| word.len() + 1)
        .sum::<usize>() as f64
}
