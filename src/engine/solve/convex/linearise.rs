//! One step's programme: head and evaporation made linear about a guess.

use super::cost_function::CostFunction;
use super::fit::Fit;
use super::guess::Guess;
use super::kept::Holding;
use super::ranges::Ranges;
use super::restrictions;
use super::subproblem::Subproblem;
use crate::engine::model::{Link, Machine, Model, Place, Tailwater};
use crate::engine::solve::programme::{Expr, Span};

/// With this many nodes, and this many pairs of a node and a period, factoring is most of a step's work.
const LARGE_BASIN: (usize, usize) = (12, 1_500);
/// The share of its greatest useful flow under which a plant is taken to be clear of its capacity.
const WELL_BELOW: f64 = 0.95;

/// A curve of more rows than this has its slopes taken over this share of the trust region to either side.
const FINE_CURVE: usize = 40;
const SMOOTHING: f64 = 0.25;

pub fn is_large_basin(model: &Model) -> bool {
    model.nodes.len() >= LARGE_BASIN.0 && model.nodes.len() * model.periods() >= LARGE_BASIN.1
}

pub fn has_fine_curves(model: &Model) -> bool {
    model.nodes.iter().any(|node| node.curve.rows() > FINE_CURVE)
}

/// The machines whose energy matters in some period.
fn counted<'a>(model: &'a Model, cost_function: &'a CostFunction) -> impl Iterator<Item = (usize, &'a Machine)> {
    let is_priced = (0..model.periods()).any(|t| cost_function.prices_energy(t));
    model.machines().filter(move |(l, _)| is_priced || cost_function.watches(model, *l))
}

/// For each node, whether the programme depends on its storage in a way that is not linear.
pub fn bends(model: &Model, cost_function: &CostFunction) -> Vec<bool> {
    let mut bends: Vec<bool> = model
        .nodes
        .iter()
        .map(|node| node.ramp.is_some() || node.evaporation.iter().any(|depth| *depth != 0.0))
        .collect();
    let with_head =
        counted(model, cost_function).flat_map(|(_, machine)| machine.lower.into_iter().chain([machine.upper]));
    let with_outlet = model.links.iter().filter(|link| link.max_by_storage.is_some()).map(|link| link.from);
    let with_cost = cost_function.hinges.iter().filter(|hinge| matches!(hinge.place, Place::LevelRise(..)));
    with_head.chain(with_outlet).chain(with_cost.map(|hinge| hinge.place.indices().0)).for_each(|n| bends[n] = true);
    bends.into_iter().zip(&model.nodes).map(|(bends, node)| bends && !node.curve.is_constant()).collect()
}

/// The plants whose head depends on their own flow.
pub fn bent_flows(model: &Model, cost_function: &CostFunction) -> Vec<usize> {
    counted(model, cost_function).filter(|(_, machine)| machine.tailwater.is_some()).map(|(l, _)| l).collect()
}

