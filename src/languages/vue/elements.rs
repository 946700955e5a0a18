//! Translates one element of a template: its props, its listeners and its directives.
//!
//! Props are the properties of an object that is passed to a function, so an error falls on the prop at fault. A
//! component's listener is checked apart, after the props have settled any type arguments. An element's listeners are
//! spread into its props, which puts their error on the tag, as Vue's checker does.

use oxc_span::Span;

use super::attributes::{Argument, Directive, directive, directives};
use super::expressions::Shape;
use super::parser::Element;
use super::tags;
use super::template::{Position, Writer};
use crate::languages::markup::StartTag;
use crate::languages::script;
use crate::languages::translation::quoted;

/// The directives that are Vue's own, and take any value.
const UNTYPED: [&str; 7] = ["show", "html", "text", "memo", "once", "cloak", "is"];
/// The directives that have a translation of their own.
const STRUCTURAL: [&str; 8] = ["if", "else-if", "else", "for", "slot", "bind", "on", "model"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Native,
    Component,
    /// `<component :is>`.
    Dynamic,
    /// `<slot>`.
    Outlet,
}

/// An event with a name and a handler.
struct Event {
    name: String,
    anchor: Span,
    handler: Span,
    shape: Shape,
}

impl Event {
    /// The name of its listener among the props.
    fn key(&self) -> String {
        quoted(&format!("on{}", tags::pascal_case(&self.name)))
    }
}

impl<'w> Writer<'w> {
    pub fn element(&mut self, element: &Element<'w>, position: Position) {
        let tag = &element.tag;
        self.out.anchor_at(tag.name_span());
        let events = self.events(tag);
        let is_dynamic = matches!(tag.name, "component" | "Component") && is_value(tag).is_some();
        let is_wrapper = tag.name == "template" || tags::BUILT_IN.contains(&&*tags::pascal_case(tag.name));
        let mut inner = Position { is_root: position.is_root && is_wrapper, ..Position::default() };
        let position = Position { is_root: position.is_root && !is_wrapper, ..position };
        match tag.name {
            "slot" => self.outlet(tag, &events),
            _ if tags::is_native(tag.name) => self.native(tag, &events, position),
            _ => {
                self.component(tag, if is_dynamic { Kind::Dynamic } else { Kind::Component }, &events, position);
                inner.is_in_component = true;
            }
        }
        directives(tag).for_each(|found| self.other_directive(found));
        self.content(element, inner.is_in_component || position.is_in_component, inner);
    }

    fn native(&mut self, tag: &StartTag<'w>, events: &[Event], position: Position) {
        let (library, name) = (&self.component.options.library, quoted(tag.name));
        let props = format!("__bivar.At<import({library}).NativeElements, {name}, {{}}>");
        if directives(tag).any(|found| matches!(found.name, "bind" | "on" | "model")) {
            self.out.scaffold(format_args!("let __render!: __bivar.Taker<{props}>;\n"));
            self.out.stand_for(tag.name_span(), "__render({").scaffold("...{");
            self.listener_props(events);
            self.out.scaffold("},\n");
            self.props(tag, Kind::Native);
            self.out.scaffold("});\n");
        }
        for event in events.iter().filter(|event| event.shape == Shape::Other) {
            self.inline_handler(event.handler, &format!("__bivar.At<{props}, {}, any>", event.key()));
        }
        let element =
            format!("__bivar.At<HTMLElementTagNameMap, {name}, __bivar.At<SVGElementTagNameMap, {name}, any>>");
        self.publish(tag, position, &element, &props);
    }

    fn listener_props(&mut self, events: &[Event]) {
        for event in events.iter().filter(|event| event.shape == Shape::Listener) {
            self.out.anchor_at(event.anchor).scaffold(format_args!("{}: ", event.key()));
            self.value(Some(event.handler));
            self.out.scaffold(",");
        }
    }

