//! `// bivar-ignore RULE: reason`, which silences its own line if that has the finding, and else the next line of code.
//!
//! On a method it is also a *waiver*, which covers the method's overrides and every site that fails only through them.

use crate::analysis::{self, Span};
use crate::discover::LineIndex;
use crate::program::{NodeRef, Program, SourceFile};
use crate::report::Rule;
use crate::syntax::{Directive, DirectiveKind, FunctionKind, Keyword, Node};

const KEYWORD: &str = "bivar-ignore";

/// The comments of one file.
pub struct Ignores<'p> {
    file: &'p SourceFile,
    comments: Vec<Ignore<'p>>,
}

/// A comment that is malformed, or that silenced nothing in its own file.
pub struct Unused {
    pub line: u32,
    pub message: String,
    /// It is a waiver, so it may be in use in another file.
    pub on_declaration: bool,
    /// The rules for which it silenced nothing.
    pub rules: Vec<Rule>,
}

pub struct Waiver<'p> {
    pub comment: Span,
    pub reason: &'p str,
}

struct Ignore<'p> {
    directive: &'p Directive,
    line: u32,
    /// The next line of code, until the comment has silenced something on its own.
    target: u32,
    /// In a template, the lines of the start tag that follows.
    tag: Option<std::ops::RangeInclusive<u32>>,
    /// The rules that have silenced nothing yet.
    idle: Vec<Rule>,
    request: Result<Request<'p>, String>,
}

#[derive(Debug, PartialEq)]
struct Request<'p> {
    rules: Vec<Rule>,
    reason: &'p str,
}

impl<'p> Ignores<'p> {
    pub fn new(file: &'p SourceFile, lines: &LineIndex<'_>) -> Self {
        let ignores = file.syntax.directives.iter().filter_map(|directive| {
            let DirectiveKind::BivarIgnore(text) = &directive.kind else { return None };
            let request = parse(text);
            let idle = request.as_ref().map(|request| request.rules.clone()).unwrap_or_default();
            let target = next_line_of_code(lines, lines.line(directive.end.saturating_sub(1)));
            let tag = file.syntax.covered_by(directive.start).map(|tag| lines.line(tag.start)..=lines.line(tag.end));
            Some(Ignore { directive, line: lines.line(directive.start), target, tag, idle, request })
        });
        Self { file, comments: ignores.collect() }
    }

    /// The reason, if a comment silences `rule` on `line`. Ask in source order.
    pub fn silence(&mut self, rule: Rule, line: u32) -> Option<&'p str> {
        // A comment on the line itself goes first, or it would pass on to the line after.
        self.comments.iter_mut().rev().filter(|ignore| ignore.covers(line) || ignore.line == line).find_map(|ignore| {
            let request = ignore.request.as_ref().ok().filter(|request| request.rules.contains(&rule))?;
            ignore.idle.retain(|&idle| idle != rule);
            ignore.target = line;
            Some(request.reason)
        })
    }

    /// Each comment that is malformed, or that had nothing to silence on a line that was judged.
    pub fn unused(self, is_judged: impl Fn(u32) -> bool) -> Vec<Unused> {
        let complaint = |ignore: Ignore<'_>| {
            let is_waiver = |node| can_be_waived(node) && stands_on(ignore.directive, node);
            let on_declaration = ignore.idle.contains(&Rule::MethodBivariance) && self.file.nodes().any(is_waiver);
            let rules: Vec<&str> = ignore.idle.iter().map(|rule| rule.as_str()).collect();
            let message = match ignore.request {
                Err(flaw) => format!("{flaw}, so it silences nothing: write `bivar-ignore RULE: reason`"),
                Ok(_) if ignore.idle.is_empty() || !is_judged(ignore.target) || !is_judged(ignore.line) => return None,
                Ok(_) if on_declaration => {
                    format!(
                        "there is no {} finding to silence here, nor one that follows only from waived methods",
                        rules.join(" or ")
                    )
                }
                Ok(_) => format!("there is no {} finding to silence on this line or the next", rules.join(" or ")),
            };
            Some(Unused { line: ignore.line, message, on_declaration, rules: ignore.idle })
        };
        self.comments.into_iter().filter_map(complaint).collect()
    }
}

/// The waivers that together cover every narrow parameter of a method-tier finding. Empty if one is not covered.
pub fn waivers_of<'p>(program: &'p Program, finding: &analysis::Finding) -> Vec<Waiver<'p>> {
    let mut all: Vec<Waiver<'p>> = Vec::new();
    for suspect in finding.trace.suspects.iter().filter(|_| finding.rule == analysis::Rule::MethodBivariance) {
        let mut waivers = suspect.waivable.iter().filter_map(|node| waiver_on(node.find(program))).peekable();
        if waivers.peek().is_none() {
            return Vec::new();
        }
        for waiver in waivers {
            all.extend(all.iter().all(|other| other.comment != waiver.comment).then_some(waiver));
        }
    }
    all
}

