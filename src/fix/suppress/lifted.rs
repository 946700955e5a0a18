//! Brings back the findings that `fix` has suppressed, so that their cause can be explained.

use crate::discover::LineIndex;
use crate::program::Program;
use crate::program::debt::SUPPRESSION_MARK as MARK;

/// Turns each suppression that names a cause which starts with `id` into a plain comment of the same length, in memory.
/// Returns the file and the line of the code under each.
pub fn lift(program: &mut Program, id: &str) -> Vec<(String, u32)> {
    let (cause, mut lines, mut lifted) = (format!("(cause {id}"), Vec::new(), Vec::new());
    for file in program.own_files().filter(|file| file.text.contains(&cause)) {
        let (mut text, index) = (String::clone(&file.text), LineIndex::new(&file.text));
        for (comment, line) in file.silenced_lines() {
            let words = file.text.get(comment.start as usize..comment.end as usize).unwrap_or_default();
            if let Some(at) = words.find(MARK).filter(|_| words.contains(&cause)) {
                let start = comment.start as usize + at;
                text.replace_range(start..start + MARK.len(), &" ".repeat(MARK.len()));
                lines.push((file.name.clone(), index.line(line.start)));
            }
        }
        lifted.push(program.with_same_imports(file.id, text));
    }
    lifted.into_iter().for_each(|file| _ = program.replace(file));
    lines
}
