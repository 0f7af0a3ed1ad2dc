//! Expressions and statements (ISO 10303-11, clauses 12 to 16).

use ifc_express_runtime::Logical;

use super::{AlgorithmId, AttributeId, ConstantId, Type, TypeId, VariableId};

#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Expr {
    pub kind: ExprKind,
    /// As far as it is known when generating.
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Literal {
    Indeterminate,
    Logical(#[cfg_attr(feature = "compiled", serde(with = "StoredLogical"))] Logical),
    Integer(i64),
    Real(f64),
    String(String),
    /// Zeros and ones.
    Binary(String),
}

/// The runtime has serde only as a feature, and there in a form for JSON.
#[cfg(feature = "compiled")]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(remote = "Logical")]
enum StoredLogical {
    False,
    Unknown,
    True,
}

#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum ExprKind {
    Literal(Literal),
    /// A string that names an entity or a type, as `TYPEOF` does.
    TypeName(String, TypeId),
    /// A string that names an attribute of an entity, as `USEDIN` takes it.
    RoleName(String, TypeId, AttributeId),
    /// In upper case, and with its enumeration unless several share the name.
    Item(String, Option<TypeId>),
    This,
    Variable(VariableId),
    Constant(ConstantId),
    Population(TypeId),
    Attribute(Box<Expr>, AttributeId),
    /// Which attribute of this name is meant shows only from the value.
    AttributeByName(Box<Expr>, String),
    Group(Box<Expr>, TypeId),
    Index(Box<[Expr; 2]>),
    Slice(Box<[Expr; 3]>),
    Prefix(Prefix, Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// Each flag makes its comparison `<=`.
    Interval(Box<[Expr; 3]>, [bool; 2]),
    /// Each element, and how often it is repeated.
    Aggregate(Vec<(Expr, Option<Expr>)>),
    /// The variable, the source and the condition.
    Query(VariableId, Box<[Expr; 2]>),
    Call(AlgorithmId, Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    /// A function that the runtime provides for users' rules, by its position in the runtime's table.
    Provided(usize, Vec<Expr>),
    Construct(TypeId, Vec<Expr>),
    /// Evaluating it fails with this reason: a mistake in the schema, or an `@error`.
    Failure(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Prefix {
    Not,
    Minus,
}

macro_rules! operators {
    ($($precedence:literal: $($name:ident $symbol:literal),*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
        pub enum Operator {
            $($($name,)*)*
        }

        impl Operator {
            pub fn from_symbol(symbol: &str) -> Option<Self> {
                match symbol {
                    $($($symbol => Some(Self::$name),)*)*
                    _ => None,
                }
            }

            pub fn symbol(self) -> &'static str {
                match self {
                    $($(Self::$name => $symbol,)*)*
                }
            }

            /// The higher, the tighter it binds. Comparisons have 0.
            pub fn precedence(self) -> u8 {
                match self {
                    $($(Self::$name)|* => $precedence,)*
                }
            }
        }
    };
}

operators! {
    0: Equal "=", NotEqual "<>", Less "<", Greater ">", LessOrEqual "<=", GreaterOrEqual ">=", Same ":=:", NotSame ":<>:",
        In "IN", Like "LIKE";
    1: Add "+", Subtract "-", Or "OR", Xor "XOR";
    2: Multiply "*", Divide "/", Div "DIV", Mod "MOD", And "AND", Join "||";
    3: Power "**";
}

macro_rules! builtins {
    ($($variant:ident $name:literal $arity:literal),*) => {
        /// A built-in function, or one of the two built-in procedures.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
        pub enum Builtin {
            $($variant,)*
        }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            pub fn arity(self) -> usize {
                [$($arity),*][self as usize]
            }
        }
    };
}

builtins! {
    Abs "ABS" 1, Acos "ACOS" 1, Asin "ASIN" 1, Atan "ATAN" 2, Blength "BLENGTH" 1, Cos "COS" 1, Exists "EXISTS" 1,
    Exp "EXP" 1, Format "FORMAT" 2, HiBound "HIBOUND" 1, HiIndex "HIINDEX" 1, Length "LENGTH" 1, LoBound "LOBOUND" 1,
    LoIndex "LOINDEX" 1, Log "LOG" 1, Log2 "LOG2" 1, Log10 "LOG10" 1, Nvl "NVL" 2, Odd "ODD" 1, RolesOf "ROLESOF" 1,
    Sin "SIN" 1, SizeOf "SIZEOF" 1, Sqrt "SQRT" 1, Tan "TAN" 1, TypeOf "TYPEOF" 1, UsedIn "USEDIN" 2, Value "VALUE" 1,
    ValueIn "VALUE_IN" 2, ValueUnique "VALUE_UNIQUE" 1, Insert "INSERT" 3, Remove "REMOVE" 2
}

impl Builtin {
    pub fn is_procedure(self) -> bool {
        matches!(self, Self::Insert | Self::Remove)
    }
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Statement {
    /// The target is a variable, perhaps with qualifiers.
    Assign(Expr, Expr),
    /// Fixes a value for the rest of the block, as an `ALIAS` does with the indexes of its target.
    Let(VariableId, Expr),
    /// A call of a procedure, or a failure.
    Perform(Expr),
    If(Expr, Vec<Self>, Vec<Self>),
    Case(Expr, Vec<(Vec<Expr>, Vec<Self>)>, Vec<Self>),
    Repeat(Box<Repeat>),
    Return(Option<Expr>),
    Escape,
    Skip,
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Repeat {
    /// The variable, with its first value, its last and its increment.
    pub counter: Option<(VariableId, [Expr; 3])>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

impl Expr {
    pub fn literal(literal: Literal) -> Self {
        let ty = match literal {
            Literal::Indeterminate => Type::Generic,
            Literal::Logical(_) => Type::Logical,
            Literal::Integer(_) => Type::Integer,
            Literal::Real(_) => Type::Real,
            Literal::String(_) => Type::String(None),
            Literal::Binary(_) => Type::Binary(None),
        };
        Self {
            kind: ExprKind::Literal(literal),
            ty,
        }
    }

    pub fn indeterminate() -> Self {
        Self::literal(Literal::Indeterminate)
    }

    /// The text, if it is a string that is known when generating.
    pub fn text(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Literal(Literal::String(text))
            | ExprKind::TypeName(text, _)
            | ExprKind::RoleName(text, ..) => Some(text),
            _ => None,
        }
    }

    /// The one argument, if it is a call of `builtin`.
    pub fn argument_of(&self, builtin: Builtin) -> Option<&Self> {
        match &self.kind {
            ExprKind::Builtin(called, arguments) if *called == builtin => arguments.first(),
            _ => None,
        }
    }

    /// Both operands, if it applies `operator`.
    pub fn operands_of(&self, operator: Operator) -> Option<&[Self; 2]> {
        match &self.kind {
            ExprKind::Binary(applied, operands) if *applied == operator => Some(operands),
            _ => None,
        }
    }

    pub fn is_variable(&self, variable: VariableId) -> bool {
        self.kind == ExprKind::Variable(variable)
    }

    pub fn mentions(&self, variable: VariableId) -> bool {
        self.contains(&mut |kind| *kind == ExprKind::Variable(variable))
    }

    /// The elements, if it is an initialiser with no repetition.
    pub fn elements(&self) -> Option<Vec<&Self>> {
        let ExprKind::Aggregate(elements) = &self.kind else {
            return None;
        };
        elements
            .iter()
            .map(|(element, count)| count.is_none().then_some(element))
            .collect()
    }

    /// What it qualifies, if it is an attribute, a group or an index.
    pub fn base(&self) -> Option<&Self> {
        match &self.kind {
            ExprKind::Attribute(base, _)
            | ExprKind::AttributeByName(base, _)
            | ExprKind::Group(base, _) => Some(base),
            ExprKind::Index(operands) => Some(&operands[0]),
            ExprKind::Slice(operands) => Some(&operands[0]),
            _ => None,
        }
    }

    /// The variable that it is, or is a part of.
    pub fn root_variable(&self) -> Option<VariableId> {
        if let ExprKind::Variable(variable) = self.kind {
            Some(variable)
        } else {
            self.base()?.root_variable()
        }
    }

    pub fn operands(&self) -> Vec<&Self> {
        use ExprKind::*;
        match &self.kind {
            Literal(_) | TypeName(..) | RoleName(..) | Item(..) | This | Variable(_)
            | Constant(_) | Population(_) | Failure(_) => Vec::new(),
            Attribute(operand, _)
            | AttributeByName(operand, _)
            | Group(operand, _)
            | Prefix(_, operand) => {
                vec![operand]
            }
            Index(operands) | Binary(_, operands) | Query(_, operands) => operands.iter().collect(),
            Slice(operands) | Interval(operands, _) => operands.iter().collect(),
            Aggregate(elements) => elements
                .iter()
                .flat_map(|(element, count)| [element].into_iter().chain(count))
                .collect(),
            Call(_, arguments)
            | Builtin(_, arguments)
            | Provided(_, arguments)
            | Construct(_, arguments) => arguments.iter().collect(),
        }
    }

    /// Whether it, or any expression inside it, passes the test.
    pub fn contains(&self, test: &mut impl FnMut(&ExprKind) -> bool) -> bool {
        let mut pending = vec![self];
        while let Some(expression) = pending.pop() {
            if test(&expression.kind) {
                return true;
            }
            pending.extend(expression.operands().into_iter().rev());
        }
        false
    }
}

impl Statement {
    /// Whether control never passes to the next statement. A loop may always end.
    pub fn diverges(&self) -> bool {
        let diverges = |block: &[Self]| block.iter().any(Self::diverges);
        match self {
            Self::Return(_) | Self::Escape | Self::Skip => true,
            Self::If(_, then, otherwise) => diverges(then) && diverges(otherwise),
            Self::Case(_, actions, otherwise) => {
                actions.iter().all(|(_, block)| diverges(block)) && diverges(otherwise)
            }
            Self::Assign(..) | Self::Let(..) | Self::Perform(_) | Self::Repeat(_) => false,
        }
    }

    /// Its own expressions, and the statements directly inside it.
    fn parts(&self) -> (Vec<&Expr>, Vec<&Self>) {
        match self {
            Self::Assign(target, value) => (vec![target, value], Vec::new()),
            Self::Let(_, value) | Self::Perform(value) | Self::Return(Some(value)) => {
                (vec![value], Vec::new())
            }
            Self::If(condition, then, otherwise) => {
                (vec![condition], then.iter().chain(otherwise).collect())
            }
            Self::Case(selector, actions, otherwise) => (
                actions
                    .iter()
                    .flat_map(|(labels, _)| labels)
                    .chain([selector])
                    .collect(),
                actions
                    .iter()
                    .flat_map(|(_, block)| block)
                    .chain(otherwise)
                    .collect(),
            ),
            Self::Repeat(repeat) => {
                let range = repeat.counter.iter().flat_map(|(_, range)| range);
                (
                    range
                        .chain(&repeat.while_condition)
                        .chain(&repeat.until_condition)
                        .collect(),
                    repeat.body.iter().collect(),
                )
            }
            Self::Return(None) | Self::Escape | Self::Skip => (Vec::new(), Vec::new()),
        }
    }

    /// Itself, and the statements inside it at any depth.
    pub fn with_nested(&self) -> Vec<&Self> {
        let mut all = vec![self];
        let mut done = 0;
        while let Some(&statement) = all.get(done) {
            all.extend(statement.parts().1);
            done += 1;
        }
        all
    }

    /// The outermost expressions of [`Self::with_nested`].
    pub fn all_expressions(&self) -> Vec<&Expr> {
        self.with_nested()
            .into_iter()
            .flat_map(|statement| statement.parts().0)
            .collect()
    }

    /// The variable and the value, if it assigns to one or to a part of one.
    pub fn assignment(&self) -> Option<(VariableId, &Expr)> {
        let Self::Assign(target, value) = self else {
            return None;
        };
        Some((target.root_variable()?, value))
    }

    pub fn assigned_variables(&self) -> Vec<VariableId> {
        self.with_nested()
            .into_iter()
            .filter_map(Self::assignment)
            .map(|(variable, _)| variable)
            .collect()
    }

    /// Whether any expression in it passes the test.
    pub fn contains(&self, test: &mut impl FnMut(&ExprKind) -> bool) -> bool {
        self.all_expressions()
            .into_iter()
            .any(|expression| expression.contains(test))
    }
}
