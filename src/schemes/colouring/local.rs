//! Algorithm 2, through the kernel of its matrix C.
//!
//! A user can solve for the colours that it lacks exactly when the kernel has full rank on those
//! that it knows. The kernel has only as many dimensions as the fewest colours that a user knows.

use super::{DRAWS, send_sum};
use crate::bits::bitset;
use crate::error::Result;
use crate::gf2::BitMatrix;
use crate::memory;
use crate::model::{Code, Instance};
use crate::random::Rng;
use crate::schemes::Sink;

/// This many spare rows nearly always reach full rank, so the rest are read only if they do not.
const SPARE_ROWS: usize = 16;

pub(super) fn send<const W: usize>(
    instance: &Instance,
    colours: &Code,
    rng: &mut Rng,
    sink: &mut Sink,
) -> Result<()> {
    let mut known = vec![Vec::new(); instance.size().users];
    for (colour, packets) in colours.transmissions().enumerate() {
        let knowers =
            packets.iter().map(|&packet| instance.cachers::<W>(packet as usize)).reduce(|a, b| a & b);
        knowers.into_iter().flatten().for_each(|user| known[user].push(colour as u32));
    }
    // The users most likely to fail go first.
    known.sort_by_key(Vec::len);
    let saving = known[0].len();
    if saving > 0 {
        memory::ensure_fits("Algorithm 2", (colours.len() * saving / 2) as u64)?;
        for _ in 0..DRAWS {
            if let Some(kernel) = draw(colours.len(), &known, rng, sink)? {
                return send_annihilator(colours, &kernel, sink);
            }
        }
        sink.meter.fell_back = true;
    }
    sink.send_code(colours);
    Ok(())
}

/// The kernel, as columns, of a uniform C, if every user can decode with that C.
fn draw(length: usize, known: &[Vec<u32>], rng: &mut Rng, sink: &Sink) -> Result<Option<BitMatrix>> {
    let saving = known[0].len();
    // C fails unless it has full row rank, and the row with i dimensions left to it is dependent with
    // probability 2^-i. Given full rank, its kernel is a uniform subspace.
    if (saving + 1..=length.min(64)).any(|left| rng.word() & bitset::low_bits(left) == 0) {
        return Ok(None);
    }
    let has_full_rank = |kernel: &BitMatrix, rows: &[u32]| {
        let few = rows.len().min(saving + SPARE_ROWS);
        kernel.select_rows(&rows[..few]).into_rank() == saving
            || few < rows.len() && kernel.select_rows(rows).into_rank() == saving
    };
    let all: Vec<_> = (0..length as u32).collect();
    let kernel = loop {
        let kernel = BitMatrix::random(length, saving, rng);
        if has_full_rank(&kernel, &all) {
            break kernel;
        }
    };
    for rows in known {
        sink.meter.check_deadline()?;
        if !has_full_rank(&kernel, rows) {
            return Ok(None);
        }
    }
    Ok(Some(kernel))
}

/// Sends a basis of the row space of C: each colour but a few, plus some of those few.
fn send_annihilator(colours: &Code, kernel: &BitMatrix, sink: &mut Sink) -> Result<()> {
    if !sink.builds() {
        sink.count(kernel.rows() - kernel.columns());
        return Ok(());
    }
    memory::ensure_fits("this code", 4 * (colours.terms().len() * kernel.columns()) as u64)?;
    let mut reduced = kernel.transpose();
    let dropped = reduced.reduce();
    let sums = reduced.transpose();
    for colour in reduced.columns_other_than(&dropped) {
        let others = sums.ones(colour as usize).map(|index| dropped[index] as usize);
        send_sum(colours, others.chain([colour as usize]), sink);
    }
    Ok(())
}
