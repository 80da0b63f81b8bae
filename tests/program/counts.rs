//! The `paper` engine's counts of operations, against the bounds that docs/complexity.md proves.

use crate::Folder;
use serde_json::{Value, json};

fn operations(folder: &Folder, scheme: &str) -> impl Fn(&str) -> u64 + use<> {
    let code = folder.json(&format!("deliver i.json --scheme {scheme} --engine paper"));
    move |phase| code["operations"][phase].as_u64().unwrap_or(0)
}

#[test]
fn the_lattice_stays_within_its_proven_bounds() {
    let folder = Folder::new();
    for (files, users, packets) in [(1, 6, 64), (2, 9, 512), (4, 10, 1024), (10, 10, 100), (3, 5, 4000)] {
        for eighths in [1, 2, 4, 7] {
            let point = format!("-N {files} -K {users} -F {packets} -M {}/8", files * eighths);
            folder.write("i.json", folder.run(&format!("generate {point} --demands distinct")));
            let (hcd, mhcd) = (operations(&folder, "hcd"), operations(&folder, "mhcd"));
            let searches = 3u64.pow(users as u32 - 1);
            assert!((1..=users * searches).contains(&hcd("donors")), "{point}");
            assert!((1..=(users + 2 * files) * searches).contains(&mhcd("donors")), "{point}");
            let visits = ((users + 2) * (users + 2)) << users;
            assert!(
                mhcd("subfiles") + mhcd("groups") + mhcd("sets") <= visits + 5 * users * packets,
                "{point}"
            );
        }
    }
}

/// User 0 wants a packet in every subfile, and the others have nothing to borrow, so they search in vain.
#[test]
fn some_instances_need_a_third_of_the_bound_on_donors() {
    let folder = Folder::new();
    for users in [4, 7, 10] {
        let packets = 1 << (users - 1);
        let user = |user: usize| {
            let held: Vec<usize> = (0..packets).filter(|packet| packet << 1 >> user & 1 == 1).collect();
            json!({"demand": usize::from(user > 0), "cache": [held, []]})
        };
        let list: Vec<Value> = (0..users).map(user).collect();
        folder.write("i.json", json!({"files": 2, "packets": packets, "users": list}).to_string());
        // The sets that hold user 0 and another searcher, times their proper supersets.
        let searches = 3u64.pow(users as u32 - 2) - 2u64.pow(users as u32 - 2);
        assert_eq!(operations(&folder, "hcd")("donors"), (users as u64 - 1) * searches);
    }
}

#[test]
fn the_papers_claim_is_loose_on_a_full_lattice() {
    let folder = Folder::new();
    folder.write(
        "s.toml",
        "engine = 'paper'\nbudget = 1000\ndemands = 'distinct'\nmemory = 2\ntrials = 1\n\
         [[sweep]]\nschemes = ['hcd', 'mhcd']\nusers = '7:13'\npackets_per_set = 1\n",
    );
    let report = folder.json("scale s.toml");
    let fits = report["fits"].as_array().unwrap().iter();
    let totals: Vec<_> =
        fits.filter(|fit| fit["phase"] == "total" && fit["measure"] == "operations").collect();
    assert_eq!(totals.len(), 2);
    for fit in totals {
        assert!(
            fit["verdict"] == "loose" && (2.0..3.0).contains(&fit["estimate"].as_f64().unwrap()),
            "{fit}"
        );
    }
}

#[test]
fn algorithm_2_is_counted_where_it_saves_nothing() {
    let folder = Folder::new();
    folder.write("i.json", folder.run("generate -N 2 -K 2 -F 20 -M 0 --demands distinct"));
    assert!(operations(&folder, "ahglc")("elimination") > 40 * 40);
    let rows = folder.json("run -N 2 -K 2 -F 20 -M 0 --schemes ahglc --engine paper --trials 200 --verify");
    assert_eq!(rows[0]["fallbacks"], 0);
}

#[test]
fn the_colouring_stays_within_its_proven_bounds() {
    let folder = Folder::new();
    for sizes in ["-N 2 -F 2 -M 1", "-N 1 -F 3 -M 0", "-N K -F 4 -M 75%", "-N 4 -F 8 -M 1"] {
        let report = folder.json(&format!("scale --schemes hglc,ahglc {sizes} -K 1,2,5,40 --trials 1"));
        for point in report["points"].as_array().unwrap() {
            let count = |phase: &str| point["phases"][phase]["operations"].as_f64().unwrap();
            let (users, vertices) = (point["users"].as_f64().unwrap(), count("graph").sqrt());
            assert!(count("colouring") <= users * vertices * (1.0 + (users + 1.0) * vertices), "{point}");
            assert!(count("colouring-by-set") <= users * vertices * (1.0 + 2.0 * vertices), "{point}");
            assert!(count("colouring-by-set") <= count("colouring"), "{point}");
        }
    }
}
