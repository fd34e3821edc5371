//! `dors --version`. Clients of clingo learn from these lines which language they may write, and whether scripts run.

use std::path::Path;
use std::process::ExitCode;

use crate::cli::frame::Failure;
use crate::grounder::Grounder;
use crate::source::Dialect;
use crate::{files, invocation};

/// clingo's lines hold for the grounder in use, and are left out if that is none of clingo's.
pub fn print(grounder: Option<&str>) -> Result<ExitCode, Failure> {
    let own = format!(
        "dors {}\nConfiguration: WITH_THREADS=1",
        env!("CARGO_PKG_VERSION")
    );
    let grounder = Grounder::find(grounder).and_then(|found| found.confirm());
    let grounder = grounder.ok().filter(|it| it.dialect() == Dialect::Gringo);
    let clingos = grounder.and_then(|it| it.about().ok()).map(|about| {
        let language = |name, version: Option<String>| match version {
            Some(version) => format!("with {name} {version}").trim_end().to_owned(),
            None => format!("without {name}"),
        };
        format!(
            "clingo version {0}\nAddress model: {1}-bit\n\nlibclingo version {0}\nConfiguration: {2}, {3}",
            about.version,
            usize::BITS,
            language("Python", about.python),
            language("Lua", about.lua)
        )
    });
    let mut parts = Vec::from_iter([Some(own), clingos].into_iter().flatten());
    let called = invocation::words().into_iter().next().unwrap_or_default();
    if Path::new(&called)
        .file_name()
        .is_some_and(|name| name == "clingo")
    {
        parts.reverse();
    }
    files::write_output(None, |out| writeln!(out, "{}", parts.join("\n\n")))?;
    Ok(ExitCode::SUCCESS)
}
