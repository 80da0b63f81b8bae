//! A trace: one request a row. It is counted as it streams, so only the distinct ids take memory.

use super::Reading;
use super::headings::{self, Role, commented_headings, describe};
use crate::error::{At, Error, Result, counted, quoted, refuse};
use crate::formats::text::{
    Decoder, Form, Record, Row, Separator, Source, Table, count_from, is_missing, looks_numeric, read_rows,
};
use crate::memory;
use crate::model::Size;
use crate::random::Seed;
use hashbrown::HashMap;
use std::io::Read;

/// The layout is told from the whole lines in this much text.
const SAMPLE_BYTES: usize = 1 << 16;
const MAX_ROW_BYTES: u64 = 1 << 20;
const TITLES_LOOKED_AT: usize = 20;
/// A delimiter that no text holds, for rows that are one cell.
const WHOLE_LINES: Separator = Separator::Delimiter(0x1f);
/// What an id takes in the table while that grows, and then as a weight.
const BYTES_PER_ID: u64 = 128;

struct Layout {
    separator: Separator,
    width: usize,
    /// The titles and the header stand on the lines before this.
    first_line: usize,
    headings: Vec<String>,
    first_id: String,
    column: usize,
}

/// The files come in order of their requests, the most first. `choice` is what `--column` says.
pub(super) fn read(name: &str, mut decoder: Decoder, choice: Option<&str>) -> Result<Reading> {
    let mut sample = Source { name: name.into(), text: String::new() };
    let unreadable = |error: std::io::Error| Error::input(error.to_string()).at(name);
    let mut is_whole = false;
    while !is_whole && sample.text.len() < 2 * SAMPLE_BYTES {
        let piece = decoder.next_piece().map_err(unreadable)?;
        is_whole = piece.is_none();
        sample.text += piece.unwrap_or_default();
    }
    let rest =
        sample.text.split_off(sample.text.rfind('\n').filter(|_| !is_whole).unwrap_or(sample.text.len()));
    let layout = Layout::of(&sample, choice)?;
    let mut counter = Counter::default();
    let text = sample.text.as_bytes().chain(rest.as_bytes()).chain(decoder);
    read_rows(text, layout.separator, MAX_ROW_BYTES, &mut |line, row| {
        counter.take(&layout, line, row).map_err(|error| error.at(format_args!("line {line}")))
    })
    .at(name)?;
    counter.finish(&layout).at(name)
}

impl Layout {
    fn of(sample: &Source, choice: Option<&str>) -> Result<Self> {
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
        let is_from_pandas = row.width() > 1
            && row.cell(0).is_empty()
            && !last.cell(0).is_empty()
            && count_from(0, row.cells().skip(1));
        is_from_pandas || !row.has_number() && row.cells().enumerate().any(heads)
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
    if let Some(open) = &mut open
        && open
            .iter()
            .any(|&column| headings.get(column).is_some_and(|name| name.to_lowercase().ends_with("id")))
    {
        open.retain(|&column| headings[column].to_lowercase().ends_with("id"));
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
            let reading = |&column: &usize| {
                format!(
                    "{}, starting {} (--column {})",
                    describe(column, headings),
                    quoted(first.cell(column)),
                    column + 1
                )
            };
            refuse!(
                "the ids may be {}",
                columns.iter().take(8).map(reading).collect::<Vec<_>>().join(", or ")
            )
        }
    }
}

#[derive(Default)]
struct Counter {
    /// By a digest of 128 bits, so that long ids cost no more than short ones.
    requests: HashMap<[u64; 2], u64>,
    titles: usize,
    comments: usize,
    repeated_headers: usize,
}

impl Counter {
    fn take(&mut self, layout: &Layout, line: usize, row: Row) -> Result<()> {
        match row {
            Row::Empty => {}
            Row::Remark(_) => self.comments += 1,
            Row::Cells(_) if line < layout.first_line => self.titles += 1,
            Row::Cells(cells) if cells.iter().eq(&layout.headings) => self.repeated_headers += 1,
            Row::Cells(cells) if cells.len() != layout.width => {
                refuse!("the row has {}, and the first has {}", counted(cells.len(), "cell"), layout.width)
            }
            Row::Cells(cells) if cells.iter().any(|cell| cell.contains('\n')) => {
                refuse!("a quote runs past the end of the line, and would hide the requests below it")
            }
            Row::Cells(cells) => self.count(cells[layout.column])?,
        }
        Ok(())
    }

    fn count(&mut self, id: &str) -> Result<()> {
        let requests =
            self.requests.entry([0, 1].map(|lane| Seed::new(lane).with_text(id).value())).or_default();
        *requests += 1;
        if *requests > 1 {
            return Ok(());
        }
        if is_missing(id) {
            refuse!("the id is missing: the cell holds {}", quoted(id));
        }
        if has_lost_digits(id) {
            refuse!("the id {} has lost digits, as in a spreadsheet, and may stand for several", quoted(id));
        }
        if self.requests.len() > Size::MAX_FILES {
            refuse!("the distinct ids are past the limit of {} files; is --column right?", Size::MAX_FILES);
        }
        memory::ensure_fits("counting its ids", BYTES_PER_ID * self.requests.len() as u64)
    }

    fn finish(self, layout: &Layout) -> Result<Reading> {
        let mut counts: Vec<_> = self.requests.into_values().collect();
        counts.sort_unstable_by(|a, b| b.cmp(a));
        let Some(&most) = counts.first() else { refuse!("there is no request in it") };
        let has_header = !layout.headings.is_empty();
        let mut remarks = vec![format!(
            "they start with {} on line {}, {}",
            quoted(&layout.first_id),
            layout.first_line,
            if has_header { "under a header" } else { "with no header" }
        )];
        let left_out = [
            (self.titles.saturating_sub(has_header.into()), "title"),
            (self.comments, "comment"),
            (self.repeated_headers, "repeated header"),
        ];
        remarks.extend(
            left_out
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|&(count, kind)| format!("{} left out", counted(count, kind))),
        );
        if most == 1 {
            remarks.push("no id recurs, so this may be a table, or the wrong --column".into());
        }
        let headings: Vec<_> = layout.headings.iter().map(String::as_str).collect();
        let requests = counted(counts.iter().sum::<u64>() as usize, "request");
        Ok(Reading {
            origin: format!("{} as {requests} for", describe(layout.column, &headings)),
            weights: counts.into_iter().map(|count| count as f64).collect(),
            remarks,
        })
    }
}

/// As `1.23457E+11` has.
fn has_lost_digits(id: &str) -> bool {
    let Some((mantissa, exponent)) = id.split_once("E+").or_else(|| id.split_once("e+")) else {
        return false;
    };
    let decimals = mantissa.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
    looks_numeric(id) && exponent.parse().is_ok_and(|exponent: usize| exponent > decimals)
}
