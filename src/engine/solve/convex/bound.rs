//! A proven lower bound on the cost of any schedule: a relaxation, on ranges narrowed by the best schedule so far, and
//! then branching while the work budget lasts. These are the optimality-based range reduction and the spatial branch and
//! bound of Ryoo and Sahinidis (1996).

use super::cost_function::CostFunction;
use super::decomposition;
use super::descent::{Descent, DescentSettings, Incumbent};
use super::envelope::{Relaxation, relax};
use super::guess::Guess;
use super::linearise::{bends, bent_flows};
use super::ranges::Ranges;
use super::rebalance::rebalance;
use crate::engine::model::{Limit, Machine, Model, Outcome, Place};
use crate::engine::solve::programme::{Answer, Expr, ProgrammeSolver, Span, Status};
use crate::engine::solve::task::Work;

/// A relaxation is solved to this share of the scale.
const ACCURACY: f64 = 1e-8;

/// Each side of a branch has at least this share of the range.
const LEAST_BRANCH: f64 = 0.2;

/// Ranges are narrowed again only after a round that closed this share of the gap.
const LEAST_GAIN: f64 = 0.1;

/// A gap this small, as a share of the scale, ends the search. It is well inside what counts as optimal.
const CLOSED: f64 = 2e-7;

/// Below this gap, the bound by pieces is not tried: its intervals alone would leave more.
const NEARLY_CLOSED: f64 = 2e-5;

/// Branching on single periods gains next to nothing where more quantities than this have loose envelopes.
const MOST_TARGETS: usize = 300;

/// What an error counts for where it has no price, so that it is still split on when nothing else is left.
const UNPRICED: f64 = 1e-12;

/// One side of a split.
#[derive(Clone, Copy)]
enum Choice {
    Flow(usize, usize, Span),
    Mean(usize, usize, Span),
    /// As a period starts.
    Storage(usize, usize, Span),
    Dry(usize, usize, bool),
    Shut(usize, usize, bool),
}

/// A part of the search space that may still hold a better schedule.
struct Branch {
    bound: f64,
    choices: Vec<Choice>,
    /// The two sides of its next split, unless its relaxation is exact.
    split: Option<[Choice; 2]>,
}

/// A relaxation, solved.
pub struct Relaxed<'a> {
    relaxation: Relaxation<'a>,
    answer: Answer,
    /// Infinite where the ranges hold no schedule.
    pub bound: f64,
}

impl<'a> Relaxed<'a> {
    /// Solves to a share of the cost's range, or of `scale` if that is known.
    pub async fn new(
        model: &'a Model,
        cost_function: &'a CostFunction,
        ranges: &Ranges,
        scale: Option<f64>,
        work: &Work,
    ) -> Self {
        let relaxation = relax(model, cost_function, ranges);
        let programme = &relaxation.subproblem.programme;
        let accuracy = ACCURACY * scale.unwrap_or(1e-3 * programme.cost_range());
        let answer = ProgrammeSolver::default().solve(programme, accuracy, work).await;
        let is_empty = answer.status == Status::Infeasible && programme.is_refuted_by(&answer.multipliers, 0.0);
        let bound = if is_empty { f64::INFINITY } else { programme.bound(&answer.multipliers) };
        Self { relaxation, answer, bound }
    }

    /// Its answer, as a start for a descent.
    pub fn guess(&self, limits: &Ranges) -> Guess {
        let subproblem = &self.relaxation.subproblem;
        let (schedule, storage) = subproblem.read(&self.answer.point);
        let settled = rebalance(subproblem.model, limits, schedule.clone(), &storage);
        Guess::at(subproblem.model, limits, &settled, None).moved(storage, schedule.flow)
    }

    /// The ranges of the storages, flows and deliveries of every schedule that costs at most `ceiling`.
    pub fn spans_within(&self, ceiling: f64) -> Vec<(Place, Span)> {
        let (subproblem, model) = (&self.relaxation.subproblem, self.relaxation.subproblem.model);
        let spans = subproblem.programme.spans_within(&self.answer.multipliers, ceiling);
        let own = model.basic_places().map(|place| {
            let quantity = subproblem.get(place);
            (place, spans[quantity.terms[0].0] * quantity.terms[0].1 + Span::point(quantity.constant))
        });
        let hinged = subproblem.hinges.iter().filter(|(hinge, _)| hinge.place.is_basic());
        own.chain(hinged.map(|(hinge, excess)| (hinge.place, hinge.within(spans[*excess].high)))).collect()
    }

