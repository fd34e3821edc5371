"""Random programs of several steps give clingo's answers, optima and valid cores at every step.

DORS_TEST_SEEDS=0..10000 tries more of them.
"""

import os
from collections.abc import Sequence
from itertools import groupby
from random import Random

import clingo
import pytest
from clingo import Function, Symbol

import dors

SEEDS = range(*map(int, os.environ.get("DORS_TEST_SEEDS", "0..200").split("..")))
MODES = [
    {"opt_mode": "enum"},
    {"opt_mode": "enum", "project": "auto"},
    {"opt_mode": "ignore", "enum_mode": "brave"},
    {"opt_mode": "ignore", "enum_mode": "cautious"},
    {"opt_mode": "opt"},
    {"opt_mode": "optN"},
]
USUAL = {"project": "no", "enum_mode": "auto"}
OPTIONS = ["--opt-strategy=bb", "--opt-strategy=usc", "--engine=dpll", "--threads=2", "--style=stable", "--seed=7"]

Assumptions = list[tuple[Symbol, bool]]


class Steps:
    """Writes each step over fresh atoms and earlier ones."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.atoms: list[str] = []
        self.externals: list[str] = []
        self.released: list[str] = []

    def literals(self, most: int) -> list[str]:
        atoms = self.random.choices(self.atoms, k=self.random.randint(1, most))
        return [self.random.choice(["", "", "not "]) + atom for atom in atoms]

    def body(self) -> str:
        if self.random.random() < 0.8:
            return ", ".join(self.literals(2))
        terms = [f"{self.random.randint(1, 3)},{place}: {it}" for place, it in enumerate(self.literals(4))]
        return f"{self.random.randint(1, 4)} #sum {{ {'; '.join(terms)} }}"

    def next(self, step: int) -> str:
        random, lines = self.random, []
        fresh = [f"{name}{step}" for name in "abcd"]
        # No loop may run through an atom of an earlier step, so the rule of an external is negative. Its body is open,
        # since clasp leaves an atom external if preprocessing happens to find all its bodies false.
        if self.externals and random.random() < 0.3:
            external = self.externals.pop(random.randrange(len(self.externals)))
            lines.append(f"{{ g{step} }}. {external} :- not g{step}.")
        for external in [f"e{step}", *self.released][: random.randint(0, 2)]:
            lines.append(f"#external {external}. [{random.choice(['false', 'true', 'free'])}]")
            self.externals.append(external)
        self.released = []
        self.atoms += [*fresh, f"e{step}"]
        lines.append(f"{{ {'; '.join(random.sample(fresh, random.randint(1, 2)))} }}.")
        for _ in range(random.randint(2, 6)):
            one, other = random.sample(fresh, 2)
            lines.append(f"{random.choice([one, one, one, f'{{ {one} }}', f'{one}; {other}'])} :- {self.body()}.")
        if random.random() < 0.4:
            one, other = random.sample(fresh, 2)
            lines += [f"{one} :- {other}.", f"{other} :- {one}, {self.body()}."]
        if random.random() < 0.5:
            lines.append(f":- {self.body()}, {random.choice(fresh)}.")
        for _ in range(random.randint(0, 3)):
            lines.append(f":~ {self.body()}. [{random.randint(-2, 4)}@{random.randint(0, 1)},{random.randint(0, 2)}]")
        if random.random() < 0.3:
            lines.append(f"#show t({random.randint(0, 1)}) : {self.body()}.")
        # Both levels are there whatever the grounder simplifies.
        return "\n".join([*lines, f":~ . [0@0,{step},all] :~ . [0@1,{step},all]"])


def results(control: clingo.Control, mode: dict[str, str], assumptions: Assumptions, yields: bool) -> object:
    """All that does not depend on the order of the search."""
    # clingo's own consequences lack some shown terms, so they are taken from its answers.
    combines = "enum_mode" in mode and not isinstance(control, dors.Control)
    for key, value in (USUAL | mode | (USUAL if combines else {})).items():
        setattr(control.configuration.solve, key, value)
    found = []

    def note(model: clingo.Model) -> None:
        kinds = [sorted(model.symbols(**{kind: True})) for kind in ("shown", "atoms", "terms")]
        found.append((kinds, model.cost, model.optimality_proven))

    if yields:
        with control.solve(assumptions, yield_=True) as handle:
            for model in handle:
                note(model)
            result = handle.get()
    else:
        result = control.solve(assumptions, on_model=note)
    assert result.exhausted
    assert result.satisfiable == bool(found)
    if combines and found:
        combine = set.union if mode["enum_mode"] == "brave" else set.intersection
        return [sorted(combine(*(set(kinds[0]) for kinds, _, _ in found)))]
    if "enum_mode" in mode:
        return [kinds[0] for kinds, _, _ in found[-1:]]
    if "project" in mode:
        return sorted(kinds[0] for kinds, _, _ in found)
    if mode["opt_mode"] == "opt":
        return [(cost, control.statistics["summary"]["costs"]) for _, cost, _ in found[-1:]]
    answers = sorted(answer for answer in found if answer[2] or mode["opt_mode"] == "enum")
    # clasp can give an answer of a disjunctive program twice.
    return answers if isinstance(control, dors.Control) else [answer for answer, _ in groupby(answers)]


def check_core(ours: dors.Control, theirs: clingo.Control, assumptions: Assumptions) -> None:
    if not all((atom := ours.symbolic_atoms[symbol]) and atom.literal for symbol, holds in assumptions if holds):
        return
    cores: list[Sequence[int]] = []
    if ours.solve(assumptions, on_core=cores.append, on_model=lambda _: False).unsatisfiable:
        atoms = {atom.literal: atom for atom in ours.symbolic_atoms}
        # A program without any answer loses its externals.
        literals = [literal for literal in cores[0] if abs(literal) in atoms or not theirs.is_conflicting]
        core = [(atoms[abs(literal)].symbol, literal > 0) for literal in literals]
        assert all(pair in assumptions or pair[0].name.startswith("e") for pair in core)
        assert theirs.solve([pair for pair in core if pair in assumptions]).unsatisfiable


@pytest.mark.parametrize("seed", SEEDS)
def test_every_step_agrees_with_clingo(seed: int) -> None:
    random = Random(seed)
    steps = Steps(random)
    ours = dors.Control(["0", "--warn=none", random.choice(OPTIONS)])
    theirs = clingo.Control(["0"], logger=lambda *_: None)
    for step in range(random.randint(2, 4)):
        text = steps.next(step)
        print(f"#program s{step}.\n{text}")
        for control in (ours, theirs):
            control.add(f"s{step}", [], text)
            control.ground([(f"s{step}", [])])
        for _ in range(random.randint(1, 3)):
            for external in random.sample(steps.externals, random.randint(0, len(steps.externals))):
                value = random.choice([True, True, False, None, "release"])
                print(external, value)
                for control in (ours, theirs):
                    if isinstance(value, str):
                        control.release_external(Function(external))
                    else:
                        control.assign_external(Function(external), value)
                if isinstance(value, str):
                    steps.externals.remove(external)
                    steps.released.append(external)
            # clingo passes over an assumption on an atom that it knows, but has given no number.
            unnumbered = {str(atom.symbol) for atom in theirs.symbolic_atoms if not atom.literal}
            assumed = [atom for atom in random.sample(steps.atoms, random.randint(0, 3)) if atom not in unnumbered]
            assumptions = [(Function(atom), random.random() < 0.5) for atom in assumed]
            mode, yields = random.choice(MODES), random.random() < 0.2
            print(mode, assumptions)
            assert results(ours, mode, assumptions, yields) == results(theirs, mode, assumptions, False)
            check_core(ours, theirs, assumptions)
        if random.random() < 0.15:
            print("remove_minimize")
            ours.remove_minimize()
            theirs.remove_minimize()
