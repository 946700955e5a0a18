//! Parses one file and lowers it to an owned IR, with its names bound and its control flow laid out.

mod atom;
mod embedded;
mod file;
mod flow;
mod jsdoc;
mod lower;
mod nesting;
mod node;
mod outline;
mod parser;
mod places;
mod reference;
mod symbol;
#[cfg(test)]
mod tests;
mod tokens;

pub use atom::Atom;
pub use embedded::{Embedding, Role, inspect};
pub use file::*;
pub use flow::*;
pub use node::*;
pub use outline::{Outline, outline, outline_module};
pub use parser::{STACK_BYTES, early_errors, parse, parse_piece, redeclarations};
pub use places::{Place, Places};
pub use reference::Reference;
pub use symbol::*;

/// Which grammar a file is read with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Ts,
    Tsx,
    Declaration,
    /// JavaScript, which may hold JSX, with the types of its JSDoc.
    Js,
    /// A JSON module, lowered as `export = value`.
    Json,
}

/// Whether a file with no import or export is a module all the same, as `.mts` files are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleDetection {
    ByContent,
    Always,
}
