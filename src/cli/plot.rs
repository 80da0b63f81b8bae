//! `xorcast plot`.

use super::output::print;
use crate::error::{Error, Result, refuse};
use crate::formats::ResultsTable;
use crate::report::{Parameter, Quantity, plot_results};
use clap::Args;
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub(super) struct Arguments {
    /// A CSV file from `xorcast run` or `xorcast merge`
    results: PathBuf,
    /// Where to write the figure [default: standard output]
    #[arg(long, value_name = "FIGURE.svg")]
    out: Option<PathBuf>,
    /// What to draw
    #[arg(short, long, value_enum, default_value = "load", ignore_case = true)]
    y: Quantity,
    /// What to draw it against [default: the parameter with the most values]
    #[arg(short, long, value_enum, ignore_case = true)]
    x: Option<Parameter>,
    /// The title, which may be empty [default: the parameters that all curves share]
    #[arg(long)]
    title: Option<String>,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let svg = plot_results(
        &ResultsTable::source(&arguments.results)?,
        arguments.y,
        arguments.x,
        arguments.title.as_deref(),
    )?;
    let Some(path) = &arguments.out else { return print(|out| out.write_all(svg.as_bytes())) };
    let name = path.display();
    if path.extension().is_some_and(|extension| {
        ["png", "pdf", "eps", "jpg", "csv"].iter().any(|other| extension.eq_ignore_ascii_case(other))
    }) {
        refuse!("--out {name}: the figure is SVG, so give it a name that ends in .svg");
    }
    if holds_other_data(path) {
        refuse!("--out {name} holds something other than a figure, and is left as it is");
    }
    std::fs::write(path, svg)
        .map_err(|error| Error::input(format!("--out {name} cannot be written: {error}")))
}

fn holds_other_data(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_named_svg = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    path.is_file()
        && std::fs::File::open(path)
            .and_then(|file| file.take(4096).read_to_end(&mut start))
            .is_ok_and(|length| length > 0)
        && !String::from_utf8_lossy(&start).contains("<svg")
        && (!is_named_svg || start.starts_with(b"scheme,"))
}
