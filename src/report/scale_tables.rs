//! What `scale` found, as a table or as JSON.

use super::TextTable;
use crate::bits::Backend;
use crate::scaling::{Cost, Finding, Model, Sample, Series, Status, Study, Sweep, TOTAL, Variable, findings};
use crate::sorting;
use serde_json::{Value, json};
use std::io::{self, Write};

fn all_findings(study: &Study) -> Vec<Finding> {
    let mut all: Vec<_> = study.0.iter().flat_map(findings).collect();
    sorting::sort_by_key(&mut all, |finding| (finding.variable, finding.sweep, finding.files_per_user));
    all
}

/// The name that the JSON gives a value.
fn name(value: impl serde::Serialize) -> String {
    json!(value).as_str().unwrap_or_default().to_owned()
}

fn sweep_name(variable: Variable, sweep: Sweep, files_per_user: Option<usize>) -> String {
    let name = match (variable, sweep) {
        (Variable::Users, Sweep::FullLattice) => "K, F ~ 2^K",
        (Variable::Users, _) => "K, F fixed",
        (Variable::Packets, _) => "F, K fixed",
    };
    files_per_user.map_or(name.into(), |per_user| format!("{name}, {}", growing_library(per_user)))
}

pub(super) fn growing_library(files_per_user: usize) -> String {
    if files_per_user == 1 { "N=K".into() } else { format!("N={files_per_user}K") }
}

pub(crate) fn write_scale_table(out: &mut dyn Write, study: &Study) -> io::Result<()> {
    let mut findings = all_findings(study);
    findings.retain(|finding| finding.phase == TOTAL || finding.measure == Cost::Operations);
    let column = |cell: fn(&Finding) -> String| findings.iter().map(cell);
    fn law(finding: &Finding, value: f64) -> String {
        match (finding.fit.model, finding.variable) {
            (Model::Exponential, _) => format!("{value:.2}^K"),
            (Model::Power, Variable::Users) => format!("K^{value:.2}"),
            (Model::Power, Variable::Packets) => format!("F^{value:.2}"),
        }
    }
    TextTable::default()
        .text("sweep", column(|finding| sweep_name(finding.variable, finding.sweep, finding.files_per_user)))
        .text("scheme", column(|finding| finding.scheme.clone()))
        .text("engine", column(|finding| finding.engine.clone()))
        .text("phase", column(|finding| finding.phase.into()))
        .text("measure", column(|finding| name(finding.measure)))
        .text("range", column(|finding| format!("{}..{}", finding.from, finding.to)))
        .text("better fit", column(|finding| law(finding, finding.fit.estimate)))
        .text("95% interval", column(|finding| format!("{:.2} to {:.2}", finding.fit.low, finding.fit.high)))
        .text("claim", column(|finding| name(finding.claim)))
        .text(
            "claim as fitted",
            column(|finding| finding.claimed.map(|claimed| law(finding, claimed)).unwrap_or_default()),
        )
        .text("verdict", column(|finding| name(finding.verdict)))
        .write(out)?;

    let first_stop = |series| Some((series, Series::first_unmeasured(series)?));
    let stops: Vec<(&Series, &Sample)> =
        study.0.iter().filter(|series| series.sweep != Sweep::Map).filter_map(first_stop).collect();
    if !stops.is_empty() {
        writeln!(out)?;
    }
    let column =
        |cell: fn(&Series, &Sample) -> String| stops.iter().map(move |(series, sample)| cell(series, sample));
    TextTable::default()
        .text("sweep", column(|series, _| sweep_name(series.variable, series.sweep, series.files_per_user)))
        .text("scheme", column(|series, _| series.scheme.name()))
        .text("engine", column(|series, _| series.scheme.engine().to_string()))
        .text("stopped at", column(|_, sample| sample.point.size.to_string()))
        .text(
            "why",
            column(|series, sample| match sample.status {
                Status::Refused => "too large".into(),
                _ => format!("cut off after {} s", series.budget.as_secs_f64()),
            }),
        )
        .write(out)
}

pub(crate) fn write_scale_json(out: &mut dyn Write, study: &Study, backend: Backend) -> io::Result<()> {
    let points = |of_map: bool| {
        let series = study.0.iter().filter(|series| (series.sweep == Sweep::Map) == of_map);
        series
            .flat_map(|series| series.samples.iter().map(move |sample| point(series, sample)))
            .collect::<Vec<_>>()
    };
    let report = json!({ "format": 1, "backend": backend.to_string(), "fits": all_findings(study), "points": points(false), "map": points(true) });
    serde_json::to_writer_pretty(&mut *out, &report)?;
    writeln!(out)
}

fn point(series: &Series, sample: &Sample) -> Value {
    let mean = |measure: Cost, cost| Some(measure.of(cost) / series.trials as f64).filter(|&mean| mean > 0.0);
    let total = |measure| sample.costs.first().and_then(|cost| mean(measure, cost));
    let phase =
        |cost| json!({ "operations": mean(Cost::Operations, cost), "seconds": mean(Cost::Seconds, cost) });
    let phases: serde_json::Map<_, _> =
        sample.costs.iter().skip(1).map(|cost| (cost.name.into(), phase(cost))).collect();
    json!({
        "scheme": series.scheme.name(),
        "engine": series.scheme.engine().to_string(),
        "variable": series.variable,
        "sweep": series.sweep,
        "files_per_user": series.files_per_user,
        "files": sample.point.size.files,
        "users": sample.point.size.users,
        "packets": sample.point.size.packets,
        "memory": sample.point.caches.mean(),
        "status": sample.status,
        "trials": if sample.status == Status::Measured { series.trials } else { 0 },
        "load": sample.load,
        "operations": total(Cost::Operations),
        "seconds": total(Cost::Seconds),
        "trials_per_second": total(Cost::Seconds).map(f64::recip),
        "phases": phases,
    })
}
