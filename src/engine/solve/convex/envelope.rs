//! A relaxation: a programme that admits every schedule within some ranges, at no more than its true cost.
//!
//! Each curve is replaced by the convex hull of its corners, which holds whatever its shape. Each product of flow and
//! head is replaced by McCormick's (1976) envelope, on whichever side the price of energy pushes it.

use super::cost_function::CostFunction;
use super::fit::Fit;
use super::kept::Holding;
use super::potential::{self, Potential};
use super::ranges::Ranges;
use super::restrictions;
use super::subproblem::Subproblem;
use crate::engine::model::{Curve, Link, Machine, Model, Place, Tailwater};
use crate::engine::solve::programme::{Expr, Span, Var};

/// The pieces in which the energy lost to a rising tailwater is bounded.
const TAILWATER_PIECES: usize = 12;

/// A curve with more pieces than this is taken through some of its corners, give or take what the others stray from that.
const MOST_PIECES: usize = 16;

/// The programme, and what stands in it for each quantity that is not linear.
pub struct Relaxation<'a> {
    pub subproblem: Subproblem<'a>,
    /// Link, period, and MWh.
    pub energies: Vec<(usize, usize, Expr)>,
    /// Node, period, and hm3 lost.
    pub losses: Vec<(usize, usize, Expr)>,
}

/// A node's level and area in one period.
struct Surface {
    level: Expr,
    area: Expr,
}

pub fn relax<'a>(model: &'a Model, cost_function: &'a CostFunction, ranges: &Ranges) -> Relaxation<'a> {
    let mut relaxation = Relaxation {
        subproblem: Subproblem::new(model, cost_function, ranges),
        energies: Vec::new(),
        losses: Vec::new(),
    };
    let bends = super::linearise::bends(model, cost_function);
    let has_plant = |n: &usize| bends[*n] && model.nodes[*n].links_out.iter().any(|l| model.links[*l].is_turbine());
    let with_plants: Vec<usize> = (0..model.nodes.len()).filter(has_plant).collect();
    let potentials: Vec<Potential> =
        with_plants.iter().map(|n| Potential::new(&mut relaxation.subproblem, ranges, *n)).collect();
    for t in 0..model.periods() {
        let subproblem = &mut relaxation.subproblem;
        let surfaces: Vec<Surface> =
            (0..model.nodes.len()).map(|n| surface(subproblem, ranges, n, t, bends[n])).collect();
        let losses: Vec<Expr> =
            surfaces.iter().enumerate().map(|(n, surface)| balance(subproblem, ranges, n, t, surface)).collect();
        let energies = subproblem.count_energy(t, |subproblem, l, machine, is_wanted| {
            energy(subproblem, ranges, &surfaces, machine, (l, t), is_wanted)
        });
        let landing = |(l, link): (usize, &Link)| {
            let n =
                link.machine.as_ref().filter(|machine| !machine.is_pump)?.lower.filter(|n| with_plants.contains(n))?;
            Some(potential::landing(subproblem, ranges, (l, t), n, &surfaces[n].level))
        };
        let landings: Vec<Option<Expr>> = model.links.iter().enumerate().map(landing).collect();
        for (potential, n) in potentials.iter().zip(&with_plants) {
            potential.cut(subproblem, ranges, t, (&surfaces[*n].level, &losses[*n]), (&energies, &landings));
        }
        relaxation.energies.extend(energies.into_iter().enumerate().filter_map(|(l, energy)| Some((l, t, energy?))));
        let inexact = losses.into_iter().enumerate().filter(|(_, loss)| !loss.terms.is_empty());
        relaxation.losses.extend(inexact.map(|(n, loss)| (n, t, loss)));
    }
    restrictions::add(&mut relaxation.subproblem, ranges, None);
    relaxation.subproblem.close(|_, _| Holding::Relaxed);
    relaxation
}