pub fn programme<'a>(
    model: &'a Model,
    cost_function: &'a CostFunction,
    ranges: &Ranges,
    guess: &Guess,
) -> Subproblem<'a> {
    let mut subproblem = Subproblem::new(model, cost_function, ranges);
    for t in 0..model.periods() {
        for (n, node) in model.nodes.iter().enumerate() {
            let mut loss = Expr::from(node.full_loss(t, guess.storage[n][t], guess.storage[n][t + 1]));
            if node.evaporation[t] != 0.0 && !node.curve.is_constant() {
                loss = and_change(
                    loss,
                    &subproblem,
                    guess,
                    n,
                    t,
                    node.evaporation[t] * slopes(&subproblem, guess, n, t).1,
                );
            }
            match guess.dry[n][t] {
                Some(true) => drop(subproblem.dry_balance(n, t, loss)),
                Some(false) => subproblem.balance(n, t, &loss),
                None => {
                    let relief = subproblem
                        .programme
                        .variable(Span::new(0.0, loss.constant.max(subproblem.programme.span(&loss).low).max(0.0)));
                    subproblem.balance(n, t, &loss.plus(relief, -1.0));
                }
            }
        }
        subproblem.count_energy(t, |subproblem, l, machine, is_wanted| {
            Plant { guess, machine, l, t, hours: model.hours[t] }.energy(subproblem, is_wanted)
        });
        if cost_function.energy[t] < 0.0 {
            for (l, machine) in model.machines() {
                Plant { guess, machine, l, t, hours: model.hours[t] }
                    .add_curvature(&mut subproblem, -cost_function.energy[t]);
            }
        }
    }
    restrictions::add(&mut subproblem, ranges, Some(guess).filter(|guess| !guess.is_lost));
    for place in cost_function.hinges.iter().map(|hinge| hinge.place) {
        if let Place::LevelRise(n, t) = place {
            let rise = level(&subproblem, guess, n, t + 1).and(&level(&subproblem, guess, n, t), -1.0);
            subproblem.derived.insert(place, rise);
        }
    }
    subproblem.close(|kept, cost_range| {
        let excess = if guess.is_lost { kept.terms.len() as f64 } else { kept.excess(model, guess) };
        Holding::Penalised { price: guess.penalty * cost_range, most: 2.0 * excess + 1.0 / guess.penalty }
    });
    subproblem
}

/// The slopes of a node's level and area at the guess. Those of a finely surveyed curve jump about from row to row, and
/// would trap a descent; so they are taken over part of the trust region, and become exact as that shrinks.
fn slopes(subproblem: &Subproblem, guess: &Guess, n: usize, t: usize) -> (f64, f64) {
    let (curve, mean) = (&subproblem.model.nodes[n].curve, guess.mean(n, t));
    if curve.rows() > FINE_CURVE {
        let region = subproblem.programme.span(&subproblem.mean(n, t));
        let near = region.within(Span::point(mean) + Span::new(-1.0, 1.0) * (SMOOTHING * region.width()));
        if near.width() > subproblem.model.tolerance {
            let [levels, areas] = [near.map(|at| curve.level(at)), near.map(|at| curve.area(at))];
            return (levels.width() / near.width(), areas.width() / near.width());
        }
    }
    curve.slopes(mean)
}

/// The tangent to a node's level as a period starts.
fn level(subproblem: &Subproblem, guess: &Guess, n: usize, t: usize) -> Expr {
    let (curve, storage) = (&subproblem.model.nodes[n].curve, guess.storage[n][t]);
    let slope = curve.slopes(storage).0;
    Expr::from(curve.level(storage) - slope * storage).plus(subproblem.storage[n][t], slope)
}

/// `sum` plus `slope` times the change in a node's mean storage from the guess.
fn and_change(mut sum: Expr, subproblem: &Subproblem, guess: &Guess, n: usize, t: usize, slope: f64) -> Expr {
    sum.constant -= slope * guess.mean(n, t);
    sum.plus(subproblem.storage[n][t], 0.5 * slope).plus(subproblem.storage[n][t + 1], 0.5 * slope)
}

/// A machine in one period.
#[derive(Clone, Copy)]
struct Plant<'a> {
    guess: &'a Guess,
    machine: &'a Machine,
    l: usize,
    t: usize,
    hours: f64,
}

