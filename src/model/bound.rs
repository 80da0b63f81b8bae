//! A lower bound on the length of any code, linear or not.
//!
//! List some users with distinct demands. Someone who has the broadcast and the first user's cache
//! decodes its file, then with the second cache the second file, and so on. So the broadcast is at
//! least as long as the packets of each listed file that no listed user so far caches.

use super::{Instance, Size};
use crate::bits::{Simd, bitset};
use hashbrown::HashSet;

/// The search is exact up to this many sets of users, and this many words read in all.
const MAX_EXACT_SETS: u64 = 1 << 22;
const MAX_EXACT_WORDS: u64 = 1 << 32;
const BEAM_WIDTH: usize = 64;
/// The most words that the beam holds, which narrows it at large F.
const BEAM_WORDS: usize = 1 << 22;

/// A length that no valid code can beat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// The bound, in packets.
    pub length: usize,
    /// Whether the best list of users was found. If not, the bound is valid but may not be the highest.
    pub exact: bool,
}

/// The lower bound for one instance.
pub fn lower_bound(instance: &Instance) -> Bound {
    let lacks = Lacks::new(instance);
    let sets = lacks.demanders.iter().fold(1u64, |sets, users| sets.saturating_mul(users.len() as u64 + 1));
    let exact = sets <= MAX_EXACT_SETS && sets * lacks.width as u64 <= MAX_EXACT_WORDS;
    let length = Simd::current().vectorize(
        #[inline(always)]
        || if exact { best_list(&lacks, sets as usize) } else { beam_search(&lacks) },
    );
    Bound { length, exact }
}

/// Whether the bound takes only microseconds for any demands at this size.
pub(crate) fn bound_is_cheap(size: Size) -> bool {
    let files = size.files.min(size.users);
    let sets = (1.0 + size.users as f64 / files as f64).powi(files as i32);
    sets * files as f64 <= 4096.0
}

/// Roughly the most bytes that the bound takes at this size.
pub(crate) fn bound_memory(size: Size) -> u64 {
    let list = size.files.min(size.users) as u64 * size.packets.next_multiple_of(64) as u64 / 8;
    let search = if bound_is_cheap(size) {
        0
    } else {
        (4 * MAX_EXACT_SETS).max(3 * (8 * BEAM_WORDS as u64).min(BEAM_WIDTH as u64 * list))
    };
    (2 * size.users as u64 + 4) * list + search
}

/// For each user, the packets that it lacks of each demanded file.
struct Lacks {
    demanders: Vec<Vec<usize>>,
    file_words: usize,
    /// The words of all demanded files together.
    width: usize,
    by_user: Vec<u64>,
    everything: Vec<u64>,
}

impl Lacks {
    fn new(instance: &Instance) -> Self {
        let size = instance.size();
        let mut users: Vec<_> = (0..size.users).collect();
        users.sort_by_key(|&user| instance.demands()[user]);
        let same_file = |&a: &usize, &b: &usize| instance.demands()[a] == instance.demands()[b];
        let demanders: Vec<_> = users.chunk_by(same_file).map(<[_]>::to_vec).collect();
        let file_words = size.packets.div_ceil(64);
        let width = file_words * demanders.len();
        let mut by_user = vec![0; size.users * width];
        let files: Vec<_> =
            demanders.iter().map(|users| instance.file(instance.demands()[users[0]])).collect();
        for (user, row) in by_user.chunks_exact_mut(width).enumerate() {
            for (words, file) in row.chunks_exact_mut(file_words).zip(&files) {
                file.copy_cache(user, words);
            }
            row.iter_mut().for_each(|word| *word = !*word);
        }
        let everything = bitset::full(size.packets).repeat(demanders.len());
        Self { demanders, file_words, width, by_user, everything }
    }

    #[inline(always)]
    fn of(&self, user: usize) -> &[u64] {
        &self.by_user[user * self.width..][..self.width]
    }

    #[inline(always)]
    fn file<'a>(&self, all: &'a [u64], file: usize) -> &'a [u64] {
        &all[file * self.file_words..][..self.file_words]
    }
}

