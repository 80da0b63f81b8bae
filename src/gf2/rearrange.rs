//! Matrices made of other matrices' rows and columns.

use super::BitMatrix;
use crate::bits::Simd;
use std::ops::Range;

impl BitMatrix {
    /// The listed rows, in that order.
    pub(crate) fn select_rows(&self, rows: &[u32]) -> Self {
        self.select_rows_of(rows, self.strips())
    }

    /// The listed rows of the first `strips` strips.
    pub(super) fn select_rows_of(&self, rows: &[u32], strips: usize) -> Self {
        let mut result = Self::zeros(rows.len(), self.columns.min(64 * strips));
        self.copy_rows(rows, &mut result, 0..strips);
        result
    }

    /// Writes the listed rows of this matrix's first strips into the given `strips` of `result`.
    fn copy_rows(&self, rows: &[u32], result: &mut Self, strips: Range<usize>) {
        // Each row's number is read and checked once for four strips.
        let (offset, quads) = (strips.start, strips.len() / 4);
        for first in (0..4 * quads).step_by(4) {
            let sources = [0, 1, 2, 3].map(|strip| self.strip(first + strip));
            let mut targets = result.words[(offset + first) * result.stride..].chunks_mut(result.stride);
            let mut targets = [(); 4].map(|_| &mut targets.next().expect("there are four")[..rows.len()]);
            for (index, &row) in rows.iter().enumerate() {
                (0..4).for_each(|strip| targets[strip][index] = sources[strip][row as usize]);
            }
        }
        for strip in 4 * quads..strips.len() {
            let source = self.strip(strip);
            for (word, &row) in result.strip_mut(offset + strip).iter_mut().zip(rows) {
                *word = source[row as usize];
            }
        }
    }

    /// The listed columns, in that order. Each takes a pass over the rows, so they should be few.
    pub(super) fn select_columns(&self, columns: &[u32]) -> Self {
        let mut result = Self::zeros(self.rows, columns.len());
        Simd::current().vectorize(
            #[inline(always)]
            || {
                for (target, &column) in columns.iter().enumerate() {
                    for (word, other) in
                        result.strip_mut(target / 64).iter_mut().zip(self.strip(column as usize / 64))
                    {
                        *word |= (other >> (column % 64) & 1) << (target % 64);
                    }
                }
            },
        );
        result
    }

    /// Overwrites the listed rows with those of `source`, in turn.
    pub(super) fn place_rows(&mut self, rows: &[u32], source: &Self) {
        for strip in 0..self.strips() {
            let target = self.strip_mut(strip);
            rows.iter().zip(source.strip(strip)).for_each(|(&row, &word)| target[row as usize] = word);
        }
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
        let strips: usize = parts.iter().map(|part| part.strips()).sum();
        let mut result = Self::zeros(last.rows, 64 * (strips - last.strips()) + last.columns);
        let sources = parts.iter().flat_map(|part| (0..part.strips()).map(|strip| part.strip(strip)));
        sources.enumerate().for_each(|(strip, source)| result.strip_mut(strip).copy_from_slice(source));
        result
    }

    /// The listed rows of two matrices side by side, followed by so many zero columns. Each starts at a new strip.
    pub(super) fn rows_beside_zeros([left, right]: [&Self; 2], rows: &[u32], zeros: usize) -> Self {
        let mut result = Self::zeros(rows.len(), 64 * (left.strips() + right.strips()) + zeros);
        left.copy_rows(rows, &mut result, 0..left.strips());
        right.copy_rows(rows, &mut result, left.strips()..left.strips() + right.strips());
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
