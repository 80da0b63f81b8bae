//! Where a row's time goes. Phases are not stored, so they describe only the trials of this run.

use crate::schemes::PhaseCost;

pub(super) const DRAW: &str = "draw";
pub(super) const VERIFY: &str = "verify";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Phases {
    trials: u64,
    totals: Vec<PhaseCost>,
}

impl Phases {
    pub(super) fn new(verifies: bool) -> Self {
        let names = if verifies { &[DRAW, VERIFY][..] } else { &[DRAW] };
        Self { trials: 0, totals: names.iter().map(|name| PhaseCost::of_time(name, 0.0)).collect() }
    }

    pub(super) fn add_trial(&mut self, costs: &[PhaseCost]) {
        self.trials += 1;
        costs.iter().for_each(|cost| cost.add_to(&mut self.totals));
    }

    /// Each phase's seconds a trial, in the order in which they run; NaN if no trial ran.
    pub(crate) fn seconds(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let (verifying, others): (Vec<&PhaseCost>, _) =
            self.totals.iter().partition(|cost| cost.name == VERIFY);
        others.into_iter().chain(verifying).map(|cost| (cost.name, cost.seconds / self.trials as f64))
    }
}
