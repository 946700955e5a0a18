//! Marks the line of a finding with `@ts-expect-error`, in the way that the code around it allows.

use crate::checker::code::UNUSED_EXPECTATION;
use std::ops::Range;

use crate::fix::edit::{Edit, Kind, Splice};
use crate::fix::text;
use crate::program::{NodeRef, SourceFile};
use crate::report::Rule;
use crate::syntax::{DirectiveKind, Node};

/// What a comment at the start of a line would be part of.
enum Surroundings {
    Code,
    JsxChildren,
    /// A string, a template or JSX text, of which it would become a part.
    Text,
    /// A block comment, which ends at this offset.
    Comment(usize),
}

/// The edit that silences the error at `at`, and all later ones on its line. It is right only once the flag is on.
pub fn propose(file: &SourceFile, at: usize, code: Option<u32>, reason: &str) -> Option<Edit> {
    if code == Some(UNUSED_EXPECTATION.into()) {
        let title = "Remove a `@ts-expect-error` that the flag leaves unused".to_owned();
        return Some(Edit::new(Kind::Suppress, title, vec![without_directive(file, at)?]));
    }
    let reason: String =
        reason.chars().map(|char| if char.is_control() || text::is_line_end(char) { ' ' } else { char }).collect();
    let splice = match file.syntax.tag_at(at as u32) {
        Some(tag) => in_template(file, tag.start as usize, &format!("@vue-expect-error bivar: {reason}"))?,
        None => {
            let directive = format!("@ts-expect-error bivar: {}", reason.replace("*/", "* /").replace("</", "< /"));
            let is_code = |at: u32| file.syntax.is_in_script(at..at + 1);
            in_script(file, at, &directive).filter(|splice| is_code(splice.region.start))?
        }
    };
    Some(Edit::new(Kind::Suppress, format!("Expect an error: {reason}"), vec![splice]))
}

impl Splice {
    /// The comment that silences bivar's own finding at `at`. Its reason is for the user to fill in.
    pub fn ignore_comment(file: &SourceFile, at: usize, rule: Rule) -> Option<Splice> {
        let directive = format!("bivar-ignore {rule}: TODO say why this is safe");
        match file.syntax.tag_at(at as u32) {
            Some(tag) => in_template(file, tag.start as usize, &directive),
            None => in_script(file, at, &directive)
                .filter(|splice| file.syntax.is_in_script(splice.region.start..splice.region.start + 1)),
        }
    }
}

/// Puts a comment before the tag or interpolation at `start`, where that changes nothing that is rendered.
fn in_template(file: &SourceFile, start: usize, directive: &str) -> Option<Splice> {
    let source = &**file.text;
    let comment = format!("<!-- {} -->", directive.replace("--", "- -").replace("--", "- -"));
    let before = source[..start].trim_end();
    let tags = &file.syntax.embedding.as_ref()?.tags;
    let is_first_child =
        tags.iter().any(|tag| tag.end as usize == before.len()) && before.ends_with('>') && !before.ends_with("/>");
    if is_child_of_keep_alive(source, tags, start) {
        return None;
    }
    let keeps_spaces = before.rfind("<pre").is_some_and(|open| !before[open..].contains("</pre"));
    // Vue drops the white space between a comment and an element, which it keeps within a line and before text.
    let is_space_dropped = is_first_child || source[start..].starts_with('<') && text::starts_line(source, start);
    let text = match (keeps_spaces || before.len() == start, is_space_dropped) {
        (false, true) if text::starts_line(source, start) => {
            format!("{comment}{}{}", text::line_end(source, start), text::indentation(source, start))
        }
        (false, false) => return None,
        _ => comment,
    };
    Some(Splice::insert(file.id, start, text))
}

