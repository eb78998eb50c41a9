//! An outlook: the release to make now, the fans of levels, and the chances.

use super::{Exhibit, guide};
use crate::engine::analysis::outlook::{CHANCES, FirstPeriod, Member, Outlook, Watch};
use crate::engine::analysis::policy::Policy;
use crate::engine::analysis::quantile;
use crate::engine::language::listed;
use crate::engine::model::{MISSED, Model, Node};
use crate::engine::report::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use crate::engine::report::numbers::{Scale, significant};
use crate::engine::report::{Column, System, Table, percent};
use crate::engine::scenario::Calendar;
use serde_json::{Map, Value, json};

/// Most reservoirs and demands that the sentences name, and most panels in a chart.
const MOST: (usize, usize) = (4, 30);

struct Page<'a> {
    model: &'a Model,
    outlook: &'a Outlook,
    system: System,
}

/// For people.
pub fn outlook(model: &Model, outlook: &Outlook, system: System) -> Exhibit {
    let page = Page { model, outlook, system };
    let mut exhibit = Exhibit {
        story: outlook.warnings.iter().map(|warning| tr!("Warning: {warning}", warning)).chain(page.story()).collect(),
        tables: [Some(page.first_period()), page.risks()].into_iter().flatten().collect(),
        charts: [page.fans(), page.chances()].into_iter().flatten().collect(),
    };
    if let Some(learnt) = &outlook.guide {
        exhibit.charts.extend(guide::water_values(model, learnt, system));
        exhibit.tables.extend(guide::release_tables(
            model,
            learnt,
            outlook.years.as_deref().unwrap_or(tr!("the forecast")),
            system,
        ));
    }
    exhibit
}

/// As data, keyed as a result is.
pub fn outlook_data(model: &Model, outlook: &Outlook) -> Value {
    let (links, demands) =
        (|| model.links.iter().map(|link| link.id.clone()), || model.demands.iter().map(|demand| demand.id.clone()));
    let member = |member: &Member| {
        let levels = |n: usize, node: &Node| {
            member.storage[n].iter().map(|storage| node.curve.level(*storage)).collect::<Vec<_>>()
        };
        json!({
            "name": member.name,
            "storage": keyed(model.reservoirs().map(|(n, node)| (node.id.clone(), &member.storage[n]))),
            "level": keyed(model.reservoirs().filter(|(_, node)| node.has_level).map(|(n, node)| (node.id.clone(), levels(n, node)))),
            "flow": keyed(links().zip(&member.flow)),
            "delivered": keyed(demands().zip(&member.delivered)),
        })
    };
    let release = |first: &FirstPeriod| keyed(links().zip(&first.flow).chain(demands().zip(&first.delivered)));
    let below = |watch: &Watch| {
        let (node, storage) = (&model.nodes[watch.0], watch.1[0]);
        let level = if node.curve.is_constant() { storage } else { node.curve.level(storage) };
        json!({ "node": node.id, "level": level, "chance": outlook.chance_below(model, watch) })
    };
    let by_inflow = |(first, chance): (&FirstPeriod, f64)| json!({ "percentile": 100.0 * chance, "inflow": first.inflow, "release": release(first) });
    json!({
        "policy": outlook.policy,
        "trained_on": outlook.guide.as_ref().map(|_| outlook.years.as_deref().unwrap_or(tr!("the forecast"))),
        "dates": (0..outlook.periods).map(|t| model.calendar.iso(t)).collect::<Vec<_>>(),
        "release": release(&outlook.first[CHANCES.len() / 2]),
        "release_by_inflow": outlook.first.iter().zip(CHANCES).map(by_inflow).collect::<Vec<_>>(),
        "below": outlook.watches.iter().map(below).collect::<Vec<_>>(),
        "shortage": keyed(demands().zip((0..model.demands.len()).map(|d| chance_short(model, outlook, d)))),
        "members": outlook.members.iter().map(member).collect::<Vec<_>>(),
        "guide": outlook.guide,
        "warnings": outlook.warnings,
    })
}

fn keyed<T: serde::Serialize>(entries: impl Iterator<Item = (String, T)>) -> Map<String, Value> {
    entries.map(|(id, value)| (id, json!(value))).collect()
}

fn chance_short(model: &Model, outlook: &Outlook, d: usize) -> Vec<f64> {
    outlook.chance_so_far(|member, t| model.demands[d].shortage(t, member.delivered[d][t]) > MISSED)
}

