//! The faults of the text that stay with an instance, and that a file written from it would have again.

use crate::store::{BROKEN, Cell, Content, Record, Segment, Store, Tag};
use crate::{Finding, FindingKind};

pub(super) const MALFORMED_ESCAPE: &str =
    r"a string has a malformed `\X` escape, which was kept as it is written";

/// Why a token is no value.
pub(super) fn describe_token(token: &str) -> String {
    let shown: String = token
        .chars()
        .take(40)
        .flat_map(char::escape_debug)
        .collect();
    let digits = token.trim_start_matches(['+', '-']);

    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("`{shown}` is past the range of a 64-bit integer")
    } else if digits.starts_with(|first: char| first.is_ascii_digit())
        && token.parse().is_ok_and(f64::is_infinite)
    {
        format!("`{shown}` is past the range of a 64-bit real")
    } else {
        format!("`{shown}` is not a value that Part 21 can hold")
    }
}

pub(crate) fn faults_of(store: &Store, record: &Record) -> Vec<Finding> {
    let (segment, cells) = store.values(record);
    let mut causes = Vec::new();
    if record.kind == BROKEN {
        causes.push("the instance does not parse".to_owned());
    } else {
        for &cell in cells.iter() {
            collect(segment, cell, &mut causes);
        }
    }

    let finding = |cause| Finding {
        instance: Some(record.id),
        ..Finding::error(FindingKind::Syntax, cause).at_line(record.line)
    };
    causes.into_iter().map(finding).collect()
}

fn collect(segment: &Segment, cell: Cell, causes: &mut Vec<String>) {
    match segment.content(cell) {
        Content::Faulty(text) => causes.push(describe_token(segment.text(text))),
        Content::Text(_) if cell.tag() == Tag::OddText => causes.push(MALFORMED_ESCAPE.to_owned()),
        Content::List(span) => {
            for &cell in segment.cells(span).iter() {
                collect(segment, cell, causes);
            }
        }
        Content::Typed(_, inner) => collect(segment, inner, causes),
        _ => {}
    }
}