impl Plant<'_> {
    fn level_at_guess(&self, model: &Model, n: usize) -> f64 {
        model.nodes[n].curve.level(self.guess.mean(n, self.t))
    }

    fn discharge_at_guess(&self, tailwater: &Tailwater) -> f64 {
        tailwater.discharge(|l| self.guess.flow[l][self.t], self.hours)
    }

    /// `sum` plus `factor` times the change in a node's mean level.
    fn and_rise(&self, sum: Expr, subproblem: &Subproblem, n: usize, factor: f64) -> Expr {
        let curve = &subproblem.model.nodes[n].curve;
        if curve.is_constant() {
            return sum;
        }
        and_change(sum, subproblem, self.guess, n, self.t, factor * slopes(subproblem, self.guess, n, self.t).0)
    }

    /// The change in the drop from that at the guess.
    fn gain_in_drop(&self, subproblem: &mut Subproblem, is_wanted: bool) -> Expr {
        let gain = self.and_rise(Expr::default(), subproblem, self.machine.upper, 1.0);
        match &self.machine.tailwater {
            Some(tailwater) => gain.and(&self.rise_in_tailwater(subproblem, tailwater, is_wanted), -1.0),
            None => self.machine.lower.into_iter().fold(gain, |gain, n| self.and_rise(gain, subproblem, n, -1.0)),
        }
    }

    /// The change in the higher of the rating curve and the lake below. Where energy is wanted the programme pushes this
    /// down, so it can follow both; otherwise it follows the one that counts at the guess.
    fn rise_in_tailwater(&self, subproblem: &mut Subproblem, tailwater: &Tailwater, is_wanted: bool) -> Expr {
        let (model, rating) = (subproblem.model, &tailwater.rating);
        let (at, discharge) = (self.discharge_at_guess(tailwater), subproblem.discharge(&tailwater.links, self.t));
        let lake = self.machine.lower.map(|n| (n, self.level_at_guess(model, n)));
        let now = lake.map_or(rating.at(at), |(_, level)| level.max(rating.at(at)));
        let by_lake = lake.map(|(n, level)| self.and_rise(Expr::from(level - now), subproblem, n, 1.0));
        if !is_wanted {
            let by_rating = Expr::from(-rating.slope(at) * at).and(&discharge, rating.slope(at));
            return by_lake.filter(|_| rating.at(at) < now).unwrap_or(by_rating);
        }
        let span = subproblem.programme.span(&discharge);
        let corners = rating.corners(span.low, span.high).into_iter().map(|[x, level]| [x, level - now]).collect();
        let by_rating = Fit::Around(at, self.guess.side).down_to(&mut subproblem.programme, &discharge, corners);
        let Some(by_lake) = by_lake else { return by_rating };
        let (rated, held) = (subproblem.programme.span(&by_rating), subproblem.programme.span(&by_lake));
        if rated.low >= held.high {
            return by_rating;
        }
        let higher = subproblem.programme.variable(Span::new(rated.low.max(held.low), rated.high.max(held.high)));
        subproblem.programme.not_negative(Expr::of(higher).and(&by_rating, -1.0));
        subproblem.programme.not_negative(Expr::of(higher).and(&by_lake, -1.0));
        Expr::of(higher)
    }

    /// The flow that counts for energy: exactly where energy is wanted, and otherwise by its tangent.
    fn effective_flow(&self, subproblem: &mut Subproblem, is_wanted: bool) -> Expr {
        let (flow, hours) = (subproblem.get(Place::Flow(self.l, self.t)), self.hours);
        let Some(table) = &self.machine.effective_flow else { return flow };
        if !is_wanted {
            let at = self.guess.flow[self.l][self.t] / hours;
            return Expr::from((table.at(at) - table.slope(at) * at) * hours).and(&flow, table.slope(at));
        }
        let span = subproblem.programme.span(&flow);
        let corners =
            table.corners(span.low / hours, span.high / hours).into_iter().map(|row| row.map(|rate| rate * hours));
        Fit::Hull.up_to(&mut subproblem.programme, &flow, corners.collect())
    }

    /// The most MWh, by the head.
    fn capacity(&self, subproblem: &mut Subproblem, drop: f64, gain: &Expr, is_wanted: bool) -> Expr {
        let (machine, hours) = (self.machine, self.machine.service_hours(self.t, self.hours));
        let Some(table) = &machine.capacity_by_head else { return (machine.capacity * hours).into() };
        if !is_wanted {
            let slope = if table.at(drop) < machine.capacity { table.slope(drop) } else { 0.0 };
            return Expr::from(machine.capacity_at(drop) * hours).and(gain, slope * hours);
        }
        let span = subproblem.programme.span(gain);
        let corners = table.corners(drop + span.low, drop + span.high).into_iter();
        let corners = corners.map(|[head, power]| [head - drop, power * hours]).collect();
        Fit::Around(0.0, self.guess.side).up_to(&mut subproblem.programme, gain, corners)
    }

    fn energy(&self, subproblem: &mut Subproblem, is_wanted: bool) -> Expr {
        let (Self { guess, machine, l, t, hours }, model) = (*self, subproblem.model);
        let drop = machine.drop(|n| self.level_at_guess(model, n), |l| guess.flow[l][t], hours);
        let (rate, flow) = (machine.sign() * machine.rate, machine.effective(guess.flow[l][t], hours));
        let gain = self.gain_in_drop(subproblem, is_wanted);
        let energy = Expr::default().and(&self.effective_flow(subproblem, is_wanted), rate * drop.max(0.0));
        let energy = energy.and(&gain, if drop < 0.0 { 0.0 } else { rate * flow });
        if machine.is_pump {
            return energy;
        }
        let (by_head, installed) =
            (self.capacity(subproblem, drop, &gain, is_wanted), machine.capacity * machine.service_hours(t, hours));
        let (reach, most) =
            (subproblem.programme.span(&energy), subproblem.programme.span(&by_head).map(|most| most.min(installed)));
        let headroom = most.low - rate * flow * subproblem.programme.span(&gain).high;
        if reach.high <= most.low || (is_wanted && self.hold_below_capacity(subproblem, headroom / (rate * drop))) {
            energy
        } else if is_wanted {
            let capped =
                subproblem.programme.variable(Span::new(reach.low.min(most.low) - 0.01 * reach.width(), most.high));
            subproblem.programme.not_negative(energy.plus(capped, -1.0));
            if !by_head.terms.is_empty() {
                subproblem.programme.not_negative(by_head.plus(capped, -1.0));
            }
            Expr::of(capped)
        } else if rate * flow * drop >= machine.capacity_at(drop) * machine.service_hours(t, hours) {
            // Unwanted energy is the lesser of two costs. The one that holds at the guess never understates it.
            by_head
        } else {
            energy
        }
    }

    /// Keeps the flow of a plant that is well below its capacity under the most that stays so, and says whether it did.
    /// That spares a row, and in a large basin those rows cause most of the work. The next step has the row if it needs it.
    fn hold_below_capacity(&self, subproblem: &mut Subproblem, most_flow: f64) -> bool {
        let (model, var) = (subproblem.model, subproblem.flow[self.l][self.t]);
        let (link, least) = (&model.links[self.l], subproblem.programme.spans[var].low);
        let is_bypass = |other: &Link| {
            other.machine.is_none()
                && other.to == link.to
                && other.max[self.t].is_infinite()
                && other.ramp.is_none()
                && other.max_by_storage.is_none()
        };
        let is_held = is_large_basin(model)
            && self.machine.effective_flow.is_none()
            && model.priorities.is_empty()
            && most_flow.is_finite()
            && self.guess.flow[self.l][self.t].max(least) < WELL_BELOW * most_flow
            && link.ramp.is_none()
            && model.nodes[link.from].links_out.iter().any(|l| is_bypass(&model.links[*l]));
        if is_held {
            subproblem.confine(var, Span::new(least, most_flow));
        }
        is_held
    }

    /// A plant that raises its own tailwater gains less from each further hm3. With this second-order term, a step finds
    /// the flow at which that balances, and does not swing from one end of its trust region to the other.
    fn add_curvature(&self, subproblem: &mut Subproblem, price: f64) {
        let Some(tailwater) = &self.machine.tailwater else { return };
        let (discharge, rating) = (self.discharge_at_guess(tailwater), &tailwater.rating);
        if self.machine.lower.is_some_and(|n| self.level_at_guess(subproblem.model, n) > rating.at(discharge)) {
            return;
        }
        let square = price * self.machine.rate * rating.slope(discharge).max(0.0) / self.hours;
        let (var, at) = (subproblem.flow[self.l][self.t], self.guess.flow[self.l][self.t]);
        subproblem.programme.square[var] += square;
        subproblem.programme.charge(&Expr::from(at * at).plus(var, -2.0 * at), square);
    }
}
