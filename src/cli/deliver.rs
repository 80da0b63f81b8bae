//! `xorcast deliver`.

use super::flags::ProblemFlags;
use super::output::{print, say};
use super::verify::ensure_valid;
use crate::error::{At, Result, refuse};
use crate::experiment::{BOUND, Measure};
use crate::formats::{CodeJson, Settings, Source, Terms, effort, read_code};
use crate::memory;
use crate::model::{Size, bound_memory, lower_bound};
use crate::random::Seed;
use crate::report::write_transmissions;
use crate::schemes::{Engine, Meter, Sink, deliver_into, improve, parse_effort};
use clap::{Args, ValueEnum};
use serde::Serialize;
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    problem: ProblemFlags,
    /// uncoded, man, yma, jin, pulldown[:g], hcd, mhcd, hglc, ahglc, hgcc, grasp[:rounds], dsatur, rlf, ldg,
    /// cover[:effort], shrink[:effort] or bound
    #[arg(long, default_value = "shrink")]
    scheme: String,
    /// The seed of the scheme's random choices
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// fast or paper
    #[arg(long, default_value = "fast")]
    engine: Engine,
    /// How hard cover and shrink search [default: 1]
    #[arg(long)]
    effort: Option<String>,
    /// A valid code, as JSON, for shrink to improve
    #[arg(long, value_name = "CODE")]
    from: Option<PathBuf>,
    /// The form of standard output
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Serialize)]
struct Report<'a> {
    scheme: String,
    length: usize,
    load: f64,
    bound: usize,
    bound_is_exact: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    array_length: Option<usize>,
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    operations: serde_json::Map<String, serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    transmissions: Option<CodeJson<'a>>,
}

pub(super) fn load(length: usize, size: Size) -> f64 {
    length as f64 / size.packets as f64
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let effort = effort(&Settings::default().flag("effort", arguments.effort.as_ref()))?;
    let measure = Measure::named(&arguments.scheme, effort, arguments.engine).at("--scheme")?;
    let problem = arguments.problem.read()?;
    let (instance, seed) = (&problem.instance, Seed::new(arguments.seed));
    memory::ensure_fits("the bound", instance.size().bytes() + bound_memory(instance.size()))?;
    let mut operations = serde_json::Map::new();
    let (scheme, code) = match (measure, &arguments.from) {
        (Measure::Scheme(scheme), Some(path)) if scheme.name() == "shrink" => {
            scheme.working_memory(instance.size()).at("shrink")?;
            let start = read_code(&Source::read(path)?, instance.size())?;
            ensure_valid(&problem, &start, &format!("--from {}", path.display()))?;
            let effort =
                arguments.scheme.split_once(':').map_or(Ok(effort), |(_, effort)| parse_effort(effort))?;
            (scheme.name(), Some(improve(instance, &start, effort, seed)?))
        }
        (_, Some(_)) => refuse!("--from works only with --scheme shrink"),
        (Measure::Scheme(scheme), None) => {
            let mut sink =
                deliver_into(Sink::building().measured_by(Meter::started()), &*scheme, instance, seed)?;
            if scheme.engine() == Engine::Paper {
                let phases = sink.meter.finish();
                operations.extend(phases.iter().map(|phase| (phase.name.into(), phase.operations.into())));
            }
            (scheme.name(), Some(sink.into_code()))
        }
        (Measure::Bound, None) => (BOUND.into(), None),
        (Measure::Asymptotic, None) => {
            refuse!("--scheme: `asymptotic` is a mean over instances; use `xorcast run`")
        }
    };

    let bound = lower_bound(instance);
    let length = code.as_ref().map_or(bound.length, |code| code.len());
    let report = Report {
        scheme,
        length,
        load: load(length, instance.size()),
        bound: bound.length,
        bound_is_exact: bound.exact,
        optimal: code.as_ref().map(|_| length == bound.length),
        array_length: if let Terms::Array(own) = &problem.terms { Some(own.len()) } else { None },
        operations,
        transmissions: code.as_ref().map(|code| CodeJson(code, instance.size())),
    };
    if !bound.exact {
        say("note: the bound comes from a search: it is valid, but may not be the best one");
    }
    print(|out| match arguments.format {
        Format::Json => {
            serde_json::to_writer(&mut *out, &report).map_err(io::Error::from).and_then(|()| writeln!(out))
        }
        Format::Text => {
            write_summary(out, &report)?;
            code.iter().try_for_each(|code| write_transmissions(out, &problem, code))
        }
    })
}

fn write_summary(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let Report { scheme, length, load, bound, .. } = report;
    writeln!(out, "{scheme}: length {length}, load {}", (load * 1e6).round() / 1e6)?;
    match report.optimal {
        Some(true) => writeln!(out, "It meets the lower bound, so it is proven optimal.")?,
        Some(false) => writeln!(out, "The lower bound is {bound}.")?,
        None => {}
    }
    if let Some(own) = report.array_length {
        let comparison =
            ["shorter than", "as long as", "longer than"][(length.cmp(&own) as isize + 1) as usize];
        writeln!(out, "The array is valid. This is {comparison} its own code, of length {own}.")?;
    }
    report.operations.iter().try_for_each(|(phase, count)| writeln!(out, "Operations in {phase}: {count}"))
}
