//! Finds a repository's projects and source files.

mod options;

pub use options::CheckOptions;
