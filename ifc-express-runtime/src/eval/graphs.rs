//! Searches that stand in for recursive functions of a known shape, and visit each instance once.
//!
//! Each gives `?` where it cannot be sure to agree with the function, which then runs as it is written.

use foldhash::{HashMap, HashSet};

use super::memory::fingerprint;
use super::remembered::Gathering;
use super::remembered::Visit;
use super::{Cx, Val};
use crate::dictionary::tables::Kind;

/// An expression over one instance.
pub(crate) type Link<'a> = &'a dyn Fn(&Val) -> Val;

const UNSEEN: u32 = 0;
/// It is being visited, or its visit met a cycle or a fault.
const UNSURE: u32 = 1;
const FIRST_SET: u32 = 2;

impl Gathering {
    /// `?` if the search gave up.
    fn set_of(&self, position: u32) -> Val {
        let set = self.states[position as usize].checked_sub(FIRST_SET);
        set.map_or(Val::Unset, |set| self.sets[set as usize].1.clone())
    }
}

impl Cx<'_> {
    /// The instances that `link` gives; none if it gives anything else, fails or meets a flaw.
    fn follow(&self, link: Link, position: u32) -> Option<Vec<u32>> {
        let outer_flaw = self.flaw.take();
        let positions = self.positions(&link(&Val::Instance(position)));
        let is_sound = self.take_failure().is_none() & self.flaw.replace(outer_flaw).is_none();
        positions.filter(|_| is_sound)
    }

    fn positions(&self, aggregate: &Val) -> Option<Vec<u32>> {
        let sequence = self
            .sequence(aggregate)
            .filter(|sequence| sequence.kind != Kind::Array)?;
        let mut positions = Vec::with_capacity(sequence.len());
        let has_other_value = sequence.any(|element| {
            positions.extend(element.position());
            element.position().is_none()
        });
        (!has_other_value).then_some(positions)
    }

    /// The set of all that `next` leads to from `start`, depth first, on paths that avoid `avoided`.
    pub fn reach(&self, start: &Val, avoided: &Val, next: Link) -> Val {
        let (Some(start), Some(avoided)) = (start.position(), self.positions(avoided)) else {
            return Val::Unset;
        };

        let mut seen: HashSet<u32> = avoided
            .into_iter()
            .filter(|&other| other != start)
            .collect();
        let mut found = Vec::new();
        let mut pending = vec![start];
        while let Some(position) = pending.pop() {
            if seen.insert(position) {
                // The function would meet any failure here too, so it stands.
                let Some(more) = self.positions(&next(&Val::Instance(position))) else {
                    return Val::Unset;
                };
                pending.extend(more.into_iter().rev());
                found.push(position);
            }
        }
        self.instances(Kind::Set, &found[1..])
    }

    /// The set of what `own` gives for `start` and for all that `next` leads to, depth first.
    pub fn gather(&self, site: u32, start: &Val, own: Link, next: Link) -> Val {
        let Some(start) = start.position().filter(|_| !self.has_failed()) else {
            return Val::Unset;
        };

        // An accessor asks once, and would pay for a table over all instances.
        if self.is_access {
            return Val::Unset;
        }

        self.note_outside_read();
        if let Some(known) = self.memory().graphs.gatherings.get(&site)
            && known
                .states
                .get(start as usize)
                .is_some_and(|&state| state != UNSEEN)
        {
            return known.set_of(start);
        }

        // The links run rules, which may gather too.
        let mut gathering =
            std::mem::take(self.memory().graphs.gatherings.entry(site).or_default());
        if gathering.states.is_empty() {
            gathering.states = vec![UNSEEN; self.data.store.records.len()];
        }

        self.gather_from(&mut gathering, start, own, next);
        let result = gathering.set_of(start);
        self.memory().graphs.gatherings.insert(site, gathering);
        result
    }

    /// On giving up, it leaves unsure exactly the instances that lead to the cause.
    fn gather_from(
        &self,
        gathering: &mut Gathering,
        start: u32,
        own: Link,
        next: Link,
    ) -> Option<()> {
        gathering.states[start as usize] = UNSURE;
        let mut path = vec![(start, self.follow(next, start)?, 0)];
        while let Some((position, successors, done)) = path.last_mut() {
            if let Some(&successor) = successors.get(*done) {
                *done += 1;
                match gathering.states[successor as usize] {
                    UNSURE => return None,
                    UNSEEN => {
                        gathering.states[successor as usize] = UNSURE;
                        path.push((successor, self.follow(next, successor)?, 0));
                    }
                    _ => {}
                }
                continue;
            }
            gathering.states[*position as usize] =
                self.unite(gathering, self.follow(own, *position)?, successors)?;
            path.pop();
        }
        Some(())
    }

    /// The state for the union of `members` and the sets of the successors. Most instances share the set of another.
    fn unite(
        &self,
        gathering: &mut Gathering,
        mut members: Vec<u32>,
        successors: &[u32],
    ) -> Option<u32> {
        let mut states = successors
            .iter()
            .map(|&successor| gathering.states[successor as usize]);
        if let Some(first) = states
            .clone()
            .next()
            .filter(|&first| members.is_empty() && states.clone().all(|state| state == first))
        {
            return Some(first);
        }

        let mut seen = HashSet::default();
        for state in states.by_ref().filter(|&state| seen.insert(state)) {
            members.extend(&gathering.sets[(state - FIRST_SET) as usize].0);
        }

        self.spend(members.len()).then_some(())?;
        seen.clear();
        members.retain(|&member| seen.insert(member));
        let sets = &mut gathering.sets;
        Some(
            *gathering
                .numbers
                .entry(members)
                .or_insert_with_key(|members| {
                    sets.push((members.clone(), self.instances(Kind::Set, members)));
                    FIRST_SET + sets.len() as u32 - 1
                }),
        )
    }

    /// The instances of `population` that have one of `members` in their `inverse` attribute, in file order.
    pub fn holders(&self, members: &Val, inverse: u16, population: &Val) -> Val {
        let (Some(members), &Val::Population(entity)) = (self.positions(members), population)
        else {
            return population.clone();
        };

        let (_, explicit) = self.data.role(inverse);
        let mut holders = Vec::new();
        for &member in members.iter() {
            self.data
                .targets(member, explicit, |holder| holders.push(holder));
        }
        holders.retain(|&holder| {
            self.data
                .shape_at(holder)
                .is_some_and(|shape| shape.is(entity))
        });
        holders.sort_unstable();
        holders.dedup();
        self.instances(Kind::Set, &holders)
    }

    /// Whether no path along `next` from `start` has the `key` of an instance twice, or one that is in `avoided`.
    ///
    /// `next` depends on an instance only through its key, and else on `context`.
    pub fn is_acyclic(
        &self,
        site: u32,
        context: &[&Val],
        start: &Val,
        avoided: &Val,
        key: Link,
        next: Link,
    ) -> Val {
        let mut name = vec![u64::from(site)];
        let (Some(start), Some(avoided)) = (start.position(), self.positions(avoided)) else {
            return Val::Unset;
        };
        if self.has_failed() || !context.iter().all(|value| fingerprint(value, &mut name)) {
            return Val::Unset;
        }

        self.note_outside_read();
        let visits = self
            .memory()
            .graphs
            .cycle_searches
            .remove(&name)
            .unwrap_or_default();

        let mut search = CycleSearch {
            cx: self,
            key,
            next,
            visits,
        };
        let verdict = search.verdict(start, &avoided);

        self.memory()
            .graphs
            .cycle_searches
            .insert(name, search.visits);
        verdict.map_or(Val::Unset, Val::from)
    }
}

