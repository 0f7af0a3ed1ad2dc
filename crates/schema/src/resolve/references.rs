//! The names inside expressions: variables, attributes, items and constants.

use std::f64::consts;

use super::annotations::truth_named;
use super::resolver::Resolver;
use super::symbols::Symbol;
use super::typing::Use;
use crate::diagnostic::{Grade, Problem, did_you_mean};
use crate::resolved::*;
use crate::source::Span;
use crate::syntax::ast::{self, Name};

impl<'a> Resolver<'a> {
    /// Reports a mistake inside an expression, and gives what stands in for it.
    pub(super) fn mistake(&mut self, span: Span, message: String, help: Option<String>) -> Expr {
        let reason = format!("the schema has a mistake: {message}");
        self.problems
            .push(Problem::new(Grade::Mistake, span, message).with_help(help));
        Expr {
            kind: ExprKind::Failure(reason),
            ty: Type::Generic,
        }
    }

    /// `candidates` is for the suggestion.
    pub(super) fn unknown(&mut self, name: Name, what: &str, candidates: Vec<&'a str>) -> Expr {
        if self.is_scope_open() {
            return Expr::indeterminate();
        }
        let help = self.help_for(name, candidates);
        self.mistake(name.span, format!("unknown {what} `{}`", name.text), help)
    }

    pub(super) fn variable(&mut self, id: VariableId) -> Expr {
        let variable = &mut self.schema[id];
        variable.is_captured |=
            variable.owner.is_some() && variable.owner != self.context.algorithm;
        Expr {
            kind: ExprKind::Variable(id),
            ty: variable.ty.clone(),
        }
    }

    /// A name by itself, from the innermost scope outwards.
    pub(super) fn name(&mut self, name: Name<'a>) -> Expr {
        if let Some(value) = self.value_named(name) {
            if let ExprKind::Variable(id) = value.kind {
                self.typing.uses.push(Use::Read(id, name.span));
            }
            return value;
        }

        // It may be an item of an enumeration that is broken or missing, or an attribute of such a supertype.
        let may_be_hidden = self.lacks_items
            || self
                .context
                .this
                .is_some_and(|this| self.orphans.contains(&this));

        match name.key {
            "self" => self.mistake(
                name.span,
                "SELF stands only in the rules and attributes of an entity or a type".to_owned(),
                None,
            ),
            _ if may_be_hidden => Expr::indeterminate(),
            _ => {
                let mut candidates =
                    self.visible_names(|symbol| !matches!(symbol, Symbol::Type(_)));
                let attributes = self
                    .context
                    .this
                    .and_then(|this| self.schema.entity(this))
                    .into_iter()
                    .flat_map(|entity| &entity.attributes);
                candidates.extend(
                    attributes.map(|attribute| self.attributes[attribute.0].name.name.text),
                );
                candidates.extend(self.bindings.iter().map(|(key, _)| key));
                self.unknown(name, "name", candidates)
            }
        }
    }

    fn value_named(&mut self, name: Name<'a>) -> Option<Expr> {
        if let Some((_, value)) = self.bindings.iter().rev().find(|(key, _)| *key == name.key) {
            return Some(value.clone());
        }

        if let Some(id) = self.context.this {
            let this = Expr {
                kind: ExprKind::This,
                ty: Type::Named(id),
            };
            if name.key == "self" {
                return Some(this);
            } else if let Some(attribute) = self.attribute_of(id, name.key) {
                return Some(self.read(this, attribute));
            }
        }

        let is_in_algorithm = self.context.algorithm.is_some();
        let symbol = self.look_up(name, |symbol| {
            is_in_algorithm || !matches!(symbol, Symbol::Variable(_))
        });
        let item = self
            .enumerations_by_item
            .get(name.key)
            .map(|enumerations| self.item(name, enumerations));

        match (symbol, name.key) {
            (Some(Symbol::Variable(id)), _) => Some(self.variable(id)),
            (Some(Symbol::Constant(id)), _) => Some(match self.constant_texts.get(&id) {
                Some(text) => self.string(text.clone()),
                None => Expr {
                    kind: ExprKind::Constant(id),
                    ty: self.schema[id].ty.clone(),
                },
            }),
            (Some(Symbol::Broken), _) => Some(Expr::indeterminate()),
            (Some(Symbol::Type(id)), _) if self.is_population(id, item.is_some()) => Some(Expr {
                kind: ExprKind::Population(id),
                ty: Type::aggregate(AggregateKind::Set, Type::Named(id)),
            }),
            (Some(Symbol::Algorithm(id)), _)
                if item.is_none() || self.schema[id].parameters.is_empty() =>
            {
                Some(self.call(name, Vec::new(), false))
            }
            (_, "pi") => Some(Expr::literal(Literal::Real(consts::PI))),
            (_, "const_e") => Some(Expr::literal(Literal::Real(consts::E))),
            (_, key) => truth_named(key)
                .map(|truth| Expr::literal(Literal::Logical(truth)))
                .or(item),
        }
    }