fn surface(subproblem: &mut Subproblem, ranges: &Ranges, n: usize, t: usize, bends: bool) -> Surface {
    let (curve, span) = (&subproblem.model.nodes[n].curve, ranges.mean[n][t]);
    let mut surface = Surface { level: curve.level(span.low).into(), area: curve.area(span.low).into() };
    if !bends || span.width() <= 0.0 {
        return surface;
    }
    let corners: Vec<f64> = curve.corners(span.low, span.high).collect();
    let stride = (corners.len() - 1).div_ceil(MOST_PIECES);
    let stretches =
        (0..corners.len() - 1).step_by(stride).map(|first| &corners[first..corners.len().min(first + stride + 1)]);
    if stride > 1 {
        for (quantity, at) in
            [(&mut surface.level, Curve::level as fn(&Curve, f64) -> f64), (&mut surface.area, Curve::area)]
        {
            let strays = stretches.clone().flat_map(|stretch| {
                let (first, last) = (stretch[0], stretch[stretch.len() - 1]);
                let chord = Span::new(at(curve, first), at(curve, last));
                stretch.iter().map(move |corner| at(curve, *corner) - chord.at((corner - first) / (last - first)))
            });
            quantity.terms.push((subproblem.programme.variable(strays.fold(Span::point(0.0), Span::with)), 1.0));
        }
    }
    // The mean storage, its level and its area are one and the same blend of the corners.
    let mut apart = Expr::from(span.low).and(&subproblem.mean(n, t), -1.0);
    let mut unused = Expr::from(1.0);
    for corner in stretches.map(|stretch| stretch[stretch.len() - 1]) {
        let blend = subproblem.programme.variable(Span::new(0.0, 1.0));
        surface.level.terms.push((blend, curve.level(corner) - surface.level.constant));
        surface.area.terms.push((blend, curve.area(corner) - surface.area.constant));
        (apart, unused) = (apart.plus(blend, corner - span.low), unused.plus(blend, -1.0));
    }
    subproblem.programme.zero(apart);
    if unused.terms.len() > 1 {
        subproblem.programme.not_negative(unused);
    }
    surface
}

/// Adds a node's balance. Returns its loss.
fn balance(subproblem: &mut Subproblem, ranges: &Ranges, n: usize, t: usize, surface: &Surface) -> Expr {
    let model = subproblem.model;
    let node = &model.nodes[n];
    let mut loss = Expr::from(node.seepage[t]);
    if node.evaporation[t] != 0.0 {
        loss = loss.and(&surface.area, node.evaporation[t]);
    }
    match ranges.dry[n][t] {
        Some(true) => return subproblem.dry_balance(n, t, loss),
        Some(false) => {}
        None => {
            // Losses fall short only where nothing remains. This is the hull of that choice.
            let present = ranges.storage[n][t] + ranges.entering(model, n, t);
            let full = ranges.full_loss(model, n, t);
            let most_relief = (full.high - present.low.max(0.0)).max(0.0);
            let most_remaining =
                (ranges.storage[n][t + 1] + ranges.leaving(model, n, t)).high.min((present - full).high).max(0.0);
            let dryness = subproblem.programme.variable(Span::new(0.0, 1.0));
            let room = subproblem.and_remaining(Expr::from(most_remaining).plus(dryness, -most_remaining), n, t, -1.0);
            subproblem.programme.not_negative(room);
            loss = loss.plus(dryness, -most_relief);
            subproblem.programme.not_negative(Expr::from(-full.low.min(0.0)).and(&loss, 1.0));
        }
    }
    subproblem.balance(n, t, &loss);
    loss
}

