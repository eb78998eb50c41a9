//! A second, plain implementation of `docs/format.md`. It shares no code with the model: it reads a scenario and a
//! result as JSON, and works out the balances, the energy and the objective again.

use super::{number, numbers};
use chrono::{Datelike, Duration, Months, NaiveDate};
use serde_json::Value;

pub struct Checker<'a> {
    scenario: &'a Value,
    /// Each period's month from 0, and its days.
    periods: Vec<(usize, f64, NaiveDate)>,
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn id(part: &Value) -> &str {
    part["id"].as_str().unwrap()
}

fn or(value: &Value, default: f64) -> f64 {
    value.as_f64().unwrap_or(default)
}

impl<'a> Checker<'a> {
    /// For scenarios in the default units, by the month or the day.
    pub fn new(scenario: &'a Value) -> Self {
        assert!(scenario["units"].is_null());
        let first: NaiveDate = scenario["time"]["start"].as_str().unwrap().parse().unwrap();
        let date = |t: u32| match scenario["time"]["step"].as_str().unwrap() {
            "month" => first + Months::new(t),
            "day" => first + Duration::days(t.into()),
            other => panic!("the checker has no {other}"),
        };
        let count = number(&scenario["time"]["periods"]) as u32;
        Self {
            scenario,
            periods: (0..count)
                .map(|t| (date(t).month0() as usize, (date(t + 1) - date(t)).num_days() as f64, date(t)))
                .collect(),
        }
    }

    /// A series' value. A monthly one that `is_total` is shared among its month's days.
    fn at(&self, series: &Value, t: usize, default: f64, is_total: bool) -> f64 {
        let (month, days, date) = self.periods[t];
        let values = if series.is_object() { &series["values"] } else { series };
        let unit = series["unit"].as_str().unwrap_or("hm3");
        let share =
            if is_total && !["m3/s", "cfs"].contains(&unit) { days / f64::from(date.num_days_in_month()) } else { 1.0 };
        let value = match (&series["monthly"], values) {
            (Value::Array(months), _) => number(&months[month]) * share,
            (_, Value::Array(values)) => number(&values[t]),
            (_, value) => or(value, default),
        };
        value
            * match unit {
                "hm3" => 1.0,
                "1e4 m3" => 0.01,
                "m3/s" => days * 0.0864,
                "cfs" => days * 0.0864 * 0.028_316_846_592,
                other => panic!("the checker has no {other}"),
            }
    }

    fn node(&self, name: &Value) -> &Value {
        list(&self.scenario["nodes"]).iter().find(|node| node["id"] == *name).unwrap()
    }

    fn floor(&self, series: &Value, from: &Value, t: usize) -> f64 {
        let Some(share) = series["share_of_runoff"].as_f64() else { return self.at(series, t, 0.0, true) };
        let mut above = vec![from];
        while let Some(link) = list(&self.scenario["links"])
            .iter()
            .find(|l| l["pump"].is_null() && above.contains(&&l["to"]) && !above.contains(&&l["from"]))
        {
            above.push(&link["from"]);
        }
        let total: f64 = above
            .iter()
            .flat_map(|name| (0..self.periods.len()).map(|t| self.at(&self.node(name)["inflow"], t, 0.0, true)))
            .sum();
        share * total.max(0.0) * self.periods[t].1 / self.periods.iter().map(|period| period.1).sum::<f64>()
    }

    /// Column 0 is the level, and 2 the area.
    fn surface(&self, node: &Value, result: &Value, t: usize, column: usize) -> f64 {
        let Some(curve) = node["curve"].as_array() else { return or(&node[["level", "", "area"][column]], 0.0) };
        let storage = &result["storage"][id(node)];
        let mean = (number(&storage[t]) + number(&storage[t + 1])) / 2.0;
        let rows: Vec<Vec<f64>> = curve.iter().map(numbers).collect();
        let upper = (1..rows.len()).find(|row| rows[*row][1] >= mean).unwrap_or(rows.len() - 1);
        let (a, b) = (&rows[upper - 1], &rows[upper]);
        a[column] + (b[column] - a[column]) * ((mean - a[1]) / (b[1] - a[1])).clamp(0.0, 1.0)
    }

