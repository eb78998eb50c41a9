//! Seeded random scenarios of format 2.

use super::random::Dice;
use serde_json::{Value, json};

/// Each step, its usual hours, and starts that put a new year or a leap day within the horizon.
const STEPS: [(&str, f64, [&str; 2]); 7] = [
    ("month", 730.0, ["2003-11-01", "2004-02-01"]),
    ("ten-day", 243.0, ["2003-12-11", "2004-02-21"]),
    ("week", 168.0, ["2003-12-18", "2004-02-16"]),
    ("day", 24.0, ["2003-12-29", "2004-02-27"]),
    ("hour", 1.0, ["2003-12-31T22:00", "2004-02-29T21:00"]),
    ("half-hour", 0.5, ["2003-12-31T23:00", "2004-02-29T22:30"]),
    ("quarter-hour", 0.25, ["2003-12-31T23:15", "2004-02-29T23:30"]),
];

const SEASONS: [&str; 7] = ["01-01", "01-15", "02-21", "03-01", "06-11", "12-21", "12-31"];

/// A few nodes with a real river's limits and up to four goals, under any objective. Most have a feasible schedule.
pub fn network(seed: u64) -> Value {
    let mut dice = Dice::new(seed);
    let (step, hours, starts) = STEPS[dice.below(STEPS.len())];
    let (start, count, periods) = (starts[dice.below(2)], 1 + dice.below(3), 2 + dice.below(7));
    let (units, hm3, m3s) = match dice.below(4) {
        0 => (json!({ "water": "taf", "level": "ft", "flow": "cfs" }), 1.233, 0.0283),
        _ => (json!({ "level": "m" }), 1.0, 1.0),
    };
    let usual_flow = 10f64.powf(dice.between(1.5, 3.5));
    let mut basin = Basin {
        size: usual_flow * hours * 0.0036 / hm3,
        flow: usual_flow / m3s,
        megawatts: usual_flow * if units["level"] == "ft" { 0.15 } else { 0.5 },
        dice,
        count,
        periods,
        hours,
        units,
        nodes: Vec::new(),
        links: Vec::new(),
        demands: Vec::new(),
    };
    for n in 0..count {
        basin.add_node(n);
        basin.add_links(n);
        basin.add_demands(n);
    }
    json!({
        "format": 2,
        "time": { "start": start, "step": step, "periods": periods },
        "objective": basin.objective(),
        "units": basin.units,
        "nodes": basin.nodes,
        "links": basin.links,
        "demands": basin.demands,
    })
}

/// A scenario as it is being made. Node 0 is the highest.
struct Basin {
    dice: Dice,
    count: usize,
    periods: usize,
    hours: f64,
    units: Value,
    /// A reservoir's volume, in `units.water`.
    size: f64,
    /// The flow that fills a reservoir in a period, in `units.flow`.
    flow: f64,
    /// About what that flow makes in falling from one node to the next.
    megawatts: f64,
    nodes: Vec<Value>,
    links: Vec<Value>,
    demands: Vec<Value>,
}

fn name(node: usize) -> String {
    format!("n{node}")
}

impl Basin {
    /// With some chance, a number between two multiples of a scale.
    fn maybe(&mut self, chance: f64, scale: f64, low: f64, high: f64) -> Option<f64> {
        self.dice.chance(chance).then(|| scale * self.dice.between(low, high))
    }

    /// A series of any form, between two multiples of a scale.
    fn series(&mut self, scale: f64, low: f64, high: f64) -> Value {
        let (dice, low, high) = (&mut self.dice, scale * low, scale * high);
        match dice.below(3) {
            0 => json!({ "values": dice.between(low, high) }),
            1 => json!({ "values": dice.series(self.periods, low, high) }),
            _ => {
                let kept = dice.below(SEASONS.len());
                let mut rows = Vec::new();
                for (index, date) in SEASONS.iter().enumerate() {
                    if index == kept || dice.chance(0.5) {
                        rows.push(json!([date, dice.between(low, high)]));
                    }
                }
                json!({ "seasonal": rows, "interpolate": dice.chance(0.5) })
            }
        }
    }

    /// A water series, as a volume or a rate, between two shares of a reservoir.
    fn water(&mut self, low: f64, high: f64) -> Value {
        if self.dice.chance(0.5) {
            return self.series(self.size, low, high);
        }
        let mut series = self.series(self.flow, low, high);
        series["unit"] = json!(self.units["flow"].as_str().unwrap_or("m3/s"));
        series
    }

    /// A storage series, as a volume or a level, between two shares of a curve's volume.
    fn storage(&mut self, curve: &Value, low: f64, high: f64) -> Value {
        if self.dice.chance(0.6) {
            return self.series(self.size, low, high);
        }
        let levels: Vec<f64> = curve.as_array().unwrap().iter().map(|row| row[0].as_f64().unwrap()).collect();
        // The rows are evenly spaced in volume.
        let [low, high] = [low, high].map(|share| {
            let place = share * (levels.len() - 1) as f64;
            let (under, over) = (levels[place.floor() as usize], levels[place.ceil() as usize]);
            under + (over - under) * place.fract()
        });
        let mut series = self.series(1.0, low, high);
        series["unit"] = self.units["level"].clone();
        series
    }

