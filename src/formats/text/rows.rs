//! Rows of cells, one at a time: delimited as spreadsheets save them, or set apart by spaces.

use super::looks_numeric;
use crate::error::{Error, Result, refuse};
use smallvec::SmallVec;
use std::io::{BufRead, Read};

/// The last lines decide the separator, since titles cannot mislead there.
const TELLING_LINES: usize = 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Separator {
    Delimiter(u8),
    /// Any run of spaces and tabs.
    #[default]
    Spaces,
}

impl Separator {
    pub(crate) const COMMA: Self = Self::Delimiter(b',');

    /// The delimiter that the text declares, or that is on most of its last lines. Commas come after
    /// semicolons and tabs, as they may be decimal marks.
    pub(crate) fn delimiter_of(text: &str) -> Option<Self> {
        if let [b's', b'e', b'p', b'=', declared @ 1..128, b'\n', ..] = text.as_bytes() {
            return Some(Self::Delimiter(*declared));
        }
        let lines = telling_lines(text);
        let is_common = |mark: &&str| {
            let has_it = |line: &&&str| line.split('"').step_by(2).any(|part| part.contains(mark));
            2 * lines.iter().filter(has_it).count() > lines.len()
        };
        ["::", ";", "\t", ",", "|"]
            .into_iter()
            .filter(|&mark| {
                mark != "::"
                    || lines.iter().all(|line| line.contains(mark) && !line.contains([' ', ',', '\t', ';']))
            })
            .find(is_common)
            .map(|mark| Self::Delimiter(mark.as_bytes()[0]))
    }

    /// The same, or else spaces if they set numbers apart better than commas do.
    pub(crate) fn of(text: &str) -> Self {
        let lines = telling_lines(text);
        let count = |holds: fn(&str) -> bool| lines.iter().filter(|line| holds(line)).count();
        match Self::delimiter_of(text) {
            _ if 2 * count(is_counted) > lines.len() => Self::Spaces,
            Some(Self::COMMA) if 2 * count(is_spaced_numbers) > lines.len() => Self::Spaces,
            Some(delimiter) => delimiter,
            None => {
                let has_words = |line: &str| line.trim().contains([' ', '\t']);
                let has_columns =
                    lines.first().is_some_and(|last| has_words(last)) || 2 * count(has_words) > lines.len();
                let by_commas = count(|line| {
                    line.contains(',') && line.split(',').any(|cell| looks_numeric(cell.trim()))
                });
                let by_spaces = count(|line| {
                    line.split_whitespace().nth(1).is_some() && line.split_whitespace().any(looks_numeric)
                });
                if has_columns && by_spaces >= by_commas { Self::Spaces } else { Self::COMMA }
            }
        }
    }
}

/// Last first.
fn telling_lines(text: &str) -> Vec<&str> {
    let tells = |line: &&str| !line.trim().is_empty() && !is_remark(line) && !is_rule(line);
    text.lines().rev().filter(tells).take(TELLING_LINES).collect()
}

/// As `uniq -c` writes a line, whatever delimiters follow the count.
fn is_counted(line: &str) -> bool {
    let (count, rest) = line.split_at_checked(7).unwrap_or_default();
    count.starts_with(' ')
        && count.trim_start().parse::<u32>().is_ok()
        && rest.starts_with(' ')
        && !rest.trim_start().starts_with([',', ';', '|'])
}

/// As in `1 0,5`, but not `1, 900`.
fn is_spaced_numbers(line: &str) -> bool {
    let is_number = |word: &str| looks_numeric(word) && !word.starts_with(',') && !word.ends_with(',');
    line.split_whitespace().nth(1).is_some() && line.split_whitespace().all(is_number)
}

/// A comment, a directive of a web log, or what pandas prints under a series. `#1` may be a label.
pub(crate) fn is_remark(line: &str) -> bool {
    let line = line.trim();
    let is_comment =
        line.strip_prefix(['#', '%']).is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t']));
    let is_directive =
        ["#Version:", "#Fields:", "#Date:", "#Software:"].iter().any(|name| line.starts_with(name));
    let is_footer = ["dtype: ", "Name: ", "Length: "].iter().any(|name| line.starts_with(name))
        && line.contains("dtype: ");
    is_comment || is_directive || is_footer
}

