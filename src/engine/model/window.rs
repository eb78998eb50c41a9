//! A stretch of the horizon, as a model of its own.

use super::{Demand, Goals, Link, Machine, Model, Node, Ramp};
use crate::engine::scenario::Calendar;
use std::ops::Range;

impl Model {
    /// Some of the periods, starting from `storage` (one value a node), with no final limits or values.
    /// `flow` has each link's flows before them, and is needed only for travel times and limits on change.
    /// A period's shortage and energy weigh the same as they do in the whole.
    pub fn window(&self, periods: Range<usize>, storage: &[f64], flow: &[Vec<f64>]) -> Self {
        let cut = |series: &Vec<f64>| series[periods.clone()].to_vec();
        let cut_ramp = |ramp: &Ramp| Ramp { rise: cut(&ramp.rise), fall: cut(&ramp.fall) };
        let hours = cut(&self.hours);
        let node = |(node, initial): (&Node, &f64)| Node {
            id: node.id.clone(),
            name: node.name.clone(),
            inflow: cut(&node.inflow),
            evaporation: cut(&node.evaporation),
            seepage: cut(&node.seepage),
            initial: *initial,
            min: cut(&node.min),
            max: cut(&node.max),
            final_min: None,
            final_max: None,
            final_value: 0.0,
            ramp: node.ramp.as_ref().map(cut_ramp),
            opening_max: node.opening_max.as_ref().map(cut),
            flood_pool: node.flood_pool.as_ref().map(cut),
            curve: node.curve.clone(),
            links_in: node.links_in.clone(),
            links_out: node.links_out.clone(),
            demands: node.demands.clone(),
            returns: node.returns.clone(),
            ..*node
        };
        let machine = |machine: &Machine| Machine {
            tailwater: machine.tailwater.clone(),
            capacity_by_head: machine.capacity_by_head.clone(),
            availability: machine.availability.as_ref().map(cut),
            effective_flow: machine.effective_flow.clone(),
            ..*machine
        };
        let link = |(l, link): (usize, &Link)| Link {
            id: link.id.clone(),
            name: link.name.clone(),
            min: cut(&link.min),
            max: cut(&link.max),
            safe_flow: link.safe_flow.as_ref().map(cut),
            value: cut(&link.value),
            machine: link.machine.as_ref().map(machine),
            transit: link.transit.as_ref().map(|transit| transit.window(periods.clone(), &hours, |t| flow[l][t])),
            earlier_flow: match periods.start.checked_sub(1) {
                Some(before) => flow.get(l).map(|flow| flow[before] / self.hours[before]),
                None => link.earlier_flow,
            },
            final_transit: None,
            ramp: link.ramp.as_ref().map(cut_ramp),
            max_by_storage: link.max_by_storage.clone(),
            ..*link
        };
        let demand = |demand: &Demand| Demand {
            id: demand.id.clone(),
            name: demand.name.clone(),
            area: demand.area.clone(),
            amount: cut(&demand.amount),
            minimum: cut(&demand.minimum),
            weight: cut(&demand.weight),
            value: cut(&demand.value),
            ..*demand
        };
        Self {
            name: self.name.clone(),
            calendar: Calendar { start: self.calendar.date(periods.start), periods: periods.len(), ..self.calendar },
            hours: hours.clone(),
            nodes: self.nodes.iter().zip(storage).map(node).collect(),
            links: self.links.iter().enumerate().map(link).collect(),
            demands: self.demands.iter().map(demand).collect(),
            order: self.order.clone(),
            goals: Goals { price: cut(&self.goals.price), ..self.goals },
            priorities: self.priorities.iter().map(|goal| goal.window(&periods)).collect(),
            tolerance: self.tolerance,
            format: self.format,
            warnings: self.warnings.clone(),
        }
    }
}
