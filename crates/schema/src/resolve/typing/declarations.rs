//! Declarations that do not fit one another: redeclarations, inverses, bounds and derivations (ISO 10303-11, 9.2).

use crate::lint::Lint;
use crate::resolve::Resolver;
use crate::resolve::annotations::signed_literal;
use crate::resolved::*;
use crate::source::Span;
use crate::syntax::ast;

impl Resolver<'_> {
    pub(in crate::resolve) fn check_declarations(&mut self) {
        for (attribute, inherited) in std::mem::take(&mut self.typing.redeclarations) {
            self.check_redeclaration(attribute, inherited);
        }
        for (inverse, forward, span) in std::mem::take(&mut self.typing.inverses) {
            self.check_inverse(inverse, forward, span);
        }
        for id in (0..self.schema.attributes.len()).map(AttributeId) {
            self.check_inherited_name(id);
            self.check_derivation(id);
        }
        self.check_variables();
    }

    fn name_span(&self, id: AttributeId) -> Span {
        self.attributes[id.0].name.name.span
    }

    fn check_redeclaration(&mut self, id: AttributeId, inherited: AttributeId) {
        let (new, old) = (&self.schema[id], &self.schema[inherited]);
        let place = format!(
            "`{}` is {} in `{}`",
            old.name,
            self.describe(&old.ty),
            self.schema.name_of(old.owner)
        );

        let message = if new.is_optional() && old.is_explicit() && !old.is_optional() {
            format!("{place} and required there, so a subtype cannot make it OPTIONAL")
        } else if self.is_wider(&new.ty, &old.ty) {
            format!(
                "{place}, and {} is no specialisation of that",
                self.describe(&new.ty)
            )
        } else {
            return;
        };
        let help = "a redeclaration can only narrow what the supertype allows".to_owned();
        self.suspect(Lint::Redeclaration, self.name_span(id), message, Some(help));
    }

    /// Whether `new` surely has values that `old` lacks.
    fn is_wider(&self, new: &Type, old: &Type) -> bool {
        let exceeds = |new, old| match (new, old) {
            (Bound::At(new), Bound::At(old)) => new > old,
            (new, old) => new == Bound::Open && matches!(old, Bound::At(_)),
        };
        let length = |width: &Option<Width>| width.map_or(Bound::Open, |width| width.length);
        let lowest = |bound| {
            if bound == Bound::Open {
                Bound::At(0)
            } else {
                bound
            }
        };

        // A defined type may narrow by a rule what its base leaves wide.
        let has_rules = matches!(*new, Type::Named(id) if self.schema.definition_chain(id).any(|id| !self.schema[id].rules.is_empty()));
        match (self.schema.base(new), self.schema.base(old)) {
            _ if !self.overlap(new, old) => true,
            (&Type::Named(new), &Type::Named(old))
                if self.schema.entity(new).is_some() && self.schema.entity(old).is_some() =>
            {
                !self.schema.is_kind_of(new, old) && self.schema.is_kind_of(old, new)
            }
            _ if has_rules => false,
            (Type::Real, Type::Integer)
            | (Type::Number, Type::Integer | Type::Real)
            | (Type::Logical, Type::Boolean) => true,
            (Type::String(new), Type::String(old)) | (Type::Binary(new), Type::Binary(old)) => {
                exceeds(length(new), length(old))
            }
            (Type::Aggregate(narrow), Type::Aggregate(wide)) => {
                let is_same_kind = narrow.kind == wide.kind
                    || matches!(
                        (narrow.kind, wide.kind),
                        (AggregateKind::Set, AggregateKind::Bag) | (_, AggregateKind::Any)
                    );
                // A defined type can be a list of itself, so only what is written here is opened.
                let has_wider_elements = matches!(new, Type::Aggregate(_))
                    && self.is_wider(&narrow.element, &wide.element);
                !is_same_kind
                    || exceeds(narrow.upper, wide.upper)
                    || exceeds(lowest(wide.lower), lowest(narrow.lower))
                    || has_wider_elements
            }
            (&Type::Named(select), _) if self.sort_of(new).is_none() => self
                .schema
                .alternatives(select)
                .into_iter()
                .any(|member| !self.overlap(&Type::Named(member), old)),
            _ => false,
        }
    }

    fn check_inverse(&mut self, inverse: AttributeId, forward: AttributeId, span: Span) {
        let owner = self.schema[inverse].owner;
        let referred = |ty: &Type| match ty {
            &Type::Named(id) => {
                let element = |id| {
                    self.schema
                        .aggregate(&Type::Named(id))
                        .and_then(|aggregate| aggregate.element.named())
                };
                reachable([id], |id| {
                    self.schema
                        .alternatives(id)
                        .into_iter()
                        .chain(element(id))
                        .collect()
                })
            }
            _ => Vec::new(),
        };

        let ty = &self.schema[forward].ty;
        let can_refer = |&id: &TypeId| self.overlap(&Type::Named(id), &Type::Named(owner));
        if *ty.innermost() == Type::Generic || referred(ty.innermost()).iter().any(can_refer) {
            return;
        }

        let Attribute {
            name, owner: user, ..
        } = &self.schema[forward];
        let siblings = self
            .schema
            .entity(*user)
            .into_iter()
            .flat_map(|entity| &entity.attributes)
            .map(|&id| &self.schema[id]);
        let fitting = siblings
            .filter(|other| other.is_explicit())
            .find(|other| other.ty.named().is_some_and(|id| can_refer(&id)));
        let help = fitting.map(|other| format!("did you mean `{}`?", other.name));
        let message = format!(
            "`{name}` is {}, which can never refer to `{}`",
            self.describe(ty),
            self.schema.name_of(owner)
        );
        self.suspect(Lint::InverseTarget, span, message, help);
    }

    fn check_inherited_name(&mut self, id: AttributeId) {
        let attribute = &self.schema[id];
        if self.attributes[id.0].name.inherited.is_some() {
            return;
        }

        let all = self
            .schema
            .entity(attribute.owner)
            .into_iter()
            .flat_map(|entity| &entity.attributes);
        let is_twin = |other: &&Attribute| {
            other.owner != attribute.owner && other.name.eq_ignore_ascii_case(&attribute.name)
        };
        if let Some(twin) = all.map(|&other| &self.schema[other]).find(is_twin) {
            let supertype = self.schema.name_of(twin.owner);
            let message = format!(
                "`{}` is inherited from `{supertype}`, so this is a second attribute of that name",
                attribute.name
            );
            let help = format!("to redeclare it, write `SELF\\{supertype}.{}`", twin.name);
            self.suspect(Lint::InheritedName, self.name_span(id), message, Some(help));
        }
    }

    fn check_derivation(&mut self, id: AttributeId) {
        let schema = &self.schema;
        let (Role::Derived(_), Some(entity)) = (&schema[id].role, schema.entity(schema[id].owner))
        else {
            return;
        };

        // The attributes of the same instance that a derivation reads, as this entity has them.
        let reads = |id: AttributeId| {
            let mut found = Vec::new();
            let Role::Derived(value) = &schema[id].role else {
                return found;
            };
            value.contains(&mut |kind| {
                if let ExprKind::Attribute(base, read) = kind
                    && is_self(base)
                {
                    found.extend(
                        entity
                            .attributes
                            .iter()
                            .find(|&&own| schema[own].original == schema[*read].original),
                    );
                }
                false
            });
            found
        };

        if reachable(reads(id), reads).contains(&id) {
            let message = format!(
                "`{}` is derived from itself, so it can never be evaluated",
                schema[id].name
            );
            self.suspect(Lint::CircularDerivation, self.name_span(id), message, None);
        }
    }

    /// The bounds or the width at the top of a type, as far as they are literals.
    pub(in crate::resolve) fn check_written_bounds(&mut self, ty: &ast::Type) {
        let is_below = |bound: &ast::Expr, least| matches!(signed_literal(bound), Some(Literal::Integer(number)) if number < least);
        let is_open = |bound: &ast::Expr| signed_literal(bound) == Some(Literal::Indeterminate);

        let (bound, message, help) = match ty {
            ast::Type::String(Some(width)) | ast::Type::Binary(Some(width))
                if is_below(&width.length, 1) || is_open(&width.length) =>
            {
                (&width.length, "a width is a positive number", None)
            }
            ast::Type::Aggregate(aggregate) => {
                let Some([lower, upper]) = &aggregate.bounds else {
                    return;
                };

                match aggregate.kind {
                    _ if is_open(lower) => (lower, "a lower bound cannot be `?`", None),
                    AggregateKind::Array if is_open(upper) => (
                        upper,
                        "an ARRAY has a fixed size, so its upper bound cannot be `?`",
                        Some("use a LIST".to_owned()),
                    ),
                    AggregateKind::Array => return,
                    _ if is_below(lower, 0) => (
                        lower,
                        "this bound counts elements, so it cannot be negative",
                        None,
                    ),
                    _ => return,
                }
            }
            _ => return,
        };
        self.suspect(Lint::Bound, bound.span, message.to_owned(), help);
    }
}

fn is_self(expression: &Expr) -> bool {
    match &expression.kind {
        ExprKind::Group(base, _) => is_self(base),
        other => *other == ExprKind::This,
    }
}
