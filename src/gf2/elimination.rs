//! Gaussian elimination by panels of 64 columns.
//!
//! A panel's pivots are found within windows of 64 rows. That gives each row a multiplier, which
//! says which pivot rows to add to it, and the strips to the right are then updated as one product.

use super::BitMatrix;
use super::product::add_blocks;
use crate::bits::{AlignedWords, STRIP_GROUP, Simd};
use smallvec::SmallVec;
use std::cell::RefCell;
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

/// With this few new pivots, adding each to the rows is quicker than a product.
const FEW_PIVOTS: usize = 3;

/// The row operations that clear one strip.
#[derive(Default)]
struct Panel {
    pivot_rows: Range<usize>,
    pivot_columns: SmallVec<[u8; 64]>,
    swaps: SmallVec<[(u32, u32); 64]>,
    /// The row of the first multiplier, and how many at the start are zero.
    first_row: usize,
    idle_rows: usize,
    multipliers: AlignedWords,
}

/// Buffers that outlive one elimination, since small ones would spend their time setting them up.
struct Workspace {
    panels: [Panel; PANELS_AT_ONCE],
    scratch: AlignedWords,
    blocks: [[u64; 64]; STRIP_GROUP],
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> =
        RefCell::new(Workspace { panels: Default::default(), scratch: AlignedWords::default(), blocks: [[0; 64]; STRIP_GROUP] });
}

impl BitMatrix {
    /// Eliminates on the given strips, taking pivots from row `top` on and moving them up in the
    /// order found. Later strips follow the row operations. Returns each pivot row's column.
    pub(super) fn eliminate(&mut self, strips: Range<usize>, top: usize, clear: Clear) -> Vec<u32> {
        let (simd, stride, rows) = (Simd::current(), self.stride, self.rows);
        let mut columns = Vec::with_capacity((rows - top).min(64 * strips.len()));
        WORKSPACE.with_borrow_mut(|Workspace { panels, scratch, blocks }| {
            for first in strips.clone().step_by(PANELS_AT_ONCE) {
                let last = strips.end.min(first + PANELS_AT_ONCE);
                if top + columns.len() == rows {
                    break;
                }
                for (panel, strip) in panels.iter_mut().zip(first..last) {
                    let (own, right) = self.words[strip * stride..].split_at_mut(stride);
                    panel.factor(simd, &mut own[..rows], top + columns.len(), clear, scratch);
                    columns.extend(panel.pivot_columns.iter().map(|&bit| 64 * strip as u32 + u32::from(bit)));
                    if !right.is_empty() {
                        panel.prepare(simd, scratch);
                        panel.apply(simd, &mut right[..(last - strip - 1) * stride], stride, blocks);
                    }
                }
                for group in self.words[last * stride..].chunks_mut(STRIP_GROUP * stride) {
                    panels[..last - first].iter().for_each(|panel| panel.apply(simd, group, stride, blocks));
                }
            }
        });
        columns
    }
}

impl Panel {
    /// Finds the strip's pivots. Leaves in `multipliers`, for each row, the pivot rows to add to it,
    /// as bits in their columns.
    fn factor(
        &mut self,
        simd: Simd,
        strip: &mut [u64],
        top: usize,
        clear: Clear,
        scratch: &mut AlignedWords,
    ) {
        self.first_row = if clear == Clear::Below { top / 8 * 8 } else { 0 };
        self.multipliers.assign(&strip[self.first_row..]);
        self.swaps.clear();
        let start = top - self.first_row;
        let (mut found, mut rank, mut used, mut scanned) = ([0; 65], 0, 0u64, start);
        while used != !0 {
            let mut window = Window::gather(&self.multipliers, &mut scanned, used);
            if window.len == 0 {
                break;
            }
            let pivots = simd.eliminate_window(&mut window.words, window.len, used);
            // Rows already scanned have nothing left in the free columns, unless they are pivots.
            let affected = if clear == Clear::Below { scanned / 8 * 8 } else { 0 };
            follow_window(
                simd,
                &mut self.multipliers[affected..],
                &window.words,
                &pivots[..window.len],
                scratch,
            );
            let multipliers = &mut *self.multipliers;
            for ((&row, &word), &pivot) in window.rows[..window.len].iter().zip(&window.words).zip(&pivots) {
                let (row, place) = (row as usize, start + rank);
                multipliers[row] = word;
                if (pivot != 0) & (row != place) {
                    multipliers.swap(row, place);
                    self.swaps.push(((self.first_row + row) as u32, (self.first_row + place) as u32));
                }
                found[rank] = pivot.trailing_zeros() as u8;
                (used, rank) = (used | pivot, rank + usize::from(pivot != 0));
            }
        }
        self.pivot_rows = top..top + rank;
        self.pivot_columns = SmallVec::from_slice(&found[..rank]);
        self.idle_rows = if clear == Clear::Below { (start + rank) / 8 * 8 } else { 0 };
        match clear {
            Clear::Below => self.multipliers[self.idle_rows..start + rank].fill(0),
            Clear::Everywhere => {
                strip.iter_mut().zip(self.multipliers.iter()).for_each(|(word, state)| *word = state & !used);
                for (row, &column) in self.pivot_rows.clone().zip(&found) {
                    strip[row] |= 1 << column;
                    self.multipliers[row] ^= 1 << column;
                }
            }
        }
    }

