//! From the description in generated code to a [`Schema`]: numbering attributes, items and rules, and adding up lines.
//!
//! This runs once in a process. The tables are leaked, since a schema lives for good.

use super::description::{Declaration, Description, Evaluate, Form, Holds, Lines, Routine};
use crate::Schema;
use crate::dictionary::tables::{
    self, AttributeId, Expression, ItemId, Origin, Reporting, Role, Tables,
};
use crate::eval::{Code, Cx, Val, within};
use crate::sifting::Sift;

impl Description {
    pub fn link(&'static self) -> Schema {
        let mut linker = Linker::new(self);
        linker.code.sift = self.sift;
        for (position, routine) in self.routines.iter().enumerate() {
            linker.add_routine(position, routine);
        }
        for (position, declaration) in self.declarations.iter().enumerate() {
            linker.add_declaration(position, declaration);
        }

        let tables = Tables {
            schemas: self.schemas,
            declarations: linker.declarations.leak(),
            attributes: linker.attributes.leak(),
            items: linker.items.leak(),
            global_rules: linker.global_rules.leak(),
            imports: self.imports,
            is_partial: self.is_partial,
        };
        Schema::new(tables, Box::leak(Box::new(linker.code))).reporting(linker.reporting.leak())
    }
}

/// The code of a schema, by the numbers that its tables give.
#[derive(Default)]
struct Linked {
    rules: Vec<&'static dyn Holds>,
    /// One for each routine, and then one for each derived attribute.
    expressions: Vec<(Origin, Option<&'static dyn Evaluate>)>,
    global_rules: Vec<fn(&str) -> bool>,
    sift: Option<Sift>,
}

impl Code for Linked {
    fn rule(&self, cx: &Cx, number: u32, this: &Val) -> bool {
        within(cx, || self.rules[number as usize].holds_for(this))
    }

    fn expression(&self, cx: &Cx, number: u32, this: &Val) -> Val {
        let (_, Some(expression)) = self.expressions[number as usize] else {
            unreachable!("the tables number only derivations and bounds");
        };
        if !cx.go_deeper() {
            return Val::Unset;
        }

        let value = within(cx, || expression.value_for(this));
        cx.leave_routine(number);
        value
    }

    fn global_rule(&self, cx: &Cx, number: usize, clause: usize) -> bool {
        let (label, ..) = cx.schema.tables.global_rules[number].clauses[clause];
        within(cx, || self.global_rules[number](label))
    }

    fn sift(&self) -> Option<Sift> {
        self.sift
    }

    fn origin(&self, number: u32) -> Option<&Origin> {
        Some(&self.expressions[number as usize].0)
    }
}

#[derive(Default)]
struct Linker {
    /// For each declaration and each routine, the lines at which its parts start.
    lines_of_types: Vec<Vec<u32>>,
    lines_of_routines: Vec<Vec<u32>>,
    /// Of all enumerations, sorted.
    items: Vec<&'static str>,
    declarations: Vec<tables::Declaration>,
    attributes: Vec<tables::Attribute>,
    global_rules: Vec<tables::GlobalRule>,
    reporting: Vec<Reporting<'static>>,
    code: Linked,
}

impl Linker {
    fn new(description: &Description) -> Self {
        let mut linker = Self {
            lines_of_types: vec![Vec::new(); description.declarations.len()],
            lines_of_routines: vec![Vec::new(); description.routines.len()],
            ..Self::default()
        };
        for file in description.lines {
            linker.add_lines(file);
        }

        for declaration in description.declarations {
            if let Form::Enumeration(_, items) = declaration.form {
                linker.items.extend(items);
            }
        }
        linker.items.sort_unstable();
        linker.items.dedup();
        linker
    }

    fn add_lines(&mut self, file: &[Lines]) {
        let mut end = 0;
        for lines in file {
            let (starts, length, parts) = match *lines {
                Lines::OfType(id, length, parts) => {
                    (&mut self.lines_of_types[usize::from(id)], length, parts)
                }
                Lines::OfRoutine(position, length, parts) => (
                    &mut self.lines_of_routines[position as usize],
                    length,
                    parts,
                ),
            };
            end += length;
            starts.extend(parts.iter().map(|above| end - above));
        }
    }

