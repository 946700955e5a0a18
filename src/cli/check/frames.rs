//! Draws a finding, or a declaration that many follow from, with its code: the site, the narrow parameter, and the
//! line that would crash.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Renderer, Snippet};
use console::measure_text_width;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::cli::terminal::{self, Style};
use crate::discover::{LineIndex, read_text};
use crate::report::risk::{Culprit, Need};
use crate::report::{Edit, Fault, Finding, Level, Risk, Rule, TrialResult};
use crate::text::{clip, code, count, printable, some_of};

/// The message has the types at greater length.
const LABEL_TYPE_CHARS: usize = 32;

/// The width of a line of code in a pipe, where the terminal's is not known.
const PIPE_COLUMNS: usize = 140;

/// `1234 | `
const GUTTER: usize = 7;

/// `   = help: `, with room for a long line number.
const HELP_INDENT: usize = 13;

const SITES_NAMED: usize = 2;
const OVERRIDES_NAMED: usize = 4;

/// Reads each file once. Paths are relative to the current folder.
#[derive(Default)]
pub struct Frames(FxHashMap<String, Vec<String>>);

/// A part of one line, and what to say of it.
struct Mark<'f> {
    file: &'f str,
    line: u32,
    text: String,
    span: Range<usize>,
    kind: AnnotationKind,
    label: Option<String>,
}

/// One item of the output.
struct Frame<'f> {
    level: Level,
    rule: Rule,
    headline: String,
    marks: Vec<Mark<'f>>,
    notes: Vec<String>,
    help: String,
}

impl Frames {
    pub fn finding(&mut self, finding: &Finding) -> String {
        let label = finding.wide.as_ref().map(|wide| format!("may be given {}", quoted(&wide.type_text)));
        let mut marks = vec![Mark { kind: AnnotationKind::Primary, label, ..self.site(finding) }];
        if let Some((narrow, declared)) =
            finding.narrow.as_ref().and_then(|narrow| Some((narrow, narrow.declared.as_ref()?)))
        {
            // The standard library's files have no path from here.
            let (start, text) = match self.line(&declared.file, declared.line) {
                Some(text) => (offset(&text, declared.column), text),
                None => (declared.excerpt.find(&narrow.name).unwrap_or(0), declared.excerpt.clone()),
            };
            let span = start..start + parameter_length(&text[start..]);
            let label = Some(format!("accepts only {}", quoted(&narrow.type_text)));
            marks.push(Mark {
                file: &declared.file,
                line: declared.line,
                text,
                span,
                kind: AnnotationKind::Context,
                label,
            });
        }
        marks.extend(finding.needs.first().map(|need| self.need(need)));
        let notes = Vec::from_iter(risk_note(finding.risk, finding.needs.len()));
        let (headline, help) = (finding.message.clone(), finding.next_step.clone());
        let frame = draw(Frame { level: finding.level, rule: finding.rule, headline, marks, notes, help });
        // `fix` shows its own edits.
        let is_for_a_person = |edit: &&Edit| edit.trial.as_ref().is_some_and(|it| it.result == TrialResult::Suggestion);
        let diff = finding.edits.iter().filter(is_for_a_person).flat_map(Edit::diff_lines);
        diff.fold(frame, |text, line| format!("{text}\n    {}", terminal::diff_line(&line)))
    }

