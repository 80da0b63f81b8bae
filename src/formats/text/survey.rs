//! Lists the separators that fit a text, from all of its lines.
//!
//! A separator is a candidate if it splits most lines. The rules in `narrow` then drop candidates, in order. If
//! several are left, the caller reads the text with each, and refuses it unless the results are the same.

use super::rows::{declared_delimiter, is_remark, is_rule};
use super::separator::closing_quote;
use super::{Separator, looks_numeric, usual_width};
use smallvec::SmallVec;

const SEPARATORS: [Separator; 6] = [
    Separator::SEMICOLON,
    Separator::TAB,
    Separator::COMMA,
    Separator::BAR,
    Separator::COLONS,
    Separator::Spaces,
];

/// What a reader expects of its rows.
#[derive(Clone, Copy)]
pub(crate) struct Expected {
    /// Whether some column must hold numbers.
    pub numbers: bool,
    /// The fewest cells that a row can have.
    pub width: usize,
    /// Whether a cell is a heading that the reader knows.
    pub is_heading: fn(&str) -> bool,
}

impl Expected {
    pub(crate) const NUMBERS: Self = Self { numbers: true, width: 1, is_heading: |_| false };
}

impl Separator {
    /// The separators that fit, the likeliest first. There is at least one.
    pub(crate) fn fitting(text: &str, expected: Expected) -> Vec<Self> {
        if let Some(declared) = text.trim_start().lines().next().and_then(declared_delimiter) {
            return vec![Self::Delimiter(declared.to_owned().into())];
        }
        let text = without_quotes_and_remarks(without_titles(text));
        let lines = text.lines().count();
        if 2 * text.lines().filter(|line| is_from_uniq(line)).count() > lines {
            return vec![Self::Spaces];
        }
        let present = SEPARATORS.into_iter().filter(|separator| text.contains(separator.text()));
        let fits: Vec<_> = present.map(|separator| Fit::new(separator, &text, expected)).collect();
        let splits_most = |fit: &&Fit| 2 * fit.lines > lines;
        // Spaces stand inside many cells, so they also have to set numbers apart.
        let is_candidate = |fit: &&Fit| match fit.is_spaces() {
            true => splits_most(fit) && fit.has_numbers,
            false => splits_most(fit) || fit.lines > 1 && fit.known_headings == fit.width,
        };
        let candidates = narrow(fits.iter().filter(is_candidate).collect(), expected);
        if !candidates.is_empty() {
            return candidates.iter().map(|fit| fit.separator.clone()).collect();
        }
        // The titles may outnumber the rows, or the rows may have no numbers, or only one cell.
        let below_titles = fits.iter().find(|fit| fit.last + 1 == lines && fit.has_numbers);
        vec![below_titles.or(fits.iter().find(splits_most)).map_or(Self::COMMA, |fit| fit.separator.clone())]
    }
}

fn narrow(mut fits: Vec<&Fit>, expected: Expected) -> Vec<&Fit> {
    /// Says whether a candidate is better than another, which is then dropped.
    type Rule = fn(&Fit, &Fit, Expected) -> bool;
    const RULES: [Rule; 9] = [
        // A header with a known heading decides.
        |fit, other, _| {
            fit.has_known_header() && (fit.first < other.first || other.is_spaces() || fit.is_spaces())
        },
        // The column that the reader needs must exist.
        |fit, other, expected| expected.numbers && fit.has_numbers && !other.has_numbers,
        |fit, other, expected| fit.width >= expected.width && other.width < expected.width,
        // Every row must be split.
        |fit, other, _| !fit.misses_a_row && other.misses_a_row,
        // Commas that all stand inside numbers are decimal marks, as in `A;0,5` or `1 0,5`.
        |fit, other, _| other.separator == Separator::COMMA && fit.explains_commas(),
        // Any other header decides too, as does a first row.
        |fit, other, _| !fit.is_spaces() && fit.first < other.first,
        // A mark that sets no number apart is part of a cell, if it makes fewer cells, as in `1,7,Action|Comedy`,
        |fit, other, _| !fit.is_spaces() && fit.has_numbers && !other.has_numbers && fit.width > other.width,
        // or if a space always follows it, as in `u1,Browser (X11; Linux)`.
        |fit, other, _| {
            !fit.is_spaces()
                && !fit.is_padded
                && other.is_padded
                && !other.has_numbers
                && fit.width >= other.width
        },
        // Spaces are part of the cells, unless they make columns that are as good.
        |fit, other, _| other.is_spaces() && !other.competes_with(fit),
    ];
    for is_better in RULES {
        let beats =
            |fit: &Fit, other: &Fit| fit.separator != other.separator && is_better(fit, other, expected);
        let is_kept = |other: &&Fit| !fits.iter().any(|fit| beats(fit, other) && !beats(other, fit));
        let kept: Vec<_> = fits.iter().copied().filter(is_kept).collect();
        if !kept.is_empty() {
            fits = kept;
        }
    }
    fits
}

