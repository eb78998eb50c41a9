//! Water that is let go unused.

use crate::engine::model::{Link, Model, Outcome};

/// For each link and period, the hm3 that are spill: those beyond its least flow, in a link of no value, that pass by a
/// plant, or leave a reservoir that has none when it is full or for no other node.
pub fn spills(model: &Model, outcome: &Outcome) -> Vec<Vec<f64>> {
    let main = model.main_reservoirs();
    let of_link = |(link, flows): (&Link, &Vec<f64>)| {
        let (node, storage) = (&model.nodes[link.from], &outcome.storage[link.from]);
        let has_plant = node.links_out.iter().any(|l| model.links[*l].is_turbine());
        let is_main = main.contains(&link.from);
        let is_full = |t: usize| {
            storage[t + 1] >= node.flood_pool.as_ref().unwrap_or(&node.max)[t].min(node.max[t]) - model.tolerance
        };
        let is_spill = |t: usize| {
            link.machine.is_none()
                && link.value[t] <= 0.0
                && (has_plant || (is_main && (link.to.is_none() || is_full(t))))
        };
        (0..model.periods()).map(|t| if is_spill(t) { (flows[t] - link.min[t]).max(0.0) } else { 0.0 }).collect()
    };
    model.links.iter().zip(&outcome.schedule.flow).map(of_link).collect()
}
