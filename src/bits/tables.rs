//! The block product by the method of the Four Russians, four strips at a time.
//!
//! A table holds every sum of a few rows of the blocks. Each multiplier is first spread over two
//! words whose bytes are offsets into the tables, so that a look-up is one load and one XOR.

use super::portable::Quad;
use super::{AlignedWords, bitset};
use std::cell::Cell;

/// 64 entries of four words, and room for any byte to be an offset.
const TABLE_WORDS: usize = 256 + 8;
type Tables = [[u64; TABLE_WORDS]; 16];
/// From this many rows on, 11 tables of 6 bits repay being filled, against 16 of 4 bits.
const MANY_ROWS: usize = 96;
const EVERY_BYTE: u64 = u64::MAX / 255;

thread_local! {
    /// Kept between calls, since clearing the tables would take as long as filling them.
    static STORAGE: Cell<AlignedWords> = Cell::default();
}

#[inline(always)]
pub(super) fn mul_add<Q: Quad>(strips: &mut [&mut [u64]], multipliers: &[u64], blocks: &[&[u64]]) {
    let mut storage = STORAGE.take();
    if storage.is_empty() {
        storage = AlignedWords::zeros(16 * TABLE_WORDS);
    }
    if let Some(tables) = storage.as_chunks_mut().0.first_chunk_mut() {
        match (blocks[0].len(), multipliers.len()) {
            (0..=16, _) => with_tables::<Q, 4, 2>(strips, multipliers, blocks, tables),
            (17..=32, _) => with_tables::<Q, 4, 4>(strips, multipliers, blocks, tables),
            (_, ..MANY_ROWS) => with_tables::<Q, 4, 8>(strips, multipliers, blocks, tables),
            _ => with_tables::<Q, 6, 8>(strips, multipliers, blocks, tables),
        }
    }
    STORAGE.set(storage);
}

/// Table `b` serves the top `BITS` bits of the multiplier's byte `b`. Table `8 + b` serves its other
/// bits and, if those are only two, the two from each of the next two bytes.
#[inline(always)]
fn with_tables<Q: Quad, const BITS: usize, const BYTES: usize>(
    strips: &mut [&mut [u64]],
    multipliers: &[u64],
    blocks: &[&[u64]],
    tables: &mut Tables,
) {
    let (low_bits, zero) = (8 - BITS, Q::load([0; 4]));
    let low_step = BITS / low_bits;
    let mut rows = [zero; 72];
    for (quad, rows) in rows.as_chunks_mut::<4>().0[..blocks[0].len() / 4].iter_mut().enumerate() {
        let mut columns = [zero; 4];
        for (column, block) in columns.iter_mut().zip(blocks) {
            *column = Q::load(block.as_chunks().0[quad]);
        }
        *rows = Q::transpose(columns);
    }
    for byte in 0..BYTES {
        fill::<Q, BITS>(&mut tables[byte], |bit| rows[8 * byte + low_bits + bit]);
        if byte % low_step == 0 {
            fill::<Q, BITS>(&mut tables[8 + byte], |bit| rows[8 * (byte + bit / low_bits) + bit % low_bits]);
        }
    }

    let offsets = (bitset::low_bits(BITS) << 2) * EVERY_BYTE;
    let (mut high, mut low) = ([[0; 8]; 64], [[0; 8]; 64]);
    let mut spare = [[[0; 4]; 16]; 4];
    for (chunk, multipliers) in multipliers.chunks(64).enumerate() {
        for ((high, low), &multiplier) in high.iter_mut().zip(&mut low).zip(multipliers) {
            let rest = multiplier & (bitset::low_bits(low_bits) * EVERY_BYTE);
            let rest = if low_step == 1 { rest } else { rest | rest >> 6 | rest >> 12 };
            (*high, *low) =
                ((multiplier >> (low_bits - 2) & offsets).to_le_bytes(), (rest << 2 & offsets).to_le_bytes());
        }
        // With four targets of one known length, the loop below checks nothing.
        let quads = multipliers.len() / 4;
        let mut targets = spare.each_mut().map(|spare| &mut spare[..quads]);
        for (target, strip) in targets.iter_mut().zip(strips.iter_mut()) {
            *target = &mut strip.as_chunks_mut().0[16 * chunk..][..quads];
        }
        let [a, b, c, d] = targets;
        for (quad, (((a, b), c), d)) in a.iter_mut().zip(b).zip(c).zip(d).enumerate() {
            let mut sums = [zero; 4];
            for (row, sum) in sums.iter_mut().enumerate() {
                for byte in 0..BYTES {
                    *sum = sum.xor(entry(&tables[byte], high[(4 * quad + row) % 64][byte]));
                    if byte % low_step == 0 {
                        *sum = sum.xor(entry(&tables[8 + byte], low[(4 * quad + row) % 64][byte]));
                    }
                }
            }
            let sums = Q::transpose(sums);
            *a = Q::load(*a).xor(sums[0]).store();
            *b = Q::load(*b).xor(sums[1]).store();
            *c = Q::load(*c).xor(sums[2]).store();
            *d = Q::load(*d).xor(sums[3]).store();
        }
    }
}

#[inline(always)]
fn fill<Q: Quad, const BITS: usize>(table: &mut [u64; TABLE_WORDS], row: impl Fn(usize) -> Q) {
    let entries = table.as_chunks_mut::<4>().0;
    let (a, b) = (row(0), row(1));
    // Entry 0 is never written with anything but zero.
    (entries[1], entries[2], entries[3]) = (a.store(), b.store(), a.xor(b).store());
    for bit in 2..BITS {
        let row = row(bit);
        for entry in 0..1 << bit {
            entries[entry + (1 << bit)] = Q::load(entries[entry]).xor(row).store();
        }
    }
}

#[inline(always)]
fn entry<Q: Quad>(table: &[u64; TABLE_WORDS], offset: u8) -> Q {
    Q::load(table[offset as usize..].first_chunk().copied().unwrap_or_default())
}
