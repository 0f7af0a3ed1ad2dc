//! Whether two types can have a value in common.

use std::rc::Rc;

use crate::limits;
use crate::resolve::Resolver;
use crate::resolved::*;

/// A family of types that operators treat alike.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Number,
    Logical,
    String,
    Binary,
    Item,
    Entity,
    Aggregate,
}

impl Resolver<'_> {
    /// The type of an expression. It is finer than `Expr::ty` where only the checker needs to know.
    pub(super) fn type_of(&self, expression: &Expr) -> Type {
        if expression.ty != Type::Generic {
            return expression.ty.clone();
        }

        let is_text = |ty: &Type| matches!(self.schema.base(ty), Type::String(_) | Type::Binary(_));
        let is_number = |ty: &Type| {
            matches!(
                self.schema.base(ty),
                Type::Integer | Type::Real | Type::Number
            )
        };

        let text_in = |base: &Expr| Some(self.schema.base(&base.ty).clone()).filter(is_text);
        let finer = match &expression.kind {
            ExprKind::Binary(Operator::Power, _)
            | ExprKind::Builtin(Builtin::Value | Builtin::Abs, _) => Some(Type::Number),
            ExprKind::Prefix(Prefix::Minus, _) => Some(Type::Number),
            ExprKind::Index(operands) => text_in(&operands[0]),
            ExprKind::Slice(operands) => text_in(&operands[0]),
            ExprKind::Binary(Operator::Join, operands)
                if self.sort_of(&operands[1].ty) == Some(Sort::Entity) =>
            {
                Some(operands[1].ty.clone())
            }
            ExprKind::Binary(_, operands) => {
                match operands.each_ref().map(|operand| self.type_of(operand)) {
                    [left, right] if is_number(&left) && is_number(&right) => Some(Type::Number),
                    [left, right] if is_text(&left) && is_text(&right) => {
                        Some(self.schema.base(&left).clone())
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        finer.unwrap_or(Type::Generic)
    }

    /// The type in EXPRESS, with what a defined type comes down to.
    pub(super) fn describe(&self, ty: &Type) -> String {
        let printer = Printer::new(&self.schema);
        let plain = |ty| printer.ty(ty).replace(" [0:?]", "");

        match self.schema.base(ty) {
            base if base != ty => format!("`{}` ({})", plain(ty), plain(base)),
            _ if self.sort_of(ty) == Some(Sort::Item) => format!("the enumeration `{}`", plain(ty)),
            _ => format!("`{}`", plain(ty)),
        }
    }

    pub(super) fn describe_value(&self, value: &Expr) -> String {
        match &value.kind {
            ExprKind::Item(name, None) => format!("the item `{name}`"),
            _ => self.describe(&self.type_of(value)),
        }
    }

    /// None for a select and for `GENERIC`.
    pub(super) fn sort_of(&self, ty: &Type) -> Option<Sort> {
        Some(match *self.schema.base(ty) {
            Type::Integer | Type::Real | Type::Number => Sort::Number,
            Type::Boolean | Type::Logical => Sort::Logical,
            Type::String(_) => Sort::String,
            Type::Binary(_) => Sort::Binary,
            Type::Aggregate(_) => Sort::Aggregate,
            Type::Named(id) if self.schema.entity(id).is_some() => Sort::Entity,
            Type::Named(id) if !self.schema.is_select(id) => Sort::Item,
            Type::Named(_) | Type::Generic => return None,
        })
    }

    /// The members of a select at any depth; none if the type is no select, or may get members from elsewhere.
    fn members_of(&self, ty: &Type) -> Option<Rc<[TypeId]>> {
        let &Type::Named(id) = self.schema.base(ty) else {
            return None;
        };
        let mut known = self.typing.alternatives.borrow_mut();

        let members = known.entry(id).or_insert_with(|| {
            let is_open = |&member: &TypeId| matches!(&self.schema[member].body, Body::Select(choices) if choices.is_extensible);
            let may_grow = self.schema.with_members(id).iter().any(is_open);
            if may_grow { Rc::default() } else { self.schema.alternatives(id).into() }
        });
        (!members.is_empty()).then(|| members.clone())
    }

    /// Whether `test` holds for the type or, if that is a select, for one of its members. What is unknown passes.
    pub(super) fn any_member(&self, ty: &Type, test: &dyn Fn(&Type) -> bool) -> bool {
        if self.sort_of(ty).is_some() {
            return test(ty);
        }

        let passes = |&member: &TypeId| {
            self.sort_of(&Type::Named(member)).is_none() || test(&Type::Named(member))
        };
        self.members_of(ty)
            .is_none_or(|members| members.iter().any(passes))
    }

    pub(super) fn may_be(&self, value: &Expr, sort: Sort) -> bool {
        match value.kind {
            ExprKind::Item(..) => sort == Sort::Item,
            _ => self.any_member(&self.type_of(value), &|ty| self.sort_of(ty) == Some(sort)),
        }
    }

    /// Whether the expression can give a value of the type.
    pub(super) fn may_fit(&self, value: &Expr, ty: &Type) -> bool {
        match (&value.kind, self.schema.aggregate(ty)) {
            (ExprKind::Item(name, None), _) => self.any_member(ty, &|ty| self.has_item(ty, name)),
            (ExprKind::Aggregate(elements), Some(aggregate)) => elements
                .iter()
                .all(|(element, _)| self.may_fit(element, &aggregate.element)),
            _ => self.overlap(&self.type_of(value), ty),
        }
    }

    /// Whether two expressions can give the same value.
    pub(super) fn may_match(&self, one: &Expr, other: &Expr) -> bool {
        match (&one.kind, &other.kind) {
            (ExprKind::Item(_, None), _) => self.may_fit(one, &self.type_of(other)),
            _ => self.may_fit(other, &self.type_of(one)),
        }
    }

    fn has_item(&self, ty: &Type, name: &str) -> bool {
        let &Type::Named(id) = self.schema.base(ty) else {
            return false;
        };
        let Body::Enumeration(items) = &self.schema[id].body else {
            return false;
        };
        items.is_extensible
            || items
                .all
                .iter()
                .any(|item| item.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn overlap(&self, one: &Type, other: &Type) -> bool {
        self.overlap_within(one, other, &std::cell::Cell::new(limits::AGGREGATE_NESTING))
    }

    /// A select can hold a list of itself, so only so many `aggregates` are opened, and the answer is then yes.
    fn overlap_within(
        &self,
        one: &Type,
        other: &Type,
        aggregates: &std::cell::Cell<usize>,
    ) -> bool {
        let plain_overlap =
            |one: &Type, other: &Type| match (self.schema.base(one), self.schema.base(other)) {
                _ if self.sort_of(one) != self.sort_of(other) => false,
                (Type::Aggregate(one), Type::Aggregate(other)) => {
                    aggregates.replace(aggregates.get().saturating_sub(1)) == 0
                        || self.overlap_within(&one.element, &other.element, aggregates)
                }
                (&Type::Named(one), &Type::Named(other)) => {
                    match (&self.schema[one].body, &self.schema[other].body) {
                        (Body::Enumeration(one), Body::Enumeration(other)) => {
                            one.family == other.family
                        }
                        _ => self.may_be_one_instance(one, other),
                    }
                }
                _ => true,
            };

        one == other
            || self.any_member(one, &|one| {
                self.any_member(other, &|other| plain_overlap(one, other))
            })
    }

    /// Entities of one graph can meet in a complex instance, unless a `ONEOF` keeps them apart (ISO 10303-11, 9.2.5).
    pub(super) fn may_be_one_instance(&self, one: TypeId, other: TypeId) -> bool {
        let schema = &self.schema;
        if schema.is_kind_of(one, other) || schema.is_kind_of(other, one) {
            return true;
        }
        if self.graph_of(one) != self.graph_of(other) {
            return false;
        }

        let ancestors = schema
            .entity(one)
            .into_iter()
            .flat_map(|entity| &entity.lineage);
        let shared = ancestors.filter(|&&ancestor| schema.is_kind_of(other, ancestor));
        let mut constraints = shared
            .filter_map(|&ancestor| schema.entity(ancestor))
            .flat_map(|entity| &entity.constraints);
        let are_exclusive = constraints.any(|constraint| {
            let Subtypes::OneOf(terms) = constraint else {
                return false;
            };

            let term_of = |id| {
                terms.iter().position(
                    |term| matches!(*term, Subtypes::Only(top) if schema.is_kind_of(id, top)),
                )
            };
            term_of(one)
                .zip(term_of(other))
                .is_some_and(|(ours, theirs)| ours != theirs)
        });

        !are_exclusive
            || schema
                .descendants(one)
                .into_iter()
                .any(|subtype| schema.is_kind_of(subtype, other))
    }

    fn graph_of(&self, entity: TypeId) -> TypeId {
        let mut graphs = self.typing.graphs.borrow_mut();
        if let Some(&known) = graphs.get(&entity) {
            return known;
        }

        let neighbours = |id| {
            self.schema
                .entity(id)
                .map(|it| [&it.supertypes[..], &it.subtypes].concat())
                .unwrap_or_default()
        };
        graphs.extend(
            reachable([entity], neighbours)
                .into_iter()
                .map(|relative| (relative, entity)),
        );
        entity
    }
}
