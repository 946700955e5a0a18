//! Lowers the types that comments spell out, by way of the TypeScript that `Fragment` writes for them.

use std::ops::Range;
use std::rc::Rc;

use oxc_allocator::Allocator;
use oxc_ast::ast::{self, Statement, TSType, TSTypeName};
use oxc_parser::Parser;
use oxc_span::{GetSpan, SourceType, Span};

use crate::syntax::jsdoc::{Doc, Entry, Fragment, Template};
use crate::syntax::lower::Lowerer;
use crate::syntax::lower::binder::Export;
use crate::syntax::{Atom, Dialect, Keyword, List, Modifiers, Node, NodeId, Place, ScopeId, nesting};

/// A type is parsed as the result of a function type, where it may be a predicate too.
const BEFORE_TYPE: &str = "type _=()=>";

impl<'t> Lowerer<'t> {
    /// Parses the statement that `write` makes, and gives it to `lower`. `None` if it does not parse.
    fn fragment<T>(
        &mut self,
        start: u32,
        write: impl Fn(&mut Fragment<'_>),
        lower: impl FnOnce(&mut Self, &Statement<'t>) -> Option<T>,
    ) -> Option<T> {
        let (arena, docs) = self.script.as_ref().map(|script| (script.arena, Rc::clone(&script.docs)))?;
        let parses = |ty: Span| {
            let mut alone = Fragment::new(&docs.text, ty.start, None);
            alone.put(BEFORE_TYPE);
            alone.ty(Some(ty));
            parse(arena, &alone.text).is_some()
        };
        let (fragment, statement) = [None, Some(&parses as &dyn Fn(Span) -> bool)].into_iter().find_map(|vet| {
            let mut fragment = Fragment::new(&docs.text, start, vet);
            write(&mut fragment);
            parse(arena, &fragment.text).map(|statement| (fragment, statement))
        })?;

        // Offsets in the fragment mean nothing in the file, so no comment may be looked up meanwhile.
        let script = self.script.take();
        let (first_node, first_request) = (self.places.len(), self.out.requests.len());
        let lowered = lower(self, &statement);
        self.script = script;
        for request in &mut self.out.requests[first_request..] {
            request.start = fragment.start_of(request.start);
        }
        move_places(&mut self.places, first_node, &fragment);
        lowered
    }

    fn type_fragment<T>(
        &mut self,
        start: u32,
        write: impl Fn(&mut Fragment<'_>),
        lower: impl FnOnce(&mut Self, &TSType<'t>) -> Option<T>,
    ) -> Option<T> {
        let write = |fragment: &mut Fragment<'_>| {
            fragment.put(BEFORE_TYPE);
            write(fragment);
        };
        self.fragment(start, write, |this, statement| {
            let Statement::TSTypeAliasDeclaration(alias) = statement else { return None };
            let TSType::TSFunctionType(function) = &alias.type_annotation else { return None };
            lower(this, &function.return_type.type_annotation)
        })
    }

    pub(super) fn documented_type(&mut self, ty: Span) -> NodeId {
        self.type_fragment(ty.start, |fragment| fragment.ty(Some(ty)), |this, ty| Some(this.ty(ty)))
            .unwrap_or_else(|| self.leaf(ty, Node::Unsupported))
    }

    pub(super) fn entry_type(&mut self, entry: &Entry, is_rest: bool) -> Option<NodeId> {
        let span = entry.ty?;
        let write = |fragment: &mut Fragment<'_>| fragment.entry_type(entry, is_rest);
        let ty = self.type_fragment(span.start, write, |this, ty| Some(this.ty(ty)));
        Some(ty.unwrap_or_else(|| self.leaf(span, Node::Unsupported)))
    }

    /// The `T` of `@extends {Base<T>}`.
    pub(super) fn documented_arguments(&mut self, base: Span) -> List {
        let lower = |this: &mut Self, ty: &TSType<'t>| match ty {
            TSType::TSTypeReference(reference) => {
                reference.type_arguments.as_deref().map(|arguments| this.type_arguments(Some(arguments)))
            }
            _ => None,
        };
        let has_arguments = base.source_text(self.text).contains('<');
        let arguments = self.type_fragment(base.start, |fragment| fragment.ty(Some(base)), lower);
        arguments.unwrap_or_else(|| {
            self.list(has_arguments.then_some(base), |this, base| this.leaf(base, Node::Unsupported))
        })
    }

    /// Declares them in the current scope.
    pub(super) fn templates(&mut self, templates: &[Template]) -> List {
        let Some(first) = templates.first() else { return List::EMPTY };
        let write = |fragment: &mut Fragment<'_>| {
            fragment.put("type _");
            fragment.type_parameters(templates);
            fragment.put("=0");
        };
        let lowered = self.fragment(first.head.start, write, |this, statement| match statement {
            Statement::TSTypeAliasDeclaration(alias) => Some(this.type_parameters(alias.type_parameters.as_deref())),
            _ => None,
        });
        lowered.unwrap_or_default()
    }

    /// Gives each `@overload` of `doc` to `lower` as a function type, with the node for it under way.
    pub(super) fn overloads(
        &mut self,
        doc: &Doc,
        mut lower: impl FnMut(&mut Self, &ast::TSFunctionType<'t>) -> Node,
    ) -> Vec<NodeId> {
        let mut nodes = Vec::new();
        for overload in &doc.overloads {
            let write = |fragment: &mut Fragment<'_>| {
                fragment.type_parameters(&doc.templates);
                fragment.function_type(overload);
            };
            nodes.extend(self.type_fragment(overload.tag.start, write, |this, ty| match ty {
                TSType::TSFunctionType(function) => {
                    Some(this.named_node(function.span, function.params.span, |this| lower(this, function)))
                }
                _ => None,
            }));
        }
        nodes
    }

    /// Declares the aliases and imports of these comments in the current scope, unless that has been done.
    pub(super) fn declare_documented(&mut self, comments: Range<usize>) {
        // A module exports the aliases of its top level.
        let export = if self.names.scope == ScopeId::FILE { Export::Named } else { Export::No };
        while let Some(script) = &mut self.script
            && let Some(&index) = script.undeclared.range(comments.clone()).next()
        {
            script.undeclared.remove(&index);
            let docs = Rc::clone(&script.docs);
            let doc = &docs.all[index];
            for &import in &doc.imports {
                let write = |fragment: &mut Fragment<'_>| {
                    fragment.put("import ");
                    fragment.copy(import);
                };
                self.fragment(import.start, write, |this, statement| {
                    statement.as_module_declaration().map(|import| this.module_declaration(import))
                });
            }
            for alias in &doc.aliases {
                let write = |fragment: &mut Fragment<'_>| fragment.alias(alias.name, &doc.templates, &alias.body);
                self.fragment(alias.name.start, write, |this, statement| {
                    statement.as_declaration().map(|declaration| this.declaration(declaration, export))
                });
            }
        }
    }

