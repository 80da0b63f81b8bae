//! Keeps track of which trials are done, and hands out the rest.

use super::coverage::Run;
use super::runner::default_threads;
use super::tally::Outcome;
use super::{Coverage, Experiment, MAX_TRIALS, Measure, Phases, Request, Row, Task};
use crate::bits::Backend;
use crate::error::{Result, refuse};
use crate::memory;
use crate::model::bound_is_cheap;
use crate::schemes::trial_memory;
use crate::statistics::NORMAL_95;
use hashbrown::HashMap;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// `--precision` trusts no variance that comes from fewer trials.
const FEWEST_FOR_PRECISION: u64 = 100;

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
    entries: Vec<Entry>,
    job: usize,
    /// How many of the shard's trials of this job have been handed out.
    handed_out: u64,
}

struct Entry {
    row: Row,
    share: Run,
    /// The trials of the share still to be recorded.
    left: u64,
    precision: Option<f64>,
    /// Under `precision` trials are recorded in order, and early finishers wait here.
    waiting: BTreeMap<u64, Outcome>,
}

impl Entry {
    fn is_precise(&self) -> bool {
        let row = &self.row;
        let has_enough = row.trials() >= FEWEST_FOR_PRECISION && row.covered.end() == row.trials();
        self.precision.filter(|_| has_enough).is_some_and(|precision| {
            let allowed = precision * row.load();
            // If all trials agree, another length may still have a probability of 3/n.
            let is_settled = row.std_error() > 0.0 || row.trials() as f64 * precision >= 3.0;
            is_settled && NORMAL_95 * row.std_error() <= allowed && row.half_width() <= allowed
        })
    }

    fn resume(&mut self, saved: &Row) {
        let fresh = std::mem::replace(&mut self.row, saved.clone());
        self.row.published = fresh.published.or(saved.published);
        self.row.phases = fresh.phases;
        self.left -= saved.covered.overlap(&Coverage::of(self.share));
        self.row.wanted = fresh.wanted.max(if self.left > 0 { saved.covered.end() } else { saved.wanted });
        self.stop_if_precise();
    }

    fn stop_if_precise(&mut self) {
        if self.is_precise() {
            (self.left, self.row.wanted) = (0, self.row.trials());
        }
    }

    fn record(&mut self, trial: u64, outcome: Outcome) {
        if self.precision.is_none() {
            return self.add(trial, outcome);
        }
        self.waiting.insert(trial, outcome);
        while self.left > 0
            && let Some((trial, outcome)) = self.waiting.remove_entry(&self.row.covered.first_missing())
        {
            self.add(trial, outcome);
            self.stop_if_precise();
        }
    }

    fn add(&mut self, trial: u64, outcome: Outcome) {
        self.row.covered.insert(trial, self.share.step);
        if let Some(phases) = &mut self.row.phases {
            phases.add_trial(&outcome.phases);
        }
        self.row.tally.add(outcome.into());
        self.left -= 1;
    }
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
            let rotation = request.point.sampler(request.seed)?.fingerprint();
            let bytes = match &request.measure {
                Measure::Scheme(scheme) => trial_memory(&**scheme, size, experiment.verifies)?,
                _ => 2 * size.bytes(),
            };
            threads =
                memory::jobs_that_fit(&format!("one trial of {} with {size}", task.scheme), bytes, threads)?;

            let trials = if matches!(request.measure, Measure::Asymptotic) { 0 } else { request.trials };
            let share = experiment.shard.share(trials, rotation);
            let phases = experiment.times_phases.then(|| Phases::new(experiment.verifies));
            let row =
                Row { wanted: trials, published: request.published, phases, ..Row::empty(task.clone()) };
            let entry = Entry {
                row,
                share,
                left: share.count,
                precision: request.precision,
                waiting: BTreeMap::new(),
            };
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
                if let Some(row) = saved.get(&entry.row.task) {
                    entry.resume(row);
                    // New trials without the bound would cost the row its gap.
                    job.with_bound |= entry.left > 0 && row.trials() > 0 && row.tally.paired.is_some();
                }
            }
        }
    }

    /// The rows as they stand.
    pub(crate) fn rows(&self) -> Vec<Row> {
        self.state().entries.iter().map(|entry| entry.row.clone()).collect()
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
                    let Entry { share, row, .. } = &state.entries[index];
                    let trial = Run { count: state.handed_out, ..*share }.next();
                    if state.handed_out < share.count && !row.covered.contains(trial) {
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

    /// Records the outcomes of a job, each with its trial and request.
    pub(super) fn record(&self, job: usize, outcomes: impl Iterator<Item = (u64, usize, Outcome)>) {
        let entries = &mut self.state().entries;
        outcomes.for_each(|(trial, index, outcome)| entries[index].record(trial, outcome));
        self.jobs[job].requests.iter().for_each(|&index| entries[index].row.covered.tidy());
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
