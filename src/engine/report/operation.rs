//! The tables to operate from: each reservoir's water and power, period by period and year by year.

use super::numbers::energy_scale;
use super::tables::dates;
use super::why::Topic;
use super::{Column, Report, Table};
use crate::engine::analysis::spills;
use chrono::Datelike;
use std::ops::Range;

/// A shortage or a spill below this share of what is asked, or let out, is rounding.
pub(super) const DUST: f64 = 1e-4;

/// A table whose columns are grouped by node.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct GroupedTable {
    pub table: Table,
    /// One for each column.
    pub about: Vec<About>,
}

/// What a column is about.
#[derive(Debug, Clone, Default)]
pub struct About {
    /// The name of its node; empty for the column that names the rows.
    pub group: String,
    /// What a click on it asks.
    pub topic: Option<Topic>,
    /// Whether any figure but 0 is bad news.
    pub is_loss: bool,
}

impl GroupedTable {
    /// With each group's name in its columns' headings.
    pub fn flat(mut self) -> Table {
        for (column, about) in self.table.columns.iter_mut().zip(self.about).skip(1) {
            column.title = tr!("{}: {}", about.group, column.title);
        }
        self.table
    }
}

/// Builds one of the tables. Each row is for some periods.
struct Builder<'a> {
    report: Report<'a>,
    rows: Vec<Range<usize>>,
    is_yearly: bool,
    spills: Vec<Vec<f64>>,
    built: Vec<(Column, About)>,
}

impl Report<'_> {
    /// hm3 that reach a node in a period, by nature and from other nodes.
    pub(super) fn entering(&self, n: usize, t: usize) -> f64 {
        let (model, schedule) = (self.model, &self.findings.outcome.schedule);
        let arriving = |l: usize| model.links[l].arriving(t, |source| schedule.flow[l][source]);
        model.nodes[n].entering(t, arriving, |d| schedule.delivered[d][t])
    }

    /// hm3 by which a demand is short in a period, without dust.
    pub(super) fn shortfall(&self, d: usize, t: usize) -> f64 {
        let asked = self.model.demands[d].amount[t];
        Some(asked - self.findings.outcome.schedule.delivered[d][t])
            .filter(|short| *short > DUST * asked)
            .unwrap_or(0.0)
    }

    /// The table `operation` or `yearly`, for some nodes.
    pub fn grouped_table(&self, id: &str, nodes: &[usize]) -> Option<GroupedTable> {
        let calendar = &self.model.calendar;
        let (title, note, names, rows) = match id {
            "operation" => (
                tr!("Operating table"),
                tr!("Inflow counts what comes from upstream. Storage and level are at the period's end."),
                dates(calendar),
                (0..calendar.periods).map(|t| t..t + 1).collect(),
            ),
            "yearly" => {
                let (names, rows): (Vec<_>, _) = self.years().into_iter().unzip();
                let note =
                    tr!("Each period counts in the year in which it starts. Storage and level are at the year's end.");
                (tr!("Yearly totals"), note, Column::text(tr!("Year"), names), rows)
            }
            _ => return None,
        };
        let (spills, built) = (spills(self.model, &self.findings.outcome), vec![(names, About::default())]);
        let mut builder = Builder { report: *self, rows, is_yearly: id == "yearly", spills, built };
        nodes.iter().for_each(|n| builder.add_node(*n));
        let (columns, about) = builder.built.into_iter().unzip();
        Some(GroupedTable { table: Table { id: id.into(), title: title.into(), note: note.into(), columns }, about })
    }

    /// The calendar years, and then the whole horizon if it has several.
    fn years(&self) -> Vec<(String, Range<usize>)> {
        let (calendar, periods) = (&self.model.calendar, (0..self.model.periods()).collect::<Vec<_>>());
        let year = |t: usize| calendar.date(t).year();
        let row = |own: &[usize]| {
            let periods = own[0]..own[0] + own.len();
            let is_whole =
                calendar.date(periods.end).year() > year(periods.start) && calendar.date(periods.start).ordinal() <= 7;
            (if is_whole { year(own[0]).to_string() } else { tr!("{}, in part", year(own[0])) }, periods)
        };
        let mut years: Vec<_> = periods.chunk_by(|a, b| year(*a) == year(*b)).map(row).collect();
        years.extend((years.len() > 1).then(|| (tr!("In all").into(), 0..calendar.periods)));
        years
    }

    /// Levels to a hundredth of their unit.
    pub(super) fn level_column(&self, title: impl Into<String>, metres: impl Iterator<Item = f64>) -> Column {
        let level = self.system.level();
        let levels: Vec<f64> = metres.map(|metres| level.of(metres)).collect();
        let largest = levels.iter().fold(1.0, |most: f64, level| most.max(level.abs()));
        Column::numbers(title, level.symbol, levels).to_digits(libm::log10(largest).floor() as i32 + 3)
    }
}

