//! A [`Diff`] as one HTML page that needs nothing beside it.

use std::collections::BTreeSet;

use super::Diff;
use super::change::{Change, ChangeKind};
use ifc_express_schema::markup::escape;

const KINDS: [ChangeKind; 5] = [
    ChangeKind::Added,
    ChangeKind::Removed,
    ChangeKind::Renamed,
    ChangeKind::Moved,
    ChangeKind::Changed,
];

fn folded(summary: &str, body: String) -> String {
    format!("<details><summary>{summary}</summary>{body}</details>")
}

fn source_cell(text: Option<&str>) -> String {
    match text {
        Some(text) if text.len() > 160 => folded(
            &format!(
                "<code>{}…</code>",
                escape(&text.chars().take(40).collect::<String>())
            ),
            format!("<pre>{}</pre>", escape(text)),
        ),
        Some(text) => format!("<code>{}</code>", escape(text)),
        None => String::new(),
    }
}

fn row(change: &Change) -> String {
    let Change {
        kind,
        subject,
        breaks_data,
        breaks_api,
        affects,
        ..
    } = change;

    let badges = [
        (*breaks_data, "data", "breaks data"),
        (*breaks_api, "api", "breaks API"),
        (!breaks_data && !breaks_api, "safe", "safe"),
    ];
    let badges: String = badges
        .iter()
        .filter(|(applies, ..)| *applies)
        .map(|(_, class, text)| format!("<b class=\"{class}\">{text}</b> "))
        .collect();

    let affects = match affects.len() {
        0 => String::new(),
        count => folded(
            &format!(
                "affects {count} subtype{}",
                if count == 1 { "" } else { "s" }
            ),
            escape(&affects.join(", ")),
        ),
    };

    format!(
        "<tr data-kind=\"{kind}\" data-subject=\"{subject}\" data-data=\"{breaks_data}\" data-api=\"{breaks_api}\"><td>{} {subject}</td>\
         <th scope=\"row\">{}</th><td>{}</td><td>{}</td><td>{badges}{}{affects}</td></tr>\n",
        change.action(),
        escape(&change.path).replace('.', ".<wbr>"),
        source_cell(change.before()),
        source_cell(change.after()),
        escape(&change.reason)
            .split('`')
            .enumerate()
            .map(|(at, part)| if at % 2 == 1 {
                format!("<code>{part}</code>")
            } else {
                part.to_owned()
            })
            .collect::<String>(),
    )
}

impl Diff {
    /// One self-contained page, with a summary, a search and filters.
    pub fn to_html(&self) -> String {
        let subjects: BTreeSet<_> = self.changes.iter().map(|change| change.subject).collect();
        let count = |kind, subject: &str| {
            self.changes
                .iter()
                .filter(|change| change.kind == kind && change.subject == subject)
                .count()
        };

        let cells = |cell: &dyn Fn(&str) -> String| {
            subjects
                .iter()
                .map(|subject| cell(subject))
                .collect::<String>()
        };
        let summary = KINDS.map(|kind| {
            format!(
                "<tr><th scope=\"row\">{kind}</th>{}</tr>",
                subjects
                    .iter()
                    .map(|subject| format!("<td>{}</td>", count(kind, subject)))
                    .collect::<String>()
            )
        });

        format!(
            include_str!("page.html"),
            title = escape(&self.title()),
            totals = self.totals(),
            style = include_str!("page.css"),
            script = include_str!("page.js"),
            summary_head = cells(&|subject| format!("<th scope=\"col\">{subject}</th>")),
            summary = summary.join("\n"),
            kinds = KINDS
                .map(|kind| format!("<option>{kind}</option>"))
                .concat(),
            subjects = cells(&|subject| format!("<option>{subject}</option>")),
            rows = self.changes.iter().map(row).collect::<String>(),
        )
    }
}
