//! A declaration as EXPRESS in one layout, with a line for each thing that can change by itself.

use std::collections::HashMap;

use ifc_express_runtime::ifc::Format;
use ifc_express_schema::resolved::{
    AlgorithmId, AlgorithmKind, AttributeId, Body, Choices, DomainRule, Entity, Printer, Repeat,
    Role, SchemaSet, Statement, Type, TypeId,
};

use crate::emit::rules::Owner;

type Lines = Vec<String>;

pub(super) struct Express<'a> {
    schema: &'a SchemaSet,
    printer: Printer<'a>,
    formats: &'a HashMap<TypeId, Format>,
}

fn indented(lines: impl IntoIterator<Item = String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("  {line}"))
}

/// The lines under their keyword, or nothing if there are none.
fn section(keyword: &str, lines: Lines) -> Lines {
    if lines.is_empty() {
        return lines;
    }
    [keyword.to_owned()]
        .into_iter()
        .chain(indented(lines))
        .collect()
}

fn enclosed(first: String, inside: impl IntoIterator<Item = String>, last: &str) -> Lines {
    [first]
        .into_iter()
        .chain(indented(inside))
        .chain([last.to_owned()])
        .collect()
}

impl<'a> Express<'a> {
    pub fn new(schema: &'a SchemaSet, formats: &'a HashMap<TypeId, Format>) -> Self {
        Self {
            schema,
            printer: Printer::for_snapshots(schema),
            formats,
        }
    }

    pub fn declaration(&self, owner: Owner) -> String {
        let lines = match owner {
            Owner::Type(id) => self.entity_or_type(id),
            Owner::Algorithm(id) => self.algorithm(id),
            Owner::Constant(id) => {
                let constant = &self.schema[id];
                let (ty, value) = (
                    self.printer.ty(&constant.ty),
                    self.printer.expression(&constant.value),
                );
                let definition = format!("{} : {ty} := {value};", constant.head.name);
                enclosed("CONSTANT".to_owned(), [definition], "END_CONSTANT;")
            }
        };
        // A string of the schema's can hold any character, and must stay on its line.
        let escaped = |character: char| {
            if character.is_control() {
                character.escape_unicode().to_string()
            } else {
                character.to_string()
            }
        };
        lines
            .iter()
            .map(|line| line.chars().map(escaped).collect::<String>() + "\n")
            .collect()
    }

    fn entity_or_type(&self, id: TypeId) -> Lines {
        let declared = &self.schema[id];
        let name = &declared.head.name;
        let (mut lines, end) = match &declared.body {
            Body::Entity(entity) => (self.entity(name, entity), "END_ENTITY;"),
            Body::Defined(underlying) => (
                vec![format!("TYPE {name} = {};", self.printer.ty(underlying))],
                "END_TYPE;",
            ),
            Body::Enumeration(items) => (
                self.choices(id, "ENUMERATION OF", items, |item| item.name.clone()),
                "END_TYPE;",
            ),
            Body::Select(members) => (
                self.choices(id, "SELECT", members, |&member| {
                    self.printer.type_name(member)
                }),
                "END_TYPE;",
            ),
        };
        let format = self
            .formats
            .get(&id)
            .map(|format| format!("-- format {}", format.name()));
        let default = declared.default.as_ref().map(|value| {
            let ty = Type::Named(id);
            format!("-- @default {}", self.printer.default_value(value, &ty))
        });
        lines.extend(indented(format.into_iter().chain(default)));
        lines.extend(indented(self.other_names(id)));
        lines.extend(self.where_clause(&declared.rules));
        lines.push(end.to_owned());
        lines
    }

    /// A file may use a name that an import gives it.
    fn other_names(&self, id: TypeId) -> Lines {
        let imports = self
            .schema
            .modules
            .iter()
            .flat_map(|module| &module.imports);
        let mut lines: Lines = imports
            .filter(|(name, imported)| {
                *imported == id && !name.eq_ignore_ascii_case(self.schema.name_of(id))
            })
            .map(|(name, _)| format!("-- imported as {name}"))
            .collect();
        lines.sort();
        lines.dedup();
        lines
    }

