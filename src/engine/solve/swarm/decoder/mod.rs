//! Repairs genes into schedules that keep the limits.
//!
//! It goes down the cascade. For each node it works out, backward in time, the band of storage from which the limits
//! and the final storage can still be kept, and then moves each period's wished-for outflow into that band.
//!
//! Demands come before power: what the genes ask for demands is passed up through nodes too small to store it, and a
//! link gets more than that only from water that no later demand has asked for.
//!
//! A pump that closes a loop delivers upstream before its source is known to have the water. If the source has to cut
//! it, the cascade is decoded again with the cut flow. If that fails too, or a limit is missed, a last try turns those
//! pumps down to their minimum and makes upstream links carry what downstream nodes need.

mod restricted;
mod score;
mod sharing;

use super::outlets::{Outlet, Plan, Role};
use crate::engine::model::lanes::{Real, Wide};
use crate::engine::model::{Node, Rank, Schedule, Totals};
use sharing::Sharing;

/// Below this, a link's gene passes on less than the demands below it ask.
const DECLINE: f64 = 0.05;

/// Working arrays for decoding `R::LANES` rows of genes at once. They are laid out by outlet or node, then by period.
pub(super) struct Decoder<R> {
    periods: usize,
    genes: Vec<R>,
    /// Links, then demands.
    water: Vec<R>,
    /// What each outlet is asked to carry for demands, at its own node or below. Empty where none is passed up.
    asked: Vec<R>,
    level: Vec<R>,
    /// Each node's storage at each period's end. Empty where no priority or restriction reads it.
    storage: Vec<R>,
    /// Each priority's cost.
    scores: Vec<R>,
    /// For the outlets of the node in hand, the least and most that its restrictions allow in the period in hand.
    room: Vec<(R, R)>,
    /// For the node in hand.
    steps: Vec<Step<R>>,
    sharing: Sharing<R>,
    /// 1 in the lanes that are on their last try, else 0.
    firm: R,
    totals: Totals<R>,
    violation: R,
    /// Water that pumps delivered but could not draw.
    unpumped: R,
}

#[derive(Clone, Copy)]
struct Step<R> {
    entering: R,
    /// The sum of the outlets' floors, of what demands ask, of the wishes, and of the ceilings.
    floor: R,
    asked: R,
    wish: R,
    ceiling: R,
    low: R,
    /// The storage that also covers what later demands ask.
    reserve: R,
    high: R,
    /// What the outlets must give up from their wishes, or take on top of them.
    cut: R,
    extra: R,
}

impl<R: Real> Decoder<R> {
    pub fn new(plan: &Plan) -> Self {
        let (model, zero) = (&plan.model, R::splat(0.0));
        let step = Step {
            entering: zero,
            floor: zero,
            asked: zero,
            wish: zero,
            ceiling: zero,
            low: zero,
            reserve: zero,
            high: zero,
            cut: zero,
            extra: zero,
        };
        Self {
            periods: model.periods(),
            genes: vec![zero; plan.genes],
            asked: vec![zero; if plan.feeder.iter().any(Option::is_some) { model.decisions() } else { 0 }],
            water: vec![zero; model.decisions()],
            level: vec![zero; model.nodes.len() * model.periods()],
            storage: vec![zero; if plan.reads_storage { model.nodes.len() * model.periods() } else { 0 }],
            scores: vec![zero; model.priorities.len()],
            room: vec![(zero, zero); plan.outlets.iter().map(Vec::len).max().unwrap_or(0)],
            steps: vec![step; model.periods()],
            sharing: Sharing::new(plan),
            firm: zero,
            totals: Totals::zero(),
            violation: zero,
            unpumped: zero,
        }
    }

    /// Ranks as many rows of `genes` as `ranks` has places, at most one a lane.
    pub fn rank(&mut self, plan: &Plan, genes: &[f64], ranks: &mut [Rank]) {
        let (zero, one, slight) = (R::splat(0.0), R::splat(1.0), 0.1 * plan.model.tolerance);
        self.open(plan, genes, ranks.len());
        self.firm = zero;
        if let Some(levels) = &plan.levels {
            self.read_targets(levels);
        }
        self.promise_pumps(plan, |decoder, outlet, t, _| match &plan.levels {
            Some(levels) if levels.fills[outlet.slot] => decoder
                .lifted(plan, levels, outlet, t)
                .least(R::splat(outlet.periods[t].wish))
                .most(decoder.floor(outlet, t)),
            _ => decoder.wish(outlet, t, decoder.floor(outlet, t)),
        });
        self.cascade(plan);
        if self.unpumped.any_above(0.0) {
            self.cascade(plan);
        }
        let failure = zero.below(self.unpumped, R::splat(f64::MAX), self.violation);
        if plan.has_fallback && failure.any_above(slight) {
            self.firm = R::splat(slight).below(failure, one, zero);
            self.promise_pumps(plan, |decoder, outlet, t, now| {
                zero.below(decoder.firm, R::splat(outlet.periods[t].floor), now)
            });
            self.cascade(plan);
        }
        self.score(plan);
        for (lane, rank) in ranks.iter_mut().enumerate() {
            let violation = self.violation.lane(lane);
            let totals = self.totals.lane(lane);
            let found = Rank::of(&plan.model.goals, &totals, if violation > slight { violation } else { 0.0 });
            rank.copy_from(&found);
            rank.scores.extend(self.scores.iter().map(|score| score.lane(lane)));
        }
    }

