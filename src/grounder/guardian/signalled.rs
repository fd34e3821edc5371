//! Linux can signal the group itself when one end of a pipe closes, which spares a process.

use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

/// The same on all of Rust's Linux targets, and missing from `libc`.
const F_SETSIG: libc::c_int = 10;

pub struct Guardian {
    group: libc::pid_t,
    _lifeline: (PipeReader, PipeWriter),
}

impl Guardian {
    /// Should we die before the pipe is set up, the grounder finds its input empty and ends by itself.
    pub fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        let lifeline = io::pipe()?;
        let child = command.process_group(0).spawn()?;
        let group = child.id() as libc::pid_t;
        // Whichever end closes first, the other one sends the signal.
        for end in [lifeline.0.as_raw_fd(), lifeline.1.as_raw_fd()] {
            // SAFETY: the descriptor is open, and the calls take only numbers.
            unsafe {
                libc::fcntl(end, libc::F_SETOWN, -group);
                libc::fcntl(end, F_SETSIG, libc::SIGKILL);
                libc::fcntl(end, libc::F_SETFL, libc::O_ASYNC);
            }
        }
        let guardian = Self {
            group,
            _lifeline: lifeline,
        };
        Ok((guardian, child))
    }

    /// Only until the grounder has been waited for, since the number may then pass to another group.
    pub fn end_group(&self) {
        // SAFETY: the call takes only numbers.
        unsafe { libc::kill(-self.group, libc::SIGKILL) };
    }
}