/// The drop between two levels, cut at 0 (Eq. 4).
fn head(subproblem: &mut Subproblem, ranges: &Ranges, surfaces: &[Surface], machine: &Machine, t: usize) -> Expr {
    let span = ranges.drop(subproblem.model, machine, t);
    let mut drop = Expr::from(-machine.offset).and(&surfaces[machine.upper].level, 1.0);
    if let Some(tailwater) = &machine.tailwater {
        let below = subproblem.programme.variable(ranges.below(subproblem.model, machine, t));
        let (discharge, reach) =
            (subproblem.discharge(&tailwater.links, t), ranges.discharge(subproblem.model, tailwater, t));
        let rated =
            Fit::Hull.down_to(&mut subproblem.programme, &discharge, tailwater.rating.corners(reach.low, reach.high));
        for level in machine.lower.map(|lower| &surfaces[lower].level).into_iter().chain([&rated]) {
            subproblem.programme.not_negative(Expr::of(below).and(level, -1.0));
        }
        drop = drop.plus(below, -1.0);
    } else if let Some(lower) = machine.lower {
        drop = drop.and(&surfaces[lower].level, -1.0);
    }
    if span.low >= 0.0 {
        return drop;
    }
    let head = subproblem.programme.variable(Span::new(0.0, span.high));
    let chord = span.high / span.width();
    subproblem.programme.not_negative(Expr::of(head).and(&drop, -1.0));
    subproblem.programme.not_negative(Expr::from(-chord * span.low).and(&drop, chord).plus(head, -1.0));
    Expr::of(head)
}

/// The variable for the flow that counts for energy, and its range. It is held only on the side that the cost pushes it to.
fn effective_flow(
    subproblem: &mut Subproblem,
    machine: &Machine,
    (l, t): (usize, usize),
    flows: Span,
    is_pushed_up: bool,
) -> (Var, Span) {
    let (flow, hours) = (subproblem.get(Place::Flow(l, t)), subproblem.model.hours[t]);
    let Some(table) = &machine.effective_flow else { return (subproblem.flow[l][t], flows) };
    let span = flows.map(|flow| machine.effective(flow, hours));
    let effective = subproblem.programme.variable(span);
    // Over a range this narrow, a slope would be mostly rounding.
    if flows.width() > subproblem.model.tolerance {
        let corners = table.corners(flows.low / hours, flows.high / hours);
        let corners = corners.into_iter().map(|row| row.map(|rate| rate * hours)).collect();
        let room = if is_pushed_up {
            Fit::Hull.up_to(&mut subproblem.programme, &flow, corners).plus(effective, -1.0)
        } else {
            Expr::of(effective).and(&Fit::Hull.down_to(&mut subproblem.programme, &flow, corners), -1.0)
        };
        subproblem.programme.not_negative(room);
    }
    (effective, span)
}

/// Ceilings on flow times head where the tailwater rises with the flow. Flow times tailwater is at least a function of the
/// plant's own flow, which McCormick's envelope cannot see; so only flow times the upper level is left to that.
fn flow_times_head(
    subproblem: &mut Subproblem,
    ranges: &Ranges,
    (machine, Tailwater { rating, .. }): (&Machine, &Tailwater),
    level: &Expr,
    (l, t): (usize, usize),
) -> Vec<Expr> {
    let (flow, flows, hours) = (subproblem.get(Place::Flow(l, t)), ranges.flow[l][t], subproblem.model.hours[t]);
    if flows.width() <= 0.0 || rating.rows().windows(2).any(|pair| pair[1][1] < pair[0][1]) {
        return Vec::new();
    }
    let datum = rating.at(flows.low / hours);
    let even = (0..=TAILWATER_PIECES).map(|piece| flows.at(piece as f64 / TAILWATER_PIECES as f64));
    let mut marks: Vec<f64> =
        even.chain(rating.rows().iter().map(|[discharge, _]| flows.hold(discharge * hours))).collect();
    marks.sort_by(f64::total_cmp);
    marks.dedup();
    let rise = |flow: f64| rating.at(flow / hours) - datum;
    // Between two marks the product is a parabola, which sags below its chord by a quarter of rise times run.
    let sag = |pair: &[f64]| 0.25 * (rise(pair[1]) - rise(pair[0])) * (pair[1] - pair[0]);
    let corner = |(index, flow): (usize, &f64)| {
        let beside = marks[index.saturating_sub(1)..marks.len().min(index + 2)].windows(2);
        [*flow, flow * rise(*flow) - beside.map(sag).fold(0.0, f64::max)]
    };
    let lost = Fit::Hull.down_to(&mut subproblem.programme, &flow, marks.iter().enumerate().map(corner).collect());
    let height = Expr::from(-machine.offset - datum).and(level, 1.0);
    let heights = ranges.level(subproblem.model, machine.upper, t) - Span::point(machine.offset + datum);
    let plane = |(at_flow, at_height): (f64, f64)| {
        Expr::from(-at_flow * at_height).and(&flow, at_height).and(&height, at_flow).and(&lost, -1.0)
    };
    [(flows.low, heights.high), (flows.high, heights.low)].map(plane).into()
}

