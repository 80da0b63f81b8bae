//! Opens a file for one writer at a time.

use crate::draft::Draft;
use crate::error::{Error, Result, refuse};
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

/// The next version of a locked file. As it is locked too, the name is never free for a second writer.
pub(super) fn locked_draft(path: &Path) -> io::Result<(Draft, File)> {
    let (draft, file) = Draft::of_locked(path)?;
    try_lock(&file)?;
    Ok((draft, file))
}

/// The open file, and the error if the file system cannot lock it.
pub(super) fn lock(path: &Path) -> Result<(File, Option<io::Error>)> {
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        refuse!("it is not a regular file");
    }
    let open = || {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        let lock_error = try_lock(&file)?;
        // A writer may have replaced the file, and let go of the old one, since it was opened.
        if is_at(&file, path)? {
            Ok((file, lock_error))
        } else {
            Err(io::Error::from(io::ErrorKind::WouldBlock))
        }
    };
    open().map_err(|error| match error.kind() {
        io::ErrorKind::WouldBlock => Error::input("it is in use: another xorcast has locked it for writing"),
        _ => Error::input(format!("it cannot be written: {error}")),
    })
}

/// Fails only if another writer holds the lock. Network and mounted file systems refuse locks with many
/// different errors, and a run must still work there.
fn try_lock(file: &File) -> io::Result<Option<io::Error>> {
    match file.try_lock() {
        Ok(()) => Ok(None),
        Err(TryLockError::Error(error)) => Ok(Some(error)),
        Err(TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    Ok(file.metadata()?.ino() == fs::metadata(path)?.ino())
}

#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}
