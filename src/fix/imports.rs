//! Keeps a file's imports in step with its edits: adds the names that they need, and removes those that they leave
//! unused, which `noUnusedLocals` would reject.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::edit::{Import, ImportForm, Splice};
use super::import_rules;
use super::text::{self, after, skip_trivia};
use super::waiver_helper;
use crate::discover::{CheckOptions, paths};
use crate::program::debt::WAIVER_HELPERS;
use crate::program::{NodeRef, Program, Resolution, SourceFile};
use crate::syntax::{AliasTarget, Atom, Home, Node, NodeId, ScopeId, SymbolFlags, SymbolId};

/// A file's import statements and the uses of its names, as they were before any edit.
pub struct Names {
    statements: Vec<Statement>,
    /// The declarations that an edit could leave unused, each with the offsets of its uses.
    declared: Vec<(Atom, Vec<u32>)>,
    quote: char,
    /// Where the first import goes, if there is none.
    head: usize,
    keeps_unused: bool,
    /// The helper types of waivers whose names mean nothing in the file yet.
    lacking_helpers: Vec<&'static str>,
    /// JavaScript has no `import type`, and outside a component's scripts no statement can stand.
    may_add: bool,
    /// Markup and JSDoc can use a name in ways that are not counted here.
    may_remove: bool,
    /// The name that JSX uses without spelling it.
    factory: Option<Atom>,
}

/// When an import that is left unused may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Removal {
    /// Only if each build then keeps its files.
    Checked,
    /// Without asking which other files lead to the same module.
    Free,
}

struct Statement {
    range: Range<usize>,
    specifier: String,
    is_type_only: bool,
    items: Vec<Item>,
    /// Without it, the project would still reach every file that it does now.
    is_removable: bool,
}

struct Item {
    range: Range<usize>,
    local: Atom,
    form: ImportForm,
    /// `import { type Name }`
    has_modifier: bool,
}

impl Names {
    pub fn of(program: &Program, file: &SourceFile, options: &CheckOptions, removal: Removal) -> Names {
        let mut uses: FxHashMap<SymbolId, Vec<u32>> = FxHashMap::default();
        for node in file.nodes() {
            if let Some(symbol) = local_symbol(node) {
                uses.entry(symbol).or_default().push(node.place().start);
            }
        }
        let declared = uses.into_iter().map(|(symbol, uses)| (file.syntax.symbol(symbol).name, uses)).collect();
        let factory = file.syntax.jsx_factory.as_deref().and_then(|factory| factory.split('.').next());
        let statements = statements(program, file, removal);
        let (is_javascript, is_component) = (file.syntax.is_javascript, file.syntax.embedding.is_some());
        Names {
            may_add: !is_javascript && (!is_component || !statements.is_empty()),
            may_remove: !is_javascript && !is_component,
            statements,
            declared,
            quote: text::quote_in(program, file),
            head: head(&file.text),
            lacking_helpers: WAIVER_HELPERS.into_iter().filter(|name| !text::mentions(&file.text, name)).collect(),
            keeps_unused: options.keeps_unused_imports,
            factory: file.syntax.has_jsx.then(|| Atom::new(factory.unwrap_or(&options.jsx_namespace))),
        }
    }

