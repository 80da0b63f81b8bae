//! The lengths that seed 0 gives. Under one revision they must never change, or saved rows would be pooled with
//! rows of another algorithm.

use crate::Folder;
use std::collections::{BTreeMap, BTreeSet};

const PINNED: &str = include_str!("../data/lengths.tsv");

/// The scheme, engine, effort, point, revision and lengths of each line.
fn pinned() -> impl Iterator<Item = [&'static str; 6]> {
    PINNED.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>().try_into().unwrap())
}

/// The revision of each scheme, and the lengths of its first three trials.
fn measured(
    schemes: &BTreeSet<&str>,
    [engine, effort, point]: [&str; 3],
) -> BTreeMap<String, (String, String)> {
    let schemes = Vec::from_iter(schemes.iter().copied()).join(",");
    let effort = if effort == "-" { String::new() } else { format!("--effort {effort}") };
    let line = format!("run {point} --schemes {schemes} --engine {engine} {effort} --trials 3 --per-trial -");
    let log = Folder::new().run(&line);
    let mut reader = csv::Reader::from_reader(log.as_bytes());
    let mut trials: Vec<BTreeMap<String, String>> = reader.deserialize().map(Result::unwrap).collect();
    trials.sort_by_key(|trial| (trial["scheme"].clone(), trial["trial"].clone()));
    let of_scheme = |trials: &[BTreeMap<String, String>]| {
        let lengths: Vec<_> = trials.iter().map(|trial| trial["length"].as_str()).collect();
        (trials[0]["scheme"].clone(), (trials[0]["revision"].clone(), lengths.join(" ")))
    };
    trials.chunks(3).map(of_scheme).collect()
}

#[test]
fn no_length_changes_under_the_same_revision() {
    let mut runs = BTreeMap::<_, BTreeSet<_>>::new();
    for [scheme, engine, effort, point, ..] in pinned() {
        runs.entry([engine, effort, point]).or_default().insert(scheme);
    }
    let mut faults = Vec::new();
    for (run @ [engine, effort, point], schemes) in runs {
        let mut measured = measured(&schemes, run);
        for scheme in schemes {
            let (revision, lengths) = measured.remove(scheme).unwrap();
            let key = [scheme, engine, effort, point, &revision];
            let line = format!("{}\t{lengths}", key.join("\t"));
            match pinned().find(|pinned| pinned[..5] == key) {
                Some([.., old]) if old == lengths => {}
                Some([.., old]) => faults.push(format!("{line}\t(was {old}, so raise the revision)")),
                None => faults.push(line),
            }
        }
    }
    assert!(faults.is_empty(), "tests/data/lengths.tsv lacks these lines:\n{}", faults.join("\n"));
}

#[test]
fn every_scheme_is_pinned_with_few_users_and_with_many() {
    let users = |point: &str| point.split(' ').nth(3).unwrap().parse::<usize>().unwrap();
    for entry in xorcast::catalogue().iter().filter(|entry| entry.is_a_scheme()) {
        let lines = pinned().filter(|[scheme, ..]| *scheme == entry.name);
        let classes: BTreeSet<_> = lines.map(|[_, _, _, point, ..]| users(point) > 64).collect();
        assert_eq!(classes.len(), 2, "{}", entry.name);
    }
}
