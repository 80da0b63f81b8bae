//! The checksum of a row. Stored files depend on it, so a later format may only add to its text.

use crate::experiment::{Comparison, PairSums, Row, Tally, Task};
use crate::model::Size;

/// Covers the exact values and not their spelling, so a file may be saved again if no digit is lost.
/// It starts with a letter so that a spreadsheet leaves it alone.
pub(super) fn checksum(row: &Row) -> String {
    let Task {
        seed,
        demands,
        size: Size { files, users, packets },
        caches,
        placement,
        access,
        scheme,
        options,
        engine,
        revision,
    } = &row.task;
    let Tally { total, squares, longest, with_bound, inexact_bounds, fallbacks, seconds: _ } = row.tally;
    let others = |sums: PairSums| format!("{} {} {}", sums.other_total, sums.other_squares, sums.cross);
    let bound = with_bound.map_or(String::new(), |sums| format!("{} {inexact_bounds}", others(sums)));
    let mut text = format!(
        "{scheme}\n{placement}\n{demands}\n{files} {users} {packets} {caches}\n{seed} {engine} {revision}\n{options}\n\
         {} of {}\n{total} {squares} {fallbacks}\n{bound}",
        row.covered, row.wanted
    );
    if !access.is_own() {
        text += &format!("\naccess {access}");
    }
    if let Some(Comparison { reference, covered, sums }) = row.comparison.as_deref() {
        let sums = format!("{} {} {}", sums.total, sums.squares, others(*sums));
        text += &format!("\nagainst {}\n{}\n{covered}\n{sums}", reference.scheme, reference.identity);
    }
    if let Some(longest) = longest {
        text += &format!("\nlongest {longest}");
    }
    if !row.fingerprint.is_empty() {
        text += &format!("\nfingerprint {}", row.fingerprint);
    }
    format!("x{:08x}", crc32fast::hash(text.as_bytes()))
}
