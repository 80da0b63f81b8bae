//! The identity of a row.

use crate::model::Size;
use crate::workload::{Access, CacheSizes};
use std::fmt;

pub(crate) const BOUND: &str = "bound";
pub(crate) const ASYMPTOTIC: &str = "asymptotic";

/// Everything that decides a trial's length. Only results of equal tasks may be pooled.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Task {
    pub seed: u64,
    pub demands: String,
    pub size: Size,
    pub caches: CacheSizes,
    pub placement: String,
    pub access: Access,
    pub scheme: String,
    pub options: String,
    pub engine: String,
    pub revision: u32,
}

impl Task {
    /// What tells the versions of a user's own scheme apart. It opens the options.
    pub(crate) fn digest(&self) -> Option<&str> {
        digest_in(&self.options)
    }
}

pub(crate) fn digest_in(options: &str) -> Option<&str> {
    options.split(' ').next().filter(|word| word.starts_with("digest="))
}

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { scheme, size, caches, placement, access, demands, seed, .. } = self;
        let access = if *access == Access::Own { String::new() } else { format!("{access} access, ") };
        write!(
            f,
            "{scheme} at {size}, {caches} ({placement} placement, {access}{demands} demands, seed {seed})"
        )
    }
}
