//! Rewrites a method signature as a function-typed property, and changes as few bytes as that takes.

use std::ops::Range;

use super::signatures::Method;
use crate::fix::edit::Splice;
use crate::fix::text;
use crate::program::NodeRef;
use crate::syntax::{Atom, Node};

/// Why a method is left as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unwritable {
    /// `{ bivarianceHack(event: E): void }["bivarianceHack"]`, or a method under `bivar-ignore`.
    Deliberate,
    /// In the test of a conditional type, a property would change the result and enforce nothing.
    Tested,
    /// A function type needs one, and it could only be `any`.
    NoReturnType,
    OverloadsApart,
    /// Overloads become the call signatures of a type literal, in which there is no `this` type (TS2526).
    OverloadsUseThis,
    /// The component's compiler may make run-time code from the type.
    InComponent,
    Layout,
}

/// Where the tokens of a signature stand that the IR leaves out.
struct Tokens {
    /// The name, with any `?`.
    key: Range<usize>,
    /// The `<` or `(` after it.
    opening: usize,
    /// Just after the `)`.
    closing: usize,
    colon: usize,
}

pub fn splices(method: &Method<'_>) -> Result<Vec<Splice>, Unwritable> {
    let first = method.overloads[0];
    check(method).map_or(Ok(()), Err)?;
    let tokens: Option<Vec<Tokens>> = method.overloads.iter().map(|&overload| tokens_of(overload)).collect();
    let replacements = match &tokens.ok_or(Unwritable::Layout)?[..] {
        [only] => function_type(&first.file.text, only),
        all => call_signatures(method, all).ok_or(Unwritable::Layout)?,
    };
    Ok(replacements.into_iter().map(|(range, text)| Splice::new(first.file.id, range, text)).collect())
}

fn check(method: &Method<'_>) -> Option<Unwritable> {
    let (first, overloads) = (method.overloads[0], &method.overloads);
    let (owner, source) = (first.parent(), &**first.file.text);
    let is_waived = |overload: &NodeRef<'_>| {
        let Range { start, end } = range_of(*overload);
        source[comments_above(source, start)..text::line_stop(source, end)].contains("bivar-ignore method-bivariance")
    };
    let is_looked_up = matches!(owner.parent().kind(), Node::IndexedAccessType { object, .. } if object == owner.id);
    let is_tested = |node: NodeRef<'_>| matches!(node.parent().kind(), Node::ConditionalType { then, otherwise, .. } if ![then, otherwise].contains(&node.id));
    let is_this = |node: NodeRef<'_>| {
        matches!(node.kind(), Node::ThisType | Node::This { .. } | Node::TypePredicate { subject: Atom::THIS, .. })
    };
    let lacks_result = |overload: &NodeRef<'_>| overload.function().is_none_or(|data| data.return_type.is_none());
    let reasons = [
        (is_looked_up || overloads.iter().any(is_waived), Unwritable::Deliberate),
        (first.ancestors().any(is_tested), Unwritable::Tested),
        (first.file.syntax.embedding.is_some(), Unwritable::InComponent),
        (overloads.iter().any(lacks_result), Unwritable::NoReturnType),
        (!method.is_contiguous, Unwritable::OverloadsApart),
        (
            overloads.len() > 1 && overloads.iter().flat_map(|it| it.subtree()).any(is_this),
            Unwritable::OverloadsUseThis,
        ),
    ];
    reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
}

/// `put<T>(item: T): void` becomes `put: <T>(item: T) => void`.
fn function_type(source: &str, tokens: &Tokens) -> Vec<(Range<usize>, String)> {
    let Tokens { ref key, opening, closing, colon } = *tokens;
    let is_blank = |range: Range<usize>| source[range].trim_matches([' ', '\t']).is_empty();
    let after_key = if is_blank(key.end..opening) { (key.end..opening, ": ") } else { (key.end..key.end, ":") };
    let (start, before) = if is_blank(closing..colon) { (closing, " ") } else { (colon, "") };
    let after = if source[colon + 1..].starts_with(char::is_whitespace) { "" } else { " " };
    vec![(after_key.0, after_key.1.to_owned()), (start..colon + 1, format!("{before}=>{after}"))]
}

