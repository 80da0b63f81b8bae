//! The laws that a quotient may follow, and their weights. The parent module defines the terms.

use super::{Quotients, Verdict};
use libm::{exp, log, log1p, pow, sqrt};
use std::f64::consts::TAU;

/// The lower-order terms of a quotient, as functions of the size.
const TERMS: [fn(f64) -> f64; 5] =
    [|x| 1.0 / sqrt(x), |x| pow(x, -0.75), |x| log1p(x) / x, |x| 1.0 / x, |x| 1.0 / (x * x)];
/// A term's strength is tried in these steps of the logarithm of its greatest effect.
const STEP: f64 = 0.02;
const STEPS: std::ops::RangeInclusive<i32> = -150..=250;
/// The errors may be alike at all sizes, or shrink as one of these powers of the size.
const ERROR_DECAYS: [f64; 3] = [0.0, 0.5, 1.0];

/// A way in which the logarithm of a quotient can rise or fall without limit.
struct Trend {
    shape: fn(f64) -> f64,
    /// Its rate is fitted, and is at least this. If there is none, its rate is 1.
    least_rate: Option<f64>,
    /// Below this rate it is *slow*: over a short range, a quotient that will level off can look just the same.
    slow_below: f64,
    /// Its prior probability within its verdict.
    prior: f64,
}

/// A logarithm, a power and an exponential.
const TRENDS: [Trend; 3] = [
    Trend { shape: |x| log(log(x.max(2.0))), least_rate: None, slow_below: f64::INFINITY, prior: 0.25 },
    Trend { shape: log, least_rate: Some(0.25), slow_below: 0.35, prior: 0.5 },
    Trend { shape: |x| x, least_rate: Some(0.02), slow_below: 0.0, prior: 0.25 },
];

/// The factor 1 + `strength` * `term`, or its inverse.
#[derive(Clone, Copy)]
struct Correction {
    term: fn(f64) -> f64,
    strength: f64,
    /// This is 1 or -1. The inverse stands for a term that is followed by smaller ones, and never reaches zero.
    sign: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Law {
    constant: f64,
    shape: fn(f64) -> f64,
    rate: f64,
    pub is_slow: bool,
    correction: Correction,
}

impl Law {
    /// The logarithm of the quotient at a size.
    pub(super) fn at(&self, size: f64) -> f64 {
        let Correction { term, strength, sign } = self.correction;
        self.constant + self.rate * (self.shape)(size) + sign * log1p(strength * term(size))
    }

    pub(super) fn verdict(&self) -> Verdict {
        match self.rate {
            0.0 => Verdict::Tight,
            ..0.0 => Verdict::Loose,
            _ => Verdict::Exceeded,
        }
    }
}

/// Calls `visit` with each fitted law, and the logarithm of its weight.
pub(super) fn for_each_law(quotients: &Quotients, visit: &mut dyn FnMut(Law, f64)) {
    let regressions = ERROR_DECAYS.map(|decay| Regression::new(quotients, decay));
    for term in TERMS {
        let values: Vec<_> = quotients.points.iter().map(|&(size, _)| term(size)).collect();
        let greatest = values.iter().copied().fold(0.0, f64::max);
        for effect in STEPS.map(|step| STEP * f64::from(step)) {
            let strength = (exp(effect) - 1.0) / greatest;
            // A verdict is about the term that leads at the largest size, or nearly does. Without these limits any
            // quotient could be the start of a flat one.
            let at_the_end = strength * values[values.len() - 1];
            let signs =
                [(1.0, (-0.6..=3.0).contains(&at_the_end)), (-1.0, 0.0 < at_the_end && at_the_end <= 1.0)];
            for (sign, _) in signs.into_iter().filter(|&(_, is_allowed)| is_allowed) {
                let points = quotients.points.iter().zip(&values);
                let rest: Vec<_> =
                    points.map(|(point, value)| point.1 - sign * log1p(strength * value)).collect();
                // Weak terms are the more probable.
                let log_prior = -log(0.1 + effect.abs());
                for regression in &regressions {
                    let correction = Correction { term, strength, sign };
                    regression
                        .fit_each_trend(&rest, correction, &mut |law, weight| visit(law, weight + log_prior));
                }
            }
        }
    }
}

/// Weighted least squares at the sizes of a sweep.
struct Regression {
    /// Their product is 1.
    weights: Vec<f64>,
    total_weight: f64,
    /// This is added to every sum of squared errors.
    least_squares: f64,
    shapes: [Centred; 3],
}

/// Values less their weighted mean.
struct Centred {
    mean: f64,
    values: Vec<f64>,
    squares: f64,
}

impl Centred {
    fn new(values: &[f64], weights: &[f64]) -> Self {
        let mean = values.iter().zip(weights).map(|(value, weight)| value * weight).sum::<f64>()
            / weights.iter().sum::<f64>();
        let mut centred =
            Self { mean, values: values.iter().map(|value| value - mean).collect(), squares: 0.0 };
        centred.squares = centred.times(&centred, weights);
        centred
    }

    fn times(&self, other: &Self, weights: &[f64]) -> f64 {
        self.values
            .iter()
            .zip(&other.values)
            .zip(weights)
            .map(|((own, other), weight)| own * other * weight)
            .sum()
    }
}

impl Regression {
    fn new(quotients: &Quotients, decay: f64) -> Self {
        let sizes = || quotients.points.iter().map(|point| point.0);
        let middle = exp(sizes().map(log).sum::<f64>() / sizes().len() as f64);
        let weights: Vec<_> = sizes().map(|size| pow(size / middle, 2.0 * decay)).collect();
        let total_weight: f64 = weights.iter().sum();
        Self {
            least_squares: total_weight * quotients.least_error * quotients.least_error,
            shapes: TRENDS.map(|trend| Centred::new(&sizes().map(trend.shape).collect::<Vec<_>>(), &weights)),
            weights,
            total_weight,
        }
    }

    /// Fits the flat trend, and each other one in both directions, to what `correction` leaves of the quotients.
    fn fit_each_trend(&self, rest: &[f64], correction: Correction, visit: &mut dyn FnMut(Law, f64)) {
        let (rest, freedom) = (Centred::new(rest, &self.weights), rest.len() as f64 - 1.0);
        // This is the likelihood with the constant and the size of the errors integrated out.
        let log_weight =
            |squares: f64, prior: f64| log(prior / sqrt(self.total_weight)) - freedom / 2.0 * log(squares);
        let flat = Law { constant: rest.mean, shape: log, rate: 0.0, is_slow: false, correction };
        visit(flat, log_weight(rest.squares + self.least_squares, 1.0));
        for (trend, shape) in TRENDS.iter().zip(&self.shapes) {
            let product = rest.times(shape, &self.weights);
            for direction in [-1.0, 1.0] {
                let speed =
                    trend.least_rate.map_or(1.0, |least| least.max(direction * product / shape.squares));
                let rate = direction * speed;
                let squares = (rest.squares - 2.0 * rate * product + rate * rate * shape.squares).max(0.0)
                    + self.least_squares;
                // A fitted rate has the prior density least / rate², over the width that the errors leave open.
                let width = sqrt(TAU * squares / freedom / shape.squares);
                let chance = trend.least_rate.map_or(1.0, |least| (width * least / (speed * speed)).min(1.0));
                let (constant, is_slow) = (rest.mean - rate * shape.mean, speed < trend.slow_below);
                let law = Law { constant, shape: trend.shape, rate, is_slow, correction };
                visit(law, log_weight(squares, trend.prior * chance));
            }
        }
    }
}
