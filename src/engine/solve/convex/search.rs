//! The search for the least cost under one cost function: multistart, the proof, and then polishing.

use super::bound::{Proof, Relaxed};
use super::cost_function::CostFunction;
use super::descent::{Descent, DescentSettings, Incumbent, ignore};
use super::guess::Guess;
use super::kept::KeptPriority;
use super::linearise::{has_fine_curves, is_large_basin};
use super::polish::polish;
use super::ranges::{Empty, Ranges};
use super::rebalance::rebalance;
use crate::engine::model::{Model, Outcome};
use crate::engine::solve::task::Work;
use std::rc::Rc;

/// Further starts are made while the work so far is below this: a few seconds.
const WORK_FOR_STARTS: u64 = 150_000_000;

/// A finely surveyed curve has many small corners, on which trust regions shrink too soon. The best schedule is tried
/// again within each of these radii.
const REOPENED: [f64; 2] = [0.1, 0.01];

/// In a large basin, the bound gets the whole effort for each so many pairs of a node and a period.
const BASIN_FOR_EFFORT: usize = 3_000;

/// A gap below this share of the scale calls for no further start.
const CLOSED_GAP: f64 = 1e-7;

/// Two storages within this many of the model's tolerances are the same, for a splice.
const SAME_STORAGE: f64 = 1e3;

/// A model's ranges and settled priorities, worked out once for any number of cost functions.
pub struct FeasibleSet {
    pub reachable: Ranges,
    pub limits: Ranges,
    pub kept: Rc<[KeptPriority]>,
    /// A schedule that keeps the limits and those priorities, if one is known.
    pub incumbent: Option<Outcome>,
}

/// What a search ends with.
pub struct Optimum {
    pub best: Option<Incumbent>,
    /// No schedule costs less. Infinite where there is none.
    pub bound: f64,
}

/// Who hears how a search goes.
pub struct Observer<'a> {
    pub schedule: &'a dyn Fn(&Outcome),
    pub bound: &'a dyn Fn(f64),
}

impl Observer<'_> {
    pub const NONE: Self = Self { schedule: &ignore, bound: &|_| () };
}

impl FeasibleSet {
    pub fn new(model: &Model) -> Result<Self, Empty> {
        Self::holding(model, Rc::new([]), None)
    }

    /// With some priorities settled.
    pub fn holding(model: &Model, kept: Rc<[KeptPriority]>, incumbent: Option<Outcome>) -> Result<Self, Empty> {
        let pins: Vec<_> = kept.iter().flat_map(|kept| kept.pins(model, false)).collect();
        // Rounding can make the pins of a known schedule look out of reach. They are then held without narrowing the rest.
        let mut reachable = Ranges::reachable(model, &pins).or_else(|empty| match incumbent {
            Some(_) => Ranges::reachable(model, &[]),
            None => Err(empty),
        })?;
        reachable.pin(&pins);
        Ok(Self { limits: Ranges::loose(model, &pins, &reachable), reachable, kept, incumbent })
    }

    /// A cost function, among the schedules that keep the settled priorities.
    pub fn cost_function(&self, model: &Model, cost_function: CostFunction) -> CostFunction {
        cost_function.keeping(model, &self.kept)
    }

