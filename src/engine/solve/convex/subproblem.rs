//! What a step and a relaxation share: a variable for each decision, their costs, and the water balance.

use super::cost::{Cost, Hinge};
use super::cost_function::CostFunction;
use super::kept::{Holding, KeptPriority};
use super::ranges::Ranges;
use crate::engine::model::{Limit, Machine, Model, Place, Schedule, share};
use crate::engine::solve::programme::{Expr, Programme, Span, Var};
use std::collections::BTreeMap;

/// Straight pieces in the limit on ecological shortage. They lie above the true curve, so the limit holds.
const PIECES: usize = 12;

/// A programme under construction.
pub struct Subproblem<'a> {
    pub model: &'a Model,
    cost_function: &'a CostFunction,
    pub programme: Programme,
    pub storage: Vec<Vec<Var>>,
    pub flow: Vec<Vec<Var>>,
    /// Each delivery is `base` + `sign` x its variable.
    delivered: Vec<Vec<Delivery>>,
    /// For each node and period, the row of its water balance.
    pub balances: Vec<Vec<Option<usize>>>,
    /// The rows of the limits that are not the ends of a range: the limit, its part's place, the period, and the row.
    pub restrictions: Vec<(Limit, usize, usize, usize)>,
    /// For each kept priority that needs one, its row and the variable of its excess.
    pub kept: Vec<Option<(usize, Option<Var>)>>,
    /// The variable of each of the cost function's hinges that can be passed.
    pub hinges: Vec<(Hinge, Var)>,
    /// What stands for each quantity that is not linear in the decisions.
    pub derived: BTreeMap<Place, Expr>,
    energy: Expr,
}

#[derive(Clone, Copy)]
struct Delivery {
    var: Var,
    base: f64,
    sign: f64,
}

