//! The block product by the method of the Four Russians, four strips at a time.

use super::portable::Quad;

#[inline(always)]
pub(super) fn mul_add<Q: Quad>(strips: &mut [&mut [u64]], multipliers: &[u64], blocks: &[&[u64]]) {
    // Larger tables need fewer look-ups for each row, but take longer to fill.
    match multipliers.len() {
        0..=16 => with_tables::<Q, 2, 4, 32>(strips, multipliers, blocks),
        17..=192 => with_tables::<Q, 4, 16, 16>(strips, multipliers, blocks),
        _ => with_tables::<Q, 6, 64, 11>(strips, multipliers, blocks),
    }
}

#[inline(always)]
fn with_tables<Q: Quad, const BITS: usize, const ENTRIES: usize, const TABLES: usize>(
    strips: &mut [&mut [u64]],
    multipliers: &[u64],
    blocks: &[&[u64]],
) {
    let zero = Q::load([0; 4]);
    let depth = blocks[0].len();
    let mut rows = [zero; 68];
    for (quad, rows) in rows.as_chunks_mut::<4>().0[..depth / 4].iter_mut().enumerate() {
        let mut columns = [zero; 4];
        for (column, block) in columns.iter_mut().zip(blocks) {
            *column = Q::load(block.as_chunks().0[quad]);
        }
        *rows = Q::transpose(columns);
    }

    let mut tables = [[zero; ENTRIES]; TABLES];
    let tables = &mut tables[..depth.div_ceil(BITS)];
    for (table, rows) in tables.iter_mut().zip(rows.chunks_exact(BITS)) {
        for (bit, &row) in rows.iter().enumerate() {
            for entry in 0..1 << bit {
                table[entry + (1 << bit)] = table[entry].xor(row);
            }
        }
    }

    for (quad, &(mut multipliers)) in multipliers.as_chunks::<4>().0.iter().enumerate() {
        if multipliers[0] | multipliers[1] | multipliers[2] | multipliers[3] == 0 {
            continue;
        }
        let mut sums = [zero; 4];
        for table in tables.iter() {
            for (sum, multiplier) in sums.iter_mut().zip(&mut multipliers) {
                *sum = sum.xor(table[*multiplier as usize % ENTRIES]);
                *multiplier >>= BITS;
            }
        }
        for (strip, sum) in strips.iter_mut().zip(Q::transpose(sums)) {
            let words = &mut strip.as_chunks_mut().0[quad];
            *words = Q::load(*words).xor(sum).store();
        }
    }
}
