//! What an experiment is to measure.

use super::{ASYMPTOTIC, BOUND, Row, Schedule, Shard, Task, runner};
use crate::error::{Result, choose, quoted, refuse};
use crate::model::bound_revision;
use crate::schemes::{Engine, Scheme, scheme_names, scheme_with_effort};
use crate::workload::Point;
use std::sync::Arc;

/// A change to a point's instances adds this to its rows' revision, which keeps clear of the schemes' own.
const REVISIONS_PER_CHANGE: u32 = 1000;

/// What a row reports.
#[derive(Clone)]
pub(crate) enum Measure {
    Scheme(Arc<dyn Scheme>),
    Bound,
    Asymptotic,
}

/// The built-in schemes, then the bounds.
pub(crate) fn measure_names() -> impl Iterator<Item = &'static str> {
    scheme_names().chain([BOUND, ASYMPTOTIC])
}

impl Measure {
    pub(crate) fn named(name: &str, effort: u32, engine: Engine) -> Result<Self> {
        match Self::base_name(name)? {
            BOUND | ASYMPTOTIC if name.contains(':') => refuse!("{} takes no argument", quoted(name)),
            BOUND => Ok(Self::Bound),
            ASYMPTOTIC => Ok(Self::Asymptotic),
            _ => scheme_with_effort(name, engine, effort).map(Self::Scheme),
        }
    }

    pub(crate) fn is_always_verified(&self) -> bool {
        matches!(self, Self::Scheme(scheme) if scheme.is_always_verified())
    }

    /// The known name that `name` spells, without its argument.
    pub(crate) fn base_name(name: &str) -> Result<&'static str> {
        let known: Vec<_> = measure_names().map(|known| (known, known)).collect();
        choose("scheme", name.split(':').next().unwrap_or(name), &known)
    }
}

/// A row to be measured.
#[derive(Clone)]
pub(crate) struct Request {
    pub point: Point,
    pub measure: Measure,
    /// What it is compared with, on the same instances.
    pub against: Option<Measure>,
    pub seed: u64,
    pub trials: u64,
    /// Stop once the 95% half-width is within this fraction of the mean.
    pub precision: Option<f64>,
    pub published: Option<f64>,
}

impl Request {
    /// The request for what this is compared with.
    pub(super) fn reference(&self) -> Option<Self> {
        Some(Self { measure: self.against.clone()?, against: None, ..self.clone() })
    }

    pub(super) fn task(&self) -> Task {
        let Point { size, caches, placement, access, demands_name, .. } = &self.point;
        let revised = |own: u32| own.saturating_add(REVISIONS_PER_CHANGE * self.point.changes());
        let (scheme, options, engine, revision) = match &self.measure {
            Measure::Scheme(scheme) => {
                (scheme.name(), scheme.options(), scheme.engine(), revised(scheme.revision_at(*size)))
            }
            Measure::Bound => (BOUND.into(), String::new(), Engine::Fast, revised(bound_revision(*size))),
            Measure::Asymptotic => (ASYMPTOTIC.into(), String::new(), Engine::Fast, 1),
        };
        Task {
            seed: self.seed,
            demands: demands_name.to_string(),
            size: *size,
            caches: caches.clone(),
            placement: placement.to_string(),
            access: *access,
            scheme,
            options,
            engine: engine.to_string(),
            revision,
        }
    }
}

/// A Monte Carlo experiment, run on all cores.
///
/// Every scheme at a point sees the same instances, and the seed fixes every load, whatever the
/// threads, the back end or the other schemes.
///
/// ```
/// use xorcast::{Engine, Experiment, Point, scheme};
/// let point = Point::new(4, 8, 220, 1.into());
/// let rows = Experiment::new(0)
///     .scheme(&point, scheme("mhcd", Engine::Fast)?, 500)
///     .bound(&point, 500)
///     .run()?;
/// assert!(rows[1].load() < rows[0].load() && (rows[0].load() - 2.27).abs() < 0.03);
/// # Ok::<(), xorcast::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Experiment {
    seed: u64,
    pub(super) against: Option<Measure>,
    pub(crate) requests: Vec<Request>,
    pub(crate) threads: Option<usize>,
    pub(crate) verifies: bool,
    pub(crate) times_phases: bool,
    /// Whether each trial is also kept by itself.
    pub(crate) logs_trials: bool,
    pub(crate) shard: Shard,
}

impl Experiment {
    /// An experiment with nothing to measure yet.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            against: None,
            requests: Vec::new(),
            threads: None,
            verifies: false,
            times_phases: false,
            logs_trials: false,
            shard: Shard::WHOLE,
        }
    }

    /// Adds a row for a scheme.
    pub fn scheme(self, point: &Point, scheme: Arc<dyn Scheme>, trials: u64) -> Self {
        self.request(point, Measure::Scheme(scheme), trials)
    }

    /// Adds a row for the lower bound.
    pub fn bound(self, point: &Point, trials: u64) -> Self {
        self.request(point, Measure::Bound, trials)
    }

    /// Gives every row its [`ratio`](Row::ratio) to this scheme, which gets no row of its own from this.
    pub fn against(self, scheme: Arc<dyn Scheme>) -> Self {
        Self { against: Some(Measure::Scheme(scheme)), ..self }
    }

    /// Uses this many threads, or fewer if memory is short.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Builds and verifies the code of every trial.
    pub fn verify(self, verifies: bool) -> Self {
        Self { verifies, ..self }
    }

    /// Runs the trials, and returns the rows in the order that they were added. A repeated row is given once.
    ///
    /// # Errors
    /// Before any work, if a point is impossible or too large; later, if a scheme or a verification fails.
    pub fn run(&self) -> Result<Vec<Row>> {
        let schedule = Schedule::new(self)?;
        runner::run(&schedule, || Ok(()))?;
        Ok(schedule.rows())
    }

    fn request(mut self, point: &Point, measure: Measure, trials: u64) -> Self {
        self.requests.push(Request {
            point: point.clone(),
            measure,
            against: None,
            seed: self.seed,
            trials,
            precision: None,
            published: None,
        });
        self
    }
}