    /// The types that only a comment can have, or that mean something else in one.
    pub(in crate::syntax::lower) fn comment_only_type(&mut self, ty: &TSType<'t>) -> Option<NodeId> {
        let keyword = match ty {
            TSType::JSDocUnknownType(_) => Keyword::Any,
            TSType::JSDocNonNullableType(inner) => return Some(self.ty(&inner.type_annotation)),
            TSType::JSDocNullableType(inner) => {
                return Some(self.node(inner.span, |this| Node::UnionType {
                    members: this.collect(|this| {
                        let ty = this.ty(&inner.type_annotation);
                        let null = this.leaf(inner.span, Node::Keyword(Keyword::Null));
                        this.pending.extend([ty, null]);
                    }),
                }));
            }
            TSType::TSTypeReference(reference) => {
                let TSTypeName::IdentifierReference(name) = &reference.type_name else { return None };
                let arguments = reference.type_arguments.as_ref().map_or(&[][..], |arguments| &arguments.params);
                match (name.name.as_str(), arguments) {
                    ("String", _) => Keyword::String,
                    ("Number", _) => Keyword::Number,
                    ("BigInt", _) => Keyword::BigInt,
                    ("Boolean", _) => Keyword::Boolean,
                    ("Void", _) => Keyword::Void,
                    ("Undefined", _) => Keyword::Undefined,
                    ("Null", _) => Keyword::Null,
                    ("Object", [key @ (TSType::TSStringKeyword(_) | TSType::TSNumberKeyword(_)), value]) => {
                        return Some(self.dictionary(reference.span, key, value));
                    }
                    ("Object", [_, _]) => Keyword::Any,
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(self.leaf(ty.span(), Node::Keyword(keyword)))
    }

    /// `Object<string, T>` is `{ [key: string]: T }`.
    fn dictionary(&mut self, span: Span, key: &TSType<'t>, value: &TSType<'t>) -> NodeId {
        let signature = |this: &mut Self| Node::IndexSignature {
            parameter: Atom::new("key"),
            key: this.ty(key),
            value: this.ty(value),
            modifiers: Modifiers::empty(),
        };
        self.node(span, |this| Node::TypeLiteral {
            members: this.list([span], |this, span| this.node(span, signature)),
        })
    }
}

/// The one statement of `text`. What oxc reports under a TypeScript code leaves the tree whole.
fn parse<'t>(arena: &'t Allocator, text: &str) -> Option<Statement<'t>> {
    nesting::check(text, Dialect::Ts).ok()?;
    let mut parsed = Parser::new(arena, arena.alloc_str(text), SourceType::ts().with_module(true)).parse();
    let is_whole = !parsed.panicked && parsed.diagnostics.errors().all(|found| found.code.is_some());
    parsed.program.body.pop().filter(|_| is_whole && parsed.program.body.is_empty())
}

/// Moves the places from `first` on out of the fragment and into the file.
fn move_places(places: &mut [Place], first: usize, fragment: &Fragment<'_>) {
    for place in &mut places[first..] {
        let (start, name_start) = (fragment.start_of(place.start), fragment.start_of(place.name_start));
        *place = Place { start, end: fragment.end_of(place.end).max(start), name_start, ..*place };
    }
    // A tag has the type before the name, so a node may have to grow to hold its children.
    for index in (first..places.len()).rev() {
        let place = &mut places[index];
        (place.start, place.end) = (place.start.min(place.name_start), place.end.max(place.name_start));
        let Place { parent, start, end, .. } = *place;
        if let Some(parent) = places.get_mut(parent.index()).filter(|_| parent.index() >= first) {
            (parent.start, parent.end) = (parent.start.min(start), parent.end.max(end));
        }
    }
}
