//! Polishing: among equally good schedules, the one an operator would write.

use super::cost::{Cost, Hinge};
use super::cost_function::CostFunction;
use super::descent::{Descent, DescentSettings, Incumbent, ignore};
use super::guess::Guess;
use super::linearise::is_large_basin;
use super::ranges::Ranges;
use super::rebalance::rebalance;
use crate::engine::model::{Machine, Model, Outcome, Place};
use crate::engine::solve::programme::Span;

/// A polished schedule may cost this share of the scale more.
const ALLOWANCE: f64 = 1e-8;

/// The weight of the costs that break ties, as a share of the scale, with all that has worth fixed.
const FIRM_TIE_BREAK: f64 = 1e-2;

/// The same with nothing fixed.
const FAINT_TIE_BREAK: f64 = 1e-6;

/// A value within this many of the model's tolerances of a limit is on it.
const SLIGHT: f64 = 1e3;

/// Dust is what an interior-point method leaves between a value and its limit. It is cleared in turn at these shares of the range.
const DUST: [f64; 3] = [1e-4, 1e-6, 1e-8];

/// Holds water in place of needless spill and pumping, and clears the dust.
pub async fn polish(descent: &Descent<'_>, found: Incumbent) -> Incumbent {
    let Descent { model, cost_function, .. } = *descent;
    let found = clear_dust(descent, found).await;
    // A large basin is not solved finely enough for a tie to be told from a small gain.
    if is_large_basin(model) || !may_hold_more(model, cost_function, &found.outcome) {
        return found;
    }
    // With all that has worth fixed, ties can be broken firmly. Failing that they are broken too faintly to cost anything.
    let fixed = with_worth_fixed(descent, &found.outcome);
    let [firm, faint] =
        [FIRM_TIE_BREAK, FAINT_TIE_BREAK].map(|weight| with_ties_broken(model, cost_function, &found.outcome, weight));
    for (ranges, tied) in [(&fixed, &firm), (descent.ranges, &faint)] {
        let settings = DescentSettings { radius: 0.5, most_steps: 5, precision: 1e-9, must_finish: false };
        let Some(held) = redo(descent, tied, ranges, &found, settings).await else { continue };
        let faintly = Descent { cost_function: &faint, ..*descent };
        let Some(held) = faintly.admit(held.outcome) else { continue };
        let held = clear_dust(&faintly, held).await;
        if let Some(held) = descent.admit(held.outcome).filter(|held| is_as_good(descent, held, &found)) {
            return held;
        }
    }
    found
}

/// Puts values that are a hair off a limit onto it, and solves again for the rest.
pub async fn clear_dust(descent: &Descent<'_>, mut found: Incumbent) -> Incumbent {
    let mut unseen = 0.0;
    for dust in DUST {
        let Some((pinned, moved)) = with_dust_pinned(descent, &found.outcome, dust, unseen) else { break };
        // The less that storages may move, the less error there is in taking their curves as straight.
        let settings = DescentSettings {
            radius: (4.0 * moved).max(1e-9),
            most_steps: 1,
            must_finish: false,
            ..DescentSettings::FULL
        };
        let clean = redo(descent, descent.cost_function, &pinned, &found, settings).await;
        if let Some(clean) = clean.filter(|clean| is_as_good(descent, clean, &found)) {
            // A step leaves finer dust of its own, which is worth another only where it shows.
            (found, unseen) = (sweep(descent, clean), 0.1 * descent.model.tolerance);
        }
    }
    sweep(descent, found)
}

/// Moves the finest dust onto its limits with no programme, and lets the outflows near it take up the difference.
fn sweep(descent: &Descent, found: Incumbent) -> Incumbent {
    let Some((pinned, _)) = with_dust_pinned(descent, &found.outcome, DUST[2], 0.0) else { return found };
    let (mut schedule, mut storage) = (found.outcome.schedule.clone(), found.outcome.storage.clone());
    let values = schedule.flow.iter_mut().chain(&mut schedule.delivered).chain(&mut storage).flatten();
    let spans = pinned.flow.iter().chain(&pinned.delivered).chain(&pinned.storage).flatten();
    values.zip(spans).for_each(|(value, span)| *value = span.hold(*value));
    let settled = |ranges: &Ranges| descent.admit(rebalance(descent.model, ranges, schedule.clone(), &storage));
    let swept =
        [&pinned, descent.ranges].into_iter().filter_map(settled).find(|swept| is_as_good(descent, swept, &found));
    swept.map_or_else(|| found.clone(), |swept| Incumbent { start: found.start.clone(), ..swept })
}

