//! Ties the lives of a program and its children to ours.

use std::io;
use std::process::{Child, Command, Stdio};

/// A process group that is killed when this is dropped, or when our process ends in any way.
///
/// Its leader only waits for a pipe from us to close. Unlike a signal handler, that also works after SIGKILL.
pub(super) struct Group(Option<Child>);

impl Group {
    /// Starts `command` in a new group.
    #[cfg(unix)]
    pub(super) fn start(command: &mut Command) -> io::Result<(Self, Child)> {
        use std::os::unix::process::CommandExt;
        let leader = Command::new("/bin/sh")
            .args(["-c", "trap '' HUP INT TERM; read -r line; kill -s KILL 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        command.process_group(leader.id() as i32);
        let group = Self(Some(leader));
        Ok((group, command.spawn()?))
    }

    #[cfg(not(unix))]
    pub(super) fn start(command: &mut Command) -> io::Result<(Self, Child)> {
        Ok((Self(None), command.stderr(Stdio::inherit()).spawn()?))
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // Waiting closes the pipe first.
        drop(self.0.as_mut().map(Child::wait));
    }
}
