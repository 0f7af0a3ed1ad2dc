//! The names in a mapping, held against the source schema and the target.

use foldhash::HashMap;

use super::Making;
use super::meaning::{Clause, Constructor, Formula, KeptItem, Map, Mapping, Outcome};
use super::syntax::{self, Name, Parsed, Statement};
use super::translation::PARAMETER;
use crate::migrate::pairing::Pairing;
use ifc_express_rules::interpret::Program;
use ifc_express_schema::resolved::{
    AlgorithmId, AttributeId, Body, Expr, ExprKind, SchemaSet, Statement as Express, TypeId,
};
use ifc_express_schema::{Problem, did_you_mean};

struct Checker<'a> {
    from: &'a SchemaSet,
    to: &'a SchemaSet,
    pairing: &'a Pairing,
    program: &'static Program,
    formulas: HashMap<&'a str, AlgorithmId>,
    problems: Vec<Problem>,
    mapping: Mapping,
    /// Whether the file at hand is one of ours.
    is_shipped: bool,
}

pub(super) fn check(
    from: &SchemaSet,
    to: &SchemaSet,
    pairing: &Pairing,
    program: &'static Program,
    files: &[Parsed],
    are_shipped: &[bool],
) -> Result<Mapping, Vec<Problem>> {
    let formulas = from
        .algorithm_ids()
        .map(|id| (from[id].head.name.as_str(), id))
        .collect();
    let mut checker = Checker {
        from,
        to,
        pairing,
        program,
        formulas,
        problems: Vec::new(),
        mapping: Mapping::default(),
        is_shipped: false,
    };
    checker.note_attributes_read(from.sources.len() - files.len());

    for (file, &is_shipped) in files.iter().zip(are_shipped) {
        checker.is_shipped = is_shipped;
        let constructors = file
            .constructors
            .iter()
            .map(|constructor| checker.constructor(constructor))
            .collect();
        checker.mapping.constructors.push(constructors);
        for statement in file.statements.iter() {
            checker.statement(statement);
        }
    }
    if checker.problems.is_empty() {
        Ok(checker.mapping)
    } else {
        Err(checker.problems)
    }
}

fn explicit_attributes(
    schema: &SchemaSet,
    entities: impl IntoIterator<Item = TypeId>,
) -> Vec<AttributeId> {
    let all = entities
        .into_iter()
        .filter_map(|id| schema.entity(id))
        .flat_map(|entity| &entity.attributes);
    all.copied()
        .filter(|&id| schema[id].is_explicit())
        .collect()
}

fn items_of(schema: &SchemaSet, id: TypeId) -> impl Iterator<Item = &str> + Clone {
    let items = if let Body::Enumeration(items) = schema.root_body(id) {
        &items.all[..]
    } else {
        &[]
    };
    items.iter().map(|item| item.name.as_str())
}

