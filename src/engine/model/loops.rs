//! Finds loops through a pump that gain energy, or that gain value without limit.

use super::{Link, Model, Node};
use crate::engine::scenario::{ObjectiveKind, Problem};

/// A network can have astronomically many loops. The search gives up after this many steps in all.
const MOST_STEPS: usize = 200_000;

/// One way from a node to the next: a link, or a demand's return flow.
#[derive(Clone, Copy)]
struct Leg<'a> {
    from: usize,
    to: usize,
    name: &'a str,
    link: Option<&'a Link>,
}

struct Search<'a> {
    model: &'a Model,
    legs_from: Vec<Vec<Leg<'a>>>,
    /// For each node, its lowest and highest level.
    levels: Vec<[f64; 2]>,
    steps_left: usize,
}

pub(super) fn check(model: &Model) -> Vec<Problem> {
    let mut legs_from = vec![Vec::new(); model.nodes.len()];
    let open = |link: &&Link| link.max.iter().any(|max| *max > 0.0);
    for link in model.links.iter().filter(open) {
        legs_from[link.from].extend(link.to.map(|to| Leg { from: link.from, to, name: &link.name, link: Some(link) }));
    }
    for demand in &model.demands {
        let leg = |(to, _)| Leg { from: demand.from, to, name: &demand.name, link: None };
        legs_from[demand.from].extend(demand.returns.map(leg));
    }
    let levels = model.nodes.iter().map(Node::level_range);
    let mut search = Search { model, legs_from, levels: levels.collect(), steps_left: MOST_STEPS };
    let pumps = model.links.iter().enumerate().filter(|(_, link)| link.is_pump() && open(link));
    pumps
        .filter_map(|(l, pump)| {
            let first = Leg { from: pump.from, to: pump.to?, name: &pump.name, link: Some(pump) };
            let message = search.extend(&mut vec![first])?;
            Some(Problem { path: format!("links[{l}].pump"), name: Some(pump.name.clone()), message })
        })
        .collect()
}

impl<'a> Search<'a> {
    /// The fault of the first bad loop that starts with `path`.
    fn extend(&mut self, path: &mut Vec<Leg<'a>>) -> Option<String> {
        let here = path[path.len() - 1].to;
        if here == path[0].from {
            self.steps_left = self.steps_left.saturating_sub(path.len() + self.model.periods() / 100);
            return self.fault(path);
        }
        if path.iter().any(|leg| leg.from == here) {
            return None;
        }
        (0..self.legs_from[here].len()).find_map(|index| {
            self.steps_left = self.steps_left.checked_sub(1)?;
            path.push(self.legs_from[here][index]);
            let fault = self.extend(path);
            path.pop();
            fault
        })
    }

    fn fault(&self, legs: &[Leg]) -> Option<String> {
        let names = || legs.iter().map(|leg| leg.name).collect::<Vec<_>>().join(" → ");
        let best = self.most_energy(legs);
        if best > 1e-9 {
            return Some(tr!(
                "the loop {} makes energy from nothing: up to {best} MWh for each hm3 sent round. \
                 Check its levels, tailwaters and efficiency.",
                names(),
                best = format!("{best:.3}")
            ));
        }
        let goals = &self.model.goals;
        let links: Vec<&Link> = legs.iter().map(|leg| leg.link).collect::<Option<_>>()?;
        // At a negative price the pumps earn, while the turbines' cost stops at their capacity.
        let pumped: f64 =
            legs.iter().map(|leg| self.energy(leg, self.levels[leg.from][0], self.levels[leg.to][1]).min(0.0)).sum();
        let gains = |t: &usize| {
            let energy = if goals.price[*t] >= 0.0 { best } else { pumped };
            let value = links.iter().map(|link| link.value[*t]).sum::<f64>() + goals.price[*t] * energy;
            value > 1e-12 && links.iter().all(|link| link.max[*t].is_infinite())
        };
        let period = (0..self.model.periods()).filter(|_| goals.kind == ObjectiveKind::Benefit).find(gains)?;
        let when = self.model.calendar.phrase(period);
        Some(tr!("the loop {} gains value without limit in {when}. Give one of its links a max.", names(), when))
    }

    /// MWh for an hm3 on one leg, between two levels.
    fn energy(&self, leg: &Leg, from_level: f64, to_level: f64) -> f64 {
        leg.link.and_then(|link| link.machine.as_ref()).filter(|machine| machine.capacity > 0.0).map_or(
            0.0,
            |machine| {
                let drop = machine.best_drop(|node| if node == leg.from { from_level } else { to_level });
                machine.sign() * machine.rate * drop.max(0.0)
            },
        )
    }

    /// The most MWh that an hm3 makes round a loop, over all the levels its nodes can have.
    ///
    /// A turbine's energy is convex in the levels, and a pump's bends only where its two levels are equal. So the
    /// most is found with each node at one of its own limits, or level with a limit of a node next to a pump.
    fn most_energy(&self, legs: &[Leg]) -> f64 {
        let pumps = legs.iter().filter(|leg| leg.link.is_some_and(Link::is_pump));
        let marks: Vec<f64> = pumps.flat_map(|leg| [self.levels[leg.from], self.levels[leg.to]]).flatten().collect();
        let choices = |node: usize| {
            let [low, high] = self.levels[node];
            marks.iter().copied().filter(|mark| low < *mark && *mark < high).chain([low, high]).collect::<Vec<_>>()
        };
        let round = |start: f64| {
            let mut best = vec![(start, 0.0)];
            for (index, leg) in legs.iter().enumerate() {
                let next = if index + 1 == legs.len() { vec![start] } else { choices(leg.to) };
                let reach =
                    |to| best.iter().map(|(from, sum)| sum + self.energy(leg, *from, to)).fold(f64::MIN, f64::max);
                best = next.into_iter().map(|to| (to, reach(to))).collect();
            }
            best[0].1
        };
        choices(legs[0].from).into_iter().map(round).fold(f64::MIN, f64::max)
    }
}