    /// Splits the range behind the largest error in the relaxation's cost.
    fn split(&self, cost_function: &CostFunction, ranges: &Ranges, root: &Ranges) -> Option<[Choice; 2]> {
        let (Relaxation { subproblem, energies, losses }, point) = (&self.relaxation, &self.answer.point);
        let model = subproblem.model;
        let mean = |n: usize, t: usize| subproblem.mean(n, t).at(point);
        let halves = |span: Span, at: f64| {
            let cut = Span::new(span.at(LEAST_BRANCH), span.at(1.0 - LEAST_BRANCH)).hold(at);
            [Span::new(span.low, cut), Span::new(cut, span.high)]
        };
        let split_mean =
            |n: usize, t: usize| halves(ranges.mean[n][t], mean(n, t)).map(|span| Choice::Mean(n, t, span));
        let worth = |n: usize, t: usize| {
            subproblem.balances[n][t].map_or(0.0, |row| self.answer.multipliers[row].abs()) + UNPRICED
        };
        let mut worst = (0.0, None);
        for (l, t, relaxed) in energies.iter().map(|(l, t, relaxed)| (*l, *t, relaxed)) {
            let machine = model.links[l].machine.as_ref()?;
            let flow = point[subproblem.flow[l][t]];
            let level = |n: usize| model.nodes[n].curve.level(mean(n, t));
            let drop = machine.drop(level, |l| point[subproblem.flow[l][t]], model.hours[t]);
            let price = if cost_function.energy[t] == 0.0 { UNPRICED } else { cost_function.energy[t] };
            let error = (price * (machine.energy(t, flow, drop, model.hours[t]) - relaxed.at(point))).abs();
            if error > worst.0 {
                let rise = |n: &usize| ranges.level(model, *n, t).width();
                let n = machine.lower.filter(|lower| rise(lower) > rise(&machine.upper)).unwrap_or(machine.upper);
                let left = |now: Span, first: Span| if first.width() > 0.0 { now.width() / first.width() } else { 0.0 };
                let by_level = rise(&n) > 0.0
                    && left(ranges.mean[n][t], root.mean[n][t]) >= left(ranges.flow[l][t], root.flow[l][t]);
                let by_flow = || halves(ranges.flow[l][t], flow).map(|span| Choice::Flow(l, t, span));
                worst = (error, Some(if by_level { split_mean(n, t) } else { by_flow() }));
            }
        }
        for (n, t, relaxed) in losses.iter().map(|(n, t, relaxed)| (*n, *t, relaxed)) {
            let full = model.nodes[n].full_loss(t, mean(n, t), mean(n, t));
            let error = (full.min(subproblem.present(n, t).at(point).max(0.0)) - relaxed.at(point)).abs() * worth(n, t);
            if error > worst.0 {
                let by_dryness = [true, false].map(|dry| Choice::Dry(n, t, dry));
                worst = (error, Some(if ranges.dry[n][t].is_none() { by_dryness } else { split_mean(n, t) }));
            }
        }
        if model.has_restrictions() {
            let (schedule, storage) = subproblem.read(point);
            let relaxed = Outcome { schedule, storage, ..Outcome::default() };
            model.audit_restrictions(&relaxed, |standing| {
                let (index, t) = (standing.index, standing.period);
                let by_start = || {
                    halves(ranges.storage[index][t], relaxed.storage[index][t])
                        .map(|span| Choice::Storage(index, t, span))
                };
                let (n, split) = match standing.limit {
                    Limit::Dead => (index, [true, false].map(|shut| Choice::Shut(index, t, shut))),
                    Limit::LevelRise | Limit::LevelFall => (index, by_start()),
                    Limit::MaxByLevel => (model.links[index].from, split_mean(model.links[index].from, t)),
                    _ => return,
                };
                if standing.miss > model.tolerance && standing.miss * worth(n, t) > worst.0 {
                    worst = (standing.miss * worth(n, t), Some(split));
                }
            });
        }
        worst.1
    }
}

/// The search for a bound, which may also come upon better schedules.
pub struct Proof<'a> {
    pub descent: &'a Descent<'a>,
    pub best: Option<Incumbent>,
    /// The counted work to spend on branching, and as much again on the bound by pieces.
    pub effort: u64,
    /// Told of each better bound.
    pub report: &'a dyn Fn(f64),
}

