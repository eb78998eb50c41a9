//! The cost of all later periods, as a function of the storages that an allocation leaves.

use super::{Allocator, PiecewiseCost};

/// The future weighs this much, so that of two equal gains the nearer is taken.
const PATIENCE: f64 = 0.999;

/// Beyond any cost.
const BOUNDLESS: f64 = 1e40;

/// Planes, the highest of which is a convex function of the reservoirs' storages (Benders 1962).
#[derive(Debug, Clone, Default)]
pub struct Cuts {
    /// The number of reservoirs.
    pub width: usize,
    /// For each plane, its height at no storage and then its slopes.
    pub planes: Vec<f64>,
}

impl Cuts {
    /// One plane, by its place; any place past the last starts over.
    fn plane(&self, index: usize) -> &[f64] {
        let length = self.width + 1;
        &self.planes[index % (self.planes.len() / length) * length..][..length]
    }

    /// The slopes of the plane that is highest at some storages.
    pub fn slopes_at(&self, storage: &[f64]) -> &[f64] {
        &self.plane(self.highest(storage).0)[1..]
    }

    /// The place of the plane that is highest at some storages, and its height there.
    pub fn highest(&self, storage: &[f64]) -> (usize, f64) {
        let height =
            |plane: &[f64]| plane[1..].iter().zip(storage).fold(plane[0], |sum, (slope, held)| sum + slope * held);
        let heights = self.planes.chunks_exact(self.width + 1).map(height).enumerate();
        heights.fold((0, f64::MIN), |best, other| if other.1 > best.1 { other } else { best })
    }
}

/// The cost of the future: its cuts, less a parabola in each storage.
///
/// Each hm3 raises the head on which the others fall, so a full reservoir's water is worth more, and cuts alone could not follow
/// that. The parabolas are the worth of that potential energy; what is left for the cuts is convex.
#[derive(Clone, Copy)]
pub struct Future<'a> {
    /// Over the reservoirs.
    pub cuts: &'a Cuts,
    /// For each node, its parabola's second derivative.
    pub curvature: &'a [f64],
}

impl Future<'_> {
    /// The slope that a node's parabola adds to the cost.
    pub(super) fn smooth_slope(&self, n: usize, storage: f64) -> f64 {
        -PATIENCE * self.curvature[n] * storage
    }

    fn potential(&self, storage: &[f64]) -> f64 {
        self.curvature.iter().zip(storage).map(|(curvature, held)| 0.5 * curvature * held * held).sum()
    }
}

