//! Every flag of clasp and clingo, and what becomes of it here.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// We have a flag of the same name.
    Own,
    /// It stands for this flag of ours.
    Becomes(&'static str),
    /// It asks for what we do anyway.
    Needless,
    /// It tunes clasp's search, and has no counterpart.
    Ignored,
    /// The grounder gets it.
    Grounder,
    /// With the reason.
    Refused(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    None,
    /// Only in the same word.
    Optional,
    Required,
}

#[derive(Clone, Copy, Debug)]
pub struct Flag {
    pub name: &'static str,
    pub letter: Option<char>,
    pub value: Value,
    pub treatment: Treatment,
}

/// An entry is `NAME[,LETTER]`, and then `=` for a value or `?` for an optional one.
type Table = &'static [(Treatment, &'static str)];

const CLASP: Table = &[
    (
        Treatment::Own,
        "dom-mod= enum-mode,e= file,f= help,h? heuristic= models,n= opt-mode= opt-stop= opt-strategy= out-atomf= out-hide-aux out-ifs= outf= \
         project? quiet,q? rand-freq= seed= sign-def= solve-limit= stats,s? time-limit= verbose,V? version,v",
    ),
    (Treatment::Becomes("models"), "number="),
    (Treatment::Becomes("threads"), "parallel-mode,t="),
    (Treatment::Becomes("engine=dpll"), "no-lookback"),
    (Treatment::Becomes("project=no"), "no-project"),
    (Treatment::Needless, "fast-exit no-parse-ext"),
    (
        Treatment::Ignored,
        "acyc-prop? backprop berk-huang block-restarts= configuration= contraction= counter-restarts= del-cfl= \
         del-estimate? del-glue= del-grow= del-init= del-max= del-on-restart= deletion,d= distribute= dlp-old-map eq= eq-dfs \
         forget-on-step= global-restarts= init-moms init-watches= integrate= learn-explicit local-restarts \
         lookahead? loops= nant no-gamma opt-heuristic= opt-sat opt-usc-shrink= otfs? parse-maxsat partial-check? \
         rand-prob= reset-restarts= restart-on-model restarts,r= reverse-arcs? sat-prepro? save-progress? \
         score-other= score-res= share= shuffle= sign-def-disj= sign-fix strengthen= tester= trans-ext= \
         update-act update-lbd= update-mode= vsids-acids vsids-progress=",
    ),
    (
        Treatment::Refused("dors computes stable models only"),
        "no-ufs-check supp-models",
    ),
    (
        Treatment::Refused("it is about clasp's own form of the program"),
        "compute= hcc-out= lemma-in= lemma-out= lemma-out-dom= lemma-out-lbd= lemma-out-max= lemma-out-txt parse-ext pre?",
    ),
    (
        Treatment::Refused("--list-options prints what can be tuned here"),
        "print-portfolio",
    ),
];

/// What clingo has besides.
const CLINGO: Table = &[
    (Treatment::Own, "const,c= mode= output,o= text warn,W="),
    (Treatment::Needless, "enable-python single-shot"),
    (
        Treatment::Grounder,
        "keep-facts output-debug= preserve-facts= reify-sccs reify-steps rewrite-minimize show-preds=",
    ),
    (
        Treatment::Refused("the grounder always runs a program's scripts"),
        "no-enable-python",
    ),
];

/// Those of clasp, and with `grounds` those of clingo.
pub fn flags(grounds: bool) -> Vec<Flag> {
    let rows = CLASP.iter().chain(CLINGO.iter().filter(|_| grounds));
    let entries = rows.flat_map(|&(treatment, entries)| {
        entries.split(' ').map(move |entry| {
            let names = entry.trim_end_matches(['=', '?']);
            let (name, letter) = names.split_once(',').unwrap_or((names, ""));
            Flag {
                name,
                letter: letter.chars().next(),
                value: match &entry[names.len()..] {
                    "=" => Value::Required,
                    "?" => Value::Optional,
                    _ => Value::None,
                },
                treatment,
            }
        })
    });
    entries.collect()
}
