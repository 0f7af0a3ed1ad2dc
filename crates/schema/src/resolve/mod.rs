//! Syntax tree to [`SchemaSet`]. Only this module looks up a name or finds a mistake in a schema.
//!
//! After a mistake it goes on with a stand-in, so that one run finds them all and none twice.

mod annotations;
mod attributes;
mod calls;
mod data_types;
mod declare;
mod expressions;
mod hierarchy;
mod imports;
mod references;
mod resolver;
mod scopes;
mod statements;
mod symbols;
mod type_names;
mod typing;

use std::sync::Arc;

use crate::diagnostic::{Grade, Problem};
use crate::resolved::SchemaSet;
use crate::source::Source;
use crate::syntax::{self};
use resolver::Resolver;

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
