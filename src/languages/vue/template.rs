//! Translates the structure of a template: interpolations, `v-if`, `v-for`, slot content and comments.
//!
//! Code is copied as it stands. Each name that it may use is declared around it, with the type that the template sees.

use std::collections::BTreeSet;

use oxc_span::Span;

use super::attributes::{Argument, Directive, directive};
use super::component::Component;
use super::expressions::{self, Reader};
use super::parser::{Child, Element};
use crate::languages::translation::{Translation, quoted};
use crate::languages::{grammar_error, script};
use crate::syntax::{DirectiveKind, SyntaxError};

/// How far the end of a `v-bind(` in a style sheet is looked for.
const MAX_STYLE_BINDING_BYTES: usize = 1_000;

/// Writes one template, and gathers what the rest of the component needs of it.
pub struct Writer<'w> {
    pub component: &'w Component<'w>,
    pub reader: Reader<'w>,
    pub out: Translation<'w>,
    pub summary: Summary,
    /// How many `v-for` are open.
    pub loops: usize,
}

#[derive(Default)]
pub struct Summary {
    /// The names that the template may read.
    pub names: BTreeSet<String>,
    /// The name of each `<slot>`, unless that is computed. The props of the nth are in the variable `__slotN`.
    pub slots: Vec<Option<String>>,
    /// The name of each `ref="…"`. The nth is in the variable `__refN`.
    pub refs: Vec<String>,
    /// How many roots pass attributes on. The props of the nth are in the variable `__rootN`.
    pub roots: usize,
}

/// Where an element stands, and what the comments before it say.
#[derive(Clone, Copy, Default)]
pub struct Position {
    /// Its parent is a component, which is in the variable `__view`.
    pub is_in_component: bool,
    /// It takes the attributes that the component does not declare.
    pub is_root: bool,
    /// From `@vue-generic`.
    pub type_arguments: Option<Span>,
}

