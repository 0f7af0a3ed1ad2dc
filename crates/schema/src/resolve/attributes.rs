//! The attributes of entities: inheritance, redeclaration, inverses and UNIQUE rules.

use foldhash::HashMap;

use super::resolver::Resolver;
use crate::diagnostic::{Problem, did_you_mean};
use crate::lint::Lint;
use crate::resolved::*;
use crate::syntax::ast::{self, Name};

impl<'a> Resolver<'a> {
    pub(super) fn define_attributes(&mut self) {
        for id in self.schema.type_ids() {
            let Some(syntax) = self.enter_entity(id) else {
                continue;
            };

            // Two attributes of one name from two supertypes may both be redeclared.
            self.report_twins(
                "attribute",
                syntax
                    .attributes
                    .iter()
                    .filter(|attribute| attribute.name.inherited.is_none())
                    .map(|attribute| attribute.name.name),
            );
            let first = self.attributes.len();
            for attribute in syntax.attributes.iter() {
                self.declare_attribute(id, attribute);
            }
            self.entity_mut(id).own_attributes = first..self.attributes.len();
        }

        for id in self.entities_from_top.clone() {
            self.enter_type(id);
            for attribute in self.entity_mut(id).own_attributes() {
                self.redeclare(attribute);
            }
            self.entity_mut(id).attributes = self.inherit(id);
        }

        for id in self.schema.type_ids() {
            let Some(syntax) = self.enter_entity(id) else {
                continue;
            };
            for attribute in self.entity_mut(id).own_attributes() {
                self.define_inverse(attribute);
            }

            let labels = self.labels("UR", syntax.unique.iter().map(|rule| rule.label).collect());
            for (rule, label) in syntax.unique.iter().zip(labels) {
                let attributes = rule
                    .attributes
                    .iter()
                    .filter_map(|&name| self.referenced_attribute(id, name))
                    .collect();
                self.entity_mut(id)
                    .unique
                    .push(UniqueRule { label, attributes });
            }
        }
    }

    /// A rule with no label is called by `prefix` and its position.
    pub(super) fn labels(&mut self, prefix: &str, given: Vec<Option<Name<'a>>>) -> Vec<String> {
        self.report_twins("label", given.iter().flatten().copied());
        let is_free = |label: &String| {
            !given
                .iter()
                .flatten()
                .any(|name| name.key.eq_ignore_ascii_case(label))
        };

        let invent = |position| {
            std::iter::successors(Some(format!("{prefix}{position}")), |label| {
                Some(format!("{label}_"))
            })
            .find(is_free)
        };
        given
            .iter()
            .zip(1..)
            .filter_map(|(label, position)| {
                label
                    .map(|label| label.text.to_owned())
                    .or_else(|| invent(position))
            })
            .collect()
    }

    fn declare_attribute(&mut self, owner: TypeId, syntax: &'a ast::Attribute<'a>) {
        let id = AttributeId(self.attributes.len());
        let name = syntax.name.name;
        let role = match syntax.role {
            ast::Role::Explicit { is_optional } => Role::Explicit { is_optional },
            ast::Role::Derived(_) => Role::Derived(Expr::indeterminate()),
            ast::Role::Inverse { .. } => Role::Inverse {
                entity: owner,
                attribute: id,
            },
        };

        let ty = self.data_type(&syntax.ty);
        let doc = syntax.remarks.text.clone();
        let attribute = Attribute {
            name: name.text.to_owned(),
            published_name: None,
            doc,
            owner,
            ty,
            role,
            original: id,
            default: None,
            span: syntax.span,
        };

        self.schema.attributes.push(attribute);
        self.attributes.push(syntax);
        self.attributes_by_name
            .entry(name.key)
            .or_default()
            .push(id);
    }

    fn redeclare(&mut self, id: AttributeId) {
        let owner = self.schema[id].owner;
        let syntax = self.attributes[id.0].name;
        let Some((entity, name)) = syntax.inherited else {
            return;
        };
        if self.types[owner.0].syntax.name.key == entity.key {
            return self.error(
                entity.span,
                format!("`{}` cannot redeclare its own attribute", entity.text),
            );
        }
        let Some(inherited) = self.referenced_attribute(owner, syntax) else {
            return;
        };

        match (&self.schema[inherited].role, &self.schema[id].role) {
            (Role::Explicit { .. }, Role::Explicit { .. } | Role::Derived(_))
            | (Role::Derived(_), Role::Derived(_))
            | (Role::Inverse { .. }, Role::Inverse { .. }) => {}
            (Role::Derived(_), Role::Explicit { .. }) => {
                self.warn(
                    Lint::Redeclaration,
                    name.span,
                    format!(
                        "`{}` is derived in `{}`, and stays so here",
                        name.text, entity.text
                    ),
                    None,
                );
            }
            _ => {
                return self.error(
                    name.span,
                    format!(
                        "only an inverse attribute can redeclare an inverse one, and `{}` changes its kind",
                        name.text
                    ),
                );
            }
        }

        self.typing.redeclarations.push((id, inherited));
        self.schema[id].original = self.schema[inherited].original;
        if name.span == syntax.name.span {
            self.schema[id].name = self.schema[inherited].name.clone();
        }
    }

