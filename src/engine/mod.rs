//! All that Tailrace does. It is public only so that this crate's own programs can reach it, and may change in any release.
//!
//! Each module uses only those before it: [`scenario`], [`import`], [`model`], [`solve`], [`operate`],
//! [`analysis`], [`report`].

pub mod analysis;
pub mod import;
pub mod model;
pub mod operate;
pub mod report;
pub mod scenario;
pub mod solve;

#[cfg(test)]
mod generated;
