//! The named type that the waivers of one file share.
//!
//! It is shorter than `{ bivarianceHack(…): … }["bivarianceHack"]` at each of them. An alias of it also keeps its own
//! name in declaration files, where an alias of the long form is written out as a plain function type.

use super::text;
use crate::program::debt::{WAIVER_HELPER, WAIVER_METHOD};
use crate::program::{Program, SourceFile};

/// The release that brought named tuple elements.
const NAMED_TUPLES: (u32, u32) = (4, 0);

fn is_declared_in(source: &str) -> bool {
    text::has(source, &format!("type {WAIVER_HELPER}<"))
        && text::has(source, &format!("{WAIVER_METHOD}(...args: Args)"))
}

/// Whether `file` has the helper, or can be given one that no other file sees.
pub fn fits(program: &Program, file: &SourceFile) -> bool {
    let syntax = &file.syntax;
    let projects = program.projects_compiling(file.id).iter().copied().chain(program.project_of(file.id));
    let mut compilers = projects.filter_map(|project| program.repository().project(project).typescript.as_ref());
    syntax.module.is_some()
        && !(file.is_declaration || syntax.is_javascript || syntax.embedding.is_some())
        && compilers.all(|compiler| compiler.release >= NAMED_TUPLES)
        && (!text::has(&file.text, WAIVER_HELPER) || is_declared_in(&file.text))
}

/// What to add to the end of `source`.
pub fn declaration(source: &str, quote: char) -> String {
    let (end, step, semicolon) = (text::line_end(source, 0), text::indentation_step(source), text::semicolon(source));
    let lines = [
        if source.ends_with(text::is_line_end) { "" } else { end }.to_owned(),
        "/** A function type that also takes functions with narrower parameters, as a method does. */".to_owned(),
        format!("type {WAIVER_HELPER}<Args extends unknown[], Result> = {{"),
        format!("{step}{WAIVER_METHOD}(...args: Args): Result{semicolon}"),
        format!("}}[{}]{semicolon}{end}", text::quoted(WAIVER_METHOD, quote)),
    ];
    lines.join(end)
}
