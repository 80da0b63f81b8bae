//! `--program`, with small shell scripts as the schemes.

use crate::{Folder, column};
use std::process::Stdio;
use std::time::Duration;

/// Every packet of two files of two packets, which is valid for any instance at `POINT`.
const EVERYTHING: &str = r#"{"transmissions": [[[0, 0]], [[0, 1]], [[1, 0]], [[1, 1]]]}"#;
pub const POINT: &str = "-N 2 -K 3 -F 2 -M 1";

/// A folder with mine.sh, which runs `body` for each instance. `answer` there writes a valid code.
pub fn with_script(body: &str) -> Folder {
    let folder = Folder::new();
    write_script(&folder, body);
    folder
}

pub fn write_script(folder: &Folder, body: &str) {
    let start = format!("answer() {{ echo '{EVERYTHING}'; }}\necho $$ >> pids\nn=0");
    folder.write("mine.sh", format!("{start}\nwhile read -r line; do n=$((n + 1)); {body}; done\n"));
}

pub fn run(flags: &str) -> String {
    format!("run {POINT} --program 'mine=sh mine.sh' {flags}")
}

/// Waits for every process in the file `pids` to be gone or a zombie.
pub fn assert_all_end(folder: &Folder) {
    let is_alive = |pid: &str| {
        std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z"))
    };
    wait_for(|| !folder.read("pids").lines().any(is_alive));
}

#[track_caller]
pub fn wait_for(condition: impl Fn() -> bool) {
    assert!((0..3000).any(|_| condition() || (std::thread::sleep(Duration::from_millis(10)), false).1));
}

#[test]
fn a_program_runs_once_for_each_thread_on_the_instances_that_generate_gives() {
    let folder = with_script("echo \"$line\" >> seen; echo hello >&2; answer");
    let outcome = folder.expect(0, &run("--schemes mine --trials 40 --threads 2 --seed 5 --format json"));
    assert!(outcome.stdout.contains("\"load\": 2.0") && outcome.stderr.contains("hello"));
    assert!((1..=2).contains(&folder.read("pids").lines().count()));
    let line = folder.run(&format!("generate {POINT} --seed 5 --trial 17 --line"));
    assert!(folder.read("seen").contains(&line));
    assert!(serde_json::from_str::<serde_json::Value>(&line).unwrap()["seed"].as_u64().unwrap() < 1 << 53);
}

#[test]
fn a_program_joins_the_default_schemes_and_works_in_deliver_and_scale() {
    let folder = with_script("answer");
    assert_eq!(column(&folder.json(&run("--trials 2")), "scheme"), ["mine", "mhcd", "ahglc", "bound"]);
    assert!(folder.expect(0, &run("--trials 2 --schemes mhcd")).stderr.contains("does not run"));
    folder.write("instance.json", folder.run(&format!("generate {POINT}")));
    assert_eq!(folder.json("deliver instance.json --program 'mine=sh mine.sh'")["length"], 4);
    folder.write(
        "sweep.toml",
        "[[sweep]]\nfiles = 2\npackets = 2\nusers = '2:5'\nschemes = 'mhcd'\nbudget = 60",
    );
    let scale = "scale sweep.toml --program 'mine=sh mine.sh' --schemes mine";
    assert_eq!(column(&folder.json(scale)["points"], "load"), [2.0; 4]);

    write_script(&folder, "echo '{\"transmissions\": []}'");
    assert!(folder.expect(1, scale).stderr.contains("cannot decode"));
    assert!(
        folder
            .expect(1, "deliver instance.json --program 'mine=sh mine.sh'")
            .stderr
            .contains("`mine` is invalid")
    );
}

#[test]
fn a_failure_names_its_cause_keeps_earlier_trials_and_can_be_reproduced() {
    for (failure, cause) in [
        ("echo '{\"transmissions\": []}'", "cannot decode"),
        ("echo '{\"transmissions\": [[[2, 0]]]}'", "files count from 0 to 1"),
        ("echo thinking", "`thinking`, which is not a code"),
        ("exit 7", "exit status: 7"),
        ("sleep 600 & echo $! >> pids; exit 0", "exited without an answer"),
        ("sleep 600 & echo $! >> pids; wait", "timed out"),
        ("tr -d '\\n' < /dev/zero", "limit of 256 MiB"),
    ] {
        let folder =
            with_script(&format!("if [ $n = 4 ]; then echo \"$line\" > seen; {failure}; else answer; fi"));
        folder.write("my table.csv", "weight\n3\n1\n");
        let timeout = if cause == "timed out" { 2 } else { 600 };
        let point = "--demands 'table:my table.csv' --access shared:3 --placement grouped";
        let flags = format!("--schemes mine --threads 1 --out r.csv --program-timeout {timeout} {point}");
        let message = folder.expect(1, &run(&flags)).stderr;
        assert!(message.contains("trial 3 of mine at N=2, K=3") && message.contains(cause), "{message}");
        assert_eq!(folder.json("merge r.csv")[0]["trials"], 3);
        let command = message.lines().last().unwrap().trim().strip_prefix("xorcast ").unwrap();
        assert_eq!(folder.run(command), folder.read("seen"));
        assert_all_end(&folder);
    }
}

