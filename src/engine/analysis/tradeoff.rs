//! The frontier between energy, supply shortage and ecological shortage.
//!
//! First each goal is optimised alone, which gives the ends. Every other point is the least supply shortage that can be
//! had with at least some energy and at most some ecological shortage, those two being a blend of the ends'.
//! This is the epsilon-constraint method of Haimes, Lasdon and Wismer (1971).
//! Priorities are not traded: every point meets them first.

use super::Summary;
use crate::engine::model::{Model, Outcome};
use crate::engine::scenario::{Problems, Weights};
use crate::engine::solve::convex::cost_function::CostFunction;
use crate::engine::solve::convex::multistart;
use crate::engine::solve::task::Work;
use serde::{Deserialize, Serialize};

/// The points that are tried, unless another number is asked for.
pub const USUAL_POINTS: usize = 18;

/// The weight of the goals that only break ties. Each goal is a share from 0 to 1, so this is the most they can cost.
const TIE: f64 = 1e-6;

/// Two shares that differ by no more than this are the same.
const SAME: f64 = 1e-6;

/// What one point optimises.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    /// The most energy.
    Energy,
    /// The least supply shortage.
    Supply,
    /// The least ecological shortage.
    Ecology,
    /// The least supply shortage within two limits.
    Between {
        /// Net MWh.
        least_energy: f64,
        /// Y.
        most_ecology: f64,
    },
}

/// A feasible schedule's three goals.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// What it optimises.
    pub target: Target,
    /// Net energy.
    pub energy_mwh: f64,
    /// X of the `balanced` objective.
    pub supply_shortage: f64,
    /// Y of the `balanced` objective.
    pub ecology_shortage: f64,
    /// Water delivered, by sector.
    pub summary: Summary,
}

/// The ends that a model has: one for each goal with something in it.
pub fn ends(model: &Model, points: usize) -> Result<Vec<Target>, Problems> {
    if !(2..=1_000).contains(&points) {
        return Err(Problems::one("points", tr!("is {points}, but must lie from 2 to 1,000.", points)));
    }
    let sizes = [model.goals.installed_mwh, model.goals.weight_sums[0], model.goals.weight_sums[1]];
    let ends: Vec<Target> = [Target::Energy, Target::Supply, Target::Ecology]
        .into_iter()
        .zip(sizes)
        .filter(|(_, size)| *size > 0.0)
        .map(|(end, _)| end)
        .collect();
    if ends.is_empty() {
        return Err(Problems::one("", tr!("There is nothing to trade: the scenario has no turbine and no demand.")));
    }
    Ok(ends)
}

/// Targets spread over the edges and the inside of the triangle between the ends, to make up `points` in all.
pub fn between(model: &Model, ends: &[Point], points: usize) -> Vec<Target> {
    let corners: Vec<Point> = frontier(model, ends).into_iter().map(|index| ends[index]).collect();
    let count = if corners.len() < 2 { 0 } else { points.saturating_sub(ends.len()) };
    let blend = |index: usize| match corners.len() {
        2 => vec![(index + 1) as f64, (count - index) as f64],
        // In turn: each of the three edges, then twice the inside. Golden-ratio steps never repeat and spread evenly.
        _ => {
            let (a, b) =
                ((0.5 + index as f64 * 0.618_033_988_7).fract(), (0.3 + index as f64 * 0.754_877_666_2).fract());
            let along = ((index / 5) + 1) as f64 / ((count + 4 - index % 5) / 5 + 1) as f64;
            let inside = vec![1.0 - a.sqrt(), a.sqrt() * (1.0 - b), a.sqrt() * b];
            let edge = |corner: usize| [along, 1.0 - along, 0.0][(corner + index % 5) % 3];
            if index % 5 < 3 { (0..3).map(edge).collect() } else { inside }
        }
    };
    let target = |blend: Vec<f64>| {
        let mix = |goal: fn(&Point) -> f64| {
            corners.iter().zip(&blend).map(|(end, part)| goal(end) * part).sum::<f64>() / blend.iter().sum::<f64>()
        };
        Target::Between { least_energy: mix(|end| end.energy_mwh), most_ecology: mix(|end| end.ecology_shortage) }
    };
    (0..count).map(blend).map(target).collect()
}

