//! A trace: one request a row. It is counted as it streams, so only the distinct ids take memory.

use super::Reading;
use super::headings::describe;
use super::trace_layout::Layout;
use crate::error::{At, Error, Result, counted, quoted, refuse};
use crate::formats::text::{Decoder, Row, Source, is_missing, looks_numeric, read_rows};
use crate::memory;
use crate::model::Size;
use crate::random::Seed;
use hashbrown::HashMap;
use std::io::Read;

/// The layout is told from the whole lines in this much text.
const SAMPLE_BYTES: usize = 1 << 17;
const MAX_ROW_BYTES: u64 = 1 << 20;
/// What an id takes in the table while that grows, and then as a weight.
const BYTES_PER_ID: u64 = 128;

/// The files come in order of their requests, the most first. `choice` is what `--column` says.
pub(super) fn read(name: &str, mut decoder: Decoder, choice: Option<&str>) -> Result<Reading> {
    let mut sample = Source { name: name.into(), text: String::new() };
    let unreadable = |error: std::io::Error| Error::input(error.to_string()).at(name);
    let mut is_whole = false;
    while !is_whole && sample.text.len() < SAMPLE_BYTES {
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
        counts.sort_unstable();
        counts.reverse();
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
