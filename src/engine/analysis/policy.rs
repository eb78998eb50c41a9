//! The ways to run a river that can be compared.

use crate::engine::model::{Model, Outcome};
use crate::engine::operate::River;
use crate::engine::solve::task::Work;
use serde::{Deserialize, Serialize};

/// A way to run the river.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Policy {
    /// Serve demands now, store the rest, spill when full.
    #[default]
    Standard,
    /// The same, but for what the scenario's rules say.
    Rules,
    /// Each period, optimise the coming twelve months on a cautious forecast from earlier inflows.
    Rolling,
    /// Balance each release against the worth of stored water, as learnt from a record.
    Stochastic,
    /// Optimise the whole record at once.
    Foresight,
}

impl Policy {
    /// From the least knowledge to the most.
    pub const ALL: [Self; 5] = [Self::Standard, Self::Rules, Self::Rolling, Self::Stochastic, Self::Foresight];

    /// Its name in flags and JSON.
    pub fn name(self) -> &'static str {
        ["standard", "rules", "rolling", "stochastic", "foresight"][self as usize]
    }

    /// Its name in tables and legends.
    pub fn title(self) -> &'static str {
        [
            tr!("Standard policy"),
            tr!("Operating rules"),
            tr!("Rolling re-planning"),
            tr!("Learnt policy"),
            tr!("Perfect foresight"),
        ][self as usize]
    }
}

/// The standard operating policy: serve demands now, store the rest, and spill when full.
///
/// In a shortage it follows the priorities, and then serves demands in order of weight; equal weights share alike. Water
/// in a flood pool is let out as fast as the safe flow allows. It looks ahead only as far as water takes to arrive, with
/// the inflow staying as it is, so it may miss a final storage or a later limit.
pub async fn standard(model: &Model, work: &Work, progress: &dyn Fn(f64)) -> Outcome {
    River::new(model).run(&[], work, progress).await
}

/// The standard policy, but for what the scenario's rules say.
pub async fn by_rules(model: &Model, work: &Work, progress: &dyn Fn(f64)) -> Outcome {
    River::new(model).run(&model.rules, work, progress).await
}
