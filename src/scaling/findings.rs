//! The growth and the verdict of each cost of a series.

use super::judge::{self, FEWEST_SIZES, Quotients};
use super::{Cost, Fit, Model, Series, Sweep, TOTAL, Variable, Verdict};
use crate::workload::Point;
use libm::{exp, log};
use serde::Serialize;

/// A fixed cost at small sizes can make a power law look like an exponential with a base below this.
const LEAST_BASE: f64 = 1.1;

/// Which cost of which series is meant.
#[derive(Clone, Serialize)]
pub(crate) struct Subject {
    pub scheme: String,
    pub engine: String,
    pub variable: Variable,
    pub sweep: Sweep,
    pub files_per_user: Option<usize>,
    /// What stays the same along the sweep, such as `N=K, F=4, M=25%`.
    pub sizes: String,
    pub phase: &'static str,
    pub measure: Cost,
}

/// How one cost grows. Each is an entry of `fits` in the JSON.
#[derive(Serialize)]
pub(crate) struct Finding {
    #[serde(flatten)]
    pub subject: Subject,
    #[serde(flatten)]
    pub fit: Fit,
    pub verdict: Verdict,
    pub claim: Option<String>,
    /// What the same model gives for the claimed cost at the same points.
    pub claimed: Option<f64>,
    pub from: usize,
    pub to: usize,
    pub points: usize,
    pub other_fit: Fit,
    /// Whether the claim is meant for this engine. The JSON has always had a verdict for the others too.
    #[serde(skip)]
    pub has_its_claim: bool,
}

/// A line of the short table. Those with a claim are the entries of `claims` in the JSON.
#[derive(Serialize)]
pub(crate) struct Summary {
    #[serde(flatten)]
    pub subject: Subject,
    pub claim: Option<String>,
    pub verdict: Verdict,
    pub reason: String,
    /// For an undecided claim, about the largest size that would decide it.
    pub needed: Option<u64>,
    pub growth: Option<Fit>,
    /// The smallest and the largest size that were measured.
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// Why the sweep ended early, if it did.
    pub stopped: Option<String>,
}

/// One cost of a series, at the points where it was measured.
struct Curve<'a> {
    series: &'a Series,
    subject: Subject,
    costs: Vec<(&'a Point, f64)>,
}

impl<'a> Curve<'a> {
    fn new(series: &'a Series, phase: &'static str, measure: Cost) -> Self {
        let subject = Subject {
            scheme: series.scheme.name(),
            engine: series.scheme.engine().to_string(),
            variable: series.variable,
            sweep: series.sweep,
            files_per_user: series.files_per_user,
            sizes: series.fixed_sizes().join(", "),
            phase,
            measure,
        };
        Self { series, subject, costs: series.curve(phase, measure) }
    }

    fn fit(&self, model: Model, costs: &[(&Point, f64)], log_cost: &dyn Fn(&Point, f64) -> f64) -> Fit {
        let points =
            costs.iter().map(|&(point, cost)| (self.series.value(point) as f64, log_cost(point, cost)));
        Fit::new(model, &points.collect::<Vec<_>>())
    }

    /// The fit that is reported, and the other one. It takes three points.
    fn fits(&self) -> Option<[Fit; 2]> {
        if self.costs.len() < 3 {
            return None;
        }
        let fit_both = |costs| {
            [Model::Power, Model::Exponential].map(|model| self.fit(model, costs, &|_, cost| log(cost)))
        };
        // Over the larger sizes alone the two models look alike, so all sizes choose between them.
        let ([power, exponential], mut fits) = (fit_both(&self.costs), fit_both(larger_sizes(&self.costs)));
        let is_exponential = self.series.variable == Variable::Users
            && exponential.residual < power.residual
            && fits[1].estimate > LEAST_BASE;
        if self.series.sweep == Sweep::FullLattice || is_exponential {
            fits.reverse();
        }
        Some(fits)
    }

    fn quotients(&self) -> Option<Quotients> {
        let claim = &self.series.claim.as_ref()?.cost;
        let quotient = |&(point, cost): &(&Point, f64)| {
            (self.series.value(point) as f64, log(cost) - claim.log_at(point))
        };
        Some(Quotients::new(self.costs.iter().map(quotient).collect(), self.subject.measure))
    }

