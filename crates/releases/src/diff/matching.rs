//! Which declaration of the old release is which of the new: by name, and else by structure.

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use ifc_express_schema::compiled::recall_derived;
use ifc_express_schema::resolved::*;

/// Pairs of an old id and a new one.
pub(crate) struct Pairs<Id> {
    forward: BTreeMap<Id, Id>,
    backward: BTreeMap<Id, Id>,
}

impl<Id: Copy + Ord> Pairs<Id> {
    fn new() -> Self {
        Self {
            forward: BTreeMap::new(),
            backward: BTreeMap::new(),
        }
    }

    fn add(&mut self, old: Id, new: Id) {
        if !self.forward.contains_key(&old) && !self.backward.contains_key(&new) {
            self.forward.insert(old, new);
            self.backward.insert(new, old);
        }
    }

    pub fn new_of(&self, old: Id) -> Option<Id> {
        self.forward.get(&old).copied()
    }

    pub fn old_of(&self, new: Id) -> Option<Id> {
        self.backward.get(&new).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Id, Id)> {
        self.forward.iter().map(|(&old, &new)| (old, new))
    }
}

/// A declaration as matching sees it.
struct Candidate<'a, Id> {
    id: Id,
    name: &'a str,
    module: &'a str,
    /// Only declarations of one kind match.
    kind: &'static str,
}

pub(crate) struct Matching {
    pub types: Pairs<TypeId>,
    pub algorithms: Pairs<AlgorithmId>,
    pub constants: Pairs<ConstantId>,
    /// The new name of each renamed declaration of the old release.
    pub renames: Renames,
    pub no_renames: Renames,
}

fn candidates<'a, Id>(
    schema: &'a SchemaSet,
    all: impl Iterator<Item = (Id, &'a Head, &'static str)>,
) -> Vec<Candidate<'a, Id>> {
    let global = all.filter(|(_, head, _)| head.parent.is_none());
    global
        .map(|(id, head, kind)| Candidate {
            id,
            name: &head.name,
            module: &schema[head.module].name,
            kind,
        })
        .collect()
}

impl Matching {
    /// Of entities, types and attributes alone.
    pub fn of_types(old: &SchemaSet, new: &SchemaSet) -> Self {
        let types = [old, new].map(|set| {
            candidates(
                set,
                set.type_ids()
                    .map(|id| (id, &set[id].head, super::subjects::type_subject(set, id))),
            )
        });

        let mut matching = Self {
            types: by_name(&types),
            algorithms: Pairs::new(),
            constants: Pairs::new(),
            renames: Renames::default(),
            no_renames: Renames::default(),
        };

        let renamed = recall_derived(&[old, new], "renamed types", || {
            renamed_types(old, new, &types)
        });
        for (from, to) in renamed {
            matching.types.add(from, to);
            matching
                .renames
                .types
                .insert(from, new.name_of(to).to_owned());
        }

        for (from, to) in matching.types.iter().collect::<Vec<_>>() {
            matching.infer_attribute_renames((old, from), (new, to));
        }
        matching
    }

    pub fn new(old: &SchemaSet, new: &SchemaSet) -> Self {
        let algorithms = [old, new].map(|set| {
            candidates(
                set,
                set.algorithm_ids().map(|id| {
                    (
                        id,
                        &set[id].head,
                        super::subjects::algorithm_subject(&set[id]),
                    )
                }),
            )
        });

        let constants = [old, new].map(|set| {
            candidates(
                set,
                set.constants
                    .iter()
                    .zip(0..)
                    .map(|(constant, id)| (ConstantId(id), &constant.head, "")),
            )
        });

        let mut matching = Self {
            algorithms: by_name(&algorithms),
            constants: by_name(&constants),
            ..Self::of_types(old, new)
        };
        let printers = [
            Printer::canonical(old, &matching.renames),
            Printer::canonical(new, &matching.no_renames),
        ];

        let renamed_algorithms = by_structure(&algorithms, &matching.algorithms, |side, id| {
            let printer = &printers[side];
            let algorithm = &[old, new][side][id];
            let text = printer.signature(id)
                + &printer.body(id, None)
                + &algorithm
                    .rules()
                    .iter()
                    .map(|rule| printer.body(id, Some(rule)))
                    .collect::<String>();
            // A function that calls itself holds its own name.
            Features::from([text.replace(
                &format!("{}(", algorithm.head.name.to_ascii_lowercase()),
                "(",
            )])
        });

        let renamed_constants = by_structure(&constants, &matching.constants, |side, id| {
            Features::from([printers[side].expression(&[old, new][side][id].value)])
        });

        for (from, to) in renamed_algorithms {
            matching.algorithms.add(from, to);
            matching
                .renames
                .algorithms
                .insert(from, new[to].head.name.clone());
        }

        for (from, to) in renamed_constants {
            matching.constants.add(from, to);
            matching
                .renames
                .constants
                .insert(from, new[to].head.name.clone());
        }
        matching
    }

