//! How users fill their caches.

use super::centralized::{Design, wrong_packets};
use super::{CacheSizes, Demands, Memory, parse_whole};
use crate::bits::{Simd, bitset};
use crate::error::{At, Error, Result, choose, refuse};
use crate::model::{Caches, Size};
use crate::random::Rng;
use std::fmt;
use std::str::FromStr;

/// How users fill their caches. Parses from the names that it prints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// `random`: floor(MF/N) packets of each file, uniformly and independently.
    #[default]
    Random,
    /// `identical`: the first floor(MF/N) packets of each file.
    Identical,
    /// `centralized`: Maddah-Ali and Niesen's cache `k`, for whole t = KM/N and F a multiple of C(K, t).
    Centralized,
    /// `jin`: one of K' centralized caches, drawn uniformly, where F = C(K', K'M/N).
    Jin,
    /// `jin-sequential`: centralized cache number `k mod K'`.
    JinSequential,
    /// `grouped`: one packet, drawn uniformly, from each group of ceil(N/M).
    Grouped,
    /// `popular:m`: as `random`, spread over the `m` most popular files only.
    Popular(usize),
}

const NAMES: [(&str, Placement); 7] = [
    ("random", Placement::Random),
    ("identical", Placement::Identical),
    ("centralized", Placement::Centralized),
    ("jin", Placement::Jin),
    ("jin-sequential", Placement::JinSequential),
    ("grouped", Placement::Grouped),
    ("popular", Placement::Popular(0)),
];

impl FromStr for Placement {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, argument) = text.split_once(':').map_or((text, None), |(name, count)| (name, Some(count)));
        match (choose("placement", name, &NAMES)?, argument) {
            (Self::Popular(_), Some(count)) => Ok(Self::Popular(parse_whole(count).at("popular:m")?)),
            (Self::Popular(_), None) => {
                refuse!("`popular` needs the number of files to cache, as in popular:10")
            }
            (placement, None) => Ok(placement),
            (placement, Some(_)) => refuse!("the placement `{placement}` takes no argument"),
        }
    }
}

impl fmt::Display for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Popular(count) => write!(f, "popular:{count}"),
            _ => f.write_str(
                NAMES.iter().find(|(_, placement)| placement == self).map_or("", |(name, _)| name),
            ),
        }
    }
}

/// A placement checked and worked out for one point. The vectors have an entry for each user.
pub(super) enum CacheSampler {
    Random { files: Vec<usize>, counts: Vec<usize> },
    Identical { counts: Vec<usize> },
    Centralized { design: Design, drawn: bool },
    Grouped { group_sizes: Vec<Option<usize>> },
}

impl Placement {
    /// How many packets a cache of this size takes from each file that it uses, and whether that is
    /// less than the size allows.
    pub(crate) fn packets_per_file(self, size: Size, memory: Memory) -> (usize, bool) {
        let spread = if let Self::Popular(count) = self { count } else { size.files };
        let exact = memory.scaled(size.packets, spread);
        let packets = match self {
            Self::Grouped => group_size(size, memory).map_or(0, |group| size.packets / group),
            _ => exact.to_integer() as usize,
        };
        (packets, exact != (packets as u128).into())
    }

    pub(super) fn sampler(self, size: Size, sizes: &CacheSizes, demands: &Demands) -> Result<CacheSampler> {
        let per_user = || sizes.as_slice().iter().copied().cycle().take(size.users);
        let counts = || per_user().map(|memory| self.packets_per_file(size, memory).0).collect();
        let common = || sizes.common().ok_or_else(|| Error::input("all users need the same cache size"));
        Ok(match self {
            Self::Random => CacheSampler::Random { files: (0..size.files).collect(), counts: counts() },
            Self::Identical => CacheSampler::Identical { counts: counts() },
            Self::Centralized => {
                CacheSampler::Centralized { design: Design::for_users(size, common()?)?, drawn: false }
            }
            Self::Jin | Self::JinSequential => CacheSampler::Centralized {
                design: Design::for_packets(size, common()?)?,
                drawn: self == Self::Jin,
            },
            Self::Grouped => {
                let group_sizes: Vec<_> = per_user().map(|memory| group_size(size, memory)).collect();
                let lcm = |multiple: u64, &group: &usize| {
                    (multiple / num_integer::gcd(multiple, group as u64)).saturating_mul(group as u64)
                };
                let (multiple, packets) = (group_sizes.iter().flatten().fold(1, lcm), size.packets as u64);
                if !packets.is_multiple_of(multiple) {
                    let below = packets / multiple * multiple;
                    let rule = "a multiple of the group size ceil(N/M)";
                    return Err(wrong_packets(size, rule, [below, below.saturating_add(multiple)]));
                }
                CacheSampler::Grouped { group_sizes }
            }
            Self::Popular(count) => {
                if !(1..=size.files).contains(&count) {
                    refuse!("m must be from 1 to the number of files (-N), {}", size.files);
                }
                if let Some(memory) = per_user().find(|&memory| memory > (count as u32).into()) {
                    refuse!("memory (-M) is {memory}, and may not exceed m");
                }
                CacheSampler::Random { files: demands.most_popular(size.files, count), counts: counts() }
            }
        })
    }
}