/// `<KeepAlive>` takes one child, and a development build counts a comment as another. That holds before a `v-else`
/// too, and within a `<template>`, which is no element of its own.
fn is_child_of_keep_alive(source: &str, tags: &[Range<u32>], start: usize) -> bool {
    let name =
        |text: &str| text.split(|char: char| !text::is_word(char) && char != '-').next().unwrap_or("").to_owned();
    let (mut open, mut next) = (Vec::new(), 0);
    for tag in tags.iter().map(|tag| tag.start as usize..tag.end as usize).chain(std::iter::once(start..start)) {
        if tag.start < next || tag.start > start {
            continue;
        }
        for closed in source[next..tag.start].split("</").skip(1).map(name) {
            open.truncate(open.iter().rposition(|it| *it == closed).unwrap_or(open.len()));
        }
        if tag.start == start {
            break;
        }
        let text = &source[tag.clone()];
        open.extend(text.strip_prefix('<').filter(|_| !text.ends_with("/>")).map(name));
        next = tag.end;
    }
    let is_void = |name: &str| ["input", "img", "br", "hr"].contains(&name);
    let parent = open.iter().rfind(|name| *name != "template" && !is_void(name));
    parent.is_some_and(|name| ["KeepAlive", "keep-alive"].contains(&name.as_str()))
}

fn in_script(file: &SourceFile, at: usize, directive: &str) -> Option<Splice> {
    let source = &**file.text;
    let (start, line_end, indent) =
        (text::line_start(source, at), text::line_end(source, at), text::indentation(source, at));
    let (in_code, in_jsx) = (format!("// {directive}"), format!("{{/* {directive} */}}"));
    let (at, lines) = match surroundings(file, start) {
        Surroundings::Code => (above_other_directives(file, start), format!("{indent}{in_code}{line_end}")),
        Surroundings::JsxChildren => (start, format!("{indent}{in_jsx}{line_end}")),
        Surroundings::Comment(end) => (end, format!("{line_end}{indent}{in_code}{line_end}{indent}")),
        Surroundings::Text => {
            // The line is broken instead, before the first node around the error where that changes nothing.
            let around = |node: &NodeRef<'_>| {
                (start..=at).contains(&(node.place().start as usize)) && at < node.place().end as usize
            };
            let is_listed = |node: &NodeRef<'_>| {
                use Node::{Array, Call, JsxAttributes, New, Object, Template};
                matches!(
                    node.parent().kind(),
                    Array { .. } | Call { .. } | JsxAttributes { .. } | New { .. } | Object { .. } | Template { .. }
                )
            };
            let first = file.nodes().filter(around).find(is_listed)?;
            let at = first.place().start as usize;
            let is_child = matches!(among_children(first.parent(), at), Some(Surroundings::JsxChildren));
            (at, format!("{}{line_end}{indent}", if is_child { in_jsx } else { in_code }))
        }
    };
    Some(Splice::insert(file.id, at, lines))
}

/// A linter's comment must stay next to its line, while the compiler's looks past other `//` comments.
fn above_other_directives(file: &SourceFile, mut start: usize) -> usize {
    while let Some(last) = file.text[..start].trim_end_matches(text::is_line_end).len().checked_sub(1) {
        let previous = text::line_start(&file.text, file.text.floor_char_boundary(last));
        let line = file.text[previous..start].trim();
        let is_directive = line.starts_with("//") && ["-next-line", "-ignore"].iter().any(|word| line.contains(word));
        if !is_directive || !matches!(surroundings(file, previous), Surroundings::Code) {
            break;
        }
        start = previous;
    }
    start
}

