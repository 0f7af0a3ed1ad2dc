//! A [`Diff`] as text, Markdown and JSON.

use std::fmt;

use ifc_express_runtime::tooling::is_invisible_control;
use serde_json::json;

use super::Diff;
use super::change::{Change, ChangeKind};
use ifc_express_schema::markup::{code, markdown_text};

/// The first few names, and how many more there are.
pub(super) fn some_of(names: &[String]) -> String {
    match names
        .split_at_checked(4)
        .filter(|(_, rest)| !rest.is_empty())
    {
        Some((first, rest)) => format!("{} and {} more", first.join(", "), rest.len()),
        None => names.join(", "),
    }
}

/// The two texts on one line each. Long ones are cut to the part where they start to differ.
fn excerpts(change: &Change) -> [Option<String>; 2] {
    const WIDTH: usize = 110;
    let [old, new] = [&change.old, &change.new].map(|text| {
        text.as_ref()
            .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "))
    });
    let common = old
        .iter()
        .zip(&new)
        .map(|(old, new)| {
            old.chars()
                .zip(new.chars())
                .take_while(|(a, b)| a == b)
                .count()
        })
        .sum::<usize>();

    let skipped = if common > WIDTH / 2
        && [&old, &new]
            .into_iter()
            .flatten()
            .any(|text| text.len() > WIDTH)
    {
        common - WIDTH / 4
    } else {
        0
    };

    [old, new].map(|text| {
        let text = text?.replace(is_invisible_control, " ");
        let head = if skipped > 0 { "..." } else { "" };
        let tail = if text.chars().count() > skipped + WIDTH {
            "..."
        } else {
            ""
        };
        Some(format!(
            "{head}{}{tail}",
            text.chars().skip(skipped).take(WIDTH).collect::<String>()
        ))
    })
}

fn markdown_row(change: &Change) -> String {
    let Change {
        subject,
        path,
        reason,
        affects,
        ..
    } = change;

    let [old, new] = excerpts(change).map(|text| {
        text.map(|text| code(&text).replace('|', "\\|"))
            .unwrap_or_default()
    });
    let affects = if affects.is_empty() {
        String::new()
    } else {
        format!(". Affects {}", markdown_text(&some_of(affects)))
    };

    format!(
        "| {} {subject} | `{path}` | {old} | {new} | **{}**: {reason}{affects} |\n",
        change.action(),
        change.verdict()
    )
}

impl Change {
    pub(super) fn verdict(&self) -> &'static str {
        match (self.breaks_data, self.breaks_api) {
            (true, true) => "breaks data and API",
            (true, false) => "breaks data",
            (false, true) => "breaks API",
            (false, false) => "breaks nothing",
        }
    }

    pub(super) fn action(&self) -> String {
        format!(
            "{}{}",
            self.kind,
            if self.kind == ChangeKind::Renamed {
                " (inferred)"
            } else {
                ""
            }
        )
    }
}

/// Prints what changed, and below it the verdict.
impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.action(), self.subject, self.path)?;
        match excerpts(self) {
            [Some(old), Some(new)] if old.len() + new.len() > 70 => {
                write!(f, "\n    was: {old}\n    now: {new}")?
            }
            [Some(old), Some(new)] => write!(f, ": {old} -> {new}")?,
            [Some(only), None] | [None, Some(only)] if !self.path.ends_with(&only) => {
                write!(f, ": {only}")?
            }
            _ => {}
        }

        write!(f, "\n    {}: {}", self.verdict(), self.reason)?;
        if self.affects.is_empty() {
            Ok(())
        } else {
            write!(f, "\n    affects {}", some_of(&self.affects))
        }
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.title(), self.totals())?;
        for (heading, changes) in self.sections() {
            writeln!(f, "\n{heading} ({})\n", changes.len())?;
            changes
                .iter()
                .try_for_each(|change| writeln!(f, "{change}"))?;
        }
        Ok(())
    }
}

impl Diff {
    pub(super) fn title(&self) -> String {
        format!("{} to {}", self.old_name, self.new_name)
    }

    /// The changes under headings, the gravest first.
    fn sections(&self) -> impl Iterator<Item = (&'static str, Vec<&Change>)> {
        let rank = |change: &Change| {
            [change.breaks_data, change.breaks_api]
                .iter()
                .take_while(|&&breaks| !breaks)
                .count()
        };
        let headings = ["Can break data", "Can break only the API", "Harmless"]
            .into_iter()
            .enumerate();

        let of_rank = move |wanted| {
            self.changes
                .iter()
                .filter(|change| rank(change) == wanted)
                .collect::<Vec<_>>()
        };
        headings
            .map(move |(rank, heading)| (heading, of_rank(rank)))
            .filter(|(_, changes)| !changes.is_empty())
    }

    pub(super) fn totals(&self) -> String {
        let count =
            |test: fn(&Change) -> bool| self.changes.iter().filter(|change| test(change)).count();
        match self.changes.len() {
            0 => "no changes".to_owned(),
            all => format!(
                "{all} change{}; {} can break data, {} can break the API",
                if all == 1 { "" } else { "s" },
                count(Change::breaks_data),
                count(Change::breaks_api)
            ),
        }
    }

    /// A summary and tables of the changes, for GitHub's Markdown.
    pub fn to_markdown(&self) -> String {
        let mut text = format!("# {}\n\n{}.\n", markdown_text(&self.title()), self.totals());
        for (heading, changes) in self.sections() {
            text += &format!("\n## {heading} ({})\n\n", changes.len());
            text += "| Change | Path | Was | Now | Verdict |\n| --- | --- | --- | --- | --- |\n";
            text.extend(changes.into_iter().map(markdown_row));
        }
        text
    }

    /// One object, `{"changes": [...]}`, with the names of the two schemas.
    pub fn to_json(&self) -> String {
        let change = |change: &Change| {
            json!({
                "kind": change.kind.to_string(),
                "subject": change.subject,
                "path": change.path,
                "old": change.old,
                "new": change.new,
                "inferred": change.kind == ChangeKind::Renamed,
                "breaks_data": change.breaks_data,
                "breaks_api": change.breaks_api,
                "reason": change.reason,
                "affects": change.affects,
            })
        };

        format!(
            "{:#}\n",
            json!({"old_schema": self.old_name, "new_schema": self.new_name, "changes": self.changes.iter().map(change).collect::<Vec<_>>()})
        )
    }
}
