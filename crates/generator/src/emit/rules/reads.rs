//! Which locals a part of a plan names, in about the order of its text.

use ifc_express_rules::lower::plan::{
    Argument, Change, Condition, Link, LocalId, Query, Search, Step, Truth, Value,
};

pub(super) type Note<'n> = &'n mut dyn FnMut(LocalId);

pub(super) fn note_each(locals: impl Iterator<Item = LocalId>, note: Note) {
    for local in locals {
        note(local);
    }
}

pub(super) trait Reads {
    /// Notes each local that it reads, and the element of each closure where that is bound.
    fn note_reads(&self, note: Note);

    fn reads(&self, local: LocalId) -> bool {
        let mut is_read = false;
        self.note_reads(&mut |other| is_read |= other == local);
        is_read
    }
}

impl<T: Reads> Reads for [T] {
    fn note_reads(&self, note: Note) {
        for part in self {
            part.note_reads(note);
        }
    }
}

impl Reads for Value<'_> {
    fn note_reads(&self, note: Note) {
        match self {
            Self::Unset
            | Self::Integer(_)
            | Self::Real(_)
            | Self::Text(_)
            | Self::Bits(_)
            | Self::Item(..)
            | Self::This
            | Self::Shared(_)
            | Self::Constant(_)
            | Self::Population(_)
            | Self::Fail(_) => {}
            Self::Local(local) | Self::Element(local) => note(*local),
            Self::Invariant(.., operand)
            | Self::Get(operand, _)
            | Self::Peek(operand, _)
            | Self::GetNamed(operand, _)
            | Self::Group(operand, _)
            | Self::Part(operand, _)
            | Self::UsedIn(operand, ..)
            | Self::Size(operand)
            | Self::HiIndex(operand)
            | Self::Negated(_, operand)
            | Self::Unary(.., operand)
            | Self::WithType(operand, _)
            | Self::Conform(operand, _)
            | Self::CountTypes(operand, _) => operand.note_reads(note),
            Self::Index(operands)
            | Self::Arithmetic(.., operands)
            | Self::Binary(.., operands)
            | Self::OrElse(operands) => operands.note_reads(note),
            Self::Slice(operands) | Self::Bounded(operands) => operands.note_reads(note),
            Self::List(operands)
            | Self::Call(_, operands)
            | Self::Provided(_, operands)
            | Self::Construct(_, operands) => operands.note_reads(note),
            Self::Repeated(runs) => runs.as_flattened().note_reads(note),
            Self::Truth(truth) => truth.note_reads(note),
            Self::Query(query) | Self::Count(query) => query.note_reads(note),
            Self::Search(search) => search.note_reads(note),
        }
    }
}

impl Reads for Query<'_> {
    fn note_reads(&self, note: Note) {
        self.source.note_reads(note);
        note(self.element);
        self.condition.note_reads(note);
    }
}

impl Reads for Link<'_> {
    fn note_reads(&self, note: Note) {
        note(self.instance);
        self.value.note_reads(note);
    }
}

impl Reads for Search<'_> {
    fn note_reads(&self, note: Note) {
        let parts: &[&dyn Reads] = match self {
            Self::Reach {
                start,
                avoided,
                next,
            } => &[start, avoided, next],
            Self::Gather {
                start, own, next, ..
            } => &[start, own, next],
            Self::Holders {
                members,
                population,
                ..
            } => &[members, population],
            Self::IsAcyclic {
                context,
                start,
                avoided,
                key,
                next,
                ..
            } => {
                context.note_reads(note);
                &[start, avoided, key, next]
            }
        };
        for part in parts {
            part.note_reads(note);
        }
    }
}

impl Reads for Truth<'_> {
    fn note_reads(&self, note: Note) {
        match self {
            Self::Literal(_) => {}
            Self::Flag(condition) => condition.note_reads(note),
            Self::Of(operand) | Self::Unary(_, operand) => operand.note_reads(note),
            Self::Not(operand) => operand.note_reads(note),
            Self::And(operands) | Self::Or(operands) | Self::Xor(operands) => {
                operands.note_reads(note);
            }
            Self::Compare(.., operands) | Self::Binary(_, operands) => operands.note_reads(note),
            Self::Within(operands, _) => operands.note_reads(note),
            Self::Among(element, candidates) => {
                element.note_reads(note);
                candidates.note_reads(note);
            }
            Self::None(query) | Self::NoneToBlame(query) => query.note_reads(note),
        }
    }
}

impl Reads for Condition<'_> {
    fn note_reads(&self, note: Note) {
        match self {
            Self::Test(_, truth) => truth.note_reads(note),
            Self::Exists(value) | Self::Is(value, _) | Self::Blame(value) => value.note_reads(note),
            Self::Not(operand) => operand.note_reads(note),
            Self::Both(operands) | Self::Either(operands) => operands.note_reads(note),
        }
    }
}

impl Reads for Change<'_> {
    fn note_reads(&self, note: Note) {
        match self {
            Self::With(_, operand) => operand.note_reads(note),
            Self::WithTwo(_, operands) => operands.note_reads(note),
            Self::Assign(steps, value) => {
                steps.note_reads(note);
                value.note_reads(note);
            }
        }
    }
}

impl Reads for Step<'_> {
    fn note_reads(&self, note: Note) {
        match self {
            Self::Attribute(_) | Self::Named(_) => {}
            Self::Index(index) => index.note_reads(note),
            Self::Slice(indexes) => indexes.note_reads(note),
        }
    }
}

impl Reads for Argument<'_> {
    fn note_reads(&self, note: Note) {
        match self {
            Self::Value(value) => value.note_reads(note),
            Self::Changed(local) => note(*local),
        }
    }
}
