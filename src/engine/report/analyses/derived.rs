//! Derived rules: their charts, and how they fare beside the standard policy.

use super::Exhibit;
use super::hindcast::{Group, comparison};
use crate::engine::analysis::derive::Derived;
use crate::engine::analysis::policy::Policy;
use crate::engine::analysis::training::at_least_a_year;
use crate::engine::model::Model;
use crate::engine::report::zones::{curves_table, rule_charts, zones_table};
use crate::engine::report::{System, percent, significant};
use crate::engine::scenario::{FORMAT, Problems, Scenario};

/// The scenario with its rules filled in.
pub fn with_rules(model: &Model, derived: &Derived) -> Scenario {
    Scenario { format: FORMAT, rules: serde_json::from_str(&derived.rules).ok(), ..(*model.scenario).clone() }
}

/// For people. The charts and tables have ids of their own, apart from those of the scenario's rules.
pub fn derived(model: &Model, derived: &Derived, system: System) -> Result<Exhibit, Problems> {
    let ruled = at_least_a_year(&Model::for_operating(&with_rules(model, derived), 0.0)?);
    let group = |(is_seen, policy): (bool, Policy)| {
        let runs =
            derived.scores.iter().filter(|(own, run)| (*own, run.policy) == (is_seen, policy)).map(|(_, run)| run);
        let title = format!("{}, {}", policy.title(), if is_seen { &derived.years } else { tr!("other years") });
        Some(Group { policy, title, runs: runs.collect() }).filter(|group| !group.runs.is_empty())
    };
    let groups: Vec<Group> = [true, false]
        .into_iter()
        .flat_map(|is_seen| [Policy::Standard, Policy::Rules].map(|policy| (is_seen, policy)))
        .filter_map(group)
        .collect();
    let (settings, years) = (&derived.settings, &derived.years);
    let search = tr!(
        "{} (seed {}, {} evaluations)",
        settings.solver.title(),
        settings.seed.unwrap_or(0),
        significant(settings.evaluations as f64, 1)
    );
    let mut story: Vec<String> = derived.warnings.iter().map(|warning| tr!("Warning: {warning}", warning)).collect();
    let is_no_gain = matches!(&groups[..], [standard, rules, ..] if rules.decisive_goal(model, standard).is_none() && rules.cost(model, None) >= standard.cost(model, None));
    story.push(match derived.are_own {
        true => tr!("{search} found nothing better than the scenario's own rules on {years}.", search, years),
        false if is_no_gain => {
            tr!(
                "{search} found no rules better than the standard policy on {years}. More evaluations may.",
                search,
                years
            )
        }
        false => tr!("{search} derived these rules from {years}.", search, years),
    });
    for (pair, which) in
        groups.chunks(2).zip([tr!("On those same years, which flatters them,"), tr!("On the record's other years")])
    {
        let [standard, rules] = pair else { continue };
        let goal = rules.decisive_goal(model, standard);
        let on = goal.map_or(String::new(), |index| tr!(" on \"{}\"", model.priorities[index].name));
        let [theirs, own] = [standard, rules].map(|group| significant(group.standing(model, goal), 5));
        let verdict = if rules.cost(model, goal) < standard.cost(model, goal) {
            tr!("better than")
        } else {
            tr!("no better than")
        };
        let supply = [standard, rules].map(|group| group.mean(|run| run.summary.supply_met));
        let supply = supply[1].zip(supply[0]).map_or(String::new(), |(own, theirs)| {
            tr!(", and meet {} of supply against its {}", percent(own), percent(theirs))
        });
        story.push(tr!(
            "{which} they score {own}{on}, {verdict} the standard policy's {theirs}{supply}.",
            which,
            own,
            on,
            verdict,
            theirs,
            supply
        ));
    }
    story.extend((groups.len() == 2).then(|| tr!("For a fair score, derive them from only some of the years.").into()));
    let (mut charts, mut zones) = (rule_charts(&ruled, system), zones_table(&ruled, system));
    charts.iter_mut().map(|chart| &mut chart.id).chain([&mut zones.id]).for_each(|id| id.insert_str(0, "derived-"));
    let scores = crate::engine::report::Table { id: "derived-scores".into(), ..comparison(model, &groups, system) };
    let curves = crate::engine::report::Table { id: "derived-curves".into(), ..curves_table(&ruled, system) };
    Ok(Exhibit { story, tables: vec![zones, curves, scores], charts })
}
