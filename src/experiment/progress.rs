//! One row while its trials run.

use super::coverage::Run;
use super::tally::Outcome;
use super::{Row, TrialIndex};
use crate::statistics::NORMAL_95;
use std::collections::BTreeMap;

/// `--precision` trusts no variance that comes from fewer trials.
const FEWEST_FOR_PRECISION: u64 = 100;

pub(super) struct Progress {
    /// Its coverage may be untidy.
    row: Row,
    pub share: Run,
    /// The trials of the share still to be recorded.
    pub left: u64,
    /// The trials that the row had when it was resumed.
    saved: TrialIndex,
    /// That of the runs in which new trials are recorded.
    step: u64,
    /// The number of runs after the last tidying. The next comes when they have doubled.
    tidy_runs: usize,
    precision: Option<f64>,
    /// Under `precision` trials are recorded in order, and early finishers wait here.
    waiting: BTreeMap<u64, Outcome>,
}

impl Progress {
    pub(super) fn new(row: Row, share: Run, precision: Option<f64>) -> Self {
        let (saved, waiting) = Default::default();
        Self { row, share, left: share.count, saved, step: share.step, tidy_runs: 0, precision, waiting }
    }

    pub(super) fn row(&mut self) -> &Row {
        self.tidy();
        &self.row
    }

    pub(super) fn resume(&mut self, saved: &Row) {
        let fresh = std::mem::replace(&mut self.row, saved.clone());
        self.row.published = fresh.published.or(saved.published);
        self.row.phases = fresh.phases;
        self.saved = TrialIndex::of(&saved.covered);
        self.step = self.saved.step_of_the_rest(self.share);
        self.tidy_runs = saved.covered.runs().len();
        self.left -= self.saved.overlap(self.share);
        self.row.wanted = fresh.wanted.max(if self.left > 0 { saved.covered.end() } else { saved.wanted });
        self.stop_if_precise();
    }

    /// Whether a trial of the share has yet to run.
    pub(super) fn lacks(&self, trial: u64) -> bool {
        trial < self.share.next() && !self.saved.contains(trial)
    }

    pub(super) fn record(&mut self, trial: u64, outcome: Outcome) {
        if self.precision.is_none() {
            return self.add(trial, outcome);
        }
        self.waiting.insert(trial, outcome);
        while self.left > 0
            && let Some((trial, outcome)) = self.waiting.remove_entry(&self.row.covered.first_missing())
        {
            self.add(trial, outcome);
            self.stop_if_precise();
        }
    }

    /// If the row falls short of its precision, about how many trials in all would reach it.
    pub(super) fn trials_for_precision(&self) -> Option<u64> {
        let precision = self.precision.filter(|_| !self.row.is_formula() && !self.is_precise())?;
        let needed = match self.row.half_width() / (precision * self.row.load()) {
            excess if excess > 0.0 => self.row.trials() as f64 * excess * excess,
            _ if self.row.trials() < 2 => 0.0,
            _ => 3.0 / precision,
        };
        Some((needed.ceil() as u64).max(FEWEST_FOR_PRECISION).max(self.row.trials() + 1))
    }

    fn is_precise(&self) -> bool {
        let row = &self.row;
        let has_enough = row.trials() >= FEWEST_FOR_PRECISION && row.covered.end() == row.trials();
        self.precision.filter(|_| has_enough).is_some_and(|precision| {
            let allowed = precision * row.load();
            // If all trials agree, another length may still have a probability of 3/n.
            let is_settled = row.std_error() > 0.0 || row.trials() as f64 * precision >= 3.0;
            is_settled && NORMAL_95 * row.std_error() <= allowed && row.half_width() <= allowed
        })
    }

    fn stop_if_precise(&mut self) {
        if self.is_precise() {
            (self.left, self.row.wanted) = (0, self.row.trials());
        }
    }

    fn add(&mut self, trial: u64, outcome: Outcome) {
        self.row.covered.insert(trial, self.step);
        if self.row.covered.runs().len() > 2 * self.tidy_runs + 8 {
            self.tidy();
        }
        if let Some(phases) = &mut self.row.phases {
            phases.add_trial(&outcome.phases);
        }
        self.row.tally.add(outcome.into());
        self.left -= 1;
    }

    fn tidy(&mut self) {
        self.row.covered.tidy();
        self.tidy_runs = self.row.covered.runs().len();
    }
}
