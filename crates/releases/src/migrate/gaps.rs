//! What a step cannot carry over, for any model that the source schema allows.

use std::collections::{BTreeMap, BTreeSet};

use ifc_express_runtime::Value;

use super::mapping::{Clause, Map, Outcome};
use super::pairing::{has_item, is_neutral, items, neutral_value};
use super::step::{Route, Step};
use crate::Change;
use crate::ChangeKind;
use crate::Diff;
use ifc_express_schema::resolved::{AttributeId, Bound, Printer, Type, TypeId};

/// Something that the source schema allows, and that a migration may lose or leave invalid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// An entity, an attribute such as `IfcSlab.PredefinedType`, or the path of a [`Change`].
    pub path: String,
    /// What does not carry over.
    pub what: String,
    /// What the mapping says of it; none if it is silent.
    pub reason: Option<String>,
}

const TOO_LONG: &str = "a text may be too long";

struct Survey<'a> {
    step: &'a Step,
    routes: Vec<Vec<Route<'a>>>,
    gaps: BTreeMap<String, (BTreeSet<String>, Option<String>)>,
    /// For the gaps of the route at hand.
    standing_reason: Option<String>,
}

pub(super) fn gaps(step: &Step) -> Vec<Gap> {
    let old = step.old();
    let is_concrete = |id| {
        old.entity(id).is_some_and(|it| !it.is_abstract)
            && (old[id].head.span.file as usize) < step.from.own_files
    };
    let routes = old
        .type_ids()
        .map(|id| {
            if is_concrete(id) {
                step.routes(id)
            } else {
                Vec::new()
            }
        })
        .collect();

    let mut survey = Survey {
        step,
        routes,
        gaps: BTreeMap::new(),
        standing_reason: None,
    };
    for entity in old.type_ids() {
        for route in survey.routes[entity.0].clone().iter() {
            survey.route(entity, route);
        }
    }

    for change in Diff::between(&step.from, &step.to)
        .changes()
        .iter()
        .filter(|change| survey.is_about_rules(change))
        .collect::<Vec<_>>()
    {
        survey.add(
            change.path().to_owned(),
            format!(
                "{} {}: {}",
                change.kind(),
                change.subject(),
                change.reason()
            ),
            None,
        );
    }

    let gap = |(path, (what, reason)): (String, (BTreeSet<String>, Option<String>))| {
        let noted = step
            .mapping
            .notes
            .iter()
            .find(|(pattern, _)| matches(pattern, &path))
            .map(|(_, text)| text.clone());
        Gap {
            what: what.into_iter().collect::<Vec<_>>().join("; "),
            reason: reason.or(noted),
            path,
        }
    };
    survey.gaps.into_iter().map(gap).collect()
}

fn matches(pattern: &str, path: &str) -> bool {
    pattern.split('.').count() == path.split('.').count()
        && pattern
            .split('.')
            .zip(path.split('.'))
            .all(|(wanted, part)| wanted == "*" || wanted.eq_ignore_ascii_case(part))
}

