//! Data types, and the declarations of defined types, enumerations and selects.

use std::sync::Arc;

use foldhash::HashSet;

use super::resolver::{Context, Resolver};
use crate::diagnostic::Problem;
use crate::limits;
use crate::resolved::*;
use crate::syntax::ast;

impl<'a> Resolver<'a> {
    pub(super) fn data_type(&mut self, ty: &'a ast::Type<'a>) -> Type {
        self.data_type_within(ty, 0)
    }

    fn data_type_within(&mut self, ty: &'a ast::Type<'a>, aggregates: usize) -> Type {
        self.check_written_bounds(ty);

        let mut width = |width: &'a ast::Width<'a>| Width {
            length: self.bound(&width.length),
            is_fixed: width.is_fixed,
        };
        match ty {
            ast::Type::Integer => Type::Integer,
            ast::Type::Real => Type::Real,
            ast::Type::Number => Type::Number,
            ast::Type::Boolean => Type::Boolean,
            ast::Type::Logical => Type::Logical,
            ast::Type::Generic => Type::Generic,
            ast::Type::String(given) => Type::String(given.as_ref().map(&mut width)),
            ast::Type::Binary(given) => Type::Binary(given.as_ref().map(&mut width)),
            ast::Type::Named(name) => self
                .named_type(*name, "type")
                .map_or(Type::Generic, Type::Named),
            ast::Type::Aggregate(aggregate) if aggregates == limits::AGGREGATE_NESTING => {
                self.error(
                    aggregate.span,
                    format!("aggregates nest past the limit of {aggregates} levels"),
                );
                Type::Generic
            }
            ast::Type::Aggregate(aggregate) => {
                let [lower, upper] = aggregate
                    .bounds
                    .as_ref()
                    .map_or([Bound::Open; 2], |bounds| {
                        bounds.each_ref().map(|bound| self.bound(bound))
                    });
                if let (Bound::At(lower), Bound::At(upper)) = (lower, upper)
                    && lower > upper
                {
                    self.error(
                        aggregate.span,
                        format!("the lower bound {lower} is above the upper bound {upper}"),
                    );
                }

                let ast::Aggregate {
                    kind,
                    is_unique,
                    has_optional_elements,
                    ..
                } = **aggregate;
                let element = self.data_type_within(&aggregate.element, aggregates + 1);
                Type::Aggregate(Arc::new(Aggregate {
                    kind,
                    lower,
                    upper,
                    element,
                    is_unique,
                    has_optional_elements,
                }))
            }
        }
    }

    fn bound(&mut self, bound: &'a ast::Expr<'a>) -> Bound {
        match super::annotations::signed_literal(bound) {
            Some(Literal::Indeterminate) => Bound::Open,
            Some(Literal::Integer(number)) => Bound::At(number),
            _ => {
                let id = BoundId(self.schema.bounds.len());
                self.schema.bounds.push(Expr::indeterminate());
                self.pending_bounds.push((id, bound, self.context));
                Bound::Computed(id)
            }
        }
    }

    pub(super) fn enter_type(&mut self, id: TypeId) -> &'a ast::Declaration<'a> {
        self.context = Context {
            scope: self.types[id.0].scope,
            this: Some(id),
            algorithm: None,
        };
        self.types[id.0].syntax
    }

    pub(super) fn define_types(&mut self) {
        let mut extensions = Vec::new();
        for id in self.schema.type_ids() {
            let ast::Body::Type(underlying, _) = &self.enter_type(id).body else {
                continue;
            };
            self.schema[id].body = match underlying {
                ast::Underlying::Defined(ty) => Body::Defined(self.underlying_type(ty)),
                ast::Underlying::Enumeration(items) => {
                    self.report_twins("item", items.names.iter().map(|(name, _)| *name));
                    let all = items.names.iter().map(|(name, remarks)| Item {
                        name: name.text.to_owned(),
                        doc: remarks.text.clone(),
                    });
                    Body::Enumeration(Choices {
                        all: all.collect(),
                        is_extensible: items.is_extensible,
                        family: id,
                    })
                }
                ast::Underlying::Select(members) => Body::Select(Choices {
                    all: self.members(members),
                    is_extensible: members.is_extensible,
                    family: id,
                }),
            };

            if let ast::Underlying::Enumeration(choices) | ast::Underlying::Select(choices) =
                underlying
            {
                extensions.extend(
                    choices
                        .based_on
                        .and_then(|name| Some((id, self.named_type(name, "type")?, name))),
                );
            }
        }

        self.break_definition_cycles();
        self.extend(&extensions);
        for id in self.schema.type_ids() {
            if let Body::Enumeration(items) = &self.schema[id].body {
                for item in items.all.iter() {
                    self.enumerations_by_item
                        .entry(item.name.to_ascii_lowercase())
                        .or_default()
                        .push(id);
                }
            }
        }
    }

