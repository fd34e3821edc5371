//! Translates the languages of lparse and gringo 3 to gringo's, with the same answer sets and costs.
//!
//! A statement that means the same keeps its tree, and so its automatic name. What the two old languages share is
//! translated once, by the table in [`language`]. The modules [`lparse`] and [`gringo3`] have what only one of them has.

mod constants;
mod detect;
mod difference;
mod elements;
mod evidence;
mod fresh;
mod gringo3;
mod items;
mod language;
mod lparse;
mod order;
mod predicates;
mod scope;
mod shown;
mod sorts;
mod terms;
mod text;
mod visibility;

use rustc_hash::FxHashSet;

use crate::source::{Dialect, Position, Signature, Source, Statement, StatementKind, Term};
use constants::Constants;
use fresh::occurs;
use gringo3::declared::Declared;
pub use items::aggregates;
use language::Language;
use lparse::options::Options;
use lparse::weight_tables::Weights;
pub use predicates::Predicates;
use scope::Scope;
pub use visibility::{Visibility, display};

/// Why the statement in hand cannot be translated.
type Refusal = String;

/// Takes the statements of one program, in order.
pub struct Translator<'a> {
    source: &'a Source,
    language: &'static Language,
    /// Whether all files and constants are known, as they are for grounding.
    is_complete: bool,
    pub predicates: Predicates,
    constants: Constants,
    options: Options,
    visibility: Visibility,
    weights: Weights,
    declared: Declared,
    sorts: std::cell::OnceCell<sorts::Sorts>,
    /// How many `minimize` and `maximize` statements have been seen.
    levels: i64,
    /// Starts the names of the hidden predicates that the translation adds.
    helper_prefix: String,
    helper_count: usize,

    // About the statement in hand:
    position: Position,
    is_extended: bool,
    /// Its variables, and those that were added.
    variables: FxHashSet<String>,
    globals: FxHashSet<String>,
    variable_sorts: sorts::VariableSorts,
    /// The rules of the helper predicates that it needs.
    helpers: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Translator<'a> {
    /// `constants` are those of the command line.
    pub fn new(source: &'a Source, constants: &[(String, String)]) -> Self {
        let options = Options::of(source);
        let given = [constants, &options.constants].concat();
        let is_free = |prefix: &String| {
            ["weight", "domain", "size", "hidden", "offset"]
                .iter()
                .all(|kind| !occurs(source, &format!("{prefix}{kind}")))
        };
        let mut helper_prefix = String::from("_");
        while !is_free(&helper_prefix) {
            helper_prefix.push('_');
        }
        Self {
            source,
            language: Language::of(source.dialect),
            is_complete: false,
            predicates: Predicates::of(source),
            constants: Constants::new(source, &given),
            options,
            visibility: Visibility::of(source),
            weights: Weights::of(source),
            declared: Declared::of(source),
            sorts: std::cell::OnceCell::new(),
            levels: 0,
            helper_prefix,
            helper_count: 0,
            position: Position { file: 0, offset: 0 },
            is_extended: false,
            variables: FxHashSet::default(),
            globals: FxHashSet::default(),
            variable_sorts: sorts::VariableSorts::default(),
            helpers: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The one statement that this one becomes, if it does.
    pub fn counterpart(&mut self, file: usize, statement: &Statement) -> Option<Statement> {
        let [kind] = <[_; 1]>::try_from(self.statement(file, statement).ok()?).ok()?;
        Some(Statement {
            span: statement.span.clone(),
            name: statement.name.clone(),
            kind,
            ..*statement
        })
    }

    /// Runs of facts are left to the caller.
    fn statement(
        &mut self,
        file: usize,
        statement: &Statement,
    ) -> Result<Vec<StatementKind>, Refusal> {
        self.position = Position {
            file,
            offset: statement.span.start,
        };
        self.is_extended = false;
        self.variables = items::terms(&statement.kind)
            .into_iter()
            .flat_map(Term::variables)
            .map(str::to_owned)
            .collect();
        self.globals.clear();
        self.helpers.clear();
        self.warnings.clear();
        self.note_sorts(&statement.kind);
        match self.source.dialect {
            Dialect::Gringo3 => self.gringo3_statement(&statement.kind),
            _ => self.lparse_statement(&statement.kind),
        }
    }

    /// Whether facts of these predicates cannot be copied as they are.
    fn changes_facts(&self, signatures: &[Signature]) -> bool {
        self.constants.has_renamed()
            || self.declared.has_macros()
            || signatures
                .iter()
                .any(|signature| self.predicates.external.contains(signature))
    }

    fn constant(&mut self, name: &str, written: &Term) -> Result<Vec<StatementKind>, Refusal> {
        let mut scope = Scope::new();
        let value = self.term(written, &mut scope)?;
        if scope.cases != [[]] {
            return Err(format!(
                "the value of `{name}` is not known before grounding"
            ));
        }
        let is_overridden = self
            .options
            .constants
            .iter()
            .any(|(given, _)| given == name);
        if !self.constants.declare(name, written) || is_overridden {
            return Ok(Vec::new());
        }
        let name = self.term(&Term::constant(name), &mut scope)?.to_string();
        Ok(vec![StatementKind::Const {
            name,
            value,
            overrides: false,
        }])
    }

    fn variable(&mut self) -> Term {
        let mut names = (self.variables.len() + 1..).map(|number| format!("V{number}"));
        let name = names
            .find(|name| !self.variables.contains(name))
            .expect("there is no end of names");
        self.variables.insert(name.clone());
        Term::Variable(name)
    }

    /// A new predicate's name.
    fn helper(&mut self, kind: &str) -> String {
        self.helper_count += 1;
        format!("{}{kind}{}", self.helper_prefix, self.helper_count)
    }

    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

fn c_function(name: &str) -> Refusal {
    format!(
        "`{name}` is a function written in C, which has no translation to gringo's language; only lparse can ground this program"
    )
}
