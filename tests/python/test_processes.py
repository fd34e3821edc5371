"""The module among threads and processes, and at the end of memory."""

import copy
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from clingo import Function, Infimum, Number, String, Symbol, Tuple_

import dors

# The free atom hides the count from the linear relaxation.
REFUTATION = (
    "1 { in(P,1..14) } 1 :- P = 1..29. { z }. :- H = 1..14, 3 { in(P,H) }, z. :- H = 1..14, 3 { in(P,H) }, not z."
)
POLICY = Path(__file__).parents[1] / "fixtures/format-1/auto.json"


def answers(program: dors.Program, policy: dors.Policy | None, assumed: dict[Symbol, bool]) -> list[dors.Answer]:
    return list(dors.solve(program, policy=policy, assumptions=assumed, models=0))


@pytest.mark.filterwarnings("ignore::dors.InputWarning")
def test_programs_policies_symbols_and_answers_travel_to_another_process_and_back() -> None:
    text = '{ p(1..4,"é") }. hidden(1). hidden(2) :- p(1,_). :~ p(X,_). [-X@X] #show p/2. #show (7,).'
    job = dors.ground(text=text), dors.Policy.load(POLICY), {Function("hidden", [Number(n)]): True for n in (1, 2)}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(answers, *job).result() == answers(*job) == answers(*copy.deepcopy(job))
    assert answers(*job)[-1].costs == [-4, -3, -2, -1]


def test_a_pickled_policy_is_whole(tmp_path: Path) -> None:
    policy = dors.Policy.load(POLICY)
    policy.save(tmp_path / "before")
    pickle.loads(pickle.dumps(policy)).save(tmp_path / "after")
    assert (tmp_path / "before").read_text() == (tmp_path / "after").read_text()


def test_symbols_pickle_that_no_text_spells() -> None:
    deep = Number(-(2**31))
    for _ in range(2000):
        deep = Function("s", [deep])
    symbols = [Function("Ann", [String('"\n\\')], False), Function("zoë"), Tuple_([Infimum]), Function("not"), deep]
    assert pickle.loads(pickle.dumps(symbols)) == symbols


def test_an_error_pickles_with_its_place_and_a_search_refuses() -> None:
    with pytest.raises(dors.Error) as caught:
        dors.ground(text="a.\nb(")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), str(error), error.file, error.line) == (dors.Error, str(caught.value), "<text>", 2)
    with pytest.raises(TypeError, match="Search"):
        pickle.dumps(dors.solve(dors.ground(text="a.")))


def test_threads_that_share_a_search_get_every_answer_once() -> None:
    program = dors.ground(text="{ a(1..5) }.")
    with ThreadPoolExecutor(4) as pool:
        for _ in range(50):
            search = dors.solve(program, models=0)
            shares = pool.map(lambda search: [frozenset(answer.symbols) for answer in search], [search] * 4)
            found = [answer for share in shares for answer in share]
            assert (len(found), len(set(found)), search.status) == (32, 32, dors.Status.EXHAUSTED)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_is_refused_the_search_and_another_thread_closes_it() -> None:
    program = dors.ground(text="a.")
    search = dors.solve(dors.ground(text=REFUTATION))
    waiting = threading.Thread(target=list, args=[search])
    waiting.start()
    waiting.join(0.1)
    if (child := os.fork()) == 0:
        signal.alarm(20)
        try:
            next(search)
        except dors.Error:
            os._exit(len(list(dors.solve(program))) - 1)
        finally:
            os._exit(1)
    assert (os.waitpid(child, 0)[1], search.status) == (0, dors.Status.RUNNING)
    search.close()
    waiting.join()
    assert search.status is dors.Status.STOPPED


@pytest.mark.parametrize("text", ["p(zoë)", "p(1)\0", "p(4294967297)", "p(1\\0)", "p(\udc80)", "p(X)", ""])
def test_text_that_is_no_term_is_an_error(text: str) -> None:
    program = dors.ground(text="{ p(1) }.")
    with pytest.raises(dors.Error):
        dors.solve(program, assumptions={text: True})
    with pytest.raises(dors.Error):
        dors.solve(program, start_from=[text])


STARVED = """
import re, resource, dors
program = dors.ground(text="{ a(1..300000) }. #show.")
used = int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
resource.setrlimit(resource.RLIMIT_AS, (used + 12 * 2**20, resource.RLIM_INFINITY))
try:
    list(dors.solve(program))
except MemoryError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on memory")
def test_running_out_of_memory_is_an_exception() -> None:
    environment = {**os.environ, "MALLOC_ARENA_MAX": "1"}
    done = subprocess.run([sys.executable, "-c", STARVED], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "dors ran out of memory\n"), done.stderr