    /// `alike` are other overrides of the same method, which are only named.
    pub fn culprit(&mut self, Culprit { declaration: at, findings }: &Culprit<'_>, alike: &[Culprit<'_>]) -> String {
        let text = self.line(&at.file, at.line).unwrap_or_default();
        let start = offset(&text, at.column);
        let (length, label) = match at.fault {
            Fault::Erasure => (at.subject.len(), format!("stands for {}", quoted(&at.takes))),
            Fault::Container => (parameter_length(&text[start..]), format!("may be a {}", quoted(&at.takes))),
            Fault::Library => {
                (parameter_length(&text[start..]), format!("reaches a parameter of type {}", quoted(&at.takes)))
            }
            _ => (parameter_length(&text[start..]), format!("accepts only {}", quoted(&at.takes))),
        };
        let span = start..text.floor_char_boundary(start + length);
        let (kind, label) = (AnnotationKind::Primary, Some(label));
        let mut marks = vec![Mark { file: &at.file, line: at.line, text, span, kind, label }];
        marks.extend(at.need.as_ref().map(|need| self.need(need)));

        let mut notes = Vec::from_iter(risk_note(Some(at.risk), 1));
        let sites: Vec<String> =
            findings.iter().map(|site| format!("{}:{}:{}", site.file, site.line, site.column)).collect();
        let verb = if sites.len() == 1 { "follows" } else { "follow" };
        notes.push(format!("{} {verb} from this: {}", count(sites.len(), "site"), some_of(&sites, SITES_NAMED)));
        if let Some(base) = at.base.as_ref().filter(|_| !alike.is_empty()) {
            let names: Vec<String> = alike.iter().map(|other| code(&other.declaration.name)).collect();
            let others = count(names.len(), "more override");
            notes.push(format!("{others} of {} take a subtype too: {}", code(base), some_of(&names, OVERRIDES_NAMED)));
        }
        let (level, rule) = (findings[0].level, findings[0].rule);
        draw(Frame { level, rule, headline: at.headline(), marks, notes, help: at.advice() })
    }

    fn site<'f>(&mut self, finding: &'f Finding) -> Mark<'f> {
        let text = self.line(&finding.file, finding.line).unwrap_or_else(|| finding.excerpt.clone());
        let span = first_line_of(&text, (finding.line, finding.column), (finding.end_line, finding.end_column));
        Mark { file: &finding.file, line: finding.line, text, span, kind: AnnotationKind::Context, label: None }
    }

    fn need<'f>(&mut self, need: &'f Need) -> Mark<'f> {
        let text = self.line(&need.file, need.line).unwrap_or_default();
        let span = first_line_of(&text, (need.line, need.column), (need.end_line, need.end_column));
        let label = Some(printable(&need.message).into_owned());
        Mark { file: &need.file, line: need.line, text, span, kind: AnnotationKind::Context, label }
    }

    fn line(&mut self, file: &str, line: u32) -> Option<String> {
        let lines = self.0.entry(file.to_owned()).or_insert_with(|| {
            let text = read_text(file.as_ref()).map(|read| read.text).unwrap_or_default();
            let index = LineIndex::new(&text);
            (1..=index.count()).map(|line| index.text(line).to_owned()).collect()
        });
        lines.get((line as usize).checked_sub(1)?).cloned()
    }
}

fn quoted(type_text: &str) -> String {
    code(&clip(&printable(type_text), LABEL_TYPE_CHARS))
}

/// A place may be a whole function, of which the first line is enough.
fn first_line_of(text: &str, (line, column): (u32, u32), (end_line, end_column): (u32, u32)) -> Range<usize> {
    let start = offset(text, column);
    let end = if end_line == line { offset(text, end_column) } else { text.trim_end().len() };
    start..end.max(start)
}

fn risk_note(risk: Option<Risk>, needs: usize) -> Option<String> {
    match risk? {
        Risk::Hazard if needs > 1 => {
            Some(format!("hazard: the narrow type is needed here, and in {}", count(needs - 1, "more place")))
        }
        Risk::Hazard => Some("hazard: the code needs the narrow type".to_owned()),
        Risk::Harmless => Some("harmless: the code compiles with the wide type too".to_owned()),
        Risk::Unknown => None,
    }
}

