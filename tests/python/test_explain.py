"""dors.explain."""

import pickle

import pytest
from clingo import Function, Number, parse_term

import dors

WARD = """
nurse(ann; bob; eve). day(thu; fri). away(eve,fri).
{ work(N,D) } :- nurse(N), day(D), not away(N,D).
%@rule staffed
:- day(D), not need { work(N,D) : nurse(N) }.
%@rule wages
:~ work(N,D), N != bob. [2@1,N,D]
#show.
"""


@pytest.fixture(scope="module")
def ward() -> dors.Program:
    return dors.ground(text=WARD, constants={"need": 2})


def test_why_ann_cannot_have_friday_off(ward: dors.Program) -> None:
    wishes = {"work(ann,thu)": False, "work(ann,fri)": False}
    why = dors.explain(pickle.loads(pickle.dumps(ward)), assumptions=wishes)
    assert (why.status, why.minimal, why.elsewhere) == (dors.Status.UNSATISFIABLE, True, False)
    text = ":- day(D), not need { work(N,D) : nurse(N) }."
    assert why.rules == [dors.BlamedRule("staffed", "<text>", 5, text, [{"D": Function("fri")}])]
    assert why.assumptions == [(parse_term("work(ann,fri)"), False)]
    assert why.blocking_facts == [parse_term("away(eve,fri)")]
    assert parse_term("day(fri)") in why.facts
    assert "staffed (<text>:5) for D=fri\n" in str(why)
    assert pickle.loads(pickle.dumps(why)) == why


def test_an_atom_that_a_fact_took_away(ward: dors.Program) -> None:
    why = dors.explain(ward, assumptions=[("work(eve,fri)", True)])
    assert (why.rules, why.blocking_facts) == ([], [parse_term("away(eve,fri)")])
    assert why.assumptions == [(parse_term("work(eve,fri)"), True)]


def test_what_the_best_answer_pays(ward: dors.Program) -> None:
    why = dors.explain(ward, assumptions={"work(ann,thu)": False})
    [wages] = why.payments
    assert (why.status, why.rules) == (dors.Status.OPTIMAL, [])
    assert (wages.name, wages.priority, wages.total) == ("wages", 1, 4)
    assert [(weight, str(values["N"]), str(values["D"])) for weight, values in wages.instances] == [
        (2, "ann", "fri"),
        (2, "eve", "thu"),
    ]


def test_nothing_to_explain_and_bad_assumptions() -> None:
    program = dors.ground(text="{ a }.")
    assert str(dors.explain(program)) == ""
    for atom in Number(1), "(a,b)", "_nu(a)":
        with pytest.raises(dors.Error, match="no atom of the source"):
            dors.explain(program, assumptions=[(atom, True)])
