//! An output that appears whole or not at all.

use crate::draft::Draft;
use crate::error::{Error, Result, refuse};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// The draft of an `--out`, with errors in words.
pub(super) struct Output(Draft);

impl Output {
    /// Refuses a target that is one of `inputs`, given as canonical paths, or anything but a regular file.
    pub(super) fn create(target: &Path, inputs: &[PathBuf]) -> Result<(Self, File)> {
        let name = target.display();
        // Through a symbolic link, it is the file behind it that is replaced.
        let real = fs::canonicalize(target).unwrap_or_else(|_| target.into());
        if fs::metadata(target).is_ok_and(|old| !old.is_file()) {
            refuse!("--out: {name} is not a regular file");
        }
        if inputs.contains(&real) {
            refuse!("--out: {name} is one of the inputs, and is left as it is");
        }
        let (draft, file) = Draft::of_unlocked(&real)
            .map_err(|error| Error::input(format!("--out: {name} cannot be written: {error}")))?;
        Ok((Self(draft), file))
    }

    pub(super) fn unwritten(&self, error: io::Error) -> Error {
        Error::failed(format!("{} cannot be written: {error}", self.0.target().display()))
    }

    pub(super) fn finish(self) -> Result<()> {
        self.0.finish().map_err(|error| self.unwritten(error))
    }
}

/// The paths that an output must not have.
pub(super) fn canonical<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Vec<PathBuf> {
    inputs.into_iter().filter_map(|path| fs::canonicalize(path).ok()).collect()
}
