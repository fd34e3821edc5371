//! Random ground programs of every kind that the solver takes, and random advice for them.

use fastrand::Rng;

use crate::program::{
    Atom, Body, Edge, External, ExternalValue, Guard, HeadKind, Heuristic, Literal, Minimize,
    Modifier, Program,
};
use crate::solver::{Advisor, Insistence, Preference};

struct Generator {
    random: Rng,
    program: Program,
    /// The share of body literals that are positive.
    positive: f64,
    /// The atoms before this one belong to earlier steps.
    first: u32,
}

impl Generator {
    fn atom(&mut self) -> Atom {
        Atom::new(self.random.u32(1..=self.program.atom_count))
    }

    fn atoms(&mut self, count: usize) -> Vec<Atom> {
        (0..count).map(|_| self.atom()).collect()
    }

    fn literals(&mut self, count: usize) -> Vec<Literal> {
        let literal = |_| Literal::new(self.atom(), self.random.f64() < self.positive);
        (0..count).map(literal).collect()
    }

    /// How many statements of a kind that one program in `rarity` has.
    fn some(&mut self, rarity: u32, most: usize) -> usize {
        usize::from(self.random.u32(..rarity) == 0) * self.random.usize(1..=most)
    }

    fn rule(&mut self, kind: HeadKind, heads: usize, len: usize, is_sum: bool) {
        let head: Vec<_> = (0..heads)
            .map(|_| Atom::new(self.random.u32(self.first..=self.program.atom_count)))
            .collect();
        let len = if is_sum {
            2 * len + self.random.usize(..3)
        } else {
            len
        };
        let literals = self.literals(len);
        let heaviest = self.random.choice([1, 1, 3, 9]).unwrap();
        let weights: Vec<_> = (0..len)
            .map(|_| self.random.i32(i32::from(heaviest == 1)..=heaviest))
            .collect();
        let total: i32 = weights.iter().sum();
        let bound = self
            .random
            .i32(if heads == 0 { total * 2 / 3 + 1 } else { 0 }..=total + 1);
        let body = match is_sum {
            true => Body::sum(bound, &literals, &weights),
            false => Body::conjunction(&literals),
        };
        self.program.rules.push(kind, &head, body);
        // As where the value of a sum is assigned.
        for _ in 0..usize::from(is_sum) * self.some(3, 5) {
            let head = Atom::new(self.random.u32(self.first..=self.program.atom_count));
            let body = Body::sum(self.random.i32(0..=total), &literals, &weights);
            self.program
                .rules
                .push(HeadKind::Disjunction, &[head], body);
        }
    }

    fn rules(&mut self) {
        let size = (self.program.atom_count + 1 - self.first) as usize;
        let [sums, disjunctions] = [(); 2].map(|()| self.random.choice([0.0, 0.1, 0.4]).unwrap());
        for _ in 0..=self.random.usize(..=size / 4) {
            let kind = if self.random.f64() < 2.0 * disjunctions {
                HeadKind::Disjunction
            } else {
                HeadKind::Choice
            };
            let (heads, len) = (self.random.usize(1..4), self.random.usize(..3) / 2);
            self.rule(kind, heads, len, false);
        }
        for _ in 0..self.random.usize(size / 2..=3 * size) {
            let (kind, heads) = match self.random.u32(..40) {
                0..4 => (HeadKind::Choice, self.random.usize(..4)),
                4 if disjunctions > 0.0 => (HeadKind::Disjunction, self.random.usize(..16)),
                _ if self.random.f64() < disjunctions => {
                    (HeadKind::Disjunction, self.random.usize(2..4))
                }
                _ => (HeadKind::Disjunction, 1),
            };
            let (len, is_sum) = (self.random.usize(1..4), self.random.f64() < sums);
            self.rule(kind, heads, len, is_sum);
        }
        for _ in 0..self.random.usize(..=size * size / 40 + 1) {
            let (len, is_sum) = (
                self.random.usize(2..4) + usize::from(size > 12),
                self.random.f64() < sums,
            );
            self.rule(HeadKind::Disjunction, 0, len, is_sum);
        }
    }

    fn directives(&mut self) {
        for _ in 0..self.some(2, 4) {
            let count = self.random.usize(..=self.program.atom_count as usize);
            let terms = self
                .literals(count)
                .into_iter()
                .map(|l| (l, self.random.i32(-3..6)))
                .collect();
            let priority = self.random.i32(-1..2);
            self.program.minimize.push(Minimize { priority, terms });
        }
        for _ in 0..self.some(5, 9) {
            let (len, from, to) = (
                self.random.usize(1..3),
                self.random.i32(0..5),
                self.random.i32(0..5),
            );
            let condition = self.literals(len);
            self.program.edges.push(Edge {
                from,
                to,
                condition,
            });
        }
        let count = self.some(6, 2);
        self.program.assumptions = self.literals(count);
        if self.random.u32(..4) == 0 {
            let count = self.random.usize(..6);
            self.program.projection = Some(self.atoms(count));
        }
        for _ in 0..self.some(4, 8) {
            use Modifier::{Factor, False, Init, Level, Sign, True};
            let len = self.random.usize(..3);
            let heuristic = Heuristic {
                modifier: self
                    .random
                    .choice([Level, Sign, Factor, Init, True, False])
                    .unwrap(),
                atom: self.atom(),
                bias: self.random.i32(-3..4),
                priority: self.random.u32(..3),
                condition: self.literals(len),
            };
            self.program.heuristics.push(heuristic);
        }
    }

