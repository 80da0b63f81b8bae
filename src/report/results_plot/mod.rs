//! Plots results files against the parameter that was swept.

mod axes;
mod curves;
mod entry;
mod file_names;
mod following;
mod legend;
mod proportions;
mod selection;
mod shards;

pub(crate) use axes::{Parameter, Quantity};

use super::figure::{Chart, Curve, Dot, Figure, Width};
use crate::error::{Result, counted, quoted, refuse};
use crate::formats::{Fields, Source};
use clap::ValueEnum;
use curves::Series;
use entry::{Entry, for_each_row};
use file_names::FileNames;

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
    /// The schemes to draw; all of them if it is empty.
    pub only: &'a [String],
    /// Each is `OLD=NEW`.
    pub labels: &'a [String],
    pub title: Option<&'a str>,
    pub log: Option<LogAxes>,
    pub width: Width,
}

/// The figure. `notes` gains what it leaves out, even if there is an error.
pub(crate) fn plot_results(
    sources: Vec<Source>,
    options: &PlotOptions,
    notes: &mut Vec<String>,
) -> Result<Figure> {
    let files = sources.iter().map(|source| source.name.as_str()).collect::<Vec<_>>().join(", ");
    let (mut entries, file_names) = read_entries(sources, options.y, notes)?;
    selection::keep_only(&mut entries, options.only)?;
    let x = axes::choose_x(&entries, options.x, notes);
    selection::keep_drawable(&mut entries, x, options, &files, notes)?;

    file_names.replace_digests(&mut entries);
    curves::name_rival_revisions(&mut entries);
    entries.iter_mut().for_each(|entry| entry.sweep(x));
    proportions::join_proportional_sizes(&mut entries, x);
    following::join_following_sizes(&mut entries, x);
    let series = curves::sort_into_series(&entries, x)?;
    let labels = legend::renamed(&legend::labels(&series, x), options.labels)?;

    let (log_x, log_y) = match options.log {
        Some(axes) => {
            (matches!(axes, LogAxes::X | LogAxes::Both), matches!(axes, LogAxes::Y | LogAxes::Both))
        }
        None => (axes::is_geometric(&entries, x), options.y == Quantity::Time),
    };
    let mut chart = Chart {
        title: options.title.map_or_else(|| legend::title(&series), String::from),
        x_label: x.axis_label().into(),
        y_label: options.y.axis_label().into(),
        x_scale: axes::x_scale(&entries, x, log_x),
        y_scale: axes::y_scale(&entries, options.y, log_y),
        width: options.width,
        curves: series.iter().zip(labels).map(|(series, label)| curve(series, label, x)).collect(),
        guides: Vec::new(),
        spare_x: entries.iter().map(|entry| entry.stated(x)).collect(),
        varies_markers: true,
    };
    let hidden = chart.drop_hidden();
    if chart.curves.is_empty() {
        refuse!("{files}: the axes can show none of the points; a logarithmic one (--log) has no zero");
    }
    if hidden > 0 {
        notes.push(format!("the logarithmic axis leaves out {} at zero", counted(hidden, "point")));
    }
    Ok(chart.draw())
}

fn read_entries(
    sources: Vec<Source>,
    y: Quantity,
    notes: &mut Vec<String>,
) -> Result<(Vec<Entry>, FileNames)> {
    let mut file_names = FileNames::default();
    for source in &sources {
        let (mut is_empty, mut extra_cell) = (true, None);
        for_each_row(std::slice::from_ref(source), &mut |_, fields| {
            if std::mem::take(&mut is_empty) {
                notes.extend(note_on_unknown_columns(source, fields));
            }
            extra_cell = extra_cell.take().or(fields.check_width()?);
            file_names.learn(fields);
            Ok(())
        })?;
        notes.extend(extra_cell);
        if is_empty {
            notes.push(format!("{} holds no results", source.name));
        }
    }
    let mut entries = Vec::new();
    for_each_row(&shards::join_shards(sources, notes)?, &mut |source, fields| {
        entries.push(Entry::read(&source.name, fields, y)?);
        Ok(())
    })?;
    Ok((entries, file_names))
}

/// In a file from elsewhere, such a column may have been meant to tell curves apart.
fn note_on_unknown_columns(source: &Source, fields: &Fields) -> Option<String> {
    let names: Vec<_> = fields.unknown_columns().map(|name| quoted(name)).collect();
    let is_bare = fields.optional_text("check").is_empty();
    (is_bare && !names.is_empty()).then(|| {
        format!(
            "{}: the plot leaves out {}; N, K and F need the headings files, users and packets",
            source.name,
            names.join(", ")
        )
    })
}

fn curve(series: &Series, label: String, x: Parameter) -> Curve {
    let dots = series.iter().map(|entry| Dot { x: entry.value(x), y: entry.y, reach: entry.reach });
    Curve {
        scheme: series[0].scheme.clone(),
        label,
        dots: dots.collect(),
        is_horizontal: series[0].ignores(x),
    }
}
