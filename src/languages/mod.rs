//! Reads Vue and Svelte components by translating each to one TypeScript module.
//!
//! The module is lowered like any other, and its places are then moved back to the file as written. So the checker
//! never learns where a node came from. What a translation leaves out is listed as unread, and so is undecided.

mod markup;
mod script;
mod svelte;
mod translation;
mod vue;

use crate::discover::LoadOptions;
use crate::syntax::{Syntax, SyntaxError, SyntaxErrorKind};

/// The types that translations rely on. Every translated file reaches it.
pub const PRELUDE: &str = include_str!("prelude.d.ts");
pub const PRELUDE_NAME: &str = "bivar/components.d.ts";

/// Lowers the file called `name`, if it is a component. Never fails: what is broken is in `Syntax::errors`.
pub fn read(name: &str, text: &str, options: &LoadOptions) -> Option<Syntax> {
    let translated = match name.rsplit_once('.')? {
        (stem, "vue") => vue::translate(stem, text, options),
        (stem, "svelte") => svelte::translate(stem, text, options),
        _ => return None,
    };
    Some(translated.unwrap_or_else(abandoned))
}

fn abandoned(error: SyntaxError) -> Syntax {
    Syntax { errors: vec![error], abandoned: true, ..Syntax::default() }
}

fn grammar_error(start: u32, message: impl Into<String>) -> SyntaxError {
    SyntaxError { kind: SyntaxErrorKind::Grammar, start, message: message.into() }
}