    fn component(&mut self, tag: &StartTag<'w>, kind: Kind, events: &[Event], position: Position) {
        self.resolve_component(tag, kind);
        let listeners: String = events.iter().map(|event| format!("{}: __bivar.anything, ", event.key())).collect();
        let arguments = |this: &mut Self| {
            if let Some(written) = position.type_arguments {
                this.out.scaffold("<").copy(written).scaffold("\n>");
            }
            this.out.scaffold("(").stand_for(tag.name_span(), "{").scaffold(format_args!("...{{ {listeners}}},\n"));
            this.props(tag, kind);
        };
        self.out.scaffold("let __make!: __bivar.Maker<__Component>;\nconst __instance = new __make");
        let was_muted = self.out.set_muted(true);
        arguments(self);
        self.out.set_muted(was_muted);
        self.out.scaffold("});\nlet __render!: __bivar.Renderer<__Component, typeof __instance>;\n");
        self.out.scaffold("let __filler!: __bivar.Filler<typeof __render>;\nconst __result = ");
        self.out.stand_for(tag.name_span(), "__render");
        arguments(self);
        self.out.scaffold("}, ...__filler);\n");
        self.out.scaffold("let __view!: __bivar.View<__Component, typeof __instance, typeof __result>;\n");

        for event in events {
            let listener = listener_of(&event.name);
            if event.shape == Shape::Other {
                self.inline_handler(event.handler, &listener);
            } else {
                self.out.scaffold("{ const ").stand_for(event.anchor, "__listener");
                self.out.scaffold(format_args!(": {listener} = "));
                self.value(Some(event.handler));
                self.out.scaffold("; }\n");
            }
        }
        if self.component.options.checks_model_updates() {
            directives(tag).filter(|found| found.name == "model").for_each(|found| self.model_update(found));
        }
        self.publish(tag, position, "typeof __view", "__bivar.At<typeof __view, \"$props\", {}>");
    }

    /// Declares `__Component`. A name that leads nowhere is `any`, as it is to Vue's checker.
    fn resolve_component(&mut self, tag: &StartTag<'w>, kind: Kind) {
        let name = match is_value(tag).filter(|_| kind == Kind::Dynamic) {
            Some(Err(name)) => name,
            Some(Ok(code)) => return self.component_value(code),
            None if tag.name.contains('.') => return self.component_value(tag.name_span()),
            None => tag.name,
        };
        let spellings = [tags::pascal_case(name), tags::camel_case(name), name.to_owned()];
        if let Some(bound) = spellings.iter().find(|spelling| self.component.binds(spelling)) {
            self.mention(bound);
            self.out.scaffold(format_args!("type __Component = typeof {bound};\n"));
            return;
        }
        let library = &self.component.options.library;
        let fallback = match &spellings[0] {
            name if tags::BUILT_IN.contains(&&**name) => format!("typeof import({library}).{name}"),
            name if name == self.component.name => "typeof __self".to_owned(),
            _ => look_up(&format!("import({library}).GlobalComponents"), &spellings, "any"),
        };
        let found = match self.component.registers("components") {
            true => look_up("typeof __components", &spellings, &fallback),
            false => fallback,
        };
        self.out.scaffold(format_args!("type __Component = {found};\n"));
    }

    fn component_value(&mut self, code: Span) {
        self.out.scaffold("type __Component = typeof __value;\nconst __value = ");
        self.statement(code);
    }

    fn outlet(&mut self, tag: &StartTag<'w>, events: &[Event]) {
        let computed = directives(tag).find(|found| found.name == "bind" && found.has_argument("name"));
        let name = computed.is_none().then(|| tag.text("name").unwrap_or("default"));
        if let Some(code) = computed.and_then(|found| found.value) {
            self.out.scaffold("const __name = ");
            self.statement(code);
        }
        if self.component.declares_slots() {
            let key = name.map_or_else(|| "typeof __name".to_owned(), quoted);
            self.out.scaffold(format_args!("let __render!: __bivar.Outlet<__bivar.At<__Slots, {key}, any>>;\n"));
            self.out.stand_for(tag.name_span(), "__render({");
        } else {
            self.out.scaffold(format_args!("var __slot{} = ({{", self.summary.slots.len()));
            self.summary.slots.push(name.map(str::to_owned));
        }
        self.out.scaffold("...{");
        self.listener_props(events);
        self.out.scaffold("},\n");
        self.props(tag, Kind::Outlet);
        self.out.scaffold("});\n");
        for event in events.iter().filter(|event| event.shape == Shape::Other) {
            self.inline_handler(event.handler, "any");
        }
    }

