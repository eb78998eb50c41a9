//! What a scenario or a schedule allows, but probably does not mean. A warning never stops a run.

use super::fields::plain;
use super::{Link, Machine, Model, Node, Outcome};
use crate::engine::scenario::{ObjectiveKind, Problem, Step, Units};

/// A plant whose flow limit keeps it below this share of its MW is warned of.
const FAR_BELOW: f64 = 1.0 / 3.0;

fn only_at_ends() -> &'static str {
    tr!("as limits hold only at the ends of periods. To be down in time, give a seasonal limit \
    that is interpolated, with rows for the start and the end of both the drawdown and the low season.")
}

/// The warnings that a scenario's numbers give by themselves.
pub(super) fn of_scenario(model: &Model, units: &Units) -> Vec<Problem> {
    let survey = Survey { model, units, highest: highest_levels(model) };
    let mut warnings = Vec::new();
    let mut warn = |path: String, name: &str, message: Option<String>| {
        warnings.extend(message.map(|message| Problem { path, name: Some(name.into()), message }));
    };
    let fed = fed_by_nature(model);
    for (n, node) in model.reservoirs() {
        warn(format!("nodes[{n}].storage"), &node.name, survey.no_spillway(node, fed[n]));
        warn(format!("nodes[{n}].storage.max"), &node.name, survey.may_start_too_full(node));
        let is_unvalued = node.final_value != 0.0 && model.goals.kind != ObjectiveKind::Benefit;
        let unvalued = || tr!("The value of the water left in {} counts only under the benefit objective.", node.name);
        warn(format!("nodes[{n}].storage.final_value"), &node.name, is_unvalued.then(unvalued));
        warn(format!("nodes[{n}].storage.initial"), &node.name, survey.starts_too_full(node));
    }
    for (l, link) in model.links.iter().enumerate().filter(|(_, link)| is_open(link)) {
        warn(format!("links[{l}].to"), &link.name, survey.uphill(link));
        warn(format!("links[{l}].earlier_flow"), &link.name, no_earlier_flow(link));
        match &link.machine {
            Some(pump) if pump.is_pump => warn(format!("links[{l}].pump"), &link.name, survey.pays_to_circulate(link)),
            Some(turbine) => match survey.no_head(link, turbine) {
                Some(message) => warn(format!("links[{l}].turbine"), &link.name, Some(message)),
                None => warn(format!("links[{l}].max"), &link.name, survey.throttled(link, turbine)),
            },
            None => {}
        }
    }
    warnings
}

struct Survey<'a> {
    model: &'a Model,
    units: &'a Units,
    /// For each node, the highest level from which its water can come, and the node that has it.
    highest: Vec<Option<(f64, usize)>>,
}

fn is_open(link: &Link) -> bool {
    link.max.iter().any(|max| *max > 0.0)
}

/// A junction with no level is as high as the highest node that feeds it, if all its water comes from nodes with levels.
fn highest_levels(model: &Model) -> Vec<Option<(f64, usize)>> {
    let mut highest = vec![None; model.nodes.len()];
    for &n in &model.order {
        let node = &model.nodes[n];
        let has_other_water = !node.returns.is_empty() || node.inflow.iter().any(|inflow| *inflow > 0.0);
        let above: Option<Vec<(f64, usize)>> = node.links_in.iter().map(|l| highest[model.links[*l].from]).collect();
        let inherited =
            above.filter(|_| !has_other_water).and_then(|all| all.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)));
        highest[n] = if node.has_level { Some((node.level_range()[1], n)) } else { inherited };
    }
    highest
}

/// For each node, whether a natural inflow reaches it without a pump.
fn fed_by_nature(model: &Model) -> Vec<bool> {
    let mut fed = vec![false; model.nodes.len()];
    for &n in &model.order {
        let mut falling = model.nodes[n].links_in.iter().map(|l| &model.links[*l]).filter(|link| !link.is_pump());
        fed[n] = model.nodes[n].inflow.iter().any(|inflow| *inflow > 0.0) || falling.any(|link| fed[link.from]);
    }
    fed
}

