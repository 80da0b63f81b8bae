//! A map from sets of users: indexed by the set's integer while 2^K is small, hashed beyond.

use super::{UserSet, Users, bitset};
use hashbrown::HashMap;

/// Absent sets have the default value.
pub(crate) enum SetMap<const W: usize, V> {
    Direct { values: Vec<V>, present: Vec<u64> },
    Hashed(HashMap<Users<W>, V>),
}

impl<const W: usize, V: Copy + Default> SetMap<W, V> {
    /// A map for subsets of `users` users, which will be touched about `uses` times.
    pub(crate) fn new(users: usize, uses: usize) -> Self {
        if users <= 8 || users <= 22 && 1 << users <= 8 * uses {
            Self::Direct {
                values: vec![V::default(); 1 << users],
                present: vec![0; 1 << users.saturating_sub(6)],
            }
        } else {
            Self::Hashed(HashMap::new())
        }
    }

    #[inline(always)]
    pub(crate) fn entry(&mut self, set: Users<W>) -> &mut V {
        match self {
            Self::Direct { values, present } => {
                bitset::insert(present, set.0[0] as usize);
                &mut values[set.0[0] as usize]
            }
            Self::Hashed(map) => map.entry(set).or_default(),
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, set: &Users<W>) -> V {
        match self {
            Self::Direct { values, .. } => values[set.0[0] as usize],
            Self::Hashed(map) => map.get(set).copied().unwrap_or_default(),
        }
    }

    /// Empties the map into `entries`, in ascending order of the sets.
    pub(crate) fn drain_sorted(&mut self, entries: &mut Vec<(Users<W>, V)>) {
        entries.clear();
        match self {
            Self::Direct { values, present } => {
                for integer in bitset::members(present) {
                    let mut set = Users::NONE;
                    set.0[0] = integer as u64;
                    entries.push((set, std::mem::take(&mut values[integer])));
                }
                present.fill(0);
            }
            Self::Hashed(map) => {
                entries.extend(map.drain());
                entries.sort_unstable_by_key(|entry| entry.0);
            }
        }
    }

    pub(crate) fn clear(&mut self) {
        match self {
            Self::Direct { values, present } => {
                bitset::members(present).for_each(|integer| values[integer] = V::default());
                present.fill(0);
            }
            Self::Hashed(map) => map.clear(),
        }
    }
}