    pub fn tolerance(&self) -> f64 {
        let sizes = list(&self.scenario["nodes"])
            .iter()
            .flat_map(|node| (0..self.periods.len()).map(|t| self.at(&node["storage"]["max"], t, 0.0, false)));
        sizes.fold(1e3, f64::max) * 1e-9
    }

    /// Panics unless the result is feasible, and its energy and its objective are right.
    pub fn check(&self, result: &Value) {
        let (links, demands, slack) =
            (list(&self.scenario["links"]), list(&self.scenario["demands"]), self.tolerance());
        let within = |what: &str, t: usize, value: f64, min: f64, max: f64| {
            assert!(
                min - slack <= value && value <= max + slack,
                "{what} in period {t}: {value} is not in {min}..{max}\n{}",
                self.scenario
            );
        };
        assert!(
            result["status"] != "infeasible" && list(&result["violations"]).is_empty(),
            "{}\n{}",
            result["reasons"],
            self.scenario
        );
        for t in 0..self.periods.len() {
            let flow = |link: &Value| number(&result["flow"][id(link)][t]);
            let got = |demand: &Value| number(&result["delivered"][id(demand)][t]);
            for link in links {
                within(
                    id(link),
                    t,
                    flow(link),
                    self.floor(&link["min"], &link["from"], t),
                    self.at(&link["max"], t, f64::INFINITY, true),
                );
                let energy = self.energy(link, result, t);
                assert!(
                    (number(&result["energy"][id(link)][t]) - energy).abs() <= 1e-9 * energy.abs() + 1e-9,
                    "energy of {}",
                    id(link)
                );
            }
            for demand in demands {
                let amount = self.at(&demand["amount"], t, 0.0, true);
                within(
                    id(demand),
                    t,
                    got(demand),
                    self.floor(&demand["minimum"], &demand["from"], t).min(amount),
                    amount,
                );
            }
            for node in list(&self.scenario["nodes"]) {
                let [start, end] = [t, t + 1].map(|t| or(&result["storage"][id(node)][t], 0.0));
                let linked: f64 = links.iter().filter(|link| link["to"] == node["id"]).map(flow).sum();
                let returned: f64 = demands
                    .iter()
                    .filter(|d| d["returns"]["to"] == node["id"])
                    .map(|d| got(d) * number(&d["returns"]["fraction"]))
                    .sum();
                let out = links
                    .iter()
                    .filter(|link| link["from"] == node["id"])
                    .map(flow)
                    .chain(demands.iter().filter(|d| d["from"] == node["id"]).map(got));
                let present = start + self.at(&node["inflow"], t, 0.0, true) + linked + returned;
                let loss = self.at(&node["evaporation"], t, 0.0, true) / 1e3 * self.surface(node, result, t, 2)
                    + self.at(&node["seepage"], t, 0.0, true);
                within("the balance", t, present - out.sum::<f64>() - loss.min(present.max(0.0)), end, end);
                let storage = &node["storage"];
                within(
                    id(node),
                    t,
                    end,
                    self.at(&storage["min"], t, 0.0, false),
                    self.at(&storage["max"], t, 0.0, false),
                );
                if t == 0 {
                    assert_eq!(start, or(&storage["initial"], 0.0));
                }
                if t + 1 == self.periods.len() {
                    within(
                        "the final storage",
                        t,
                        end,
                        or(&storage["final_min"], 0.0),
                        or(&storage["final_max"], f64::INFINITY),
                    );
                }
            }
        }
        let (ours, theirs) = (self.objective(result), result["objective"]["value"].as_f64());
        assert!(
            ours.zip(theirs).map_or(ours == theirs, |(a, b)| (a - b).abs() <= 1e-9 * a.abs() + 1e-9),
            "{ours:?} against {theirs:?}\n{}",
            self.scenario
        );
    }

