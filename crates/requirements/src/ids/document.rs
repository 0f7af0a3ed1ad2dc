//! An IDS as it is read.

use std::fmt;

use super::constraint::Constraint;
use crate::facets::wholes::Relation;

/// Something that is wrong with an IDS. It displays as its message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The line of the file, from 1.
    pub line: u32,
    /// What is wrong.
    pub message: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for Problem {}

pub(super) struct Document {
    pub title: Option<String>,
    pub specifications: Vec<Specification>,
    pub departures: Vec<Problem>,
}

pub(super) struct Specification {
    pub name: String,
    pub description: Option<String>,
    pub instructions: Option<String>,
    pub line: u32,
    /// Whether something must apply, may apply, or must not.
    pub cardinality: Cardinality,
    pub applicability: Vec<Facet>,
    pub requirements: Vec<Facet>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cardinality {
    Required,
    Optional,
    Prohibited,
}

pub(super) struct Facet {
    pub line: u32,
    pub cardinality: Cardinality,
    pub instructions: Option<String>,
    pub question: Question,
}

pub(super) enum Question {
    Entity(EntityQuestion),
    Attribute {
        name: Constraint,
        value: Option<Constraint>,
    },
    Property {
        set: Constraint,
        name: Constraint,
        data_type: Option<String>,
        value: Option<Constraint>,
    },
    Classification {
        system: Option<Constraint>,
        value: Option<Constraint>,
    },
    Material(Option<Constraint>),
    PartOf(EntityQuestion, Vec<Relation>),
}

pub(super) struct EntityQuestion {
    pub name: Constraint,
    pub predefined_type: Option<Constraint>,
}
