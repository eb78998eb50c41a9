//! What a little more water, or a little more room, would be worth: the multipliers at a finished schedule.

use super::aim::Place;
use super::descent::Descent;
use super::linearise::{self, Guess};
use crate::engine::model::{Limit, Model, Outcome, Part};
use crate::engine::solve::programme::{Engine, Status};
use serde::{Deserialize, Serialize};

/// A limit that holds the objective back.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Binding {
    /// Node, link or demand.
    pub kind: Part,
    /// Its id.
    pub id: String,
    /// The limit.
    pub limit: Limit,
    /// The periods in which it binds.
    pub periods: Vec<usize>,
    /// How much the objective would improve for each hm3 by which the limit were eased in all those periods.
    pub worth: f64,
}

/// Gains in the objective for each hm3. They hold for small changes only.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Margins {
    /// For each node and period, the gain from more inflow.
    pub water_value: Vec<Vec<f64>>,
    /// The limits that bind, dearest first.
    pub binding: Vec<Binding>,
}

pub async fn margins(descent: &Descent<'_>, outcome: &Outcome) -> Option<Margins> {
    let Descent { model, aim, work, .. } = *descent;
    let guess = Guess::at(model, descent.ranges, outcome, None);
    let frame = linearise::programme(model, aim, &descent.near(&guess, |_, _| 1e-4), &guess);
    let programme = &frame.programme;
    let answer = Engine::default().solve(programme, 1e-12 * aim.scale(model, outcome), work).await;
    if answer.status != Status::Solved {
        return None;
    }
    let water: f64 = outcome.schedule.flow.iter().chain(&outcome.schedule.delivered).flatten().sum();
    let noise = 1e-6 * aim.scale(model, outcome).max(1e-3 * programme.cost_range()) / water.max(model.tolerance);
    let worth =
        |row: &Option<usize>| row.map(|row| answer.multipliers[row]).filter(|worth| worth.abs() > noise).unwrap_or(0.0);
    let water_value = frame.balances.iter().map(|rows| rows.iter().map(worth).collect()).collect();

    let reduced = programme.reduced_costs(&answer.multipliers);
    let mut binding: Vec<Binding> = Vec::new();
    for (place, index, ends) in limits(model) {
        let (var, sign) = frame.variable(place);
        let slope = sign * (reduced[var] + 2.0 * programme.square[var] * answer.point[var]);
        let Some((limit, value)) = ends[usize::from(slope < 0.0)] else { continue };
        if slope.abs() <= 100.0 * noise || (place.read(outcome) - value).abs() > model.tolerance {
            continue;
        }
        let (kind, id) = (limit.part(), model.part(limit.part(), index).0);
        let known = binding.iter().rposition(|known| known.limit == limit && known.id == id).unwrap_or_else(|| {
            binding.push(Binding { kind, id: id.into(), limit, periods: Vec::new(), worth: 0.0 });
            binding.len() - 1
        });
        binding[known].periods.push(place.period());
        binding[known].worth += slope.abs();
    }
    binding.sort_by(|a, b| b.worth.total_cmp(&a.worth));
    Some(Margins { water_value, binding })
}

/// A floor and a ceiling, each if it is one that someone could ease.
type Ends = [Option<(Limit, f64)>; 2];

fn limits(model: &Model) -> impl Iterator<Item = (Place, usize, Ends)> {
    let periods = || 0..model.periods();
    let storage = model.reservoirs().flat_map(move |(n, node)| {
        periods().map(move |t| {
            let (min, max) = node.limits(t);
            let floor = if min > node.min[t] { Limit::FinalMin } else { Limit::StorageMin };
            let ceiling = if max < node.max[t] { Limit::FinalMax } else { Limit::StorageMax };
            (Place::Storage(n, t), n, [Some((floor, min)), Some((ceiling, max))])
        })
    });
    let floor = |limit, value: f64| Some((limit, value)).filter(|_| value > 0.0);
    let flows = model.links.iter().enumerate().flat_map(move |(l, link)| {
        periods()
            .map(move |t| (Place::Flow(l, t), l, [floor(Limit::Min, link.min[t]), Some((Limit::Max, link.max[t]))]))
    });
    let deliveries = model.demands.iter().enumerate().flat_map(move |(d, demand)| {
        periods().map(move |t| (Place::Delivered(d, t), d, [floor(Limit::Minimum, demand.minimum[t]), None]))
    });
    storage.chain(flows).chain(deliveries)
}
