//! Giving each remark to the declaration that it speaks of (ISO 10303-11, 7.1.6).

use super::ast::{Annotation, Body, Remarks, SchemaDeclaration, Underlying};
use super::builder::Builder;
use crate::diagnostic::{Grade, Problem};
use crate::source::Span;

const ANNOTATIONS: [&str; 9] = [
    "agreement",
    "default",
    "error",
    "message",
    "name",
    "opaque",
    "partial",
    "properties",
    "severity",
];

impl<'s> Builder<'s> {
    /// The remarks on the lines before `head`, those inside it, and those after it on its last line.
    pub(super) fn remarks(&mut self, head: Span) -> Remarks {
        let end = head.end as usize;
        let after = self.normalized.text[end..].trim_start_matches([' ', ',']);
        let gap = &self.source[end..self.source.len() - after.len()];
        self.remarks_within(
            head.start,
            (end + gap.find('\n').unwrap_or(gap.len())) as u32,
        )
    }

    /// The remarks from the token before `start` up to `end`. Those on that token's line are its own.
    pub(super) fn remarks_within(&mut self, start: u32, end: u32) -> Remarks {
        let previous = self.normalized.text[..start as usize].trim_end().len();
        let first_break = self.source[previous..start as usize]
            .find('\n')
            .filter(|_| previous > 0);
        let from = (previous + first_break.unwrap_or(0)) as u32;
        let all = &self.normalized.remarks;

        let mut remarks = Remarks::default();
        for number in all.partition_point(|span| span.start < from)
            ..all.partition_point(|span| span.start < end)
        {
            if !self.is_placed[number] && self.tag_and_text(number).0.is_none() {
                self.append(number, &mut remarks);
            }
        }
        remarks
    }

    fn tag_and_text(&self, number: usize) -> (Option<&'s str>, &'s str) {
        let whole = &self.source[self.normalized.remarks[number].range()];
        let text = whole
            .strip_prefix("--")
            .unwrap_or_else(|| &whole[2..whole.len() - 2]);
        let is_path = |tag: &str| {
            !tag.is_empty()
                && tag
                    .bytes()
                    .all(|byte| byte == b'.' || super::normalize::is_word_byte(byte))
        };

        let tagged = text
            .strip_prefix('"')
            .and_then(|rest| rest.split_once('"'))
            .filter(|(tag, _)| is_path(tag));
        tagged.map_or((None, text), |(tag, text)| (Some(tag), text))
    }

    fn append(&mut self, number: usize, remarks: &mut Remarks) {
        self.is_placed[number] = true;
        let span = self.normalized.remarks[number];
        let is_tail = self.source[span.range()].starts_with("--");

        let mut separator = if is_tail { "\n" } else { "\n\n" };
        for line in self.tag_and_text(number).1.trim().lines() {
            let (prose, annotation) = split_annotation(line);
            remarks
                .annotations
                .extend(annotation.map(|(name, argument)| Annotation {
                    name,
                    argument: argument.to_owned(),
                    span,
                }));
            if annotation.is_none() || !prose.is_empty() {
                remarks.text += if remarks.text.is_empty() {
                    ""
                } else {
                    separator
                };
                remarks.text += prose;
                separator = "\n";
            }
        }
    }

    /// Places the tagged remarks, and warns of annotations that nothing has taken.
    pub(super) fn place_other_remarks(&mut self, schemas: &mut [SchemaDeclaration<'s>]) {
        for number in 0..self.is_placed.len() {
            let (span, (tag, text)) = (self.normalized.remarks[number], self.tag_and_text(number));
            let enclosing = schemas
                .iter()
                .rposition(|schema| schema.name.span.start < span.start)
                .unwrap_or(0);
            match tag
                .and_then(|tag| tagged(&mut schemas[enclosing], &tag.to_ascii_lowercase(), span))
            {
                Some(remarks) => self.append(number, remarks),
                None if self.is_placed[number] => {}
                None => {
                    let stray = text.lines().filter_map(|line| split_annotation(line).1);
                    let warn = |(name, _)| {
                        Problem::new(
                            Grade::Lint,
                            span,
                            format!("this `@{name}` stands beside nothing that it can apply to"),
                        )
                        .named(crate::lint::Lint::MisplacedAnnotation.name())
                    };
                    self.problems.extend(stray.map(warn));
                }
            }
        }
    }
}

/// The prose of a line, and the annotation that starts the line or follows a sentence of it.
fn split_annotation(line: &str) -> (&str, Option<(&'static str, &str)>) {
    let found = line.match_indices('@').find_map(|(at, _)| {
        let prose = line[..at].trim();
        let rest = &line[at + 1..];
        let (word, argument) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        let name = ANNOTATIONS.into_iter().find(|&name| name == word)?;
        (prose.is_empty() || prose.ends_with('.')).then_some((prose, Some((name, argument.trim()))))
    });
    found.unwrap_or((line.trim(), None))
}

/// What a remark tag names: a path from the schema, or from the declaration that holds the remark.
fn tagged<'a>(
    schema: &'a mut SchemaDeclaration,
    tag: &str,
    place: Span,
) -> Option<&'a mut Remarks> {
    if tag == schema.name.key {
        return Some(&mut schema.remarks);
    }

    let path = tag
        .strip_prefix(schema.name.key)
        .and_then(|rest| rest.strip_prefix('.'))
        .unwrap_or(tag);
    let (outer, inner) = path
        .split_once('.')
        .map_or((path, None), |(outer, inner)| (outer, Some(inner)));

    let named = schema
        .declarations
        .iter()
        .position(|declaration| declaration.name.key == outer);
    let holder = || {
        schema
            .declarations
            .iter()
            .position(|declaration| declaration.span.range().contains(&(place.start as usize)))
    };

    let (position, inner) = named
        .map(|named| (named, inner))
        .or_else(|| Some((holder()?, Some(path))))?;
    let declaration = &mut schema.declarations[position];
    let Some(inner) = inner else {
        return Some(&mut declaration.remarks);
    };

    let rules = match &mut declaration.body {
        Body::Entity(entity) => match entity
            .attributes
            .iter_mut()
            .find(|attribute| attribute.name.name.key == inner)
        {
            Some(attribute) => return Some(&mut attribute.remarks),
            None => &mut entity.rules,
        },
        Body::Type(Underlying::Enumeration(items), rules) => {
            match items.names.iter_mut().find(|(name, _)| name.key == inner) {
                Some((_, remarks)) => return Some(remarks),
                None => rules,
            }
        }
        Body::Type(_, rules) => rules,
        Body::Algorithm(algorithm) => &mut algorithm.rules,
        _ => return None,
    };

    rules
        .iter_mut()
        .find(|rule| rule.label.is_some_and(|label| label.key == inner))
        .map(|rule| &mut rule.remarks)
}
