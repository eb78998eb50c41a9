//! A schedule's tables.

use super::words::areas;
use super::{Column, Report, Table};
use crate::engine::analysis::Service;
use crate::engine::model::{Model, Outcome, Place};
use crate::engine::scenario::{Calendar, Step};

/// A column of dates that both people and spreadsheets read.
pub(super) fn dates(calendar: &Calendar) -> Column {
    let date =
        |t| if calendar.step == Step::Month { calendar.iso(t)[..7].into() } else { calendar.iso(t).replace('T', " ") };
    Column::text("Period", (0..calendar.periods).map(date))
}

impl Report<'_> {
    /// The ids of the tables that a schedule may have.
    pub const TABLES: [&'static str; 13] = [
        "overview",
        "priorities",
        "schedule",
        "areas",
        "demands",
        "deliveries",
        "plants",
        "energy",
        "head",
        "transit",
        "water-value",
        "binding",
        "violations",
    ];

    /// Every table that has something in it.
    pub fn tables(&self) -> Vec<Table> {
        Self::TABLES.iter().filter_map(|id| self.table(id)).collect()
    }

    /// One table, if it has something in it.
    pub fn table(&self, id: &str) -> Option<Table> {
        let table = match id {
            "overview" => self.overview(),
            "priorities" => self.priorities_table(),
            "head" => self.head(),
            "transit" => self.transit(),
            "schedule" => self.schedule(),
            "areas" => self.areas(),
            "demands" => self.demands(),
            "deliveries" => self.deliveries(),
            "plants" => self.plants(),
            "energy" => self.energy(),
            "water-value" => self.water_value()?,
            "binding" => self.binding_limits()?,
            "violations" => self.violations(),
            _ => return None,
        };
        (table.rows() > 0 && table.columns.len() > 1).then_some(table)
    }

    fn parts(&self) -> (&Model, &Outcome) {
        (self.model, &self.findings.outcome)
    }

    fn volumes(&self, title: impl Into<String>, values: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Column {
        let volume = self.system.volume();
        Column::numbers(
            title,
            volume.symbol,
            values.into_iter().map(|value| value.into().map(|value| volume.of(value))),
        )
        .above(volume.of(self.model.tolerance))
    }

    /// The paper's Table 4, with the releases and storages behind it.
    fn schedule(&self) -> Table {
        let ((model, outcome), level) = (self.parts(), self.system.level());
        let mut columns = vec![dates(&model.calendar)];
        for (n, node) in model.order.iter().map(|n| (*n, &model.nodes[*n])) {
            let ends = || outcome.storage[n][1..].iter().copied();
            columns.extend(
                node.inflow
                    .iter()
                    .any(|inflow| *inflow != 0.0)
                    .then(|| self.volumes(format!("{} inflow", node.name), node.inflow.clone())),
            );
            columns.extend(node.is_reservoir.then(|| self.volumes(format!("{} storage", node.name), ends())));
            let levels = ends().map(|storage| level.of(node.curve.level(storage)));
            columns.extend(
                (!node.curve.is_constant())
                    .then(|| Column::numbers(format!("{} level", node.name), level.symbol, levels)),
            );
            columns.extend(
                node.has_losses().then(|| self.volumes(format!("{} losses", node.name), outcome.loss[n].clone())),
            );
            let release = |l: &usize| Column {
                slot: Some(*l),
                ..self.volumes(model.links[*l].name.clone(), outcome.schedule.flow[*l].clone())
            };
            columns.extend(node.links_out.iter().map(release));
        }
        for (area, members) in areas(model) {
            columns.push(
                self.volumes(
                    format!("{area} supply"),
                    Service::new(model, outcome, |d| members.contains(&d)).delivered,
                ),
            );
        }
        Table::new(
            "schedule",
            "Schedule",
            "Flows are totals for the period; storage and level are at its end.",
            columns,
        )
    }

    fn service(&self, services: &[Service]) -> [Column; 4] {
        let totals = || services.iter().map(Service::totals);
        [
            self.volumes("Demand", totals().map(|(asked, _)| asked)),
            self.volumes("Delivered", totals().map(|(_, delivered)| delivered)),
            self.volumes("Deficit", totals().map(|(asked, delivered)| asked - delivered)),
            Column::shares("Supply rate", services.iter().map(Service::rate)),
        ]
    }

    fn areas(&self) -> Table {
        let ((model, outcome), areas) = (self.parts(), areas(self.model));
        let services: Vec<Service> =
            areas.values().map(|members| Service::new(model, outcome, |d| members.contains(&d))).collect();
        let columns = [Column::text("Area", areas.keys().copied())].into_iter().chain(self.service(&services));
        Table::new("areas", "Supply by area", "", columns.collect())
    }

    fn demands(&self) -> Table {
        let (model, outcome) = self.parts();
        let services: Vec<Service> =
            (0..model.demands.len()).map(|d| Service::new(model, outcome, |other| other == d)).collect();
        let reliability = model.reliability(outcome);
        let mut columns = vec![Column::text("Demand name", model.demands.iter().map(|demand| demand.label()))];
        columns.extend(self.service(&services));
        columns.extend([
            Column::shares("Periods met", reliability.iter().map(|measures| measures.time)),
            Column::numbers("Resilience", "", reliability.iter().map(|measures| measures.resilience)).to_digits(3),
            self.volumes("Vulnerability", reliability.iter().map(|measures| measures.vulnerability)),
        ]);
        let note = "Supply rate and periods met are reliability by volume and by time. Resilience is 1 over the mean length of a \
                    run of shortage; vulnerability is the mean of each run's worst deficit.";
        Table::new("demands", "Reliability by demand", note, columns)
    }

    fn deliveries(&self) -> Table {
        let (model, outcome) = self.parts();
        let delivery = |d: usize| Column {
            slot: Some(model.links.len() + d),
            ..self.volumes(model.demands[d].label(), outcome.schedule.delivered[d].clone())
        };
        Table::new(
            "deliveries",
            "Deliveries",
            "",
            [dates(&model.calendar)].into_iter().chain((0..model.demands.len()).map(delivery)).collect(),
        )
    }

    fn machines(&self) -> impl Iterator<Item = usize> {
        (0..self.model.links.len()).filter(|l| self.model.links[*l].machine.is_some())
    }

    fn plants(&self) -> Table {
        let ((model, outcome), hours) = (self.parts(), self.model.hours.iter().sum::<f64>());
        let made = |l: usize| outcome.energy[l].iter().sum::<f64>();
        let installed = |l: usize| {
            model.links[l].machine.as_ref().map(|machine| machine.capacity).filter(|capacity| capacity.is_finite())
        };
        let columns = vec![
            Column::text("Plant", self.machines().map(|l| model.links[l].name.clone())),
            self.volumes("Water", self.machines().map(|l| outcome.schedule.flow[l].iter().sum::<f64>())),
            Column::numbers("Energy", "MWh", self.machines().map(made)).above(1e-3),
            Column::numbers("Installed", "MW", self.machines().map(installed)),
            Column::shares(
                "Capacity factor",
                self.machines().map(|l| installed(l).map(|capacity| made(l) / (capacity * hours))),
            )
            .above(1e-6),
        ];
        Table::new("plants", "Plants and pumps", "", columns)
    }

    fn energy(&self) -> Table {
        let (model, outcome) = self.parts();
        let made = self
            .machines()
            .map(|l| Column::numbers(model.links[l].name.clone(), "MWh", outcome.energy[l].clone()).above(1e-3));
        Table::new("energy", "Energy by period", "", [dates(&model.calendar)].into_iter().chain(made).collect())
    }

    fn head(&self) -> Table {
        let ((model, outcome), level) = (self.parts(), self.system.level());
        let heads = model.machines().map(|(l, machine)| {
            let heads = (0..model.periods()).map(|t| level.of(model.head(machine, outcome, t)));
            Column::numbers(model.links[l].name.clone(), level.symbol, heads).to_digits(5)
        });
        let note = "Net head at the period's mean levels. For a pump it is the lift.";
        Table::new("head", "Head by period", note, [dates(&model.calendar)].into_iter().chain(heads).collect())
    }

    fn transit(&self) -> Table {
        let (model, outcome) = self.parts();
        let links = || model.links.iter().enumerate().filter(|(_, link)| !link.is_immediate());
        let flow = &outcome.schedule.flow;
        let arrived =
            |l: usize| (0..model.periods()).map(|t| model.links[l].arriving(t, |source| flow[l][source])).sum::<f64>();
        let columns = vec![
            Column::text("Link", links().map(|(_, link)| link.name.clone())),
            Column::numbers(
                "Travel time",
                "h",
                links().map(|(_, link)| link.transit.as_ref().map(|transit| transit.hours)),
            ),
            Column::shares("Loss", links().map(|(_, link)| link.loss)),
            self.volumes("Sent", links().map(|(l, _)| flow[l].iter().sum::<f64>())),
            self.volumes("Arrived", links().map(|(l, _)| arrived(l))),
            self.volumes("On its way at the end", links().map(|(l, _)| Place::InTransit(l, 0).read(model, outcome))),
        ];
        Table::new(
            "transit",
            "Travel and loss",
            "What arrived includes water that was on its way at the start.",
            columns,
        )
    }

    /// Gains for each hm3, for each unit of the volume shown; in MWh where the objective can be put so.
    fn worth(&self, title: &str, gains: impl Iterator<Item = f64>) -> Column {
        let (volume, mwh) = (self.system.volume(), self.mwh_per_unit());
        let unit = format!("{} per {}", if mwh.is_some() { "MWh" } else { "objective" }, volume.symbol);
        Column::numbers(title, &unit, gains.map(|gain| volume.back(gain) * mwh.unwrap_or(1.0)))
    }

    fn worth_note(&self, what: &str) -> String {
        let how =
            if self.mwh_per_unit().is_some() { ", given as the energy that would improve it as much" } else { "" };
        let held =
            ", and with each priority's score held as it is: a priority that is held back would take the gain first";
        let held = if self.model.priorities.is_empty() { "" } else { held };
        format!("How much {what} would improve the objective{how}. It holds for small changes only{held}.")
    }

    fn water_value(&self) -> Option<Table> {
        let margins = self.findings.margins.as_ref()?;
        let values =
            self.model.reservoirs().map(|(n, node)| self.worth(&node.name, margins.water_value[n].iter().copied()));
        let columns = [dates(&self.model.calendar)].into_iter().chain(values).collect();
        Some(Table::new("water-value", "Marginal value of water", self.worth_note("a little more inflow"), columns))
    }

    fn binding_limits(&self) -> Option<Table> {
        let binding = &self.findings.margins.as_ref()?.binding;
        let columns = vec![
            Column::text("Where", binding.iter().map(|limit| self.model.name_of(limit.kind, &limit.id))),
            Column::text("Limit", binding.iter().map(|limit| limit.limit.phrase())),
            Column::text("When", binding.iter().map(|limit| self.when(&limit.periods))),
            self.worth("Worth of easing it", binding.iter().map(|limit| limit.worth)),
        ];
        Some(Table::new("binding", "Limits that bind", self.worth_note("easing a limit in all those periods"), columns))
    }

    fn violations(&self) -> Table {
        let (model, missed) = (self.model, &self.findings.outcome.violations);
        let columns = vec![
            Column::text("Period", missed.iter().map(|miss| model.calendar.label(miss.period))),
            Column::text("Where", missed.iter().map(|miss| model.name_of(miss.kind, &miss.id))),
            Column::text("Limit", missed.iter().map(|miss| miss.limit.phrase())),
            self.volumes("Required", missed.iter().map(|miss| miss.required)),
            self.volumes("Missed by", missed.iter().map(|miss| miss.amount)),
        ];
        Table::new("violations", "Limits missed", "", columns)
    }

    /// The headline figures and sentences, as a table for a workbook's first sheet.
    fn overview(&self) -> Table {
        let mut lines = vec![("Scenario".to_string(), self.model.name.clone()), ("Made by".into(), self.maker())];
        lines.extend(self.figures().into_iter().map(|figure| (figure.value, figure.label)));
        lines.extend(self.warnings().into_iter().map(|warning| ("Warning".into(), warning.message)));
        lines.extend(self.goal_lines().into_iter().map(|line| (line.name, line.detail)));
        lines.extend(self.story().into_iter().chain([self.objective()]).map(|sentence| (String::new(), sentence)));
        let (items, details): (Vec<_>, Vec<_>) = lines.into_iter().unzip();
        Table::new("overview", "Overview", "", vec![Column::text("Item", items), Column::text("Detail", details)])
    }
}
