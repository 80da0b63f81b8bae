//! How many threads to use, and their pool.

use crate::error::{Error, Result, refuse};

const MAX_THREADS: usize = 4096;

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
