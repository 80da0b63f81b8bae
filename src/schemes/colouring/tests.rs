//! The two engines' colours past one word of users, where `fast` takes most of its short cuts.
//!
//! The colours are compared before Algorithm 2, whose luck would hide a small bias.

use super::*;
use crate::workload::Point;

/// The mean and variance of the number of colours, and of the packets in them.
fn moments(draws: u64, mut colour: impl FnMut(&mut Rng) -> Result<Code>) -> [(f64, f64); 2] {
    let codes: Vec<_> = (0..draws).map(|seed| colour(&mut Seed::new(seed).stream("test")).unwrap()).collect();
    [Code::len, |code: &Code| code.terms().len()].map(|measure| {
        let values = || codes.iter().map(|code| measure(code) as f64);
        let mean = values().sum::<f64>() / draws as f64;
        (mean, values().map(|value| (value - mean).powi(2)).sum::<f64>() / draws as f64)
    })
}

fn compare<S: Shape, const W: usize>(point: Point, draws: u64) {
    let instance = point.draw(1, 0).unwrap();
    for order in [Order::HighToLow, Order::LowToHigh] {
        let slow = moments(draws, |rng| paper::colour::<W>(&instance, order, rng, &mut Meter::default()));
        let fast = moments(10 * draws, |rng| colour::<S>(&instance, order, rng, &mut Meter::default()));
        for ((slow, _), (fast, variance)) in slow.into_iter().zip(fast) {
            let error = (1.1 * variance / draws as f64).sqrt();
            assert!((slow - fast).abs() <= 4.0 * error, "{}: {slow} and {fast}, ± {error}", instance.size());
        }
    }
}

#[test]
fn engines_agree_with_many_files() {
    compare::<Short<4, 1>, 4>(Point::new(80, 80, 4, 40.into()), 80);
}

#[test]
fn engines_agree_with_few_files() {
    compare::<Long<4>, 4>(Point::new(8, 70, 6, 4.into()), 50);
}

#[test]
fn engines_agree_with_large_caches() {
    compare::<Short<4, 4>, 4>(Point::new(40, 72, 8, 35.into()), 80);
}

#[test]
fn engines_agree_past_256_users() {
    compare::<Short<16, 1>, 16>(Point::new(40, 260, 3, 14.into()), 4);
}
