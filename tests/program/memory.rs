//! The estimates of memory, against what jobs really take.
//!
//! Each job runs under a limit on its address space that is just what it asks for, so an estimate
//! below the real peak aborts it.

use crate::programs::{run, with_script};
use crate::{Folder, Outcome};
use std::process::Command;

const ONE_TRIAL: &str = "run --trials 1 --threads 1 --schemes";

fn limited(folder: &Folder, mebibytes: u64, line: &str) -> Outcome {
    under_ulimit(folder, &format!("-v {}", 1024 * mebibytes), line)
}

fn under_ulimit(folder: &Folder, limit: &str, line: &str) -> Outcome {
    let script = format!("ulimit {limit}; exec '{}' {line} >/dev/null", env!("CARGO_BIN_EXE_xorcast"));
    Outcome::from(Command::new("sh").args(["-c", &script]).current_dir(folder.path("")))
}

/// Raises the limit to what each refusal asks for, until the job ends in another way.
fn with_what_it_asks_for(folder: &Folder, line: &str) -> Outcome {
    let (mut mebibytes, mut refusals) = (100, 0);
    loop {
        let outcome = limited(folder, mebibytes, line);
        // At a few limits, the allocator takes the last addresses that a thread's stack would need.
        if outcome.status == Some(2) && outcome.stderr.contains("cannot start 1 thread") {
            mebibytes += 4;
            continue;
        }
        let Some((_, need)) = outcome.stderr.split_once("would need about ") else {
            assert!(refusals > 0, "{line} is too small to test anything: {}", outcome.stderr);
            return outcome;
        };
        assert!(outcome.status == Some(2) && need.contains("ulimit -v"), "{line}: {}", outcome.stderr);
        // A file that is still being read asks for a little more each time.
        mebibytes = need.split(' ').next().unwrap().parse::<u64>().unwrap().max(mebibytes + 16);
        refusals += 1;
    }
}

#[test]
fn every_scheme_runs_within_its_estimate() {
    let folder = Folder::new();
    for job in [
        "uncoded -F 1500000",
        "man -F 1000000",
        "yma -F 200000 --verify",
        "jin -N 40 -K 40 -M 10 -F 30000",
        "pulldown -N 1000 -K 1000 -M 100 -F 60",
        "hcd -F 1500000 --engine paper",
        "mhcd -K 18 -F 262144 -M 2",
        "mhcd -N 1000 -K 1000 -M 100 -F 50 --verify",
        "hglc -F 12000",
        "ahglc -N 64 -K 200 -M 16 -F 200 --verify",
        "ahglc -F 1200 -M 0.5 --engine paper",
        "dsatur -F 1500",
        "cover:0 -N 64 -K 200 -M 16 -F 200 --verify",
        "shrink -F 1000",
        "bound -N 40 -K 40 -M 10 -F 40000",
    ] {
        let outcome = with_what_it_asks_for(&folder, &format!("{ONE_TRIAL} {job}"));
        assert_eq!(outcome.status, Some(0), "{job}: {}", outcome.stderr);
    }
}

