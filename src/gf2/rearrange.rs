//! Matrices made of other matrices' rows and columns.

use super::BitMatrix;
use std::ops::Range;

impl BitMatrix {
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
