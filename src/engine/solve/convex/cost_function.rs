//! What the convex solver minimises: every objective, policy and trade-off as costs on the same few quantities.

use super::cost::{Cost, Hinge};
use super::kept::KeptPriority;
use crate::engine::model::{Model, Outcome, Place, Subject, share};
use crate::engine::scenario::{ObjectiveKind, Weights};
use crate::engine::sorting::Order;
use std::rc::Rc;

/// Costs by part and then by period, and limits on the whole schedule.
#[derive(Debug, Clone)]
pub struct CostFunction {
    pub constant: f64,
    /// For each hm3 through a link.
    pub flow: Vec<Vec<f64>>,
    /// For each hm3 delivered.
    pub delivered: Vec<Vec<f64>>,
    /// On the share of a demand that is not met.
    pub shortage: Vec<Vec<Cost>>,
    /// For each MWh made.
    pub energy: Vec<f64>,
    /// For each hm3 that a node holds at the end of the horizon.
    pub left: Vec<f64>,
    pub hinges: Vec<Hinge>,
    /// Quantities with their factors. The greatest of the products is a cost.
    pub worst: Vec<(Place, f64)>,
    /// The priorities whose summed energy some cost or limit refers to.
    pub outputs: Vec<usize>,
    /// The priorities that are settled, and may not be worsened.
    pub kept: Rc<[KeptPriority]>,
    /// The least net MWh.
    pub least_energy: Option<f64>,
    /// The most that Y, the hedged ecological shortage, may be.
    pub most_ecology: Option<f64>,
}

impl CostFunction {
    /// Nothing costs anything.
    pub fn none(model: &Model) -> Self {
        let zeros = vec![0.0; model.periods()];
        Self {
            constant: 0.0,
            flow: vec![zeros.clone(); model.links.len()],
            delivered: vec![zeros.clone(); model.demands.len()],
            shortage: vec![vec![Cost::default(); model.periods()]; model.demands.len()],
            energy: zeros,
            left: vec![0.0; model.nodes.len()],
            hinges: Vec::new(),
            worst: Vec::new(),
            outputs: Vec::new(),
            kept: Rc::new([]),
            least_energy: None,
            most_ecology: None,
        }
    }

    /// The model's own objective as a cost. For `product` this is its tie-break, `balanced`.
    pub fn of(model: &Model) -> Self {
        if model.goals.kind != ObjectiveKind::Benefit {
            return Self::balanced(model, model.goals.weights, model.goals.hedging);
        }
        let negated = |values: &Vec<f64>| values.iter().map(|value| -value).collect::<Vec<_>>();
        Self {
            flow: model.links.iter().map(|link| negated(&link.value)).collect(),
            delivered: model.demands.iter().map(|demand| negated(&demand.value)).collect(),
            energy: negated(&model.goals.price),
            left: model.nodes.iter().map(|node| -node.final_value).collect(),
            hinges: flood_hinges(model, |_, _| Cost::linear(model.goals.flood_cost)),
            ..Self::none(model)
        }
    }

    /// `balanced`, with these weights and this hedging of shortages.
    pub fn balanced(model: &Model, weights: Weights, hedging: f64) -> Self {
        let goals = &model.goals;
        let shortage = model.demands.iter().map(|demand| {
            let unit = share([weights.supply, weights.ecology][demand.side()], goals.weight_sums[demand.side()]);
            demand.weight.iter().map(|weight| Cost::hedged(unit * weight, hedging, 1.0)).collect()
        });
        Self {
            constant: if goals.installed_mwh > 0.0 { weights.energy } else { 0.0 },
            shortage: shortage.collect(),
            energy: vec![-share(weights.energy, goals.installed_mwh); model.periods()],
            hinges: flood_hinges(model, |size, weight| Cost::hedged(weights.flood * weight, goals.hedging, size)),
            ..Self::none(model)
        }
    }

    /// The cost of one priority, with this hedging of its misses.
    pub fn goal(model: &Model, index: usize, hedging: f64) -> Self {
        let (goal, mut cost_function) = (&model.priorities[index], Self::none(model));
        cost_function.outputs.extend((!goal.machines.is_empty()).then_some(index));
        for target in &goal.targets {
            match (goal.subject, target.place) {
                _ if goal.is_extreme() => cost_function.worst.push((target.place, goal.side / target.size)),
                (Subject::Supply, Place::Delivered(d, t)) => {
                    cost_function.shortage[d][t] = Cost::hedged(target.weight, hedging, 1.0)
                }
                (_, place) => {
                    let cost = Cost::hedged(target.weight, hedging, target.size);
                    cost_function.hinges.push(Hinge { place, side: goal.side, threshold: target.value, cost });
                }
            }
        }
        cost_function
    }

