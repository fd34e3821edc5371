//! Keeps a grounder from outliving us, however we end.
//!
//! No handler runs on SIGKILL, and a wrapper script's children do not hear of their grandparent's death. So a forked
//! process leads the grounder's process group and waits on a pipe that only we can write. When the pipe closes, it ends
//! the group.

use std::io::{self, PipeWriter};
use std::os::fd::{AsRawFd, RawFd};

/// Where descriptors cannot be closed in one call, so many are closed one by one.
const MOST_DESCRIPTORS: RawFd = 4096;

pub struct Guardian {
    group: libc::pid_t,
    _lifeline: PipeWriter,
}

impl Guardian {
    pub fn start() -> io::Result<Self> {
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

    /// A function that makes a newly forked process a member of the group.
    pub fn joiner(&self) -> impl FnMut() -> io::Result<()> + Send + Sync + 'static {
        let group = self.group;
        // SAFETY: the call takes only numbers.
        move || match unsafe { libc::setpgid(0, group) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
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
        #[cfg(target_os = "linux")]
        let are_closed = libc::syscall(libc::SYS_close_range, 1, u32::MAX, 0) == 0;
        #[cfg(not(target_os = "linux"))]
        let are_closed = false;
        for descriptor in (1..MOST_DESCRIPTORS).take_while(|_| !are_closed) {
            libc::close(descriptor);
        }
        let mut byte = 0_u8;
        libc::read(0, (&raw mut byte).cast(), 1);
        libc::kill(-libc::getpid(), libc::SIGKILL);
        libc::_exit(0)
    }
}