impl Survey<'_> {
    fn add(&mut self, path: String, what: String, reason: Option<&str>) {
        let reason = reason.or(self.standing_reason.as_deref());
        let (all, stated) = self
            .gaps
            .entry(path)
            .or_insert_with(|| (BTreeSet::new(), reason.map(str::to_owned)));
        all.insert(what);

        // One case with no reason is enough to show it.
        stated.take_if(|_| reason.is_none());
    }

    /// The changes to entities, explicit attributes and their types show in the routes. These are all the others.
    fn is_about_rules(&self, change: &Change) -> bool {
        let new = self.step.now();
        let mut parts = change.path().split('.');
        let entity = parts
            .next()
            .and_then(|name| new.types_named(name).find_map(|id| new.entity(id)));
        let name = parts.next().unwrap_or_default();
        let is_computed = |&id: &AttributeId| {
            new[id].name.eq_ignore_ascii_case(name) && !new[new[id].original].is_explicit()
        };

        change.breaks_data()
            && match change.subject() {
                "rule" | "function" | "procedure" | "constant" | "schema" => true,
                "attribute"
                    if entity.is_some_and(|entity| entity.attributes.iter().any(is_computed)) =>
                {
                    true
                }
                "entity" if change.kind() == ChangeKind::Changed => {
                    change.after() != Some("abstract")
                }
                "attribute" | "type" | "member" => false,
                _ => change.reason().contains("rule"),
            }
    }

    fn route(&mut self, entity: TypeId, route: &Route) {
        let step = self.step;
        let path = step.old().name_of(entity).to_owned();
        match &route.outcome {
            None if step.now().modules.iter().any(|module| module.is_partial) => self.add(
                path,
                "it is written unconverted".to_owned(),
                Some("the target is partial, and does not declare it"),
            ),
            None => self.add(path, "it has no counterpart".to_owned(), None),
            Some(Outcome::Drop(reason)) => self.add(path, "it is dropped".to_owned(), Some(reason)),
            Some(Outcome::Absorb) => {}
            Some(Outcome::As(target)) => {
                if route.is_inferred {
                    self.add(
                        path,
                        format!("it is inferred to be {}", step.now().name_of(*target)),
                        None,
                    );
                }

                let is_conditional = route.map.is_some_and(|map| map.condition.is_some());
                self.standing_reason = is_conditional.then(|| {
                    "under a condition, the mapping makes it an entity without it".to_owned()
                });
                self.attributes(entity, *target, &step.clause_maps(entity, route));
                self.standing_reason = None;
            }
        }
    }

    fn attributes(&mut self, entity: TypeId, target: TypeId, maps: &[&Map]) {
        let step = self.step;
        let old = step.old();
        let new = step.now();
        let clauses = || maps.iter().flat_map(|map| &map.clauses);
        let is_set = |name: &str, fill| {
            clauses().any(
                |it| matches!(it, Clause::Assign { attribute, is_fill, .. } if attribute == name && *is_fill == fill),
            )
        };
        let columns = step.columns(&[entity], step.form(&[target]));
        let path_of = |id: AttributeId| format!("{}.{}", old.name_of(old[id].owner), old[id].name);

        for source in old
            .entity(entity)
            .into_iter()
            .flat_map(|entity| &entity.attributes)
            .copied()
            .filter(|&id| old[id].is_explicit())
        {
            let name = old[source].name.to_ascii_lowercase();
            let uses_it = |clause: &Clause| match clause {
                Clause::Uses(names) => names.contains(&name),
                Clause::Assign {
                    value,
                    is_fill: false,
                    ..
                }
                | Clause::Add(value) => value.reads.contains(&name),
                _ => false,
            };

            let lost = clauses().find_map(|it| {
                if let Clause::Lose(names, reason) = it {
                    names.contains(&name).then_some(reason)
                } else {
                    None
                }
            });
            let is_kept = step
                .mapping
                .kept_items
                .iter()
                .any(|kept| kept.attribute == name);
            match (
                columns.iter().find(|column| column.origin == Some(source)),
                lost,
            ) {
                (_, Some(reason)) => {
                    self.add(path_of(source), "it is dropped".to_owned(), Some(reason))
                }
                _ if clauses().any(uses_it) || is_kept => {}
                (Some(column), _) if new[column.attribute].is_explicit() => {
                    let mut faults = self.unfit(&old[source].ty, &new[column.attribute].ty, 0);
                    faults.extend(
                        column.is_inferred.then(|| {
                            format!("it is inferred to be {}", new[column.attribute].name)
                        }),
                    );
                    for what in faults.into_iter().filter(|_| !is_set(&column.name, false)) {
                        let reason = (what == TOO_LONG)
                            .then_some("the target limits its width, so its end is cut off");
                        self.add(path_of(source), what, reason);
                    }
                }
                _ => self.add(
                    path_of(source),
                    "the target has no such attribute".to_owned(),
                    None,
                ),
            }
        }

        for column in columns.iter().filter(|column| {
            new[column.attribute].is_explicit() && !new[column.attribute].is_optional()
        }) {
            let declared = &new[column.attribute];
            let has_value = column
                .origin
                .is_some_and(|origin| !old[origin].is_optional())
                || is_set(&column.name, true)
                || is_set(&column.name, false)
                || neutral_value(new, column.attribute).is_some()
                || step.pairing.is_guid(&declared.ty);
            if !has_value {
                self.add(
                    format!("{}.{}", new.name_of(declared.owner), declared.name),
                    "it is required, and may get no value".to_owned(),
                    None,
                );
            }
        }
    }

    /// In words, the values of `from` that are none of `to`.
    fn unfit(&self, from: &Type, to: &Type, depth: usize) -> Vec<String> {
        let step = self.step;
        let old = step.old();
        let new = step.now();
        let is_converted = matches!(*from, Type::Named(id) if !old.is_select(id) && !step.conversions_for(id).is_empty());
        let other = || {
            vec![format!(
                "{} may be no {}",
                Printer::new(old).ty(from),
                Printer::new(new).ty(to)
            )]
        };

        match (old.base(from), new.base(to)) {
            _ if depth > ifc_express_schema::limits::AGGREGATE_NESTING || is_converted => {
                Vec::new()
            }
            (&Type::Named(id), _) if old.is_select(id) => old
                .alternatives(id)
                .into_iter()
                .flat_map(|member| self.unfit(&Type::Named(member), to, depth + 1))
                .collect(),
            (Type::Aggregate(before), Type::Aggregate(after)) => {
                let ((fewest, most), (lower, upper)) = (before.size_range(), after.size_range());
                let is_narrower = fewest < lower
                    || most > upper
                    || after.forbids_repeats() && !before.forbids_repeats();
                let mut faults = self.unfit(&before.element, &after.element, depth + 1);
                faults.extend(other().into_iter().filter(|_| is_narrower));
                faults
            }
            (_, Type::Aggregate(after)) if after.size_range().0 <= 1 => {
                self.unfit(from, &after.element, depth + 1)
            }
            (&Type::Named(id), base) if old.entity(id).is_some() => {
                let strays = old
                    .descendants(id)
                    .into_iter()
                    .filter(|&entity| self.may_stray(entity, base));
                strays
                    .map(|entity| format!("it may refer to {}", old.name_of(entity)))
                    .collect()
            }
            (_, &Type::Named(select)) if new.is_select(select) => {
                match step.wrappers(from, &new.alternatives(select)).first() {
                    Some(&member) => self.unfit(from, &Type::Named(member), depth + 1),
                    None => other(),
                }
            }
            (&Type::Named(id), Type::Named(_)) if !items(new, to).is_empty() => {
                let names = items(old, from)
                    .iter()
                    .map(|item| item.name.to_ascii_uppercase());
                let has_place = |name: &String| {
                    has_item(new, to, name)
                        || step.mapping.items.contains_key(&(id, name.clone()))
                        || is_neutral(&Value::Enumeration(name.clone()))
                };

                let fault = |name: String| match step.pairing.item_names.get(&(id, name.clone())) {
                    Some(inferred) => format!("{name} is inferred to be {inferred}"),
                    None => format!("it may be {name}"),
                };
                names.filter(|name| !has_place(name)).map(fault).collect()
            }
            (Type::String(before), Type::String(after)) => {
                let length = |width: &Option<ifc_express_schema::resolved::Width>| match width
                    .map(|width| width.length)
                {
                    Some(Bound::At(length)) => length,
                    _ => i64::MAX,
                };

                if length(before) <= length(after) {
                    Vec::new()
                } else {
                    vec![TOO_LONG.to_owned()]
                }
            }
            (_, Type::Generic)
            | (Type::Named(_), Type::String(_))
            | (Type::Integer, Type::Integer)
            | (Type::Integer | Type::Real | Type::Number, Type::Real | Type::Number)
            | (Type::Boolean, Type::Boolean | Type::Logical)
            | (Type::Logical, Type::Logical)
            | (Type::Binary(_), Type::Binary(_)) => Vec::new(),
            _ => other(),
        }
    }

    /// Whether an instance of the entity may become something that is no `to`, with no conversion to fall back on.
    fn may_stray(&self, entity: TypeId, to: &Type) -> bool {
        let strays = |route: &Route| match (&route.outcome, to) {
            (Some(Outcome::As(target)), Type::Named(wanted)) => {
                !self.step.form(&[*target]).is(wanted.0 as u16)
            }
            (Some(Outcome::As(_) | Outcome::Absorb), _) => true,
            _ => false,
        };
        self.routes[entity.0].iter().any(strays) && self.step.conversions_for(entity).is_empty()
    }
}
