//! `xorcast run`.

use super::flags::PointFlags;
use super::output::{RowFormat, print, print_rows, progress_bar, reading, say, say_some};
use super::signals::Signals;
use crate::error::{Result, refuse};
use crate::experiment::{Row, Schedule, Shard, rows_of_other_revisions};
use crate::formats::{Profile, ResultsFile, requests};
use clap::Args;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const SAVE_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Args)]
#[command(
    after_help = "-N, -K, -F, -M and a Zipf exponent each take a value, a list (1,2,4) or a range (4:12, 0:0.25:4)."
)]
pub(super) struct Arguments {
    /// A TOML file, or a name from `xorcast profiles`; flags override it
    profile: Option<PathBuf>,
    /// Any of uncoded, man, yma, jin, pulldown[:g], hcd, mhcd, hglc, ahglc, hgcc, grasp[:rounds], dsatur, rlf, ldg,
    /// cover[:effort], shrink[:effort], bound and asymptotic; or `all`, for those that suit each point [default: mhcd,ahglc,bound]
    #[arg(long, alias = "scheme", value_name = "A,B")]
    schemes: Option<String>,
    /// Trials at each point [default: 1000]
    #[arg(long)]
    trials: Option<String>,
    /// Stop a row once its 95% half-width is within this fraction of its mean; --trials is the cap
    #[arg(long, value_name = "FRACTION")]
    precision: Option<String>,
    /// fast or paper [default: fast]
    #[arg(long)]
    engine: Option<String>,
    /// How hard cover and shrink search [default: 1]
    #[arg(long)]
    effort: Option<String>,
    /// Threads to use [default: all that are given]
    #[arg(long)]
    threads: Option<usize>,
    /// Build and verify the code of every trial
    #[arg(long)]
    verify: bool,
    /// Also give each row's time by phase
    #[arg(long)]
    phases: bool,
    /// The form of standard output
    #[arg(long, value_enum, default_value = "table", ignore_case = true)]
    format: RowFormat,
    /// Save results here as work proceeds, and carry on from what it already holds
    #[arg(long, value_name = "RESULTS.csv")]
    out: Option<PathBuf>,
    /// Run only share i of n, counting from 0; `xorcast merge` joins the shares
    #[arg(long, value_name = "i/n", allow_hyphen_values = true)]
    shard: Option<Shard>,
    /// Check the parameters and say how much work they ask for, without doing it
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    point: PointFlags,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let profile = arguments.profile.as_deref().map(Profile::load).transpose()?.unwrap_or_default();
    let flags = (arguments.point.settings())
        .flag("schemes", arguments.schemes.as_ref())
        .flag("trials", arguments.trials.as_ref())
        .flag("precision", arguments.precision.as_ref())
        .flag("engine", arguments.engine.as_ref())
        .flag("effort", arguments.effort.as_ref())
        .flag("verify", arguments.verify.then(|| "true".into()).as_ref());
    let (mut experiment, notes) = reading(|inputs| requests(&profile, &flags, inputs))?;
    if arguments.shard.is_some() && experiment.requests.iter().any(|request| request.precision.is_some()) {
        refuse!("--precision cannot be combined with --shard, as no shard sees all the trials");
    }
    experiment.shard = arguments.shard.unwrap_or(Shard::WHOLE);
    experiment.threads = arguments.threads;
    experiment.times_phases = arguments.phases;
    let mut schedule = Schedule::new(&experiment)?;
    if arguments.dry_run {
        say_some("note", &notes);
        return print(|out| {
            writeln!(out, "{} rows, {} trials in all", schedule.rows().len(), schedule.left())
        });
    }
    let file = arguments.out.as_deref().map(ResultsFile::open).transpose()?;

    let threads = schedule.threads;
    say(format_args!(
        "{} back end, {threads} thread{}",
        schedule.backend,
        if threads == 1 { "" } else { "s" }
    ));
    say_some("note", &notes);
    match file {
        Some((mut file, warnings)) => {
            say_some("warning", &warnings);
            schedule.resume(file.rows());
            run_saving(&schedule, &mut file)?;
        }
        None => run_unsaved(&schedule, arguments.format)?,
    }
    for (row, needed) in schedule.imprecise_rows() {
        say(format_args!(
            "warning: {} has not reached --precision in {} trials; it needs about {needed} (--trials)",
            row.task,
            row.trials()
        ));
    }
    print_rows(&schedule.rows(), arguments.format)
}

fn run_unsaved(schedule: &Schedule, format: RowFormat) -> Result<()> {
    let signals = Signals::catch()?;
    run_watching(schedule, || {
        if !signals.has_caught() {
            return Ok(());
        }
        say("\ninterrupted: these are the rows so far; with --out, a run can be carried on");
        let mut rows = schedule.rows();
        rows.retain(|row| row.trials() > 0 || row.is_formula());
        print_rows(&rows, format).and_then(|()| signals.end_process())
    })
}

fn run_watching(schedule: &Schedule, mut watch: impl FnMut() -> Result<()>) -> Result<()> {
    let total = schedule.left();
    let bar = progress_bar(total);
    schedule.run(|| {
        bar.set_position(total - schedule.left());
        watch()
    })
}

fn run_saving(schedule: &Schedule, file: &mut ResultsFile) -> Result<()> {
    let signals = Signals::catch()?;
    let saved: u64 = schedule.rows().iter().map(|row| row.trials()).sum();
    if saved > 0 {
        say(format_args!("note: keeping {saved} saved trials, with {} left to run", schedule.left()));
    }
    let outdated: u64 = rows_of_other_revisions(file.rows(), &schedule.rows()).map(Row::trials).sum();
    if outdated > 0 {
        say(format_args!(
            "note: {outdated} saved trials are of another revision, in which a seed gave other lengths; they stay in \
             the file, in rows of their own"
        ));
    }
    if saved > 0 && schedule.verifies {
        say("note: --verify checks only the trials that run now");
    }
    if saved > 0 && schedule.times_phases {
        say("note: --phases times only the trials that run now");
    }
    file.save(schedule.rows())?;
    let mut next_save = Instant::now() + SAVE_INTERVAL;
    let result = run_watching(schedule, || {
        let (is_interrupted, start) = (signals.has_caught(), Instant::now());
        if is_interrupted || start >= next_save {
            file.save(schedule.rows())?;
            // A very large file is saved less often, so that saving stays a small part of the work.
            next_save = Instant::now() + SAVE_INTERVAL.max(4 * start.elapsed());
        }
        if is_interrupted {
            say("\ninterrupted: the results so far are saved, and the same command carries on");
            signals.end_process()?;
        }
        Ok(())
    });
    result.and(file.save(schedule.rows()))
}
