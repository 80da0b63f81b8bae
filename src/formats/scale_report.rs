//! What `scale` measured and found, as JSON.

use crate::bits::Backend;
use crate::scaling::{Cost, Cut, Finding, PartCost, Sample, Series, Status, Summary, Sweep};
use serde_json::{Value, json};

pub(crate) fn scale_json(
    all: &[Series],
    summaries: &[Summary],
    findings: &[Finding],
    backend: Backend,
) -> String {
    let points = |of_map: bool| {
        let series = all.iter().filter(|series| (series.sweep == Sweep::Map) == of_map);
        series
            .flat_map(|series| series.samples.iter().map(move |sample| point(series, sample)))
            .collect::<Vec<_>>()
    };
    let report = json!({
        "format": 1,
        "backend": backend.to_string(),
        "claims": summaries.iter().filter(|summary| summary.claim.is_some()).collect::<Vec<_>>(),
        "fits": findings,
        "points": points(false),
        "map": points(true),
    });
    format!("{report:#}\n")
}

fn point(series: &Series, sample: &Sample) -> Value {
    let total = |measure| sample.costs.first().and_then(|cost| cost.of(measure));
    let phase = |cost: &PartCost| json!({ "operations": cost.of(Cost::Operations), "seconds": cost.of(Cost::Seconds) });
    let phases: serde_json::Map<_, _> =
        sample.costs.iter().skip(1).map(|cost| (cost.name.into(), phase(cost))).collect();
    let cut_by = series.cut.filter(|_| sample.status == Status::CutOff).map(|cut| match cut {
        Cut::Budget(_) => Cost::Seconds,
        Cut::Operations(_) => Cost::Operations,
    });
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
        "cut_by": cut_by,
        "trials": if sample.status == Status::Measured { series.trials } else { 0 },
        "load": sample.load,
        "operations": total(Cost::Operations),
        "seconds": total(Cost::Seconds),
        "trials_per_second": total(Cost::Seconds).map(f64::recip),
        "phases": phases,
    })
}
