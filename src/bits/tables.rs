//! The block product by the method of the Four Russians, four strips at a time.
//!
//! A table holds every sum of a few rows of the blocks. Larger tables need fewer look-ups for each
//! multiplier, but take longer to fill.

use super::portable::Quad;
use super::{AlignedWords, bitset};
use std::cell::Cell;

/// The numbers of rows from which tables of 6 bits, and of 8, repay being filled.
const SIX_BIT_ROWS: usize = 96;
const EIGHT_BIT_ROWS: usize = 1024;
/// Up to 64 entries of four words, and room for any byte to be an offset.
const SMALL_TABLE_WORDS: usize = 256 + 8;
const BYTE_TABLE_WORDS: usize = 4 * 256;
/// Rows are summed this many at a time.
const CHUNK: usize = 64;
const EVERY_BYTE: u64 = u64::MAX / 255;

thread_local! {
    /// Kept between calls, since clearing the tables would take as long as filling them.
    static STORAGE: Cell<AlignedWords> = Cell::default();
}

#[inline(always)]
pub(super) fn mul_add<Q: Quad>(strips: &mut [&mut [u64]], multipliers: &[u64], blocks: &[&[u64]]) {
    let mut storage = STORAGE.take();
    if storage.is_empty() {
        storage = AlignedWords::zeros(8 * BYTE_TABLE_WORDS);
    }
    let zero = Q::load([0; 4]);
    let mut rows = [zero; 72];
    for (quad, rows) in rows.as_chunks_mut::<4>().0[..blocks[0].len() / 4].iter_mut().enumerate() {
        let mut columns = [zero; 4];
        for (column, block) in columns.iter_mut().zip(blocks) {
            *column = Q::load(block.as_chunks().0[quad]);
        }
        *rows = Q::transpose(columns);
    }
    match (blocks[0].len(), multipliers.len()) {
        (0..=16, _) => with_small_tables::<Q, 4, 2>(strips, multipliers, &rows, &mut storage),
        (17..=32, _) => with_small_tables::<Q, 4, 4>(strips, multipliers, &rows, &mut storage),
        (_, ..SIX_BIT_ROWS) => with_small_tables::<Q, 4, 8>(strips, multipliers, &rows, &mut storage),
        (_, SIX_BIT_ROWS..EIGHT_BIT_ROWS) => {
            with_small_tables::<Q, 6, 8>(strips, multipliers, &rows, &mut storage)
        }
        _ => with_byte_tables(strips, multipliers, &rows, &mut storage),
    }
    STORAGE.set(storage);
}

#[inline(always)]
fn with_byte_tables<Q: Quad>(
    strips: &mut [&mut [u64]],
    multipliers: &[u64],
    rows: &[Q; 72],
    storage: &mut [u64],
) {
    let tables = &mut storage.as_chunks_mut::<BYTE_TABLE_WORDS>().0[..8];
    for (byte, table) in tables.iter_mut().enumerate() {
        fill::<Q, 8>(table, |bit| rows[8 * byte + bit]);
    }
    let mut spare = [[[0; 4]; CHUNK / 4]; 4];
    for (chunk, multipliers) in multipliers.chunks(CHUNK).enumerate() {
        let mut bytes = [[0; 8]; CHUNK];
        bytes.iter_mut().zip(multipliers).for_each(|(bytes, multiplier)| *bytes = multiplier.to_le_bytes());
        add_sums(
            strips,
            &mut spare,
            chunk,
            multipliers.len(),
            #[inline(always)]
            |row| {
                let mut sum = Q::load([0; 4]);
                for (table, &byte) in tables.iter().zip(&bytes[row % CHUNK]) {
                    sum = sum.xor(entry(table, 4 * usize::from(byte)));
                }
                sum
            },
        );
    }
}