/// A line that is drawn across a table, or that fences it in Markdown.
fn is_rule(line: &str) -> bool {
    line.starts_with("```")
        || ["---", "===", "___"].iter().any(|stroke| line.contains(stroke))
            && line.chars().all(|c| "-=_+|: \t".contains(c))
}

pub(crate) enum Row<'a> {
    /// Trimmed, without quotes, and not all empty.
    Cells(&'a [&'a str]),
    /// Nothing but delimiters.
    Empty,
    Remark(&'a str),
}

/// Gives `take` each row with the line that it starts on. A row may hold about `limit` bytes.
pub(crate) fn read_rows(
    text: impl BufRead,
    separator: Separator,
    limit: u64,
    take: &mut dyn FnMut(usize, Row) -> Result<()>,
) -> Result<()> {
    let mut text = text.chain(&b"\n"[..]);
    match separator {
        Separator::Delimiter(delimiter) => read_delimited(&mut text, delimiter, limit, take),
        Separator::Spaces => read_spaced(&mut text, limit, take),
    }
}

fn read_delimited(
    text: &mut dyn BufRead,
    delimiter: u8,
    limit: u64,
    take: &mut dyn FnMut(usize, Row) -> Result<()>,
) -> Result<()> {
    let mut reader = csv::ReaderBuilder::new();
    let mut reader =
        reader.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.take(limit));
    let mut record = csv::StringRecord::new();
    loop {
        let before = reader.position().line() as usize;
        let is_read = reader.read_record(&mut record).map_err(|error| Error::input(error.to_string()))?;
        check_length(reader.get_ref().limit(), before, limit)?;
        if !is_read {
            return Ok(());
        }
        reader.get_mut().set_limit(limit);
        // Counted back from its end, since the reader passes over empty lines without a word.
        let inner_lines = record.as_slice().bytes().filter(|&byte| byte == b'\n').count();
        let line = before.max((reader.position().line() as usize).saturating_sub(1 + inner_lines));
        let mut cells: SmallVec<[_; 8]> = record.iter().map(unquoted).collect();
        if delimiter == b':' {
            cells.retain(|cell| !cell.is_empty());
        }
        if cells.iter().all(|cell| cell.is_empty()) {
            if cells.len() > 1 {
                take(line, Row::Empty)?;
            }
        } else if is_remark(cells[0]) && !(cells[0].len() == 1 && cells.len() > 1) {
            take(line, Row::Remark(&cells.join(" ")))?;
        } else if !cells[0].starts_with("sep=") && !is_rule(record.as_slice()) {
            take(line, Row::Cells(&cells))?;
        }
    }
}

fn read_spaced(
    text: &mut dyn BufRead,
    limit: u64,
    take: &mut dyn FnMut(usize, Row) -> Result<()>,
) -> Result<()> {
    let (mut text, mut line) = (text.take(limit), String::new());
    for number in 1.. {
        line.clear();
        if text.read_line(&mut line).map_err(|error| Error::input(error.to_string()))? == 0 {
            break;
        }
        check_length(text.limit(), number, limit)?;
        text.set_limit(limit);
        if is_remark(&line) {
            take(number, Row::Remark(line.trim()))?;
        } else if !line.trim().is_empty() && !is_rule(line.trim()) {
            take(number, Row::Cells(&words(&line)))?;
        }
    }
    Ok(())
}

fn check_length(left: u64, line: usize, limit: u64) -> Result<()> {
    if left == 0 {
        refuse!("line {line}: the row is past the limit of {} MiB, or a quote is never closed", limit >> 20);
    }
    Ok(())
}

/// The words of a line, where one in double quotes may hold spaces.
pub(crate) fn words(line: &str) -> SmallVec<[&str; 8]> {
    let (mut words, mut rest) = (SmallVec::new(), line.trim());
    while !rest.is_empty() {
        let quoted = rest.strip_prefix('"').and_then(|inside| inside.find('"')).map_or(0, |end| end + 2);
        let end = rest[quoted..].find(char::is_whitespace).map_or(rest.len(), |end| quoted + end);
        words.push(unquoted(&rest[..end]));
        rest = rest[end..].trim_start();
    }
    words
}

/// Without quotes, or the apostrophe that marks text in a spreadsheet.
fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let in_quotes = || cell.strip_prefix('"')?.strip_suffix('"');
    cell.strip_prefix('\'').or_else(in_quotes).unwrap_or(cell)
}
