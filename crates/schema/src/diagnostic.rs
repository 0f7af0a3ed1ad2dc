//! Mistakes and warnings in a schema, and how they are shown.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use ifc_express_runtime::tooling::is_invisible_control;

use crate::source::{Source, Span};

/// How grave a problem is, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Grade {
    /// Nothing can be generated.
    Error,
    /// A mistake inside an expression: the rules that reach it can be left undecided.
    Mistake,
    /// A [`Self::Mistake`] that was let pass.
    Tolerated,
    /// It can be run, but the type checker is sure that it does not do what was meant.
    Suspect,
    /// It changes no verdict.
    Lint,
}

/// Such as `operand-type`. Behind an alias, serde does not try to borrow it from what it reads.
type Name = &'static str;

#[cfg(feature = "compiled")]
fn known_name<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Name, D::Error> {
    let name: String = serde::Deserialize::deserialize(deserializer)?;
    let known = crate::lint::Lint::NAMES
        .iter()
        .copied()
        .find(|known| *known == name);
    Ok(known.unwrap_or_else(|| name.leak()))
}

/// A diagnostic before it is joined with its source.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Problem {
    /// Where it is.
    pub span: Span,
    /// How grave it is.
    pub grade: Grade,
    /// The name of its kind.
    #[cfg_attr(feature = "compiled", serde(deserialize_with = "known_name"))]
    pub name: Name,
    /// What is wrong.
    pub message: String,
    /// What might put it right.
    pub help: Option<String>,
}

impl Problem {
    /// A problem of the general kind for its grade.
    pub fn new(grade: Grade, span: Span, message: impl Into<String>) -> Self {
        let name = if grade == Grade::Error {
            "invalid-schema"
        } else {
            "invalid-expression"
        };
        Self {
            span,
            grade,
            name,
            message: message.into(),
            help: None,
        }
    }

    /// Gives it a kind of its own.
    pub fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    /// A problem that stops generation.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Grade::Error, span, message)
    }

    /// Adds what might put it right.
    pub fn with_help(self, help: impl Into<Option<String>>) -> Self {
        Self {
            help: help.into(),
            ..self
        }
    }
}

/// Asks after the candidate that is nearest to `name`, if one is near enough to be a slip.
pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let most = (name.len() / 3).min(4);
    let name = name.to_ascii_lowercase();
    let may_be_near = |candidate: &&str| {
        name.len() < 200
            && candidate.len().abs_diff(name.len()) <= most
            && letters_apart(&name, candidate) <= 2 * most
    };
    let near = candidates.into_iter().filter(may_be_near);

    let best = near
        .map(|candidate| {
            (
                strsim::osa_distance(&name, &candidate.to_ascii_lowercase()),
                candidate,
            )
        })
        .min()?;
    (best.0 <= most).then(|| format!("did you mean `{}`?", best.1))
}

/// How many letters one has and the other lacks. An edit mends two at most, and this is far quicker to count.
fn letters_apart(one: &str, other: &str) -> usize {
    let mut surplus = [0_i16; 32];
    for letter in one.bytes() {
        surplus[usize::from(letter % 32)] += 1;
    }
    for letter in other.bytes() {
        surplus[usize::from(letter % 32)] -= 1;
    }
    surplus
        .iter()
        .map(|count| usize::from(count.unsigned_abs()))
        .sum()
}

/// An error or a warning at a place in a schema. It displays with an excerpt.
///
/// ```
/// # use ifc_express_schema::Schema;
/// let text = "SCHEMA doors; ENTITY door; width : REAL; WHERE wide : width > 'narrow'; END_ENTITY; END_SCHEMA;";
/// let schema = Schema::parse("doors.exp", text)?;
///
/// let warning = &schema.warnings()[0];
/// assert_eq!((warning.name(), warning.line()), ("comparison-type", 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Diagnostic {
    #[doc(hidden)]
    pub problem: Problem,
    #[doc(hidden)]
    pub source: Arc<Source>,
}

/// How much of a long line an excerpt keeps on each side.
const CONTEXT_BYTES: usize = 200;

impl Diagnostic {
    /// Whether it is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.problem.grade <= Grade::Mistake
    }

    /// Whether rules may give wrong verdicts, or none, because of it.
    #[doc(hidden)]
    pub fn affects_verdicts(&self) -> bool {
        self.problem.grade < Grade::Lint
    }

    /// The name of its kind, such as `operand-type`. `ifc-express check --allow` takes that of a warning.
    pub fn name(&self) -> &'static str {
        self.problem.name
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.problem.message
    }

    /// What might put it right.
    pub fn help(&self) -> Option<&str> {
        self.problem.help.as_deref()
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.source.path
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.source.line_of(self.problem.span.start).0
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        let start = self.problem.span.start;
        let before = &self.source.text.as_bytes()[self.source.line_of(start).1..start as usize];
        before.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() + 1
    }

    /// As it displays, with the colours of a terminal.
    #[doc(hidden)]
    pub fn styled(&self) -> String {
        self.render(&Renderer::styled())
    }

    fn render(&self, renderer: &Renderer) -> String {
        let text = self.source.text.as_str();
        let boundary = |at: usize| {
            (at.min(text.len())..text.len())
                .find(|&at| text.is_char_boundary(at))
                .unwrap_or(text.len())
        };
        let (line, line_start) = self.source.line_of(self.problem.span.start);
        let start = boundary(self.problem.span.start as usize);
        let visible = &text[start..boundary(start + CONTEXT_BYTES)];
        let line_end = start + visible.find('\n').unwrap_or(visible.len());
        let end = boundary(self.problem.span.end as usize).clamp(start, line_end);

        // The renderer counts the column from what it is given, so what is cut away becomes blanks.
        let kept = boundary(start.saturating_sub(CONTEXT_BYTES)).max(line_start);
        let cut = if kept == line_start {
            0
        } else {
            self.column() - 1 - text[kept..start].chars().count()
        };
        let excerpt = " ".repeat(cut) + &visible_only(&text[kept..line_end]);
        let mark = AnnotationKind::Primary.span(cut + start - kept..cut + end - kept);

        let snippet = Snippet::source(excerpt)
            .line_start(line)
            .path(self.path().display().to_string())
            .annotation(mark);
        let level = if self.is_error() {
            Level::ERROR
        } else {
            Level::WARNING
        };
        let help = self.help().map(|help| Level::HELP.message(help));
        let note = (self.problem.grade == Grade::Tolerated)
            .then(|| Level::NOTE.message("a rule that reaches this is undecided"));
        let title = level.primary_title(visible_only(self.message()));

        let title = if self.problem.grade >= Grade::Suspect {
            title.id(self.name())
        } else {
            title
        };
        renderer.render(&[title.element(snippet).elements(help).elements(note)])
    }
}

/// With a `?` for each byte of a character that a terminal would obey, so that no place moves.
fn visible_only(text: &str) -> String {
    let mut visible = String::with_capacity(text.len());
    for character in text.chars() {
        if is_invisible_control(character) && character != '\t' {
            visible += &"?".repeat(character.len_utf8());
        } else {
            visible.push(character);
        }
    }
    visible
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}:{}:{}: {}",
            self.path().display(),
            self.line(),
            self.column(),
            self.message()
        )
    }
}
