//! Which combinations of subtypes an entity allows.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::change::Change;
use super::change::ChangeKind::Changed;
use super::comparison::Comparison;
use ifc_express_schema::resolved::*;

/// What constraints demand of the subtypes that both releases have, in the new release's ids.
#[derive(Default)]
struct Demands {
    /// For each `ONEOF`, the position of each entity's term.
    apart: Vec<HashMap<TypeId, usize>>,
    together: BTreeSet<BTreeSet<Vec<TypeId>>>,
    one_at_least: Vec<BTreeSet<TypeId>>,
}

impl Demands {
    fn of(constraints: &[Subtypes], keep: &dyn Fn(TypeId) -> Option<TypeId>) -> Self {
        let mut demands = Self::default();
        for constraint in constraints {
            demands.add(constraint, keep);
        }
        demands
    }

    /// Gives the entities that the term names.
    fn add(&mut self, term: &Subtypes, keep: &dyn Fn(TypeId) -> Option<TypeId>) -> Vec<TypeId> {
        let groups: Vec<Vec<_>> = match term {
            Subtypes::Only(id) => vec![keep(*id).into_iter().collect()],
            Subtypes::TotalOver(ids) => vec![ids.iter().copied().filter_map(keep).collect()],
            Subtypes::OneOf(terms) | Subtypes::And(terms) | Subtypes::AndOr(terms) => {
                terms.iter().map(|term| self.add(term, keep)).collect()
            }
        };

        let mut named = groups.concat();
        named.sort();
        match term {
            Subtypes::OneOf(_) => {
                let places = groups
                    .iter()
                    .zip(0..)
                    .flat_map(|(group, place)| group.iter().map(move |&id| (id, place)));
                self.apart.push(places.collect());
            }
            Subtypes::And(_) => _ = self.together.insert(groups.into_iter().collect()),
            Subtypes::TotalOver(_) => self.one_at_least.push(named.iter().copied().collect()),
            Subtypes::Only(_) | Subtypes::AndOr(_) => {}
        }
        named
    }

    fn imply(&self, other: &Self) -> bool {
        other.apart.iter().all(|places| self.keep_apart(places))
            && other.together.is_subset(&self.together)
            && other
                .one_at_least
                .iter()
                .all(|theirs| self.one_at_least.iter().any(|ours| ours.is_subset(theirs)))
    }

    fn keep_apart(&self, wanted: &HashMap<TypeId, usize>) -> bool {
        let does_it_alone = |ours: &HashMap<TypeId, usize>| {
            let mut holders = HashMap::new();
            wanted.iter().all(|(id, place)| {
                ours.get(id)
                    .is_some_and(|own| *holders.entry(own).or_insert(place) == place)
            })
        };

        let are_apart = |one, other| {
            self.apart.iter().any(|ours| {
                ours.get(one)
                    .zip(ours.get(other))
                    .is_some_and(|(a, b)| a != b)
            })
        };

        self.apart.iter().any(does_it_alone)
            || wanted.iter().all(|(one, place)| {
                wanted
                    .iter()
                    .all(|(other, own)| place == own || are_apart(one, other))
            })
    }
}

impl Comparison<'_> {
    /// Subtypes that come or go are reported as such, so only what holds between the others counts.
    pub(super) fn compare_constraints(&mut self, old: &Entity, (to, new): (TypeId, &Entity)) {
        let pairs = &self.matching.types;
        let earlier: HashSet<_> = old
            .subtypes
            .iter()
            .filter_map(|&id| pairs.new_of(id))
            .collect();
        let staying: HashSet<_> = new
            .subtypes
            .iter()
            .filter(|id| earlier.contains(id))
            .collect();
        let keep = |id| Some(id).filter(|id| staying.contains(id));
        let before = Demands::of(&old.constraints, &|id| keep(pairs.new_of(id)?));
        let after = Demands::of(&new.constraints, &keep);
        if before.imply(&after) && after.imply(&before) {
            return;
        }

        let text = |set, entity: &Entity| match &entity.constraints[..] {
            [] => "any combination of subtypes".to_owned(),
            all => all
                .iter()
                .map(|terms| Printer::new(set).subtypes(terms))
                .collect::<Vec<_>>()
                .join("; "),
        };

        let change = Change::new(Changed, "entity", self.new.name_of(to))
            .from(text(self.old, old))
            .to(text(self.new, new));
        let change = change.breaking_data(
            !before.imply(&after),
            "it allows fewer combinations of subtypes",
        );
        self.changes
            .push(change.otherwise("it only allows more combinations of subtypes"));
    }

    /// Whether an old file can hold the entity in a complex instance, which lists every supertype by name.
    pub(super) fn can_be_combined(&self, old: TypeId) -> bool {
        // A partial schema leaves constraints out with the subtypes that it lacks.
        let is_partial = self.old.modules.iter().any(|module| module.is_partial);
        let allows_two = |entity: &Entity| {
            if is_partial && entity.constraints.is_empty() {
                return false;
            }
            let each_alone = entity.subtypes.iter().copied().zip(0..).collect();
            !Demands::of(&entity.constraints, &Some).keep_apart(&each_alone)
        };

        let below = self
            .old
            .descendants(old)
            .into_iter()
            .filter_map(|id| self.old.entity(id));
        let related: BTreeSet<_> = below.flat_map(|entity| &entity.lineage).collect();
        related
            .into_iter()
            .filter_map(|&id| self.old.entity(id))
            .any(allows_two)
    }
}

/// Whether an instance of just `subtype` can break the constraint.
pub(super) fn demands_more_than(constraint: &Subtypes, subtype: &Entity) -> bool {
    let own = |id| subtype.lineage.contains(&id).then_some(id);
    let demands = Demands::of(std::slice::from_ref(constraint), &own);
    demands.one_at_least.iter().any(BTreeSet::is_empty)
        || demands
            .together
            .iter()
            .any(|groups| groups.len() > 1 && groups.contains(&Vec::new()))
        || demands
            .apart
            .iter()
            .any(|places| places.values().collect::<HashSet<_>>().len() > 1)
}