/// Overloads become `name: { (a: A): X; (b: B): Y }`, in their order, and each keeps its comments.
fn call_signatures(method: &Method<'_>, all: &[Tokens]) -> Option<Vec<(Range<usize>, String)>> {
    let source = &**method.overloads[0].file.text;
    let (start, end) = (all[0].key.start, range_of(*method.overloads.last()?).end);
    let key = &source[all[0].key.clone()];
    let separator = source[..end].chars().next_back().filter(|last| matches!(last, ';' | ',')).map(String::from);
    let is_blank = |tokens: &Tokens| source[tokens.key.end..tokens.opening].trim().is_empty();
    let without_key =
        |tokens: &Tokens| tokens.key.start..if is_blank(tokens) { tokens.opening } else { tokens.key.end };
    let mut replacements: Vec<_> = all.iter().map(|tokens| (without_key(tokens), String::new())).collect();
    if !text::starts_line(source, start) {
        replacements[0].1 = format!("{key}: {{ ");
        let inner_end = end - separator.map_or(0, |_| 1);
        replacements.push((inner_end..inner_end, " }".to_owned()));
        return Some(replacements);
    }
    let spans_lines = |node: NodeRef<'_>| {
        matches!(node.kind(), Node::String(_) | Node::Template { .. }) && node.text().contains(text::is_line_end)
    };
    if method.overloads.iter().flat_map(|overload| overload.subtree()).any(spans_lines) {
        return None;
    }
    let (indent, line_end) = (text::indentation(source, start), text::line_end(source, start));
    let outer = text::indentation(source, range_of(method.overloads[0].parent()).start);
    let step = indent.strip_prefix(outer).filter(|step| !step.is_empty()).unwrap_or(text::indentation_step(source));
    let mut insert = |at: usize, inserted: &str| match replacements.iter_mut().find(|(range, _)| range.start == at) {
        Some((_, earlier)) => earlier.push_str(inserted),
        None => replacements.push((at..at, inserted.to_owned())),
    };
    let first = comments_above(source, start);
    insert(first, &format!("{key}: {{{line_end}{indent}{step}"));
    let mut line = text::next_line(source, first);
    while line < end {
        // After the part that all its lines share, so that the stars of a comment stay in line.
        let at = line + if source[line..].starts_with(indent) { indent.len() } else { 0 };
        if !source[line..text::line_stop(source, line)].trim().is_empty() {
            insert(at, step);
        }
        line = text::next_line(source, line);
    }
    let stop = text::line_stop(source, end);
    let has_only_comment = text::skip_trivia(&source[..stop], end) == stop && !source[end..stop].contains("/*");
    let closing = format!("{line_end}{indent}}}{}", separator.unwrap_or_default());
    insert(if has_only_comment { stop } else { end }, &closing);
    replacements.sort_by_key(|(range, _)| range.start);
    Some(replacements)
}

/// The start of the comments that stand on the lines directly above `at`, or else `at`.
fn comments_above(source: &str, mut at: usize) -> usize {
    while text::starts_line(source, at) {
        let end = source[..at].trim_end().len();
        if text::next_line(source, end) < text::line_start(source, at) {
            break;
        }
        let line = text::line_start(source, end) + text::indentation(source, end).len();
        let block = || {
            source[..end].rmatch_indices("/*").map(|(start, _)| start).find(|&start| text::starts_line(source, start))
        };
        let start = match source[line..].starts_with("//") {
            true => Some(line),
            false => source[..end]
                .ends_with("*/")
                .then(block)
                .flatten()
                .filter(|&start| text::comment_end(source, start) == Some(end)),
        };
        match start.filter(|&start| start < at) {
            Some(start) => at = start,
            None => break,
        }
    }
    at
}

fn tokens_of(signature: NodeRef<'_>) -> Option<Tokens> {
    let (source, function) = (&**signature.file.text, signature.function()?);
    let start = range_of(signature).start;
    let name_end = name_end(source, start)?;
    let key = start..text::after(source, name_end, "?").unwrap_or(name_end);
    let opening = text::skip_trivia(source, key.end);
    let close = |last: NodeRef<'_>, bracket| {
        let end = range_of(last).end;
        text::after(source, text::after(source, end, ",").unwrap_or(end), bracket)
    };
    let type_parameters = signature.list(function.type_parameters).next_back();
    let inside = text::after(source, type_parameters.map_or(Some(opening), |last| close(last, ">"))?, "(")?;
    let last = signature.list(function.parameters).next_back().or(signature.opt(function.this_parameter));
    let closing = last.map_or_else(|| text::after(source, inside, ")"), |last| close(last, ")"))?;
    Some(Tokens { key, opening, closing, colon: text::after(source, closing, ":")? - 1 })
}

/// Where the name that starts at `start` ends: a word, a string, or either in brackets.
fn name_end(source: &str, start: usize) -> Option<usize> {
    let end_of = |at: usize| {
        let word = source[at..].find(|char| !text::is_word(char) && char != '.').filter(|&length| length > 0);
        text::string_end(source, at).or(word.map(|length| at + length))
    };
    match text::after(source, start, "[") {
        Some(inside) => text::after(source, end_of(text::skip_trivia(source, inside))?, "]"),
        None => end_of(start),
    }
}

fn range_of(node: NodeRef<'_>) -> Range<usize> {
    node.place().start as usize..node.place().end as usize
}
