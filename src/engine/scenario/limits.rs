//! The sizes past which an input is refused.

use super::{Problem, Problems};

/// Most nodes in a scenario.
pub const NODES: usize = 200;
/// Most links in a scenario.
pub const LINKS: usize = 1_000;
/// Most demands in a scenario.
pub const DEMANDS: usize = 1_000;
/// Most goals in `objective.priorities`.
pub const PRIORITIES: usize = 200;
/// Most periods in a horizon.
pub const PERIODS: usize = 100_000;
/// Most decisions: links and demands, times periods.
pub const DECISIONS: usize = 5_000_000;
/// Most bytes in a file, and in a link or a workbook once unpacked.
pub const BYTES: usize = 50_000_000;
/// Largest magnitude of any number. Products of several stay finite.
pub const MAGNITUDE: f64 = 1e15;

/// The refusal of something larger than [`BYTES`].
pub fn too_large(what: &str) -> Problems {
    Problems::one("", tr!("{what} is larger than the limit of 50 MB.", what))
}

/// Refuses a scenario with too many parts.
pub fn check_counts(nodes: usize, links: usize, demands: usize, periods: usize) -> Result<(), Problems> {
    let decisions = (links + demands).saturating_mul(periods);
    let counts = [
        ("nodes", nodes, NODES, "200 nodes"),
        ("links", links, LINKS, "1,000 links"),
        ("demands", demands, DEMANDS, "1,000 demands"),
        ("time.periods", periods, PERIODS, "100,000 periods"),
        ("time.periods", decisions, DECISIONS, tr!("5 million decisions (links and demands, times periods)")),
    ];
    let past = counts.iter().filter(|(_, count, limit, _)| count > limit);
    Problems::check(
        past.map(|(path, count, _, words)| {
            Problem::new(*path, tr!("{count} is past the limit of {words}.", count, words))
        })
        .collect(),
    )
}
