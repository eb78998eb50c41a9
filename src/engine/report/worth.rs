//! The unit of what a schedule is worth, where it has one that people use.

use super::Report;
use crate::engine::scenario::ObjectiveKind;

/// The currency that some notes give for prices, as in "R$/MWh" or "EUR per MWh". A scenario has no field for it.
fn currency(notes: &str) -> Option<&str> {
    let before = ["/MWh", " per MWh"].iter().find_map(|ending| Some(notes.split_once(ending)?.0))?;
    let word = before.rsplit([' ', '(', '\n']).next()?;
    let is_code = word.len() == 3 && word.bytes().all(|letter| letter.is_ascii_uppercase());
    let is_sign = word.chars().count() <= 3 && word.ends_with(['$', '€', '£', '¥', '₹', '元']);
    (is_code || is_sign).then_some(word)
}

impl Report<'_> {
    /// Whether the benefit is the energy and nothing else: a price of 1, and no other value or cost.
    pub(super) fn is_benefit_energy(&self) -> bool {
        let model = self.model;
        let mut values =
            model.links.iter().map(|link| &link.value).chain(model.demands.iter().map(|demand| &demand.value));
        model.goals.price.iter().all(|price| *price == 1.0)
            && values.all(|own| own.iter().all(|value| *value == 0.0))
            && model.nodes.iter().all(|node| node.final_value == 0.0)
            && !model.has_flood_limits()
    }

    /// The currency of the benefit, if the scenario's notes name one.
    pub(super) fn currency(&self) -> Option<&str> {
        currency(self.model.scenario.notes.as_deref()?)
    }

    /// A unit for gains in the objective, and how many of it one unit of the objective is worth.
    pub(super) fn worth_unit(&self) -> Option<(String, f64)> {
        let goals = &self.model.goals;
        match goals.kind {
            ObjectiveKind::Benefit if self.is_benefit_energy() => Some(("MWh".into(), 1.0)),
            ObjectiveKind::Benefit => Some((self.currency().unwrap_or(tr!("units of value")).into(), 1.0)),
            ObjectiveKind::Balanced if goals.weights.energy > 0.0 && goals.installed_mwh > 0.0 => {
                Some(("MWh".into(), goals.installed_mwh / goals.weights.energy))
            }
            _ => None,
        }
    }
}

#[test]
fn a_currency_is_read_only_where_the_notes_name_one() {
    let notes = ["Prices are in R$/MWh.", "Spot (EUR per MWh)", "We use 4 m3/MWh.", "Prices per MWh", "None"];
    assert_eq!(notes.map(currency), [Some("R$"), Some("EUR"), None, None, None]);
}
