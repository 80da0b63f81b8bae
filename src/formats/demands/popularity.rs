//! A popularity table: a weight for each file, perhaps with its number or name.

use super::Reading;
use super::headings::{self, NUMBERINGS, Role, describe};
use super::sheet::Sheet;
use super::weight_column::{self, first_repeat, may_be_grouped};
use crate::error::{At, Result, quoted, refuse};
use crate::formats::text::{
    Form, Record, Separator, Source, Table, count_from, is_missing, looks_numeric, normal_name,
};
use crate::model::Size;

/// Room for titles, when the rows are first counted.
const MOST_TITLES: usize = 1000;

/// `choice` is what `--column` says.
pub(super) fn read(source: &Source, choice: Option<&str>) -> Result<Reading> {
    let (mut table, form) = Table::detect(source)?;
    if table.len() > Size::MAX_FILES + MOST_TITLES {
        refuse!(
            "{}: its {} rows are past the limit of {} files; if each is one request, read it as trace:FILE",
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
            "{}: there is no row with a popularity{}; if each row is one request, read it as trace:FILE",
            source.name,
            last.unwrap_or_default()
        )
    };
    let mut reading = match across(&sheet, form).at(source.line(first.line))?.filter(|_| choice.is_none()) {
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

/// The cells of the weights with their lines, if they run across the table.
fn across<'a>(sheet: &Sheet<'a>, form: Form) -> Result<Option<Vec<(usize, &'a str)>>> {
    let rows: Vec<_> = sheet.rows().take(3).collect();
    let cells_of = |row: Record<'a>| row.cells().map(move |cell| (row.line, cell));
    let total = || {
        sheet.rows().flat_map(Record::cells).map(|cell| sheet.table.number(cell).ok()).sum::<Option<f64>>()
    };
    let is_distribution = || rows[0].width() > 2 && total().is_some_and(|total| (total - 1.0).abs() < 1e-4);
    // NumPy wraps a long vector, where a matrix would have equally long rows and not add up to one.
    if form == Form::Matrix
        && (rows.len() == 1 || is_distribution() || sheet.rows().any(|row| row.width() != rows[0].width()))
    {
        return Ok(Some(sheet.rows().flat_map(cells_of).collect()));
    }
    let is_label = |column: usize| {
        !looks_numeric(rows[rows.len() - 1].cell(column)) || sheet.role(column) != Role::Unknown
    };
    let start = sheet.leftmost() + usize::from(is_label(sheet.leftmost()));
    let label = rows[rows.len() - 1].cell(0);
    let is_mistyped = is_missing(label)
        || label.contains(char::is_numeric) && !label.starts_with('[')
        || label.starts_with('#')
        || label == "inf";
    // A first weight that is missing or mistyped must not pass for the row's label, or for a margin.
    let start = if rows.len() == 1
        && sheet.headings.is_empty()
        && is_mistyped
        && sheet.width() > 2 + sheet.leftmost()
        && sheet.leftmost() < 2
    {
        0
    } else {
        start
    };
    let numbers = |row: Record<'a>| row.cells().skip(start);
    let numbers_the_files = |row| count_from(0, numbers(row)) || count_from(1, numbers(row));
    let weights = match rows[..] {
        [only] if !(start.max(1)..sheet.width()).any(is_label) => only,
        [first, second]
            if numbers(first).len() > 2 && numbers_the_files(first) && sheet.headings.is_empty() =>
        {
            second
        }
        _ => return Ok(None),
    };
    if numbers(weights).len() == 2 && sheet.headings.is_empty() && start == 0 && sheet.counts_up(0) {
        refuse!(
            "this is one file with its number (give it headings), or the weights of two (put them in brackets)"
        );
    }
    Ok((numbers(weights).len() > 1).then(|| cells_of(weights).skip(start).collect()))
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
    let (width, leftmost) = (sheet.width(), sheet.leftmost());
    // What `uniq -c` counts may be any number of words.
    let ends_freely = sheet.table.separator == Separator::Spaces && column == 0 && width > 1;
    let weight_in = |row: Record| {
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
            refuse!("there is no weight beside {}", quoted(row.cell(leftmost)));
        }
        if sheet.table.separator == Separator::Spaces
            && row.width() < width
            && !(ends_freely && row.width() > 1)
        {
            refuse!("fewer cells than the rows above");
        }
        if let Some(total) =
            row.cells().take(2).find(|cell| ["total", "sum"].contains(&normal_name(cell).as_str()))
        {
            refuse!("{} looks like a total and not a file; remove the row", quoted(total));
        }
        weight(sheet.table, row.cell(column))
    };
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
    let labels = headings::find(&sheet.headings, &NUMBERINGS).unwrap_or(leftmost);
    let mut order = None;
    if labels != column {
        order = file_order(sheet, labels);
        remarks.extend(check_repeats(source, sheet, labels)?);
    }
    let weights = order.map(|order| order.iter().map(|&row| weights[row]).collect()).unwrap_or(weights);
    Ok(Reading {
        weights,
        origin: format!("{} as the weights of", describe(column, &sheet.headings)),
        remarks,
    })
}

const MORE_CELLS: &str =
    "more cells than the lines above; if commas are decimal marks, quote the numbers or use points";

fn weight(table: &Table, cell: &str) -> Result<f64> {
    match table.number(cell)? {
        weight if weight < 0.0 => refuse!("the popularity {weight} is negative"),
        weight => Ok(weight),
    }
}

/// Pivot tables end with the sum of their rows, under one of several names or none.
fn check_last_is_no_total(source: &Source, sheet: &Sheet, column: usize, weights: &[f64]) -> Result<()> {
    let (Some(last), [others @ .., own]) = (sheet.rows().last(), weights) else { return Ok(()) };
    let label = last.cell(usize::from(column == 0)).to_lowercase();
    let is_named_so = label.is_empty() && sheet.width() > sheet.leftmost() + 1
        || ["total", "sum", "all"].iter().any(|word| label.contains(word));
    if is_named_so && others.len() > 1 && (others.iter().sum::<f64>() / own - 1.0).abs() < 1e-9 {
        refuse!("{}: this is the total of the rows above, and so no file; remove it", source.line(last.line));
    }
    Ok(())
}

/// Refuses a first row that is wider than a header which is plainly one.
fn check_width(sheet: &Sheet, first: Record) -> Result<()> {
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
fn check_is_no_row(sheet: &Sheet, above: Record, column: usize) -> Result<()> {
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
fn doubt_of_first_row(sheet: &Sheet, first: Record, weights: &[f64]) -> Result<Option<String>> {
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

/// The rows in order of file, if a column numbers them all from 0 or 1.
pub(super) fn file_order(sheet: &Sheet, column: usize) -> Option<Vec<usize>> {
    let numbers: Vec<_> =
        sheet.column(column).map(|cell| sheet.table.number(cell).ok()).collect::<Option<_>>()?;
    let mut order: Vec<_> = (0..numbers.len()).collect();
    order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
    let lowest = numbers[*order.first()?];
    let has_no_gap = order.iter().enumerate().all(|(place, &row)| numbers[row] == lowest + place as f64);
    ((lowest == 0.0 || lowest == 1.0) && has_no_gap).then_some(order)
}

/// Ranks may tie and titles recur, but a number names one file.
fn check_repeats(source: &Source, sheet: &Sheet, labels: usize) -> Result<Option<String>> {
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
