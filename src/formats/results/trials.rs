//! The file of `--per-trial`: a line for each trial and scheme.

use super::lock::{lock, locked_draft};
use super::{Cell, cells};
use crate::error::{At, Error, Result, refuse};
use crate::experiment::{Row, TrialRecord};
use crate::model::Size;
use crate::sorting;
use csv::ByteRecord;
use hashbrown::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

/// The columns that a line takes from its row of results, in their order there.
const IDENTITY: [&str; 13] = [
    "scheme",
    "placement",
    "access",
    "demands",
    "files",
    "users",
    "packets",
    "memory",
    "seed",
    "engine",
    "options",
    "revision",
    "caches",
];
const OWN: &str = "trial,length,load,bound,seconds";

pub(crate) struct TrialsFile {
    name: String,
    /// Holds the lock.
    out: BufWriter<File>,
    /// For each row, the start of its lines, and its size.
    rows: Vec<(Vec<u8>, Size)>,
}

impl TrialsFile {
    /// Starts the file anew, and refuses one that holds anything else. With `keeps`, its lines stay, but for
    /// those of `rows` for which `keeps(row, trial)` is false.
    pub(crate) fn open(
        path: &Path,
        rows: &[Row],
        keeps: Option<&dyn Fn(usize, u64) -> bool>,
    ) -> Result<Self> {
        let name = format!("--per-trial {}", path.display());
        let (old, _) = lock(path).at(&name)?;
        let header = format!("{},{OWN}\n", IDENTITY.join(","));
        let mut start = Vec::new();
        let unwritten = |error: io::Error| Error::input(format!("{name} cannot be written: {error}"));
        (&old).take(header.len() as u64).read_to_end(&mut start).map_err(unwritten)?;
        if !header.as_bytes().starts_with(&start) {
            refuse!("{name} holds something other than trials as xorcast writes them, and is left as it is");
        }
        let identities: Vec<_> = rows.iter().map(identity).collect();
        let path = fs::canonicalize(path).map_err(unwritten)?;
        let replace = || {
            let (draft, file) = locked_draft(&path)?;
            let mut out = BufWriter::new(file);
            out.write_all(header.as_bytes())?;
            if let Some(keeps) = keeps {
                copy_kept(&old, &mut out, &identities, keeps)?;
            }
            out.flush()?;
            draft.finish().map(|()| out)
        };
        let out = replace().map_err(unwritten)?;
        let rows = identities.into_iter().zip(rows.iter().map(Row::size)).collect();
        Ok(Self { name, out, rows })
    }

    /// Appends each row's new trials.
    pub(crate) fn append(&mut self, records: Vec<Vec<TrialRecord>>) -> Result<()> {
        let write = || {
            for ((identity, size), mut records) in self.rows.iter().zip(records) {
                sorting::sort_by_key(&mut records, |record| record.trial);
                for TrialRecord { trial, length, bound, seconds } in records {
                    let (load, bound) = (size.load(length), bound.map_or(f64::NAN, |bound| bound as f64));
                    self.out.write_all(identity)?;
                    writeln!(self.out, "{trial},{length},{load},{bound},{seconds}")?;
                }
            }
            self.out.flush()
        };
        write().map_err(|error: io::Error| Error::failed(format!("{}: cannot save: {error}", self.name)))
    }
}

/// The start of a row's lines, up to the comma before the trial.
fn identity(row: &Row) -> Vec<u8> {
    let fields =
        cells(row, 2).filter(|(name, _)| IDENTITY.contains(name)).map(|(_, cell)| Cell::into_field(cell));
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    drop(writer.write_byte_record(&fields.chain([String::new()]).collect::<ByteRecord>()));
    let mut line = writer.into_inner().unwrap_or_default();
    line.pop();
    line
}

/// Copies the lines below the header. One that was cut short is dropped.
fn copy_kept(
    mut old: &File,
    out: &mut impl Write,
    identities: &[Vec<u8>],
    keeps: &dyn Fn(usize, u64) -> bool,
) -> io::Result<()> {
    let row_of: HashMap<_, _> = identities.iter().enumerate().map(|(row, start)| (&start[..], row)).collect();
    let row_and_trial = |line: &[u8]| {
        let mut commas = (0..line.len()).rev().filter(|&place| line[place] == b',');
        let end = commas.nth(OWN.matches(',').count() - 1)?;
        let start = commas.next()? + 1;
        Some((*row_of.get(&line[..start])?, str::from_utf8(&line[start..end]).ok()?.parse().ok()?))
    };
    old.rewind()?;
    let (mut reader, mut line) = (BufReader::new(old), Vec::new());
    reader.skip_until(b'\n')?;
    while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
        if row_and_trial(&line).is_none_or(|(row, trial)| keeps(row, trial)) {
            out.write_all(&line)?;
        }
        line.clear();
    }
    Ok(())
}
