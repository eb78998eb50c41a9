//! Policies side by side, over dry and wet years.

use super::Exhibit;
use crate::engine::analysis::hindcast::{Policy, Run, bands};
use crate::engine::model::{Model, Reliability, SCORE_TOLERANCE};
use crate::engine::report::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use crate::engine::report::numbers::{energy, significant};
use crate::engine::report::{Column, System, Table, percent};
use crate::engine::scenario::Calendar;

/// One policy's runs: a single one over a long horizon, or one for each year of a record.
struct Group<'a> {
    policy: Policy,
    runs: Vec<&'a Run>,
}

impl Group<'_> {
    fn mean(&self, pick: impl Fn(&Run) -> Option<f64>) -> Option<f64> {
        let values: Vec<f64> = self.runs.iter().filter_map(|run| pick(run)).collect();
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    }

    fn score(&self) -> f64 {
        self.mean(|run| Some(run.score)).unwrap_or(0.0)
    }
}

/// The runs finished so far, in any order.
pub fn hindcast(model: &Model, runs: &[Run], system: System) -> Exhibit {
    let group = |policy| {
        let mut runs: Vec<&Run> = runs.iter().filter(|run| run.policy == policy).collect();
        runs.sort_by_key(|run| run.year);
        (!runs.is_empty()).then_some(Group { policy, runs })
    };
    let groups: Vec<Group> = Policy::ALL.into_iter().filter_map(group).collect();
    if groups.is_empty() {
        return Exhibit::default();
    }
    let charts = vec![
        band_chart(model, &groups, ("storage-bands", "Water in store"), system, |run| &run.storage),
        band_chart(model, &groups, ("shortage-bands", "Demand not met"), system, |run| &run.shortage),
    ];
    let tables = [Some(policies(model, &groups, system)), reliability(model, &groups, system), years(&groups)];
    Exhibit { story: story(model, &groups), tables: tables.into_iter().flatten().collect(), charts }
}

fn story(model: &Model, groups: &[Group]) -> Vec<String> {
    let [standard, rolling, foresight] = groups else { return Vec::new() };
    // Priorities come first, so the first on which foresight gains is what the policies are compared on.
    let goal_cost = |index: usize, group: &Group| {
        model.priorities[index].score(group.mean(|run| run.priorities.get(index).copied()).unwrap_or(0.0))
    };
    let decisive = (0..model.priorities.len()).find(|index| {
        let (cost, least) = (goal_cost(*index, standard), goal_cost(*index, foresight));
        cost - least > SCORE_TOLERANCE * model.priorities[*index].scale(cost)
    });
    let cost = |group: &Group| decisive.map_or(model.goals.sense() * group.score(), |index| goal_cost(index, group));
    let score = |group: &Group| decisive.map_or(group.score(), |index| model.priorities[index].score(cost(group)));
    let gain = |group: &Group| cost(standard) - cost(group);
    let on = decisive.map_or(String::new(), |index| format!(" on \"{}\"", model.priorities[index].name));
    let change = |pick: fn(&Run) -> Option<f64>| Some(foresight.mean(pick)? - standard.mean(pick)?);
    let more = change(|run| Some(run.summary.energy_mwh)).filter(|mwh| mwh.abs() > 1e-6);
    let more = more.map_or(String::new(), |mwh| {
        format!(", and makes {} {} energy", energy(mwh.abs()), if mwh > 0.0 { "more" } else { "less" })
    });
    let mut story = vec![format!(
        "Perfect foresight scores {} against the standard policy's {}{on}{more}.",
        significant(score(foresight), 5),
        significant(score(standard), 5)
    )];
    if gain(foresight) > 1e-9 * cost(standard).abs() {
        story.push(match gain(rolling) / gain(foresight) {
            share if share > 0.0 => format!("Rolling re-planning, which sees only the past, wins {} of that gain; the rest is what foresight is worth.", percent(share)),
            _ => "Rolling re-planning, which sees only the past, does no better than the standard policy here.".into(),
        });
    }
    if groups.iter().any(|group| group.runs.iter().any(|run| run.violations > 0)) {
        story.push("Some runs miss hard limits, which a score does not count: see the table.".into());
    }
    story
}