    /// The members of the object that holds an element's props.
    fn props(&mut self, tag: &StartTag<'w>, kind: Kind) {
        let options = self.component.options;
        let is_prop = |name: &str| match (kind, name) {
            (Kind::Dynamic, "is") | (Kind::Outlet, "name") => false,
            _ => !options.is_data(name),
        };
        let key = |name: &str, is_camel: bool| {
            let is_kebab = !name.contains(|letter: char| letter.is_ascii_uppercase());
            let is_camel = is_camel || kind != Kind::Native && is_kebab && !options.keeps_spelling(name);
            format!("{}: ", quoted(&if is_camel { tags::camel_case(name) } else { name.to_owned() }))
        };
        for attribute in &tag.attributes {
            let Some(found) = Directive::of(attribute) else {
                // Text can only matter where it picks a type argument or a member of a union.
                if kind != Kind::Native
                    && is_prop(attribute.name)
                    && !matches!(attribute.name, "class" | "style" | "ref")
                {
                    let value = attribute.value.map_or_else(|| "true".to_owned(), |(_, text)| quoted(text));
                    self.out.stand_for(attribute.span, key(attribute.name, false)).scaffold(value).scaffold(",\n");
                }
                continue;
            };
            match (found.name, found.argument) {
                ("bind", Argument::None) => self.out.anchor_at(found.span).scaffold("..."),
                ("bind" | "model", Argument::Static(_, name)) if is_prop(name) => {
                    self.out.stand_for(found.anchor(), key(name, found.has_modifier("camel")))
                }
                ("model", Argument::None) if kind == Kind::Native => self.out.stand_for(found.span, "value: "),
                ("model", Argument::None) => self.out.stand_for(found.span, "modelValue: "),
                _ => continue,
            };
            match (found.value, found.argument) {
                // `:row-key` is short for `:row-key="rowKey"`.
                (None, Argument::Static(_, name)) if script::is_variable_name(&tags::camel_case(name)) => {
                    self.mention(&tags::camel_case(name));
                    self.out.scaffold(tags::camel_case(name));
                }
                (value, _) => self.value(value),
            }
            self.out.scaffold(",\n");
        }
    }

    fn events(&mut self, tag: &StartTag<'w>) -> Vec<Event> {
        let mut events = Vec::new();
        for found in directives(tag).filter(|found| found.name == "on") {
            let Some(handler) = found.value else { continue };
            let shape = self.reader.expression(handler);
            let shape = shape.or_else(|error| self.reader.statements(handler).map(|()| Shape::Other).or(Err(error)));
            match (self.accept(shape), found.argument) {
                (None, _) => {}
                (Some(shape), Argument::Static(_, name)) => {
                    let (anchor, hook) = (found.anchor(), name.strip_prefix("vue:"));
                    let anchor = if hook.is_some() { anchor.shrink_left("vue:".len() as u32) } else { anchor };
                    let name = hook.map_or_else(|| name.to_owned(), |hook| format!("vnode-{hook}"));
                    events.push(Event { name, anchor, handler, shape });
                }
                (Some(Shape::Other), Argument::Dynamic(_)) => self.inline_handler(handler, "any"),
                (Some(_), _) => self.statement(handler),
            }
        }
        events
    }

    /// The statements stand in a branch that never ends. So they see what `v-if` has narrowed, and narrow nothing else.
    fn inline_handler(&mut self, handler: Span, listener: &str) {
        let (open, close) = match self.out.text(handler).contains("return") {
            true => ("(() => {", "\n});\n"),
            false => ("if (1 > 0) {", "\n;throw 0; }\n"),
        };
        self.out.scaffold(open).scaffold(format_args!("let $event!: __bivar.ArgumentsOf<{listener}>[0];\n"));
        match self.reader.expression(handler) {
            Ok(_) => self.value(Some(handler)),
            Err(_) => _ = self.code(handler),
        }
        self.out.scaffold(close);
    }

