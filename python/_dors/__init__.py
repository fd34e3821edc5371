"""The native module and the commands. They stand apart from `dors`, so that a command need not import clingo."""
