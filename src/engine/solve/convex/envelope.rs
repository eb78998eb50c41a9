//! A relaxation: a programme that admits every schedule within some ranges, at no more than its true cost.
//!
//! Each curve is replaced by the convex hull of its corners, which holds whatever its shape. Each product of flow and
//! head is replaced by McCormick's (1976) envelope, on whichever side the price of energy pushes it.

use super::aim::Aim;
use super::frame::Frame;
use super::potential::{self, Potential};
use super::ranges::Ranges;
use crate::engine::model::{Link, Machine, Model};
use crate::engine::solve::programme::{Expr, Span};

/// The programme, and what stands in it for each quantity that is not linear.
pub struct Relaxation<'a> {
    pub frame: Frame<'a>,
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

pub fn relax<'a>(model: &'a Model, aim: &'a Aim, ranges: &Ranges) -> Relaxation<'a> {
    let mut relaxation = Relaxation { frame: Frame::new(model, aim, ranges), energies: Vec::new(), losses: Vec::new() };
    let bends = super::linearise::bends(model, aim);
    let has_plant = |n: &usize| bends[*n] && model.nodes[*n].links_out.iter().any(|l| model.links[*l].is_turbine());
    let with_plants: Vec<usize> = (0..model.nodes.len()).filter(has_plant).collect();
    let potentials: Vec<Potential> =
        with_plants.iter().map(|n| Potential::new(&mut relaxation.frame, ranges, *n)).collect();
    for t in 0..model.periods() {
        let frame = &mut relaxation.frame;
        let surfaces: Vec<Surface> = (0..model.nodes.len()).map(|n| surface(frame, ranges, n, t, bends[n])).collect();
        let losses: Vec<Expr> =
            surfaces.iter().enumerate().map(|(n, surface)| balance(frame, ranges, n, t, surface)).collect();
        let mut energies = vec![None; model.links.len()];
        for (l, link) in model.links.iter().enumerate().filter(|_| aim.counts_energy(t)) {
            if let Some(machine) = &link.machine {
                let energy = energy(frame, ranges, &surfaces, machine, (l, t), aim.energy[t] <= 0.0);
                frame.earn(t, &energy);
                energies[l] = Some(energy);
            }
        }
        let landing = |(l, link): (usize, &Link)| {
            let n = link.machine.filter(|machine| !machine.is_pump)?.lower.filter(|n| with_plants.contains(n))?;
            Some(potential::landing(frame, ranges, (l, t), n, &surfaces[n].level))
        };
        let landings: Vec<Option<Expr>> = model.links.iter().enumerate().map(landing).collect();
        for (potential, n) in potentials.iter().zip(&with_plants) {
            potential.cut(frame, ranges, t, (&surfaces[*n].level, &losses[*n]), (&energies, &landings));
        }
        relaxation.energies.extend(energies.into_iter().enumerate().filter_map(|(l, energy)| Some((l, t, energy?))));
        let inexact = losses.into_iter().enumerate().filter(|(_, loss)| !loss.terms.is_empty());
        relaxation.losses.extend(inexact.map(|(n, loss)| (n, t, loss)));
    }
    relaxation.frame.close();
    relaxation
}

fn surface(frame: &mut Frame, ranges: &Ranges, n: usize, t: usize, bends: bool) -> Surface {
    let (curve, span) = (&frame.model.nodes[n].curve, ranges.mean[n][t]);
    let mut surface = Surface { level: curve.level(span.low).into(), area: curve.area(span.low).into() };
    if !bends || span.width() <= 0.0 {
        return surface;
    }
    // The mean storage, its level and its area are one and the same blend of the corners.
    let mut apart = Expr::from(span.low).and(&frame.mean(n, t), -1.0);
    let mut unused = Expr::from(1.0);
    for corner in curve.corners(span.low, span.high).skip(1) {
        let blend = frame.programme.variable(Span::new(0.0, 1.0));
        surface.level.terms.push((blend, curve.level(corner) - surface.level.constant));
        surface.area.terms.push((blend, curve.area(corner) - surface.area.constant));
        (apart, unused) = (apart.plus(blend, corner - span.low), unused.plus(blend, -1.0));
    }
    frame.programme.zero(apart);
    if unused.terms.len() > 1 {
        frame.programme.not_negative(unused);
    }
    surface
}

