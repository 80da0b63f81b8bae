//! Runs a schedule's trials on a rayon pool.

use super::phases::{DRAW, VERIFY};
use super::schedule::Batch;
use super::tally::Outcome;
use super::{BOUND, Measure, Schedule};
use crate::error::{At, Error, Result, refuse};
use crate::model::{Instance, lower_bound, verify};
use crate::random::Seed;
use crate::schemes::{Meter, PhaseCost, Scheme, Sink};
use crate::workload::Sampler;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const MAX_THREADS: usize = 4096;
/// Long enough to hide the lock, and short enough that the threads finish together.
const BATCH_TIME: Duration = Duration::from_millis(4);
const MAX_BATCH: u64 = 1024;
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// The threads asked for, or else those that Slurm, rayon's own variable or the machine give.
pub(super) fn default_threads(asked: Option<usize>) -> Result<usize> {
    let variable = |name| std::env::var(name).ok()?.parse().ok().filter(|&count: &usize| count > 0);
    let given = asked.or_else(|| variable("SLURM_CPUS_PER_TASK")).or_else(|| variable("RAYON_NUM_THREADS"));
    let threads = given.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    if !(1..=MAX_THREADS).contains(&threads) {
        refuse!("--threads must be from 1 to the limit of {MAX_THREADS}, not {threads}");
    }
    Ok(threads)
}

pub(crate) fn thread_pool(threads: Option<usize>) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(default_threads(threads)?).build();
    pool.map_err(|error| Error::failed(format!("cannot start the threads (--threads): {error}")))
}

impl Schedule {
    /// Runs what is left. Meanwhile `watch` is called often on this thread, and its error stops the run.
    pub(crate) fn run(&self, mut watch: impl FnMut() -> Result<()>) -> Result<()> {
        let stop = &AtomicBool::new(false);
        thread_pool(Some(self.threads))?.in_place_scope(|scope| {
            let (sender, results) = mpsc::channel();
            for sender in vec![sender; self.threads] {
                scope.spawn(move |_| drop(sender.send(self.backend.scope(|| self.work(stop)).flatten())));
            }
            loop {
                let result = match results.recv_timeout(WATCH_INTERVAL) {
                    Ok(result) => result,
                    Err(RecvTimeoutError::Timeout) => watch(),
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                };
                result.inspect_err(|_| stop.store(true, Relaxed))?;
            }
        })
    }

    fn work(&self, stop: &AtomicBool) -> Result<()> {
        let (mut current, mut size): (Option<(usize, Sampler)>, u64) = (None, 1);
        let mut outcomes = Vec::new();
        while let Some(Batch { job, work }) = self
            .next_batch(|job| if current.as_ref().is_some_and(|(last, _)| *last == job) { size } else { 1 })
        {
            let request = &self.requests[work[0].1];
            let sampler = match current.take() {
                Some((last, sampler)) if last == job => sampler,
                _ => request.point.sampler(request.seed)?,
            };
            let (start, mut trials) = (Instant::now(), 0);
            let mut recorded = start;
            for requests in work.chunk_by(|a, b| a.0 == b.0) {
                if stop.load(Relaxed) {
                    return Ok(());
                }
                self.trial(job, &sampler, requests, &mut outcomes)?;
                trials += 1;
                if recorded.elapsed() > 4 * BATCH_TIME {
                    self.record(outcomes.drain(..));
                    recorded = Instant::now();
                }
            }
            self.record(outcomes.drain(..));
            let fitting = BATCH_TIME.as_secs_f64() * trials as f64 / start.elapsed().as_secs_f64();
            size = (fitting as u64).clamp(1, MAX_BATCH.min(8 * trials));
            current = Some((job, sampler));
        }
        Ok(())
    }

    /// Draws one instance, and measures it for each of `requests`.
    fn trial(
        &self,
        job: usize,
        sampler: &Sampler,
        requests: &[(u64, usize)],
        outcomes: &mut Vec<(u64, usize, Outcome)>,
    ) -> Result<()> {
        let ((instance, seed), drawing) = timed(|| sampler.draw(requests[0].0));
        let (bound, bounding) = timed(|| self.jobs[job].with_bound.then(|| lower_bound(&instance)));
        for &(trial, index) in requests {
            let request = &self.requests[index];
            let mut outcome = match &request.measure {
                Measure::Scheme(scheme) => self.deliver(&**scheme, &instance, seed).map_err(|error| {
                    error.during_a_run().at(format_args!("trial {trial} of {}", request.task()))
                })?,
                _ => Outcome {
                    length: bound.map_or(0, |bound| bound.length),
                    seconds: bounding,
                    phases: self.phase(BOUND, bounding).into_iter().collect(),
                    ..Outcome::default()
                },
            };
            outcome.bound = bound;
            outcome.seconds += drawing;
            outcome.phases.extend(self.phase(DRAW, drawing));
            outcomes.push((trial, index, outcome));
        }
        Ok(())
    }

    /// One delivery. Verification is a phase, but no part of the outcome's time.
    fn deliver(&self, scheme: &dyn Scheme, instance: &Instance, seed: Seed) -> Result<Outcome> {
        let mut sink = if self.verifies { Sink::building() } else { Sink::counting() };
        if self.times_phases {
            sink = sink.measured_by(Meter::started());
        }
        let (result, seconds) = timed(|| scheme.deliver(instance, seed, &mut sink));
        result?;
        let mut phases = sink.meter.finish();
        phases.retain(|phase| phase.seconds > 0.0);
        let (length, fell_back) = (sink.length(), sink.meter.fell_back);
        if self.verifies {
            let (failure, verifying) = timed(|| verify(instance, &sink.into_code()));
            if let Some(failure) = failure? {
                return Err(Error::failed(format!("the code is invalid: {failure}")));
            }
            phases.extend(self.phase(VERIFY, verifying));
        }
        Ok(Outcome { length, bound: None, fell_back, seconds, phases })
    }

    fn phase(&self, name: &'static str, seconds: f64) -> Option<PhaseCost> {
        self.times_phases.then(|| PhaseCost::of_time(name, seconds))
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}
