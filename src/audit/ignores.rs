//! `// bivar-ignore RULE: reason`, which silences its own line if that has the finding, and else the next line of code.

use crate::discover::LineIndex;
use crate::program::SourceFile;
use crate::report::Rule;
use crate::syntax::DirectiveKind;

const KEYWORD: &str = "bivar-ignore";

/// The comments of one file.
pub struct Ignores<'p>(Vec<Ignore<'p>>);

struct Ignore<'p> {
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
            Some(Ignore { line: lines.line(directive.start), target, tag, idle, request })
        });
        Self(ignores.collect())
    }

    /// The reason, if a comment silences `rule` on `line`. Ask in source order.
    pub fn silence(&mut self, rule: Rule, line: u32) -> Option<&'p str> {
        // A comment on the line itself goes first, or it would pass on to the line after.
        self.0.iter_mut().rev().filter(|ignore| ignore.covers(line) || ignore.line == line).find_map(|ignore| {
            let request = ignore.request.as_ref().ok().filter(|request| request.rules.contains(&rule))?;
            ignore.idle.retain(|&idle| idle != rule);
            ignore.target = line;
            Some(request.reason)
        })
    }

    /// The line of each comment that is malformed, or that had nothing to silence on a line that was judged.
    pub fn unused(self, is_judged: impl Fn(u32) -> bool) -> Vec<(u32, String)> {
        let complaint = |ignore: Ignore<'_>| match ignore.request {
            Err(flaw) => {
                Some((ignore.line, format!("{flaw}, so it silences nothing: write `bivar-ignore RULE: reason`")))
            }
            Ok(_) if ignore.idle.is_empty() || !is_judged(ignore.target) || !is_judged(ignore.line) => None,
            Ok(_) => {
                let rules: Vec<&str> = ignore.idle.iter().map(|rule| rule.as_str()).collect();
                Some((
                    ignore.line,
                    format!("there is no {} finding to silence on this line or the next", rules.join(" or ")),
                ))
            }
        };
        self.0.into_iter().filter_map(complaint).collect()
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
