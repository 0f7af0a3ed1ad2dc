//! A set of schemas as users hold it: read, resolved, and fit to generate from or to load.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::Diagnostic;
use crate::Error;
use crate::diagnostic::Grade;
use crate::files::{from_text, read_sources};
use crate::resolve;
use crate::resolved::SchemaSet;
use crate::source::Source;
use crate::stack::on_large_stack;
use crate::syntax;

/// One or more EXPRESS schemas, resolved as one set.
///
/// ```
/// # use ifc_express_schema::Schema;
/// let schema = Schema::parse("doors.exp", "SCHEMA doors; ENTITY door; width : REAL; END_ENTITY; END_SCHEMA;")?;
///
/// assert_eq!(schema.name(), "doors");
/// assert!(schema.entity("door").is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Schema {
    #[doc(hidden)]
    pub set: Arc<SchemaSet>,
    warnings: Vec<Diagnostic>,
    /// How many of its files are the schemas' own. The others are a user's rules.
    #[doc(hidden)]
    pub own_files: usize,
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
        Self::from_sources(read_sources(paths)?, &[])
    }

    /// As [`Self::open`], from text. Diagnostics call it by `file_name`.
    pub fn parse(file_name: &str, text: &str) -> Result<Self, Error> {
        Self::from_sources(vec![from_text(file_name.as_ref(), text)?], &[])
    }

    /// The same set with a user's own global rules, functions and constants, which see all that its main schema does.
    /// A file holds just those declarations, or a `SCHEMA` around them.
    ///
    /// # Errors
    /// If a file cannot be read, or has any mistake, even inside an expression.
    pub fn with_rules(&self, paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        self.with_additions(&read_sources(paths)?)
    }

    /// As [`Self::with_rules`], from text. Diagnostics call it by `file_name`.
    pub fn with_rules_text(&self, file_name: &str, text: &str) -> Result<Self, Error> {
        self.with_additions(&[from_text(file_name.as_ref(), text)?])
    }

    #[doc(hidden)]
    pub fn with_additions(&self, more: &[Arc<Source>]) -> Result<Self, Error> {
        let (own, earlier) = self.set.sources.split_at(self.own_files);
        Self::from_sources(own.to_vec(), &[earlier, more].concat())
    }

    #[doc(hidden)]
    pub fn from_sources(
        sources: Vec<Arc<Source>>,
        additions: &[Arc<Source>],
    ) -> Result<Self, Error> {
        Self::resolve(sources, additions, Grade::Error)
    }

    /// As [`Self::from_sources`], but a mistake inside one rule of the additions leaves only that rule undecided.
    #[doc(hidden)]
    pub fn tolerating_mistakes(
        sources: Vec<Arc<Source>>,
        additions: &[Arc<Source>],
    ) -> Result<Self, Error> {
        Self::resolve(sources, additions, Grade::Mistake)
    }

    fn resolve(
        mut sources: Vec<Arc<Source>>,
        additions: &[Arc<Source>],
        added_mistakes: Grade,
    ) -> Result<Self, Error> {
        let own_files = sources.len();
        sources.extend(
            additions
                .iter()
                .zip(1..)
                .map(|(addition, number)| as_schema(addition, number)),
        );

        let resolve = || resolve::resolve(sources.clone(), own_files);
        #[cfg(feature = "compiled")]
        let resolve = || crate::compiled::recall_or(&sources, own_files, resolve);
        let (set, problems) = on_large_stack(resolve);

        let mut diagnostics = Vec::new();
        for mut problem in problems {
            let file = problem.span.file as usize;
            if problem.grade == Grade::Mistake && file >= own_files {
                problem.grade = added_mistakes;
            }
            diagnostics.push(Diagnostic {
                source: sources[file].clone(),
                problem,
            });
        }

        let own_error = |diagnostic: &Diagnostic| {
            diagnostic.problem.grade == Grade::Error
                && (diagnostic.problem.span.file as usize) < own_files
        };

        if !diagnostics.iter().any(own_error) {
            regrade(&mut diagnostics, Grade::Mistake, Grade::Tolerated);
        }

        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(Error::mistakes(diagnostics));
        }

        Ok(Self {
            set: Arc::new(set),
            warnings: diagnostics,
            own_files,
        })
    }

    /// The same set, if no expression in it has a mistake. This is what `ifc-express check` asks.
    pub fn strict(self) -> Result<Self, Error> {
        if self.mistakes().next().is_none() {
            return Ok(self);
        }
        let mut diagnostics = self.warnings;
        regrade(&mut diagnostics, Grade::Tolerated, Grade::Mistake);
        Err(Error::mistakes(diagnostics))
    }

    /// The name of the main schema: the one that reaches most others through its imports.
    pub fn name(&self) -> &str {
        self.set.name()
    }

    /// The name of the main schema in these files. Most sets are one file with one schema, which need not be resolved.
    #[doc(hidden)]
    pub fn name_in(sources: &[Arc<Source>]) -> Result<String, Error> {
        if let [only] = sources
            && let [declared, _] = syntax::schema_names(&only.text)
            && let [name] = &declared[..]
        {
            return Ok(name.to_ascii_uppercase());
        }

        Ok(Self::from_sources(sources.to_vec(), &[])?.name().to_owned())
    }

    /// The lints, and the mistakes inside expressions, in the order of the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Without a user's rules.
    #[doc(hidden)]
    pub fn own_sources(&self) -> &[Arc<Source>] {
        &self.set.sources[..self.own_files]
    }

    /// The warnings that leave rules undecided.
    #[doc(hidden)]
    pub fn mistakes(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings
            .iter()
            .filter(|warning| warning.problem.grade == Grade::Tolerated)
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.name()).finish()
    }
}

/// Bare declarations get a schema around them, which moves none of their lines.
fn as_schema(addition: &Arc<Source>, number: usize) -> Arc<Source> {
    let [declared, _] = syntax::schema_names(&addition.text);
    if !declared.is_empty() {
        return addition.clone();
    }
    let text = format!("SCHEMA rules_{number}; {}\nEND_SCHEMA;", addition.text);
    Arc::new(Source::new(addition.path.clone(), &text))
}

fn regrade(diagnostics: &mut [Diagnostic], from: Grade, to: Grade) {
    for diagnostic in diagnostics
        .iter_mut()
        .filter(|diagnostic| diagnostic.problem.grade == from)
    {
        diagnostic.problem.grade = to;
    }
}
