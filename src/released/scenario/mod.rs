//! What people write: scenario format 1, its units and calendar, the built-in examples, and links.

mod calendar;
mod format;
mod settings;

pub use crate::engine::scenario::{
    AreaUnit, Bounds, DepthUnit, LevelUnit, Measure, ObjectiveKind, Problem, Problems, Quantity, Returns, Sector,
    SectorWeights, SolverKind, Unit, Values, WaterUnit, Weights, nearest_hint, parse_date,
};
pub use calendar::{Calendar, Step};
pub(super) use format::refuse_later;
pub use format::{
    Demand, FORMAT, Link, Node, Objective, Pump, Scenario, Series, SeriesTable, Storage, Time, Turbine, Units,
};

pub use settings::Settings;

/// The sizes past which an input is refused.
pub mod limits {
    pub use crate::engine::scenario::limits::{
        BYTES, DECISIONS, DEMANDS, LINKS, MAGNITUDE, NODES, PERIODS, check_counts, too_large,
    };
}

/// The built-in examples that are in format 1, each in its first version.
pub mod examples {
    use super::Scenario;
    use crate::engine::scenario::examples as engine;

    /// A frozen scenario that ships with Tailrace.
    #[derive(Debug)]
    pub struct Example {
        pub name: &'static str,
        pub version: u32,
        pub json: &'static str,
    }

    const fn released(example: &engine::Example) -> Example {
        Example { name: example.name, version: example.version, json: example.json }
    }

    /// Every example, in the order they are offered.
    pub const ALL: &[Example] = &[
        released(&engine::EARLIER[0]),
        released(&engine::EARLIER[1]),
        released(&engine::ALL[2]),
        released(&engine::EARLIER[2]),
        released(&engine::EARLIER[3]),
        released(&engine::EARLIER[4]),
        released(&engine::EARLIER[5]),
    ];

    /// The example of this name.
    pub fn find(name: &str) -> Option<&'static Example> {
        ALL.iter().find(|example| example.name == name)
    }

    impl Example {
        /// The scenario in the file.
        pub fn scenario(&self) -> Scenario {
            Scenario::from_json(self.json).expect("built-in examples are valid")
        }
    }
}

/// Links: a scenario, its settings and the open view, in a URL's fragment.
pub mod share {
    use super::{Problems, Scenario, Settings, refuse_later};
    use crate::engine::scenario::Genes;
    use crate::engine::scenario::share as engine;
    use crate::released::convert::Convert;
    use serde::{Deserialize, Serialize};

    pub use engine::{SAFE_LENGTH, is_link};

    mirror! {
        /// All that a link holds.
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
        pub struct Shared = engine::Shared {
            pub scenario: Scenario,
            #[serde(default)]
            pub settings: Settings,
            pub view: Option<String>,
            pub period: Option<usize>,
        }
    }

    impl Shared {
        forward! { engine::Shared: pub fn fragment(&self) -> String; }

        /// Reads a link or its fragment.
        pub fn from_link(link: &str) -> Result<Self, Problems> {
            let shared = engine::Shared::from_link(link)?;
            if shared.settings.genes != Genes::Releases {
                let message = "is not among these settings. Open the link with `tailrace::api::Scenario::open`.";
                return Err(Problems::one("settings.genes", message));
            }
            refuse_later(shared.scenario.format.into()).map(|()| shared.convert())
        }
    }
}
