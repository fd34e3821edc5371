"""`stay_near` finds what a weak constraint or a cap, written by hand, gives in clingo."""

from pathlib import Path
from random import Random

import clingo
import pytest
from clingo import Function, Number

import dors

ATOMS = "abcdef"


def program(random: Random) -> str:
    """`s/1` says in atoms what is shown."""

    def body() -> str:
        return ", ".join(random.choice(["", "not "]) + atom for atom in random.sample(ATOMS, random.randint(1, 2)))

    lines = [f"{{ {'; '.join(ATOMS)} }}. s(fact). #show. #show X : s(X)."]
    lines += [f":- {body()}, {body()}." for _ in range(4)]
    lines += [f"s({random.randint(1, 6)}) :- {body()}." for _ in range(7)]
    return "\n".join(lines + [f":~ {body()}. [{random.randint(-2, 3)}@{level % 2},{level}]" for level in range(5)])


def optimum(text: str) -> list[int] | None:
    control, costs = clingo.Control(["--warn=none"]), []
    control.add(text)
    control.ground()
    control.solve(on_model=lambda model: costs.append(model.cost))
    return costs[-1] if costs else None


@pytest.mark.parametrize("seed", range(24))
def test_as_few_changes_as_by_hand(seed: int) -> None:
    random = Random(seed)
    text, most = program(random), random.choice([None, None, 0, 2, 3, 4])
    earlier = {Number(number) for number in random.sample(range(1, 8), 3)} | {Function("fact")}
    changed = "".join(f"was({it})." for it in earlier) + "new(X) :- s(X), not was(X). new(X) :- was(X), not s(X)."
    by_hand = ":~ new(X). [1@9,X] :~ . [0@9]" if most is None else f":- {most + 1} {{ new(X) }}."
    search = dors.solve(dors.ground(text=text), stay_near=earlier, max_changes=most)
    found = None
    for answer in search:
        assert (set(answer.removed), set(answer.added)) == (earlier - {*answer.symbols}, {*answer.symbols} - earlier)
        found = [len(answer.removed + answer.added)] * (most is None) + answer.costs
    assert found == optimum(text + changed + by_hand)
    assert search.lower_bound == search.last.costs if search.last else search.status is dors.Status.UNSATISFIABLE


def test_an_earlier_answer_in_each_form(tmp_path: Path) -> None:
    (tmp_path / "old").write_text("p(1). p(2).")
    new = dors.ground(text="2 { p(2..4) } 2. :~ p(3). [1]")
    answer = next(dors.solve(dors.ground(text="p(1..2).")))
    for earlier in (answer, answer.symbols, ["p(1)", "p( 2 )"], tmp_path / "old", str(tmp_path / "old")):
        *_, last = dors.solve(new, stay_near=earlier)
        assert (str(*last.removed), str(*last.added), last.costs) == ("p(1)", "p(4)", [0])


def test_what_cannot_be_met_is_an_error() -> None:
    new = dors.ground(text="{ a }. :~ a. [1]")
    with pytest.raises(dors.Error, match="needs an answer to stay near"):
        dors.solve(new, max_changes=1)
    with pytest.raises(dors.Error, match="needs a cap on the changes"):
        dors.solve(new, stay_near=["a"], bound=[1])
    with pytest.warns(dors.InputWarning, match=r"no atom like q\(1\)"):
        list(dors.solve(new, stay_near=["q(1)"]))
