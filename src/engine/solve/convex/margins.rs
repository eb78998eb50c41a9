//! What a little more water, or a little more room, would be worth: the multipliers at a finished schedule.

use super::aim::Aim;
use super::descent::Descent;
use super::frame::Frame;
use super::kept::Kept;
use super::linearise;
use super::trust::TrustRegion;
use crate::engine::model::{Limit, Link, Model, Outcome, Part, Place};
use crate::engine::solve::programme::{Answer, Engine, Status};
use serde::{Deserialize, Serialize};

/// The trust region in which multipliers are read, as a share of each range.
const RADIUS: f64 = 1e-4;

/// Each kept priority is eased by this much. It then has a multiplier only if it stands in the way.
const EASING: f64 = 1e-6;

/// A higher priority is a cause if giving it up would, at the margin's rate, gain this share of the score.
const LEAST_EFFECT: f64 = 1e-3;

/// A limit that holds the objective back.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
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

/// What keeps a priority from scoring better.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Causes {
    /// The places of the higher priorities that stand in its way.
    pub goals: Vec<usize>,
    /// The limits that do, dearest first.
    pub limits: Vec<Binding>,
}

pub async fn margins(descent: &Descent<'_>, outcome: &Outcome) -> Option<Margins> {
    let aim = eased(descent.aim);
    let duals = Duals::at(&Descent { aim: &aim, ..*descent }, outcome).await?;
    let worth = |row: &Option<usize>| {
        row.map(|row| duals.answer.multipliers[row]).filter(|worth| worth.abs() > duals.noise).unwrap_or(0.0)
    };
    let water_value = duals.frame.balances.iter().map(|rows| rows.iter().map(worth).collect()).collect();
    Some(Margins { water_value, binding: duals.binding(outcome) })
}

/// The causes for the priority that is a descent's aim.
pub async fn causes(descent: &Descent<'_>, outcome: &Outcome) -> Option<Causes> {
    let aim = eased(descent.aim);
    let duals = Duals::at(&Descent { aim: &aim, ..*descent }, outcome).await?;
    let least = LEAST_EFFECT * aim.scale(descent.model, outcome);
    let goals = aim.kept.iter().filter(|kept| duals.effect_of(kept, outcome) > least).map(|kept| kept.goal).collect();
    Some(Causes { goals, limits: duals.binding(outcome) })
}

fn eased(aim: &Aim) -> Aim {
    let kept = aim.kept.iter().map(|kept| Kept { budget: kept.budget + EASING, ..kept.clone() }).collect();
    Aim { kept, ..aim.clone() }
}

/// The programme of a short step from a schedule, solved.
struct Duals<'a> {
    frame: Frame<'a>,
    answer: Answer,
    reduced: Vec<f64>,
    /// A multiplier below this is rounding.
    noise: f64,
}

impl<'a> Duals<'a> {
    async fn at(descent: &Descent<'a>, outcome: &Outcome) -> Option<Self> {
        let (Descent { model, aim, work, ranges, .. }, guess) = (*descent, descent.guess(outcome));
        let frame =
            linearise::programme(model, aim, &TrustRegion::new(model, aim, ranges, RADIUS).around(&guess), &guess);
        let (programme, scale) = (&frame.programme, aim.scale(model, outcome));
        let answer = Engine::default().solve(programme, 1e-12 * scale, work).await;
        let water: f64 = outcome.schedule.flow.iter().chain(&outcome.schedule.delivered).flatten().sum();
        let noise = 1e-6 * scale.max(1e-3 * programme.cost_range()) / water.max(model.tolerance);
        let reduced = programme.reduced_costs(&answer.multipliers);
        (answer.status == Status::Solved).then_some(Self { frame, answer, reduced, noise })
    }

    /// What one more hm3 of a storage, a flow or a delivery would cost, if its range allowed it.
    fn slope(&self, place: Place) -> f64 {
        let (var, sign) = self.frame.variable(place);
        sign * (self.reduced[var] + 2.0 * self.frame.programme.square[var] * self.answer.point[var])
    }

