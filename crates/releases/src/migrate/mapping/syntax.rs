//! A mapping as it is written. `docs/mappings.md` has the language.

use ifc_express_schema::source::Span;

#[derive(Clone)]
pub(super) struct Name {
    pub text: String,
    pub span: Span,
}

/// An expression, by the name of the function that holds it in the translation.
pub(super) type FormulaName = String;

#[derive(Default)]
pub(super) struct Parsed {
    pub statements: Vec<Statement>,
    pub constructors: Vec<Constructor>,
    /// Of each statement and declaration.
    pub extents: Vec<Span>,
}

pub(super) enum Statement {
    Map {
        sources: Vec<Name>,
        outcome: Outcome,
        condition: Option<FormulaName>,
        clauses: Vec<Clause>,
    },
    Convert {
        sources: Vec<Name>,
        value: FormulaName,
    },
    Item {
        enumeration: Name,
        old: Name,
        new: Name,
    },
    KeepItem {
        attribute: Name,
        marker: Name,
        holders: Vec<Name>,
    },
    KeepEntity {
        holders: Vec<Name>,
    },
    Note {
        paths: Vec<String>,
        text: String,
    },
}

pub(super) enum Outcome {
    Unsaid,
    As(Name),
    Absorb,
    Drop(String),
}

pub(super) enum Clause {
    Assign {
        attribute: Name,
        is_fill: bool,
        value: FormulaName,
    },
    Uses(Vec<Name>),
    Lose(Vec<Name>, String),
    Add(FormulaName),
}

/// `NEW`, `SHARED` or `COPY OF` in an expression.
pub(super) struct Constructor {
    pub making: Making,
    pub target: Name,
    /// Empty for a type, whose one argument has no name.
    pub attributes: Vec<Name>,
    pub argument_count: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Making {
    New,
    /// One instance serves all that are alike.
    Shared,
    Copy,
}