    fn choices<T>(
        &self,
        id: TypeId,
        keyword: &str,
        choices: &Choices<T>,
        name_of: impl Fn(&T) -> String,
    ) -> Lines {
        let extensible = if choices.is_extensible {
            "EXTENSIBLE "
        } else {
            ""
        };
        let first = format!("TYPE {} = {extensible}{keyword} (", self.schema.name_of(id));
        let last = choices.all.len().saturating_sub(1);
        let names =
            choices.all.iter().enumerate().map(|(position, choice)| {
                name_of(choice) + if position == last { "" } else { "," }
            });
        let mut lines = enclosed(first, names, ");");
        if choices.family != id {
            lines.push(format!(
                "  -- based on {}",
                self.printer.type_name(choices.family)
            ));
        }
        lines
    }

    fn entity(&self, name: &str, entity: &Entity) -> Lines {
        let printer = &self.printer;
        let mut head = Lines::new();
        head.extend(entity.is_abstract.then(|| "ABSTRACT".to_owned()));
        for constraint in &entity.constraints {
            let text = format!("SUPERTYPE OF ({})", printer.subtypes(constraint));
            let mut terms = text
                .split_inclusive(", ")
                .map(|term| term.trim_end().to_owned());
            head.extend(terms.next());
            head.extend(indented(terms));
        }
        if !entity.supertypes.is_empty() {
            let names: Vec<_> = entity
                .supertypes
                .iter()
                .map(|&id| printer.type_name(id))
                .collect();
            head.push(format!("SUBTYPE OF ({})", names.join(", ")));
        }
        let mut lines: Lines = [format!("ENTITY {name}")]
            .into_iter()
            .chain(indented(head))
            .collect();
        if let Some(last) = lines.last_mut() {
            last.push(';');
        }
        lines.extend(entity.is_opaque.then(|| "  -- @opaque".to_owned()));
        lines.extend(
            entity
                .is_property_set
                .then(|| "  -- @properties".to_owned()),
        );

        let (mut derived, mut inverse) = (Lines::new(), Lines::new());
        for id in entity.own_attributes() {
            match self.schema[id].role {
                Role::Explicit { .. } => lines.push(format!("  {}", self.attribute(id))),
                Role::Derived(_) => derived.push(self.attribute(id)),
                Role::Inverse { .. } => inverse.push(self.attribute(id)),
            }
        }
        let unique = entity.unique.iter().map(|rule| {
            let names: Vec<_> = rule
                .attributes
                .iter()
                .map(|&id| self.qualified_name(id))
                .collect();
            format!("{} : {};", rule.label, names.join(", "))
        });
        lines.extend(section("DERIVE", derived));
        lines.extend(section("INVERSE", inverse));
        lines.extend(section("UNIQUE", unique.collect()));
        lines
    }

    fn qualified_name(&self, id: AttributeId) -> String {
        let attribute = &self.schema[id];
        format!(
            "{}.{}",
            self.printer.type_name(attribute.owner),
            attribute.name
        )
    }

    fn attribute(&self, id: AttributeId) -> String {
        let (attribute, printer) = (&self.schema[id], &self.printer);
        let mut name = attribute.name.clone();
        if attribute.original != id {
            let is_renamed = !self.schema[attribute.original]
                .name
                .eq_ignore_ascii_case(&name);
            let renaming = if is_renamed {
                format!(" RENAMED {name}")
            } else {
                String::new()
            };
            name = format!(
                "SELF\\{}{renaming}",
                self.qualified_name(attribute.original)
            );
        }
        let source = match &attribute.role {
            Role::Explicit { .. } => String::new(),
            Role::Derived(value) => format!(" := {}", printer.expression(value)),
            Role::Inverse { attribute, .. } => format!(" FOR {}", self.qualified_name(*attribute)),
        };
        let mut line = format!("{name} : {}{source};", printer.attribute_type(id));
        if let Some(published) = &attribute.published_name {
            line += &format!(" -- @name {published}");
        }
        if let Some(value) = &attribute.default {
            line += &format!(
                " -- @default {}",
                printer.default_value(value, &attribute.ty)
            );
        }
        line
    }

