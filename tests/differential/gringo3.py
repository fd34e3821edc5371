"""Random statements in gringo 3's language."""

from generator import Generator


class Gringo3(Generator):
    prelude = "#const n = 2. d(1..3). e(-1;2). r(1,2;3). r(2,2;;3,1). { p(X) : d(X) }. { a, b }."
    command = ("gringo3",)

    def number(self, variables: list[str], depth: int) -> str:
        if depth == 0 or self.chance(0.45):
            return self.pick("0", "1", "2", "3", "n", "-1", *variables * 4)
        x, y = (self.number(variables, depth - 1) for _ in range(2))
        divisor = self.pick("2", "3", "-2", "n")
        return self.pick(
            *(f"({x} {operator} {y})" for operator in ("+", "-", "*", "&", "?", "^")),
            *(f"({x} {operator} {divisor})" for operator in ("/", "\\", "#mod", "#div")),
            f"#mod({x}, {divisor})",
            f"#abs({x})",
            f"|{x} - {y}|",
            f"- {x} ** 2",
            f"~ {x} + {y} * 2",
        )

    def argument(self, variables: list[str], plural: float = 0.2) -> str:
        x, y = (self.number(variables, 2 if self.chance(0.15) else 0) for _ in range(2))
        if self.chance(plural):
            return self.pick(f"{x};{y}", f"{x}..{y}", "1..2", "1..2;3", f"({x};{y}) + 1", "(1;2)..2")
        return x

    def atom(self, variables: list[str]) -> str:
        if self.chance(0.3):
            return self.pick("a", "b", "c", "-c")
        x, y = self.argument(variables), self.argument(variables)
        return self.pick(*[f"p({x})"] * 4, *[f"q({x})"] * 2, f"-q({x})", f"s({x}, {y})", f"q(f({x};;1,{y}))")

    def test(self, variables: list[str]) -> str:
        relation = self.pick("==", "!=", "<", "<=", ">", ">=")
        return f"{self.number(variables, 1)} {relation} {self.argument(variables, 0.1)}"

    def element(self, variables: list[str], signed: bool, weighted: bool, binds: bool = False) -> str:
        sign, local = "not " if signed and self.chance(0.25) else "", self.pick("L", "M")
        inside, condition = [*variables, local], ""
        if binds and self.chance(0.2):
            literal = self.pick(f"p({local})", f"q({local})", f"r({local}, _)", f"s(_, {local})")
        elif self.chance(0.5):
            literal, inside = sign + self.atom(variables), variables
        else:
            literal = self.test(inside) if binds and self.chance(0.05) else sign + self.atom(inside)
            other = self.pick(*variables, "K", "_", "2;3", "1..2")
            condition = " : " + self.pick(f"d({local})", f"e({local})", f"r({local}, {other})", f"{local} = 1..n")
            condition += " : " + self.pick(self.test(inside), f"not e({local})") if self.chance(0.25) else ""
        weight = f" = {self.argument(inside, 0.05)}" if weighted and self.chance(0.7) else ""
        return self.pick(literal + weight + condition, literal + condition + weight)

    def elements(self, variables: list[str], in_body: bool, weighted: bool) -> str:
        count, signed = self.random.randint(0 if self.chance(0.1) else 1, 3), in_body or self.chance(0.2)
        listed = ", ".join(self.element(variables, signed, weighted, in_body) for _ in range(count))
        return f"[ {listed} ]" if weighted else f"{{ {listed} }}"

    def aggregate(self, variables: list[str], in_body: bool) -> str:
        word = self.pick("", "", "", "#count", "#sum", "#min", "#max", "#avg", self.pick("#even", "#odd"))
        weighted = self.chance(0.4) if word in ("", "#even", "#odd") else word != "#count"
        bounded = word not in ("#even", "#odd")
        lower, upper = (f"({self.argument(variables, 0.05)})" if bounded and self.chance(0.55) else "" for _ in "lu")
        return f"{lower} {word} {self.elements(variables, in_body, weighted)} {upper}"

    def rule(self) -> str:
        variables = ["X", "Y"][: self.random.randint(0, 2)]
        body = [f"{self.pick('d', 'e', 'p')}({name})" for name in variables]
        if self.chance(0.2):
            word = self.pick("", "#count", "#sum", "#min", "#max")
            aggregate = f"{word} {self.elements(variables, True, word not in ('', '#count'))}"
            value = self.pick(aggregate, aggregate, self.argument(variables))
            # The tests keep a recursive rule finite. gringo 3 gets `#min` wrong if an atom binds W.
            body.append(f"W {self.pick('=', ':=')} {value}, -2 < W, W < 4")
            variables = [*variables, "W"]
        variables = [*variables, "D"] if self.chance(0.1) else variables
        body += [self.element(variables, True, False) for _ in range(self.random.randint(0, 2))]
        body += [self.test(variables)] if self.chance(0.2) else []
        body += [self.pick("", "", "not ") + self.aggregate(variables, True) for _ in range(2) if self.chance(0.3)]
        self.random.shuffle(body)
        atom, choice = self.atom(variables), self.aggregate(variables, False)
        disjunction = " | ".join(self.element(variables, False, False) for _ in range(self.random.randint(1, 2)))
        head = self.pick(atom, atom, atom, choice, choice, disjunction, "" if body else atom)
        return f"{head} :- {', '.join(body)}." if body else f"{head}."

    def costs(self) -> str:
        weighted, levels = self.chance(0.6), ("", "", " @ 1", " @ 2")
        listed = ", ".join(self.element([], True, weighted, True) + self.pick(*levels) for _ in range(2))
        return self.pick("#minimize", "#maximize") + (f" [ {listed} ]." if weighted else f" {{ {listed} }}.")

    def statement(self) -> str:
        if self.chance(0.7):
            return self.rule()
        display = self.pick("#hide", "#show", "#hide. #show", "#hide")
        return self.pick(
            self.costs(),
            self.costs(),
            f"#compute {{ {self.pick('a', 'not b', 'p(1;2)', 'not q(n)', 'c')} }}.",
            f"{display} {self.pick('', 'p/1', '-q/1', 'a/0', 'p(X)', 'r(X,X)', 'r(_,_)', 'q(f(X))', 'p(D)')}.",
            f"{display} {self.element([], False, False)}.",
            f"#external {self.pick('x', 'x(1;2)', 'x(X) : e(X)')}. c :- x. q(X) :- x(X).",
            "#external y/1. q(X) :- y(X), e(X).",
            self.pick("#domain e(D).", "#domain d(D;L).", "#domain r(D,E)."),
            self.pick("t(m). #const m = 3. t(m).", "#const m = 1..2. t(m, m). q(m) :- p(m).", "#const n = 1."),
        )
