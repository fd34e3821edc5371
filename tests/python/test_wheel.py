"""The commands of the wheel, and the manual's Python."""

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
