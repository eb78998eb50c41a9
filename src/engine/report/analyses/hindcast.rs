//! Policies side by side, over dry and wet years.

use super::{Exhibit, guide};
use crate::engine::analysis::backtest::Request;
use crate::engine::analysis::hindcast::{Run, Trial, bands};
use crate::engine::analysis::job::Output;
use crate::engine::analysis::policy::Policy;
use crate::engine::model::{Model, Reliability, SCORE_TOLERANCE};
use crate::engine::report::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use crate::engine::report::numbers::{energy, significant};
use crate::engine::report::operation::DUST;
use crate::engine::report::{Column, Report, System, Table, percent};
use crate::engine::scenario::{Calendar, Problems};
use serde_json::{Value, json};

/// The lowest levels of at most this many reservoirs are compared.
const MOST_LEVELS: usize = 3;

/// One policy's runs: a single one over a long horizon, or one for each year of a record.
pub(super) struct Group<'a> {
    pub policy: Policy,
    pub title: String,
    pub runs: Vec<&'a Run>,
}

impl Group<'_> {
    pub fn mean(&self, pick: impl Fn(&Run) -> Option<f64>) -> Option<f64> {
        let values: Vec<f64> = self.runs.iter().filter_map(|run| pick(run)).collect();
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    }

    fn score(&self) -> f64 {
        self.mean(|run| Some(run.score)).unwrap_or(0.0)
    }

    /// Its score on a priority, or else on the objective.
    pub fn standing(&self, model: &Model, goal: Option<usize>) -> f64 {
        goal.filter(|goal| *goal < model.priorities.len())
            .map_or(self.score(), |goal| self.mean(|run| run.priorities.get(goal).copied()).unwrap_or(0.0))
    }

    /// The same, turned so that less is better.
    pub fn cost(&self, model: &Model, goal: Option<usize>) -> f64 {
        goal.map_or(model.goals.sense(), |goal| model.priorities[goal].score(1.0)) * self.standing(model, goal)
    }

    /// Priorities come first, so the first on which two policies differ is what they are compared on.
    pub fn decisive_goal(&self, model: &Model, other: &Self) -> Option<usize> {
        (0..model.priorities.len()).find(|goal| {
            let (own, theirs) = (self.cost(model, Some(*goal)), other.cost(model, Some(*goal)));
            (own - theirs).abs() > SCORE_TOLERANCE * model.priorities[*goal].scale(theirs)
        })
    }

    /// What it knew, to follow its name in a sentence.
    fn knowledge(&self) -> String {
        match (self.policy, self.runs[0].trained_on.as_deref()) {
            (_, Some("earlier years")) => tr!("which sees only the past").into(),
            (_, Some("other years")) => tr!("scored only on years that it did not learn from").into(),
            (_, Some("all")) => tr!("scored on the very years that it learnt from").into(),
            (_, Some(years)) => tr!("which learnt from {years} and is scored on every year, those included", years),
            (Policy::Rules, None) => {
                tr!("as the scenario has them (flattered, if they were derived from these years)").into()
            }
            (_, None) => tr!("which learns nothing").into(),
        }
    }
}

