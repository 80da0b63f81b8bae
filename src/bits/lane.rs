//! Words aligned to a cache line, in the size of the widest register.

use super::bitset;
use bytemuck::{Pod, Zeroable};
use std::ops::{BitAnd, Deref, DerefMut, Not};

/// 512 bits. Inside [`Simd::vectorize`](super::Simd::vectorize) its operations compile to whole registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lane(pub [u64; 8]);

impl Lane {
    pub(crate) const BITS: usize = 512;
    pub(crate) const EMPTY: Self = Self([0; 8]);

    #[inline(always)]
    pub(crate) fn words(lanes: &[Self]) -> &[u64] {
        bytemuck::cast_slice(lanes)
    }

    #[inline(always)]
    pub(crate) fn words_mut(lanes: &mut [Self]) -> &mut [u64] {
        bytemuck::cast_slice_mut(lanes)
    }

    /// Lane number `index` of the set `0..end`.
    #[inline(always)]
    pub(crate) fn below(end: usize, index: usize) -> Self {
        /// Row `b` holds 64 full bytes, one with `b` bits, and 64 empty ones: a window of it is the mask.
        static RAMPS: [[u8; 129]; 8] = {
            let mut ramps = [[0; 129]; 8];
            let mut i = 0;
            while i < 8 * 65 {
                ramps[i / 65][i % 65] = if i % 65 < 64 { !0 } else { (1 << (i / 65)) - 1 };
                i += 1;
            }
            ramps
        };
        let end = end.saturating_sub(index * Self::BITS).min(Self::BITS);
        let words: [u64; 8] = bytemuck::pod_read_unaligned(&RAMPS[end % 8][64 - end / 8..][..64]);
        Self(words.map(u64::from_le))
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub(crate) fn count(self) -> usize {
        bitset::count(&self.0)
    }

    /// The lowest member of a lane that is not empty.
    #[inline(always)]
    pub(crate) fn first(&self) -> usize {
        let mut occupied = 0u8;
        for (i, &word) in self.0.iter().enumerate() {
            occupied |= u8::from(word != 0) << i;
        }
        let word = occupied.trailing_zeros() as usize % 8;
        64 * word + self.0[word].trailing_zeros() as usize
    }
}

impl BitAnd for Lane {
    type Output = Self;

    #[inline(always)]
    fn bitand(mut self, other: Self) -> Self {
        for i in 0..8 {
            self.0[i] &= other.0[i];
        }
        self
    }
}

impl Not for Lane {
    type Output = Self;

    #[inline(always)]
    fn not(mut self) -> Self {
        for word in &mut self.0 {
            *word = !*word;
        }
        self
    }
}

/// A vector of words that starts on a cache line and holds whole lanes.
#[derive(Clone, Debug, Default)]
pub(crate) struct AlignedWords(Vec<Lane>);

impl AlignedWords {
    pub(crate) fn zeros(words: usize) -> Self {
        Self(vec![Lane::EMPTY; words.div_ceil(8)])
    }

    /// Becomes a copy of `words`, padded with zeros.
    pub(crate) fn assign(&mut self, words: &[u64]) {
        self.0.resize(words.len().div_ceil(8), Lane::EMPTY);
        let (copy, padding) = self.split_at_mut(words.len());
        copy.copy_from_slice(words);
        padding.fill(0);
    }
}

impl Deref for AlignedWords {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        Lane::words(&self.0)
    }
}

impl DerefMut for AlignedWords {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        Lane::words_mut(&mut self.0)
    }
}
