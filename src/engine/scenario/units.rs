//! Units, and their factors to the model's own: hm3, metres and km2.

use serde::{Deserialize, Serialize};

const FOOT: f64 = 0.3048;
const CUBIC_FOOT: f64 = FOOT * FOOT * FOOT;
const ACRE_FOOT: f64 = 43_560.0 * CUBIC_FOOT;
const US_GALLON: f64 = 0.003_785_411_784;
const DAY: f64 = 86_400.0;

/// What a unit measures, with its size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Measure {
    /// A volume, in hm3.
    Volume(f64),
    /// A rate, in m3/s.
    Rate(f64),
    /// A depth of evaporation, in metres.
    Depth(f64),
    /// A level, in metres.
    Level(f64),
    /// An area, in km2.
    Area(f64),
}

impl Measure {
    /// The size alone.
    pub fn factor(self) -> f64 {
        let (Self::Volume(f) | Self::Rate(f) | Self::Depth(f) | Self::Level(f) | Self::Area(f)) = self;
        f
    }
}

macro_rules! units {
    ($($variant:ident $name:literal $measure:expr;)*) => {
        /// Any unit that Tailrace knows.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[allow(missing_docs)]
        pub enum Unit { $(#[serde(rename = $name)] $variant,)* }

        impl Unit {
            /// Every unit.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name in a scenario.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it measures, and its size.
            pub fn measure(self) -> Measure {
                use Measure::*;
                match self { $(Self::$variant => $measure,)* }
            }
        }
    };
}

units! {
    Hm3 "hm3" Volume(1.0);
    M3 "m3" Volume(1e-6);
    TenThousandM3 "1e4 m3" Volume(1e-2);
    HundredMillionM3 "1e8 m3" Volume(100.0);
    Megalitre "ML" Volume(1e-3);
    AcreFoot "af" Volume(ACRE_FOOT / 1e6);
    ThousandAcreFeet "taf" Volume(ACRE_FOOT / 1e3);
    M3PerSecond "m3/s" Rate(1.0);
    Cfs "cfs" Rate(CUBIC_FOOT);
    MegalitresPerDay "ML/d" Rate(1e3 / DAY);
    Mgd "mgd" Rate(1e6 * US_GALLON / DAY);
    Millimetre "mm" Depth(1e-3);
    Inch "in" Depth(0.0254);
    Metre "m" Level(1.0);
    Foot "ft" Level(FOOT);
    Km2 "km2" Area(1.0);
    Hectare "ha" Area(0.01);
    Acre "acre" Area(43_560.0 * FOOT * FOOT / 1e6);
}

/// The few units that may be a document's default for one kind of quantity. The first is the default.
macro_rules! choice {
    ($(#[$doc:meta])* $choice:ident: $first:ident $first_name:literal $(, $variant:ident $name:literal)*) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[allow(missing_docs)]
        pub enum $choice {
            #[default]
            #[serde(rename = $first_name)]
            $first,
            $(#[serde(rename = $name)] $variant,)*
        }

        impl $choice {
            /// The same unit, among all units.
            pub fn unit(self) -> Unit {
                match self { Self::$first => Unit::$first, $(Self::$variant => Unit::$variant,)* }
            }
        }
    };
}

choice! {
    /// A unit of volume.
    WaterUnit: Hm3 "hm3", M3 "m3", TenThousandM3 "1e4 m3", HundredMillionM3 "1e8 m3", Megalitre "ML",
    AcreFoot "af", ThousandAcreFeet "taf"
}
choice! {
    /// A unit of flow.
    FlowUnit: M3PerSecond "m3/s", Cfs "cfs", MegalitresPerDay "ML/d", Mgd "mgd"
}
choice! {
    /// A unit of level.
    LevelUnit: Metre "m", Foot "ft"
}
choice! {
    /// A unit of area.
    AreaUnit: Km2 "km2", Hectare "ha", Acre "acre"
}
choice! {
    /// A unit of evaporation depth.
    DepthUnit: Millimetre "mm", Inch "in"
}

/// The units of the numbers that name none of their own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Units {
    /// For storage, curves, and flows given as a volume per period.
    pub water: WaterUnit,
    /// For levels, tailwater and head loss.
    pub level: LevelUnit,
    /// For surface areas.
    pub area: AreaUnit,
    /// For evaporation.
    pub depth: DepthUnit,
    /// For a link's flows that are not series, and for the flows in its tables. Default m3/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<FlowUnit>,
}
