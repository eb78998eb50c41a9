//! All that Tailrace does. It is public only so that this crate's own programs can reach it, and may change in any release.
//!
//! Each module uses only those before it: [`language`], [`scenario`], [`import`], [`model`], [`solve`], [`operate`],
//! [`analysis`], [`report`].

#[macro_use]
pub mod language;

pub mod analysis;
pub mod import;
pub mod model;
pub mod operate;
pub mod report;
pub mod scenario;
pub mod solve;
mod sorting;

#[cfg(test)]
mod generated;
