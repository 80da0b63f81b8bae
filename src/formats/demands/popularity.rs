//! A popularity table: a row for each file, with its weight and perhaps its number or name.

use crate::error::{At, Result, quoted, refuse};
use crate::formats::text::Source;
use crate::formats::text::{Record, Table, looks_numeric, normal_name};

const WEIGHT_NAMES: [&str; 9] =
    ["popularity", "weight", "probability", "share", "count", "requests", "views", "frequency", "p"];
const NUMBER_NAMES: [&str; 5] = ["file", "id", "index", "file_id", "number"];
const NOT_WEIGHTS: [&str; 9] = ["rank", "name", "n/a", "na", "nan", "null", "none", "?", "_"];

/// The weight of each file.
pub(crate) fn read(source: &Source) -> Result<Vec<f64>> {
    let table = Table::parse(source)?;
    let named = |record: &Record, names: &[&str]| {
        names.iter().find_map(|name| record.cells().iter().position(|cell| normal_name(cell) == *name))
    };
    let has_number = |record: &Record| record.cells().iter().any(|cell| looks_numeric(cell));
    let is_header = |record: &Record| !has_number(record) && named(record, &WEIGHT_NAMES).is_some();
    let after_header = table.records.iter().take(20).rposition(is_header).map(|header| header + 1);
    let start =
        after_header.or_else(|| table.records.iter().position(has_number)).unwrap_or(table.records.len());
    let (header, rows) = (start.checked_sub(1).map(|index| &table.records[index]), &table.records[start..]);
    let Some(first) = rows.first() else { refuse!("{}: there is no row with a popularity", source.name) };

    let filled: Vec<_> = (0..first.cells().len()).filter(|&column| !first.cell(column).is_empty()).collect();
    let column = match (
        header
            .filter(|header| header.cells().len() >= first.cells().len())
            .and_then(|header| named(header, &WEIGHT_NAMES)),
        &filled[..],
    ) {
        (Some(column), _) | (None, &[column]) => column,
        (None, &[weight, label]) if rows.iter().all(|row| !looks_numeric(row.cell(label))) => weight,
        (None, &[_, weight]) => weight,
        _ => refuse!(
            "{}: it is unclear which column is the weight; head it `popularity`",
            source.line(first.line)
        ),
    };
    // A first row whose weight is missing would otherwise pass for a heading, and a file would be lost.
    if let Some(header) = header.filter(|_| after_header.is_none()) {
        let heading = normal_name(header.cell(column));
        let is_bare_label = heading.is_empty()
            && header.line + 1 == first.line
            && header.width() > column
            && !header.cell(0).contains(' ');
        if is_bare_label
            || heading.starts_with('#')
            || NOT_WEIGHTS.iter().chain(&NUMBER_NAMES).any(|name| *name == heading)
        {
            refuse!(
                "{}: {} is neither a popularity nor a heading for one, such as `popularity`",
                source.line(header.line),
                quoted(header.cell(column))
            );
        }
    }
    let width = header.map_or(0, |header| header.cells().len()).max(first.cells().len());
    let weight = |row: &Record| {
        if row.cells().len() > width {
            refuse!(
                "more cells than the rows above; if commas are decimal marks, quote the numbers or use points"
            );
        }
        if ["total", "sum"].contains(&normal_name(row.cell(filled[0])).as_str()) {
            refuse!("{} looks like a total and not a file; remove the row", quoted(row.cell(filled[0])));
        }
        match table.number(row.cell(column))? {
            weight if weight < 0.0 => refuse!("the popularity {weight} is negative"),
            weight => Ok(weight),
        }
    };
    let weights = rows
        .iter()
        .map(|row| weight(row).map_err(|error| error.at(source.line(row.line))))
        .collect::<Result<Vec<_>>>()?;
    if weights.iter().all(|&weight| weight == 0.0) {
        refuse!("{}: every popularity is zero", source.name);
    }

    let labels = header.and_then(|header| named(header, &NUMBER_NAMES)).unwrap_or(filled[0]);
    let numbers: Option<Vec<_>> = rows.iter().map(|row| table.number(row.cell(labels)).ok()).collect();
    let Some(numbers) = numbers.filter(|_| labels != column) else { return Ok(weights) };
    let mut order: Vec<_> = (0..rows.len()).collect();
    order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
    let lowest = numbers[order[0]];
    let counts_files = (lowest == 0.0 || lowest == 1.0)
        && order.iter().enumerate().all(|(i, &row)| numbers[row] == lowest + i as f64);
    let repeated =
        order.array_windows().find(|&&[a, b]| numbers[a] == numbers[b]).map(|&[_, row]| &rows[row]);
    let may_be_decimals = table.delimiter == b',' && header.is_none_or(|header| header.cells().len() < 2);
    match repeated {
        _ if counts_files => Ok(order.iter().map(|&row| weights[row]).collect()),
        _ if may_be_decimals => refuse!(
            "{}: the commas are ambiguous: use decimal points, or head the columns `file,popularity`",
            source.line(first.line)
        ),
        Some(row) => refuse!("{}: file {} is listed twice", source.line(row.line), quoted(row.cell(labels))),
        None => Ok(weights),
    }
}
