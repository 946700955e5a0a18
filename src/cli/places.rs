//! Places in the source, as the user names them and as commands show them.

use std::path::Path;

use crate::Error;
use crate::analysis::Span;
use crate::analysis::lookup::{self, Found, Miss, Wanted};
use crate::program::{FileId, Lines, Program};
use crate::text::{clip, number};

const SNIPPET_CHARS: usize = 120;
const MAX_CANDIDATES: usize = 20;

pub struct Places<'p> {
    pub program: &'p Program,
    lines: Lines<'p>,
}

impl<'p> Places<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, lines: Lines::new(program) }
    }

    pub fn line(&self, span: Span) -> u32 {
        self.lines.of(span.file).line(span.start)
    }

    /// `src/store.ts:12`
    pub fn name(&self, span: Span) -> String {
        format!("{}:{}", self.program.file(span.file).name, self.line(span))
    }

    pub fn snippet(&self, span: Span) -> String {
        clip(self.lines.of(span.file).text(self.line(span)).trim(), SNIPPET_CHARS).replace('\t', " ")
    }

    /// An audited file: by its path from here, its name in reports, or an end of that name which no other has.
    pub fn file(&self, given: &str) -> Result<FileId, Error> {
        let audited = || self.program.projects().flat_map(|project| project.files).map(|&id| self.program.file(id));
        let paths =
            [Path::new(given).canonicalize().ok(), self.program.repository().root.join(given).canonicalize().ok()];
        if let Some(file) = paths.iter().flatten().find_map(|path| audited().find(|file| file.path == *path)) {
            return Ok(file.id);
        }
        let ending = format!("/{given}");
        match audited().filter(|file| file.name == given || file.name.ends_with(&ending)).collect::<Vec<_>>()[..] {
            [] => Err(Error::new(format!("{given} is not among the audited files"))),
            [file] => Ok(file.id),
            ref files => Err(candidates(&format!("{given} could be"), files.iter().map(|file| file.name.clone()))),
        }
    }

    /// The generic declarations whose names stand on a line.
    pub fn declared_at(&self, file: FileId, line: u32) -> Vec<Found<'p>> {
        let generic = lookup::declarations(self.program, Some(file)).filter(Found::is_generic);
        generic.filter(|found| self.line(lookup::name_span(found.node)) == line).collect()
    }

    /// `choose` says how to pick one of several candidates.
    pub fn find(
        &self,
        name: &str,
        file: Option<FileId>,
        wanted: Wanted,
        choose: &str,
    ) -> Result<Vec<Found<'p>>, Error> {
        lookup::find(self.program, name, file, wanted).map_err(|miss| match miss {
            Miss::Ambiguous(all) => candidates(
                &format!("`{name}` is ambiguous; {choose}"),
                all.iter().map(|(span, name)| format!("{}  {name}", self.name(*span))),
            ),
            Miss::NotGeneric => Error::new(format!("`{name}` has no type parameters")),
            Miss::Unknown(near) if near.is_empty() => Error::new(format!("nothing generic is named `{name}`")),
            Miss::Unknown(near) => {
                Error::new(format!("nothing generic is named `{name}`; did you mean `{}`?", near.join("`, `")))
            }
        })
    }
}

/// `FILE:LINE`, with or without the column that editors add.
pub fn split_line(text: &str) -> Option<(&str, u32)> {
    let (file, line) = text.rsplit_once(':')?;
    let last = line.parse().ok()?;
    Some(file.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse().ok()?))).unwrap_or((file, last)))
}

fn candidates(heading: &str, all: impl ExactSizeIterator<Item = String>) -> Error {
    let more = all.len().checked_sub(MAX_CANDIDATES + 1).map(|more| format!("and {} more", number(more + 1)));
    let lines: Vec<String> = all.take(MAX_CANDIDATES).chain(more).collect();
    Error::new(format!("{heading}:\n  {}", lines.join("\n  ")))
}
