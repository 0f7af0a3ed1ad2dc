//! The statements of an algorithm in the forms that Rust has for them.

use ifc_express_rules::lower::plan::{
    Argument, Callee, Change, Condition, LocalId, Shared, Statement, Value,
};

use super::reads::{Note, Reads, note_each};

pub(super) type Block<'s> = Vec<Action<'s>>;

pub(super) enum Action<'s> {
    Let(LocalId, Initial<'s>),
    Set(LocalId, Value<'s>),
    /// The value at the end of a branch of [`Initial::Choice`].
    Give(Value<'s>),
    Share(Shared, Value<'s>),
    Change(LocalId, Change<'s>),
    Perform(Callee, Vec<Argument<'s>>),
    Evaluate(Value<'s>),
    Blame(Value<'s>),
    Choice(Choice<'s>),
    /// The counter, with its first value, its last and its increment.
    For(LocalId, Box<[Value<'s>; 3]>, Block<'s>),
    /// With the condition that ends it before a turn, if it has one.
    While(Option<Condition<'s>>, Block<'s>),
    Remembered {
        input: LocalId,
        outputs: Vec<LocalId>,
        block: Block<'s>,
    },
    Return(Option<Value<'s>>),
    Break,
    Continue,
    /// The end of a global rule: each clause, with its label.
    Clauses(Vec<(&'s str, Condition<'s>)>),
}

/// What a `let` gives its variable.
pub(super) enum Initial<'s> {
    Value(Value<'s>),
    /// Each branch gives a value, or leaves.
    Choice(Choice<'s>),
    /// Nothing, since each way to a reading assigns it first.
    Later,
}

/// The first block whose condition holds, or else the last.
#[derive(Default)]
pub(super) struct Choice<'s> {
    pub branches: Vec<(Condition<'s>, Block<'s>)>,
    pub otherwise: Block<'s>,
}

impl<'s> Choice<'s> {
    pub fn blocks(&self) -> impl Iterator<Item = &Block<'s>> {
        let branches = self.branches.iter().map(|(_, block)| block);
        branches.chain([&self.otherwise])
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block<'s>> {
        let branches = self.branches.iter_mut().map(|(_, block)| block);
        branches.chain([&mut self.otherwise])
    }
}

/// One action for each statement.
pub(super) fn block_of(statements: Vec<Statement>) -> Block {
    statements.into_iter().map(Action::from).collect()
}

impl<'s> From<Statement<'s>> for Action<'s> {
    fn from(statement: Statement<'s>) -> Self {
        match statement {
            Statement::Let(local, value) => Self::Let(local, Initial::Value(value)),
            Statement::Set(local, value) => Self::Set(local, value),
            Statement::Share(shared, value) => Self::Share(shared, value),
            Statement::Change(local, change) => Self::Change(local, change),
            Statement::Perform(callee, arguments) => Self::Perform(callee, arguments),
            Statement::Evaluate(value) => Self::Evaluate(value),
            Statement::Blame(value) => Self::Blame(value),
            Statement::If(condition, then, otherwise) => {
                Statement::Choose(vec![(condition, then)], otherwise).into()
            }
            Statement::Choose(branches, otherwise) => Self::Choice(Choice {
                branches: branches
                    .into_iter()
                    .map(|(condition, block)| (condition, block_of(block)))
                    .collect(),
                otherwise: block_of(otherwise),
            }),
            Statement::Loop(Some((counter, range)), body) => {
                Self::For(counter, range, block_of(body))
            }
            Statement::Loop(None, body) => Self::While(None, block_of(body)),
            Statement::Remembered {
                input,
                outputs,
                statements,
                ..
            } => Self::Remembered {
                input,
                outputs,
                block: block_of(statements),
            },
            Statement::Return(value) => Self::Return(value),
            Statement::Break => Self::Break,
            Statement::Continue => Self::Continue,
        }
    }
}

impl<'s> Action<'s> {
    pub fn choice(&self) -> Option<&Choice<'s>> {
        match self {
            Self::Choice(choice) | Self::Let(_, Initial::Choice(choice)) => Some(choice),
            _ => None,
        }
    }

    /// The blocks directly inside it.
    pub fn blocks(&self) -> Vec<&Block<'s>> {
        match self {
            Self::For(.., block) | Self::While(_, block) | Self::Remembered { block, .. } => {
                vec![block]
            }
            _ => self.choice().into_iter().flat_map(Choice::blocks).collect(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Block<'s>> {
        match self {
            Self::For(.., block) | Self::While(_, block) | Self::Remembered { block, .. } => {
                vec![block]
            }
            Self::Choice(choice) | Self::Let(_, Initial::Choice(choice)) => {
                choice.blocks_mut().collect()
            }
            _ => Vec::new(),
        }
    }

    /// Notes each local that it or a block in it reads, assigns or declares, in about the order of the text.
    pub fn note_mentions(&self, note: Note) {
        self.note_reads(note);
        match self {
            Self::Let(local, _) | Self::Set(local, _) | Self::For(local, ..) => note(*local),
            _ => {}
        }
        for action in self.blocks().into_iter().flatten() {
            action.note_mentions(note);
        }
        // These stand after a block in the text.
        match self {
            Self::Remembered { input, outputs, .. } => {
                note(*input);
                note_each(outputs.iter().copied(), note);
            }
            _ if self.choice().is_some() => self.note_reads(note),
            _ => {}
        }
    }

    pub fn mentions(&self, local: LocalId) -> bool {
        let mut is_mentioned = false;
        self.note_mentions(&mut |other| is_mentioned |= other == local);
        is_mentioned
    }
}

/// Without what the blocks inside it read. A change in place reads its variable.
impl Reads for Action<'_> {
    fn note_reads(&self, note: Note) {
        match self {
            Self::Let(_, Initial::Value(value))
            | Self::Set(_, value)
            | Self::Give(value)
            | Self::Share(_, value)
            | Self::Evaluate(value)
            | Self::Blame(value)
            | Self::Return(Some(value)) => value.note_reads(note),
            Self::Change(local, change) => {
                note(*local);
                change.note_reads(note);
            }
            Self::Perform(_, arguments) => arguments.note_reads(note),
            Self::Choice(choice) | Self::Let(_, Initial::Choice(choice)) => {
                for (condition, _) in &choice.branches {
                    condition.note_reads(note);
                }
            }
            Self::For(_, range, _) => range.note_reads(note),
            Self::While(Some(exit), _) => exit.note_reads(note),
            Self::Remembered { input, .. } => note(*input),
            Self::Clauses(clauses) => {
                for (_, condition) in clauses {
                    condition.note_reads(note);
                }
            }
            Self::Let(_, Initial::Later)
            | Self::While(None, _)
            | Self::Return(None)
            | Self::Break
            | Self::Continue => {}
        }
    }
}

pub(super) fn is_empty_list(value: &Value) -> bool {
    matches!(value, Value::List(elements) if elements.is_empty())
}
