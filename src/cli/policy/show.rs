//! dors-policy show.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use crate::cli::frame::{self, Failure};
use crate::files;
use crate::policy::{AtomAdvice, Choice, Policy, Subclass, owner};
use crate::solver::{Engine, Insistence};
use crate::train::Table;

/// Tell what a policy has learned, and the evidence for it
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  dors-policy show policy.json\n  dors-policy show policy.json --top 30"
)]
pub struct Arguments {
    /// The policy
    #[arg(default_value = "-", hide_default_value = true)]
    policy: PathBuf,
    /// How many levels and atoms to list for each subclass
    #[arg(long, value_name = "N", default_value_t = 8)]
    top: usize,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let policy = Policy::load(&arguments.policy)?;
    policy.unknown_names().iter().for_each(frame::warn);
    files::write_output(None, |out| show(&policy, arguments.top, out))?;
    Ok(ExitCode::SUCCESS)
}

fn show(policy: &Policy, top: usize, out: &mut dyn Write) -> io::Result<()> {
    overview(policy, out)?;
    out.write_all(streamliner_list(policy).as_bytes())?;
    if !policy.evidence.race.is_empty() {
        write!(out, "\nThe race\n{}", race_table(policy))?;
    }
    if !policy.options.is_empty() {
        let rows = policy
            .options
            .iter()
            .map(|set| vec![set.scope(), set.assignments().collect::<Vec<_>>().join(" ")]);
        write!(
            out,
            "\nOptions; the last row that fits counts\n{}",
            Table::new(&["for", "values"], rows)
        )?;
    }
    if !policy.neighbourhoods.is_empty() {
        let mut kinds: Vec<_> = policy.neighbourhoods.iter().collect();
        kinds.sort_by(|a, b| b.1.weight.total_cmp(&a.1.weight));
        let rows = kinds.into_iter().map(|(name, kind)| {
            vec![
                name.clone(),
                format!("{:.2}", kind.weight),
                format!("{:.2}", kind.size),
            ]
        });
        write!(
            out,
            "\nNeighbourhoods\n{}",
            Table::new(&["kind", ">weight", ">size"], rows)
        )?;
    }
    if policy.advises_by_name() {
        write!(out, "\nAdvice on predicates\n{}", predicate_table(policy))?;
    }
    for (label, subclass) in &policy.subclasses {
        let title = if label.is_empty() {
            "Without a subclass".to_owned()
        } else {
            format!("Subclass {label}")
        };
        writeln!(out, "\n{title}: {} solved", subclass.instances)?;
        if policy.settings.by_level && !subclass.levels.is_empty() {
            write!(
                out,
                "{}\n{}",
                decision_table(subclass),
                level_table(subclass, top)
            )?;
        }
        show_atoms(&subclass.atoms, top, out)?;
    }
    if !policy.pooled.is_empty() {
        let is_alone = policy
            .subclasses
            .values()
            .all(|subclass| subclass.atoms.is_empty());
        writeln!(
            out,
            "\n{}",
            if is_alone {
                "Every instance"
            } else {
                "Any other subclass"
            }
        )?;
        show_atoms(&policy.pooled, top, out)?;
    }
    Ok(())
}

fn overview(policy: &Policy, out: &mut dyn Write) -> io::Result<()> {
    let settings = &policy.settings;
    writeln!(out, "Method:    {}", frame::spelling(&policy.method))?;
    let style = if settings.engine == Engine::Cdcl {
        format!(", style {}", frame::spelling(&settings.style))
    } else {
        String::new()
    };
    writeln!(out, "Engine:    {}{style}", settings.engine)?;
    writeln!(out, "Instances: {}", policy.evidence.training)?;
    if let Some(expectation) = policy.evidence.expected {
        writeln!(out, "Expected:  {expectation}")?;
    }
    if !policy.gives_advice() {
        return writeln!(
            out,
            "Advice:    none{}",
            if policy.changes_nothing() {
                "; this policy changes nothing"
            } else {
                ""
            }
        );
    }
    let mut manner = Vec::new();
    if settings.by_level {
        manner.push(format!("counts by level, delta {}", settings.delta));
    }
    if policy.advises_atoms() || policy.advises_by_name() {
        manner.push(String::from(match settings.insistence {
            Insistence::Firm => "order and signs hold throughout",
            Insistence::Signs => "signs hold, conflicts may change the order",
            Insistence::Fading => "order and signs fade with conflicts",
        }));
    }
    manner.push(String::from(if settings.hedged {
        "alternates with unguided search"
    } else {
        "not hedged"
    }));
    manner.extend(
        settings
            .lead
            .map(|lead| format!("alone for the first {lead} steps of work")),
    );
    writeln!(out, "Advice:    {}", manner.join("; "))
}

/// In the form of a file for `--try`. Empty if there is none.
pub fn streamliner_list(policy: &Policy) -> String {
    let entries = policy.streamliners.iter().map(|it| {
        let gain = it.gain.map(|gain| format!(" gains {gain:.2}"));
        format!(
            "  % {}{}\n  {}\n",
            it.name,
            gain.unwrap_or_default(),
            it.text.replace('\n', "\n  ")
        )
    });
    let title = policy
        .streamliners
        .first()
        .map(|_| "\nStreamliners, the most trusted first\n".to_owned());
    title.into_iter().chain(entries).collect()
}

