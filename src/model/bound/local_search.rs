//! Improves a list by local moves. A move removes at most one user, and inserts at most one at any place.

use super::lacked::{Entry, LackedPackets};
use crate::bits::bitset;

/// This many moves take about half as long as the beam search.
const MOVES: usize = 16;
/// On a small instance more moves are allowed, until they have read about this many words.
const LEAST_WORDS: usize = 1 << 18;

/// A list, with the packets that it counts for each entry.
pub(super) struct CountedList {
    pub entries: Vec<Entry>,
    packets: Vec<u64>,
    pub length: usize,
}

impl CountedList {
    #[inline(always)]
    pub(super) fn new(table: &LackedPackets, entries: Vec<Entry>) -> Self {
        let mut packets = table.file(&table.everything, 0).repeat(entries.len());
        for (place, counted) in packets.chunks_exact_mut(table.file_words).enumerate() {
            for earlier in &entries[..=place] {
                bitset::intersect(counted, table.of_file(earlier.user, entries[place].file));
            }
        }
        Self { length: bitset::count(&packets), entries, packets }
    }

    /// Inserts the user that makes the list longest, at the best place. If none makes it longer, the list is
    /// unchanged.
    #[inline(always)]
    fn with_best_entry(self, table: &LackedPackets) -> Self {
        let (words, depth) = (table.file_words, self.entries.len());
        let (mut best, mut best_length) = (None, self.length);
        // For each place, the packets of a file that nobody before it caches.
        let mut uncached = vec![0; (depth + 1) * words];
        for (file, users) in table.demanders.iter().enumerate() {
            if self.entries.iter().any(|entry| entry.file == file) {
                continue;
            }
            uncached[..words].copy_from_slice(table.file(&table.everything, file));
            for (place, entry) in self.entries.iter().enumerate() {
                uncached.copy_within(place * words..(place + 1) * words, (place + 1) * words);
                bitset::intersect(&mut uncached[(place + 1) * words..], table.of_file(entry.user, file));
            }
            for &user in users {
                let mut kept = self.length;
                for place in (0..=depth).rev() {
                    if let Some(later) = self.entries.get(place) {
                        let counted = &self.packets[place * words..][..words];
                        kept -= bitset::count(counted)
                            - bitset::count_common(counted, table.of_file(user, later.file));
                    }
                    let length =
                        kept + bitset::count_common(&uncached[place * words..], table.of_file(user, file));
                    if length > best_length {
                        (best, best_length) = (Some((place, Entry { user, file })), length);
                    }
                }
            }
        }
        let Some((place, entry)) = best else { return self };
        let mut entries = self.entries;
        entries.insert(place, entry);
        Self::new(table, entries)
    }

    /// Makes moves until none helps or their limit is reached, and returns the list's length.
    #[inline(always)]
    pub(super) fn improved_length(mut self, table: &LackedPackets, users: usize) -> usize {
        let words_per_move = users * (self.entries.len() + 1) * table.file_words;
        let mut failures = 0;
        for turn in 0..(LEAST_WORDS / words_per_move).max(MOVES) {
            let (mut entries, removed) = (self.entries.clone(), turn % (self.entries.len() + 1));
            if removed < entries.len() {
                entries.remove(removed);
            }
            let moved = Self::new(table, entries).with_best_entry(table);
            failures = if moved.length > self.length { 0 } else { failures + 1 };
            if moved.length >= self.length {
                self = moved;
            }
            if failures > self.entries.len() {
                break;
            }
        }
        self.length
    }
}
