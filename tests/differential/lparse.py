"""Random statements in lparse's language."""

import re

from generator import Generator


class Lparse(Generator):
    prelude = "const n = 2. d(1..3). e(-1;2). s(a;b). r(1,2). r(1,3). r(2,2). { p(X) : d(X) }. { a, b }."
    command = ("lparse", "--true-negation", "--dlp-choice")

    def number(self, variables: list[str], depth: int) -> str:
        if depth == 0 or self.chance(0.45):
            return self.pick("0", "1", "2", "3", "(n + 0)", *variables * 4)
        x, y = (self.number(variables, depth - 1) for _ in range(2))
        divisor = self.pick("2", "3", "-2", "n", *variables)
        return self.pick(
            *(f"({x} {operator} {y})" for operator in ("+", "-", "*", "&", "|", "^", "<", "==", ">=", "!=")),
            *(f"({x} {operator} {divisor})" for operator in ("/", "mod", "mod")),
            *(f"{name}({x}, {y}, 1)" for name in ("plus", "minus", "times", "le")),
            f"abs({x})",
            f"(- {x})",
            f"(~ {x})",
            f"(- {x} ** 2)",
            "(||e(Z)||)",
        )

    def argument(self, variables: list[str]) -> str:
        return self.number(variables, 2 if self.chance(0.15) else 0)

    def atom(self, variables: list[str], plural: bool = True) -> str:
        name, first = self.pick("p", "p", "q", "-q"), self.argument(variables)
        if self.chance(0.3):
            return self.pick("a", "b", "c", "-c")
        if plural and self.chance(0.15):
            return self.pick(f"{name}({first};{self.argument(variables)})", f"{name}(1..2)", f"{name}(3..n)")
        return f"{name}({first})"

    def test(self, variables: list[str]) -> str:
        x, y = self.number(variables, 1), self.number(variables, 2)
        name, relation = self.pick("eq", "neq", "lt", "le", "gt", "ge"), self.pick("==", "!=", "<", "<=", ">", ">=")
        return self.pick(f"{x} {relation} {y}", f"{name}({x}, {y})", f"not {name}({x}, {y}, 2)", f"{x} < {y} < 3")

    def element(self, variables: list[str], local: str, signed: bool, weighted: bool) -> str:
        sign = "not " if signed and self.chance(0.25) else ""
        if self.chance(0.5):
            text = self.atom(variables)
        else:
            other = self.pick(*variables, f"{local}2")
            condition = self.pick(f"d({local})", f"e({local})", f"r({local}, {other})", f"d({local}) : e({local})")
            variables = [*variables, local]
            test = f" : {self.test(variables)}" if self.chance(0.2) else ""
            text = f"{self.atom([local], plural=False)}{test} : {condition}"
        # lparse confuses the instances of an aggregate that has a variable only in a weight.
        own = [name for name in variables if re.search(rf"\b{name}\b", text)]
        return sign + text + (f" = {self.number(own, 1)}" if weighted and self.chance(0.6) else "")

    def elements(self, variables: list[str], stem: str, signed: bool, weighted: bool) -> str:
        count = self.random.randint(1, 3)
        listed = ", ".join(self.element(variables, f"{stem}{index}x", signed, weighted) for index in range(count))
        return f"[ {listed} ]" if weighted else f"{{ {listed} }}"

    def aggregate(self, variables: list[str], stem: str, in_body: bool) -> str:
        lower, upper = (self.argument(variables) if self.chance(0.55) else "" for _ in range(2))
        lower = lower or ("1" if in_body and not upper else "")
        return f"{lower} {self.elements(variables, stem, in_body, self.chance(0.4))} {upper}"

    def rule(self) -> str:
        variables = ["X", "Y"][: self.random.randint(0, 2)]
        body = [f"{self.pick('d', 'e')}({name})" for name in variables]
        if self.chance(0.15):
            body.append(self.pick("d(D)", "p(D)", f"W = {self.number(variables, 2)}"))
            variables = [*variables, "D"] if "D" in body[-1] else variables
        body += [self.element(variables, f"L{index}", True, False) for index in range(self.random.randint(0, 2))]
        body += [self.test(variables)] if self.chance(0.25) else []
        self.random.shuffle(body)
        body = [self.aggregate(variables, stem, True) for stem in "AB" if self.chance(0.3)] + body
        atom, choice = self.atom(variables), self.aggregate(variables, "H", False)
        head = self.pick(atom, atom, atom, choice, choice, f"{atom} | {self.atom(variables)}", "" if body else atom)
        return f"{head} :- {', '.join(body)}." if body else f"{head}."

    def statement(self) -> str:
        if self.chance(0.7):
            return self.rule()
        return self.pick(
            f"{self.pick('minimize', 'maximize')} {self.elements([], 'M', True, self.chance(0.6))}.",
            f"{self.pick('minimize', 'maximize')} [ p(M) : d(M), not a ].",
            f"compute {{ {self.element([], 'C', True, False)} }}.",
            f"weight {self.pick('p(1)', 'p(2)', 'not p(2)', 'a', 'not a', 'q(n)')} = {self.pick('0', '2', '-1')}.",
            f"weight p(T) = {self.pick('T', 'T * 2', '3', '1 - T')}.",
            self.pick("hide.", "hide p(X).", "show p(X).", "show a, q(X).", "hide d(X), c."),
            "#domain e(D).",
            "t(X, weight(p(X))) :- d(X).",
            "u(X, Y, X == a, X < Y) :- s(X;Y).",
            "c :- 2 { d(G), p(G), e(G) }.",
        )
