"""The commands of the wheel, and the manual's Python."""

import contextlib
import importlib.metadata
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SCRIPTS = Path(sys.executable).parent


def run(folder: Path, line: str, status: int = 0) -> str:
    """Without any PATH."""
    name, *arguments = line.split()
    done = subprocess.run([SCRIPTS / name, *arguments], cwd=folder, env={"PATH": ""}, capture_output=True, text=True)
    assert done.returncode == status, done
    return done.stdout


def test_all_commands_find_each_other_and_their_grounder(tmp_path: Path) -> None:
    (tmp_path / "a.lp").write_text("1 { a; b } 1. :- a.")
    assert run(tmp_path, "dors a.lp 0 -V0", 30) == "b\nSATISFIABLE\n"
    run(tmp_path, "dors-ground a.lp -o a.aspif")
    run(tmp_path, "dors-solve a.aspif 0 --trace trace.json", 30)
    run(tmp_path, "dors-learn -o policy.json --traces trace.json")
    assert "a.aspif" in run(tmp_path, "dors-policy eval policy.json a.aspif")


@pytest.mark.skipif(sys.platform != "linux", reason="the tag is Linux's")
def test_an_index_would_take_the_wheels_tag() -> None:
    assert re.search(
        r"^Tag: cp310-abi3-(many|musl)linux",
        importlib.metadata.distribution("dors").read_text("WHEEL") or "",
        re.MULTILINE,
    )


def test_every_crate_in_the_module_comes_with_its_terms() -> None:
    files = {file.name: Path(str(file.locate())) for file in importlib.metadata.files("dors") or []}
    assert {"LICENSE-MIT", "LICENSE-APACHE"} <= files.keys()
    sections = re.split(r"^==== (\S+) v(\S+) .* ====$", files["LICENSE-THIRD-PARTY"].read_text(), flags=re.MULTILINE)
    terms = dict(zip(sections[1::3], sections[3::3], strict=True))
    assert all(re.search("permission|licen[sc]e", text, re.IGNORECASE) and len(text) > 500 for text in terms.values())
    # Each message of a panic names a source file. The standard library's own crates are not among those locked.
    locked = re.findall(r'name = "(.*)"\nversion = "(.*)"', (ROOT / "Cargo.lock").read_text())
    module = files["native.abi3.so"].read_bytes()
    folders = set(re.findall(rb"(?<!/rust/deps)/([\w.+-]+)/src/[\w/]+\.rs", module))
    linked = {name for name, version in locked if f"{name}-{version}".encode() in folders}
    assert {"pest", "batsat", "pyo3"} <= linked <= terms.keys()


def test_ctrl_c_ends_a_command_that_does_not_catch_it() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([SCRIPTS / "dors-ground"], stdin=subprocess.PIPE) as command:
        # More than a pipe holds, so the command is reading by then.
        assert command.stdin
        command.stdin.write(b" " * 2**21)
        command.send_signal(signal.SIGINT)
        assert command.wait() == -signal.SIGINT


@pytest.mark.parametrize(
    ("page", "folder", "printed"), [("README.md", "", "work("), ("docs/tutorial.md", "examples", "Status.")]
)
def test_the_manuals_python_runs(tmp_path: Path, page: str, folder: str, printed: str) -> None:
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    text = (ROOT / page).read_text()
    for line in re.findall(r"^\./(generate\.py .*)", text, re.MULTILINE):
        run(tmp_path / folder, f"python {line}")
    (tmp_path / folder / "page.py").write_text(
        "".join(re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    )
    assert printed in run(tmp_path / folder, "python page.py")


def test_a_terminal_shows_how_the_search_stands_and_is_left_clean() -> None:
    # The free atom hides the count from the linear relaxation.
    hard = (
        b"{ in(P,1..14) } 2 :- P = 1..29. :~ P = 1..29, not in(P,_). [1,P] "
        b"{ z }. :- H = 1..14, 3 { in(P,H) }, z. :- H = 1..14, 3 { in(P,H) }, not z."
    )
    screen, terminal = os.openpty()
    pipe = subprocess.PIPE
    with subprocess.Popen([SCRIPTS / "dors", "-q"], stdin=pipe, stdout=pipe, stderr=terminal) as command:
        os.close(terminal)
        assert command.stdin
        command.stdin.write(hard)
        command.stdin.close()
        shown = b""
        while not re.search(rb"\rsolving, \d+ s, answers \d+, best 1\b", shown):
            shown += os.read(screen, 1000)
        command.terminate()
        with contextlib.suppress(OSError):
            while more := os.read(screen, 1000):
                shown += more
    os.close(screen)
    assert re.search(rb"\r +\r$", shown)
    assert b"\n" not in shown
