//! Supertypes, subtypes and the constraints on their combinations (ISO 10303-11, 9.2.3 to 9.2.5, and 9.7).

use foldhash::HashSet;

use super::resolver::{Context, Resolver};
use crate::diagnostic::Problem;
use crate::limits;
use crate::lint::Lint;
use crate::resolved::{Body, Entity, Subtypes, TypeId};
use crate::syntax::ast;

impl<'a> Resolver<'a> {
    pub(super) fn entity_mut(&mut self, id: TypeId) -> &mut Entity {
        match &mut self.schema[id].body {
            Body::Entity(entity) => entity,
            _ => unreachable!("only the ids of entities are passed here"),
        }
    }

    pub(super) fn enter_entity(&mut self, id: TypeId) -> Option<&'a ast::Entity<'a>> {
        if let ast::Body::Entity(entity) = &self.enter_type(id).body {
            Some(entity)
        } else {
            None
        }
    }

    pub(super) fn define_hierarchy(&mut self) {
        let mut heights = vec![None; self.types.len()];
        for id in self.schema.type_ids() {
            self.define_lineage(id, &mut Vec::new(), &mut heights);
        }

        for id in self.schema.type_ids() {
            let Some(syntax) = self.enter_entity(id) else {
                continue;
            };
            for supertype in self.entity_mut(id).supertypes.clone() {
                self.entity_mut(supertype).subtypes.push(id);
            }
            self.constrain(id, syntax.is_abstract, syntax.subtypes.as_ref(), &[]);
        }

        for declared in self.subtype_constraints.clone() {
            self.context = Context {
                scope: declared.scope,
                ..Context::default()
            };
            if let ast::Body::SubtypeConstraint {
                entity,
                is_abstract,
                total_over,
                subtypes,
            } = &declared.syntax.body
                && let Some(id) = self.named_entity(*entity)
            {
                self.constrain(id, *is_abstract, subtypes.as_ref(), total_over);
            }
        }
    }

    /// Gives the number of levels above the entity. `below` are the subtypes that wait for it.
    fn define_lineage(
        &mut self,
        id: TypeId,
        below: &mut Vec<TypeId>,
        heights: &mut [Option<usize>],
    ) -> usize {
        let (None, Some(syntax)) = (heights[id.0], self.enter_entity(id)) else {
            return heights[id.0].unwrap_or(0);
        };

        let named: Vec<_> = syntax
            .supertypes
            .iter()
            .map(|&name| (name, self.named_entity(name)))
            .collect();
        let mut height = 0;
        let mut supertypes = Vec::new();
        let mut lineage = Vec::new();
        let mut seen = HashSet::default();
        below.push(id);

        for (name, supertype) in named {
            let Some(supertype) = supertype else { continue };
            if let Some(start) = below.iter().position(|&other| other == supertype) {
                let cycle = self.path(&[&[id], &below[start..]].concat());
                let problem = Problem::error(
                    name.span,
                    format!(
                        "`{}` is its own supertype: {cycle}",
                        self.schema.name_of(id)
                    ),
                );
                self.problems
                    .push(problem.with_help("remove one of these from a `SUBTYPE OF`".to_owned()));
            } else if supertypes.contains(&supertype) {
                self.error(
                    name.span,
                    format!("the supertype `{}` is listed twice", name.text),
                );
            } else if below.len() > limits::HIERARCHY_DEPTH
                || self.define_lineage(supertype, below, heights) >= limits::HIERARCHY_DEPTH
            {
                self.error(
                    name.span,
                    format!(
                        "the hierarchy is past the limit of {} levels",
                        limits::HIERARCHY_DEPTH
                    ),
                );
            } else {
                height = height.max(heights[supertype.0].unwrap_or(0) + 1);
                supertypes.push(supertype);
                lineage.extend(
                    self.entity_mut(supertype)
                        .lineage
                        .iter()
                        .filter(|&&ancestor| seen.insert(ancestor)),
                );
            }
        }

        below.pop();
        if supertypes.len() < syntax.supertypes.len()
            || supertypes
                .iter()
                .any(|supertype| self.orphans.contains(supertype))
        {
            self.orphans.insert(id);
        }

        lineage.push(id);
        *self.entity_mut(id) = Entity {
            supertypes,
            lineage,
            ..Entity::default()
        };
        self.entities_from_top.push(id);
        *heights[id.0].insert(height)
    }

    fn constrain(
        &mut self,
        id: TypeId,
        is_abstract: bool,
        subtypes: Option<&ast::Subtypes>,
        total_over: &[ast::Name],
    ) {
        let subtypes = subtypes.and_then(|subtypes| self.subtypes(id, subtypes));
        let total_over: Vec<_> = total_over
            .iter()
            .filter_map(|&name| self.subtype(id, name))
            .collect();
        let entity = self.entity_mut(id);
        entity.is_abstract |= is_abstract;
        entity.constraints.extend(
            subtypes
                .into_iter()
                .chain((!total_over.is_empty()).then_some(Subtypes::TotalOver(total_over))),
        );
    }

    fn subtypes(&mut self, supertype: TypeId, subtypes: &ast::Subtypes) -> Option<Subtypes> {
        let mut all = |terms: &[ast::Subtypes]| {
            terms
                .iter()
                .filter_map(|term| self.subtypes(supertype, term))
                .collect()
        };
        Some(match subtypes {
            ast::Subtypes::OneOf(terms) => Subtypes::OneOf(all(terms)),
            ast::Subtypes::And(terms) => Subtypes::And(all(terms)),
            ast::Subtypes::AndOr(terms) => Subtypes::AndOr(all(terms)),
            ast::Subtypes::Only(name) => Subtypes::Only(self.subtype(supertype, *name)?),
        })
    }

    fn subtype(&mut self, supertype: TypeId, name: ast::Name) -> Option<TypeId> {
        let id = self.named_entity(name)?;
        if !self.schema.is_kind_of(id, supertype) && !self.orphans.contains(&id) {
            let supertype = self.schema.name_of(supertype);
            let help = format!("add `SUBTYPE OF ({supertype})` to `{}`", name.text);
            self.warn(
                Lint::NotASubtype,
                name.span,
                format!(
                    "`{}` is listed here, but is no subtype of `{supertype}`",
                    name.text
                ),
                Some(help),
            );
        }
        Some(id)
    }
}
