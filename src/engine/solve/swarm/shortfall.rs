//! Turns a swarm's best schedule into one that can be run, where it keeps its floors with water that is not there.

use crate::engine::model::{Model, Node, Outcome, Schedule};

/// The schedule's outcome, with releases cut to the water present and the shortfall gathered into few periods.
pub(super) fn runnable(model: &Model, mut schedule: Schedule) -> Outcome {
    if model.cut_to_water(&mut schedule).is_empty() {
        return model.simulate(schedule);
    }
    let cut = model.simulate(schedule.clone());
    let mut storage = cut.storage.clone();
    let links = model.links.iter().zip(&mut schedule.flow).map(|(link, flow)| (link.from, &link.min, flow));
    let demands =
        model.demands.iter().zip(&mut schedule.delivered).map(|(demand, got)| (demand.from, &demand.minimum, got));
    for (n, floors, water) in links.chain(demands) {
        gather(&model.nodes[n], &mut storage[n][1..], floors, water, model.tolerance);
    }
    model.cut_to_water(&mut schedule);
    let gathered = model.simulate(schedule);
    if gathered.rank.violation <= cut.rank.violation * (1.0 + 1e-9) { gathered } else { cut }
}

/// A period that is short anyway holds back what later ones need to keep their floors, where the reservoir has room.
fn gather(node: &Node, ends: &mut [f64], floors: &[f64], water: &mut [f64], tolerance: f64) {
    let mut short: Option<usize> = None;
    for t in 0..floors.len() {
        let lacking = floors[t] - water[t];
        if lacking <= tolerance {
            continue;
        }
        let can_give =
            |giver: &usize| water[*giver] >= lacking && (*giver..t).all(|k| ends[k] + lacking <= node.max[k]);
        match short.filter(can_give) {
            Some(giver) => {
                (water[giver], water[t]) = (water[giver] - lacking, floors[t]);
                ends[giver..t].iter_mut().for_each(|end| *end += lacking);
            }
            None => short = Some(t),
        }
    }
}
