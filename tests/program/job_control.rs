//! Programs under a terminal, and under the signals of a shell or of Slurm.

use crate::programs::{assert_all_end, run, wait_for, with_script};
use crate::{Folder, Outcome};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

fn start(folder: &Folder, line: &str) -> Child {
    folder.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn send(signal: Signal, process: u32) {
    kill(Pid::from_raw(process as i32), signal).unwrap();
}

#[test]
fn a_program_that_uses_the_terminal_is_reported() {
    for (setup, action) in
        [(":", "read -r word < /dev/tty"), (":", "stty -echo < /dev/tty"), ("stty tostop", "echo hi >&2")]
    {
        let folder = with_script(&format!("{action}; answer"));
        // `script` gives the command a terminal of its own.
        let command = format!("{setup}; exec '{}' {}", env!("CARGO_BIN_EXE_xorcast"), run("--schemes mine"));
        let mut in_a_terminal = Command::new("timeout");
        in_a_terminal.args(["120", "script", "--quiet", "--return", "--command", &command, "/dev/null"]);
        let outcome = Outcome::from(in_a_terminal.env("SHELL", "/bin/sh").current_dir(folder.path("")));
        assert!(
            outcome.status == Some(1) && outcome.stdout.contains("used the terminal"),
            "{}",
            outcome.stdout
        );
        assert_all_end(&folder);
    }
}

#[test]
fn the_time_for_which_a_run_is_suspended_is_no_timeout() {
    let folder = with_script("touch busy; until [ -e go ]; do sleep 0.01; done; answer");
    let child = start(&folder, &run("--schemes mine --trials 1 --program-timeout 3"));
    wait_for(|| folder.path("busy").exists());
    send(Signal::SIGSTOP, child.id());
    std::thread::sleep(Duration::from_millis(3500));
    folder.write("go", "");
    send(Signal::SIGCONT, child.id());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_signal_to_the_whole_job_is_not_the_programs_crash() {
    let folder = with_script("[ $n = 3 ] && touch busy && exec sleep 600; answer");
    let child = start(&folder, &run("--schemes mine --threads 1 --out r.csv"));
    wait_for(|| folder.path("busy").exists());
    send(Signal::SIGTERM, folder.read("pids").trim().parse().unwrap());
    send(Signal::SIGTERM, child.id());
    let output = child.wait_with_output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(message.contains("interrupted") && !message.contains("crashed"), "{message}");
    assert_eq!(output.status.signal(), Some(Signal::SIGTERM as i32));
}

#[test]
fn a_signal_saves_the_run_unless_it_was_inherited_as_ignored() {
    let signals = [Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM];
    for (signal, survives) in signals.into_iter().flat_map(|signal| [(signal, false), (signal, true)]) {
        let folder = with_script("touch busy; until [ -e go ]; do sleep 0.01; done; answer");
        let mut command = Command::new("env");
        let handling = if survives { "ignore" } else { "default" };
        command.args([&format!("--{handling}-signal={signal}"), env!("CARGO_BIN_EXE_xorcast")]);
        command.args(shell_words::split(&run("--schemes mine --trials 1 --out r.csv")).unwrap());
        let child = command
            .current_dir(folder.path(""))
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        wait_for(|| folder.path("busy").exists());
        send(signal, child.id());
        if survives {
            std::thread::sleep(Duration::from_millis(200));
            folder.write("go", "");
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.success(), survives);
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("are saved"), !survives);
    }
}