fn waiver_on(declaration: NodeRef<'_>) -> Option<Waiver<'_>> {
    declaration.file.syntax.directives.iter().find_map(|directive| {
        let DirectiveKind::BivarIgnore(text) = &directive.kind else { return None };
        let request = stands_on(directive, declaration).then(|| parse(text).ok())??;
        let comment = Span { file: declaration.file.id, start: directive.start, end: directive.end };
        request.rules.contains(&Rule::MethodBivariance).then_some(Waiver { comment, reason: request.reason })
    })
}

fn can_be_waived(node: NodeRef<'_>) -> bool {
    matches!(node.function_kind(), Some(FunctionKind::Method | FunctionKind::Constructor))
        || node.kind() == Node::Keyword(Keyword::Unknown) && !matches!(node.parent().kind(), Node::Parameter { .. })
}

/// Whether the comment ends the line of the declaration's name, stands among its decorators, or has a line to itself
/// with only comments, such as JSDoc, between it and the declaration's first line.
fn stands_on(comment: &Directive, declaration: NodeRef<'_>) -> bool {
    const LINE_ENDS: [char; 2] = ['\n', '\r'];
    let (text, place) = (&declaration.file.text, declaration.place());
    let between = |start: u32, end: u32| text.get(start as usize..end as usize).unwrap_or_default();
    if comment.start >= place.start {
        return comment.start < place.name_start || !between(place.name_start, comment.start).contains(LINE_ENDS);
    }
    let before = between(0, comment.start).rsplit(LINE_ENDS).next().unwrap_or_default();
    before.trim().is_empty() && !past_comments(between(comment.end, place.start)).contains(LINE_ENDS)
}

fn past_comments(mut code: &str) -> &str {
    loop {
        code = code.trim_start();
        code = match code.get(..2) {
            Some("//") => code.split_once(['\n', '\r']).map_or("", |(_, rest)| rest),
            Some("/*") => code[2..].split_once("*/").map_or("", |(_, rest)| rest),
            _ => return code,
        };
    }
}

impl Ignore<'_> {
    fn covers(&self, line: u32) -> bool {
        self.tag.as_ref().map_or(self.target == line, |tag| tag.contains(&line))
    }
}

/// As for `@ts-ignore`, blank lines and `//` comments may stand between.
fn next_line_of_code(lines: &LineIndex<'_>, comment: u32) -> u32 {
    let is_code = |&line: &u32| {
        let text = lines.text(line).trim_start();
        !text.is_empty() && !text.starts_with("//")
    };
    (comment + 1..=lines.count()).find(is_code).unwrap_or(comment + 1)
}

fn parse(comment: &str) -> Result<Request<'_>, String> {
    let is_whole = |rest: &&str| !rest.starts_with(|next: char| next.is_alphanumeric() || matches!(next, '-' | '_'));
    let Some(text) = comment.strip_prefix(KEYWORD).filter(is_whole) else {
        return Err(format!("the comment does not start with the word `{KEYWORD}`"));
    };
    let (names, reason) = text.split_once(':').unwrap_or((text, ""));
    let rule = |name: &str| {
        Rule::ALL.into_iter().find(|rule| rule.as_str() == name).ok_or_else(|| format!("`{name}` is not a rule"))
    };
    let names = names.split([',', ' ', '\t']).filter(|name| !name.is_empty());
    let rules: Vec<Rule> = names.map(rule).collect::<Result<_, _>>()?;
    match reason.trim() {
        _ if rules.is_empty() => Err("the comment names no rule".to_owned()),
        "" => Err("the comment gives no reason".to_owned()),
        reason => Ok(Request { rules, reason }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_needs_a_rule_and_a_reason() {
        let rules = vec![Rule::FunctionBivariance, Rule::MethodBivariance];
        assert_eq!(
            parse("bivar-ignore function-bivariance, method-bivariance: see: x "),
            Ok(Request { rules, reason: "see: x" })
        );
        assert_eq!(parse("bivar-ignore: why").unwrap_err(), "the comment names no rule");
        assert_eq!(parse("bivar-ignore method-bivariance").unwrap_err(), "the comment gives no reason");
        assert_eq!(parse("bivar-ignore method: why").unwrap_err(), "`method` is not a rule");
    }
}
