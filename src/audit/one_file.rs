//! The part of a check's report that is about one file, for a program that stays loaded.

use super::convert;
use super::rows::Context;
use crate::analysis::{self, Detail};
use crate::program::{AuditedProject, FileId, Program};
use crate::report::Document;
use crate::report::checkout::Checkout;

/// `None` if the file is not audited. Call this inside `thread_pool`.
pub fn lint_file(program: &Program, file: FileId) -> Option<Document> {
    let project = program.auditor_of(file)?;
    let alone = AuditedProject { files: &[file], ..project };
    let (_, outcome) = analysis::check(&[alone], Detail::EveryRule, &|| {}).pop()?;
    let context = Context::new(program);
    let rows = context.rows(project.id, file, &outcome, None);
    let repository = program.repository();
    Some(Document {
        files: vec![program.file(file).name.clone()],
        projects: vec![convert::project(repository.project(project.id), Vec::new(), None)],
        checkout: Checkout::around(&repository.root),
        findings: rows.findings,
        undecided: rows.undecided,
        standing: rows.standing,
        silenced: rows.silenced,
        // A waiver on a method may be in use in another file.
        unused_ignores: rows.unused_ignores.into_iter().filter(|comment| !comment.on_declaration).collect(),
        problems: rows.problems,
        ..Document::new()
    })
}
