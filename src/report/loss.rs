//! A direction that an exported type has lost since a baseline.

use serde::{Deserialize, Serialize};

use super::Variance;

/// A type parameter that no longer allows a direction which it allowed in the baseline.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct VarianceLoss {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub package: String,
    pub declaration: String,
    pub parameter: String,
    pub old: Variance,
    pub new: Variance,
    pub message: String,
}
