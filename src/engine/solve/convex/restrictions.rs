//! The rows for dead storage, rates of change, outlet capacity, reversible units and the water left on its way.

use super::fit::Fit;
use super::guess::Guess;
use super::ranges::Ranges;
use super::subproblem::Subproblem;
use crate::engine::model::{Limit, Node, Place};
use crate::engine::solve::programme::{Expr, Span};

/// About a guess, every point that keeps these rows keeps the limits. With none, every schedule that keeps the limits
/// keeps these rows.
pub fn add(subproblem: &mut Subproblem, ranges: &Ranges, guess: Option<&Guess>) {
    let model = subproblem.model;
    let fit = |at: &dyn Fn(&Guess) -> f64| guess.map_or(Fit::Hull, |guess| Fit::Around(at(guess), guess.side));
    for t in (0..model.periods()).take_while(|_| model.has_restrictions()) {
        for (n, node) in model.nodes.iter().enumerate() {
            if node.dead > 0.0 {
                dead_storage(subproblem, ranges, n, t, guess.map_or(ranges.shut[n][t], |guess| guess.shut[n][t]));
            }
            if node.ramp.is_some() {
                level_change(subproblem, n, t, fit(&|guess| guess.storage[n][t]));
            }
        }
        for (l, link) in model.links.iter().enumerate() {
            let flow = subproblem.get(Place::Flow(l, t));
            if let Some(ramp) = &link.ramp {
                let rise = subproblem.get(Place::FlowRise(l, t));
                require(subproblem, (Limit::FlowRise, l, t), Expr::from(ramp.rise[t]).and(&rise, -1.0));
                require(subproblem, (Limit::FlowFall, l, t), Expr::from(ramp.fall[t]).and(&rise, 1.0));
            }
            if let Some(table) = &link.max_by_storage {
                let mean = subproblem.mean(link.from, t);
                let span = subproblem.programme.span(&mean).within(ranges.mean[link.from][t]);
                let corners = table.corners(span.low, span.high).into_iter().map(|[x, y]| [x, y * model.hours[t]]);
                let most =
                    fit(&|guess| guess.mean(link.from, t)).up_to(&mut subproblem.programme, &mean, corners.collect());
                require(subproblem, (Limit::MaxByLevel, l, t), most.and(&flow, -1.0));
            }
            if let Some(turbine) = link.reverses() {
                let room = Expr::from(link.max[t]).plus(subproblem.flow[turbine][t], -model.displaced(l, turbine, t));
                require(subproblem, (Limit::Reverses, l, t), room.and(&flow, -1.0));
            }
            if let Some(least) = link.final_transit.filter(|_| t + 1 == model.periods()) {
                let spare = Expr::from(-least).and(&subproblem.get(Place::InTransit(l, t)), 1.0);
                require(subproblem, (Limit::FinalFlow, l, t), spare);
            }
        }
    }
}

/// Requires the hm3 that a limit has to spare to be 0 or more, unless the ranges see to that.
fn require(subproblem: &mut Subproblem, (limit, index, t): (Limit, usize, usize), spare: Expr) {
    if subproblem.programme.span(&spare).low < 0.0 {
        let row = subproblem.programme.not_negative(spare);
        subproblem.restrictions.push((limit, index, t, row));
    }
}

/// Either the outlets are shut, or the period ends at the dead storage or above. Where that is open, this is its hull.
fn dead_storage(subproblem: &mut Subproblem, ranges: &Ranges, n: usize, t: usize, is_shut: Option<bool>) {
    let (dead, end) = (subproblem.model.nodes[n].dead, subproblem.storage[n][t + 1]);
    match is_shut {
        Some(true) => subproblem.shut(n, t),
        Some(false) => subproblem.confine(end, Span::new(dead, f64::INFINITY)),
        None => {
            let (lowest, most_out) = (subproblem.programme.spans[end].low, ranges.leaving(subproblem.model, n, t).high);
            if lowest < dead && most_out > 0.0 {
                let share = (dead - lowest) / most_out;
                let spare = subproblem.and_remaining(Expr::from(-lowest).plus(end, 1.0 + share), n, t, -share);
                require(subproblem, (Limit::Dead, n, t), spare);
            }
        }
    }
}

fn level_change(subproblem: &mut Subproblem, n: usize, t: usize, fit: Fit) {
    let node = &subproblem.model.nodes[n];
    let Some(ramp) = &node.ramp else { return };
    let [start, end] = [t, t + 1].map(|t| Expr::of(subproblem.storage[n][t]));
    let (starts, ends) = (subproblem.programme.span(&start), subproblem.programme.span(&end));
    if node.reach_from(t, starts.high).0 > ends.low {
        let least = fit.down_to(&mut subproblem.programme, &start, shifted(node, starts, -ramp.fall[t]));
        require(subproblem, (Limit::LevelFall, n, t), end.clone().and(&least, -1.0));
    }
    if node.reach_from(t, starts.low).1 < ends.high {
        let most = fit.up_to(&mut subproblem.programme, &start, shifted(node, starts, ramp.rise[t]));
        require(subproblem, (Limit::LevelRise, n, t), most.and(&end, -1.0));
    }
}

/// The corners of the storage whose level is `change` above that of a start.
fn shifted(node: &Node, starts: Span, change: f64) -> Vec<[f64; 2]> {
    let after = |start: f64, change: f64| node.curve.volume(node.curve.level(start) + change);
    let ends = starts.map(|start| after(start, change));
    let from_ends = node.curve.corners(ends.low, ends.high).map(|end| starts.hold(after(end, -change)));
    let mut corners: Vec<f64> = node.curve.corners(starts.low, starts.high).chain(from_ends).collect();
    corners.sort_by(f64::total_cmp);
    corners.into_iter().map(|start| [start, after(start, change)]).collect()
}