fn is_as_good(descent: &Descent, polished: &Incumbent, found: &Incumbent) -> bool {
    polished.cost <= found.cost + ALLOWANCE * descent.cost_function.scale(descent.model, &found.outcome)
}

/// Descends from a schedule under another cost function and other ranges.
async fn redo(
    descent: &Descent<'_>,
    cost_function: &CostFunction,
    ranges: &Ranges,
    from: &Incumbent,
    settings: DescentSettings,
) -> Option<Incumbent> {
    let mut guess = Guess::at(descent.model, ranges, &from.outcome, None);
    guess.start = from.start.clone();
    let ranges = Ranges { dry: guess.dry.clone(), shut: guess.shut.clone(), ..ranges.clone() };
    Descent { cost_function, ranges: &ranges, report: &ignore, ..*descent }.run(guess, settings).await
}

/// Whether a link's last hm3 changes the cost by itself.
fn has_worth(model: &Model, cost_function: &CostFunction, outcome: &Outcome, l: usize, t: usize) -> bool {
    let is_working = |machine: &Machine| {
        let (head, flow, hours) = (model.head(machine, outcome, t), outcome.schedule.flow[l][t], model.hours[t]);
        // A plant is past its useful flow if a little less would make as much.
        machine.energy(t, flow * (1.0 - 1e-6), head, hours) != machine.energy(t, flow, head, hours)
            || (flow <= 0.0 && head > 0.0)
    };
    cost_function.flow[l][t] != 0.0
        || (cost_function.counts_energy(model, l, t) && model.links[l].machine.as_ref().is_some_and(is_working))
}

/// Whether a delivery gains nothing by itself: it has no weight and no value.
fn is_idle(model: &Model, cost_function: &CostFunction, d: usize, t: usize) -> bool {
    model.demands[d].weight[t] == 0.0
        && cost_function.delivered[d][t] == 0.0
        && cost_function.shortage[d][t] == Cost::default()
}

/// Whether water passes through some link or demand for nothing. A reservoir that is full cannot hold it; and one that is at its
/// floor has a reason to be, or the solver would have left it between its limits.
fn may_hold_more(model: &Model, cost_function: &CostFunction, outcome: &Outcome) -> bool {
    let is_needless = |l: usize, t: usize| {
        let (link, slight) = (&model.links[l], SLIGHT * model.tolerance);
        let (min, max) = model.nodes[link.from].limits(t);
        let could_be_held = (min + slight..max - slight).contains(&outcome.storage[link.from][t + 1]);
        let has_choice = could_be_held || link.machine.is_some() || link.safe_flow.is_some();
        outcome.schedule.flow[l][t] > link.min[t] + slight.min(1e-3)
            && has_choice
            && !has_worth(model, cost_function, outcome, l, t)
    };
    // Under `benefit`, a demand with no value has been given whatever share the programme happened on.
    let is_undecided = |d: usize, t: usize| {
        let (demand, delivered) = (&model.demands[d], outcome.schedule.delivered[d][t]);
        let is_free = cost_function.delivered[d][t] == 0.0 && cost_function.shortage[d][t] == Cost::default();
        let wanted = if is_idle(model, cost_function, d, t) { demand.minimum[t] } else { demand.amount[t] };
        is_free && (delivered - wanted).abs() > model.tolerance
    };
    let in_any_period =
        |test: &dyn Fn(usize, usize) -> bool, index: usize| (0..model.periods()).any(|t| test(index, t));
    (0..model.links.len()).any(|l| in_any_period(&is_needless, l))
        || (0..model.demands.len()).any(|d| in_any_period(&is_undecided, d))
}

