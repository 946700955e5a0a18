//! Which findings are absent from an earlier report only because its bivar read nothing but TypeScript.

use rustc_hash::FxHashSet;

use super::{Entry, Snapshot};

/// What bivar 0.1.0 counted under `not_audited`, and reads now.
const LATER_KINDS: [&str; 6] = ["cjs", "js", "jsx", "mjs", "svelte", "vue"];

/// How that version's problems name an import of such a file.
const UNREAD_IMPORTS: [&str; 3] = ["(JavaScript,", ".svelte`", ".vue`"];

pub struct Upgrade<'r> {
    /// The extensions that the earlier run met and did not read. A kind that it did not meet is new code.
    pub unread: Vec<String>,
    /// The TypeScript files that it could not judge, for want of the types of such a file.
    importers: FxHashSet<&'r str>,
    undecided: FxHashSet<(&'r str, Option<u32>)>,
}

impl<'r> Upgrade<'r> {
    pub fn since(old: &'r Snapshot) -> Self {
        let was_met = |kind: &&str| old.files.is_none() && old.not_audited.iter().any(|met| met.kind == *kind);
        let importers =
            old.problems.iter().filter(|problem| UNREAD_IMPORTS.iter().any(|mark| problem.message.contains(mark)));
        Self {
            unread: LATER_KINDS.into_iter().filter(was_met).map(str::to_owned).collect(),
            importers: importers.map(|problem| &*problem.file).collect(),
            undecided: old.undecided.iter().map(|site| (&*site.file, site.line)).collect(),
        }
    }

    /// `old_name` is what the earlier report would call the finding's file.
    pub fn explains(&self, entry: &Entry, old_name: &str) -> bool {
        let could_not_judge =
            || self.importers.contains(old_name) || self.undecided.contains(&(old_name, Some(entry.finding.line)));
        !self.unread.is_empty()
            && !old_name.starts_with("../")
            && (entry.files().any(|file| has_kind(file, &self.unread)) || could_not_judge())
    }
}

pub fn has_kind(file: &str, kinds: &[String]) -> bool {
    file.rsplit_once('.').is_some_and(|(_, extension)| kinds.iter().any(|kind| kind == extension))
}
