//! What a program's scripts ask of the grounder.

use crate::augment::Stream;
use crate::source::{Dialect, Source, StatementKind};

const PYTHON_PRELUDE: &str = "#script (python)
__import__('sys').stdout = __import__('sys').__stdout__ = __import__('sys').stderr
#end.
";
const LUA_PRELUDE: &str = r#"
io.stdout = io.stderr
io.output(io.stderr)
function print(...)
    local words = {}
    for i = 1, select('#', ...) do words[i] = tostring((select(i, ...))) end
    io.stderr:write(table.concat(words, "\t"), "\n")
end
"#;

pub fn is_script_in(wanted: &str) -> impl Fn(&StatementKind) -> bool {
    move |kind| matches!(kind, StatementKind::Script { language, .. } if language == wanted)
}

pub fn is_main_script(kind: &StatementKind) -> bool {
    matches!(kind, StatementKind::Script { code, .. } if code.trim_start().lines().any(starts_main))
}

fn starts_main(line: &str) -> bool {
    let rest = line.trim_start().strip_prefix("function ");
    let declared = rest
        .or(line.strip_prefix("def "))
        .and_then(|rest| rest.split_once('('));
    let named = declared.or_else(|| line.split_once('=').filter(|_| line.starts_with("main")));
    let imported =
        line.starts_with("from ") && line.split([' ', ',']).skip(3).any(|it| it == "main");
    imported && !line.contains("main as ") || named.is_some_and(|(name, _)| name.trim() == "main")
}

/// Sends what scripts print to standard error, since standard output carries the ground program.
pub fn divert_prints(source: &Source, stream: &mut Stream) {
    let lua = match source.dialect {
        Dialect::Gringo3 => format!("#begin_lua{LUA_PRELUDE}#end_lua.\n"),
        _ => format!("#script (lua){LUA_PRELUDE}#end.\n"),
    };
    for (language, prelude) in [("python", PYTHON_PRELUDE), ("lua", &lua)] {
        let is_script = is_script_in(language);
        if let Some((file, script)) = source.statements().find(|(_, it)| is_script(&it.kind)) {
            stream.prepend(prelude, file, script);
        }
    }
}