pub fn race_table(policy: &Policy) -> Table {
    let rows = policy.evidence.race.iter().map(|candidate| {
        let (with, without) = (candidate.with, candidate.without);
        vec![
            candidate.description.clone(),
            candidate.runs.to_string(),
            with.solved.to_string(),
            without.solved.to_string(),
            with.work.to_string(),
            without.work.to_string(),
            format!(
                "{:.2}",
                candidate.gain_percent.map_or(
                    without.work.max(1) as f64 / with.work.max(1) as f64,
                    |percent| f64::from(percent) / 100.0
                )
            ),
            String::from(if candidate.kept { "kept" } else { "" }),
        ]
    });
    Table::new(
        &[
            "candidate",
            ">runs",
            ">solved",
            ">no policy",
            ">work",
            ">no policy",
            ">gain",
            "",
        ],
        rows,
    )
}

fn sign_cell(sign: Option<bool>) -> String {
    sign.map_or_else(|| "either".to_owned(), |sign| sign.to_string())
}

fn predicate_table(policy: &Policy) -> Table {
    let predicates = policy
        .predicates
        .iter()
        .map(|(predicate, it)| (predicate.to_string(), it.sign, it.priority, it.order));
    let rules = policy
        .rules
        .iter()
        .map(|(rule, it)| (format!("rule {rule}"), it.sign, it.priority, None));
    let mut owners: Vec<_> = predicates.chain(rules).collect();
    owners.sort_by_key(|owner| Reverse(owner.2));
    let rows = owners.into_iter().map(|(owner, sign, priority, order)| {
        vec![
            owner,
            sign_cell(sign),
            priority.to_string(),
            order.map(|order| order.to_string()).unwrap_or_default(),
        ]
    });
    Table::new(&["predicate", "try", ">priority", "order"], rows)
}

/// Each level and count of a subclass, with its literal.
fn occurrences(subclass: &Subclass) -> impl Iterator<Item = (&Choice, u32, u32)> {
    subclass.levels.iter().flat_map(|(choice, levels)| {
        levels
            .iter()
            .map(move |&(level, count)| (choice, level, count))
    })
}

fn decision_table(subclass: &Subclass) -> Table {
    struct Sums {
        by_sign: [u64; 2],
        first: u32,
        last: u32,
    }
    let mut owners = BTreeMap::new();
    for (choice, level, count) in occurrences(subclass) {
        let sums = owners.entry(owner(choice.name())).or_insert(Sums {
            by_sign: [0; 2],
            first: level,
            last: level,
        });
        sums.by_sign[usize::from(choice.value())] += u64::from(count);
        (sums.first, sums.last) = (sums.first.min(level), sums.last.max(level));
    }
    let mut owners: Vec<_> = owners.into_iter().collect();
    owners.sort_by_key(|(_, sums)| Reverse(sums.by_sign[0] + sums.by_sign[1]));
    let rows = owners.into_iter().map(
        |(
            owner,
            Sums {
                by_sign: [no, yes],
                first,
                last,
            },
        )| {
            vec![
                owner,
                yes.to_string(),
                no.to_string(),
                format!("{first} to {last}"),
            ]
        },
    );
    Table::new(&["decisions on", ">true", ">false", "levels"], rows)
}

fn level_table(subclass: &Subclass, top: usize) -> Table {
    let mut commonest = BTreeMap::new();
    for (choice, level, count) in occurrences(subclass) {
        let best = commonest.entry(level).or_insert((choice, count));
        if count > best.1 {
            *best = (choice, count);
        }
    }
    let rows = commonest
        .into_iter()
        .take(top)
        .map(|(level, (choice, count))| {
            vec![
                level.to_string(),
                format!("{count} of {}", subclass.instances),
                choice.to_string(),
            ]
        });
    Table::new(&[">level", ">chosen in", "commonest decision"], rows)
}

fn show_atoms(
    atoms: &BTreeMap<String, AtomAdvice>,
    top: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    if atoms.is_empty() {
        return Ok(());
    }
    let mut owners: BTreeMap<String, [usize; 3]> = BTreeMap::new();
    for (name, advice) in atoms {
        let marks = [
            advice.sign == Some(true),
            advice.sign == Some(false),
            advice.priority > 0,
        ];
        let counts = owners.entry(owner(name)).or_default();
        counts
            .iter_mut()
            .zip(marks)
            .for_each(|(count, mark)| *count += usize::from(mark));
    }
    let rows = owners.into_iter().map(|(owner, counts)| {
        [owner]
            .into_iter()
            .chain(counts.map(|count| count.to_string()))
            .collect()
    });
    writeln!(
        out,
        "{}",
        Table::new(
            &["advice on atoms of", ">true", ">false", ">with a priority"],
            rows
        )
    )?;
    let mut first: Vec<_> = atoms.iter().collect();
    first.sort_by_key(|(_, advice)| Reverse((advice.priority, advice.sign)));
    let rows = first.into_iter().take(top).map(|(name, advice)| {
        vec![
            advice.priority.to_string(),
            sign_cell(advice.sign),
            name.clone(),
        ]
    });
    write!(
        out,
        "{}",
        Table::new(&[">priority", "try", "first atoms"], rows)
    )
}
