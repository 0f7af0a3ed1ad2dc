//! What can be wrong with a header (ISO 10303-21, clause 8).

use super::header::{Header, HeaderEntity, STANDARD};
use crate::ifc::DateTime;
use crate::notation::quoted;
use crate::{Finding, FindingKind, Value};

const OTHERS: [&str; 4] = [
    "FILE_POPULATION",
    "SCHEMA_POPULATION",
    "SECTION_LANGUAGE",
    "SECTION_CONTEXT",
];
/// An edition, and a conformance class. The first edition has only the class.
const LEVELS: [&str; 9] = ["1", "2", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"];

fn fault(detail: String, line: u32) -> Finding {
    Finding::error(FindingKind::Header, detail).at_line(line)
}

fn oddity(detail: String, line: u32) -> Finding {
    Finding::warning(FindingKind::Header, detail).at_line(line)
}

impl Header {
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for name in STANDARD {
            match self.standard_entity(name) {
                Some(entity) => check_values(&entity, &mut findings),
                // Reading has reported one that does not parse.
                None if self.unreadable_entity(name).is_some() => {}
                None => findings.push(fault(format!("the header has no {name}"), 0)),
            }

            for twin in self
                .entities
                .iter()
                .filter(|entity| entity.name == name)
                .skip(1)
            {
                findings.push(fault(
                    format!("the header has {name} more than once"),
                    twin.line,
                ));
            }
        }

        findings.extend(self.first_out_of_order());
        let is_known = |name: &str| {
            STANDARD.contains(&name) || OTHERS.contains(&name) || name.starts_with('!')
        };

        for entity in self
            .entities
            .iter()
            .filter(|entity| !is_known(&entity.name))
        {
            findings.push(oddity(
                format!("{} is not a header entity of Part 21", entity.name),
                entity.line,
            ));
        }
        findings
    }

    fn first_out_of_order(&self) -> Option<Finding> {
        let rank = |entity: &HeaderEntity| {
            STANDARD
                .iter()
                .position(|&name| name == entity.name)
                .unwrap_or(STANDARD.len())
        };
        let is_first = |at: usize| {
            self.entities
                .iter()
                .position(|other| other.name == self.entities[at].name)
                == Some(at)
        };

        let late = (1..self.entities.len())
            .find(|&at| rank(&self.entities[at]) < rank(&self.entities[at - 1]) && is_first(at))?;
        let [earlier, entity] = [&self.entities[late - 1], &self.entities[late]];
        let detail = format!(
            "{} is out of order: it must come before {}",
            entity.name, earlier.name
        );
        Some(oddity(detail, entity.line).of_check("Header.Order"))
    }
}

fn check_values(HeaderEntity { name, values, line }: &HeaderEntity, findings: &mut Vec<Finding>) {
    let mut blank = Header::default();
    let fields = blank.fields(name);
    if values.len() != fields.len() {
        findings.push(fault(
            format!(
                "{name} has {} values; expected {}",
                values.len(),
                fields.len()
            ),
            *line,
        ));
    }

    for ((label, field), value) in fields.iter().zip(values) {
        let finding = match field.expectation(value) {
            Some(expected) => Some(fault(format!("{value} is not {expected}"), *line)),
            None => {
                let mut texts = value
                    .as_list()
                    .unwrap_or(std::slice::from_ref(value))
                    .iter()
                    .filter_map(Value::as_str);
                texts
                    .find_map(|text| oddity_of(label, text))
                    .map(|detail| oddity(detail, *line))
            }
        };
        findings.extend(finding.map(|finding| finding.of_rule(name, label, None)));
    }
}

/// Writers leave empty what they do not know, and that misleads nobody.
fn oddity_of(label: &str, text: &str) -> Option<String> {
    let most = if label == "schema_identifiers" {
        1024
    } else {
        256
    };
    let length = text.chars().count();

    match label {
        _ if text.is_empty() => None,
        _ if length > most => Some(format!(
            "{} has a length of {length} characters; expected at most {most}",
            quoted(text)
        )),
        "implementation_level" if !LEVELS.contains(&text) => Some(format!(
            "{} is no implementation level, such as '2;1'",
            quoted(text)
        )),
        "time_stamp" if !is_time_stamp(text) => Some(format!(
            "{} is no time stamp of ISO 8601, such as '2020-12-31T17:00:00'",
            quoted(text)
        )),
        _ => None,
    }
}

fn is_time_stamp(text: &str) -> bool {
    let is_fraction_or_zone = |rest: &str| {
        rest.bytes()
            .all(|byte| byte.is_ascii_digit() || b".,:+-Z".contains(&byte))
    };
    text.split_at_checked(19)
        .is_some_and(|(start, rest)| start.parse::<DateTime>().is_ok() && is_fraction_or_zone(rest))
}
