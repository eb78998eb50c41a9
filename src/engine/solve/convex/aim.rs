//! What the convex solver minimises: every objective, policy and trade-off as costs on the same few quantities.

use crate::engine::model::{Model, Outcome, Totals, share};
use crate::engine::scenario::{ObjectiveKind, Weights};

/// A quantity of a schedule: the part's place in its list, then the period.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    /// At the period's end.
    Storage(usize, usize),
    Flow(usize, usize),
    Delivered(usize, usize),
}

impl Place {
    pub fn period(self) -> usize {
        let (Self::Storage(_, period) | Self::Flow(_, period) | Self::Delivered(_, period)) = self;
        period
    }

    pub fn read(self, outcome: &Outcome) -> f64 {
        match self {
            Self::Storage(n, t) => outcome.storage[n][t + 1],
            Self::Flow(l, t) => outcome.schedule.flow[l][t],
            Self::Delivered(d, t) => outcome.schedule.delivered[d][t],
        }
    }
}

/// `linear` x + `square` x^2.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Cost {
    pub linear: f64,
    pub square: f64,
}

impl Cost {
    pub fn linear(linear: f64) -> Self {
        Self { linear, square: 0.0 }
    }

    /// `weight` times (1 - h) y + h y^2, where y is x / `size`.
    pub fn hedged(weight: f64, hedging: f64, size: f64) -> Self {
        Self { linear: weight * (1.0 - hedging) / size, square: weight * hedging / (size * size) }
    }

    pub fn of(self, x: f64) -> f64 {
        (self.linear + self.square * x) * x
    }
}

/// A cost on how far a quantity lies past a threshold: above it if `side` is 1, below it if -1.
#[derive(Debug, Clone, Copy)]
pub struct Hinge {
    pub place: Place,
    pub side: f64,
    pub threshold: f64,
    pub cost: Cost,
}

impl Hinge {
    pub fn above(place: Place, threshold: f64, cost: Cost) -> Self {
        Self { place, side: 1.0, threshold, cost }
    }

    pub fn below(place: Place, threshold: f64, cost: Cost) -> Self {
        Self { place, side: -1.0, threshold, cost }
    }
}

/// Costs by part and then by period, and two optional limits on the whole schedule.
#[derive(Debug, Clone)]
pub struct Aim {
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
    /// The least net MWh.
    pub least_energy: Option<f64>,
    /// The most that Y, the hedged ecological shortage, may be.
    pub most_ecology: Option<f64>,
}

impl Aim {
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
        for Hinge { place, side, threshold, cost } in &self.hinges {
            add(place.period(), cost.of((side * (place.read(outcome) - threshold)).max(0.0)));
        }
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
    pub fn admits(&self, model: &Model, totals: &Totals) -> bool {
        self.least_energy.is_none_or(|least| totals.energy >= least - 1e-6 * least.abs())
            && self.most_ecology.is_none_or(|most| model.goals.hedged_shortage(totals, 1) <= most + 1e-6)
    }

    /// Whether energy matters in a period.
    pub fn counts_energy(&self, period: usize) -> bool {
        self.energy[period] != 0.0 || self.least_energy.is_some()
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