    /// The schedule in the first lane.
    pub fn schedule(&self, plan: &Plan) -> Schedule {
        let mut flow: Vec<Vec<f64>> =
            self.water.chunks(self.periods).map(|row| row.iter().map(|v| v.lane(0)).collect()).collect();
        let delivered = flow.split_off(plan.model.links.len());
        Schedule { flow, delivered }
    }

    /// Turns rows of genes into lanes. Spare lanes repeat the last row.
    fn open(&mut self, plan: &Plan, genes: &[f64], rows: usize) {
        let rows: [&[f64]; Wide::LANES] =
            std::array::from_fn(|lane| &genes[lane.min(rows - 1) * plan.genes..][..plan.genes]);
        for (gene, lanes) in self.genes[..plan.genes].iter_mut().enumerate() {
            *lanes = R::build(|lane| rows[lane][gene]);
        }
    }

    fn promise_pumps(&mut self, plan: &Plan, flow: impl Fn(&Self, &Outlet, usize, R) -> R) {
        for outlet in plan.outlets.iter().flatten().filter(|outlet| outlet.role == Role::PumpBack) {
            for t in 0..self.periods {
                let slot = outlet.slot * self.periods + t;
                self.water[slot] = flow(self, outlet, t, self.water[slot]);
            }
        }
    }

    #[inline(always)]
    fn floor(&self, outlet: &Outlet, t: usize) -> R {
        let reach = &outlet.periods[t];
        if reach.floor == reach.firm_floor {
            return R::splat(reach.floor);
        }
        R::splat(0.0).below(self.firm, R::splat(reach.firm_floor), R::splat(reach.floor))
    }

    #[inline(always)]
    fn wish(&self, outlet: &Outlet, t: usize, floor: R) -> R {
        let Some(first) = outlet.gene else { return floor };
        let most = R::splat(outlet.periods[t].wish);
        let opening =
            (self.genes[first + t] - R::splat(outlet.idle)).times(outlet.gain).positive().least(R::splat(1.0));
        // Weighing the two ends gives each of them exactly.
        (floor * (R::splat(1.0) - opening) + most * opening).least(most).most(floor)
    }

    /// What an outlet is asked for, leaving out demands further down.
    #[inline(always)]
    fn own_ask(&self, outlet: &Outlet, t: usize) -> R {
        let floor = self.floor(outlet, t);
        if outlet.role == Role::Delivery { self.wish(outlet, t, floor) } else { floor }
    }

    #[inline(always)]
    fn ask(&self, outlet: &Outlet, t: usize) -> R {
        if self.asked.is_empty() { self.own_ask(outlet, t) } else { self.asked[outlet.slot * self.periods + t] }
    }

    fn cascade(&mut self, plan: &Plan) {
        (self.totals, self.violation, self.unpumped) = (Totals::zero(), R::splat(0.0), R::splat(0.0));
        if !self.asked.is_empty() {
            self.pass_demands_up(plan);
        }
        if plan.levels.is_some() {
            self.reset_to_floors(plan);
        }
        for &n in &plan.model.order {
            let (node, outlets) = (&plan.model.nodes[n], plan.outlets[n].as_slice());
            self.gather(plan, node, outlets);
            self.bands(node, plan.model.demands.is_empty());
            if let Some(levels) = plan.levels.as_ref().filter(|levels| levels.nodes[n].gene_within_reach().is_some()) {
                self.find_calls(plan, levels, n);
            }
            if plan.is_restricted[n] || plan.levels.is_some() {
                self.release_restricted(plan, n);
            } else {
                self.release(plan, n);
                self.share_out(outlets, !plan.model.demands.is_empty());
            }
        }
        if plan.model.has_restrictions() {
            self.violation = self.violation + self.missed_restrictions(plan);
        }
    }

