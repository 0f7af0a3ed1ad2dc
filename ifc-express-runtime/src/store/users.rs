//! An inverse index: for each instance, those that refer to it.

use std::ops::Range;

use crate::bits::BitSet;

/// Positions of records. The users of one target are distinct and in file order.
#[derive(Clone, Debug)]
pub(crate) struct Users {
    /// Most instances have no user in a given role; this says so without a search.
    used: BitSet,
    targets: Vec<u32>,
    users: Vec<u32>,
}

impl Users {
    /// Indexes `(target, user)` pairs.
    pub fn new(pairs: Vec<(u32, u32)>) -> Self {
        let mut pairs: Vec<u64> =
            pairs.into_iter().map(|(target, user)| u64::from(target) << 32 | u64::from(user)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let (targets, users): (Vec<u32>, Vec<u32>) =
            pairs.iter().map(|&pair| ((pair >> 32) as u32, pair as u32)).unzip();
        let mut used = BitSet::new(targets.last().map_or(0, |&last| last as usize + 1));
        for &target in &targets {
            used.insert(target as usize);
        }
        Self { used, targets, users }
    }

    /// Where the users of `target` stand in [`Self::all`].
    #[inline]
    pub fn range(&self, target: u32) -> Range<usize> {
        if !self.used.contains(target as usize) {
            return 0..0;
        }
        let start = self.targets.partition_point(|&other| other < target);
        let rest = &self.targets[start..];
        let few = rest.iter().take(8).position(|&other| other != target);
        start..start + few.unwrap_or_else(|| rest.partition_point(|&other| other == target))
    }

    #[inline]
    pub fn all(&self) -> &[u32] {
        &self.users
    }

    #[inline]
    pub fn of(&self, target: u32) -> &[u32] {
        &self.users[self.range(target)]
    }
}
