//! Bitsets as slices of words, bit `i` of word `w` standing for `64 * w + i`.

use std::cmp::Ordering;
use std::ops::Range;

#[inline(always)]
pub(crate) fn contains(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 != 0
}

#[inline(always)]
pub(crate) fn insert(words: &mut [u64], index: usize) {
    words[index / 64] |= 1 << (index % 64);
}

#[inline(always)]
pub(crate) fn remove(words: &mut [u64], index: usize) {
    words[index / 64] &= !(1 << (index % 64));
}

#[inline(always)]
pub(crate) fn count(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// Keeps the members that `other` has too.
#[inline(always)]
pub(crate) fn intersect(words: &mut [u64], other: &[u64]) {
    words.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}

/// Adds the members of `other`.
#[inline(always)]
pub(crate) fn unite(words: &mut [u64], other: &[u64]) {
    words.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

#[inline(always)]
pub(crate) fn is_subset(words: &[u64], other: &[u64]) -> bool {
    words.iter().zip(other).all(|(word, other)| word & !other == 0)
}

/// Compares two bitsets of one length as integers.
pub(crate) fn compare(words: &[u64], other: &[u64]) -> Ordering {
    words.iter().rev().cmp(other.iter().rev())
}

/// The number of members that both have.
#[inline(always)]
pub(crate) fn count_common(words: &[u64], other: &[u64]) -> usize {
    let mut count = 0;
    for (word, other) in words.iter().zip(other) {
        count += (word & other).count_ones() as usize;
    }
    count
}

/// The lowest `bits` bits; all 64 if there are more.
#[inline(always)]
pub(crate) fn low_bits(bits: usize) -> u64 {
    if bits < 64 { (1 << bits) - 1 } else { !0 }
}

/// One of the words that the set `range` reaches into.
#[inline(always)]
pub(crate) fn word_of(range: Range<usize>, word: usize) -> u64 {
    low_bits(range.end - 64 * word) & !low_bits(range.start.saturating_sub(64 * word))
}

/// The word whose lowest bytes are these, of which there are at most eight.
pub(crate) fn word_of_bytes(bytes: &[u8]) -> u64 {
    let mut word = [0; 8];
    word[..bytes.len()].copy_from_slice(bytes);
    u64::from_le_bytes(word)
}

/// The set `0..len`.
pub(crate) fn full(len: usize) -> Vec<u64> {
    (0..len.div_ceil(64)).map(|word| low_bits(len - 64 * word)).collect()
}

/// The positions of a word's set bits, ascending.
#[inline(always)]
pub(crate) fn bits_of(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let bit = (word != 0).then(|| word.trailing_zeros() as usize);
            word &= word.wrapping_sub(1);
            bit
        },
    )
}

/// The members, ascending.
#[inline(always)]
pub(crate) fn members(words: &[u64]) -> Members<&[u64]> {
    Members::new(words)
}

/// Replaces `list` by each member plus `offset`. A word with few members costs no mispredicted branch.
#[inline(always)]
pub(crate) fn list_members(words: &[u64], offset: usize, list: &mut Vec<u32>) {
    const AT_ONCE: usize = 4;
    let total = count(words);
    list.resize(total + AT_ONCE, 0);
    let mut len = 0;
    for (first, line) in (offset as u32..).step_by(512).zip(words.chunks(8)) {
        if line.iter().fold(0, |any, word| any | word) == 0 {
            continue;
        }
        for (first, mut word) in (first..).step_by(64).zip(line.iter().copied()) {
            let (mut place, end) = (len, len + word.count_ones() as usize);
            loop {
                for member in &mut list[place..place + AT_ONCE] {
                    *member = first + word.trailing_zeros();
                    word &= word.wrapping_sub(1);
                }
                place += AT_ONCE;
                if place >= end {
                    break;
                }
            }
            len = end;
        }
    }
    list.truncate(total);
}

/// Iterates over the members of a borrowed or owned bitset.
#[derive(Clone)]
pub(crate) struct Members<S> {
    words: S,
    index: usize,
    rest: u64,
}

impl<S: AsRef<[u64]>> Members<S> {
    #[inline(always)]
    pub(crate) fn new(words: S) -> Self {
        Self { rest: words.as_ref().first().copied().unwrap_or(0), words, index: 0 }
    }
}