impl<'a> Subproblem<'a> {
    pub fn new(model: &'a Model, cost_function: &'a CostFunction, ranges: &Ranges) -> Self {
        let mut programme = Programme::default();
        programme.constant = cost_function.constant;
        let mut variables = |spans: &[Vec<Span>]| -> Vec<Vec<Var>> {
            spans.iter().map(|spans| spans.iter().map(|span| programme.variable(*span)).collect()).collect()
        };
        let (storage, flow) = (variables(&ranges.storage), variables(&ranges.flow));
        flow.iter()
            .flatten()
            .zip(cost_function.flow.iter().flatten())
            .for_each(|(var, cost)| programme.linear[*var] = *cost);
        storage
            .iter()
            .zip(&cost_function.left)
            .for_each(|(vars, cost)| programme.linear[vars[model.periods()]] = *cost);
        let delivered = (0..model.demands.len())
            .map(|d| {
                let each = |(t, span): (usize, &Span)| {
                    delivery(
                        &mut programme,
                        *span,
                        model.demands[d].amount[t],
                        cost_function.delivered[d][t],
                        cost_function.shortage[d][t],
                    )
                };
                ranges.delivered[d].iter().enumerate().map(each).collect()
            })
            .collect();
        programme.leading = programme.spans.len();
        let balances = vec![vec![None; model.periods()]; model.nodes.len()];
        let (restrictions, kept, hinges, derived, energy) = Default::default();
        let mut subproblem = Self {
            model,
            cost_function,
            programme,
            storage,
            flow,
            delivered,
            balances,
            restrictions,
            kept,
            hinges,
            derived,
            energy,
        };
        cost_function.hinges.iter().filter(|hinge| hinge.place.is_basic()).for_each(|hinge| subproblem.hinge(hinge));
        subproblem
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
            Place::FlowRise(l, t) => {
                // The flow before is a multiple of the last period's, or else a constant.
                let before = -factor * self.model.flow_before(l, t, |_| 1.0);
                match t.checked_sub(1) {
                    Some(last) => sum = sum.plus(self.flow[l][last], before),
                    None => sum.constant += before,
                }
                sum.plus(self.flow[l][t], factor)
            }
            Place::InTransit(l, _) => {
                let (earlier, sources) =
                    self.model.links[l].transit.as_ref().map_or((0.0, &[][..]), |way| way.at_end());
                sum.constant += factor * earlier;
                sources.iter().fold(sum, |sum, (t, share)| sum.plus(self.flow[l][*t], factor * share))
            }
            Place::LevelRise(..) | Place::Output(..) => sum.and(&self.derived[&place], factor),
        }
    }

    pub fn mean(&self, n: usize, t: usize) -> Expr {
        Expr::default().plus(self.storage[n][t], 0.5).plus(self.storage[n][t + 1], 0.5)
    }

    /// The start, plus all that enters.
    pub fn present(&self, n: usize, t: usize) -> Expr {
        let node = &self.model.nodes[n];
        let start = Expr { terms: Vec::with_capacity(16), constant: node.inflow[t] }.plus(self.storage[n][t], 1.0);
        let linked = node.links_in.iter().fold(start, |sum, l| self.and_arriving(sum, *l, t));
        node.returns.iter().fold(linked, |sum, (d, fraction)| self.add(sum, Place::Delivered(*d, t), *fraction))
    }

    /// `sum` plus what arrives by a link.
    pub fn and_arriving(&self, mut sum: Expr, l: usize, t: usize) -> Expr {
        let link = &self.model.links[l];
        sum.constant += link.arriving(t, |_| 0.0);
        link.sources(t).fold(sum, |sum, (source, share)| sum.plus(self.flow[l][source], share))
    }

    /// The hm3 an hour that sets a plant's tailwater.
    pub fn discharge(&self, links: &[usize], t: usize) -> Expr {
        links.iter().fold(Expr::default(), |sum, l| sum.plus(self.flow[*l][t], 1.0 / self.model.hours[t]))
    }

    /// Narrows the range of a variable.
    pub fn confine(&mut self, var: Var, span: Span) {
        self.programme.spans[var] = self.programme.spans[var].within(span);
    }

    /// Lets nothing out of a node.
    pub fn shut(&mut self, n: usize, t: usize) {
        let node = &self.model.nodes[n];
        node.links_out.iter().for_each(|l| self.confine(self.flow[*l][t], Span::point(0.0)));
        for d in &node.demands {
            let Delivery { var, base, .. } = self.delivered[*d][t];
            self.confine(var, Span::point(base));
        }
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
        self.shut(n, t);
        self.confine(self.storage[n][t + 1], Span::point(0.0));
        let most = self.programme.span(&full_loss).high.max(0.0);
        let loss = self.programme.variable(Span::new(0.0, most));
        self.programme.not_negative(full_loss.plus(loss, -1.0));
        self.balance(n, t, &Expr::of(loss));
        Expr::of(loss)
    }

    /// Counts each machine's MWh in a period toward the cost and the priorities, and returns them by link.
    /// `energy` is told whether more is better, and need be right only on that side.
    pub fn count_energy(
        &mut self,
        t: usize,
        mut energy: impl FnMut(&mut Self, usize, &Machine, bool) -> Expr,
    ) -> Vec<Option<Expr>> {
        let (model, cost_function) = (self.model, self.cost_function);
        let (mut counted, is_wanted) = (vec![None; model.links.len()], cost_function.energy[t] <= 0.0);
        for (l, machine) in model.machines().filter(|_| cost_function.prices_energy(t)) {
            let made = energy(self, l, machine, is_wanted);
            self.programme.charge(&made, cost_function.energy[t]);
            if cost_function.least_energy.is_some() {
                self.energy = std::mem::take(&mut self.energy).and(&made, 1.0);
            }
            counted[l] = Some(made);
        }
        for (l, machine) in model.machines().filter(|(l, _)| cost_function.watches(model, *l)) {
            let made = counted[l].clone().filter(|_| is_wanted).unwrap_or_else(|| energy(self, l, machine, true));
            for goal in cost_function.outputs.iter().filter(|goal| model.priorities[**goal].machines.contains(&l)) {
                let sum = self.derived.entry(Place::Output(*goal, t)).or_default();
                *sum = std::mem::take(sum).and(&made, 1.0);
            }
            counted[l].get_or_insert(made);
        }
        counted
    }

    fn hinge(&mut self, hinge: &Hinge) {
        let past = hinge.past(&self.get(hinge.place));
        let reach = self.programme.span(&past).high;
        if reach > 0.0 {
            let excess = self.programme.variable(Span::new(0.0, 1.01 * reach));
            (self.programme.linear[excess], self.programme.square[excess]) = (hinge.cost.linear, hinge.cost.square);
            self.programme.not_negative(Expr::of(excess).and(&past, -1.0));
            self.hinges.push((*hinge, excess));
        }
    }

    /// Charges the greatest of some products. Each has its own copy of that, tied to the one before: a single variable
    /// in every row would make the normal equations dense.
    fn charge_worst(&mut self) {
        let products: Vec<Expr> =
            self.cost_function.worst.iter().map(|(place, factor)| self.add(Expr::default(), *place, *factor)).collect();
        let spans = products.iter().map(|product| self.programme.span(product));
        let Some(range) = spans.reduce(|a, b| Span::new(a.low.max(b.low), a.high.max(b.high))) else { return };
        let mut before = None;
        for product in &products {
            let worst = self.programme.variable(range);
            self.programme.linear[worst] = 1.0 / products.len() as f64;
            self.programme.not_negative(Expr::of(worst).and(product, -1.0));
            before.replace(worst).map(|before| self.programme.zero(Expr::of(worst).plus(before, -1.0)));
        }
    }

    /// Adds the costs and limits that need all the energy counted. `holding` is given the range of the cost.
    pub fn close(&mut self, holding: impl Fn(&KeptPriority, f64) -> Holding) {
        let cost_function = self.cost_function;
        cost_function.hinges.iter().filter(|hinge| !hinge.place.is_basic()).for_each(|hinge| self.hinge(hinge));
        self.charge_worst();
        let cost_range = Some(self.programme.cost_range()).filter(|range| *range > 0.0).unwrap_or(1.0);
        for kept in cost_function.kept.iter() {
            let quantities = kept.terms.iter().map(|term| self.get(term.hinge.place)).collect();
            self.kept.push(kept.hold(&mut self.programme, quantities, holding(kept, cost_range)));
        }
        if let Some(least) = self.cost_function.least_energy {
            self.energy.constant -= least;
            self.programme.not_negative(std::mem::take(&mut self.energy));
        }
        let Some(most) = self.cost_function.most_ecology else { return };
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