/// The outputs of a request's jobs so far: for people, and as data.
pub fn hindcast_of(
    given: &Model,
    request: &Request,
    outputs: &[Output],
    system: System,
) -> Result<(Exhibit, Value), Problems> {
    let (model, runs, warnings) = (request.model(given)?, Output::hindcasts(outputs), request.jobs(given)?.1);
    let (trial, mut exhibit, mut data) = (Trial::new(&model), hindcast(&model, &runs, system), json!({}));
    if given.unknown_inflow.is_some() && request.records.is_none() {
        exhibit.story.push(tr!(
            "The horizon has no inflows, so the policies run through the record, from {}.",
            model.calendar.phrase(0)
        ));
    }
    exhibit.story.splice(0..0, warnings.iter().map(|warning| tr!("Warning: {warning}", warning)));
    // One policy on the scenario's own inflows is a result like any other, with its score added.
    if let (Some(_), [output], [run], None) = (request.policy, outputs, &runs[..], &request.records)
        && let Some((answer, findings)) =
            output.answer().and_then(|answer| Some((answer, answer.unpack(&trial.model)?)))
    {
        let mut result =
            Report { model: &trial.model, findings: &findings, origin: &answer.origin, system: System::default() }
                .solution();
        result.warnings.extend(warnings);
        data = json!(result);
        (data["policy"], data["score"], data["trained_on"]) =
            (json!(run.policy), json!(run.score), json!(run.trained_on));
    } else {
        data["warnings"] = json!(warnings);
    }
    let learnt = outputs
        .iter()
        .rev()
        .find_map(|output| if let Output::Backtest(tested) = output { tested.guide.as_ref() } else { None });
    if let Some((learnt, years)) = learnt {
        exhibit.charts.extend(guide::water_values(&model, learnt, system));
        exhibit.tables.extend(guide::release_tables(&model, learnt, years_in_words(years), system));
        // An outlook has the same, and may be on show beside it.
        let ids = exhibit
            .charts
            .iter_mut()
            .map(|chart| &mut chart.id)
            .chain(exhibit.tables.iter_mut().map(|table| &mut table.id));
        ids.filter(|id| id.starts_with("water-values") || id.starts_with("release-table"))
            .for_each(|id| id.insert_str(0, "learnt-"));
        data["guide"] = json!(learnt);
    }
    data["value_of_water_left"] =
        model.reservoirs().map(|(n, node)| (node.id.clone(), json!(trial.water_value[n]))).collect();
    data["runs"] = json!(runs);
    Ok((exhibit, data))
}

/// The runs finished so far, in any order.
pub fn hindcast(model: &Model, runs: &[Run], system: System) -> Exhibit {
    let group = |policy: Policy| {
        let mut runs: Vec<&Run> = runs.iter().filter(|run| run.policy == policy).collect();
        runs.sort_by_key(|run| run.year);
        let title = format!("{}{}", policy.title(), if policy == Policy::Stochastic { " (recommended)" } else { "" });
        (!runs.is_empty()).then_some(Group { policy, title, runs })
    };
    let groups: Vec<Group> = Policy::ALL.into_iter().filter_map(group).collect();
    if groups.is_empty() {
        return Exhibit::default();
    }
    let mut charts =
        vec![band_chart(model, &groups, ("storage-bands", tr!("Water in store")), system, |run| &run.storage)];
    charts.extend(
        model.demands.first().map(|_| {
            band_chart(model, &groups, ("shortage-bands", tr!("Demand not met")), system, |run| &run.shortage)
        }),
    );
    let tables = [Some(comparison(model, &groups, system)), reliability(model, &groups, system), years(&groups)];
    Exhibit { story: story(model, &groups), tables: tables.into_iter().flatten().collect(), charts }
}

fn story(model: &Model, groups: &[Group]) -> Vec<String> {
    let mut story = match groups {
        [standard, between @ .., foresight]
            if (standard.policy, foresight.policy) == (Policy::Standard, Policy::Foresight) =>
        {
            gains(model, standard, between, foresight)
        }
        [only] if only.policy != Policy::Foresight => {
            vec![tr!("{}, {}: a score of {}.", only.policy.title(), only.knowledge(), significant(only.score(), 5))]
        }
        _ => Vec::new(),
    };
    if groups.iter().any(|group| group.runs.iter().any(|run| run.violations > 0)) {
        story.push(tr!("Some runs miss hard limits, which a score does not count: see the table.").into());
    }
    story
}

