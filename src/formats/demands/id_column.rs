//! Finds the one column that can hold a trace's ids, and says which others may count requests.

use super::headings::{self, Role, WEIGHTS, describe, words_of};
use crate::error::{Result, refuse};
use crate::formats::text::{Record, looks_numeric};
use crate::setting::COLUMN;

pub(super) fn find(headings: &[&str], first: Record) -> Result<usize> {
    let filled: Vec<_> = (0..first.width())
        .filter(|&column| {
            !first.cell(column).is_empty() || headings.get(column).is_some_and(|name| !name.is_empty())
        })
        .collect();
    let role = |column: usize| match headings.get(column) {
        Some(&"") if filled.len() > 1 => Role::Circumstance,
        heading => heading.map_or(Role::Unknown, |heading| Role::of(heading)),
    };
    let with_role =
        |wanted| filled.iter().copied().filter(|&column| role(column) == wanted).collect::<Vec<_>>();
    let mut open = [Role::Content, Role::Id, Role::Unknown]
        .map(with_role)
        .into_iter()
        .find(|columns| !columns.is_empty());
    let ends_in_id =
        |&column: &usize| headings.get(column).is_some_and(|name| name.to_lowercase().ends_with("id"));
    if let Some(open) = &mut open
        && open.iter().any(ends_in_id)
    {
        open.retain(ends_in_id);
    }
    let readings = |columns: &[usize]| {
        let offers =
            columns.iter().take(8).map(|&column| headings::offer(column, headings, first.cell(column)));
        offers.collect::<Vec<_>>().join(", or ")
    };
    match open.as_deref() {
        Some(&[column]) => Ok(column),
        Some(columns) => refuse!("the ids may be {}", readings(columns)),
        None => refuse!("by its header it seems to hold no ids; they may be {}", readings(&filled)),
    }
}

/// A warning if a column of numbers beside the `ids` may say how many requests a row stands for. Unless the ids were
/// chosen, a column whose heading plainly says so is refused.
pub(super) fn check_for_counts(
    headings: &[&str],
    first: Record,
    ids: usize,
    is_chosen: bool,
) -> Result<Option<String>> {
    let numeric = (0..headings.len()).filter(|&column| column != ids && looks_numeric(first.cell(column)));
    let with_role = |role| numeric.clone().filter(move |&column| Role::of(headings[column]) == role);
    let is_plain = |&column: &usize| {
        let is_a_count =
            |word: &String| WEIGHTS.contains(&word.as_str()) || word.ends_with("count") || word == "n";
        words_of(headings[column]).iter().any(is_a_count)
    };
    let plain = with_role(Role::Amount).find(is_plain);
    let unknown = with_role(Role::Unknown).find(|&column| !is_chosen && !headings[column].is_empty());
    let Some(column) = plain.or(with_role(Role::Amount).next()).or(unknown) else { return Ok(None) };
    let counts = COLUMN.set_to(format_args!("{},{}", ids + 1, column + 1));
    let doubt =
        format!("{} may count requests: to add it up for each id, give {counts}", describe(column, headings));
    if plain.is_some() && !is_chosen {
        let plain = COLUMN.set_to(ids + 1);
        refuse!("{doubt}. If a row is one request, give {plain}; if it is one file, read it as table:FILE");
    }
    Ok(Some(format!("each row is counted as one request, but {doubt}")))
}
