//! A popularity table: a weight for each file, perhaps with its number or name.

use super::headings::{self, NUMBERINGS, Role, describe};
use super::row_checks::{
    check_is_no_row, check_last_is_no_total, check_repeats, check_row, check_width, doubt_of_first_row,
};
use super::sheet::Sheet;
use super::weight_column::AS_A_TRACE;
use super::weight_column::{self, may_be_grouped};
use super::{Reading, across};
use crate::error::{At, Result, quoted, refuse};
use crate::formats::text::{Form, Record, Separator, Source, Table, looks_numeric};
use crate::model::Size;

/// Room for titles, when the rows are first counted.
const MOST_TITLES: usize = 1000;

/// `choice` is what `--column` says.
pub(super) fn read(source: &Source, choice: Option<&str>) -> Result<Reading> {
    let (mut table, form) = Table::detect(source)?;
    if table.len() > Size::MAX_FILES + MOST_TITLES {
        refuse!(
            "{}: its {} rows are past the limit of {} files; {AS_A_TRACE}",
            source.name,
            table.len(),
            Size::MAX_FILES
        );
    }
    if let Some(row) =
        table.records().find(|row| row.cells().all(|cell| cell == "..." || cell == "..") && row.width() > 0)
    {
        refuse!("{}: the printout leaves rows out here; save the whole table", source.line(row.line));
    }
    let mut joins_words = false;
    if form == Form::Plain && table.separator == Separator::Spaces {
        joins_words = is_ragged(&table);
        if joins_words {
            table = table.with_words_joined();
        }
        if choice.is_none() && is_one_grouped_column(&Sheet::new(&table, None)) {
            table = Table::parse(source, Separator::Delimiter(b'\t'))?;
        }
    }
    let sheet = Sheet::new(&table, choice);
    let Some(first) = sheet.rows().next() else {
        let last = table
            .records()
            .next_back()
            .map(|row| format!(" (line {} has {})", row.line, quoted(row.cell(0))));
        refuse!(
            "{}: there is no row with a popularity{}; {AS_A_TRACE}",
            source.name,
            last.unwrap_or_default()
        )
    };
    let in_one_row =
        if choice.is_none() { across::cells(&sheet, form).at(source.line(first.line))? } else { None };
    let mut reading = match in_one_row {
        Some(cells) => {
            let weights = cells
                .into_iter()
                .map(|(line, cell)| weight(&table, cell).map_err(|error| error.at(source.line(line))));
            let origin = "one row as the weights of".into();
            Reading { weights: weights.collect::<Result<_>>()?, origin, remarks: Vec::new() }
        }
        None => down(source, &sheet, first, choice)?,
    };
    if reading.weights.iter().all(|&weight| weight == 0.0) {
        refuse!("{}: every popularity is zero", source.name);
    }
    if reading.weights.len() > Size::MAX_FILES {
        refuse!(
            "{}: its {} weights are past the limit of {} files",
            source.name,
            reading.weights.len(),
            Size::MAX_FILES
        );
    }
    if joins_words
        && sheet.rows().any(|row| row.cells().any(|cell| cell.contains(' ') && !looks_numeric(cell)))
    {
        reading.remarks.push("words that stand together count as one column".into());
    }
    reading.remarks.extend(sheet.remarks());
    Ok(reading)
}

fn is_ragged(table: &Table) -> bool {
    let mut widths = table.records().filter(|row| row.has_number()).map(Record::width);
    widths.next().is_some_and(|first| widths.any(|width| width != first))
}

/// Spaces group thousands, as in `12 500`, only where the lines cannot be columns.
fn is_one_grouped_column(sheet: &Sheet) -> bool {
    let is_ragged = sheet.rows().any(|row| row.width() != sheet.width());
    let has_one_heading =
        sheet.above.is_some_and(|above| above.width() == 1 && Role::of(above.cell(0)) == Role::Amount);
    may_be_grouped(sheet) && (is_ragged || has_one_heading) && !sheet.counts_up(0) && sheet.rows().len() > 1
}

fn down(source: &Source, sheet: &Sheet, first: Record, choice: Option<&str>) -> Result<Reading> {
    let column = match choice {
        Some(choice) => headings::chosen(choice, &sheet.headings, sheet.width()).at(&source.name)?,
        None => {
            check_width(sheet, first).and_then(|()| weight_column::find(sheet)).at(source.line(first.line))?
        }
    };
    if let Some(above) = sheet.above {
        check_is_no_row(sheet, above, column).at(source.line(above.line))?;
    }
    let weight_in =
        |row: Record| check_row(sheet, row, column).and_then(|()| weight(sheet.table, row.cell(column)));
    let weights = sheet.rows().map(|row| weight_in(row).map_err(|error| error.at(source.line(row.line))));
    let weights = weights.collect::<Result<Vec<_>>>()?;
    check_last_is_no_total(source, sheet, column, &weights)?;

    let mut remarks = Vec::new();
    remarks.extend(doubt_of_first_row(sheet, first, &weights).at(source.line(first.line))?);
    if let Some(grouped) = sheet.column(column).find(|cell| cell.trim_end_matches(['%', ' ']).contains(' ')) {
        remarks.push(format!("spaces are taken to group thousands, as in {}", quoted(grouped)));
    }
    if let Some(row) = sheet.rows().find(|row| row.cells().any(|cell| cell.contains('\n'))) {
        remarks.push(format!("a quoted cell runs over several lines from line {}", row.line));
    }
    let labels = headings::find(&sheet.headings, &NUMBERINGS).unwrap_or(sheet.leftmost());
    let mut order = None;
    if labels != column {
        order = sheet.file_order(labels);
        remarks.extend(check_repeats(source, sheet, labels)?);
    }
    let weights = order.map(|order| order.iter().map(|&row| weights[row]).collect()).unwrap_or(weights);
    Ok(Reading {
        weights,
        origin: format!("{} as the weights of", describe(column, &sheet.headings)),
        remarks,
    })
}

fn weight(table: &Table, cell: &str) -> Result<f64> {
    match table.number(cell)? {
        weight if weight < 0.0 => refuse!("the popularity {weight} is negative"),
        weight => Ok(weight),
    }
}