/// The limits, with every delivery and every flow of some worth held where it is.
fn with_worth_fixed(descent: &Descent, outcome: &Outcome) -> Ranges {
    let Descent { model, cost_function, .. } = *descent;
    let mut ranges = descent.ranges.clone();
    for t in 0..model.periods() {
        let flows = (0..model.links.len())
            .filter(|l| has_worth(model, cost_function, outcome, *l, t))
            .map(|l| Place::Flow(l, t));
        let counted =
            |d: &usize| cost_function.delivered[*d][t] != 0.0 || cost_function.shortage[*d][t] != Cost::default();
        for place in flows.chain((0..model.demands.len()).filter(counted).map(|d| Place::Delivered(d, t))) {
            *ranges.get_mut(place) = Span::point(place.read(model, outcome));
        }
    }
    ranges
}

/// Adds small costs: on every flow, more the earlier it is; most on pumping; and on peaks where the river can flood.
/// A delivery that costs nothing either way is made, unless it has no weight: then it is only better than spill.
fn with_ties_broken(model: &Model, cost_function: &CostFunction, outcome: &Outcome, weight: f64) -> CostFunction {
    let water: f64 = outcome.schedule.flow.iter().flatten().sum();
    let unit = weight * Some(cost_function.scale(model, outcome)).filter(|scale| *scale > 0.0).unwrap_or(1.0)
        / water.max(model.tolerance);
    let (mut tied, steep) = (cost_function.clone(), 4.0 * model.nodes.len() as f64);
    for (l, link) in model.links.iter().enumerate() {
        for t in 0..model.periods() {
            let factor = match &link.machine {
                Some(machine) if machine.is_pump => steep,
                // Past its capacity a plant is a worse spillway; where energy is free, it is still the first choice.
                Some(_) => {
                    if cost_function.counts_energy(model, l, t) {
                        1.5
                    } else {
                        0.5
                    }
                }
                None => 1.0,
            };
            tied.flow[l][t] += unit * factor * (2.0 - t as f64 / model.periods() as f64);
            if let Some(safe) = &link.safe_flow {
                tied.hinges.push(Hinge::above(
                    Place::Flow(l, t),
                    0.5 * safe[t],
                    Cost { linear: 0.0, square: steep * unit / safe[t] },
                ));
            }
        }
    }
    for (d, t) in (0..model.demands.len()).flat_map(|d| (0..model.periods()).map(move |t| (d, t))) {
        if is_idle(model, cost_function, d, t) {
            tied.delivered[d][t] = 0.25 * unit * (2.0 - t as f64 / model.periods() as f64);
        } else if cost_function.delivered[d][t] == 0.0 && cost_function.shortage[d][t] == Cost::default() {
            tied.delivered[d][t] = -steep * unit;
        }
    }
    tied
}

/// The ranges, with each value within a share `dust` of a limit fixed on it, and the furthest that one moves, as a
/// share of the smallest reservoir. `None` if none moves by more than `unseen`.
fn with_dust_pinned(descent: &Descent, outcome: &Outcome, dust: f64, unseen: f64) -> Option<(Ranges, f64)> {
    let Descent { model, ranges, .. } = *descent;
    let (mut pinned, mut moved) = (ranges.clone(), 0.0);
    let mut pin = |place: Place, (min, max): (f64, f64), size: f64| {
        let (value, near) = (place.read(model, outcome), dust * size.min(max - min));
        if let Some(limit) = [min, max].into_iter().find(|limit| (value - limit).abs() <= near) {
            moved = (value - limit).abs().max(moved);
            *pinned.get_mut(place) = Span::point(limit);
        }
    };
    let (flow, delivered) = (&outcome.schedule.flow, &outcome.schedule.delivered);
    for (n, node) in model.nodes.iter().enumerate() {
        let outflows = (0..model.periods()).map(|t| node.leaving(|l| flow[l][t], |d| delivered[d][t]));
        let size = outflows.fold((1e4 * model.tolerance).max(0.1 * ranges.size(n)), f64::max);
        for t in 0..model.periods() {
            pin(Place::Storage(n, t), node.limits(t), size);
            node.links_out
                .iter()
                .for_each(|l| pin(Place::Flow(*l, t), (model.links[*l].min[t], model.links[*l].max[t]), size));
            node.demands.iter().for_each(|d| {
                pin(Place::Delivered(*d, t), (model.demands[*d].minimum[t], model.demands[*d].amount[t]), size)
            });
        }
    }
    let sizes = (0..model.nodes.len()).map(|n| ranges.size(n)).filter(|size| *size > 0.0);
    (moved > unseen).then(|| (pinned, moved / sizes.fold(f64::MAX, f64::min)))
}
