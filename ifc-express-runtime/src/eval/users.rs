//! Who refers to an instance: inverse attributes, `USEDIN` and `ROLESOF`.

use std::borrow::Cow;

use super::memory::Site;
use super::{Cx, Val};
use crate::dictionary::tables::{Aggregate, AttributeId, Bound, Kind, Type, TypeId};
use crate::store::Content;

/// So few are quicker to list again than to look up.
const FEW_USERS: usize = 8;

impl<'m> Cx<'m> {
    pub(super) fn inverse(&self, value: &Val, attribute: AttributeId) -> Val {
        self.note_outside_read();
        let target = value.position().unwrap_or(u32::MAX);
        match self.schema.attribute(attribute).ty {
            Type::Many(
                bag @ Aggregate {
                    kind: Kind::Bag, ..
                },
            ) if self.data.users(attribute).has_repeats() => {
                self.remember_at(Site::Attribute(attribute), &[value], || {
                    let users = self.inverse_users(target, attribute);
                    self.spend(users.len());
                    let fixed = |bound| {
                        if let Bound::At(number) = bound {
                            Some(number)
                        } else {
                            None
                        }
                    };
                    let users = users.iter().copied().map(Val::Instance).collect();
                    self.bounded_collection(Kind::Bag, (fixed(bag.lower), fixed(bag.upper)), users)
                })
            }
            Type::Many(aggregate) => Val::Users(attribute, target, aggregate.kind),
            _ => match *self.data.users(attribute).of(target) {
                [user] => Val::Instance(user),
                _ => Val::Unset,
            },
        }
    }

    /// The members of an inverse attribute: a bag holds a user as often as it refers to the target.
    pub(crate) fn inverse_users(&self, target: u32, inverse: AttributeId) -> Cow<'m, [u32]> {
        let index = self.data.users(inverse);
        let is_bag = matches!(
            self.schema.attribute(inverse).ty,
            Type::Many(Aggregate {
                kind: Kind::Bag,
                ..
            })
        );

        if !is_bag || !index.has_repeats() {
            return index.of(target).into();
        }

        index
            .of(target)
            .iter()
            .flat_map(|&user| std::iter::repeat_n(user, index.references(target, user)))
            .collect()
    }

    pub(super) fn instances(&self, kind: Kind, positions: &[u32]) -> Val {
        self.collection(kind, positions.iter().copied().map(Val::Instance).collect())
    }

    /// `USEDIN(value, 'SCHEMA.ENTITY.ATTRIBUTE')` with a role that the compiler has resolved.
    pub fn used_in(&self, value: &Val, entity: TypeId, attribute: AttributeId) -> Val {
        let &Val::Instance(target) = value else {
            return self.unused(value);
        };

        self.note_outside_read();
        let users = self.data.users(attribute).of(target);
        if entity == self.schema.owner(attribute) || users.is_empty() {
            return Val::Users(attribute, target, Kind::Bag);
        }

        self.remember_at(
            Site::Attribute(attribute),
            &[value, &Val::Population(entity)],
            || {
                self.spend(users.len());
                let is_of_entity = |&user: &u32| {
                    self.data
                        .shape_at(user)
                        .is_some_and(|shape| shape.is(entity))
                };
                self.collection(
                    Kind::Bag,
                    users
                        .iter()
                        .copied()
                        .filter(is_of_entity)
                        .map(Val::Instance)
                        .collect(),
                )
            },
        )
    }

    #[inline]
    pub(crate) fn has_no_users(&self, target: u32, attribute: AttributeId) -> bool {
        self.note_outside_read();
        self.data.users(attribute).of(target).is_empty()
    }

    fn unused(&self, value: &Val) -> Val {
        if value.exists() {
            self.collection(Kind::Bag, Vec::new())
        } else {
            Val::Unset
        }
    }

    /// `USEDIN(value, role)`.
    pub fn used_in_named(&self, value: &Val, role: &Val) -> Val {
        let Some(role) = self.str(role) else {
            return Val::Unset;
        };
        if let (&Val::Instance(target), "") = (value, role) {
            self.note_outside_read();
            if self.data.users_in_any_role().of(target).len() < FEW_USERS {
                return self.users_in_any_role(target);
            }
            return self.remember_at(Site::UsersInAnyRole, &[value], || {
                self.users_in_any_role(target)
            });
        }

        let resolved = role.rsplit_once('.').and_then(|(entity, name)| {
            let entity = self
                .schema
                .find_qualified(entity)
                .filter(|&id| self.schema.is_entity(id))?;
            let shape = self.schema.shape(entity);
            Some((
                entity,
                shape.fields[..shape.slots]
                    .get(shape.position_of_name(self.schema, name)?)?
                    .original,
            ))
        });

        resolved.map_or_else(
            || self.unused(value),
            |(entity, attribute)| self.used_in(value, entity, attribute),
        )
    }

    /// Each user, once for each attribute through which it is one.
    fn users_in_any_role(&self, target: u32) -> Val {
        let index = self.data.users_in_any_role();
        let distinct = index.of(target);
        let mut users = Vec::with_capacity(distinct.len());
        for &user in distinct {
            let Some(shape) = self.shape(&Val::Instance(user)).filter(|_| self.spend(1)) else {
                return Val::Unset;
            };
            let has_stray_values = self.data.store.record(user).values.len as usize != shape.slots;
            if !has_stray_values && index.references(target, user) == 1 {
                users.push(Val::Instance(user));
            } else {
                self.roles(target, user, |_| users.push(Val::Instance(user)));
            }
        }
        self.collection(Kind::Bag, users)
    }

    pub fn roles_of(&self, value: &Val) -> Val {
        self.note_outside_read();
        let mut roles = Vec::new();
        match *value {
            Val::Unset => return Val::Unset,
            Val::Instance(target) => {
                for &user in self.data.users_in_any_role().of(target) {
                    self.roles(target, user, |attribute| roles.push(attribute));
                }
            }
            _ => {}
        }

        roles.sort_unstable();
        roles.dedup();
        self.collection(
            Kind::Set,
            roles
                .into_iter()
                .map(|role| Val::Name(self.schema.role_name(role)))
                .collect(),
        )
    }

    /// Calls `visit` with each attribute through which `user` refers to `target`.
    fn roles(&self, target: u32, user: u32, mut visit: impl FnMut(AttributeId)) {
        let Some(shape) = self
            .shape(&Val::Instance(user))
            .filter(|shape| self.spend(shape.slots))
        else {
            return;
        };

        let (segment, cells) = self.data.store.values(self.data.store.record(user));
        for field in &shape.fields[..shape.slots] {
            let is_used = match cells
                .get(field.slot as usize)
                .map(|&cell| segment.content(cell))
            {
                Some(Content::Reference(id)) => self.data.store.ids.get(id) == Some(target),
                // The index answers at once, however long the list is.
                Some(Content::List(_) | Content::Typed(..)) => self
                    .data
                    .users(field.original)
                    .of(target)
                    .binary_search(&user)
                    .is_ok(),
                _ => false,
            };
            if is_used {
                visit(field.original);
            }
        }
    }
}
