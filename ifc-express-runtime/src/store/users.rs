//! An inverse index: for each instance, those that refer to it.

use foldhash::HashMap;

/// Whether something enters an index or leaves it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Add,
    Remove,
}

impl Direction {
    /// Changes a sorted list of distinct positions, and says whether that made a difference.
    pub fn apply(self, sorted: &mut Vec<u32>, position: u32) -> bool {
        match (self, sorted.binary_search(&position)) {
            (Self::Add, Err(at)) => sorted.insert(at, position),
            (Self::Remove, Ok(at)) => drop(sorted.remove(at)),
            _ => return false,
        }
        true
    }
}

/// Positions of records. The users of one target are distinct and in file order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Users {
    /// For each 32 targets, which have users, and how many before them do.
    groups: Vec<Group>,
    /// Where the users of each such target start, and then where the last ones end.
    starts: Vec<u32>,
    users: Vec<u32>,
    /// How often a user refers to a target beyond the first time.
    repeats: HashMap<(u32, u32), u32>,
    /// The users of the targets that an edit has touched.
    changed: HashMap<u32, Vec<u32>>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Group {
    used: u32,
    before: u32,
}

impl Users {
    /// Indexes `(target, user)` pairs.
    pub fn new(pairs: Vec<(u32, u32)>) -> Self {
        let Some(last) = pairs.iter().map(|&(target, _)| target).max() else {
            return Self::default();
        };

        let mut index = Self {
            groups: vec![Group::default(); last as usize / 32 + 1],
            ..Self::default()
        };
        for &(target, _) in &pairs {
            index.groups[target as usize / 32].used |= 1 << (target % 32);
        }

        let mut targets = 0;
        for group in &mut index.groups {
            group.before = targets;
            targets += group.used.count_ones();
        }

        // A counting sort, which leaves in `ends` where each target's users end.
        let mut ends = vec![0_u32; targets as usize];
        let rank = |target| index.rank(target).unwrap_or_default();
        for &(target, _) in pairs.iter() {
            ends[rank(target)] += 1;
        }
        let mut total = 0;
        for count in ends.iter_mut() {
            total += std::mem::replace(count, total);
        }

        let mut sorted = vec![(0, 0); pairs.len()];
        for pair in pairs {
            let next = &mut ends[rank(pair.0)];
            sorted[*next as usize] = pair;
            *next += 1;
        }

        index.users.reserve_exact(sorted.len());
        for run in sorted.chunk_by_mut(|a, b| a.0 == b.0) {
            run.sort_unstable();
            index.starts.push(index.users.len() as u32);
            for same in run.chunk_by(PartialEq::eq) {
                index.users.push(same[0].1);
                if same.len() > 1 {
                    index.repeats.insert(same[0], same.len() as u32 - 1);
                }
            }
        }

        index.starts.push(index.users.len() as u32);
        index
    }

    #[inline]
    fn rank(&self, target: u32) -> Option<usize> {
        let group = self.groups.get(target as usize / 32)?;
        let bit = 1 << (target % 32);
        (group.used & bit != 0)
            .then(|| (group.before + (group.used & (bit - 1)).count_ones()) as usize)
    }

    #[inline]
    fn as_built(&self, target: u32) -> &[u32] {
        self.rank(target).map_or(&[], |rank| {
            &self.users[self.starts[rank] as usize..self.starts[rank + 1] as usize]
        })
    }

    #[inline]
    pub fn of(&self, target: u32) -> &[u32] {
        if !self.changed.is_empty()
            && let Some(users) = self.changed.get(&target)
        {
            return users;
        }
        self.as_built(target)
    }

    /// How often one of the users of `target` refers to it.
    pub fn references(&self, target: u32, user: u32) -> usize {
        self.repeats
            .get(&(target, user))
            .map_or(1, |&more| more as usize + 1)
    }

    /// True only if nothing is referred to more than once.
    #[inline]
    pub fn has_single_users(&self) -> bool {
        self.users.len() == self.starts.len().saturating_sub(1)
            && self.repeats.is_empty()
            && self.changed.is_empty()
    }

    pub fn has_repeats(&self) -> bool {
        !self.repeats.is_empty()
    }

    /// Counts one reference more, or one less.
    pub fn change(&mut self, target: u32, user: u32, direction: Direction) {
        if direction == Direction::Remove
            && let Some(more) = self.repeats.remove(&(target, user))
        {
            self.repeats
                .extend((more > 1).then_some(((target, user), more - 1)));
            return;
        }

        let mut users = self
            .changed
            .remove(&target)
            .unwrap_or_else(|| self.as_built(target).to_vec());
        if !direction.apply(&mut users, user) && direction == Direction::Add {
            *self.repeats.entry((target, user)).or_default() += 1;
        }

        if !users.is_empty() || self.rank(target).is_some() {
            self.changed.insert(target, users);
        }
    }
}
