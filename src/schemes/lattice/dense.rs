//! The `fast` engine for up to 8 users, whose whole lattice is a small table indexed by set.
//!
//! The row of a set S holds, for each member, how much of its part is left. The members borrow from
//! the same rows, those of S's supersets, and never from each other, so all do it in one vector.

use super::ledger::Ledger;
use crate::bits::Simd;
use crate::bits::bitset::bits_of;
use crate::model::{DemandedFiles, Instance};
use crate::schemes::Sink;
use hashbrown::HashMap;
use std::array::from_fn;
use std::sync::LazyLock;

pub(super) const USERS: usize = 8;
const SETS: usize = 1 << USERS;
/// C(8, 4), the most sets in a level.
const WIDEST: usize = 70;

/// A number of packets for each user.
type Row = wide::i32x8;
const NOTHING: Row = Row::ZERO;

/// For each set and size, its subsets of that size, ascending.
static SUBSETS: LazyLock<Vec<[Vec<u8>; USERS + 1]>> = LazyLock::new(|| {
    let of_size = |set: u8, size: usize| {
        (0..=set).filter(|part| part & !set == 0 && part.count_ones() as usize == size).collect()
    };
    (0..=u8::MAX).map(|set| from_fn(|size| of_size(set, size))).collect()
});

pub(super) fn deliver(instance: &Instance, multicast: bool, sink: &mut Sink) {
    Simd::current().vectorize(
        #[inline(always)]
        || {
            let mut lattice = Lattice::new(instance, sink);
            let users = instance.size().users;
            for t in 1..users {
                if multicast && t < users - lattice.demanded.files.len() {
                    sink.meter.enter("groups");
                    lattice.serve_groups(t, sink);
                }
                sink.meter.enter("sets");
                lattice.serve_sets(t, sink);
            }
        },
    );
}

struct Lattice {
    demanded: DemandedFiles<1>,
    everyone: usize,
    subsets: &'static [[Vec<u8>; USERS + 1]],
    /// `left[S][k]` is the size of the paper's D(k, S - k). Its W is the least D among the demanders.
    left: [Row; SETS],
    /// For each set, the ranks of the files that it demands.
    files_of: [u8; SETS],
    /// The donors of one level: their sets, what they have, and what they give.
    donors: ([usize; WIDEST], [Row; WIDEST], [Row; WIDEST]),
    ledger: Option<Ledger>,
}

impl Lattice {
    /// Counts the subfiles, and sends those that nobody caches.
    #[inline(always)]
    fn new(instance: &Instance, sink: &mut Sink) -> Self {
        let demanded = instance.demanded_files::<1>();
        let ledger = sink.builds().then(|| Ledger::new(instance, &demanded, sink));
        let (mut left, mut files_of) = ([NOTHING; SETS], [0; SETS]);
        for (&file, &demanders) in demanded.files.iter().zip(&demanded.demanders) {
            let mut sizes = [0; SETS];
            for packet in instance.packets_of(file) {
                sizes[instance.cachers::<1>(packet).0[0] as usize % SETS] += 1;
            }
            if ledger.is_none() {
                sink.count(sizes[0] as usize);
            }
            for user in demanders {
                for half in 0..SETS / 2 {
                    let subfile = (half + (half & !0 << user)) % SETS;
                    left[(subfile | 1 << user) % SETS].as_mut_array()[user % USERS] = sizes[subfile];
                }
            }
        }
        for (user, &rank) in demanded.rank_of.iter().enumerate() {
            (0..1 << user).for_each(|set| files_of[set | 1 << user] = files_of[set] | 1 << rank);
        }
        let (everyone, donors) =
            ((1 << instance.size().users) - 1, ([0; WIDEST], [NOTHING; WIDEST], [NOTHING; WIDEST]));
        Self { demanded, everyone, subsets: &SUBSETS, left, files_of, donors, ledger }
    }

