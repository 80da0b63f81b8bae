//! Words aligned to a cache line, in the size of the widest register.

use super::bitset;
use bytemuck::{Pod, Zeroable};
use std::ops::{BitAnd, Deref, DerefMut, Not};

/// Part of a long bitset. Inside [`Simd::vectorize`](super::Simd::vectorize) its operations compile to
/// whole registers.
pub(crate) trait Lane: Copy + BitAnd<Output = Self> + Not<Output = Self> {
    const WORDS: usize;
    const BITS: usize = 64 * Self::WORDS;

    /// Lane number `index` of `words`.
    fn read(words: &[u64], index: usize) -> Self;
    fn write(self, words: &mut [u64], index: usize);
    fn words(&self) -> &[u64];
    /// Lane number `index` of the set `0..end`.
    fn below(end: usize, index: usize) -> Self;

    /// Lane number `index` of the set that holds just `member`.
    #[inline]
    fn only(member: usize, index: usize) -> Self {
        Self::below(member + 1, index) & !Self::below(member, index)
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.words().iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    fn count(self) -> usize {
        bitset::count(self.words())
    }

    /// The member that has `rank` members below it.
    #[inline]
    fn nth(self, rank: usize) -> usize {
        bitset::select(self.words(), rank)
    }

    /// The lowest member of a lane that is not empty.
    #[inline]
    fn first(self) -> usize {
        let mut first = u64::MAX;
        for (i, word) in self.words().iter().enumerate() {
            // The bits below a word's lowest one, counted; an empty word comes out above all others.
            let below = u64::from((!word & word.wrapping_sub(1)).count_ones());
            first = first.min((64 * i as u64 + below) | (below & 64) << 4);
        }
        first as usize
    }
}

/// A lane of `L` words, at most 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Words<const L: usize>(pub [u64; L]);

impl<const L: usize> Lane for Words<L> {
    const WORDS: usize = L;

    #[inline]
    fn read(words: &[u64], index: usize) -> Self {
        Self(words.as_chunks().0[index])
    }

    #[inline]
    fn write(self, words: &mut [u64], index: usize) {
        words.as_chunks_mut().0[index] = self.0;
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline]
    fn below(end: usize, index: usize) -> Self {
        let end = end.saturating_sub(index * Self::BITS).min(Self::BITS);
        let bytes = RAMPS[end % 8][64 - end / 8..][..8 * L].as_chunks().0;
        let mut lane = [0; L];
        for i in 0..L {
            lane[i] = u64::from_le_bytes(bytes[i]);
        }
        Self(lane)
    }
}

/// Row `b` holds 64 full bytes, one with `b` bits, and 64 empty ones: a window of it is a mask.
static RAMPS: [[u8; 129]; 8] = {
    let mut ramps = [[0; 129]; 8];
    let mut i = 0;
    while i < 8 * 65 {
        ramps[i / 65][i % 65] = if i % 65 < 64 { !0 } else { (1 << (i / 65)) - 1 };
        i += 1;
    }
    ramps
};

impl<const L: usize> BitAnd for Words<L> {
    type Output = Self;

    #[inline]
    fn bitand(mut self, other: Self) -> Self {
        for i in 0..L {
            self.0[i] &= other.0[i];
        }
        self
    }
}

impl<const L: usize> Not for Words<L> {
    type Output = Self;

    #[inline]
    fn not(mut self) -> Self {
        for word in &mut self.0 {
            *word = !*word;
        }
        self
    }
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u64; 8]);

/// A vector of words that starts on a cache line and holds whole lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct AlignedWords(Vec<CacheLine>);

impl AlignedWords {
    pub(crate) fn zeros(words: usize) -> Self {
        let mut lines = Vec::new();
        lines.resize_with(words.div_ceil(8), CacheLine::zeroed);
        Self(lines)
    }

    /// Becomes a copy of `words`, padded with zeros.
    pub(crate) fn assign(&mut self, words: &[u64]) {
        self.0.resize(words.len().div_ceil(8), CacheLine::default());
        let (copy, padding) = self.split_at_mut(words.len());
        copy.copy_from_slice(words);
        padding.fill(0);
    }
}

impl Deref for AlignedWords {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        bytemuck::cast_slice(&self.0)
    }
}

impl DerefMut for AlignedWords {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u64] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}
