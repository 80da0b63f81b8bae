//! Every command writes its output in the same way.

use crate::{Folder, Outcome};
use std::process::{Command, Stdio};

/// Each command that writes one file, up to the name of that file, and how the file starts.
const COMMANDS: [(&str, &str); 6] = [
    ("run -F 8 --trials 2 --out", "scheme,placement,demands"),
    ("run -F 8 --trials 2 --per-trial", "scheme,placement,access"),
    ("merge r.csv --out", "scheme,placement,demands"),
    ("plot r.csv --out", "<svg"),
    ("encode instance.json code.json a b --out", "xorcast bcast"),
    ("decode caches/user-0.cache broadcast --out", "the first file"),
];
const PLACE: &str = "place instance.json a b --out";

fn with_inputs() -> Folder {
    let folder = Folder::new();
    folder.write("a", "the first file".repeat(400));
    folder.write("b", "the second file".repeat(400));
    folder.write("instance.json", folder.run("generate -N 2 -K 2 -F 2 --demands distinct"));
    folder.write("code.json", folder.run("deliver instance.json --scheme uncoded --format json"));
    folder.run(&format!("{PLACE} caches"));
    folder.run("encode instance.json code.json a b --out broadcast");
    folder.run("run -F 8 -M 1,2 --trials 2 --out r.csv");
    folder
}

/// Runs a shell script in which `xorcast` is the program.
fn shell(folder: &Folder, script: &str) -> Outcome {
    let script = script.replace("xorcast", &format!("'{}'", env!("CARGO_BIN_EXE_xorcast")));
    Outcome::from(Command::new("sh").args(["-c", &script]).current_dir(folder.path("")))
}

fn content(folder: &Folder, name: &str) -> String {
    String::from_utf8_lossy(&std::fs::read(folder.path(name)).unwrap()).into()
}

fn hidden_files(folder: &Folder, inside: &str) -> usize {
    let entries = std::fs::read_dir(folder.path(inside)).into_iter().flatten();
    entries.filter(|entry| entry.as_ref().unwrap().file_name().to_string_lossy().starts_with('.')).count()
}

#[test]
fn a_dash_and_dev_stdout_are_standard_output_which_then_holds_nothing_else() {
    let folder = with_inputs();
    for (command, start) in COMMANDS {
        for name in ["-", "/dev/stdout", "/dev/fd/1"] {
            let outcome = shell(&folder, &format!("printf 'before ' > got; xorcast {command} {name} >> got"));
            assert_eq!(outcome.status, Some(0), "{command} {name}: {}", outcome.stderr);
            let got = content(&folder, "got");
            assert!(got.starts_with(&format!("before {start}")), "{command} {name}: {got:.99}");
            assert!(!got.contains("trials/s") && !got.contains(" bytes"), "{command} {name}");
        }
        folder.run(&format!("{command} /dev/null"));
    }
    assert!(folder.expect(2, "run --out - --per-trial /dev/stdout").stderr.contains("the same file"));
    for command in [PLACE, "scale --out"] {
        assert!(folder.expect(2, &format!("{command} -")).stderr.contains("must be a folder"));
    }
    assert!(!folder.path("-").exists());
}

#[test]
fn a_symbolic_link_stays_and_the_file_behind_it_is_written() {
    let folder = with_inputs();
    for (index, (command, start)) in COMMANDS.into_iter().enumerate() {
        let (link, file) = (format!("link-{index}"), format!("caches/file-{index}"));
        std::os::unix::fs::symlink(&file, folder.path(&link)).unwrap();
        // The link leads nowhere the first time.
        for _ in 0..2 {
            folder.run(&format!("{command} {link}"));
            assert!(
                folder.path(&link).is_symlink() && content(&folder, &file).starts_with(start),
                "{command}"
            );
        }
    }
}

#[test]
fn a_new_output_has_the_permissions_of_any_new_file() {
    let folder = with_inputs();
    let script = "umask 027; xorcast decode caches/user-0.cache broadcast --out got >&2; \
                  xorcast run --trials 1 --out new.csv >&2; stat -c %a got new.csv";
    assert_eq!(shell(&folder, script).stdout, "640\n640\n");
}

/// A library that is loaded first stands in for a failing disk, and sends a signal at a chosen moment.
#[cfg(target_env = "gnu")]
#[test]
fn a_failed_sync_or_close_keeps_the_old_file_and_a_hangup_leaves_no_draft() {
    let folder = with_inputs();
    folder.write("faults.c", include_str!("faults.c"));
    assert_eq!(shell(&folder, "cc -shared -fPIC faults.c -o faults.so").status, Some(0));
    let with_fault = |fault: &str, line: &str| {
        let mut command = Command::new("env");
        command.args(["--default-signal=HUP", "LD_PRELOAD=./faults.so", &format!("FAULT={fault}")]);
        command.arg(env!("CARGO_BIN_EXE_xorcast")).args(line.split(' '));
        Outcome::from(command.current_dir(folder.path("")).stdin(Stdio::null()))
    };
    let commands = COMMANDS.iter().map(|(command, _)| (format!("{command} old"), "old"));
    for (line, file) in commands.chain([(format!("{PLACE} caches"), "caches/user-1.cache")]) {
        for fault in ["sync", "close"] {
            folder.write(file, "");
            let outcome = with_fault(fault, &line);
            assert!(
                outcome.status == Some(1) && outcome.stderr.contains("cannot save"),
                "{line}: {}",
                outcome.stderr
            );
            assert_eq!(folder.read(file), "", "{line}");
        }
        with_fault("hangup", &line);
        assert_eq!(hidden_files(&folder, "") + hidden_files(&folder, "caches"), 0, "{line}");
    }
}