/// Each multiplier is first spread over two words whose bytes are offsets into the tables, so that a
/// look-up is one load and one XOR. Table `b` serves the top `BITS` bits of the multiplier's byte `b`.
/// Table `8 + b` serves its other bits and, if those are only two, the two from each of the next two bytes.
#[inline(always)]
fn with_small_tables<Q: Quad, const BITS: usize, const BYTES: usize>(
    strips: &mut [&mut [u64]],
    multipliers: &[u64],
    rows: &[Q; 72],
    storage: &mut [u64],
) {
    let tables = &mut storage.as_chunks_mut::<SMALL_TABLE_WORDS>().0[..16];
    let (low_bits, low_step) = (8 - BITS, BITS / (8 - BITS));
    for byte in 0..BYTES {
        fill::<Q, BITS>(&mut tables[byte], |bit| rows[8 * byte + low_bits + bit]);
        if byte % low_step == 0 {
            fill::<Q, BITS>(&mut tables[8 + byte], |bit| rows[8 * (byte + bit / low_bits) + bit % low_bits]);
        }
    }
    let offsets = (bitset::low_bits(BITS) << 2) * EVERY_BYTE;
    let (mut spare, mut high, mut low) = ([[[0; 4]; CHUNK / 4]; 4], [[0; 8]; CHUNK], [[0; 8]; CHUNK]);
    for (chunk, multipliers) in multipliers.chunks(CHUNK).enumerate() {
        for ((high, low), &multiplier) in high.iter_mut().zip(&mut low).zip(multipliers) {
            let rest = multiplier & (bitset::low_bits(low_bits) * EVERY_BYTE);
            let rest = if low_step == 1 { rest } else { rest | rest >> 6 | rest >> 12 };
            (*high, *low) =
                ((multiplier >> (low_bits - 2) & offsets).to_le_bytes(), (rest << 2 & offsets).to_le_bytes());
        }
        add_sums(
            strips,
            &mut spare,
            chunk,
            multipliers.len(),
            #[inline(always)]
            |row| {
                let mut sum = Q::load([0; 4]);
                for byte in 0..BYTES {
                    sum = sum.xor(entry(&tables[byte], high[row % CHUNK][byte].into()));
                    if byte % low_step == 0 {
                        sum = sum.xor(entry(&tables[8 + byte], low[row % CHUNK][byte].into()));
                    }
                }
                sum
            },
        );
    }
}

/// Adds `sum(row)` to the first `rows` rows of a chunk, a word to each strip. `spare` stands in for
/// missing strips: with four targets of one known length, the loop checks nothing.
#[inline(always)]
fn add_sums<Q: Quad>(
    strips: &mut [&mut [u64]],
    spare: &mut [[[u64; 4]; CHUNK / 4]; 4],
    chunk: usize,
    rows: usize,
    sum: impl Fn(usize) -> Q,
) {
    let mut targets = spare.each_mut().map(|spare| &mut spare[..rows / 4]);
    for (target, strip) in targets.iter_mut().zip(strips.iter_mut()) {
        *target = &mut strip.as_chunks_mut().0[CHUNK / 4 * chunk..][..rows / 4];
    }
    let [a, b, c, d] = targets;
    for (quad, (((a, b), c), d)) in a.iter_mut().zip(b).zip(c).zip(d).enumerate() {
        let sums = Q::transpose([sum(4 * quad), sum(4 * quad + 1), sum(4 * quad + 2), sum(4 * quad + 3)]);
        *a = Q::load(*a).xor(sums[0]).store();
        *b = Q::load(*b).xor(sums[1]).store();
        *c = Q::load(*c).xor(sums[2]).store();
        *d = Q::load(*d).xor(sums[3]).store();
    }
}

#[inline(always)]
fn fill<Q: Quad, const BITS: usize>(table: &mut [u64], row: impl Fn(usize) -> Q) {
    let entries = table.as_chunks_mut::<4>().0;
    let (a, b) = (row(0), row(1));
    (entries[0], entries[1], entries[2], entries[3]) = ([0; 4], a.store(), b.store(), a.xor(b).store());
    for bit in 2..BITS {
        let row = row(bit);
        for entry in 0..1 << bit {
            entries[entry + (1 << bit)] = Q::load(entries[entry]).xor(row).store();
        }
    }
}

#[inline(always)]
fn entry<Q: Quad>(table: &[u64], offset: usize) -> Q {
    Q::load(table[offset..].first_chunk().copied().unwrap_or_default())
}
