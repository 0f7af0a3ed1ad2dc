//! One step of a migration, and what it does with an entity, whatever the instance.

use std::sync::Arc;

use ifc_express_runtime as runtime;
use runtime::rebuild::Form;

use super::mapping::{self, Compiled, Formula, Map, Mapping, MappingFile, Outcome};
use super::pairing::Pairing;
use ifc_express_rules::Options;
use ifc_express_schema::Error;
use ifc_express_schema::Schema;
use ifc_express_schema::resolved::{Attribute, AttributeId, SchemaSet, Type, TypeId};
use ifc_express_schema::source::Source;

pub(super) struct Step {
    /// With the functions of the mappings.
    pub from: Schema,
    pub to: Schema,
    pub source: &'static runtime::Schema,
    pub target: &'static runtime::Schema,
    pub pairing: Pairing,
    pub mapping: Mapping,
    pub warnings: Vec<String>,
}

/// One thing that may become of an entity's instances.
#[derive(Clone)]
pub(super) struct Route<'s> {
    /// None for an entity that neither the target nor the mapping has a place for.
    pub outcome: Option<Outcome>,
    /// The map that says so. It may have a condition.
    pub map: Option<&'s Map>,
    pub is_inferred: bool,
    /// Whether it leads to an entity that only stands in for one that the target lacks.
    pub is_stand_in: bool,
}

/// An attribute for which an instance of the target has a value.
pub(super) struct Column {
    pub attribute: AttributeId,
    /// In lower case.
    pub name: String,
    /// The attribute of the source that has its value, if that is explicit, or else its name.
    pub origin: Option<AttributeId>,
    pub is_inferred: bool,
}

impl Step {
    pub fn new(from: &[Arc<Source>], to: &Schema, files: Vec<MappingFile>) -> Result<Self, Error> {
        let Compiled {
            from,
            loaded,
            pairing,
            mapping,
            warnings,
        } = mapping::compile(from, &to.set, files)?;

        let target = ifc_express_rules::load(to, &Options::default())?.schema;
        let mut step = Self {
            from,
            to: to.clone(),
            source: loaded.schema,
            target,
            pairing,
            mapping,
            warnings,
        };

        step.warnings.extend(step.idle_conversions());
        Ok(step)
    }

    /// A `CONVERT` applies only where a value does not fit, and a number in feet fits where metres are wanted.
    fn idle_conversions(&self) -> Vec<String> {
        let (old, new) = (self.old(), self.now());
        let own = self
            .mapping
            .conversions
            .iter()
            .filter(|(_, formula)| !formula.is_shipped);

        let mut warnings = Vec::new();
        for (sources, formula) in own {
            let always_fits = |from: &Type, to: &Type| {
                let is_plain = matches!(
                    new.base(to),
                    Type::Real | Type::Number | Type::Integer | Type::String(None)
                );
                let is_converted = from.named().is_some_and(|id| sources.contains(&id));
                is_converted
                    && is_plain
                    && std::mem::discriminant(old.base(from))
                        == std::mem::discriminant(new.base(to))
            };

            let heir_of = |was: &Attribute| {
                let heirs = &new.entity(self.pairing.counterpart(was.owner)?)?.attributes;
                heirs
                    .iter()
                    .map(|&id| &new[id])
                    .find(|heir| heir.name.eq_ignore_ascii_case(&was.name))
            };

            let explicit = old.attributes.iter().filter(|was| was.is_explicit());
            for was in explicit
                .filter(|was| heir_of(was).is_some_and(|heir| always_fits(&was.ty, &heir.ty)))
                .take(1)
            {
                warnings.push(format!(
                    "{}: this CONVERT never applies to {}.{}, whose values fit as they are; assign it in a MAP",
                    formula.place,
                    old.name_of(was.owner),
                    was.name
                ));
            }
        }
        warnings
    }

    pub fn old(&self) -> &SchemaSet {
        &self.from.set
    }

    pub fn now(&self) -> &SchemaSet {
        &self.to.set
    }

    pub fn form(&self, entities: &[TypeId]) -> Form {
        Form::of(self.target, entities.iter().map(|id| id.0 as u16).collect())
    }

    /// The entity or the type, and then what it comes from, the nearest first.
    fn levels(&self, id: TypeId) -> Vec<TypeId> {
        match self.old().entity(id) {
            Some(entity) => entity.lineage.iter().rev().copied().collect(),
            None => self.old().definition_chain(id).collect(),
        }
    }

    /// Those of the entity itself come before those of its supertypes.
    pub fn maps_for(&self, entity: TypeId) -> Vec<&Map> {
        let of_level = |level| {
            self.mapping
                .maps
                .iter()
                .filter(move |map| map.sources.contains(&level))
        };
        self.levels(entity).into_iter().flat_map(of_level).collect()
    }

    pub fn conversions_for(&self, id: TypeId) -> Vec<&Formula> {
        let of_level = |level| {
            self.mapping
                .conversions
                .iter()
                .filter(move |(sources, _)| sources.contains(&level))
        };
        self.levels(id)
            .into_iter()
            .flat_map(of_level)
            .map(|(_, formula)| formula)
            .collect()
    }

    /// Whether the mapping has a conversion for values of this type, such as one of a date's text to its numbers.
    pub fn is_converted(&self, ty: &Type) -> bool {
        let changes_form =
            |id| self.pairing.counterpart(id).is_none() && !self.conversions_for(id).is_empty();
        ty.named()
            .is_some_and(|id| self.old().alternatives(id).into_iter().any(changes_form))
    }

