//! An output that appears whole or not at all.

use crate::error::{Error, Result, refuse};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// A hidden file beside the output. It is removed unless it is finished.
pub(super) struct Draft {
    target: PathBuf,
    path: PathBuf,
}

impl Draft {
    /// Refuses a target that is one of `inputs`, given as canonical paths, or anything but a regular file.
    pub(super) fn create(target: &Path, inputs: &[PathBuf]) -> Result<(Self, File)> {
        let name = target.display();
        let old = fs::metadata(target).ok();
        // Through a symbolic link, it is the file behind it that is replaced.
        let real = fs::canonicalize(target).unwrap_or_else(|_| target.into());
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            refuse!("--out: {name} is not a regular file");
        }
        if inputs.contains(&real) {
            refuse!("--out: {name} is one of the inputs, and is left as it is");
        }
        let stem = real.file_name().unwrap_or_default().to_string_lossy();
        let path = real.with_file_name(format!(".{stem:.40}.{}.part", std::process::id()));
        let file = File::create_new(&path)
            .map_err(|error| Error::input(format!("--out: {name} cannot be written: {error}")))?;
        // Not every file system has permissions to keep.
        drop(old.map(|old| file.set_permissions(old.permissions())));
        Ok((Self { target: real, path }, file))
    }

    pub(super) fn unwritten(&self, error: io::Error) -> Error {
        Error::failed(format!("{} cannot be written: {error}", self.target.display()))
    }

    pub(super) fn finish(self) -> Result<()> {
        fs::rename(&self.path, &self.target).map_err(|error| self.unwritten(error))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        drop(fs::remove_file(&self.path));
    }
}

/// The paths that an output must not have.
pub(super) fn canonical<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Vec<PathBuf> {
    inputs.into_iter().filter_map(|path| fs::canonicalize(path).ok()).collect()
}