    /// In a global rule an entity's name stands for its instances. Published rules forget to list some after `FOR`.
    fn is_population(&self, id: TypeId, is_also_item: bool) -> bool {
        let mut enclosing = std::iter::successors(self.context.algorithm, |&algorithm| {
            self.schema[algorithm].head.parent
        });
        enclosing.any(|algorithm| match &self.schema[algorithm].kind {
            AlgorithmKind::GlobalRule { entities, .. } => {
                entities.contains(&id) || !is_also_item && self.schema.entity(id).is_some()
            }
            _ => false,
        })
    }

    fn item(&self, name: Name, enumerations: &[TypeId]) -> Expr {
        let only = if let [only] = enumerations {
            Some(*only)
        } else {
            None
        };
        Expr {
            kind: ExprKind::Item(name.text.to_ascii_uppercase(), only),
            ty: only.map_or(Type::Generic, Type::Named),
        }
    }

    fn read(&self, base: Expr, attribute: AttributeId) -> Expr {
        Expr {
            kind: ExprKind::Attribute(Box::new(base), attribute),
            ty: self.schema[attribute].ty.clone(),
        }
    }

    /// `base.name`: an item of an enumeration, or an attribute.
    pub(super) fn qualified(&mut self, base: &'a ast::Expr<'a>, name: Name<'a>) -> Expr {
        if let ast::ExprKind::Name(ty) = base.kind
            && let Some(Symbol::Type(id)) =
                self.look_up(ty, |symbol| matches!(symbol, Symbol::Type(_)))
            && matches!(self.schema.root_body(id), Body::Enumeration(_))
            && self.value_named(ty).is_none_or(|hiding| {
                matches!(hiding.kind, ExprKind::Item(..))
                    || self
                        .entities_among(&hiding.ty)
                        .is_some_and(|all| all.is_empty())
            })
            && let Body::Enumeration(items) = self.schema.root_body(id)
        {
            if items
                .all
                .iter()
                .any(|item| item.name.eq_ignore_ascii_case(name.key))
            {
                return self.item(name, &[id]);
            }

            let help = did_you_mean(name.text, items.all.iter().map(|item| item.name.as_str()));
            return self.mistake(
                name.span,
                format!("`{}` has no item `{}`", ty.text, name.text),
                help,
            );
        }

        let base = self.expression(base);
        self.attribute(base, name)
    }

    /// The entities that a value of the type can be of; none if the type is not known.
    fn entities_among(&self, ty: &Type) -> Option<Vec<TypeId>> {
        match *self.schema.base(ty) {
            Type::Generic => None,
            Type::Named(id) => {
                let alternatives = self.schema.alternatives(id);

                // An extensible select may get its members from a schema that is not in the set.
                (!alternatives.is_empty()).then(|| {
                    alternatives
                        .into_iter()
                        .filter(|&id| self.schema.entity(id).is_some())
                        .collect()
                })
            }
            _ => Some(Vec::new()),
        }
    }

