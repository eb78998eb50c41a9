//! The goals' scores, and the periods in which they are missed.

use super::{Checker, delivered, list, stored};
use serde_json::{Value, json};

/// A goal's score, and each period's miss as a share of its target's size. `firm_power` and `peak` have no target.
struct Scored {
    score: f64,
    misses: Vec<f64>,
}

impl Checker<'_> {
    /// Each goal's score for a result's schedule, whatever goals that was made for.
    pub fn scores(&self, result: &Value) -> Vec<f64> {
        self.goals().iter().map(|goal| self.scored(goal, result).score).collect()
    }

    fn goals(&self) -> &[Value] {
        list(&self.scenario["objective"]["priorities"])
    }

    pub(super) fn check_priorities(&self, result: &Value) {
        assert_eq!(list(&result["priorities"]).len(), self.goals().len(), "{}", self.scenario);
        for (index, (goal, reported)) in self.goals().iter().zip(list(&result["priorities"])).enumerate() {
            let Scored { score, misses } = self.scored(goal, result);
            self.assert_reported(format_args!("the score of goal {index}"), &reported["score"], score);
            let missed: Vec<usize> = (0..misses.len()).filter(|t| misses[*t] > 1e-6).collect();
            assert!(
                reported["periods_missed"] == json!(missed),
                "goal {index} is reported as missed in {}, but its misses are {misses:?}\n{}",
                reported["periods_missed"],
                self.scenario
            );
        }
    }

    fn scored(&self, goal: &Value, result: &Value) -> Scored {
        let kinds = ["supply", "storage", "flow", "power", "firm_power", "peak"];
        let kind = kinds.into_iter().find(|kind| !goal[kind].is_null()).unwrap();
        let subject = &goal[kind];
        let (target, sign) =
            if goal["at_most"].is_null() { (&goal["at_least"], 1.0) } else { (&goal["at_most"], -1.0) };
        let power = |t| list(subject).iter().map(|name| self.power(self.find("links", name), result, t)).sum::<f64>();
        let rate = |t| self.rate(self.find("links", subject), result, t);
        match kind {
            "supply" => self.supply(subject, result),
            "storage" => {
                let node = self.find("nodes", subject);
                self.against(sign, |t| self.storage(target, node, t).unwrap(), |t| stored(node, result, t + 1))
            }
            "flow" => {
                let from = &self.find("links", subject)["from"];
                self.against(sign, |t| self.periods[t].rate_of(self.floor(target, from, t).unwrap()), rate)
            }
            "power" => self.against(sign, |t| self.plain(target, t).unwrap(), power),
            "firm_power" => Scored { score: self.horizon().map(power).fold(f64::INFINITY, f64::min), misses: vec![] },
            _ => Scored { score: self.horizon().map(rate).fold(f64::NEG_INFINITY, f64::max), misses: vec![] },
        }
    }

    /// `sign` is 1 for `at_least`, and -1 for `at_most`.
    fn against(&self, sign: f64, target: impl Fn(usize) -> f64, actual: impl Fn(usize) -> f64) -> Scored {
        let largest = self.horizon().map(&target).fold(0.0, f64::max);
        let size = if largest > 0.0 { largest } else { 1.0 };
        let misses: Vec<f64> = self.horizon().map(|t| (sign * (target(t) - actual(t))).max(0.0) / size).collect();
        Scored { score: misses.iter().map(|miss| self.hedged(*miss)).sum::<f64>() / misses.len() as f64, misses }
    }

    /// A period's miss is that of the demand which fares worst in it.
    fn supply(&self, names: &Value, result: &Value) -> Scored {
        let (mut asked, mut short, mut misses) = (0.0, 0.0, vec![0.0_f64; self.periods.len()]);
        for demand in list(names).iter().map(|name| self.find("demands", name)) {
            for t in self.horizon() {
                let amount = self.water(&demand["amount"], t).unwrap();
                let r = if amount > 0.0 { 1.0 - delivered(demand, result, t) / amount } else { 0.0 };
                (asked, short, misses[t]) = (asked + amount, short + amount * self.hedged(r), misses[t].max(r));
            }
        }
        Scored { score: if asked > 0.0 { short / asked } else { 0.0 }, misses }
    }
}
