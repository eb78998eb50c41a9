//! Shares out one period's water at least cost.
//!
//! A node's variable is what stays in it: its storage at the period's end plus its losses. That rises with the storage, so
//! evaporation needs no second try. Heads and outlet capacities do depend on the answer, and are settled by solving again.
//! Where water takes time to arrive, the periods that it takes are planned too, with the inflow staying as it is.

mod future;
mod machines;
mod network;
mod outlets;
mod prices;
mod sharing;

pub use future::{Cuts, Future};
pub use prices::{Prices, best_yield};

use super::simplex::{PiecewiseCost, Simplex};
use crate::engine::model::{Model, Rule, Subject};
use outlets::Bracket;

/// A flow with no limit is bounded by this many times the water at hand, and by the second at most. A bound far beyond
/// the river's size would drown its volumes in rounding.
const PLENTY: (f64, f64) = (1_024.0, 1e13);

/// It looks no further ahead than this many periods, nor than would make this many balances.
const MOST_AHEAD: (usize, usize) = (96, 400);

/// A period is solved at most this many times.
const MOST_ROUNDS: usize = 60;

/// What the rules ask for in one period.
#[derive(Debug, Clone, Default)]
pub struct Orders {
    /// For each demand, the share to serve.
    pub shares: Vec<f64>,
    /// For each link, the MW to make and the hm3 to let out.
    pub megawatts: Vec<f64>,
    pub releases: Vec<f64>,
}

impl Orders {
    /// Takes those of each rule's zone. Where rules meet, the deepest cut and the largest output hold.
    pub fn follow(&mut self, rules: &[Rule], period: usize, storage: &[f64]) {
        self.shares.fill(1.0);
        self.megawatts.fill(0.0);
        self.releases.fill(0.0);
        for zone in rules.iter().map(|rule| &rule.zones[rule.zone_at(period, |n| storage[n])]) {
            zone.supply.iter().for_each(|(d, share)| self.shares[*d] = self.shares[*d].min(*share));
            zone.power.iter().for_each(|(l, power)| self.megawatts[*l] = self.megawatts[*l].max(power[period]));
            zone.release.iter().for_each(|(l, flow)| self.releases[*l] = self.releases[*l].max(flow[period]));
        }
    }
}

/// Where each quantity lies among the programme's variables. A row has the place of its own variable.
/// `ahead` counts the periods from the one in hand.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Layout {
    periods: usize,
    nodes: usize,
    outputs: usize,
    cuts: usize,
    links: usize,
    demands: usize,
}

impl Layout {
    #[inline]
    fn held(self, n: usize, ahead: usize) -> usize {
        ahead * self.nodes + n
    }

    #[inline]
    fn output(self, goal: usize, ahead: usize) -> usize {
        self.periods * self.nodes + ahead * self.outputs + goal
    }

    #[inline]
    fn cut(self, slot: usize) -> usize {
        self.output(0, self.periods) + slot
    }

    #[inline]
    fn rows(self) -> usize {
        self.cut(self.cuts)
    }

    #[inline]
    fn flow(self, l: usize, ahead: usize) -> usize {
        self.rows() + ahead * self.links + l
    }

    #[inline]
    fn delivered(self, d: usize, ahead: usize) -> usize {
        self.flow(0, self.periods) + ahead * self.demands + d
    }

    #[inline]
    fn future(self) -> usize {
        self.delivered(0, self.periods)
    }
}