    /// What the component emits is assigned to the target of `v-model`.
    fn model_update(&mut self, found: Directive<'w>) {
        let name = match found.argument {
            Argument::None => "modelValue".to_owned(),
            Argument::Static(_, name) => tags::camel_case(name),
            Argument::Dynamic(_) => return,
        };
        let Some(target) = found.value.filter(|&code| self.reader.expression(code).ok() == Some(Shape::Listener))
        else {
            return;
        };
        let listener = listener_of(&format!("update:{name}"));
        self.out.scaffold(format_args!("{{ let __update!: __bivar.ArgumentsOf<{listener}>[0];\nlet __target = "));
        self.repeat_value(target).scaffold(";\nconst ").stand_for(target, "__model");
        self.out.scaffold(": typeof __target = __update; }\n");
    }

    /// Checks the value of a custom directive, and copies the code that no prop or listener holds.
    fn other_directive(&mut self, found: Directive<'w>) {
        self.out.anchor_at(found.span);
        if let (Argument::Dynamic(code), false) = (found.argument, found.name == "slot") {
            self.statement(code);
        }
        let Some(value) = found.value else { return };
        let is_unplaced = match found.argument {
            Argument::Dynamic(_) => true,
            Argument::Static(_, name) => self.component.options.is_data(name),
            Argument::None => false,
        };
        if UNTYPED.contains(&found.name) || matches!(found.name, "bind" | "model") && is_unplaced {
            self.statement(value);
        } else if !STRUCTURAL.contains(&found.name) {
            let definition = self.resolve_directive(found.name);
            self.out.scaffold("{ const ").stand_for(value, "__binding");
            self.out.scaffold(format_args!(": __bivar.DirectiveValue<{definition}> = "));
            self.statement(value);
            self.out.scaffold("}\n");
        }
    }

    fn resolve_directive(&mut self, name: &str) -> String {
        let variable = format!("v{}", tags::pascal_case(name));
        if self.component.binds(&variable) {
            self.mention(&variable);
            return format!("typeof {variable}");
        }
        let spellings = [variable, tags::camel_case(name), tags::pascal_case(name)];
        let own = look_up("__Context", &spellings[..1], "any");
        let global =
            look_up(&format!("import({}).GlobalDirectives", self.component.options.library), &spellings[..1], &own);
        if self.component.registers("directives") {
            look_up("typeof __directives", &spellings[1..], &global)
        } else {
            global
        }
    }

    /// Makes the element's type known to the rest of the component, if it has a `ref` or is a root.
    fn publish(&mut self, tag: &StartTag<'w>, position: Position, instance: &str, props: &str) {
        if let Some(name) = tag.text("ref") {
            let brackets = if self.loops > 0 { "[]" } else { "" };
            self.out.scaffold(format_args!("var __ref{}!: ({instance}){brackets};\n", self.summary.refs.len()));
            self.summary.refs.push(name.to_owned());
        }
        let takes_attributes = |found: Directive<'_>| {
            matches!(found.argument, Argument::None)
                && found.value.is_some_and(|code| self.out.text(code).trim() == "$attrs")
        };
        if self.component.options.passes_attributes_on()
            && (position.is_root || directive(tag, "bind").is_some() && directives(tag).any(takes_attributes))
        {
            self.out.scaffold(format_args!("var __root{}!: {props};\n", self.summary.roots));
            self.summary.roots += 1;
        }
    }
}

/// The code of `:is`, or else the name that `is` gives.
fn is_value<'t>(tag: &StartTag<'t>) -> Option<Result<Span, &'t str>> {
    let bound = directives(tag).find(|found| found.name == "bind" && found.has_argument("is"));
    bound.and_then(|found| found.value).map(Ok).or_else(|| tag.text("is").map(Err))
}

/// The type of the listener that `__view` takes for an event.
fn listener_of(event: &str) -> String {
    let key = |name: String| quoted(&format!("on{}", tags::capitalized(&name)));
    let (camel, kebab) = (key(tags::camel_case(event)), key(tags::kebab_case(event)));
    let spellings = [tags::camel_case(event), tags::kebab_case(event), event.to_owned()].map(|name| quoted(&name));
    format!("__bivar.ListenerOf<typeof __view, {camel}, {kebab}, {}>", spellings.join(" | "))
}

/// The type of the first of `names` that `table` has.
fn look_up(table: &str, names: &[String], otherwise: &str) -> String {
    let mut names: Vec<&String> = names.iter().collect();
    names.dedup();
    names.iter().rev().fold(otherwise.to_owned(), |rest, name| format!("__bivar.At<{table}, {}, {rest}>", quoted(name)))
}
