//! Translates the scripts of a Svelte component. Its markup is left unread.
//!
//! The module script stays at the top level. The instance script becomes the body of a function, since it may declare
//! type parameters and hide the module's names.

use std::collections::BTreeSet;

use oxc_allocator::Allocator;
use oxc_span::Span;
use rustc_hash::FxHashSet;

use super::JavaScript;
use super::markup::{Block, Scanner};
use super::script::{self, BindingKind, ModuleItem, Script};
use super::translation::Translation;
use crate::syntax::{Dialect, Syntax, SyntaxError};

const RUNES: [&str; 7] = ["$state", "$derived", "$effect", "$props", "$bindable", "$inspect", "$host"];

#[derive(Default)]
struct Parts<'t> {
    module: Option<Block<'t>>,
    instance: Option<Block<'t>>,
    /// The first line of markup.
    markup: Option<Span>,
}

pub fn translate(stem: &str, source: &str, js: JavaScript) -> Result<Syntax, SyntaxError> {
    let (parts, arena) = (split(source)?, Allocator::default());
    let dialect = script::typescript_dialect(parts.module.iter().chain(&parts.instance));
    let read = |block: &Option<Block<'_>>| match block {
        Some(block) => Script::read(&arena, source, block.content, dialect.unwrap_or(Dialect::Tsx)),
        None => Ok(Script::default()),
    };
    let (module, instance) = (read(&parts.module)?, read(&parts.instance)?);
    let first_tag = parts.instance.as_ref().or(parts.module.as_ref()).map(|block| block.tag.name_span());
    let anchor = first_tag.or(parts.markup).unwrap_or_default();
    let mut out = Translation::new(source, anchor);
    parts.markup.into_iter().for_each(|markup| out.leave_unread(markup));

    out.repeat(module.header).scaffold("\n").repeat(instance.header).scaffold("\nimport \"svelte\";\n");
    module.copy_with(&mut out, Vec::new());
    let mut edits = instance.hoist(&mut out);
    out.scaffold("async function __instance");
    let generics = parts.instance.as_ref().and_then(|block| block.tag.value("generics"));
    if let Some(generics) = generics {
        script::parameter_names(&arena, generics)?;
        out.scaffold("<").copy(generics.0).scaffold("\n>");
    }
    out.scaffold("() {\nlet $$props!: Record<string, any>, $$restProps!: Record<string, any>, $$slots!: any;\n");
    let mut names: FxHashSet<&str> = module.bindings.iter().chain(&instance.bindings).map(|it| &*it.name).collect();
    edits.extend(declare_reactions(source, &instance, &mut names));
    edits.extend(loosen_props(&instance, stem.starts_with('+')));
    for store in subscriptions(out.text(instance.content), &names) {
        out.scaffold(format_args!("let ${store}!: __bivar.Stored<typeof {store}>;\n"));
    }
    instance.copy_with(&mut out, edits);
    write_component(&mut out, &instance, generics.is_some());
    Ok(match dialect {
        Some(dialect) => out.lower(dialect),
        None => script::lower_javascript(out, source, anchor, js),
    })
}

fn split(source: &str) -> Result<Parts<'_>, SyntaxError> {
    let (mut scanner, mut parts) = (Scanner { text: source, at: 0 }, Parts::default());
    loop {
        let start = scanner.at;
        let has_more = scanner.seek("<");
        let text = source[start..scanner.at].trim_start();
        if !text.is_empty() {
            parts.note_markup(source, scanner.at - text.len());
        }
        // In the middle of a line, `<script` is more likely part of a string.
        let is_free = text.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|last| "\r\n}".contains(last));
        if !has_more {
            return Ok(parts);
        } else if scanner.rest().starts_with(b"<!--") && is_free {
            scanner.enclosed("<!--", "-->")?;
        } else if is_free && ["script", "style", "svelte:head"].iter().any(|name| scanner.is_at_tag("<", name)) {
            let tag = scanner.start_tag()?;
            parts.add(source, scanner.block(tag)?);
        } else {
            parts.note_markup(source, scanner.at);
            scanner.at += "<".len();
        }
    }
}

impl<'t> Parts<'t> {
    fn add(&mut self, source: &str, block: Block<'t>) {
        let is_module = block.tag.attribute("module").is_some() || block.tag.text("context") == Some("module");
        let slot = if is_module { &mut self.module } else { &mut self.instance };
        match block.tag.name {
            "style" => {}
            "script" if slot.is_none() => *slot = Some(block),
            _ => self.note_markup(source, block.tag.span.start as usize),
        }
    }

