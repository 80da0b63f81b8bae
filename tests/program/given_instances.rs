//! `run --instances`.

use crate::{Folder, column, numbers};

const RUN: &str = "run --instances a.jsonl --schemes mhcd,ahglc,bound";

fn lines(folder: &Folder, point: &str, count: usize) -> Vec<String> {
    (0..count).map(|trial| folder.run(&format!("generate {point} --trial {trial} --line"))).collect()
}

/// Ten instances, of which lines 1, 4 and 7 are smaller, counting from 0.
fn with_two_sizes() -> (Folder, Vec<String>) {
    let folder = Folder::new();
    let mut all = lines(&folder, "-F 12", 7);
    for (place, line) in [1, 4, 7].into_iter().zip(lines(&folder, "-K 3 -F 8", 3)) {
        all.insert(place, line);
    }
    folder.write("a.jsonl", all.concat());
    (folder, all)
}

#[test]
fn each_size_has_the_rows_that_drawing_its_instances_gives() {
    let (folder, _) = with_two_sizes();
    let given = folder.json("run --instances a.jsonl --schemes mhcd,bound --against yma --verify");
    let drawn = ["-K 3 -F 8 --trials 3", "-F 12 --trials 7"]
        .map(|flags| folder.json(&format!("run {flags} --schemes mhcd,bound --against yma")));
    for key in ["scheme", "users", "packets", "memory", "trials", "load", "std_error", "peak", "gap", "ratio"]
    {
        assert_eq!(column(&given, key), [column(&drawn[0], key), column(&drawn[1], key)].concat(), "{key}");
    }
    assert_eq!(column(&folder.json(&format!("{RUN} --trials 5")), "trials"), [2, 2, 2, 3, 3, 3]);
}

#[test]
fn trial_t_is_line_t_through_threads_shards_and_resuming() {
    let (folder, all) = with_two_sizes();
    let whole = folder.loads(&format!("{RUN} --threads 1"));
    for shard in 0..4 {
        folder.run(&format!("{RUN} --threads 3 --shard {shard}/4 --out {shard}.csv"));
    }
    assert_eq!(folder.loads("merge 0.csv 1.csv 2.csv 3.csv"), whole);
    folder.run(&format!("{RUN} --trials 5 --out r.csv --per-trial t.csv"));
    assert_eq!(folder.loads(&format!("{RUN} --out r.csv --per-trial t.csv")), whole);

    let log = folder.read("t.csv");
    assert_eq!(log.lines().count(), 1 + 3 * all.len());
    for line in log.lines().filter(|line| line.starts_with("mhcd")) {
        let cells: Vec<_> = line.rsplit(',').collect();
        folder.write("one.json", &all[cells[4].parse::<usize>().unwrap()]);
        assert_eq!(folder.json("deliver one.json --scheme mhcd")["length"].to_string(), cells[3]);
    }
}

#[test]
fn the_identity_is_the_content_and_not_its_spelling() {
    let (folder, mut all) = with_two_sizes();
    let notes = |text: &[u8]| {
        folder.write("a.jsonl", text);
        folder.expect(0, &format!("{RUN} --out r.csv")).stderr
    };
    notes(all.concat().as_bytes());
    let windows = format!("\u{feff}{}\r\n", all.concat().replace('\n', "\r\n").replace(", ", ","));
    assert!(
        notes(&windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).contains("keeping 30")
    );
    all.swap(5, 6);
    assert!(!notes(all.concat().as_bytes()).contains("keeping"));
}

#[test]
fn cache_sizes_split_rows_only_if_every_instance_has_equal_caches() {
    let folder = Folder::new();
    let equal = [lines(&folder, "-K 2 -F 4 -M 1", 2), lines(&folder, "-K 2 -F 4 -M 2", 1)].concat().concat();
    folder.write("a.jsonl", &equal);
    assert_eq!(numbers(&folder.json("run --instances a.jsonl --schemes yma"), "memory"), [1.0, 2.0]);
    folder.write("a.jsonl", equal + &lines(&folder, "-F 4 --cache-sizes 0,4", 1)[0]);
    assert_eq!(numbers(&folder.json("run --instances a.jsonl --schemes yma"), "memory"), [1.5]);
}