    /// The size of D: what `user` still wants of `subfile`.
    #[inline(always)]
    fn wanted(&mut self, subfile: usize, user: usize) -> &mut i32 {
        &mut self.left[(subfile | 1 << user) % SETS].as_mut_array()[user % USERS]
    }

    /// Part 3 of Algorithm 3.
    #[inline(always)]
    fn serve_groups(&mut self, t: usize, sink: &mut Sink) {
        let levels = &self.subsets[self.everyone];
        // For each set of files, the subfiles of this level whose cachers demand just those.
        let mut subfiles_of = [0u128; SETS];
        let mut longest = [0; SETS];
        for (index, &subfile) in levels[t].iter().enumerate() {
            subfiles_of[self.files_of[subfile as usize] as usize] |= 1 << index;
        }
        for rank in 0..self.demanded.files.len() {
            let (subfiles, demanders) = (&levels[t], self.demanded.demanders[rank]);
            // Cachers are visited too, to no effect, since skipping them would be mispredicted.
            let mut common = [i32::MAX; WIDEST];
            for user in demanders {
                for (common, subfile) in
                    common.iter_mut().zip(subfiles.iter().map(|&subfile| subfile as usize))
                {
                    *common = (*self.wanted(subfile, user) | ((subfile >> user & 1) as i32 * i32::MAX))
                        .min(*common);
                }
            }
            for user in demanders {
                for (&common, set) in
                    common.iter().zip(subfiles.iter().map(|&subfile| (subfile as usize | 1 << user) % SETS))
                {
                    longest[set] = longest[set].max(common);
                }
            }
        }
        let leaders = self.demanded.leaders.0[0] as u8;
        let sets = levels[t + 1].iter().filter(|&set| set & leaders != 0).map(|&set| set as usize);
        let (mut shortest, mut counts) = ([i32::MAX; SETS], [0; SETS]);
        for set in sets.clone() {
            let group = self.files_of[set] as usize;
            (shortest[group], counts[group]) = (shortest[group].min(longest[set]), counts[group] + 1);
        }

        for group in
            (1..1 << self.demanded.files.len()).filter(|&group| counts[group] > 0 && shortest[group] > 0)
        {
            if bits_of(group as u64).map(|rank| self.demanded.demanders[rank].len() - 1).sum::<usize>() <= t {
                continue;
            }
            let mut parts = HashMap::new();
            for rank in bits_of(group as u64) {
                let mut subfiles = subfiles_of[group] | subfiles_of[group ^ 1 << rank];
                while subfiles != 0 {
                    let subfile = levels[t][subfiles.trailing_zeros() as usize] as usize;
                    subfiles &= subfiles - 1;
                    if let Some(part) = self.take_common(rank, subfile, shortest[group]) {
                        parts.insert((rank, subfile), part);
                    }
                }
            }
            if !sink.builds() {
                sink.count(counts[group] * shortest[group] as usize);
                continue;
            }
            for set in sets.clone().filter(|&set| self.files_of[set] as usize == group) {
                let part = |user: usize| &parts[&(self.demanded.rank_of[user], set ^ 1 << user)];
                sink.send_padded(&bits_of(set as u64).map(part).collect::<Vec<_>>());
            }
        }
    }

