//! Local variables that are never read, or are read before they can have a value.
//!
//! In `LOCAL sum : REAL; END_LOCAL; REPEAT ..; sum := sum + x; END_REPEAT;` the sum is `?` for good. To be sure of that,
//! any assignment earlier in the text counts as having happened, and so does any in a loop around the reading.

use foldhash::{HashMap, HashSet};

use super::state::Use;
use crate::lint::Lint;
use crate::resolve::Resolver;
use crate::resolved::*;
use crate::source::Span;
use crate::syntax::ast;

impl Resolver<'_> {
    /// `first_use` is where the uses of the assignment start.
    pub(in crate::resolve) fn note_assignment(
        &mut self,
        first_use: usize,
        place: &Expr,
        value: &Expr,
    ) {
        let Some(variable) = place.root_variable() else {
            return;
        };
        let uses = &mut self.typing.uses;

        // Naming the target is no reading of it.
        if matches!(uses.get(first_use), Some(&Use::Read(first, _)) if first == variable) {
            uses.remove(first_use);
        }
        if !is_unset_with(value, variable) {
            uses.push(Use::Write(variable));
        }
    }

    pub(super) fn check_variables(&mut self) {
        let uses = std::mem::take(&mut self.typing.uses);
        let mut read = HashSet::default();
        let mut written = HashSet::default();
        let mut early_reads = HashMap::<VariableId, Span>::default();
        let mut reads_in_loop = Vec::new();
        let mut open_loops = 0;

        for event in uses {
            match event {
                Use::Read(variable, span) => {
                    read.insert(variable);
                    reads_in_loop.push((variable, span));
                }
                Use::Write(variable) => drop(written.insert(variable)),
                Use::LoopStart => open_loops += 1,
                Use::LoopEnd => open_loops -= 1,
            }

            if open_loops == 0 {
                for (variable, span) in reads_in_loop
                    .drain(..)
                    .filter(|(variable, _)| !written.contains(variable))
                {
                    early_reads.entry(variable).or_insert(span);
                }
            }
        }

        for id in self.schema.algorithm_ids() {
            let ast::Body::Algorithm(syntax) = &self.algorithms[id.0].syntax.body else {
                continue;
            };
            for (position, ast::Variable { name, .. }) in syntax.locals.iter().enumerate() {
                let variable = self.schema[id].locals[position].0;
                if !read.contains(&variable) {
                    self.suspect(
                        Lint::UnusedVariable,
                        name.span,
                        format!("the variable `{}` is never used", name.text),
                        None,
                    );
                } else if let Some(&span) = early_reads
                    .get(&variable)
                    .filter(|_| !self.schema[variable].is_captured)
                {
                    let message = format!(
                        "`{}` is read before it can have a value, so it is `?` here",
                        name.text
                    );
                    self.suspect(
                        Lint::UnsetVariable,
                        span,
                        message,
                        Some("give it a first value where it is declared".to_owned()),
                    );
                }
            }
        }
    }
}

/// Whether the value is `?` whenever the variable is, as `sum + x` is.
fn is_unset_with(value: &Expr, variable: VariableId) -> bool {
    match &value.kind {
        ExprKind::Binary(
            Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide,
            operands,
        ) => operands
            .iter()
            .any(|operand| is_unset_with(operand, variable)),
        _ => value.is_variable(variable),
    }
}
