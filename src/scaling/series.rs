//! One scheme along a line of growing points, and what it cost at each.

use super::Claim;
use crate::schemes::{Engine, Scheme};
use crate::workload::Point;
use serde::Serialize;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub(crate) const TOTAL: &str = "total";
pub(crate) const COLOURING: &str = "colouring";
pub(crate) const ELIMINATION: &str = "elimination";
/// The colouring again, with the test of a vertex against a whole set as one operation.
pub(crate) const BY_SET: &str = "colouring-by-set";
/// Algorithm 2, divided by the number of ranks that it computed.
pub(super) const ONE_RANK: &str = "one-rank";
/// Every part that the `paper` engine reports.
pub(crate) const COUNTED_PARTS: [&str; 10] =
    [TOTAL, "subfiles", "groups", "sets", "donors", "graph", COLOURING, BY_SET, ELIMINATION, ONE_RANK];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Variable {
    Users,
    Packets,
}

impl Variable {
    pub(crate) fn symbol(self) -> &'static str {
        if self == Self::Users { "K" } else { "F" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Sweep {
    /// Of K and F, only the variable changes.
    Fixed,
    /// F grows as 2^K.
    FullLattice,
    /// One row of the map over K and F.
    Map,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Cost {
    Operations,
    Seconds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Status {
    Measured,
    /// This point or a smaller one passed one of the [`Limits`].
    CutOff,
    /// The scheme cannot hold this size.
    Refused,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    /// The time for all trials of a point.
    pub budget: Option<Duration>,
    /// The same, if there is no `budget` and the scheme counts no operations.
    pub budget_if_timed: Option<Duration>,
    /// The operations of one trial.
    pub operations: Option<u64>,
}

/// The limit that ended a series.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cut {
    Budget(Duration),
    Operations(u64),
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Budget(budget) => write!(f, "cut off by the clock after {} s", budget.as_secs_f64()),
            Self::Operations(operations) => write!(f, "cut off after {operations:e} operations"),
        }
    }
}

/// The mean cost of one part of a delivery.
#[derive(Clone, Copy)]
pub(crate) struct PartCost {
    pub name: &'static str,
    pub operations: f64,
    pub seconds: f64,
}

impl PartCost {
    /// It is `None` if nothing was measured.
    pub(crate) fn of(&self, measure: Cost) -> Option<f64> {
        Some(if measure == Cost::Operations { self.operations } else { self.seconds })
            .filter(|&cost| cost > 0.0)
    }
}

pub(crate) struct Sample {
    pub point: Point,
    pub status: Status,
    pub load: f64,
    /// The total first, then each phase. Drawing the instance is left out.
    pub costs: Vec<PartCost>,
}

impl Sample {
    pub(crate) fn new(point: Point) -> Self {
        Self { point, status: Status::CutOff, load: f64::NAN, costs: Vec::new() }
    }
}

pub(crate) struct Series {
    pub scheme: Arc<dyn Scheme>,
    pub claim: Option<Claim>,
    pub variable: Variable,
    pub sweep: Sweep,
    /// N over K, where N grows with K.
    pub files_per_user: Option<usize>,
    /// The only parts that are fitted and judged, if it is meant for some.
    pub parts: Option<Vec<&'static str>>,
    pub seed: u64,
    pub trials: u64,
    pub limits: Limits,
    /// In ascending order of the variable.
    pub samples: Vec<Sample>,
    pub cut: Option<Cut>,
}

impl Series {
    pub(crate) fn value(&self, point: &Point) -> usize {
        if self.variable == Variable::Users { point.size.users } else { point.size.packets }
    }

    pub(crate) fn reports(&self, part: &str) -> bool {
        self.parts.as_ref().is_none_or(|parts| parts.contains(&part))
    }

    /// Operations if the scheme counts them, and otherwise seconds.
    pub(crate) fn main_measure(&self) -> Cost {
        let has_a_count =
            self.samples.iter().flat_map(|sample| &sample.costs).any(|cost| cost.operations > 0.0);
        if has_a_count || self.scheme.engine() == Engine::Paper { Cost::Operations } else { Cost::Seconds }
    }

    /// Each point at which this part was measured, with its mean cost.
    pub(crate) fn curve(&self, part: &str, measure: Cost) -> Vec<(&Point, f64)> {
        let samples = self.samples.iter().filter(|_| self.reports(part));
        let cost = |sample: &Sample| sample.costs.iter().find(|cost| cost.name == part)?.of(measure);
        samples.filter_map(|sample| Some((&sample.point, cost(sample)?))).collect()
    }

    /// Says where and why it ended, unless every point was measured.
    pub(crate) fn stop(&self) -> Option<String> {
        let first = self.samples.iter().find(|sample| sample.status != Status::Measured)?;
        let cut = self.cut.filter(|_| first.status == Status::CutOff);
        let cause = cut.map_or("too large for the scheme or for the memory".into(), |cut| cut.to_string());
        Some(format!("{}={} was {cause}", self.variable.symbol(), self.value(&first.point)))
    }

    /// Whether M is the same share of N at every point.
    pub(super) fn has_fixed_share(&self) -> bool {
        let share = |sample: &Sample| sample.point.caches.as_slice()[0].scaled(1, sample.point.size.files);
        self.samples.iter().all(|sample| share(sample) == share(&self.samples[0]))
    }

    /// What stays the same along it: N, the other of K and F, and M.
    pub(crate) fn fixed_sizes(&self) -> [String; 3] {
        let Point { size, caches, .. } = &self.samples[0].point;
        let files = match self.files_per_user {
            None => format!("N={}", size.files),
            Some(1) => "N=K".into(),
            Some(per_user) => format!("N={per_user}K"),
        };
        let other = match (self.variable, self.sweep) {
            (Variable::Users, Sweep::FullLattice) if size.packets >> size.users == 1 => "F=2^K".into(),
            (Variable::Users, Sweep::FullLattice) => format!("F={} × 2^K", size.packets >> size.users),
            (Variable::Users, _) => format!("F={}", size.packets),
            (Variable::Packets, _) => format!("K={}", size.users),
        };
        let memory = match self.files_per_user.is_some() && self.has_fixed_share() {
            true => format!("M={}%", (1e4 * caches.mean() / size.files as f64).round() / 100.0),
            false => caches.to_string(),
        };
        [files, other, memory]
    }
}