    fn pass_demands_up(&mut self, plan: &Plan) {
        let (model, periods) = (&plan.model, self.periods);
        for outlet in plan.outlets.iter().flatten() {
            for t in 0..periods {
                self.asked[outlet.slot * periods + t] = self.own_ask(outlet, t);
            }
        }
        for &n in model.order.iter().rev() {
            let Some(l) = plan.feeder[n] else { continue };
            let Some(feeder) = plan.outlets[model.links[l].from].iter().find(|outlet| outlet.slot == l) else {
                continue;
            };
            let node = &model.nodes[n];
            for t in 0..periods {
                let asked = |slot: usize| self.asked[slot * periods + t];
                let loss = R::splat(node.full_loss(t, node.initial, node.initial));
                let wanted = plan.outlets[n].iter().fold(loss, |sum, outlet| sum + asked(outlet.slot));
                let arriving = |l: usize| model.links[l].arriving(t, |source| self.asked[l * periods + source]);
                let lacking = (wanted - node.entering(t, arriving, |d| asked(model.links.len() + d))).positive();
                // The lowest genes decline, so that the water can come another way or at another time.
                let heed = feeder
                    .gene
                    .map_or(R::splat(1.0), |first| self.genes[first + t].times(1.0 / DECLINE).least(R::splat(1.0)));
                let more = (lacking * heed).times(1.0 / model.links[l].sources(t).map(|(_, share)| share).sum::<f64>());
                for (source, _) in model.links[l].sources(t) {
                    let asked = &mut self.asked[l * periods + source];
                    *asked = (*asked + more).least(R::splat(feeder.periods[source].ceiling));
                }
            }
        }
    }

    /// What enters a node, and what its outlets wish for.
    fn gather(&mut self, plan: &Plan, node: &Node, outlets: &[Outlet]) {
        let (periods, links, zero) = (self.periods, plan.model.links.len(), R::splat(0.0));
        for (t, step) in self.steps.iter_mut().enumerate() {
            let arriving = |l: usize| plan.model.links[l].arriving(t, |source| self.water[l * periods + source]);
            step.entering = node.entering(t, arriving, |d| self.water[(links + d) * periods + t]);
            (step.floor, step.asked, step.wish, step.ceiling) = (zero, zero, zero, zero);
        }
        for outlet in outlets {
            for t in 0..periods {
                let (slot, floor) = (outlet.slot * periods + t, self.floor(outlet, t));
                let (asked, ceiling) = (self.ask(outlet, t), R::splat(outlet.periods[t].ceiling));
                let (wish, ceiling) = match outlet.role {
                    Role::PumpBack => (self.water[slot], self.water[slot]),
                    Role::Delivery => (asked, ceiling),
                    _ => (self.wish(outlet, t, asked), ceiling),
                };
                let step = &mut self.steps[t];
                (step.floor, step.wish, step.ceiling) = (step.floor + floor, step.wish + wish, step.ceiling + ceiling);
                step.asked = step.asked + asked;
                self.water[slot] = wish;
            }
        }
    }

    /// For each period's end, the storage from which all later limits can be kept.
    fn bands(&mut self, node: &Node, has_no_demands: bool) {
        let zero = R::splat(0.0);
        let (min, max) = node.limits(self.periods - 1);
        let (mut low, mut high) = (R::splat(min.min(max)), R::splat(max));
        let mut reserve = low;
        for (t, step) in self.steps.iter_mut().enumerate().rev() {
            if node.dead > 0.0 {
                let dead = R::splat(node.dead).least(high);
                (low, reserve) = (zero.below(step.floor, low.most(dead), low), reserve.most(dead));
            }
            (step.low, step.reserve, step.high) = (low, reserve, high);
            if t == 0 || !node.is_reservoir {
                continue;
            }
            let (min, max) = (R::splat(node.min[t - 1]), R::splat(node.max[t - 1]));
            let needed = node.start_for(t, low, step.entering - step.floor);
            // A reservoir that may end empty and owes nothing can dry up, so it need not hold back for its losses.
            low = zero.below(low + step.floor, needed, needed.least(zero - step.entering)).most(min).least(max);
            // The reserve is only a guide, so its losses need not be exact.
            let loss = if has_no_demands { zero } else { node.full_loss(t, reserve, reserve) };
            reserve =
                if has_no_demands { low } else { (reserve + loss + step.asked - step.entering).most(low).least(max) };
            high = if step.ceiling.lane(0).is_finite() {
                node.start_for(t, high, step.entering - step.ceiling).least(max).most(low)
            } else {
                max
            };
        }
    }

