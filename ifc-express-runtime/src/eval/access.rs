//! Reading the model: cells as values, attributes, inverses and USEDIN.

use std::borrow::Cow;
use std::sync::Arc;

use super::value::UNTYPED;
use super::{Cx, Val};
use crate::Binary;
use crate::schema::tables::{Aggregate, AttributeId, Bound, Kind, PLAIN, Role, Type, TypeId};
use crate::schema::{Field, Reading, Shape};
use crate::store::{Cell, Content, Span, Symbol, Symbols};

impl<'m> Cx<'m> {
    /// The value of a cell that is declared as `ty`. A value of another type is taken as it is.
    #[inline]
    pub(crate) fn load(&self, segment: u16, cell: Cell, ty: &Type, owner: &Val) -> Val {
        match cell.narrow_reference() {
            Some(id) => self.instance(id),
            None => self.read(segment, cell, &self.schema.reading(*ty), owner),
        }
    }

    #[inline(always)]
    fn instance(&self, id: u64) -> Val {
        self.model.store.ids.get(id).map_or_else(|| self.dangling(id), Val::Instance)
    }

    #[inline(always)]
    fn read(&self, segment: u16, cell: Cell, reading: &Reading, owner: &Val) -> Val {
        match (self.model.store.segment(segment).content(cell), reading.base) {
            (Content::Reference(id), _) => self.instance(id),
            (Content::Unset | Content::Derived, _) => Val::Unset,
            (Content::Real(real), _) => Val::Real(real, reading.tag),
            (Content::Text(text), _) => Val::StoredText(segment, text, reading.tag),
            (Content::List(span), Type::Many(aggregate)) if !reading.has_computed_bounds => {
                Val::StoredList(aggregate, segment, span, reading.tag)
            }
            _ => self.read_uncommon(segment, cell, reading, owner),
        }
    }

    #[cold]
    fn dangling(&self, id: u64) -> Val {
        if self.is_access { self.fail(&format!("it refers to #{id}, which does not exist")) } else { Val::Unset }
    }

    #[inline(never)]
    fn read_uncommon(&self, segment: u16, cell: Cell, &Reading { base, tag, .. }: &Reading, owner: &Val) -> Val {
        let store = &self.model.store;
        match (store.segment(segment).content(cell), base) {
            (Content::Integer(integer), Type::Real) => Val::Real(integer as f64, tag),
            (Content::Integer(integer), _) => Val::Integer(integer, tag),
            (Content::List(span), Type::Many(aggregate)) => {
                self.load_with_bounds(segment, span, aggregate, owner).with_type(tag)
            }
            (Content::List(span), _) => Val::StoredList(&PLAIN, segment, span, UNTYPED),
            (Content::Item(name), _) => self.load_item(name, matches!(base, Type::Named(_)), tag),
            (Content::Typed(name, inner), _) => match self.model.binding(name).value_type {
                Some(id) => self.load(segment, inner, &self.schema.facts(id).named, owner),
                None => self.fail(&format!("it reads a value of the unknown type {}", store.symbols.text(name))),
            },
            (Content::Binary(digits), _) => {
                Val::Bits(Arc::new(Binary::from_digits(store.segment(segment).text(digits))), tag)
            }
            (Content::Faulty(text), _) => {
                self.fail(&format!("it reads the faulty value `{}`", store.segment(segment).text(text)))
            }
            (Content::Unset | Content::Derived | Content::Reference(_) | Content::Real(_) | Content::Text(_), _) => {
                Val::Unset
            }
        }
    }

    fn load_item(&self, name: Symbol, is_enumeration: bool, tag: TypeId) -> Val {
        match (Symbols::logical(name), self.model.binding(name).item) {
            (Some(truth), _) if !is_enumeration => Val::Logical(truth, tag),
            (_, Some(item)) => Val::Item(item, if is_enumeration { tag } else { UNTYPED }),
            _ => self.fail(&format!("it reads the unknown item .{}.", self.model.store.symbols.text(name))),
        }
    }

