//! Catches the rows of a table that are no files, and the files that would pass for no rows.

use super::headings::Role;
use super::sheet::Sheet;
use super::weight_column::first_repeat;
use crate::error::{Result, quoted, refuse};
use crate::formats::text::{Record, Separator, Source, is_missing, looks_numeric, normal_name};

const MORE_CELLS: &str =
    "more cells than the lines above; if commas are decimal marks, quote the numbers or use points";

/// Refuses a row of the wrong shape, or one that calls itself a total.
pub(super) fn check_row(sheet: &Sheet, row: Record, column: usize) -> Result<()> {
    let (width, is_spaced) = (sheet.width(), sheet.table.separator == Separator::Spaces);
    // What `uniq -c` counts may be any number of words.
    let ends_freely = is_spaced && column == 0 && width > 1 && row.width() > 1;
    if row.cells().len() > width && !ends_freely {
        refuse!(
            "{}",
            if sheet.table.separator == Separator::COMMA {
                MORE_CELLS
            } else {
                "more cells than the rows above"
            }
        );
    }
    if row.cell(column).is_empty() {
        refuse!("there is no weight beside {}", quoted(row.cell(sheet.leftmost())));
    }
    if is_spaced && row.width() < width && !ends_freely {
        refuse!("fewer cells than the rows above");
    }
    match row.cells().take(2).find(|cell| ["total", "sum"].contains(&normal_name(cell).as_str())) {
        Some(total) => refuse!("{} looks like a total and not a file; remove the row", quoted(total)),
        None => Ok(()),
    }
}

/// Pivot tables end with the sum of their rows, under one of several names or none.
pub(super) fn check_last_is_no_total(
    source: &Source,
    sheet: &Sheet,
    column: usize,
    weights: &[f64],
) -> Result<()> {
    let (Some(last), [others @ .., own]) = (sheet.rows().last(), weights) else { return Ok(()) };
    let label = last.cell(usize::from(column == 0)).to_lowercase();
    let is_total = |word: &str| {
        word.contains("total") || word.contains("sum") || word.starts_with("all") || word == "overall"
    };
    let is_named_so = label.is_empty() && sheet.width() > sheet.leftmost() + 1
        || label.split(|c: char| !c.is_alphabetic()).any(is_total);
    if is_named_so && others.len() > 1 && (others.iter().sum::<f64>() / own - 1.0).abs() < 1e-9 {
        refuse!("{}: this is the total of the rows above, and so no file; remove it", source.line(last.line));
    }
    Ok(())
}

/// Refuses a first row that is wider than a header which is plainly one.
pub(super) fn check_width(sheet: &Sheet, first: Record) -> Result<()> {
    let is_header =
        |above: Record| above.cells().len() > 1 && above.cells().any(|cell| Role::of(cell) == Role::Amount);
    let is_delimited = sheet.table.separator != Separator::Spaces;
    if is_delimited
        && sheet.headings.is_empty()
        && sheet.above.is_some_and(|above| is_header(above) && above.line + 1 == first.line)
    {
        refuse!("{MORE_CELLS}");
    }
    Ok(())
}

/// A first row whose weight is missing or mistyped would otherwise pass for a header, and a file would be lost.
pub(super) fn check_is_no_row(sheet: &Sheet, above: Record, column: usize) -> Result<()> {
    let cell = above.cell(column);
    let adjoins = sheet.rows().next().is_some_and(|first| above.line + 1 == first.line);
    let is_blank = cell.is_empty() && adjoins && above.width() > column && !above.cell(0).contains(' ');
    let is_error = !cell.is_empty() && is_missing(cell)
        || ["?", "_", "-"].contains(&cell)
        || cell.starts_with('#') && cell.ends_with(['!', '?']);
    let is_mistyped = !looks_numeric(cell)
        && looks_numeric(&cell.replace(['O', 'o', 'l', 'I'], "0"))
        && cell.contains(|c: char| c.is_ascii_digit());
    let is_commented =
        cell.split_once(['#', '%']).is_some_and(|(before, _)| before.ends_with(' ') && looks_numeric(before));
    if is_blank || is_error || is_commented || is_mistyped {
        refuse!("{} is neither a popularity nor a heading for one, such as `popularity`", quoted(cell));
    }
    Ok(())
}

/// pandas heads unnamed columns 0, 1 and so on. Such a line is refused if it alone breaks a ranking.
pub(super) fn doubt_of_first_row(sheet: &Sheet, first: Record, weights: &[f64]) -> Result<Option<String>> {
    let is_spelt_so = first.cells().zip(0..).all(|(cell, number)| cell == number.to_string());
    let [own, others @ ..] = weights else { return Ok(None) };
    if !is_spelt_so || sheet.above.is_some() || others.is_empty() || weights.is_sorted_by(|a, b| a >= b) {
        return Ok(None);
    }
    let are_ranked = others.is_sorted_by(|a, b| a >= b) && others.first() > others.last();
    let are_shares =
        others.iter().any(|weight| weight.fract() != 0.0) && (others.iter().sum::<f64>() - 1.0).abs() < 1e-9;
    if are_ranked || are_shares {
        refuse!(
            "this is a file of weight {own}, or the header that pandas writes. For a file, put headings such as \
             `popularity` above it; otherwise remove it"
        );
    }
    Ok(Some(format!("line {} is taken as a file, and not as the header that pandas writes", first.line)))
}

/// Ranks may tie and titles recur, but a number names one file.
pub(super) fn check_repeats(source: &Source, sheet: &Sheet, labels: usize) -> Result<Option<String>> {
    let role = sheet.role(labels);
    let repeat = first_repeat(sheet, labels).filter(|_| role != Role::Circumstance);
    let Some(row) = repeat.and_then(|index| sheet.rows().nth(index)) else { return Ok(None) };
    if role.names_files() && looks_numeric(row.cell(labels)) {
        refuse!("{}: file {} is listed twice", source.line(row.line), quoted(row.cell(labels)));
    }
    Ok(Some(format!(
        "{} recurs on line {}, and each row is a file of its own",
        quoted(row.cell(labels)),
        row.line
    )))
}