#[test]
fn a_bad_line_is_named_before_anything_is_saved() {
    let (folder, all) = with_two_sizes();
    for (bad, cause) in [
        (all[0].replace("\"packets\": 12", "\"packets\": 2"), "the packets count from 0 to 1"),
        (all[0][..50].to_owned(), "not a whole JSON object"),
        ("{\"files\": -1}".into(), "at column 12"),
    ] {
        folder.write("a.jsonl", format!("{}\n{bad}", all.concat()));
        let stderr = folder.expect(2, &format!("{RUN} --out r.csv")).stderr;
        assert!(
            stderr.contains("a.jsonl: line 12: ") && stderr.contains(cause) && !folder.path("r.csv").exists(),
            "{stderr}"
        );
    }
    folder.write("a.jsonl", "\n");
    assert!(folder.expect(2, RUN).stderr.contains("no instance"));
    assert!(folder.expect(2, &format!("{RUN} -K 8")).stderr.contains("cannot be combined with --instances"));
}

#[test]
fn an_unknown_key_gets_one_warning() {
    let (folder, all) = with_two_sizes();
    assert!(!folder.expect(0, RUN).stderr.contains("warning"));
    let with_deadlines = all[1..].concat().replace("\"demand\"", "\"deadline\": 3, \"demand\"");
    folder.write("a.jsonl", all[0].clone() + &with_deadlines);
    let stderr = folder.expect(0, RUN).stderr;
    assert!(
        stderr.matches("warning").count() == 1 && stderr.contains("line 2: the key `deadline`"),
        "{stderr}"
    );
    folder.write("one.json", with_deadlines.lines().next().unwrap());
    assert!(folder.expect(0, "deliver one.json --scheme yma").stderr.contains("the key `deadline`"));
}

#[cfg(unix)]
#[test]
fn a_limit_on_file_sizes_is_reported() {
    let folder = Folder::new();
    // These take 20 MB when they are packed, which is more than stays in memory.
    let line = r#"{"files": 1, "packets": 16000000, "users": [{"demand": 0, "cache": [[]]}]}"#;
    folder.write("a.jsonl", format!("{line}\n").repeat(10));
    for (arguments, cause) in
        [(RUN, "cannot keep the instances"), ("generate -F 9000 > i.json", "cannot write")]
    {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("ulimit -f 20; exec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_xorcast")]);
        let outcome = crate::Outcome::from(shell.current_dir(folder.path("")));
        assert!(outcome.status == Some(1) && outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
}

#[test]
fn a_mean_cache_size_comes_from_the_lines_that_run() {
    let folder = Folder::new();
    let [small, large] =
        ["0,2", "2,4"].map(|sizes| lines(&folder, &format!("-F 4 --cache-sizes {sizes}"), 3));
    folder.write("a.jsonl", small.concat() + &large.concat());
    for (flags, memory) in [("--trials 3", 1.0), ("--trials 4", 1.5), ("", 2.0)] {
        assert_eq!(numbers(&folder.json(&format!("{RUN} {flags} --out r.csv")), "memory"), [memory; 3]);
    }
}

#[test]
fn stopping_early_in_a_file_of_instances_gets_a_warning() {
    let folder = Folder::new();
    let sorted = ["0,1", "0,0"]
        .map(|demands| lines(&folder, &format!("-M 0 -F 1 --demands {demands}"), 1)[0].repeat(400));
    folder.write("a.jsonl", sorted.concat());
    let line = "run --instances a.jsonl --schemes uncoded --precision";
    assert!(folder.expect(0, &format!("{line} 0.01")).stderr.contains("the first 300 of its 800 instances"));
    let whole = folder.expect(0, &format!("{line} 0.001"));
    assert!(whole.stdout.contains("1.50000") && !whole.stderr.contains("random order"), "{}", whole.stderr);
}
