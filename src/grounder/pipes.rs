//! A grounder's three pipes. Whoever reads its output also feeds it and collects its messages, so no thread is needed.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout};
use std::time::{Duration, Instant};

const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// A grounder writes small pieces, and waking up for each costs both sides time. It needs longer than this to fill the pipe.
const NAP: Duration = Duration::from_millis(10);
const MOST_MESSAGE_BYTES: usize = 1 << 20;

pub struct Pipes<'a> {
    stdin: Option<ChildStdin>,
    stdout: ChildStdout,
    stderr: Option<ChildStderr>,
    unsent: &'a [u8],
    messages: Vec<u8>,
    /// Called now and then.
    watch: &'a dyn Fn(),
    watched: Instant,
    /// Only a pipe that could be enlarged lets the grounder go on during a nap.
    is_large: bool,
    was_drained: bool,
}

impl<'a> Pipes<'a> {
    pub fn of(child: &mut Child, input: &'a [u8], watch: &'a dyn Fn()) -> Self {
        let (Some(stdin), Some(stdout)) = (child.stdin.take(), child.stdout.take()) else {
            unreachable!("all three streams are piped");
        };
        // SAFETY: the descriptor is open, and the call takes no pointer.
        unsafe { libc::fcntl(stdin.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) };
        Self {
            is_large: enlarge(stdout.as_raw_fd()),
            stdin: Some(stdin),
            stdout,
            stderr: child.stderr.take(),
            unsent: input,
            messages: Vec::new(),
            watch,
            watched: Instant::now(),
            was_drained: true,
        }
    }

    /// Waits until a pipe needs service, and gives it. Tells whether the output has one of the `events`, or has ended.
    fn serve(&mut self, output: Option<libc::c_short>, limit: Duration) -> bool {
        if self.watched.elapsed() >= WATCH_INTERVAL {
            (self.watch)();
            self.watched = Instant::now();
        }
        let entry = |pipe: Option<RawFd>, events| libc::pollfd {
            fd: pipe.unwrap_or(-1),
            events,
            revents: 0,
        };
        let mut entries = [
            entry(self.stdin.as_ref().map(AsRawFd::as_raw_fd), libc::POLLOUT),
            entry(self.stderr.as_ref().map(AsRawFd::as_raw_fd), libc::POLLIN),
            entry(output.map(|_| self.stdout.as_raw_fd()), output.unwrap_or(0)),
        ];
        // SAFETY: the count is that of the entries.
        unsafe { libc::poll(entries.as_mut_ptr(), 3, limit.as_millis() as libc::c_int) };
        let [takes_input, has_messages, has_output] = entries.map(|entry| entry.revents != 0);
        if takes_input {
            self.feed();
        }
        if has_messages {
            self.collect();
        }
        has_output
    }

    /// A grounder that stops reading has failed, and says so itself.
    fn feed(&mut self) {
        let Some(stdin) = &mut self.stdin else { return };
        match without_sigpipe(|| stdin.write(self.unsent)) {
            Ok(count) if count < self.unsent.len() => self.unsent = &self.unsent[count..],
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            _ => self.stdin = None,
        }
    }

    fn collect(&mut self) {
        let mut block = [0; 1 << 12];
        match self.stderr.as_mut().map(|stderr| stderr.read(&mut block)) {
            Some(Ok(count @ 1..)) => {
                let room = MOST_MESSAGE_BYTES - self.messages.len();
                self.messages.extend(&block[..count.min(room)]);
            }
            Some(Err(error)) if error.kind() == ErrorKind::Interrupted => {}
            _ => self.stderr = None,
        }
    }

    /// Lets about so much time pass, unless a pipe needs service.
    pub fn pause(&mut self, time: Duration) {
        if time < Duration::from_millis(1) {
            std::thread::sleep(time);
        }
        self.serve(None, time.min(WATCH_INTERVAL));
    }

    /// The standard error so far. A child that the grounder has left behind may keep it open.
    pub fn into_messages(mut self) -> Vec<u8> {
        self.watch = &|| ();
        let mut known = None;
        while known.replace(self.messages.len()) != Some(self.messages.len()) {
            self.serve(None, Duration::ZERO);
        }
        self.messages
    }
}

impl Read for Pipes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_large && self.was_drained {
            self.serve(Some(0), NAP);
        }
        while !self.serve(Some(libc::POLLIN), WATCH_INTERVAL) {}
        let count = self.stdout.read(buffer)?;
        self.was_drained = (1..buffer.len()).contains(&count);
        Ok(count)
    }
}

/// The commands let SIGPIPE end them, but not for a grounder's pipe.
fn without_sigpipe(write: impl FnOnce() -> io::Result<usize>) -> io::Result<usize> {
    // SAFETY: changes this thread's mask and restores it. All pointers are to local variables.
    unsafe {
        let [mut blocked, mut before, mut pending] = [std::mem::zeroed(); 3];
        libc::sigemptyset(&mut blocked);
        libc::sigaddset(&mut blocked, libc::SIGPIPE);
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut before);
        let written = write();
        libc::sigpending(&mut pending);
        if libc::sigismember(&pending, libc::SIGPIPE) == 1 {
            libc::sigwait(&blocked, &mut 0);
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        written
    }
}

#[cfg(target_os = "linux")]
fn enlarge(pipe: RawFd) -> bool {
    const PIPE_BYTES: libc::c_int = 1 << 20;
    // SAFETY: the descriptor is open, and the call takes no pointer.
    unsafe { libc::fcntl(pipe, libc::F_SETPIPE_SZ, PIPE_BYTES) >= 0 }
}

#[cfg(not(target_os = "linux"))]
fn enlarge(_: RawFd) -> bool {
    false
}