struct CycleSearch<'a, 'm> {
    cx: &'a Cx<'m>,
    key: Link<'a>,
    next: Link<'a>,
    /// By key.
    visits: HashMap<u32, Visit>,
}

impl CycleSearch<'_, '_> {
    fn key_of(&self, position: u32) -> Option<u32> {
        let as_list = |instance: &Val| self.cx.list(&[&(self.key)(instance)]);
        self.cx.follow(&as_list, position)?.pop()
    }

    fn verdict(&mut self, start: u32, avoided: &[u32]) -> Option<bool> {
        let first = self.key_of(start)?;
        if !self.visits.contains_key(&first) {
            self.explore(start, first);
        }

        let height = match self.visits[&first] {
            Visit::Height(height) => height,
            Visit::Cyclic => return Some(false),
            Visit::Open | Visit::Unsure => return None,
        };

        // All that it reaches has been visited, and is lower.
        let height_of = |key: &u32| {
            if let Some(&Visit::Height(height)) = self.visits.get(key) {
                Some(height)
            } else {
                None
            }
        };

        let Some(lowest) = avoided
            .iter()
            .filter_map(height_of)
            .min()
            .filter(|&lowest| lowest <= height)
        else {
            return Some(true);
        };

        let avoided: HashSet<_> = avoided.iter().collect();
        let mut seen = HashSet::default();
        let mut pending = vec![start];
        while let Some(position) = pending.pop() {
            let key = self.key_of(position)?;
            if avoided.contains(&key) {
                return Some(false);
            }
            if height_of(&key)? > lowest && seen.insert(key) {
                pending.extend(self.cx.follow(self.next, position)?);
            }
        }
        Some(true)
    }

    /// Goes the way that the function would, so what ends the search would end the function for all on the path.
    fn explore(&mut self, start: u32, key: u32) {
        let mut path = Vec::new();
        if let Err(end) = self.walk(start, key, &mut path) {
            self.visits
                .extend(path.into_iter().map(|(key, ..)| (key, end)));
        }
    }

    /// The path holds each key, the successors that are left, last first, and the height so far.
    fn walk(
        &mut self,
        start: u32,
        key: u32,
        path: &mut Vec<(u32, Vec<u32>, u32)>,
    ) -> Result<(), Visit> {
        self.open(start, key, path)?;
        while let Some((key, successors, height)) = path.last_mut() {
            let Some(&successor) = successors.last() else {
                self.visits.insert(*key, Visit::Height(*height));
                path.pop();
                continue;
            };

            let key = self.key_of(successor).ok_or(Visit::Unsure)?;
            match self.visits.get(&key) {
                None => self.open(successor, key, path)?,
                Some(Visit::Height(below)) => {
                    *height = (*height).max(below + 1);
                    successors.pop();
                }
                Some(Visit::Open | Visit::Cyclic) => return Err(Visit::Cyclic),
                Some(Visit::Unsure) => return Err(Visit::Unsure),
            }
        }
        Ok(())
    }

    fn open(
        &mut self,
        position: u32,
        key: u32,
        path: &mut Vec<(u32, Vec<u32>, u32)>,
    ) -> Result<(), Visit> {
        self.visits.insert(key, Visit::Open);
        let successors = self.cx.follow(self.next, position);
        let outcome = if successors.is_some() {
            Ok(())
        } else {
            Err(Visit::Unsure)
        };
        path.push((key, successors.into_iter().flatten().rev().collect(), 0));
        outcome
    }
}
