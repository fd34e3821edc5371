//! Seeded random non-ground programs, small enough to list all their answer sets.
//!
//! `X` and `Y` are global variables, `U` and `V` local ones. The search decides `a/1`, `b/1` and `e/2`.

use fastrand::Rng;
use regex::Regex;

/// How many programs a property is tried on: `usual`, times `DORS_TEST_SCALE`.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let scale = std::env::var("DORS_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    0..usual * scale
}

pub const SMALL_INSTANCE: &str = "open(1..2).";
/// Gives the aggregates more elements, none of which can hold.
pub const LARGE_INSTANCE: &str = "open(1..3). :- a(3). :- b(3). :- e(3,1). :- e(3,2).";

const CHOICES: [&str; 4] = [
    "d(1..2).",
    "{ a(X) } :- open(X).",
    "{ b(X) } :- open(X).",
    "{ e(X,Y) } :- open(X), d(Y).",
];

struct Writer(Rng);

impl Writer {
    fn pick(&mut self, options: &[&str]) -> String {
        options[self.0.usize(..options.len())].to_owned()
    }

    fn several(
        &mut self,
        counts: std::ops::RangeInclusive<usize>,
        mut one: impl FnMut(&mut Self) -> String,
    ) -> Vec<String> {
        (0..self.0.usize(counts)).map(|_| one(self)).collect()
    }

    fn sign(&mut self) -> String {
        self.pick(&["", "", "", "", "not ", "not ", "not not "])
    }

    fn literal(&mut self) -> String {
        self.sign()
            + &self.pick(&[
                "a(X)", "b(X)", "a(1)", "h(X)", "h(3-X)", "g", "e(X,_)", "e(_,X)", "e(1,_)",
                "-h(X)", "a(1;2)", "b(X..2)", "d(X)", "x",
            ])
    }

    fn condition(&mut self) -> String {
        self.pick(&[
            "a(U)",
            "b(U)",
            "h(U)",
            "a(U), b(U)",
            "a(U), not b(U)",
            "e(U,V)",
            "e(U,X)",
            "e(U,V), b(V)",
            "d(U), not a(U)",
            "e(U,_)",
            "a(U), U != X",
            "h(U), a(U)",
            "d(U)",
            "d(U), not not h(U)",
        ])
    }

    fn bounded(&mut self, set: &str) -> String {
        let (left, right) = (
            self.pick(&["0", "1", "1", "2", "X", "-2", "n"]),
            self.pick(&["0", "1", "2", "2", "3", "X+1", "-1"]),
        );
        match self.0.u8(..8) {
            0 | 1 => format!("{left} {set}"),
            2 => format!("{set} {right}"),
            3 | 4 => format!("{left} {set} {right}"),
            5 => format!("{left} < {set} < {right}+2"),
            _ => format!("{set} {} {right}", self.pick(&["=", "!=", ">", "<", ">="])),
        }
    }

    fn set(&mut self) -> String {
        let function = self.pick(&["", "", "#count", "#sum", "#sum", "#sum+", "#min", "#max"]);
        let elements = self.several(1..=2, |writer| {
            let tuple = match function.as_str() {
                "" => writer.sign() + &writer.pick(&["a(U)", "b(U)", "h(U)", "e(U,X)"]),
                _ => writer.pick(&["U", "U", "1,U", "-U", "2*U-3,t", "-1,U", "U,X"]),
            };
            format!("{tuple} : {}", writer.condition())
        });
        format!("{function} {{ {} }}", elements.join("; "))
    }

    fn site(&mut self) -> String {
        if self.0.u8(..5) == 0 {
            return format!(
                "{}{} : {}",
                self.sign(),
                self.pick(&["a(U)", "h(U)", "e(U,X)", "U < X"]),
                self.condition()
            );
        }
        let set = self.set();
        self.sign() + &self.bounded(&set)
    }

    fn body(&mut self, sites: std::ops::RangeInclusive<usize>) -> String {
        let mut body = self.several(sites, Self::site);
        body.extend(self.several(0..=2, Self::literal));
        body.push(self.pick(&["d(X)", "d(X)", "d(X), d(Y)", "d(X), e(X,Y)", "X = 1..2"]));
        body.join("; ")
    }

