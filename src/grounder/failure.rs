//! How a grounder ends if it does not end well.

use std::fmt;

use subprocess::ExitStatus;

/// What C++, Python and Lua say when memory runs out, and the loader of libraries.
const OUT_OF_MEMORY: [&str; 5] = [
    "bad_alloc",
    "MemoryError",
    "not enough memory",
    "Cannot allocate memory",
    "failed to map segment",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Status(u32),
    Signal(i32),
}

/// What a grounder can run out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    Memory,
    Time,
}

impl Failure {
    /// While SIGCHLD is ignored the system keeps no status, and only the output and the messages tell of a failure.
    pub(super) fn of(status: ExitStatus) -> Option<Self> {
        let code = status.code().filter(|&code| code != 0);
        (status.signal().map(Self::Signal)).or(code.map(Self::Status))
    }

    /// A shell reports its child's signal as 128 plus the number.
    pub fn signal(self) -> Option<i32> {
        match self {
            Self::Signal(number) => Some(number),
            Self::Status(code @ 129..=159) => Some(code as i32 - 128),
            Self::Status(_) => None,
        }
    }
}

impl Resource {
    /// The resource whose lack made a run fail with these messages.
    pub fn lacking(failure: Option<Failure>, messages: &str) -> Option<Self> {
        match failure.and_then(Failure::signal) {
            Some(libc::SIGXCPU) => Some(Self::Time),
            // The system kills at the hard limit of CPU time, and when it has no memory left.
            Some(libc::SIGKILL) if has_hard_cpu_limit() => Some(Self::Time),
            Some(libc::SIGKILL) => Some(Self::Memory),
            // clingo catches SIGXCPU. No signal of the terminal reaches its process group.
            _ if messages.contains("): INTERRUPTED by signal") => Some(Self::Time),
            _ => {
                (OUT_OF_MEMORY.iter().any(|words| messages.contains(words))).then_some(Self::Memory)
            }
        }
    }
}

fn has_hard_cpu_limit() -> bool {
    let mut limit = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: the call only writes to `limit`.
    let status = unsafe { libc::getrlimit(libc::RLIMIT_CPU, &mut limit) };
    status == 0 && limit.rlim_max != libc::RLIM_INFINITY
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Status(code) => write!(f, "failed with exit status {code}"),
            Self::Signal(libc::SIGKILL) => f.write_str("was killed by signal 9 (SIGKILL)"),
            Self::Signal(number) => {
                let name = signal_hook::low_level::signal_name(number).unwrap_or("unknown");
                write!(f, "crashed with signal {number} ({name})")
            }
        }
    }
}
