//! The paper's equation (3): the best mean load as F grows without limit.

use super::Size;

/// The load under uniform demands, where each user caches `cached` packets of each file at random.
pub(crate) fn asymptotic_load(size: Size, cached: usize) -> f64 {
    // chance[d] is the probability of d distinct demands among the users so far.
    let mut chance = vec![0.0; size.demanded_files() + 1];
    chance[0] = 1.0;
    let files = size.files as f64;
    for _ in 0..size.users {
        for d in (1..chance.len()).rev() {
            chance[d] = (chance[d] * d as f64 + chance[d - 1] * (files - (d - 1) as f64)) / files;
        }
        chance[0] = 0.0;
    }
    // As a geometric sum, the equation needs no special case at M = 0.
    let missing = 1.0 - cached as f64 / size.packets as f64;
    let (mut power, mut load_given_d, mut load) = (1.0, 0.0, 0.0);
    for chance in &chance[1..] {
        power *= missing;
        load_given_d += power;
        load += chance * load_given_d;
    }
    load
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_known_values() {
        let size = Size { files: 4, users: 8, packets: 220 };
        assert!((asymptotic_load(size, 55) - 1.921602).abs() < 1e-6);
        assert!((asymptotic_load(size, 0) - 4.0 * (1.0 - 0.75f64.powi(8))).abs() < 1e-12);
        assert_eq!(asymptotic_load(size, 220), 0.0);
    }
}