    /// Bounds that are expressions need the instance, which a stored list does not carry.
    #[cold]
    fn load_with_bounds(&self, segment: u16, span: Span, aggregate: &Aggregate, owner: &Val) -> Val {
        let cells = self.model.store.segment(segment).cells(span);
        let elements = cells.iter().map(|&cell| self.load(segment, cell, &aggregate.element, owner)).collect();
        // A bound of `x` may itself read `x`, as `[1:SIZEOF(x)]` does.
        let (mut bounds, list) = ((None, None), Some((segment, span)));
        let outer = self.bounding.replace(list);
        if outer != list {
            bounds = (self.bound(aggregate.lower, owner), self.bound(aggregate.upper, owner));
        }
        self.bounding.set(outer);
        self.bounded_collection(aggregate.kind, bounds, elements)
    }

    pub(crate) fn bound(&self, bound: Bound, owner: &Val) -> Option<i64> {
        match bound {
            Bound::Open => None,
            Bound::At(number) => Some(number),
            Bound::Computed(expression) => self.enter().and_then(|_frame| expression(self, owner).whole()),
        }
    }

    /// None for what is no entity value. An instance that the schema cannot describe leaves the rule undecided.
    #[inline]
    pub(crate) fn shape(&self, value: &Val) -> Option<&'m Shape> {
        match value {
            Val::Instance(position) => self.model.shape_at(*position).or_else(|| self.unknown_entity(*position)),
            Val::Entity(built) => Some(built.shape),
            _ => None,
        }
    }

    #[cold]
    fn unknown_entity(&self, position: u32) -> Option<&'m Shape> {
        let record = self.model.store.record(position);
        self.fail(&format!(
            "it reaches #{} {}, which is of no entity of the schema",
            record.id,
            self.model.kind_name(record.kind)
        ));
        None
    }

    /// `value.attribute`; `?` if the value has no such attribute.
    pub fn get(&self, value: &Val, attribute: AttributeId) -> Val {
        let Some(shape) = self.shape(value) else { return Val::Unset };
        let Some(position) = shape.position(attribute) else { return Val::Unset };
        self.field(value, shape, position)
    }

    /// `value.name`, where the type of the value does not tell which attribute is meant.
    pub fn get_named(&self, value: &Val, name: &str) -> Val {
        let Some(shape) = self.shape(value) else { return Val::Unset };
        shape.position_of_name(self.schema, name).map_or(Val::Unset, |position| self.field(value, shape, position))
    }

    #[inline(always)]
    fn field(&self, value: &Val, shape: &Shape, position: usize) -> Val {
        let field = &shape.fields[position];
        let (Some(reading), &Val::Instance(instance)) = (&field.reading, value) else {
            return self.computed_field(value, field, position);
        };
        let record = self.model.store.record(instance);
        let Some(&cell) = self.model.store.values(record).1.get(field.slot as usize) else { return Val::Unset };
        self.read(record.segment, cell, reading, value)
    }

    #[inline(never)]
    fn computed_field(&self, value: &Val, field: &Field, position: usize) -> Val {
        match (field.attribute.role, value) {
            (Role::Derived(expression), _) => self.enter().map_or(Val::Unset, |_frame| expression(self, value)),
            (Role::Inverse { .. }, _) => self.inverse(value, field.current),
            (_, Val::Entity(built)) => built.values[position].clone(),
            _ => Val::Unset,
        }
    }

    /// `value\entity`.
    pub fn group(&self, value: &Val, entity: TypeId) -> Val {
        if self.is(value, entity) { value.clone() } else { Val::Unset }
    }

    /// All instances of an entity, in a global rule.
    pub fn population(&self, entity: TypeId) -> Val {
        Val::Population(entity)
    }

    fn inverse(&self, value: &Val, attribute: AttributeId) -> Val {
        let target = if let Val::Instance(position) = value { *position } else { u32::MAX };
        match self.schema.attribute(attribute).ty {
            Type::Many(Aggregate { kind: Kind::Bag, .. }) => {
                self.instances(Kind::Bag, &self.inverse_users(target, attribute))
            }
            Type::Many(_) => self.users(target, attribute, Kind::Set),
            _ => match *self.model.users(attribute).of(target) {
                [user] => Val::Instance(user),
                _ => Val::Unset,
            },
        }
    }

    /// The members of an inverse attribute: a bag holds a user as often as it refers to the target.
    pub(crate) fn inverse_users(&self, target: u32, inverse: AttributeId) -> Cow<'m, [u32]> {
        let users = self.model.users(inverse).of(target);
        let declared = self.schema.attribute(inverse);
        let (Role::Inverse { attribute, .. }, Type::Many(Aggregate { kind: Kind::Bag, .. })) =
            (declared.role, declared.ty)
        else {
            return users.into();
        };
        let mut repeated = Vec::new();
        for &user in users {
            self.model.targets(user, attribute, |other| repeated.extend((other == target).then_some(user)));
        }
        repeated.into()
    }

    fn users(&self, target: u32, attribute: AttributeId, kind: Kind) -> Val {
        let range = self.model.users(attribute).range(target);
        Val::Users(attribute, Span { start: range.start as u32, len: range.len() as u32 }, kind)
    }

    fn instances(&self, kind: Kind, positions: &[u32]) -> Val {
        self.collection(kind, positions.iter().copied().map(Val::Instance).collect())
    }

    /// `USEDIN(value, 'SCHEMA.ENTITY.ATTRIBUTE')` with a role that was resolved when generating.
    pub fn used_in(&self, value: &Val, entity: TypeId, attribute: AttributeId) -> Val {
        let &Val::Instance(target) = value else { return self.unused(value) };
        let is_of_entity = |&user: &u32| self.model.shape_at(user).is_some_and(|shape| shape.is(entity));
        if entity == self.schema.owner(attribute) {
            return self.users(target, attribute, Kind::Bag);
        }
        let users = self.model.users(attribute).of(target);
        self.spend(users.len());
        self.collection(Kind::Bag, users.iter().copied().filter(is_of_entity).map(Val::Instance).collect())
    }

    fn unused(&self, value: &Val) -> Val {
        if value.exists() { self.collection(Kind::Bag, Vec::new()) } else { Val::Unset }
    }

    /// `USEDIN(value, role)`.
    pub fn used_in_named(&self, value: &Val, role: &Val) -> Val {
        let Some(role) = self.str(role) else { return Val::Unset };
        if let (&Val::Instance(target), "") = (value, role) {
            let mut users = Vec::new();
            self.roles(target, |user, _| users.push(user));
            return self.instances(Kind::Bag, &users);
        }
        let resolved = role.rsplit_once('.').and_then(|(entity, name)| {
            let entity = self.schema.find_qualified(entity).filter(|&id| self.schema.is_entity(id))?;
            let shape = self.schema.shape(entity);
            Some((entity, shape.fields[..shape.slots].get(shape.position_of_name(self.schema, name)?)?.original))
        });
        resolved.map_or_else(|| self.unused(value), |(entity, attribute)| self.used_in(value, entity, attribute))
    }

    pub fn roles_of(&self, value: &Val) -> Val {
        let mut roles = Vec::new();
        match *value {
            Val::Unset => return Val::Unset,
            Val::Instance(target) => self.roles(target, |_, attribute| roles.push(attribute)),
            _ => {}
        }
        roles.sort_unstable();
        roles.dedup();
        self.collection(Kind::Set, roles.into_iter().map(|role| Val::Name(self.schema.role_name(role))).collect())
    }

    /// Calls `visit` with each user of `target`, once for each attribute through which it is one.
    fn roles(&self, target: u32, mut visit: impl FnMut(u32, AttributeId)) {
        for &user in self.model.users_in_any_role().of(target) {
            let Some(shape) = self.shape(&Val::Instance(user)).filter(|shape| self.spend(shape.slots)) else { return };
            let (segment, cells) = self.model.store.values(self.model.store.record(user));
            for field in &shape.fields[..shape.slots] {
                let is_used = match cells.get(field.slot as usize).map(|&cell| segment.content(cell)) {
                    Some(Content::Reference(id)) => self.model.store.ids.get(id) == Some(target),
                    // The index answers at once, however long the list is.
                    Some(Content::List(_) | Content::Typed(..)) => {
                        self.model.users(field.original).of(target).binary_search(&user).is_ok()
                    }
                    _ => false,
                };
                if is_used {
                    visit(user, field.original);
                }
            }
        }
    }

    /// The text of a string value.
    #[inline]
    pub(crate) fn str<'a>(&'a self, value: &'a Val) -> Option<&'a str> {
        match value {
            Val::Literal(text, _) | Val::Name(text) => Some(text),
            Val::StoredText(segment, text, _) => Some(self.model.store.segment(*segment).text(*text)),
            Val::Text(text, _) => Some(text),
            _ => None,
        }
    }
}
