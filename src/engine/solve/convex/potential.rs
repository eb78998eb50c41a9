//! A cut that McCormick's envelopes miss: a reservoir's plants cannot get more height out of its water than went in.
//!
//! Multiply Eq. 9 by the level. The storage term is then, all but for the curve's bends, the change in the reservoir's
//! potential, the integral of level over storage; and those changes cancel over the horizon. Without this, a relaxation
//! releases at the highest head while it stores at the lowest, and gains by pumping water round.

use super::ranges::Ranges;
use super::subproblem::Subproblem;
use crate::engine::model::{Curve, Place};
use crate::engine::solve::programme::{Expr, Span, Var};

/// The slices of storage over which the error from the curve's bends is bounded.
const SLICES: usize = 32;

/// One reservoir's chain of cuts.
pub struct Potential {
    node: usize,
    /// Heights are counted from this level.
    datum: f64,
    /// The potential at the start and at each period's end.
    potentials: Vec<Var>,
    /// The most by which the mean level along a fall, and along a rise, strays against the cut from the level midway.
    stray: [f64; 2],
}

impl Potential {
    pub fn new(subproblem: &mut Subproblem, ranges: &Ranges, node: usize) -> Self {
        let (curve, spans) = (&subproblem.model.nodes[node].curve, &ranges.storage[node]);
        let all = spans.iter().fold(spans[0], |all, span| Span::new(all.low.min(span.low), all.high.max(span.high)));
        let datum = curve.level(all.low);
        let potential = |storage: f64| {
            let add = |(sum, from): (f64, f64), to: f64| {
                (sum + (to - from) * (0.5 * (curve.level(from) + curve.level(to)) - datum), to)
            };
            curve.corners(all.low, storage).fold((0.0, all.low), add).0
        };
        let potentials = spans.iter().map(|span| subproblem.programme.variable(span.map(potential))).collect();
        Self { node, datum, potentials, stray: [-1.0, 1.0].map(|side| stray(curve, all, side)) }
    }

    /// Adds one period's cut. For each link, `energies` has its MWh and `landings` its [`landing`], where there is one.
    pub fn cut(
        &self,
        subproblem: &mut Subproblem,
        ranges: &Ranges,
        t: usize,
        (level, loss): (&Expr, &Expr),
        (energies, landings): (&[Option<Expr>], &[Option<Expr>]),
    ) {
        let (model, n) = (subproblem.model, self.node);
        let node = &model.nodes[n];
        let height = Expr::from(-self.datum).and(level, 1.0);
        let heights = ranges.mean[n][t].map(|storage| node.curve.level(storage) - self.datum);
        // The plane that touches water x height along one amount of water and one height.
        let plane = |water: &Expr, at_water: f64, at_height: f64| {
            Expr::from(-at_water * at_height).and(water, at_height).and(&height, at_water)
        };
        // For a machine that works from this level: flow x height from its energy, with the other level at one end.
        let from_energy = |subproblem: &Subproblem, l: usize, is_pump: bool| {
            let machine =
                model.links[l].machine.as_ref().filter(|m| m.upper == n && m.is_pump == is_pump && m.rate > 0.0)?;
            let energy = energies[l].as_ref().filter(|_| ranges.drop(model, machine, t).low >= 0.0)?;
            let below = ranges.below(model, machine, t);
            let at_one_end = Expr::default().plus(subproblem.flow[l][t], if is_pump { below.high } else { below.low });
            let lower = landings[l].clone().unwrap_or(at_one_end);
            Some(
                lower
                    .and(energy, machine.sign() / machine.rate)
                    .plus(subproblem.flow[l][t], machine.offset - self.datum),
            )
        };

        // What goes in, at its most, less what comes out, at its least.
        let mut surplus = Expr::default()
            .and(&height, node.inflow[t])
            .plus(self.potentials[t], 1.0)
            .plus(self.potentials[t + 1], -1.0);
        for &l in &node.links_in {
            if !model.links[l].is_immediate() {
                let least = model.links[l].arriving(t, |source| ranges.flow[l][source].low);
                surplus =
                    surplus.and(&plane(&subproblem.and_arriving(Expr::default(), l, t), least, heights.high), 1.0);
                continue;
            }
            let by_plane = || plane(&subproblem.get(Place::Flow(l, t)), ranges.flow[l][t].low, heights.high);
            let landed = landings[l].clone().map(|landing| landing.plus(subproblem.flow[l][t], -self.datum));
            surplus = surplus.and(&landed.or_else(|| from_energy(subproblem, l, true)).unwrap_or_else(by_plane), 1.0);
        }
        for &(d, fraction) in &node.returns {
            surplus = surplus.and(
                &plane(&subproblem.get(Place::Delivered(d, t)), ranges.delivered[d][t].low, heights.high),
                fraction,
            );
        }
        for &l in &node.links_out {
            let by_plane = || plane(&subproblem.get(Place::Flow(l, t)), ranges.flow[l][t].low, heights.low);
            surplus = surplus.and(&from_energy(subproblem, l, false).unwrap_or_else(by_plane), -1.0);
        }
        if !node.demands.is_empty() {
            let delivered = node
                .demands
                .iter()
                .fold(Expr::default(), |sum, d| sum.and(&subproblem.get(Place::Delivered(*d, t)), 1.0));
            let span = node.demands.iter().fold(Span::point(0.0), |sum, d| sum + ranges.delivered[*d][t]);
            let product = subproblem.programme.variable(Span::new(span.low * heights.low, span.high * heights.high));
            subproblem.programme.not_negative(Expr::of(product).and(&plane(&delivered, span.low, heights.low), -1.0));
            subproblem.programme.not_negative(Expr::of(product).and(&plane(&delivered, span.high, heights.high), -1.0));
            surplus = surplus.plus(product, -1.0);
        }
        let full = ranges.full_loss(model, n, t);
        let least_loss = if ranges.dry[n][t] == Some(false) { full.low } else { full.low.min(0.0) };
        surplus = surplus.and(&plane(loss, least_loss, heights.low), -1.0);

        // The fall is at most all that leaves; the rise is the fall plus the net change.
        let most_fall = subproblem
            .and_remaining(Expr::from(full.high.max(0.0) - node.inflow[t].min(0.0)), n, t, 1.0)
            .plus(subproblem.storage[n][t + 1], -1.0);
        let [on_fall, on_rise] = self.stray;
        surplus = surplus
            .and(&most_fall, on_fall + on_rise)
            .plus(subproblem.storage[n][t + 1], on_rise)
            .plus(subproblem.storage[n][t], -on_rise);
        // Rounding in the sums above must not cut off a true schedule.
        surplus.constant += 1e-12 * subproblem.programme.span(&surplus).magnitude();
        subproblem.programme.not_negative(surplus);
    }
}

