//! Mappings: what a diff cannot know, as data. They are read here, and checked against both schemas.

mod checks;
mod meaning;
mod parser;
mod syntax;
mod tokens;
mod translation;

use std::sync::Arc;

pub(super) use parser::header_of;
pub(super) use syntax::Making;

use super::pairing::Pairing;
use ifc_express_rules::Options;
use ifc_express_rules::interpret::Interpreted;
use ifc_express_schema::Error;
use ifc_express_schema::Schema;
use ifc_express_schema::resolved::SchemaSet;
use ifc_express_schema::source::{Source, Span};
use ifc_express_schema::{Diagnostic, Problem};
pub(super) use meaning::Clause;
pub(super) use meaning::Constructor;
pub(super) use meaning::Formula;
pub(super) use meaning::Map;
pub(super) use meaning::Mapping;
pub(super) use meaning::Outcome;

pub(super) struct MappingFile {
    pub source: Arc<Source>,
    /// Ours are written for one edition. With another, the statements that name what it lacks are left out.
    pub is_shipped: bool,
}

/// The source schema with the functions of the mappings, and all that is known of how it meets the target.
pub(super) struct Compiled {
    pub from: Schema,
    pub loaded: Interpreted,
    pub pairing: Pairing,
    pub mapping: Mapping,
    /// About the users' own mappings, each with its file and line.
    pub warnings: Vec<String>,
}

pub(super) fn compile(
    from: &[Arc<Source>],
    to: &SchemaSet,
    mut files: Vec<MappingFile>,
) -> Result<Compiled, Error> {
    loop {
        let mut parsed = Vec::new();
        let problems = match try_to_compile(from, to, &files, &mut parsed)? {
            Ok(compiled) => return Ok(compiled),
            Err(problems) => problems,
        };

        let extent_of = |problem: &Problem| {
            let extents = &parsed
                .get(problem.span.file as usize)
                .filter(|_| files[problem.span.file as usize].is_shipped)?
                .extents;
            extents
                .iter()
                .copied()
                .find(|extent| extent.range().contains(&(problem.span.start as usize)))
        };

        let unfit: Vec<_> = problems.iter().filter_map(extent_of).collect();
        if unfit.is_empty() {
            let with_source = |problem: Problem| Diagnostic {
                source: files[problem.span.file as usize].source.clone(),
                problem,
            };
            return Err(Error::mistakes(
                problems.into_iter().map(with_source).collect(),
            ));
        }
        for extent in unfit {
            blank_out(&mut files[extent.file as usize].source, extent);
        }
    }
}

fn blank_out(source: &mut Arc<Source>, extent: Span) {
    let blanks: String = source.text[extent.range()]
        .bytes()
        .map(|byte| if byte == b'\n' { '\n' } else { ' ' })
        .collect();
    let mut text = source.text.clone();
    text.replace_range(extent.range(), &blanks);
    *source = Arc::new(Source::new(source.path.clone(), &text));
}

/// The outer error is one of the source schema, and the inner ones are those of the mappings.
fn try_to_compile(
    own: &[Arc<Source>],
    to: &SchemaSet,
    files: &[MappingFile],
    parsed: &mut Vec<syntax::Parsed>,
) -> Result<Result<Compiled, Vec<Problem>>, Error> {
    let mut translations = Vec::new();
    let mut additions = Vec::new();
    for (file, number) in files.iter().zip(0..) {
        let (statements, translation) = match parser::parse(&file.source.text, number) {
            Ok(both) => both,
            Err(problem) => return Ok(Err(vec![problem])),
        };
        additions.push(Arc::new(Source::new(
            file.source.path.clone(),
            &translation.text,
        )));
        parsed.push(statements);
        translations.push(translation);
    }

    let in_mapping = |diagnostic: &Diagnostic| {
        let translation =
            translations.get((diagnostic.problem.span.file as usize).checked_sub(own.len())?)?;
        Some(Problem {
            span: translation.original_span(diagnostic.problem.span),
            ..diagnostic.problem.clone()
        })
    };

    let from = match Schema::from_sources(own.to_vec(), &additions) {
        Ok(schema) => schema,
        Err(error) => {
            let errors = error
                .diagnostics()
                .iter()
                .filter(|diagnostic| diagnostic.is_error());
            return errors
                .map(in_mapping)
                .collect::<Option<Vec<_>>>()
                .map(|all| Err(tidied(all)))
                .ok_or(error);
        }
    };

    // A role that does not exist has no users, so an expression would go on with nothing and lose data.
    let is_own = |problem: &Problem| !files[problem.span.file as usize].is_shipped;
    let doubts = if files.iter().all(|file| file.is_shipped) {
        &[]
    } else {
        from.warnings()
    };

    let (wrong_roles, doubts): (Vec<_>, Vec<_>) = doubts
        .iter()
        .filter_map(in_mapping)
        .filter(is_own)
        .partition(|problem| problem.message.ends_with("names no role"));
    if !wrong_roles.is_empty() {
        let as_error = |problem: Problem| {
            Problem::error(problem.span, problem.message).with_help(problem.help)
        };
        return Ok(Err(wrong_roles.into_iter().map(as_error).collect()));
    }

    let with_place = |problem: Problem| {
        let source = &files[problem.span.file as usize].source;
        let line = source.text[..problem.span.start as usize]
            .matches('\n')
            .count()
            + 1;
        format!("{}:{line}: {}", source.path.display(), problem.message)
    };
    let warnings = doubts.into_iter().map(with_place).collect();

    let loaded = ifc_express_rules::load(&from, &Options::default())?;
    let pairing = Pairing::new(&from, to);
    let are_shipped: Vec<_> = files.iter().map(|file| file.is_shipped).collect();
    let checked = checks::check(
        &from.set,
        to,
        &pairing,
        loaded.program,
        parsed,
        &are_shipped,
    );
    Ok(checked.map_err(tidied).map(|mapping| Compiled {
        from,
        loaded,
        pairing,
        mapping,
        warnings,
    }))
}

fn tidied(mut problems: Vec<Problem>) -> Vec<Problem> {
    problems.sort();
    problems.dedup();
    problems
}
