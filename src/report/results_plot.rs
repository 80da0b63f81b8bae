//! Plots a results file against the parameter that was swept.

use super::figure::{Chart, Figure, Scale, Width};
use super::results_curves::{Entry, PARAMETERS, Parameter, Quantity, complete_traits, curves};
use crate::error::{At, Result, counted, refuse};
use crate::formats::{ResultsTable, Source};
use crate::model::Size;
use clap::ValueEnum;
use hashbrown::HashSet;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum LogAxes {
    X,
    Y,
    #[value(alias = "xy")]
    Both,
    None,
}

/// What is None is chosen to suit the results.
pub(crate) struct PlotOptions<'a> {
    pub y: Quantity,
    pub x: Option<Parameter>,
    pub title: Option<&'a str>,
    pub log: Option<LogAxes>,
    pub width: Width,
}

/// The figure, and notes of what it leaves out.
pub(crate) fn plot_results(source: &Source, options: &PlotOptions) -> Result<(Figure, Vec<String>)> {
    let table = ResultsTable::parse(source)?;
    let entries = table.rows().map(|fields| Entry::read(&fields, options.y).at(fields.place()));
    let mut entries = entries.collect::<Result<Vec<_>>>()?;
    let swept = options.x.map_or_else(|| with_most_values(&entries), |parameter| parameter as usize);
    let mut notes = Vec::new();
    let lacking = entries.iter().filter(|entry| options.y == Quantity::Ratio && entry.y.is_nan()).count();
    if lacking > 0 {
        let rows = counted(lacking, "row");
        notes.push(format!("{rows} left out, for want of a ratio: the reference's load is zero, or --against did not see all trials"));
    }
    entries.retain(|entry| {
        !entry.parameters[swept].is_nan()
            && (entry.y > 0.0 || !entry.y.is_nan() && options.y != Quantity::Time)
    });
    let (column, y_label, advice) = match options.y {
        Quantity::Load => ("load", "Mean load (files)", ""),
        Quantity::Gap => ("gap", "Gap to the lower bound (%)", "; run with `bound` among --schemes"),
        Quantity::Ratio => ("ratio", "Ratio of mean loads", "; run with --against"),
        Quantity::Time => ("seconds_per_trial", "Time per trial (s)", ""),
    };
    if entries.is_empty() {
        refuse!(
            "{}: no row has values of both `{}` and `{column}` to plot{advice}",
            source.name,
            PARAMETERS[swept][0]
        );
    }
    complete_traits(&mut entries, swept);
    let (curves, shared) = curves(&entries, swept).at(&source.name)?;
    let (log_x, log_y) = match options.log {
        Some(axes) => {
            (matches!(axes, LogAxes::X | LogAxes::Both), matches!(axes, LogAxes::Y | LogAxes::Both))
        }
        None => (is_geometric(&entries, swept), options.y == Quantity::Time),
    };
    let mut chart = Chart {
        title: options.title.map_or(shared, String::from),
        x_label: PARAMETERS[swept][2].into(),
        y_label: y_label.into(),
        x_scale: Scale { is_log: log_x, ..scale_of(&entries, swept) },
        y_scale: Scale {
            is_log: log_y,
            possible: (0.0, most_possible(&entries, options.y)),
            is_whole: false,
        },
        width: options.width,
        curves,
        guides: Vec::new(),
    };
    let hidden = chart.drop_hidden();
    if chart.curves.is_empty() {
        refuse!(
            "{}: the axes can show none of the points; a logarithmic one (--log) has no zero",
            source.name
        );
    }
    if hidden > 0 {
        notes.push(format!("the logarithmic axis leaves out {} at zero", counted(hidden, "point")));
    }
    Ok((chart.draw(), notes))
}

fn with_most_values(entries: &[Entry]) -> usize {
    let values = |parameter: &usize| {
        let known = entries.iter().map(|entry| entry.parameters[*parameter]).filter(|value| !value.is_nan());
        known.map(f64::to_bits).collect::<HashSet<_>>().len()
    };
    (0..PARAMETERS.len()).rev().max_by_key(values).unwrap_or(0)
}

/// Whether the values span a wide range, and bunch at its low end.
fn is_geometric(entries: &[Entry], swept: usize) -> bool {
    let values = entries.iter().map(|entry| entry.parameters[swept]);
    let (least, most) = (values.clone().fold(f64::MAX, f64::min), values.clone().fold(0.0, f64::max));
    least >= 1.0
        && most >= 16.0 * least
        && 3 * values.filter(|&x| x < (least + most) / 2.0).count() >= 2 * entries.len()
}

/// The largest value of a parameter; infinite if the file lacks it.
fn largest(entries: &[Entry], parameter: Parameter) -> f64 {
    let values = entries.iter().map(|entry| entry.parameters[parameter as usize]);
    values.filter(|value| !value.is_nan()).reduce(f64::max).unwrap_or(f64::INFINITY)
}

fn scale_of(entries: &[Entry], swept: usize) -> Scale {
    let count = |most: f64| Scale { possible: (1.0, most), is_whole: true, ..Scale::default() };
    match Parameter::value_variants()[swept] {
        Parameter::Memory => {
            Scale { possible: (0.0, largest(entries, Parameter::Files)), ..Scale::default() }
        }
        Parameter::Users => count(Size::MAX_USERS as f64),
        Parameter::Packets | Parameter::Files => count(f64::INFINITY),
        Parameter::Zipf => Scale::default(),
    }
}

fn most_possible(entries: &[Entry], quantity: Quantity) -> f64 {
    if quantity != Quantity::Load {
        return f64::INFINITY;
    }
    // Some schemes send more than the whole library, but none more than a file for each user.
    let users = largest(entries, Parameter::Users);
    let library = users.min(largest(entries, Parameter::Files));
    if entries.iter().all(|entry| entry.y <= library) { library } else { users }
}
