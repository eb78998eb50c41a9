//! The built-in examples.
//!
//! Links name an example and its version, so a released file never changes: a revision gets a higher version, and the
//! file before it moves to a folder named for its own.

use super::Scenario;

/// A frozen scenario that ships with Tailrace.
#[derive(Debug)]
pub struct Example {
    /// Its name on the command line and in embeds.
    pub name: &'static str,
    /// Its version in links.
    pub version: u32,
    /// The file.
    pub json: &'static str,
}

macro_rules! example {
    ($name:literal, $version:literal $(, $folder:literal)?) => {
        Example { name: $name, version: $version, json: include_str!(concat!("../../../scenarios/", $($folder,)? $name, ".json")) }
    };
}

/// Every example, in the order they are offered.
pub const ALL: &[Example] = &[
    example!("oroville-2015", 2),
    example!("paper-2023", 2),
    example!("oroville-2017-storm", 1),
    example!("oroville-2001-2019", 2),
    example!("iguacu-2011-2015", 2),
    example!("four-reservoir-continuous", 2),
    example!("four-reservoir-discrete", 2),
    example!("colorado-2000-2018", 1),
    example!("oroville-2015-priorities", 1),
    example!("iguacu-firm-power", 2),
    example!("iguacu-day-ahead", 2),
];

/// The versions that only links still name.
pub const EARLIER: &[Example] = &[
    example!("oroville-2015", 1, "version-1/"),
    example!("paper-2023", 1, "version-1/"),
    example!("oroville-2001-2019", 1, "version-1/"),
    example!("iguacu-2011-2015", 1, "version-1/"),
    example!("four-reservoir-continuous", 1, "version-1/"),
    example!("four-reservoir-discrete", 1, "version-1/"),
    example!("iguacu-firm-power", 1, "version-1/"),
    example!("iguacu-day-ahead", 1, "version-1/"),
];

/// Every version of every example.
pub fn versions() -> impl Iterator<Item = &'static Example> {
    EARLIER.iter().chain(ALL)
}

/// The newest example of this name.
pub fn find(name: &str) -> Option<&'static Example> {
    ALL.iter().find(|example| example.name == name)
}

impl Example {
    /// The scenario in the file.
    pub fn scenario(&self) -> Scenario {
        Scenario::from_json(self.json).expect("built-in examples are valid")
    }
}