#[test]
fn every_reader_stays_within_its_estimate() {
    let folder = Folder::new();
    let lines = |count: usize, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    folder.write("table.csv", lines(400_000, |file| format!("{file},7\n")));
    folder.write("trace.txt", lines(400_000, |id| format!("{id}\n")));
    folder.write("array.txt", "*\n".repeat(1_000_000));
    folder.write("python.txt", format!("[{}]", lines(300_000, |row| format!("['*',{row}],[{row},'*'],"))));
    folder.write(
        "receivers.txt",
        lines(8, |_| format!("(1|{})", (2..200_000).map(|held| format!("{held},")).collect::<String>())),
    );
    folder.write(
        "instance.json",
        format!(
            r#"{{"files":500001,"packets":1,"users":[{{"demand":0,"cache":[{}[]]}}]}}"#,
            "[0],".repeat(500_000)
        ),
    );
    folder.write("code.json", format!(r#"{{"transmissions":[{}[]]}}"#, "[[0,0]],".repeat(500_000)));
    folder
        .run("run -F 1:15000 -K 2 -N 1 -M 0 --schemes uncoded --trials 1 --shard 0/100000 --out results.csv");
    for line in [
        "run -F 1 -M 0 --trials 1 --threads 1 --demands table:table.csv",
        "run -F 1 -M 0 --trials 1 --threads 1 --demands trace:trace.txt",
        "verify array.txt",
        "verify python.txt",
        "deliver receivers.txt --scheme uncoded",
        "verify instance.json code.json",
        "merge results.csv",
    ] {
        let outcome = with_what_it_asks_for(&folder, line);
        assert_eq!(outcome.status, Some(0), "{line}: {}", outcome.stderr);
    }
}

#[test]
fn many_rows_run_and_resume_within_their_estimate() {
    let folder = Folder::new();
    let line = "run -N 1:20 -K 1:20 -F 1:50 -M 1 --schemes uncoded --trials 1 --threads 1 --out r.csv";
    for line in [line, line, &format!("{line} --seed 1 --against man"), "merge r.csv r.csv --out all.csv"] {
        let outcome = with_what_it_asks_for(&folder, line);
        assert_eq!(outcome.status, Some(0), "{line}: {}", outcome.stderr);
    }
    assert_eq!(folder.read("all.csv").lines().count(), 1 + 3 * 20_000);
    assert_eq!(limited(&folder, 293, &line.replace("r.csv", "new.csv")).status, Some(0));
}

#[test]
fn threads_and_programs_are_fitted_to_the_limits_or_refused() {
    let folder = with_script("sleep 0.01; answer");
    let (plain, with_a_program) = ("run -F 16 --trials 200", run("--schemes mine --trials 40 --out r.csv"));
    for (limit, line, status) in [
        ("-v 2000000", &*with_a_program, 0),
        ("-v 1200000", &with_a_program, 0),
        ("-v 200000", &with_a_program, 2),
        ("-n 40", &with_a_program, 0),
        ("-n 12", &with_a_program, 2),
        ("-v 150000", plain, 0),
        ("-v 100000", plain, 2),
    ] {
        for threads in [2, 16] {
            folder.write("r.csv", "");
            let outcome = under_ulimit(&folder, limit, &format!("{line} --threads {threads}"));
            assert_eq!(outcome.status, Some(status), "{limit}, {threads} threads: {}", outcome.stderr);
            assert!(status == 0 || outcome.stderr.contains("set by ulimit"), "{}", outcome.stderr);
        }
    }
}

/// A stand-in for `sbatch` only prints a job's id.
#[test]
fn slurm_submit_leaves_the_check_of_memory_to_the_nodes() {
    let folder = Folder::new();
    let script = format!(
        "printf '#!/bin/sh\\necho 7\\n' > sbatch; cp sbatch scontrol; chmod +x sbatch scontrol; ulimit -v 500000; \
         PATH=$PWD:$PATH exec '{}/scripts/slurm-submit' \"$@\"",
        env!("CARGO_MANIFEST_DIR")
    );
    let submit = |flags: &str| {
        let mut command = Command::new("sh");
        command.args(["-c", &script, "sh"]).args(flags.split(' ')).current_dir(folder.path(""));
        Outcome::from(command.env("XORCAST", env!("CARGO_BIN_EXE_xorcast")))
    };
    let large = "--schemes man -N 16 -K 64 -F 16000000";
    assert_eq!(limited(&folder, 500, &format!("run {large} --dry-run")).status, Some(2));
    assert_eq!(submit(large).stdout, "array 7\nmerge 7\n");
    assert_eq!(submit("-K 20000").status, Some(2));
}

#[test]
fn slurm_limits_the_memory_by_cpu() {
    let folder = Folder::new();
    let mut command = folder.command(&format!("{ONE_TRIAL} man -F 3000000"));
    let outcome = Outcome::from(command.env("SLURM_MEM_PER_CPU", "100").env("SLURM_CPUS_PER_TASK", "2"));
    assert!(
        outcome.status == Some(2) && outcome.stderr.contains("200 MiB, set by the Slurm"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn a_code_of_long_transmissions_is_verified_in_little_memory() {
    let point = "-N 19 -K 19 -F 11628 -M 14 --placement centralized --demands distinct";
    assert_eq!(limited(&Folder::new(), 300, &format!("{ONE_TRIAL} man {point} --verify")).status, Some(0));
}

#[test]
fn a_dense_code_needs_only_the_memory_that_its_colours_show() {
    let job = "ahglc -N 1024 -K 256 -F 256 -M 256 --verify";
    let outcome = limited(&Folder::new(), 1000, &format!("{ONE_TRIAL} {job}"));
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
}

/// Each of these codes takes about 100 MB to verify, so the threads must take turns.
#[test]
fn threads_wait_for_the_memory_of_their_dense_codes() {
    let line = "run --schemes ahglc -N 16 -K 256 -F 512 -M 4 --verify --trials 4 --threads 4";
    let outcome = limited(&Folder::new(), 900, line);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
}
