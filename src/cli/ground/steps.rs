//! The output of dors-ground for a program with `#include <incmode>`.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::Arc;

use crate::cli::frame::{self, Failure};
use crate::cli::signals::is_stopped;
use crate::files;
use crate::ground::{GroundError, Grounded, Steps};
use crate::program::StepWriter;

/// Writes steps until `imax`, or until the reader of the pipe has had enough. `prepare` runs once the first is there.
pub fn write(
    mut steps: Steps,
    mut writer: StepWriter,
    output: Option<&Path>,
    prepare: impl FnOnce() -> Result<(), Failure>,
) -> Result<(), Failure> {
    let output = output.filter(|path| !files::is_standard_stream(path));
    let first = steps.next_step(&is_stopped)?;
    let first = first.ok_or("`imax` allows for no step, so there is no ground program")?;
    let has_end = (first.program.incmode.as_ref()).is_some_and(|incmode| incmode.imax.is_some());
    if !has_end && output.map_or_else(is_output_a_file, files::is_replaceable) {
        return Err(
            "without `imax` the steps never end: give `-c imax=N`, or pipe them into dors-solve"
                .into(),
        );
    }
    prepare()?;
    // A reader that closes the pipe is the usual end here, and no failure.
    signal_hook::flag::register(libc::SIGPIPE, Arc::default())?;
    let (mut next, mut failure) = (Some(first), None);
    let written = files::write_output(output, |out| {
        while let Some(Grounded { program, warnings }) = next.take() {
            warnings.iter().for_each(frame::note);
            writer.write(&program, out)?;
            match steps.next_step(&|| is_stopped() || output.is_none() && is_reader_gone()) {
                Ok(step) => next = step,
                Err(GroundError::Cancelled) if !is_stopped() => {}
                Err(error) => return Err(io::Error::other(failure.insert(error).to_string())),
            }
        }
        Ok(())
    });
    match (failure, written) {
        (Some(failure), _) => Err(failure.into()),
        (None, Err(error)) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn is_output_a_file() -> bool {
    let output = io::stdout().as_fd().try_clone_to_owned();
    output.is_ok_and(|output| File::from(output).metadata().is_ok_and(|it| it.is_file()))
}

/// A write would tell too, but the next step may take long.
fn is_reader_gone() -> bool {
    let mut output = libc::pollfd {
        fd: libc::STDOUT_FILENO,
        events: 0,
        revents: 0,
    };
    // SAFETY: the call only writes to this one entry.
    unsafe { libc::poll(&mut output, 1, 0) };
    output.revents & (libc::POLLERR | libc::POLLHUP) != 0
}
