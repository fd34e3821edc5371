//! The table of runtime options. Each trades one kind of speed for another; none affects which answers exist.

/// One row of the table.
pub struct Setting {
    field: &'static str,
    pub default: f64,
    pub low: f64,
    pub high: f64,
    pub is_integer: bool,
    pub help: &'static str,
    store: fn(&mut Tuning, f64),
}

impl Setting {
    pub fn name(&self) -> String {
        self.field.replace('_', "-")
    }

    pub fn range(&self) -> String {
        format!("{} to {}", self.low, self.high)
    }
}

trait Value {
    const IS_INTEGER: bool = true;
    fn from_number(number: f64) -> Self;
}

impl Value for f64 {
    const IS_INTEGER: bool = false;

    fn from_number(number: f64) -> Self {
        number
    }
}

impl Value for u64 {
    fn from_number(number: f64) -> Self {
        number as u64
    }
}

impl Value for usize {
    fn from_number(number: f64) -> Self {
        number as usize
    }
}

impl Value for bool {
    fn from_number(number: f64) -> Self {
        number != 0.0
    }
}

macro_rules! table {
    ($($field:ident: $kind:ty = $default:literal in $low:literal..=$high:literal, $help:literal;)*) => {
        /// A value for each option.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Tuning {
            $(pub $field: $kind,)*
            /// Whether each learned clause, core and refuted bound is proved a second time.
            #[cfg(test)]
            pub verify: bool,
        }

        impl Default for Tuning {
            fn default() -> Self {
                Self {
                    $($field: Value::from_number($default as f64),)*
                    #[cfg(test)]
                    verify: false,
                }
            }
        }

        pub const SETTINGS: &[Setting] = &[$(Setting {
            field: stringify!($field),
            default: $default as f64,
            low: $low as f64,
            high: $high as f64,
            is_integer: <$kind>::IS_INTEGER,
            help: $help,
            store: |tuning, number| tuning.$field = Value::from_number(number),
        },)*];
    };
}

table! {
    pairwise_limit: usize = 20 in 0..=1000, "At-most-one constraints up to this size become binary clauses";
    totalizer_limit: usize = 2000 in 0..=1e6, "Counts up to this size (literals times bound) become totalizers";
    totalizer_bounds: usize = 3 in 1..=1000, "The bounds that one count must have to become a totalizer";
    shared_bounds: usize = 8 in 1..=1e9, "The open bounds that any other sum must have for them to share one counter";
    implied_effort: f64 = 2 in 0..=1000, "The work of proving invariants and permutations, relative to loading";
    totalizer_uses: f64 = 2 in 0..=1e9, "A count also gets one after so many uses in conflicts, for each unit of its size";
    stable_decay: f64 = 0.95 in 0.5..=1, "What is left of an activity after a conflict in stable mode";
    focused_decay: f64 = 0.92 in 0.5..=1, "The same in focused mode";
    bump_reasons: usize = 10 in 0..=1000, "Also bump the reasons of a learned clause, up to this many times its size";
    save_limit: usize = 10000 in 0..=1e9, "No phases are saved while the average backjump undoes more values than this";
    mode_turn: u64 = 1e7 in 1..=1e12, "The work of the first turn of each mode; it grows by as much each round";
    luby_unit: u64 = 512 in 1..=1e9, "The conflicts for each unit of Luby's sequence, in stable mode";
    restart_margin: f64 = 1.2 in 0..=10, "Focused mode restarts when recent glue passes the usual by this factor";
    rephase_interval: u64 = 1000 in 1..=1e9, "The conflicts before the first rephasing; the gap grows by as many";
    reduce_interval: u64 = 300 in 1..=1e9, "The conflicts before the first reduction of learned clauses";
    reduce_share: f64 = 0.75 in 0..=1, "The share of unused learned clauses that a reduction deletes";
    tier1_glue: u64 = 3 in 0..=1000, "Learned clauses up to this glue last longest without use";
    tier2_glue: u64 = 7 in 0..=1000, "Learned clauses up to this glue last longer, and are vivified";
    simplify_interval: u64 = 2000 in 1..=1e9, "The conflicts before the first simplification; the gap grows by as many";
    probe_effort: f64 = 0.02 in 0..=1000, "The work of failed-literal probing, relative to search";
    vivify_effort: f64 = 0.15 in 0..=1000, "The work of vivification, relative to search";
    eliminate_effort: f64 = 0.3 in 0..=1000, "The work of variable elimination and subsumption, relative to search";
    eliminate_growth: usize = 8 in 0..=1000, "The most clauses that eliminating a variable may add";
    walk_turn: u64 = 1e6 in 0..=1e12, "The work of a turn of local search; 0 is none";
    lookahead_product: bool = 1 in 0..=1, "With 1, dpll decides by the product of what a variable's two values imply";
    bb_share: f64 = 0.25 in 0.001..=1000, "The weight of branch and bound in the schedule";
    usc_share: f64 = 0.45 in 0.001..=1000, "The weight of cores in the schedule";
    lns_share: f64 = 0.3 in 0.001..=1000, "The weight of neighbourhoods in the schedule";
    lp_share: f64 = 0.3 in 0..=1000, "The weight of the linear relaxation in the schedule; 0 is none";
    restrict: bool = 1 in 0..=1, "Whether a program's streamliners are tried";
    restrict_share: f64 = 6 in 0.001..=1000, "The weight of the search under streamliners in the schedule, until they are refuted";
    prune_share: f64 = 1 in 0..=1000, "The weight of the search without the dearest choices; 0 is none";
    prune_width: f64 = 3 in 1..=1000, "The choices that it allows at first, for each one that an answer makes";
    stall_work: u64 = 1e7 in 1..=1e12, "The least work without a better answer after which those two searches widen";
    usc_opening: u64 = 0 in 0..=1e15, "For this much of their work, cores have all turns";
    advice_share: f64 = 0.3 in 0.001..=1000, "The weight of advised search in the schedule, relative to the same search without advice";
    gain_boost: f64 = 6 in 0..=1000, "How much recent gain raises a strategy's weight, until the first answer";
    credit_boost: f64 = 3 in 0..=1000, "How much its share of the last gains raises it after that";
    slice: u64 = 200000 in 1..=1e8, "The work of a strategy's first turn; turns grow to ten times that";
    share_glue: u64 = 3 in 0..=1000, "Strategies share learned clauses up to this glue";
    step_conflicts: u64 = 100 in 0..=1e9, "Branch and bound doubles its step after an answer within so many conflicts";
    bb_round: u64 = 1e6 in 1..=1e12, "The least work of a round in which branch and bound decides the best answer first";
    stratum_ratio: f64 = 2 in 1..=1e9, "Cores take costs up to this factor apart as one stratum; above the last level, up to its cube";
    shrink_effort: f64 = 1 in 0..=1000, "The work of shrinking cores, relative to finding them";
    shrink_work: u64 = 50000 in 1..=1e9, "The least work allowed for one attempt to shrink a core";
    lns_work: u64 = 30000 in 1..=1e12, "The least work allowed for one neighbourhood";
    lns_patience: u64 = 100 in 1..=1e9, "That work grows by as much after so many neighbourhoods without a gain";
    lns_names: bool = 1 in 0..=1, "Whether neighbourhoods are drawn from the names of atoms";
    lns_constraints: bool = 1 in 0..=1, "Whether neighbourhoods grow through the constraints, from costs and cores";
    lns_heat: f64 = 0.5 in 0..=1000, "Has no effect";
}

