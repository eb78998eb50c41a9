//! A bound that stays tight on long horizons, by Lagrangian decomposition (Guignard and Kim, 1987).
//!
//! The cascade is cut into pieces: a reservoir, and the junctions that it alone feeds. Each sells what it sends and buys
//! what it receives, at prices that cancel in any schedule. So no schedule costs less than the sum of the pieces' least
//! costs, whatever the prices. Limits that tie periods or pieces together, other than the water balance, are left out.

mod band;
pub mod errand;
mod market;
mod outlets;
mod piece;
mod polyline;
mod terms;

use super::cost::{Cost, Hinge};
use super::cost_function::CostFunction;
use super::descent::{Descent, DescentSettings, Incumbent, ignore};
use super::margins::water_values;
use super::ranges::Ranges;
use crate::engine::model::Model;
use errand::each_piece;
use market::Market;
use piece::Least;
use terms::{Costs, Terms};

/// The fewest and the most intervals into which a range of storage is cut.
const INTERVALS: [usize; 2] = [5, 1_000];
/// A first pass takes this part of the effort. It shows which prices are best, and which pieces need more intervals.
const FIRST_PASS: u64 = 16;
/// The prices that are tried on the priorities that are missed, as multiples of the scale for their whole score.
const PRIORITY_PRICES: [f64; 2] = [1.0, 4.0];

/// Whether the pieces can model all that matters to a cost function.
pub fn suits(model: &Model, cost_function: &CostFunction) -> bool {
    let is_plain = model.machines().all(|(_, machine)| machine.tailwater.is_none() && machine.effective_flow.is_none());
    cost_function.worst.is_empty() && cost_function.energy.iter().all(|cost| *cost == 0.0 || (is_plain && *cost < 0.0))
}

/// A cost that no schedule within some ranges goes below, from the prices at a good one. `effort` is in counted work.
pub async fn bound(descent: &Descent<'_>, ranges: &Ranges, found: &Incumbent, effort: u64) -> Option<f64> {
    let Descent { model, cost_function, work, .. } = *descent;
    let (scale, mut pricings) = (cost_function.scale(model, &found.outcome), Vec::new());
    if cost_function.kept.iter().all(|kept| kept.is_met) {
        let worth = water_values(descent, found).await?;
        pricings.push(Terms::new(model, cost_function.clone(), ranges, found.outcome.clone(), worth));
    } else {
        for price in PRIORITY_PRICES {
            pricings.extend(with_priorities_priced(descent, ranges, found, price * scale).await);
        }
    }
    let markets: Vec<Market> = pricings.iter().map(|terms| Market::new(model, terms)).collect();
    let mut best = (f64::NEG_INFINITY, 0, Vec::new());
    for (index, market) in markets.iter().enumerate() {
        let roots = (0..model.nodes.len()).filter(|n| !market.is_attached[*n]);
        let by_size: Vec<(usize, f64)> = roots.map(|n| (n, ranges.size(n).sqrt())).collect();
        let pieces = each_piece(market, &shared_out(model, &by_size, effort / FIRST_PASS), work).await;
        let promise = total(market, &pieces) + pieces.iter().map(|piece| piece.slack).sum::<f64>();
        if promise > best.0 {
            best = (promise, index, pieces);
        }
    }
    let (_, index, mut pieces) = best;
    // The slack falls with the number of intervals, and the work rises with its square.
    let by_slack: Vec<(usize, f64)> =
        pieces.iter().map(|piece| (piece.node, libm::cbrt(piece.slack * piece.intervals as f64))).collect();
    let mut finer = shared_out(model, &by_slack, effort);
    finer.retain(|(n, count)| pieces.iter().any(|piece| piece.node == *n && *count > piece.intervals));
    for better in each_piece(markets.get(index)?, &finer, work).await {
        pieces
            .iter_mut()
            .filter(|piece| piece.node == better.node && piece.proven < better.proven)
            .for_each(|piece| *piece = better);
    }
    let bound = total(&markets[index], &pieces);
    debug_assert!(
        pieces.is_empty() || !bound.is_finite() || bound <= found.cost + 1e-6 * scale + 1e-9,
        "the bound {bound} is past a schedule's {}",
        found.cost
    );
    Some(bound).filter(|bound| bound.is_finite() && !pieces.is_empty())
}

/// The pieces' costs and those that are fixed, less the rounding of their sum.
fn total(market: &Market, pieces: &[Least]) -> f64 {
    let Costs { left, constant, .. } = &market.terms.costs;
    let attached = market.model.nodes.iter().enumerate().filter(|(n, _)| market.is_attached[*n]);
    let fixed = attached.map(|(n, node)| left[n] * node.initial).chain([*constant]);
    let costs: Vec<f64> = pieces.iter().map(|piece| piece.proven).chain(fixed).collect();
    costs.iter().sum::<f64>() - f64::EPSILON * costs.len() as f64 * costs.iter().map(|cost| cost.abs()).sum::<f64>()
}

/// For each node, a number of intervals in proportion to its weight, as many as some work pays for.
fn shared_out(model: &Model, weights: &[(usize, f64)], effort: u64) -> Vec<(usize, usize)> {
    let heaviest = weights.iter().fold(f64::MIN_POSITIVE, |most, (_, weight)| weight.max(most));
    let counts = |most: usize| {
        weights.iter().map(move |(n, weight)| (*n, ((most as f64 * weight / heaviest) as usize).max(INTERVALS[0])))
    };
    let work =
        |most: usize| counts(most).map(|(_, count)| piece::work_for(count)).sum::<u64>() * model.periods() as u64;
    let ladder = std::iter::successors(Some(INTERVALS[0]), |most| Some(most + 1 + most / 32));
    counts(ladder.take_while(|most| *most <= INTERVALS[1] && work(*most) <= effort).last().unwrap_or(0)).collect()
}

/// Charges each missed priority for passing its score, in place of holding it there, and finds a schedule for that.
async fn with_priorities_priced(
    descent: &Descent<'_>,
    ranges: &Ranges,
    found: &Incumbent,
    price: f64,
) -> Option<Terms> {
    let mut cost_function = CostFunction { kept: [].into(), outputs: Vec::new(), ..descent.cost_function.clone() };
    cost_function.hinges.retain(|hinge| hinge.place.is_basic());
    let missed = descent.cost_function.kept.iter().filter(|kept| !kept.is_met && kept.budget > 0.0);
    for kept in missed.filter(|kept| kept.terms.iter().all(|term| term.hinge.place.is_basic())) {
        let factor = price / kept.budget;
        cost_function.constant -= price * (1.0 + 1e-14);
        cost_function.hinges.extend(kept.terms.iter().map(|term| {
            let Cost { linear, square } = term.hinge.cost;
            Hinge { cost: Cost { linear: factor * linear, square: factor * square }, ..term.hinge }
        }));
    }
    let priced = Descent { cost_function: &cost_function, report: &ignore, ..*descent };
    let settings = DescentSettings { radius: 0.25, most_steps: 20, precision: 1e-5, must_finish: false };
    let found = priced.run(priced.guess(&found.outcome), settings).await?;
    let worth = water_values(&priced, &found).await?;
    Some(Terms::new(descent.model, cost_function, ranges, found.outcome, worth))
}
