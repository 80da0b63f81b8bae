//! `xorcast merge`.

use super::output::{RowFormat, print_rows, say_some};
use crate::error::{Result, refuse};
use crate::experiment::merge;
use crate::formats::{ResultsFile, ResultsTable, read_results};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct Arguments {
    /// Files written by `xorcast run` or `xorcast merge`
    #[arg(required = true)]
    results: Vec<PathBuf>,
    /// The form of standard output
    #[arg(long, value_enum, default_value = "table", ignore_case = true)]
    format: RowFormat,
    /// Save the merged rows here, together with any results that it already holds
    #[arg(long, value_name = "RESULTS.csv")]
    out: Option<PathBuf>,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let (mut rows, mut warnings) = (Vec::new(), Vec::new());
    for path in &arguments.results {
        let saved = read_results(&ResultsTable::source(path)?)?;
        warnings.extend(saved.rows.is_empty().then(|| format!("{} holds no results", path.display())));
        warnings.extend(saved.warning);
        rows.extend(saved.rows);
    }
    if rows.is_empty() {
        refuse!("there is nothing to merge: {}", warnings.join("; "));
    }
    let (mut file, damage) = arguments.out.as_deref().map(ResultsFile::open).transpose()?.unzip();
    rows.extend(file.iter().flat_map(ResultsFile::rows).cloned());
    let (rows, overlaps) = merge(rows)?;
    if let Some(file) = &mut file {
        file.save(rows.clone())?;
    }
    warnings.extend(damage.into_iter().flatten().chain(overlaps));
    for row in rows.iter().filter(|row| row.trials() < row.wanted) {
        let (missing, first) = (row.wanted - row.trials(), row.covered.first_missing());
        warnings.push(format!(
            "{}: {missing} of {} trials are missing, the first being trial {first}",
            row.task, row.wanted
        ));
    }
    say_some("warning", &warnings);
    print_rows(&rows, arguments.format)
}
