//! The report: its model, the plan that follows from it, its comparison with earlier ones, and its formats.
//! Nothing here looks at a program, so a merged report is written exactly as a fresh one is.

pub mod baseline;
mod causes;
pub mod checkout;
pub mod diff;
pub mod fingerprint;
mod format;
pub mod history;
mod loss;
pub mod merge;
mod model;
mod next_steps;
mod obstacles;
mod plan;
mod problem_kinds;
pub mod programs;
mod relocate;
pub mod risk;
pub mod store;
mod tally;
pub mod trust;
mod vocabulary;

pub use causes::{Edit, Hunk, Trial, TrialResult, next_step};
pub use format::{Format, MAX_SARIF_RESULTS, to_json, write};
pub use loss::VarianceLoss;
pub use model::*;
pub use plan::complete;
pub use relocate::relocate;
pub use vocabulary::*;
