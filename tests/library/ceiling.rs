//! The ceiling of HgLC and AHgLC past 64 users.

use crate::{assert_same_distribution, checked_code, fast, point};
use xorcast::frontend::audit_ceiling;
use xorcast::{Engine, Instance, Seed, code_length, scheme};

const COLOURINGS: [&str; 2] = ["hglc", "ahglc"];

#[test]
fn skipping_leaves_the_distribution_of_lengths_as_it_is() {
    let instance = point(130, 130, 16, "65").draw(0, 0).unwrap();
    for name in COLOURINGS {
        let audit = audit_ceiling(&instance, name == "ahglc", Seed::new(0)).unwrap();
        assert!(audit.has_skipped && !audit.has_missed && audit.restarts == 0, "{name}");
        let lengths = |engine, first: u64| -> Vec<_> {
            let scheme = scheme(name, engine).unwrap();
            (first..first + 40)
                .map(|seed| code_length(&*scheme, &instance, Seed::new(seed)).unwrap())
                .collect()
        };
        assert_same_distribution(&lengths(Engine::Fast, 0), &lengths(Engine::Exact, 40), name);
    }
}

#[test]
fn the_exact_engine_differs_only_past_64_users() {
    let instance = point(16, 64, 64, "8").draw(0, 0).unwrap();
    for name in ["hglc", "ahglc", "mhcd"] {
        let exact = scheme(name, Engine::Exact).unwrap();
        assert_eq!(checked_code(&*exact, &instance, 3), checked_code(&*fast(name), &instance, 3));
    }
}

/// Each user caches a random half of the packets, and the first `members` users cache each other's packet 0.
fn with_one_large_colour(members: usize, seed: u64) -> Instance {
    let (users, packets, rng) = (140, 16, &mut Seed::new(seed).stream("caches"));
    let mut is_cached = |user: usize, number: usize| match (number / packets, number % packets) {
        (file, 0) if user < members && file < members => file != user,
        _ => rng.below(2) == 0,
    };
    let pairs = (0..users).flat_map(|user| (0..users * packets).map(move |number| (user, number)));
    let demands: Vec<_> = (0..users).collect();
    Instance::new(users, packets, &demands, pairs.filter(|&(user, number)| is_cached(user, number))).unwrap()
}

#[test]
fn the_pilot_finds_a_colour_far_above_the_usual_ones() {
    for (name, seed) in COLOURINGS.into_iter().flat_map(|name| (0..3).map(move |seed| (name, seed))) {
        let audit =
            audit_ceiling(&with_one_large_colour(60, seed), name == "ahglc", Seed::new(seed)).unwrap();
        assert!(!audit.has_missed, "{name}, seed {seed}");
    }
}

#[test]
fn a_few_large_caches_raise_the_ceiling() {
    let sizes: Vec<_> = (0..150).map(|user| if user < 30 { 62.into() } else { 8.into() }).collect();
    for (name, seed) in COLOURINGS.into_iter().flat_map(|name| (0..4).map(move |seed| (name, seed))) {
        let instance = point(64, 150, 32, "1").cache_sizes(&sizes).draw(seed, 0).unwrap();
        let audit = audit_ceiling(&instance, name == "ahglc", Seed::new(seed)).unwrap();
        assert!(!audit.has_missed && audit.restarts == 0, "{name}, seed {seed}");
    }
}

#[test]
fn the_guided_search_finds_a_colour_that_the_pilot_misses() {
    for seed in 0..20 {
        let audit = audit_ceiling(&with_one_large_colour(16, seed), false, Seed::new(seed)).unwrap();
        assert!(audit.has_skipped && !audit.has_missed && audit.restarts == 0, "seed {seed}");
    }
}

#[test]
fn the_guided_search_tries_other_second_vertices() {
    // The exact search finds this colour by luck, and one pass of the guided search does not.
    let audit = audit_ceiling(&with_one_large_colour(14, 80), false, Seed::new(80)).unwrap();
    assert!(audit.has_skipped && !audit.has_missed);
}
