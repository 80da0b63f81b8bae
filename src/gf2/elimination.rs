//! Gaussian elimination by panels of 64 columns.
//!
//! A panel's pivots are found within windows of 64 rows. That gives each row a multiplier, which
//! says which pivot rows to add to it, and the strips to the right are then updated as one product.

use super::BitMatrix;
use super::product::add_blocks;
use crate::bits::{AlignedWords, STRIP_GROUP, Simd};
use smallvec::SmallVec;
use std::ops::Range;

/// Panels are applied this many at a time, so that each strip is fetched from memory less often.
const PANELS_AT_ONCE: usize = 4;

/// Where a pivot's column is cleared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clear {
    /// In the later rows. The pivot rows keep their span, but the pivot strips are left undefined.
    Below,
    /// In every other row.
    Everywhere,
}

/// The row operations that clear one strip.
#[derive(Default)]
struct Panel {
    pivot_rows: Range<usize>,
    swaps: SmallVec<[(u32, u32); 64]>,
    /// The row of the first multiplier.
    first_row: usize,
    multipliers: AlignedWords,
    scratch: AlignedWords,
}

impl BitMatrix {
    /// Eliminates on the given strips, taking pivots from row `top` on and moving them up in the
    /// order found. Later strips follow the row operations. Returns each pivot row's column.
    pub(super) fn eliminate(&mut self, strips: Range<usize>, top: usize, clear: Clear) -> Vec<u32> {
        let (simd, stride, rows) = (Simd::current(), self.stride, self.rows);
        let mut columns = Vec::with_capacity((rows - top).min(64 * strips.len()));
        let mut panels: [Panel; PANELS_AT_ONCE] = Default::default();
        for first in strips.clone().step_by(PANELS_AT_ONCE) {
            let last = strips.end.min(first + PANELS_AT_ONCE);
            if top + columns.len() == rows {
                break;
            }
            for (panel, strip) in panels.iter_mut().zip(first..last) {
                let (own, right) = self.words[strip * stride..].split_at_mut(stride);
                let found = panel.factor(simd, &mut own[..rows], top + columns.len(), clear);
                columns.extend(found.iter().map(|&bit| 64 * strip as u32 + u32::from(bit)));
                if !right.is_empty() {
                    panel.index_by_row(simd, &found);
                    panel.apply(simd, &mut right[..(last - strip - 1) * stride], stride);
                }
            }
            for group in self.words[last * stride..].chunks_mut(STRIP_GROUP * stride) {
                panels[..last - first].iter().for_each(|panel| panel.apply(simd, group, stride));
            }
        }
        columns
    }
}

impl Panel {
    /// Finds the strip's pivots, and returns their columns. Leaves in `multipliers`, for each row,
    /// the pivot rows to add to it, as bits in their columns.
    fn factor(&mut self, simd: Simd, strip: &mut [u64], top: usize, clear: Clear) -> SmallVec<[u8; 64]> {
        self.first_row = if clear == Clear::Below { top / 8 * 8 } else { 0 };
        self.multipliers.assign(&strip[self.first_row..]);
        self.swaps.clear();
        let start = top - self.first_row;
        let mut found = SmallVec::<[u8; 64]>::new();
        let (mut used, mut scanned) = (0u64, start);
        while used != !0 {
            let mut window = Window::gather(&self.multipliers, &mut scanned, used);
            if window.len == 0 {
                break;
            }
            let pivots = simd.eliminate_window(&mut window.words, window.len, used);
            // Rows already scanned have nothing left in the free columns, unless they are pivots.
            let affected = if clear == Clear::Below { scanned / 8 * 8 } else { 0 };
            self.follow_window(simd, affected, &window.words, &pivots[..window.len]);
            for ((&row, &word), &pivot) in window.rows[..window.len].iter().zip(&window.words).zip(&pivots) {
                let (row, place) = (row as usize, start + found.len());
                self.multipliers[row] = word;
                if pivot != 0 {
                    used |= pivot;
                    found.push(pivot.trailing_zeros() as u8);
                    if row != place {
                        self.multipliers.swap(row, place);
                        self.swaps.push(((self.first_row + row) as u32, (self.first_row + place) as u32));
                    }
                }
            }
        }
        self.pivot_rows = top..top + found.len();
        match clear {
            Clear::Below => self.multipliers[..start + found.len()].fill(0),
            Clear::Everywhere => {
                strip.iter_mut().zip(self.multipliers.iter()).for_each(|(word, state)| *word = state & !used);
                for (row, &column) in self.pivot_rows.clone().zip(&found) {
                    strip[row] |= 1 << column;
                    self.multipliers[row] ^= 1 << column;
                }
            }
        }
        found
    }