fn no_earlier_flow(link: &Link) -> Option<String> {
    let hours = link.transit.as_ref().map(|transit| transit.hours).filter(|hours| *hours > 0.0)?;
    link.earlier_flow.is_none().then(|| {
        tr!(
            "{} has a travel time but no earlier flow, so nothing arrives by it for the first {} h. \
             Give earlier_flow, or 0 if it starts dry.",
            link.name,
            plain(hours)
        )
    })
}

/// The turbines that take a pump's water straight back, and are not said to be the same machine.
fn opposite_turbines<'a>(model: &'a Model, pump: &'a Link) -> impl Iterator<Item = (usize, &'a Link)> {
    let is_opposite = |link: &Link| link.is_turbine() && Some(link.from) == pump.to && link.to == Some(pump.from);
    model.links.iter().enumerate().filter(move |(_, link)| pump.reverses().is_none() && is_opposite(link))
}

impl Survey<'_> {
    fn level(&self, metres: f64) -> String {
        let unit = self.units.level.unit();
        format!("{} {}", plain((100.0 * metres / unit.measure().factor()).round() / 100.0), unit.name())
    }

    fn uphill(&self, link: &Link) -> Option<String> {
        let (to, (top, source)) = (&self.model.nodes[link.to?], self.highest[link.from]?);
        let bottom = to.level_range()[0];
        (!link.is_pump() && to.has_level && top < bottom).then(|| {
            tr!(
                "{} has no pump, yet its water must run uphill: {} is never above {}, and {} is never below {}.",
                link.name,
                self.model.nodes[source].name,
                self.level(top),
                to.name,
                self.level(bottom)
            )
        })
    }

    fn best_drop(&self, turbine: &Machine) -> f64 {
        turbine.best_drop(|n| self.model.nodes[n].level_range()[usize::from(n == turbine.upper)])
    }

    fn no_head(&self, link: &Link, turbine: &Machine) -> Option<String> {
        let (lake, drop) = (&self.model.nodes[turbine.upper], self.best_drop(turbine));
        let top = lake.level_range()[1];
        (drop <= 0.0).then(|| {
            tr!("{} has no head, and makes no power: its tailwater with any head loss, {}, is not below the highest level of {}, {}.", link.name, self.level(top - drop), lake.name, self.level(top))
        })
    }

    fn throttled(&self, link: &Link, turbine: &Machine) -> Option<String> {
        let by_level = link.max_by_storage.as_ref().map_or(f64::INFINITY, |table| table.range(0.0, f64::MAX).1);
        let most_flow = link.max.iter().zip(&self.model.hours).map(|(max, hours)| max / hours).fold(0.0, f64::max);
        let most = turbine.rate * most_flow.min(by_level) * self.best_drop(turbine);
        (most < FAR_BELOW * turbine.capacity).then(|| {
            tr!("{} can make at most {} MW of its {} MW, at its most flow and its best head. Check the unit of its flow limit.", link.name, plain(format!("{most:.2e}").parse().unwrap_or(most)), plain(turbine.capacity))
        })
    }

    fn pays_to_circulate(&self, pump: &Link) -> Option<String> {
        let goals = &self.model.goals;
        let period =
            goals.price.iter().position(|price| *price < 0.0).filter(|_| goals.kind == ObjectiveKind::Benefit)?;
        let (_, turbine) = opposite_turbines(self.model, pump).next()?;
        let when = self.model.calendar.phrase(period);
        Some(both_at_once(
            pump,
            turbine,
            &tr!("may pump and generate at once, which pays at the negative price of {when}", when),
        ))
    }

    /// A reservoir that only others feed needs some way out, but they can hold back what it cannot pass.
    fn no_spillway(&self, node: &Node, is_fed: bool) -> Option<String> {
        // A plant with no limit on its flow passes what it cannot use.
        let can_spill = |link: &Link| match link.machine {
            None => is_open(link),
            Some(_) => {
                link.is_turbine() && link.max.iter().all(|max| max.is_infinite()) && link.max_by_storage.is_none()
            }
        };
        let mut outlets = node.links_out.iter().map(|l| &self.model.links[*l]);
        let has_inflow = node.inflow.iter().any(|inflow| *inflow > 0.0);
        let is_trapped = if has_inflow { !outlets.any(can_spill) } else { is_fed && outlets.all(Link::is_pump) };
        is_trapped.then(|| {
            tr!(
                "{} has no way to spill, so a wet period can leave no feasible schedule. Add a link from it.",
                node.name
            )
        })
    }

    /// A seasonal limit that drops just as a period starts. Monthly limits all do, so only a schedule is warned of them.
    fn may_start_too_full(&self, node: &Node) -> Option<String> {
        let opening = node.opening_max.as_ref().filter(|_| node.has_dated_max)?;
        let period = (1..opening.len()).find(|t| node.max[t - 1] > opening[*t] + self.model.tolerance)?;
        Some(tr!(
            "{} may start {} above its seasonal limit, {}",
            node.name,
            self.model.calendar.phrase(period),
            only_at_ends()
        ))
    }

    fn starts_too_full(&self, node: &Node) -> Option<String> {
        let (limit, unit) = (node.opening_max.as_ref().unwrap_or(&node.max)[0], self.units.water.unit());
        let over = format!("{} {}", plain((node.initial - limit) / unit.measure().factor()), unit.name());
        (node.initial > limit + self.model.tolerance).then(|| {
            tr!(
                "{} starts {over} above its seasonal limit, as limits hold only at the ends of periods.",
                node.name,
                over
            )
        })
    }
}

