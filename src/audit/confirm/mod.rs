//! `--confirm`: has the project's own compiler check it with the flag off and on, and compares notes.

mod compiler;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{self, Span};
use crate::discover::{LineIndex, Settings};
use crate::program::{AuditedProject, FileId, Program};
use crate::report::text::count;
use crate::report::{Confirmation, ConfirmationStatus, Finding, Rule};
use compiler::{Compiler, Diagnostic, Flag};

/// "Cannot find module", and "output file has not been built": the compiler then takes what is imported for `any`.
const UNRESOLVED_CODES: [u32; 3] = [2307, 2792, 6305];

pub struct Verdict {
    pub confirmation: Confirmation,
    /// The errors that only the flag brings.
    errors: FxHashMap<FileId, Vec<Diagnostic>>,
}

/// Absent for files that no tsconfig includes, since no compiler is asked about those.
pub fn run(program: &Program, audited: &AuditedProject<'_>, settings: &Settings) -> Option<Verdict> {
    let (root, project) = (&program.repository().root, program.repository().project(audited.id));
    let tsconfig = project.tsconfig.as_ref()?;
    let confirmation = Confirmation {
        status: ConfirmationStatus::Failed,
        typescript: None,
        message: None,
        errors_elsewhere: Vec::new(),
    };
    let mut verdict = Verdict { confirmation, errors: FxHashMap::default() };
    let runs = Compiler::find(project, settings).and_then(|compiler| {
        verdict.confirmation.typescript = Some(compiler.version.clone());
        let (off, on) =
            rayon::join(|| compiler.check(root, tsconfig, Flag::Off), || compiler.check(root, tsconfig, Flag::On));
        Ok((off?, on?))
    });
    match runs {
        Ok((off, on)) => {
            verdict.compare(&off, on, audited.files.iter().map(|&id| (&*program.file(id).name, id)).collect())
        }
        Err(message) => verdict.confirmation.message = Some(message),
    }
    Some(verdict)
}

impl Verdict {
    fn compare(&mut self, off: &[Diagnostic], on: Vec<Diagnostic>, files: FxHashMap<&str, FileId>) {
        let standing: FxHashSet<_> = off.iter().map(Diagnostic::place).collect();
        for error in on {
            match files.get(&*error.file) {
                _ if standing.contains(&error.place()) => {}
                Some(&file) => self.errors.entry(file).or_default().push(error),
                None => self.confirmation.errors_elsewhere.push(format!("{}:{}", error.file, error.line)),
            }
        }
        let unresolved: Vec<&Diagnostic> = off.iter().filter(|error| UNRESOLVED_CODES.contains(&error.code)).collect();
        self.confirmation.status = match unresolved.first() {
            None => ConfirmationStatus::Complete,
            Some(first) => {
                self.confirmation.message = Some(format!(
                    "the compiler could not resolve {}, so it may have missed errors; install and build first ({first})",
                    count(unresolved.len(), "import")
                ));
                ConfirmationStatus::Partial
            }
        };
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
    let unmatched = (verdict.confirmation.status == ConfirmationStatus::Complete).then_some(false);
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
        rule: analysis::Rule::FunctionBivariance,
        level: analysis::Level::Error,
        span: Span { file, start, end: start + length as u32 },
        code: error.code.try_into().ok(),
        owner: String::new(),
        source: String::new(),
        target: String::new(),
        path: Vec::new(),
        trace: Default::default(),
        message: Some(error.message.clone()),
    }
}