    /// The changes to the imports of `source` that `splices`, which are in order, call for. `None` if they leave
    /// something unused that cannot be removed, or need one name for two things.
    pub fn adjust(&self, source: &str, splices: &[&Splice], needed: &[&Import]) -> Option<Vec<Splice>> {
        let Some(file) = splices.first().map(|splice| splice.region.file) else { return Some(Vec::new()) };
        let is_written = |name: Atom| splices.iter().any(|splice| text::mentions(&splice.text, name.as_str()));
        let is_gone = |&at: &u32| {
            let before = &splices[..splices.partition_point(|splice| splice.region.start <= at)];
            before.last().is_some_and(|splice| at < splice.region.end)
        };
        let unused = self.declared.iter().filter(|(name, uses)| uses.iter().all(is_gone) && !is_written(*name));
        let unused: Vec<Atom> = unused.map(|(name, _)| *name).collect();
        // A private member counts as used where a type names it.
        let drops_member = |splice: &&Splice| {
            let is_named = |text: &str| text.contains("typeof this.");
            source.get(splice.region.range()).is_some_and(is_named) && !is_named(&splice.text)
        };
        let is_imported = |&name: &Atom| self.items().any(|item| item.local == name) && self.factory != Some(name);
        if splices.iter().any(drops_member) || !unused.iter().all(|name| self.may_remove && is_imported(name)) {
            return None;
        }
        let mut needed: Vec<&Import> = needed.iter().copied().filter(|import| is_written(import.local)).collect();
        needed.sort_by_key(|import| (import.specifier.as_str(), import.local.as_str()));
        needed.dedup();
        let clashes = |one: &&Import| needed.iter().any(|other| one.local == other.local && one != other);
        if needed.iter().any(|import| !self.may_add || clashes(import)) {
            return None;
        }

        let (mut changes, mut removed) = (Vec::new(), 0);
        let is_wanted = |name: Atom| is_written(name) && needed.iter().all(|import| import.local != name);
        let helpers: Vec<&str> = self.lacking_helpers.iter().copied().filter(|it| is_wanted(Atom::new(it))).collect();
        if !helpers.is_empty() {
            changes.push((source.len()..source.len(), waiver_helper::declarations(source, &helpers, self.quote)));
        }
        for statement in &self.statements {
            let joining: Vec<&Import> = needed.extract_if(.., |import| self.can_join(statement, import)).collect();
            let leaving = statement.items.iter().filter(|item| unused.contains(&item.local)).count();
            if leaving == statement.items.len() && joining.is_empty() {
                // A new import of the same module keeps it in the build.
                let is_replaced = needed.iter().any(|import| import.specifier == statement.specifier);
                if !(statement.is_removable || is_replaced) || self.keeps_unused && !statement.is_type_only {
                    return None;
                }
                removed += 1;
                changes.push((whole_lines(source, statement.range.clone()), String::new()));
            } else if leaving > 0 || !joining.is_empty() {
                changes.push(self.relisted(source, statement, &unused, &joining)?);
            }
        }
        // With no import left, the file might no longer be a module.
        if removed > 0 && removed == self.statements.len() && needed.is_empty() && !text::mentions(source, "export") {
            return None;
        }
        let together = |one: &&Import, other: &&Import| {
            one.specifier == other.specifier && one.form == ImportForm::Named && other.form == ImportForm::Named
        };
        changes.extend(needed.chunk_by(together).map(|imports| self.new_statement(source, imports)));
        Some(changes.into_iter().map(|(range, text)| Splice::new(file, range, text)).collect())
    }

    fn items(&self) -> impl Iterator<Item = &Item> {
        self.statements.iter().flat_map(|statement| &statement.items)
    }

    fn can_join(&self, statement: &Statement, import: &Import) -> bool {
        import.form == ImportForm::Named
            && statement.specifier == import.specifier
            && statement.items.iter().any(|item| item.form == ImportForm::Named)
            && (statement.is_type_only || self.items().any(|item| item.has_modifier))
    }

    /// The names between a statement's braces, without `unused` and with `joining`.
    fn relisted(
        &self,
        source: &str,
        statement: &Statement,
        unused: &[Atom],
        joining: &[&Import],
    ) -> Option<(Range<usize>, String)> {
        let is_leaving = |item: &Item| unused.contains(&item.local);
        let is_emitted = |item: &Item| self.keeps_unused && !statement.is_type_only && !item.has_modifier;
        if statement.items.iter().any(|item| is_leaving(item) && is_emitted(item)) {
            return None;
        }
        let (default, named) = statement.items.split_at(usize::from(statement.items[0].form == ImportForm::Default));
        let (first, last) = named.first().zip(named.last()).filter(|(first, _)| first.form == ImportForm::Named)?;
        let gaps = statement.items.windows(2).map(|pair| &source[pair[0].range.end..pair[1].range.start]);
        if gaps.clone().any(|gap| gap.contains('/')) {
            return None;
        }
        let mut names: Vec<(&str, String)> = (named.iter().filter(|item| !is_leaving(item)))
            .map(|item| (item.local.as_str(), source[item.range.clone()].to_owned()))
            .collect();
        for import in joining {
            let name = import.local.as_str();
            let at = names.iter().position(|(other, _)| other.to_lowercase() > name.to_lowercase());
            let modifier = if statement.is_type_only { "" } else { "type " };
            names.insert(at.unwrap_or(names.len()), (name, format!("{modifier}{name}")));
        }
        if names.is_empty() {
            // `import Store, { Row }` becomes `import Store`.
            let close = after(source, after(source, last.range.end, ",").unwrap_or(last.range.end), "}")?;
            return default.first().filter(|_| !self.keeps_unused).map(|item| (item.range.end..close, String::new()));
        }
        let one_a_line = named.iter().all(|item| text::starts_line(source, item.range.start));
        let start = first.range.start;
        let line_break = format!("{}{}", text::line_end(source, start), text::indentation(source, start));
        let separator = if one_a_line { format!(",{line_break}") } else { ", ".to_owned() };
        let list = names.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(&separator);
        match default.first().filter(|item| is_leaving(item)) {
            Some(item) => {
                let brace = &source[skip_trivia(source, after(source, item.range.end, ",")?)..start];
                Some((item.range.start..last.range.end, format!("{brace}{list}")))
            }
            None => Some((start..last.range.end, list)),
        }
    }

