//! What an IDS asks of a name or a value: one value, or a restriction of XML Schema.

use std::cmp::Ordering;
use std::fmt;

use regex::Regex;

/// Every part that it has must hold.
#[derive(Default)]
pub(super) struct Constraint {
    /// If there are any, it must be one of them.
    pub choices: Vec<String>,
    /// If there are any, it must match one of them. Each has its text as the IDS gives it.
    pub patterns: Vec<(String, Regex)>,
    pub bounds: Vec<(Limit, String)>,
    /// Counts of characters.
    pub lengths: Vec<(Limit, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Limit {
    AtLeast,
    Above,
    AtMost,
    Below,
    Exactly,
}

impl Limit {
    /// `order` is that of the value to the limit.
    fn allows(self, order: Option<Ordering>) -> bool {
        order.is_some_and(|order| match self {
            Self::AtLeast => order.is_ge(),
            Self::Above => order.is_gt(),
            Self::AtMost => order.is_le(),
            Self::Below => order.is_lt(),
            Self::Exactly => order.is_eq(),
        })
    }

    fn in_words(self) -> &'static str {
        ["at least", "more than", "at most", "less than", "exactly"][self as usize]
    }
}

pub(super) fn as_real(text: &str) -> Option<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|real: &f64| real.is_finite())
}

pub(super) fn as_integer(text: &str) -> Option<i64> {
    text.trim().parse().ok()
}

pub(super) fn as_truth(text: &str) -> Option<bool> {
    match text.trim() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

/// IDS allows a millionth of the value and a millionth more. The edge itself passes, which rounding must not undo.
fn is_close(found: f64, wanted: f64) -> bool {
    let tolerance = wanted.abs() * 1e-6 + 1e-6;
    (found - wanted).abs() <= tolerance + 4.0 * f64::EPSILON * (wanted.abs() + tolerance)
}

impl Constraint {
    fn has_choice(&self, is_it: impl Fn(&str) -> bool) -> bool {
        self.choices.is_empty() || self.choices.iter().any(|choice| is_it(choice))
    }

    pub fn allows_text(&self, text: &str) -> bool {
        // Dates and times are text in IFC, and their order is that of their characters.
        let is_date = |text: &str| {
            as_real(text).is_none() && text.starts_with(|first: char| first.is_ascii_digit())
        };
        let order = |bound: &str| (is_date(text) && is_date(bound)).then(|| text.cmp(bound));

        self.has_choice(|choice| choice == text)
            && (self.patterns.is_empty()
                || self.patterns.iter().any(|(_, regex)| regex.is_match(text)))
            && self
                .lengths
                .iter()
                .all(|(limit, length)| limit.allows(Some(text.chars().count().cmp(length))))
            && self
                .bounds
                .iter()
                .all(|(limit, bound)| limit.allows(order(bound)))
    }

    pub fn allows_real(&self, real: f64) -> bool {
        self.has_choice(|choice| as_real(choice).is_some_and(|wanted| is_close(real, wanted)))
            && self.is_in_bounds(real)
    }

    pub fn allows_integer(&self, integer: i64) -> bool {
        self.has_choice(|choice| as_integer(choice) == Some(integer))
            && self.is_in_bounds(integer as f64)
    }

    pub fn allows_truth(&self, truth: bool) -> bool {
        self.has_choice(|choice| as_truth(choice) == Some(truth))
            && !self.is_for_text()
            && self.bounds.is_empty()
    }

    pub fn is_for_text(&self) -> bool {
        !self.patterns.is_empty() || !self.lengths.is_empty()
    }

    fn is_in_bounds(&self, number: f64) -> bool {
        let order = |bound: &str| number.partial_cmp(&as_real(bound)?);
        !self.is_for_text()
            && self
                .bounds
                .iter()
                .all(|(limit, bound)| limit.allows(order(bound)))
    }

    /// As a name stands in a sentence: without quotes, if it is just one.
    pub fn as_name(&self) -> String {
        match &self.choices[..] {
            [only] if !self.is_for_text() => only.clone(),
            _ => format!("({self})"),
        }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_CHOICES: usize = 12;
        let mut parts = Vec::new();

        let mut choices: Vec<_> = self
            .choices
            .iter()
            .take(SHOWN_CHOICES)
            .map(|choice| format!("\"{choice}\""))
            .collect();
        if self.choices.len() > SHOWN_CHOICES {
            choices.push(format!("{} others", self.choices.len() - SHOWN_CHOICES));
        }
        match &choices[..] {
            [] => {}
            [only] => parts.push(only.clone()),
            several => parts.push(format!("one of {}", several.join(", "))),
        }

        if !self.patterns.is_empty() {
            let patterns: Vec<_> = self
                .patterns
                .iter()
                .map(|(text, _)| text.as_str())
                .collect();
            parts.push(format!("like the pattern {}", patterns.join(" or ")));
        }
        parts.extend(
            self.bounds
                .iter()
                .map(|(limit, bound)| format!("{} {bound}", limit.in_words())),
        );
        parts.extend(
            self.lengths
                .iter()
                .map(|(limit, length)| format!("{} {length} characters long", limit.in_words())),
        );

        f.write_str(&if parts.is_empty() {
            "anything".to_owned()
        } else {
            parts.join(" and ")
        })
    }
}
