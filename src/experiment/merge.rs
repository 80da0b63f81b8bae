//! Joins rows, so that no trial counts twice.

use super::{Row, Task, TrialIndex};
use crate::error::{Result, refuse};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Where pieces overlap in part, this many are each tried as the one that must be kept.
const STARTS: usize = 64;

/// One row for each task, in an order that the input's order does not affect, and warnings about
/// trials that were left out.
pub(crate) fn merge(rows: Vec<Row>) -> Result<(Vec<Row>, Vec<String>)> {
    let mut tasks = BTreeMap::<Task, Vec<Row>>::new();
    rows.into_iter().for_each(|row| tasks.entry(row.task.clone()).or_default().push(row));
    let (mut merged, mut warnings) = (Vec::new(), Vec::new());
    for (task, mut pieces) in tasks {
        let order = |row: &Row| {
            (
                Reverse(row.trials()),
                row.covered.clone(),
                row.tally.paired.is_none(),
                row.tally.seconds.to_bits(),
            )
        };
        pieces.sort_by_cached_key(order);
        let clash = |[a, b]: &[Row; 2]| {
            a.covered == b.covered && (a.tally.total, a.tally.squares) != (b.tally.total, b.tally.squares)
        };
        if pieces.array_windows().any(clash) {
            refuse!("two rows for {task} cover the same trials with different totals");
        }
        let is_whole = |row: &Row| {
            let counted = TrialIndex::of(&row.covered);
            pieces.iter().all(|piece| counted.includes(&piece.covered))
        };
        let mut best = join(&pieces, 0);
        for first in 1..pieces.len().min(STARTS) {
            if is_whole(&best) {
                break;
            }
            best = std::cmp::max_by_key(join(&pieces, first), best, Row::trials);
        }
        if !is_whole(&best) {
            warnings.push(format!(
                "{task}: some rows overlap in part and cannot be split, so not all of them are counted"
            ));
        }
        merged.push(best);
    }
    Ok((merged, warnings))
}

/// The sum of the pieces from `first` on, round the list, that are disjoint from those before them.
fn join(pieces: &[Row], first: usize) -> Row {
    let (mut sum, mut counted) = (Row::empty(pieces[0].task.clone()), TrialIndex::default());
    for piece in pieces[first..].iter().chain(&pieces[..first]) {
        sum.wanted = sum.wanted.max(piece.wanted);
        sum.published = sum.published.or(piece.published);
        if counted.overlap_with(&piece.covered) == 0 {
            counted.extend(&piece.covered);
            sum.covered.extend(&piece.covered);
            sum.tally.add(piece.tally);
        }
    }
    sum.covered.tidy();
    sum
}
