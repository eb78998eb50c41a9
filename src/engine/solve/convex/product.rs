//! The paper's objective (Eq. 1): supply shortage times ecological shortage, over energy.

use super::bound::Relaxed;
use super::cost_function::CostFunction;
use super::descent::DescentSettings;
use super::polish::polish;
use super::ranges::Ranges;
use super::search::{FeasibleSet, Observer};
use crate::engine::model::{Model, Outcome, share};
use crate::engine::scenario::Weights;
use crate::engine::solve::task::Work;

/// The product is 0 if either shortage can be, and those schedules are ranked by `balanced`. Otherwise its logarithm is
/// a sum, which is made linear about the last schedule again and again, from each of three starts.
/// Returns the best schedule, and the cost function under which it was found.
pub async fn optimise(
    model: &Model,
    feasible_set: &FeasibleSet,
    work: &Work,
    report: &dyn Fn(&Outcome),
) -> Option<(Outcome, CostFunction)> {
    let mut best: Option<(Outcome, CostFunction)> = None;
    let mut offer = |outcome: Outcome, cost_function: &CostFunction| {
        if best.as_ref().is_none_or(|(best, _)| outcome.rank < best.rank) {
            best = Some((outcome, cost_function.clone()));
        }
        best.as_ref().is_some_and(|(best, _)| best.rank.cost == 0.0)
    };
    let mut has_zero = false;
    for side in [1, 0] {
        let served = with_side_served(model, side);
        let Ok(feasible_set) = FeasibleSet::holding(&served, feasible_set.kept.clone(), None) else { continue };
        let observer = Observer { schedule: report, ..Observer::NONE };
        // With no energy the product has no value; then ask for a little.
        for least_energy in [None, Some(1e-6 * model.goals.installed_mwh)] {
            let cost_function =
                feasible_set.cost_function(model, CostFunction { least_energy, ..CostFunction::of(model) });
            let Some(found) = feasible_set.optimise(&served, &cost_function, 0, work, &observer).await.best else {
                break;
            };
            let has_energy = found.outcome.totals.energy > 1e-9 * model.goals.installed_mwh;
            has_zero |= offer(model.evaluate(found.outcome.schedule), &cost_function);
            if has_energy {
                break;
            }
        }
    }
    if has_zero {
        return best;
    }

    for goal in 0..3 {
        let mut cost_function = feasible_set.cost_function(model, alone(model, goal, 1e-3));
        let mut found = feasible_set
            .first_schedule(&feasible_set.descent(model, &cost_function, work, report), DescentSettings::FULL)
            .await;
        for _ in 0..20 {
            let Some(last) = found.take() else { break };
            let Some(tangent) = tangent(model, &last.outcome) else {
                offer(last.outcome, &cost_function);
                break;
            };
            cost_function = feasible_set.cost_function(model, tangent);
            let descent = feasible_set.descent(model, &cost_function, work, report);
            let next = descent.run(descent.guess(&last.outcome), DescentSettings::FULL).await;
            found = next.filter(|next| next.outcome.rank.cost < last.outcome.rank.cost * (1.0 - 1e-9));
            if let (None, Some(last)) = (&found, descent.admit(last.outcome.clone())) {
                offer(polish(&descent, last).await.outcome, &cost_function);
            } else {
                offer(last.outcome, &cost_function);
            }
        }
    }
    best
}

/// Supply shortage (0), ecological shortage (1) or energy (2), with the others at a weight of `rest`.
fn alone(model: &Model, factor: usize, rest: f64) -> CostFunction {
    let [supply, ecology, energy] = std::array::from_fn(|other| if other == factor { 1.0 } else { rest });
    CostFunction::balanced(model, Weights { supply, ecology, energy, flood: rest }, 0.0)
}

/// A bound on the product within some ranges, from the best of each factor alone.
pub async fn bound(
    model: &Model,
    feasible_set: &FeasibleSet,
    ranges: &Ranges,
    best: Option<&Outcome>,
    work: &Work,
) -> f64 {
    if best.is_some_and(|best| best.rank.cost == 0.0) {
        return 0.0;
    }
    let mut least = [0.0; 3];
    for (goal, least) in least.iter_mut().enumerate() {
        *least = Relaxed::new(model, &feasible_set.cost_function(model, alone(model, goal, 0.0)), ranges, None, work)
            .await
            .bound;
    }
    let goals = &model.goals;
    let shortages = least[0].max(0.0) * goals.weight_sums[0] * least[1].max(0.0) * goals.weight_sums[1];
    if least.contains(&f64::INFINITY) {
        f64::INFINITY
    } else {
        share(shortages, (1.0 - least[2]) * goals.installed_mwh / 1e3)
    }
}

/// The model with every weighted demand on one side met in full.
fn with_side_served(model: &Model, side: usize) -> Model {
    let mut served = model.clone();
    for demand in served.demands.iter_mut().filter(|demand| demand.side() == side) {
        (0..model.periods()).filter(|t| demand.weight[*t] > 0.0).for_each(|t| demand.minimum[t] = demand.amount[t]);
    }
    served
}

/// The costs whose changes are the product's, near a schedule where it is above 0.
fn tangent(model: &Model, outcome: &Outcome) -> Option<CostFunction> {
    let (goals, totals) = (&model.goals, &outcome.totals);
    let value = goals.value(totals).filter(|value| *value > 0.0)?;
    let [supply, ecology] = [0, 1].map(|side| value * goals.weight_sums[side] / totals.shortage[side]);
    let flood = value * goals.weights.flood / (1.0 + goals.weights.flood * totals.flood);
    Some(CostFunction::balanced(
        model,
        Weights { supply, ecology, energy: value * goals.installed_mwh / totals.energy, flood },
        0.0,
    ))
}
