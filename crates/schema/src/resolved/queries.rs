//! Questions about a resolved schema that several of its readers ask.

use foldhash::HashSet;

use super::*;

impl SchemaSet {
    pub fn name(&self) -> &str {
        self.modules.first().map_or("", |module| &module.name)
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + Clone + use<> {
        (0..self.types.len()).map(TypeId)
    }

    pub fn algorithm_ids(&self) -> impl Iterator<Item = AlgorithmId> + Clone + use<> {
        (0..self.algorithms.len()).map(AlgorithmId)
    }

    pub fn name_of(&self, id: TypeId) -> &str {
        &self[id].head.name
    }

    /// For the names that users give on the command line and in the configuration.
    pub fn types_named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = TypeId> + 'a {
        self.type_ids()
            .filter(move |&id| self.name_of(id).eq_ignore_ascii_case(name))
    }

    pub fn entity(&self, id: TypeId) -> Option<&Entity> {
        if let Body::Entity(entity) = &self[id].body {
            Some(entity)
        } else {
            None
        }
    }

    /// Whether `entity` is `other` or one of its subtypes.
    pub fn is_kind_of(&self, entity: TypeId, other: TypeId) -> bool {
        self.entity(entity)
            .is_some_and(|entity| entity.lineage.contains(&other))
    }

    /// The entity and its subtypes at any depth.
    pub fn descendants(&self, entity: TypeId) -> Vec<TypeId> {
        reachable([entity], |id| {
            self.entity(id)
                .map(|entity| entity.subtypes.clone())
                .unwrap_or_default()
        })
    }

    /// `ty` with any defined types taken off.
    pub fn base<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Type::Named(id) = ty
            && let Body::Defined(underlying) = &self[*id].body
        {
            ty = underlying;
        }
        ty
    }

    /// The type, and the named types that it is defined on.
    pub fn definition_chain(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| {
            if let Body::Defined(Type::Named(next)) = self[id].body {
                Some(next)
            } else {
                None
            }
        })
    }

    /// The body at the end of [`Self::definition_chain`].
    pub fn root_body(&self, id: TypeId) -> &Body {
        &self[self.definition_chain(id).last().unwrap_or(id)].body
    }

    pub fn is_select(&self, id: TypeId) -> bool {
        matches!(self.root_body(id), Body::Select(_))
    }

    /// Whether a value of a defined type can break a rule, a width or a bound.
    pub fn is_constrained(&self, id: TypeId) -> bool {
        self.definition_chain(id)
            .any(|id| !self[id].rules.is_empty())
            || matches!(
                self.base(&Type::Named(id)),
                Type::String(Some(_)) | Type::Binary(Some(_)) | Type::Aggregate(_)
            )
    }

    pub fn aggregate<'a>(&'a self, ty: &'a Type) -> Option<&'a Aggregate> {
        if let Type::Aggregate(aggregate) = self.base(ty) {
            Some(aggregate)
        } else {
            None
        }
    }

    /// The type itself and, if it is a select, its members at any depth.
    pub fn with_members(&self, id: TypeId) -> Vec<TypeId> {
        reachable([id], |id| match &self[id].body {
            Body::Select(members) => members.all.clone(),
            Body::Defined(Type::Named(underlying)) if self.is_select(id) => vec![*underlying],
            _ => Vec::new(),
        })
    }

    /// What a value of the type can be, with selects opened up.
    pub fn alternatives(&self, id: TypeId) -> Vec<TypeId> {
        self.with_members(id)
            .into_iter()
            .filter(|&member| !self.is_select(member))
            .collect()
    }

    /// The attributes that a file lists for the entity, in that order. One that is derived here is written `*`.
    pub fn slots<'a>(&'a self, entity: &'a Entity) -> impl Iterator<Item = AttributeId> + 'a {
        entity
            .attributes
            .iter()
            .copied()
            .filter(|&id| self[self[id].original].is_explicit())
    }

    /// The property set that an attribute of a property set holds by value.
    pub fn nested_set(&self, attribute: AttributeId) -> Option<TypeId> {
        let is_set = |id| self.entity(id).is_some_and(|entity| entity.is_property_set);
        let Attribute {
            ty: Type::Named(id),
            owner,
            ..
        } = self[attribute]
        else {
            return None;
        };
        (is_set(owner) && is_set(id)).then_some(id)
    }

    /// Whether `element` is one element for the aggregate `whole` by their declared types, though its value may be an
    /// aggregate too (12.6.2 to 12.6.3).
    pub fn is_nested_element(&self, element: &Expr, whole: &Expr) -> bool {
        let Some(aggregate) = self.aggregate(&whole.ty) else {
            return false;
        };

        let depth = |ty| {
            std::iter::successors(self.aggregate(ty), |outer| self.aggregate(&outer.element))
                .take(64)
                .count()
        };
        let is_declared = |value: &Expr| {
            value
                .root_variable()
                .is_some_and(|id| self[id].owner.is_some())
        };
        let is_aggregate = |&member: &TypeId| self.aggregate(&Type::Named(member)).is_some();

        match (&element.ty, &aggregate.element) {
            (&Type::Named(id), _) if self.is_select(id) => {
                self.alternatives(id).iter().any(is_aggregate)
            }
            (Type::Named(id), &Type::Named(select)) if self.is_select(select) => {
                is_aggregate(id) && self.with_members(select).contains(id)
            }

            // GENERIC is declared for both, as in a function that makes a set of a bag.
            (Type::Generic, Type::Generic) => {
                let is_of_generics = |base: &Expr| {
                    matches!(base.kind, ExprKind::Variable(_)) && self.aggregate(&base.ty).is_some()
                };
                let is_plain = match &element.kind {
                    ExprKind::Variable(_) => true,
                    ExprKind::Index(operands) => is_of_generics(&operands[0]),
                    _ => false,
                };
                is_plain && is_declared(element) && is_of_generics(whole)
            }
            (ty, _) => {
                depth(ty) > 0
                    && depth(&whole.ty) == depth(ty) + 1
                    && *ty.innermost() != Type::Generic
            }
        }
    }

    /// The line at which it starts, from 1.
    pub fn line_of(&self, span: Span) -> u32 {
        self.sources[span.file as usize].line_of(span.start).0 as u32
    }

    /// The line at which it ends.
    pub fn last_line_of(&self, span: Span) -> u32 {
        self.sources[span.file as usize].line_of(span.end).0 as u32
    }

    /// The source of a declaration, as it is written.
    pub fn source_text(&self, span: Span) -> &str {
        &self.sources[span.file as usize].text[span.range()]
    }
}

