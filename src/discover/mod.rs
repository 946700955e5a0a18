//! Finds a repository's projects and source files.

mod encoding;
mod lines;
mod options;
mod repository;
mod settings;

pub use encoding::{Decoded, Encoding, ReadError, decode, read_text, splice};
pub use lines::LineIndex;
pub use options::CheckOptions;
pub use repository::*;
pub use settings::*;
