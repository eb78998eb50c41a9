//! Seeded random scenarios.

use super::river;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

pub struct Dice(rand_xoshiro::Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(SeedableRng::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    pub fn chance(&mut self, chance: f64) -> bool {
        self.between(0.0, 1.0) < chance
    }

    pub fn series(&mut self, periods: usize, low: f64, high: f64) -> Vec<f64> {
        (0..periods).map(|_| self.between(low, high)).collect()
    }

    /// A rising curve of any shape, 40 m high at most, whose surface is that of a lake some 20 m deep.
    pub fn curve(&mut self, bed: f64, size: f64) -> Vec<[f64; 3]> {
        let (rows, mut level, mut area) = (2 + self.below(4), bed, self.between(0.0, size / 60.0));
        let row = |index: usize| {
            (level, area) = (level + self.between(0.3, 8.0), area + self.between(0.0, size / 60.0));
            [level, size * (index as f64 / (rows - 1) as f64), area]
        };
        (0..rows).map(row).collect()
    }
}

/// Branches, pumps, returns and floods, with sizes from a farm pond to Lake Mead, under any objective.
/// Prices and evaporation may be negative. It may have no feasible schedule.
pub fn network(seed: u64) -> Value {
    let dice = &mut Dice::new(seed);
    let (count, periods) = (1 + dice.below(5), 2 + dice.below(9));
    let usual = 10f64.powf(dice.between(0.0, 3.0));
    let is_ill_matched = dice.chance(0.4);
    let sizes: Vec<f64> = (0..count)
        .map(|_| if is_ill_matched { 10f64.powf(dice.between(-2.0, 4.5)) } else { usual * dice.between(0.3, 3.0) })
        .collect();
    let bed = |n: usize| 60.0 * (count - n) as f64;
    let (mut nodes, mut links, mut demands) = (Vec::new(), Vec::new(), Vec::new());
    for (n, &size) in sizes.iter().enumerate() {
        let (name, lowest) = (format!("n{n}"), if dice.chance(0.15) { -0.02 } else { 0.0 });
        let highest = if n == 0 || dice.chance(0.5) { 0.5 } else { 0.03 };
        let mut node = json!({ "id": name, "inflow": dice.series(periods, lowest * size, highest * size) });
        if n == 0 || dice.chance(0.75) {
            let (min, initial) = (if dice.chance(0.5) { 0.0 } else { 0.1 * size }, dice.between(0.2, 0.8) * size);
            node["storage"] = json!({ "initial": initial, "min": min, "max": dice.series(periods, 0.8 * size, size) });
            node["curve"] = json!(dice.curve(bed(n), size));
            if dice.chance(0.5) {
                node["storage"]["final_min"] = json!(initial * dice.between(0.5, 1.0));
            }
            if dice.chance(0.15) {
                node["storage"]["flood_pool"] = json!(0.6 * size);
            }
        } else {
            (node["level"], node["area"]) = (json!(bed(n) + 10.0), json!(size / 50.0));
        }
        if dice.chance(0.6) {
            node["evaporation"] = json!(dice.series(periods, -60.0, 300.0));
        }
        if dice.chance(0.2) {
            node["seepage"] = json!(0.01 * size);
        }
        nodes.push(node);

        let below = |dice: &mut Dice| (n + 1 < count && dice.chance(0.9)).then(|| n + 1 + dice.below(count - n - 1));
        let to = below(dice);
        let mut link = |id: &str, to: Option<usize>, more: Value| {
            let mut link = json!({ "id": format!("{id}{n}"), "from": name, "to": to.map(|to| format!("n{to}")) });
            link.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
            links.push(link);
        };
        link(
            "spill",
            to,
            json!({ "min": if dice.chance(0.2) { 0.01 * size } else { 0.0 }, "safe_flow": dice.chance(0.15).then_some(0.2 * size) }),
        );
        if n == 0 || dice.chance(0.7) {
            // With no node below, the tailwater may lie above the lowest level.
            let tailwater = to.is_none().then(|| bed(n) + dice.between(-30.0, 8.0));
            let turbine = json!({ "coefficient": 8.5, "capacity": size * dice.between(0.02, 0.15), "tailwater": tailwater, "head_loss": 1 });
            link("plant", to, json!({ "max": size * dice.between(0.2, 0.7), "turbine": turbine }));
        }
        if dice.chance(0.25) {
            link("canal", below(dice), json!({ "max": 0.1 * size, "value": dice.series(periods, -500.0, 3_000.0) }));
        }
        if n > 0 && dice.chance(0.3) {
            link("pump", Some(dice.below(n)), json!({ "max": 0.2 * size, "pump": { "efficiency": 0.85 } }));
        }
        for d in 0..dice.below(3) {
            let sector = ["industry", "agriculture", "domestic", "ecology"][dice.below(4)];
            let returns = below(dice)
                .filter(|_| dice.chance(0.4))
                .map(|to| json!({ "to": format!("n{to}"), "fraction": dice.between(0.1, 1.3).min(1.0) }));
            let amount: Vec<f64> =
                dice.series(periods, -0.05 * size, 0.35 * size).iter().map(|amount| amount.max(0.0)).collect();
            let minimum = dice.chance(0.2).then_some(0.01 * size);
            demands.push(json!({ "id": format!("d{n}{d}"), "from": name, "sector": sector, "amount": amount, "minimum": minimum, "returns": returns, "value": dice.between(0.0, 9_000.0) }));
        }
    }
    let mut scenario = river(periods, nodes.into(), links.into(), demands.into());
    scenario["objective"] = match dice.below(5) {
        0 => json!({ "kind": "product" }),
        1 | 2 => json!({ "kind": "benefit", "energy_price": dice.series(periods, -20.0, 80.0), "flood_cost": 2_000 }),
        _ => json!({ "kind": "balanced", "hedging": dice.between(-0.2, 1.2).clamp(0.0, 1.0) }),
    };
    scenario
}
