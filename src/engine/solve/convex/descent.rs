//! Successive convex programming from one start.
//!
//! Each storage has its own trust region, which halves when the storage turns back and grows while it keeps going.
//! That settles a storage onto a corner of its curve without holding back the rest of a long horizon.

use super::aim::Aim;
use super::linearise::{self, Guess};
use super::ranges::Ranges;
use super::settle::settle;
use crate::engine::model::{Model, Outcome};
use crate::engine::solve::programme::{Engine, Span, Status};
use crate::engine::solve::task::Work;

/// A schedule that keeps the limits, with its cost.
#[derive(Clone)]
pub struct Found {
    pub outcome: Outcome,
    pub cost: f64,
}

impl Found {
    /// The cheaper of two, or the first if they tie.
    pub fn better(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        match (first, second) {
            (Some(first), Some(second)) => Some(if second.cost < first.cost { second } else { first }),
            (first, second) => first.or(second),
        }
    }
}

/// How far and how finely to go.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The first step's trust region, as a share of each storage's range.
    pub radius: f64,
    pub most_steps: usize,
    /// It stops when a step promises less than this share of the cost's scale.
    pub precision: f64,
    /// Whether a programme that the quick solver leaves unfinished is worth the full one.
    pub must_finish: bool,
}

/// The counted work for which a descent keeps to its precision.
const PATIENCE: f64 = 250e6;

impl Pace {
    /// From anywhere, to full precision.
    pub const FULL: Self = Self { radius: 1.0, most_steps: 120, precision: 5e-9, must_finish: true };

    /// The precision asked for after this much work. On a very long horizon the last digits would take minutes, so past
    /// some seconds it gives way, as far as 1e-4.
    fn precision_after(&self, work: u64) -> f64 {
        let over = work as f64 / PATIENCE;
        let square = over * over;
        (self.precision * square * square * square).min(1e-4).max(self.precision)
    }
}

/// A model and an aim, with what it takes to solve programmes for them.
pub struct Descent<'a> {
    pub model: &'a Model,
    pub aim: &'a Aim,
    pub ranges: &'a Ranges,
    pub work: &'a Work,
    /// Told of each schedule that is better than the last.
    pub report: &'a dyn Fn(&Outcome),
}

/// The trust region of one storage.
#[derive(Clone, Copy)]
struct Region {
    radius: f64,
    last_move: f64,
}

