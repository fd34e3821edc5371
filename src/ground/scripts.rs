//! What runs before a program's own scripts.

use crate::augment::Stream;
use crate::source::{Dialect, Source};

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

/// Sends what scripts print to standard error, since standard output carries the ground program.
pub fn divert_prints(source: &Source, stream: &mut Stream) {
    let lua = match source.dialect {
        Dialect::Gringo3 => format!("#begin_lua{LUA_PRELUDE}#end_lua.\n"),
        _ => format!("#script (lua){LUA_PRELUDE}#end.\n"),
    };
    for (language, prelude) in [("python", PYTHON_PRELUDE), ("lua", &lua)] {
        if let Some((file, script)) = source
            .statements()
            .find(|(_, it)| it.kind.is_script_in(language))
        {
            stream.prepend(prelude, file, script);
        }
    }
}
