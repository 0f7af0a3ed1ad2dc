//! The state of resolving a set of schemas, and the order of its passes.

use super::symbols::Import;
use super::symbols::{Scope, ScopeId};
use super::typing::State as TypingState;
use crate::diagnostic::{Grade, Problem};
use crate::lint::Lint;
use crate::resolved::{AlgorithmId, AttributeId, BoundId, ConstantId, Expr, SchemaSet, TypeId};
use crate::source::Span;
use crate::syntax::ast;
use foldhash::{HashMap, HashSet};

/// A declaration, and the scope in which its names are looked up.
#[derive(Clone, Copy)]
pub(super) struct Declared<'a> {
    pub(super) syntax: &'a ast::Declaration<'a>,
    pub(super) scope: ScopeId,
}

/// Where an expression stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub(super) scope: ScopeId,
    /// The entity or type that `SELF` is of.
    pub(super) this: Option<TypeId>,
    pub(super) algorithm: Option<AlgorithmId>,
}

#[derive(Default)]
pub(super) struct Resolver<'a> {
    pub(super) schema: SchemaSet,
    pub(super) problems: Vec<Problem>,
    /// Those of the modules come first, in their order.
    pub(super) scopes: Vec<Scope<'a>>,
    pub(super) imports: Vec<Import<'a>>,
    /// Whether a mistake hides declarations, so that an attribute may only seem unknown.
    pub(super) is_incomplete: bool,
    /// Whether an enumeration may be among them.
    pub(super) lacks_items: bool,

    // The syntax behind each id.
    pub(super) types: Vec<Declared<'a>>,
    pub(super) algorithms: Vec<Declared<'a>>,
    pub(super) constants: Vec<Declared<'a>>,
    pub(super) subtype_constraints: Vec<Declared<'a>>,
    pub(super) attributes: Vec<&'a ast::Attribute<'a>>,

    /// Supertypes before their subtypes.
    pub(super) entities_from_top: Vec<TypeId>,
    /// The entities that lack a supertype through a mistake.
    pub(super) orphans: HashSet<TypeId>,
    pub(super) attributes_by_name: HashMap<&'a str, Vec<AttributeId>>,
    pub(super) enumerations_by_item: HashMap<String, Vec<TypeId>>,
    pub(super) constant_texts: HashMap<ConstantId, String>,
    /// A bound may use any name, so it waits until all are declared.
    pub(super) pending_bounds: Vec<(BoundId, &'a ast::Expr<'a>, Context)>,

    pub(super) context: Context,
    /// What the enclosing queries, loops and aliases name, innermost last.
    pub(super) bindings: Vec<(&'a str, Expr)>,
    pub(super) open_loops: usize,
    pub(super) typing: TypingState,
    /// The first of the files that hold rules of a user's, which can call the runtime's functions.
    pub(super) first_addition: usize,
}

impl<'a> Resolver<'a> {
    pub(super) fn run(&mut self, schemas: &'a [ast::SchemaDeclaration<'a>], additions: usize) {
        let modules = self.declare(schemas, additions);
        self.import(&modules);
        self.define_types();
        self.define_hierarchy();
        self.define_attributes();
        self.define_signatures();
        self.annotate(&modules);
        self.check_counts(&modules);
        self.define_expressions();
        self.define_bodies();

        for (id, bound, context) in std::mem::take(&mut self.pending_bounds) {
            self.context = context;
            let value = self.expression(bound);
            self.check_bound(&value, bound);
            self.schema[id] = value;
        }

        self.check_declarations();
        self.report_unused_imports(&modules);
    }

    pub(super) fn error(&mut self, span: Span, message: String) {
        self.problems.push(Problem::error(span, message));
    }

    pub(super) fn warn(&mut self, lint: Lint, span: Span, message: String, help: Option<String>) {
        self.problems.push(
            Problem::new(Grade::Lint, span, message)
                .named(lint.name())
                .with_help(help),
        );
    }

    /// Reports each of `names` that repeats an earlier one.
    pub(super) fn report_twins(
        &mut self,
        what: &str,
        names: impl IntoIterator<Item = ast::Name<'a>>,
    ) {
        let mut seen = HashSet::default();
        for name in names.into_iter().filter(|name| !seen.insert(name.key)) {
            let problem = Problem::error(
                name.span,
                format!("the {what} `{}` is declared twice", name.text),
            );
            self.problems.push(problem.with_help(
                "rename or remove one; names that differ only in case are the same".to_owned(),
            ));
        }
    }
}
