//! Whether a new type takes all that an old one did, in a file and in Rust.

use super::comparison::Comparison;
use super::observers::Observation;
use super::observers::sizes;
use ifc_express_schema::resolved::*;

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
                let nested = set
                    .with_members(id)
                    .into_iter()
                    .filter(|&member| set.is_select(member));
                set.definition_chain(id)
                    .filter(|&id| set.entity(id).is_none())
                    .chain(nested)
                    .collect()
            } else {
                Vec::new()
            };
            chain
                .into_iter()
                .flat_map(|id| &set[id].rules)
                .map(|rule| printer.expression(&rule.condition))
                .collect()
        };

        let kept = rules(self.old, &self.old_printer, old);
        if depth > ifc_express_schema::limits::AGGREGATE_NESTING
            || rules(self.new, &self.new_printer, new)
                .iter()
                .any(|rule| !kept.contains(rule))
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
                        [
                            if width.is_fixed {
                                width.length
                            } else {
                                Bound::Open
                            },
                            width.length,
                        ]
                    })
                };
                self.contains_range(range(old), range(new))
            }
            (Type::Aggregate(old), Type::Aggregate(new)) => {
                (old.forbids_repeats() || !new.forbids_repeats())
                    && (new.has_optional_elements || !old.has_optional_elements)
                    && self.allows_sizes(old, new)
                    && self.accepts_within(&old.element, &new.element, depth + 1)
            }
            (&Type::Named(old), &Type::Named(new)) => {
                match (&self.old[old].body, &self.new[new].body) {
                    (Body::Enumeration(old), Body::Enumeration(new)) => {
                        old.all.iter().all(|item| {
                            new.all
                                .iter()
                                .any(|kept| kept.name.eq_ignore_ascii_case(&item.name))
                        })
                    }
                    (Body::Enumeration(_), _) | (_, Body::Enumeration(_)) => false,
                    _ => self.admits(old, new),
                }
            }
            _ => false,
        }
    }

    fn allows_sizes(&self, old: &Aggregate, new: &Aggregate) -> bool {
        let is_computed_array = |aggregate: &Aggregate| {
            aggregate.kind == AggregateKind::Array
                && !matches!(sizes(aggregate), [Bound::At(_), Bound::At(_)])
        };
        if is_computed_array(old) || is_computed_array(new) {
            let is_same = old.kind == new.kind
                && self.old_printer.bounds(old) == self.new_printer.bounds(new);
            return is_same || matches!(sizes(new), [Bound::Open | Bound::At(0), Bound::Open]);
        }
        self.contains_range(sizes(old), sizes(new))
    }

    /// Whether a rule that reads a value can tell that it is declared as `new` and not as `old`. `attribute` is the one
    /// that holds it, if only one does.
    pub(super) fn looks_different(
        &self,
        old: &Type,
        new: &Type,
        attribute: Option<AttributeId>,
    ) -> bool {
        let see = |observation| self.observers.see(observation);
        let is_whole = attribute.is_none_or(|id| see(Observation::Whole(id)));
        let has_bounds_read = see(Observation::Bounds(None))
            || attribute.map_or_else(
                || self.observers.read_any_bounds(),
                |id| see(Observation::Bounds(Some(id))),
            );
        let is_typed = self.observers.take_type_of(attribute);
        let sees_simple_type = see(Observation::SimpleType)
            || is_typed && (see(Observation::SameType) || self.observers.list_any_types());

        let levels = |set: &'_ SchemaSet, ty: &Type| {
            let inner = |ty: &Type| Some(set.aggregate(ty)?.element.clone());
            std::iter::successors(Some(ty.clone()), inner)
                .take(ifc_express_schema::limits::AGGREGATE_NESTING)
                .collect::<Vec<_>>()
        };
        levels(self.old, old)
            .iter()
            .zip(&levels(self.new, new))
            .enumerate()
            .any(|(depth, (old, new))| {
                let is_whole = is_whole || depth > 0;
                is_typed && self.has_other_names(old, new)
                    || match (self.old.base(old), self.new.base(new)) {
                        (Type::Aggregate(old), Type::Aggregate(new)) => {
                            let has_other_bounds =
                                self.old_printer.bounds(old) != self.new_printer.bounds(new);
                            let is_indexed_anew = old.kind != new.kind
                                || old.kind == AggregateKind::Array && has_other_bounds;
                            is_whole && (is_indexed_anew || has_other_bounds && has_bounds_read)
                        }
                        (&Type::Named(old), &Type::Named(new)) => {
                            matches!(self.new[new].body, Body::Enumeration(_))
                                && self.matching.types.new_of(old) != Some(new)
                        }
                        (old, new) => {
                            std::mem::discriminant(old) != std::mem::discriminant(new)
                                && sees_simple_type
                        }
                    }
            })
    }

    /// Whether `TYPEOF` gives other defined types for the value, and a rule looks at them.
    fn has_other_names(&self, old: &Type, new: &Type) -> bool {
        let names = |set: &SchemaSet, ty: &Type| match *ty {
            Type::Named(id) if set.entity(id).is_none() && !set.is_select(id) => {
                set.definition_chain(id).collect()
            }
            _ => Vec::new(),
        };
        let before: Vec<_> = names(self.old, old)
            .into_iter()
            .map(|id| self.matching.types.new_of(id))
            .collect();
        let after: Vec<_> = names(self.new, new).into_iter().map(Some).collect();

        let mut differing = before
            .iter()
            .chain(&after)
            .filter(|id| before.contains(id) != after.contains(id));
        differing.any(|id| {
            self.observers.see(Observation::SameType)
                || self.observers.list_any_types()
                || id.is_some_and(|id| self.observers.ask_for(id))
        })
    }

    /// Whether all that `old` stands for, as a member of a select or as an entity, may stand for `new`.
    pub(super) fn admits(&self, old: TypeId, new: TypeId) -> bool {
        let allowed = self.new.alternatives(new);
        self.old.alternatives(old).into_iter().all(|member| {
            if self.old.entity(member).is_none() {
                return self
                    .matching
                    .types
                    .new_of(member)
                    .is_some_and(|same| allowed.contains(&same));
            }

            // An entity that is gone is reported as such.
            let concrete = self
                .old
                .descendants(member)
                .into_iter()
                .filter(|&id| self.is_concrete(id));
            concrete
                .filter_map(|id| self.matching.types.new_of(id))
                .all(|id| allowed.iter().any(|&other| self.new.is_kind_of(id, other)))
                && (self.matching.types.new_of(member).is_some() || !self.is_concrete(member))
        })
    }

    /// Whether files of the old release can hold instances of just this entity.
    pub(super) fn is_concrete(&self, old: TypeId) -> bool {
        self.old
            .entity(old)
            .is_some_and(|entity| !entity.is_abstract)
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
                self.old_printer.expression(&self.old[old])
                    == self.new_printer.expression(&self.new[new])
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
