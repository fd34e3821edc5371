//! Keeps a grounder from outliving us, however we end.
//!
//! No handler runs on SIGKILL, and a wrapper script's children do not hear of their grandparent's death. So the grounder
//! gets a process group, and a shell kills that group when a pipe closes that only we hold.

use std::time::Duration;

use subprocess::{Exec, ExecExt, Job, Redirection};

const SCRIPT: &str = r#"read line; kill -s KILL -- "-$0""#;
/// A fork of this process keeps the pipe open, and the shell waiting.
const PATIENCE: Duration = Duration::from_millis(200);

pub struct Guardian(Job);

impl Guardian {
    /// `None` on a system without a shell. There a grounder that we leave behind ends when it next writes.
    pub fn of(group: u32) -> Option<Self> {
        let shell = Exec::cmd("/bin/sh")
            .args(["-c", SCRIPT, &group.to_string()])
            .env_clear()
            .stdin(Redirection::Pipe)
            .stdout(Redirection::Null)
            .stderr(Redirection::Null);
        // In a group of its own, the shell survives a signal to ours.
        shell.setpgid().start().ok().map(Self)
    }
}

impl Drop for Guardian {
    fn drop(&mut self) {
        self.0.stdin = None;
        let _ = self.0.wait_timeout(PATIENCE);
        let _ = self.0.kill();
    }
}