    pub fn descent<'a>(
        &'a self,
        model: &'a Model,
        cost_function: &'a CostFunction,
        work: &'a Work,
        report: &'a dyn Fn(&Outcome),
    ) -> Descent<'a> {
        Descent { model, cost_function, ranges: &self.limits, work, report }
    }

    fn may_dry(&self) -> bool {
        self.reachable.dry.iter().flatten().any(Option::is_none)
    }

    /// A descent from the known schedule, or else from the first of a few plain starts that leads to one.
    pub async fn first_schedule(&self, descent: &Descent<'_>, settings: DescentSettings) -> Option<Incumbent> {
        if let Some(known) = &self.incumbent {
            let found = descent.run(descent.guess(known), settings).await;
            if let Some(found) = Incumbent::better(found, descent.admit(known.clone())) {
                return Some(found);
            }
        }
        // Each is a share of the range of storage, and whether ponds are taken to be dry.
        let starts = [(0.9, Some(false)), (0.0, Some(false)), (0.5, None), (0.0, None)];
        for (share, dry) in starts.into_iter().filter(|(_, dry)| dry.is_some() || self.may_dry()) {
            if let Some(found) =
                descent.run(Guess::level_with(descent.model, &self.reachable, share, dry), settings).await
            {
                return Some(found);
            }
        }
        None
    }

    /// The best schedule that several starts give, with the bound that `effort` (in counted work) proves.
    pub async fn optimise(
        &self,
        model: &Model,
        cost_function: &CostFunction,
        effort: u64,
        work: &Work,
        observer: &Observer<'_>,
    ) -> Optimum {
        let descent = self.descent(model, cost_function, work, observer.schedule);
        let first = self.first_schedule(&descent, DescentSettings::FULL).await;
        let mut proof = Proof { descent: &descent, best: first, effort, report: observer.bound };
        // In a large basin the relaxation alone would take longer than all the rest.
        let for_size = effort * (model.nodes.len() * model.periods()).div_ceil(BASIN_FOR_EFFORT).max(2) as u64;
        let by_pieces = if is_large_basin(model) { proof.by_pieces(&self.reachable, for_size).await } else { None };
        let bound = match by_pieces {
            Some(bound) => bound,
            None => {
                let (best, relaxed, cost_of_one) =
                    self.further_starts(&descent, proof.best.take(), observer.bound).await;
                if relaxed.bound.is_infinite() && best.is_none() {
                    return Optimum { best, bound: relaxed.bound };
                }
                proof.best = best;
                proof.tighten(self.reachable.clone(), relaxed, cost_of_one).await
            }
        };
        let best = match proof.best {
            Some(best) => Some(polish(&descent, best).await),
            None => None,
        };
        Optimum { best, bound }
    }

    /// Descends from the relaxation and from plain starts, unless the relaxation shows that there is nothing to gain.
    /// Returns the best schedule, the relaxation, and the work that it took.
    pub async fn further_starts<'a>(
        &self,
        descent: &Descent<'a>,
        mut best: Option<Incumbent>,
        report_bound: &dyn Fn(f64),
    ) -> (Option<Incumbent>, Relaxed<'a>, u64) {
        let Descent { model, cost_function, work, .. } = *descent;
        let scale = best.as_ref().map(|best| cost_function.scale(model, &best.outcome)).filter(|scale| *scale > 0.0);
        let before = work.done();
        let relaxed = Relaxed::new(model, cost_function, &self.reachable, scale, work).await;
        let cost_of_one = work.done() - before;
        if relaxed.bound.is_infinite() {
            return (best, relaxed, cost_of_one);
        }
        report_bound(relaxed.bound);
        let is_open = |best: &Option<Incumbent>| {
            best.as_ref().is_none_or(|best| best.cost - relaxed.bound > CLOSED_GAP * scale.unwrap_or(0.0))
        };
        let level = |share, dry| Guess::level_with(model, &self.reachable, share, dry);
        let mut starts = vec![relaxed.guess(&self.limits), level(0.5, Some(false)), level(0.0, Some(false))];
        starts.extend(self.may_dry().then(|| level(0.5, None)));
        let is_worth_a_start = |best: &Option<Incumbent>| is_open(best) && work.done() < WORK_FOR_STARTS;
        for (index, start) in starts.into_iter().enumerate() {
            if is_worth_a_start(&best) {
                let settings = if index == 0 { DescentSettings::NEAR } else { DescentSettings::FULL };
                best = with_start(descent, best, start, settings).await;
            }
        }
        for radius in REOPENED.into_iter().filter(|_| has_fine_curves(model)) {
            if let Some(known) = best.as_ref().filter(|_| is_worth_a_start(&best)) {
                let start = descent.guess(&known.outcome);
                best = with_start(descent, best, start, DescentSettings { radius, ..DescentSettings::FULL }).await;
            }
        }
        (best, relaxed, cost_of_one)
    }
}

/// The best of a schedule, a descent from another start, and the splice of the two.
async fn with_start(
    descent: &Descent<'_>,
    best: Option<Incumbent>,
    start: Guess,
    settings: DescentSettings,
) -> Option<Incumbent> {
    let found = descent.run(start, settings).await;
    let spliced = best.as_ref().zip(found.as_ref()).and_then(|(best, found)| splice(descent, best, found));
    Incumbent::better(Incumbent::better(best, found), spliced)
}

/// Two schedules that hold the same storage at two moments can swap the stretch between. This takes the cheaper one of
/// every stretch, so that over a long horizon each start contributes the years it got right.
fn splice(descent: &Descent, first: &Incumbent, second: &Incumbent) -> Option<Incumbent> {
    let Descent { model, cost_function, .. } = *descent;
    let (ours, theirs) = (&first.outcome, &second.outcome);
    let (our_costs, their_costs) =
        (cost_function.cost_by_period(model, ours), cost_function.cost_by_period(model, theirs));
    let meet = |t: usize| {
        (0..model.nodes.len())
            .all(|n| (ours.storage[n][t] - theirs.storage[n][t]).abs() <= SAME_STORAGE * model.tolerance)
    };
    let (mut schedule, mut storage, mut start) = (ours.schedule.clone(), ours.storage.clone(), 0);
    for end in (1..=model.periods()).filter(|end| *end == model.periods() || meet(*end)) {
        if their_costs[start..end].iter().sum::<f64>() < our_costs[start..end].iter().sum() {
            for t in start..end {
                schedule.copy_period(t, &theirs.schedule, t);
                storage.iter_mut().zip(&theirs.storage).for_each(|(own, theirs)| own[t + 1] = theirs[t + 1]);
            }
        }
        start = end;
    }
    let found = descent.admit(rebalance(model, descent.ranges, schedule, &storage))?;
    (descent.report)(&found.outcome);
    Some(found)
}