fn group_size(size: Size, memory: Memory) -> Option<usize> {
    let share = memory.scaled(1, size.files);
    (*share.numer() != 0).then(|| share.recip().ceil().to_integer().try_into().unwrap_or(usize::MAX))
}

impl CacheSampler {
    pub(super) fn draw(&self, size: Size, rng: &mut Rng) -> Caches {
        let mut caches = Caches::empty(size);
        match self {
            Self::Random { files, counts } => Simd::current().vectorize(
                #[inline(always)]
                || {
                    let mut subset = vec![0; size.packets.div_ceil(64)];
                    for (user, &count) in counts.iter().enumerate() {
                        for file in files {
                            draw_subset(size.packets, count, rng, &mut subset);
                            bitset::deposit(&subset, file * size.packets, caches.of_mut(user));
                        }
                    }
                },
            ),
            Self::Identical { counts } => {
                for (user, &count) in counts.iter().enumerate() {
                    let first = bitset::full(count);
                    (0..size.files)
                        .for_each(|file| bitset::deposit(&first, file * size.packets, caches.of_mut(user)));
                }
            }
            Self::Centralized { design, drawn } => {
                let choice = |user| if *drawn { rng.below(design.caches) } else { user % design.caches };
                design.fill(size, &(0..size.users).map(choice).collect::<Vec<_>>(), &mut caches);
            }
            Self::Grouped { group_sizes } => {
                for (user, group) in
                    group_sizes.iter().enumerate().filter_map(|(user, &group)| Some((user, group?)))
                {
                    for first in (0..size.library()).step_by(group) {
                        bitset::insert(caches.of_mut(user), first + rng.below(group));
                    }
                }
            }
        }
        caches
    }
}

/// Draws `count` of `len` positions uniformly. It tosses 64 biased coins at a time, then adds or
/// removes random positions to reach the count. Every step treats all positions alike, so the
/// result is exactly uniform however rough the coins' bias is.
#[inline(always)]
fn draw_subset(len: usize, count: usize, rng: &mut Rng, subset: &mut [u64]) {
    let precision = len.ilog2() / 2 + 1;
    let bias = (((count as u64) << precision) + len as u64 / 2) / len as u64;
    for (index, word) in subset.iter_mut().enumerate() {
        let mut coins = if bias >> precision == 1 { !0 } else { 0 };
        for digit in bias.trailing_zeros()..precision {
            coins = if bias >> digit & 1 == 1 { coins | rng.word() } else { coins & rng.word() };
        }
        *word = coins & bitset::low_bits(len - 64 * index);
    }
    let drawn = bitset::count(subset);
    let target = if drawn < count { !0 } else { 0 };
    let mut changes = drawn.abs_diff(count);
    while changes > 0 {
        let position = rng.below(len);
        let change = (subset[position / 64] ^ target) & 1 << (position % 64);
        subset[position / 64] ^= change;
        changes -= usize::from(change != 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;

    #[test]
    fn every_subset_is_equally_likely() {
        let rng = &mut Seed::new(1).stream("subsets");
        let mut seen = [0.0f64; 128];
        for _ in 0..35_000 {
            let mut subset = [0];
            draw_subset(7, 3, rng, &mut subset);
            assert_eq!(subset[0].count_ones(), 3);
            seen[subset[0] as usize] += 1.0;
        }
        let triples = (0..128usize).filter(|subset| subset.count_ones() == 3);
        let chi_square: f64 = triples.map(|subset| (seen[subset] - 1000.0).powi(2) / 1000.0).sum();
        assert!(chi_square < 66.0, "{chi_square} is beyond the 0.1% point for 34 degrees of freedom");
    }
}
