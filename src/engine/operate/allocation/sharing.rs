//! What each demand's shortage costs, and how demands of equal standing come to share one alike.

use super::Allocator;
use super::prices::standard;

/// The objective's cost of a shortage is taken as this many straight pieces.
const PIECES: usize = 24;

/// Equal demands are brought together at most this many times in a period.
const MOST_MEETINGS: usize = 24;

impl Allocator<'_> {
    /// The hm3 that a demand is to get.
    #[inline]
    fn wanted(&self, d: usize, ahead: usize) -> f64 {
        self.model.demands[d].amount[self.period + ahead] * self.orders.shares[d]
    }

    /// Sets each demand's cost for an hm3 short, by the objective or by its weight.
    pub(super) fn price_shortages(&mut self, ahead: usize) {
        let (demands, t) = (&self.model.demands, self.period + ahead);
        let heaviest = demands.iter().map(|demand| demand.weight[t]).fold(f64::MIN_POSITIVE, f64::max);
        let patience = 1.0 - 0.1 * ahead as f64 / self.layout.periods as f64;
        for (d, demand) in demands.iter().enumerate() {
            self.shortage[ahead * demands.len() + d] = match &self.prices.objective {
                Some(_) if demand.amount[t] <= 0.0 => [0.0; 2],
                Some(objective) => {
                    let cost = objective.cost_function.shortage[d][t];
                    [cost.linear, cost.square].map(|cost| cost / demand.amount[t])
                }
                None => {
                    let cost = standard::SHORTAGE * (demand.weight[t] / heaviest + 1e-3) * patience;
                    [cost, standard::DEEPENING * cost]
                }
            };
        }
    }

    /// Raises a demand's cost to that of a priority that it is in. With any hedging, the priority's demands then stand equal.
    pub(super) fn rank_demand(&mut self, d: usize, ahead: usize, priority: usize) {
        let price = self.prices.goals[priority] * (1.0 - 0.1 * ahead as f64 / self.layout.periods as f64);
        let ([linear, square], hedging) =
            (&mut self.shortage[ahead * self.layout.demands + d], self.model.goals.hedging);
        let deepening = if self.prices.objective.is_some() { hedging } else { standard::DEEPENING };
        if *linear < price && hedging > 0.0 {
            (*linear, *square) = (price, deepening * price);
        } else if *linear < price {
            *linear += price;
        }
    }

    /// Gives each demand its cost, with corners at the shortages where equal demands have met.
    pub(super) fn price_demands(&mut self) {
        let model = self.model;
        for (ahead, d) in (0..self.layout.periods).flat_map(|ahead| (0..model.demands.len()).map(move |d| (ahead, d))) {
            let (demand, t, wanted) = (&model.demands[d], self.period + ahead, self.wanted(d, ahead));
            let (variable, [linear, square]) =
                (self.layout.delivered(d, ahead), self.shortage[ahead * self.layout.demands + d]);
            let (pieces, slope) = match &self.prices.objective {
                Some(objective) => (
                    if square > 0.0 { PIECES } else { 1 },
                    objective.cost_function.delivered[d][t] - 4.0 * objective.slight,
                ),
                None => (1, -standard::SURPLUS),
            };
            let cost = &mut self.costs[variable];
            cost.reset(0.0, if self.is_shut[demand.from] { 0.0 } else { demand.amount[t] }, slope);
            cost.below(demand.minimum[t], self.prices.limit);
            // From the deepest shortage up, each chord of the cost is less steep than the one before.
            let (mut deeper, mut short, mut piece, mut meeting) = (1.0, 1.0, pieces, self.meetings.len());
            while short > 0.0 && pieces + self.meetings.len() > 1 {
                let even = (piece - 1) as f64 / pieces as f64;
                let next = self.meetings[..meeting].last().map_or(even, |met| met.max(even));
                if next > even {
                    meeting -= 1
                } else {
                    piece -= 1
                }
                if next < short {
                    cost.below(wanted * (1.0 - short), square * (deeper - next));
                    (deeper, short) = (short, next);
                }
            }
            cost.below(wanted, linear + square * deeper);
            self.simplex.set_cost(variable, cost);
        }
    }

    /// Finds demands of one standing that pay one price for their water but are short by different shares, and adds a corner
    /// at the share that they would have in common (Fujishige 1980). Says whether it found any.
    pub(super) fn share_alike(&mut self) -> bool {
        if self.layout.demands < 2 || self.meetings.len() >= MOST_MEETINGS || self.is_rough {
            return false;
        }
        let short = |d: usize| (self.wanted(d, 0) - self.delivered(d)).max(0.0);
        let price = |d: usize| -self.simplex.price(self.layout.delivered(d, 0));
        let is_open = |d: &usize| {
            let floor = self.model.demands[*d].minimum[self.period];
            let is_held_up = floor > 0.0 && self.delivered(*d) <= floor;
            self.wanted(*d, 0) > 0.0
                && self.shortage[*d][1] > 0.0
                && !is_held_up
                && !self.is_shut[self.model.demands[*d].from]
        };
        let alike = if self.prices.objective.is_some() { 1.0 / PIECES as f64 } else { 2e-3 };
        let meeting_of = |first: usize| {
            let [linear, square] = self.shortage[first];
            let is_near = |a: f64, b: f64, share: f64| (a - b).abs() <= share * square;
            let is_equal = |d: &usize| {
                let [own_linear, own_square] = self.shortage[*d];
                is_near(own_linear, linear, 1e-6)
                    && is_near(own_square, square, 1e-6)
                    && is_near(price(*d), price(first), alike)
            };
            let equals = || (0..self.layout.demands).filter(is_equal).filter(is_open);
            let common = equals().map(short).sum::<f64>() / equals().map(|d| self.wanted(d, 0)).sum::<f64>();
            let is_uneven = equals().any(|d| (short(d) / self.wanted(d, 0) - common).abs() > 1e-9);
            (is_uneven && self.meetings.iter().all(|met| (met - common).abs() > 1e-10)).then_some(common)
        };
        let mut firsts = (0..self.layout.demands).filter(|d| short(*d) > 0.0).filter(is_open);
        let Some(common) = firsts.find_map(meeting_of) else { return false };
        self.meetings.insert(self.meetings.partition_point(|met| *met < common), common);
        self.price_demands();
        true
    }
}