    /// The gain from giving up a priority altogether, at the rate of the first little of it.
    fn effect_of(&self, kept: &Kept, outcome: &Outcome) -> f64 {
        let model = self.frame.model;
        let by_row = self.frame.kept[kept.goal].map_or(0.0, |(row, _)| self.answer.multipliers[row].abs());
        let is_pinned = |place: Place, threshold: f64| {
            let span = self.frame.programme.span(&self.frame.get(place));
            let is_at_end = [span.low, span.high].iter().any(|end| (end - threshold).abs() <= model.tolerance);
            is_at_end && (place.read(model, outcome) - threshold).abs() <= model.tolerance
        };
        let pinned = kept
            .terms
            .iter()
            .filter(|term| term.hinge.place.is_basic() && is_pinned(term.hinge.place, term.hinge.threshold));
        // A target that lies on a limit of the scenario is not what holds it there.
        let own = pinned.filter(|term| {
            let limit = ends(model, term.hinge.place)[usize::from(term.hinge.side > 0.0)];
            limit.is_none_or(|(_, value)| (value - term.hinge.threshold).abs() > model.tolerance)
        });
        own.fold(by_row, |sum, term| sum + (-term.hinge.side * self.slope(term.hinge.place)).max(0.0) * term.size)
    }

    fn binding(&self, outcome: &Outcome) -> Vec<Binding> {
        let model = self.frame.model;
        let at_ends = model.basic_places().filter_map(|place| {
            let (slope, (index, t)) = (self.slope(place), place.indices());
            let (limit, value) = ends(model, place)[usize::from(slope < 0.0)]?;
            ((place.read(model, outcome) - value).abs() <= model.tolerance).then_some((limit, index, t, slope))
        });
        let in_rows = self.frame.restrictions.iter().map(|&(limit, index, t, row)| {
            let (worth, is_idle) =
                (self.answer.multipliers[row], |l: usize| outcome.schedule.flow[l][t] <= model.tolerance);
            // A reversible unit that runs one way only is held by that way's own max.
            match model.links.get(index).and_then(Link::reverses).filter(|_| limit == Limit::Reverses) {
                Some(turbine) if is_idle(index) => (Limit::Max, turbine, t, worth * model.displaced(index, turbine, t)),
                Some(turbine) if is_idle(turbine) => (Limit::Max, index, t, worth),
                _ => (limit, index, t, worth),
            }
        });
        let mut binding: Vec<Binding> = Vec::new();
        for (limit, index, t, slope) in at_ends.chain(in_rows).filter(|(.., slope)| slope.abs() > 100.0 * self.noise) {
            let (kind, id) = (limit.part(), model.part(limit.part(), index).0);
            let known = binding.iter().rposition(|known| known.limit == limit && known.id == id).unwrap_or_else(|| {
                binding.push(Binding { kind, id: id.into(), limit, periods: Vec::new(), worth: 0.0 });
                binding.len() - 1
            });
            binding[known].periods.push(t);
            binding[known].worth += slope.abs();
        }
        for limit in &mut binding {
            limit.periods.sort_unstable();
            limit.periods.dedup();
        }
        binding.sort_by(|a, b| b.worth.total_cmp(&a.worth));
        binding
    }
}

/// A quantity's floor and ceiling, each if it is one that someone could ease.
fn ends(model: &Model, place: Place) -> [Option<(Limit, f64)>; 2] {
    let floor = |limit, value: f64| Some((limit, value)).filter(|_| value > 0.0);
    match place {
        Place::Storage(n, t) if model.nodes[n].is_reservoir => {
            let node = &model.nodes[n];
            let (min, max) = node.limits(t);
            let floor = if min > node.min[t] { Limit::FinalMin } else { Limit::StorageMin };
            let ceiling = if max < node.max[t] { Limit::FinalMax } else { Limit::StorageMax };
            [Some(if node.dead > min { (Limit::Dead, node.dead) } else { (floor, min) }), Some((ceiling, max))]
        }
        Place::Flow(l, t) => [floor(Limit::Min, model.links[l].min[t]), Some((Limit::Max, model.links[l].max[t]))],
        Place::Delivered(d, t) => [floor(Limit::Minimum, model.demands[d].minimum[t]), None],
        _ => [None, None],
    }
}
