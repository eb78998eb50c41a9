//! Successive convex programming from one start, with a trust region and an exact penalty: Zhang, Kim and Lasdon (1985).

use super::cost_function::CostFunction;
use super::guess::Guess;
use super::linearise;
use super::ranges::Ranges;
use super::rebalance::rebalance;
use super::subproblem::Subproblem;
use super::trust::TrustRegion;
use crate::engine::model::{Machine, Model, Outcome, SCORE_TOLERANCE};
use crate::engine::solve::programme::{ProgrammeSolver, Status, WarmStart};
use crate::engine::solve::task::Work;
use std::rc::Rc;

/// A step that no programme allows is tried again this often, with more room each time.
const MOST_FAILURES: usize = 6;

/// The penalty on a kept priority rises no further than this.
const MOST_PENALTY: f64 = 1e7;

/// A start that this penalty cannot bring back to a kept priority is in a valley that has no such schedule.
const HOPELESS_PENALTY: f64 = 1e5;

/// What the penalty is multiplied by when a step would rather pay it.
const PENALTY_GROWTH: f64 = 10.0;

/// A schedule may miss a limit by this share of the model's tolerance.
const ADMITTED_MISS: f64 = 0.1;

/// However long a descent has run, it keeps to this precision.
const COARSEST_PRECISION: f64 = 1e-4;

/// The share of the scale that the first step is taken to promise.
const FIRST_PROMISE: f64 = 1e-2;

/// A descent of fewer steps than this solves each one finely.
const FEW_STEPS: usize = 10;

/// A subproblem is solved to this share of what the last step promised.
const ACCURACY_BY_PROMISE: f64 = 1e-2;

/// It is never solved more finely than this share of the descent's precision.
const ACCURACY_BY_PRECISION: f64 = 0.02;

/// A warm start halves the work, but ends less cleanly. So it is used only while a step promises more than this share of the scale.
const WARM_ABOVE: f64 = 1e-6;

/// Until a schedule gives the scale, it is this share of the range of the subproblem's cost.
const FIRST_SCALE: f64 = 1e-3;

/// The scale is never less than this share of that range.
const LEAST_SCALE: f64 = 1e-6;

/// A report that no one hears.
pub fn ignore(_: &Outcome) {}

/// A schedule that keeps the limits, with its cost.
#[derive(Clone)]
pub struct Incumbent {
    pub outcome: Outcome,
    pub cost: f64,
    /// In a large basin, where the programme that gave it ended. Elsewhere what follows starts cold, to end cleanly.
    pub start: Option<Rc<WarmStart>>,
}

impl Incumbent {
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
pub struct DescentSettings {
    /// The first step's trust region, as a share of each storage's range.
    pub radius: f64,
    pub most_steps: usize,
    /// It stops when a step promises less than this share of the cost's scale.
    pub precision: f64,
    /// Whether a programme that the interior-point loop leaves unfinished is worth Clarabel's solver.
    pub must_finish: bool,
}

/// A large basin has many valleys, whose floors differ by more than this; its last digits would take minutes.
const BASIN_PRECISION: f64 = 1.5e-5;

/// The counted work for which a descent keeps to its precision.
const PATIENCE: f64 = 250e6;

impl DescentSettings {
    /// From anywhere, to full precision.
    pub const FULL: Self = Self { radius: 1.0, most_steps: 120, precision: 5e-9, must_finish: true };

    /// From a guess that is already near a good schedule.
    pub const NEAR: Self = Self { radius: 0.25, ..Self::FULL };

    /// The precision asked for after this much work. On a very long horizon the last digits would take minutes, so past
    /// some seconds it gives way.
    fn precision_after(&self, work: u64) -> f64 {
        let over = work as f64 / PATIENCE;
        let square = over * over;
        (self.precision * square * square * square).min(COARSEST_PRECISION).max(self.precision)
    }
}

/// A model and a cost function, with what it takes to solve programmes for them.
#[derive(Clone, Copy)]
pub struct Descent<'a> {
    pub model: &'a Model,
    pub cost_function: &'a CostFunction,
    pub ranges: &'a Ranges,
    pub work: &'a Work,
    /// Told of each schedule that is better than the last.
    pub report: &'a dyn Fn(&Outcome),
}

