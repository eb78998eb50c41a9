//! Successive convex programming from one start.

use super::aim::Aim;
use super::frame::Frame;
use super::guess::Guess;
use super::linearise;
use super::ranges::Ranges;
use super::settle::settle;
use super::trust::TrustRegion;
use crate::engine::model::{Machine, Model, Outcome, SCORE_TOLERANCE};
use crate::engine::solve::programme::{Engine, Status, WarmStart};
use crate::engine::solve::task::Work;
use std::rc::Rc;

/// A step that no programme allows is tried again this often, with more room each time.
const MOST_FAILURES: usize = 6;

/// The penalty on a kept priority rises no further than this.
const MOST_PENALTY: f64 = 1e7;

/// A start that this penalty cannot bring back to a kept priority is in a valley that has no such schedule.
const HOPELESS_PENALTY: f64 = 1e5;

/// A report that no one hears.
pub fn ignore(_: &Outcome) {}

/// A schedule that keeps the limits, with its cost.
#[derive(Clone)]
pub struct Found {
    pub outcome: Outcome,
    pub cost: f64,
    /// Where the programme that gave it ended, if one did.
    pub start: Option<Rc<WarmStart>>,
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

/// A large basin has many valleys, whose floors differ by more than this; its last digits would take minutes.
const BASIN_PRECISION: f64 = 1.5e-5;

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
#[derive(Clone, Copy)]
pub struct Descent<'a> {
    pub model: &'a Model,
    pub aim: &'a Aim,
    pub ranges: &'a Ranges,
    pub work: &'a Work,
    /// Told of each schedule that is better than the last.
    pub report: &'a dyn Fn(&Outcome),
}