/// A plant's flow times the level of the reservoir `n` that it discharges into. Both reservoirs' cuts use it, so the
/// water cannot fall to the lowest level of `n` and yet arrive at its highest.
pub fn landing(subproblem: &mut Subproblem, ranges: &Ranges, (l, t): (usize, usize), n: usize, level: &Expr) -> Expr {
    let (flow, flows) = (subproblem.flow[l][t], ranges.flow[l][t]);
    let levels = ranges.level(subproblem.model, n, t);
    let above_lowest = subproblem.programme.variable(Span::new(0.0, flows.high * levels.width()));
    subproblem.programme.not_negative(Expr::default().plus(flow, levels.width()).plus(above_lowest, -1.0));
    subproblem
        .programme
        .not_negative(Expr::from(-flows.high * levels.low).and(level, flows.high).plus(above_lowest, -1.0));
    Expr::of(above_lowest).plus(flow, levels.low)
}

/// The most by which a curve's mean over any stretch of `all` lies above (`side` 1) or below (-1) its middle value.
///
/// A bend of slope s, at a distance d from the middle of a stretch of half-length r, adds s (r - d)^2 / 4r to the mean.
fn stray(curve: &Curve, all: Span, side: f64) -> f64 {
    let corners: Vec<f64> = curve.corners(all.low, all.high).collect();
    let slope = |from: f64, to: f64| (curve.level(to) - curve.level(from)) / (to - from);
    let bends: Vec<(f64, f64)> =
        corners.windows(3).map(|c| (c[1], (side * (slope(c[1], c[2]) - slope(c[0], c[1]))).max(0.0))).collect();
    let over_slice = |slice: usize| {
        let middles = Span::new(all.at(slice as f64 / SLICES as f64), all.at((slice + 1) as f64 / SLICES as f64));
        let reach = (middles.high - all.low).min(all.high - middles.low).min(0.5 * all.width());
        let adds = |(corner, bend): &(f64, f64)| {
            let past = (reach - (corner - middles.hold(*corner)).abs()).max(0.0);
            bend * past * past / (4.0 * reach)
        };
        bends.iter().map(adds).sum::<f64>()
    };
    (0..SLICES).map(over_slice).fold(0.0, f64::max)
}
