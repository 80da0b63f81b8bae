//! The `paper` engine's Algorithm 2: a random matrix, and a full elimination for each user.
//!
//! An operation is one bit drawn, copied, tested or added, or one look into a cache.

use super::{DRAWS, send_sum};
use crate::bits::bitset;
use crate::error::Result;
use crate::model::{Code, Instance};
use crate::random::Rng;
use crate::schemes::Sink;

pub(super) fn send(instance: &Instance, colours: &Code, rng: &mut Rng, sink: &mut Sink) -> Result<()> {
    let (users, length) = (instance.size().users, colours.len());
    let unknown_to = |user: usize| {
        let lacks = |&colour: &usize| {
            colours.transmission(colour).iter().any(|&packet| !instance.caches(user, packet as usize))
        };
        (0..length).filter(lacks).collect::<Vec<_>>()
    };
    let unknown: Vec<_> = (0..users).map(unknown_to).collect();
    sink.meter.spend(users * colours.terms().len())?;
    let rows = unknown.iter().map(Vec::len).max().unwrap_or(0);
    if rows < length {
        'draws: for _ in 0..DRAWS {
            sink.meter.spend(rows * length)?;
            let mut random_row =
                || bitset::full(length).into_iter().map(|mask| rng.word() & mask).collect::<Vec<_>>();
            let matrix: Vec<_> = (0..rows).map(|_| random_row()).collect();
            for columns in &unknown {
                sink.meter.eliminations += 1;
                if rank_on(&matrix, columns, sink)? < columns.len() {
                    continue 'draws;
                }
            }
            matrix.iter().for_each(|row| send_sum(colours, bitset::members(row), sink));
            return Ok(());
        }
        sink.meter.fell_back = true;
    }
    sink.send_code(colours);
    Ok(())
}

/// The rank of the listed columns, by schoolbook elimination.
fn rank_on(matrix: &[Vec<u64>], columns: &[usize], sink: &mut Sink) -> Result<usize> {
    sink.meter.spend(matrix.len() * columns.len())?;
    let gather = |row: &[u64], columns: &[usize]| {
        columns.iter().rev().fold(0, |word, &c| word << 1 | u64::from(bitset::contains(row, c)))
    };
    let mut rows: Vec<Vec<u64>> =
        matrix.iter().map(|row| columns.chunks(64).map(|chunk| gather(row, chunk)).collect()).collect();
    let mut rank = 0;
    for column in 0..columns.len() {
        let mut operations = rows.len() - rank;
        if let Some(found) = (rank..rows.len()).find(|&row| bitset::contains(&rows[row], column)) {
            rows.swap(rank, found);
            rank += 1;
            let (done, rest) = rows.split_at_mut(rank);
            let pivot = &done[rank - 1][column / 64..];
            for row in rest.iter_mut().filter(|row| bitset::contains(row, column)) {
                row[column / 64..].iter_mut().zip(pivot).for_each(|(word, other)| *word ^= other);
                operations += columns.len() - column;
            }
        }
        sink.meter.spend(operations)?;
    }
    Ok(rank)
}
