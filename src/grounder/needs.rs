//! What not every grounder can do, and the search for one that can.

use super::about::About;
use super::error::GrounderError;
use super::find::{Family, Grounder};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Python,
    Lua,
    /// A script's `main` function.
    Main,
    Incmode,
    /// A ground program beside the source text.
    Aspif,
}

impl Need {
    /// What to say if no grounder meets the need. Of a script's language the grounder tells by itself.
    fn refusal(self) -> Option<&'static str> {
        match self {
            Self::Python | Self::Lua => None,
            Self::Main => Some("run a script's `main`; use clingo 5, or `python3 -m clingo`"),
            Self::Incmode => Some("run `#include <incmode>`; use clingo 5, or `python3 -m clingo`"),
            Self::Aspif => Some("read aspif beside source text; use clingo 5.6 or later"),
        }
    }
}

impl Grounder {
    fn meets(&self, need: Need) -> bool {
        let Some(about) = &self.about else {
            return self.words.is_package() && need != Need::Lua;
        };
        let has_own_main = about.name == "pyclingo";
        match need {
            Need::Python => about.python.is_some() || has_own_main,
            Need::Lua => about.lua.is_some(),
            Need::Main => !has_own_main,
            Need::Incmode if self.family == Family::Gringo => about.release() >= (5, 8),
            Need::Incmode => self.family == Family::Clingo && !has_own_main,
            Need::Aspif => about.release() >= (5, 6),
        }
    }

    /// This grounder if it meets all needs. Else another, if the user has named none, or the clingo beside a gringo.
    pub fn meeting(&self, needs: &[Need]) -> Result<Self, GrounderError> {
        let meets_all = |grounder: &Self| needs.iter().all(|&need| grounder.meets(need));
        if meets_all(self) {
            return Ok(self.clone());
        }
        // One that does not say what it is may still do the job.
        let Ok(own) = self.confirm() else {
            return Ok(self.clone());
        };
        if meets_all(&own) {
            return Ok(own);
        }
        let beside = own.words.clingo_beside();
        let beside = beside.filter(|_| own.family == Family::Gringo);
        let beside = beside.and_then(|path| Self::named(path.to_str()?, false).ok());
        let usual = Self::usual().filter(|_| self.is_default || self.words.is_wheels());
        let others = beside.into_iter().chain(usual);
        let mut others = others.filter_map(|other| other.identify().ok());
        if let Some(other) = others.find(meets_all) {
            return Ok(other);
        }
        let mut unmet = needs.iter().filter(|&&need| !own.meets(need));
        match unmet.find_map(|need| need.refusal()) {
            Some(what) => Err(GrounderError::Unable {
                command: own.command,
                what,
            }),
            None => Ok(own),
        }
    }

    /// Its version, and the languages whose scripts it runs or that another runs in its place.
    pub fn about(&self) -> Result<About, GrounderError> {
        let own = self.confirm()?;
        let for_need = |need| own.meeting(&[need]).ok()?.about;
        let (python, lua) = (for_need(Need::Python), for_need(Need::Lua));
        Ok(About {
            python: python.and_then(|about| about.python),
            lua: lua.and_then(|about| about.lua),
            ..own.about.expect("a confirmed grounder has said what it is")
        })
    }

    /// The clingo package runs Python scripts only with an option, which other builds reject.
    pub fn python_option(&self, others: &[String]) -> Option<String> {
        const OPTION: &str = "--enable-python";
        let is_package = self.words.is_package()
            || (self.about.as_ref()).is_some_and(|about| about.name == "pyclingo");
        let mut given = self.words.written().iter().chain(others);
        (is_package && !given.any(|word| word.contains(&OPTION[2..]))).then(|| OPTION.to_owned())
    }
}