/// Allocates period after period of one model. Nothing is allocated in memory after the first few.
pub struct Allocator<'a> {
    model: &'a Model,
    prices: Prices,
    /// What the rules ask for. It is read as a period begins.
    pub orders: Orders,
    /// Whether only the cost is wanted, so that shares and heads need not be settled finely.
    pub is_rough: bool,
    /// Whether the last allocation was lost to rounding, so that its numbers mean nothing.
    pub has_failed: bool,
    /// More water than the period can have.
    plenty: f64,
    /// What an hm3 is worth as the period starts, where releases are to be steady.
    worth: f64,
    /// The most hours that water takes from any node to any other.
    longest_travel: f64,
    /// The places of the priorities that ask for MW.
    power_goals: Vec<usize>,
    reservoirs: Vec<usize>,

    period: usize,
    layout: Layout,
    simplex: Simplex,
    /// Each variable's cost as the period sets it, whatever the storages; and as the last round had it.
    given: Vec<PiecewiseCost>,
    costs: Vec<PiecewiseCost>,
    /// For each balance, what arrives from before the period.
    arriving: Vec<f64>,
    entries: Vec<(usize, f64)>,
    /// For each demand in each period planned, the linear and square cost of the share that is short.
    shortage: Vec<[f64; 2]>,
    /// The shortages, as shares, at which equal demands have met so far.
    meetings: Vec<f64>,

    /// For each node: the storage at the start, at the end as the last round took it, and at the end as it came out.
    start: Vec<f64>,
    assumed: Vec<f64>,
    end: Vec<f64>,
    /// Whether it is too low to let anything out.
    is_shut: Vec<bool>,
    /// The cost of one more hm3 at either end of the period, through the heads.
    head_cost: Vec<f64>,
    /// For each link: the flow and the head that the last round took, and what is known of its outlet's capacity.
    flows: Vec<f64>,
    heads: Vec<f64>,
    outlets: Vec<Bracket>,
    /// The cuts that are in the programme.
    slots: Vec<usize>,
    /// For each reservoir, the line that gives its storage from what stays in it, and the storage that the plan leaves.
    lines: Vec<[f64; 2]>,
    left: Vec<f64>,
}

impl<'a> Allocator<'a> {
    /// With no orders.
    pub fn new(model: &'a Model, prices: Prices) -> Self {
        let (nodes, links) = (vec![0.0; model.nodes.len()], vec![0.0; model.links.len()]);
        let mut travel = nodes.clone();
        for link in model.order.iter().flat_map(|n| &model.nodes[*n].links_out).map(|l| &model.links[*l]) {
            let arrival = travel[link.from] + link.transit.as_ref().map_or(0.0, |transit| transit.hours);
            link.to.into_iter().for_each(|to| travel[to] = travel[to].max(arrival));
        }
        Self {
            model,
            prices,
            orders: Orders {
                shares: vec![1.0; model.demands.len()],
                megawatts: links.clone(),
                releases: links.clone(),
            },
            is_rough: false,
            has_failed: false,
            plenty: 0.0,
            worth: 0.0,
            longest_travel: travel.into_iter().fold(0.0, f64::max),
            power_goals: (0..model.priorities.len())
                .filter(|goal| model.priorities[*goal].subject == Subject::Power)
                .collect(),
            reservoirs: model.reservoirs().map(|(n, _)| n).collect(),
            period: 0,
            layout: Layout::default(),
            simplex: Simplex::default(),
            given: Vec::new(),
            costs: Vec::new(),
            arriving: Vec::new(),
            entries: Vec::new(),
            shortage: Vec::new(),
            meetings: Vec::new(),
            start: nodes.clone(),
            assumed: nodes.clone(),
            end: nodes.clone(),
            is_shut: vec![false; nodes.len()],
            head_cost: nodes,
            outlets: vec![Bracket::default(); links.len()],
            flows: links.clone(),
            heads: links,
            slots: Vec::new(),
            lines: Vec::new(),
            left: Vec::new(),
        }
    }

    /// The last of the periods that are planned with one.
    pub fn last_planned(&self, period: usize) -> usize {
        let travel = self.longest_travel / self.model.hours[period];
        // Weighing later against now, water on its way must arrive somewhere to have any worth.
        let ahead = if self.prices.objective.is_some() { travel.ceil() } else { travel + 0.5 } as usize;
        let most = MOST_AHEAD.0.min(MOST_AHEAD.1 / self.model.nodes.len());
        (period + ahead.min(most)).min(self.model.periods() - 1)
    }

