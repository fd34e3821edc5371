//! What every command says when a limit or a signal ends its grounding.

use crate::cli::frame;
use crate::cli::signals::{self, Stop};
use crate::explain::Sample;

pub fn cause() -> &'static str {
    match signals::received() {
        Some(Stop::TimeLimit) => "the time limit",
        Some(Stop::CpuLimit) => "the limit of CPU time",
        Some(Stop::Interrupt) | None => "an interrupt",
    }
}

pub fn tell(command: &str, sample: Option<Sample>) {
    frame::note(format_args!("{command}: {} ended grounding", cause()));
    let sample = sample.filter(|_| signals::received() != Some(Stop::CpuLimit));
    let rules = sample.map(Sample::largest_rules).unwrap_or_default();
    if !rules.is_empty() {
        frame::note("These rules grow most in its first moments:");
        rules
            .iter()
            .for_each(|rule| frame::note(format_args!("  {rule}")));
    }
    frame::note("`dors-ground --profile` tells what each rule grounds to, also after Ctrl-C.");
}
