//! Reads the caches of the demanded files where they stand in the instance, for any number of users.
//!
//! The engines for up to 1,024 users copy the caches into tables that give each file whole words. With thousands of
//! short files those tables would be several times as large as the instance.
//!
//! Here a packet is named by its *place*, which is its bit in [`Instance::cache_at_hand`].

use crate::bits::{bitset, user_words};
use crate::model::Instance;
use std::ops::Range;

/// Some of 64 consecutive packets of a user's file.
#[derive(Clone, Copy, Default)]
pub(super) struct UserPackets {
    pub user: u32,
    /// The place of the packet that bit 0 stands for.
    pub first: u32,
    pub bits: u64,
}

impl UserPackets {
    /// Which of its 64 packets are in `cache`. Bits past the end of the file may hold anything.
    #[inline(always)]
    pub(super) fn cached_in(&self, cache: &[u64]) -> u64 {
        let (word, shift) = (self.first as usize / 64, self.first % 64);
        let above = cache[(word + 1).min(cache.len() - 1)];
        (((u128::from(above) << 64) | u128::from(cache[word])) >> shift) as u64
    }

    #[inline(always)]
    pub(super) fn places(self) -> impl Iterator<Item = u32> {
        bitset::bits_of(self.bits).map(move |bit| self.first + bit as u32)
    }
}

/// Keeps the packets that `mask` selects, and drops the entries that become empty. It does not branch, so the CPU can
/// wait for many lines of memory at once.
#[inline(always)]
pub(super) fn keep_packets(list: &mut Vec<UserPackets>, mask: impl Fn(&UserPackets) -> u64) {
    let (mut kept, entries) = (0, &mut list[..]);
    for index in 0..entries.len() {
        let entry = UserPackets { bits: entries[index].bits & mask(&entries[index]), ..entries[index] };
        entries[kept] = entry;
        kept += usize::from(entry.bits != 0);
    }
    list.truncate(kept);
}

pub(super) struct CacheTable<'a> {
    pub instance: &'a Instance,
    /// The number of demanded files.
    pub files: usize,
    /// For each user, the index of its file among the demanded ones.
    pub file_index_of: Vec<u32>,
    /// For each user, the place of its file's first packet.
    firsts: Vec<u32>,
    /// For each demanded file, the set of its demanders.
    demanders: Vec<u64>,
    /// The words in a set of users.
    pub set_words: usize,
    /// The words in a set of one file's packets.
    pub file_words: usize,
}

impl<'a> CacheTable<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let ((files, file_index_of), size) = (instance.file_indices(), instance.size());
        let set_words = user_words(size.users);
        let mut demanders = vec![0; files.len() * set_words];
        for (user, &file_index) in file_index_of.iter().enumerate() {
            bitset::insert(&mut demanders[file_index * set_words..], user);
        }
        Self {
            instance,
            files: files.len(),
            file_index_of: file_index_of.iter().map(|&file_index| file_index as u32).collect(),
            firsts: instance
                .demands()
                .iter()
                .map(|&file| instance.file(file).first_at_hand() as u32)
                .collect(),
            demanders,
            set_words,
            file_words: size.packets.div_ceil(64),
        }
    }

    #[inline(always)]
    pub(super) fn users(&self) -> usize {
        self.firsts.len()
    }

    /// A number that is above every place.
    pub(super) fn places(&self) -> usize {
        64 * self.cache(0).len()
    }

    /// The places of the file that `user` demands.
    #[inline(always)]
    pub(super) fn file_of(&self, user: u32) -> Range<u32> {
        let first = self.firsts[user as usize];
        first..first + self.instance.size().packets as u32
    }

    /// The number that a code gives to a packet of the file that `user` demands.
    pub(super) fn number(&self, user: u32, place: u32) -> usize {
        let file = self.instance.demands()[user as usize];
        self.instance.packets_of(file).start + (place - self.firsts[user as usize]) as usize
    }

    #[inline(always)]
    pub(super) fn cache(&self, user: u32) -> &'a [u64] {
        self.instance.cache_at_hand(user as usize)
    }

    #[inline(always)]
    pub(super) fn cachers(&self, place: u32) -> &'a [u64] {
        self.instance.cachers_at_hand(place as usize)
    }

    /// The users who demand the file with this index.
    #[inline(always)]
    pub(super) fn demanders(&self, file_index: u32) -> &[u64] {
        &self.demanders[file_index as usize * self.set_words..][..self.set_words]
    }

    /// The users who demand the same file as `user`, including `user`.
    #[inline(always)]
    pub(super) fn fellow_demanders(&self, user: usize) -> &[u64] {
        self.demanders(self.file_index_of[user])
    }

    /// For each demanded file in turn, its lowest-numbered demander.
    pub(super) fn leaders(&self) -> Vec<u32> {
        let mut leaders = vec![0; self.files];
        for (user, &file_index) in self.file_index_of.iter().enumerate().rev() {
            leaders[file_index as usize] = user as u32;
        }
        leaders
    }

    /// For each user, `file_words` words with the packets of its file that it does not cache.
    pub(super) fn wanted(&self) -> Vec<u64> {
        let (mut wanted, whole) = (Vec::new(), bitset::full(self.instance.size().packets));
        for user in 0..self.users() as u32 {
            wanted
                .extend(self.packets_in(user, &whole).map(|all| all.bits & !all.cached_in(self.cache(user))));
        }
        wanted
    }

    /// The bit of a user's packet in a table like that of [`Self::wanted`].
    #[inline(always)]
    pub(super) fn bit(&self, user: u32, place: u32) -> usize {
        64 * self.file_words * user as usize + (place - self.firsts[user as usize]) as usize
    }

    /// The packets that `words` selects from the file of `user`.
    #[inline(always)]
    pub(super) fn packets_in(&self, user: u32, words: &[u64]) -> impl Iterator<Item = UserPackets> {
        let first = self.firsts[user as usize];
        (0..).zip(&words[..self.file_words]).map(move |(word, &bits)| UserPackets {
            user,
            first: first + 64 * word,
            bits,
        })
    }

    /// Replaces `list` by the packets that `users` have in a table like that of [`Self::wanted`].
    pub(super) fn list_packets(&self, users: &[u32], wanted: &[u64], list: &mut Vec<UserPackets>) {
        list.resize(users.len() * self.file_words, UserPackets::default());
        let mut len = 0;
        for &user in users {
            for packets in self.packets_in(user, &wanted[user as usize * self.file_words..]) {
                list[len] = packets;
                len += usize::from(packets.bits != 0);
            }
        }
        list.truncate(len);
    }
}
