//! A schedule's tables.

use super::tree::RiverTree;
use super::words::areas;
use super::{Column, Flows, Report, Table};
use crate::engine::analysis::Service;
use crate::engine::language::paragraph;
use crate::engine::model::{Model, Outcome, Place};
use crate::engine::scenario::{Calendar, ObjectiveKind, Step};

/// A column of dates that both people and spreadsheets read.
pub(super) fn dates(calendar: &Calendar) -> Column {
    let date =
        |t| if calendar.step == Step::Month { calendar.iso(t)[..7].into() } else { calendar.iso(t).replace('T', " ") };
    Column::text(tr!("Period"), (0..calendar.periods).map(date))
}

impl Report<'_> {
    /// The ids of the tables that a schedule may have.
    pub const TABLES: [&'static str; 15] = [
        "overview",
        "priorities",
        "operation",
        "yearly",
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
            "operation" | "yearly" => self.grouped_table(id, &RiverTree::new(self.model).reading_order())?.flat(),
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

    /// Volumes, unless rates are asked for.
    fn by_period(&self, title: String, volumes: &[f64]) -> Column {
        match self.system.flows {
            Flows::Rates => {
                Column::numbers(title, self.system.rate().symbol, self.system.flows(&self.model.calendar, volumes))
                    .above(1e-6)
            }
            _ => self.volumes(title, volumes.iter().copied()),
        }
    }

    /// The paper's Table 4, with the releases and storages behind it.
    fn schedule(&self) -> Table {
        let (model, outcome) = self.parts();
        let mut columns = vec![dates(&model.calendar)];
        for (n, node) in model.order.iter().map(|n| (*n, &model.nodes[*n])) {
            let ends = || outcome.storage[n][1..].iter().copied();
            columns.extend(
                node.inflow
                    .iter()
                    .any(|inflow| *inflow != 0.0)
                    .then(|| self.volumes(tr!("{} inflow", node.name), node.inflow.clone())),
            );
            columns.extend(node.is_reservoir.then(|| self.volumes(tr!("{} storage", node.name), ends())));
            let levels = ends().map(|storage| node.curve.level(storage));
            columns.extend((!node.curve.is_constant()).then(|| self.level_column(tr!("{} level", node.name), levels)));
            columns
                .extend(node.has_losses().then(|| self.volumes(tr!("{} losses", node.name), outcome.loss[n].clone())));
            let release = |l: &usize| Column {
                slot: Some(*l),
                ..self.volumes(model.links[*l].name.clone(), outcome.schedule.flow[*l].clone())
            };
            columns.extend(node.links_out.iter().map(release));
        }
        for (area, members) in areas(model) {
            columns.push(
                self.volumes(
                    tr!("{area} supply", area),
                    Service::new(model, outcome, |d| members.contains(&d)).delivered,
                ),
            );
        }
        Table::new(
            "schedule",
            tr!("Schedule"),
            tr!("Flows are totals for the period; storage and level are at its end."),
            columns,
        )
    }

    fn service(&self, services: &[Service]) -> [Column; 4] {
        let totals = || services.iter().map(Service::totals);
        [
            self.volumes(tr!("Demand"), totals().map(|(asked, _)| asked)),
            self.volumes(tr!("Delivered"), totals().map(|(_, delivered)| delivered)),
            self.volumes(tr!("Deficit"), totals().map(|(asked, delivered)| asked - delivered)),
            Column::shares(tr!("Supply rate"), services.iter().map(Service::rate)),
        ]
    }

    fn areas(&self) -> Table {
        let ((model, outcome), areas) = (self.parts(), areas(self.model));
        let services: Vec<Service> =
            areas.values().map(|members| Service::new(model, outcome, |d| members.contains(&d))).collect();
        let columns = [Column::text(tr!("Area"), areas.keys().copied())].into_iter().chain(self.service(&services));
        Table::new("areas", tr!("Supply by area"), "", columns.collect())
    }

    fn demands(&self) -> Table {
        let (model, outcome) = self.parts();
        let services: Vec<Service> =
            (0..model.demands.len()).map(|d| Service::new(model, outcome, |other| other == d)).collect();
        let reliability = model.reliability(outcome);
        let mut columns = vec![Column::text(tr!("Demand name"), model.demands.iter().map(|demand| demand.label()))];
        columns.extend(self.service(&services));
        columns.extend([
            Column::shares(tr!("Periods met"), reliability.iter().map(|measures| measures.time)),
            Column::numbers(tr!("Resilience"), "", reliability.iter().map(|measures| measures.resilience)).to_digits(3),
            self.volumes(tr!("Vulnerability"), reliability.iter().map(|measures| measures.vulnerability)),
        ]);
        let note = tr!(
            "Supply rate and periods met are reliability by volume and by time. Resilience is 1 over the mean length of a \
                    run of shortage; vulnerability is the mean of each run's worst deficit."
        );
        Table::new("demands", tr!("Reliability by demand"), note, columns)
    }

    fn deliveries(&self) -> Table {
        let (model, outcome) = self.parts();
        let delivery = |d: usize| Column {
            slot: Some(model.links.len() + d),
            ..self.by_period(model.demands[d].label(), &outcome.schedule.delivered[d])
        };
        Table::new(
            "deliveries",
            tr!("Deliveries"),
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
        let (rate, passed) = (self.system.water_per_energy(), |l: usize| outcome.schedule.flow[l].iter().sum::<f64>());
        let water_used = |l: usize| (made(l) > 1e-3).then(|| rate.of(passed(l) / made(l)));
        let installed = |l: usize| {
            model.links[l].machine.as_ref().map(|machine| machine.capacity).filter(|capacity| capacity.is_finite())
        };
        let columns = vec![
            Column::text(tr!("Plant"), self.machines().map(|l| model.links[l].name.clone())),
            self.volumes(tr!("Water"), self.machines().map(passed)),
            Column::numbers(tr!("Energy"), "MWh", self.machines().map(made)).above(1e-3),
            Column::numbers(tr!("Water used"), rate.symbol, self.machines().map(water_used)).to_digits(3),
            Column::numbers(tr!("Installed"), "MW", self.machines().map(installed)),
            Column::shares(
                tr!("Capacity factor"),
                self.machines().map(|l| installed(l).map(|capacity| made(l) / (capacity * hours))),
            )
            .above(1e-6),
        ];
        Table::new("plants", tr!("Plants and pumps"), "", columns)
    }

    fn energy(&self) -> Table {
        let (model, outcome) = self.parts();
        let made = self
            .machines()
            .map(|l| Column::numbers(model.links[l].name.clone(), "MWh", outcome.energy[l].clone()).above(1e-3));
        Table::new("energy", tr!("Energy by period"), "", [dates(&model.calendar)].into_iter().chain(made).collect())
    }

    fn head(&self) -> Table {
        let ((model, outcome), level) = (self.parts(), self.system.level());
        let heads = model.machines().map(|(l, machine)| {
            let heads = (0..model.periods()).map(|t| level.of(model.head(machine, outcome, t)));
            Column::numbers(model.links[l].name.clone(), level.symbol, heads).to_digits(5)
        });
        let note = tr!("Net head at the period's mean levels. For a pump it is the lift.");
        Table::new("head", tr!("Head by period"), note, [dates(&model.calendar)].into_iter().chain(heads).collect())
    }

    fn transit(&self) -> Table {
        let (model, outcome) = self.parts();
        let links = || model.links.iter().enumerate().filter(|(_, link)| !link.is_immediate());
        let flow = &outcome.schedule.flow;
        let arrived =
            |l: usize| (0..model.periods()).map(|t| model.links[l].arriving(t, |source| flow[l][source])).sum::<f64>();
        let columns = vec![
            Column::text(tr!("Link"), links().map(|(_, link)| link.name.clone())),
            Column::numbers(
                tr!("Travel time"),
                "h",
                links().map(|(_, link)| link.transit.as_ref().map(|transit| transit.hours)),
            ),
            Column::shares(tr!("Loss"), links().map(|(_, link)| link.loss)),
            self.volumes(tr!("Sent"), links().map(|(l, _)| flow[l].iter().sum::<f64>())),
            self.volumes(tr!("Arrived"), links().map(|(l, _)| arrived(l))),
            self.volumes(
                tr!("On its way at the end"),
                links().map(|(l, _)| Place::InTransit(l, 0).read(model, outcome)),
            ),
        ];
        Table::new(
            "transit",
            tr!("Travel and loss"),
            tr!("What arrived includes water that was on its way at the start."),
            columns,
        )
    }

    /// Gains for each hm3, for each unit of the volume shown.
    fn worth(&self, title: &str, gains: impl Iterator<Item = f64>) -> Column {
        let (volume, (unit, size)) = (self.system.volume(), self.worth_unit().unwrap_or((tr!("score").into(), 1.0)));
        Column::numbers(title, &tr!("{unit} per {}", volume.symbol, unit), gains.map(|gain| volume.back(gain) * size))
    }

    fn worth_note(&self, first: &str) -> String {
        let is_in_energy = self.model.goals.kind == ObjectiveKind::Balanced && self.worth_unit().is_some();
        let sentences = [
            Some(first),
            is_in_energy.then_some(tr!("It is given as the energy that this scenario values as highly.")),
            Some(tr!("It holds for small changes only.")),
            self.model.priorities.first().map(|_| tr!("A priority that is held back would take the gain first.")),
        ];
        paragraph(&sentences.into_iter().flatten().map(String::from).collect::<Vec<_>>())
    }

    fn water_value(&self) -> Option<Table> {
        let margins = self.findings.margins.as_ref()?;
        let values =
            self.model.reservoirs().map(|(n, node)| self.worth(&node.name, margins.water_value[n].iter().copied()));
        let columns = [dates(&self.model.calendar)].into_iter().chain(values).collect();
        Some(Table::new(
            "water-value",
            tr!("Marginal value of water"),
            self.worth_note(tr!("What a little more inflow would be worth.")),
            columns,
        ))
    }

    fn binding_limits(&self) -> Option<Table> {
        let binding = &self.findings.margins.as_ref()?.binding;
        let columns = vec![
            Column::text(tr!("Where"), binding.iter().map(|limit| self.model.name_of(limit.kind, &limit.id))),
            Column::text(tr!("Limit"), binding.iter().map(|limit| limit.limit.phrase())),
            Column::text(tr!("When"), binding.iter().map(|limit| self.when(&limit.periods))),
            self.worth(tr!("Worth of easing it"), binding.iter().map(|limit| limit.worth)),
        ];
        Some(Table::new(
            "binding",
            tr!("Limits that hold the plan back"),
            self.worth_note(tr!("What it would be worth to ease a limit in all those periods.")),
            columns,
        ))
    }

    fn violations(&self) -> Table {
        let (model, missed) = (self.model, &self.findings.outcome.violations);
        let columns = vec![
            Column::text(tr!("Period"), missed.iter().map(|miss| model.calendar.label(miss.period))),
            Column::text(tr!("Where"), missed.iter().map(|miss| model.name_of(miss.kind, &miss.id))),
            Column::text(tr!("Limit"), missed.iter().map(|miss| miss.limit.phrase())),
            self.volumes(tr!("Required"), missed.iter().map(|miss| miss.required)),
            self.volumes(tr!("Missed by"), missed.iter().map(|miss| miss.amount)),
        ];
        Table::new("violations", tr!("Limits missed"), "", columns)
    }

    /// The headline figures and sentences, as a table for a workbook's first sheet.
    fn overview(&self) -> Table {
        let mut lines =
            vec![(tr!("Scenario").to_string(), self.model.name.clone()), (tr!("Made by").into(), self.maker())];
        lines.extend(self.figures().into_iter().map(|figure| (figure.value, figure.label)));
        lines.extend(self.warnings().into_iter().map(|warning| (tr!("Warning").into(), warning.message)));
        lines.extend(self.goal_lines().into_iter().map(|line| (line.name, line.detail)));
        lines.extend(self.story().into_iter().chain([self.objective()]).map(|sentence| (String::new(), sentence)));
        let (items, details): (Vec<_>, Vec<_>) = lines.into_iter().unzip();
        Table::new(
            "overview",
            tr!("Overview"),
            "",
            vec![Column::text(tr!("Item"), items), Column::text(tr!("Detail"), details)],
        )
    }
}