fn policies(model: &Model, groups: &[Group], system: System) -> Table {
    let means = |pick: fn(&Run) -> Option<f64>| groups.iter().map(move |group| group.mean(pick));
    let volume = system.volume();
    let volumes = |name: &str, pick| {
        Column::numbers(name, volume.symbol, means(pick).map(|mean| mean.map(|mean| volume.of(mean))))
            .above(volume.of(model.tolerance))
    };
    let mut columns = vec![
        Column::text("Policy", groups.iter().map(|group| group.policy.title())),
        Column::numbers("Score", "", groups.iter().map(Group::score)).to_digits(6),
        Column::numbers("Energy", "GWh", means(|run| Some(run.summary.energy_mwh / 1e3))).above(1e-6),
        Column::shares("Supply met", means(|run| run.summary.supply_met)),
        Column::shares("Ecology met", means(|run| run.summary.ecology_met)),
        volumes("Water left", |run| run.storage.last().copied()),
        volumes("Above flood limits", |run| run.summary.flooded),
        Column::numbers(
            "Limits missed",
            "",
            groups.iter().map(|group| group.runs.iter().map(|run| run.violations as f64).sum::<f64>()),
        ),
    ];
    let by_goal = model.priorities.iter().enumerate().map(|(index, goal)| {
        let scores = groups.iter().map(|group| group.mean(|run| run.priorities.get(index).copied()));
        Column::numbers(&goal.name, "priority score", scores).above(1e-9)
    });
    columns.splice(1..1, by_goal);
    let sense = if model.goals.sense() > 0.0 { "less" } else { "more" };
    let over = if groups[0].runs[0].year.is_some() { " Figures are means over the years." } else { "" };
    let note = format!(
        "The score ({sense} is better) is the objective with the final-storage limits replaced by one fixed value on the water left.{over}"
    );
    Table::new("policies", "The policies", note, columns)
}

fn reliability(model: &Model, groups: &[Group], system: System) -> Option<Table> {
    model.demands.first()?;
    let rows = || (0..model.demands.len()).flat_map(|d| groups.iter().map(move |group| (d, group)));
    let means = |pick: fn(&Reliability) -> Option<f64>| {
        rows().map(move |(d, group)| group.mean(|run| pick(&run.reliability[d])))
    };
    let columns = vec![
        Column::text("Demand", rows().map(|(d, _)| model.demands[d].label())),
        Column::text("Policy", rows().map(|(_, group)| group.policy.title())),
        Column::shares("Periods met", means(|measures| Some(measures.time))),
        Column::shares("Volume met", means(|measures| Some(measures.volume))),
        Column::numbers("Resilience", "", means(|measures| measures.resilience)).to_digits(3),
        Column::numbers(
            "Vulnerability",
            system.volume().symbol,
            means(|measures| measures.vulnerability).map(|mean| mean.map(|mean| system.volume().of(mean))),
        ),
    ];
    Some(Table::new("reliability", "Reliability by demand and policy", "", columns))
}

fn years(groups: &[Group]) -> Option<Table> {
    let years: Vec<i32> = groups[0].runs.iter().map(|run| run.year).collect::<Option<_>>()?;
    let mut columns = vec![Column::text("Year", years.iter().map(i32::to_string))];
    for group in groups {
        let runs = || years.iter().map(|year| group.runs.iter().find(|run| run.year == Some(*year)));
        columns.push(
            Column::numbers(format!("{} score", group.policy.title()), "", runs().map(|run| run.map(|run| run.score)))
                .to_digits(5),
        );
        columns.push(Column::shares(
            format!("{} supply met", group.policy.title()),
            runs().map(|run| run?.summary.supply_met),
        ));
    }
    Some(Table::new("years", "Year by year", "", columns))
}

fn band_chart(
    model: &Model,
    groups: &[Group],
    (id, title): (&str, &str),
    system: System,
    pick: fn(&Run) -> &Vec<f64>,
) -> Chart {
    let (volume, ink) = (system.volume(), if id.starts_with("storage") { Ink::Water } else { Ink::Warning });
    let mut length = 0;
    let panel = |group: &Group| {
        let bands = bands(&model.calendar, group.runs.iter().map(|run| pick(run)));
        length = bands.len();
        let edge = |index: usize| bands.iter().map(|band| volume.of(band[index])).collect::<Vec<_>>();
        let series = vec![
            Series::new("All years", Ink::Muted, Mark::Band(edge(0)), edge(4)),
            Series::new("8 years in 10", ink, Mark::Band(edge(1)), edge(3)),
            Series::new("Median", ink, Mark::Line, edge(2)),
        ];
        Panel::new(group.policy.title(), volume.symbol, series)
    };
    let panels = groups.iter().map(panel).collect();
    Chart {
        is_one_scale: true,
        ..Chart::new(id, title, Axis::Season(Calendar { periods: length, ..model.calendar }), panels)
    }
}