    /// With some chance, a table whose first column spans a range and whose second is drawn from one.
    fn table(&mut self, chance: f64, span: [f64; 2], [low, high]: [f64; 2], rises: bool) -> Option<Vec<[f64; 2]>> {
        let rows = 2 + self.dice.below(3);
        let mut values = self.dice.series(rows, low, high);
        if rises {
            values.sort_by(f64::total_cmp);
        }
        let row = |(index, value)| [span[0] + (span[1] - span[0]) * index as f64 / (rows - 1) as f64, value];
        self.dice.chance(chance).then(|| values.into_iter().enumerate().map(row).collect())
    }

    fn bed(&self, n: usize) -> f64 {
        60.0 * (self.count - n) as f64
    }

    fn below(&mut self, n: usize) -> Option<usize> {
        (n + 1 < self.count && self.dice.chance(0.9)).then(|| n + 1 + self.dice.below(self.count - n - 1))
    }

    fn add_node(&mut self, n: usize) {
        let (size, highest) = (self.size, if n == 0 || self.dice.chance(0.5) { 0.4 } else { 0.05 });
        let mut node = json!({ "id": name(n), "inflow": self.water(0.0, highest) });
        if n == 0 || self.dice.chance(0.7) {
            let (curve, initial) = (json!(self.dice.curve(self.bed(n), size)), size * self.dice.between(0.15, 0.8));
            node["storage"] = json!({
                "initial": initial,
                "min": self.dice.chance(0.4).then(|| self.storage(&curve, 0.0, 0.12)),
                "max": self.storage(&curve, 0.8, 0.99),
                "flood_pool": self.dice.chance(0.15).then(|| self.storage(&curve, 0.5, 0.7)),
                "final_min": self.maybe(0.3, initial, 0.5, 1.0),
                "dead": self.maybe(0.3, size, 0.12, 0.4),
                "max_rise": self.maybe(0.25, 1.0, 0.3, 4.0),
                "max_fall": self.maybe(0.25, 1.0, 0.3, 4.0),
                "final_value": self.maybe(0.4, 1.0, 0.0, 9_000.0),
            });
            node["curve"] = curve;
        } else {
            (node["level"], node["area"]) = (json!(self.bed(n) + 10.0), json!(size / 50.0));
        }
        node["evaporation"] = json!(self.dice.chance(0.4).then(|| self.series(1.0, -60.0, 300.0)));
        node["seepage"] = json!(self.maybe(0.15, size, 0.0, 0.03));
        self.nodes.push(node);
    }

    /// A gravity link. `chance` is that of each thing which may slow or restrict it.
    fn reach(&mut self, id: &str, n: usize, to: Option<usize>, chance: f64) -> Value {
        let mut link = json!({
            "id": format!("{id}{n}"),
            "from": name(n),
            "to": to.map(name),
            "max_rise": self.maybe(chance, self.flow, 0.02, 0.3),
            "max_fall": self.maybe(chance, self.flow, 0.02, 0.3),
        });
        if to.is_some() {
            let longest = [1.0, 3.0, 1.5 * self.periods as f64][self.dice.below(3)];
            link["travel_time"] = json!(self.maybe(2.0 * chance, self.hours, 0.05, longest));
            link["loss"] = json!(self.maybe(chance, 1.0, 0.0, 0.4));
        }
        if ["travel_time", "max_rise", "max_fall"].iter().any(|field| !link[field].is_null()) {
            link["earlier_flow"] = json!(self.maybe(0.7, self.flow, 0.0, 0.15));
        }
        if !link["travel_time"].is_null() {
            link["final_flow"] = json!(self.maybe(0.5, self.flow, 0.0, 0.1));
        }
        link
    }

    /// With some chance, an outlet's capacity, which may be none at the lowest levels.
    fn max_by_level(&mut self, n: usize, chance: f64) -> Value {
        let levels = [self.bed(n) + 2.0, self.bed(n) + 14.0];
        let mut table = json!(self.table(chance, levels, [0.0, 0.6 * self.flow], true));
        if !table.is_null() && self.dice.chance(0.5) {
            table[0][1] = json!(0);
        }
        table
    }

    fn turbine(&mut self, n: usize, to: Option<usize>) -> Value {
        let (capacity, floor) = (self.megawatts * self.dice.between(0.1, 0.6), self.bed(to.unwrap_or(n + 1)));
        let (fall, flow) = (self.bed(n) - floor, self.flow);
        let tailwater_by_flow = self.table(0.35, [0.0, 0.6 * flow], [floor, floor + 25.0], true);
        // With no node below, the tailwater may lie above the lowest level.
        let tailwater = (to.is_none() && tailwater_by_flow.is_none()).then(|| floor + self.dice.between(0.0, 66.0));
        json!({
            "coefficient": 8.5,
            "capacity": capacity,
            "head_loss": 1,
            "tailwater": tailwater,
            "tailwater_by_flow": tailwater_by_flow,
            "capacity_by_head": self.table(0.3, [fall - 20.0, fall + 10.0], [0.2 * capacity, 1.1 * capacity], true),
            "efficiency_by_flow": self.table(0.3, [0.05 * flow, 0.5 * flow], [0.5, 1.0], false),
            "availability": self.dice.chance(0.3).then(|| self.outages()),
        })
    }

