//! Plots a results file against the parameter that was swept.

use super::chart::{Chart, Curve, Dot};
use crate::error::{At, Result, quoted, refuse};
use crate::experiment::{BOUND, digest_in, measure_names};
use crate::formats::{Fields, ResultsTable, Source};
use crate::statistics::{NORMAL_95, reach_95};
use clap::ValueEnum;
use hashbrown::{HashMap, HashSet};

const MAX_CURVES: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Quantity {
    Load,
    Gap,
    /// The ratio to the scheme of --against
    Ratio,
    Time,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Parameter {
    #[value(alias = "M")]
    Memory,
    #[value(alias = "K")]
    Users,
    #[value(alias = "F")]
    Packets,
    #[value(alias = "N")]
    Files,
    /// The exponent of Zipf demands
    Zipf,
}

/// For each parameter: its column, its symbol and its axis label.
const PARAMETERS: [[&str; 3]; 5] = [
    ["memory", "M", "Cache size M (files)"],
    ["users", "K", "Number of users K"],
    ["packets", "F", "File size F (packets)"],
    ["files", "N", "Number of files N"],
    ["demands", "Zipf A", "Zipf exponent A"],
];

struct Entry {
    scheme: String,
    parameters: [f64; 5],
    /// What else tells curves apart, as it would read in a legend.
    traits: Vec<String>,
    revision: String,
    y: f64,
    reach: f64,
}

impl Entry {
    fn read(fields: &Fields, quantity: Quantity) -> Result<Self> {
        let name = |column: &str| fields.text(column).to_lowercase();
        if ["total", "sum"].contains(&name("scheme").as_str()) && digest_in(&name("options")).is_none() {
            refuse!("this looks like a total and not a scheme; remove the row");
        }
        if fields.is_cut_short() {
            refuse!("the row is cut short; `xorcast merge` can save the others to a new file");
        }
        let mut parameters = [f64::NAN; 5];
        for (value, [column, ..]) in parameters.iter_mut().zip(PARAMETERS).take(4) {
            *value = fields.real(column)?;
        }
        parameters[4] = name("demands")
            .strip_prefix("zipf:")
            .and_then(|exponent| exponent.parse().ok())
            .unwrap_or(f64::NAN);
        let trials = fields.real("trials")?;
        let errors = if trials >= 2.0 { reach_95(trials as u64 - 1) } else { NORMAL_95 };
        let (y, reach) = match quantity {
            Quantity::Load => (fields.real("load")?, errors * fields.real("std_error")?),
            Quantity::Gap if name("scheme") == BOUND => (f64::NAN, f64::NAN),
            Quantity::Gap => (100.0 * fields.real("gap")?, 100.0 * errors * fields.real("gap_std_error")?),
            Quantity::Ratio => (fields.real("ratio")?, errors * fields.real("ratio_std_error")?),
            Quantity::Time => (fields.real("seconds_per_trial")?, f64::NAN),
        };
        if quantity == Quantity::Load && y.is_nan() && trials > 0.0 {
            refuse!("load: the value is missing");
        }
        let phrase = |before: &str, column: &str, after: &str| match name(column) {
            value if value.is_empty() => value,
            value => format!("{before}{value}{after}"),
        };
        let number = |column: &str| {
            fields
                .real(column)
                .map(|value| if value.is_nan() { String::new() } else { format!("{column} {value}") })
        };
        let traits = vec![
            phrase("", "placement", " placement"),
            phrase("", "access", " access").replace("own access", ""),
            if parameters[4].is_nan() { phrase("", "demands", " demands") } else { "Zipf demands".into() },
            if name("caches").contains('|') { name("caches").to_uppercase() } else { String::new() },
            phrase("", "engine", " engine"),
            digest_in(&name("options")).map_or(name("options"), String::from),
            if quantity == Quantity::Ratio {
                format!("against {}", fields.text("against"))
            } else {
                String::new()
            },
            number("seed")?,
        ];
        let revision = number("revision")?;
        Ok(Self { scheme: fields.text("scheme").into(), parameters, traits, revision, y, reach })
    }
}

/// The chart as SVG. Without `against`, the x axis is the parameter that has the most values.
pub(crate) fn plot_results(
    source: &Source,
    quantity: Quantity,
    against: Option<Parameter>,
    title: Option<&str>,
) -> Result<String> {
    let table = ResultsTable::parse(source)?;
    let mut entries = table
        .rows()
        .map(|fields| Entry::read(&fields, quantity).at(fields.place()))
        .collect::<Result<Vec<_>>>()?;
    let values = |parameter: &usize| {
        let known = entries.iter().map(|entry| entry.parameters[*parameter]).filter(|value| !value.is_nan());
        known.map(f64::to_bits).collect::<HashSet<_>>().len()
    };
    let swept = against.map_or_else(
        || (0..PARAMETERS.len()).rev().max_by_key(values).unwrap_or(0),
        |parameter| parameter as usize,
    );
    entries.retain(|entry| {
        !entry.parameters[swept].is_nan()
            && (entry.y > 0.0 || !entry.y.is_nan() && quantity != Quantity::Time)
    });
    let (column, y_label) = match quantity {
        Quantity::Load => ("load", "Mean load (files)"),
        Quantity::Gap => ("gap", "Gap to the lower bound (%)"),
        Quantity::Ratio => ("ratio", "Ratio of mean loads"),
        Quantity::Time => ("seconds_per_trial", "Time per trial (s)"),
    };
    if entries.is_empty() {
        let advice = match quantity {
            Quantity::Gap => "; run with `bound` among --schemes",
            Quantity::Ratio => "; run with --against",
            _ => "",
        };
        refuse!(
            "{}: no row has values of both `{}` and `{column}` to plot{advice}",
            source.name,
            PARAMETERS[swept][0]
        );
    }
    name_rival_revisions(&mut entries);
    for entry in &mut entries {
        let fixed = [3, 1, 2, 0, 4].into_iter().filter(|&parameter| parameter != swept);
        let show = |parameter: usize| match entry.parameters[parameter] {
            value if value.is_nan() => String::new(),
            value => format!("{}={}", PARAMETERS[parameter][1], (value * 1e6).round() / 1e6),
        };
        entry.traits = fixed.map(show).chain(entry.traits.iter().cloned()).collect();
    }

    let xs = entries.iter().map(|entry| entry.parameters[swept]);
    let (least, most) = (xs.clone().fold(f64::MAX, f64::min), xs.clone().fold(0.0, f64::max));
    let is_bunched_low = 3 * xs.filter(|&x| x < (least + most) / 2.0).count() >= 2 * entries.len();
    let (curves, shared) = curves(&entries, swept).at(&source.name)?;
    let chart = Chart {
        title: title.map_or(shared, String::from),
        x_label: PARAMETERS[swept][2].into(),
        y_label: y_label.into(),
        log_x: least >= 1.0 && most >= 16.0 * least && is_bunched_low,
        log_y: quantity == Quantity::Time,
        curves,
        guides: Vec::new(),
    };
    Ok(chart.svg())
}

/// A revision may change with the size, along one curve. It tells curves apart only where a point has two.
fn name_rival_revisions(entries: &mut [Entry]) {
    let (mut revisions, mut with_two) = (HashMap::new(), HashSet::new());
    for entry in &*entries {
        let point = (entry.scheme.to_lowercase(), entry.parameters.map(f64::to_bits), &entry.traits);
        if revisions.insert(point, &entry.revision).is_some_and(|other| *other != entry.revision) {
            with_two.insert(entry.scheme.to_lowercase());
        }
    }
    drop(revisions);
    for entry in entries {
        let is_named = with_two.contains(&entry.scheme.to_lowercase());
        entry.traits.push(if is_named { entry.revision.clone() } else { String::new() });
    }
}

/// A curve for each scheme and set of traits, and the traits that all share.
fn curves(entries: &[Entry], swept: usize) -> Result<(Vec<Curve>, String)> {
    const UNREMARKABLE: [&str; 6] =
        ["", "random placement", "uniform demands", "fast engine", "seed 0", "revision 1"];
    let mut groups: Vec<(&Entry, Vec<Dot>)> = Vec::new();
    for entry in entries {
        let dot = Dot { x: entry.parameters[swept], y: entry.y, reach: entry.reach };
        match groups.iter_mut().find(|(first, _)| {
            first.scheme.eq_ignore_ascii_case(&entry.scheme) && first.traits == entry.traits
        }) {
            Some((_, dots)) if dots.iter().any(|other| other.x == dot.x && other.y != dot.y) => {
                refuse!(
                    "{} has two different rows at {}={}; join them with `xorcast merge` first",
                    quoted(&entry.scheme),
                    PARAMETERS[swept][1],
                    dot.x
                )
            }
            Some((_, dots)) => dots.push(dot),
            None => groups.push((entry, vec![dot])),
        }
        if groups.len() > MAX_CURVES {
            refuse!(
                "the plot would be past the limit of {MAX_CURVES} curves; sweep fewer parameters at once"
            );
        }
    }
    // In a fixed order, a scheme keeps its style from plot to plot, whatever the order of the rows.
    groups.sort_by_key(|(entry, _)| {
        let name = entry.scheme.split(':').next().unwrap_or_default();
        let place = measure_names().position(|known| known.eq_ignore_ascii_case(name));
        let mut fixed = entry.parameters.map(f64::to_bits);
        fixed[swept] = 0;
        (place.unwrap_or(usize::MAX), entry.scheme.to_lowercase(), fixed, entry.traits.clone())
    });

    let is_shared =
        |index: usize| groups.iter().all(|(entry, _)| entry.traits[index] == entries[0].traits[index]);
    let remarks = |entry: &Entry, shared: bool| {
        let has_twin = |index: usize| {
            groups
                .iter()
                .any(|(other, _)| other.scheme == entry.scheme && other.traits[index] != entry.traits[index])
        };
        let is_worth_saying = |index: usize, text: &str| {
            let is_plain = UNREMARKABLE.contains(&text)
                || ["effort=", "digest=", "revision"].iter().any(|start| text.starts_with(start));
            is_shared(index) == shared && !text.is_empty() && (!is_plain || has_twin(index))
        };
        let said = entry.traits.iter().enumerate().filter(|(index, text)| is_worth_saying(*index, text));
        said.map(|(_, text)| text.as_str()).collect::<Vec<_>>().join(", ")
    };
    let curve = |(entry, dots): &(&Entry, Vec<Dot>)| match remarks(entry, false) {
        remarks if remarks.is_empty() => Curve { label: entry.scheme.clone(), dots: dots.clone() },
        remarks => Curve { label: format!("{} ({remarks})", entry.scheme), dots: dots.clone() },
    };
    Ok((groups.iter().map(curve).collect(), remarks(&entries[0], true)))
}
