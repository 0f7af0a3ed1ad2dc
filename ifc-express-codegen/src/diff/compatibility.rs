//! Whether a new type takes all that an old one did, in a file and in Rust.

use super::Comparison;
use crate::schema::*;

impl Comparison<'_> {
    /// Whether every value that a file could hold for `old` is valid for `new`. What changes
    /// inside a type that both name is reported at that type.
    pub(super) fn accepts(&self, old: &Type, new: &Type) -> bool {
        self.accepts_within(old, new, 0)
    }

    fn accepts_within(&self, old: &Type, new: &Type, depth: usize) -> bool {
        if matches!((old, new), (&Type::Named(old), &Type::Named(new)) if self.matching.types.new_of(old) == Some(new))
        {
            return true;
        }
        let rules = |set: &SchemaSet, printer: &Printer, ty: &Type| -> Vec<String> {
            let chain = if let Type::Named(id) = *ty {
                set.definition_chain(id).filter(|&id| set.entity(id).is_none()).collect()
            } else {
                Vec::new()
            };
            chain.into_iter().flat_map(|id| &set[id].rules).map(|rule| printer.expression(&rule.condition)).collect()
        };
        let kept = rules(self.old, &self.old_printer, old);
        if depth > crate::limits::AGGREGATE_NESTING
            || rules(self.new, &self.new_printer, new).iter().any(|rule| !kept.contains(rule))
        {
            return false;
        }
        match (self.old.base(old), self.new.base(new)) {
            (_, Type::Generic)
            | (Type::Integer, Type::Integer)
            | (Type::Boolean, Type::Boolean | Type::Logical)
            | (Type::Logical, Type::Logical) => true,
            (Type::Integer | Type::Real | Type::Number, Type::Real | Type::Number) => true,
            (Type::String(old), Type::String(new)) | (Type::Binary(old), Type::Binary(new)) => {
                let range = |width: &Option<Width>| {
                    width.map_or([Bound::Open; 2], |width| {
                        [if width.is_fixed { width.length } else { Bound::Open }, width.length]
                    })
                };
                self.contains_range(range(old), range(new))
            }
            (Type::Aggregate(old), Type::Aggregate(new)) => {
                let is_unique = |aggregate: &Aggregate| aggregate.is_unique || aggregate.kind == AggregateKind::Set;
                (is_unique(old) || !is_unique(new))
                    && (new.has_optional_elements || !old.has_optional_elements)
                    && self.contains_range(sizes(old), sizes(new))
                    && self.accepts_within(&old.element, &new.element, depth + 1)
            }
            (&Type::Named(old), &Type::Named(new)) => match (&self.old[old].body, &self.new[new].body) {
                (Body::Enumeration(old), Body::Enumeration(new)) => {
                    old.all.iter().all(|item| new.all.iter().any(|kept| kept.name.eq_ignore_ascii_case(&item.name)))
                }
                (Body::Enumeration(_), _) | (_, Body::Enumeration(_)) => false,
                _ => self.admits(old, new),
            },
            _ => false,
        }
    }

    /// Whether all that `old` stands for, as a member of a select or as an entity, may stand for `new`.
    pub(super) fn admits(&self, old: TypeId, new: TypeId) -> bool {
        let allowed = self.new.alternatives(new);
        self.old.alternatives(old).into_iter().all(|member| {
            if self.old.entity(member).is_none() {
                return self.matching.types.new_of(member).is_some_and(|same| allowed.contains(&same));
            }
            // An entity that is gone is reported as such.
            let concrete = self.old.descendants(member).into_iter().filter(|&id| self.is_concrete(id));
            concrete
                .filter_map(|id| self.matching.types.new_of(id))
                .all(|id| allowed.iter().any(|&other| self.new.is_kind_of(id, other)))
                && (self.matching.types.new_of(member).is_some() || !self.is_concrete(member))
        })
    }

    /// Whether files of the old release can hold instances of just this entity.
    pub(super) fn is_concrete(&self, old: TypeId) -> bool {
        self.old.entity(old).is_some_and(|entity| !entity.is_abstract)
    }

    pub(super) fn contains_range(
        &self,
        [old_lower, old_upper]: [Bound; 2],
        [new_lower, new_upper]: [Bound; 2],
    ) -> bool {
        let is_looser = |old, new, looser: fn(&i64, &i64) -> bool| match (old, new) {
            (_, Bound::Open) => true,
            (Bound::At(old), Bound::At(new)) => looser(&new, &old),
            (Bound::Computed(old), Bound::Computed(new)) => {
                self.old_printer.expression(&self.old[old]) == self.new_printer.expression(&self.new[new])
            }
            _ => false,
        };
        (new_lower == Bound::At(0) || is_looser(old_lower, new_lower, i64::le))
            && is_looser(old_upper, new_upper, i64::ge)
    }

    /// Whether the two are different types in Rust, renames apart.
    pub(super) fn differs_in_rust(&self, old: &Type, new: &Type) -> bool {
        match (old, new) {
            (Type::Aggregate(old), Type::Aggregate(new)) => {
                old.has_optional_elements != new.has_optional_elements
                    || self.differs_in_rust(&old.element, &new.element)
            }
            (&Type::Named(old), &Type::Named(new)) => self.matching.types.new_of(old) != Some(new),
            (Type::Real | Type::Number, Type::Real | Type::Number) => false,
            _ => std::mem::discriminant(old) != std::mem::discriminant(new),
        }
    }
}

/// The least and the greatest number of elements.
pub(super) fn sizes(aggregate: &Aggregate) -> [Bound; 2] {
    match (aggregate.kind, aggregate.lower, aggregate.upper) {
        (AggregateKind::Array, Bound::At(lower), Bound::At(upper)) => {
            [Bound::At(upper.saturating_sub(lower).saturating_add(1)); 2]
        }
        (_, lower, upper) => [lower, upper],
    }
}
