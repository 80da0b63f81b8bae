//! A file that takes its name only once it is whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// A hidden file beside its target. It is removed unless it is finished.
pub(crate) struct Draft {
    target: PathBuf,
    path: PathBuf,
    /// Why it lacks the permissions of the file that it replaces. Not every file system keeps any.
    pub permissions_error: Option<io::Error>,
}

impl Draft {
    /// For a target that this process has locked. The name is fixed, so kills leave at most one draft behind.
    pub(crate) fn of_locked(target: &Path) -> io::Result<(Self, File)> {
        let path = target.with_file_name(format!(".{}.saving", name_of(target)));
        File::create(&path).map(|file| Self::of(target, path, file))
    }

    /// For a target that other processes may be writing too.
    pub(crate) fn of_unlocked(target: &Path) -> io::Result<(Self, File)> {
        let path = target.with_file_name(format!(".{:.40}.{}.part", name_of(target), std::process::id()));
        File::create_new(&path).map(|file| Self::of(target, path, file))
    }

    fn of(target: &Path, path: PathBuf, file: File) -> (Self, File) {
        let old = fs::metadata(target).ok();
        let permissions_error = old.and_then(|old| file.set_permissions(old.permissions()).err());
        (Self { target: target.into(), path, permissions_error }, file)
    }

    pub(crate) fn target(&self) -> &Path {
        &self.target
    }

    pub(crate) fn finish(&self) -> io::Result<()> {
        fs::rename(&self.path, &self.target)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        drop(fs::remove_file(&self.path));
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}
