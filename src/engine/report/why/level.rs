//! Why a reservoir stands where it does.

use super::holds::{Holds, NEAR, UNRANKED, Way};
use crate::engine::language::paragraph;

pub(super) fn explain(holds: &Holds, n: usize, t: usize) -> String {
    let (model, outcome, node) = (holds.model, holds.outcome, &holds.model.nodes[n]);
    let (name, when, schedule) = (&node.name, holds.when(t), &outcome.schedule);
    let entering = holds.flow(holds.report.entering(n, t), t);
    if !node.is_reservoir {
        return tr!(
            "{name} stores nothing, so it passes on the {entering} that reaches it in {when}.",
            name,
            entering,
            when
        );
    }
    let leaving = holds.flow(node.leaving(|l| schedule.flow[l][t], |d| schedule.delivered[d][t]), t);
    let (start, end) = (outcome.storage[n][t], outcome.storage[n][t + 1]);
    let level = holds.report.height(n, end);
    let movement = match end - start {
        change if change.abs() <= NEAR * node.live_storage() + model.tolerance => {
            tr!(
                "{name} stays at {level} in {when}: {entering} comes in, and {leaving} is let out.",
                name,
                level,
                when,
                entering,
                leaving
            )
        }
        change if change > 0.0 => {
            tr!(
                "{name} rises to {level} in {when}: {entering} comes in, and {leaving} is let out.",
                name,
                level,
                when,
                entering,
                leaving
            )
        }
        _ => tr!(
            "{name} falls to {level} in {when}: {entering} comes in, and {leaving} is let out.",
            name,
            level,
            when,
            entering,
            leaving
        ),
    };
    let loss = outcome.loss[n][t];
    let losses = (loss > model.tolerance).then(|| tr!("It loses {} to evaporation and seepage.", holds.flow(loss, t)));
    paragraph(&[Some(movement), losses, Some(purpose(holds, n, t))].into_iter().flatten().collect::<Vec<_>>())
}

/// What holds it now, or else the limit that it is on its way to.
fn purpose(holds: &Holds, n: usize, t: usize) -> String {
    if let Some(cause) = holds.storage(n, t, Way::Up, UNRANKED) {
        return tr!("It goes no higher because {cause}.", cause);
    }
    if let Some(cause) = holds.storage(n, t, Way::Down, UNRANKED) {
        return tr!("It goes no lower because {cause}.", cause);
    }
    match (holds.next_hold(n, t, Way::Down), holds.next_hold(n, t, Way::Up)) {
        (Some((low, cause)), high) if high.as_ref().is_none_or(|(high, _)| low < *high) => {
            tr!("What it holds is needed later: {cause}.", cause)
        }
        (_, Some((_, cause))) => tr!("The room that it has is needed later: {cause}.", cause),
        _ => tr!("It reaches no limit from then on.").into(),
    }
}
