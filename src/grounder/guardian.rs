//! Keeps a grounder from outliving us, however we end.
//!
//! No handler runs on SIGKILL, and a wrapper script's children do not hear of their grandparent's death. So the grounder
//! gets a process group, and a shell kills that group when a pipe closes that only we hold.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

const SCRIPT: &str = r#"read line; kill -s KILL -- "-$0""#;

/// Dropping it ends the group too.
pub struct Guardian {
    shell: Child,
    group: u32,
}

impl Guardian {
    /// `None` on a system without a shell. There a grounder that we leave behind ends when it next writes.
    pub fn of(group: u32) -> Option<Self> {
        // The standard library spawns without a fork, which would be a tenth of grounding a small program.
        let mut shell = Command::new("/bin/sh");
        shell
            .args(["-c", SCRIPT, &group.to_string()])
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        // In a group of its own, the shell survives a signal to ours.
        let shell = shell.process_group(0).spawn().ok()?;
        Some(Self { shell, group })
    }
}

impl Drop for Guardian {
    fn drop(&mut self) {
        // Closing the pipe would not do, since a fork of this process may hold it too.
        // SAFETY: the call takes only numbers.
        unsafe { libc::killpg(self.group as libc::pid_t, libc::SIGKILL) };
        let _ = self.shell.kill();
        let _ = self.shell.wait();
    }
}