impl Allocator<'_> {
    /// The share of one more hm3 of storage, at either end of the period, that evaporates.
    fn evaporating(&self, n: usize) -> f64 {
        let node = &self.model.nodes[n];
        let depth = node.evaporation[self.period];
        if depth == 0.0 { 0.0 } else { 0.5 * depth * node.curve.slopes(0.5 * (self.start[n] + self.assumed[n])).1 }
    }

    /// Solves with a few of the cuts, and swaps in the one that is most exceeded until none is. Says whether it could.
    pub(super) fn solve_with(&mut self, Future { cuts, .. }: Future) -> bool {
        let (layout, last) = (self.layout, self.layout.periods - 1);
        let mut lines = std::mem::take(&mut self.lines);
        let line = |n: &usize| {
            let rise = 1.0 / (1.0 + self.evaporating(*n));
            [self.assumed[*n] - rise * self.held(*n, last, self.assumed[*n]), rise]
        };
        lines.clear();
        lines.extend(self.reservoirs.iter().map(line));
        self.simplex.set_cost(
            layout.future(),
            &PiecewiseCost { low: -BOUNDLESS, high: BOUNDLESS, slope: PATIENCE, corners: Vec::new() },
        );
        for slot in 0..layout.cuts {
            self.simplex
                .set_cost(layout.cut(slot), &PiecewiseCost { high: 1e3 * BOUNDLESS, ..PiecewiseCost::default() });
        }
        let (mut left, mut is_solved) = (std::mem::take(&mut self.left), false);
        for _ in 0..20 + 6 * layout.cuts {
            let tolerance = self.write_cuts(cuts, &lines);
            is_solved = self.simplex.solve();
            left.clear();
            let storage =
                |(n, [base, rise]): (&usize, &[f64; 2])| base + rise * self.simplex.value(layout.held(*n, last));
            left.extend(self.reservoirs.iter().zip(&lines).map(storage));
            let (cut, height) = cuts.highest(&left);
            let idle = (0..layout.cuts).filter(|slot| self.simplex.is_basic(layout.cut(*slot)));
            let slackest =
                idle.max_by(|a, b| self.simplex.value(layout.cut(*a)).total_cmp(&self.simplex.value(layout.cut(*b))));
            match slackest {
                Some(slot) if height > self.simplex.value(layout.future()) + 4.0 * tolerance => self.slots[slot] = cut,
                _ => break,
            }
        }
        (self.lines, self.left) = (lines, left);
        is_solved
    }

    /// Writes the rows of the cuts in the slots. `lines` give each storage from what stays in its reservoir.
    /// Returns by how much rounding may make one seem exceeded.
    fn write_cuts(&mut self, cuts: &Cuts, lines: &[[f64; 2]]) -> f64 {
        let (layout, last, mut size) = (self.layout, self.layout.periods - 1, f64::MIN_POSITIVE);
        for (slot, cut) in self.slots.iter().enumerate() {
            let plane = cuts.plane(*cut);
            let slopes = || plane[1..].iter().zip(lines).zip(&self.reservoirs);
            self.simplex.targets[layout.cut(slot)] =
                plane[0] + slopes().map(|((slope, [base, _]), _)| slope * base).sum::<f64>();
            size = size.max(
                plane[0].abs() + slopes().map(|((slope, _), n)| slope.abs() * (self.start[*n] + 1.0)).sum::<f64>(),
            );
        }
        let tolerance = 1e-12 * size;
        for (place, ([_, rise], n)) in lines.iter().zip(&self.reservoirs).enumerate() {
            self.entries.clear();
            self.entries.push((layout.held(*n, last), 1.0));
            let in_cut = |(slot, cut): (usize, &usize)| (layout.cut(slot), -rise * cuts.plane(*cut)[1 + place]);
            self.entries.extend(self.slots.iter().enumerate().map(in_cut));
            self.simplex.set_entries(layout.held(*n, last), &self.entries, 1e-3 * self.model.tolerance);
        }
        self.entries.clear();
        for row in (0..layout.cuts).map(|slot| layout.cut(slot)) {
            self.entries.push((row, 1.0));
            self.simplex.set_entries(row, &[(row, -1.0)], tolerance);
        }
        self.simplex.set_entries(layout.future(), &self.entries, tolerance);
        tolerance
    }

    /// Adds to `planes` the cut that touches the cost of this period and all after it at the storages it started from.
    /// The allocation must be of one period alone.
    pub fn add_cut(&self, future: Future, planes: &mut Vec<f64>) {
        if let Some(last) = planes.len().checked_sub(1 + self.reservoirs.len()).filter(|_| self.has_failed) {
            return planes.extend_from_within(last..);
        }
        let cost_of = |(variable, cost): (usize, &PiecewiseCost)| {
            let value = self.simplex.value(variable);
            cost.at_corners(value) + if variable < self.layout.rows() { 0.0 } else { cost.slope * value }
        };
        let cuts = self.layout.cut(0)..self.layout.rows();
        let own =
            self.costs[..self.layout.future()].iter().enumerate().filter(|(variable, _)| !cuts.contains(variable));
        let later = self.simplex.value(self.layout.future()) - future.potential(&self.end);
        let cost = own.map(cost_of).sum::<f64>() + self.energy_correction() + PATIENCE * later;
        let first = planes.len();
        planes.push(cost + future.potential(&self.start));
        for &n in &self.reservoirs {
            let slope = future.curvature[n] * self.start[n] - self.water_value(n);
            planes[first] -= slope * self.start[n];
            planes.push(slope);
        }
    }

    /// The gain from one more hm3 in a reservoir as the period starts.
    pub fn water_value(&self, n: usize) -> f64 {
        -self.simplex.multiplier(n) * (1.0 - self.evaporating(n)) - self.head_cost[n]
    }
}
