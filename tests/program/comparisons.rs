//! `--against` and `--per-trial`.

use crate::{Folder, column};
use std::collections::BTreeMap;

const RUN: &str = "run -N 3 -K 5 -F 12 -M 1,3 --schemes mhcd,ahglc";

/// The lengths in a file of trials, by scheme, M and trial.
fn lengths(folder: &Folder, name: &str) -> BTreeMap<(String, String, u64), f64> {
    let mut lengths = BTreeMap::new();
    for line in csv::Reader::from_path(folder.path(name)).unwrap().deserialize() {
        let line: BTreeMap<String, String> = line.unwrap();
        assert!(line["seconds"].parse::<f64>().unwrap() > 0.0);
        let key = (line["scheme"].clone(), line["memory"].clone(), line["trial"].parse().unwrap());
        assert_eq!(lengths.insert(key, line["length"].parse().unwrap()), None, "{line:?}");
    }
    lengths
}

#[test]
fn the_ratio_and_its_error_are_those_of_the_paired_trials() {
    let folder = Folder::new();
    let rows = folder.json(&format!("{RUN} --against ahglc --trials 50 --per-trial t.csv --out r.csv"));
    let lengths = lengths(&folder, "t.csv");
    let of =
        |scheme: &str| (0..50).map(|trial| lengths[&(scheme.into(), "1".into(), trial)]).collect::<Vec<_>>();
    let (own, reference) = (of("mhcd"), of("ahglc"));
    let mean = reference.iter().sum::<f64>() / 50.0;
    let ratio = own.iter().sum::<f64>() / 50.0 / mean;
    let squares: f64 = own.iter().zip(&reference).map(|(a, b)| (a - ratio * b).powi(2)).sum();
    assert!((rows[0]["ratio"].as_f64().unwrap() - ratio).abs() < 1e-12);
    assert!(
        (rows[0]["ratio_std_error"].as_f64().unwrap() - (squares / 49.0 / 50.0).sqrt() / mean).abs() < 1e-12
    );
    assert_eq!((&rows[1]["ratio"], &rows[1]["ratio_std_error"]), (&1.0.into(), &0.0.into()));
    assert!(rows[2]["ratio"].is_null(), "full caches need no transmission");
    assert_eq!(column(&rows, "against"), ["ahglc"; 4]);
    assert!(folder.run("merge r.csv").contains("ratio to ahglc"));
    let plot = folder.expect(0, "plot r.csv --y ratio");
    assert!(plot.stdout.contains("against ahglc") && plot.stderr.contains("2 rows left out"));
}

#[test]
fn the_ratio_survives_resuming_shards_and_merging() {
    let folder = Folder::new();
    let against = format!("{RUN} --against ahglc");
    let whole = folder.loads(&format!("{against} --trials 30"));
    for (name, first, second) in [
        ("raised", format!("{against} --trials 11"), format!("{against} --trials 30")),
        ("added", format!("{RUN} --trials 11"), format!("{against} --trials 30")),
        ("lowered", format!("{RUN} --trials 30"), format!("{against} --trials 11")),
        ("forgotten", format!("{against} --trials 11"), format!("{RUN} --trials 30")),
        ("changed", format!("{RUN} --against mhcd --trials 30"), format!("{against} --trials 30")),
    ] {
        folder.run(&format!("{first} --out {name}.csv"));
        assert_eq!(folder.loads(&format!("{second} --out {name}.csv")), whole, "{name}");
        assert_eq!(folder.loads(&format!("merge {name}.csv")), whole, "{name}");
    }
    for shard in 0..3 {
        folder.run(&format!("{against} --trials 30 --shard {shard}/3 --out {shard}.csv"));
    }
    assert_eq!(folder.loads("merge 2.csv 0.csv 1.csv 0.csv"), whole);

    folder.run(&format!("{RUN} --trials 30 --shard 2/3 --out plain.csv"));
    folder.write("joined.csv", ["0.csv", "plain.csv", "1.csv"].map(|name| folder.read(name)).concat());
    assert!(
        folder.expect(0, "merge joined.csv --out all.csv").stderr.contains("10 of its trials ran without")
    );
    assert!(column(&folder.json("merge all.csv"), "ratio").iter().all(|ratio| ratio.is_null()));
    assert_eq!(folder.loads(&format!("{against} --trials 30 --out all.csv")), whole);
}

#[test]
fn a_reference_runs_wherever_a_row_needs_it() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        "packets = 12\nschemes = 'mhcd'\nagainst = 'yma'\ntrials = 40\n[scheme.yma]\ntrials = 5",
    );
    let rows = folder.json("run p.toml");
    assert_eq!(column(&rows, "trials"), [40, 5]);
    assert_eq!(rows[0]["ratio"], folder.json("run p.toml --trials 40")[0]["ratio"]);
    let rows = folder.json("run -F 12 --schemes mhcd --against bound --precision 0.01 --trials 5000");
    assert!((rows[0]["ratio"].as_f64().unwrap() - 1.0 - rows[0]["gap"].as_f64().unwrap()).abs() < 1e-12);
    folder.expect(2, "run --against asymptotic");
}

#[test]
fn the_file_of_trials_has_each_trial_once_however_the_run_went() {
    let folder = Folder::new();
    folder.run(&format!("{RUN} --trials 20 --per-trial whole.csv"));
    folder.run(&format!("{RUN} --trials 5 --out r.csv"));
    folder.run(&format!("{RUN} --trials 10 --out r.csv --per-trial t.csv"));
    let earlier = folder.read("r.csv");
    folder.run(&format!("{RUN} --trials 15 --out r.csv --per-trial t.csv"));
    // As after a kill: the trials are ahead of the results, and end in the middle of a line.
    folder.write("r.csv", earlier);
    folder.write("t.csv", folder.read("t.csv") + "mhcd,rand");
    folder.run(&format!("{RUN} --trials 20 --out r.csv --per-trial t.csv --against mhcd"));
    assert_eq!(lengths(&folder, "t.csv"), lengths(&folder, "whole.csv"));
    assert_eq!(lengths(&folder, "t.csv").len(), 80);

    let results = folder.read("r.csv");
    folder.expect(2, &format!("{RUN} --per-trial r.csv"));
    assert_eq!(folder.read("r.csv"), results);
}
