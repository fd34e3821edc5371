use super::*;
use crate::solver::Engine;

/// A limit of 10 s, which a time of 10 reaches.
fn report(times: &[[f64; 2]]) -> Report {
    let solvers = [("no policy", Role::Baseline), ("<b>&.json", Role::Policy)];
    let solvers = solvers.map(|(name, role)| Contender {
        name: name.to_owned(),
        role,
        command: Vec::new(),
        policy: Default::default(),
    });
    let plan = Plan {
        engine: Engine::Cdcl,
        seed: 0,
        time_limit: 10.0,
        hard_above: 2.5,
        options: Vec::new(),
        solvers: solvers.into(),
    };
    let run = |seconds| Run {
        result: if seconds < 10.0 {
            Ending::Satisfiable
        } else {
            Ending::TimedOut
        },
        seconds,
        peak_mib: 8.0,
        costs: Vec::new(),
    };
    let instance = |(number, times): (usize, &[f64; 2])| Instance {
        name: format!("<script>{number}.lp"),
        subclass: None,
        hard: times[0] > 2.5,
        runs: times.map(run).into(),
    };
    Report::new(
        plan,
        times.iter().enumerate().map(instance).collect(),
        Vec::new(),
    )
}

const TIMES: [[f64; 2]; 5] = [
    [10.0, 0.5],
    [5.0, 10.0],
    [1.0, 2.0],
    [0.01, 0.02],
    [10.0, 10.0],
];

#[test]
fn time_outs_and_slowdowns_are_counted() {
    let report = report(&TIMES);
    let [all, hard, satisfiable] = &report.groups[..] else {
        panic!("{:?}", report.groups)
    };
    assert_eq!(
        [all.instances, hard.instances, satisfiable.instances],
        [5, 3, 2]
    );
    let score = &all.scores[1];
    assert_eq!(
        [
            score.solved,
            score.timed_out,
            score.slowdowns,
            score.rescued,
            score.lost
        ],
        [3, 2, 2, 1, 1]
    );
    let figures = [
        (score.par2, 42.52 / 5.0),
        (score.mean_speedup, 23.0 / 5.0),
        (score.speedup, 5f64.powf(0.2)),
        (hard.scores[0].par2, 15.0),
    ];
    for (found, expected) in figures {
        assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
    }
}

#[test]
fn names_stay_text_in_the_page() {
    let mut page = Vec::new();
    report(&TIMES).write_html(&mut page).unwrap();
    let page = String::from_utf8(page).unwrap();
    assert!(page.contains("&lt;script&gt;0.lp") && page.contains("&lt;b&gt;&amp;.json"));
    assert!(!page.contains("<script") && !page.contains("src=") && !page.contains("href="));
    assert_eq!(page.matches("<svg").count(), 2);
}

#[test]
fn solvers_that_disagree_are_a_fault() {
    let mut report = report(&[[1.0, 1.0]]);
    assert!(report.faults().is_empty());
    report.instances[0].runs[1].result = Ending::Unsatisfiable;
    assert_eq!(
        report.faults(),
        ["the solvers disagree on whether <script>0.lp has an answer set"]
    );
}

#[test]
fn costs_count_by_when_each_solver_reaches_them() {
    let Report {
        plan,
        mut instances,
        ..
    } = report(&[[10.0, 10.0]]);
    instances[0].runs[0].costs = vec![(1.0, vec![1, 90]), (8.0, vec![0, 50])];
    instances[0].runs[1].costs = vec![(0.5, vec![0, 50]), (2.5, vec![0, 40])];
    let mut report = Report::new(plan, instances, Vec::new());
    // The baseline's four results come 2, 2, 2 and 16 times sooner, and the policy's 16, 16, 4, 4 and 4 times.
    assert!((report.groups[0].scores[1].speedup - 2f64.powf(21.0 / 9.0)).abs() < 1e-9);
    let mut page = Vec::new();
    report.write_html(&mut page).unwrap();
    let page = String::from_utf8(page).unwrap();
    assert!(
        page.contains("[0 40] 2.500")
            && page.contains("level 2 from")
            && page.matches("<svg").count() == 3
    );
    report.instances[0].runs[0].result = Ending::Satisfiable;
    assert_eq!(
        report.faults(),
        ["the solvers disagree on the optimum of <script>0.lp"]
    );
}
