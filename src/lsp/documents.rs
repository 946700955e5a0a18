//! The open files, and where a place in a loaded file now stands in the editor.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::text::{Encoding, Extent, Grid, Position, Shift};
use super::uri;
use crate::discover::{paths, read_text};
use crate::program::{self, SourceFile};

pub struct Documents {
    pub encoding: Encoding,
    /// The workspace folders: each one's real path, and the path by which the client knows it.
    folders: BTreeMap<PathBuf, PathBuf>,
    /// By real path.
    open: BTreeMap<PathBuf, Document>,
}

pub struct Document {
    pub uri: String,
    pub version: i32,
    /// As the editor has it.
    text: Arc<String>,
    /// The text that answers are worked out from: the last that parsed, if any has.
    pub judged: Arc<String>,
    has_parsed: bool,
}

#[derive(Deserialize)]
pub struct Change {
    /// Absent where the whole text is replaced.
    range: Option<Extent>,
    text: String,
}

/// A part of a file, with the text that its offsets refer to.
#[derive(Clone)]
pub struct Place {
    pub path: PathBuf,
    pub text: Arc<String>,
    pub range: Range<usize>,
}

impl Place {
    pub fn new(file: &SourceFile, range: Range<usize>) -> Place {
        Place { path: file.path.clone(), text: Arc::clone(&file.text), range }
    }
}

impl Document {
    pub fn is_half_typed(&self) -> bool {
        !Arc::ptr_eq(&self.text, &self.judged)
    }

    fn set_text(&mut self, path: &Path, text: String) {
        let parses = program::parses(path, &text);
        self.text = Arc::new(text);
        if parses || !self.has_parsed {
            (self.judged, self.has_parsed) = (Arc::clone(&self.text), parses);
        }
    }
}

impl Documents {
    pub fn new(encoding: Encoding) -> Self {
        Documents { encoding, folders: BTreeMap::new(), open: BTreeMap::new() }
    }

    pub fn add_folder(&mut self, uri: &str) {
        self.folders.extend(uri::to_path(uri).map(|path| (uri::real_path(&path), path)));
    }

    pub fn remove_folder(&mut self, uri: &str) {
        let removed = uri::to_path(uri);
        self.folders.retain(|_, path| Some(&*path) != removed.as_ref());
    }

    /// The innermost workspace folder that holds `path`, by its real path and by the client's.
    pub fn folder_of(&self, path: &Path) -> Option<(&PathBuf, &PathBuf)> {
        self.folders.iter().rfind(|(real, _)| path.starts_with(real))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&PathBuf, &Document)> {
        self.open.iter()
    }

    pub fn get(&self, path: &Path) -> Option<&Document> {
        self.open.get(path)
    }

    /// The real path of an open document.
    pub fn path_of(&self, uri: &str) -> Option<PathBuf> {
        let known = self.open.iter().find(|(_, document)| document.uri == uri).map(|(path, _)| path.clone());
        known.or_else(|| Some(uri::real_path(&uri::to_path(uri)?)).filter(|path| self.open.contains_key(path)))
    }

    /// Returns the file's real path. A document that is not code in a file is passed over.
    pub fn open(&mut self, uri: String, version: i32, text: String) -> Option<PathBuf> {
        let path = uri::real_path(&uri::to_path(&uri)?);
        let name = path.file_name()?.to_string_lossy();
        if !paths::is_source(&name) && !paths::is_script(&name) {
            return None;
        }
        let mut document = Document { uri, version, text: Arc::default(), judged: Arc::default(), has_parsed: false };
        document.set_text(&path, text);
        self.open.insert(path.clone(), document);
        Some(path)
    }

    pub fn change(&mut self, path: &Path, version: i32, changes: Vec<Change>) {
        let Some(document) = self.open.get_mut(path) else { return };
        let mut text = String::clone(&document.text);
        for change in changes {
            let range = change.range.map_or(0..text.len(), |Extent { start, end }| {
                let grid = Grid::new(&text, self.encoding);
                grid.offset(start.min(end))..grid.offset(start.max(end))
            });
            text.replace_range(range, &change.text);
        }
        document.version = version;
        document.set_text(path, text);
    }

    pub fn close(&mut self, path: &Path) {
        self.open.remove(path);
    }

    /// Whether the editor, or else the disk, still has the text that `place` refers to.
    pub fn has_text_of(&self, place: &Place) -> bool {
        match self.get(&place.path) {
            Some(document) => document.text == place.text,
            None => read_text(&place.path).is_ok_and(|saved| saved.text == *place.text),
        }
    }

    /// The offset in an open file's judged text of a position in the editor.
    pub fn judged_offset(&self, path: &Path, position: Position) -> Option<usize> {
        let Document { text, judged, .. } = self.get(path)?;
        Some(Shift::between(text, judged).apply(Grid::new(text, self.encoding).offset(position)))
    }

    /// A file in a folder that the client opened through a link is named through that link too.
    pub fn uri_of(&self, path: &Path) -> String {
        let in_folder =
            || self.folder_of(path).and_then(|(real, given)| Some(given.join(path.strip_prefix(real).ok()?)));
        match self.get(path) {
            Some(document) => document.uri.clone(),
            None => uri::from_path(in_folder().as_deref().unwrap_or(path)),
        }
    }
}

/// Finds places in the texts that the editor shows. It indexes each file once, so all places of a file must share a text.
pub struct Locator<'d> {
    pub documents: &'d Documents,
    files: FxHashMap<&'d Path, (Shift, Grid<'d>)>,
}

impl<'d> Locator<'d> {
    pub fn new(documents: &'d Documents) -> Self {
        Locator { documents, files: FxHashMap::default() }
    }

    pub fn extent(&mut self, place: &'d Place) -> Extent {
        let (shift, grid) = self.files.entry(&place.path).or_insert_with(|| {
            let shown = self.documents.get(&place.path).map_or(&place.text, |document| &document.text);
            (Shift::between(&place.text, shown), Grid::new(shown, self.documents.encoding))
        });
        let [start, end] = [place.range.start, place.range.end].map(|offset| grid.position(shift.apply(offset)));
        Extent { start, end }
    }
}