/// Optimises one target. `None` where no schedule was found that keeps the limits.
pub async fn solve(model: &Model, target: Target, work: &Work) -> Option<(Point, Outcome)> {
    let (goals, ties) = (&model.goals, Weights { supply: TIE, ecology: TIE, energy: TIE, flood: TIE });
    let cost_function = |weights| CostFunction::balanced(model, weights, goals.hedging);
    let cost_function = match target {
        Target::Energy => cost_function(Weights { energy: 1.0, ..ties }),
        Target::Supply => cost_function(Weights { supply: 1.0, ..ties }),
        Target::Ecology => cost_function(Weights { ecology: 1.0, ..ties }),
        // With no supply to optimise, the ecological shortage takes its place.
        Target::Between { least_energy, most_ecology } => CostFunction {
            least_energy: Some(least_energy).filter(|_| goals.installed_mwh > 0.0),
            most_ecology: Some(most_ecology + 1e-9).filter(|_| goals.weight_sums.iter().all(|sum| *sum > 0.0)),
            ..cost_function(Weights { supply: 1.0, ecology: 1e-3, energy: 1e-3, flood: 1e-3 })
        },
    };
    let outcome = multistart(model, &cost_function, work).await;
    let [supply_shortage, ecology_shortage] = [0, 1].map(|side| goals.hedged_shortage(&outcome.totals, side));
    let point = Point {
        target,
        energy_mwh: outcome.totals.energy,
        supply_shortage,
        ecology_shortage,
        summary: Summary::new(model, &outcome),
    };
    (outcome.is_feasible() && cost_function.admits(model, &outcome)).then_some((point, outcome))
}

/// The places of the points that no other dominates, by rising energy. Of points that are the same, the first stays.
pub fn frontier(model: &Model, points: &[Point]) -> Vec<usize> {
    let costs = |point: &Point| {
        [
            -crate::engine::model::share(point.energy_mwh, model.goals.installed_mwh),
            point.supply_shortage,
            point.ecology_shortage,
        ]
    };
    let covers = |a: usize, b: usize| costs(&points[a]).iter().zip(costs(&points[b])).all(|(a, b)| *a <= b + SAME);
    let mut kept: Vec<usize> = Vec::new();
    for index in 0..points.len() {
        if !kept.iter().any(|other| covers(*other, index)) {
            kept.retain(|other| !covers(index, *other));
            kept.push(index);
        }
    }
    kept.sort_by(|a, b| points[*a].energy_mwh.total_cmp(&points[*b].energy_mwh));
    kept
}

/// The point to compare one with: the nearest that makes clearly more energy, or else the nearest of all.
pub fn neighbour(points: &[Point], index: usize) -> Option<usize> {
    let range = |goal: fn(&Point) -> f64| {
        let values = || points.iter().map(goal);
        (values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)).max(1e-9)
    };
    let goals: [fn(&Point) -> f64; 3] =
        [|point| point.energy_mwh, |point| point.supply_shortage, |point| point.ecology_shortage];
    let ranges = goals.map(range);
    let apart =
        |other: usize| [0, 1, 2].map(|goal| (goals[goal](&points[other]) - goals[goal](&points[index])) / ranges[goal]);
    let order = |other: usize| (apart(other)[0] < 0.01, apart(other).iter().map(|step| step * step).sum::<f64>());
    (0..points.len())
        .filter(|other| *other != index)
        .min_by(|a, b| order(*a).partial_cmp(&order(*b)).unwrap_or(std::cmp::Ordering::Equal))
}
