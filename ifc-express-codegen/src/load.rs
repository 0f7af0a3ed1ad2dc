//! A set of schemas as users hold it: loaded, resolved, and fit to generate from.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::Gravity;
use crate::schema::SchemaSet;
use crate::source::{Source, schema_files};
use crate::{Diagnostic, Error, limits, resolve};

/// One or more EXPRESS schemas, resolved as one set.
#[derive(Clone)]
pub struct Schema {
    pub(crate) set: Arc<SchemaSet>,
    warnings: Vec<Diagnostic>,
}

impl Schema {
    /// Reads files, and the `.exp` files directly in folders, in any order.
    ///
    /// A mistake inside an expression is only a warning, since nobody can mend a published
    /// schema; a rule that reaches it is undecided. [`Self::strict`] refuses these too.
    ///
    /// # Errors
    /// If a file cannot be read or the schemas have other mistakes. All mistakes are in the one error.
    pub fn open(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        Self::from_sources(read_sources(paths)?)
    }

    /// As [`Self::open`], from text. Diagnostics call it by `file_name`.
    pub fn parse(file_name: &str, text: &str) -> Result<Self, Error> {
        Self::from_sources(vec![Arc::new(Source::new(file_name.into(), text)?)])
    }

    pub(crate) fn from_sources(sources: Vec<Arc<Source>>) -> Result<Self, Error> {
        let (set, problems) = limits::on_large_stack(|| resolve::resolve(sources.clone()));
        let mut diagnostics: Vec<_> = problems
            .into_iter()
            .map(|problem| Diagnostic { source: sources[problem.span.file as usize].clone(), problem })
            .collect();
        if diagnostics.iter().any(|diagnostic| diagnostic.problem.gravity == Gravity::Error) {
            return Err(Error::mistakes(diagnostics));
        }
        regrade(&mut diagnostics, Gravity::Mistake, Gravity::Tolerated);
        Ok(Self { set: Arc::new(set), warnings: diagnostics })
    }

    /// The same set, if no expression in it has a mistake. This is what `ifc-express check` asks.
    pub fn strict(self) -> Result<Self, Error> {
        if self.mistakes().next().is_none() {
            return Ok(self);
        }
        let mut diagnostics = self.warnings;
        regrade(&mut diagnostics, Gravity::Tolerated, Gravity::Mistake);
        Err(Error::mistakes(diagnostics))
    }

    /// The name of the main schema: the one that reaches most others through its imports.
    pub fn name(&self) -> &str {
        self.set.name()
    }

    /// The lints, and the mistakes inside expressions, in the order of the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The warnings that leave rules undecided.
    pub(crate) fn mistakes(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings.iter().filter(|warning| warning.problem.gravity == Gravity::Tolerated)
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.name()).finish()
    }
}

fn regrade(diagnostics: &mut [Diagnostic], from: Gravity, to: Gravity) {
    diagnostics
        .iter_mut()
        .filter(|diagnostic| diagnostic.problem.gravity == from)
        .for_each(|diagnostic| diagnostic.problem.gravity = to);
}

/// A file that is named twice counts once.
pub(crate) fn read_sources(paths: &[impl AsRef<Path>]) -> Result<Vec<Arc<Source>>, Error> {
    let mut files = paths.iter().map(|path| schema_files(path.as_ref())).collect::<Result<Vec<_>, _>>()?.concat();
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    if files.is_empty() {
        return Err(Error::usage("no schema file is given"));
    }
    files.iter().map(|file| Source::read(file).map(Arc::new)).collect()
}
