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

/// What the project's compiler does with a script that is JavaScript.
#[derive(Clone, Copy, PartialEq, Eq)]
enum JavaScript {
    Ignored,
    Read,
    Checked,
}

/// Lowers the file called `name`, if it is a component. Never fails: what is broken is in `Syntax::errors`.
pub fn read(name: &str, text: &str, options: &LoadOptions) -> Option<Syntax> {
    let js = match (options.checks_js, options.allows_js) {
        (true, _) => JavaScript::Checked,
        (false, true) => JavaScript::Read,
        (false, false) => JavaScript::Ignored,
    };
    translate(name, text, &options.vue, js)
}

/// Like `read`, under no project's options: enough to find syntax errors.
pub fn read_alone(name: &str, text: &str) -> Option<Syntax> {
    translate(name, text, &serde_json::Map::new(), JavaScript::Checked)
}

fn translate(
    name: &str,
    text: &str,
    vue: &serde_json::Map<String, serde_json::Value>,
    js: JavaScript,
) -> Option<Syntax> {
    let translated = match name.rsplit_once('.')? {
        (stem, "vue") => vue::translate(stem, text, vue, js),
        (stem, "svelte") => svelte::translate(stem, text, js),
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

#[cfg(test)]
mod tests {
    use super::*;

    use crate::fuzz;
    use crate::syntax::NodeId;

    fn assert_places_are_in(text: &str, translated: Result<Syntax, SyntaxError>) {
        let syntax = translated.unwrap_or_else(abandoned);
        let ids = (1..syntax.nodes.len() as u32).filter_map(std::num::NonZeroU32::new).map(NodeId);
        let edges = ids.map(|id| syntax.places.get(id)).flat_map(|place| [place.start, place.end]);
        assert!(
            edges.chain(syntax.errors.iter().map(|error| error.start)).all(|at| text.is_char_boundary(at as usize))
        );
    }

    #[test]
    fn fuzz_vue() {
        fuzz::run(300, &fuzz::seeds_in("tests/components/vue", ".vue"), |text| {
            assert_places_are_in(text, vue::translate("A", text, &serde_json::Map::new(), JavaScript::Read))
        });
    }

    #[test]
    fn fuzz_svelte() {
        fuzz::run(300, &fuzz::seeds_in("tests/components/svelte", ".svelte"), |text| {
            assert_places_are_in(text, svelte::translate("A", text, JavaScript::Read))
        });
    }
}