    /// Whether the multipliers' bits are renumbered to stand for the pivot rows in turn. That costs a
    /// product, and pays where it at least halves the depth of all the later ones.
    fn is_thin(&self) -> bool {
        self.pivot_rows.len() <= 32
    }

    /// Readies the multipliers for `apply`.
    fn prepare(&mut self, simd: Simd, scratch: &mut AlignedWords) {
        let is_thin = self.is_thin();
        let multipliers = &mut self.multipliers[self.idle_rows..];
        if self.pivot_columns.is_empty() || multipliers.is_empty() {
            return;
        }
        if is_thin {
            let mut renumber = [0; 64];
            self.pivot_columns
                .iter()
                .enumerate()
                .for_each(|(row, &column)| renumber[column as usize] = 1 << row);
            scratch.assign(multipliers);
            multipliers.fill(0);
            simd.pack(scratch);
            simd.mul_add(&mut [multipliers], scratch, &[&renumber]);
        }
        simd.pack(multipliers);
    }

    /// Repeats the row operations on a group of strips.
    fn apply(&self, simd: Simd, group: &mut [u64], stride: usize, blocks: &mut [[u64; 64]; STRIP_GROUP]) {
        let rank = self.pivot_rows.len();
        if rank == 0 || group.is_empty() {
            return;
        }
        let depth = if self.is_thin() { rank.next_multiple_of(8) } else { 64 };
        let mut rest = &mut *group;
        for block in blocks.iter_mut() {
            let Some(strip) = rest.split_off_mut(..stride) else { break };
            self.swaps.iter().for_each(|&(a, b)| strip.swap(a as usize, b as usize));
            let pivots = &strip[self.pivot_rows.clone()];
            if self.is_thin() {
                block[depth - 8..depth].fill(0);
                block[..rank].copy_from_slice(pivots);
            } else {
                if rank < 64 {
                    block.fill(0);
                }
                self.pivot_columns
                    .iter()
                    .zip(pivots)
                    .for_each(|(&column, &word)| block[column as usize % 64] = word);
            }
        }
        let multipliers = &self.multipliers[self.idle_rows..];
        add_blocks(simd, group, stride, self.first_row + self.idle_rows, multipliers, |strip| {
            &blocks[strip][..depth]
        });
    }
}

/// Does to `rows` what a window's elimination did to its own.
fn follow_window(
    simd: Simd,
    rows: &mut [u64],
    window: &[u64; 64],
    pivots: &[u64],
    scratch: &mut AlignedWords,
) {
    if rows.is_empty() {
        return;
    }
    let changes = window.iter().zip(pivots).map(|(&word, &pivot)| (pivot.trailing_zeros(), word ^ pivot));
    if pivots.iter().filter(|&&pivot| pivot != 0).count() <= FEW_PIVOTS {
        let mut few = [(0, 0); FEW_PIVOTS];
        few.iter_mut()
            .zip(changes.filter(|&(column, _)| column < 64))
            .for_each(|(slot, change)| *slot = change);
        return simd.vectorize(
            #[inline(always)]
            || {
                for row in rows {
                    *row ^= few
                        .iter()
                        .fold(0, |sum, &(column, change)| sum ^ (*row >> column & 1).wrapping_neg() & change);
                }
            },
        );
    }
    let mut block = [0; 65];
    changes.for_each(|(column, change)| block[column as usize] = change);
    scratch.assign(rows);
    simd.pack(scratch);
    simd.mul_add(&mut [rows], scratch, &[&block[..64]]);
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