    /// Goes beside the imports of the same module, or else in order among those of its kind.
    fn new_statement(&self, source: &str, imports: &[&Import]) -> (Range<usize>, String) {
        let Import { local, form, specifier, .. } = imports[0];
        let is_tight = self.items().any(|item| source[..item.range.start].ends_with('{'));
        let pad = if is_tight { "" } else { " " };
        let clause = match form {
            ImportForm::Default => local.to_string(),
            ImportForm::Namespace => format!("* as {local}"),
            ImportForm::Named => {
                let names: Vec<&str> = imports.iter().map(|import| import.local.as_str()).collect();
                format!("{{{pad}{}{pad}}}", names.join(", "))
            }
        };
        let has_semicolon = match self.statements.first() {
            Some(statement) => source[statement.range.clone()].ends_with(';'),
            None => source.lines().any(|line| line.ends_with(';')),
        };
        let from = text::quoted(specifier, self.quote);
        let line = format!("import type {clause} from {from}{}", if has_semicolon { ";" } else { "" });

        let group = |specifier: &str| (paths::is_relative(specifier), specifier.starts_with(['~', '#']));
        let peers = || self.statements.iter().filter(|statement| group(&statement.specifier) == group(specifier));
        let same = peers().rfind(|peer| peer.specifier == *specifier);
        let before = same.or_else(|| peers().take_while(|peer| peer.specifier < *specifier).last());
        let is_ordered = |peer: &&Statement| peer.range.start != self.statements[0].range.start;
        let next = peers().next().filter(|_| before.is_none()).filter(|peer| is_ordered(peer) || peer.range.start == 0);
        let line_end = text::line_end(source, self.statements.first().map_or(0, |first| first.range.start));
        // A comment above an import may be about that import, so nothing goes between the two.
        let is_bare = |peer: &&Statement| !source[..peer.range.start].trim_end().lines().last().is_some_and(is_comment);
        let (at, text) = match (next.filter(is_bare), before.or(self.statements.last())) {
            (Some(next), _) => {
                (next.range.start, format!("{line}{line_end}{}", text::indentation(source, next.range.start)))
            }
            (None, Some(before)) => match whole_lines(source, before.range.clone()).end {
                end if source[..end].ends_with(text::is_line_end) => {
                    (end, format!("{}{line}{line_end}", text::indentation(source, before.range.start)))
                }
                end => (end, format!("{line_end}{line}{line_end}")),
            },
            (None, None) => (self.head, format!("{line}{line_end}{line_end}")),
        };
        (at..at, text)
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with("//") || line.ends_with("*/")
}

/// The declaration that an identifier names, if the compiler would complain once that has no use.
fn local_symbol(node: NodeRef<'_>) -> Option<SymbolId> {
    let Node::Identifier { name, scope, .. } = node.kind() else { return None };
    let syntax = &node.file.syntax;
    let is_type = matches!(node.parent().kind(), Node::TypeReference { .. });
    let fits =
        |symbol: &SymbolId| !is_type || syntax.symbol(*symbol).flags.intersects(SymbolFlags::TYPE | SymbolFlags::ALIAS);
    let mut scopes = std::iter::successors(Some(scope), |scope| syntax.scopes[scope.0 as usize].parent);
    let symbol = scopes.find_map(|scope| syntax.locals.get(&(scope, name)).copied().filter(fits))?;
    // A declaration does not use itself.
    let is_inside = |&id: &NodeId| node.to(id).contains(node);
    let declared = syntax.symbol(symbol);
    (declared.home() == Home::Local && !declared.declarations().iter().any(is_inside)).then_some(symbol)
}

/// The `import` statements that bind a name, without any that are written in an unusual way.
fn statements(program: &Program, file: &SourceFile, removal: Removal) -> Vec<Statement> {
    let source = &**file.text;
    let locals = file.syntax.locals.iter().filter(|((scope, _), _)| *scope == ScopeId::FILE);
    let declarations = locals.flat_map(|(&(_, local), &symbol)| {
        file.syntax.symbol(symbol).declarations().iter().map(move |&id| (file.node(id), local))
    });
    let item = |(node, local): (NodeRef<'_>, Atom)| {
        let (request, form) = match node.kind() {
            Node::Alias(AliasTarget::Namespace(request)) => (request, ImportForm::Namespace),
            Node::Alias(AliasTarget::Export { request, name })
                if name == Atom::DEFAULT && node.text() == local.as_str() =>
            {
                (request, ImportForm::Default)
            }
            Node::Alias(AliasTarget::Export { request, .. }) => (request, ImportForm::Named),
            _ => return None,
        };
        let range = node.place().start as usize..node.place().end as usize;
        let has_modifier = node.text().starts_with("type ") && !node.text().starts_with("type as ");
        Some((request, Item { range, local, form, has_modifier }))
    };
    let mut items: Vec<_> = declarations.filter_map(item).collect();
    items.sort_by_key(|(_, item)| item.range.start);

    let (mut statements, mut pending) = (Vec::new(), Vec::new());
    for (request, item) in items {
        let comma = after(source, item.range.end, ",").unwrap_or(item.range.end);
        let from = after(source, after(source, comma, "}").unwrap_or(comma), "from");
        pending.push(item);
        let Some(end) = from.and_then(|from| text::string_end(source, skip_trivia(source, from))) else { continue };
        let items = std::mem::take(&mut pending);
        let first = items[0].range.start;
        let Some(start) = source[..first].rfind("import") else { continue };
        let keyword = start + "import".len();
        let modifier = after(source, keyword, "type").filter(|&end| end <= first);
        let clause = modifier.unwrap_or(keyword);
        let semicolon =
            after(source, end, ";").filter(|&semicolon| !source[end..semicolon].contains(text::is_line_end));
        let has_attributes =
            ["with", "assert"].iter().any(|word| source[end..].trim_start_matches(' ').starts_with(word));
        if skip_trivia(source, after(source, clause, "{").unwrap_or(clause)) == first && !has_attributes {
            statements.push(Statement {
                range: start..semicolon.unwrap_or(end),
                specifier: file.syntax.requests[request.0 as usize].specifier.to_string(),
                is_type_only: modifier.is_some(),
                items,
                is_removable: match file.resolution(request) {
                    _ if removal == Removal::Free => true,
                    Resolution::File(target) => import_rules::is_removable(program, file.id, target),
                    Resolution::Untyped | Resolution::Missing => true,
                },
            });
        }
    }
    statements
}

/// `range` with its indentation, its closing comment and its line end, if no other code shares its lines.
fn whole_lines(source: &str, range: Range<usize>) -> Range<usize> {
    let rest = source[range.end..text::line_stop(source, range.end)].trim();
    if text::starts_line(source, range.start) && (rest.is_empty() || rest.starts_with("//")) {
        text::line_start(source, range.start)..text::next_line(source, range.end)
    } else {
        range
    }
}

/// Past the shebang, the directives and the comments about the whole file, and before those about its first statement.
fn head(source: &str) -> usize {
    let mut at = if source.starts_with("#!") { text::next_line(source, 0) } else { 0 };
    while let Some(end) = text::string_end(source, skip_trivia(source, at)) {
        at = text::next_line(source, end);
    }
    let (token, mut head) = (skip_trivia(source, at), at);
    while at < token {
        let start = source.len() - source[at..].trim_start().len();
        if source[at..start].matches('\n').count() > usize::from(!source[..at].ends_with('\n')) {
            head = text::line_start(source, start);
        }
        let Some(end) = text::comment_end(source, start) else { break };
        if ["///", "@jsx", "@ts-check", "@ts-nocheck"].iter().any(|pragma| source[start..end].contains(pragma)) {
            head = text::next_line(source, end).min(token);
        }
        at = end;
    }
    head
}
