//! One load of a repository, kept in step with the open files.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::documents::Documents;
use crate::discover::{DiscoverError, Overlay, Settings, Watch, read_text};
use crate::program::Program;

pub struct Loaded {
    /// A failure is kept too, so that it is not tried again until something changes.
    pub program: Result<Program, DiscoverError>,
    overlay: Arc<Overlay>,
    /// The text that the program has for each open file.
    laid: FxHashMap<PathBuf, Arc<String>>,
}

impl Loaded {
    pub fn new(settings: Settings, documents: &Documents, interrupt: &Arc<AtomicBool>) -> Loaded {
        let laid: FxHashMap<_, _> = documents.iter().map(|(path, open)| (path.clone(), open.judged.clone())).collect();
        let overlay = Arc::new(Overlay { texts: laid.clone(), watch: Watch::default(), interrupt: interrupt.clone() });
        let program = Program::load(&Settings { overlay: Some(Arc::clone(&overlay)), ..settings }, &|| {});
        Loaded { program, overlay, laid }
    }

    /// Takes in the edits since the last call. False if that takes a new load.
    pub fn catch_up(&mut self, documents: &Documents) -> bool {
        documents.iter().all(|(path, document)| {
            let before = self.laid.insert(path.clone(), Arc::clone(&document.judged));
            if before.as_ref().is_some_and(|text| Arc::ptr_eq(text, &document.judged)) {
                return true;
            }
            let loaded = self.program.as_mut().ok().and_then(|program| Some((program.file_at(path)?, program)));
            match loaded {
                Some((id, program)) => program.retext(id, &document.judged),
                // The file could not be parsed, and now it may.
                None if self.overlay.watch.has(path) => false,
                // A new file that is not saved may be what an import was missing.
                None => before.is_some() || path.exists(),
            }
        })
    }

    /// Goes back to the disk for a file that was closed. False if that takes a new load.
    pub fn release(&mut self, path: &Path) -> bool {
        let Some(text) = self.laid.remove(path).filter(|_| self.overlay.watch.has(path)) else { return true };
        self.overlay.watch.note(path);
        read_text(path).is_ok_and(|saved| saved.text == *text)
    }

    pub fn is_out_of_date(&self) -> bool {
        self.overlay.watch.has_changed(|path| self.laid.contains_key(path))
    }
}