    fn head(&mut self) -> String {
        let condition = self.pick(&["d(U)", "a(U), d(U)", "e(U,V), d(U)", "d(U), a(U), not b(U)"]);
        match self.0.u8(..6) {
            0 => format!("h(U) : {condition}; g"),
            1 => format!("{{ h(U) : {condition}; g }}"),
            2 => self.bounded(&format!("#sum {{ U : h(U) : {condition}; -1,t : g }}")),
            3 => self.pick(&["h(X); g", "{ h(X) }", "not h(X); g"]),
            _ => self.bounded(&format!("{{ h(U) : {condition}; g }}")),
        }
    }

    fn statement(&mut self) -> String {
        match self.0.u8(..16) {
            0..=4 => format!(
                "{} :- {}.",
                self.pick(&["h(X)", "h(X)", "g", "-h(X)", "h(X;1)"]),
                self.body(0..=2)
            ),
            5 | 6 => format!(":- a(X); b(X); {}.", self.body(1..=2)),
            7..=9 => format!("{} :- a(X); {}.", self.head(), self.body(0..=1)),
            10 => format!(
                "total(N) :- N = {}; N != #inf; N != #sup; {}.",
                self.set(),
                self.body(0..=1)
            ),
            11 => format!(
                ":~ {}. [{}]",
                self.body(0..=1),
                self.pick(&["1@1,X", "X", "-1@2,w"])
            ),
            12 => format!("#minimize {{ U@3,m : {}, d(X) }}.", self.condition()),
            13 => format!("#show t(X) : {}.", self.body(0..=1)),
            14 => self.pick(&["#show h/1.", "#show.", "#show a/1. #show -h/1."]),
            _ => self.pick(&["h(1).", "a(1).", "#external x.", "g :- not h(1)."]),
        }
    }

    fn lparse_aggregate(&mut self, atoms: &[&str], signs: &[&str], is_odd: bool) -> String {
        let is_weighted = self.0.u8(..3) == 0;
        let elements = self.several(1..=2, |writer| {
            // A variable that occurs in two elements would be global.
            let local = format!("U{}", writer.0.u32(..));
            let weight = if is_weighted {
                writer.pick(&["=1", "=2", "=U", "=0-1"][..3 + usize::from(is_odd)])
            } else {
                String::new()
            };
            format!(
                "{}{} : d(U){weight}",
                writer.pick(signs),
                writer.pick(atoms)
            )
            .replace('U', &local)
        });
        let (open, close) = if is_weighted { ('[', ']') } else { ('{', '}') };
        let (left, right) = (
            self.pick(&["", "1", "1", "2", "X"]),
            self.pick(&["", "", "2", "3", "X+1", "1"][..5 + usize::from(is_odd)]),
        );
        // lparse wants a bound in a body.
        let left = if left.is_empty() && right.is_empty() {
            "1"
        } else {
            &left
        };
        format!("{left} {open} {} {close} {right}", elements.join(", "))
    }

    /// Each rule has a head predicate of its own, so no aggregate is recursive.
    fn lparse_rule(&mut self, number: usize, is_odd: bool) -> String {
        let mut body = self.several(0..=2, |writer| {
            writer.lparse_aggregate(&["a(U)", "b(U)", "e(U,X)"], &["", "", "not "], is_odd)
        });
        body.extend(self.several(0..=2, |writer| writer.pick(&["a(X)", "not b(X)", "e(X,1)"])));
        body.push(self.pick(&["d(X)", "d(X), d(Y)"]));
        let head = match self.0.u8(..4) {
            0 if number < 2 => self.lparse_aggregate(&[&format!("c{number}(U,X)")], &[""], is_odd),
            1 => {
                body.push("a(1), b(1)".to_owned());
                String::new()
            }
            _ => format!("h{number}(X)"),
        };
        format!("{head} :- {}.", body.join(", "))
    }
}

/// Statements in gringo's language, without an instance.
pub fn gringo_program(seed: u64) -> Vec<String> {
    let fixed = CHOICES
        .into_iter()
        .chain(["#const n = 2."])
        .map(str::to_owned);
    fixed
        .chain(Writer(Rng::with_seed(seed)).several(2..=4, Writer::statement))
        .collect()
}

