//! Reads a grounder's output in large pieces. It writes small ones, and waking up for each costs both sides time.

use std::fs::File;
use std::io::{self, Read};
use std::time::Duration;

/// A grounder needs longer than this to fill the pipe.
const NAP: Duration = Duration::from_millis(3);
/// For a small program, a nap would be a large part of the whole time.
const BYTES_BEFORE_NAPS: usize = 1 << 18;

pub struct Paced {
    pipe: File,
    /// Only a pipe that could be enlarged lets the grounder go on during a nap.
    is_large: bool,
    was_drained: bool,
    bytes_read: usize,
}

impl Paced {
    pub fn new(pipe: File) -> Self {
        Self {
            is_large: enlarge(&pipe),
            pipe,
            was_drained: false,
            bytes_read: 0,
        }
    }
}

#[cfg(target_os = "linux")]
fn enlarge(pipe: &File) -> bool {
    use std::os::fd::AsRawFd;
    const PIPE_BYTES: libc::c_int = 1 << 20;
    // SAFETY: the descriptor is open, and the call takes no pointer.
    unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETPIPE_SZ, PIPE_BYTES) >= 0 }
}

#[cfg(not(target_os = "linux"))]
fn enlarge(_: &File) -> bool {
    false
}

impl Read for Paced {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_large && self.was_drained && self.bytes_read > BYTES_BEFORE_NAPS {
            std::thread::sleep(NAP);
        }
        let count = self.pipe.read(buffer)?;
        self.was_drained = (1..buffer.len()).contains(&count);
        self.bytes_read += count;
        Ok(count)
    }
}
