//! A forked process leads the group, waits on the pipe, and ends the group when the pipe closes.

use std::io::{self, PipeWriter};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

/// So many are closed, one by one.
const MOST_DESCRIPTORS: RawFd = 4096;

pub struct Guardian {
    group: libc::pid_t,
    _lifeline: PipeWriter,
}

impl Guardian {
    pub fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        let guardian = Self::start()?;
        let child = command.process_group(guardian.group).spawn()?;
        Ok((guardian, child))
    }

    fn start() -> io::Result<Self> {
        let (watched, lifeline) = io::pipe()?;
        // SAFETY: the child makes only async-signal-safe calls, and never returns.
        unsafe {
            match libc::fork() {
                -1 => Err(io::Error::last_os_error()),
                0 => watch(watched.as_raw_fd()),
                group => {
                    // Both sides do this, so that the group exists whichever runs first.
                    libc::setpgid(group, group);
                    Ok(Self {
                        group,
                        _lifeline: lifeline,
                    })
                }
            }
        }
    }

    pub fn end_group(&self) {
        // SAFETY: the leader is our child and not yet waited for, so the number cannot have passed to another group.
        unsafe { libc::kill(-self.group, libc::SIGKILL) };
    }
}

impl Drop for Guardian {
    fn drop(&mut self) {
        self.end_group();
        // SAFETY: waits for our own child, and asks for no status.
        unsafe { libc::waitpid(self.group, std::ptr::null_mut(), 0) };
    }
}

/// # Safety
///
/// Only for a newly forked process: it closes every descriptor.
unsafe fn watch(pipe: RawFd) -> ! {
    // SAFETY: system calls on this process's own descriptors and on local variables.
    unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigfillset(&mut signals);
        libc::sigprocmask(libc::SIG_SETMASK, &signals, std::ptr::null_mut());
        libc::setpgid(0, 0);
        // Copies of other pipes would keep their readers waiting.
        libc::dup2(pipe, 0);
        for descriptor in 1..MOST_DESCRIPTORS {
            libc::close(descriptor);
        }
        let mut byte = 0_u8;
        libc::read(0, (&raw mut byte).cast(), 1);
        libc::kill(-libc::getpid(), libc::SIGKILL);
        libc::_exit(0)
    }
}
