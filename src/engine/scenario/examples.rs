//! The built-in examples.
//!
//! Links name an example and its version, so a released file never changes: a revision is a new entry with a higher
//! version, placed before the old one.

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
    ($name:literal) => {
        Example { name: $name, version: 1, json: include_str!(concat!("../../../scenarios/", $name, ".json")) }
    };
}

/// Every example, in the order they are offered.
pub const ALL: &[Example] = &[
    example!("oroville-2015"),
    example!("paper-2023"),
    example!("oroville-2017-storm"),
    example!("oroville-2001-2019"),
    example!("iguacu-2011-2015"),
    example!("four-reservoir-continuous"),
    example!("four-reservoir-discrete"),
    example!("colorado-2000-2018"),
    example!("oroville-2015-priorities"),
    example!("iguacu-firm-power"),
    example!("iguacu-day-ahead"),
];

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
