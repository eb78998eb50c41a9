//! What a little more water, or a little more room, would be worth: the multipliers at a finished schedule.

use super::cost_function::CostFunction;
use super::descent::{Descent, Incumbent};
use super::guess::Guess;
use super::kept::KeptPriority;
use super::linearise;
use super::ranges::{Ranges, outlets};
use super::subproblem::Subproblem;
use super::trust::TrustRegion;
use crate::engine::model::{Limit, Link, MISSED, Model, Node, Outcome, Part, Place};
use crate::engine::solve::programme::{Answer, ProgrammeSolver, Span, Status, WarmStart};
use crate::engine::sorting::Order;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// The trust region in which multipliers are read, as a share of each range.
const RADIUS: f64 = 1e-4;

/// The one in which the bound's prices are read. A narrow one would hold the storages of a schedule that is not quite
/// stationary, and leave the prices of one period at odds with the next's.
const PRICING_RADIUS: f64 = 0.1;

/// Each kept priority is eased by this much. It then has a multiplier only if it stands in the way.
const EASING: f64 = 1e-6;

/// This many of the dearest limits are eased in fact, unless the programme is larger than the second number.
const CONFIRMED: (usize, usize) = (6, 100_000);

/// They are eased by this share of the water that a node lets out in a period.
const TRIAL: f64 = 1e-5;

/// A higher priority is a cause if giving it up would, at the margin's rate, gain this share of the score.
const LEAST_EFFECT: f64 = 1e-3;

/// The multipliers' programme is solved to this share of the scale; in a large basin, to the second.
const ACCURACY: (f64, f64) = (1e-12, 1e-8);

/// A worth is taken for rounding where all the schedule's water would gain less than this share of the scale by it.
const NOISE: f64 = 1e-6;

/// Where the scale is near 0, this share of the cost's range stands for it.
const LEAST_SCALE: f64 = 1e-3;

/// A limit's gain when eased, as a share of its multiplier: above the first it confirms that, and below the second it is none.
const CONFIRMING: (f64, f64) = (0.9, 1e-2);

/// An eased programme is solved to this share of the gain expected.
const TRIAL_ACCURACY: f64 = 1e-4;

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

pub async fn margins(descent: &Descent<'_>, outcome: &Outcome, start: Option<Rc<WarmStart>>) -> Option<Margins> {
    let cost_function = eased(descent.cost_function);
    let duals = Duals::at(&Descent { cost_function: &cost_function, ..*descent }, outcome, RADIUS, start).await?;
    let worth = |row: &Option<usize>| {
        row.map(|row| duals.answer.multipliers[row]).filter(|worth| worth.abs() > duals.noise).unwrap_or(0.0)
    };
    let water_value = duals.subproblem.balances.iter().map(|rows| rows.iter().map(worth).collect()).collect();
    Some(Margins { water_value, binding: duals.confirmed(outcome).await })
}

/// For each node and period, the gain from more inflow, however slight.
pub async fn water_values(descent: &Descent<'_>, found: &Incumbent) -> Option<Vec<Vec<f64>>> {
    let duals = Duals::at(descent, &found.outcome, PRICING_RADIUS, found.start.clone()).await?;
    let worth = |row: &Option<usize>| row.map_or(0.0, |row| duals.answer.multipliers[row]);
    Some(duals.subproblem.balances.iter().map(|rows| rows.iter().map(worth).collect()).collect())
}

/// The causes for the priority that is a descent's cost function.
pub async fn causes(descent: &Descent<'_>, outcome: &Outcome) -> Option<Causes> {
    let cost_function = eased(descent.cost_function);
    let duals = Duals::at(&Descent { cost_function: &cost_function, ..*descent }, outcome, RADIUS, None).await?;
    let least = LEAST_EFFECT * cost_function.scale(descent.model, outcome);
    let goals =
        cost_function.kept.iter().filter(|kept| duals.effect_of(kept, outcome) > least).map(|kept| kept.goal).collect();
    Some(Causes {
        goals,
        limits: [shut_outlets(descent.model, cost_function.kept.len(), outcome), duals.confirmed(outcome).await]
            .concat(),
    })
}

