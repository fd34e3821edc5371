"""A tight ground program as clauses and sums, by Clark's plain completion: the input of other kinds of solver."""

import graphlib
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

# Literals are numbered as in aspif and DIMACS.
Terms = list[tuple[int, int]]
RULE, MINIMIZE = "1", "2"
# The header, the end, outputs and comments.
IDLE = {"asp", "0", "4", "10"}


@dataclass
class Completion:
    variables: int = 0
    clauses: list[list[int]] = field(default_factory=list)
    # The literal holds exactly when the weights of the true terms reach the bound.
    sums: list[tuple[int, Terms, int]] = field(default_factory=list)
    # By priority.
    costs: dict[int, Terms] = field(default_factory=dict)

    def new_literal(self) -> int:
        self.variables += 1
        return self.variables

    def conjunction(self, literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        body = self.new_literal()
        self.clauses += [[body, *(-it for it in literals)], *([-body, it] for it in literals)]
        return body

    def at_least(self, bound: int, terms: Terms) -> int:
        self.sums.append((self.new_literal(), terms, bound))
        return self.variables


def pairs(numbers: list[int]) -> Terms:
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def read(program: Path) -> Completion:
    completion, rules = Completion(), []
    for kind, _, rest in (line.partition(" ") for line in program.read_text().splitlines()):
        if kind == RULE:
            is_choice, size, *numbers = map(int, rest.split())
            heads, (is_sum, *body) = numbers[:size], numbers[size:]
            terms = pairs(body[2:]) if is_sum else [(it, 1) for it in body[1:]]
            rules.append((is_choice, heads, body[0] if is_sum else None, terms))
        elif kind == MINIMIZE:
            priority, _count, *numbers = map(int, rest.split())
            completion.costs.setdefault(priority, []).extend(pairs(numbers))
        elif kind not in IDLE:
            sys.exit(f"{program} has a statement of type {kind}, which a completion cannot hold")
    premises: defaultdict[int, list[int]] = defaultdict(list)
    supports: defaultdict[int, list[int]] = defaultdict(list)
    atoms = {abs(it) for _, heads, _, terms in rules for it in (*heads, *(term[0] for term in terms))}
    atoms |= {abs(it) for terms in completion.costs.values() for it, _ in terms}
    completion.variables = max(atoms, default=0)
    for is_choice, heads, bound, terms in rules:
        literals = [it for it, _ in terms]
        if not is_choice and not heads and bound is None:
            completion.clauses.append([-it for it in literals])
            continue
        holds = completion.conjunction(literals) if bound is None else completion.at_least(bound, terms)
        if not is_choice:
            completion.clauses.append([-holds, *heads])
        for head in heads:
            others = [] if is_choice else [-it for it in heads if it != head]
            supports[head].append(completion.conjunction([holds, *others]))
            premises[head] += [it for it in literals if it > 0]
    completion.clauses += [[-atom, *supports[atom]] for atom in sorted(atoms)]
    try:
        graphlib.TopologicalSorter(premises).prepare()
    except graphlib.CycleError:
        sys.exit(f"{program} is not tight")
    return completion
