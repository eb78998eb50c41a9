//! Running a river one period at a time, without knowing what comes next. `docs/operating.md` gives the methods.

pub mod allocation;
mod river;
mod simplex;
pub mod stochastic;

pub use river::River;
