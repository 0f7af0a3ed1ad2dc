//! Results that serve every instance with the same values. Models are full of equal directions, each with its own id.
//!
//! That holds where no input refers to anything and the function never asked who uses one: it then saw only the values.

use std::sync::Arc;

use foldhash::HashMap;

use super::memory::fingerprint;
use super::remembered::Lookalikes;
use super::value::Collection;
use super::{Built, Cx, Val};
use crate::store::{Cell, Content, Segment};

/// Inputs that take more words to describe are seldom met twice.
const LONGEST_KEY: usize = 48;
/// Entity values and aggregates in a result, each of which is copied for every use.
const LARGEST_RESULT: usize = 16;
const MOST_RESULTS: usize = 4096;

impl Lookalikes {
    pub fn add_constant(&mut self, value: &Val) {
        match value {
            Val::Entity(built) if self.constants.insert(Arc::as_ptr(built)) => {
                for part in built.values.iter() {
                    self.add_constant(part);
                }
            }
            Val::Aggregate(collection, _) => {
                for part in collection.elements.iter() {
                    self.add_constant(part);
                }
            }
            _ => {}
        }
    }

    /// The value as another call would have made it: with entity values of its own, which `:=:` tells from those of
    /// any other call. A part that it holds twice is still one, and a constant is still itself.
    pub fn renewed(&self, value: &Val) -> Val {
        self.copy(value, &mut HashMap::default())
    }

    fn copy(&self, value: &Val, copies: &mut HashMap<*const Built, Val>) -> Val {
        match value {
            Val::Entity(built) if !self.constants.contains(&Arc::as_ptr(built)) => {
                if let Some(copy) = copies.get(&Arc::as_ptr(built)) {
                    return copy.clone();
                }
                let values = built
                    .values
                    .iter()
                    .map(|part| self.copy(part, copies))
                    .collect();
                let copy = Val::Entity(Arc::new(Built { values, ..**built }));
                copies.insert(Arc::as_ptr(built), copy.clone());
                copy
            }
            Val::Aggregate(collection, tag)
                if collection
                    .elements
                    .iter()
                    .any(|element| element.depth() > 0) =>
            {
                let elements = collection
                    .elements
                    .iter()
                    .map(|element| self.copy(element, copies))
                    .collect();
                Val::Aggregate(
                    Arc::new(Collection {
                        elements,
                        keys: Default::default(),
                        ..**collection
                    }),
                    *tag,
                )
            }
            _ => value.clone(),
        }
    }

    /// Whether [`renewed_tree`] gives what another call would. `seen` gathers the parts, since a copy would not share one.
    fn can_renew(&self, value: &Val, seen: &mut Vec<*const Built>) -> bool {
        let (identity, parts) = match value {
            Val::Instance(_) | Val::Users(..) | Val::Population(_) => return false,
            Val::Entity(built) => (Arc::as_ptr(built), &built.values),
            Val::Aggregate(collection, _) => (std::ptr::null(), &collection.elements),
            _ => return true,
        };
        let is_shared =
            !identity.is_null() && (self.constants.contains(&identity) || seen.contains(&identity));
        seen.push(identity);
        !is_shared
            && seen.len() <= LARGEST_RESULT
            && parts.iter().all(|part| self.can_renew(part, seen))
    }
}

/// As [`Lookalikes::renewed`], and quicker, for a value that shares no part and holds no constant.
fn renewed_tree(value: &Val) -> Val {
    let all = |parts: &[Val]| parts.iter().map(renewed_tree).collect();
    match value {
        Val::Entity(built) => Val::Entity(Arc::new(Built {
            values: all(&built.values),
            ..**built
        })),
        Val::Aggregate(collection, tag) if collection.depth > 1 => {
            let copy = Collection {
                elements: all(&collection.elements),
                keys: Default::default(),
                ..**collection
            };
            Val::Aggregate(Arc::new(copy), *tag)
        }
        _ => value.clone(),
    }
}

/// Appends words that only the same values give. False if there is a reference, or too much.
fn describe(segment: &Segment, cells: &[Cell], key: &mut Vec<u64>) -> bool {
    key.push(cells.len() as u64);
    cells.iter().all(|&cell| {
        key.push(cell.tag() as u64);
        match segment.content(cell) {
            _ if key.len() > LONGEST_KEY => return false,
            Content::Unset | Content::Derived => {}
            Content::Integer(integer) => key.push(integer as u64),
            Content::Real(real) => key.push(real.to_bits()),
            Content::Item(symbol) => key.push(symbol.into()),
            Content::Text(text) => {
                let text = segment.text(text);
                key.push(text.len() as u64);
                key.extend(text.bytes().take(LONGEST_KEY).map(u64::from));
            }
            Content::List(span) => return describe(segment, segment.cells(span), key),
            Content::Reference(_)
            | Content::Typed(..)
            | Content::Binary(_)
            | Content::Faulty(_) => return false,
        }
        key.len() <= LONGEST_KEY
    })
}

impl Cx<'_> {
    fn describe_inputs(&self, site: u32, inputs: &[&Val], key: &mut Vec<u64>) -> bool {
        key.clear();
        key.push(site.into());
        inputs.iter().all(|input| match **input {
            Val::Instance(position) => {
                let record = self.data.store.record(position);
                let (segment, cells) = self.data.store.values(record);

                // One instance given twice is not the same as two that look alike.
                let first = inputs
                    .iter()
                    .take_while(|other| other.position() != Some(position))
                    .count();
                key.extend([first as u64, record.kind.into()]);
                describe(segment, cells, key)
            }
            Val::Unset | Val::Logical(..) | Val::Item(..) | Val::Integer(..) | Val::Real(..) => {
                fingerprint(input, key)
            }
            _ => false,
        })
    }

    pub(super) fn recall_lookalike(&self, site: u32, inputs: &[&Val]) -> Option<Val> {
        let known = &mut self.memory.get()?.borrow_mut().lookalikes;
        if !known.sites.contains(&site) || !self.describe_inputs(site, inputs, &mut known.key) {
            return None;
        }
        known.results.get(known.key.as_slice()).map(renewed_tree)
    }

    /// For a result that rests on nothing but what the inputs hold.
    pub(super) fn keep_for_lookalikes(&self, site: u32, inputs: &[&Val], value: &Val) {
        let known = &mut self.memory().lookalikes;
        let has_instance = inputs.iter().any(|input| input.position().is_some());
        if has_instance
            && self.describe_inputs(site, inputs, &mut known.key)
            && known.can_renew(value, &mut Vec::new())
        {
            if known.results.len() == MOST_RESULTS {
                known.results.clear();
            }
            known.sites.insert(site);
            known
                .results
                .insert(known.key.as_slice().into(), renewed_tree(value));
        }
    }
}
