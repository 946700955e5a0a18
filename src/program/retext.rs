//! Gives a loaded file the text that it has in an editor, where that needs no new load.

use std::path::Path;

use super::{FileId, Origin, Program, loader};
use crate::discover::LoadOptions;
use crate::languages;
use crate::syntax::{self, Atom, ModuleDetection, Reference, RequestKey, Syntax};

/// All that loading takes from a file's text. Two texts with the same surface give the same program around them.
#[derive(PartialEq, Eq)]
struct Surface {
    /// In order, since that decides the order of globals.
    imports: Vec<(RequestKey, bool)>,
    references: Vec<Reference>,
    globals: Vec<Atom>,
    augmentations: usize,
    jsx_import_source: Option<String>,
    flags: [bool; 7],
}

impl Surface {
    fn of(syntax: Syntax) -> Surface {
        let mut globals: Vec<Atom> = syntax.globals.keys().copied().collect();
        globals.sort_unstable();
        Surface {
            imports: syntax.requests.iter().map(|one| (one.key(), one.is_bare)).collect(),
            globals,
            augmentations: syntax.augmentations.len(),
            flags: [
                syntax.module.is_some(),
                syntax.has_jsx,
                syntax.unchecked,
                syntax.asks_for_check,
                syntax.is_javascript,
                syntax.is_commonjs,
                syntax.abandoned,
            ],
            references: syntax.references,
            jsx_import_source: syntax.jsx_import_source,
        }
    }
}

/// Whether `text` has no syntax error, as the file at `path`.
pub fn parses(path: &Path, text: &str) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let component = languages::read_alone(&name, text);
    component.unwrap_or_else(|| parse_alone(&name, text)).errors.is_empty()
}

fn parse_alone(name: &str, text: &str) -> Syntax {
    syntax::parse(text, loader::dialect(name), ModuleDetection::ByContent)
}

impl Program {
    /// The loaded file with this real path.
    pub fn file_at(&self, path: &Path) -> Option<FileId> {
        self.files.iter().rfind(|slot| slot.path().as_os_str() == path.as_os_str()).map(|slot| slot.whole())
    }

    /// False if the program must be loaded again instead: the text has other imports or globals, or the file was
    /// only skimmed.
    pub fn retext(&mut self, id: FileId, text: &str) -> bool {
        if self.slot(id).text() == text {
            return true;
        }
        let Some(file) = self.slot(id).eager().filter(|file| file.origin == Origin::Own) else { return false };
        let Some(options) = self.project_of(id).map(|project| &self.repository.project(project).load) else {
            return false;
        };
        if surface(&file.name, &file.text, options) != surface(&file.name, text, options) {
            return false;
        }
        self.replace(self.with_same_imports(id, text.to_owned()));
        // Which builds see a file alike depends on the names in it.
        (self.compiled, self.other_builds) = Default::default();
        true
    }
}

fn surface(name: &str, text: &str, options: &LoadOptions) -> Surface {
    Surface::of(languages::read(name, text, options).unwrap_or_else(|| parse_alone(name, text)))
}