fn draw(mut frame: Frame<'_>) -> String {
    let columns = terminal::columns().unwrap_or(PIPE_COLUMNS);
    frame.marks.iter_mut().for_each(|mark| mark.fit(columns - GUTTER));
    let level = match frame.level {
        Level::Error => annotate_snippets::Level::ERROR,
        Level::Warning => annotate_snippets::Level::WARNING,
        Level::Note => annotate_snippets::Level::NOTE,
    };
    let mut lines: IndexMap<_, Vec<&Mark<'_>>> = IndexMap::new();
    frame.marks.iter().for_each(|mark| lines.entry((mark.file, mark.line)).or_default().push(mark));
    let snippets = lines.values().map(|marks| {
        let annotations = marks.iter().map(|mark| mark.kind.span(mark.span.clone()).label(mark.label.clone()));
        let first = marks[0];
        Snippet::source(harmless(&first.text))
            .path(printable(first.file))
            .line_start(first.line as usize)
            .annotations(annotations)
    });
    let wrapped = |text: &str| terminal::wrap(text, HELP_INDENT).join("\n");
    let notes = frame.notes.iter().map(|note| annotate_snippets::Level::NOTE.message(wrapped(note)));
    let help = annotate_snippets::Level::HELP.message(wrapped(&frame.help));
    let renderer = if terminal::has_colour() { Renderer::styled() } else { Renderer::plain() };
    let group = Group::with_level(level).elements(snippets).elements(notes).element(help);
    format!("{}\n{}", heading(&frame), renderer.term_width(columns).render(&[group]))
}

/// The renderer would indent a title's later lines to the end of the rule's name, which leaves them little room.
fn heading(frame: &Frame<'_>) -> String {
    let label = format!("{}[{}]", frame.level, frame.rule);
    let text = terminal::wrap(&format!("{label}: {}", frame.headline), 2).join("\n  ");
    let message: Vec<String> = text[label.len()..].lines().map(|line| Style::Bold.paint(line)).collect();
    Style::of(frame.level).paint(&label) + &message.join("\n")
}

impl Mark<'_> {
    /// Marks only the first word where the label would run past the terminal's edge.
    fn fit(&mut self, room: usize) {
        let indent = self.text.len() - self.text.trim_start().len();
        let width = measure_text_width(&self.text[..self.span.end]).saturating_sub(indent);
        if width + self.label.as_deref().map_or(0, measure_text_width) >= room {
            let code = &self.text[self.span.clone()];
            let mut ends = code.char_indices().skip_while(|(_, c)| !c.is_alphanumeric());
            let end = ends.find(|&(_, c)| !c.is_alphanumeric() && !matches!(c, '_' | '$'));
            self.span.end = self.span.start + end.map_or(code.len(), |(at, _)| at);
        }
    }
}

/// Without control characters but for tabs, and with every byte offset kept.
fn harmless(line: &str) -> String {
    let safe = |c: char| if c.is_control() && c != '\t' { "?".repeat(c.len_utf8()) } else { c.to_string() };
    line.chars().map(safe).collect()
}

/// The byte offset of a column, which counts UTF-16 units from 1.
fn offset(line: &str, column: u32) -> usize {
    let mut units = 1;
    let mut starts = line.char_indices().skip_while(|(_, c)| {
        let is_before = units < column;
        units += c.len_utf16() as u32;
        is_before
    });
    starts.next().map_or(line.len(), |(start, _)| start)
}

/// How far the parameter that `code` starts with reaches: up to a comma or a closing bracket that is not its own.
fn parameter_length(code: &str) -> usize {
    let mut depth = 0_usize;
    let mut marks = code.char_indices().filter(|&(at, c)| c != '>' || !code[..at].ends_with('='));
    let end = marks.find(|&(at, c)| match c {
        '(' | '[' | '{' | '<' => {
            depth += 1;
            false
        }
        ')' | ']' | '}' | '>' => depth.checked_sub(1).map(|outer| depth = outer).is_none(),
        ',' | ';' => depth == 0,
        // `word => word`
        '=' => depth == 0 && !code[..at].contains(':'),
        _ => false,
    });
    code[..end.map_or(code.len(), |(at, _)| at)].trim_end().len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parameter_ends_with_its_type() {
        for (parameter, rest) in [
            ("word: string", ") => word"),
            ("rows: Map<string, (a: A, b: B) => void>", ", more: 1)"),
            ("{ id, name }: Row", "): void"),
            ("word", " => word"),
            ("last: {", ""),
        ] {
            assert_eq!(parameter_length(&format!("{parameter}{rest}")), parameter.len(), "{parameter}");
        }
    }
}