/// A dynamic programme over the sets with at most one demander of each file. A set is a number with
/// a digit for each file, 0 for nobody, so counting upwards meets every set after its subsets.
#[inline(always)]
fn best_list(lacks: &Lacks, sets: usize) -> usize {
    let (files, width) = (lacks.demanders.len(), lacks.width);
    let mut weights = vec![1; files];
    (1..files).for_each(|file| weights[file] = weights[file - 1] * (lacks.demanders[file - 1].len() + 1));
    let mut digits = vec![0; files];
    // Row `f` holds what the set's users for files `f` and up all lack, if digit `f` is not 0.
    let mut lacked = lacks.everything.repeat(files + 1);
    let mut longest = vec![0u32; sets];
    for set in 1..sets {
        let mut file = 0;
        while digits[file] == lacks.demanders[file].len() {
            digits[file] = 0;
            file += 1;
        }
        digits[file] += 1;
        let above = (file + 1..files).find(|&other| digits[other] != 0).unwrap_or(files);
        let (below, above) = lacked.split_at_mut(above * width);
        let row = &mut below[file * width..][..width];
        for ((word, above), own) in
            row.iter_mut().zip(above).zip(lacks.of(lacks.demanders[file][digits[file] - 1]))
        {
            *word = *above & own;
        }
        for last in (file..files).filter(|&last| digits[last] != 0) {
            let before = longest[set - digits[last] * weights[last]];
            longest[set] = longest[set].max(before + bitset::count(lacks.file(row, last)) as u32);
        }
    }
    longest.into_iter().max().unwrap_or(0) as usize
}

/// Extends the few longest lists by one user at a time.
#[inline(always)]
fn beam_search(lacks: &Lacks) -> usize {
    struct List {
        length: usize,
        users: Vec<usize>,
        files: Vec<bool>,
        lacked: Vec<u64>,
    }
    let beam_width = (BEAM_WORDS / lacks.width).clamp(1, BEAM_WIDTH);
    let files = vec![false; lacks.demanders.len()];
    let mut beam = vec![List { length: 0, users: Vec::new(), files, lacked: lacks.everything.clone() }];
    let mut longest = 0;
    while let Some(best) = beam.first() {
        longest = longest.max(best.length);
        let mut steps = Vec::new();
        for (index, list) in beam.iter().enumerate() {
            for (file, users) in lacks.demanders.iter().enumerate().filter(|&(file, _)| !list.files[file]) {
                for &user in users {
                    let both = lacks.file(&list.lacked, file).iter().zip(lacks.file(lacks.of(user), file));
                    let gain: usize = both.map(|(a, b)| (a & b).count_ones() as usize).sum();
                    if gain > 0 {
                        steps.push((std::cmp::Reverse(list.length + gain), index, file, user));
                    }
                }
            }
        }
        if steps.len() > 4 * beam_width {
            steps.select_nth_unstable(4 * beam_width);
            steps.truncate(4 * beam_width);
        }
        steps.sort_unstable();
        let (mut next, mut seen) = (Vec::new(), HashSet::new());
        for (length, index, file, user) in steps {
            let list = &beam[index];
            let (mut users, mut files) = (list.users.clone(), list.files.clone());
            users.insert(users.partition_point(|&other| other < user), user);
            files[file] = true;
            if next.len() < beam_width && seen.insert(users.clone()) {
                let lacked = list.lacked.iter().zip(lacks.of(user)).map(|(a, b)| a & b).collect();
                next.push(List { length: length.0, users, files, lacked });
            }
        }
        beam = next;
    }
    longest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;

    #[test]
    fn the_beam_never_beats_the_best_list_and_comes_close() {
        let rng = &mut Seed::new(1).stream("bound");
        for _ in 0..20 {
            let demands: Vec<_> = (0..12).map(|_| rng.below(9)).collect();
            let cached = (0..12 * 9 * 70).filter(|_| rng.below(4) == 0).map(|i| (i % 12, i / 12));
            let instance = Instance::new(9, 70, &demands, cached).unwrap();
            let (best, beam) = (lower_bound(&instance), beam_search(&Lacks::new(&instance)));
            assert!(best.exact && beam <= best.length && beam * 100 >= best.length * 97);
        }
    }
}