    fn attribute(&mut self, base: Expr, name: Name) -> Expr {
        if let Type::Named(id) = base.ty
            && let Some(attribute) = self.attribute_of(id, name.key)
        {
            return self.read(base, attribute);
        }

        let entities = self.entities_among(&base.ty);
        let candidates = self.possible_attributes(entities.as_deref(), name);
        let Some(&first) = candidates.first() else {
            let is_orphan = |entity| self.orphans.contains(entity);
            if entities
                .as_ref()
                .map_or(self.is_incomplete, |all| all.iter().any(is_orphan))
                || matches!(base.kind, ExprKind::Failure(_))
            {
                return base;
            }

            let (message, help) = match entities {
                Some(entities) => (
                    format!(
                        "`{}` has no attribute `{}`",
                        Printer::new(&self.schema).ty(&base.ty),
                        name.text
                    ),
                    did_you_mean(
                        name.text,
                        entities
                            .iter()
                            .flat_map(|&entity| self.attribute_names(entity)),
                    ),
                ),
                None => (
                    format!("no entity has an attribute `{}`", name.text),
                    did_you_mean(
                        name.text,
                        self.schema
                            .attributes
                            .iter()
                            .map(|other| other.name.as_str()),
                    ),
                ),
            };
            return self.mistake(name.span, message, help);
        };

        let schema = &self.schema;
        let ty = if candidates
            .iter()
            .all(|&other| schema[other].ty == schema[first].ty)
        {
            schema[first].ty.clone()
        } else {
            Type::Generic
        };

        let base = Box::new(base);
        let original = schema[first].original;
        let is_one = candidates
            .iter()
            .all(|&other| schema[other].original == original);
        Expr {
            kind: if is_one {
                ExprKind::Attribute(base, original)
            } else {
                ExprKind::AttributeByName(base, schema[first].name.clone())
            },
            ty,
        }
    }

    /// The attributes of this name that an instance of one of `entities` may have: those of a
    /// subtype, or failing that, of a relative with which it could form a complex instance.
    fn possible_attributes(&self, entities: Option<&[TypeId]>, name: Name) -> Vec<AttributeId> {
        let schema = &self.schema;
        let named = self
            .attributes_by_name
            .get(name.key)
            .cloned()
            .unwrap_or_default();
        let Some(entities) = entities.filter(|_| !named.is_empty()) else {
            return named;
        };

        let owned_within = |family: Vec<TypeId>| {
            let family: std::collections::HashSet<_> = family.into_iter().collect();
            named
                .iter()
                .copied()
                .filter(|&attribute| family.contains(&schema[attribute].owner))
                .collect::<Vec<_>>()
        };

        let relatives = |ids: Vec<TypeId>, pick: fn(&Entity) -> Vec<TypeId>| {
            reachable(ids, |id| schema.entity(id).map(pick).unwrap_or_default())
        };
        let near = owned_within(relatives(
            relatives(entities.to_vec(), |entity| entity.subtypes.clone()),
            |entity| entity.supertypes.clone(),
        ));

        if near.is_empty() {
            owned_within(relatives(entities.to_vec(), |entity| {
                [&entity.subtypes[..], &entity.supertypes].concat()
            }))
        } else {
            near
        }
    }

    /// `base\name`.
    pub(super) fn group(&mut self, base: Expr, name: Name<'a>) -> Expr {
        let is_type = |symbol| matches!(symbol, Symbol::Type(_));

        // The supertypes of an imported entity come with it.
        let lineages = self
            .entities_among(&base.ty)
            .into_iter()
            .flatten()
            .filter_map(|id| self.schema.entity(id))
            .flat_map(|entity| &entity.lineage);

        let implied = lineages
            .copied()
            .find(|id| self.types[id.0].syntax.name.key == name.key)
            .map(Symbol::Type);

        match self.look_up(name, is_type).or(implied) {
            Some(Symbol::Type(id)) if self.schema.entity(id).is_some() => Expr {
                kind: ExprKind::Group(Box::new(base), id),
                ty: Type::Named(id),
            },
            Some(Symbol::Type(_)) => self.mistake(
                name.span,
                format!("`{}` is a type; expected an entity", name.text),
                None,
            ),
            Some(_) => Expr::indeterminate(),
            None => self.unknown(name, "entity", self.visible_names(is_type)),
        }
    }
}
