//! What elimination yields: rank, echelon form and kernel.

use super::BitMatrix;
use super::panel::Clear;
use std::ops::Range;

impl BitMatrix {
    /// The rank.
    pub fn rank(&self) -> usize {
        self.clone().into_rank()
    }

    /// The rank, found in place of the matrix to save a copy.
    pub fn into_rank(mut self) -> usize {
        self.clear_strips(0..self.strips(), 0)
    }

    /// The reduced row echelon form, without its zero rows.
    pub fn echelon_form(&self) -> Self {
        let mut reduced = self.clone();
        let pivots = reduced.reduce();
        let mut order: Vec<u32> = (0..pivots.len() as u32).collect();
        order.sort_unstable_by_key(|&row| pivots[row as usize]);
        reduced.select_rows(&order)
    }

    /// A basis, as rows, of the vectors `x` with `self * x = 0`.
    pub fn kernel(&self) -> Self {
        self.clone().into_kernel_columns().transpose()
    }

    /// A basis of the kernel as columns: one row for each column of this matrix.
    pub(crate) fn into_kernel_columns(mut self) -> Self {
        let pivots = self.reduce();
        let free = self.columns_other_than(&pivots);
        let solved = self.part(0..pivots.len(), 0).transpose().select_rows(&free).transpose();
        let mut kernel = Self::zeros(self.columns, free.len());
        for strip in 0..kernel.strips() {
            let words = kernel.strip_mut(strip);
            pivots.iter().zip(solved.strip(strip)).for_each(|(&row, &word)| words[row as usize] = word);
        }
        free.iter().enumerate().for_each(|(column, &row)| kernel.flip(row as usize, column));
        kernel
    }

    /// Brings the matrix to reduced echelon form, but for the order of its non-zero rows, and returns
    /// their leading columns.
    pub(crate) fn reduce(&mut self) -> Vec<u32> {
        self.eliminate(0..self.strips(), 0, Clear::Everywhere)
    }

    /// Combines the rows from `top` on so that as many as possible are zero in `strips`, and returns
    /// the first of those. Only the strips to the right hold the result.
    pub(crate) fn clear_strips(&mut self, strips: Range<usize>, top: usize) -> usize {
        top + self.eliminate(strips, top, Clear::Below).len()
    }

    /// The columns not listed, ascending.
    pub(crate) fn columns_other_than(&self, listed: &[u32]) -> Vec<u32> {
        let mut is_listed = vec![false; self.columns];
        listed.iter().for_each(|&column| is_listed[column as usize] = true);
        (0..self.columns as u32).filter(|&column| !is_listed[column as usize]).collect()
    }
}
