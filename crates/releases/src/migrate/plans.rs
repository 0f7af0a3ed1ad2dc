//! What becomes of each instance of a model, worked out once for each kind of instance.
//!
//! Say that `door(width, height)` becomes `door(height, width, colour)`. The plan for doors then says that the first
//! value comes from the old second, the second from the old first, and the third from nowhere. Converting a door is
//! then only following that list.
//!
//! A mapping can send instances of one entity different ways, with `WHEN`. The conditions are evaluated for each
//! instance, and there is one plan for each way that some instance takes. Sharing a plan is sound because it depends
//! only on the entities and on that way, and never on an instance's values.

use std::cell::OnceCell;
use std::rc::Rc;

use foldhash::HashMap;
use ifc_express_runtime::Instance;
use ifc_express_runtime::rebuild::{self, Form};

use super::mapping::{Formula, Map, Outcome};
use super::step::{Column, Route, Step};
use ifc_express_schema::resolved::{AttributeId, TypeId};

#[derive(Clone)]
pub(super) enum Fate<'s> {
    Becomes(Rc<Plan<'s>>),
    /// The schema does not describe it, so it is written as it was read.
    Unconverted,
    /// Unless the mapping states that, it is lost if no user has taken it in.
    Absorbed {
        is_stated: bool,
    },
    Dropped(Rc<str>),
}

/// How the instances of one kind become those of one form.
pub(super) struct Plan<'s> {
    pub form: Form,
    pub columns: Vec<Column>,
    /// For each of `columns`, the position of its origin among `sources`.
    pub origins: Vec<Option<usize>>,
    pub sources: Vec<SourceColumn>,
    pub value_count: usize,
    pub maps: Vec<&'s Map>,
    pub is_renamed: bool,
    pub is_inferred: bool,
    pub is_stand_in: bool,
    /// Whether instances may be copied as they are, once that has been asked.
    pub changes_nothing: OnceCell<bool>,
}

pub(super) struct SourceColumn {
    pub attribute: AttributeId,
    /// In lower case.
    pub name: String,
    pub slot: usize,
}

struct Kind<'s> {
    layout: rebuild::Layout,
    /// For each entity of a complex instance, or else for the one.
    routes: Vec<(TypeId, Vec<Route<'s>>)>,
    /// By the route that each entity takes.
    fates: HashMap<Vec<usize>, Fate<'s>>,
    /// The fate of all, if no route has a condition.
    only_fate: Option<Fate<'s>>,
}

pub(super) struct Planner<'s> {
    step: &'s Step,
    kinds: Vec<Option<Option<Kind<'s>>>>,
}

impl<'s> Planner<'s> {
    pub fn new(step: &'s Step) -> Self {
        Self {
            step,
            kinds: Vec::new(),
        }
    }

    pub fn fate_of(
        &mut self,
        instance: Instance,
        mut holds: impl FnMut(&Formula) -> bool,
    ) -> Fate<'s> {
        let step = self.step;
        let number = rebuild::kind_of(instance);
        if self.kinds.len() <= number {
            self.kinds.resize_with(number + 1, || None);
        }

        let Some(kind) = self.kinds[number].get_or_insert_with(|| kind_of(step, instance)) else {
            return Fate::Unconverted;
        };
        if let Some(fate) = &kind.only_fate {
            return fate.clone();
        }

        let mut applies = |route: &Route| {
            route
                .map
                .and_then(|map| map.condition.as_ref())
                .is_none_or(&mut holds)
        };
        let taken = kind
            .routes
            .iter()
            .map(|(_, routes)| routes.iter().position(&mut applies).unwrap_or_default());

        let fate = kind
            .fates
            .entry(taken.collect())
            .or_insert_with_key(|taken| {
                let routes: Vec<_> = kind
                    .routes
                    .iter()
                    .zip(taken)
                    .map(|((entity, routes), &at)| (*entity, &routes[at]))
                    .collect();
                fate(step, &kind.layout, &routes, &instance.entity_name())
            });

        if kind.routes.iter().all(|(_, routes)| routes.len() == 1) {
            kind.only_fate = Some(fate.clone());
        }
        fate.clone()
    }
}

fn kind_of<'s>(step: &'s Step, instance: Instance) -> Option<Kind<'s>> {
    let layout = rebuild::layout_of(instance)?;
    let routes = layout
        .leaves
        .iter()
        .map(|&id| TypeId(id.into()))
        .map(|id| (id, step.routes(id)))
        .collect();

    Some(Kind {
        layout,
        routes,
        fates: HashMap::default(),
        only_fate: None,
    })
}

fn fate<'s>(
    step: &'s Step,
    layout: &rebuild::Layout,
    routes: &[(TypeId, &Route<'s>)],
    name: &str,
) -> Fate<'s> {
    let target_of = |(_, route): &(_, &Route)| {
        if let Some(Outcome::As(id)) = route.outcome {
            Some(id)
        } else {
            None
        }
    };

    let targets: Vec<_> = routes.iter().filter_map(target_of).collect();
    if targets.is_empty() {
        return match &routes[0].1.outcome {
            Some(Outcome::Drop(reason)) => Fate::Dropped(reason.as_str().into()),
            Some(_) => Fate::Absorbed {
                is_stated: routes[0].1.map.is_some(),
            },
            // A partial schema does not say what it lacks.
            None if step.now().modules.iter().any(|module| module.is_partial) => Fate::Unconverted,
            None => Fate::Dropped(format!("{} has no such entity", step.now().name()).into()),
        };
    }

    let old = step.old();
    let form = step.form(&targets);
    let entities: Vec<_> = routes.iter().map(|&(entity, _)| entity).collect();
    let columns = step.columns(&entities, form);
    let source_column = |&(id, slot): &(u16, usize)| {
        let attribute = AttributeId(id.into());
        SourceColumn {
            attribute,
            name: old[attribute].name.to_ascii_lowercase(),
            slot,
        }
    };

    let sources: Vec<_> = layout.columns.iter().map(source_column).collect();
    let position = |origin: AttributeId| {
        sources
            .iter()
            .position(|source| old[source.attribute].original == old[origin].original)
    };
    let mut maps: Vec<_> = routes
        .iter()
        .flat_map(|&(entity, route)| step.clause_maps(entity, route))
        .collect();
    let mut seen = foldhash::HashSet::default();
    maps.retain(|&map| seen.insert(std::ptr::from_ref(map)));

    let parts = |name: &str| {
        name.split('+')
            .map(str::to_ascii_lowercase)
            .collect::<std::collections::BTreeSet<_>>()
    };
    Fate::Becomes(Rc::new(Plan {
        form,
        origins: columns
            .iter()
            .map(|column| position(column.origin?))
            .collect(),
        columns,
        sources,
        value_count: layout.value_count,
        changes_nothing: OnceCell::new(),
        maps,
        is_renamed: parts(form.name()) != parts(name),
        is_inferred: routes.iter().any(|(_, route)| route.is_inferred),
        is_stand_in: targets.len() < routes.len()
            || routes.iter().any(|(_, route)| route.is_stand_in),
    }))
}