impl Proof<'_> {
    fn ceiling(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    fn scale(&self) -> Option<f64> {
        self.best
            .as_ref()
            .map(|best| self.descent.cost_function.scale(self.descent.model, &best.outcome))
            .filter(|scale| *scale > 0.0)
    }

    fn is_closed(&self, bound: f64) -> bool {
        bound >= self.ceiling() - CLOSED * self.scale().unwrap_or(0.0)
    }

    fn has_work_left(&self, needed: u64, deadline: u64) -> bool {
        self.descent.work.done() + needed < deadline
    }

    /// The bound that pricing the water between reservoirs gives, where it applies.
    pub async fn by_pieces(&self, ranges: &Ranges, effort: u64) -> Option<f64> {
        let best =
            self.best.as_ref().filter(|_| decomposition::suits(self.descent.model, self.descent.cost_function))?;
        let bound = decomposition::bound(self.descent, ranges, best, effort).await?.min(best.cost);
        (self.report)(bound);
        Some(bound)
    }

    /// The bound, from the first relaxation's. It is infinite where no schedule exists.
    pub async fn tighten(&mut self, mut ranges: Ranges, first: Relaxed<'_>, cost_of_first: u64) -> f64 {
        let Descent { model, cost_function, work, .. } = *self.descent;
        let (mut bound, mut point) = (first.bound, first.answer.point.clone());
        let mut split = first.split(cost_function, &ranges, &ranges);
        let targets = targets(model, cost_function);
        let is_futile =
            targets.len() > MOST_TARGETS && self.best.is_some() && decomposition::suits(model, cost_function);
        let deadline = work.done() + if is_futile { 0 } else { self.effort };
        while self.best.is_some()
            && !self.is_closed(bound)
            && self.has_work_left(cost_of_first * targets.len() as u64, deadline)
        {
            if self.narrow(&mut ranges, &targets, &point, deadline).await.is_none() {
                break;
            }
            let relaxed = Relaxed::new(model, cost_function, &ranges, self.scale(), work).await;
            // What was cut away costs more than the best schedule, so that is the most this can prove.
            let gain = (relaxed.bound.min(self.ceiling()) - bound) / (self.ceiling() - bound);
            bound = bound.max(relaxed.bound.min(self.ceiling()));
            (self.report)(bound);
            (split, point) = (relaxed.split(cost_function, &ranges, &ranges), relaxed.answer.point);
            if gain < LEAST_GAIN {
                break;
            }
        }
        let bound = self.branch(&ranges, Branch { bound, choices: Vec::new(), split }, cost_of_first, deadline).await;
        if self.effort == 0 || bound >= self.ceiling() - NEARLY_CLOSED * self.scale().unwrap_or(0.0) {
            return bound;
        }
        self.by_pieces(&ranges, self.effort * if is_futile { 2 } else { 1 })
            .await
            .map_or(bound, |by_pieces| by_pieces.max(bound))
    }

    /// Narrows each target to the values it has in relaxed schedules no dearer than the best one.
    async fn narrow(&self, ranges: &mut Ranges, targets: &[Choice], point: &[f64], deadline: u64) -> Option<()> {
        let Descent { model, cost_function, work, .. } = *self.descent;
        let mut subproblem = relax(model, cost_function, ranges).subproblem;
        let programme = &mut subproblem.programme;
        // The cost is convex, so its tangent at any point lies below it.
        let mut room = Expr::from(self.ceiling() + CLOSED * self.scale().unwrap_or(0.0) - programme.constant);
        for var in 0..programme.spans.len() {
            let (linear, square) =
                (std::mem::take(&mut programme.linear[var]), std::mem::take(&mut programme.square[var]));
            let at = point.get(var).copied().unwrap_or(0.0);
            room.constant += square * at * at;
            if linear != 0.0 || square != 0.0 {
                room = room.plus(var, -linear - 2.0 * square * at);
            }
        }
        programme.constant = 0.0;
        programme.not_negative(room);
        let mut solver = ProgrammeSolver::default();
        for target in targets {
            let (quantity, span) = match *target {
                Choice::Flow(l, t, _) => (subproblem.get(Place::Flow(l, t)), &mut ranges.flow[l][t]),
                Choice::Mean(n, t, _) => (subproblem.mean(n, t), &mut ranges.mean[n][t]),
                _ => continue,
            };
            for side in [1.0, -1.0] {
                let (programme, width) = (&mut subproblem.programme, span.width());
                let is_at_end =
                    (quantity.at(point) - if side > 0.0 { span.low } else { span.high }).abs() < 1e-3 * width;
                if is_at_end || width <= model.tolerance || !self.has_work_left(0, deadline) {
                    continue;
                }
                programme.linear.fill(0.0);
                programme.charge(&quantity, side);
                let answer = solver.attempt(programme, 1e-3 * width, work).await;
                let end = side * (programme.bound(&answer.multipliers) - 1e-6 * width);
                *span = span.within(if side > 0.0 { Span::new(end, span.high) } else { Span::new(span.low, end) });
            }
        }
        let mut narrowed = ranges.clone();
        narrowed.propagate(model).ok()?;
        *ranges = narrowed;
        Some(())
    }

    /// Splits the branch with the weakest bound, again and again.
    async fn branch(&mut self, root: &Ranges, trunk: Branch, cost_of_one: u64, deadline: u64) -> f64 {
        let Descent { model, cost_function, work, .. } = *self.descent;
        let mut open = vec![trunk];
        // The weakest bound among branches that need no more splitting, or allow none.
        let mut settled = f64::INFINITY;
        for count in 1_usize.. {
            let Some(weakest) = (0..open.len()).min_by(|a, b| open[*a].bound.total_cmp(&open[*b].bound)) else { break };
            (self.report)(open[weakest].bound.min(settled));
            if self.is_closed(open[weakest].bound) || !self.has_work_left(2 * cost_of_one, deadline) {
                return open[weakest].bound.min(settled);
            }
            let parent = open.swap_remove(weakest);
            let Some(sides) = parent.split else {
                settled = settled.min(parent.bound);
                continue;
            };
            for side in sides {
                let choices = [parent.choices.as_slice(), &[side]].concat();
                work.spend(4 * model.decisions() + open.len() / 8 + 200).await;
                let Some(ranges) = restrict(model, root, &choices) else { continue };
                let relaxed = Relaxed::new(model, cost_function, &ranges, self.scale(), work).await;
                if relaxed.bound < self.ceiling() && (count == 4 || count.is_multiple_of(16)) {
                    let settings = DescentSettings::NEAR;
                    let found = self.descent.run(relaxed.guess(self.descent.ranges), settings).await;
                    self.best = Incumbent::better(self.best.take(), found);
                }
                if relaxed.bound < self.ceiling() {
                    open.push(Branch {
                        bound: relaxed.bound.max(parent.bound),
                        choices,
                        split: relaxed.split(cost_function, &ranges, root),
                    });
                }
            }
        }
        settled.min(self.ceiling())
    }
}