    fn where_clause(&self, rules: &[DomainRule]) -> Lines {
        let rule = |rule: &DomainRule| {
            let severity = if rule.is_warning {
                " -- @severity warning"
            } else {
                ""
            };
            format!(
                "{} : {};{severity}",
                rule.label,
                self.printer.expression(&rule.condition)
            )
        };
        section("WHERE", rules.iter().map(rule).collect())
    }

    fn algorithm(&self, id: AlgorithmId) -> Lines {
        let (algorithm, printer) = (&self.schema[id], &self.printer);
        let keyword = match algorithm.kind {
            AlgorithmKind::Function(_) => "FUNCTION",
            AlgorithmKind::Procedure => "PROCEDURE",
            AlgorithmKind::GlobalRule { .. } => "RULE",
        };
        let mut lines = vec![format!(
            "{keyword} {} {};",
            algorithm.head.name,
            printer.signature(id)
        )];
        let locals = algorithm.locals.iter().map(|(local, initial)| {
            let local = &self.schema[*local];
            let initial = initial
                .as_ref()
                .map(|value| format!(" := {}", printer.expression(value)));
            format!(
                "{} : {}{};",
                local.name,
                printer.ty(&local.ty),
                initial.unwrap_or_default()
            )
        });
        if !algorithm.locals.is_empty() {
            lines.extend(indented(enclosed("LOCAL".to_owned(), locals, "END_LOCAL;")));
        }
        lines.extend(indented(self.block(&algorithm.body)));
        lines.extend(self.where_clause(algorithm.rules()));
        lines.push(format!("END_{keyword};"));
        lines
    }

    fn block(&self, statements: &[Statement]) -> Lines {
        statements
            .iter()
            .flat_map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&self, statement: &Statement) -> Lines {
        let text = |expression| self.printer.expression(expression);
        let line = match statement {
            Statement::Assign(target, value) => format!("{} := {};", text(target), text(value)),
            Statement::Let(id, value) => format!("{} := {};", self.schema[*id].name, text(value)),
            Statement::Perform(call) => format!("{};", text(call)),
            Statement::Return(Some(value)) => format!("RETURN ({});", text(value)),
            Statement::Return(None) => "RETURN;".to_owned(),
            Statement::Escape => "ESCAPE;".to_owned(),
            Statement::Skip => "SKIP;".to_owned(),
            Statement::If(condition, then, otherwise) => {
                let mut lines = vec![format!("IF {} THEN", text(condition))];
                lines.extend(indented(self.block(then)));
                lines.extend(section("ELSE", self.block(otherwise)));
                lines.push("END_IF;".to_owned());
                return lines;
            }
            Statement::Case(selector, actions, otherwise) => {
                let cases = actions.iter().flat_map(|(labels, block)| {
                    let labels: Vec<_> = labels.iter().map(text).collect();
                    enclosed(
                        format!("{} : BEGIN", labels.join(", ")),
                        self.block(block),
                        "END;",
                    )
                });
                let cases = cases.chain(section("OTHERWISE :", self.block(otherwise)));
                return enclosed(format!("CASE {} OF", text(selector)), cases, "END_CASE;");
            }
            Statement::Repeat(repeat) => {
                return enclosed(
                    self.repeat_control(repeat),
                    self.block(&repeat.body),
                    "END_REPEAT;",
                );
            }
        };
        vec![line]
    }

    fn repeat_control(&self, repeat: &Repeat) -> String {
        let text = |expression| self.printer.expression(expression);
        let mut line = String::from("REPEAT");
        if let Some((counter, [first, last, step])) = &repeat.counter {
            let counter = &self.schema[*counter].name;
            line += &format!(
                " {counter} := {} TO {} BY {}",
                text(first),
                text(last),
                text(step)
            );
        }
        for (keyword, condition) in [
            ("WHILE", &repeat.while_condition),
            ("UNTIL", &repeat.until_condition),
        ] {
            line.extend(
                condition
                    .iter()
                    .map(|condition| format!(" {keyword} {}", text(condition))),
            );
        }
        line + ";"
    }
}
