//! Giving a value the type of its target, changing part of a variable, and building entity values.

use std::cell::RefCell;
use std::sync::Arc;

use foldhash::HashMap;

use super::{Built, Cx, Val};
use crate::dictionary::Shape;
use crate::dictionary::tables::{Aggregate, AttributeId, Body, Bound, Kind, Type, TypeId};

/// One qualifier on the left of an assignment.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    Attribute(AttributeId),
    Named(&'a str),
    Index(&'a Val),
    /// `[first:last]`, of a string or a binary.
    Slice(&'a Val, &'a Val),
}

/// The variables of an algorithm that those declared inside it use too.
#[derive(Default)]
pub struct Captured(RefCell<HashMap<usize, Val>>);

impl Captured {
    pub fn get(&self, variable: usize) -> Val {
        self.0.borrow().get(&variable).cloned().unwrap_or_default()
    }

    pub fn set(&self, variable: usize, value: Val) {
        self.0.borrow_mut().insert(variable, value);
    }
}

impl Cx<'_> {
    /// `value` as it is once assigned to something of type `ty`.
    pub fn conform(&self, value: &Val, ty: &Type) -> Val {
        match (*ty, value) {
            (Type::Real, &Val::Integer(integer, tag)) => Val::Real(integer as f64, tag),
            (Type::Integer, &Val::Real(_, tag)) => value
                .whole()
                .map_or_else(|| value.clone(), |whole| Val::Integer(whole, tag)),
            (Type::Many(aggregate), _) => self.conform_aggregate(value, aggregate),
            (Type::Named(id), _) if value.exists() && !self.is_value_of(value, id) => {
                match self.schema.facts(id).base {
                    Type::Named(base)
                        if !matches!(
                            self.schema.declaration(base).body,
                            Body::Enumeration { .. }
                        ) =>
                    {
                        value.clone()
                    }
                    Type::Named(_) => value.clone().with_type(id),
                    base => self.conform(value, &base).with_type(id),
                }
            }
            _ => value.clone(),
        }
    }

    /// What [`Self::conform`] makes of `[]` for an unbounded aggregate of this kind.
    pub(crate) fn empty_as(&self, kind: Kind) -> Val {
        let _frame = self.descend();
        self.collection(kind, Vec::new())
    }

    fn is_value_of(&self, value: &Val, ty: TypeId) -> bool {
        matches!(value, Val::Instance(_) | Val::Entity(_)) || self.is(value, ty)
    }

    fn conform_aggregate(&self, value: &Val, ty: &Aggregate) -> Val {
        let (Some(sequence), Some(_frame)) = (self.sequence(value), self.descend()) else {
            return value.clone();
        };

        let fixed = |bound| {
            if let Bound::At(number) = bound {
                Some(number)
            } else {
                None
            }
        };

        let bounds = (fixed(ty.lower), fixed(ty.upper));
        let is_rebased = ty.kind == Kind::Array
            && bounds
                .0
                .is_some_and(|lower| lower != self.first_index(value, sequence.kind));
        if ty.kind == Kind::Any || ty.kind == sequence.kind && !is_rebased {
            return value.clone();
        }

        let elements = sequence
            .iter()
            .map(|element| self.conform(&element, &ty.element))
            .collect();

        let mut result = self.collection(
            if ty.kind == Kind::Set {
                Kind::Bag
            } else {
                ty.kind
            },
            elements,
        );
        if ty.kind == Kind::Set {
            result = self.with_kind(&result, Kind::Set);
        }

        if let Some(collection) = self.make_mut(&mut result) {
            collection.bounds = bounds;
        }
        result
    }

    /// An aggregate with bounds that are expressions.
    pub fn bounded(&self, value: &Val, lower: &Val, upper: &Val) -> Val {
        let mut result = value.clone();
        let bounds = (lower.whole(), upper.whole());
        if self.bounds(value) != bounds
            && let Some(collection) = self.make_mut(&mut result)
        {
            collection.bounds = bounds;
        }
        result
    }

    /// An array of `?`, for a variable that is assigned element by element before it has a value.
    pub fn ensure_array(&self, variable: &mut Val, lower: &Val, upper: &Val) {
        if !variable.exists() {
            let count = self.add(&self.sub(upper, lower), &super::int(1));
            *variable = self.bounded(
                &self.with_kind(&self.repeated(&[(&Val::Unset, &count)]), Kind::Array),
                lower,
                upper,
            );
        }
    }

    /// `target.path := value`. What is stored or shared is copied first, so the model never changes.
    pub fn assign(&self, target: &mut Val, path: &[Step], value: &Val) {
        let Some((&step, rest)) = path.split_first() else {
            *target = value.clone();
            return;
        };

        let done = match step {
            Step::Index(index) if target.is_aggregate() => {
                self.assign_element(target, index, rest, value)
            }
            Step::Index(index) => self.assign_slice(target, index, index, value),
            Step::Slice(first, last) => self.assign_slice(target, first, last, value),
            Step::Attribute(_) | Step::Named(_) => self.assign_attribute(target, step, rest, value),
        };

        if done.is_none() {
            self.fail(&format!(
                "it assigns to a part that {} does not have",
                self.show(target)
            ));
        }
    }

    fn assign_element(
        &self,
        target: &mut Val,
        index: &Val,
        rest: &[Step],
        value: &Val,
    ) -> Option<()> {
        let sequence = self.sequence(target)?;

        // Published functions fill an empty list by assigning one past its end.
        let is_next =
            sequence.kind != Kind::Array && index.whole() == Some(sequence.len() as i64 + 1);
        let offset = if is_next {
            sequence.len()
        } else {
            self.offset(target, sequence, index)?
        };
        let collection = self.make_mut(target)?;
        collection.keys.take();
        collection.elements.extend(is_next.then_some(Val::Unset));
        self.assign(&mut collection.elements[offset], rest, value);
        collection.depth = collection
            .depth
            .max(self.depth_over(&collection.elements[offset..=offset]));
        Some(())
    }

    fn assign_slice(&self, target: &mut Val, first: &Val, last: &Val, value: &Val) -> Option<()> {
        self.slice(target, first, last).exists().then_some(())?;
        let length = if matches!(target, Val::Bits(..)) {
            self.blength(target)
        } else {
            self.length(target)
        };
        let before = self.slice(target, &super::int(1), &super::int(first.whole()? - 1));
        let after = self.slice(target, &super::int(last.whole()? + 1), &length);

        let head = if before.exists() {
            self.add(&before, value)
        } else {
            value.clone()
        };
        *target = if after.exists() {
            self.add(&head, &after)
        } else {
            head
        };
        Some(())
    }

    fn assign_attribute(
        &self,
        target: &mut Val,
        step: Step,
        rest: &[Step],
        value: &Val,
    ) -> Option<()> {
        if let Val::Instance(_) = target {
            let shape = self
                .schema
                .combined_shape(self.shape(target)?.leaves.clone());
            *target = self.build(shape, |attribute| self.get(target, attribute));
        }

        let Val::Entity(built) = target else {
            return None;
        };

        let shape = built.shape;
        let position = match step {
            Step::Attribute(attribute) => shape.position(attribute),
            Step::Named(name) => shape.position_of_name(self.schema, name),
            Step::Index(_) | Step::Slice(..) => None,
        }?;
        let built = Arc::make_mut(built);
        let slot = built.values.get_mut(position)?;

        match rest {
            [] => *slot = self.conform(value, &shape.fields[position].attribute.ty),
            _ => self.assign(slot, rest, value),
        }

        built.depth = self.depth_over(&built.values);
        Some(())
    }

    pub(super) fn build(
        &self,
        shape: &'static Shape,
        mut value_of: impl FnMut(AttributeId) -> Val,
    ) -> Val {
        let fields = shape.fields[..shape.slots].iter();
        let values: Vec<_> = fields
            .map(|field| {
                if field.attribute.is_explicit() {
                    value_of(field.original)
                } else {
                    Val::Unset
                }
            })
            .collect();

        let depth = self.depth_over(&values);
        if self.spend(4) {
            Val::Entity(Arc::new(Built {
                shape,
                values,
                depth,
            }))
        } else {
            Val::Unset
        }
    }

    /// `entity(arguments)`. The arguments are the last of its attributes: its own, or all of them.
    pub fn construct(&self, entity: TypeId, arguments: &[&Val]) -> Val {
        let shape = self.schema.shape(entity);
        self.build(shape, |attribute| {
            let argument = shape
                .position(attribute)
                .and_then(|position| (position + arguments.len()).checked_sub(shape.slots));
            argument.map_or(Val::Unset, |argument| {
                self.conform(arguments[argument], &self.schema.attribute(attribute).ty)
            })
        })
    }

    /// `left || right`.
    pub fn join(&self, left: &Val, right: &Val) -> Val {
        let (Some(ours), Some(theirs)) = (self.shape(left), self.shape(right)) else {
            return self.inapplicable("`||`", &[left, right]);
        };

        let shape = match (left, right) {
            (_, Val::Entity(built)) if theirs.types.is_superset(&ours.types) => built.shape,
            (Val::Entity(built), _) if ours.types.is_superset(&theirs.types) => built.shape,
            _ => self
                .schema
                .combined_shape([&ours.leaves[..], &theirs.leaves].concat()),
        };

        self.build(shape, |attribute| {
            self.get(left, attribute)
                .or_else(&|| self.get(right, attribute))
        })
    }
}
