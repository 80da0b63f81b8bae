//! Monte Carlo experiments: what to run, the parallel runner, and results that merge exactly.

mod coverage;
mod merge;
mod phases;
mod plan;
mod progress;
mod row;
mod runner;
mod schedule;
mod shard;
mod tally;
mod trial_index;

pub(crate) use coverage::{Coverage, MAX_TRIALS};
pub(crate) use merge::merge;
use phases::Phases;
pub use plan::Experiment;
pub(crate) use plan::{Measure, Request, measure_names};
use row::ASYMPTOTIC;
pub use row::Row;
pub(crate) use row::{BOUND, Task, rows_of_other_revisions};
pub(crate) use runner::thread_pool;
pub(crate) use schedule::Schedule;
pub(crate) use shard::{Shard, shard_counts, unfinished_shards};
pub(crate) use tally::{Paired, Tally};
use trial_index::TrialIndex;