impl Entity {
    pub fn own_attributes(&self) -> impl Iterator<Item = AttributeId> + use<> {
        self.own_attributes.clone().map(AttributeId)
    }
}

impl Attribute {
    pub fn is_explicit(&self) -> bool {
        matches!(self.role, Role::Explicit { .. })
    }

    pub fn is_optional(&self) -> bool {
        matches!(self.role, Role::Explicit { is_optional: true })
    }

    pub fn published_name(&self) -> &str {
        self.published_name.as_deref().unwrap_or(&self.name)
    }
}

impl Algorithm {
    /// The WHERE clauses, if it is a global rule.
    pub fn rules(&self) -> &[DomainRule] {
        if let AlgorithmKind::GlobalRule { rules, .. } = &self.kind {
            rules
        } else {
            &[]
        }
    }

    /// Whether any expression in its body passes the test.
    pub fn contains(&self, test: &mut impl FnMut(&ExprKind) -> bool) -> bool {
        self.locals
            .iter()
            .flat_map(|(_, initial)| initial)
            .any(|initial| initial.contains(test))
            || self.body.iter().any(|statement| statement.contains(test))
    }
}

/// `starts` and all that `next` leads to from them, depth first, each once.
pub fn reachable<T: Copy + Eq + std::hash::Hash>(
    starts: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Vec<T>,
) -> Vec<T> {
    let mut pending: Vec<_> = starts.into_iter().collect();
    pending.reverse();
    let mut found = Vec::new();
    let mut seen = HashSet::default();
    while let Some(node) = pending.pop() {
        if seen.insert(node) {
            found.push(node);
            pending.extend(next(node).into_iter().rev());
        }
    }
    found
}
