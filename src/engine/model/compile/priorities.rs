//! Checks and compiles the goals of `objective.priorities`.

use crate::engine::model::fields::{Fields, as_level};
use crate::engine::model::{HM3_PER_HOUR, Model, Place, Priority, Subject, Target};
use crate::engine::scenario::{self, Quantity, Series, limits};

/// `model` has everything but its priorities.
pub(super) fn compile(fields: &mut Fields, given: &[scenario::Priority], model: &Model) -> Vec<Priority> {
    if given.len() > limits::PRIORITIES {
        fields.fault("priorities", tr!("{} is past the limit of {} goals.", given.len(), limits::PRIORITIES));
        return Vec::new();
    }
    let goal = |(index, given): (usize, &scenario::Priority)| {
        let name = given.name.clone().filter(|name| !name.trim().is_empty());
        fields.enter_section(&format!("objective.priorities[{index}]"), name.clone());
        let goal = Reader { fields, given, model, index }.goal()?;
        Some(Priority { name: name.unwrap_or(goal.name), ..goal })
    };
    given.iter().enumerate().filter_map(goal).collect()
}

struct Reader<'a, 'b> {
    fields: &'a mut Fields<'b>,
    given: &'a scenario::Priority,
    model: &'a Model,
    index: usize,
}

impl<'a> Reader<'a, '_> {
    fn goal(&mut self) -> Option<Priority> {
        let scenario::Priority { supply, storage, flow, power, firm_power, peak, .. } = self.given;
        match (supply, storage, flow, power, firm_power, peak) {
            (Some(ids), None, None, None, None, None) => self.supply(ids),
            (None, Some(id), None, None, None, None) => self.storage(id),
            (None, None, Some(id), None, None, None) => self.flow(id),
            (None, None, None, Some(ids), None, None) => self.power(ids),
            (None, None, None, None, Some(ids), None) => self.firm_power(ids),
            (None, None, None, None, None, Some(id)) => self.peak(id),
            _ => {
                self.fields
                    .fault("", tr!("a goal has exactly one of supply, storage, flow, power, firm_power and peak."));
                None
            }
        }
    }

    fn supply(&mut self, ids: &[String]) -> Option<Priority> {
        self.refuse_targets("supply");
        let model = self.model;
        let demands =
            self.parts("supply", tr!("demand"), ids, model.demands.iter().map(|demand| demand.id.as_str()))?;
        let total: f64 = demands.iter().flat_map(|d| &model.demands[*d].amount).sum();
        let asked =
            (0..model.periods()).flat_map(|t| demands.iter().map(move |d| (*d, t, model.demands[*d].amount[t])));
        let target = |(d, t, amount)| Target {
            place: Place::Delivered(d, t),
            value: amount,
            size: amount,
            weight: amount / total,
        };
        let targets = asked.filter(|(.., amount)| *amount > 0.0).map(target).collect();
        let name = tr!("Supply to {}", few(demands.iter().map(|d| model.demands[*d].label())));
        Some(Priority { name, subject: Subject::Supply, side: -1.0, machines: Vec::new(), targets })
    }

    fn storage(&mut self, id: &str) -> Option<Priority> {
        let (n, target) = (self.fields.node("storage", id), self.target());
        let (n, (field, side, series)) = (n?, target?);
        let node = &self.model.nodes[n];
        if !node.is_reservoir {
            self.fields.fault("storage", tr!("{} has no storage.", node.name));
        }
        let beyond = |fields: &mut Fields, field: &str, message: String| {
            fields.warn(field, tr!("{message} The goal takes the nearer end.", message));
        };
        let values = self.fields.storage(field, series, node, beyond);
        let lowest = values.iter().copied().fold(f64::MAX, f64::min);
        if lowest > node.capacity() * (1.0 + 1e-9) && node.is_reservoir {
            let (lowest, capacity) = (self.fields.show(lowest), self.fields.show(node.capacity()));
            let message = tr!(
                "A target of {lowest} is more than {} ever holds, {capacity}. {}",
                node.name,
                as_level(),
                lowest,
                capacity
            );
            self.fields.warn(field, message);
        }
        let name =
            if side > 0.0 { tr!("Most storage of {}", node.name) } else { tr!("Least storage of {}", node.name) };
        Some(Priority { name, side, ..self.mean(Subject::Storage, |t| Place::Storage(n, t), &values, |_| 1.0) })
    }

    fn flow(&mut self, id: &str) -> Option<Priority> {
        let (l, target) = (self.link("flow", id), self.target());
        let (l, (field, side, series), model) = (l?, target?, self.model);
        let values = self.fields.series(field, Some(series), Quantity::Flow, 0.0);
        let link = &model.links[l].name;
        let name = if side > 0.0 { tr!("Most flow of {link}", link) } else { tr!("Least flow of {link}", link) };
        let goal = self.mean(Subject::Flow, |t| Place::Flow(l, t), &values, |t| model.hours[t] * HM3_PER_HOUR);
        Some(Priority { name, side, ..goal })
    }

    fn power(&mut self, ids: &[String]) -> Option<Priority> {
        let (machines, model) = (self.machines("power", ids), self.model);
        let (Some(series), None) = (&self.given.at_least, &self.given.at_most) else {
            self.fields.fault("at_least", tr!("a power goal needs at_least, in MW, and has no at_most."));
            return None;
        };
        let megawatts = self.fields.series("at_least", Some(series), Quantity::Plain, 0.0);
        let values: Vec<f64> = megawatts.iter().zip(&model.hours).map(|(power, hours)| power * hours).collect();
        let goal = self.mean(Subject::Power, |t| Place::Output(self.index, t), &values, |t| model.hours[t]);
        Some(Priority { name: tr!("Power from {}", self.names(machines.as_ref()?)), machines: machines?, ..goal })
    }

    fn firm_power(&mut self, ids: &[String]) -> Option<Priority> {
        self.refuse_targets("firm_power");
        let (machines, none) = (self.machines("firm_power", ids)?, vec![0.0; self.model.periods()]);
        let goal = self.mean(Subject::FirmPower, |t| Place::Output(self.index, t), &none, |t| self.model.hours[t]);
        Some(Priority { name: tr!("Firm power from {}", self.names(&machines)), machines, ..goal })
    }

    fn peak(&mut self, id: &str) -> Option<Priority> {
        self.refuse_targets("peak");
        let (l, none) = (self.link("peak", id)?, vec![0.0; self.model.periods()]);
        let goal = self.mean(Subject::Peak, |t| Place::Flow(l, t), &none, |t| self.model.hours[t] * HM3_PER_HOUR);
        Some(Priority { name: tr!("Peak flow of {}", self.model.links[l].name), side: 1.0, ..goal })
    }

    /// A goal with one target a period. `unit` is what 1 hm3 in store, 1 m3/s or 1 MW comes to in a period.
    /// Misses are shares of the largest target in that unit, or of the unit itself where every target is 0.
    fn mean(
        &self,
        subject: Subject,
        place: impl Fn(usize) -> Place,
        values: &[f64],
        unit: impl Fn(usize) -> f64,
    ) -> Priority {
        let largest = values.iter().enumerate().map(|(t, value)| value / unit(t)).fold(0.0, f64::max);
        let (largest, weight) = (if largest > 0.0 { largest } else { 1.0 }, 1.0 / values.len() as f64);
        let target =
            |(t, value): (usize, &f64)| Target { place: place(t), value: *value, size: largest * unit(t), weight };
        let targets = values.iter().enumerate().map(target).collect();
        Priority { name: String::new(), subject, side: -1.0, machines: Vec::new(), targets }
    }

    /// The field that has the goal's target, its side, and its series.
    fn target(&mut self) -> Option<(&'static str, f64, &'a Series)> {
        match (&self.given.at_least, &self.given.at_most) {
            (Some(series), None) => Some(("at_least", -1.0, series)),
            (None, Some(series)) => Some(("at_most", 1.0, series)),
            _ => {
                self.fields
                    .fault("at_least", tr!("give exactly one of at_least and at_most. For a band, use two goals."));
                None
            }
        }
    }

    fn refuse_targets(&mut self, kind: &str) {
        for (field, target) in [("at_least", &self.given.at_least), ("at_most", &self.given.at_most)] {
            if target.is_some() {
                self.fields.fault(field, tr!("a {kind} goal has no {field}.", kind, field));
            }
        }
    }

    fn link(&mut self, field: &str, id: &str) -> Option<usize> {
        self.fields.find(field, tr!("link"), id, self.model.links.iter().map(|link| link.id.as_str()))
    }

    fn machines(&mut self, field: &str, ids: &[String]) -> Option<Vec<usize>> {
        let model = self.model;
        let links = self.parts(field, tr!("link"), ids, model.links.iter().map(|link| link.id.as_str()))?;
        for (index, l) in links.iter().enumerate().filter(|(_, l)| model.links[**l].machine.is_none()) {
            self.fields
                .fault(&format!("{field}[{index}]"), tr!("{} is not a turbine or a pump.", model.links[*l].name));
        }
        Some(links)
    }

    /// The places of a list of ids, which must be known and differ.
    fn parts(
        &mut self,
        field: &str,
        kind: &str,
        ids: &[String],
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Option<Vec<usize>> {
        if ids.is_empty() {
            self.fields.fault(field, tr!("needs at least one {kind}.", kind));
        }
        let mut place = |(index, id): (usize, &String)| {
            let field = format!("{field}[{index}]");
            if ids[..index].contains(id) {
                self.fields.fault(&field, tr!("\"{id}\" is in this goal twice.", id));
            }
            self.fields.find(&field, kind, id, known.clone())
        };
        let places: Vec<Option<usize>> = ids.iter().take(limits::LINKS + 1).enumerate().map(&mut place).collect();
        places.into_iter().collect()
    }

    fn names(&self, links: &[usize]) -> String {
        few(links.iter().map(|l| self.model.links[*l].name.clone()))
    }
}

/// One name, two, or the first and a count of the rest.
fn few(names: impl Iterator<Item = String>) -> String {
    match names.collect::<Vec<_>>().as_slice() {
        [first, rest @ ..] if rest.len() > 1 => tr!("{first} and {} more", rest.len(), first),
        names => names.join(tr!(" and ")),
    }
}
