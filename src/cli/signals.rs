//! Ctrl-C, termination and the time limit, as a flag that long work polls.

use std::io::{self, Read};
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering};
use std::time::Duration;

static RECEIVED: AtomicI32 = AtomicI32::new(0);
static FIRST_SECOND: AtomicU64 = AtomicU64::new(u64::MAX - 1);

/// Why work should end early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    TimeLimit,
    /// The limit that `ulimit -t` or a batch system has set.
    CpuLimit,
    Interrupt,
}

#[inline]
pub fn received() -> Option<Stop> {
    match RECEIVED.load(Ordering::Relaxed) {
        0 => None,
        libc::SIGALRM => Some(Stop::TimeLimit),
        libc::SIGXCPU => Some(Stop::CpuLimit),
        _ => Some(Stop::Interrupt),
    }
}

pub fn is_stopped() -> bool {
    received().is_some()
}

/// From now on these signals set the flag, and no longer end the process. One that comes seconds after another
/// still does, for work that is stuck; `timeout` sends two at once. A signal that is ignored stays so, as under
/// `nohup` or in the background of a script.
pub fn catch_interrupts() {
    use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
    let signals = [
        SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ,
    ];
    signals
        .into_iter()
        .filter(|&it| !is_ignored(it))
        .for_each(catch);
}

/// Ends the process as the signal would have, had it not been caught. The time limit does not count.
pub fn pass_on() {
    if received().is_some_and(|stop| stop != Stop::TimeLimit) {
        let _ = signal_hook::low_level::emulate_default_handler(RECEIVED.load(Ordering::Relaxed));
    }
}

fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and the call only writes the present action to it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

pub fn set_time_limit(limit: Duration) -> io::Result<()> {
    catch(libc::SIGALRM);
    crate::train::start_timer(libc::ITIMER_REAL, limit)
}

/// Without `SA_RESTART`, which signal crates set, so that a read from a silent pipe returns.
fn catch(signal: libc::c_int) {
    extern "C" fn remember(signal: libc::c_int) {
        // SAFETY: `time`, `signal` and `raise` may be called from a handler.
        unsafe {
            let now = libc::time(std::ptr::null_mut()) as u64;
            if RECEIVED.swap(signal, Ordering::Relaxed) == 0 {
                FIRST_SECOND.store(now, Ordering::Relaxed);
            } else if now > FIRST_SECOND.load(Ordering::Relaxed) + 1 {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }
    // SAFETY: all zeros is a valid `sigaction`, and the handler does only what a handler may.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = remember as extern "C" fn(libc::c_int) as libc::sighandler_t;
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

/// Input that fails once the flag is set.
pub struct Stoppable<R>(pub R);

impl<R: Read> Read for Stoppable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match received() {
            Some(_) => Err(io::Error::other("interrupted")),
            None => self.0.read(buffer),
        }
    }
}
