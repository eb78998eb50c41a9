//! The paper's Table 3 and Figures 3-5.

use super::Exhibit;
use crate::engine::analysis::study::{REPORTED, Standing, Study, title};
use crate::engine::language::listed;
use crate::engine::model::Model;
use crate::engine::report::convergence::{goal_lines, objective_title};
use crate::engine::report::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use crate::engine::report::numbers::significant;
use crate::engine::report::{Column, Table};
use crate::engine::scenario::SolverKind;

/// A study, whole or in part.
pub fn study(model: &Model, study: &Study) -> Exhibit {
    if study.solvers.is_empty() {
        return Exhibit::default();
    }
    let charts = [tr!("Best"), tr!("Worst"), tr!("Mean")]
        .iter()
        .enumerate()
        .map(|(which, name)| curves(model, study, which, name))
        .collect();
    Exhibit { story: story(study), tables: vec![standings(model, study), reported()], charts }
}

fn story(study: &Study) -> Vec<String> {
    let runs = study.solvers[0].values.len();
    let places = study.ranking.chunk_by(|a, b| study.solvers[a].mean_rank == study.solvers[b].mean_rank);
    let ranking: Vec<String> = places
        .map(|tied| tied.iter().map(|entrant| title(entrant)).collect::<Vec<_>>().join(tr!(" level with ")))
        .collect();
    let budget = significant(study.evaluations as f64, 1);
    let mut story = vec![tr!(
        "Over {runs} runs of {budget} evaluations from seed {}, the ranking, best first, is: {}.",
        study.seed,
        ranking.join("; "),
        runs,
        budget
    )];
    let unclear = study.solvers.iter().filter(|(_, standing)| standing.p_value.is_some_and(|p| p >= 0.05));
    let unclear: Vec<String> = unclear.map(|(entrant, _)| title(entrant)).collect();
    story.extend(
        (!unclear.is_empty())
            .then(|| tr!("The rank test cannot tell PSO-CSA from {} at the 5% level.", listed(&unclear))),
    );
    if study.solvers.values().any(|standing| standing.zero_runs.is_some_and(|count| count > 0)) {
        story.push(
            tr!("The product is 0 once either shortage is; the runs that reach 0 are ranked by their balanced values.")
                .into(),
        );
    }
    story
}

fn standings(model: &Model, study: &Study) -> Table {
    let rows = || study.ranking.iter().map(|entrant| &study.solvers[entrant]);
    let column =
        |name: &str, unit: &str, pick: &dyn Fn(&Standing) -> Option<f64>| Column::numbers(name, unit, rows().map(pick));
    let mean_balanced =
        |row: &Standing| row.zero_runs.map(|_| row.balanced.iter().sum::<f64>() / row.balanced.len() as f64);
    let p_value = |p: f64| if p < 1e-3 { "< 0.001".into() } else { format!("{p:.3}") };
    let mut columns = vec![
        Column::text(tr!("Algorithm"), study.ranking.iter().map(|entrant| title(entrant))),
        column(tr!("Best"), "", &|row| row.best).to_digits(6),
        column(tr!("Worst"), "", &|row| row.worst).to_digits(6),
        column(tr!("Mean"), "", &|row| row.mean).to_digits(6),
        column(tr!("Spread"), "", &|row| row.spread).to_digits(2),
        column(tr!("Feasible runs"), "", &|row| Some(row.feasible_runs as f64)),
        column(tr!("Runs at 0"), "", &|row| row.zero_runs.map(|count| count as f64)),
        column(tr!("Mean balanced"), "", &mean_balanced).to_digits(6),
        column(tr!("Energy"), "GWh", &|row| row.energy_mwh.filter(|mwh| *mwh != 0.0).map(|mwh| mwh / 1e3)),
        Column::shares(tr!("Supply rate"), rows().map(|row| row.supply_met)),
        Column::shares(tr!("Gap to best known"), rows().map(|row| row.gap)).to_digits(3),
        column(tr!("Time a run"), "s", &|row| row.seconds).to_digits(2),
        column(tr!("Mean rank"), "", &|row| Some(row.mean_rank)).to_digits(3),
        Column::text("p against PSO-CSA", rows().map(|row| row.p_value.map_or("–".into(), p_value))),
    ];
    let goals = model.priorities.iter().enumerate();
    columns.splice(
        1..1,
        goals.map(|(index, goal)| column(&goal.name, tr!("mean score"), &|row| row.scores.get(index).copied())),
    );
    let best = study
        .reference
        .and_then(|reference| reference.value)
        .map_or(String::new(), |value| tr!(" The convex solver finds {}.", significant(value, 8)));
    let note = tr!("Spread is the standard deviation; p is from a two-sided Mann-Whitney test.{best}", best);
    Table::new("study", tr!("Measured here (the paper's Table 3)"), note, columns)
}

fn reported() -> Table {
    let mut columns = vec![Column::text(tr!("Algorithm"), REPORTED.map(|(solver, _)| solver.title()))];
    columns.extend(
        [tr!("Best"), tr!("Worst"), tr!("Mean")]
            .iter()
            .enumerate()
            .map(|(index, name)| Column::numbers(*name, "", REPORTED.map(|(_, row)| row[index]))),
    );
    let note = tr!(
        "Liu et al. (2023) do not give their inflows, levels, weights or settings, so these figures cannot be reproduced. \
                They also report 7.84-12.17% more energy from PSO-CSA."
    );
    Table::new("reported", tr!("Reported in the paper (not comparable)"), note, columns)
}

fn curves(model: &Model, study: &Study, which: usize, name: &str) -> Chart {
    let places: Vec<f64> = study.solvers[0].curves.iter().map(|(evaluations, _)| *evaluations as f64).collect();
    let series = study.solvers.iter().enumerate().map(|(index, (entrant, standing))| {
        let ink = SolverKind::SWARMS
            .into_iter()
            .find(|solver| solver.name() == entrant)
            .map_or(Ink::Nth(index.saturating_sub(4)), Ink::Solver);
        let values =
            standing.curves.iter().map(|(_, values)| values.map_or(f64::NAN, |values| values[which])).collect();
        Series::new(title(entrant), ink, Mark::Line, values)
    });
    let lines = goal_lines(study.reference.and_then(|reference| reference.value), None, places.len());
    let panels = vec![Panel::new(objective_title(model), "", series.chain(lines).collect())];
    let (id, heading) =
        (format!("study-{}", ["best", "worst", "mean"][which]), tr!("{name} of the runs (Figure {})", which + 3, name));
    Chart { digits: 6, ..Chart::new(&id, heading, Axis::Number(tr!("Evaluations").into(), places, 0.0), panels) }
}
