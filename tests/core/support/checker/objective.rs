//! The three objectives.

use super::{Checker, delivered, flow, or, stored};
use serde_json::Value;

/// Sums over some demands and all periods.
#[derive(Default)]
struct Shortage {
    w: f64,
    w_r: f64,
    w_hedged_r: f64,
}

impl Shortage {
    fn mean(&self) -> f64 {
        if self.w > 0.0 { self.w_hedged_r / self.w } else { 0.0 }
    }
}

#[derive(Default)]
struct Flood {
    /// The format's F.
    score: f64,
    /// The hm3 above flood pools and safe flows.
    volume: f64,
}

fn usual_weight(sector: &str) -> f64 {
    match sector {
        "industry" => 0.3,
        "agriculture" => 0.2,
        "domestic" => 0.5,
        _ => 1.0,
    }
}

impl Checker<'_> {
    /// The objective's value for a result's schedule, whatever objective that was made for.
    pub fn objective(&self, result: &Value) -> Option<f64> {
        let objective = &self.scenario["objective"];
        let weight = |term: &str| or(&objective["weights"][term], 1.0);
        let [supply, ecology] = self.shortages(result);
        let (energy, flood) = (self.sum("links", |link, t| self.energy(link, result, t)), self.flood(result));
        match objective["kind"].as_str().unwrap_or("balanced") {
            "benefit" => Some(self.gain(result) - or(&objective["flood_cost"], 0.0) * flood.volume / self.units.water),
            "product" => (energy > 0.0)
                .then(|| supply.w_r * ecology.w_r / (energy / 1e3) * (1.0 + weight("flood") * flood.score)),
            _ => {
                let installed =
                    self.sum("links", |link, t| or(&link["turbine"]["capacity"], 0.0) * self.periods[t].hours());
                let idle = if installed > 0.0 { 1.0 - energy / installed } else { 0.0 };
                let terms =
                    [("supply", supply.mean()), ("ecology", ecology.mean()), ("energy", idle), ("flood", flood.score)];
                Some(terms.iter().map(|(term, value)| weight(term) * value).sum())
            }
        }
    }

    /// Over a list's parts and all periods.
    fn sum(&self, parts: &str, term: impl Fn(&Value, usize) -> f64) -> f64 {
        self.all(parts).iter().map(|part| self.horizon().map(|t| term(part, t)).sum::<f64>()).sum()
    }

    /// The benefit before the cost of floods.
    fn gain(&self, result: &Value) -> f64 {
        let value = |part: &Value, t| self.plain(&part["value"], t).unwrap_or(0.0);
        let price = |t| self.plain(&self.scenario["objective"]["energy_price"], t).unwrap_or(0.0);
        let left = |node: &Value| or(&node["storage"]["final_value"], 0.0) * stored(node, result, self.periods.len());
        let water = self.sum("links", |link, t| value(link, t) * flow(link, result, t))
            + self.sum("demands", |demand, t| value(demand, t) * delivered(demand, result, t))
            + self.all("nodes").iter().map(left).sum::<f64>();
        water / self.units.water + self.sum("links", |link, t| price(t) * self.energy(link, result, t))
    }

    /// Of supply, and of ecology.
    fn shortages(&self, result: &Value) -> [Shortage; 2] {
        let mut shortages: [Shortage; 2] = Default::default();
        for demand in self.all("demands") {
            let sector = demand["sector"].as_str().unwrap();
            let sector_weight = or(&self.scenario["objective"]["sector_weights"][sector], usual_weight(sector));
            let shortage = &mut shortages[usize::from(sector == "ecology")];
            for t in self.horizon() {
                let Some(amount) = self.water(&demand["amount"], t).filter(|amount| *amount > 0.0) else { continue };
                let w = sector_weight * self.plain(&demand["weight"], t).unwrap_or(1.0);
                let r = 1.0 - delivered(demand, result, t) / amount;
                // An amount interpolated here may differ in its last bits, which a product divides by a tiny energy.
                let r = if r.abs() < 1e-14 { 0.0 } else { r };
                shortage.w += w;
                shortage.w_r += w * r;
                shortage.w_hedged_r += w * self.hedged(r);
            }
        }
        shortages
    }

    fn flood(&self, result: &Value) -> Flood {
        let mut flood = Flood::default();
        let pools: Vec<&Value> =
            self.all("nodes").iter().filter(|node| !node["storage"]["flood_pool"].is_null()).collect();
        for t in self.horizon() {
            for link in self.all("links") {
                let Some(safe) = self.water(&link["safe_flow"], t) else { continue };
                let excess = (flow(link, result, t) - safe).max(0.0);
                flood.score += self.hedged(excess / safe);
                flood.volume += excess;
            }
            for node in &pools {
                let [pool, max] = ["flood_pool", "max"].map(|field| self.storage_limit(node, field, t).unwrap());
                if pool < max {
                    let above = (stored(node, result, t + 1) - pool).max(0.0);
                    flood.score += self.hedged(above / (max - pool)) / (pools.len() * self.periods.len()) as f64;
                    flood.volume += above;
                }
            }
        }
        flood
    }
}
