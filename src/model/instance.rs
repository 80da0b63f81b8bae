//! Who demands and who caches what.

use super::Size;
use crate::bits::{Simd, Users, bitset, user_words};
use crate::error::{Result, refuse};
use crate::memory;
use smallvec::SmallVec;
use std::ops::Range;

/// One delivery problem: each user's demand and cache.
///
/// Users and files count from 0. Packet `p` of file `n` has the number `n * F + p`.
///
/// ```
/// // Two files of two packets. User 0 caches packet 0 of each, and user 1 packet 1.
/// let instance = xorcast::Instance::new(2, 2, &[0, 1], [(0, 0), (0, 2), (1, 1), (1, 3)])?;
/// assert_eq!(instance.wanted(0).collect::<Vec<_>>(), [1]);
/// # Ok::<(), xorcast::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    demands: Vec<usize>,
    caches: Caches,
    /// The transpose of `caches`: a set of users for each packet.
    cachers: Vec<u64>,
}

/// For each user, a bitset of packet numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Caches {
    size: Size,
    words: Vec<u64>,
}

impl Caches {
    pub(crate) fn empty(size: Size) -> Self {
        Self { size, words: vec![0; size.users * size.library().div_ceil(64)] }
    }

    #[inline(always)]
    fn span(&self, user: usize) -> Range<usize> {
        let width = self.size.library().div_ceil(64);
        user * width..(user + 1) * width
    }

    #[inline(always)]
    pub(crate) fn of_mut(&mut self, user: usize) -> &mut [u64] {
        let span = self.span(user);
        &mut self.words[span]
    }

    fn transpose(&self) -> Vec<u64> {
        let (simd, set_words) = (Simd::current(), user_words(self.size.users));
        let width = self.span(0).len();
        let mut cachers = vec![0; 64 * width * set_words];
        for (word, sets) in cachers.chunks_exact_mut(64 * set_words).enumerate() {
            for (group, caches) in self.words.chunks(64 * width).enumerate() {
                let mut block = [0; 64];
                block
                    .iter_mut()
                    .zip(caches[word..].iter().step_by(width))
                    .for_each(|(row, &bits)| *row = bits);
                simd.transpose(&mut block);
                if set_words == 1 {
                    sets.copy_from_slice(&block);
                } else {
                    sets[group..]
                        .iter_mut()
                        .step_by(set_words)
                        .zip(block)
                        .for_each(|(set, bits)| *set = bits);
                }
            }
        }
        cachers
    }
}

/// The files that somebody demands, ascending. Their positions in this list are their ranks.
pub(crate) struct DemandedFiles<const W: usize> {
    pub files: SmallVec<[usize; 16]>,
    /// By rank.
    pub demanders: SmallVec<[Users<W>; 16]>,
    /// By user, the rank of its file.
    pub rank_of: SmallVec<[usize; 16]>,
    /// The lowest-numbered demander of each file.
    pub leaders: Users<W>,
}

impl Instance {
    /// An instance with `files` files of `packets` packets, a user for each entry of `demands`, and
    /// caches given as (user, packet number) pairs.
    ///
    /// # Errors
    /// If a number is out of range, or the size is past a limit or would not fit in memory.
    pub fn new(
        files: usize,
        packets: usize,
        demands: &[usize],
        cached: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let size = Size { files, users: demands.len(), packets };
        size.check()?;
        memory::ensure_fits(&format!("an instance with {size}"), size.bytes())?;
        if let Some(user) = demands.iter().position(|&file| file >= files) {
            refuse!("users[{user}].demand is {}, but the files count from 0 to {}", demands[user], files - 1);
        }
        let mut caches = Caches::empty(size);
        for (user, packet) in cached {
            if user >= size.users || packet >= size.library() {
                refuse!("user {user} cannot cache packet number {packet} where {size}");
            }
            bitset::insert(caches.of_mut(user), packet);
        }
        Ok(Self::from_parts(demands.to_vec(), caches))
    }

    pub(crate) fn from_parts(demands: Vec<usize>, caches: Caches) -> Self {
        Self { demands, cachers: caches.transpose(), caches }
    }

    /// N, K and F.
    #[inline]
    pub fn size(&self) -> Size {
        self.caches.size
    }

    /// The file that each user demands.
    #[inline]
    pub fn demands(&self) -> &[usize] {
        &self.demands
    }

    /// Whether `user` caches the packet with this number; false if either does not exist.
    #[inline]
    pub fn caches(&self, user: usize, packet: usize) -> bool {
        user < self.size().users
            && packet < self.size().library()
            && bitset::contains(self.cache(user), packet)
    }

    /// The numbers of the packets that `user` demands and lacks, ascending.
    pub fn wanted(&self, user: usize) -> impl Iterator<Item = usize> {
        let packets = self.demands.get(user).map_or(0..0, |&file| self.packets_of(file));
        packets.filter(move |&packet| !bitset::contains(self.cache(user), packet))
    }

    #[inline(always)]
    pub(crate) fn packets_of(&self, file: usize) -> Range<usize> {
        file * self.size().packets..(file + 1) * self.size().packets
    }

    /// A bitset of packet numbers.
    #[inline(always)]
    pub(crate) fn cache(&self, user: usize) -> &[u64] {
        &self.caches.words[self.caches.span(user)]
    }

    /// For each packet number, the users that cache it. `W` must be `user_words` of K.
    #[inline(always)]
    pub(crate) fn cachers<const W: usize>(&self, packet: usize) -> Users<W> {
        debug_assert_eq!(W, user_words(self.size().users));
        Users(self.cachers.as_chunks().0[packet])
    }

    pub(crate) fn demanded_files<const W: usize>(&self) -> DemandedFiles<W> {
        let mut files = SmallVec::<[usize; 16]>::from_slice(&self.demands);
        files.sort_unstable();
        files.dedup();
        let rank_of: SmallVec<[usize; 16]> =
            self.demands.iter().map(|&file| files.partition_point(|&f| f < file)).collect();
        let mut demanders = SmallVec::<[Users<W>; 16]>::from_elem(Users::NONE, files.len());
        let mut leaders = Users::NONE;
        for (user, &rank) in rank_of.iter().enumerate() {
            leaders.insert_if(user, demanders[rank].is_empty());
            demanders[rank].insert(user);
        }
        DemandedFiles { files, demanders, rank_of, leaders }
    }
}
