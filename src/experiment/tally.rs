//! Integer totals over trials, which merge exactly in any order.

use crate::model::Bound;
use crate::schemes::PhaseCost;

/// What one scheme did in one trial.
#[derive(Debug, Default)]
pub(super) struct Outcome {
    pub length: usize,
    pub bound: Option<Bound>,
    pub fell_back: bool,
    pub seconds: f64,
    /// Empty unless the run times them.
    pub phases: Vec<PhaseCost>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tally {
    /// The sum of the codes' lengths.
    pub total: u128,
    pub squares: u128,
    /// None if some trial ran without the bound.
    pub paired: Option<Paired>,
    /// Trials in which every draw of Algorithm 2 failed.
    pub fallbacks: u64,
    pub seconds: f64,
}

/// Sums over the bounds of the very same instances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Paired {
    pub total: u128,
    pub squares: u128,
    /// The sum of length times bound.
    pub cross: u128,
    /// Trials whose bound came from the beam search.
    pub inexact: u64,
}

impl Default for Tally {
    fn default() -> Self {
        Self { total: 0, squares: 0, paired: Some(Paired::default()), fallbacks: 0, seconds: 0.0 }
    }
}

impl From<Outcome> for Tally {
    fn from(outcome: Outcome) -> Self {
        let length = outcome.length as u128;
        let paired = outcome.bound.map(|Bound { length: bound, exact }| {
            let bound = bound as u128;
            Paired { total: bound, squares: bound * bound, cross: bound * length, inexact: u64::from(!exact) }
        });
        Self {
            total: length,
            squares: length * length,
            paired,
            fallbacks: outcome.fell_back.into(),
            seconds: outcome.seconds,
        }
    }
}

impl Tally {
    pub(super) fn add(&mut self, other: Self) {
        self.total += other.total;
        self.squares += other.squares;
        self.fallbacks += other.fallbacks;
        self.seconds += other.seconds;
        self.paired = self.paired.zip(other.paired).map(|(a, b)| Paired {
            total: a.total + b.total,
            squares: a.squares + b.squares,
            cross: a.cross + b.cross,
            inexact: a.inexact + b.inexact,
        });
    }

    /// Whether this many trials could give these sums. If so, no later arithmetic overflows.
    pub(crate) fn is_possible(&self, trials: u64) -> bool {
        let (most, bound) = (u128::from(trials) << 32, self.paired.unwrap_or_default());
        self.total.max(bound.total) <= most
            && self.squares.max(bound.squares).max(bound.cross) <= most << 32
            && self.fallbacks.max(bound.inexact) <= trials
            && self.seconds >= 0.0
    }

    /// The standard error of the mean length; NaN below two trials.
    pub(super) fn std_error(&self, trials: u64) -> f64 {
        covariance_of_means(trials, self.total, self.total, self.squares).sqrt()
    }

    /// Mean length over mean bound, less one, and its standard error by the delta method.
    pub(super) fn gap(&self, trials: u64) -> Option<(f64, f64)> {
        let bound = self.paired.filter(|_| trials > 0)?;
        if bound.total == 0 {
            return (self.total == 0).then_some((0.0, 0.0));
        }
        let ratio = self.total as f64 / bound.total as f64;
        let variance = covariance_of_means(trials, self.total, self.total, self.squares)
            - 2.0 * ratio * covariance_of_means(trials, self.total, bound.total, bound.cross)
            + ratio * ratio * covariance_of_means(trials, bound.total, bound.total, bound.squares);
        // Rounding may leave a zero variance slightly negative.
        Some((ratio - 1.0, variance.abs().sqrt() * trials as f64 / bound.total as f64))
    }
}

/// The subtraction is done in integers, so that nothing cancels.
fn covariance_of_means(trials: u64, sum_a: u128, sum_b: u128, sum_of_products: u128) -> f64 {
    let spread = (u128::from(trials) * sum_of_products) as i128 - (sum_a * sum_b) as i128;
    let trials = trials as f64;
    spread as f64 / (trials * trials * (trials - 1.0))
}
