//! How a search went: its distance from the proven bound, on a logarithmic scale.

use super::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use super::solution::OPTIMAL_GAP;
use crate::engine::analysis::job::Origin;
use crate::engine::model::Model;
use crate::engine::scenario::{ObjectiveKind, SolverKind};
use crate::engine::solve::Findings;

/// The title of a panel of objective values.
pub(super) fn objective_title(model: &Model) -> &'static str {
    if model.goals.kind == ObjectiveKind::Benefit {
        tr!("Benefit (more is better)")
    } else {
        tr!("Objective (less is better)")
    }
}

/// Level lines for the best value known and the proven bound.
pub(super) fn goal_lines(value: Option<f64>, bound: Option<f64>, length: usize) -> impl Iterator<Item = Series> {
    let lines = [(tr!("Best known"), Ink::Solver(SolverKind::Convex), value), (tr!("Proven bound"), Ink::Water, bound)];
    lines
        .into_iter()
        .filter_map(move |(name, ink, level)| Some(Series::new(name, ink, Mark::Dashed, vec![level?; length])))
}

/// A swarm is drawn over its whole `budget`, toward the convex solver's `reference` if there is one. Where no bound
/// holds for the search, as for a swarm that has yet to meet the priorities, its values are drawn as they are.
pub fn convergence(
    model: &Model,
    origin: &Origin,
    findings: &Findings,
    reference: Option<&Findings>,
    budget: u64,
) -> Option<Chart> {
    let history = Some(&findings.convergence).filter(|history| !history.is_empty())?;
    let mut points: Vec<_> =
        history.iter().map(|milestone| (milestone.at as f64, milestone.value, milestone.bound)).collect();
    let (swarm, proof) =
        (SolverKind::SWARMS.into_iter().find(|own| own.name() == origin.solver), reference.unwrap_or(findings));
    if swarm.is_some() {
        points.iter_mut().for_each(|(.., bound)| *bound = proof.bound.filter(|_| model.priorities.is_empty()));
        points.insert(0, (0.0, None, None));
        points.extend((budget > origin.evaluations).then_some((budget as f64, None, None)));
    } else {
        // The last state is held for one step more, so that a search of one step still shows as a line.
        points.extend(points.last().map(|(at, value, bound)| (at + 1.0, *value, *bound)));
    }
    let scale = model.goals.scale(&proof.outcome.totals);
    let is_distance = scale > 0.0 && points.iter().any(|(.., bound)| bound.is_some());
    let shown = |value: Option<f64>, bound: Option<f64>| match is_distance {
        true => Some(100.0 * ((value? - bound?).abs() / scale).max(OPTIMAL_GAP)),
        false => value,
    };
    let values = points.iter().map(|(_, value, bound)| shown(*value, *bound).unwrap_or(f64::NAN)).collect();
    let name = swarm.map_or(tr!("Best schedule"), SolverKind::title);
    let mut series = vec![Series::new(name, Ink::Solver(swarm.unwrap_or_default()), Mark::Line, values)];
    let best = reference.filter(|_| swarm.is_some()).and_then(|reference| reference.outcome.rank.value(&model.goals));
    series.extend(goal_lines(shown(best, proof.bound), None, points.len()));
    let panel = match is_distance {
        true => Panel::new(tr!("Distance from the proven bound"), "%", series),
        false => Panel::new(objective_title(model), "", series),
    };
    let counted = if swarm.is_some() { tr!("Evaluations") } else { tr!("Improvements") };
    let axis = Axis::Number(counted.into(), points.iter().map(|(at, ..)| *at).collect(), 0.0);
    Some(Chart {
        digits: if is_distance { 3 } else { 6 },
        is_logarithmic: is_distance,
        ..Chart::new("convergence", tr!("Convergence"), axis, vec![panel])
    })
}