fn both_at_once(pump: &Link, turbine: &Link, what: &str) -> String {
    tr!("{} and {} {what}. If they are one machine, say so with pump.reverses.", pump.name, turbine.name, what)
}

impl Model {
    /// The scenario's warnings, and those that only a schedule shows. `volume` puts hm3 into words.
    pub fn warnings_for(&self, outcome: &Outcome, volume: impl Fn(f64) -> String) -> Vec<Problem> {
        // What did happen takes the place of what might.
        let mut warnings = self.warnings.clone();
        warnings.retain(|warning| !warning.path.ends_with(".storage.max"));
        let mut warn = |path: String, name: &str, message: String| {
            warnings.retain(|known| known.path != path);
            warnings.push(Problem { path, name: Some(name.into()), message });
        };
        let when = |periods: &[usize]| match periods {
            [only] => self.calendar.phrase(*only),
            _ => tr!("{} periods, first {}", periods.len(), self.calendar.phrase(periods[0])),
        };
        for (l, pump) in self.links.iter().enumerate().filter(|(_, link)| link.is_pump()) {
            let overlap = opposite_turbines(self, pump).find_map(|(other, turbine)| {
                let periods: Vec<usize> =
                    (0..self.periods()).filter(|t| self.run_at_once([l, other], outcome, *t)).collect();
                (!periods.is_empty())
                    .then(|| both_at_once(pump, turbine, &tr!("pump and generate at once in {}", when(&periods))))
            });
            if let Some(message) = overlap {
                warn(format!("links[{l}].pump"), &pump.name, message);
            }
        }
        for (n, node) in self.reservoirs() {
            let Some(opening) = &node.opening_max else { continue };
            let over = |t: usize| outcome.storage[n][t] - opening[t];
            // A limit that was missed at the end of the period before is a violation, and is reported as one.
            let is_unseen =
                |t: &usize| over(*t) > self.tolerance && outcome.storage[n][*t] <= node.max[t - 1] + self.tolerance;
            let periods: Vec<usize> = (1..self.periods()).filter(is_unseen).collect();
            if let Some(most) = periods.iter().map(|t| over(*t)).reduce(f64::max) {
                let message = tr!(
                    "{} starts up to {} above its seasonal limit in {}, {}",
                    node.name,
                    volume(most),
                    when(&periods),
                    only_at_ends()
                );
                warn(format!("nodes[{n}].storage.max"), &node.name, message);
            }
        }
        warnings
    }

    /// Within an hour, two machines that both run do so at once. In a longer period they can take turns, if there is time.
    fn run_at_once(&self, links: [usize; 2], outcome: &Outcome, t: usize) -> bool {
        let flows = links.map(|l| outcome.schedule.flow[l][t]);
        let busy: f64 = links.iter().zip(flows).map(|(l, flow)| super::share(flow, self.links[*l].max[t])).sum();
        flows.iter().all(|flow| *flow > 1e3 * self.tolerance) && (self.calendar.step <= Step::Hour || busy > 1.0 + 1e-6)
    }
}
