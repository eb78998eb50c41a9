//! Every balance and limit, each as a volume.

use super::calendar::carried;
use super::tables::look_up;
use super::{Checker, delivered, flow, id, or, stored};
use serde_json::Value;

/// A limit's name, and the hm3 by which it is passed: 0 or less where it holds, and none where it is not set.
type Excess = (&'static str, Option<f64>);

impl Checker<'_> {
    fn tolerance(&self) -> f64 {
        let sizes = |node| self.horizon().filter_map(move |t| self.storage_limit(node, "max", t));
        self.all("nodes").iter().flat_map(sizes).fold(1e3, f64::max) * 1e-9
    }

    pub(super) fn storage_limit(&self, node: &Value, field: &str, t: usize) -> Option<f64> {
        self.storage(&node["storage"][field], node, t)
    }

    pub(super) fn check_limits(&self, result: &Value) {
        let tolerance = self.tolerance();
        let hold = |part: &Value, t: usize, excesses: &[Excess]| {
            for (limit, excess) in excesses {
                let (name, excess) = (id(part), excess.unwrap_or(0.0));
                assert!(excess <= tolerance, "{name} passes {limit} by {excess} hm3 in period {t}\n{}", self.scenario);
            }
        };
        let last = self.periods.len() - 1;
        for node in self.all("nodes") {
            if let Some(initial) = self.hm3(&node["storage"]["initial"]) {
                let reported = &result["storage"][id(node)][0];
                self.assert_reported(format_args!("the initial storage of {}", id(node)), reported, initial);
            }
            self.horizon().for_each(|t| hold(node, t, &self.node_excesses(node, result, t)));
            hold(node, last, &self.final_storage_excesses(node, result));
        }
        for link in self.all("links") {
            self.horizon().for_each(|t| hold(link, t, &self.link_excesses(link, result, t)));
            hold(link, last, &[("final_flow", self.final_flow_excess(link, result))]);
        }
        for demand in self.all("demands") {
            self.horizon().for_each(|t| hold(demand, t, &self.demand_excesses(demand, result, t)));
        }
    }

    /// By links and to demands.
    fn let_out(&self, node: &Value, result: &Value, t: usize) -> f64 {
        let leaving = |parts| self.all(parts).iter().filter(|part| part["from"] == node["id"]);
        let flows = leaving("links").map(|link| flow(link, result, t));
        flows.chain(leaving("demands").map(|demand| delivered(demand, result, t))).sum()
    }

    /// The storage with which the balance says that the period ends.
    fn balance(&self, node: &Value, result: &Value, t: usize) -> f64 {
        let links = self.all("links").iter().filter(|link| link["to"] == node["id"]);
        let returning = self.all("demands").iter().filter(|demand| demand["returns"]["to"] == node["id"]);
        let present = stored(node, result, t)
            + self.water(&node["inflow"], t).unwrap_or(0.0)
            + links.map(|link| self.arriving(link, result, t)).sum::<f64>()
            + returning.map(|d| delivered(d, result, t) * or(&d["returns"]["fraction"], 0.0)).sum::<f64>();
        let losses = self.depth(&node["evaporation"], t).unwrap_or(0.0) * self.mean_area(node, result, t)
            + self.water(&node["seepage"], t).unwrap_or(0.0);
        present - self.let_out(node, result, t) - losses.min(present.max(0.0))
    }

    fn node_excesses(&self, node: &Value, result: &Value, t: usize) -> [Excess; 6] {
        let (storage, start, end) = (&node["storage"], stored(node, result, t), stored(node, result, t + 1));
        let after_change = |metres: f64| self.volume_at(node, self.level_at(node, start).unwrap() + metres);
        [
            ("its balance", Some((self.balance(node, result, t) - end).abs())),
            ("storage.min", Some(self.storage_limit(node, "min", t).unwrap_or(0.0) - end)),
            ("storage.max", self.storage_limit(node, "max", t).map(|max| end - max)),
            ("storage.dead", self.hm3(&storage["dead"]).map(|dead| (dead - end).min(self.let_out(node, result, t)))),
            ("storage.max_rise", self.metres(&storage["max_rise"]).map(|rise| end - after_change(rise))),
            ("storage.max_fall", self.metres(&storage["max_fall"]).map(|fall| after_change(-fall) - end)),
        ]
    }

    fn final_storage_excesses(&self, node: &Value, result: &Value) -> [Excess; 2] {
        let end = stored(node, result, self.periods.len());
        [
            ("storage.final_min", self.hm3(&node["storage"]["final_min"]).map(|min| min - end)),
            ("storage.final_max", self.hm3(&node["storage"]["final_max"]).map(|max| end - max)),
        ]
    }

    fn link_excesses(&self, link: &Value, result: &Value, t: usize) -> [Excess; 6] {
        let (period, volume) = (&self.periods[t], flow(link, result, t));
        let before = if t == 0 { self.m3s(&link["earlier_flow"]) } else { Some(self.rate(link, result, t - 1)) };
        let rise = before.map(|before| self.rate(link, result, t) - before);
        let ramp = |field: &str, sign: f64| Some(period.volume_of(sign * rise? - self.m3s(&link[field])?));
        let outlet = self
            .mean_level(&link["from"], result, t)
            .and_then(|level| look_up(&link["max_by_level"], level / self.units.level));
        [
            ("min", Some(self.floor(&link["min"], &link["from"], t).unwrap_or(0.0) - volume)),
            ("max", self.water(&link["max"], t).map(|max| volume - max)),
            ("max_rise", ramp("max_rise", 1.0)),
            ("max_fall", ramp("max_fall", -1.0)),
            ("max_by_level", outlet.map(|outlet| volume - period.volume_of(outlet * self.units.flow))),
            ("reverses", self.reverses_excess(link, result, t)),
        ]
    }

    /// The least water that a reversible machine must give up, one way or the other, to fit into the period.
    fn reverses_excess(&self, pump: &Value, result: &Value, t: usize) -> Option<f64> {
        let reverses = Some(&pump["pump"]["reverses"]).filter(|name| !name.is_null())?;
        let turbine = self.find("links", reverses);
        let [pump_max, turbine_max] = [pump, turbine].map(|link| self.water(&link["max"], t).unwrap());
        let least = pump_max.min(turbine_max);
        (least > 0.0).then(|| (flow(pump, result, t) / pump_max + flow(turbine, result, t) / turbine_max - 1.0) * least)
    }

    fn final_flow_excess(&self, link: &Value, result: &Value) -> Option<f64> {
        Some(carried(self.m3s(&link["final_flow"])?, or(&link["travel_time"], 0.0)) - self.in_transit(link, result))
    }

    fn demand_excesses(&self, demand: &Value, result: &Value, t: usize) -> [Excess; 2] {
        let (amount, got) = (self.water(&demand["amount"], t).unwrap(), delivered(demand, result, t));
        let minimum = self.floor(&demand["minimum"], &demand["from"], t).unwrap_or(0.0).min(amount);
        [("minimum", Some(minimum - got)), ("amount", Some(got - amount))]
    }
}