/// What foresight gains over the standard policy, and how much of that each other policy wins.
fn gains(model: &Model, standard: &Group, between: &[Group], foresight: &Group) -> Vec<String> {
    let goal = foresight.decisive_goal(model, standard);
    let gain = |group: &Group| standard.cost(model, goal) - group.cost(model, goal);
    let on = goal.map_or(String::new(), |index| tr!(" on \"{}\"", model.priorities[index].name));
    let more = [foresight, standard].map(|group| group.mean(|run| Some(run.summary.energy_mwh)).unwrap_or(0.0));
    let more = Some(more[0] - more[1]).filter(|mwh| mwh.abs() > 1e-6).map_or(String::new(), |mwh| {
        if mwh > 0.0 {
            tr!(", and makes {} more energy", energy(mwh))
        } else {
            tr!(", and makes {} less energy", energy(-mwh))
        }
    });
    let [best, usual] = [foresight, standard].map(|group| significant(group.standing(model, goal), 5));
    let has_gain = gain(foresight) > 1e-9 * standard.cost(model, goal).abs();
    let share_won = |group: &Group| {
        let won = match gain(group) / gain(foresight) {
            share if share > 0.0 => tr!("{} of that gain", percent(share)),
            share if share < -0.01 => {
                let own = significant(group.standing(model, goal), 5);
                tr!("worse than the standard policy here, at {own}", own)
            }
            _ => tr!("no better than the standard policy here").into(),
        };
        format!("{}, {}: {won}.", group.policy.title(), group.knowledge())
    };
    let first =
        tr!("Perfect foresight scores {best} against the standard policy's {usual}{on}{more}.", best, usual, on, more);
    std::iter::once(first).chain(between.iter().rev().filter(|_| has_gain).map(share_won)).collect()
}

/// A run's `trained_on`, which is data, in the reader's language.
pub(super) fn years_in_words(years: &str) -> &str {
    match years {
        "all" => tr!("all"),
        "earlier years" => tr!("earlier years"),
        "other years" => tr!("other years"),
        span => span,
    }
}

/// Policies side by side.
pub(super) fn comparison(model: &Model, groups: &[Group], system: System) -> Table {
    let means = |pick: fn(&Run) -> Option<f64>| groups.iter().map(move |group| group.mean(pick));
    let volume = system.volume();
    let volumes = |name: &str, pick| {
        Column::numbers(name, volume.symbol, means(pick).map(|mean| mean.map(|mean| volume.of(mean))))
            .above(volume.of(model.tolerance))
    };
    let mut columns = vec![
        Column::text(tr!("Policy"), groups.iter().map(|group| group.title.clone())),
        Column::numbers(tr!("Score"), "", groups.iter().map(Group::score)).to_digits(6),
        Column::numbers(tr!("Energy"), "GWh", means(|run| Some(run.summary.energy_mwh / 1e3))).above(1e-6),
        Column::shares(tr!("Supply met"), means(|run| run.summary.supply_met)),
        Column::shares(tr!("Ecology met"), means(|run| run.summary.ecology_met)),
        volumes(tr!("Spill"), |run| Some(run.spill)),
        volumes(tr!("Water left"), |run| run.storage.last().copied()),
        volumes(tr!("Above flood limits"), |run| run.summary.flooded),
        Column::numbers(
            tr!("Limits missed"),
            "",
            groups.iter().map(|group| group.runs.iter().map(|run| run.violations as f64).sum::<f64>()),
        ),
    ];
    let by_goal = model.priorities.iter().enumerate().map(|(index, goal)| {
        let scores = groups.iter().map(|group| group.mean(|run| run.priorities.get(index).copied()));
        Column::numbers(&goal.name, tr!("priority score"), scores).above(1e-9)
    });
    columns.splice(1..1, by_goal);
    let main = model.main_reservoirs();
    for (place, (_, node)) in model.reservoirs().enumerate().filter(|(_, (n, _))| main.contains(n)).take(MOST_LEVELS) {
        let scale = if node.curve.is_constant() { volume } else { system.level() };
        let height =
            |storage: f64| scale.of(if node.curve.is_constant() { storage } else { node.curve.level(storage) });
        let lowest = |group: &Group| {
            group.runs.iter().filter_map(|run| run.lowest.get(place).copied()).reduce(f64::min).map(height)
        };
        columns
            .push(Column::numbers(tr!("Lowest, {}", node.name), scale.symbol, groups.iter().map(lowest)).above(1e-6));
    }
    if groups.iter().any(|group| group.runs[0].trained_on.is_some()) {
        columns.push(Column::text(
            tr!("Learnt from"),
            groups.iter().map(|group| group.runs[0].trained_on.as_deref().map_or("–", years_in_words)),
        ));
    }
    let sense = if model.goals.sense() > 0.0 { tr!("less is better") } else { tr!("more is better") };
    let over = if groups[0].runs[0].year.is_some() { tr!(" Figures are means over the years.") } else { "" };
    let note = tr!(
        "The score ({sense}) is the objective with the final-storage limits replaced by one fixed value on the water left. \
         Spill is what passes by a plant, overflows a reservoir, or leaves the river unused.{over}",
        sense,
        over
    );
    Table::new("policies", tr!("The policies"), note, columns)
}

