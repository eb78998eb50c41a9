//! What a step and a relaxation share: a variable for each decision, their costs, and the water balance.

use super::aim::{Aim, Cost, Hinge, Place};
use super::ranges::Ranges;
use crate::engine::model::{Model, Schedule, share};
use crate::engine::solve::programme::{Expr, Programme, Span, Var};

/// Straight pieces in the limit on ecological shortage. They lie above the true curve, so the limit holds.
const PIECES: usize = 12;

/// A programme under construction.
pub struct Frame<'a> {
    pub model: &'a Model,
    aim: &'a Aim,
    pub programme: Programme,
    pub storage: Vec<Vec<Var>>,
    pub flow: Vec<Vec<Var>>,
    /// Each delivery is `base` + `sign` x its variable.
    delivered: Vec<Vec<Delivery>>,
    /// For each node and period, the row of its water balance.
    pub balances: Vec<Vec<Option<usize>>>,
    energy: Expr,
}

#[derive(Clone, Copy)]
struct Delivery {
    var: Var,
    base: f64,
    sign: f64,
}

impl<'a> Frame<'a> {
    pub fn new(model: &'a Model, aim: &'a Aim, ranges: &Ranges) -> Self {
        let mut programme = Programme::default();
        programme.constant = aim.constant;
        let mut variables = |spans: &[Vec<Span>]| -> Vec<Vec<Var>> {
            spans.iter().map(|spans| spans.iter().map(|span| programme.variable(*span)).collect()).collect()
        };
        let (storage, flow) = (variables(&ranges.storage), variables(&ranges.flow));
        flow.iter().flatten().zip(aim.flow.iter().flatten()).for_each(|(var, cost)| programme.linear[*var] = *cost);
        storage.iter().zip(&aim.left).for_each(|(vars, cost)| programme.linear[vars[model.periods()]] = *cost);
        let delivered = (0..model.demands.len())
            .map(|d| {
                let each = |(t, span): (usize, &Span)| {
                    delivery(&mut programme, *span, model.demands[d].amount[t], aim.delivered[d][t], aim.shortage[d][t])
                };
                ranges.delivered[d].iter().enumerate().map(each).collect()
            })
            .collect();
        let balances = vec![vec![None; model.periods()]; model.nodes.len()];
        let mut frame = Self { model, aim, programme, storage, flow, delivered, balances, energy: Expr::default() };
        aim.hinges.iter().for_each(|hinge| frame.hinge(hinge));
        frame
    }

    pub fn get(&self, place: Place) -> Expr {
        self.add(Expr::default(), place, 1.0)
    }

    fn add(&self, mut sum: Expr, place: Place, factor: f64) -> Expr {
        match place {
            Place::Storage(n, t) => sum.plus(self.storage[n][t + 1], factor),
            Place::Flow(l, t) => sum.plus(self.flow[l][t], factor),
            Place::Delivered(d, t) => {
                let Delivery { var, base, sign } = self.delivered[d][t];
                sum.constant += factor * base;
                sum.plus(var, factor * sign)
            }
        }
    }

    pub fn mean(&self, n: usize, t: usize) -> Expr {
        Expr::default().plus(self.storage[n][t], 0.5).plus(self.storage[n][t + 1], 0.5)
    }

    /// The start, plus all that enters.
    pub fn present(&self, n: usize, t: usize) -> Expr {
        let node = &self.model.nodes[n];
        let start = Expr { terms: Vec::with_capacity(16), constant: node.inflow[t] }.plus(self.storage[n][t], 1.0);
        let linked = node.links_in.iter().fold(start, |sum, l| sum.plus(self.flow[*l][t], 1.0));
        node.returns.iter().fold(linked, |sum, (d, fraction)| self.add(sum, Place::Delivered(*d, t), *fraction))
    }

    /// `sum` plus `factor` times the water that is let out or kept.
    pub fn and_remaining(&self, sum: Expr, n: usize, t: usize, factor: f64) -> Expr {
        let node = &self.model.nodes[n];
        let linked = node
            .links_out
            .iter()
            .fold(sum.plus(self.storage[n][t + 1], factor), |sum, l| sum.plus(self.flow[*l][t], factor));
        node.demands.iter().fold(linked, |sum, d| self.add(sum, Place::Delivered(*d, t), factor))
    }

    /// Eq. 9. The row's multiplier is the worth of one more hm3 there.
    pub fn balance(&mut self, n: usize, t: usize, loss: &Expr) {
        let surplus = self.and_remaining(self.present(n, t), n, t, -1.0).and(loss, -1.0);
        self.balances[n][t] = Some(self.programme.zero(surplus));
    }

