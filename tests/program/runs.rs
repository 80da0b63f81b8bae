//! `run` and the profiles.

use crate::{Folder, Outcome, column};
use std::process::Stdio;

#[test]
fn a_sweep_has_a_row_for_each_point_and_scheme() {
    let folder = Folder::new();
    let line = "run -K 2:3 -F 10 -M 0:0.3:0.9 --schemes MHCD,Bound,asymptotic,mhcd --trials 7 --verify";
    let rows = folder.json(line);
    assert_eq!(column(&rows, "scheme")[..4], ["mhcd", "bound", "asymptotic", "mhcd"]);
    assert_eq!(
        column(&rows, "memory").iter().step_by(3).cloned().collect::<Vec<_>>(),
        [0.0, 0.3, 0.6, 0.9].repeat(2)
    );
    let csv = folder.expect(0, &format!("{line} --format csv"));
    assert!(csv.stdout.starts_with(
        "scheme,placement,demands,files,users,packets,memory,trials,load,std_error,seconds_per_trial,"
    ));
    assert!(csv.stderr.contains("rounds down") && csv.stderr.contains("back end"));
}

#[test]
fn flags_override_a_profile() {
    let folder = Folder::new();
    let rows = folder.json("run figure1 -M 2 -F 20 --trials 3");
    assert_eq!(column(&rows, "placement")[..2], ["identical", "random"]);
    assert!(column(&rows, "trials")[..9].iter().all(|trials| trials == 3));
    assert_eq!(column(&folder.json("run jin --trials 2 --schemes jin,mhcd"), "published"), [3.49, 2.27337]);
    assert!(folder.json("run jin --trials 2 --schemes mhcd -K 4")[0]["published"].is_null());
    assert_eq!(
        column(
            &folder.json("run figure1 -M 1 --demands zipf:1 --trials 2 --schemes yma,asymptotic"),
            "scheme"
        ),
        ["yma"]
    );

    folder.write("mine.toml", folder.run("profiles zipf"));
    assert_eq!(folder.loads("run mine.toml --trials 2"), folder.loads("run zipf --trials 2"));
    assert!(
        folder.run("profiles").contains("figure1") && folder.run("completions bash").contains("--schemes")
    );
}

#[test]
fn a_popularity_table_is_found_beside_its_profile() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("study")).unwrap();
    folder.write("study/shares.csv", "file;share\r\n1;0,75\r\n2;0,25\r\n");
    folder.write(
        "study/p.toml",
        "\u{feff}Demands = 'table:shares.csv'\nTrials = 12.0\ncache-sizes = [0, 0.5, 1]\n",
    );
    folder.write("counts.csv", "30\n10\n");
    assert_eq!(
        folder.loads("run study/p.toml"),
        folder.loads("run -N 2 -K 3 --cache-sizes 0,1/2,1 --demands table:counts.csv --trials 12")
    );
}

#[test]
fn precision_stops_at_the_same_trial_for_any_threads_and_after_a_pause() {
    let folder = Folder::new();
    let line = "run -F 20 --schemes mhcd,ahglc --precision 0.004";
    let rows = folder.json(&format!("{line} --trials 100000"));
    for row in rows.as_array().unwrap() {
        let [load, high, trials] = ["load", "high", "trials"].map(|key| row[key].as_f64().unwrap());
        assert!((0.0039..=0.004).contains(&(high / load - 1.0)) && trials > 150.0);
    }
    let expected = folder.loads(&format!("{line} --trials 100000 --threads 1"));
    assert_eq!(column(&folder.json(&format!("{line} --trials 150 --out r.csv")), "trials"), [150, 150]);
    for more in ["--threads 7", "--out r.csv", "--out r.csv"] {
        assert_eq!(folder.loads(&format!("{line} --trials 100000 {more}")), expected);
    }
}

#[test]
fn precision_is_not_fooled_by_a_run_of_equal_loads() {
    // Both files are demanded in all but one trial in 128.
    let folder = Folder::new();
    for seed in 0..8 {
        let rows = folder.json(&format!(
            "run -N 2 -F 1 -M 0 --schemes uncoded --precision 0.001 --trials 99999 --seed {seed}"
        ));
        assert!((rows[0]["load"].as_f64().unwrap() - (2.0 - 1.0 / 128.0)).abs() < 0.005);
    }
}

