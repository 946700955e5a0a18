//! `--confirm`: has the project's own compiler check it with the flag off and on, and compares notes.
//!
//! Its errors always count. Its silence counts only where it checked the file, with the types that bivar saw.

mod compiler;
mod diagnostic;
mod mirror;
pub mod process;
mod sight;
mod signals;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{self, Span};
use crate::discover::{self, LineIndex, Project, Settings, Unread};
use crate::program::{AuditedProject, FileId, Program};
use crate::report::{Confirmation, ConfirmationStatus, Finding, Rule};
use crate::text::count;
pub use compiler::{Compiler, Flag, Output, Place, Tool};
pub use diagnostic::Diagnostic;
pub use mirror::{Mirror, Packages};
pub use sight::is_stale;
pub use signals::Signals;

pub struct Verdict {
    pub confirmation: Confirmation,
    /// The errors that only the flag brings, in the files that are audited under the project.
    errors: FxHashMap<FileId, Vec<Diagnostic>>,
    /// Those in other files.
    pub elsewhere: Vec<Diagnostic>,
    /// The files for which the compiler had other types than bivar.
    unsure: FxHashSet<FileId>,
}

/// Absent for files that no tsconfig includes, since no compiler is asked about those.
pub fn run(program: &Program, audited: &AuditedProject<'_>, settings: &Settings) -> Option<Verdict> {
    let (root, project) = (&program.repository().root, program.repository().project(audited.id));
    let tsconfig = project.tsconfig.as_ref()?;
    let confirmation = Confirmation {
        status: ConfirmationStatus::Failed,
        typescript: None,
        checkers: Vec::new(),
        message: None,
        errors_elsewhere: Vec::new(),
    };
    let (errors, elsewhere, unsure) = Default::default();
    let mut verdict = Verdict { confirmation, errors, elsewhere, unsure };
    let done = Compiler::find(root, tsconfig, project, settings).and_then(|tsc| verdict.gather(tsc, audited, project));
    if let Err(message) = done {
        verdict.confirmation.message = Some(message);
    }
    Some(verdict)
}

/// The tools that read what plain `tsc` does not, among the files that the project checks.
fn tools_needed(audited: &AuditedProject<'_>, project: &Project) -> BTreeSet<Tool> {
    let program = audited.environment.program;
    let compiled = program.compiled().projects.iter().filter(|compiled| compiled.id == audited.id);
    let parts = || compiled.clone().flat_map(|compiled| &compiled.parts);
    let checked = parts().flat_map(|part| &part.groups).flat_map(|&group| &program.compiled().groups[group].files);
    let names = audited.files.iter().chain(checked).map(|&file| program.slot(file).name());
    let examples = parts().flat_map(|part| &part.unread).chain(&project.unread).map(|(_, example)| &**example);
    let unmapped = names.chain(examples).filter(|name| !project.mapped.iter().any(|end| name.ends_with(end)));
    let by_extension = unmapped.filter_map(Tool::for_file);
    let is_angular = parts().flat_map(|part| &part.unread).any(|(kind, _)| *kind == Unread::AngularTemplates);
    let is_vue = project.unread.iter().any(|(kind, _)| *kind == Unread::VueExtensions);
    by_extension.chain(is_angular.then_some(Tool::Ngc)).chain(is_vue.then_some(Tool::VueTsc)).collect()
}

