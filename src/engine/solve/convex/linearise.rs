//! One step's programme: head and evaporation made linear about a guess.

use super::aim::Aim;
use super::frame::Frame;
use super::ranges::Ranges;
use crate::engine::model::{Machine, Model, Outcome};
use crate::engine::solve::programme::{Expr, Span};

/// The point about which the model is made linear.
#[derive(Debug, Clone)]
pub struct Guess {
    pub storage: Vec<Vec<f64>>,
    pub flow: Vec<Vec<f64>>,
    /// Whether a node's losses take all its water. Where this is open, losses may fall short for free.
    pub dry: Vec<Vec<Option<bool>>>,
}

impl Guess {
    /// No flow, and each storage a share of the way up its range. What may or may not dry up is taken as `dry`.
    pub fn level_with(ranges: &Ranges, share: f64, dry: Option<bool>) -> Self {
        Self {
            storage: ranges.storage.iter().map(|spans| spans.iter().map(|span| span.at(share)).collect()).collect(),
            flow: ranges.flow.iter().map(|spans| vec![0.0; spans.len()]).collect(),
            dry: ranges.dry.iter().map(|known| known.iter().map(|known| known.or(dry)).collect()).collect(),
        }
    }

    /// A simulated schedule. A node that is just dry, with its losses met in full, is on the edge between the two
    /// cases, and takes the one it did not have in `before`.
    pub fn at(model: &Model, ranges: &Ranges, outcome: &Outcome, before: Option<&Self>) -> Self {
        let dry = |n: usize, t: usize| {
            let (node, schedule, storage) = (&model.nodes[n], &outcome.schedule, &outcome.storage[n]);
            let full = node.full_loss(t, storage[t], storage[t + 1]);
            let remaining = storage[t + 1] + node.leaving(|l| schedule.flow[l][t], |d| schedule.delivered[d][t]);
            let on_edge = outcome.loss[n][t] > full * (1.0 - 1e-6);
            let was_dry = before.is_some_and(|before| before.dry[n][t] == Some(true));
            // A reservoir overdrawn by a negative inflow, in a least-violating plan, loses nothing more.
            (remaining >= -model.tolerance).then_some(full > 0.0 && remaining <= 1e-6 * full && !(on_edge && was_dry))
        };
        let each = |(n, known): (usize, &Vec<Option<bool>>)| {
            known.iter().enumerate().map(|(t, known)| known.or_else(|| dry(n, t))).collect()
        };
        Self {
            storage: outcome.storage.clone(),
            flow: outcome.schedule.flow.clone(),
            dry: ranges.dry.iter().enumerate().map(each).collect(),
        }
    }

    fn mean(&self, n: usize, t: usize) -> f64 {
        0.5 * (self.storage[n][t] + self.storage[n][t + 1])
    }
}

/// For each node, whether the programme depends on its storage in a way that is not linear.
pub fn bends(model: &Model, aim: &Aim) -> Vec<bool> {
    let counts_energy = (0..model.periods()).any(|t| aim.counts_energy(t));
    let gives_head = |n| {
        counts_energy && model.links.iter().filter_map(|link| link.machine).any(|m| m.upper == n || m.lower == Some(n))
    };
    let each = model.nodes.iter().enumerate();
    each.map(|(n, node)| {
        !node.curve.is_constant() && (gives_head(n) || node.evaporation.iter().any(|depth| *depth != 0.0))
    })
    .collect()
}

pub fn programme<'a>(model: &'a Model, aim: &'a Aim, ranges: &Ranges, guess: &Guess) -> Frame<'a> {
    let mut frame = Frame::new(model, aim, ranges);
    for t in 0..model.periods() {
        for (n, node) in model.nodes.iter().enumerate() {
            let mut loss = Expr::from(node.full_loss(t, guess.storage[n][t], guess.storage[n][t + 1]));
            if node.evaporation[t] != 0.0 && !node.curve.is_constant() {
                loss =
                    and_change(loss, &frame, guess, n, t, node.evaporation[t] * node.curve.slopes(guess.mean(n, t)).1);
            }
            match guess.dry[n][t] {
                Some(true) => drop(frame.dry_balance(n, t, loss)),
                Some(false) => frame.balance(n, t, &loss),
                None => {
                    let relief = frame
                        .programme
                        .variable(Span::new(0.0, loss.constant.max(frame.programme.span(&loss).low).max(0.0)));
                    frame.balance(n, t, &loss.plus(relief, -1.0));
                }
            }
        }
        for (l, link) in model.links.iter().enumerate().filter(|_| aim.counts_energy(t)) {
            if let Some(machine) = &link.machine {
                let energy = energy(&mut frame, guess, machine, l, t, aim.energy[t] <= 0.0);
                frame.earn(t, &energy);
            }
        }
    }
    frame.close();
    frame
}

/// `sum` plus `slope` times the change in a node's mean storage from the guess.
fn and_change(mut sum: Expr, frame: &Frame, guess: &Guess, n: usize, t: usize, slope: f64) -> Expr {
    sum.constant -= slope * guess.mean(n, t);
    sum.plus(frame.storage[n][t], 0.5 * slope).plus(frame.storage[n][t + 1], 0.5 * slope)
}

fn energy(frame: &mut Frame, guess: &Guess, machine: &Machine, l: usize, t: usize, is_wanted: bool) -> Expr {
    let model = frame.model;
    let drop = machine.drop(|n| model.nodes[n].curve.level(guess.mean(n, t)));
    let (rate, flow) = (machine.sign() * machine.rate, guess.flow[l][t]);
    let mut energy = Expr::default().plus(frame.flow[l][t], rate * drop.max(0.0));
    for (n, side) in [(Some(machine.upper), 1.0), (machine.lower, -1.0)] {
        if let Some(n) = n.filter(|n| !model.nodes[*n].curve.is_constant()) {
            let slope = if drop < 0.0 { 0.0 } else { model.nodes[n].curve.slopes(guess.mean(n, t)).0 };
            energy = and_change(energy, frame, guess, n, t, side * rate * flow * slope);
        }
    }
    let (capacity, reach) = (machine.capacity * model.hours[t], frame.programme.span(&energy));
    if reach.high <= capacity {
        energy
    } else if is_wanted {
        let capped = frame.programme.variable(Span::new(reach.low.min(capacity) - 0.01 * reach.width(), capacity));
        frame.programme.not_negative(energy.plus(capped, -1.0));
        Expr::of(capped)
    } else if rate * flow * drop >= capacity {
        // Unwanted energy is the lesser of two costs. The one that holds at the guess never understates it.
        Expr::from(capacity)
    } else {
        energy
    }
}