/// The reservoirs that lie below their dead storage while a priority that they could send water to goes short.
/// No multiplier shows this, since no small step opens their outlets.
fn shut_outlets(model: &Model, priority: usize, outcome: &Outcome) -> Vec<Binding> {
    let goal = &model.priorities[priority];
    let short = goal.targets.iter().filter(|target| goal.side < 0.0 && goal.miss(target, model, outcome) > MISSED);
    let mut wanting = vec![Vec::new(); model.nodes.len()];
    for target in short {
        let sources = match target.place {
            Place::Flow(l, _) => vec![model.links[l].from],
            Place::Delivered(d, _) => vec![model.demands[d].from],
            Place::Output(..) => goal.machines.iter().map(|l| model.links[*l].from).collect(),
            _ => Vec::new(),
        };
        sources.into_iter().for_each(|n| wanting[n].push(target.place.period()));
    }
    for &n in model.order.iter().rev() {
        let below = model.nodes[n].links_out.iter().filter(|l| !model.links[**l].is_pump());
        let inherited: Vec<usize> =
            below.filter_map(|l| model.links[*l].to).flat_map(|to| wanting[to].clone()).collect();
        wanting[n].extend(inherited);
        wanting[n].order_by(Ord::cmp);
        wanting[n].dedup();
    }
    let shut = |(n, node): (usize, &Node)| {
        let is_shut = |t: &usize| outcome.storage[n][t + 1] < node.dead - model.tolerance;
        let periods: Vec<usize> = wanting[n].iter().copied().filter(is_shut).collect();
        let limit = Binding { kind: Part::Node, id: node.id.clone(), limit: Limit::Dead, periods, worth: 0.0 };
        Some(limit).filter(|limit| !limit.periods.is_empty())
    };
    model.reservoirs().filter_map(shut).collect()
}

fn eased(cost_function: &CostFunction) -> CostFunction {
    let kept =
        cost_function.kept.iter().map(|kept| KeptPriority { budget: kept.budget + EASING, ..kept.clone() }).collect();
    CostFunction { kept, ..cost_function.clone() }
}

/// The programme of a short step from a schedule, solved.
struct Duals<'a> {
    descent: Descent<'a>,
    guess: Guess,
    /// The limits within the trust region.
    near: Ranges,
    subproblem: Subproblem<'a>,
    answer: Answer,
    reduced: Vec<f64>,
    /// A multiplier below this is rounding.
    noise: f64,
}

impl<'a> Duals<'a> {
    async fn at(descent: &Descent<'a>, outcome: &Outcome, radius: f64, start: Option<Rc<WarmStart>>) -> Option<Self> {
        let (Descent { model, cost_function, work, ranges, .. }, guess) = (*descent, descent.guess(outcome));
        let near = TrustRegion::new(model, cost_function, ranges, radius).around(&guess);
        let subproblem = linearise::programme(model, cost_function, &near, &guess);
        let (programme, scale) = (&subproblem.programme, cost_function.scale(model, outcome));
        let accuracy = if linearise::is_large_basin(model) { ACCURACY.1 } else { ACCURACY.0 };
        let answer = ProgrammeSolver::from(start).solve(programme, accuracy * scale, work).await;
        let water: f64 = outcome.schedule.flow.iter().chain(&outcome.schedule.delivered).flatten().sum();
        let noise = NOISE * scale.max(LEAST_SCALE * programme.cost_range()) / water.max(model.tolerance);
        let reduced = programme.reduced_costs(&answer.multipliers);
        (answer.status == Status::Solved).then_some(Self {
            descent: *descent,
            guess,
            near,
            subproblem,
            answer,
            reduced,
            noise,
        })
    }

    /// What one more hm3 of a storage, a flow or a delivery would cost, if its range allowed it.
    fn slope(&self, place: Place) -> f64 {
        let (var, sign) = self.subproblem.variable(place);
        sign * (self.reduced[var] + 2.0 * self.subproblem.programme.square[var] * self.answer.point[var])
    }