/// Adds a node's balance. Returns its loss.
fn balance(frame: &mut Frame, ranges: &Ranges, n: usize, t: usize, surface: &Surface) -> Expr {
    let model = frame.model;
    let node = &model.nodes[n];
    let mut loss = Expr::from(node.seepage[t]);
    if node.evaporation[t] != 0.0 {
        loss = loss.and(&surface.area, node.evaporation[t]);
    }
    match ranges.dry[n][t] {
        Some(true) => return frame.dry_balance(n, t, loss),
        Some(false) => {}
        None => {
            // Losses fall short only where nothing remains. This is the hull of that choice.
            let present = ranges.storage[n][t] + ranges.entering(model, n, t);
            let full = ranges.full_loss(model, n, t);
            let most_relief = (full.high - present.low.max(0.0)).max(0.0);
            let most_remaining =
                (ranges.storage[n][t + 1] + ranges.leaving(model, n, t)).high.min((present - full).high).max(0.0);
            let dryness = frame.programme.variable(Span::new(0.0, 1.0));
            let room = frame.and_remaining(Expr::from(most_remaining).plus(dryness, -most_remaining), n, t, -1.0);
            frame.programme.not_negative(room);
            loss = loss.plus(dryness, -most_relief);
            frame.programme.not_negative(Expr::from(-full.low.min(0.0)).and(&loss, 1.0));
        }
    }
    frame.balance(n, t, &loss);
    loss
}

/// The drop between two levels, cut at 0 (Eq. 4).
fn head(frame: &mut Frame, surfaces: &[Surface], machine: &Machine, span: Span) -> Expr {
    let mut drop = Expr::from(-machine.offset).and(&surfaces[machine.upper].level, 1.0);
    if let Some(lower) = machine.lower {
        drop = drop.and(&surfaces[lower].level, -1.0);
    }
    if span.low >= 0.0 {
        return drop;
    }
    let head = frame.programme.variable(Span::new(0.0, span.high));
    let chord = span.high / span.width();
    frame.programme.not_negative(Expr::of(head).and(&drop, -1.0));
    frame.programme.not_negative(Expr::from(-chord * span.low).and(&drop, chord).plus(head, -1.0));
    Expr::of(head)
}

fn energy(
    frame: &mut Frame,
    ranges: &Ranges,
    surfaces: &[Surface],
    machine: &Machine,
    (l, t): (usize, usize),
    is_wanted: bool,
) -> Expr {
    let (drops, flows, flow) = (ranges.drop(frame.model, machine, t), ranges.flow[l][t], frame.flow[l][t]);
    if drops.high <= 0.0 {
        return Expr::default();
    }
    let (heads, head) = (drops.map(|drop| drop.max(0.0)), head(frame, surfaces, machine, drops));
    let (rate, capacity) = (machine.rate, machine.capacity * frame.model.hours[t]);
    // The plane that touches rate x flow x head along one flow and one head.
    let plane = |at_flow: f64, at_head: f64| {
        Expr::from(-rate * at_flow * at_head).plus(flow, rate * at_head).and(&head, rate * at_flow)
    };
    let reach = Span::new(flows.low * heads.low, flows.high * heads.high) * rate;
    let is_exact = heads.width() <= 0.0 || flows.width() <= 0.0;
    let is_pushed_up = is_wanted != machine.is_pump;

    let mut gross = plane(flows.low, heads.high);
    if is_pushed_up && !(is_exact && reach.high <= capacity) {
        let most = frame.programme.variable(reach.map(|energy| energy.min(capacity)));
        frame.programme.not_negative(gross.plus(most, -1.0));
        if !is_exact {
            // Beyond the flow that fills the plant at its lowest head, more flow adds nothing.
            let useful = if heads.low * rate > 0.0 { flows.hold(capacity / (rate * heads.low)) } else { flows.high };
            frame.programme.not_negative(plane(useful, heads.low).plus(most, -1.0));
        }
        gross = Expr::of(most);
    } else if !is_pushed_up {
        if !is_exact {
            let least = frame.programme.variable(reach);
            frame.programme.not_negative(Expr::of(least).and(&plane(flows.low, heads.low), -1.0));
            frame.programme.not_negative(Expr::of(least).and(&plane(flows.high, heads.high), -1.0));
            gross = Expr::of(least);
        }
        if reach.high > capacity {
            // The chord lies below the lesser of energy and capacity.
            let first = reach.low.min(capacity);
            let slope = if reach.low < capacity { (capacity - first) / reach.width() } else { 0.0 };
            gross = Expr::from(first - slope * reach.low).and(&gross, slope);
        }
    }
    Expr::default().and(&gross, machine.sign())
}
