//! The Rust API of format 1, kept as it was released. Nothing here does any work: each function converts its arguments,
//! calls the engine, and converts the answer back.
//!
//! A type that has not changed since is the engine's own, re-exported. Before such a type gains a field or a variant,
//! give it a twin here with `mirror!`. `scripts/compat` and `tests/frozen/program-1.rs` fail if that is forgotten.
//! A released trait, and a type that its methods take or give, has no public path in the engine: with one, it counts as sealed.
#![allow(missing_docs, reason = "a twin's fields and methods are described on the engine's type")]

#[macro_use]
mod convert;

pub mod analysis;
pub mod import;
pub mod model;
pub mod report;
pub mod scenario;
pub mod solve;
