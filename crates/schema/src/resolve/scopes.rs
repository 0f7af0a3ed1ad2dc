//! What each name stands for, and where (ISO 10303-11, clause 10).

use super::resolver::Resolver;
use super::symbols::Entry;
use super::symbols::Scope;
use super::symbols::Symbol;
use crate::diagnostic::{Problem, did_you_mean};
use crate::resolved::TypeId;
use crate::syntax::ast::Name;

impl<'a> Resolver<'a> {
    fn enclosing_scopes(&self) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(self.scopes.get(self.context.scope), |scope| {
            Some(&self.scopes[scope.parent?])
        })
    }

    /// The innermost symbol of this name that `is_wanted`, so that a variable hides no type where a type must stand.
    pub(super) fn look_up(
        &mut self,
        name: Name,
        is_wanted: impl Fn(Symbol) -> bool,
    ) -> Option<Symbol> {
        let fits = |entry: &&Entry| entry.symbol == Symbol::Broken || is_wanted(entry.symbol);
        let entry = *self
            .enclosing_scopes()
            .filter_map(|scope| scope.names.get(name.key))
            .find(fits)?;

        if let Some(import) = entry.import {
            self.imports[import].is_used = true;
        }

        if entry.is_ambiguous {
            let problem = Problem::error(
                name.span,
                format!("two imported schemas each declare `{}`", name.text),
            );
            self.problems
                .push(problem.with_help("import the one that is meant by its name".to_owned()));
        }
        Some(entry.symbol)
    }

    pub(super) fn is_scope_open(&self) -> bool {
        self.enclosing_scopes().any(|scope| scope.is_open)
    }

    pub(super) fn visible_names(&self, is_wanted: impl Fn(Symbol) -> bool) -> Vec<&'a str> {
        let entries = self
            .enclosing_scopes()
            .flat_map(|scope| scope.names.values());
        entries
            .filter(|entry| is_wanted(entry.symbol))
            .map(|entry| entry.spelling)
            .collect()
    }

    /// Where to import an unknown name from, or else what it may be a slip for.
    pub(super) fn help_for(&self, name: Name, candidates: Vec<&str>) -> Option<String> {
        let declares = |scope: &Scope| {
            scope
                .names
                .get(name.key)
                .is_some_and(|entry| entry.import.is_none())
        };
        let is_visible = self
            .enclosing_scopes()
            .any(|scope| scope.names.contains_key(name.key));

        match self
            .schema
            .modules
            .iter()
            .zip(&self.scopes)
            .find(|(_, scope)| declares(scope))
        {
            _ if is_visible => Some(format!(
                "`{}` is declared, but as something else",
                name.text
            )),
            Some((module, _)) => Some(format!(
                "import it: `REFERENCE FROM {} ({});`",
                module.name, name.text
            )),
            // Each search reads every name, so a flood of mistakes goes without.
            None if self.problems.len() > 500 => None,
            None => did_you_mean(name.text, candidates),
        }
    }

    /// The entity or type of this name. None after a mistake.
    pub(super) fn named_type(&mut self, name: Name, what: &str) -> Option<TypeId> {
        let is_type = |symbol| matches!(symbol, Symbol::Type(_));
        match self.look_up(name, is_type) {
            Some(Symbol::Type(id)) => return Some(id),
            None if !self.is_scope_open() => {
                let help = self.help_for(name, self.visible_names(is_type));
                self.problems.push(
                    Problem::error(name.span, format!("unknown {what} `{}`", name.text))
                        .with_help(help),
                );
            }
            _ => {}
        }
        None
    }

    /// The entity of this name. None after a mistake.
    pub(super) fn named_entity(&mut self, name: Name) -> Option<TypeId> {
        let id = self.named_type(name, "entity")?;
        if self.schema.entity(id).is_none() {
            self.error(
                name.span,
                format!("`{}` is a type; expected an entity", name.text),
            );
            return None;
        }
        Some(id)
    }
}