/// The quantities whose ranges the envelopes depend on.
fn targets(model: &Model, cost_function: &CostFunction) -> Vec<Choice> {
    let (bends, any) = (bends(model, cost_function), Span::point(0.0));
    let rated = bent_flows(model, cost_function);
    let varies = |l: &usize| {
        let has_bent_head = |machine: &Machine| machine.lower.into_iter().chain([machine.upper]).any(|n| bends[n]);
        rated.contains(l) || model.links[*l].machine.as_ref().is_some_and(has_bent_head)
    };
    let means = (0..model.nodes.len())
        .filter(|n| bends[*n])
        .flat_map(|n| (0..model.periods()).map(move |t| Choice::Mean(n, t, any)));
    let flows =
        (0..model.links.len()).filter(varies).flat_map(|l| (0..model.periods()).map(move |t| Choice::Flow(l, t, any)));
    means.chain(flows).collect()
}

/// The ranges under some choices, unless they hold no schedule.
fn restrict(model: &Model, root: &Ranges, choices: &[Choice]) -> Option<Ranges> {
    let mut ranges = root.clone();
    for choice in choices {
        match *choice {
            Choice::Flow(l, t, span) => ranges.flow[l][t] = ranges.flow[l][t].within(span),
            Choice::Mean(n, t, span) => ranges.mean[n][t] = ranges.mean[n][t].within(span),
            Choice::Storage(n, t, span) => ranges.storage[n][t] = ranges.storage[n][t].within(span),
            Choice::Dry(n, t, dry) => ranges.dry[n][t] = Some(dry),
            Choice::Shut(n, t, shut) => ranges.shut[n][t] = Some(shut),
        }
    }
    ranges.propagate(model).ok().map(|()| ranges)
}