    fn energy(&self, link: &Value, result: &Value, t: usize) -> f64 {
        let hours = self.periods[t].1 * 24.0;
        let rate = number(&result["flow"][id(link)][t]) * 1e6 / (hours * 3600.0);
        let level = |end: &str| self.surface(self.node(&link[end]), result, t, 0);
        if let Some(efficiency) = link["pump"]["efficiency"].as_f64() {
            return -9.81 * rate * (level("to") - level("from")).max(0.0) / efficiency / 1e3 * hours;
        }
        let turbine = &link["turbine"];
        let Some(coefficient) = turbine["coefficient"].as_f64() else { return 0.0 };
        let head = level("from")
            - turbine["tailwater"].as_f64().unwrap_or_else(|| level("to"))
            - or(&turbine["head_loss"], 0.0);
        (coefficient * rate * head.max(0.0) / 1e3).min(number(&turbine["capacity"])) * hours
    }

    fn objective(&self, result: &Value) -> Option<f64> {
        let goals = &self.scenario["objective"];
        let h = or(&goals["hedging"], 0.5);
        let hedged = |x: f64| (1.0 - h) * x + h * x * x;
        let (mut energy, mut installed, mut benefit, mut flood, mut flooded) = (0.0, 0.0, 0.0, 0.0, 0.0);
        // For supply and for ecology: the sums of w, of w r, and of w times the hedged r.
        let mut sums = [[0.0; 3]; 2];
        let pools: Vec<&Value> =
            list(&self.scenario["nodes"]).iter().filter(|node| !node["storage"]["flood_pool"].is_null()).collect();
        for t in 0..self.periods.len() {
            for link in list(&self.scenario["links"]) {
                let (flow, made) = (number(&result["flow"][id(link)][t]), self.energy(link, result, t));
                energy += made;
                installed += or(&link["turbine"]["capacity"], 0.0) * self.periods[t].1 * 24.0;
                benefit += flow * self.at(&link["value"], t, 0.0, false)
                    + made * self.at(&goals["energy_price"], t, 0.0, false);
                let safe = self.at(&link["safe_flow"], t, f64::INFINITY, true);
                (flood, flooded) = (flood + hedged((flow - safe).max(0.0) / safe), flooded + (flow - safe).max(0.0));
            }
            for node in &pools {
                let [pool, max] = ["flood_pool", "max"].map(|field| self.at(&node["storage"][field], t, 0.0, false));
                let above = (number(&result["storage"][id(node)][t + 1]) - pool).max(0.0);
                if pool < max {
                    (flood, flooded) = (
                        flood + hedged(above / (max - pool)) / (pools.len() * self.periods.len()) as f64,
                        flooded + above,
                    );
                }
            }
            for demand in list(&self.scenario["demands"]) {
                let (amount, got) =
                    (self.at(&demand["amount"], t, 0.0, true), number(&result["delivered"][id(demand)][t]));
                benefit += got * self.at(&demand["value"], t, 0.0, false);
                let sector = demand["sector"].as_str().unwrap();
                let usual = [("industry", 0.3), ("agriculture", 0.2), ("domestic", 0.5), ("ecology", 1.0)]
                    .iter()
                    .find(|(name, _)| *name == sector)
                    .unwrap()
                    .1;
                if amount > 0.0 {
                    let (w, r) = (
                        or(&goals["sector_weights"][sector], usual) * self.at(&demand["weight"], t, 1.0, false),
                        1.0 - got / amount,
                    );
                    sums[usize::from(sector == "ecology")]
                        .iter_mut()
                        .zip([w, w * r, w * hedged(r)])
                        .for_each(|(sum, term)| *sum += term);
                }
            }
        }
        let weight = |goal: &str| or(&goals["weights"][goal], 1.0);
        let mean = |[w, _, hedged]: [f64; 3]| if w > 0.0 { hedged / w } else { 0.0 };
        let idle = if installed > 0.0 { 1.0 - energy / installed } else { 0.0 };
        match goals["kind"].as_str().unwrap_or("balanced") {
            "benefit" => Some(benefit - or(&goals["flood_cost"], 0.0) * flooded),
            "product" => {
                (energy > 0.0).then(|| sums[0][1] * sums[1][1] / (energy / 1e3) * (1.0 + weight("flood") * flood))
            }
            _ => Some(
                weight("supply") * mean(sums[0])
                    + weight("ecology") * mean(sums[1])
                    + weight("energy") * idle
                    + weight("flood") * flood,
            ),
        }
    }
}