    /// Does to the rows from `first` on what the window's elimination did to its own rows.
    fn follow_window(&mut self, simd: Simd, first: usize, window: &[u64; 64], pivots: &[u64]) {
        let rows = &mut self.multipliers[first..];
        if rows.is_empty() {
            return;
        }
        let mut changes = [0; 65];
        for (&word, &pivot) in window.iter().zip(pivots) {
            changes[pivot.trailing_zeros() as usize] = word ^ pivot;
        }
        self.scratch.assign(rows);
        simd.pack(&mut self.scratch);
        simd.mul_add(&mut [rows], &self.scratch, &[&changes[..64]]);
    }

    /// Renumbers the multipliers' bits from pivot columns to pivot rows, and packs them.
    fn index_by_row(&mut self, simd: Simd, columns: &[u8]) {
        if columns.is_empty() {
            return;
        }
        let mut renumber = [0; 64];
        columns.iter().enumerate().for_each(|(row, &column)| renumber[column as usize] = 1 << row);
        self.scratch.assign(&self.multipliers);
        self.multipliers.fill(0);
        simd.pack(&mut self.scratch);
        simd.mul_add(&mut [&mut self.multipliers], &self.scratch, &[&renumber]);
        simd.pack(&mut self.multipliers);
    }

    /// Repeats the row operations on a group of strips.
    fn apply(&self, simd: Simd, group: &mut [u64], stride: usize) {
        let rank = self.pivot_rows.len();
        if rank == 0 || group.is_empty() {
            return;
        }
        let mut blocks = [[0; 64]; STRIP_GROUP];
        for (strip, block) in group.chunks_exact_mut(stride).zip(&mut blocks) {
            self.swaps.iter().for_each(|&(a, b)| strip.swap(a as usize, b as usize));
            block[..rank].copy_from_slice(&strip[self.pivot_rows.clone()]);
        }
        let depth = rank.next_multiple_of(8);
        add_blocks(simd, group, stride, self.first_row, &self.multipliers, |strip| &blocks[strip][..depth]);
    }
}

/// Rows that may hold a pivot.
struct Window {
    words: [u64; 64],
    rows: [u32; 64],
    len: usize,
}

impl Window {
    /// Takes the next rows with a one outside the `used` columns: a few more than there are free columns.
    fn gather(strip: &[u64], scanned: &mut usize, used: u64) -> Self {
        let mut window = Self { words: [0; 64], rows: [0; 64], len: 0 };
        let wanted = (used.count_zeros() as usize + 6).min(64);
        let mut row = *scanned;
        while row < strip.len() && window.len < wanted {
            if row.is_multiple_of(8)
                && strip[row..row + 8].iter().fold(0, |any, word| any | word) & !used == 0
            {
                row += 8;
                continue;
            }
            (window.words[window.len], window.rows[window.len]) = (strip[row], row as u32);
            window.len += usize::from(strip[row] & !used != 0);
            row += 1;
        }
        if let Some(rejected) = window.words.get_mut(window.len) {
            *rejected = 0;
        }
        *scanned = row;
        window
    }
}