    /// Moves to a period. `earlier` has each link's flows before it.
    pub fn begin(&mut self, period: usize, earlier: &[Vec<f64>]) {
        let model = self.model;
        let layout = Layout {
            periods: 1 + self.last_planned(period) - period,
            nodes: model.nodes.len(),
            outputs: self.power_goals.len(),
            cuts: if self.prices.objective.is_some() { self.reservoirs.len() + 2 } else { 0 },
            links: model.links.len(),
            demands: model.demands.len(),
        };
        let is_new = layout != self.layout;
        if is_new {
            let variables = layout.future() + layout.cuts.min(1);
            (self.layout, self.simplex) = (layout, Simplex::new(layout.rows(), variables));
            self.given.resize(variables, PiecewiseCost::default());
            self.costs.resize(variables, PiecewiseCost::default());
            self.shortage.resize(layout.periods * layout.demands, [0.0; 2]);
            self.arriving.resize(layout.periods * layout.nodes, 0.0);
            self.slots = vec![0; layout.cuts];
        }
        self.period = period;
        if is_new || self.longest_travel > 0.0 {
            self.connect(earlier);
        }
        let nodes = model.nodes.iter().map(|node| node.initial + node.max[period] + node.inflow[period].abs());
        let asked = model
            .links
            .iter()
            .map(|link| link.min[period])
            .chain(model.demands.iter().map(|demand| demand.amount[period]));
        let at_hand: f64 = nodes.chain(asked).chain(self.arriving.iter().copied()).sum();
        self.plenty = (PLENTY.0 * (at_hand + model.tolerance) * layout.periods as f64).min(PLENTY.1);
        self.price_period(earlier);
    }

    /// Says what the water is worth in the next period to begin, which scales the cost of unsteady releases.
    pub fn expect(&mut self, storage: &[f64], future: Future) {
        self.left.clear();
        self.left.extend(self.reservoirs.iter().map(|n| storage[*n]));
        let slopes = future.cuts.slopes_at(&self.left).iter().zip(&self.reservoirs);
        self.worth = slopes.map(|(slope, n)| (slope + future.smooth_slope(*n, storage[*n])).abs()).fold(0.0, f64::max);
    }

    /// Allocates the period, from each node's storage and inflow. With the objective's prices it needs the future's too.
    pub fn allocate(&mut self, storage: &[f64], inflow: &[f64], future: Option<Future>) {
        self.open(storage, inflow);
        let mut has_shut = false;
        for round in 0..MOST_ROUNDS {
            self.price_machines();
            if round == 0 || has_shut || future.is_some() {
                self.price_storages(future);
            }
            self.has_failed = !match future {
                Some(future) => self.solve_with(future),
                None => self.simplex.solve(),
            };
            self.read_ends();
            // Every check runs, since each mends what it finds.
            has_shut = self.shut_dry_nodes(inflow);
            let mended = [has_shut, self.fit_outlets(round), self.follow_heads(round), self.share_alike()];
            if mended == [false; 4] {
                break;
            }
        }
        if !self.meetings.is_empty() {
            self.meetings.clear();
            self.price_demands();
        }
    }

    /// A link's hm3.
    #[inline]
    pub fn flow(&self, link: usize) -> f64 {
        self.simplex.value(self.layout.flow(link, 0))
    }

    /// A demand's hm3.
    #[inline]
    pub fn delivered(&self, demand: usize) -> f64 {
        self.simplex.value(self.layout.delivered(demand, 0))
    }

    /// Each node's storage at the period's end.
    pub fn ends(&self) -> &[f64] {
        &self.end
    }

    /// A measure of the work in one allocation.
    pub fn size(&self) -> usize {
        4 * self.given.len() + self.layout.rows() * self.layout.rows() * (1 + self.layout.cuts)
    }

    fn read_ends(&mut self) {
        for &n in &self.reservoirs {
            let (node, held) = (&self.model.nodes[n], self.simplex.value(n));
            let end = node.end_storage(self.period, self.start[n], held.max(0.0), 0.0).max(0.0);
            let limit = [node.min[self.period], node.max[self.period]]
                .into_iter()
                .find(|limit| (end - limit).abs() <= 1e-14 * held);
            self.end[n] = limit.unwrap_or(end);
        }
    }
}
