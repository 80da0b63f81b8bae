//! The runner and its statistics.

use crate::{fast, point};
use std::sync::Arc;
use xorcast::{ErrorKind, Experiment, Instance, Placement, Point, Result, Scheme, Seed, Sink, lower_bound};

#[test]
fn intervals_cover_the_true_mean_95_times_in_100() {
    // With identical caches, the uncoded load is half the number of distinct demands.
    let point = point(6, 8, 2, "3").placement(Placement::Identical);
    let truth = 0.5 * 6.0 * (1.0 - (5.0f64 / 6.0).powi(8));
    let covers = |&seed: &u64| {
        let (low, high) =
            Experiment::new(seed).scheme(&point, fast("uncoded"), 60).threads(1).run().unwrap()[0].interval();
        (low..high).contains(&truth)
    };
    let covered = (0..1000).filter(covers).count();
    assert!((930..=970).contains(&covered), "{covered}");
}

#[test]
fn rows_summarise_the_instances_that_draw_gives() {
    let point = point(3, 5, 30, "1");
    let bounds: Vec<_> =
        (0..50).map(|trial| lower_bound(&point.draw(9, trial).unwrap()).length as f64 / 30.0).collect();
    let mean = bounds.iter().sum::<f64>() / 50.0;
    let variance = bounds.iter().map(|bound| (bound - mean).powi(2)).sum::<f64>() / 49.0;
    let rows = Experiment::new(9).bound(&point, 50).scheme(&point, fast("yma"), 50).run().unwrap();
    assert!(
        (rows[0].load() - mean).abs() < 1e-12
            && (rows[0].std_error() - (variance / 50.0).sqrt()).abs() < 1e-12
    );
    assert!((rows[1].gap().unwrap() - (rows[1].load() / mean - 1.0)).abs() < 1e-12);
}

#[test]
fn verification_catches_an_outside_scheme_that_cheats() {
    struct Forgetful;
    impl Scheme for Forgetful {
        fn name(&self) -> String {
            "forgetful".into()
        }

        fn deliver(&self, instance: &Instance, _: Seed, sink: &mut Sink) -> Result<()> {
            instance.wanted(0).for_each(|packet| sink.send([packet]));
            Ok(())
        }
    }
    let error = Experiment::new(0)
        .scheme(&point(2, 4, 20, "1"), Arc::new(Forgetful), 9)
        .verify(true)
        .run()
        .unwrap_err();
    assert!(error.kind() == ErrorKind::Failed && error.to_string().contains("cannot decode"), "{error}");
}

/// 600 intervals of 40 trials each: the count that covers has a standard deviation of 5.3 about 570.
#[test]
fn the_ratios_interval_covers_the_truth_at_its_rate() {
    let point = Point::new(3, 5, 12, 1.into());
    let ratio = |seed, trials| {
        let experiment = Experiment::new(seed).scheme(&point, fast("mhcd"), trials).against(fast("yma"));
        experiment.threads(1).run().unwrap()[0].ratio().unwrap()
    };
    let (truth, _) = ratio(0, 100_000);
    let student_at_39 = 2.0227;
    let covers = |&(estimate, error): &(f64, f64)| (estimate - truth).abs() <= student_at_39 * error;
    let covered = (1..=600).map(|seed| ratio(seed, 40)).filter(covers).count();
    assert!((554..=586).contains(&covered), "{covered}");
}
