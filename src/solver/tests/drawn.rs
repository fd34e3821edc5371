//! Property tests over drawn programs and options. A failure shrinks to few rules, and to the options that matter.

use std::fmt;
use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::program::{self, Format, Program, Rules};
use crate::solver::Tuning;
use crate::solver::options::SETTINGS;

pub struct Case {
    pub seed: u64,
    pub program: Program,
    options: Vec<String>,
}

impl Case {
    /// Each learned clause, core and bound is proved a second time if `verify`.
    pub fn tuning(&self, verify: bool) -> Tuning {
        let mut tuning = Tuning {
            verify,
            ..Tuning::default()
        };
        self.options
            .iter()
            .for_each(|option| tuning.set(option).unwrap());
        tuning
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut aspif = Vec::new();
        program::write(&self.program, Format::Aspif, &mut aspif).unwrap();
        write!(
            out,
            "seed {}, {:?}\n{}",
            self.seed,
            self.options,
            String::from_utf8_lossy(&aspif)
        )
    }
}

/// Thresholds near zero and efforts near their highest, so that small programs reach everything.
fn options() -> impl Strategy<Value = Vec<String>> {
    vec(proptest::option::weighted(0.8, 0.0..1.0f64), SETTINGS.len()).prop_map(|draws| {
        let values = SETTINGS.iter().zip(draws).filter_map(|(setting, draw)| {
            let (name, draw) = (setting.name(), draw?);
            let value = match () {
                () if setting.is_integer => (setting.low + 200f64.powf(draw * draw) - 0.7)
                    .round()
                    .min(setting.high),
                () if name == "lp-share" => 30.0 * draw,
                () if name.ends_with("effort") => setting.high * draw.powi(3),
                () => {
                    setting.low + draw * ((3.0 * setting.default).min(setting.high) - setting.low)
                }
            };
            Some(format!("{name}={value}"))
        });
        values.collect()
    })
}

/// Runs `test` on one case for each of `seeds`, with a program that `generate` makes of a seed.
pub fn for_each_case(seeds: Range<u64>, generate: impl Fn(u64) -> Program, test: impl Fn(&Case)) {
    let (cases, rng_seed) = (
        (seeds.end - seeds.start) as u32,
        RngSeed::Fixed(seeds.start),
    );
    let mut runner = TestRunner::new(Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Config::default()
    });
    let kept = vec(proptest::bool::weighted(0.999), 200);
    let case = (any::<u64>().no_shrink(), kept, options()).prop_map(|(seed, kept, options)| {
        let whole = generate(seed);
        let mut program = Program {
            rules: Rules::default(),
            ..whole.clone()
        };
        for (rule, _) in whole
            .rules
            .iter()
            .zip(kept.iter().cycle())
            .filter(|(_, is_kept)| **is_kept)
        {
            program.rules.push(rule.kind, rule.head, rule.body);
        }
        Case {
            seed,
            program,
            options,
        }
    });
    let result = runner.run(&case, |case| {
        test(&case);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}
