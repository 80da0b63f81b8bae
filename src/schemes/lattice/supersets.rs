//! Lists the supersets of a set level by level, without looking at any other set.

use crate::bits::bitset::bits_of;

/// The subsets of some free users, one size at a time. Each, added to a set, gives one of its supersets.
#[derive(Default)]
pub(super) struct Additions {
    free: u64,
    level: Vec<u32>,
    level_below: Vec<u32>,
}

impl Additions {
    /// Starts again, from the level that adds nobody.
    #[inline(always)]
    pub(super) fn restart(&mut self, free: usize) {
        self.free = free as u64;
        self.level.clear();
        self.level.push(0);
    }

    /// The subsets with one more member than the last ones, ascending; none once all users are in.
    #[inline(always)]
    pub(super) fn next_level(&mut self) -> &[u32] {
        std::mem::swap(&mut self.level, &mut self.level_below);
        self.level.clear();
        let mut lower = 0;
        for highest in bits_of(self.free).map(|user| 1 << user) {
            lower += self.level_below[lower..].iter().take_while(|&&subset| subset < highest).count();
            self.level.extend(self.level_below[..lower].iter().map(|subset| subset | highest));
        }
        &self.level
    }
}

/// The sets of each size, ascending.
pub(super) fn levels(users: usize) -> Vec<Vec<u32>> {
    let mut levels = vec![Vec::new(); users + 1];
    (0..1u32 << users).for_each(|set| levels[set.count_ones() as usize].push(set));
    levels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn additions_are_the_subsets_of_each_level_in_order() {
        let (mut additions, levels) = (Additions::default(), levels(9));
        for free in 0..1 << 9 {
            additions.restart(free as usize);
            for level in &levels[1..] {
                let subsets: Vec<_> = level.iter().copied().filter(|set| set & !free == 0).collect();
                assert_eq!(additions.next_level(), subsets);
            }
        }
    }
}
