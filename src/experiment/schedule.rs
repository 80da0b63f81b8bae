//! Keeps track of which trials are done, and hands out the rest.

use super::coverage::Run;
use super::progress::Progress;
use super::runner::default_threads;
use super::tally::Outcome;
use super::{Experiment, MAX_TRIALS, Measure, Phases, Request, Row, Task};
use crate::bits::Backend;
use crate::error::{Result, refuse};
use crate::memory;
use crate::model::{bound_is_cheap, bound_memory};
use crate::schemes::trial_memory;
use hashbrown::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A checked experiment, and its progress.
pub(crate) struct Schedule {
    pub threads: usize,
    pub backend: Backend,
    pub verifies: bool,
    pub times_phases: bool,
    pub(super) requests: Vec<Request>,
    pub(super) jobs: Vec<Job>,
    state: Mutex<State>,
}

/// The requests that share a point and a seed, and so their instances.
pub(super) struct Job {
    pub requests: Vec<usize>,
    pub with_bound: bool,
}

/// Some trials of one job, each with a request that needs it, in order of trial.
pub(super) struct Batch {
    pub job: usize,
    pub work: Vec<(u64, usize)>,
}

struct State {
    entries: Vec<Progress>,
    job: usize,
    /// How many of the shard's trials of this job have been handed out.
    handed_out: u64,
}

impl Schedule {
    /// Checks every request, before any work.
    pub(crate) fn new(experiment: &Experiment) -> Result<Self> {
        let backend = Backend::active()?;
        let mut threads = default_threads(experiment.threads)?;
        let (mut requests, mut entries, mut jobs) = (Vec::<Request>::new(), Vec::new(), Vec::new());
        let (mut job_of, mut request_of) = (HashMap::new(), HashMap::<Task, usize>::new());
        for request in &experiment.requests {
            let (size, task) = (request.point.size, request.task());
            if !(1..=MAX_TRIALS).contains(&request.trials) {
                refuse!("--trials must be from 1 to the limit of {MAX_TRIALS}, not {}", request.trials);
            }
            request.point.sampler(request.seed)?;
            let bytes = match &request.measure {
                Measure::Scheme(scheme) => trial_memory(&**scheme, size, experiment.verifies)?,
                _ => size.bytes() + bound_memory(size),
            };
            threads = memory::threads_that_fit(
                &format!("one trial of {} with {size}", task.scheme),
                bytes,
                threads,
            )?;

            let trials = if matches!(request.measure, Measure::Asymptotic) { 0 } else { request.trials };
            let share = experiment.shard.share(trials, task.rotation());
            let phases = experiment.times_phases.then(|| Phases::new(experiment.verifies));
            let row =
                Row { wanted: trials, published: request.published, phases, ..Row::empty(task.clone()) };
            let entry = Progress::new(row, share, request.precision);
            let index = *request_of.entry(task.clone()).or_insert(requests.len());
            if index < requests.len() {
                if request.trials > requests[index].trials {
                    (requests[index], entries[index]) = (request.clone(), entry);
                }
                continue;
            }
            let job = *job_of
                .entry((task.seed, task.demands, size, task.caches, task.placement))
                .or_insert(jobs.len());
            if job == jobs.len() {
                jobs.push(Job { requests: Vec::new(), with_bound: bound_is_cheap(size) });
            }
            jobs[job].requests.push(index);
            jobs[job].with_bound |= matches!(request.measure, Measure::Bound);
            requests.push(request.clone());
            entries.push(entry);
        }
        let state = Mutex::new(State { entries, job: 0, handed_out: 0 });
        let &Experiment { verifies, times_phases, .. } = experiment;
        Ok(Self { threads, backend, verifies, times_phases, requests, jobs, state })
    }

    /// Carries on from `saved`, which has at most one row for each task.
    pub(crate) fn resume(&mut self, saved: &[Row]) {
        let saved: HashMap<_, _> = saved.iter().map(|row| (&row.task, row)).collect();
        let entries = &mut self.state.get_mut().unwrap_or_else(PoisonError::into_inner).entries;
        for job in &mut self.jobs {
            for &index in &job.requests {
                let entry = &mut entries[index];
                if let Some(row) = saved.get(&entry.row().task) {
                    entry.resume(row);
                    // New trials without the bound would cost the row its gap.
                    job.with_bound |= entry.left > 0 && row.trials() > 0 && row.tally.paired.is_some();
                }
            }
        }
    }

    /// The rows as they stand.
    pub(crate) fn rows(&self) -> Vec<Row> {
        self.state().entries.iter_mut().map(|entry| entry.row().clone()).collect()
    }

    /// The rows that fall short of their precision, each with about how many trials would reach it.
    pub(crate) fn imprecise_rows(&self) -> Vec<(Row, u64)> {
        let with_trials =
            |entry: &mut Progress| entry.trials_for_precision().map(|trials| (entry.row().clone(), trials));
        self.state().entries.iter_mut().filter_map(with_trials).collect()
    }

    /// The deliveries still to be recorded.
    pub(crate) fn left(&self) -> u64 {
        self.state().entries.iter().map(|entry| entry.left).sum()
    }

    /// The next batch, of `size(job)` trials at most.
    pub(super) fn next_batch(&self, size: impl Fn(usize) -> u64) -> Option<Batch> {
        let state = &mut *self.state();
        loop {
            let unfinished =
                self.jobs.get(state.job)?.requests.iter().filter(|&&index| state.entries[index].left > 0);
            let end = unfinished.clone().map(|&index| state.entries[index].share.count).max().unwrap_or(0);
            let (mut work, mut trials, most) = (Vec::new(), 0, size(state.job));
            while state.handed_out < end && trials < most {
                let before = work.len();
                for &index in unfinished.clone() {
                    let entry = &state.entries[index];
                    let trial = Run { count: state.handed_out, ..entry.share }.next();
                    if entry.lacks(trial) {
                        work.push((trial, index));
                    }
                }
                trials += u64::from(work.len() > before);
                state.handed_out += 1;
            }
            if !work.is_empty() {
                return Some(Batch { job: state.job, work });
            }
            (state.job, state.handed_out) = (state.job + 1, 0);
        }
    }

    /// Records outcomes, each with its trial and request.
    pub(super) fn record(&self, outcomes: impl Iterator<Item = (u64, usize, Outcome)>) {
        let entries = &mut self.state().entries;
        outcomes.for_each(|(trial, index, outcome)| entries[index].record(trial, outcome));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
