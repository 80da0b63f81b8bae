//! Reads results back exactly, and tells damage from a harmless change of spelling.

use super::columns::{COLUMNS, FORMAT, checksum};
use super::{Cell, Fields, ResultsTable, cells};
use crate::error::{At, Error, Result, quoted, refuse};
use crate::experiment::{Coverage, MAX_TRIALS, Paired, Row, Tally, Task, measure_names};
use crate::formats::Source;
use crate::model::Size;
use crate::workload::{CacheSizes, parse_whole};

/// What a results file holds.
#[derive(Default)]
pub(crate) struct Saved {
    pub rows: Vec<Row>,
    /// Says that the file ended in the middle of a line, which was left out.
    pub warning: Option<String>,
    /// Whether the file has titles or columns that are not results.
    pub has_extras: bool,
}

/// Reads results exactly. Any damage is an error, but for a last line that was cut short.
pub(crate) fn read_results(source: &Source) -> Result<Saved> {
    let cut_short = |line| {
        Some(format!("{}: the file ends in the middle of this line, which is left out", source.line(line)))
    };
    if COLUMNS.map(|(name, _)| name).join(",").starts_with(&source.text) {
        return Ok(Saved { warning: cut_short(1).filter(|_| !source.text.is_empty()), ..Saved::default() });
    }
    let table = ResultsTable::parse(source)?;
    if let Some((name, _)) = COLUMNS.iter().find(|(name, _)| !table.names.iter().any(|other| other == name)) {
        // A later format may well have other columns, and then its version is the cause to name.
        let newer = table.rows().find_map(|fields| check_format(fields.whole("format").ok()?).err());
        let missing = || {
            Error::input(format!(
                "the column `{name}` is missing, so these results cannot be continued or merged"
            ))
        };
        return Err(newer.unwrap_or_else(missing).at(source.line(table.table.record(table.header).line)));
    }
    Row::ensure_room_for(table.table.len()).at(&source.name)?;
    let mut saved = Saved { has_extras: !table.holds_only_results(), ..Saved::default() };
    let open_line = (!source.text.ends_with('\n')).then(|| source.text.lines().count());
    for fields in table.rows() {
        match fields.row() {
            Ok(row) => saved.rows.push(row),
            Err(_) if open_line == Some(fields.record.line) && fields.is_start_of_a_row() => {
                saved.warning = cut_short(fields.record.line)
            }
            Err(error) => return Err(error.at(fields.place())),
        }
    }
    Ok(saved)
}

fn check_format(format: u32) -> Result<()> {
    if format != FORMAT {
        refuse!("format: version {format} is not one that this xorcast reads; a newer one may");
    }
    Ok(())
}

impl Fields<'_> {
    fn whole<T: TryFrom<u128>>(&self, name: &str) -> Result<T> {
        let digits = self.results.table.plain_number(self.text(name)).at(name)?;
        let exact = digits.parse::<u128>().ok().and_then(|number| number.try_into().ok());
        exact.map_or_else(|| parse_whole(&digits).at(name), Ok)
    }

    /// Tells a row that was cut short from a line that somebody added, which must not be dropped.
    fn is_start_of_a_row(&self) -> bool {
        let scheme = self.text("scheme").split(':').next().unwrap_or_default();
        measure_names().any(|name| name.starts_with(scheme)) && self.text("check").len() < "x01234567".len()
    }

    fn row(&self) -> Result<Row> {
        check_format(self.whole("format")?)?;
        let size = Size {
            files: self.whole("files")?,
            users: self.whole("users")?,
            packets: self.whole("packets")?,
        };
        let caches: CacheSizes = self.text("caches").parse().at("caches")?;
        size.check().and_then(|()| caches.check(size))?;
        let [scheme, placement, demands, options, engine] =
            ["scheme", "placement", "demands", "options", "engine"].map(|name| self.text(name).to_owned());
        let task = Task {
            seed: self.whole("seed")?,
            revision: self.whole("revision")?,
            size,
            caches,
            scheme,
            placement,
            demands,
            options,
            engine,
        };
        let paired = || {
            let [total, squares, cross] =
                ["bound_total", "bound_squares", "cross_total"].map(|name| self.whole(name));
            Ok(Paired {
                total: total?,
                squares: squares?,
                cross: cross?,
                inexact: self.whole("inexact_bounds")?,
            })
        };
        let tally = Tally {
            total: self.whole("total")?,
            squares: self.whole("total_squares")?,
            paired: (!self.is_missing("bound_total")).then(paired).transpose()?,
            fallbacks: self.whole("fallbacks")?,
            seconds: self.real("seconds")?,
        };
        let covered: Coverage = self.text("covered").parse().at("covered")?;
        let published = Some(self.real("published")?).filter(|load| load.is_finite());
        let mut row =
            Row { task, covered, wanted: self.whole("trials_wanted")?, tally, published, phases: None };
        if !checksum(&row).eq_ignore_ascii_case(self.text("check")) {
            // A change of letter case loses nothing, as the built-in names are all in lower case.
            let Task { scheme, placement, demands, options, engine, .. } = &mut row.task;
            [scheme, placement, demands, options, engine]
                .into_iter()
                .for_each(|name| name.make_ascii_lowercase());
        }
        self.confirm(&row).map(|()| row)
    }

    /// Checks a row against its checksum, and against the figures printed beside its totals.
    fn confirm(&self, row: &Row) -> Result<()> {
        if !checksum(row).eq_ignore_ascii_case(self.text("check")) {
            let is_rounded = |name: &&str| {
                self.text(name).contains(['e', 'E'])
                    || self.text(name).len() > 15 && self.text(name).ends_with('0')
            };
            match ["seed", "total", "total_squares", "bound_total", "bound_squares", "cross_total"]
                .into_iter()
                .find(is_rounded)
            {
                Some(name) => refuse!(
                    "{name}: {} has lost digits, as in a spreadsheet; use the original file",
                    quoted(self.text(name))
                ),
                None => {
                    refuse!("check: the row does not match its checksum, so it is damaged or has lost digits")
                }
            }
        }
        if row.wanted > MAX_TRIALS || !row.tally.is_possible(row.trials()) {
            refuse!("the totals are impossible for {} trials", row.trials());
        }
        for (name, cell) in cells(row).take_while(|&(name, _)| name != "published") {
            let exact = match cell {
                Cell::Text(_) => continue,
                Cell::Whole(number) => number as f64,
                Cell::Real(number) => number,
            };
            let shown = self.real(name)?;
            if !["trials", "memory", "load", "std_error"].contains(&name) || exact.is_nan() {
                continue;
            }
            let digits = self.results.table.plain_number(self.text(name)).at(name)?;
            let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
            let places = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len()) as f64;
            let last_digit = 10f64.powf(exponent.parse::<f64>().unwrap_or(0.0) - places);
            if (shown - exact).abs() > 0.51 * last_digit + 1e-12 * exact {
                refuse!("{name}: {shown} is damaged: the row's totals give {exact}");
            }
        }
        Ok(())
    }
}
