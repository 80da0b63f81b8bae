//! A scheme in any language: a program that reads one JSON instance per line, and answers with one JSON code per line.

mod command;
mod digest;
mod group;
mod hints;
mod process;

use crate::error::{At, Error, ErrorKind, Result, quoted};
use crate::formats::{OwnSchemes, Source, read_code, write_instance_line};
use crate::model::{Code, Instance, Size};
use crate::numbers::number_within;
use crate::parallel::lock;
use crate::random::Seed;
use crate::schemes::{Meter, Scheme, Sink};
use crate::setting::{PROGRAM, PROGRAM_TIMEOUT};
use command::CommandLine;
use hashbrown::HashMap;
use process::Process;
use std::sync::{Arc, Mutex, MutexGuard, Once};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

/// How often a wait for an answer looks at the clock and at the process.
const TICK: Duration = Duration::from_millis(20);
/// If one wait takes longer than this, xorcast itself was suspended, as by Ctrl-Z.
const LONGEST_TICK: Duration = Duration::from_millis(250);
/// Slurm sends SIGTERM to each process of a job in turn. So when a program ends, ours has this long to arrive.
const SIGNAL_DELAY: Duration = Duration::from_millis(500);
/// A first answer that takes longer than this brings the hint on flushing.
const SUSPICIOUS: Duration = Duration::from_secs(5);
/// How long the processes have to end by themselves, once their input has closed.
const GRACE: Duration = Duration::from_secs(2);
const FLUSH_HINT: &str = "A program must answer each line as it comes, end its answer with a newline, and flush it: \
                          print(..., flush=True) in Python, fflush(stdout) in Octave and C";

/// Adds a scheme for each `NAME=COMMAND`, with the `timeout` in seconds.
pub fn add_programs(
    own: &mut OwnSchemes,
    programs: &[String],
    timeout: Option<&str>,
    warn: fn(&str),
) -> Result<()> {
    let seconds = timeout.map(|text| number_within(text, 0.0, 1e9)).transpose().at(PROGRAM_TIMEOUT)?;
    let add =
        |text: &String| own.add(Arc::new(Program::new(text, seconds.map(Duration::from_secs_f64), warn)?));
    programs.iter().try_for_each(add).at(PROGRAM)
}

struct Program {
    name: String,
    command: CommandLine,
    timeout: Option<Duration>,
    /// Each thread's process, between its trials.
    idle: Mutex<HashMap<ThreadId, Process>>,
    warn: fn(&str),
    hint: Once,
    bad_count: Once,
}

impl Program {
    /// Reads `NAME=COMMAND`. Nothing starts before the first trial.
    fn new(text: &str, timeout: Option<Duration>, warn: fn(&str)) -> Result<Self> {
        let Some((name, command)) = text.split_once('=') else {
            return Err(Error::input(format!(
                "{} is not NAME=COMMAND, as in mine='python3 mine.py'",
                quoted(text)
            )));
        };
        let command = CommandLine::parse(command).at(quoted(name))?;
        let name = name.trim().to_owned();
        Ok(Self {
            name,
            command,
            timeout,
            idle: Mutex::default(),
            warn,
            hint: Once::new(),
            bad_count: Once::new(),
        })
    }

    fn idle(&self) -> MutexGuard<'_, HashMap<ThreadId, Process>> {
        lock(&self.idle)
    }

    /// After an error the process is dropped, which kills it.
    fn exchange(&self, instance: &Instance, seed: Seed, meter: &mut Meter) -> Result<Code> {
        let mut line = Vec::new();
        write_instance_line(&mut line, instance, seed).map_err(|error| Error::failed(error.to_string()))?;
        let waiting = self.idle().remove(&thread::current().id());
        let started = waiting.map_or_else(|| Process::start(&self.command), Ok);
        let mut process = started.map_err(|error| self.command.with_hint(error))?;
        process.send(line)?;
        let (code, operations) = parse_answer(self.answer(&mut process, meter)?, instance.size())?;
        meter.own_count = operations.as_f64().filter(|&count| count >= 0.0);
        if meter.own_count.is_none() && !operations.is_null() {
            let (name, given) = (&self.name, quoted(&operations.to_string()));
            let warning = format!(
                "`{name}` gave {given} as its `operations`. Only a number from 0 up is used as a count"
            );
            self.bad_count.call_once(|| (self.warn)(&warning));
        }
        self.idle().insert(thread::current().id(), process);
        Ok(code)
    }

    fn answer(&self, process: &mut Process, meter: &Meter) -> Result<Vec<u8>> {
        let mut waited = Duration::ZERO;
        loop {
            let start = Instant::now();
            let answer = process.receive(TICK).map_err(|error| {
                thread::sleep(SIGNAL_DELAY);
                if process.has_answered { error } else { self.command.with_hint(error) }
            })?;
            // The time for which xorcast was suspended is not held against the program.
            let elapsed = start.elapsed();
            waited += if elapsed > LONGEST_TICK { TICK } else { elapsed };
            if let Some(timeout) = self.timeout.filter(|&timeout| waited > timeout) {
                let seconds = timeout.as_secs_f64();
                let cause = format!("timed out, with no answer in {seconds} s ({PROGRAM_TIMEOUT})");
                return Err(Error::failed(if process.has_answered {
                    cause
                } else {
                    format!("{cause}. {FLUSH_HINT}")
                }));
            }
            if let Some(line) = answer {
                process.has_answered = true;
                return Ok(line);
            }
            if !process.has_answered && waited > SUSPICIOUS {
                self.hint.call_once(|| {
                    let (name, seconds) = (&self.name, SUSPICIOUS.as_secs());
                    (self.warn)(&format!(
                        "still waiting for the first answer of `{name}` after {seconds} s. {FLUSH_HINT}"
                    ));
                });
            }
            meter.check_deadline()?;
        }
    }
}

fn parse_answer(line: Vec<u8>, size: Size) -> Result<(Code, serde_json::Value)> {
    let text =
        String::from_utf8(line).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
    let source = Source { name: format!("wrote {}, which is not a code", quoted(text.trim_end())), text };
    read_code(&source, size).map_err(|error| {
        let advice = "A code is one line such as {\"transmissions\": [[[0, 1], [1, 0]], [[1, 1]]]}, and any other \
                      output belongs on standard error";
        error.followed_by(advice)
    })
}

impl Scheme for Program {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn deliver(&self, instance: &Instance, seed: Seed, sink: &mut Sink) -> Result<()> {
        let code = self.exchange(instance, seed, &mut sink.meter).map_err(|error| match error.kind() {
            ErrorKind::OutOfTime => error,
            _ => error.during_a_run().at(format_args!("the program `{}`", self.command)),
        })?;
        sink.send_code(&code);
        Ok(())
    }

    fn working_memory(&self, size: Size) -> Result<u64> {
        // The instance's line, if every cache is full.
        let digits = u64::from(size.packets.ilog10()) + 2;
        Ok(size.users as u64 * (size.library() as u64 * digits + 3 * size.files as u64))
    }

    fn options(&self) -> String {
        self.command.identity()
    }

    fn is_always_verified(&self) -> bool {
        true
    }

    fn is_a_program(&self) -> bool {
        true
    }

    fn end_processes(&self) {
        let mut processes = std::mem::take(&mut *self.idle());
        processes.values_mut().for_each(Process::close_input);
        let deadline = Instant::now() + GRACE;
        for process in processes.values_mut() {
            process.wait_until(deadline);
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.end_processes();
    }
}
