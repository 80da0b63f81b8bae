//! Turns a profile and flags into the rows that `run` is to measure.

use super::{Inputs, Profile, Settings, points};
use crate::error::{Result, choose, quoted, refuse};
use crate::experiment::{Experiment, Measure, Request, Row};
use crate::schemes::{DEFAULT_EFFORT, Engine, parse_effort};
use crate::workload::parse_whole;
use std::path::Path;

const POINT_KEYS: [&str; 8] =
    ["files", "users", "packets", "memory", "cache_sizes", "placement", "demands", "column"];
/// The most rows in a run. A results file with this many is still within the limit on tables.
const MAX_ROWS: usize = 250_000;

/// The experiment, and notes for the user. Its rows are in order of experiment, point and scheme.
pub(crate) fn requests(
    profile: &Profile,
    flags: &Settings,
    inputs: &mut Inputs,
) -> Result<(Experiment, Vec<String>)> {
    if let (true, Some(name)) = (profile.is_for_scale(), &profile.name) {
        refuse!("{name} has sweeps, so it is a profile for `xorcast scale`");
    }
    let moves_points = POINT_KEYS.iter().any(|key| flags.has(key));
    let (mut experiment, mut notes) = (Experiment::new(0), Vec::new());
    for section in profile.experiments() {
        let common = section.settings.under(flags);
        let mut rows = Vec::new();
        for name in scheme_names(&common, "mhcd,ahglc,bound")? {
            let changes = section
                .by_scheme
                .iter()
                .filter(|(scheme, _)| *scheme == name || name.split(':').next() == Some(scheme));
            let settings = changes
                .fold(section.settings.clone(), |settings, (_, change)| settings.under(change))
                .under(flags);
            profile.check_keys(&settings)?;
            experiment.verifies |= settings
                .get("verify", |text| choose("value", text, &[("true", true), ("false", false)]))?
                .unwrap_or(false);
            let published = settings
                .get("published", |text| number_within(text, 0.0, f64::MAX))?
                .filter(|_| !moves_points);
            let precision = settings.get("precision", |text| number_within(text, 0.0, 1.0))?;
            let seed = settings.get("seed", parse_whole)?.unwrap_or(0);
            let trials = settings.get("trials", parse_whole)?.unwrap_or(1000);
            let points = points(&settings, section.place.as_deref(), inputs)?;
            for engine in engines(&settings)? {
                let measure = Measure::named(&name, effort(&settings)?, engine)?;
                let total = experiment.requests.len() + rows.len() + points.len();
                if total > MAX_ROWS {
                    refuse!("points times schemes is past the limit of {MAX_ROWS} rows");
                }
                Row::ensure_room_for(total)?;
                for (index, point) in points.iter().enumerate() {
                    notes.extend(point.rounding_note());
                    if matches!(measure, Measure::Asymptotic) && !point.has_asymptotic_load() {
                        notes.push("`asymptotic` is left out where equation (3) does not apply: it needs random placement, uniform demands and equal caches".into());
                        continue;
                    }
                    rows.push((
                        index,
                        Request {
                            point: point.clone(),
                            measure: measure.clone(),
                            seed,
                            trials,
                            precision,
                            published,
                        },
                    ));
                }
            }
        }
        rows.sort_by_key(|&(index, _)| index);
        experiment.requests.extend(rows.into_iter().map(|(_, request)| request));
    }
    let mut seen = hashbrown::HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    if experiment.requests.is_empty() {
        refuse!("--schemes: there is nothing to run, as {}", notes.pop().unwrap_or_default());
    }
    Ok((experiment, notes))
}

/// The valid names under `schemes`, in lower case.
pub(super) fn scheme_names(settings: &Settings, default: &str) -> Result<Vec<String>> {
    let valid = |name: &str, _: &Path| {
        Measure::named(name, DEFAULT_EFFORT, Engine::Fast).map(|_| vec![name.to_lowercase()])
    };
    Ok(settings.names("schemes", valid)?.unwrap_or_else(|| default.split(',').map(String::from).collect()))
}

pub(crate) fn effort(settings: &Settings) -> Result<u32> {
    Ok(settings.get("effort", parse_effort)?.unwrap_or(DEFAULT_EFFORT))
}

pub(super) fn engines(settings: &Settings) -> Result<Vec<Engine>> {
    Ok(settings.names("engine", |name, _| Ok(vec![name.parse()?]))?.unwrap_or(vec![Engine::Fast]))
}

/// A number strictly between two others.
pub(super) fn number_within(text: &str, low: f64, high: f64) -> Result<f64> {
    match text.parse::<f64>() {
        Ok(number) if low < number && number < high => Ok(number),
        _ if high == f64::MAX => refuse!("{} is not a number above {low}", quoted(text)),
        _ => refuse!("{} is not a number between {low} and {high}", quoted(text)),
    }
}