impl Descent<'_> {
    /// A schedule with its cost, if it keeps the limits with most of the tolerance to spare.
    pub fn admit(&self, outcome: Outcome) -> Option<Incumbent> {
        let is_sound = outcome.worst_miss <= ADMITTED_MISS * self.model.tolerance
            && self.cost_function.admits(self.model, &outcome);
        is_sound.then(|| Incumbent { cost: self.cost_function.cost(self.model, &outcome), outcome, start: None })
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
    fn is_penalty_too_low(&self, subproblem: &Subproblem, point: &[f64], guess: &Guess) -> bool {
        let bought = self
            .cost_function
            .kept
            .iter()
            .zip(&subproblem.kept)
            .filter_map(|(kept, held)| Some((kept, point[held.as_ref()?.1?])));
        let mut is_bought =
            bought.map(|(kept, excess)| excess > (0.25 * kept.drift).max(0.5 * kept.excess(self.model, guess)));
        is_bought.any(|is_bought| is_bought)
    }

    /// The best schedule on the way down from a guess.
    pub async fn run(&self, mut guess: Guess, settings: DescentSettings) -> Option<Incumbent> {
        let (model, cost_function) = (self.model, self.cost_function);
        let mut trust = TrustRegion::new(model, cost_function, self.ranges, settings.radius);
        let is_linear = trust.is_empty()
            && self.ranges.dry.iter().chain(&self.ranges.shut).flatten().all(Option::is_some)
            && cost_function.energy.iter().all(|cost| *cost <= 0.0);
        let may_get_lost = model.has_restrictions() || !cost_function.kept.is_empty();
        let (mut solver, mut best) = (ProgrammeSolver::default(), None::<Incumbent>);
        solver.start = guess.start.take();
        let (mut last_cost, mut scale, mut quiet_steps, mut failures) = (None, None, 0, 0);
        // The share of the scale that the last step promised. A step need be solved no more finely than the next one's.
        let mut promise = if is_linear || settings.most_steps < FEW_STEPS { 0.0 } else { FIRST_PROMISE };
        // Holding a missed priority on curves shifts the cost by about its tolerance at each step, so none can be finer.
        let is_held = !is_linear && cost_function.kept.iter().any(|kept| !kept.is_met);
        let settings = DescentSettings {
            precision: settings.precision.max(if is_held { SCORE_TOLERANCE } else { 0.0 }),
            ..settings
        };
        let is_rough = !is_linear && linearise::is_large_basin(model);
        let settings = DescentSettings {
            precision: settings.precision.max(if is_rough { BASIN_PRECISION } else { 0.0 }),
            ..settings
        };
        let (mut steps, begun) = (0, self.work.done());
        while steps < settings.most_steps {
            let precision = settings.precision_after(self.work.done() - begun);
            let subproblem = linearise::programme(model, cost_function, &trust.around(&guess), &guess);
            let accuracy = scale.unwrap_or_else(|| FIRST_SCALE * subproblem.programme.cost_range())
                * f64::max(ACCURACY_BY_PROMISE * promise, ACCURACY_BY_PRECISION * precision);
            // On the way back to a kept priority, a rough step will do.
            let is_kept = cost_function.kept.iter().all(|kept| kept.excess(model, &guess) <= kept.drift);
            let answer = if settings.must_finish && is_kept {
                solver.solve(&subproblem.programme, accuracy, self.work).await
            } else {
                solver.attempt(&subproblem.programme, accuracy, self.work).await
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
            if self.is_penalty_too_low(&subproblem, &answer.point, &guess) {
                if guess.penalty >= if is_kept { MOST_PENALTY } else { HOPELESS_PENALTY } {
                    break;
                }
                guess.penalty *= PENALTY_GROWTH;
                if is_kept {
                    continue;
                }
            }
            steps += 1;
            solver.start = ((is_rough || promise > WARM_ABOVE) && answer.status == Status::Solved)
                .then(|| Rc::new(WarmStart::new(&subproblem.programme, &answer)));
            let (schedule, storage) = subproblem.read(&answer.point);
            let outcome = rebalance(model, self.ranges, schedule.clone(), &storage);
            self.work.spend(subproblem.programme.size()).await;
            let (promised, cost) = (subproblem.programme.cost(&answer.point), cost_function.cost(model, &outcome));
            let size = cost_function.scale(model, &outcome).max(LEAST_SCALE * subproblem.programme.cost_range());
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
                best = Some(Incumbent { start: solver.start.clone().filter(|_| is_rough), ..found });
            }
            if is_done {
                break;
            }
        }
        best
    }
}
