"""Folders of instances, as the benchmarks take them."""

import argparse
import sys
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    release = Path(__file__).parent.parent / "target/release"
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--encoding", action="append", default=[], type=Path, metavar="FILE")
    parser.add_argument("--most", type=int, metavar="N", help="take N instances of a folder, evenly spaced")
    parser.add_argument("--bin", type=Path, default=release, metavar="FOLDER", help="where the dors commands are")


def programs_in(folder: Path, arguments: argparse.Namespace) -> list[list[Path]]:
    """The files of each program: the encoding, and one instance."""
    if not folder.is_dir():
        sys.exit(f"{folder} is no folder")
    files = sorted(path for path in [*folder.iterdir(), *folder.glob("instances/*")] if path.suffix in {".lp", ".asp"})
    encodings: list[Path] = arguments.encoding or [path for path in files if path.stem == "encoding"]
    known = {path.resolve() for path in encodings}
    instances = [path for path in files if not path.name.startswith("encoding") and path.resolve() not in known]
    if not instances:
        sys.exit(f"{folder} holds no instance (*.lp or *.asp)")
    count = min(arguments.most or len(instances), len(instances))
    return [[*encodings, instances[index * len(instances) // count]] for index in range(count)]
