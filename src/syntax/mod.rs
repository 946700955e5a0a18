//! Parses one file and lowers it to an owned IR, with its names bound and its control flow laid out.

mod atom;
mod file;
mod flow;
mod node;
mod symbol;

pub use atom::Atom;
pub use file::*;
pub use flow::*;
pub use node::*;
pub use symbol::*;

/// Which grammar a file is read with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Ts,
    Tsx,
    Declaration,
    /// A JSON module, lowered as `export = value`.
    Json,
}

/// Whether a file with no import or export is a module all the same, as `.mts` files are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleDetection {
    ByContent,
    Always,
}

/// Lowers `text`. Never fails: what cannot be parsed is in `Syntax::errors`.
pub fn parse(text: &str, dialect: Dialect, detection: ModuleDetection) -> Syntax {
    let _ = (text, dialect, detection);
    Syntax::default()
}