    fn underlying_type(&mut self, syntax: &'a ast::Type<'a>) -> Type {
        match (self.data_type(syntax), syntax) {
            (Type::Named(id), ast::Type::Named(name)) if self.schema.entity(id).is_some() => {
                self.error(
                    name.span,
                    format!(
                        "a type cannot be defined on the entity `{0}`; write `SELECT ({0})`",
                        name.text
                    ),
                );
                Type::Generic
            }
            (ty, _) => ty,
        }
    }

    fn members(&mut self, choices: &ast::Choices) -> Vec<TypeId> {
        let member = |&(name, _): &(ast::Name, _)| {
            let id = self.named_type(
                name,
                if choices.is_generic_entity {
                    "entity"
                } else {
                    "type"
                },
            )?;
            let is_select = matches!(
                self.types[id.0].syntax.body,
                ast::Body::Type(ast::Underlying::Select(_), _)
            );
            if choices.is_generic_entity && !is_select {
                self.named_entity(name)
            } else {
                Some(id)
            }
        };

        let mut members: Vec<_> = choices.names.iter().filter_map(member).collect();
        let mut seen = HashSet::default();
        members.retain(|&member| seen.insert(member));
        members
    }

    fn break_definition_cycles(&mut self) {
        for id in self.schema.type_ids() {
            let chain: Vec<_> = self
                .schema
                .definition_chain(id)
                .take(limits::HIERARCHY_DEPTH + 2)
                .collect();
            let name = self.types[id.0].syntax.name;
            let cycle = chain.iter().skip(1).position(|&other| other == id);
            let message = match cycle {
                Some(length) => format!(
                    "`{}` is defined on itself: {}",
                    name.text,
                    self.path(&chain[..length + 2])
                ),
                // A chain that only leads into a cycle is reported at the cycle.
                None if chain.iter().collect::<HashSet<_>>().len()
                    <= limits::HIERARCHY_DEPTH + 1 =>
                {
                    continue;
                }
                None => format!(
                    "`{}` is defined on a chain of types past the limit of {}",
                    name.text,
                    limits::HIERARCHY_DEPTH
                ),
            };
            self.problems.push(
                Problem::error(name.span, message)
                    .with_help("define one of them on a simple type".to_owned()),
            );
            self.schema[id].body = Body::Defined(Type::Generic);
        }
    }

    pub(super) fn path(&self, ids: &[TypeId]) -> String {
        ids.iter()
            .map(|&id| self.schema.name_of(id))
            .collect::<Vec<_>>()
            .join(" -> ")
    }

    /// An extension has the choices of its bases, and they have its choices, but two extensions do not share theirs (8.4).
    fn extend(&mut self, extensions: &[(TypeId, TypeId, ast::Name)]) {
        let mut bases = std::collections::BTreeMap::new();
        for &(id, base, name) in extensions {
            let chain: Vec<_> = std::iter::successors(Some(base), |base| bases.get(base).copied())
                .take(limits::HIERARCHY_DEPTH + 1)
                .collect();
            let fault = match (&self.schema[id].body, &self.schema[base].body) {
                _ if chain.contains(&id) || chain.len() > limits::HIERARCHY_DEPTH => {
                    "is itself based on this type, or on too long a chain"
                }
                (
                    Body::Enumeration(_),
                    Body::Enumeration(Choices {
                        is_extensible: true,
                        ..
                    }),
                )
                | (
                    Body::Select(_),
                    Body::Select(Choices {
                        is_extensible: true,
                        ..
                    }),
                ) => {
                    bases.insert(id, base);
                    continue;
                }
                (Body::Enumeration(_), _) => "is no EXTENSIBLE ENUMERATION",
                _ => "is no EXTENSIBLE SELECT",
            };
            self.error(name.span, format!("`{}` {fault}", name.text));
        }

        let declared: Vec<_> = if bases.is_empty() {
            Vec::new()
        } else {
            self.schema.types.iter().map(|ty| ty.body.clone()).collect()
        };

        for &id in bases.keys() {
            for base in std::iter::successors(Some(bases[&id]), |base| bases.get(base).copied()) {
                add_choices(&mut self.schema[id].body, &declared[base.0], Some(base));
                add_choices(&mut self.schema[base].body, &declared[id.0], None);
            }
        }
    }
}

/// Those of a `base` go first, and it becomes the family.
fn add_choices(target: &mut Body, source: &Body, base: Option<TypeId>) {
    fn add<T: Clone>(
        target: &mut Choices<T>,
        source: &Choices<T>,
        base: Option<TypeId>,
        is_same: impl Fn(&T, &T) -> bool,
    ) {
        let new: Vec<_> = source
            .all
            .iter()
            .filter(|choice| !target.all.iter().any(|old| is_same(old, choice)))
            .cloned()
            .collect();
        let at = if base.is_some() { 0 } else { target.all.len() };
        target.all.splice(at..at, new);
        target.family = base.unwrap_or(target.family);
    }

    match (target, source) {
        (Body::Enumeration(target), Body::Enumeration(source)) => {
            add(target, source, base, |a, b| {
                a.name.eq_ignore_ascii_case(&b.name)
            })
        }
        (Body::Select(target), Body::Select(source)) => add(target, source, base, PartialEq::eq),
        _ => {}
    }
}
