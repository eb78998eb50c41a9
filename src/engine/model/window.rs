//! Other horizons for the same river: a stretch of this one, longer periods, or periods picked by their season.

use super::{Demand, Goals, Link, Machine, Model, Node, Ramp, Rule, Transit, Zone};
use crate::engine::scenario::Calendar;
use std::ops::Range;

/// For each new period, the old ones that make it up.
#[derive(Clone, Copy)]
struct Groups<'a>(&'a [Range<usize>]);

impl Groups<'_> {
    fn each(self, series: &[f64], merge: impl Fn(&[f64]) -> f64) -> Vec<f64> {
        self.0.iter().map(|group| merge(&series[group.clone()])).collect()
    }

    fn sums(self, series: &[f64]) -> Vec<f64> {
        self.each(series, |values| values.iter().sum())
    }

    fn means(self, series: &[f64]) -> Vec<f64> {
        self.each(series, |values| values.iter().sum::<f64>() / values.len() as f64)
    }

    fn ends(self, series: &[f64]) -> Vec<f64> {
        self.each(series, |values| values[values.len() - 1])
    }

    fn ramp(self, ramp: &Ramp) -> Ramp {
        Ramp { rise: self.sums(&ramp.rise), fall: self.sums(&ramp.fall) }
    }

    fn node(self, node: &Node) -> Node {
        Node {
            id: node.id.clone(),
            name: node.name.clone(),
            inflow: self.sums(&node.inflow),
            evaporation: self.sums(&node.evaporation),
            seepage: self.sums(&node.seepage),
            min: self.ends(&node.min),
            max: self.ends(&node.max),
            final_min: None,
            final_max: None,
            final_value: 0.0,
            ramp: node.ramp.as_ref().map(|ramp| self.ramp(ramp)),
            opening_max: node.opening_max.as_ref().map(|max| self.each(max, |values| values[0])),
            flood_pool: node.flood_pool.as_ref().map(|pool| self.ends(pool)),
            curve: node.curve.clone(),
            links_in: node.links_in.clone(),
            links_out: node.links_out.clone(),
            demands: node.demands.clone(),
            returns: node.returns.clone(),
            ..*node
        }
    }

    fn link(self, link: &Link, hours: &[f64]) -> Link {
        let machine = |machine: &Machine| Machine {
            tailwater: machine.tailwater.clone(),
            capacity_by_head: machine.capacity_by_head.clone(),
            availability: machine.availability.as_ref().map(|shares| self.means(shares)),
            effective_flow: machine.effective_flow.clone(),
            ..*machine
        };
        Link {
            id: link.id.clone(),
            name: link.name.clone(),
            min: self.sums(&link.min),
            max: self.sums(&link.max),
            safe_flow: link.safe_flow.as_ref().map(|safe| self.sums(safe)),
            value: self.means(&link.value),
            machine: link.machine.as_ref().map(machine),
            transit: link.transit.as_ref().map(|way| Transit::new(way.hours, hours, link.earlier_flow.unwrap_or(0.0))),
            final_transit: None,
            ramp: link.ramp.as_ref().map(|ramp| self.ramp(ramp)),
            max_by_storage: link.max_by_storage.clone(),
            ..*link
        }
    }

    fn demand(self, demand: &Demand) -> Demand {
        Demand {
            id: demand.id.clone(),
            name: demand.name.clone(),
            area: demand.area.clone(),
            amount: self.sums(&demand.amount),
            minimum: self.sums(&demand.minimum),
            weight: self.sums(&demand.weight),
            value: self.means(&demand.value),
            ..*demand
        }
    }

    fn rule(self, rule: &Rule) -> Rule {
        let zone = |zone: &Zone| Zone {
            name: zone.name.clone(),
            above: zone.above.as_ref().map(|above| self.ends(above)),
            supply: zone.supply.clone(),
            power: zone.power.iter().map(|(l, megawatts)| (*l, self.means(megawatts))).collect(),
            release: zone.release.iter().map(|(l, flow)| (*l, self.sums(flow))).collect(),
        };
        Rule {
            name: rule.name.clone(),
            reservoirs: rule.reservoirs.clone(),
            zones: rule.zones.iter().map(zone).collect(),
        }
    }
}

impl Model {
    /// A model each of whose periods is a group of this one's, with no final limits or values.
    /// A period's shortage and energy weigh the same as they do in the whole.
    pub fn regrouped(&self, groups: &[Range<usize>], calendar: Calendar) -> Self {
        let merge = Groups(groups);
        let hours = merge.sums(&self.hours);
        Self {
            name: self.name.clone(),
            calendar,
            nodes: self.nodes.iter().map(|node| merge.node(node)).collect(),
            links: self.links.iter().map(|link| merge.link(link, &hours)).collect(),
            demands: self.demands.iter().map(|demand| merge.demand(demand)).collect(),
            hours,
            order: self.order.clone(),
            goals: Goals { price: merge.means(&self.goals.price), ..self.goals },
            priorities: self.priorities.iter().map(|goal| goal.regrouped(groups)).collect(),
            rules: self.rules.iter().map(|rule| merge.rule(rule)).collect(),
            warnings: self.warnings.clone(),
            scenario: self.scenario.clone(),
            unknown_inflow: self.unknown_inflow.clone(),
            ..*self
        }
    }

    /// Some of the periods, starting from `storage` (one value a node), with no final limits or values.
    /// `flow` has each link's flows before them, and is needed only for travel times and limits on change.
    pub fn window(&self, periods: Range<usize>, storage: &[f64], flow: &[Vec<f64>]) -> Self {
        let calendar = Calendar { start: self.calendar.date(periods.start), periods: periods.len(), ..self.calendar };
        let mut window = self.regrouped(&periods.clone().map(|t| t..t + 1).collect::<Vec<_>>(), calendar);
        window.nodes.iter_mut().zip(storage).for_each(|(node, initial)| node.initial = *initial);
        for (l, (link, whole)) in window.links.iter_mut().zip(&self.links).enumerate() {
            link.transit = whole.transit.as_ref().map(|way| way.window(periods.clone(), &window.hours, |t| flow[l][t]));
            if let Some(before) = periods.start.checked_sub(1) {
                link.earlier_flow = flow.get(l).map(|flow| flow[before] / self.hours[before]);
            }
        }
        window
    }

    /// The first periods, from the scenario's own start, with no final limits or values.
    pub fn shortened(&self, periods: usize) -> Self {
        self.window(0..periods.min(self.periods()), &[], &[])
    }

    /// Whether the horizon has every season.
    pub fn spans_a_year(&self) -> bool {
        self.periods() >= self.calendar.step.per_year()
    }
}
