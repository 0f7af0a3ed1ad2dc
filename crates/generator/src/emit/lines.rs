//! The table from which the runtime works out the line of each rule, for findings to name.
//!
//! Each declaration counts its lines from the end of the one before it. So an edit changes the entry of its own
//! declaration, however far it moves those below.

use std::collections::BTreeMap;

use ifc_express_rules::lower::tables::Computed;
use ifc_express_schema::resolved::{AlgorithmKind, ConstantId, Role, TypeId};
use ifc_express_schema::source::Span;

use super::Emitter;
use super::layout::Items;
use super::rules::Global;

/// A declaration or a bound.
struct Entry {
    /// The start of its text, up to the numbers.
    subject: String,
    span: Span,
    /// The lines at which the parts start that findings can name.
    parts: Vec<u32>,
}

impl Emitter<'_> {
    pub(super) fn lines(&self) -> Items {
        let schema = self.schema;
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        let types = schema.type_ids().map(|id| self.entry_of_type(id));
        for entry in types.chain(self.entries_of_routines()) {
            // An annotation in another file can add a rule.
            let last_line = schema.last_line_of(entry.span);
            let end = entry.parts.iter().copied().fold(last_line, u32::max);
            by_file
                .entry(entry.span.file)
                .or_default()
                .push((end, entry));
        }

        let mut text = String::from("\npub static LINES: &[&[Lines]] = &[\n");
        // Not by their numbers, since the order in which files are given must not show.
        let mut files: Vec<_> = by_file.into_iter().collect();
        files.sort_by_key(|&(file, _)| schema.sources[file as usize].path.file_name());
        for (_, mut entries) in files {
            entries.sort_by_key(|&(end, _)| end);
            // The blank lines keep the changes to two neighbours apart, so that they merge.
            text += &format!("    &[\n{}    ],\n", entry_lines(&entries).join("\n"));
        }
        let mut items = Items::default();
        items.push_text(&(text + "];\n"));
        items
    }

    fn entry_of_type(&self, id: TypeId) -> Entry {
        let schema = self.schema;
        let rules = &self.plan.tables.declarations[id.0].rules;
        let derivations = schema
            .entity(id)
            .into_iter()
            .flat_map(|entity| entity.own_attributes())
            .filter(|&attribute| matches!(schema[attribute].role, Role::Derived(_)))
            .map(|attribute| schema.line_of(schema[attribute].span));
        let rules = rules.iter().map(|rule| rule.clause.1);
        Entry {
            subject: format!("OfType(id::{}", self.names.of_type(id)),
            span: schema[id].head.span,
            parts: rules.chain(derivations).collect(),
        }
    }

    fn entries_of_routines(&self) -> Vec<Entry> {
        let schema = self.schema;
        let entry = |global, span| Entry {
            subject: format!("OfRoutine(routine::{}", self.globals.position_name(global)),
            span,
            parts: vec![schema.line_of(span)],
        };

        let mut entries = Vec::new();
        for id in schema.algorithm_ids() {
            let mut algorithm = entry(Global::Algorithm(id), schema[id].head.span);
            if let AlgorithmKind::GlobalRule { rules, .. } = &schema[id].kind {
                algorithm.parts = rules.iter().map(|rule| schema.line_of(rule.span)).collect();
            }
            entries.push(algorithm);
        }
        for (position, constant) in schema.constants.iter().enumerate() {
            entries.push(entry(
                Global::Constant(ConstantId(position)),
                constant.head.span,
            ));
        }
        for (number, computed) in self.plan.tables.expressions.iter().enumerate() {
            if let Computed::Bound(.., span) = *computed {
                entries.push(entry(Global::Bound(number), span));
            }
        }
        entries
    }
}

/// `entries` are those of one file, each with its last line, and sorted by that.
fn entry_lines(entries: &[(u32, Entry)]) -> Vec<String> {
    let mut previous_end = 0;
    let mut lines = Vec::new();
    for (end, Entry { subject, parts, .. }) in entries {
        let above: Vec<_> = parts.iter().map(|start| end - start).collect();
        lines.push(format!(
            "        {subject}, {}, &{above:?}),\n",
            end - previous_end
        ));
        previous_end = *end;
    }
    lines
}