impl<'w> Writer<'w> {
    pub fn children(&mut self, children: &[Child<'w>], position: Position) {
        let (mut comments, mut is_after_if) = (Vec::new(), false);
        for child in children {
            let covered = match child {
                Child::Comment(span, text) => {
                    comments.push((*span, *text));
                    continue;
                }
                Child::Element(element) => element.tag.span,
                Child::Interpolation(whole, _) => *whole,
            };
            self.out.embedding.tags.push(covered.start..covered.end);
            let (mut position, mut is_skipped) = (position, false);
            for (span, text) in comments.drain(..) {
                is_skipped |= command(text, "@vue-skip").is_some();
                position.type_arguments = self.comment(span, text, covered).or(position.type_arguments);
            }
            let was_muted = is_skipped.then(|| self.out.set_muted(true));
            self.out.anchor_at(covered);
            is_after_if = match child {
                Child::Element(element) => self.branch(element, position, is_after_if),
                Child::Interpolation(_, code) if !self.out.text(*code).trim().is_empty() => {
                    self.statement(*code);
                    false
                }
                _ => false,
            };
            was_muted.into_iter().for_each(|was_muted| _ = self.out.set_muted(was_muted));
        }
    }

    /// Acts on a comment before `covered`, and gives the type arguments that it names.
    fn comment(&mut self, span: Span, text: &str, covered: Span) -> Option<Span> {
        if command(text, "@vue-ignore").or_else(|| command(text, "@vue-expect-error")).is_some() {
            self.out.add_directive(DirectiveKind::TsIgnore, span, covered);
        } else if let Some(kind) = DirectiveKind::for_bivar(text) {
            self.out.add_directive(kind, span, covered);
        }
        command(text, "@vue-generic")?;
        let start = span.start + "<!--".len() as u32;
        let (open, close) = text.find('{').zip(text.rfind('}')).filter(|(open, close)| open < close)?;
        let arguments = Span::new(start + open as u32 + 1, start + close as u32);
        self.accept(self.reader.type_arguments(arguments)).map(|()| arguments)
    }

    /// Writes an element under its `v-if`, and says whether a `v-else` may follow.
    fn branch(&mut self, element: &Element<'w>, position: Position, is_after_if: bool) -> bool {
        let found = ["if", "else-if", "else"].iter().find_map(|name| directive(&element.tag, name));
        if let Some(found) = found {
            if found.name != "if" && is_after_if {
                self.out.scaffold("else ");
            } else if found.name != "if" {
                self.out.errors.push(grammar_error(found.span.start, format!("`v-{}` follows no `v-if`", found.name)));
            }
            if found.name != "else" {
                self.out.scaffold("if (");
                self.value(found.value);
                self.out.scaffold(") ");
            }
        }
        self.out.scaffold("{\n");
        match directive(&element.tag, "for") {
            Some(found) => self.repetition(found, element, position),
            None => self.element(element, position),
        }
        self.out.scaffold("}\n");
        found.is_some_and(|found| found.name != "else")
    }

    fn repetition(&mut self, found: Directive<'w>, element: &Element<'w>, position: Position) {
        let split = found.value.and_then(|value| expressions::split_loop(self.reader.source, value));
        let split = split.ok_or_else(|| grammar_error(found.span.start, "Expected `item in items`"));
        let checked = split.and_then(|split| self.reader.loop_variables(split.0).map(|()| split));
        let Some((variables, source)) = self.accept(checked) else { return };
        // The source is read outside the block, since `item in item.children` means the outer `item`.
        self.out.scaffold("const __entry = __bivar.entry(");
        self.value(Some(source));
        self.out.scaffold(");\n{ const [");
        self.code(variables).scaffold("\n] = __entry;\n{");
        self.loops += 1;
        self.element(element, Position { is_root: false, ..position });
        self.loops -= 1;
        self.out.scaffold("}}\n");
    }

    /// Writes the children of an element, as the content of a slot of `__view` if it has `v-slot`.
    pub fn content(&mut self, element: &Element<'w>, has_view: bool, inner: Position) {
        self.out.scaffold("{\n");
        let found = directive(&element.tag, "slot");
        if let Some(Directive { argument: Argument::Dynamic(code), .. }) = found {
            self.statement(code);
        }
        if let Some((found, value)) = found.and_then(|found| Some((found, found.value?))) {
            self.out.anchor_at(found.span).scaffold("type __Slot = ");
            match found.argument {
                _ if !has_view => self.out.scaffold("any;\n"),
                Argument::None => self.out.scaffold("__bivar.SlotOf<typeof __view, \"default\">;\n"),
                Argument::Static(_, name) => {
                    self.out.scaffold(format_args!("__bivar.SlotOf<typeof __view, {}>;\n", quoted(name)))
                }
                Argument::Dynamic(code) => {
                    self.out.scaffold("__bivar.SlotOf<typeof __view, typeof __name>;\nconst __name = ");
                    self.repeat_value(code).scaffold(";\n")
                }
            };
            self.slot_props(value);
        }
        self.children(&element.children, inner);
        self.out.scaffold("}\n");
    }

    fn slot_props(&mut self, value: Span) {
        let Some(parameters) = self.accept(self.reader.parameters(value)) else { return };
        if parameters.is_annotated {
            self.out.scaffold("let __fill!: __bivar.SlotFiller<__Slot>;\nconst __given = ");
            self.out.stand_for(value, "__fill((");
            self.code(value).scaffold("\n) => __bivar.anything);\nconst [").repeat(parameters.patterns);
        } else {
            self.out.scaffold("let __given!: __bivar.ArgumentsOf<__Slot>;\nconst [");
            self.code(parameters.patterns);
        }
        self.out.scaffold("\n] = __given;\n");
    }

    /// An expression whose value goes nowhere.
    pub fn statement(&mut self, code: Span) {
        self.value(Some(code));
        self.out.scaffold(";\n");
    }

    /// An expression in parentheses. One that is missing or broken is undecided.
    pub fn value(&mut self, code: Option<Span>) {
        match code.filter(|&code| self.accept(self.reader.expression(code)).is_some()) {
            Some(code) => {
                self.out.scaffold("(");
                self.code(code).scaffold("\n)")
            }
            None => self.out.scaffold("(__bivar.anything as __bivar.Unmodelled)"),
        };
    }

    /// `value`, for an expression that is checked elsewhere.
    pub fn repeat_value(&mut self, code: Span) -> &mut Translation<'w> {
        let was_muted = self.out.set_muted(true);
        self.value(Some(code));
        self.out.set_muted(was_muted);
        &mut self.out
    }

    /// Copies code that is known to be whole.
    pub fn code(&mut self, code: Span) -> &mut Translation<'w> {
        script::possible_variables(self.out.text(code)).for_each(|name| self.mention(name));
        self.out.copy(code)
    }

    pub fn mention(&mut self, name: &str) {
        if !self.summary.names.contains(name) {
            self.summary.names.insert(name.to_owned());
        }
    }

    pub fn accept<T>(&mut self, result: Result<T, SyntaxError>) -> Option<T> {
        result.map_err(|error| self.out.errors.push(error)).ok()
    }

    /// The arguments of `v-bind()` in a style sheet are expressions of the template too.
    pub fn style(&mut self, content: Span) {
        let text = self.out.text(content);
        for (at, call) in text.match_indices("v-bind(") {
            let rest = text[at + call.len()..].trim_start();
            let (rest, end) = match rest.split_at_checked(1) {
                Some((quote @ ("'" | "\""), rest)) => (rest, quote),
                _ => (rest, ")"),
            };
            let code = rest[..rest.floor_char_boundary(MAX_STYLE_BINDING_BYTES)].find(end).map(|length| length as u32);
            let code = code.map(|length| Span::sized(content.end - rest.len() as u32, length));
            // What does not parse may well be in a comment.
            if let Some(code) = code.filter(|&code| self.reader.expression(code).is_ok()) {
                self.statement(code);
            }
        }
    }
}

/// What follows `name` in a comment that starts with it.
fn command<'c>(comment: &'c str, name: &str) -> Option<&'c str> {
    let rest = comment.trim_start().strip_prefix(name)?;
    (!rest.starts_with(|next: char| next.is_alphanumeric() || matches!(next, '-' | '_'))).then_some(rest)
}