impl Builder<'_> {
    fn sums(&self, each: &dyn Fn(usize) -> f64) -> Vec<f64> {
        self.rows.iter().map(|periods| periods.clone().map(each).sum()).collect()
    }

    fn water(&self, title: &str, each: &dyn Fn(usize) -> f64) -> Column {
        let Report { model, system, .. } = self.report;
        let scale = |t: usize| if self.is_yearly { system.volume() } else { system.flow_in(&model.calendar, t) };
        let shown = self.sums(each).into_iter().zip(&self.rows).map(|(hm3, periods)| scale(periods.start).of(hm3));
        Column::numbers(title, scale(0).symbol, shown).above(scale(0).of(model.tolerance))
    }

    /// A link's flows or a demand's deliveries, which can be changed by hand.
    fn decisions(&self, title: &str, slot: usize, volumes: &[f64]) -> Column {
        Column { slot: Some(slot).filter(|_| !self.is_yearly), ..self.water(title, &|t| volumes[t]) }
    }

    fn add(&mut self, n: usize, column: Column, topic: Option<Topic>, is_loss: bool) {
        let group = self.report.model.nodes[n].name.clone();
        self.built.push((column, About { group, topic: topic.filter(|_| !self.is_yearly), is_loss }));
    }

    fn add_node(&mut self, n: usize) {
        let (report, model) = (self.report, self.report.model);
        let (node, outcome) = (&model.nodes[n], &report.findings.outcome);
        self.add(n, self.water(tr!("Inflow"), &|t| report.entering(n, t)), None, false);
        for &l in &node.links_out {
            self.add(
                n,
                self.decisions(&model.links[l].name, l, &outcome.schedule.flow[l]),
                Some(Topic::Link(l)),
                false,
            );
        }
        let spill = |t: usize| node.links_out.iter().map(|l| self.spills[*l][t]).sum::<f64>();
        let can_spill = node.is_reservoir && node.links_out.iter().any(|l| model.links[*l].machine.is_none());
        if (self.is_yearly && can_spill)
            || (0..model.periods()).any(|t| spill(t) > DUST * report.entering(n, t) + model.tolerance)
        {
            self.add(n, self.water(tr!("Spill"), &spill), Some(Topic::Release(n)), true);
        }
        for &d in &node.demands {
            let column =
                self.decisions(&model.demands[d].label(), model.links.len() + d, &outcome.schedule.delivered[d]);
            self.add(n, column, Some(Topic::Demand(d)), false);
        }
        if !node.demands.is_empty() {
            let short = |t: usize| node.demands.iter().map(|d| report.shortfall(*d, t)).sum();
            self.add(n, self.water(tr!("Shortage"), &short), Some(Topic::Shortage(n)), true);
        }
        if node.has_losses() {
            self.add(n, self.water(tr!("Losses"), &|t| outcome.loss[n][t]), None, false);
        }
        let ends: Vec<f64> = self.rows.iter().map(|periods| outcome.storage[n][periods.end]).collect();
        if node.is_reservoir {
            let volume = report.system.volume();
            let column =
                Column::numbers(tr!("Storage"), volume.symbol, volume.all(&ends)).above(volume.of(model.tolerance));
            self.add(n, column, Some(Topic::Node(n)), false);
        }
        if !node.curve.is_constant() {
            let levels = ends.iter().map(|storage| node.curve.level(*storage));
            self.add(n, report.level_column(tr!("Level"), levels), Some(Topic::Node(n)), false);
        }
        self.add_power(n);
    }

    /// What a node's plants make, and the water that this takes.
    fn add_power(&mut self, n: usize) {
        let (Report { model, system, .. }, outcome) = (self.report, &self.report.findings.outcome);
        let plants: Vec<usize> =
            model.nodes[n].links_out.iter().copied().filter(|l| model.links[*l].is_turbine()).collect();
        let Some(&first) = plants.first() else { return };
        let of_plants = |rows: &[Vec<f64>]| self.sums(&|t| plants.iter().map(|l| rows[*l][t]).sum());
        let (made, passed) = (of_plants(&outcome.energy), of_plants(&outcome.schedule.flow));
        let most = made.iter().copied().fold(0.0, f64::max);
        let mean_power: Vec<f64> =
            made.iter().zip(self.sums(&|t| model.hours[t])).map(|(mwh, hours)| mwh / hours).collect();
        let (energy, rate) = (energy_scale(most), system.water_per_energy());
        let water_used = made.iter().zip(passed).map(|(mwh, hm3)| (*mwh > DUST * most).then(|| rate.of(hm3 / mwh)));
        let columns = [
            Column::numbers(tr!("Mean output"), "MW", mean_power).above(1e-6),
            Column::numbers(tr!("Energy"), energy.symbol, energy.all(&made)).above(1e-6),
            Column::numbers(tr!("Water used"), rate.symbol, water_used).to_digits(3),
        ];
        columns.into_iter().for_each(|column| self.add(n, column, Some(Topic::Link(first)), false));
    }
}
