//! Past one word of users, and past one lane of packets.

use crate::{PAPER_SCHEMES, all_schemes, checked_code, fast, paper, point};
use xorcast::{Demands, ErrorKind, Instance, Placement, Seed, code_length, deliver, lower_bound, verify};

#[test]
fn every_scheme_works_up_to_1024_users() {
    for (users, memory) in [(63, "1"), (64, "3"), (65, "2"), (256, "1"), (257, "3"), (1024, "1")] {
        let instance = point(4, users, 8, memory).draw(0, 0).unwrap();
        for name in all_schemes() {
            checked_code(&*fast(name), &instance, 0);
        }
    }
}

#[test]
fn past_1024_users_a_scheme_works_or_names_its_limit() {
    for (files, users, memory) in [(1100, 1025, "300"), (40, 1331, "30")] {
        let instance = point(files, users, 4, memory).draw(0, 0).unwrap();
        for name in all_schemes() {
            if ["man", "yma", "jin", "pulldown", "pulldown:2"].contains(&name) {
                let error = deliver(&*fast(name), &instance, Seed::new(0)).unwrap_err();
                assert!(
                    error.kind() == ErrorKind::Input && error.to_string().contains("limit of 1024"),
                    "{error}"
                );
            } else {
                checked_code(&*fast(name), &instance, 0);
            }
        }
    }
}

/// Each user holds what one other user wants. The shortest code then has one XOR for each pair.
#[test]
fn pairs_of_users_share_a_transmission_at_the_limit() {
    let users = 16_384;
    let demands: Vec<_> = (0..users).collect();
    let instance =
        Instance::new(users, 1, &demands, (0..users).map(|user| (user, users - 1 - user))).unwrap();
    for name in PAPER_SCHEMES.into_iter().chain(["cover:0"]) {
        let code = deliver(&*fast(name), &instance, Seed::new(0)).unwrap();
        assert_eq!((code.len(), verify(&instance, &code).unwrap()), (users / 2, None), "{name}");
    }
}

/// The list of users is longer than the beam search follows.
#[test]
fn the_bound_counts_every_user_of_a_long_chain() {
    let demands: Vec<_> = (0..1100).collect();
    let instance = Instance::new(1100, 1, &demands, (1..1100).map(|user| (user, user - 1))).unwrap();
    assert_eq!(lower_bound(&instance).length, 1100);
}

/// Users who want nothing and cache only a file of their own take part in no XOR.
#[test]
fn bystanders_do_not_change_a_lattice_code() {
    for trial in 0..20 {
        let small = point(3, 7, 60, "1.5").draw(0, trial).unwrap();
        for spacing in [4, 31, 146, 190] {
            let is_original = |user: usize| user.is_multiple_of(spacing);
            let demands: Vec<_> = (0..7 * spacing)
                .map(|user| if is_original(user) { small.demands()[user / spacing] } else { 3 })
                .collect();
            let pairs = (0..7 * spacing).flat_map(|user| (0..240).map(move |packet| (user, packet)));
            let cached = pairs.filter(|&(user, packet)| {
                if is_original(user) { small.caches(user / spacing, packet) } else { packet >= 180 }
            });
            let large = Instance::new(4, 60, &demands, cached).unwrap();
            for name in ["hcd", "mhcd"] {
                assert_eq!(
                    deliver(&*fast(name), &large, Seed::new(0)),
                    deliver(&*paper(name), &small, Seed::new(0))
                );
            }
        }
    }
}

/// Past 16 users a row of the table takes three vectors, and subfiles past 2^14 packets take wide counts.
#[test]
fn every_shape_of_the_lattice_table_gives_the_listings_code() {
    let mut sizes = vec!["0".parse().unwrap(); 9];
    sizes[3..].fill("0.5".parse().unwrap());
    sizes[0] = "1.9".parse().unwrap();
    for point in [point(2, 17, 16_000, "1"), point(2, 9, 110_000, "0").cache_sizes(&sizes)] {
        let instance = point.draw(0, 0).unwrap();
        let [by_fast, by_paper] =
            [fast("mhcd"), paper("mhcd")].map(|scheme| deliver(&*scheme, &instance, Seed::new(0)));
        assert!(by_fast.unwrap() == by_paper.unwrap(), "{}", instance.size());
    }
}

#[test]
fn large_files_work() {
    let instance = point(4, 8, 4000, "1").draw(0, 0).unwrap();
    for name in PAPER_SCHEMES {
        checked_code(&*fast(name), &instance, 0);
    }
    // As F grows, MHCD approaches equation (3), which for four distinct demands is 3 (1 - 0.75^4).
    let instance = point(4, 8, 1_000_000, "1").demands(Demands::Distinct).draw(0, 0).unwrap();
    let load = code_length(&*fast("mhcd"), &instance, Seed::new(0)).unwrap() as f64 / 1e6;
    assert!((2.0507..2.06).contains(&load), "{load}");
}

#[test]
fn the_bound_says_when_it_was_only_searched_for() {
    assert!(lower_bound(&point(4, 64, 20, "1").draw(0, 0).unwrap()).exact);
    let bound = lower_bound(&point(64, 256, 20, "16").draw(0, 0).unwrap());
    assert!(!bound.exact && bound.length > 15);
}

#[test]
fn sizes_that_a_scheme_cannot_hold_are_refused() {
    let instance = point(8, 64, 4000, "1").draw(0, 0).unwrap();
    for scheme in [paper("mhcd"), paper("ahglc"), fast("rlf")] {
        let error = deliver(&*scheme, &instance, Seed::new(0)).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains("limit"), "{error}");
    }
}

/// Each of 200 users lacks 96 of the 128 packets, and needs at most 9 more sums than that.
#[test]
fn shrink_is_no_longer_than_random_sums_with_many_users() {
    let instance = point(16, 200, 8, "4").demands(Demands::Distinct).draw(0, 0).unwrap();
    assert!(checked_code(&*fast("shrink:0"), &instance, 0).len() <= 96 + 9);
}

/// The first vertices to be coloured gain nothing here, as nobody caches their files. The others gain much.
#[test]
fn cover_finishes_its_greedy_colouring_where_vertices_differ() {
    let instance = point(32, 300, 16, "8").placement(Placement::Popular(10)).draw(0, 0).unwrap();
    let [cover, uncoded] = ["cover:0", "uncoded"].map(|name| checked_code(&*fast(name), &instance, 0).len());
    assert!(10 * cover < 9 * uncoded, "{cover} against {uncoded}");
}