impl Page<'_> {
    fn calendar(&self) -> Calendar {
        Calendar { periods: self.outlook.periods, ..self.model.calendar }
    }

    /// A reservoir's level, or its storage where it has no curve.
    fn height(&self, n: usize, storage: f64) -> (Scale, f64) {
        let curve = &self.model.nodes[n].curve;
        let (scale, height) = if curve.is_constant() {
            (self.system.volume(), storage)
        } else {
            (self.system.level(), curve.level(storage))
        };
        (scale, scale.of(height))
    }

    fn say_height(&self, n: usize, storage: f64) -> String {
        let (scale, height) = self.height(n, storage);
        format!("{} {}", significant(height, 4), scale.symbol)
    }

    /// "Lake Mead below 1,025 ft".
    fn watch_name(&self, (n, storage): &Watch) -> String {
        let level = if storage.iter().all(|own| *own == storage[0]) {
            self.say_height(*n, storage[0])
        } else {
            tr!("its target").into()
        };
        tr!("{} below {level}", self.model.nodes[*n].name, level)
    }

    /// Each thing that may go wrong, with its chance by the end of each period.
    fn events(&self) -> Vec<(String, Vec<f64>)> {
        let (model, outlook) = (self.model, self.outlook);
        let levels = outlook.watches.iter().map(|watch| (self.watch_name(watch), outlook.chance_below(model, watch)));
        levels
            .chain(
                model
                    .demands
                    .iter()
                    .enumerate()
                    .map(|(d, demand)| (tr!("{} short", demand.label()), chance_short(model, outlook, d))),
            )
            .collect()
    }

    /// The storages that a share of the members are below as a period starts.
    fn storage_at(&self, n: usize, period: usize, shares: [f64; 5]) -> [f64; 5] {
        let mut storages: Vec<f64> = self.outlook.members.iter().map(|member| member.storage[n][period]).collect();
        storages.sort_by(f64::total_cmp);
        shares.map(|share| quantile(&storages, share))
    }

    fn story(&self) -> Vec<String> {
        let (model, outlook, calendar) = (self.model, self.outlook, self.calendar());
        let (first, flow, last) =
            (&outlook.first[CHANCES.len() / 2], self.system.flow_in(&calendar, 0), outlook.periods - 1);
        let main: Vec<usize> = model.main_reservoirs().into_iter().take(MOST.0).collect();
        let let_out = |n: &usize| {
            tr!(
                "{} from {}",
                flow.say(model.nodes[*n].leaving(|l| first.flow[l], |d| first.delivered[d])),
                model.nodes[*n].name
            )
        };
        let mut story = Vec::new();
        if !main.is_empty() {
            let releases = listed(&main.iter().map(let_out).collect::<Vec<_>>());
            story.push(tr!(
                "In {}, at the median inflow of {}, release {releases}.",
                calendar.phrase(0),
                flow.say(first.inflow),
                releases
            ));
        }
        let short = model.demands.iter().zip(&first.delivered).map(|(demand, got)| (demand, demand.shortage(0, *got)));
        let cuts: Vec<String> = short
            .filter(|(_, short)| *short > MISSED)
            .map(|(demand, short)| format!("{} {}", demand.label(), percent(1.0 - short)))
            .collect();
        story.extend(match cuts.len() {
            _ if model.demands.is_empty() => None,
            0 => Some(tr!("Serve every demand in full.").into()),
            count if count > MOST.0 => Some(tr!("{count} demands are cut: see the table.", count)),
            _ => Some(tr!(
                "Serve {}{}.",
                listed(&cuts),
                if cuts.len() < model.demands.len() { tr!(", and the rest in full") } else { "" }
            )),
        });
        for watch in &outlook.watches {
            let chance = outlook.chance_below(model, watch)[last];
            let count = (chance * outlook.members.len() as f64).round();
            let (name, chance, when) = (self.watch_name(watch), percent(chance), calendar.phrase(last));
            story.push(tr!(
                "The chance of {name} by the end of {when} is {chance} ({count} of {} members).",
                outlook.members.len(),
                name,
                when,
                chance,
                count
            ));
        }
        for n in main.iter().filter(|_| outlook.watches.is_empty()) {
            let [low, _, median, _, high] =
                self.storage_at(*n, last + 1, CHANCES).map(|storage| self.say_height(*n, storage));
            story.push(tr!(
                "{} ends {} near {median}, and 8 times in 10 from {low} to {high}.",
                model.nodes[*n].name,
                calendar.phrase(last),
                median,
                low,
                high
            ));
        }
        let members = outlook
            .years
            .as_ref()
            .map_or(tr!("the forecast's").into(), |years| tr!("the record's years, {years}", years));
        story.push(match (outlook.policy, outlook.goes_on) {
            (Policy::Stochastic, goes_on) => {
                let end = if goes_on { tr!("It keeps water for the years after, in place of any final storage") } else { tr!("It counts on nothing after the horizon but the final limits and values") };
                tr!("The members are {members}. The policy learnt from the same inflows, but cannot tell which member it is in. {end}.", members, end)
            }
            (policy, _) => tr!("The members are {members}, each run by the {}.", policy.title().to_lowercase(), members),
        });
        let missing = outlook.members.iter().filter(|member| member.misses_limits).count();
        story.extend((missing > 0).then(|| tr!("In {missing} of the members a hard limit is missed.", missing)));
        story
    }

    fn first_period(&self) -> Table {
        let (model, flow) = (self.model, self.system.flow_in(&self.calendar(), 0));
        let flows = model
            .links
            .iter()
            .map(|link| link.name.clone())
            .chain(model.demands.iter().map(|demand| tr!("To {}", demand.label())));
        let flows = std::iter::once(tr!("Inflow to the river").to_string())
            .chain(flows)
            .map(|name| format!("{name} ({})", flow.symbol));
        let ends =
            model.reservoirs().map(|(n, node)| tr!("{} at the end ({})", node.name, self.height(n, 0.0).0.symbol));
        let column = |(first, title): (&FirstPeriod, &str)| {
            let volumes = [first.inflow]
                .into_iter()
                .chain(first.flow.iter().chain(&first.delivered).copied())
                .map(|volume| flow.of(volume));
            Column::numbers(
                title,
                "",
                volumes.chain(model.reservoirs().map(|(n, _)| self.height(n, first.storage[n]).1)),
            )
            .to_digits(5)
            .above(1e-6)
        };
        let mut columns = vec![Column::text(tr!("If the inflow is"), flows.chain(ends))];
        columns.extend(
            self.outlook
                .first
                .iter()
                .zip([tr!("Very dry"), tr!("Dry"), tr!("Median"), tr!("Wet"), tr!("Very wet")])
                .map(column),
        );
        let note = tr!("The inflows are the members' 10th, 25th, 50th, 75th and 90th percentiles at each node.");
        Table::new("release-now", &tr!("What to release in {}", self.calendar().phrase(0)), note, columns)
    }

    fn risks(&self) -> Option<Table> {
        let (model, outlook, events, periods) = (self.model, self.outlook, self.events(), self.outlook.periods);
        events.first()?;
        let mut ends = vec![0, periods.div_ceil(4) - 1, periods.div_ceil(2) - 1, periods - 1];
        ends.dedup();
        let mut columns = vec![Column::text(tr!("Chance of"), events.iter().map(|(name, _)| name.clone()))];
        columns.extend(ends.iter().map(|t| {
            Column::shares(tr!("By {}", model.calendar.label(*t)), events.iter().map(|(_, chances)| chances[*t]))
                .to_digits(3)
        }));
        let met = |d: usize| {
            let delivered: f64 = outlook.members.iter().flat_map(|member| &member.delivered[d]).sum();
            Some(delivered / outlook.members.len() as f64 / model.demands[d].amount[..periods].iter().sum::<f64>())
        };
        columns.push(Column::shares(
            tr!("Volume met, on average"),
            outlook.watches.iter().map(|_| None).chain((0..model.demands.len()).map(met)),
        ));
        Some(Table::new(
            "risks",
            tr!("The risks"),
            tr!("The share of the members in which it has happened at least once."),
            columns,
        ))
    }

    fn fans(&self) -> Option<Chart> {
        let panel = |(n, node): (usize, &Node)| {
            let spreads: Vec<[f64; 5]> =
                (0..=self.outlook.periods).map(|t| self.storage_at(n, t, [0.0, 0.1, 0.5, 0.9, 1.0])).collect();
            let edge = |index: usize| spreads.iter().map(|spread| self.height(n, spread[index]).1).collect::<Vec<_>>();
            let mut series = vec![
                Series::new(tr!("All members"), Ink::Muted, Mark::Band(edge(0)), edge(4)),
                Series::new(tr!("8 in 10"), Ink::Water, Mark::Band(edge(1)), edge(3)),
                Series::new(tr!("Median"), Ink::Water, Mark::Line, edge(2)),
            ];
            let watched = self.outlook.watches.iter().filter(|(own, _)| *own == n);
            let line = |storage: &Vec<f64>| storage.iter().map(|storage| self.height(n, *storage).1).collect();
            series.extend(
                watched
                    .map(|(_, storage)| Series::new(tr!("Level to watch"), Ink::Warning, Mark::Dashed, line(storage))),
            );
            Panel::new(&node.name, self.height(n, 0.0).0.symbol, series)
        };
        let panels: Vec<Panel> = self.model.reservoirs().take(MOST.1).map(panel).collect();
        (!panels.is_empty()).then(|| Chart {
            digits: 5,
            ..Chart::new("fans", tr!("Where the levels may go"), Axis::Time(self.calendar()), panels)
        })
    }

    fn chances(&self) -> Option<Chart> {
        let possible =
            self.events().into_iter().filter(|(_, chances)| chances.iter().any(|chance| *chance > 0.0)).take(8);
        let line = |(index, (name, chances)): (usize, (String, Vec<f64>))| {
            Series::new(name, Ink::Nth(index), Mark::Line, chances.iter().map(|chance| 100.0 * chance).collect())
        };
        let series: Vec<Series> = possible.enumerate().map(line).collect();
        // A chart of one line has no legend to name it.
        let title = match series.as_slice() {
            [] => return None,
            [only] => tr!("{}, at least once by then", only.name),
            _ => tr!("Of having happened by then").into(),
        };
        let panels = vec![Panel::new(title, "%", series)];
        Some(Chart::new("chances", tr!("The chances"), Axis::Time(self.calendar()), panels))
    }
}