impl Checker<'_> {
    /// The mappings are the files from `first_file` on.
    fn note_attributes_read(&mut self, first_file: usize) {
        let from = self.from;
        for id in from
            .algorithm_ids()
            .filter(|&id| from[id].head.span.file as usize >= first_file)
        {
            from[id].contains(&mut |kind| {
                let name = match kind {
                    ExprKind::Attribute(_, id) => Some(from[*id].name.as_str()),
                    ExprKind::AttributeByName(_, name) => Some(name.as_str()),
                    // A provided function may be given the name as a string.
                    ExprKind::Call(_, arguments) => arguments.last().and_then(Expr::text),
                    _ => None,
                };
                self.mapping.attributes_read.extend(
                    name.into_iter()
                        .flat_map(|path| path.split('.'))
                        .map(str::to_ascii_lowercase),
                );
                false
            });
        }
    }

    /// Reports the name unless it is among the candidates.
    fn require<'c>(
        &mut self,
        name: &Name,
        mut candidates: impl Iterator<Item = &'c str> + Clone,
        lacks: &str,
    ) -> bool {
        let all = candidates.clone();
        let is_there = candidates.any(|candidate| candidate.eq_ignore_ascii_case(&name.text));
        if !is_there {
            let problem = Problem::error(name.span, format!("{lacks} `{}`", name.text));
            self.problems
                .push(problem.with_help(did_you_mean(&name.text, all)));
        }
        is_there
    }

    fn declared(
        &mut self,
        schema: &SchemaSet,
        name: &Name,
        what: &str,
        fits: impl Fn(TypeId) -> bool,
    ) -> Option<TypeId> {
        let found = schema.types_named(&name.text).find(|&id| fits(id));
        if found.is_none() {
            let names: Vec<_> = schema
                .type_ids()
                .filter(|&id| fits(id))
                .map(|id| schema.name_of(id))
                .collect();
            self.require(
                name,
                names.into_iter(),
                &format!("{} has no {what}", schema.name()),
            );
        }
        found
    }

    fn concrete_target(&mut self, name: &Name) -> Option<TypeId> {
        let to = self.to;
        let id = self.declared(to, name, "entity", |id| to.entity(id).is_some())?;
        if to.entity(id).is_some_and(|entity| entity.is_abstract) {
            self.problems.push(Problem::error(
                name.span,
                format!("`{}` is abstract in {}", name.text, to.name()),
            ));
        }
        Some(id)
    }

    fn attribute(
        &mut self,
        schema: &SchemaSet,
        among: &[AttributeId],
        name: &Name,
        owner: &str,
    ) -> String {
        let lacks = format!("{owner} in {} has no explicit attribute", schema.name());
        self.require(
            name,
            among.iter().map(|&id| schema[id].name.as_str()),
            &lacks,
        );
        name.text.to_ascii_lowercase()
    }

    fn holders(&mut self, names: &[Name]) -> Vec<String> {
        let all: Vec<_> = (0..self.to.attributes.len()).map(AttributeId).collect();
        names
            .iter()
            .map(|name| self.attribute(self.to, &all, name, "every entity"))
            .collect()
    }

    fn formula(&self, name: &str) -> Formula {
        let id = self.formulas[name];
        let is_self = |base: &Expr| {
            let base = if let ExprKind::Group(inner, _) = &base.kind {
                inner
            } else {
                base
            };
            matches!(base.kind, ExprKind::Variable(variable) if self.from[variable].name == PARAMETER)
        };

        let mut reads = Vec::new();
        self.from[id].contains(&mut |kind| {
            match kind {
                ExprKind::Attribute(base, id) if is_self(base) => {
                    reads.push(self.from[*id].name.to_ascii_lowercase())
                }
                ExprKind::AttributeByName(base, name) if is_self(base) => {
                    reads.push(name.to_ascii_lowercase())
                }
                _ => {}
            }
            false
        });

        let span = self.from[id].head.span;
        let last_line = self.from.line_of(ifc_express_schema::source::Span {
            start: span.end,
            ..span
        });
        let place = format!(
            "{}:{last_line}",
            self.from.sources[span.file as usize].path.display()
        );

        Formula {
            function: Box::new(self.program.function(id)),
            reads,
            place,
            is_shipped: self.is_shipped,
        }
    }

    /// A string that is assigned to an enumeration must name an item.
    fn check_item(&mut self, formula: &str, attribute: &Name, among: &[AttributeId]) {
        let to = self.to;
        let [Express::Return(Some(value))] = &self.from[self.formulas[formula]].body[..] else {
            return;
        };

        let named = among
            .iter()
            .filter(|&&id| to[id].name.eq_ignore_ascii_case(&attribute.text));
        let items: Vec<_> = named
            .filter_map(|&id| to[id].ty.named())
            .flat_map(|id| items_of(to, id))
            .collect();

        if let Some(text) = value.text().filter(|_| !items.is_empty()) {
            let item = Name {
                text: text.to_owned(),
                span: attribute.span,
            };
            self.require(
                &item,
                items.into_iter(),
                &format!("the type of `{}` has no item", attribute.text),
            );
        }
    }

    fn constructor(&mut self, written: &syntax::Constructor) -> Constructor {
        let to = self.to;
        let syntax::Constructor {
            making,
            target: name,
            attributes,
            argument_count,
        } = written;

        let is_entity = to.types_named(&name.text).any(|id| to.entity(id).is_some());
        let target = match making {
            Making::Copy => None,
            _ if is_entity => self.concrete_target(name),
            _ => self.declared(to, name, "entity or type", |_| true),
        };

        if is_entity && attributes.len() != *argument_count {
            self.problems.push(Problem::error(
                name.span,
                "each argument needs its name, as in `Name := value`",
            ));
        } else if !is_entity
            && (*argument_count, attributes.len()) != (1, 0)
            && (target.is_some() || *making == Making::Copy)
        {
            self.problems.push(Problem::error(
                name.span,
                "this takes one value, with no name",
            ));
        }

        let among = explicit_attributes(to, target);
        let named = attributes.iter().filter(|_| is_entity);
        let attributes = named
            .map(|attribute| self.attribute(to, &among, attribute, &name.text))
            .collect();
        Constructor {
            making: *making,
            target,
            attributes,
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let from = self.from;
        let to = self.to;
        match statement {
            Statement::Map {
                sources,
                outcome,
                condition,
                clauses,
            } => {
                let map = self.map(sources, outcome, clauses);
                let condition = condition.as_ref().map(|name| self.formula(name));
                self.mapping
                    .maps
                    .extend(map.map(|map| Map { condition, ..map }));
            }
            Statement::Convert { sources, value } => {
                let ids = sources
                    .iter()
                    .filter_map(|name| self.declared(from, name, "entity or type", |_| true))
                    .collect();
                self.mapping.conversions.push((ids, self.formula(value)));
            }
            Statement::Item {
                enumeration,
                old,
                new,
            } => {
                let Some(id) = self.declared(from, enumeration, "enumeration", |id| {
                    items_of(from, id).count() > 0
                }) else {
                    return;
                };
                self.require(
                    old,
                    items_of(from, id),
                    &format!("{} has no item", enumeration.text),
                );
                let targets = self
                    .pairing
                    .counterpart(id)
                    .map_or_else(|| to.type_ids().collect(), |same| vec![same]);
                self.require(
                    new,
                    targets.iter().flat_map(|&id| items_of(to, id)),
                    &format!("{} has no such item as", to.name()),
                );
                self.mapping
                    .items
                    .entry((id, old.text.to_ascii_uppercase()))
                    .or_insert(new.text.to_ascii_uppercase());
            }
            Statement::KeepItem {
                attribute,
                marker,
                holders,
            } => {
                let all: Vec<_> = (0..from.attributes.len()).map(AttributeId).collect();
                let attribute = self.attribute(from, &all, attribute, "every entity");
                self.require(
                    marker,
                    to.type_ids().flat_map(|id| items_of(to, id)),
                    &format!("{} has no item", to.name()),
                );
                let holders = self.holders(holders);
                self.mapping.kept_items.push(KeptItem {
                    attribute,
                    marker: marker.text.to_ascii_uppercase(),
                    holders,
                });
            }
            Statement::KeepEntity { holders } => {
                let holders = self.holders(holders);
                self.mapping.name_holders.extend(holders);
            }
            Statement::Note { paths, text } => self
                .mapping
                .notes
                .extend(paths.iter().map(|path| (path.clone(), text.clone()))),
        }
    }

    fn map(
        &mut self,
        names: &[Name],
        outcome: &syntax::Outcome,
        clauses: &[syntax::Clause],
    ) -> Option<Map> {
        let from = self.from;
        let to = self.to;
        let sources: Vec<_> = names
            .iter()
            .map(|name| self.declared(from, name, "entity", |id| from.entity(id).is_some()))
            .collect();
        let outcome = match outcome {
            syntax::Outcome::Unsaid => None,
            syntax::Outcome::As(name) => Some(Outcome::As(self.concrete_target(name)?)),
            syntax::Outcome::Absorb => Some(Outcome::Absorb),
            syntax::Outcome::Drop(reason) => Some(Outcome::Drop(reason.clone())),
        };

        let sources: Vec<_> = sources.into_iter().collect::<Option<_>>()?;
        let family: Vec<_> = sources
            .iter()
            .filter(|_| !clauses.is_empty())
            .flat_map(|&id| from.descendants(id))
            .collect();
        let targets = match outcome {
            Some(Outcome::As(target)) => vec![target],
            _ => {
                let lineages = family
                    .iter()
                    .filter_map(|&id| from.entity(id))
                    .flat_map(|entity| &entity.lineage);
                let mapped = self
                    .mapping
                    .maps
                    .iter()
                    .filter(|map| map.sources.iter().any(|id| family.contains(id)));
                let mapped = mapped.filter_map(|map| {
                    if let Some(Outcome::As(id)) = map.outcome {
                        Some(id)
                    } else {
                        None
                    }
                });
                let unique: std::collections::BTreeSet<_> = lineages
                    .filter_map(|&id| self.pairing.counterpart(id))
                    .collect();
                unique.into_iter().chain(mapped).collect()
            }
        };

        let owner = if let Some(Outcome::As(target)) = outcome {
            to.name_of(target)
        } else {
            &names[0].text
        };
        let old = explicit_attributes(from, family);
        let new = explicit_attributes(to, targets);

        let old_names = |checker: &mut Self, attributes: &[Name]| {
            attributes
                .iter()
                .map(|name| checker.attribute(from, &old, name, &names[0].text))
                .collect()
        };
        let check = |clause: &syntax::Clause| match clause {
            syntax::Clause::Assign {
                attribute,
                is_fill,
                value,
            } => {
                self.check_item(value, attribute, &new);
                Clause::Assign {
                    attribute: self.attribute(to, &new, attribute, owner),
                    is_fill: *is_fill,
                    value: self.formula(value),
                }
            }
            syntax::Clause::Uses(attributes) => Clause::Uses(old_names(self, attributes)),
            syntax::Clause::Lose(attributes, reason) => {
                Clause::Lose(old_names(self, attributes), reason.clone())
            }
            syntax::Clause::Add(value) => Clause::Add(self.formula(value)),
        };

        let clauses = clauses.iter().map(check).collect();
        Some(Map {
            sources,
            outcome,
            condition: None,
            clauses,
            is_shipped: self.is_shipped,
        })
    }
}