    fn add_routine(&mut self, position: usize, routine: &Routine) {
        let lines = &self.lines_of_routines[position];
        let (name, expression) = match *routine {
            Routine::Algorithm(name) => (name, None),
            Routine::Bound(expression) => ("a bound", Some(expression)),
            Routine::Global { name, .. } => (name, None),
        };
        let line = lines.first().copied().unwrap_or_default();
        self.code.expressions.push(((name, line), expression));

        let Routine::Global {
            entities,
            clauses,
            code,
            is_agreement,
            ..
        } = *routine
        else {
            return;
        };
        for (position, clause) in clauses.iter().enumerate() {
            if is_agreement || clause.is_warning || clause.message.is_some() {
                self.reporting.push(Reporting {
                    rule: self.global_rules.len(),
                    clause: position,
                    message: clause.message.unwrap_or_default(),
                    is_warning: clause.is_warning,
                    is_agreement,
                });
            }
        }

        let clauses = clauses.iter().zip(lines);
        let clauses: Vec<_> = clauses
            .map(|(clause, &line)| (clause.label, line, clause.text))
            .collect();
        self.global_rules.push(tables::GlobalRule {
            name,
            entities,
            clauses: clauses.leak(),
        });
        self.code.global_rules.push(code);
    }

    fn add_declaration(&mut self, position: usize, declaration: &Declaration) {
        let lines = std::mem::take(&mut self.lines_of_types[position]);
        let (lines_of_rules, lines_of_derivations) = lines.split_at(declaration.rules.len());

        let mut rules = Vec::new();
        for (rule, &line) in declaration.rules.iter().zip(lines_of_rules) {
            let number = self.code.rules.len() as u32;
            rules.push(tables::rule(
                number, rule.label, line, rule.text, rule.shows,
            ));
            self.code.rules.push(rule.code);
        }

        let name = declaration.name;
        let form = match declaration.form {
            Form::Entity(supertypes) => {
                let attributes = self.add_attributes(declaration, lines_of_derivations);
                tables::entity(name, supertypes, attributes)
            }
            Form::Defined(underlying) => tables::defined(name, underlying),
            Form::Enumeration(family, items) => {
                tables::enumeration(name, family, self.positions_of(items))
            }
            Form::Select(members) => tables::select(name, members),
            Form::RenamedSelect(select) => tables::renamed_select(name, select),
        };
        self.declarations.push(tables::Declaration {
            schema: declaration.schema,
            rules: rules.leak(),
            unique: declaration.unique,
            subtypes: declaration.subtypes,
            format: declaration.format,
            is_abstract: declaration.is_abstract,
            is_checked: !declaration.is_unchecked && !declaration.is_opaque,
            is_opaque: declaration.is_opaque,
            ..form
        });
    }

    /// `lines` has one for each derived attribute.
    fn add_attributes(
        &mut self,
        entity: &Declaration,
        lines: &[u32],
    ) -> std::ops::Range<AttributeId> {
        let first = self.attributes.len() as AttributeId;
        let mut lines = lines.iter().copied();
        for attribute in entity.attributes {
            let mut declared = attribute.declared;
            if attribute.derivation.is_some() {
                declared.role = Role::Derived(self.code.expressions.len() as Expression);
                let name = format!("{}.{}", entity.name, declared.name);
                let origin = (&*name.leak(), lines.next().unwrap_or_default());
                self.code.expressions.push((origin, attribute.derivation));
            }
            self.attributes.push(declared);
        }
        first..self.attributes.len() as AttributeId
    }

    fn positions_of(&self, items: &[&str]) -> &'static [ItemId] {
        let position_of = |item| self.items.partition_point(|other| other < item) as ItemId;
        items.iter().map(position_of).collect::<Vec<_>>().leak()
    }
}