/// How one separator splits the lines. Its rows start at the first line that has the usual number of cells.
#[derive(Default)]
struct Fit {
    separator: Separator,
    /// How many lines it splits, and the most common number of cells in those.
    lines: usize,
    width: usize,
    /// The first row, and the last line that it splits.
    first: usize,
    last: usize,
    known_headings: usize,
    misses_a_row: bool,
    is_ragged: bool,
    /// Whether half of the lines that it splits have a cell that is a number.
    has_numbers: bool,
    has_only_numbers: bool,
    /// The columns that mostly hold numbers without commas.
    number_columns: usize,
    /// Whether there are numbers with commas, and no other commas but those of prose.
    has_commas_in_numbers: bool,
    /// Whether the first number of each line follows the same word, as in `File 1` and `File 2`.
    has_numbered_names: bool,
    /// Whether a space follows it in every line.
    is_padded: bool,
}

impl Fit {
    fn new(separator: Separator, text: &str, expected: Expected) -> Self {
        let (mut widths, mut numbers) = (Vec::new(), Vec::<usize>::new());
        let (mut with_numbers, mut only_numbers, mut comma_numbers, mut other_commas) = (0, 0, 0, 0);
        let mut fit = Self {
            separator: separator.clone(),
            is_padded: true,
            has_numbered_names: true,
            ..Self::default()
        };
        let (padded, mut first_word) = (format!("{} ", separator.text()), None);
        for (index, line) in text.lines().enumerate() {
            let cells = cells(&separator, line);
            if cells.len() < 2 {
                continue;
            }
            (fit.lines, fit.last) = (fit.lines + 1, index);
            widths.push(cells.len());
            numbers.resize(numbers.len().max(cells.len()), 0);
            let mut count = 0;
            for (cell, in_column) in cells.iter().zip(&mut numbers) {
                let (is_number, has_comma) = (is_number(cell), cell.contains(','));
                count += usize::from(is_number);
                *in_column += usize::from(is_number && !has_comma);
                comma_numbers += usize::from(is_number && has_comma);
                other_commas += usize::from(!is_number && has_comma && !cell.contains(", "));
            }
            with_numbers += usize::from(count > 0);
            only_numbers += usize::from(count == cells.len());
            if let Some(column) = cells.iter().position(|cell| is_number(cell)) {
                let before =
                    cells[..column].last().and_then(|cell| cell.rsplit(|c: char| !c.is_alphabetic()).next());
                let word = before.unwrap_or("");
                fit.has_numbered_names &= !word.is_empty() && *first_word.get_or_insert(word) == word;
            }
            fit.is_padded = fit.is_padded && line.contains(&padded);
        }
        fit.width = usual_width(widths.into_iter()).max(1);
        fit.has_numbers = with_numbers > 0 && 2 * with_numbers >= fit.lines;
        fit.has_only_numbers = 2 * only_numbers > fit.lines;
        fit.number_columns = numbers.iter().filter(|&&count| 2 * count >= fit.lines).count();
        fit.has_commas_in_numbers = comma_numbers > 0 && other_commas == 0;
        fit.find_rows(text, &padded, expected);
        fit
    }

    fn find_rows(&mut self, text: &str, padded: &str, expected: Expected) {
        // `Views, by film` is a title unless the rows are padded too.
        let is_prose = |line: &str| !self.is_spaces() && !self.is_padded && line.contains(padded);
        let is_row = |line: &str| cells(&self.separator, line).len() == self.width;
        let first =
            text.lines().enumerate().position(|(index, line)| is_row(line) && (index > 0 || !is_prose(line)));
        self.first = first.unwrap_or(0);
        let mut rows = text.lines().skip(self.first).peekable();
        let is_header = |line: &&&str| {
            let has_other_separators = self.is_spaces() && line.contains([',', ';', '|', '\t']);
            !line.contains(char::is_numeric) && !has_other_separators
        };
        if let Some(header) = rows.peek().filter(is_header) {
            let headings = cells(&self.separator, header);
            self.known_headings = headings.into_iter().filter(|cell| (expected.is_heading)(cell)).count();
        }
        for width in rows.map(|line| cells(&self.separator, line).len()) {
            self.misses_a_row |= width < 2;
            self.is_ragged |= width != self.width;
        }
    }

