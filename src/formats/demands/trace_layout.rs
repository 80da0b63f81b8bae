//! Tells from the start of a trace where its requests begin, and which column holds their ids.

use super::headings::{self, Role, commented_headings, describe};
use crate::error::{At, Result, refuse};
use crate::formats::text::{Form, Record, Separator, Source, Table, is_missing, looks_numeric};

const TITLES_LOOKED_AT: usize = 20;
/// A delimiter that no text holds, for rows that are one cell.
const WHOLE_LINES: Separator = Separator::Delimiter(0x1f);

pub(super) struct Layout {
    pub separator: Separator,
    pub width: usize,
    /// The titles and the header stand on the lines before this.
    pub first_line: usize,
    pub headings: Vec<String>,
    pub first_id: String,
    pub column: usize,
}

impl Layout {
    pub(super) fn of(sample: &Source, choice: Option<&str>) -> Result<Self> {
        let mut table = Table::parse(sample, Separator::of(&sample.text))?;
        if is_one_column(&table) {
            table = Table::parse(sample, WHOLE_LINES)?;
        }
        let is_a_list = sample.text.trim_start().starts_with('[')
            && Table::detect(sample).is_ok_and(|(_, form)| form != Form::Plain);
        if is_a_list || table.len() == 1 && table.record(0).width() > 2 && choice.is_none() {
            refuse!("{}: a trace has one request on each line, with no brackets", sample.line(1));
        }
        let Some(last) = table.records().next_back() else {
            refuse!("{}: there is no request in it", sample.name)
        };
        let width = last.width();
        let header = header(&table, last, choice);
        // Without a header, only an empty line shows where titles end.
        let ends_titles = |index: usize| table.record(index - 1).line + 1 < table.record(index).line;
        let after_titles = table
            .records()
            .position(|row| row.width() == width)
            .filter(|&index| index > 0 && ends_titles(index));
        let first = header.map(|index| index + 1).or(after_titles);
        let Some(first) = table.records().nth(first.unwrap_or(0)) else {
            refuse!("{}: there is no request under its header", sample.name)
        };
        let headings: Vec<_> = match header {
            Some(index) => table.record(index).cells().collect(),
            None => commented_headings(&table, first),
        };
        let fits = header.is_none_or(|index| table.record(index).width() == first.width());
        let headings = if fits { headings } else { Vec::new() };
        let column = match choice {
            Some(choice) => headings::chosen(choice, &headings, first.width()).at(&sample.name)?,
            None => id_column(&headings, first).at(sample.line(first.line))?,
        };
        let headings = headings.into_iter().map(String::from).collect();
        Ok(Self {
            separator: table.separator,
            width: first.width(),
            first_line: first.line,
            first_id: first.cell(column).into(),
            headings,
            column,
        })
    }
}

/// Titles such as `The Matrix` are one id each, and columns would line up.
fn is_one_column(table: &Table) -> bool {
    let last_rows: Vec<_> = table.records().skip(1).rev().take(TITLES_LOOKED_AT).collect();
    let single_cells = last_rows.iter().filter(|row| row.width() == 1).count();
    let is_ragged = last_rows.iter().any(|row| row.width() != last_rows[0].width());
    let with_numbers = last_rows.iter().filter(|row| row.width() > 1 && row.has_number()).count();
    2 * single_cells > last_rows.len()
        || table.separator == Separator::Spaces && is_ragged && 2 * with_numbers < last_rows.len()
}

/// The last line at the start that cannot be a request.
fn header(table: &Table, last: Record, choice: Option<&str>) -> Option<usize> {
    let is_header = |(index, row): &(usize, Record)| {
        let below = || table.records().skip(index + 1).filter(|other| !other.cells().eq(row.cells()));
        let heads = |(column, cell): (usize, &str)| {
            let is_chosen = choice.is_some_and(|name| headings::is_choice(cell, name));
            let is_known = *index == 0 || row.width() > 1 || table.record(index - 1).line + 1 < row.line;
            let is_known = is_known
                && (Role::of(cell).names_files() || row.width() > 1 && Role::of(cell) != Role::Unknown)
                && !cell.contains(|c: char| c.is_ascii_digit());
            let recurs = || table.records().skip(index + 1).any(|other| other.cell(column) == cell);
            let is_over_numbers =
                looks_numeric(last.cell(column)) && below().all(|other| looks_numeric(other.cell(column)));
            !looks_numeric(cell)
                && (is_chosen || is_over_numbers && !is_missing(cell) || is_known && !recurs())
        };
        headings::is_from_pandas(*row, last) || !row.has_number() && row.cells().enumerate().any(heads)
    };
    let first_rows = table.records().enumerate().take(TITLES_LOOKED_AT);
    let first_request = first_rows.clone().position(|(index, row)| {
        row.width() == last.width() && row.has_number() == last.has_number() && !is_header(&(index, row))
    });
    first_rows.take(first_request.unwrap_or(TITLES_LOOKED_AT)).rfind(is_header).map(|(index, _)| index)
}

fn id_column(headings: &[&str], first: Record) -> Result<usize> {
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
    if let Some(column) =
        headings::find(headings, &headings::WEIGHTS).filter(|&column| looks_numeric(first.cell(column)))
    {
        refuse!(
            "{} seems to hold weights, so read it as table:FILE. If each row is one request, choose the ids with --column",
            describe(column, headings)
        );
    }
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
    match open.as_ref().unwrap_or(&filled)[..] {
        [column] if open.is_none() => {
            refuse!(
                "{} seems to hold no ids; if it does, give --column {}",
                describe(column, headings),
                column + 1
            )
        }
        [column] => Ok(column),
        ref columns => {
            let reading = |&column: &usize| headings::offer(column, headings, first.cell(column));
            refuse!(
                "the ids may be {}",
                columns.iter().take(8).map(reading).collect::<Vec<_>>().join(", or ")
            )
        }
    }
}
