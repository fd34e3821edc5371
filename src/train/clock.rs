//! The system's clocks and timers.

use std::io;
use std::time::Duration;

/// The CPU time of this process.
pub fn cpu_time() -> Duration {
    read(libc::CLOCK_PROCESS_CPUTIME_ID).unwrap_or_default()
}

pub fn cpu_time_with_children() -> Duration {
    cpu_time() + usage_of_children().0
}

/// The CPU time of the children that have ended, and the most memory that one of them had, in MiB.
pub fn usage_of_children() -> (Duration, f64) {
    // SAFETY: all zeros is a valid `rusage`, and the call only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let [user, system] = [usage.ru_utime, usage.ru_stime]
        .map(|time| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000));
    let units_in_a_mib = if cfg!(target_os = "macos") {
        1 << 20
    } else {
        1 << 10
    };
    (
        user + system,
        usage.ru_maxrss as f64 / f64::from(units_in_a_mib),
    )
}

/// That of a child, where the system tells it.
pub fn cpu_time_of(_child: u32) -> Option<Duration> {
    #[cfg(target_os = "linux")]
    {
        let mut clock = 0;
        // SAFETY: the call only writes to `clock`.
        if unsafe { libc::clock_getcpuclockid(_child as i32, &mut clock) } == 0 {
            return read(clock);
        }
    }
    None
}

fn read(clock: libc::clockid_t) -> Option<Duration> {
    let mut time = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: the call only writes to `time`.
    let status = unsafe { libc::clock_gettime(clock, &mut time) };
    (status == 0).then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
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
