//! Reading the model: cells as values, and attributes.

use std::sync::Arc;

use super::value::UNTYPED;
use super::{Cx, Val};
use crate::Binary;
use crate::dictionary::tables::{Aggregate, AttributeId, Bound, PLAIN, Role, Type, TypeId};
use crate::dictionary::{Column, Reading, Shape};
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
        self.data
            .store
            .ids
            .get(id)
            .map_or_else(|| self.dangling(id), Val::Instance)
    }

    #[inline(always)]
    fn read(&self, segment: u16, cell: Cell, reading: &Reading, owner: &Val) -> Val {
        match (self.data.store.segment(segment).content(cell), reading.base) {
            (Content::Reference(id), _) => self.instance(id),
            (Content::Unset | Content::Derived, _) => Val::Unset,
            (Content::Real(real), Type::Integer) => {
                self.conform(&Val::Real(real, reading.tag), &Type::Integer)
            }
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
        self.note_flaw(Some(id));
        if self.is_access {
            self.fail(&format!("it refers to #{id}, which does not exist"))
        } else {
            Val::Unset
        }
    }

    #[inline(never)]
    fn read_uncommon(
        &self,
        segment: u16,
        cell: Cell,
        &Reading { base, tag, .. }: &Reading,
        owner: &Val,
    ) -> Val {
        let store = &self.data.store;
        match (store.segment(segment).content(cell), base) {
            (Content::Integer(integer), Type::Real) => Val::Real(integer as f64, tag),
            (Content::Integer(integer), _) => Val::Integer(integer, tag),
            (Content::List(span), Type::Many(aggregate)) => self
                .load_with_bounds(segment, span, aggregate, owner)
                .with_type(tag),
            (Content::List(span), _) => Val::StoredList(&PLAIN, segment, span, UNTYPED),
            (Content::Item(name), _) => self.load_item(name, matches!(base, Type::Named(_)), tag),
            (Content::Typed(name, inner), _) => match self.data.binding(name).value_type {
                Some(id) => {
                    self.selected(self.load(segment, inner, &self.schema.facts(id).named, owner))
                }
                None => self.fail(&format!(
                    "it reads a value of the unknown type {}",
                    store.symbols.text(name)
                )),
            },
            (Content::Binary(digits), _) => Val::Bits(
                Arc::new(Binary::from_digits(store.segment(segment).text(digits))),
                tag,
            ),
            (Content::Faulty(text), _) => self.fail(&format!(
                "it reads the faulty value `{}`",
                store.segment(segment).text(text)
            )),
            (
                Content::Unset
                | Content::Derived
                | Content::Reference(_)
                | Content::Real(_)
                | Content::Text(_),
                _,
            ) => Val::Unset,
        }
    }

    fn load_item(&self, name: Symbol, is_enumeration: bool, tag: TypeId) -> Val {
        match (Symbols::logical(name), self.data.binding(name).item) {
            (Some(truth), _) if !is_enumeration => Val::Logical(truth, tag),
            (_, Some(item)) => Val::Item(item, if is_enumeration { tag } else { UNTYPED }),
            _ => self.fail(&format!(
                "it reads the unknown item .{}.",
                self.data.store.symbols.text(name)
            )),
        }
    }

    /// Bounds that are expressions need the instance, which a stored list does not carry.
    #[cold]
    fn load_with_bounds(
        &self,
        segment: u16,
        span: Span,
        aggregate: &Aggregate,
        owner: &Val,
    ) -> Val {
        let cells = self.data.store.segment(segment).cells(span);
        let elements = cells
            .iter()
            .map(|&cell| self.load(segment, cell, &aggregate.element, owner))
            .collect();

        // A bound of `x` may itself read `x`, as `[1:SIZEOF(x)]` does.
        let mut bounds = (None, None);
        let list = Some((segment, span));
        let outer = self.bounding.replace(list);

        if outer != list {
            bounds = (
                self.bound(aggregate.lower, owner),
                self.bound(aggregate.upper, owner),
            );
        }

        self.bounding.set(outer);
        self.bounded_collection(aggregate.kind, bounds, elements)
    }

    pub(crate) fn bound(&self, bound: Bound, owner: &Val) -> Option<i64> {
        match bound {
            Bound::Open => None,
            Bound::At(number) => Some(number),
            Bound::Computed(expression) => self.code.expression(self, expression, owner).whole(),
        }
    }

    /// None for what is no entity value. An instance that the schema cannot describe leaves the rule undecided.
    #[inline]
    pub(crate) fn shape(&self, value: &Val) -> Option<&'m Shape> {
        match value {
            Val::Instance(position) => self
                .data
                .shape_at(*position)
                .or_else(|| self.unknown_entity(*position)),
            Val::Entity(built) => Some(built.shape),
            _ => None,
        }
    }

    #[cold]
    fn unknown_entity(&self, position: u32) -> Option<&'m Shape> {
        let record = self.data.store.record(position);
        self.note_flaw(Some(record.id));
        self.fail(&format!(
            "it reaches #{} {}, which is of no entity of the schema",
            record.id,
            self.data.kind_name(record.kind)
        ));
        None
    }

    /// `value.attribute`; `?` if the value has no such attribute.
    pub fn get(&self, value: &Val, attribute: AttributeId) -> Val {
        let Some(shape) = self.shape(value) else {
            return Val::Unset;
        };
        let Some(position) = shape.position(attribute) else {
            return Val::Unset;
        };
        self.field(value, shape, position)
    }

    /// An explicit attribute, read ahead of its time: `?` where [`Self::get`] would fail or meet a flaw.
    pub fn peek(&self, value: &Val, attribute: AttributeId) -> Val {
        let target = || {
            self.data.store.ids.get(
                self.data
                    .cell(value.position()?, attribute)?
                    .1
                    .narrow_reference()?,
            )
        };

        let is_explicit = || {
            Some(
                self.data
                    .shape_at(value.position()?)?
                    .field(attribute)?
                    .attribute
                    .is_explicit(),
            )
        };

        target()
            .filter(|_| is_explicit() == Some(true))
            .map_or(Val::Unset, Val::Instance)
    }

    /// `value.name`, where the type of the value does not tell which attribute is meant.
    pub fn get_named(&self, value: &Val, name: &str) -> Val {
        let Some(shape) = self.shape(value) else {
            return Val::Unset;
        };
        shape
            .position_of_name(self.schema, name)
            .map_or(Val::Unset, |position| self.field(value, shape, position))
    }

    #[inline(always)]
    fn field(&self, value: &Val, shape: &Shape, position: usize) -> Val {
        let field = &shape.fields[position];
        let (Some(reading), &Val::Instance(instance)) = (&field.reading, value) else {
            return self.computed_field(value, field, position);
        };
        let record = self.data.store.record(instance);
        let Some(&cell) = self.data.store.values(record).1.get(field.slot as usize) else {
            return Val::Unset;
        };
        self.read(record.segment, cell, reading, value)
    }

    #[inline(never)]
    fn computed_field(&self, value: &Val, field: &Column, position: usize) -> Val {
        match (field.attribute.role, value) {
            (Role::Derived(expression), _) => self.derive(value, field.current, expression),
            (Role::Inverse { .. }, _) => self.inverse(value, field.current),
            (_, Val::Entity(built)) => built.values[position].clone(),
            _ => Val::Unset,
        }
    }

    /// `value\entity`.
    pub fn group(&self, value: &Val, entity: TypeId) -> Val {
        if self.is(value, entity) {
            value.clone()
        } else {
            Val::Unset
        }
    }

    /// `value\entity` as an operand of `||` or `=`: only the attributes that this entity itself declares (12.7.4).
    pub fn part(&self, value: &Val, entity: TypeId) -> Val {
        if !self.is(value, entity) {
            return Val::Unset;
        }
        let own = |attribute| {
            if self.schema.owner(attribute) == entity {
                self.get(value, attribute)
            } else {
                Val::Unset
            }
        };
        self.build(self.schema.shape(entity), own)
    }

    /// The text of a string value.
    #[inline]
    pub(crate) fn str<'a>(&'a self, value: &'a Val) -> Option<&'a str> {
        match value {
            Val::Literal(text, _) | Val::Name(text) => Some(text),
            Val::StoredText(segment, text, _) => {
                Some(self.data.store.segment(*segment).text(*text))
            }
            Val::Text(text, _) => Some(text),
            _ => None,
        }
    }
}