    fn outages(&mut self) -> Vec<f64> {
        self.dice.series(self.periods, -0.3, 1.5).iter().map(|share| share.clamp(0.0, 1.0)).collect()
    }

    fn add_links(&mut self, n: usize) {
        let to = self.below(n);
        let mut spill = self.reach("spill", n, to, 0.2);
        spill["min"] = json!(self.dice.chance(0.15).then(|| self.water(0.0, 0.03)));
        spill["safe_flow"] = json!(self.maybe(0.15, self.size, 0.1, 0.3));
        self.links.push(spill);
        if n == 0 || self.dice.chance(0.7) {
            let mut plant = self.reach("plant", n, to, 0.15);
            (plant["max"], plant["max_by_level"]) = (self.water(0.2, 0.7), self.max_by_level(n, 0.25));
            plant["turbine"] = self.turbine(n, to);
            if let Some(to) = to.filter(|_| self.dice.chance(0.4)) {
                let pump = json!({ "efficiency": 0.85, "reverses": self.dice.chance(0.7).then_some(&plant["id"]) });
                let (id, max) = (format!("pump{n}"), self.water(0.1, 0.3));
                self.links.push(json!({ "id": id, "from": name(to), "to": name(n), "max": max, "pump": pump }));
            }
            self.links.push(plant);
        }
        if self.dice.chance(0.25) {
            let to = self.below(n);
            let mut canal = self.reach("canal", n, to, 0.2);
            (canal["max"], canal["max_by_level"]) = (self.water(0.1, 0.2), self.max_by_level(n, 0.4));
            canal["value"] = self.series(1.0, -500.0, 3_000.0);
            self.links.push(canal);
        }
    }

    fn add_demands(&mut self, n: usize) {
        for d in 0..self.dice.below(3).max(usize::from(n == 0)) {
            let sector = ["industry", "agriculture", "domestic", "ecology"][self.dice.below(4)];
            let returns_to = self.below(n).filter(|_| self.dice.chance(0.4));
            let demand = json!({
                "id": format!("d{n}{d}"),
                "from": name(n),
                "sector": sector,
                "amount": self.water(0.0, 0.35),
                "minimum": self.maybe(0.1, self.size, 0.0, 0.02),
                "returns": returns_to.map(|to| json!({ "to": name(to), "fraction": self.dice.between(0.1, 1.0) })),
                "value": self.dice.between(0.0, 9_000.0),
            });
            self.demands.push(demand);
        }
    }

    fn goal(&mut self) -> Value {
        let some = |dice: &mut Dice, parts: Vec<&Value>| -> Vec<Value> {
            let kept = dice.below(parts.len());
            (0..parts.len()).filter(|p| *p == kept || dice.chance(0.6)).map(|p| parts[p]["id"].clone()).collect()
        };
        let is_machine = |link: &&Value| !link["turbine"].is_null() || !link["pump"].is_null();
        let machines = some(&mut self.dice, self.links.iter().filter(is_machine).collect());
        let link = self.links[self.dice.below(self.links.len())]["id"].clone();
        let side = if self.dice.chance(0.6) { "at_least" } else { "at_most" };
        match self.dice.below(6) {
            0 => json!({ "supply": some(&mut self.dice, self.demands.iter().collect()) }),
            1 => {
                let reservoirs: Vec<&Value> = self.nodes.iter().filter(|node| !node["storage"].is_null()).collect();
                let node = reservoirs[self.dice.below(reservoirs.len())].clone();
                json!({ "storage": node["id"], side: self.storage(&node["curve"], 0.2, 0.8) })
            }
            2 if self.dice.chance(0.15) => json!({ "flow": link, "at_most": 0 }),
            2 => json!({ "flow": link, side: self.water(0.0, 0.3) }),
            3 => json!({ "power": machines, "at_least": self.series(self.megawatts, 0.0, 0.3) }),
            4 => json!({ "firm_power": machines }),
            _ => json!({ "peak": link }),
        }
    }

    fn objective(&mut self) -> Value {
        let mut objective = match self.dice.below(5) {
            0 => json!({ "kind": "product" }),
            1 | 2 => json!({ "kind": "benefit", "energy_price": self.series(1.0, -20.0, 80.0) }),
            _ => json!({ "kind": "balanced" }),
        };
        objective["flood_cost"] = json!(2_000);
        objective["hedging"] = json!(self.dice.between(-0.3, 1.3).clamp(0.0, 1.0));
        objective["priorities"] = (0..self.dice.below(5)).map(|_| self.goal()).collect();
        objective
    }
}
