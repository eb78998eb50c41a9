//! Clarabel's solver (Goulart and Chen, 2024): slower than our own loop, and surer on programmes that have almost no interior.

use super::normal::Scaled;
use super::{Answer, Programme, Status};
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

/// `None` where it too can neither solve the programme nor refute it.
pub(super) fn solve(programme: &Programme) -> Option<Answer> {
    let problem = Scaled::new(programme);
    let (rows, columns) = (problem.targets.len(), problem.linear.len());
    if columns == 0 {
        return None;
    }
    let (mut starts, mut places, mut entries) = (vec![0], Vec::new(), Vec::new());
    for (column, range) in problem.pattern.starts.windows(2).enumerate() {
        let own = problem.pattern.rows[range[0]..range[1]].iter().map(|row| *row as usize);
        places.extend(own.chain([rows + column, rows + columns + column]));
        entries.extend(problem.entries[range[0]..range[1]].iter().chain(&[-1.0, 1.0]));
        starts.push(places.len());
    }
    let constraints = CscMatrix::new(rows + 2 * columns, columns, starts, places, entries);
    let curvature =
        CscMatrix::new(columns, columns, (0..=columns).collect(), (0..columns).collect(), problem.curvature.clone());
    let targets = [problem.targets.clone(), vec![0.0; columns], vec![1.0; columns]].concat();
    let cones = [SupportedConeT::ZeroConeT(rows), SupportedConeT::NonnegativeConeT(2 * columns)];
    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: 1e-11,
        tol_gap_rel: 1e-11,
        tol_feas: 1e-11,
        ..DefaultSettings::default()
    };

    let mut solver = DefaultSolver::new(&curvature, &problem.linear, &constraints, &targets, &cones, settings).ok()?;
    solver.solve();
    let status = match solver.solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => Status::Solved,
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => Status::Infeasible,
        _ => return None,
    };
    let y: Vec<f64> = solver.solution.z[..rows].iter().map(|z| -z).collect();
    let multipliers = problem.multipliers(programme, &y);
    let is_finite = solver.solution.x.iter().chain(&multipliers).all(|number| number.is_finite());
    let is_sound = is_finite && (status == Status::Solved || programme.is_refuted_by(&multipliers, 0.0));
    is_sound.then(|| Answer { status, point: problem.point(programme, &solver.solution.x), multipliers })
}
