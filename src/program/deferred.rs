//! The program's files, of which a dependency's declarations are lowered only when they are first needed. Under
//! `check`, so are most of the repository's own files that were not asked for.
//!
//! The standard library's large files are cut into pieces. Each piece is a file of its own, with the name and the
//! text of the whole, and the first stands for the whole in imports and in a project's list of files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::load_problem::syntax_problem;
use super::{FileId, Origin, Resolution, SourceFile};
use crate::discover::Problem;
use crate::syntax::{self, Atom, ModuleDetection, Outline, Reference, Request, Syntax};

/// What loading makes of a text.
pub enum Content {
    Lowered(Box<Syntax>),
    Outlined(Outline),
}

impl Content {
    pub fn requests(&self) -> &[Request] {
        match self {
            Content::Lowered(syntax) => &syntax.requests,
            Content::Outlined(outline) => &outline.requests,
        }
    }

    pub fn references(&self) -> &[Reference] {
        match self {
            Content::Lowered(syntax) => &syntax.references,
            Content::Outlined(outline) => &outline.references,
        }
    }

    pub fn lowered(&self) -> Option<&Syntax> {
        if let Content::Lowered(syntax) = self { Some(syntax) } else { None }
    }

    /// How many ids it takes.
    pub fn piece_count(&self) -> usize {
        if let Content::Outlined(outline) = self { outline.pieces.len() } else { 1 }
    }
}

/// A file that has only been skimmed.
pub struct Skimmed {
    pub first: FileId,
    pub path: PathBuf,
    pub name: String,
    pub origin: Origin,
    /// Its problems are this run's to report.
    pub is_reported: bool,
    pub text: Arc<String>,
    pub outline: Outline,
    /// Parallel to the outline's requests.
    pub resolutions: Vec<Resolution>,
    pub jsx_runtime: Option<FileId>,
}

/// A skimmed file, and those of its pieces that some clone of the program has needed.
struct Deferred {
    skimmed: Skimmed,
    lowered: Box<[OnceLock<Arc<SourceFile>>]>,
}

/// The place of one `FileId`.
#[derive(Clone)]
pub struct FileSlot {
    file: OnceLock<Arc<SourceFile>>,
    /// The whole, and which of its pieces this is.
    deferred: Option<(Arc<Deferred>, usize)>,
}

impl FileSlot {
    pub fn ready(file: SourceFile) -> FileSlot {
        FileSlot { file: OnceLock::from(Arc::new(file)), deferred: None }
    }

    pub fn pieces(skimmed: Skimmed) -> impl Iterator<Item = FileSlot> {
        let count = skimmed.outline.pieces.len();
        let whole = Arc::new(Deferred { skimmed, lowered: (0..count).map(|_| OnceLock::new()).collect() });
        (0..count).map(move |piece| FileSlot { file: OnceLock::new(), deferred: Some((Arc::clone(&whole), piece)) })
    }

    /// Lowers the file if nothing has needed it yet.
    #[inline]
    pub fn file(&self) -> &SourceFile {
        self.shared()
    }

    #[inline]
    fn shared(&self) -> &Arc<SourceFile> {
        self.file.get_or_init(|| {
            let (whole, piece) = self.deferred.as_ref().expect("a slot starts with a file or with its outline");
            Arc::clone(whole.lowered[*piece].get_or_init(|| Arc::new(whole.skimmed.lower(*piece))))
        })
    }

    /// Returns the file that was there.
    pub fn replace(&mut self, file: Arc<SourceFile>) -> Arc<SourceFile> {
        let old = Arc::clone(self.shared());
        self.file = OnceLock::from(file);
        old
    }

    /// `None` for a file that was deferred, or that a clone of the program shares.
    pub fn file_mut(&mut self) -> Option<&mut SourceFile> {
        Arc::get_mut(self.file.get_mut()?)
    }

    /// The file, unless it was deferred. The answer does not depend on what has been needed since.
    pub fn eager(&self) -> Option<&SourceFile> {
        self.deferred.is_none().then(|| self.file())
    }

    /// The syntax error of a deferred file that has been needed since.
    pub fn late_problem(&self) -> Option<Problem> {
        let file = self.skimmed().filter(|skimmed| skimmed.is_reported).and(self.file.get())?;
        let (position, kind, message) = syntax_problem(&file.text, &file.syntax)?;
        Some(Problem { file: file.name.clone(), position: Some(position), kind, message })
    }

    fn skimmed(&self) -> Option<&Skimmed> {
        self.deferred.as_ref().map(|(whole, _)| &whole.skimmed)
    }

    /// As `SourceFile::name`, without lowering the file.
    pub fn name(&self) -> &str {
        self.skimmed().map_or_else(|| &self.file().name, |skimmed| &skimmed.name)
    }

    pub fn origin(&self) -> Origin {
        self.skimmed().map_or_else(|| self.file().origin, |skimmed| skimmed.origin)
    }

    /// The id that stands for the whole file.
    pub fn whole(&self) -> FileId {
        self.skimmed().map_or_else(|| self.file().id, |skimmed| skimmed.first)
    }

    pub fn text(&self) -> &str {
        self.skimmed().map_or_else(|| &self.file().text, |skimmed| &skimmed.text)
    }

    pub fn path(&self) -> &Path {
        self.skimmed().map_or_else(|| &self.file().path, |skimmed| &skimmed.path)
    }

    /// Of the whole file.
    pub fn requests(&self) -> &[Request] {
        self.skimmed().map_or_else(|| &self.file().syntax.requests, |skimmed| &skimmed.outline.requests)
    }

    /// Of the whole file.
    pub fn resolutions(&self) -> &[Resolution] {
        self.skimmed().map_or_else(|| &self.file().resolutions, |skimmed| &skimmed.resolutions)
    }

    /// Of the whole file.
    pub fn references(&self) -> &[Reference] {
        self.skimmed().map_or_else(|| &self.file().syntax.references, |skimmed| &skimmed.outline.references)
    }

    /// The globals that this piece may declare, in no particular order.
    pub fn global_names(&self) -> impl Iterator<Item = Atom> {
        let outlined = self.deferred.iter().flat_map(|(whole, piece)| &whole.skimmed.outline.pieces[*piece].globals);
        outlined.chain(self.eager().into_iter().flat_map(|file| file.syntax.globals.keys())).copied()
    }
}

impl Skimmed {
    #[cold]
    fn lower(&self, piece: usize) -> SourceFile {
        let range = self.outline.pieces[piece].range.clone();
        let syntax = match self.outline.module {
            Some(dialect) => syntax::parse(&self.text, dialect, ModuleDetection::Always),
            None => syntax::parse_piece(&self.text, range),
        };
        let known: FxHashMap<_, _> = self.outline.requests.iter().map(Request::key).zip(&self.resolutions).collect();
        let resolve =
            |request: &Request| known.get(&request.key()).map_or(Resolution::Missing, |&&resolution| resolution);
        SourceFile {
            id: FileId(self.first.0 + piece as u32),
            path: self.path.clone(),
            name: self.name.clone(),
            origin: self.origin,
            is_declaration: self.outline.module.is_none(),
            text: Arc::clone(&self.text),
            resolutions: syntax.requests.iter().map(resolve).collect(),
            syntax,
            jsx_runtime: self.jsx_runtime,
        }
    }
}