    /// The runtime lays out an instance by the same steps.
    fn inherit(&self, id: TypeId) -> Vec<AttributeId> {
        let schema = &self.schema;
        let lineage = schema
            .entity(id)
            .into_iter()
            .flat_map(|entity| &entity.lineage)
            .filter_map(|&ancestor| schema.entity(ancestor));
        let mut declared: Vec<_> = lineage.flat_map(Entity::own_attributes).collect();
        declared.sort_by_key(|&id| (schema[id].original != id, !schema[id].is_explicit()));
        let mut current = Vec::<AttributeId>::new();
        let mut positions = HashMap::default();
        for id in declared {
            let position = *positions
                .entry(schema[id].original)
                .or_insert(current.len());
            match current.get_mut(position) {
                Some(earlier) if schema[id].is_explicit() && !schema[*earlier].is_explicit() => {}
                Some(earlier) => *earlier = id,
                None => current.push(id),
            }
        }
        current
    }

    /// The attribute of this name: the entity's own, or else the first that it inherits, or else one since renamed.
    pub(super) fn attribute_of(&self, id: TypeId, key: &str) -> Option<AttributeId> {
        let entity = self.schema.entity(id)?;
        let named = self.attributes_by_name.get(key)?;
        let is_named = |attribute: &AttributeId| self.attributes[attribute.0].name.name.key == key;
        let earlier = || {
            named
                .iter()
                .copied()
                .find(|&attribute| entity.lineage.contains(&self.schema[attribute].owner))
        };

        entity
            .own_attributes()
            .find(is_named)
            .or_else(|| entity.attributes.iter().copied().find(is_named))
            .or_else(earlier)
    }

    pub(super) fn attribute_names(&self, id: TypeId) -> impl Iterator<Item = &str> {
        self.schema
            .entity(id)
            .into_iter()
            .flat_map(|entity| &entity.attributes)
            .map(|&attribute| self.schema[attribute].name.as_str())
    }

    fn required_attribute(&mut self, entity: TypeId, name: Name) -> Option<AttributeId> {
        let found = self.attribute_of(entity, name.key);
        if found.is_none() && !self.orphans.contains(&entity) {
            let problem = Problem::error(
                name.span,
                format!(
                    "`{}` has no attribute `{}`",
                    self.schema.name_of(entity),
                    name.text
                ),
            );
            self.problems
                .push(problem.with_help(did_you_mean(name.text, self.attribute_names(entity))));
        }
        found
    }

    /// `name`, or `SELF\supertype.name`.
    fn referenced_attribute(
        &mut self,
        entity: TypeId,
        syntax: ast::AttributeName,
    ) -> Option<AttributeId> {
        let Some((supertype, name)) = syntax.inherited else {
            return self.required_attribute(entity, syntax.name);
        };

        // A supertype of a supertype need not be imported.
        let lineage = &self.schema.entity(entity)?.lineage;
        let implied = lineage
            .iter()
            .copied()
            .find(|ancestor| self.types[ancestor.0].syntax.name.key == supertype.key);
        self.look_up(supertype, |_| true);
        let id = implied.or_else(|| self.named_entity(supertype))?;

        if !self.schema.is_kind_of(entity, id) {
            if !self.orphans.contains(&entity) {
                self.error(
                    supertype.span,
                    format!(
                        "`{}` is no supertype of `{}`",
                        supertype.text,
                        self.schema.name_of(entity)
                    ),
                );
            }
            return None;
        }
        self.required_attribute(id, name)
    }

    fn define_inverse(&mut self, id: AttributeId) {
        let syntax = self.attributes[id.0];
        let ast::Role::Inverse {
            entity: qualifier,
            attribute: name,
        } = syntax.role
        else {
            return;
        };

        let element = match &self.schema[id].ty {
            Type::Aggregate(aggregate)
                if matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag) =>
            {
                &aggregate.element
            }
            other => other,
        };

        let entity = match *element {
            Type::Named(entity) if self.schema.entity(entity).is_some() => entity,
            Type::Generic if self.is_incomplete || !self.problems.is_empty() => return,
            _ => {
                return self.error(
                    syntax.name.name.span,
                    "an inverse attribute is of an entity, or of a SET or BAG of one".to_owned(),
                );
            }
        };

        let Some(attribute) = self.referenced_attribute(
            entity,
            ast::AttributeName {
                name,
                inherited: qualifier.map(|qualifier| (qualifier, name)),
            },
        ) else {
            return;
        };

        self.typing.inverses.push((id, attribute, name.span));
        let attribute = self.schema[attribute].original;
        if !self.schema[attribute].is_explicit() {
            return self.error(
                name.span,
                format!(
                    "`{}` is no explicit attribute, so it has no inverse",
                    name.text
                ),
            );
        }
        self.schema[id].role = Role::Inverse { entity, attribute };
    }
}
