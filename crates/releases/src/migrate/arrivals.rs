//! Checking that what a mapping says lives on has arrived.
//!
//! A mapping may compute with a number, so the result need not hold it. A text is only ever moved or joined to others,
//! so it must be found. And no value at all can have arrived from an attribute that no expression reads.

use foldhash::{HashMap, HashSet};
use ifc_express_runtime::{Instance, UntypedModel, Value};
use ifc_express_schema::resolved::{AttributeId, TypeId};

use super::pairing::is_neutral;
use super::report::Converted;
use super::report::{Action, Case};
use super::step::Step;

const NOT_FOUND: &str = "the mapping takes it in, but it is not in the result";

pub(super) struct Arrivals<'a> {
    step: &'a Step,
    source: &'a UntypedModel,
    result: &'a Converted,
    /// For an instance of the source, those that were added for it.
    added: Option<HashMap<u64, Vec<u64>>>,
    all_texts: Option<HashSet<String>>,
}

impl<'a> Arrivals<'a> {
    pub fn new(step: &'a Step, source: &'a UntypedModel, result: &'a Converted) -> Self {
        Self {
            step,
            source,
            result,
            added: None,
            all_texts: None,
        }
    }

    /// Makes a loss of each of these cases whose text is not in what its instance became.
    pub fn check_read(&mut self, cases: &mut [Case], claimed: &[usize]) {
        for &position in claimed {
            let case = &mut cases[position];
            if !self.has_arrived(&case.old, &[case.instance]) {
                case.action = Action::Dropped;
                case.detail = NOT_FOUND.to_owned();
            }
        }
    }

    /// A case for each value that an absorbed instance held by itself, and that is nowhere in the result.
    pub fn lost_of_absorbed(&mut self, absorbed: &[Case]) -> Vec<Case> {
        let (step, source) = (self.step, self.source);
        let living_on = absorbed
            .iter()
            .filter(|case| case.action == Action::Converted);

        let mut lost = Vec::new();
        for instance in living_on.filter_map(|case| source.instance(case.instance)) {
            let Some(layout) = ifc_express_runtime::rebuild::layout_of(instance) else {
                continue;
            };
            let values = instance.values();
            let users: Vec<_> = instance.users().take(1).map(Instance::id).collect();

            for &(attribute, slot) in &layout.columns {
                let declared = &step.old()[AttributeId(attribute.into())];
                let Some(value) = values.get(slot).filter(|value| states_a_fact(value)) else {
                    continue;
                };
                if is_identifier(step, &layout.leaves, AttributeId(attribute.into())) {
                    continue;
                }

                let is_read = step
                    .mapping
                    .attributes_read
                    .contains(&declared.name.to_ascii_lowercase());
                let is_text = !texts_in(value).is_empty();
                let has_arrived = if is_text {
                    self.has_arrived(value, &users)
                } else {
                    is_read
                };

                let has_changed_form = is_read && step.is_converted(&declared.ty);
                if !has_arrived && !has_changed_form {
                    lost.push(Case::of_attribute(
                        Action::Dropped,
                        instance,
                        &declared.name,
                        value.clone(),
                        NOT_FOUND,
                    ));
                }
            }
        }
        lost
    }

    /// Whether each text of the value is part of one in what these instances became, or stands whole anywhere.
    fn has_arrived(&mut self, value: &Value, owners: &[u64]) -> bool {
        let wanted = texts_in(value);
        if wanted.is_empty() {
            return true;
        }

        let Converted { model, origins, .. } = self.result;
        let added = self.added.get_or_insert_with(|| {
            let mut added = HashMap::<_, Vec<_>>::default();
            for (&id, &origin) in origins.iter() {
                added.entry(origin).or_default().push(id);
            }
            added
        });
        let heirs = owners
            .iter()
            .flat_map(|owner| added.get(owner).into_iter().flatten().chain([owner]));
        let nearby: Vec<_> = heirs
            .filter_map(|&id| model.instance(id))
            .flat_map(texts_of)
            .collect();

        wanted.iter().all(|text| {
            nearby.iter().any(|found| found.contains(text))
                || self
                    .all_texts
                    .get_or_insert_with(|| model.instances().flat_map(texts_of).collect())
                    .contains(text)
        })
    }
}

/// A GlobalId names its instance, and says nothing once that is gone.
fn is_identifier(step: &Step, entities: &[u16], attribute: AttributeId) -> bool {
    let old = step.old();
    let lineage = entities
        .iter()
        .filter_map(|&id| old.entity(TypeId(id.into())))
        .flat_map(|entity| &entity.lineage);
    let mut rules = lineage
        .filter_map(|&id| old.entity(id))
        .flat_map(|entity| &entity.unique);
    rules.any(|rule| rule.attributes == [old[attribute].original])
}

fn states_a_fact(value: &Value) -> bool {
    !matches!(value, Value::Unset | Value::Derived)
        && !is_neutral(value)
        && value.as_str() != Some("")
        && value.references().is_empty()
}

fn texts_of(instance: Instance) -> Vec<String> {
    texts_in(&Value::List(instance.values()))
}

fn texts_in(value: &Value) -> Vec<String> {
    match value.untyped() {
        Value::String(text) if !text.is_empty() => vec![text.clone()],
        Value::List(elements) => elements.iter().flat_map(texts_in).collect(),
        _ => Vec::new(),
    }
}