    fn note_markup(&mut self, source: &str, start: usize) {
        self.markup.get_or_insert_with(|| {
            Span::sized(start as u32, source[start..].lines().next().unwrap_or_default().len() as u32)
        });
    }
}

/// `$: total = a + b` declares `total`, unless something else does.
fn declare_reactions<'s>(source: &'s str, script: &Script, names: &mut FxHashSet<&'s str>) -> Vec<(Span, String)> {
    let mut edits = Vec::new();
    for &(statement, assignment, target) in &script.reactions {
        let targets: Vec<&str> = script::possible_variables(target.source_text(source)).collect();
        if targets.iter().all(|name| !names.contains(name) && !name.starts_with('$')) {
            names.extend(targets);
            edits.push((Span::new(statement.start, assignment.start), ";let ".to_owned()));
            edits.push((Span::new(assignment.end, statement.end), ";".to_owned()));
        }
    }
    edits
}

/// A prop is not narrowed to its default. SvelteKit gives the props of a route types that are not written down.
fn loosen_props(script: &Script, is_route: bool) -> Vec<(Span, String)> {
    const UNKNOWN: &str = ": __bivar.Unmodelled";
    let mut edits = Vec::new();
    for item in &script.module_items {
        let ModuleItem::Value(statement, Some(_)) = *item else { continue };
        let declared = script.bindings.iter().filter(|binding| statement.contains_inclusive(binding.span));
        for prop in declared.filter(|binding| binding.kind == BindingKind::Mutable) {
            if is_route && !prop.is_annotated && matches!(&*prop.name, "data" | "form" | "params") {
                edits.push((Span::empty(prop.span.end), UNKNOWN.to_owned()));
            }
            edits.push((Span::empty(statement.end), format!(";{} = __bivar.anything;", prop.name)));
        }
    }
    if let Some((pattern, None)) = props_target(script).filter(|_| is_route) {
        edits.push((Span::empty(pattern.end), UNKNOWN.to_owned()));
    }
    edits
}

fn props_target(script: &Script) -> Option<(Span, Option<Span>)> {
    script.calls.iter().find(|call| call.callee == "$props")?.target
}

/// The stores that `code` reads as `$store`.
fn subscriptions<'c>(code: &'c str, names: &FxHashSet<&str>) -> BTreeSet<&'c str> {
    let is_rune = |word: &str| {
        RUNES.contains(&word) && ["(", "<", ".by", ".raw"].iter().any(|after| code.contains(&format!("{word}{after}")))
    };
    let stores = script::possible_variables(code).filter(|word| !names.contains(word));
    let stores: BTreeSet<&str> =
        stores.filter(|word| word.strip_prefix('$').is_some_and(|it| names.contains(it))).collect();
    stores.into_iter().filter(|word| !is_rune(word)).map(|word| &word[1..]).collect()
}

/// Ends the instance function, and exports the component as both a value and the type of its instances.
fn write_component(out: &mut Translation<'_>, script: &Script, is_generic: bool) {
    let members = |is_prop: bool, mark: &str| -> String {
        let exported =
            script.bindings.iter().filter(|it| it.is_exported && (it.kind == BindingKind::Mutable) == is_prop);
        exported.map(|binding| format!("{0}{mark}: typeof {0}; ", binding.name)).collect()
    };
    out.scaffold("let __made!: { props: ");
    let target = props_target(script);
    match target {
        Some((_, Some(annotation))) => out.repeat(annotation),
        Some((_, None)) => out.scaffold("Record<string, any>"),
        None => out.scaffold(format_args!("{{ {}}}", members(true, "?"))),
    };
    out.scaffold(format_args!("; exports: {{ {}}} }};\nreturn __made;\n}}\n", members(false, "")));
    out.scaffold("type __Made = Awaited<ReturnType<typeof __instance>>;\n");
    const FUNCTION: &str = r#"import("svelte").Component<__Made["props"], __Made["exports"]>"#;
    const CLASS: &str = r#"new (options: import("svelte").ComponentConstructorOptions<__Made["props"]>) => __self"#;
    const INSTANCE: &str = r#"import("svelte").SvelteComponent<__Made["props"]> & __Made["exports"]"#;
    let (value, instance) = match target {
        _ if is_generic => ("__bivar.Unmodelled".to_owned(), "__bivar.Unmodelled"),
        Some(_) => (FUNCTION.to_owned(), "ReturnType<typeof __self>"),
        None => (format!("{FUNCTION} & ({CLASS})"), INSTANCE),
    };
    out.scaffold(format_args!("declare const __self: {value};\ntype __self = {instance};\nexport default __self;"));
}