#[test]
fn silence_from_the_start_brings_the_hint_to_flush() {
    let message = with_script(":").expect(1, &run("--program-timeout 0.2")).stderr;
    assert!(message.contains("flush"), "{message}");
}

#[test]
fn a_file_in_the_path_that_is_not_executable_is_not_the_program() {
    let folder = with_script("answer");
    let line = run("--schemes mine --trials 1 --format json");
    std::fs::create_dir(folder.path("bin")).unwrap();
    folder.write("bin/sh", "some notes");
    let path = format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
    let outcome = crate::Outcome::from(folder.command(&line).env("PATH", path));
    let options = |rows: &str| serde_json::from_str::<serde_json::Value>(rows).unwrap()[0]["options"].clone();
    assert_eq!(options(&outcome.stdout), options(&folder.run(&line)));
    assert!(folder.expect(2, "run --program mine=./mine.sh").stderr.contains("not executable"));
}

#[test]
fn no_process_outlives_a_run_that_is_killed() {
    for signal in ["-INT", "-KILL"] {
        let folder = with_script("trap '' INT TERM; sleep 600 & echo $! >> pids; touch busy; wait");
        let mut child = folder.command(&run("")).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        wait_for(|| folder.path("busy").exists());
        std::process::Command::new("kill").args([signal, &child.id().to_string()]).status().unwrap();
        assert!(!child.wait().unwrap().success());
        assert_all_end(&folder);
    }
}

#[test]
fn a_program_that_writes_before_it_reads_cannot_block_the_pipes() {
    let folder = Folder::new();
    folder.write("code.json", format!("{{\"transmissions\": []{}}}\n", " ".repeat(1 << 20)));
    let line = "run -N 2 -K 2 -F 100000 -M 2 --trials 1 --schemes mine --program 'mine=sh -c \"cat code.json; cat > /dev/null\"'";
    assert_eq!(folder.json(line)[0]["load"], 0.0);
}

#[test]
fn any_command_survives_in_a_results_file() {
    let folder = with_script("answer");
    let argument = "x;\t\n=|#".repeat(100);
    let line = format!(
        "run {POINT} --program 'mine=sh mine.sh \"{argument}\"' --against mine --trials 2 --out r.csv"
    );
    assert_eq!(folder.loads(&line), folder.loads("merge r.csv"));
}

#[test]
fn only_the_command_line_starts_a_program() {
    let folder = with_script("answer");
    folder.run(&run("--trials 1 --against mine --out r.csv"));
    std::fs::remove_file(folder.path("pids")).unwrap();
    folder.run(&format!("run {POINT} --trials 2 --out r.csv"));
    folder.write("p.toml", "program = 'mine=sh mine.sh'\nschemes = 'mine'");
    assert!(folder.expect(2, "run p.toml").stderr.contains("cannot start a program"));
    assert!(!folder.path("pids").exists());
    for (program, cause) in [
        ("mine", "NAME=COMMAND"),
        ("mine=", "empty"),
        ("mine=mine.sh", "interpreter"),
        ("'mine=sh \"x'", "quote"),
        ("MHCD=sh", "built in"),
        ("a,b=sh", "cannot name"),
        ("a=sh --program A=sh", "two schemes"),
    ] {
        assert!(folder.expect(2, &format!("run --program {program}")).stderr.contains(cause), "{program}");
    }
}

#[test]
fn a_command_that_a_shell_would_run_gets_a_hint() {
    use std::os::unix::fs::PermissionsExt;
    let folder = with_script("answer");
    for (name, interpreter) in [("direct", "/bin/sh"), ("by-env", "/usr/bin/env sh")] {
        folder.write(name, format!("#!{interpreter}\r\nexit\r\n"));
        std::fs::set_permissions(folder.path(name), std::fs::Permissions::from_mode(0o755)).unwrap();
    }
    for (command, status, hint) in [
        ("./direct", 1, "CRLF"),
        ("./by-env", 1, "CRLF"),
        ("~/mine", 2, "not expanded"),
        ("sh ~/mine.sh", 1, "not expanded"),
        ("FAST=1 sh mine.sh", 2, "put `env` before it"),
    ] {
        let message = folder.expect(status, &format!("run {POINT} --program 'mine={command}'")).stderr;
        assert!(message.contains(hint), "{message}");
    }
}

#[test]
fn a_program_may_start_with_a_byte_order_mark() {
    let folder = with_script("[ $n = 1 ] && printf '\\357\\273\\277'; answer");
    assert_eq!(folder.json(&run("--schemes mine --trials 3"))[0]["load"], 2.0);
}

#[test]
fn the_guide_shows_the_example_that_ci_runs() {
    assert!(include_str!("../../docs/own-scheme.md").contains(include_str!("../../examples/greedy.py")));
}