impl Tuning {
    /// The options that loading depends on.
    pub fn of_translation(&self) -> impl PartialEq + use<> {
        (
            self.pairwise_limit,
            self.totalizer_limit,
            self.totalizer_bounds,
            self.shared_bounds,
            self.implied_effort,
        )
    }

    pub fn has(name: &str) -> bool {
        SETTINGS.iter().any(|setting| setting.name() == name)
    }

    /// Takes `NAME=VALUE`.
    pub fn set(&mut self, assignment: &str) -> Result<(), String> {
        let (name, value) = assignment.split_once('=').unwrap_or((assignment, ""));
        let name = name.trim();
        let Some(setting) = SETTINGS.iter().find(|setting| setting.name() == name) else {
            let nearness = |other: &String| strsim::jaro_winkler(name, other);
            let names = SETTINGS.iter().map(Setting::name);
            let nearest = names.max_by(|a, b| nearness(a).total_cmp(&nearness(b)));
            let nearest = nearest.unwrap_or_default();
            return Err(format!(
                "there is no option '{name}'; the nearest is '{nearest}'"
            ));
        };
        let fits = |number: &f64| {
            (setting.low..=setting.high).contains(number)
                && (!setting.is_integer || number.fract() == 0.0)
        };
        let Some(number) = value.trim().parse().ok().filter(fits) else {
            let kind = if setting.is_integer {
                "a whole number"
            } else {
                "a number"
            };
            return Err(format!(
                "expected {name}=VALUE, with {kind} from {}",
                setting.range()
            ));
        };
        (setting.store)(self, number);
        Ok(())
    }
}

/// The table in Markdown, as the manual has it.
pub fn describe_options() -> String {
    let rows = SETTINGS.iter().map(|setting| {
        let (name, range) = (setting.name(), setting.range());
        format!(
            "| `{name}` | {} | {range} | {} |\n",
            setting.default, setting.help
        )
    });
    rows.fold(
        "| Option | Default | Range | Meaning |\n|---|--:|---|---|\n".to_owned(),
        |text, row| text + &row,
    )
}
