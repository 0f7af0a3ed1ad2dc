//! `TYPEOF` (ISO 10303-11, 15.25), and the tests that stand in for it.

use super::value::{UNTYPED, int};
use super::{Cx, Val};
use crate::Logical;
use crate::bits::BitSet;
use crate::dictionary::tables::{Kind, Type, TypeId};

impl Cx<'_> {
    /// A tag is the number of a defined type. For a value that a select holds under the name of its type, the count of
    /// all declarations is added to that.
    #[inline]
    pub(crate) fn defined_type(&self, value: &Val) -> Option<TypeId> {
        self.selected_type(value).or(value.tag())
    }

    /// The type of a value that came out of a select.
    #[inline]
    pub(super) fn selected_type(&self, value: &Val) -> Option<TypeId> {
        value
            .tag()?
            .checked_sub(self.schema.tables.declarations.len() as TypeId)
    }

    /// The value as one that came out of a select. An item needs no mark, since its enumeration tells it from others.
    pub(super) fn selected(&self, value: Val) -> Val {
        let marked = self
            .defined_type(&value)
            .and_then(|ty| ty.checked_add(self.schema.tables.declarations.len() as TypeId));
        match marked.filter(|&tag| tag != UNTYPED && !matches!(value, Val::Item(..))) {
            Some(tag) => value.with_type(tag),
            None => value,
        }
    }
    #[inline]
    fn memberships(&self, value: &Val) -> Option<&BitSet> {
        match value {
            Val::Instance(_) | Val::Entity(_) => self.shape(value).map(|shape| &shape.types),
            _ => self
                .defined_type(value)
                .map(|ty| self.schema.memberships(ty)),
        }
    }

    /// `'SCHEMA.NAME' IN TYPEOF(value)`.
    pub fn is(&self, value: &Val, ty: TypeId) -> bool {
        self.memberships(value)
            .is_some_and(|types| types.contains(ty.into()))
    }

    /// The first of `candidates` that `value` is, as for choosing the variant of a select.
    pub fn first_type_of(&self, value: &Val, candidates: &[TypeId]) -> Option<TypeId> {
        candidates.iter().copied().find(|&ty| self.is(value, ty))
    }

    /// `SIZEOF([names] * TYPEOF(value))`.
    pub fn count_types(&self, value: &Val, candidates: &[TypeId]) -> Val {
        let count = |types: &BitSet| {
            candidates
                .iter()
                .filter(|&&ty| types.contains(ty.into()))
                .count()
        };
        int(self.memberships(value).map_or(0, count) as i64)
    }

    /// `name IN TYPEOF(value)`, for a name that is not known when generating or is a simple type.
    pub fn is_named(&self, name: &Val, value: &Val) -> Logical {
        let Some(name) = self.str(name) else {
            return Logical::Unknown;
        };
        match self.schema.find_qualified(name) {
            Some(ty) => self.is(value, ty),
            None => self
                .simple_types(value)
                .iter()
                .any(|simple| simple.eq_ignore_ascii_case(name)),
        }
        .into()
    }

    /// The simple or aggregate type of a value, and those that it specialises.
    fn simple_types(&self, value: &Val) -> &'static [&'static str] {
        let declared = self
            .defined_type(value)
            .map(|ty| self.schema.facts(ty).base);

        match (value, declared) {
            (Val::Integer(..), _) => &["INTEGER", "REAL", "NUMBER"],
            (Val::Real(..), _) => &["REAL", "NUMBER"],
            (Val::Logical(Logical::Unknown, _), _) | (Val::Logical(..), Some(Type::Logical)) => {
                &["LOGICAL"]
            }
            (Val::Logical(..), _) => &["BOOLEAN", "LOGICAL"],
            (Val::Bits(..), _) => &["BINARY"],
            _ if self.str(value).is_some() => &["STRING"],
            _ => match self.sequence(value).map(|sequence| sequence.kind) {
                Some(Kind::Array) => &["ARRAY"],
                Some(Kind::List | Kind::Any) => &["LIST"],
                Some(Kind::Bag) => &["BAG"],
                Some(Kind::Set) => &["SET", "BAG"],
                None => &[],
            },
        }
    }

    pub fn type_of(&self, value: &Val) -> Val {
        let names = || {
            let types = self.memberships(value);
            let declared = types
                .into_iter()
                .flat_map(BitSet::iter)
                .map(|ty| self.schema.qualified_name(ty as TypeId));
            let imported = self
                .schema
                .index()
                .imported_names
                .iter()
                .filter(|&&(_, ty)| self.is(value, ty));
            let names = declared
                .chain(imported.map(|(name, _)| name.as_str()))
                .chain(self.simple_types(value).iter().copied());
            self.collection(Kind::Set, names.map(Val::Name).collect())
        };

        let Some(shape) = self.shape(value).filter(|_| !self.has_failed()) else {
            return names();
        };

        let known = self
            .memory()
            .type_names
            .get(&std::ptr::from_ref(shape))
            .cloned();
        known.unwrap_or_else(|| {
            self.memory()
                .type_names
                .entry(shape)
                .insert_entry(names())
                .get()
                .clone()
        })
    }
}