    /// Takes `length` packets that all of `subfile` cache, for all the other demanders of a file.
    #[inline(always)]
    fn take_common(&mut self, rank: usize, subfile: usize, length: i32) -> Option<Vec<u32>> {
        let receivers = self.demanded.demanders[rank].0[0] as usize & !subfile;
        if receivers == 0 {
            return None;
        }
        let (mut wanted, mut levels) = (length, self.subsets[self.everyone & !subfile & !receivers].iter());
        while wanted > 0
            && let Some(level) = levels.next().filter(|level| !level.is_empty())
        {
            let donors = level.iter().map(|&more| subfile | more as usize);
            for (index, donor) in donors.clone().enumerate() {
                let common = bits_of(receivers as u64)
                    .fold(i32::MAX, |least, user| least.min(*self.wanted(donor, user)));
                self.donors.1[index] = Row::splat(common);
            }
            let (_, held, given) = &mut self.donors;
            share_out(&held[..level.len()], Row::splat(wanted), given);
            for (index, donor) in donors.enumerate() {
                let (held, given) = (self.donors.1[index].as_array()[0], self.donors.2[index].as_array()[0]);
                wanted -= given;
                bits_of(receivers as u64).for_each(|user| *self.wanted(donor, user) -= given);
                if let Some(ledger) = &mut self.ledger {
                    ledger.note(0, donor, held, given);
                }
            }
        }
        Some(self.ledger.as_mut()?.part(0, rank, receivers))
    }

    /// Part 4 of Algorithm 3.
    #[inline(always)]
    fn serve_sets(&mut self, t: usize, sink: &mut Sink) {
        for set in self.subsets[self.everyone][t + 1].iter().map(|&set| set as usize) {
            let own = self.left[set];
            let length = own.reduce_max();
            if length == 0 {
                continue;
            }
            let members =
                (Row::splat(set as i32) & Row::from_array(from_fn(|user| 1 << user))).simd_gt(NOTHING);
            let mut wanted = (Row::splat(length) - own) & members;
            for level in &self.subsets[self.everyone & !set][1..self.everyone.count_ones() as usize - t] {
                let (borrowers, (sets, held, given), mut count) =
                    (wanted.simd_gt(NOTHING), &mut self.donors, 0);
                if !borrowers.any() {
                    break;
                }
                for donor in level.iter().map(|&more| set | more as usize) {
                    let offer = self.left[donor % SETS] & borrowers;
                    (sets[count], held[count]) = (donor, offer);
                    count += usize::from(offer.simd_gt(NOTHING).any());
                }
                share_out(&held[..count], wanted, given);
                for ((&donor, held), &given) in sets[..count].iter().zip(&*held).zip(&*given) {
                    self.left[donor % SETS] -= given;
                    wanted -= given;
                    if let Some(ledger) = &mut self.ledger {
                        bits_of(set as u64).for_each(|user| {
                            ledger.note(
                                user,
                                donor ^ 1 << user,
                                held.as_array()[user],
                                given.as_array()[user],
                            )
                        });
                    }
                }
            }
            let Some(ledger) = &mut self.ledger else {
                sink.count(length as usize);
                continue;
            };
            let part = |user: usize| {
                ledger.note(user, set ^ 1 << user, own.as_array()[user], own.as_array()[user]);
                ledger.part(user, self.demanded.rank_of[user], 1 << user)
            };
            sink.send_padded(&bits_of(set as u64).map(part).collect::<Vec<_>>());
        }
    }
}

/// Algorithm 4 for each user at once: how much each donor gives when they take turns, longest first.
#[inline(always)]
fn share_out(held: &[Row], wanted: Row, given: &mut [Row]) {
    if let [] | [_] = held {
        given[0] = held.first().map_or(NOTHING, |held| held.min(wanted));
        return;
    }
    let after = |rounds: Row| held.iter().fold(NOTHING, |sum, held| sum + held.min(rounds));
    // The most full rounds that do not give too much, found bit by bit. A true comparison is -1.
    let mut rounds = NOTHING;
    for bit in (0..=(wanted.reduce_max() | 3).ilog2()).rev() {
        let step = Row::splat(1 << bit);
        rounds |= step & !after(rounds | step).simd_gt(wanted);
    }
    let extra = wanted - after(rounds);
    for (index, (&own, given)) in held.iter().zip(given).enumerate() {
        let mut turn = NOTHING;
        for (other_index, &other) in held.iter().enumerate() {
            turn -= (other + Row::splat(i32::from(other_index < index))).simd_gt(own);
        }
        *given = own.min(rounds - extra.simd_gt(turn));
    }
}
