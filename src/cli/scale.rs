//! `xorcast scale`.

use super::output::{print, progress_bar, save, say, tell};
use super::program_flags::ProgramFlags;
use crate::bits::Backend;
use crate::error::counted;
use crate::error::{Error, Result};
use crate::experiment::{default_threads, thread_pool};
use crate::formats::{Profile, Settings, study};
use crate::memory::{self, Needs};
use crate::output::{Draft, Target};
use crate::report::{scale_plots, write_scale_json, write_scale_table};
use crate::setting::OUT;
use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct Arguments {
    /// A TOML file that lists the sweeps (series of growing sizes), or a name from `xorcast profiles` [default: scale]
    profile: Option<PathBuf>,
    /// Keep only the sweeps of these schemes
    #[arg(long, value_name = "A,B")]
    schemes: Option<String>,
    /// Keep only the sweeps of this engine: fast or paper
    #[arg(long)]
    engine: Option<String>,
    /// The seconds that one size may take. If it takes longer, it and the larger sizes are left out
    #[arg(long, value_name = "SECONDS")]
    budget: Option<String>,
    /// How many instances to measure at each size
    #[arg(long)]
    trials: Option<String>,
    /// The seed of the random numbers. The same seed gives the same counts of operations
    #[arg(long)]
    seed: Option<String>,
    /// How many sweeps to run at once. 1 gives the steadiest times [default: all cores]
    #[arg(long)]
    threads: Option<usize>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "table", ignore_case = true)]
    format: Format,
    /// Write the SVG plots and scale.json into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    programs: ProgramFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Table,
    Json,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let profile = arguments.profile.as_deref().map_or_else(|| Profile::built_in("scale"), Profile::load)?;
    let flags = Settings::default()
        .flag("budget", arguments.budget.as_ref())
        .flag("trials", arguments.trials.as_ref())
        .flag("seed", arguments.seed.as_ref());
    let choice = Settings::default()
        .flag("schemes", arguments.schemes.as_ref())
        .flag("engine", arguments.engine.as_ref());
    let own = arguments.programs.schemes()?;
    let mut study =
        tell(|messages| messages.reading(|inputs| study(&profile, &flags, &choice, &own, inputs)))?;
    // Each sweep checks the memory of its own points as it reaches them.
    let needs = Needs { bytes: 0, shared: 0, programs: own.names().len() };
    let threads = memory::threads_that_fit("a sweep", needs, default_threads(arguments.threads)?)?;
    let (backend, pool) = (Backend::active()?, thread_pool(threads)?);
    if let Some(folder) = &arguments.out {
        Target::create_folder(OUT, folder)?;
        // A folder that cannot be written is found before the sweeps run.
        Draft::new(&Target::new(OUT, &folder.join("scale.json"))?)?;
    }

    say(format_args!("{backend} back end, {}", counted(study.0.len(), "sweep")));
    let bar = progress_bar(study.0.len() as u64);
    study.measure(&pool, || bar.inc(1))?;
    drop(bar);
    print(|out| match arguments.format {
        Format::Table => write_scale_table(out, &study),
        Format::Json => write_scale_json(out, &study, backend),
    })?;

    let Some(folder) = &arguments.out else {
        say("note: --out DIR also draws the plots and the map of which family is faster");
        return Ok(());
    };
    let mut json = Vec::new();
    write_scale_json(&mut json, &study, backend).map_err(|error| Error::failed(error.to_string()))?;
    let save_as = |name: &str, bytes: &[u8]| save(&Target::new(OUT, &folder.join(name))?, bytes);
    save_as("scale.json", &json)?;
    scale_plots(&study).iter().try_for_each(|(name, svg)| save_as(name, svg.as_bytes()))
}
