//! Turns settings into points, reading the files that they name.

use super::Settings;
use super::values::{MAX_POINTS, fractions, misspelt_ranges, whole_numbers};
use crate::error::{At, Result, refuse};
use crate::formats::demands::{self, Kind};
use crate::workload::{Demands, Memory, Placement, Point};
use hashbrown::HashMap;
use std::path::{Path, PathBuf};

const RANGE_KEYS: [&str; 6] = ["files", "users", "packets", "memory", "cache_sizes", "demands"];

/// What turning settings into points has read so far, and what the user must be told of it.
#[derive(Default)]
pub(crate) struct Inputs {
    /// Each file is read once, since it may be long, or a pipe.
    demands: HashMap<(Kind, PathBuf, Option<String>), Demands>,
    has_column: bool,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// Every combination of the settings' values, each checked. What is not set comes from the
/// demands or the cache sizes if they tell, and otherwise from the paper's point. `place` locates errors.
pub(crate) fn points(settings: &Settings, place: Option<&str>, inputs: &mut Inputs) -> Result<Vec<Point>> {
    let memories = |text: &str| fractions(text)?.into_iter().map(Memory::new).collect::<Result<Vec<_>>>();
    inputs.warn_of_ranges(settings);
    let demands = inputs.demands(settings)?;
    let placements =
        settings.names("placement", |name, _| Ok(vec![name.parse()?]))?.unwrap_or(vec![Placement::Random]);
    let own_sizes = settings.get("cache_sizes", |text| match settings.has("memory") {
        true => refuse!("this cannot be combined with memory (-M)"),
        false => memories(text),
    })?;
    let (mut files, mut users) = (4, 8);
    match &demands[0] {
        Demands::Popularity(weights) => files = weights.len(),
        Demands::Fixed(demands) => users = demands.len(),
        _ => {}
    }
    let files = settings.get("files", whole_numbers)?.unwrap_or(vec![files]);
    let users =
        settings.get("users", whole_numbers)?.unwrap_or(vec![own_sizes.as_ref().map_or(users, Vec::len)]);
    let packets = settings.get("packets", whole_numbers)?.unwrap_or(vec![220]);
    let memories = settings.get("memory", memories)?.unwrap_or(vec![1.into()]);

    let counts = [memories.len(), packets.len(), users.len(), files.len(), placements.len(), demands.len()];
    let total = counts.iter().fold(1usize, |total, &count| total.saturating_mul(count));
    if total > MAX_POINTS {
        refuse!("the values of -N, -K, -F and -M together are past the limit of {MAX_POINTS} points");
    }
    let point = |mut index: usize| {
        let [m, f, k, n, p, d] = counts.map(|count| (index % count, index /= count).0);
        let mut point = Point::new(files[n], users[k], packets[f], memories[m])
            .placement(placements[p])
            .demands(demands[d].clone());
        if let Some(sizes) = &own_sizes {
            if sizes.len() != users[k] {
                refuse!("--cache-sizes gives {} sizes for {} users (-K)", sizes.len(), users[k]);
            }
            point = point.cache_sizes(sizes);
        }
        point.sampler(0).map(|_| point)
    };
    let points = (0..total).map(point).collect::<Result<_>>();
    match place {
        Some(place) => points.at(place),
        None => points,
    }
}

impl Inputs {
    fn warn_of_ranges(&mut self, settings: &Settings) {
        for (text, origin) in RANGE_KEYS.iter().filter_map(|key| settings.text_and_origin(key)) {
            for warning in
                misspelt_ranges(&text.replace("zipf:", "")).map(|warning| format!("{origin}: {warning}"))
            {
                if !self.warnings.contains(&warning) {
                    self.warnings.push(warning);
                }
            }
        }
    }

    fn demands(&mut self, settings: &Settings) -> Result<Vec<Demands>> {
        let column = settings.get("column", |text| Ok(text.to_owned()))?;
        let demands = settings.names("demands", |text, folder| self.one_kind(text, folder, &column))?;
        self.has_column |= column.is_some();
        Ok(demands.unwrap_or(vec![Demands::Uniform]))
    }

    /// Once all points are made, warns of settings that had no effect.
    pub(crate) fn finish(&mut self) {
        if self.has_column && self.demands.is_empty() {
            self.warnings.push("--column has no effect without --demands table:FILE or trace:FILE".into());
        }
    }

    /// One kind of demands, or several for a list or range of Zipf exponents.
    fn one_kind(&mut self, text: &str, folder: &Path, column: &Option<String>) -> Result<Vec<Demands>> {
        let (name, argument) = text.split_once(':').unwrap_or((text, ""));
        let kind = match name.trim().to_lowercase().as_str() {
            "table" | "trace" if argument.trim().is_empty() => {
                refuse!("`{name}` needs a file, as in {name}:FILE")
            }
            "table" => Kind::Table,
            "trace" => Kind::Trace,
            "zipf" if text.contains(':') => {
                let exponents = fractions(argument.trim()).at("the Zipf exponent")?.into_iter();
                return Ok(exponents
                    .map(|ratio| Demands::Zipf(*ratio.numer() as f64 / *ratio.denom() as f64))
                    .collect());
            }
            _ => return Ok(vec![text.parse()?]),
        };
        let key = (kind, folder.join(argument.trim()), column.clone());
        if !self.demands.contains_key(&key) {
            let (weights, note) = demands::read(kind, &key.1, column.as_deref())?;
            self.notes.push(note);
            self.demands.insert(key.clone(), Demands::Popularity(weights.into()));
        }
        Ok(vec![self.demands[&key].clone()])
    }
}
