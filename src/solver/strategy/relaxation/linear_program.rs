//! The relaxation in floating point, solved by Clarabel's interior-point method. All it does is propose multipliers.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT};

use crate::solver::halt::Halt;
use crate::solver::lit::{Key, Lit};
use crate::solver::problem::{Linear, Term};

const MOST_ITERATIONS: u32 = 40;
const USUAL_ITERATIONS: u64 = 15;
/// An iteration cannot be interrupted, so it must be short.
const MOST_ITERATION_WORK: u64 = 20_000_000;

/// In Clarabel's form: the rows say `matrix * x <= limits`. The last ones keep each variable between 0 and 1.
pub struct LinearProgram {
    matrix: CscMatrix<f64>,
    limits: Vec<f64>,
    rows: usize,
    iteration_work: u64,
}

/// A literal as a multiple of its variable, and a constant.
fn affine(lit: Lit, weight: i64) -> (f64, f64) {
    if lit.is_positive() {
        (weight as f64, 0.0)
    } else {
        (-weight as f64, weight as f64)
    }
}

impl LinearProgram {
    /// `None` if its factorisation would be too dense.
    pub fn new(rows: &[Linear], var_count: usize) -> Option<Self> {
        let (mut entries, mut limits) = ((Vec::new(), Vec::new(), Vec::new()), Vec::new());
        for row in rows {
            let mut limit = -row.bound as f64;
            for &(lit, weight) in &row.terms {
                let (factor, constant) = affine(lit, weight);
                entries.extend([(limits.len(), lit.var().index(), -factor)]);
                limit += constant;
            }
            limits.push(limit);
        }
        for var in 0..var_count {
            entries.extend([(limits.len(), var, -1.0), (limits.len() + 1, var, 1.0)]);
            limits.extend([0.0, 1.0]);
        }
        let matrix =
            CscMatrix::new_from_triplets(limits.len(), var_count, entries.0, entries.1, entries.2);
        let iteration_work = iteration_work(&matrix).filter(|&work| work <= MOST_ITERATION_WORK)?;
        Some(Self {
            matrix,
            limits,
            rows: rows.len(),
            iteration_work,
        })
    }

    pub fn expected_work(&self) -> u64 {
        USUAL_ITERATIONS * self.iteration_work
    }

    /// A multiplier for each row, and the work. If the rows have no solution, the multipliers show that.
    pub fn solve(&self, costs: &[Term], halt: &Halt) -> (Vec<f64>, u64) {
        let heaviest = costs.iter().map(|cost| cost.1).max().unwrap_or(1) as f64;
        let mut objective = vec![0.0; self.matrix.n];
        costs.iter().for_each(|&(lit, weight)| {
            objective[lit.var().index()] = affine(lit, weight).0 / heaviest
        });
        let settings = DefaultSettings {
            verbose: false,
            max_iter: MOST_ITERATIONS,
            iterative_refinement_enable: false,
            tol_gap_abs: 1e-6,
            tol_gap_rel: 1e-6,
            tol_feas: 1e-6,
            ..DefaultSettings::default()
        };
        let (quadratic, cones) = (
            CscMatrix::zeros((objective.len(), objective.len())),
            [NonnegativeConeT(self.limits.len())],
        );
        let Ok(mut solver) = DefaultSolver::new(
            &quadratic,
            &objective,
            &self.matrix,
            &self.limits,
            &cones,
            settings,
        ) else {
            return (Vec::new(), self.iteration_work);
        };
        let halt = halt.clone();
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| halt.is_raised());
        solver.solve();
        let multipliers = solver
            .solution
            .z
            .iter()
            .take(self.rows)
            .map(|z| z * heaviest);
        (
            multipliers.collect(),
            u64::from(solver.solution.iterations + 3) * self.iteration_work,
        )
    }
}

/// By the fill of the system that each iteration factorises, under the ordering that Clarabel uses too.
fn iteration_work(matrix: &CscMatrix<f64>) -> Option<u64> {
    let size = matrix.n + matrix.m;
    let (mut starts, mut below) = (vec![0], Vec::new());
    for column in 0..size {
        let rows = matrix
            .colptr
            .get(column..column + 2)
            .map_or(&[][..], |ends| &matrix.rowval[ends[0]..ends[1]]);
        below.push(column);
        below.extend(rows.iter().map(|row| matrix.n + row));
        starts.push(below.len());
    }
    let (_, _, fill) = amd::order(size, &starts, &below, &amd::Control::default()).ok()?;
    Some((fill.n_mult_subs_ldl / 10 + 3 * fill.lnz + 20 * size) as u64)
}