    /// The same costs, among the schedules that keep some priorities.
    pub fn keeping(mut self, model: &Model, kept: &Rc<[KeptPriority]>) -> Self {
        self.outputs.extend((0..kept.len()).filter(|index| !model.priorities[*index].machines.is_empty()));
        self.outputs.order_by(Ord::cmp);
        self.outputs.dedup();
        Self { kept: kept.clone(), ..self }
    }

    /// Each period's cost, and the sum of the magnitudes of all the terms.
    fn terms(&self, model: &Model, outcome: &Outcome) -> (Vec<f64>, f64) {
        let (mut costs, mut size) = (vec![0.0; model.periods()], 0.0);
        let mut add = |t: usize, cost: f64| {
            costs[t] += cost;
            size += cost.abs();
        };
        for (l, flows) in outcome.schedule.flow.iter().enumerate() {
            flows
                .iter()
                .enumerate()
                .for_each(|(t, flow)| add(t, self.flow[l][t] * flow + self.energy[t] * outcome.energy[l][t]));
        }
        for (d, demand) in model.demands.iter().enumerate() {
            for (t, delivered) in outcome.schedule.delivered[d].iter().enumerate() {
                add(t, self.delivered[d][t] * delivered + self.shortage[d][t].of(demand.shortage(t, *delivered)));
            }
        }
        self.hinges.iter().for_each(|hinge| add(hinge.place.period(), hinge.cost.of(hinge.excess(model, outcome))));
        let products = self.worst.iter().map(|(place, factor)| (place.period(), factor * place.read(model, outcome)));
        products.max_by(|a, b| a.1.total_cmp(&b.1)).into_iter().for_each(|(t, worst)| add(t, worst));
        self.left.iter().zip(outcome.final_storage()).for_each(|(cost, left)| add(model.periods() - 1, cost * left));
        (costs, size)
    }

    pub fn cost_by_period(&self, model: &Model, outcome: &Outcome) -> Vec<f64> {
        self.terms(model, outcome).0
    }

    pub fn cost(&self, model: &Model, outcome: &Outcome) -> f64 {
        self.constant + self.cost_by_period(model, outcome).iter().sum::<f64>()
    }

    /// The size against which a change in cost is small or large.
    pub fn scale(&self, model: &Model, outcome: &Outcome) -> f64 {
        self.terms(model, outcome).1
    }

    /// Whether a schedule keeps the limits on the whole, to a millionth.
    pub fn admits(&self, model: &Model, outcome: &Outcome) -> bool {
        let totals = &outcome.totals;
        self.least_energy.is_none_or(|least| totals.energy >= least - 1e-6 * least.abs())
            && self.most_ecology.is_none_or(|most| model.goals.hedged_shortage(totals, 1) <= most + 1e-6)
            && self.kept.iter().all(|kept| kept.admits(model, outcome))
    }

    /// Whether the energy of all the machines together matters in a period.
    pub fn prices_energy(&self, period: usize) -> bool {
        self.energy[period] != 0.0 || self.least_energy.is_some()
    }

    /// Whether a machine's energy counts toward a priority.
    pub fn watches(&self, model: &Model, link: usize) -> bool {
        self.outputs.iter().any(|goal| model.priorities[*goal].machines.contains(&link))
    }

    /// Whether a machine's energy matters in a period.
    pub fn counts_energy(&self, model: &Model, link: usize, period: usize) -> bool {
        self.prices_energy(period) || self.watches(model, link)
    }
}

/// A hinge on every flood pool and safe flow. `cost` is given the limit's size and its weight in the flood term.
fn flood_hinges(model: &Model, cost: impl Fn(f64, f64) -> Cost) -> Vec<Hinge> {
    let mut hinges = Vec::new();
    for (n, node) in model.reservoirs() {
        for (t, &pool) in node.flood_pool.iter().flatten().enumerate().filter(|(t, pool)| **pool < node.max[*t]) {
            hinges.push(Hinge::above(
                Place::Storage(n, t),
                pool,
                cost(node.max[t] - pool, 1.0 / model.goals.pool_periods),
            ));
        }
    }
    for (l, link) in model.links.iter().enumerate() {
        let safe_flows = link.safe_flow.iter().flatten().enumerate();
        hinges.extend(safe_flows.map(|(t, &safe)| Hinge::above(Place::Flow(l, t), safe, cost(safe, 1.0))));
    }
    hinges
}
