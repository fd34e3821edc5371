"""`python -m clingo` without the import of the package's Python, which takes longer than a small program."""

import os
import sys
from importlib import import_module
from importlib.machinery import PathFinder


def main() -> int:
    arguments = sys.argv[1:]
    package = PathFinder.find_spec("clingo")
    # Only the whole package runs scripts, and only its help says so.
    if package is None or "--enable-python" in arguments or "--help" in arguments:
        os.execv(sys.executable, [sys.executable, "-m", "clingo", *arguments])
    sys.path += package.submodule_search_locations or []
    native = import_module("_clingo")
    words = [native.ffi.new("char[]", os.fsencode(word)) for word in arguments]
    # An application without callbacks is clingo itself.
    application = native.ffi.new("clingo_application_t*")
    return int(native.lib.clingo_main(application, words, len(words), native.ffi.NULL))


if __name__ == "__main__":
    sys.exit(main())