    /// External atoms get no rules: what clasp makes of such an atom depends on its preprocessing.
    fn externals(&mut self, rarity: u32) {
        for _ in 0..self.some(rarity, 2) {
            use ExternalValue::{False, Free, Release, True};
            let head = Atom::new(self.random.u32(self.first..=self.program.atom_count));
            let atom = self.program.new_atom();
            let body = [Literal::new(atom, self.random.bool())];
            let head = if self.program.externals.iter().any(|e| e.atom == head) {
                Atom::new(self.first)
            } else {
                head
            };
            self.program
                .rules
                .push(HeadKind::Disjunction, &[head], Body::conjunction(&body));
            let value = self
                .random
                .choice([Free, Free, True, False, Release])
                .unwrap();
            self.program.externals.push(External { atom, value });
        }
    }

    fn outputs(&mut self) {
        let hidden = self.random.choice([0.0, 0.5]).unwrap();
        for atom in self
            .program
            .atoms()
            .skip(self.first as usize - 1)
            .filter(|_| self.random.f64() >= hidden)
        {
            let mark = if atom.number() % 7 == 3 { "_" } else { "" };
            self.program
                .outputs
                .push(&format!("{mark}a{}", atom.number()), &[atom.positive()]);
        }
        for _ in 0..self.some(3, 4) {
            let (text, len) = (format!("t{}", self.random.u32(..2)), self.random.usize(..3));
            let condition = self.literals(len);
            self.program.outputs.push(&text, &condition);
        }
    }
}

pub fn program(seed: u64, atoms: std::ops::Range<u32>) -> Program {
    generate(seed, atoms, 0, 4).program
}

/// A step that may define the `open` externals of the steps before it, which have `earlier` atoms.
pub fn step(seed: u64, atoms: std::ops::Range<u32>, earlier: u32, open: &[Atom]) -> Program {
    let mut generator = generate(seed, atoms, earlier, 1);
    for &atom in open {
        // A positive body could close a loop through two steps, which no step may do.
        for _ in 0..generator.some(3, 2) {
            let body: Vec<_> = generator
                .atoms(2)
                .iter()
                .map(|atom| atom.negative())
                .collect();
            let kind = generator
                .random
                .choice([HeadKind::Choice, HeadKind::Disjunction])
                .unwrap();
            generator
                .program
                .rules
                .push(kind, &[atom], Body::conjunction(&body));
        }
    }
    generator.program
}

fn generate(
    seed: u64,
    atoms: std::ops::Range<u32>,
    earlier: u32,
    rarity_of_externals: u32,
) -> Generator {
    let mut random = Rng::with_seed(seed);
    let mut generator = Generator {
        program: Program {
            atom_count: earlier + random.u32(atoms),
            ..Program::default()
        },
        positive: random.choice([0.4, 0.7, 0.9]).unwrap(),
        first: earlier + 1,
        random,
    };
    generator.rules();
    generator.externals(rarity_of_externals);
    generator.directives();
    generator.outputs();
    generator
}

pub struct RandomAdvisor {
    atom_count: u32,
    by_level: bool,
    preferences: Vec<Preference>,
    insistence: Insistence,
    hedged: bool,
}

impl RandomAdvisor {
    pub fn new(program: &Program, random: &mut Rng) -> Self {
        let preferences = program.atoms().map(|atom| Preference {
            atom,
            sign: random.choice([None, Some(true), Some(false)]).unwrap(),
            priority: random.u32(..4) / 2 * random.u32(..9),
        });
        Self {
            atom_count: program.atom_count,
            preferences: preferences.collect(),
            by_level: random.bool(),
            insistence: random
                .choice([Insistence::Firm, Insistence::Signs, Insistence::Fading])
                .unwrap(),
            hedged: random.bool(),
        }
    }
}

impl Advisor for RandomAdvisor {
    fn choose_literal(
        &mut self,
        _: usize,
        undecided: &dyn Fn(Literal) -> bool,
        random: &mut Rng,
    ) -> Option<Literal> {
        let literal = Literal::new(Atom::new(random.u32(1..=self.atom_count)), random.bool());
        (self.by_level && undecided(literal)).then_some(literal)
    }

    fn preferences(&self) -> &[Preference] {
        &self.preferences
    }

    fn insistence(&self) -> Insistence {
        self.insistence
    }

    fn hedged(&self) -> bool {
        self.hedged
    }
}

/// Half of the time, `program` with random constraints behind guards. Nothing makes them hold in any answer.
pub fn with_streamliners(program: &Program, random: &mut Rng) -> Program {
    let mut guarded = program.clone();
    for _ in 0..random.usize(..8).saturating_sub(3) {
        let bodies = (0..random.usize(1..5)).map(|_| {
            let len = random.choice([0, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3]).unwrap();
            let literal =
                |_| Literal::new(Atom::new(random.u32(1..=program.atom_count)), random.bool());
            (0..len).map(literal).collect()
        });
        streamline(&mut guarded, &Vec::from_iter(bodies));
    }
    guarded
}

/// Forbids each of `bodies` behind one new guard, which it returns.
pub fn streamline(program: &mut Program, bodies: &[Vec<Literal>]) -> Atom {
    let atom = program.new_atom();
    program.externals.push(External {
        atom,
        value: ExternalValue::False,
    });
    program.guards.push(Guard {
        atom,
        name: atom.number().to_string(),
    });
    for body in bodies {
        let body = [body, &[atom.positive()][..]].concat();
        program
            .rules
            .push(HeadKind::Disjunction, &[], Body::conjunction(&body));
    }
    atom
}
