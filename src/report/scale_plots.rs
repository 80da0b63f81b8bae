//! Plots of cost against K and F: as measured with the claimed slopes, and divided by the claim.

use super::chart::{Chart, Curve, Dot};
use super::family_map::family_map;
use super::scale_table::growing_library;
use crate::model::Size;
use crate::scaling::{Claim, Cost, Series, Study, Sweep, TOTAL, Variable};
use crate::schemes::Engine;
use std::collections::BTreeMap;

/// Each plot's file name and SVG.
pub(crate) fn scale_plots(study: &Study) -> Vec<(String, String)> {
    let mut plots = Vec::new();
    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    for series in study.0.iter().filter(|series| series.sweep != Sweep::Map) {
        by_name.entry(plot_name(series)).or_default().push(series);
    }
    for (name, series) in by_name {
        for (measure, unit) in [(Cost::Operations, "operations"), (Cost::Seconds, "seconds")] {
            let lines: Vec<_> = series.iter().flat_map(|series| lines(series, measure)).collect();
            if !lines.is_empty() {
                plots.push((format!("{name}-{unit}.svg"), cost_chart(series[0], &lines, unit).svg()));
                plots.push((
                    format!("{name}-{unit}-over-claim.svg"),
                    ratio_chart(series[0], &lines, unit).svg(),
                ));
            }
        }
    }
    for engine in [Engine::Paper, Engine::Fast] {
        let rows: Vec<_> = study
            .0
            .iter()
            .filter(|series| series.sweep == Sweep::Map && series.scheme.engine() == engine)
            .collect();
        plots.extend(family_map(&rows).map(|svg| (format!("map-{engine}.svg"), svg)));
    }
    plots
}

fn plot_name(series: &Series) -> String {
    let name = match (series.variable, series.sweep) {
        (Variable::Users, Sweep::FullLattice) => "full-lattice",
        (Variable::Users, _) => "users",
        (Variable::Packets, _) => "packets",
    };
    match series.files_per_user {
        None => name.into(),
        Some(1) => format!("{name}-and-files"),
        Some(per_user) => format!("{name}-and-files-{per_user}"),
    }
}

struct Line {
    label: String,
    claim: Option<Claim>,
    points: Vec<(Size, f64, f64)>,
}

/// A series' total and, for operations, its colouring and Algorithm 2 apart.
fn lines(series: &Series, measure: Cost) -> Vec<Line> {
    let name = series.scheme.name();
    let phases = match measure {
        Cost::Operations => vec![
            (TOTAL, "total".into()),
            ("colouring", "colouring".into()),
            ("elimination", "Algorithm 2".into()),
        ],
        Cost::Seconds => vec![(TOTAL, series.scheme.engine().to_string())],
    };
    let stop = if series.first_unmeasured().is_some() { " (cut off)" } else { "" };
    let line = |(phase, label): (_, String)| Line {
        label: format!("{name}, {label}{stop}"),
        claim: Claim::about(&name),
        points: series.curve(phase, measure),
    };
    phases.into_iter().map(line).filter(|line| !line.points.is_empty()).collect()
}

fn frame(series: &Series, y_label: String) -> Chart {
    let point = &series.samples[0].point;
    let (x_label, fixed) = match (series.variable, series.sweep) {
        (Variable::Users, Sweep::FullLattice) => {
            ("Number of users K", format!("F={} × 2^K", point.size.packets >> point.size.users))
        }
        (Variable::Users, _) => ("Number of users K", format!("F={}", point.size.packets)),
        (Variable::Packets, _) => ("File size F (packets)", format!("K={}", point.size.users)),
    };
    let (files, caches) = match series.files_per_user {
        Some(per_user) => {
            (growing_library(per_user), format!("M/N={:.3}", point.caches.mean() / point.size.files as f64))
        }
        None => (format!("N={}", point.size.files), point.caches.to_string()),
    };
    let title = format!("{files}, {fixed}, {caches}, {} demands", point.demands);
    Chart {
        title,
        x_label: x_label.into(),
        y_label,
        log_x: series.sweep == Sweep::Fixed,
        log_y: true,
        ..Chart::default()
    }
}

fn curve(label: String, points: &[(Size, f64, f64)], height: impl Fn(Size, f64) -> f64) -> Curve {
    Curve {
        label,
        dots: points
            .iter()
            .map(|&(size, x, cost)| Dot { x, y: height(size, cost), reach: f64::NAN })
            .collect(),
    }
}

fn cost_chart(series: &Series, lines: &[Line], unit: &str) -> Chart {
    // A claim fixes only a slope, so its guide starts where the first curve of its family does.
    let guide = |(claim, label): (Claim, &str)| {
        let line = lines.iter().find(|line| line.claim == Some(claim))?;
        let (start, _, cost) = line.points[0];
        Some(curve(label.into(), &line.points, |size, _| {
            cost * (claim.log_cost(size) - claim.log_cost(start)).exp()
        }))
    };
    Chart {
        curves: lines.iter().map(|line| curve(line.label.clone(), &line.points, |_, cost| cost)).collect(),
        guides: [(Claim::Lattice, "claimed slope, 2²ᴷ"), (Claim::Colouring, "claimed slope, K³F²")]
            .into_iter()
            .filter_map(guide)
            .collect(),
        ..frame(series, format!("Cost of one delivery ({unit})"))
    }
}

fn ratio_chart(series: &Series, lines: &[Line], unit: &str) -> Chart {
    // A polynomial cost over 4^K falls without end, and would flatten every other curve.
    const LOWEST: f64 = 1e-6;
    let ratio = |line: &Line| {
        let (claim, (start, _, first)) = (line.claim?, line.points[0]);
        let mut curve = curve(line.label.clone(), &line.points, |size, cost| {
            cost / first * (claim.log_cost(start) - claim.log_cost(size)).exp()
        });
        curve.dots.retain(|dot| dot.y >= LOWEST);
        Some(curve)
    };
    Chart {
        curves: lines.iter().filter_map(ratio).collect(),
        ..frame(series, format!("Cost ({unit}) ÷ claim, relative to the first point"))
    }
}
