//! The named types that the waivers of one file share.
//!
//! A helper is shorter than `{ bivarianceHack(…): … }["bivarianceHack"]` at each of them. An alias of it also keeps its own
//! name in declaration files, where an alias of the long form is written out as a plain function type.

use super::text;
use crate::program::debt::{WAIVER_HELPER_WITH_THIS, WAIVER_HELPERS, WAIVER_METHOD};
use crate::program::{Program, SourceFile};

/// The release that brought named tuple elements.
const NAMED_TUPLES: (u32, u32) = (4, 0);

/// The text that starts the declaration of `helper`, and its method.
fn head_and_method(helper: &str) -> (String, String) {
    let (parameter, this) = if helper == WAIVER_HELPER_WITH_THIS { ("This, ", "this: This, ") } else { ("", "") };
    (format!("type {helper}<{parameter}"), format!("{WAIVER_METHOD}({this}...args: Args)"))
}

fn is_free_or_declared(source: &str, helper: &str) -> bool {
    let (head, method) = head_and_method(helper);
    !text::mentions(source, helper) || text::has(source, &head) && text::has(source, &method)
}

/// Whether `file` has the helpers, or can be given some that no other file sees.
pub fn fits(program: &Program, file: &SourceFile) -> bool {
    let syntax = &file.syntax;
    let projects = program.projects_compiling(file.id).iter().copied().chain(program.project_of(file.id));
    let mut compilers = projects.filter_map(|project| program.repository().project(project).typescript.as_ref());
    syntax.module.is_some()
        && !(file.is_declaration || syntax.is_javascript || syntax.embedding.is_some())
        && compilers.all(|compiler| compiler.release >= NAMED_TUPLES)
        && WAIVER_HELPERS.iter().all(|helper| is_free_or_declared(&file.text, helper))
}

/// What to add to the end of `source` for `helpers`.
pub fn declarations(source: &str, helpers: &[&str], quote: char) -> String {
    let end = text::line_end(source, 0);
    let last_line_end = if source.ends_with(text::is_line_end) { "" } else { end };
    helpers.iter().fold(last_line_end.to_owned(), |text, helper| text + end + &declaration(source, helper, quote))
}

fn declaration(source: &str, helper: &str, quote: char) -> String {
    let (end, step, semicolon) = (text::line_end(source, 0), text::indentation_step(source), text::semicolon(source));
    let (head, method) = head_and_method(helper);
    let lines = [
        "/** A function type that also takes functions with narrower parameters, as a method does. */".to_owned(),
        format!("{head}Args extends unknown[], Result> = {{"),
        format!("{step}{method}: Result{semicolon}"),
        format!("}}[{}]{semicolon}{end}", text::quoted(WAIVER_METHOD, quote)),
    ];
    lines.join(end)
}
