//! The least cost of letting some water out of a node in one period, by all its links and demands, less what it buys.

use super::market::{Market, Plant};
use super::polyline::Polyline;
use crate::engine::solve::programme::Span;

/// The links from a node to one place.
struct Route {
    /// The node that they reach, if it is attached, and its cost by what arrives.
    beyond: Option<(usize, Polyline)>,
    /// The links with no machine together.
    plain: Polyline,
    /// Each machine's range of flow, and its cost before any energy.
    plants: Vec<(Plant, Span, Polyline)>,
}

/// A node in one period, with all that does not depend on its level worked out.
pub struct Outlets {
    routes: Vec<Route>,
    /// The water bought, as flows out that are negative. That which comes through a machine has its price apart.
    bought: Polyline,
    bought_through: Vec<(Plant, Span, f64)>,
    /// What a node with no storage loses first. It may lose less only if it may dry up.
    first_loss: f64,
    may_dry: bool,
    /// The inflow, and the water that left other nodes before the horizon.
    pub inflow: f64,
}

impl Outlets {
    pub fn new(market: &Market, n: usize, t: usize) -> Self {
        let (model, ranges) = (market.model, market.ranges);
        let node = &model.nodes[n];
        let demands = node.demands.iter().map(|d| market.delivering(*d, t));
        let plain = demands.fold(Polyline::default(), |all, demand| all.shared_with(&demand));
        let mut routes = vec![Route { beyond: None, plain, plants: Vec::new() }];
        for &l in &node.links_out {
            let attached = model.links[l].to.filter(|to| market.is_attached[*to]);
            let place = routes.iter().position(|route| route.beyond.as_ref().map(|(to, _)| *to) == attached);
            let place = place.unwrap_or_else(|| {
                let beyond = attached.map(|to| (to, Self::by_arrival(market, to, t)));
                routes.push(Route { beyond, plain: Polyline::default(), plants: Vec::new() });
                routes.len() - 1
            });
            let (route, sending) = (&mut routes[place], market.sending(l, t));
            match market.plant(l, t) {
                Some(plant) => route.plants.push((plant, ranges.flow[l][t], sending)),
                None => route.plain = route.plain.shared_with(&sending),
            }
        }
        let (mut bought, mut bought_through, mut inflow) = (market.returning(n, t), Vec::new(), node.inflow[t]);
        for &l in node.links_in.iter().filter(|_| !market.is_attached[n]) {
            let (link, price) = (&model.links[l], market.prices[l][t]);
            let span =
                link.sources(t).fold(Span::point(0.0), |sum, (source, share)| sum - ranges.flow[l][source] * share);
            inflow += link.arriving(t, |_| 0.0);
            match market.plant(l, t) {
                Some(plant) => bought_through.push((plant, span, price)),
                None => bought = bought.shared_with(&Polyline::straight(span, -price)),
            }
        }
        let first_loss = if node.is_reservoir { 0.0 } else { node.full_loss(t, node.initial, node.initial) };
        Self { routes, bought, bought_through, first_loss, may_dry: ranges.dry[n][t] != Some(false), inflow }
    }

    /// An attached node's cost, by the water that reaches it from the node above.
    fn by_arrival(market: &Market, n: usize, t: usize) -> Polyline {
        let (node, own) = (&market.model.nodes[n], Self::new(market, n, t));
        let level = node.curve.level(node.initial);
        own.cost(Span::point(level), level).shifted(-own.inflow)
    }

    /// At one end of a band of levels.
    pub fn cost(&self, band: Span, level: f64) -> Polyline {
        let by_route = self.routes.iter().map(|route| {
            let plants =
                route.plants.iter().map(|(plant, flows, sending)| plant.cost(*flows, band, level).plus(sending));
            let links = plants.fold(route.plain.clone(), |all, plant| all.shared_with(&plant));
            route.beyond.as_ref().map(|(_, beyond)| links.plus(beyond)).unwrap_or(links)
        });
        let out = by_route.reduce(|all, route| all.shared_with(&route)).unwrap_or_default();
        let may_lose_less = self.may_dry && self.first_loss > 0.0 && out.start[0] <= 0.0;
        let out = if may_lose_less { out.after_loss(self.first_loss) } else { out.shifted(self.first_loss) };
        self.bought_through.iter().fold(out.shared_with(&self.bought), |all, (plant, span, price)| {
            all.shared_with(&Polyline::straight(*span, -price - plant.far_charge(level)))
        })
    }
}
