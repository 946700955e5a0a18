//! Audits TypeScript monorepos for code that type-checks only because parameters are bivariant.
//!
//! ```no_run
//! # fn main() -> Result<(), bivar::Error> {
//! let report = bivar::Audit::new("path/to/repository").exclude("*.test.ts").run()?;
//! for finding in report.findings() {
//!     println!("{}:{}: {}", finding.file, finding.line, finding.message);
//! }
//! # Ok(())
//! # }
//! ```

#![warn(missing_docs)]

mod analysis;
mod audit;
mod checker;
mod cli;
mod discover;
mod error;
mod fix;
#[cfg(test)]
mod fuzz;
mod languages;
mod library;
mod lsp;
mod program;
mod report;
mod syntax;
mod text;

#[doc(hidden)]
pub use cli::run_command_line;
pub use error::Error;
pub use library::{Audit, Report};
pub use report::{Finding, Rule, Variance, VarianceRow};
