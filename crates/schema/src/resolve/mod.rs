//! Syntax tree to [`SchemaSet`]. Only this module looks up a name or finds a mistake in a schema.
//!
//! After a mistake it goes on with a stand-in, so that one run finds them all and none twice.

mod annotations;
mod attributes;
mod data_types;
mod declare;
mod expressions;
mod hierarchy;
mod imports;
mod references;
mod scopes;
mod statements;
mod type_names;
mod typing;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{Grade, Problem};
use crate::lint::Lint;
use crate::resolved::{AlgorithmId, AttributeId, BoundId, ConstantId, Expr, SchemaSet, TypeId};
use crate::source::{Source, Span};
use crate::syntax::{self, ast};
use scopes::{Scope, ScopeId};

/// The set is complete only if no problem is a [`Grade::Error`].
///
/// The files from `first_addition` on hold a user's own rules.
pub fn resolve(sources: Vec<Arc<Source>>, first_addition: usize) -> (SchemaSet, Vec<Problem>) {
    let mut problems = Vec::new();
    let normalized: Vec<_> = sources
        .iter()
        .zip(0..)
        .map(|(source, file)| syntax::normalize(&source.text, file))
        .collect();

    let mut schemas = Vec::new();
    for ((source, normalized), file) in sources.iter().zip(&normalized).zip(0..) {
        match normalized {
            Ok(normalized) => {
                schemas.extend(syntax::parse(&source.text, normalized, file, &mut problems))
            }
            Err(problem) => problems.push(problem.clone()),
        }
    }

    let mut resolver = Resolver {
        problems,
        first_addition,
        is_incomplete: normalized.iter().any(Result::is_err),
        ..Resolver::default()
    };
    let additions = schemas
        .iter()
        .filter(|schema| schema.name.span.file as usize >= first_addition)
        .count();
    resolver.run(&schemas, additions);

    let Resolver {
        schema,
        mut problems,
        ..
    } = resolver;

    // A declaration that is missing or broken leaves types in doubt, and the checker speaks only when it is sure.
    if problems.iter().any(|problem| problem.grade == Grade::Error) {
        problems.retain(|problem| problem.grade != Grade::Suspect);
    }

    problems.sort();
    problems.dedup();
    (SchemaSet { sources, ..schema }, problems)
}

/// A declaration, and the scope in which its names are looked up.
#[derive(Clone, Copy)]
struct Declared<'a> {
    syntax: &'a ast::Declaration<'a>,
    scope: ScopeId,
}

/// Where an expression stands.
#[derive(Clone, Copy, Default)]
struct Context {
    scope: ScopeId,
    /// The entity or type that `SELF` is of.
    this: Option<TypeId>,
    algorithm: Option<AlgorithmId>,
}

#[derive(Default)]
struct Resolver<'a> {
    schema: SchemaSet,
    problems: Vec<Problem>,
    /// Those of the modules come first, in their order.
    scopes: Vec<Scope<'a>>,
    imports: Vec<imports::Import<'a>>,
    /// Whether a mistake hides declarations, so that an attribute may only seem unknown.
    is_incomplete: bool,
    /// Whether an enumeration may be among them.
    lacks_items: bool,

    // The syntax behind each id.
    types: Vec<Declared<'a>>,
    algorithms: Vec<Declared<'a>>,
    constants: Vec<Declared<'a>>,
    subtype_constraints: Vec<Declared<'a>>,
    attributes: Vec<&'a ast::Attribute<'a>>,

    /// Supertypes before their subtypes.
    entities_from_top: Vec<TypeId>,
    /// The entities that lack a supertype through a mistake.
    orphans: HashSet<TypeId>,
    attributes_by_name: HashMap<&'a str, Vec<AttributeId>>,
    enumerations_by_item: HashMap<String, Vec<TypeId>>,
    constant_texts: HashMap<ConstantId, String>,
    /// A bound may use any name, so it waits until all are declared.
    pending_bounds: Vec<(BoundId, &'a ast::Expr<'a>, Context)>,

    context: Context,
    /// What the enclosing queries, loops and aliases name, innermost last.
    bindings: Vec<(&'a str, Expr)>,
    open_loops: usize,
    typing: typing::State,
    /// The first of the files that hold rules of a user's, which can call the runtime's functions.
    first_addition: usize,
}

impl<'a> Resolver<'a> {
    fn run(&mut self, schemas: &'a [ast::SchemaDeclaration<'a>], additions: usize) {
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

    fn error(&mut self, span: Span, message: String) {
        self.problems.push(Problem::error(span, message));
    }

    fn warn(&mut self, lint: Lint, span: Span, message: String, help: Option<String>) {
        self.problems.push(
            Problem::new(Grade::Lint, span, message)
                .named(lint.name())
                .with_help(help),
        );
    }

    /// Reports each of `names` that repeats an earlier one.
    fn report_twins(&mut self, what: &str, names: impl IntoIterator<Item = ast::Name<'a>>) {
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
