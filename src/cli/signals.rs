//! Ctrl-C and SIGTERM during a run.

use crate::error::{Error, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Holds these signals back until it is dropped.
pub(super) struct Signals {
    caught: Arc<AtomicUsize>,
    are_fatal: Arc<AtomicBool>,
}

impl Signals {
    pub(super) fn catch() -> Result<Self> {
        let signals = Self { caught: Arc::default(), are_fatal: Arc::default() };
        for number in [SIGINT, SIGTERM] {
            flag::register_conditional_default(number, signals.are_fatal.clone()).map_err(unheard)?;
            flag::register_usize(number, signals.caught.clone(), number as usize).map_err(unheard)?;
        }
        Ok(signals)
    }

    /// Makes a write past `ulimit -f` fail, where by default it would kill the process with no message.
    pub(super) fn ignore_file_size_limit() -> Result<()> {
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).map_err(unheard)?;
        Ok(())
    }

    pub(super) fn has_caught(&self) -> bool {
        self.caught.load(Relaxed) != 0
    }

    /// Ending by the signal waits for no trial, and tells the shell or Slurm what happened.
    pub(super) fn end_process(&self) -> Result<()> {
        signal_hook::low_level::emulate_default_handler(self.caught.load(Relaxed) as i32).map_err(unheard)
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        self.are_fatal.store(true, Relaxed);
    }
}

fn unheard(error: std::io::Error) -> Error {
    Error::failed(format!("cannot listen for signals: {error}"))
}