fn reliability(model: &Model, groups: &[Group], system: System) -> Option<Table> {
    model.demands.first()?;
    let rows = || (0..model.demands.len()).flat_map(|d| groups.iter().map(move |group| (d, group)));
    let means = |pick: fn(&Reliability) -> Option<f64>| {
        rows().map(move |(d, group)| group.mean(|run| pick(&run.reliability[d])))
    };
    let columns = vec![
        Column::text(tr!("Demand"), rows().map(|(d, _)| model.demands[d].label())),
        Column::text(tr!("Policy"), rows().map(|(_, group)| group.policy.title())),
        Column::shares(tr!("Periods met"), means(|measures| Some(measures.time))),
        Column::shares(tr!("Volume met"), means(|measures| Some(measures.volume))),
        Column::numbers(tr!("Resilience"), "", means(|measures| measures.resilience)).to_digits(3),
        Column::numbers(
            tr!("Vulnerability"),
            system.volume().symbol,
            means(|measures| measures.vulnerability).map(|mean| mean.map(|mean| system.volume().of(mean))),
        ),
    ];
    Some(Table::new("reliability", tr!("Reliability by demand and policy"), "", columns))
}

fn years(groups: &[Group]) -> Option<Table> {
    let years: Vec<i32> = groups[0].runs.iter().map(|run| run.year).collect::<Option<_>>()?;
    let mut columns = vec![Column::text(tr!("Year"), years.iter().map(i32::to_string))];
    for group in groups {
        let runs = || years.iter().map(|year| group.runs.iter().find(|run| run.year == Some(*year)));
        columns.push(
            Column::numbers(tr!("{} score", group.policy.title()), "", runs().map(|run| run.map(|run| run.score)))
                .to_digits(5),
        );
        columns.push(Column::shares(
            tr!("{} supply met", group.policy.title()),
            runs().map(|run| run?.summary.supply_met),
        ));
    }
    Some(Table::new("years", tr!("Year by year"), "", columns))
}

fn band_chart(
    model: &Model,
    groups: &[Group],
    (id, title): (&str, &str),
    system: System,
    pick: fn(&Run) -> &Vec<f64>,
) -> Chart {
    let (volume, ink) = (system.volume(), if id.starts_with("storage") { Ink::Water } else { Ink::Warning });
    let most_asked = model.demands.iter().map(|demand| demand.amount.iter().copied().fold(0.0, f64::max)).sum::<f64>();
    let (dust, mut length) = (if ink == Ink::Warning { DUST * most_asked } else { 0.0 }, 0);
    let panel = |group: &Group| {
        let bands = bands(&model.calendar, group.runs.iter().map(|run| pick(run)));
        length = bands.len();
        let shown = |hm3: f64| if hm3 > dust { volume.of(hm3) } else { 0.0 };
        let edge = |index: usize| bands.iter().map(|band| shown(band[index])).collect::<Vec<_>>();
        let series = vec![
            Series::new(tr!("All years"), Ink::Muted, Mark::Band(edge(0)), edge(4)),
            Series::new(tr!("8 years in 10"), ink, Mark::Band(edge(1)), edge(3)),
            Series::new(tr!("Median"), ink, Mark::Line, edge(2)),
        ];
        Panel::new(group.policy.title(), volume.symbol, series)
    };
    let panels = groups.iter().map(panel).collect();
    Chart {
        is_one_scale: true,
        ..Chart::new(id, title, Axis::Season(Calendar { periods: length, ..model.calendar }), panels)
    }
}
