//! One reservoir with a plant, a spillway and a demand, and a fine dynamic programme for it that uses no model code.

use super::random::Dice;
use super::river;
use serde_json::{Value, json};

const SIZE: f64 = 100.0;
const STATES: usize = 400;
const HOURS: [f64; 8] = [744.0, 672.0, 744.0, 720.0, 744.0, 720.0, 744.0, 744.0];

pub struct Single {
    curve: Vec<[f64; 3]>,
    inflow: Vec<f64>,
    evaporation: Vec<f64>,
    amount: Vec<f64>,
    /// Under `benefit`, the price of energy. Otherwise the objective is `balanced`.
    price: Option<Vec<f64>>,
    /// In steps of the grid: the first, the least, and the least final storage.
    states: [usize; 3],
    tailwater: f64,
    capacity: f64,
    most_flow: f64,
}

const VALUE: f64 = 3_000.0;

fn storage(state: usize) -> f64 {
    SIZE * state as f64 / STATES as f64
}

impl Single {
    pub fn random(seed: u64) -> Self {
        let dice = &mut Dice::new(seed);
        let (periods, first) = (3 + dice.below(6), 80 + dice.below(300));
        let (wettest, hottest) =
            (if dice.chance(0.3) { 6.0 } else { 60.0 }, if dice.chance(0.3) { 2_000.0 } else { 250.0 });
        Self {
            curve: dice.curve(100.0, SIZE),
            inflow: dice.series(periods, 0.0, wettest),
            evaporation: dice.series(periods, -50.0, hottest),
            amount: dice.series(periods, 1.0, 30.0),
            price: dice.chance(0.5).then(|| dice.series(periods, -10.0, 90.0)),
            states: [first, if dice.chance(0.5) { 0 } else { 20 }, if dice.chance(0.5) { 0 } else { first / 2 }],
            tailwater: dice.between(70.0, 106.0),
            capacity: dice.between(1.0, 8.0),
            most_flow: dice.between(20.0, 80.0),
        }
    }

    pub fn scenario(&self) -> Value {
        let [initial, min, final_min] = self.states.map(storage);
        let storage = json!({ "initial": initial, "min": min, "max": SIZE, "final_min": final_min });
        let turbine = json!({ "coefficient": 9, "capacity": self.capacity, "tailwater": self.tailwater });
        let mut scenario = river(
            self.inflow.len(),
            json!([{ "id": "lake", "inflow": self.inflow, "evaporation": self.evaporation, "curve": self.curve, "storage": storage }]),
            json!([{ "id": "plant", "from": "lake", "max": self.most_flow, "turbine": turbine }, { "id": "spill", "from": "lake" }]),
            json!([{ "id": "town", "from": "lake", "sector": "domestic", "amount": self.amount, "value": VALUE }]),
        );
        scenario["objective"] =
            self.price.as_ref().map_or(json!({}), |price| json!({ "kind": "benefit", "energy_price": price }));
        scenario
    }

    fn on_curve(&self, storage: f64, column: usize) -> f64 {
        let upper = (1..self.curve.len()).find(|row| self.curve[*row][1] >= storage).unwrap_or(self.curve.len() - 1);
        let (a, b) = (self.curve[upper - 1], self.curve[upper]);
        a[column] + (b[column] - a[column]) * (storage - a[1]) / (b[1] - a[1])
    }

    /// The least cost of a period that goes from one storage to another.
    fn cost(&self, t: usize, from: f64, to: f64) -> f64 {
        let (mean, present, periods) = ((from + to) / 2.0, from + self.inflow[t], self.inflow.len());
        let release = present - to - (self.evaporation[t] / 1e3 * self.on_curve(mean, 2)).min(present);
        if release < 0.0 {
            return f64::INFINITY;
        }
        let per_mwh = self
            .price
            .as_ref()
            .map_or(1.0 / (self.capacity * HOURS[..periods].iter().sum::<f64>()), |price| price[t].max(0.0));
        let (mwh_per_hm3, amount) = (9.0 / 3.6 * (self.on_curve(mean, 0) - self.tailwater).max(0.0), self.amount[t]);
        let useful = self.most_flow.min(self.capacity * HOURS[t] / mwh_per_hm3);
        let cost = |delivered: f64| {
            let r = 1.0 - delivered / amount;
            let own = if self.price.is_some() { -VALUE * delivered } else { (0.5 * r + 0.5 * r * r) / periods as f64 };
            own - per_mwh * mwh_per_hm3 * (release - delivered).min(useful)
        };
        // The cost is convex in the delivery, so its least is at an end, at the plant's limit, or where the slopes meet.
        let where_slopes_meet = amount * (1.5 - per_mwh * mwh_per_hm3 * amount * periods as f64);
        [0.0, amount, release - useful, where_slopes_meet]
            .into_iter()
            .map(|delivered| cost(delivered.clamp(0.0, amount.min(release))))
            .fold(f64::INFINITY, f64::min)
    }

    /// The best value on the grid, if any path on it keeps the limits.
    pub fn best(&self) -> Option<f64> {
        let [first, least, least_final] = self.states;
        let mut costs: Vec<f64> = (0..=STATES).map(|state| if state == first { 0.0 } else { f64::INFINITY }).collect();
        for t in 0..self.inflow.len() {
            let reached = || costs.iter().enumerate().filter(|(_, cost)| cost.is_finite());
            let into = |to: usize| {
                reached()
                    .filter(|_| to >= least)
                    .map(|(from, cost)| cost + self.cost(t, storage(from), storage(to)))
                    .fold(f64::INFINITY, f64::min)
            };
            costs = (0..=STATES).map(into).collect();
        }
        let cost =
            Some(costs[least_final..].iter().copied().fold(f64::INFINITY, f64::min)).filter(|cost| cost.is_finite())?;
        Some(if self.price.is_some() { -cost } else { 1.0 + cost })
    }
}