    /// The gain from giving up a priority altogether, at the rate of the first little of it.
    fn effect_of(&self, kept: &KeptPriority, outcome: &Outcome) -> f64 {
        let model = self.subproblem.model;
        let by_row = self.subproblem.kept[kept.goal].map_or(0.0, |(row, _)| self.answer.multipliers[row].abs());
        let is_pinned = |place: Place, threshold: f64| {
            let span = self.subproblem.programme.span(&self.subproblem.get(place));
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

    /// Where two limits bind at once, such as a plant's flow and its MW, each has a multiplier, though easing one alone
    /// gains nothing. So the dearest are eased a little, and given the worth that this shows.
    async fn confirmed(&self, outcome: &Outcome) -> Vec<Binding> {
        let mut binding = self.binding(outcome);
        let count = if self.subproblem.programme.size() <= CONFIRMED.1 && !linearise::is_large_basin(self.descent.model)
        {
            CONFIRMED.0
        } else {
            0
        };
        for limit in binding.iter_mut().take(count) {
            let gain = self.gain_from_easing(limit, outcome).await;
            limit.worth = gain
                .filter(|gain| *gain < CONFIRMING.0 * limit.worth)
                .map_or(limit.worth, |gain| if gain > CONFIRMING.1 * limit.worth { gain } else { 0.0 });
        }
        binding.retain(|limit| limit.worth > 0.0);
        binding.order_by(|a, b| b.worth.total_cmp(&a.worth));
        binding
    }

    /// For each hm3. `None` where the programme is not solved.
    async fn gain_from_easing(&self, limit: &Binding, outcome: &Outcome) -> Option<f64> {
        let Descent { model, cost_function, work, .. } = self.descent;
        // Dead storage is a choice between two cases, which a small step cannot try.
        let index = model.index_of(limit.kind, &limit.id).filter(|_| limit.limit != Limit::Dead)?;
        let n = match limit.kind {
            Part::Node => index,
            Part::Link => model.links[index].from,
            Part::Demand => model.demands[index].from,
        };
        let let_out = |t: usize| outlets(&model.nodes[n], t).map(|place| place.read(model, outcome)).sum::<f64>();
        let step =
            TRIAL * (0..model.periods()).map(let_out).sum::<f64>() / model.periods() as f64 + 10.0 * model.tolerance;
        let mut near = self.near.clone();
        for &t in &limit.periods {
            let place = [Place::Storage, Place::Flow, Place::Delivered][limit.kind as usize](index, t);
            let [is_floor, is_ceiling] = ends(model, place).map(|end| end.is_some_and(|(own, _)| own == limit.limit));
            let span = near.get_mut(place);
            *span = Span::new(
                span.low - if is_floor { step } else { 0.0 },
                span.high + if is_ceiling { step } else { 0.0 },
            );
        }
        let mut subproblem = linearise::programme(model, cost_function, &near, &self.guess);
        let rows = subproblem.restrictions.iter().filter(|(own, part, ..)| (*own, *part) == (limit.limit, index));
        rows.for_each(|(.., row)| subproblem.programme.ease(*row, step));
        let answer =
            ProgrammeSolver::default().attempt(&subproblem.programme, TRIAL_ACCURACY * step * limit.worth, work).await;
        let gain =
            (self.subproblem.programme.cost(&self.answer.point) - subproblem.programme.cost(&answer.point)) / step;
        (answer.status == Status::Solved).then_some(gain)
    }

    fn binding(&self, outcome: &Outcome) -> Vec<Binding> {
        let model = self.subproblem.model;
        let at_ends = model.basic_places().filter_map(|place| {
            let (slope, (index, t)) = (self.slope(place), place.indices());
            let (limit, value) = ends(model, place)[usize::from(slope < 0.0)]?;
            ((place.read(model, outcome) - value).abs() <= model.tolerance).then_some((limit, index, t, slope))
        });
        let in_rows = self.subproblem.restrictions.iter().map(|&(limit, index, t, row)| {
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
            limit.periods.order_by(Ord::cmp);
            limit.periods.dedup();
        }
        binding.order_by(|a, b| b.worth.total_cmp(&a.worth));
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
