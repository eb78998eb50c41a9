//! How one schedule differs from another, in a sentence.

use super::Report;
use super::numbers::{energy, percent};
use crate::engine::analysis::Summary;
use crate::engine::language::listed;
use crate::engine::model::{Model, Outcome, SCORE_TOLERANCE};

impl Report<'_> {
    /// The other schedule may be for another scenario. `name` is the other's, in lower case.
    pub fn against(&self, name: &str, other_model: &Model, other: &Outcome) -> String {
        let mut changes: Vec<String> = self.differing_goal(other_model, other).into_iter().collect();
        changes.extend(self.differing_totals(other_model, other));
        let changes = if changes.is_empty() { tr!("the same totals").into() } else { listed(&changes) };
        match other.violations.len() {
            0 => tr!("Against {name}: {changes}.", name, changes),
            1 => tr!("Against {name}, which misses a limit: {changes}.", name, changes),
            count => tr!("Against {name}, which misses limits {count} times: {changes}.", name, count, changes),
        }
    }

    fn differing_goal(&self, other_model: &Model, other: &Outcome) -> Option<String> {
        self.model.priorities.iter().zip(&self.findings.outcome.rank.scores).find_map(|(goal, ours)| {
            let theirs = other.rank.scores[other_model.priorities.iter().position(|other| other.name == goal.name)?];
            let name = &goal.name;
            ((ours - theirs).abs() > SCORE_TOLERANCE * goal.scale(theirs)).then(|| {
                if *ours < theirs {
                    tr!("\"{name}\" better served", name)
                } else {
                    tr!("\"{name}\" worse served", name)
                }
            })
        })
    }

    fn differing_totals(&self, other_model: &Model, other: &Outcome) -> Vec<String> {
        let (model, outcome) = (self.model, &self.findings.outcome);
        let (ours, theirs) = (Summary::new(model, outcome), Summary::new(other_model, other));
        let gain = ours.energy_mwh - theirs.energy_mwh;
        let made = (gain.abs() > 1e-6 * ours.energy_mwh.abs() + 1e-9).then(|| match energy(gain.abs()) {
            amount if gain > 0.0 => tr!("{amount} more energy", amount),
            amount => tr!("{amount} less energy", amount),
        });
        let shares = |ours: Option<f64>, theirs: Option<f64>| {
            ours.map(percent).zip(theirs.map(percent)).filter(|(ours, theirs)| ours != theirs)
        };
        let supply = shares(ours.supply_met, theirs.supply_met)
            .map(|(ours, theirs)| tr!("{ours} of supply met instead of {theirs}", ours, theirs));
        let ecology = shares(ours.ecology_met, theirs.ecology_met)
            .map(|(ours, theirs)| tr!("{ours} of ecology met instead of {theirs}", ours, theirs));
        let kept = outcome.final_storage().iter().sum::<f64>() - other.final_storage().iter().sum::<f64>();
        let left = (kept.abs() > 1e3 * model.tolerance).then(|| match self.system.volume().say(kept.abs()) {
            amount if kept > 0.0 => tr!("{amount} more water left at the end", amount),
            amount => tr!("{amount} less water left at the end", amount),
        });
        let benefit =
            self.benefit(outcome).zip(self.benefit(other).filter(|_| other_model.goals.kind == model.goals.kind));
        let benefit = benefit.filter(|(ours, theirs)| ours != theirs);
        let benefit = benefit.map(|(ours, theirs)| tr!("a benefit of {ours} instead of {theirs}", ours, theirs));
        [made, supply, ecology, left, benefit].into_iter().flatten().collect()
    }
}
