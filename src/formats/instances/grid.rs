//! The entries of a matrix or of lists, before it is known which notation they are in.

use crate::error::{Result, quoted};
use crate::formats::text::{Form, Record, Separator, Source, Table, is_missing, looks_numeric};
use crate::numbers::parse_whole;
use hashbrown::HashMap;
use std::ops::Range;

const STARS: [&str; 7] = ["*", "∗", "⋆", "★", "\\ast", "\\star", "$*$"];
/// What holding an entry costs, with its place in an array's lists.
const BYTES_PER_ENTRY: u64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Number(u32),
    Star,
    /// NaN, None or -1: how programs with no star write one.
    Missing,
    Empty,
    /// Anything else, by its place among the distinct texts.
    Text(u32),
}

impl Entry {
    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::Text(_))
    }
}

#[derive(Default)]
pub(super) struct Grid {
    pub form: Form,
    /// The first line that has nothing but delimiters.
    pub empty_row: Option<usize>,
    /// Whether its lines are like `1|2`, which may be receivers without their brackets.
    pub is_barred: bool,
    /// The lines of its comments.
    pub comments: Vec<usize>,
    pub entries: Vec<Entry>,
    /// Each row's line and entries.
    pub rows: Vec<(usize, Range<usize>)>,
    texts: Vec<String>,
    /// The line and the first word of each title, the last of which may be a header.
    pub titles: Vec<(usize, String)>,
    /// The cells of that header, if its first stands over labels.
    pub headed_width: Option<usize>,
}

impl Grid {
    /// With `has_names`, rows of words are no titles.
    pub(super) fn read(source: &Source, has_names: bool) -> Result<Self> {
        source.ensure_fits(|byte| if byte.is_ascii_alphanumeric() { 4 } else { BYTES_PER_ENTRY })?;
        let (table, form) = Table::detect(source)?;
        let mut grid = Self { form, empty_row: table.empty_row, ..Self::default() };
        let is_edge_list = table.records().take(1).any(|first| is_header_of_edges(&words(first)))
            || table.records().rev().take(1).any(|last| last.cell(2).starts_with('{'));
        let has_names = (has_names || is_edge_list || matches!(form, Form::Tuples | Form::Dictionary))
            && !table.records().rev().take(1).any(|last| last.cells().take(2).any(looks_numeric));
        grid.is_barred =
            table.separator == Separator::Delimiter(b'|') && !source.text.trim_end().ends_with('|');
        grid.comments = table.remarks.iter().map(|&(line, _)| line).collect();
        let mut places = HashMap::new();
        for record in table.records() {
            let words = words(record);
            if grid.rows.is_empty() && if has_names { is_header_of_edges(&words) } else { is_title(&words) } {
                grid.titles.push((
                    record.line,
                    words.iter().find(|word| !word.is_empty()).unwrap_or(&"").to_string(),
                ));
                grid.headed_width = has_corner(record).then(|| record.cells().len());
                continue;
            }
            let start = grid.entries.len();
            for word in words {
                let entry = entry(&table, word).unwrap_or_else(|| {
                    Entry::Text(*places.entry(word).or_insert_with(|| {
                        grid.texts.push(word.into());
                        grid.texts.len() as u32 - 1
                    }))
                });
                grid.entries.push(entry);
            }
            grid.rows.push((record.line, start..grid.entries.len()));
        }
        grid.trim_ends();
        Ok(grid)
    }

    /// Drops the empty cells that end rows, unless they may be what pandas writes for NaN.
    fn trim_ends(&mut self) {
        let filled =
            |row: &[Entry]| row.iter().rposition(|&entry| entry != Entry::Empty).map_or(0, |last| last + 1);
        let widest =
            self.rows.iter().map(|(_, range)| filled(&self.entries[range.clone()])).max().unwrap_or(0);
        let has_stars = self.entries.iter().any(|entry| matches!(entry, Entry::Star | Entry::Missing));
        for (_, range) in &mut self.rows {
            let width =
                if has_stars { filled(&self.entries[range.clone()]) } else { widest.min(range.len()) };
            // A heading shows that a column is there, though it is empty.
            range.end = range.start + width.max(self.headed_width.unwrap_or(0).min(range.len()));
        }
    }

    /// An entry as a message shows it.
    pub(super) fn show(&self, entry: Entry) -> String {
        match entry {
            Entry::Number(number) => format!("`{number}`"),
            Entry::Star => "`*`".into(),
            Entry::Missing => "a missing value".into(),
            Entry::Empty => "an empty cell".into(),
            Entry::Text(place) => quoted(self.text(place)),
        }
    }

    pub(super) fn text(&self, place: u32) -> &str {
        &self.texts[place as usize]
    }
}

/// A record's cells, where one that holds several entries is split.
fn words(record: Record<'_>) -> Vec<&str> {
    let mut words = Vec::new();
    for cell in (0..record.width()).map(|column| record.cell(column).trim_matches('\'')) {
        let parts = cell.split([' ', '\t', '|']).filter(|part| !part.is_empty());
        match !cell.is_empty() && parts.clone().all(is_entry) {
            true => words.extend(parts),
            false => words.push(cell),
        }
    }
    words
}

fn is_entry(word: &str) -> bool {
    STARS.contains(&word) || looks_numeric(word) || is_missing(word) || truth(word).is_some()
}

fn truth(word: &str) -> Option<u32> {
    ["false", "true"].iter().position(|name| name.eq_ignore_ascii_case(word)).map(|value| value as u32)
}

fn entry(table: &Table, word: &str) -> Option<Entry> {
    if let Some(number) = word.parse().ok().or_else(|| truth(word)) {
        return Some(Entry::Number(number));
    }
    match word {
        "" => Some(Entry::Empty),
        _ if STARS.contains(&word) => Some(Entry::Star),
        _ if is_missing(word) => Some(Entry::Missing),
        _ => match table.plain_number(word).ok()? {
            digits if digits.parse() == Ok(-1.0) => Some(Entry::Missing),
            digits => parse_whole(&digits).ok().map(Entry::Number),
        },
    }
}

/// A row of short symbols, or mostly of entries, is part of the grid even if it is mistyped.
fn is_title(cells: &[&str]) -> bool {
    let words: Vec<_> = cells.iter().flat_map(|cell| cell.split_whitespace()).collect();
    let entries = words.iter().filter(|word| is_entry(word)).count();
    let is_lettering = entries == 0 && words.iter().all(|word| word.starts_with(char::is_alphabetic));
    let has_a_word = words.iter().any(|word| word.chars().count() > 1 && !is_entry(word));
    words.first().is_some_and(|word| !is_entry(word))
        && 2 * entries <= words.len()
        && !words.iter().any(|word| STARS.contains(word))
        && (has_a_word || is_lettering || words.last() == Some(&"="))
}

fn is_header_of_edges(words: &[&str]) -> bool {
    let is = |word: &str, names: [&str; 5]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
    matches!(words, [from, to, ..] if is(from, ["source", "from", "src", "u", "node1"]) && is(to, ["target", "to", "dst", "v", "node2"]))
}

/// As in `,u1,u2` or `packet,u1,u2`.
fn has_corner(header: Record) -> bool {
    let stems: Vec<_> =
        header.cells().map(|cell| cell.trim_end_matches(|c: char| c.is_ascii_digit())).collect();
    match &stems[..] {
        [corner, second, others @ ..] if !others.is_empty() => {
            corner.is_empty() || corner != second && others.iter().all(|other| other == second)
        }
        _ => false,
    }
}