impl<S: AsRef<[u64]>> Iterator for Members<S> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let words = self.words.as_ref();
        while self.rest == 0 {
            if words.len() <= 1 {
                return None;
            }
            self.rest = *words.get(self.index + 1)?;
            self.index += 1;
        }
        let bit = self.rest.trailing_zeros() as usize;
        self.rest &= self.rest - 1;
        Some(if words.len() == 1 { bit } else { 64 * self.index + bit })
    }
}

/// The position of the set bit that has `rank` set bits below it. The instruction `pdep` would be shorter, but it is
/// very slow on AMD CPUs before Zen 3.
#[inline]
pub(crate) fn select_in_word(word: u64, rank: u32) -> usize {
    const EVERY_BYTE: u64 = u64::MAX / 255;
    let pairs = word - (word >> 1 & 0x5555_5555_5555_5555);
    let nibbles = (pairs & 0x3333_3333_3333_3333) + (pairs >> 2 & 0x3333_3333_3333_3333);
    let up_to_each_byte = ((nibbles + (nibbles >> 4)) & (0x0f * EVERY_BYTE)).wrapping_mul(EVERY_BYTE);
    // A byte keeps its top bit if the count up to it is at most `rank`.
    let passed = ((u64::from(rank) | 0x80) * EVERY_BYTE - up_to_each_byte) & (0x80 * EVERY_BYTE);
    let shift = (!passed & (0x80 * EVERY_BYTE)).trailing_zeros() & 56;
    let rank_in_byte = rank as usize - usize::from((up_to_each_byte << 8 >> shift) as u8);
    shift as usize + usize::from(SELECT_IN_BYTE[usize::from((word >> shift) as u8)][rank_in_byte % 8])
}

/// For each byte, the positions of its set bits.
static SELECT_IN_BYTE: [[u8; 8]; 256] = {
    let (mut table, mut entry) = ([[0; 8]; 256], 0);
    while entry < 256 * 8 {
        let (byte, bit): (usize, usize) = (entry / 8, entry % 8);
        if byte >> bit & 1 == 1 {
            table[byte][(byte & ((1 << bit) - 1)).count_ones() as usize] = bit as u8;
        }
        entry += 1;
    }
    table
};

/// The member that has `rank` members below it. It has no branch to mispredict, so keep `words` short.
#[inline(always)]
pub(crate) fn select(words: &[u64], rank: usize) -> usize {
    let (mut index, mut skipped, mut total) = (0, 0, 0);
    for word in &words[..words.len() - 1] {
        total += word.count_ones();
        let beyond = total <= rank as u32;
        index += usize::from(beyond);
        skipped = if beyond { total } else { skipped };
    }
    64 * index + select_in_word(words[index], rank as u32 - skipped)
}

/// Moves the bits of each word that `mask` selects together at its low end, and clears the others.
#[inline(always)]
pub(crate) fn compress_each(words: &mut [u64], mask: u64) {
    // A bit must fall by the gaps below it, and does so in round r if that number has bit r set.
    let mut movers = [0u64; 6];
    for (kept, mut place) in bits_of(mask).enumerate() {
        let gaps = place - kept;
        for (round, movers) in movers.iter_mut().enumerate() {
            *movers |= (gaps as u64 >> round & 1) << place;
            place -= gaps & 1 << round;
        }
    }
    for word in words {
        *word &= mask;
        for (round, movers) in movers.iter().enumerate() {
            let moving = *word & movers;
            *word ^= moving ^ moving >> (1 << round);
        }
    }
}

/// Copies the bits `range` of `source` to the start of `target`, and clears the rest of their words.
#[inline(always)]
pub(crate) fn extract(source: &[u64], range: Range<usize>, target: &mut [u64]) {
    let (source, shift) = (&source[range.start / 64..], range.start % 64);
    for (i, word) in target[..range.len().div_ceil(64)].iter_mut().enumerate() {
        let above = source.get(i + 1).map_or(0, |next| next << 1 << (63 - shift));
        *word = (source[i] >> shift | above) & low_bits(range.len() - 64 * i);
    }
}

/// Inserts into `target` each member of `source` plus `offset`.
#[inline(always)]
pub(crate) fn deposit(source: &[u64], offset: usize, target: &mut [u64]) {
    let (target, shift) = (&mut target[offset / 64..], offset % 64);
    let mut carry = 0;
    for (target, &word) in target.iter_mut().zip(source) {
        *target |= word << shift | carry;
        carry = word >> 1 >> (63 - shift);
    }
    if let Some(last) = target.get_mut(source.len()) {
        *last |= carry;
    }
}
