"""A script's `main` under the command `dors`, and `dors.clingo_main`."""

import json
import re
import subprocess
import sys
from pathlib import Path

SCRIPTS = Path(sys.executable).parent

MAIN = """
#script (python)
import clingo, dors
def twice(x): return clingo.Number(2 * x.number)
def main(control):
    print(isinstance(control, dors.Control), control.get_const("n"))
    control.ground([("base", [])])
    control.solve(on_model=lambda model: model.extend([clingo.Number(7)]))
    control.assign_external(clingo.Function("a"), True)
    print(control.solve(async_=True).get())
#end.
#external a. p(@twice(n)). :- a.
"""

APPLICATION = """
import signal, sys
from dors import Application, Flag, clingo_main
class App(Application):
    program_name, version = "app", "1.2"
    loud, facts = Flag(), []
    def register_options(self, options):
        options.add("Own", "fact,F", "Add a fact", lambda it: self.facts.append(it) or it.isalpha(), multi=True)
        options.add_flag("Own", "loud", "Shout", self.loud)
    def print_model(self, model, printer):
        print(str(model).upper()) if self.loud else printer()
    def main(self, control, files):
        print("files", files)
        control.add("".join(fact + "." for fact in self.facts))
        control.ground()
        control.solve()
status = clingo_main(App())
assert signal.getsignal(signal.SIGINT) is handler
sys.exit(status)
""".replace("class App", "handler = signal.getsignal(signal.SIGINT)\nclass App")


def run(words: list[str | Path], status: int, stdin: str = "") -> subprocess.CompletedProcess[str]:
    done = subprocess.run(words, input=stdin, capture_output=True, text=True)
    assert done.returncode == status, done
    return done


def test_a_scripts_main_gets_a_control_and_clingos_output(tmp_path: Path) -> None:
    (tmp_path / "main.lp").write_text(MAIN)
    for file in (tmp_path / "main.lp", "-"):
        output = run([SCRIPTS / "dors", file, "-c", "n=2"], 20, MAIN).stdout
        assert re.search(r"True 2\nSolving...\nAnswer: 1.*\np\(4\) 7\nSolving...\nUNSAT\nUNSATISFIABLE\n", output)
        assert re.search(r"Calls +: 2\n", output)


def test_a_scripts_calls_in_json() -> None:
    quiet = re.sub(r"print\((.*)\)", r"\1", MAIN)
    output = json.loads(run([SCRIPTS / "dors", "-c", "n=1", "--outf=2"], 20, quiet).stdout)
    assert [len(call.get("Witnesses", [])) for call in output["Call"]] == [1, 0]


def test_a_script_that_fails_or_runs_out_of_time() -> None:
    script = "#script (python)\ndef main(control):\n    print('begun')\n    {}\n#end.\n"
    done = run([SCRIPTS / "dors"], 65, script.format("1 / 0"))
    assert "ZeroDivisionError" in done.stderr
    assert "*** ERROR" in done.stderr
    # The free atom hides the count from the linear relaxation.
    hard = (
        "1 { in(P,1..14) } 1 :- P = 1..29. { z }. :- H = 1..14, 3 { in(P,H) }, z. :- H = 1..14, 3 { in(P,H) }, not z."
    )
    for work in ("while True: pass", "control.ground(); control.solve(); print('not reached')"):
        done = run([SCRIPTS / "dors", "--time-limit=1"], 1, script.format(work) + hard)
        assert re.search(r"begun\n(Solving...\n)?UNKNOWN\n\nTIME LIMIT", done.stdout)
        assert "Traceback" not in done.stderr


def test_an_application_has_its_options_and_its_way_to_print() -> None:
    app: list[str | Path] = [sys.executable, "-c", APPLICATION]
    output = run([*app, "--fact=a", "0", "-F", "b", "--loud", "x.lp"], 30).stdout
    assert re.match(r"app version 1.2\n.*\nfiles \['x.lp'\]\nSolving...\nAnswer: 1.*\nA B\nSATISFIABLE", output)
    assert run([*app, "--fact", "a", "-V0"], 30).stdout == "files []\na\nSATISFIABLE\n"
    assert "'1' is an invalid value" in run([*app, "--fact=1"], 1).stderr
    assert "Add a fact" in run([*app, "--help"], 0).stdout


def test_an_application_without_a_main_solves_once_and_refuses_steps(tmp_path: Path) -> None:
    app: list[str | Path] = [sys.executable, "-c", "import dors; exit(dors.clingo_main(object()))"]
    assert "\na\n" in run([*app, "0"], 30, "a.").stdout
    (tmp_path / "steps.lp").write_text("#include <incmode>.")
    assert "<incmode>" in run([*app, tmp_path / "steps.lp"], 65).stderr
