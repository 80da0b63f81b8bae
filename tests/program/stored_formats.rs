//! Files from format 1, which every later version must open. Never regenerate them.

use crate::{Folder, column};

fn folder() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1")).unwrap() {
        let entry = entry.unwrap();
        std::fs::copy(entry.path(), folder.path("").join(entry.file_name())).unwrap();
    }
    folder
}

#[test]
fn stored_results_open_whole() {
    let folder = folder();
    let stored: Vec<_> = csv::Reader::from_path(folder.path("results.csv"))
        .unwrap()
        .into_records()
        .map(Result::unwrap)
        .collect();
    let rows = folder.json("merge results.csv");
    assert_eq!(rows.as_array().unwrap().len(), stored.len());
    let checks = column(&rows, "check");
    assert!(stored.iter().all(|record| checks.contains(&record[record.len() - 1].into())));
    assert!(folder.run("plot results.csv").contains("mhcd"));
}

/// If this fails, a seed has come to mean something else: raise the revision of the schemes concerned.
#[test]
fn a_stored_shard_still_fits_with_new_trials() {
    let folder = folder();
    assert_eq!(folder.loads("run profile.toml --out shard.csv"), folder.loads("run profile.toml"));
}

#[test]
fn stored_problems_codes_and_profiles_open() {
    let folder = folder();
    assert!(folder.run("verify instance.json code.json").starts_with("valid"));
    assert!(folder.run("verify array.txt").starts_with("valid"));
    assert_eq!(folder.json("deliver index-coding.txt")["length"], 2);
    assert_eq!(column(&folder.json("scale scale.toml")["points"], "status"), ["measured"; 4]);
}
