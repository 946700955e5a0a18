//! Draws a finding with its code: a caret at the site, and a second label where the narrow type is declared.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Renderer, Snippet};
use console::measure_text_width;
use rustc_hash::FxHashMap;

use crate::cli::terminal::{self, Style};
use crate::discover::{LineIndex, read_text};
use crate::report::{Finding, Level};
use crate::text::{clip, code, printable};

/// The message has the types at greater length.
const LABEL_TYPE_CHARS: usize = 32;

/// The width of a line of code in a pipe, where the terminal's is not known.
const PIPE_COLUMNS: usize = 140;

/// `1234 | `
const GUTTER: usize = 7;

/// `   = help: `, with room for a long line number.
const HELP_INDENT: usize = 13;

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

impl Frames {
    pub fn render(&mut self, finding: &Finding) -> String {
        let quoted = |type_text: &str| code(&clip(&printable(type_text), LABEL_TYPE_CHARS));
        let text = self.line(&finding.file, finding.line).unwrap_or_else(|| finding.excerpt.clone());
        let start = offset(&text, finding.column);
        // A site may be a whole function, of which the first line is enough.
        let end =
            if finding.end_line == finding.line { offset(&text, finding.end_column) } else { text.trim_end().len() };
        let label = finding.wide.as_ref().map(|wide| format!("may be given {}", quoted(&wide.type_text)));
        let (span, kind) = (start..end.max(start), AnnotationKind::Primary);
        let mut marks = vec![Mark { file: &finding.file, line: finding.line, text, span, kind, label }];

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
        draw(finding, &mut marks)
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

fn draw(finding: &Finding, marks: &mut [Mark<'_>]) -> String {
    let columns = terminal::columns().unwrap_or(PIPE_COLUMNS);
    marks.iter_mut().for_each(|mark| mark.fit(columns - GUTTER));
    let level = match finding.level {
        Level::Error => annotate_snippets::Level::ERROR,
        Level::Warning => annotate_snippets::Level::WARNING,
        Level::Note => annotate_snippets::Level::NOTE,
    };
    let snippets = marks.chunk_by(|a, b| a.file == b.file && a.line == b.line).map(|marks| {
        let annotations = marks.iter().map(|mark| mark.kind.span(mark.span.clone()).label(mark.label.clone()));
        let first = &marks[0];
        Snippet::source(harmless(&first.text))
            .path(printable(first.file))
            .line_start(first.line as usize)
            .annotations(annotations)
    });
    let help = annotate_snippets::Level::HELP.message(terminal::wrap(&finding.next_step, HELP_INDENT).join("\n"));
    let renderer = if terminal::has_colour() { Renderer::styled() } else { Renderer::plain() };
    let frame = renderer.term_width(columns).render(&[Group::with_level(level).elements(snippets).element(help)]);
    format!("{}\n{frame}", heading(finding))
}

/// The renderer would indent a title's later lines to the end of the rule's name, which leaves them little room.
fn heading(finding: &Finding) -> String {
    let label = format!("{}[{}]", finding.level, finding.rule);
    let text = terminal::wrap(&format!("{label}: {}", finding.message), 2).join("\n  ");
    let message: Vec<String> = text[label.len()..].lines().map(|line| Style::Bold.paint(line)).collect();
    Style::of(finding.level).paint(&label) + &message.join("\n")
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
