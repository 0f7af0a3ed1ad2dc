//! The names that a model uses, each stored once.

use foldhash::HashMap;

use crate::{Error, ErrorKind, Logical, Result, limits};

/// Threads number names in whatever order they meet them, so no output may depend on these numbers.
pub(crate) type Symbol = u16;

/// Kind of a record that holds, as its one cell, the text of an instance that does not parse.
pub(crate) const BROKEN: Symbol = 3;
/// As [`BROKEN`], for text that has no id and so is no instance.
pub(crate) const STRAY: Symbol = 4;
/// Kind of a record whose instance was removed.
pub(crate) const REMOVED: Symbol = 5;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Name {
    /// In upper case.
    Simple(Box<str>),
    /// The parts of a complex instance, each with the number of its values.
    Complex(Box<[(Symbol, u32)]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Symbols {
    names: Vec<Name>,
    numbers: HashMap<Name, Symbol>,
}

impl Default for Symbols {
    fn default() -> Self {
        // The logicals in their order, then the three kinds above, under names that no file can hold.
        let names = Vec::from(
            ["F", "U", "T", "(unreadable)", "(stray)", "(removed)"]
                .map(|name| Name::Simple(name.into())),
        );
        let numbers = names.iter().cloned().zip(0..).collect();
        Self { names, numbers }
    }
}

impl Symbols {
    #[inline]
    pub fn logical(symbol: Symbol) -> Option<Logical> {
        [Logical::False, Logical::Unknown, Logical::True]
            .get(usize::from(symbol))
            .copied()
    }

    pub fn intern(&mut self, name: Name) -> Result<Symbol> {
        if let Some(&symbol) = self.numbers.get(&name) {
            return Ok(symbol);
        }
        if self.names.len() == limits::NAMES {
            let message = format!(
                "the model has more than the limit of {} distinct names",
                limits::NAMES
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }

        let symbol = self.names.len() as Symbol;
        self.names.push(name.clone());
        self.numbers.insert(name, symbol);
        Ok(symbol)
    }

    pub fn intern_simple(&mut self, name: &str) -> Result<Symbol> {
        self.intern(Name::Simple(name.to_ascii_uppercase().into()))
    }

    pub fn has_simple(&self, name: &str) -> bool {
        self.numbers
            .contains_key(&Name::Simple(name.to_ascii_uppercase().into()))
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &Name {
        &self.names[usize::from(symbol)]
    }

    /// The text of a simple name; empty for a complex one.
    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        if let Name::Simple(text) = self.name(symbol) {
            text
        } else {
            ""
        }
    }
}
