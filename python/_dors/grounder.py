"""What dors runs in the place of `python -m clingo`, which ignores `#include <incmode>` and a script's `main`.

The crate holds a copy of this text, and gives it to `python -c`.
"""

import os
import sys


def _ground(arguments: list[str]) -> int:
    # The working folder comes last, so that a clingo.py there is not taken for the package.
    paths = [path for path in sys.path if path]
    for option in [word for word in arguments if word.startswith("--dors-path=")]:
        arguments.remove(option)
        paths = option.partition("=")[2].split(os.pathsep) + paths
    sys.path[:] = [*paths, ""]

    from importlib import import_module
    from importlib.machinery import PathFinder

    package = PathFinder.find_spec("clingo")
    extension = package and PathFinder.find_spec("_clingo", package.submodule_search_locations or [])
    if extension is None:
        sys.argv[1:] = arguments
        import_module("runpy").run_module("clingo", run_name="__main__")
        return 0
    # Importing the package's Python takes longer than grounding a small program, so only scripts pay for it.
    if "--enable-python" in arguments or "--version" in arguments:
        arguments = [word for word in arguments if word != "--enable-python"]
        import_module("clingo.script").enable_python()
        native = import_module("clingo._clingo")
    else:
        native = import_module("importlib.util").module_from_spec(extension)
    words = [native.ffi.new("char[]", os.fsencode(word)) for word in arguments]
    # An application without callbacks is clingo itself.
    application = native.ffi.new("clingo_application_t*")
    return int(native.lib.clingo_main(application, words, len(words), native.ffi.NULL))


if __name__ == "__main__":
    sys.exit(_ground(sys.argv[1:]))
