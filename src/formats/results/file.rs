//! A results file that one process holds, and replaces whole each time that it saves.
//!
//! A save writes a second file, syncs it and renames it over the first. So a kill or a full disk at
//! any moment leaves the last complete save in place.

use super::lock::{lock, locked_draft};
use super::{read_results, write_csv};
use crate::draft::Draft;
use crate::error::{At, Error, Result, refuse};
use crate::experiment::{Row, merge};
use crate::formats::text::{Decoder, MAX_TABLE_BYTES, Source};
use hashbrown::HashMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(crate) struct ResultsFile {
    name: String,
    path: PathBuf,
    /// Holds the lock, which the system releases however the process ends.
    locked: File,
    rows: Vec<Row>,
    /// Whether the file needs writing even if no row changes.
    is_stale: bool,
}

/// Endings that promise another format.
const OTHER_ENDINGS: [&str; 9] = ["json", "jsonl", "xlsx", "xls", "mat", "npy", "parquet", "tsv", "svg"];

impl ResultsFile {
    /// Opens or creates the file, and refuses one that is damaged, in use, or anything but results.
    /// Also returns warnings.
    pub(crate) fn open(path: &Path) -> Result<(Self, Vec<String>)> {
        let name = path.display().to_string();
        let (locked, lock_error) = lock(path).at(format_args!("--out {name}"))?;
        let misleading_name = warning_of_ending(path);
        let saved = read_results(&Source::decode(&name, Decoder::new(&locked), MAX_TABLE_BYTES)?)
            .at("--out is left as it is")?;
        if saved.has_extras {
            refuse!("--out {name} has titles or columns that saving would lose; merge it into a new file");
        }
        // Through a symbolic link, it is the target that must be replaced.
        let path = fs::canonicalize(path).map_err(|error| Error::input(error.to_string())).at(&name)?;
        let (rows, mut warnings) = merge(saved.rows.clone()).at(&name)?;
        if let Some(overlap) = warnings.pop() {
            refuse!("--out {name} is left as it is: {overlap}; merge it into a new file");
        }
        let is_stale = rows.is_empty() || rows.len() < saved.rows.len() || saved.warning.is_some();
        let rows = if rows.len() == saved.rows.len() { saved.rows } else { rows };
        let (mut rehearsal, _) = Draft::of_locked(&path)
            .map_err(|error| Error::input(format!("--out {name}: its folder cannot be written: {error}")))?;
        let limited = warning_of_limits(&name, lock_error, rehearsal.permissions_error.take());
        let file = Self { name, path, locked, rows, is_stale };
        Ok((file, [saved.warning, limited, misleading_name].into_iter().flatten().collect()))
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Replaces the rows of the same tasks, adds the others, and saves if anything changed.
    pub(crate) fn save(&mut self, rows: Vec<Row>) -> Result<()> {
        let places: Vec<_> = {
            let place_of: HashMap<_, _> =
                self.rows.iter().enumerate().map(|(place, row)| (&row.task, place)).collect();
            rows.iter().map(|row| place_of.get(&row.task).copied()).collect()
        };
        let loses_trials = |(row, place): &(&Row, &Option<usize>)| {
            place.is_some_and(|place| !row.includes(&self.rows[place]))
        };
        if let Some((row, _)) = rows.iter().zip(&places).find(loses_trials) {
            refuse!(
                "--out {} is left as it is: it holds trials of {} that overlap the others in part, and would be lost",
                self.name,
                row.task
            );
        }
        for (mut row, place) in rows.into_iter().zip(places) {
            // A file with further columns could not be continued.
            row.phases = None;
            self.is_stale |= place.is_none_or(|place| self.rows[place] != row);
            match place {
                Some(place) => self.rows[place] = row,
                None => self.rows.push(row),
            }
        }
        if self.is_stale {
            self.replace().map_err(|error| {
                Error::failed(format!("{}: cannot save: {error}. What was saved before is intact", self.name))
            })?;
            self.is_stale = false;
        }
        Ok(())
    }

    fn replace(&mut self) -> io::Result<()> {
        let mut bytes = Vec::new();
        write_csv(&mut bytes, &self.rows)?;
        if bytes.len() as u64 > MAX_TABLE_BYTES {
            return Err(io::Error::other(format!(
                "it would pass the limit of {} MiB",
                MAX_TABLE_BYTES >> 20
            )));
        }
        let (draft, mut file) = locked_draft(&self.path)?;
        file.write_all(&bytes)?;
        file.sync_all()?;
        draft.finish()?;
        self.locked = file;
        Ok(())
    }
}

fn warning_of_limits(name: &str, lock: Option<io::Error>, permissions: Option<io::Error>) -> Option<String> {
    let mut lacks = Vec::new();
    lacks.extend(lock.map(|error| format!("lock it ({error}), so a second writer would go unnoticed")));
    lacks.extend(permissions.map(|error| format!("keep its permissions ({error})")));
    let lacks = lacks.join(", nor ");
    (!lacks.is_empty()).then(|| format!("--out {name}: carrying on, though the file system cannot {lacks}"))
}

fn warning_of_ending(path: &Path) -> Option<String> {
    let ending = path.extension()?.to_str()?.to_lowercase();
    OTHER_ENDINGS.contains(&ending.as_str()).then(|| {
        format!("--out {} is written as CSV, whatever its name; for JSON, give --format json and redirect the output", path.display())
    })
}