    fn finding(self) -> Option<Finding> {
        let ([fit, other_fit], fitted) = (self.fits()?, larger_sizes(&self.costs));
        let claim = self.series.claim.as_ref().map(|claim| &claim.cost);
        Some(Finding {
            fit,
            verdict: self.quotients().map_or(Verdict::Undecided, |quotients| judge::verdict(&quotients)),
            claim: claim.map(ToString::to_string),
            claimed: claim.map(|claim| self.fit(fit.model, fitted, &|point, _| claim.log_at(point)).estimate),
            from: self.series.value(fitted.first()?.0),
            to: self.series.value(self.costs.last()?.0),
            points: fitted.len(),
            other_fit,
            has_its_claim: self.series.has_its_claim(),
            subject: self.subject,
        })
    }

    fn summary(self, is_judged: bool) -> Summary {
        let size = |cost: &(&Point, f64)| self.series.value(cost.0);
        let mut summary = Summary {
            subject: self.subject.clone(),
            claim: None,
            verdict: Verdict::Undecided,
            reason: String::new(),
            needed: None,
            growth: self.fits().map(|[fit, _]| fit),
            from: self.costs.first().map(size),
            to: self.costs.last().map(size),
            stopped: self.series.stop(),
        };
        if let Some(quotients) = self.quotients().filter(|_| is_judged) {
            summary.claim = self.series.claim.as_ref().map(|claim| claim.cost.to_string());
            summary.verdict = judge::verdict(&quotients);
            if summary.verdict == Verdict::Undecided {
                summary.needed = judge::needed_size(&quotients);
            }
            summary.reason = self.reason(&summary, &quotients);
        }
        summary
    }

    fn reason(&self, summary: &Summary, quotients: &Quotients) -> String {
        let symbol = self.series.variable.symbol();
        let (count, last) =
            (self.costs.len(), quotients.last().map_or(f64::NAN, |(_, quotient)| exp(quotient)));
        let reason = match (summary.verdict, summary.needed) {
            (Verdict::Tight, _) => format!("cost ÷ claim levels off, and has reached {last:.2e}"),
            (Verdict::Loose, _) => "cost ÷ claim keeps falling".into(),
            (Verdict::Exceeded, _) => "cost ÷ claim keeps rising".into(),
            (_, None) if count == 0 => "no size has a measured cost".into(),
            (_, Some(size)) if count < FEWEST_SIZES => {
                format!(
                    "too few sizes: a verdict needs {FEWEST_SIZES} or more, and may need sizes up to {symbol}={size}"
                )
            }
            (_, Some(size)) => {
                format!("the range is too short: a verdict needs sizes up to about {symbol}={size}")
            }
            (_, None) => {
                let largest = judge::FURTHEST_FACTOR * summary.to.unwrap_or(0);
                format!(
                    "no law fits the costs closely: a verdict needs more trials, or sizes beyond {symbol}={largest}"
                )
            }
        };
        summary.stopped.iter().fold(reason, |reason, stop| format!("{reason}; {stop}"))
    }
}

/// Growth is about large sizes, so it is taken from the larger half of the points, but from seven if there are that many.
fn larger_sizes<T>(points: &[T]) -> &[T] {
    &points[points.len().saturating_sub(points.len().div_ceil(2).max(7))..]
}

/// A finding for each phase and measure that has three points or more.
pub(crate) fn findings(series: &Series) -> Vec<Finding> {
    let phases = series.samples.iter().map(|sample| &sample.costs).max_by_key(|costs| costs.len());
    let phases = phases.into_iter().flatten().filter(|_| series.sweep != Sweep::Map);
    let curves = phases.flat_map(|cost| {
        [Cost::Operations, Cost::Seconds].map(|measure| Curve::new(series, cost.name, measure))
    });
    curves.filter_map(Curve::finding).collect()
}

/// A summary for each part on which the series' claim is judged, or else one of its total.
pub(crate) fn summaries(series: &Series) -> Vec<Summary> {
    let summary = |part, is_judged| Curve::new(series, part, series.main_measure()).summary(is_judged);
    match series.judged_parts() {
        _ if series.sweep == Sweep::Map => Vec::new(),
        parts if parts.is_empty() && series.reports(TOTAL) => vec![summary(TOTAL, false)],
        parts => parts.into_iter().map(|part| summary(part, true)).collect(),
    }
}