#[test]
fn phases_are_named_on_both_engines_and_never_stored() {
    let folder = Folder::new();
    let line = "run -F 20 --schemes mhcd,ahglc,rlf,cover,yma,bound --engine fast,paper --trials 3 --verify";
    assert!(folder.json(line)[0].get("phases").is_none());
    let rows = folder.json(&format!("{line} --phases --out r.csv"));
    for row in rows.as_array().unwrap() {
        let names: Vec<_> = row["phases"].as_object().unwrap().keys().map(String::as_str).collect();
        let own = match row["scheme"].as_str().unwrap() {
            "mhcd" => &["subfiles", "groups", "sets"][..],
            "ahglc" => &["graph", "colouring", "elimination"],
            "rlf" => &["graph", "colouring"],
            "cover" => &["graph", "colouring", "drift", "ejection"],
            "yma" => &["deliver"],
            _ => &["bound"],
        };
        assert_eq!(names, [&["draw"], own, &["verify"]].concat());
        assert!(own.iter().all(|&name| row["phases"][name].as_f64() > Some(0.0)));
    }
    assert!(!folder.read("r.csv").contains("phase"));
    assert_eq!(folder.loads("merge r.csv"), folder.loads(line));
    assert!(folder.json(&format!("{line} --phases --out r.csv"))[0]["phases"]["draw"].is_null());
    assert!(folder.run(&format!("{line} --phases")).contains("%, colouring "));
    assert!(folder.run(&format!("{line} --phases --format csv")).contains(",check,phase_draw,"));
}

#[test]
fn a_back_end_can_be_forced() {
    let folder = Folder::new();
    let forced = |name: &str| Outcome::from(folder.command("run --trials 2").env("XORCAST_SIMD", name));
    for name in ["portable", "avx2", "avx512"] {
        let (outcome, is_there) =
            (forced(name), xorcast::Backend::available().any(|backend| backend.to_string() == name));
        assert!(
            outcome.status == Some(if is_there { 0 } else { 2 })
                && outcome.stderr.contains(&format!("{name} back end"))
        );
    }
    assert!(forced("neon").status == Some(2) && forced("neon").stderr.contains("XORCAST_SIMD"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::new();
    let mut child =
        folder.command("generate -F 100000").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn all_runs_the_schemes_that_suit_and_names_the_others() {
    let folder = Folder::new();
    let rows = folder.json("run -K 3 -F 6 --schemes all --trials 2 --verify");
    assert_eq!(column(&rows, "scheme").len(), 19);
    let outcome = folder.expect(0, "run -F 20000 --demands zipf:1 --schemes all --trials 1 --dry-run");
    assert!(outcome.stdout.starts_with("13 rows"), "{}", outcome.stdout);
    assert!(
        ["`rlf` is left out at N=4, K=8, F=20000: it keeps", "`asymptotic`"]
            .iter()
            .all(|said| outcome.stderr.contains(said))
    );
    folder.expect(2, "run -F 20000 --schemes all,rlf --dry-run");
}

#[test]
fn a_task_that_is_listed_twice_gets_what_either_listing_asks() {
    let folder = Folder::new();
    let twice = |first: &str, second: &str| {
        let both =
            format!("schemes = 'uncoded'\ntrials = 400\n[[experiment]]\n{first}\n[[experiment]]\n{second}\n");
        folder.write("p.toml", both);
    };
    twice("precision = 0.5", "against = 'mhcd'\npublished = 2.5");
    let rows = folder.json("run p.toml");
    let row = rows.as_array().unwrap().iter().find(|row| row["scheme"] == "uncoded").unwrap();
    assert_eq!(
        (&row["trials"], &row["against"], &row["published"]),
        (&400.into(), &"mhcd".into(), &2.5.into())
    );
    twice("against = 'hcd'", "against = 'mhcd'");
    assert!(folder.expect(2, "run p.toml").stderr.contains("both hcd and mhcd"));
}

#[test]
fn a_table_gives_its_size_wherever_it_stands_among_the_demands() {
    let folder = Folder::new();
    folder.write("w.csv", "weight\n5\n3\n1\n");
    let rows = folder.json("run --demands uniform,table:w.csv --schemes uncoded --trials 2");
    assert_eq!(column(&rows, "files"), [3, 3]);
    assert!(folder.expect(2, "run --demands uniform:3").stderr.contains("takes no argument"));
}

#[test]
fn every_scheme_is_listed_with_its_source_and_named_in_the_help() {
    let folder = Folder::new();
    let (entries, table, help) = (folder.json("schemes"), folder.run("schemes"), folder.run("run --help"));
    let mut names = column(&entries, "name");
    for entry in entries.as_array().unwrap() {
        let [name, description, source] =
            ["name", "description", "source"].map(|key| entry[key].as_str().unwrap());
        assert!(!description.is_empty() && !source.is_empty() && help.contains(name));
        assert!(
            table
                .lines()
                .any(|line| line.starts_with(name) && line.contains(description) && line.ends_with(source))
        );
    }
    let measured =
        column(&folder.json("run -K 8 -F 4 --placement random,yan --trials 1 --schemes all"), "scheme");
    names.retain(|name| !measured.contains(name));
    assert!(
        names.len() == 6 && names.iter().all(|name| name.as_str().unwrap().starts_with("formula:")),
        "{names:?}"
    );
}