impl Descent<'_> {
    /// A schedule with its cost, if it keeps the limits with most of the tolerance to spare.
    pub fn admit(&self, outcome: Outcome) -> Option<Found> {
        let is_sound = outcome.worst_miss <= 0.1 * self.model.tolerance && self.aim.admits(self.model, &outcome);
        is_sound.then(|| Found { cost: self.aim.cost(self.model, &outcome), outcome, start: None })
    }

    /// The guess at a schedule.
    pub fn guess(&self, outcome: &Outcome) -> Guess {
        Guess::at(self.model, self.ranges, outcome, None)
    }

    /// Whether a table may have a corner that bends up, on which a step sees only one side.
    fn has_corners(&self) -> bool {
        let is_curved = |machine: &Machine| machine.tailwater.is_some() || machine.capacity_by_head.is_some();
        self.model.nodes.iter().any(|node| node.ramp.is_some())
            || self
                .model
                .links
                .iter()
                .any(|link| link.max_by_storage.is_some() || link.machine.as_ref().is_some_and(is_curved))
    }

    /// Whether a step would rather pay the penalty than keep a priority, or make good headway back to it.
    fn is_penalty_too_low(&self, frame: &Frame, point: &[f64], guess: &Guess) -> bool {
        let bought =
            self.aim.kept.iter().zip(&frame.kept).filter_map(|(kept, held)| Some((kept, point[held.as_ref()?.1?])));
        let mut is_bought =
            bought.map(|(kept, excess)| excess > (0.25 * kept.drift).max(0.5 * kept.excess(self.model, guess)));
        is_bought.any(|is_bought| is_bought)
    }

    /// The best schedule on the way down from a guess.
    pub async fn run(&self, mut guess: Guess, pace: Pace) -> Option<Found> {
        let (model, aim) = (self.model, self.aim);
        let mut trust = TrustRegion::new(model, aim, self.ranges, pace.radius);
        let is_linear = trust.is_empty()
            && self.ranges.dry.iter().chain(&self.ranges.shut).flatten().all(Option::is_some)
            && aim.energy.iter().all(|cost| *cost <= 0.0);
        let may_get_lost = model.has_restrictions() || !aim.kept.is_empty();
        let (mut engine, mut best) = (Engine::default(), None::<Found>);
        engine.start = guess.start.take();
        let (mut last_cost, mut scale, mut quiet_steps, mut failures) = (None, None, 0, 0);
        // The share of the scale that the last step promised. A step need be solved no more finely than the next one's.
        let mut promise = if is_linear || pace.most_steps < 10 { 0.0 } else { 1e-2 };
        // Holding a missed priority on curves shifts the cost by about its tolerance at each step, so none can be finer.
        let is_held = !is_linear && aim.kept.iter().any(|kept| !kept.is_met);
        let pace = Pace { precision: pace.precision.max(if is_held { SCORE_TOLERANCE } else { 0.0 }), ..pace };
        let is_rough = !is_linear && linearise::is_large_basin(model);
        let pace = Pace { precision: pace.precision.max(if is_rough { BASIN_PRECISION } else { 0.0 }), ..pace };
        let (mut steps, begun) = (0, self.work.done());
        while steps < pace.most_steps {
            let precision = pace.precision_after(self.work.done() - begun);
            let frame = linearise::programme(model, aim, &trust.around(&guess), &guess);
            let accuracy = scale.unwrap_or_else(|| 1e-3 * frame.programme.cost_range())
                * f64::max(1e-3 * promise, 0.02 * precision);
            // On the way back to a kept priority, a rough step will do.
            let is_kept = aim.kept.iter().all(|kept| kept.excess(model, &guess) <= kept.drift);
            let answer = if pace.must_finish && is_kept {
                engine.solve(&frame.programme, accuracy, self.work).await
            } else {
                engine.attempt(&frame.programme, accuracy, self.work).await
            };
            if answer.status == Status::Infeasible {
                failures += 1;
                if failures > MOST_FAILURES || guess.is_lost {
                    break;
                }
                guess.is_lost = !trust.widen();
                if guess.is_lost && !may_get_lost {
                    break;
                }
                continue;
            }
            if self.is_penalty_too_low(&frame, &answer.point, &guess) {
                if guess.penalty >= if is_kept { MOST_PENALTY } else { HOPELESS_PENALTY } {
                    break;
                }
                guess.penalty *= 10.0;
                if is_kept {
                    continue;
                }
            }
            steps += 1;
            // A warm start saves a third of the work, but ends less cleanly, which shows at full precision.
            engine.start = (is_rough && answer.status == Status::Solved)
                .then(|| Rc::new(WarmStart::new(&frame.programme, &answer)));
            let (schedule, storage) = frame.read(&answer.point);
            let outcome = settle(model, self.ranges, schedule.clone(), &storage);
            self.work.spend(frame.programme.size()).await;
            let (promised, cost) = (frame.programme.cost(&answer.point), aim.cost(model, &outcome));
            let size = aim.scale(model, &outcome).max(1e-6 * frame.programme.cost_range());
            let went_up = last_cost.is_some_and(|last| cost > last + accuracy);
            trust.adapt(&guess, (&storage, &schedule.flow), went_up);
            promise = last_cost.map_or(promise, |last: f64| (last - promised).abs() / size.max(f64::MIN_POSITIVE));
            let is_quiet = last_cost.is_some() && promise <= precision && accuracy <= precision * size;
            (last_cost, scale) = (Some(cost), Some(size));

            let next = Guess::at(model, self.ranges, &outcome, Some(&guess));
            // On the edge between two cases, both are tried before it counts as settled.
            let needed = if next.dry == guess.dry && next.shut == guess.shut && !self.has_corners() { 1 } else { 2 };
            guess = next;
            let found = self.admit(outcome);
            quiet_steps = if is_quiet && found.is_some() { quiet_steps + 1 } else { 0 };
            let is_done = quiet_steps >= needed || (is_linear && found.is_some());
            if let Some(found) = found.filter(|found| best.as_ref().is_none_or(|best| found.cost < best.cost)) {
                (self.report)(&found.outcome);
                best = Some(Found { start: engine.start.clone(), ..found });
            }
            if is_done {
                break;
            }
        }
        best
    }
}
