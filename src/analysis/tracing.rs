//! `BIVAR_TRACE=FILE:LINE` prints how each node that starts on that line is checked, in each mode.

use bumpalo::Bump;

use crate::checker::{Checker, Mode};
use crate::discover::LineIndex;
use crate::program::AuditedProject;

/// A node is named by this many characters of its text.
const LABEL_CHARS: usize = 60;

/// Prints to standard error, and changes no answer: it uses checkers of its own. `FILE` may be the end of a path.
pub fn trace_if_asked(projects: &[AuditedProject<'_>]) {
    let Ok(request) = std::env::var("BIVAR_TRACE") else { return };
    let Some((name, Ok(line))) = request.rsplit_once(':').map(|(name, line)| (name, line.parse::<u32>())) else {
        return eprintln!("BIVAR_TRACE takes FILE:LINE, not `{request}`");
    };
    let mut is_found = false;
    for project in projects {
        let files = project.files.iter().map(|&id| project.environment.program.file(id));
        for file in files.filter(|file| file.name.ends_with(name)) {
            let lines = LineIndex::new(&file.text);
            for node in file.nodes().filter(|node| lines.position(node.place().start).0 == line) {
                is_found = true;
                let label: String = node.text().lines().next().unwrap_or_default().chars().take(LABEL_CHARS).collect();
                for mode in [Mode::Strict, Mode::Loose, Mode::Methods] {
                    let arena = Bump::new();
                    let steps = Checker::new(project.environment, mode, &arena).trace_site(node);
                    if !steps.is_empty() {
                        eprintln!("{}:{line} in {mode:?}: {label}\n  {}", file.name, steps.join("\n  "));
                    }
                }
            }
        }
    }
    if !is_found {
        eprintln!("BIVAR_TRACE: no audited code starts at {request}");
    }
}