    /// An attribute is renamed if one goes and one comes, of one type and in one place, or with nearly one name.
    fn infer_attribute_renames(
        &mut self,
        (old, from): (&SchemaSet, TypeId),
        (new, to): (&SchemaSet, TypeId),
    ) {
        let (Some(before), Some(after)) = (old.entity(from), new.entity(to)) else {
            return;
        };

        let lone = |set: &SchemaSet,
                    entity: &Entity,
                    other_set: &SchemaSet,
                    other: &Entity|
         -> Vec<(usize, AttributeId)> {
            let is_lone = |id: AttributeId| {
                set[id].original == id
                    && !other
                        .attributes
                        .iter()
                        .any(|&twin| other_set[twin].name.eq_ignore_ascii_case(&set[id].name))
            };
            entity
                .own_attributes()
                .enumerate()
                .filter(|&(_, id)| is_lone(id))
                .collect()
        };

        let gone = lone(old, before, new, after);
        let come = lone(new, after, old, before);
        if gone.is_empty() || come.is_empty() {
            return;
        }

        let printers = [
            Printer::canonical(old, &self.renames),
            Printer::canonical(new, &self.no_renames),
        ];
        let keeps_supertypes = before
            .supertypes
            .iter()
            .map(|&id| self.types.new_of(id))
            .eq(after.supertypes.iter().copied().map(Some));
        let slot = |entity: &Entity, id| entity.attributes.iter().position(|&other| other == id);

        let mut scored = Vec::new();
        for (rank, &(old_place, was)) in gone.iter().enumerate() {
            for (new_rank, &(new_place, is)) in come.iter().enumerate() {
                let is_same_type = printers[0].ty(&old[was].ty) == printers[1].ty(&new[is].ty);
                let is_alike = match (&old[was].role, &new[is].role) {
                    (Role::Explicit { .. }, Role::Explicit { .. }) => {
                        slot(before, was) == slot(after, is)
                            || keeps_supertypes
                                && (old_place == new_place
                                    || old_place - rank == new_place - new_rank)
                    }
                    (Role::Derived(a), Role::Derived(b)) => {
                        printers[0].expression(a) == printers[1].expression(b)
                    }
                    (Role::Inverse { attribute: a, .. }, Role::Inverse { attribute: b, .. }) => {
                        printers[0].attribute_name(*a) == printers[1].attribute_name(*b)
                    }
                    _ => continue,
                };

                let similarity = similarity(&old[was].name, &new[is].name);
                if is_same_type && is_alike || (is_same_type || is_alike) && similarity >= 0.7 {
                    scored.push((
                        similarity
                            + f64::from(u8::from(is_same_type) + u8::from(is_alike))
                            + f64::from(old_place == new_place) / 4.0,
                        was,
                        is,
                    ));
                }
            }
        }

        for (was, is) in best_pairs(scored) {
            self.renames.attributes.insert(was, new[is].name.clone());
        }
    }
}

/// The entities and types that have no namesake, and yet match by their structure.
fn renamed_types(
    old: &SchemaSet,
    new: &SchemaSet,
    types: &[Vec<Candidate<TypeId>>; 2],
) -> Vec<(TypeId, TypeId)> {
    let mut known = by_name(types);
    let mut renames = Renames::default();
    let mut all = Vec::new();
    let new_features = type_features(new, &Printer::canonical(new, &Renames::default()));

    // One rename can reveal another, as that of a type does for the entity that has it.
    for _ in 0..4 {
        let old_features = type_features(old, &Printer::canonical(old, &renames));
        let features = [&old_features, &new_features];
        let renamed = by_structure(types, &known, |side, id| &features[side][id.0]);
        if renamed.is_empty() {
            break;
        }

        for (from, to) in renamed {
            known.add(from, to);
            renames.types.insert(from, new.name_of(to).to_owned());
            all.push((from, to));
        }
    }
    all
}

pub(crate) fn similarity(a: &str, b: &str) -> f64 {
    strsim::normalized_levenshtein(&a.to_ascii_lowercase(), &b.to_ascii_lowercase())
}

/// Greedily, the highest score first.
fn best_pairs<Id: Copy + Ord>(mut scored: Vec<(f64, Id, Id)>) -> Vec<(Id, Id)> {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    let mut pairs = Pairs::new();
    for (_, old, new) in scored {
        pairs.add(old, new);
    }
    pairs.iter().collect()
}

