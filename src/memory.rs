//! Refuses a job that would not fit in memory, before it allocates.

use crate::error::{Result, refuse};
use std::sync::LazyLock;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// Jobs below this size skip the question, which takes longer than they do.
const ALWAYS_FITS: u64 = 64 << 20;

/// What the machine, the container, `ulimit -v` and a Slurm allocation all allow.
static AVAILABLE: LazyLock<u64> = LazyLock::new(|| {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::everything())).ok();
    let machine = system.as_ref().map(System::total_memory).filter(|&bytes| bytes > 0);
    let container = system.and_then(|system| system.cgroup_limits()).map(|limits| limits.total_memory);
    let address_space = std::fs::read_to_string("/proc/self/limits").ok().and_then(|limits| {
        let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
        line.split_whitespace().next()?.parse().ok()
    });
    let megabytes = std::env::var("SLURM_MEM_PER_NODE").ok().and_then(|text| text.parse::<u64>().ok());
    let slurm = megabytes.filter(|&size| size > 0).map(|size| size.saturating_mul(1 << 20));
    [machine, container, address_space, slurm].into_iter().flatten().min().unwrap_or(u64::MAX)
});

/// How many jobs of `bytes` each fit at once, up to `wanted`; an error if not even one does.
pub(crate) fn jobs_that_fit(what: &str, bytes: u64, wanted: usize) -> Result<usize> {
    if bytes.saturating_mul(wanted as u64) <= ALWAYS_FITS {
        return Ok(wanted);
    }
    let gibibytes = |bytes: u64| bytes as f64 / f64::from(1 << 30);
    if bytes > *AVAILABLE {
        let (needed, available) = (gibibytes(bytes), gibibytes(*AVAILABLE));
        refuse!("{what} would need about {needed:.1} GiB of memory, and {available:.1} GiB is available");
    }
    Ok((*AVAILABLE / bytes).min(wanted as u64) as usize)
}

pub(crate) fn ensure_fits(what: &str, bytes: u64) -> Result<()> {
    jobs_that_fit(what, bytes, 1).map(drop)
}