/// Constraints over the predicates of [`gringo_program`], and the rules of their helper `own/1`.
pub fn streamliners(seed: u64) -> String {
    let mut writer = Writer(Rng::with_seed(!seed));
    let mut rules = writer.several(1..=2, |writer| format!(":- {}.", writer.body(0..=2)));
    rules.push(format!("own(X) :- {}.", writer.body(0..=1)));
    rules.push(format!(":- own(X); {}.", writer.body(0..=1)));
    rules.join("\n")
}

/// Rules with many constraints and bounds. Beside each stands what is left of it when it forbids nothing.
pub fn strict_program(seed: u64) -> Vec<(String, String)> {
    let mut writer = Writer(Rng::with_seed(seed));
    let fixed = CHOICES.into_iter().chain([SMALL_INSTANCE, "#const n = 2."]);
    let mut rules = Vec::from_iter(fixed.map(|rule| (rule.to_owned(), rule.to_owned())));
    for _ in 0..writer.0.usize(12..=20) {
        // Without them, most programs would have an instance that fails alone.
        let guesses = writer.several(2..=2, |writer| {
            writer.pick(&["", "not "]) + &writer.pick(&["a(X)", "a(3-X)", "b(X)", "e(X,1)"])
        });
        let body = match writer.0.u8(..3) {
            0 => format!("{}; {}", guesses[0], writer.body(0..=1)),
            _ => format!("{}; d(X)", guesses.join("; ")),
        };
        rules.push(match writer.0.u8(..10) {
            0 => (format!("h(X) :- {body}."), format!("h(X) :- {body}.")),
            1 => (format!("not a(X) :- {body}."), String::new()),
            2 | 3 => {
                let set = writer.pick(&[
                    "{ h(U) : d(U), a(U) }",
                    "{ a(1..2); not b(X) }",
                    "#sum { U : e(U,X) : d(U); -1 : g }",
                ]);
                let bounded = writer.bounded(&set);
                (format!("{bounded} :- {body}."), format!("{set} :- {body}."))
            }
            _ => (format!(":- {body}."), String::new()),
        });
    }
    rules
}

/// Statements that each name their part. `a`, `g`, `h` and `total` hold at a step `k`, and some bodies look back.
pub fn incremental_program(seed: u64) -> Vec<String> {
    let timed = Regex::new(r"\b(a|h|total)\(([^()]*)\)").unwrap();
    let changes = [
        (r"\bg\b", "g(k)"),
        (r"\b([ah])/1", "$1/2"),
        (r"#external x\.", "#external y(k). [free]"),
        (r"\bx\b", "h(k-1,X)"),
        (r"b\(X\.\.2\)", "a(k-1,_)"),
        (r"e\(1,_\)", "a(_,X)"),
        (r"^:- ", ":- query(k); "),
    ];
    let in_part = |statement: &String| {
        let mut text = timed.replace_all(statement, "$1(k,($2))").into_owned();
        for (old, new) in changes {
            text = Regex::new(old)
                .unwrap()
                .replace_all(&text, new)
                .into_owned();
        }
        let part = match &text {
            _ if text.starts_with(":- ") => "check(k)",
            _ if text.contains('k') => "step(k)",
            _ => "base",
        };
        format!("#program {part}. {text}")
    };
    let fewer_answers = "#include <incmode>. #program base. :- e(1,1). :- not b(1).".to_owned();
    gringo_program(seed)
        .iter()
        .map(in_part)
        .chain([fewer_answers])
        .collect()
}

/// An odd program may have negative weights, and bounds that no sum lies between.
pub fn lparse_program(seed: u64, is_odd: bool) -> String {
    let mut writer = Writer(Rng::with_seed(seed));
    let rules: Vec<_> = (0..4)
        .map(|number| writer.lparse_rule(number, is_odd))
        .collect();
    format!(
        "{SMALL_INSTANCE}\n{}\n{}\n",
        CHOICES.join("\n"),
        rules.join("\n")
    )
}
