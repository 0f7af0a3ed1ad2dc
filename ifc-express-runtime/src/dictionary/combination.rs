//! Which entities one instance may be at once (ISO 10303-11, 9.2.5 and annex B).

use super::Dictionary;
use super::tables::{Subtypes, TypeId};
use crate::bits::BitSet;

/// Why no instance may be exactly `entities`; empty if one may.
pub(super) fn faults(
    schema: &Dictionary,
    entities: &[TypeId],
    leaves: &[TypeId],
    types: &BitSet,
) -> Vec<String> {
    let name = |id: TypeId| schema.declaration(id).name;
    let names = |ids: &[TypeId]| {
        ids.iter()
            .map(|&id| name(id))
            .collect::<Vec<_>>()
            .join(", ")
    };

    let mut faults = Vec::new();
    for &leaf in leaves
        .iter()
        .filter(|&&leaf| schema.declaration(leaf).is_abstract)
    {
        faults.push(format!(
            "{} is abstract, so an instance must be of a subtype",
            name(leaf)
        ));
    }

    for &entity in entities {
        for constraint in schema.declaration(entity).subtypes {
            let present = constraint.present(types);
            match constraint {
                Subtypes::TotalOver(all) if present.is_empty() => {
                    faults.push(format!(
                        "every {} must be one of {} (TOTAL_OVER)",
                        name(entity),
                        names(all)
                    ));
                }
                _ if present.is_empty() || constraint.admits(types) => {}
                _ => faults.push(format!(
                    "{} does not allow the subtypes ({}) as a combination",
                    name(entity),
                    names(&present)
                )),
            }
        }
    }

    if !is_connected(schema, entities, leaves) {
        faults.push(format!(
            "{} share no supertype, so no instance can be all of them",
            names(leaves)
        ));
    }
    faults
}

fn is_connected(schema: &Dictionary, entities: &[TypeId], leaves: &[TypeId]) -> bool {
    let Some((&first, rest)) = leaves.split_first() else {
        return true;
    };

    let share = |a, b| {
        entities.iter().any(|&id| {
            [a, b]
                .iter()
                .all(|&leaf| schema.memberships(leaf).contains(id.into()))
        })
    };

    let mut reached = vec![first];
    let mut apart = rest.to_vec();
    while let Some(leaf) = reached.pop() {
        reached.extend(apart.extract_if(.., |other| share(leaf, *other)));
    }
    apart.is_empty()
}

impl Subtypes {
    /// The entities that this names and that are in `types`.
    fn present(&self, types: &BitSet) -> Vec<TypeId> {
        let mut present: Vec<_> = match self {
            Self::Only(id) => vec![*id],
            Self::OneEntityOf(ids) | Self::TotalOver(ids) => ids.to_vec(),
            Self::OneOf(parts) | Self::And(parts) | Self::AndOr(parts) => {
                parts.iter().flat_map(|part| part.present(types)).collect()
            }
        };
        present.retain(|&id| types.contains(id.into()));
        present.sort_unstable();
        present.dedup();
        present
    }

    /// Whether the entities present are one of the combinations that this stands for.
    fn admits(&self, types: &BitSet) -> bool {
        let present = self.present(types);
        !present.is_empty()
            && match self {
                Self::Only(_) | Self::TotalOver(_) => true,
                Self::OneEntityOf(_) => present.len() == 1,
                Self::OneOf(parts) => parts
                    .iter()
                    .any(|part| part.present(types) == present && part.admits(types)),
                Self::And(parts) => parts.iter().all(|part| part.admits(types)),
                // An entity may stand in several parts; one that admits it is enough unless another forbids it.
                Self::AndOr(parts) => parts.iter().all(|part| {
                    let own = part.present(types);
                    let elsewhere = |id: &TypeId| {
                        parts
                            .iter()
                            .any(|other| other.admits(types) && other.present(types).contains(id))
                    };
                    part.admits(types)
                        || own.is_empty()
                        || matches!(part, Self::And(_)) && own.iter().all(elsewhere)
                }),
            }
    }
}
