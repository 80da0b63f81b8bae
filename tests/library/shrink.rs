//! `shrink` against its rivals, the bound and an exhaustive search.

use crate::{checked_code, fast, measure, point};
use xorcast::{Code, Instance, Seed, code_length, deliver, improve, verify};

/// The least rank of a matrix with ones on its diagonal, and otherwise ones only where `holds` has them.
fn minrank(holds: &[u32], basis: &mut Vec<u32>, user: usize) -> usize {
    let Some(&held) = holds.get(user) else { return basis.len() };
    let mut least = usize::MAX;
    for side in (0..=held).filter(|side| side & !held == 0) {
        let rest = basis.iter().fold(side | 1 << user, |rest, &other| rest.min(rest ^ other));
        let before = basis.len();
        basis.extend((rest != 0).then_some(rest));
        least = least.min(minrank(holds, basis, user + 1));
        basis.truncate(before);
    }
    least
}

#[test]
fn it_is_optimal_on_small_index_coding_problems() {
    let rng = &mut Seed::new(1).stream("digraphs");
    let every_triple = (0..512u32).map(|bits| vec![bits & 7, bits >> 3 & 7, bits >> 6]);
    let larger: Vec<Vec<_>> = (0..600)
        .map(|case| (0..4 + case % 2).map(|_| rng.below(16 << (case % 2)) as u32).collect())
        .collect();
    for (case, mut holds) in every_triple.chain(larger).enumerate() {
        let users = holds.len();
        (0..users).for_each(|user| holds[user] &= !(1 << user));
        let cached = (0..users * users)
            .map(|i| (i / users, i % users))
            .filter(|&(user, message)| holds[user] >> message & 1 == 1);
        let instance = Instance::new(users, 1, &(0..users).collect::<Vec<_>>(), cached).unwrap();
        assert_eq!(
            checked_code(&*fast("shrink"), &instance, case as u64).len(),
            minrank(&holds, &mut Vec::new(), 0),
            "{holds:?}"
        );
    }
}

#[test]
fn it_never_loses_to_a_rival_and_more_effort_never_hurts() {
    for (trial, memory) in (0..24).zip(["0.25", "2", "3.5"].into_iter().cycle()) {
        let instance = point(4, 3 + trial as usize / 2, 24, memory).draw(0, trial).unwrap();
        let length = |name: &str| code_length(&*fast(name), &instance, Seed::new(trial)).unwrap();
        assert_eq!(
            Some(checked_code(&*fast("shrink:0"), &instance, trial).len()),
            ["uncoded", "mhcd", "ahglc"].map(length).into_iter().min()
        );
        assert!(["shrink:2", "shrink:1", "shrink:0"].map(length).is_sorted());
    }
}

#[test]
fn it_comes_close_to_the_bound() {
    for (point, trials, most) in [
        (point(4, 8, 220, "1"), 60, 0.007),
        (point(4, 8, 400, "2.75"), 40, 0.015),
        (point(8, 8, 96, "4"), 60, 0.045),
        (point(4, 16, 100, "1"), 8, 0.08),
    ] {
        let gap = measure(&point, "shrink", trials).gap().unwrap();
        assert!(gap <= most, "{point:?}: {gap}");
    }
}

#[test]
fn it_improves_a_given_code_and_refuses_an_invalid_one() {
    let instance = point(5, 4, 40, "2").draw(0, 0).unwrap();
    let mut start = deliver(&*fast("man"), &instance, Seed::new(0)).unwrap();
    start.push(0..200);
    start.push([]);
    let better = improve(&instance, &start, 1, Seed::new(0)).unwrap();
    assert!(better.len() < start.len() - 2 && verify(&instance, &better).unwrap().is_none());
    assert!(improve(&instance, &better, 0, Seed::new(1)).unwrap().len() <= better.len());
    assert!(improve(&instance, &Code::new(), 1, Seed::new(0)).unwrap_err().to_string().contains("user 0"));
}

#[test]
fn long_files_are_split_into_blocks() {
    let instance = point(4, 8, 6000, "2").demands(xorcast::Demands::Distinct).draw(0, 0).unwrap();
    let code = deliver(&*fast("shrink"), &instance, Seed::new(0)).unwrap();
    assert_eq!(verify(&instance, &code), Ok(None));
    assert!(code.len() * 1000 <= xorcast::lower_bound(&instance).length * 1020, "{}", code.len());
}