    /// The first whose condition holds is taken. Only the last has none.
    pub fn routes(&self, entity: TypeId) -> Vec<Route<'_>> {
        let conditional = self
            .maps_for(entity)
            .into_iter()
            .filter(|map| map.outcome.is_some() && map.condition.is_some());

        let mut routes = Vec::new();
        for map in conditional {
            let is_stand_in = !map.sources.contains(&entity);
            routes.push(Route {
                outcome: map.outcome.clone(),
                map: Some(map),
                is_inferred: false,
                is_stand_in,
            });
        }

        let nowhere = Route {
            outcome: None,
            map: None,
            is_inferred: false,
            is_stand_in: false,
        };
        routes.push(
            self.levels(entity)
                .into_iter()
                .find_map(|level| self.route_at(level, entity))
                .unwrap_or(nowhere),
        );
        routes
    }

    fn route_at(&self, level: TypeId, entity: TypeId) -> Option<Route<'_>> {
        let is_stand_in = level != entity;
        let is_decisive = |map: &&Map| {
            map.outcome.is_some() && map.condition.is_none() && map.sources.contains(&level)
        };
        if let Some(map) = self.mapping.maps.iter().find(is_decisive) {
            return Some(Route {
                outcome: map.outcome.clone(),
                map: Some(map),
                is_inferred: false,
                is_stand_in,
            });
        }

        let is_concrete = |&id: &TypeId| {
            self.now()
                .entity(id)
                .is_some_and(|entity| !entity.is_abstract)
        };
        let counterpart = self.pairing.counterpart(level).filter(is_concrete);
        let is_renamed = counterpart.is_some_and(|id| {
            !self
                .now()
                .name_of(id)
                .eq_ignore_ascii_case(self.old().name_of(level))
        });

        let is_converted = self
            .mapping
            .conversions
            .iter()
            .any(|(sources, _)| sources.contains(&level));
        let outcome = match counterpart {
            Some(id) if !is_renamed || !is_converted => Outcome::As(id),
            _ if is_converted => Outcome::Absorb,
            _ => return None,
        };

        Some(Route {
            outcome: Some(outcome),
            map: None,
            is_inferred: is_renamed || is_stand_in,
            is_stand_in,
        })
    }

    /// The maps whose clauses apply to an instance of `entity` that takes `route`, if their conditions hold.
    pub fn clause_maps<'s>(&'s self, entity: TypeId, route: &Route<'s>) -> Vec<&'s Map> {
        let is_chosen = |map: &Map| route.map.is_some_and(|chosen| std::ptr::eq(chosen, map));
        let mut maps = self.maps_for(entity);
        maps.retain(|map| !map.clauses.is_empty() && (map.outcome.is_none() || is_chosen(map)));

        // The first to set an attribute prevails, so the narrower goes before the more general.
        let levels = self.levels(entity);
        let level_of = |map: &Map| levels.iter().position(|level| map.sources.contains(level));
        maps.sort_by_key(|map| {
            (
                level_of(map),
                map.is_shipped,
                !is_chosen(map) || map.condition.is_none(),
                map.condition.is_none(),
                !is_chosen(map),
            )
        });
        maps
    }

    /// Where each value of the form comes from, among the attributes of these entities of the source.
    pub fn columns(&self, entities: &[TypeId], form: Form) -> Vec<Column> {
        let old = self.old();
        let new = self.now();
        let attributes = entities
            .iter()
            .filter_map(|&id| old.entity(id))
            .flat_map(|entity| &entity.attributes);
        let attributes: Vec<_> = attributes.copied().collect();

        let column = |id: u16| {
            let attribute = AttributeId(id.into());
            let name = new[attribute].name.to_ascii_lowercase();
            let first = &new[new[attribute].original];
            let has_name = |&was: &AttributeId| {
                let names = [&old[was].name, &old[old[was].original].name];
                names.iter().any(|old| {
                    old.eq_ignore_ascii_case(&name) || old.eq_ignore_ascii_case(&first.name)
                })
            };

            // Of two inherited attributes with one name, the one from the same supertype.
            let is_foreign = |&was: &AttributeId| {
                self.pairing.counterpart(old[old[was].original].owner) != Some(first.owner)
            };
            let named = attributes
                .iter()
                .copied()
                .filter(has_name)
                .min_by_key(|was| (is_foreign(was), old[*was].is_explicit()));
            let new_name = |was: AttributeId| self.pairing.attribute_names.get(&old[was].original);
            let is_renamed = |&was: &AttributeId| {
                new_name(was).is_some_and(|new| new.eq_ignore_ascii_case(&first.name))
            };

            let origin = named.or_else(|| attributes.iter().copied().find(is_renamed));
            Column {
                attribute,
                name,
                origin,
                is_inferred: named.is_none() && origin.is_some(),
            }
        };
        form.columns().map(column).collect()
    }

    /// The members of a select of the target under whose name a value that is declared as `source` can be written.
    pub fn wrappers(&self, source: &Type, members: &[TypeId]) -> Vec<TypeId> {
        let chain = if let Type::Named(id) = *source {
            self.levels(id)
        } else {
            Vec::new()
        };
        chain
            .into_iter()
            .filter_map(|id| self.pairing.counterpart(id))
            .filter(|id| members.contains(id))
            .collect()
    }
}