impl Descent<'_> {
    /// A schedule with its cost, if it keeps the limits with most of the tolerance to spare.
    pub fn admit(&self, outcome: Outcome) -> Option<Found> {
        let is_sound = outcome.worst_miss <= 0.1 * self.model.tolerance && self.aim.admits(self.model, &outcome.totals);
        is_sound.then(|| Found { cost: self.aim.cost(self.model, &outcome), outcome })
    }

    /// The limits, with each storage that bends held within a share of its range from the guess.
    pub fn near(&self, guess: &Guess, radius: impl Fn(usize, usize) -> f64) -> Ranges {
        let mut near = self.ranges.clone();
        for (n, _) in linearise::bends(self.model, self.aim).into_iter().enumerate().filter(|(_, bends)| *bends) {
            let size = self.ranges.size(n);
            for (t, span) in near.storage[n].iter_mut().enumerate() {
                let (centre, reach) = (span.hold(guess.storage[n][t]), radius(n, t) * size);
                *span = span.within(Span::new(centre - reach, centre + reach));
            }
        }
        near
    }

    /// The best schedule on the way down from a guess.
    pub async fn run(&self, mut guess: Guess, pace: Pace) -> Option<Found> {
        let (model, aim) = (self.model, self.aim);
        let is_linear = !linearise::bends(model, aim).contains(&true)
            && self.ranges.dry.iter().flatten().all(Option::is_some)
            && aim.energy.iter().all(|cost| *cost <= 0.0);
        let mut regions =
            vec![vec![Region { radius: pace.radius, last_move: 0.0 }; model.periods() + 1]; model.nodes.len()];
        let (mut engine, mut best) = (Engine::default(), None::<Found>);
        let (mut last_cost, mut scale, mut quiet_steps, mut failures) = (None, None, 0, 0);
        // The share of the scale that the last step promised. A step need be solved no more finely than the next one's.
        let mut promise = if is_linear || pace.most_steps < 10 { 0.0 } else { 1e-2 };
        let (mut steps, begun) = (0, self.work.done());
        while steps < pace.most_steps {
            let precision = pace.precision_after(self.work.done() - begun);
            let frame = linearise::programme(model, aim, &self.near(&guess, |n, t| regions[n][t].radius), &guess);
            let accuracy = scale.unwrap_or_else(|| 1e-3 * frame.programme.cost_range())
                * f64::max(1e-3 * promise, 0.02 * precision);
            let answer = if pace.must_finish {
                engine.solve(&frame.programme, accuracy, self.work).await
            } else {
                engine.attempt(&frame.programme, accuracy, self.work).await
            };
            if answer.status == Status::Infeasible {
                failures += 1;
                if failures > 6 || regions.iter().flatten().all(|region| region.radius >= 1.0) || is_linear {
                    break;
                }
                regions.iter_mut().flatten().for_each(|region| region.radius = (8.0 * region.radius).min(1.0));
                continue;
            }
            steps += 1;
            let (schedule, storage) = frame.read(&answer.point);
            let outcome = settle(model, schedule, &storage);
            self.work.spend(frame.programme.size()).await;
            let (promised, cost) = (frame.programme.cost(&answer.point), aim.cost(model, &outcome));
            let size = aim.scale(model, &outcome).max(1e-6 * frame.programme.cost_range());
            let went_up = last_cost.is_some_and(|last| cost > last + accuracy);
            self.adapt(&mut regions, &guess, &storage, went_up);
            promise = last_cost.map_or(promise, |last: f64| (last - promised).abs() / size.max(f64::MIN_POSITIVE));
            let is_quiet = last_cost.is_some() && promise <= precision && accuracy <= precision * size;
            (last_cost, scale) = (Some(cost), Some(size));

            let next = Guess::at(model, self.ranges, &outcome, Some(&guess));
            // On the edge of drying up, both cases are tried before it counts as settled.
            let needed = if next.dry == guess.dry { 1 } else { 2 };
            guess = next;
            let found = self.admit(outcome);
            quiet_steps = if is_quiet && found.is_some() { quiet_steps + 1 } else { 0 };
            let is_done = quiet_steps >= needed || (is_linear && found.is_some());
            if let Some(found) = found.filter(|found| best.as_ref().is_none_or(|best| found.cost < best.cost)) {
                (self.report)(&found.outcome);
                best = Some(found);
            }
            if is_done {
                break;
            }
        }
        best
    }

    fn adapt(&self, regions: &mut [Vec<Region>], guess: &Guess, storage: &[Vec<f64>], went_up: bool) {
        for (n, regions) in regions.iter_mut().enumerate() {
            let size = self.ranges.size(n).max(f64::MIN_POSITIVE);
            for (t, region) in regions.iter_mut().enumerate() {
                let moved = (storage[n][t] - guess.storage[n][t]) / size;
                let is_marked = moved.abs() > 1e-3 * region.radius;
                if is_marked && moved * region.last_move < 0.0 {
                    region.radius = 0.4 * region.radius.min(4.0 * moved.abs());
                } else if moved.abs() > 0.9 * region.radius && region.last_move != 0.0 && !went_up {
                    region.radius *= 1.3;
                }
                region.radius = (region.radius * if went_up { 0.7 } else { 1.0 }).clamp(1e-9, 0.5);
                region.last_move = if is_marked { moved } else { region.last_move };
            }
        }
    }
}