fn by_name<Id: Copy + Ord>([old, new]: &[Vec<Candidate<Id>>; 2]) -> Pairs<Id> {
    let mut pairs = Pairs::new();
    // Two schemas of a set may each declare a name, so those that stay in their schema go first.
    for with_module in [true, false] {
        let key = |one: &Candidate<Id>| {
            (
                one.kind,
                one.name.to_ascii_lowercase(),
                with_module.then(|| one.module.to_ascii_lowercase()),
            )
        };

        let named: HashMap<_, _> = new
            .iter()
            .filter(|one| pairs.old_of(one.id).is_none())
            .map(|one| (key(one), one.id))
            .collect();
        for (from, to) in old
            .iter()
            .filter_map(|one| Some((one.id, *named.get(&key(one))?)))
        {
            pairs.add(from, to);
        }
    }
    pairs
}

/// Facts about a declaration. One that starts with `~` says little by itself.
type Features = BTreeSet<String>;

/// The unmatched declarations that share most of their features. A feature counts less the more declarations have it.
fn by_structure<Id: Copy + Ord, F: Borrow<Features>>(
    sides: &[Vec<Candidate<Id>>; 2],
    known: &Pairs<Id>,
    features: impl Fn(usize, Id) -> F,
) -> Vec<(Id, Id)> {
    let described = [0, 1].map(|side| {
        sides[side]
            .iter()
            .map(|one| (one, features(side, one.id)))
            .collect::<Vec<_>>()
    });
    let described = described.each_ref().map(|side| {
        side.iter()
            .map(|(one, it)| (*one, it.borrow()))
            .collect::<Vec<_>>()
    });
    let mut counts: HashMap<&str, f64> = HashMap::default();

    for feature in described
        .iter()
        .flatten()
        .flat_map(|&(_, features)| features)
    {
        *counts.entry(feature).or_default() += 0.5;
    }
    let weight =
        |feature: &String| if feature.starts_with('~') { 0.2 } else { 1.0 } / counts[feature.as_str()].max(1.0).sqrt();

    let gone: Vec<_> = described[0]
        .iter()
        .filter(|(one, _)| known.new_of(one.id).is_none())
        .collect();
    let come: Vec<_> = described[1]
        .iter()
        .filter(|(one, _)| known.old_of(one.id).is_none())
        .collect();

    let mut scored = Vec::new();
    for (old, before) in gone {
        for (new, after) in come
            .iter()
            .filter(|(new, after)| new.kind == old.kind && !before.is_disjoint(after))
        {
            let shared: f64 = before.intersection(after).map(weight).sum();
            let overlap = 2.0 * shared / before.iter().chain(*after).map(weight).sum::<f64>();
            if overlap < 0.4 {
                continue;
            }
            let similarity = similarity(old.name, new.name);
            if shared >= 0.9 && (overlap >= 0.7 || similarity >= 0.6)
                || overlap >= 0.7 && similarity >= 0.75
            {
                scored.push((overlap + similarity / 2.0, old.id, new.id));
            }
        }
    }
    best_pairs(scored)
}

/// What each entity or type holds, and what holds it.
fn type_features(schema: &SchemaSet, printer: &Printer) -> Vec<Features> {
    let mut all = vec![Features::new(); schema.types.len()];
    for id in schema.type_ids() {
        let name = printer.type_name(id);
        let mut own: Features = schema[id]
            .rules
            .iter()
            .map(|rule| format!("~rule {}", printer.expression(&rule.condition)))
            .collect();
        match &schema[id].body {
            Body::Entity(entity) => {
                own.extend(
                    entity
                        .supertypes
                        .iter()
                        .map(|&supertype| format!("~under {}", printer.type_name(supertype))),
                );
                own.extend(
                    entity
                        .subtypes
                        .iter()
                        .map(|&subtype| format!("over {}", printer.type_name(subtype))),
                );
                for attribute in entity.own_attributes() {
                    let label = printer.attribute_name(attribute);
                    let ty = &schema[attribute].ty;

                    // An entity may refer to itself, by the name that is in question.
                    own.insert(format!(
                        "has {label} {}",
                        if ty.named() == Some(id) {
                            String::new()
                        } else {
                            printer.ty(ty)
                        }
                    ));
                    if let Some(used) = ty.named().filter(|&used| used != id) {
                        all[used.0].insert(format!("in {name}.{label}"));
                    }
                }
            }
            Body::Defined(underlying) => {
                own.insert(format!("~is {}", printer.ty(underlying)));
                if let Some(used) = underlying.named() {
                    all[used.0].insert(format!("in {name}"));
                }
            }
            Body::Enumeration(items) => own.extend(
                items
                    .all
                    .iter()
                    .map(|item| format!("item {}", item.name.to_ascii_lowercase())),
            ),
            Body::Select(members) => {
                own.extend(
                    members
                        .all
                        .iter()
                        .map(|&member| format!("member {}", printer.type_name(member))),
                );
                let mark = if members.all.len() > 3 { "~" } else { "" };
                for member in members.all.iter() {
                    all[member.0].insert(format!("{mark}in {name}"));
                }
            }
        }
        all[id.0].extend(own);
    }
    all
}
