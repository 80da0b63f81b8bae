//! The files of a large library that nobody demands, each drawn only if somebody looks at it.

use super::Size;
use super::caches::{Caches, FileCaches, Shelf};
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

/// Files are drawn in runs of at least this many packets, so that a short file wastes no words.
const PACKETS_AT_ONCE: usize = 4096;

/// Draws the caches of the listed files, which ascend. A file comes out the same in any company.
pub(crate) type DrawFiles = Arc<dyn Fn(&[usize]) -> Caches + Send + Sync + RefUnwindSafe>;

#[derive(Clone)]
pub(super) struct Deferred {
    /// The files that were drawn at once, ascending.
    pub demanded: Vec<usize>,
    pub draw: DrawFiles,
    runs: OnceLock<Vec<OnceLock<Shelf>>>,
}

impl Deferred {
    pub(super) fn new(demanded: Vec<usize>, draw: DrawFiles) -> Self {
        Self { demanded, draw, runs: OnceLock::new() }
    }

    /// Any file of a library of this size. `at_hand` holds the demanded ones.
    pub(super) fn file<'a>(&'a self, size: Size, at_hand: &'a Shelf, file: usize) -> FileCaches<'a> {
        if let Ok(place) = self.demanded.binary_search(&file) {
            return at_hand.file(place);
        }
        let length = PACKETS_AT_ONCE.div_ceil(size.packets);
        let runs = self.runs.get_or_init(|| vec![OnceLock::new(); size.files.div_ceil(length)]);
        let (run, place) = (file / length, file % length);
        let shelf = runs[run].get_or_init(|| {
            let files: Vec<_> = (run * length..size.files).take(length).collect();
            Shelf::new((self.draw)(&files))
        });
        shelf.file(place)
    }
}

impl fmt::Debug for Deferred {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deferred").field("demanded", &self.demanded).finish_non_exhaustive()
    }
}
