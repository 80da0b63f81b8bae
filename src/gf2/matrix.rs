//! The bit matrix and its storage.

use crate::bits::{AlignedWords, Simd, bitset};
use crate::random::Rng;
use std::ops::Range;

/// A dense matrix over GF(2), of any shape.
///
/// ```
/// use xorcast::BitMatrix;
/// let cycle = BitMatrix::from_fn(3, 3, |row, column| row != column);
/// assert_eq!(cycle.rank(), 2);
/// let kernel = cycle.kernel();
/// assert_eq!(cycle.product(&kernel.transpose())?, BitMatrix::zeros(3, 1));
/// # Ok::<(), xorcast::Error>(())
/// ```
// Stored as strips of 64 columns, each a run of one word for each row. All padding is zero.
#[derive(Clone, Debug)]
pub struct BitMatrix {
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) stride: usize,
    pub(super) words: AlignedWords,
}

impl BitMatrix {
    /// The zero matrix.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        // An odd number of cache lines keeps the strips of one row out of the same cache set.
        let stride = (rows.div_ceil(8) | 1) * 8;
        Self { rows, columns, stride, words: AlignedWords::zeros(stride * columns.div_ceil(64)) }
    }

    /// The identity matrix.
    pub fn identity(size: usize) -> Self {
        let mut matrix = Self::zeros(size, size);
        (0..size).for_each(|i| matrix.flip(i, i));
        matrix
    }

    /// A uniformly random matrix.
    pub fn random(rows: usize, columns: usize, rng: &mut Rng) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for strip in 0..matrix.strips() {
            let mask = bitset::low_bits(columns - 64 * strip);
            matrix.strip_mut(strip).fill_with(|| rng.word() & mask);
        }
        matrix
    }

    /// The matrix whose entries `entry(row, column)` gives.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> bool) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for row in 0..rows {
            (0..columns).filter(|&column| entry(row, column)).for_each(|column| matrix.flip(row, column));
        }
        matrix
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    #[inline]
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One entry.
    ///
    /// # Panics
    /// If it lies outside the matrix, as indexing a slice does.
    pub fn get(&self, row: usize, column: usize) -> bool {
        assert!(row < self.rows && column < self.columns, "entry ({row}, {column}) is outside the matrix");
        self.strip(column / 64)[row] >> (column % 64) & 1 != 0
    }

    /// Changes one entry.
    ///
    /// # Panics
    /// If it lies outside the matrix, as indexing a slice does.
    pub fn set(&mut self, row: usize, column: usize, value: bool) {
        if self.get(row, column) != value {
            self.flip(row, column);
        }
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        let simd = Simd::current();
        let mut result = Self::zeros(self.columns, self.rows);
        for strip in 0..self.strips() {
            for (target, rows) in self.strip(strip).chunks(64).enumerate() {
                let mut block = [0; 64];
                block[..rows.len()].copy_from_slice(rows);
                simd.transpose(&mut block);
                let width = (self.columns - 64 * strip).min(64);
                result.strip_mut(target)[64 * strip..][..width].copy_from_slice(&block[..width]);
            }
        }
        result
    }

    #[inline]
    pub(crate) fn flip(&mut self, row: usize, column: usize) {
        self.strip_mut(column / 64)[row] ^= 1 << (column % 64);
    }

    #[inline]
    pub(crate) fn strips(&self) -> usize {
        self.columns.div_ceil(64)
    }

    /// Columns `64 * strip..64 * strip + 64` of each row.
    #[inline]
    pub(crate) fn strip(&self, strip: usize) -> &[u64] {
        &self.words[strip * self.stride..][..self.rows]
    }

    #[inline]
    pub(crate) fn strip_mut(&mut self, strip: usize) -> &mut [u64] {
        &mut self.words[strip * self.stride..][..self.rows]
    }

    /// A strip with its zero padding, to the multiple of 8 rows that the kernels take.
    #[inline]
    pub(super) fn padded_strip(&self, strip: usize) -> &[u64] {
        &self.words[strip * self.stride..][..self.rows.next_multiple_of(8)]
    }

    /// The columns in which a row has a one.
    pub(crate) fn ones(&self, row: usize) -> impl Iterator<Item = usize> {
        (0..self.strips()).flat_map(move |s| bitset::bits_of(self.strip(s)[row]).map(move |bit| 64 * s + bit))
    }

    /// The listed rows, in that order.
    pub(crate) fn select_rows(&self, rows: &[u32]) -> Self {
        let mut result = Self::zeros(rows.len(), self.columns);
        // Each row's number is read and checked once for four strips.
        let quads = self.strips() / 4;
        for first in (0..4 * quads).step_by(4) {
            let sources = [0, 1, 2, 3].map(|strip| self.strip(first + strip));
            let mut targets = result.words[first * result.stride..].chunks_mut(result.stride);
            let mut targets = [(); 4].map(|_| &mut targets.next().expect("there are four")[..rows.len()]);
            for (index, &row) in rows.iter().enumerate() {
                (0..4).for_each(|strip| targets[strip][index] = sources[strip][row as usize]);
            }
        }
        for strip in 4 * quads..self.strips() {
            let source = self.strip(strip);
            for (word, &row) in result.strip_mut(strip).iter_mut().zip(rows) {
                *word = source[row as usize];
            }
        }
        result
    }

    /// Adds a column of a matrix of equal height to column `target`.
    #[inline]
    pub(crate) fn add_column(&mut self, target: usize, source: &Self, column: usize) {
        for (word, other) in self.strip_mut(target / 64).iter_mut().zip(source.strip(column / 64)) {
            *word ^= (other >> (column % 64) & 1) << (target % 64);
        }
    }

    /// Overwrites the listed rows with those of `source`, in turn.
    pub(super) fn place_rows(&mut self, rows: &[u32], source: &Self) {
        for strip in 0..self.strips() {
            let target = self.strip_mut(strip);
            rows.iter().zip(source.strip(strip)).for_each(|(&row, &word)| target[row as usize] = word);
        }
    }

    /// The columns of a strip that are not zero.
    #[inline]
    pub(crate) fn occupied(&self, strip: usize) -> u64 {
        self.strip(strip).iter().fold(0, |any, word| any | word)
    }

    /// A bitset of the rows that are not zero in the given strips.
    pub(crate) fn occupied_rows(&self, strips: Range<usize>) -> Vec<u64> {
        let mut occupied = vec![0; self.rows.div_ceil(64)];
        Simd::current().vectorize(
            #[inline(always)]
            || {
                for strip in strips {
                    for (bits, words) in occupied.iter_mut().zip(self.strip(strip).chunks(64)) {
                        *bits |= words
                            .iter()
                            .enumerate()
                            .fold(0, |bits, (row, &word)| bits | u64::from(word != 0) << row);
                    }
                }
            },
        );
        occupied
    }

    /// The given rows of the columns from strip `first_strip` on.
    pub(crate) fn part(&self, rows: Range<usize>, first_strip: usize) -> Self {
        self.part_between(rows, first_strip..self.strips())
    }

    /// The given rows of the given strips.
    pub(crate) fn part_between(&self, rows: Range<usize>, strips: Range<usize>) -> Self {
        let mut result =
            Self::zeros(rows.len(), self.columns.min(64 * strips.end).saturating_sub(64 * strips.start));
        for (target, source) in strips.enumerate() {
            result.strip_mut(target).copy_from_slice(&self.strip(source)[rows.clone()]);
        }
        result
    }

    /// Matrices of equal height side by side, each starting at a new strip.
    pub(crate) fn beside(parts: &[&Self]) -> Self {
        let last = parts.last().expect("there is a part");
        let mut result = Self::beside_zeros(parts, 0);
        result.columns -= 64 * last.strips() - last.columns;
        result
    }

    /// The same, followed by so many zero columns from a new strip on.
    pub(super) fn beside_zeros(parts: &[&Self], zeros: usize) -> Self {
        let strips: usize = parts.iter().map(|part| part.strips()).sum();
        let mut result = Self::zeros(parts[0].rows, 64 * strips + zeros);
        let sources = parts.iter().flat_map(|part| (0..part.strips()).map(|strip| part.strip(strip)));
        sources.enumerate().for_each(|(strip, source)| result.strip_mut(strip).copy_from_slice(source));
        result
    }

    /// This matrix and one of equal height side by side, with no gap.
    pub(crate) fn followed_by(&self, other: &Self) -> Self {
        let mut result = Self::zeros(self.rows, self.columns + other.columns);
        (0..self.strips()).for_each(|strip| result.strip_mut(strip).copy_from_slice(self.strip(strip)));
        let (first, shift) = (self.columns / 64, self.columns % 64);
        for strip in 0..other.strips() {
            let words = other.strip(strip);
            result
                .strip_mut(first + strip)
                .iter_mut()
                .zip(words)
                .for_each(|(low, word)| *low |= word << shift);
            if shift > 0 && first + strip + 1 < result.strips() {
                let above = result.strip_mut(first + strip + 1);
                above.iter_mut().zip(words).for_each(|(high, word)| *high = word >> (64 - shift));
            }
        }
        result
    }

    /// Removes the listed rows, which must ascend.
    pub(crate) fn remove_rows(&mut self, ascending: &[u32]) {
        let kept = self.rows - ascending.len();
        for strip in 0..self.strips() {
            let words = self.strip_mut(strip);
            for (removed, &row) in ascending.iter().enumerate() {
                let end = ascending.get(removed + 1).map_or(words.len(), |&next| next as usize);
                words.copy_within(row as usize + 1..end, row as usize - removed);
            }
            words[kept..].fill(0);
        }
        self.rows = kept;
    }
}

impl PartialEq for BitMatrix {
    fn eq(&self, other: &Self) -> bool {
        (self.rows, self.columns) == (other.rows, other.columns)
            && (0..self.strips()).all(|strip| self.strip(strip) == other.strip(strip))
    }
}

impl Eq for BitMatrix {}