    /// Goes forward in time, settling each period's whole outflow.
    fn release(&mut self, plan: &Plan, n: usize) {
        let node = &plan.model.nodes[n];
        let mut start = R::splat(node.initial);
        for t in 0..self.periods {
            let step = &mut self.steps[t];
            let present = start + step.entering;
            let (least, most) =
                (node.outflow_to(t, start, present, step.high), node.outflow_to(t, start, present, step.low));
            let spare = (most - (step.reserve - step.low)).most(step.asked);
            let out = step.wish.least(spare).most(least).least(most).most(step.floor).least(step.ceiling);
            (step.cut, step.extra) = ((step.wish - out).positive(), (out - step.wish).positive());
            start = self.close_period(plan, (n, t), start, node.end_storage(t, start, present, out));
        }
    }

    /// Counts a node's storage at a period's end, and returns that with which it starts the next.
    #[inline(always)]
    fn close_period(&mut self, plan: &Plan, (n, t): (usize, usize), start: R, end: R) -> R {
        let node = &plan.model.nodes[n];
        let (min, max) = node.limits(t);
        self.violation = self.violation + (R::splat(min) - end).positive() + (end - R::splat(max)).positive();
        let end = if node.is_reservoir { end } else { start };
        if node.is_reservoir {
            self.totals.add_storage(&plan.model.goals, node, t, end);
        }
        self.level[n * self.periods + t] = node.mean_level(start, end);
        if plan.reads_storage {
            self.storage[n * self.periods + t] = end;
        }
        end
    }

    /// Cuts first what no demand asked for. Gives extra water to deliveries, then turbines, then the other links.
    fn share_out(&mut self, outlets: &[Outlet], serves_demands: bool) {
        let links = &outlets[..outlets.partition_point(|outlet| outlet.role < Role::Delivery)];
        for outlet in links {
            for t in 0..self.periods {
                let slot = outlet.slot * self.periods + t;
                let (wish, floor, mut cut) = (self.water[slot], self.ask(outlet, t), self.steps[t].cut);
                if outlet.role == Role::PumpBack {
                    // What rounding leaves of a cut is not worth another try, nor may it change a settled lane.
                    cut = cut.below(R::splat(1e-10), R::splat(0.0), cut);
                    self.unpumped = self.unpumped + cut.least(wish - floor);
                }
                self.water[slot] = (wish - cut).most(floor);
                self.steps[t].cut = (self.steps[t].cut - (wish - self.water[slot])).positive();
            }
        }
        if serves_demands {
            (0..self.periods).for_each(|t| self.share_among(outlets, t));
        }
        for outlet in links.iter().rev().filter(|outlet| outlet.role != Role::PumpBack) {
            let flows = &mut self.water[outlet.slot * self.periods..][..self.periods];
            for ((flow, step), reach) in flows.iter_mut().zip(&mut self.steps).zip(&outlet.periods) {
                let raised = (*flow + step.extra).least(R::splat(reach.ceiling));
                step.extra = (step.extra - (raised - *flow)).positive();
                *flow = raised;
            }
        }
    }

    /// Each outlet takes a part of the cut that is left, and each delivery a part of the extra, in proportion to its room for it.
    #[inline(always)]
    fn share_among(&mut self, outlets: &[Outlet], t: usize) {
        let (one, tiny, step) = (R::splat(1.0), R::splat(1e-300), self.steps[t]);
        if !(step.cut + step.extra).any_above(0.0) {
            return;
        }
        let (mut below, mut above) = (R::splat(0.0), R::splat(0.0));
        let sharing = || outlets.iter().filter(|outlet| outlet.role != Role::PumpBack);
        for outlet in sharing() {
            let wish = self.water[outlet.slot * self.periods + t];
            below = below + (wish - self.floor(outlet, t));
            if outlet.role == Role::Delivery {
                above = above + (R::splat(outlet.periods[t].ceiling) - wish);
            }
        }
        // Less than this is rounding, which must not turn a demand met in full into one a hair short.
        let cut = step.cut.below(step.wish.times(1e-14), R::splat(0.0), step.cut);
        let (down, up) = ((cut / below.most(tiny)).least(one), (step.extra / above.most(tiny)).least(one));
        for outlet in sharing() {
            let (floor, ceiling) = (self.floor(outlet, t), R::splat(outlet.periods[t].ceiling));
            let wish = &mut self.water[outlet.slot * self.periods + t];
            *wish = (*wish - (*wish - floor) * down).most(floor);
            if outlet.role == Role::Delivery {
                *wish = up.below(one, (*wish + (ceiling - *wish) * up).least(ceiling), ceiling);
            }
        }
        self.steps[t].extra = (step.extra - above.positive()).positive();
    }
}