fn surroundings(file: &SourceFile, at: usize) -> Surroundings {
    let source = &**file.text;
    let bounds = |node: NodeRef<'_>| (node.place().start as usize, node.place().end as usize);
    let innermost = file.nodes().filter(|&node| bounds(node).0 < at && at < bounds(node).1).last();
    match innermost.map(|node| (node, node.kind())) {
        Some((_, Node::String(_))) => return Surroundings::Text,
        Some((node, Node::Template { texts, .. }))
            if node.list(texts).map(bounds).any(|(start, end)| (start..=end).contains(&at)) =>
        {
            return Surroundings::Text;
        }
        // Between two lines of text, a comment would take away the space that joins them.
        Some((node, Node::JsxText)) => {
            let (start, end) = bounds(node);
            let is_at_edge = [&source[start..at], &source[at..end]]
                .iter()
                .any(|part| part.trim_matches([' ', '\t', '\r', '\n']).is_empty());
            return if is_at_edge { Surroundings::JsxChildren } else { Surroundings::Text };
        }
        Some((node, _)) if let Some(found) = among_children(node, at) => return found,
        _ => {}
    }
    // Between the edges of two nodes there is only punctuation, a keyword, a name or a comment.
    let edges = file.nodes().map(bounds).flat_map(|(start, end)| [start, end]);
    let mut next = edges.filter(|&edge| edge <= at).max().unwrap_or(0);
    while next < at {
        next = match text::comment_end(source, next) {
            Some(end) if end > at => return Surroundings::Comment(end),
            Some(end) => end,
            None => text::string_end(source, next)
                .filter(|&end| end <= at)
                .unwrap_or_else(|| source.ceil_char_boundary(next + 1)),
        };
    }
    Surroundings::Code
}

/// What is at `at`, if that lies past the opening tag of the element whose attributes are `node`.
fn among_children(node: NodeRef<'_>, at: usize) -> Option<Surroundings> {
    let Node::JsxAttributes { members, children, .. } = node.kind() else { return None };
    let Node::JsxElement { type_arguments, .. } = node.parent().kind() else { return None };
    let source = &**node.file.text;
    let past_arguments = node.list(type_arguments).next_back().map(|last| {
        let end = last.place().end as usize;
        source[end..].find('>').map_or(end, |length| end + length + 1)
    });
    let last_attribute = node.list(members).next_back().map(|last| last.place().end as usize);
    let from = last_attribute.or(past_arguments).unwrap_or(node.place().start as usize);
    let mut next = text::after(source, text::after(source, from, "<").unwrap_or(from), ">").filter(|&end| end <= at)?;
    let (mut children, mut depth) = (node.list(children).map(NodeRef::place).peekable(), 0);
    while next < at {
        if let Some(child) = children.next_if(|child| child.start as usize <= next) {
            next = child.end as usize;
            continue;
        }
        depth += i32::from(source[next..].starts_with('{')) - i32::from(source[next..].starts_with('}'));
        next = match text::comment_end(source, next).filter(|_| depth > 0) {
            Some(end) if end > at => return Some(Surroundings::Comment(end)),
            Some(end) => end,
            None => source.ceil_char_boundary(next + 1),
        };
    }
    Some(if depth > 0 { Surroundings::Code } else { Surroundings::JsxChildren })
}

/// Takes the comment's line with it, unless code shares that.
fn without_directive(file: &SourceFile, at: usize) -> Option<Splice> {
    let source = &**file.text;
    let mut comments =
        file.syntax.directives.iter().filter(|directive| !matches!(directive.kind, DirectiveKind::BivarIgnore(_)));
    let comment = comments.find(|directive| (directive.start..directive.end).contains(&(at as u32)))?;
    let (start, end) = (comment.start as usize, comment.end as usize);
    let (first, stop) = (text::line_start(source, start), text::line_stop(source, end));
    let range = match (source[first..start].trim(), source[end..stop].trim()) {
        // A block comment of several lines says more than the directive.
        _ if source[start..end].contains(text::is_line_end) => return None,
        ("", "") if matches!(surroundings(file, first), Surroundings::Code) => first..text::next_line(source, end),
        (_, "") => source[..start].trim_end_matches([' ', '\t']).len()..end,
        _ => start..end,
    };
    Some(Splice::new(file.id, range, ""))
}
