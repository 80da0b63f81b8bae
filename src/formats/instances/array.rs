//! Placement delivery arrays, after Yan, Cheng, Tang and Chen: a row for each packet and a column
//! for each user. A star is a cached packet of every file, and equal integers are one XOR.

use crate::error::{At, Result, quoted, refuse};
use crate::formats::text::Source;
use crate::formats::text::{Separator, Table, looks_numeric};
use crate::model::{Code, Instance};
use crate::workload::parse_whole;
use std::collections::BTreeMap;

const STARS: [&str; 7] = ["*", "∗", "⋆", "★", "\\ast", "\\star", "$*$"];

pub(super) struct Array {
    /// None is a star.
    rows: Vec<Vec<Option<usize>>>,
    /// For each integer, the row and column of its cells.
    cells: BTreeMap<usize, Vec<(usize, usize)>>,
}

impl Array {
    /// Reads an array, and checks that it is valid.
    pub(super) fn read(source: &Source) -> Result<Self> {
        let table = Table::parse(source, Separator::delimiter_of(&source.text).unwrap_or(Separator::COMMA))?;
        let is_entry = |word: &str| STARS.contains(&word) || looks_numeric(word);
        let (mut rows, mut lines) = (Vec::<Vec<_>>::new(), Vec::new());
        for record in table.records() {
            let cells: Vec<_> = record.cells().collect();
            let cells = &cells[cells.iter().take_while(|cell| cell.is_empty()).count()..];
            let words: Vec<_> =
                cells.iter().flat_map(|cell| cell.split([' ', '\t', '&', '[', ']', '|'])).collect();
            let words: Vec<_> = words
                .iter()
                .map(|word| word.trim_end_matches("\\\\"))
                .filter(|word| !word.is_empty())
                .collect();
            // A row of short symbols, or mostly of entries, is part of the grid even if it is mistyped.
            let entries = words.iter().filter(|word| is_entry(word)).count();
            let is_title = 2 * entries <= words.len()
                && !words.first().is_some_and(|word| is_entry(word))
                && !words.iter().any(|word| STARS.contains(word))
                && words.iter().any(|word| word.chars().count() > 1 && !is_entry(word));
            if words.is_empty() || rows.is_empty() && is_title {
                continue;
            }
            let place = || source.line(record.line);
            if cells.contains(&"") {
                refuse!("{}: a cell is empty; write * for a cached packet", place());
            }
            if let Some(first) = rows.first().filter(|first| first.len() != words.len()) {
                refuse!(
                    "{}: the row has {} entries, and the first row has {}",
                    place(),
                    words.len(),
                    first.len()
                );
            }
            let entry = |word: &&str| match STARS.contains(word) {
                true => Ok(None),
                false if is_entry(word) => parse_whole(&table.plain_number(word)?).map(Some),
                false => refuse!("{} is neither * nor an integer", quoted(word)),
            };
            rows.push(words.iter().map(entry).collect::<Result<_>>().map_err(|error| error.at(place()))?);
            lines.push(record.line);
        }
        if rows.is_empty() {
            refuse!(
                "{}: there is no JSON instance, placement delivery array or index coding problem in it",
                source.name
            );
        }
        crate::model::Size { files: 1, users: rows[0].len(), packets: rows.len() }.check().at(&source.name)?;
        let mut cells = BTreeMap::<_, Vec<_>>::new();
        for (row, entries) in rows.iter().enumerate() {
            entries.iter().enumerate().filter_map(|(column, entry)| Some((column, (*entry)?))).for_each(
                |(column, number)| {
                    cells.entry(number).or_default().push((row, column));
                },
            );
        }
        let array = Self { rows, cells };
        array.check(&lines).at(format_args!("{}: not a valid placement delivery array", source.name))?;
        Ok(array)
    }

    fn check(&self, lines: &[usize]) -> Result<()> {
        let at = |(row, column): (usize, usize)| format!("line {}, column {}", lines[row], column + 1);
        for (number, cells) in &self.cells {
            for (index, &a) in cells.iter().enumerate() {
                for &b in &cells[..index] {
                    if a.0 == b.0 || a.1 == b.1 {
                        let shared = if a.0 == b.0 { "row" } else { "column" };
                        refuse!("{number} is twice in one {shared}, at {} and {}", at(b), at(a));
                    }
                    if let Some(corner) = [(a.0, b.1), (b.0, a.1)]
                        .into_iter()
                        .find(|&(row, column)| self.rows[row][column].is_some())
                    {
                        refuse!("{number} is at {} and {}, so {} must be a star", at(b), at(a), at(corner));
                    }
                }
            }
        }
        let stars = |column: usize| self.rows.iter().filter(|row| row[column].is_none()).count();
        if let Some(column) = (1..self.users()).find(|&column| stars(column) != stars(0)) {
            refuse!(
                "every column needs as many stars, but column 1 has {} and column {} has {}",
                stars(0),
                column + 1,
                stars(column)
            );
        }
        let first = usize::from(!self.cells.contains_key(&0));
        match (first..).zip(self.cells.keys()).find(|(expected, found)| expected != *found) {
            Some((missing, found)) => {
                refuse!("the integers skip {missing}, though {found} is at {}", at(self.cells[found][0]))
            }
            None => Ok(()),
        }
    }

    pub(super) fn users(&self) -> usize {
        self.rows[0].len()
    }

    /// The instance for these demands, and the array's own code for it.
    pub(super) fn serve(&self, files: usize, demands: &[usize]) -> Result<(Instance, Code)> {
        let packets = self.rows.len();
        let cells = (0..packets).flat_map(|row| (0..self.users()).map(move |user| (row, user)));
        let stars = cells.filter(|&(row, user)| self.rows[row][user].is_none());
        let cached = stars.flat_map(|(row, user)| (0..files).map(move |file| (user, file * packets + row)));
        let instance = Instance::new(files, packets, demands, cached)?;
        Ok((
            instance,
            self.cells
                .values()
                .map(|cells| cells.iter().map(|&(row, user)| demands[user] * packets + row))
                .collect(),
        ))
    }
}
