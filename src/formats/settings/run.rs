//! Turns a profile and flags into the rows that `run` is to measure.

use super::{Inputs, Profile, Settings, points};
use crate::error::{Error, Result, choose, quoted, refuse};
use crate::experiment::{Experiment, Measure, Request, Row, measure_names};
use crate::memory;
use crate::schemes::{DEFAULT_EFFORT, Engine, parse_effort, scheme_names as built_in_schemes, trial_memory};
use crate::workload::{Point, parse_whole};
use std::path::Path;

const ALL: &str = "all";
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
        let listed = listed_schemes(&common, "mhcd,ahglc,bound")?;
        for name in with_all_spelt_out(&listed) {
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
                    if !listed.contains(&name)
                        && let Some(reason) = unsuitability(&measure, point, experiment.verifies)
                    {
                        inputs.notes.push(format!("`{name}` is left out at {}: {reason}", point.size));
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
    inputs.notes.retain(|note| seen.insert(note.clone()));
    if experiment.requests.is_empty() {
        refuse!("--schemes: there is nothing to run, as {}", notes.pop().unwrap_or_default());
    }
    Ok((experiment, notes))
}

/// Why `all` leaves a scheme out at a point, if it does.
fn unsuitability(measure: &Measure, point: &Point, verifies: bool) -> Option<Error> {
    let Measure::Scheme(scheme) = measure else { return None };
    let bytes = scheme.working_memory(point.size).and_then(|_| trial_memory(&**scheme, point.size, verifies));
    bytes.and_then(|bytes| memory::threads_that_fit("one trial", bytes, 1)).err()
}

/// The valid names under `schemes`, in lower case, with every built-in scheme in place of `all`.
pub(super) fn scheme_names(settings: &Settings, default: &str) -> Result<Vec<String>> {
    let listed = listed_schemes(settings, default)?;
    let is_wanted = |name: &String| listed.contains(name) || built_in_schemes().any(|known| known == name);
    Ok(with_all_spelt_out(&listed).into_iter().filter(is_wanted).collect())
}

fn with_all_spelt_out(listed: &[String]) -> Vec<String> {
    let spelt_out = |name: &String| match name.as_str() {
        ALL => measure_names().map(String::from).collect(),
        _ => vec![name.clone()],
    };
    listed.iter().flat_map(spelt_out).collect()
}

fn listed_schemes(settings: &Settings, default: &str) -> Result<Vec<String>> {
    let valid = |name: &str, _: &Path| {
        if name.eq_ignore_ascii_case(ALL) {
            return Ok(vec![ALL.into()]);
        }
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