impl Verdict {
    fn gather(&mut self, tsc: Compiler, audited: &AuditedProject<'_>, project: &Project) -> Result<(), String> {
        let program = audited.environment.program;
        self.confirmation.typescript = Some(tsc.version.clone());
        let (mut compilers, mut doubts) = (Vec::new(), Vec::new());
        for tool in tools_needed(audited, project) {
            match tsc.with_tool(tool) {
                Ok(compiler) => compilers.push(compiler),
                Err(missing) => doubts.push(missing),
            }
        }
        if compilers.is_empty() {
            compilers.push(tsc);
        }
        let (mut added, mut listed) = (BTreeSet::new(), FxHashSet::default());
        let mirror = || Mirror::new(&discover::workspace_top(&program.repository().root), Packages::Linked);
        let mirror = compilers.iter().any(|compiler| !compiler.tool.is_like_tsc()).then(mirror).transpose()?;
        for compiler in &compilers {
            let place = mirror.as_ref().map_or(Place::Repository, Place::Mirror);
            let check =
                |flag| compiler.check(flag, place).and_then(|output| output.refusal.clone().map_or(Ok(output), Err));
            let (off, on) = rayon::join(|| check(Flag::Off), || check(Flag::On));
            let (off, on) = (off?, on?);
            doubts.extend(doubt_about(compiler.tool, &off, &on));
            let standing: FxHashSet<_> = off.errors.iter().map(Diagnostic::place).collect();
            added.extend(on.errors.into_iter().filter(|error| !standing.contains(&error.place())));
            listed.extend(on.files.into_iter().filter(|_| compilers.len() == 1));
            self.confirmation.checkers.push(compiler.tool.package().1[0].to_owned());
        }
        let files: FxHashMap<&str, FileId> = audited.files.iter().map(|&id| (&*program.file(id).name, id)).collect();
        for error in added {
            match files.get(&*error.file) {
                Some(&file) => self.errors.entry(file).or_default().push(error),
                None => self.elsewhere.push(error),
            }
        }
        self.confirmation.errors_elsewhere =
            self.elsewhere.iter().map(|error| format!("{}:{}", error.file, error.line)).collect();

        let sight = sight::compare(audited, &listed);
        doubts.extend(sight.stale.map(|file| {
            let name = &program.file(file).name;
            format!(
                "the compiler read neither {name} nor declarations as new, so it may have missed errors; build first"
            )
        }));
        self.unsure = sight.unsure;
        self.confirmation.status =
            if doubts.is_empty() { ConfirmationStatus::Complete } else { ConfirmationStatus::Partial };
        self.confirmation.message = doubts.into_iter().next();
        Ok(())
    }
}

/// Why the runs of one tool may have missed errors.
fn doubt_about(tool: Tool, off: &Output, on: &Output) -> Option<String> {
    let unresolved: Vec<&Diagnostic> = off.errors.iter().filter(|error| error.is_unresolved()).collect();
    match (unresolved.first(), on.errors.first()) {
        (Some(first), _) => Some(format!(
            "the compiler could not resolve {}, so it may have missed errors; install and build first ({first})",
            count(unresolved.len(), "name")
        )),
        (None, Some(first)) if tool == Tool::Ngc => {
            Some(format!("ngc may pass over templates while there is an error; fix it and confirm again ({first})"))
        }
        (None, _) => None,
    }
}

/// Marks a file's function-tier findings as confirmed or not, and returns the errors that none of them stands for.
pub fn mark(
    verdict: &Verdict,
    file: FileId,
    lines: &LineIndex<'_>,
    findings: &mut [Finding],
) -> Vec<analysis::Finding> {
    let mut errors: Vec<&Diagnostic> = verdict.errors.get(&file).into_iter().flatten().collect();
    let closest_first: [fn(&Finding, &Diagnostic) -> bool; 3] = [
        |finding, error| (finding.line, finding.column) == (error.line, error.column),
        |finding, error| finding.line == error.line,
        |finding, error| (finding.line..=finding.end_line).contains(&error.line),
    ];
    let is_sure = verdict.confirmation.status == ConfirmationStatus::Complete && !verdict.unsure.contains(&file);
    let unmatched = is_sure.then_some(false);
    for is_match in closest_first {
        for finding in
            findings.iter_mut().filter(|one| one.rule == Rule::FunctionBivariance && one.confirmed != Some(true))
        {
            let matched = errors.iter().position(|error| is_match(finding, error)).map(|index| errors.remove(index));
            finding.confirmed = matched.map(|_| true).or(unmatched);
        }
    }
    errors.into_iter().map(|error| missed(error, file, lines)).collect()
}

fn missed(error: &Diagnostic, file: FileId, lines: &LineIndex<'_>) -> analysis::Finding {
    let mut units = 1;
    let rest = lines.text(error.line).trim_start_matches(|c: char| {
        units += c.len_utf16() as u32;
        units <= error.column
    });
    let start = lines.start(error.line).unwrap_or(0) + (lines.text(error.line).len() - rest.len()) as u32;
    // The compiler does not say where an error ends. Its first word at least stays put when the line is wrapped.
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let length = rest.len() - rest.trim_start_matches(|c| !is_word(c)).trim_start_matches(is_word).len();
    analysis::Finding {
        anchor: None,
        rule: analysis::Rule::FunctionBivariance,
        level: analysis::Level::Error,
        span: Span { file, start, end: start + length as u32 },
        code: error.code.and_then(|code| code.try_into().ok()),
        owner: String::new(),
        source: String::new(),
        target: String::new(),
        path: Vec::new(),
        trace: Default::default(),
        message: Some(error.message.clone()),
    }
}
