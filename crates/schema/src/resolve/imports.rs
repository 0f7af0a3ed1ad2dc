//! `USE` and `REFERENCE` (ISO 10303-11, clause 11).

use foldhash::{HashMap, HashSet};

use super::resolver::Resolver;
use super::symbols::Import;
use super::symbols::{Entry, Symbol};
use crate::diagnostic::{Problem, did_you_mean};
use crate::lint::Lint;
use crate::syntax::ast::{self};

impl<'a> Resolver<'a> {
    pub(super) fn import(&mut self, modules: &[&'a ast::SchemaDeclaration<'a>]) {
        self.list_imports(modules);
        // Schemas may import one another in a cycle, so names travel until none is new.
        while (0..self.imports.len()).fold(false, |has_changed, number| {
            self.apply(number) | has_changed
        }) {}

        for number in 0..self.imports.len() {
            self.check_import(number);
        }

        for (module, scope) in self.schema.modules.iter_mut().zip(&self.scopes) {
            for entry in scope.names.values() {
                if let (Symbol::Type(id), Some(_)) = (entry.symbol, entry.import) {
                    module.imports.push((entry.spelling.to_owned(), id));
                }
            }
        }
    }

    fn list_imports(&mut self, modules: &[&'a ast::SchemaDeclaration<'a>]) {
        let by_name: HashMap<_, _> = modules
            .iter()
            .enumerate()
            .map(|(scope, schema)| (schema.name.key, scope))
            .collect();

        // A file that cannot be read may well hold the schema.
        let is_any_unread = self.is_incomplete && modules.iter().all(|schema| !schema.is_damaged)
            || by_name.contains_key("");

        let mut missing = HashSet::default();
        for (into, schema) in modules.iter().enumerate() {
            for interface in &schema.interfaces {
                let name = interface.schema;
                let from = by_name.get(interface.schema.key).copied();
                if from.is_none() && missing.insert(name.key) && !is_any_unread {
                    let help =
                        did_you_mean(name.text, modules.iter().map(|schema| schema.name.text));
                    let problem = Problem::error(
                        name.span,
                        format!("the schema `{}` is in none of the files given", name.text),
                    );
                    self.problems.push(problem.with_help(
                        help.unwrap_or_else(|| "give its file beside the others".to_owned()),
                    ));
                }

                let names = interface
                    .imports
                    .iter()
                    .copied()
                    .map(Some)
                    .chain(interface.imports.is_empty().then_some(None));
                self.imports.extend(names.map(|names| Import {
                    into,
                    from,
                    interface,
                    names,
                    is_used: false,
                }));
            }
        }

        self.is_incomplete |= !missing.is_empty();
        self.lacks_items |= !missing.is_empty();
    }

    /// Says whether anything changed.
    fn apply(&mut self, number: usize) -> bool {
        let Import {
            into,
            from,
            interface,
            names,
            ..
        } = self.imports[number];

        let brought = |symbol, spelling| Entry {
            symbol,
            spelling,
            import: Some(number),
            is_ambiguous: false,
        };
        let is_open = from.is_none_or(|from| self.scopes[from].is_open);
        let mut has_changed =
            names.is_none() && is_open && !std::mem::replace(&mut self.scopes[into].is_open, true);
        let Some(from) = from.map(|from| &self.scopes[from]) else {
            return has_changed;
        };

        let offered: Vec<_> = match names {
            Some((there, here)) => from
                .names
                .get(there.key)
                .map(|entry| (here.key, brought(entry.symbol, here.text)))
                .into_iter()
                .collect(),
            None => {
                let is_passed_on = |entry: &Entry| {
                    entry
                        .import
                        .is_none_or(|import| self.imports[import].interface.is_use)
                };

                let is_taken = |entry: &Entry| {
                    !interface.is_use || matches!(entry.symbol, Symbol::Type(_) | Symbol::Broken)
                };
                let entries = from
                    .names
                    .iter()
                    .filter(|(_, entry)| is_passed_on(entry) && is_taken(entry));
                entries
                    .map(|(&key, entry)| (key, brought(entry.symbol, entry.spelling)))
                    .collect()
            }
        };

        for (key, new) in offered {
            let Some(old) = self.scopes[into].names.get_mut(key) else {
                has_changed |= self.scopes[into].names.insert(key, new).is_none();
                continue;
            };

            // What is declared here stands. A name beats a whole schema, and USE beats REFERENCE.
            let Some(earlier) = old.import.map(|import| &self.imports[import]) else {
                continue;
            };
            let is_stronger = (names.is_some(), interface.is_use)
                > (earlier.names.is_some(), earlier.interface.is_use);
            if is_stronger
                && (old.symbol == new.symbol || earlier.names.is_none() && names.is_some())
            {
                (*old, has_changed) = (new, true);
            } else if old.symbol != new.symbol && earlier.names.is_none() {
                old.is_ambiguous = true;
            }
        }
        has_changed
    }

    fn check_import(&mut self, number: usize) {
        let Import {
            into,
            from,
            interface,
            names: Some((there, here)),
            ..
        } = self.imports[number]
        else {
            return;
        };

        let Some(entry) = from
            .and_then(|from| self.scopes[from].names.get(there.key))
            .copied()
        else {
            if let Some(from) = from
                .map(|from| &self.scopes[from])
                .filter(|from| !from.is_open)
            {
                let help =
                    did_you_mean(there.text, from.names.values().map(|entry| entry.spelling));
                let message = format!(
                    "the schema `{}` has no `{}`",
                    interface.schema.text, there.text
                );
                self.problems
                    .push(Problem::error(there.span, message).with_help(help));
            }

            if !self.scopes[into].names.contains_key(here.key) {
                self.scopes[into].declare(here, Symbol::Broken);
            }
            self.imports[number].is_used = true;
            return;
        };

        if let Some(earlier) = entry.import {
            self.imports[earlier].is_used = true;
        }

        if self.scopes[into]
            .names
            .get(here.key)
            .is_some_and(|ours| ours.symbol != entry.symbol)
        {
            let problem = Problem::error(
                here.span,
                format!(
                    "`{}` already names something else in this schema",
                    here.text
                ),
            );
            self.problems
                .push(problem.with_help("import it under another name with `AS`".to_owned()));
        } else if interface.is_use
            && matches!(entry.symbol, Symbol::Algorithm(_) | Symbol::Constant(_))
        {
            let problem = Problem::error(
                there.span,
                format!(
                    "`USE` takes entities and types, and `{}` is neither",
                    there.text
                ),
            );
            self.problems
                .push(problem.with_help("import it with `REFERENCE`".to_owned()));
        }
    }

    /// `USE` also makes an entity part of a schema, which is all that a schema of only imports is for.
    pub(super) fn report_unused_imports(&mut self, modules: &[&ast::SchemaDeclaration]) {
        if self.is_incomplete {
            return;
        }

        for Import {
            into,
            interface,
            names,
            is_used,
            ..
        } in self.imports.clone()
        {
            if is_used
                || interface.is_use && (names.is_none() || modules[into].declarations.is_empty())
            {
                continue;
            }

            match names {
                Some((_, here)) => self.warn(
                    Lint::UnusedImport,
                    here.span,
                    format!("`{}` is imported but never used", here.text),
                    None,
                ),
                None => self.warn(
                    Lint::UnusedImport,
                    interface.schema.span,
                    format!("nothing of `{}` is used", interface.schema.text),
                    None,
                ),
            }
        }
    }
}
