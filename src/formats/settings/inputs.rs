//! The files that settings name, and what the user must be told of them.

use super::Settings;
use super::values::{fractions, misspelt_ranges};
use crate::error::{At, Result, refuse};
use crate::formats::demands::{self, Kind};
use crate::formats::instances::read_stars;
use crate::formats::text::{MAX_TABLE_BYTES, Source};
use crate::workload::{Demands, Filling, Placement, Point};
use hashbrown::HashMap;
use std::path::{Path, PathBuf};

const RANGE_KEYS: [&str; 6] = ["files", "users", "packets", "memory", "cache_sizes", "demands"];

/// What turning settings into points has read so far. Each file is read once, since it may be long, or a pipe.
#[derive(Default)]
pub(crate) struct Inputs {
    demands: HashMap<(Kind, PathBuf, Option<String>), Point>,
    arrays: HashMap<PathBuf, Filling>,
    has_column: bool,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// The paper's point, with these demands.
fn point_with(demands: Demands) -> Point {
    Point::new(4, 8, 220, 1.into()).demands(demands)
}

impl Inputs {
    pub(super) fn warn_of_ranges(&mut self, settings: &Settings) {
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

    pub(super) fn placements(&mut self, settings: &Settings) -> Result<Vec<Filling>> {
        let placements =
            settings.names("placement", |text, folder| Ok(vec![self.placement(text, folder)?]))?;
        Ok(placements.unwrap_or(vec![Filling::Rule(Placement::Random)]))
    }

    fn placement(&mut self, text: &str, folder: &Path) -> Result<Filling> {
        let (name, argument) = text.split_once(':').unwrap_or((text, ""));
        if !name.trim().eq_ignore_ascii_case("array") {
            return text.parse().map(Filling::Rule);
        }
        if argument.trim().is_empty() {
            refuse!("`array` needs a file, as in array:FILE");
        }
        let path = folder.join(argument.trim());
        if !self.arrays.contains_key(&path) {
            let (stars, note) = read_stars(&Source::read_up_to(&path, MAX_TABLE_BYTES)?)?;
            self.notes.push(note);
            self.arrays.insert(path.clone(), Filling::Array(stars.into(), path.to_string_lossy().into()));
        }
        Ok(self.arrays[&path].clone())
    }

    /// The paper's point with each kind of demands.
    pub(super) fn demands(&mut self, settings: &Settings) -> Result<Vec<Point>> {
        let column = settings.get("column", |text| Ok(text.to_owned()))?;
        let demands = settings.names("demands", |text, folder| self.one_kind(text, folder, &column))?;
        self.has_column |= column.is_some();
        Ok(demands.unwrap_or(vec![point_with(Demands::Uniform)]))
    }

    /// Once all points are made, warns of settings that had no effect.
    pub(crate) fn finish(&mut self) {
        if self.has_column && self.demands.is_empty() {
            self.warnings.push("--column has no effect without --demands table:FILE or trace:FILE".into());
        }
    }

    /// One kind of demands, or several for a list or range of Zipf exponents.
    fn one_kind(&mut self, text: &str, folder: &Path, column: &Option<String>) -> Result<Vec<Point>> {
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
                    .map(|ratio| point_with(Demands::Zipf(*ratio.numer() as f64 / *ratio.denom() as f64)))
                    .collect());
            }
            _ => return Ok(vec![point_with(text.parse()?)]),
        };
        let key = (kind, folder.join(argument.trim()), column.clone());
        if !self.demands.contains_key(&key) {
            let (weights, note) = demands::read(kind, &key.1, column.as_deref())?;
            self.notes.push(note);
            let mut flags = vec!["--demands".into(), format!("{}:{}", name.trim(), key.1.display())];
            flags.extend(column.iter().flat_map(|column| ["--column".into(), column.clone()]));
            let point = point_with(Demands::Popularity(weights.into()));
            self.demands.insert(key.clone(), Point { demand_flags: Some(flags.into()), ..point });
        }
        Ok(vec![self.demands[&key].clone()])
    }
}
