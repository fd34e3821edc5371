//! The system's clocks and timers.

use std::io;
use std::time::Duration;

/// The CPU time of this process.
pub fn cpu_time() -> Duration {
    let mut time = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: the call only writes to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Has the `ITIMER_` of this `kind` send its signal once, after `limit`.
pub fn start_timer(kind: libc::c_int, limit: Duration) -> io::Result<()> {
    // A timer of zero would be no timer.
    let limit = limit.max(Duration::from_micros(1));
    let timer = libc::itimerval {
        it_interval: libc::timeval {
            tv_sec: 0,
            tv_usec: 0,
        },
        it_value: libc::timeval {
            tv_sec: limit.as_secs() as _,
            tv_usec: limit.subsec_micros() as _,
        },
    };
    // SAFETY: the timer outlives the call, and the old one is not asked for.
    match unsafe { libc::setitimer(kind, &timer, std::ptr::null_mut()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