    fn is_spaces(&self) -> bool {
        self.separator == Separator::Spaces
    }

    /// Any title has spaces, so they need more signs than a delimiter does.
    fn has_known_header(&self) -> bool {
        if self.is_spaces() {
            2 * self.known_headings > self.width && !self.is_ragged
        } else {
            self.known_headings > 0
        }
    }

    /// `Rocky 2,900` may still be CSV, and so may an address such as `fe80::1,900`.
    fn explains_commas(&self) -> bool {
        let is_trusted =
            if self.is_spaces() { self.has_only_numbers } else { self.separator != Separator::COLONS };
        self.has_commas_in_numbers && is_trusted
    }

    /// Whether these spaces are as likely to separate the cells as the delimiter is.
    fn competes_with(&self, delimiter: &Self) -> bool {
        let is_plainly_meant =
            delimiter.separator == Separator::TAB || delimiter.is_padded && delimiter.has_numbers;
        let may_cut_numbers = delimiter.separator == Separator::COMMA && self.has_commas_in_numbers;
        let has_columns = !self.is_ragged && self.number_columns >= delimiter.number_columns.max(1);
        !is_plainly_meant && !self.has_numbered_names && (may_cut_numbers || has_columns)
    }
}

fn cells<'a>(separator: &Separator, line: &'a str) -> SmallVec<[&'a str; 8]> {
    match separator.text().as_bytes() {
        b" " => line.split_whitespace().collect(),
        &[byte] => line.split(char::from(byte)).map(str::trim).collect(),
        _ => line.split(separator.text()).map(str::trim).collect(),
    }
}

/// The comma of `1, 900` belongs to neither number.
fn is_number(cell: &str) -> bool {
    looks_numeric(cell) && !cell.starts_with(',') && !cell.ends_with(',')
}

/// `uniq -c` starts each line with a count that is seven characters wide.
fn is_from_uniq(line: &str) -> bool {
    let (count, rest) = line.split_at_checked(7).unwrap_or_default();
    count.starts_with(' ')
        && count.trim_start().parse::<u32>().is_ok()
        && rest.starts_with(' ')
        && !rest.trim_start().starts_with([',', ';', '|'])
}

/// The text without its first paragraph, if a longer one follows.
fn without_titles(text: &str) -> &str {
    let is_blank = |line: &&str| line.chars().all(|c| c.is_whitespace() || ",;".contains(c));
    let mut lines = text.split_inclusive('\n').peekable();
    let mut start = 0;
    let mut pass = |blank: bool| {
        let passed = std::iter::from_fn(|| lines.next_if(|line| is_blank(line) == blank));
        passed.inspect(|line| start += line.len()).count()
    };
    let (_, titles, _) = (pass(true), pass(false), pass(true));
    let is_longer = lines.take_while(|line| !is_blank(line)).nth(titles).is_some();
    let has_open_quote = text[..start].matches('"').count() % 2 == 1;
    if is_longer && !has_open_quote { &text[start..] } else { text }
}

/// The lines that can be rows. What stands in quotes is reduced to one word or number, as it separates nothing.
fn without_quotes_and_remarks(text: &str) -> String {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(line) = rest.split_inclusive('\n').next() {
        if line.trim().is_empty() || is_remark(line) || is_rule(line.trim()) {
            rest = &rest[line.len()..];
            continue;
        }
        while let Some(offset) = rest.find(['"', '\n']).filter(|&offset| rest[offset..].starts_with('"')) {
            kept += &rest[..offset];
            rest = &rest[offset + 1..];
            let starts_a_cell = !kept.ends_with(char::is_alphanumeric);
            if starts_a_cell && let Some(end) = closing_quote(rest) {
                let inside = &rest[..end];
                match is_number(inside) {
                    true => kept.push('0'),
                    false => {
                        kept.extend(inside.chars().filter(|&c| c.is_alphabetic() || c == '_').chain(['_']))
                    }
                }
                rest = &rest[end + 1..];
            }
        }
        let end = rest.find('\n').map_or(rest.len(), |end| end + 1);
        kept += &rest[..end];
        rest = &rest[end..];
    }
    kept
}
