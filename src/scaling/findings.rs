//! Compares measured growth with the paper's claims.

use super::fit::{Fit, Model};
use super::{Series, Status, Sweep, Variable};
use crate::model::Size;
use crate::schemes::PhaseCost;
use serde::Serialize;

/// Growth within this of a claimed exponent, or this fraction of a claimed base, matches it.
const EXPONENT_TOLERANCE: f64 = 0.25;
const BASE_TOLERANCE: f64 = 0.1;
const FEWEST_TO_JUDGE: usize = 4;
/// A claim is about large sizes, so a fit takes the upper half of the points, but this many if it can.
const FEWEST_IN_FIT: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) enum Claim {
    #[serde(rename = "2^(2K)")]
    Lattice,
    #[serde(rename = "K^3 F^2")]
    Colouring,
}

impl Claim {
    pub(crate) fn about(scheme: &str) -> Option<Self> {
        match scheme {
            "hcd" | "mhcd" => Some(Self::Lattice),
            "hglc" | "ahglc" => Some(Self::Colouring),
            _ => None,
        }
    }

    /// The natural logarithm of the claimed cost, which itself overflows at large K.
    pub(crate) fn log_cost(self, size: Size) -> f64 {
        let (users, packets) = (size.users as f64, size.packets as f64);
        match self {
            Self::Lattice => users * 4f64.ln(),
            Self::Colouring => 3.0 * users.ln() + 2.0 * packets.ln(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Cost {
    Operations,
    Seconds,
}

impl Cost {
    pub(crate) fn of(self, cost: &PhaseCost) -> f64 {
        if self == Self::Operations { cost.operations as f64 } else { cost.seconds }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Tight,
    Loose,
    Exceeded,
    Undecided,
}

/// How one cost of one series grows.
#[derive(Serialize)]
pub(crate) struct Finding {
    pub scheme: String,
    pub engine: String,
    pub variable: Variable,
    pub sweep: Sweep,
    pub files_per_user: Option<usize>,
    pub phase: &'static str,
    pub measure: Cost,
    /// The better fit; in F, always the power law.
    #[serde(flatten)]
    pub fit: Fit,
    pub verdict: Verdict,
    pub claim: Option<Claim>,
    /// What the same model gives for the claimed cost at the same points.
    pub claimed: Option<f64>,
    pub from: usize,
    pub to: usize,
    pub points: usize,
    pub other_fit: Fit,
}

impl Series {
    /// The size, the variable's value and the mean cost of each measured point where that is not zero.
    pub(crate) fn curve(&self, phase: &str, measure: Cost) -> Vec<(Size, f64, f64)> {
        let measured = self.samples.iter().filter(|sample| sample.status == Status::Measured);
        let points = measured.filter_map(|sample| {
            let cost = measure.of(sample.costs.iter().find(|cost| cost.name == phase)?) / self.trials as f64;
            Some((sample.point.size, self.value(sample) as f64, cost))
        });
        points.filter(|&(_, _, cost)| cost > 0.0).collect()
    }
}

/// A finding for each phase and measure that has three points or more.
pub(crate) fn findings(series: &Series) -> Vec<Finding> {
    let phases = series.samples.iter().map(|sample| &sample.costs).max_by_key(|costs| costs.len());
    let costs = phases
        .into_iter()
        .flatten()
        .flat_map(|cost| [(cost.name, Cost::Operations), (cost.name, Cost::Seconds)]);
    let finding = |(phase, measure)| {
        let curve = series.curve(phase, measure);
        let curve = &curve[curve.len().saturating_sub(curve.len().div_ceil(2).max(FEWEST_IN_FIT))..];
        if curve.len() < 3 || series.sweep == Sweep::Map {
            return None;
        }
        let claim = Claim::about(&series.scheme.name());
        let fit_to = |model, log_cost: &dyn Fn(Size, f64) -> f64| {
            Fit::new(
                model,
                &curve.iter().map(|&(size, x, cost)| (x, log_cost(size, cost))).collect::<Vec<_>>(),
            )
        };
        let is_exponential = series.sweep == Sweep::FullLattice
            || series.variable == Variable::Users && claim == Some(Claim::Lattice);
        let [usual, other] = if is_exponential {
            [Model::Exponential, Model::Power]
        } else {
            [Model::Power, Model::Exponential]
        };
        let [mut fit, mut other_fit] = [usual, other].map(|model| fit_to(model, &|_, cost| cost.ln()));
        if series.variable == Variable::Users && other_fit.residual < fit.residual {
            std::mem::swap(&mut fit, &mut other_fit);
        }
        let claimed = claim.map(|claim| fit_to(fit.model, &|size, _| claim.log_cost(size)).estimate);
        let verdict = claim
            .filter(|_| curve.len() >= FEWEST_TO_JUDGE)
            .map(|claim| judge(fit_to(usual, &|size, cost| cost.ln() - claim.log_cost(size))));
        Some(Finding {
            scheme: series.scheme.name(),
            engine: series.scheme.engine().to_string(),
            variable: series.variable,
            sweep: series.sweep,
            files_per_user: series.files_per_user,
            phase,
            measure,
            fit,
            verdict: verdict.unwrap_or(Verdict::Undecided),
            claim,
            claimed,
            from: curve[0].1 as usize,
            to: curve[curve.len() - 1].1 as usize,
            points: curve.len(),
            other_fit,
        })
    };
    costs.filter_map(finding).collect()
}

/// Judges the growth of cost divided by claim. The whole 95% interval must lie inside, below or above
/// the band around no growth.
fn judge(ratio: Fit) -> Verdict {
    let (least, most) = match ratio.model {
        Model::Power => (-EXPONENT_TOLERANCE, EXPONENT_TOLERANCE),
        Model::Exponential => (1.0 - BASE_TOLERANCE, 1.0 + BASE_TOLERANCE),
    };
    match ratio {
        Fit { low, .. } if low > most => Verdict::Exceeded,
        Fit { high, .. } if high < least => Verdict::Loose,
        Fit { low, high, .. } if low >= least && high <= most => Verdict::Tight,
        _ => Verdict::Undecided,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scaling::{Sample, TOTAL};
    use crate::schemes::{Engine, scheme};
    use crate::workload::Point;

    fn verdict(name: &str, last: usize, law: impl Fn(f64) -> f64) -> (Verdict, Model) {
        let sample = |users: usize| Sample {
            status: Status::Measured,
            costs: vec![PhaseCost { name: TOTAL, operations: 0, seconds: law(users as f64) }],
            ..Sample::new(Point::new(4, users, 100, 1.into()))
        };
        let series = Series {
            scheme: scheme(name, Engine::Paper).unwrap(),
            variable: Variable::Users,
            sweep: Sweep::Fixed,
            files_per_user: None,
            seed: 0,
            trials: 1,
            budget: std::time::Duration::ZERO,
            samples: (4..=last).map(sample).collect(),
        };
        let [finding] = &findings(&series)[..] else { panic!("only seconds were recorded") };
        (finding.verdict, finding.fit.model)
    }

    #[test]
    fn synthetic_laws_get_their_known_verdicts() {
        assert_eq!(verdict("mhcd", 16, |k| 4f64.powf(k)), (Verdict::Tight, Model::Exponential));
        assert_eq!(verdict("mhcd", 16, |k| k * 2f64.powf(k)), (Verdict::Loose, Model::Exponential));
        assert_eq!(verdict("mhcd", 16, |k| 5f64.powf(k)), (Verdict::Exceeded, Model::Exponential));
        assert_eq!(verdict("mhcd", 1024, |k| k * k), (Verdict::Loose, Model::Power));
        assert_eq!(verdict("ahglc", 64, |k| k.powi(3) + 50.0 * k), (Verdict::Tight, Model::Power));
        assert_eq!(verdict("ahglc", 16, |k| k.powi(4)), (Verdict::Exceeded, Model::Power));
        assert_eq!(verdict("ahglc", 16, |k| 2f64.powf(k)), (Verdict::Exceeded, Model::Exponential));
        assert_eq!(verdict("ahglc", 6, |k| k.powi(3)).0, Verdict::Undecided);
        assert_eq!(verdict("ahglc", 12, |k| k.powi(3) * (1.0 + k % 2.0)).0, Verdict::Undecided);
    }
}