    /// Eq. 9 where the losses take all the water present: nothing is kept or let out. Returns the loss.
    pub fn dry_balance(&mut self, n: usize, t: usize, full_loss: Expr) -> Expr {
        let node = &self.model.nodes[n];
        for var in node.links_out.iter().map(|l| self.flow[*l][t]).chain([self.storage[n][t + 1]]) {
            self.programme.spans[var] = self.programme.spans[var].within(Span::point(0.0));
        }
        for Delivery { var, base, .. } in node.demands.iter().map(|d| self.delivered[*d][t]) {
            self.programme.spans[var] = self.programme.spans[var].within(Span::point(base));
        }
        let most = self.programme.span(&full_loss).high.max(0.0);
        let loss = self.programme.variable(Span::new(0.0, most));
        self.programme.not_negative(full_loss.plus(loss, -1.0));
        self.balance(n, t, &Expr::of(loss));
        Expr::of(loss)
    }

    /// Counts MWh made in a period.
    pub fn earn(&mut self, t: usize, energy: &Expr) {
        self.programme.charge(energy, self.aim.energy[t]);
        if self.aim.least_energy.is_some() {
            self.energy = std::mem::take(&mut self.energy).and(energy, 1.0);
        }
    }

    fn hinge(&mut self, hinge: &Hinge) {
        let past = Expr::from(-hinge.side * hinge.threshold).and(&self.get(hinge.place), hinge.side);
        let reach = self.programme.span(&past).high;
        if reach > 0.0 {
            let excess = self.programme.variable(Span::new(0.0, 1.01 * reach));
            (self.programme.linear[excess], self.programme.square[excess]) = (hinge.cost.linear, hinge.cost.square);
            self.programme.not_negative(Expr::of(excess).and(&past, -1.0));
        }
    }

    /// Adds the limits on the whole schedule, once all energy is counted.
    pub fn close(&mut self) {
        if let Some(least) = self.aim.least_energy {
            self.energy.constant -= least;
            self.programme.not_negative(std::mem::take(&mut self.energy));
        }
        let Some(most) = self.aim.most_ecology else { return };
        let (model, mut room) = (self.model, Expr::from(most));
        for (d, demand) in model.demands.iter().enumerate().filter(|(_, demand)| demand.side() == 1) {
            for t in (0..model.periods()).filter(|t| demand.weight[*t] > 0.0) {
                let curve = Cost::hedged(share(demand.weight[t], model.goals.weight_sums[1]), model.goals.hedging, 1.0);
                let mut met = Expr::from(-1.0).and(&self.get(Place::Delivered(d, t)), 1.0 / demand.amount[t]);
                for piece in 0..PIECES {
                    let var = self.programme.variable(Span::new(0.0, 1.0 / PIECES as f64));
                    room = room.plus(var, -curve.linear - curve.square * (2 * piece + 1) as f64 / PIECES as f64);
                    met = met.plus(var, 1.0);
                }
                self.programme.zero(met);
            }
        }
        self.programme.not_negative(room);
    }

    /// The decisions and the storages at a point of the programme.
    pub fn read(&self, point: &[f64]) -> (Schedule, Vec<Vec<f64>>) {
        let values = |vars: &[Vec<Var>]| vars.iter().map(|vars| vars.iter().map(|var| point[*var]).collect()).collect();
        let delivered =
            self.delivered.iter().map(|row| row.iter().map(|d| d.base + d.sign * point[d.var]).collect()).collect();
        (Schedule { flow: values(&self.flow), delivered }, values(&self.storage))
    }

    /// The variable behind a quantity, and the sign with which it moves it.
    pub fn variable(&self, place: Place) -> (Var, f64) {
        self.get(place).terms[0]
    }
}

/// The variable is the deficit, so that a demand met in full costs exactly 0; but where the demand is far beyond reach
/// it is the delivery, which the deficit would round away.
fn delivery(programme: &mut Programme, span: Span, amount: f64, per_hm3: f64, shortage: Cost) -> Delivery {
    let (base, sign) = if amount <= 1e3 * span.high { (amount, -1.0) } else { (0.0, 1.0) };
    let var = programme.variable((span - Span::point(base)) * sign);
    programme.charge(&Expr::from(base).plus(var, sign), per_hm3);
    if amount > 0.0 {
        // The shortage is `first` + `slope` x the variable.
        let (first, slope) = (1.0 - base / amount, -sign / amount);
        programme.constant += shortage.of(first);
        programme.linear[var] += (shortage.linear + 2.0 * shortage.square * first) * slope;
        programme.square[var] = shortage.square * slope * slope;
    }
    Delivery { var, base, sign }
}
