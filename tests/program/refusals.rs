//! Bad input exits with 2, and names its cause.

use crate::Folder;

#[test]
fn impossible_parameters_name_their_flag() {
    let folder = Folder::new();
    for (line, cause) in [
        ("run -N 0", "-N"),
        ("run -K 16385", "-K"),
        ("run -K 1025 --schemes yma", "limit of 1024"),
        ("run -K 2.5", "--users"),
        ("run -F 0", "-F"),
        ("run -N 1000000 -F 1000000", "limit"),
        ("run -M 5", "-M"),
        ("run -M -1", "-M"),
        ("run -M -1:2", "-M"),
        ("run -M nan", "-M"),
        ("run -M 0:0:4", "-M"),
        ("run -K 1:1000 -F 1:1000", "points"),
        ("run --trials 0", "--trials"),
        ("run --threads 0", "--threads"),
        ("run --seed x", "--seed"),
        ("run --schemes mchd", "did you mean `mhcd`"),
        ("run --schemes bonud", "did you mean `bound`"),
        ("run --schemes mhcd:3", "no argument"),
        ("run --schemes asymptotic --demands zipf:1", "equation (3)"),
        ("run --engine paper -K 40", "-K"),
        ("run --schemes dsatur -F 100000", "-F"),
        ("run --schemes grasp:0", "rounds"),
        ("run --placement popular:1 -M 2", "-M"),
        ("run --demands 0,4", "--demands"),
        ("run --cache-sizes 1,1 -K 3", "--cache-sizes"),
        ("run --cache-sizes 1,2 -M 1", "-M"),
        ("run --shard 2/2", "--shard"),
        ("run --shard 0/2 --precision 0.1", "--precision"),
        ("run --out missing/r.csv", "--out"),
        ("run figur1", "did you mean `figure1`"),
        ("run scale", "xorcast scale"),
        ("generate -K 2,3", "one value"),
        ("deliver nothing.json", "nothing.json"),
    ] {
        let outcome = folder.expect(2, line);
        assert!(outcome.stderr.contains(cause) && outcome.stdout.is_empty(), "{line}: {}", outcome.stderr);
    }
}

#[test]
fn malformed_files_name_their_field_or_line() {
    let folder = Folder::new();
    let user = |entry: &str| format!(r#"{{"files": 1, "packets": 2, "users": [{entry}]}}"#);
    folder.write("good.json", user(r#"{"demand": 0, "cache": [[0]]}"#));
    for (command, text, cause) in [
        ("deliver", user(r#"{"demand": 1, "cache": [[0]]}"#), "users[0].demand"),
        ("deliver", user(r#"{"demand": 0, "cache": [[2]]}"#), "users[0].cache[0]"),
        ("deliver", user(r#"{"demand": 0, "cache": [[0.5]]}"#), "users[0].cache[0][0]"),
        ("deliver", user(r#"{"demand": 0, "cache": []}"#), "users[0].cache"),
        ("deliver", user(r#"{"demand": 0}"#), "cache"),
        ("deliver", user(""), "users"),
        ("deliver", user(&"[".repeat(100_000)), "nesting"),
        (
            "deliver",
            r#"{"files": 1, "packets": 1e15, "users": [{"demand": 0, "cache": [[]]}]}"#.into(),
            "packets",
        ),
        ("verify good.json", r#"{"transmissions": [[[0, 2]]]}"#.into(), "transmissions[0]"),
        ("verify good.json", "{}".into(), "transmissions"),
        ("run", "files = 2\ntrails = 5".into(), "line 2: unknown key `trails`; did you mean `trials`?"),
        ("run", "\n\nusers = 'many'".into(), "line 3: users"),
        ("run", "users = [".into(), "line 1"),
        ("run", "budget = 1".into(), "xorcast scale"),
        ("merge", "a,b\n1,2\n".into(), "not a results file"),
    ] {
        folder.write("bad.txt", text);
        let message = folder.expect(2, &format!("{command} bad.txt")).stderr;
        assert!(message.contains("bad.txt") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_damaged_sum_is_refused_however_large_it_is() {
    let folder = Folder::new();
    let squares = folder.json("run --schemes yma --trials 9 --out r.csv")[0]["total_squares"].to_string();
    folder.write("r.csv", folder.read("r.csv").replace(&squares, &"3".repeat(39)));
    assert!(folder.expect(2, "merge r.csv").stderr.contains("checksum"));
}