fn energy(
    subproblem: &mut Subproblem,
    ranges: &Ranges,
    surfaces: &[Surface],
    machine: &Machine,
    (l, t): (usize, usize),
    is_wanted: bool,
) -> Expr {
    let (drops, hours) = (ranges.drop(subproblem.model, machine, t), subproblem.model.hours[t]);
    if drops.high <= 0.0 {
        return Expr::default();
    }
    let (heads, head) = (drops.map(|drop| drop.max(0.0)), head(subproblem, ranges, surfaces, machine, t));
    let is_pushed_up = is_wanted != machine.is_pump;
    let (flow, flows) = effective_flow(subproblem, machine, (l, t), ranges.flow[l][t], is_pushed_up);
    let (rate, service_hours) = (machine.rate, machine.service_hours(t, hours));
    let by_head = machine.capacity_by_head.as_ref().map(|table| table.range(heads.low, heads.high));
    let capacities = by_head.map_or(Span::point(machine.capacity), |(least, most)| Span::new(least, most));
    let capacities = capacities.map(|power| power.min(machine.capacity) * service_hours);
    // The plane that touches rate x flow x head along one flow and one head.
    let plane = |at_flow: f64, at_head: f64| {
        Expr::from(-rate * at_flow * at_head).plus(flow, rate * at_head).and(&head, rate * at_flow)
    };
    let reach = Span::new(flows.low * heads.low, flows.high * heads.high) * rate;
    let is_exact = heads.width() <= 0.0 || flows.width() <= 0.0;

    let mut gross = plane(flows.low, heads.high);
    if is_pushed_up && !(is_exact && reach.high <= capacities.low) {
        let capacity = capacities.high;
        let most = subproblem.programme.variable(Span::new(reach.low.min(capacities.low), reach.high.min(capacity)));
        if let Some(table) = machine.capacity_by_head.as_ref().filter(|_| capacities.width() > 0.0) {
            let power = Fit::Hull.up_to(&mut subproblem.programme, &head, table.corners(heads.low, heads.high));
            subproblem.programme.not_negative(Expr::default().and(&power, service_hours).plus(most, -1.0));
        }
        if let Some(tailwater) = machine.tailwater.as_ref().filter(|_| drops.low >= 0.0) {
            let level = &surfaces[machine.upper].level;
            for product in flow_times_head(subproblem, ranges, (machine, tailwater), level, (l, t)) {
                subproblem.programme.not_negative(Expr::default().and(&product, rate).plus(most, -1.0));
            }
        }
        subproblem.programme.not_negative(gross.plus(most, -1.0));
        if !is_exact {
            // Beyond the flow that fills the plant at its lowest head, more flow adds nothing.
            let useful = if heads.low * rate > 0.0 { flows.hold(capacity / (rate * heads.low)) } else { flows.high };
            subproblem.programme.not_negative(plane(useful, heads.low).plus(most, -1.0));
        }
        gross = Expr::of(most);
    } else if !is_pushed_up {
        if !is_exact {
            let least = subproblem.programme.variable(reach);
            subproblem.programme.not_negative(Expr::of(least).and(&plane(flows.low, heads.low), -1.0));
            subproblem.programme.not_negative(Expr::of(least).and(&plane(flows.high, heads.high), -1.0));
            gross = Expr::of(least);
        }
        let capacity = capacities.low;
        if reach.high > capacity {
            // The chord lies below the lesser of energy and capacity.
            let first = reach.low.min(capacity);
            let slope = if reach.low < capacity { (capacity - first) / reach.width() } else { 0.0 };
            gross = Expr::from(first - slope * reach.low).and(&gross, slope);
        }
    }
    Expr::default().and(&gross, machine.sign())
}
