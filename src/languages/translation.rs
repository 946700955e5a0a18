//! Writes the TypeScript for a component, and moves the places of its nodes back to the file as written.
//!
//! The code is a run of pieces, each either copied from the file or made up. A made-up piece has an anchor: the tag or
//! attribute that it stands for, where an error in it is reported. A node has the role of the piece that it starts in.

use std::fmt::{Display, Write};
use std::num::NonZeroU32;

use oxc_span::Span;

use crate::syntax::{
    self, Dialect, Directive, DirectiveKind, Embedding, ModuleDetection, NodeId, Place, Places, Role, Syntax,
    SyntaxError, SyntaxErrorKind,
};

/// A component's tag becomes some hundreds of bytes, so a file within the limit on size could still grow past all use.
const MAX_CODE_BYTES: usize = 32 << 20;

pub struct Translation<'t> {
    source: &'t str,
    code: String,
    /// Sorted by `at`. None is empty.
    pieces: Vec<Piece>,
    /// The anchor of what is made up next.
    anchor: Span,
    is_muted: bool,
    pub errors: Vec<SyntaxError>,
    /// Without its roles.
    pub embedding: Embedding,
    directives: Vec<Directive>,
}

#[derive(Clone, Copy)]
struct Piece {
    /// Where it starts in the code.
    at: u32,
    /// What it copies, or its anchor.
    source: Span,
    role: Role,
}

impl<'t> Translation<'t> {
    pub fn new(source: &'t str, anchor: Span) -> Self {
        let (code, pieces, errors, embedding, directives) = Default::default();
        Translation { source, code, pieces, anchor, is_muted: false, errors, embedding, directives }
    }

    pub fn text(&self, span: Span) -> &'t str {
        span.source_text(self.source)
    }

    /// The author's code.
    pub fn copy(&mut self, span: Span) -> &mut Self {
        self.push(span, Role { is_written: true, is_checked: !self.is_muted }, self.text(span))
    }

    /// The author's code once more, for the sake of its type.
    pub fn repeat(&mut self, span: Span) -> &mut Self {
        self.push(span, Role { is_written: true, is_checked: false }, self.text(span))
    }

    /// Code in which nothing is checked, but for what is copied into it.
    pub fn scaffold(&mut self, code: impl Display) -> &mut Self {
        self.push(self.anchor, Role { is_written: false, is_checked: false }, code)
    }

    /// The start of a node that is checked in place of the markup at `anchor`.
    pub fn stand_for(&mut self, anchor: Span, code: impl Display) -> &mut Self {
        self.anchor = anchor;
        self.push(anchor, Role { is_written: false, is_checked: !self.is_muted }, code)
    }

    pub fn anchor_at(&mut self, anchor: Span) -> &mut Self {
        self.anchor = anchor;
        self
    }

    /// Nothing is checked while this is on. Gives the setting that it replaces.
    pub fn set_muted(&mut self, is_muted: bool) -> bool {
        std::mem::replace(&mut self.is_muted, is_muted)
    }

    /// A comment in markup that silences `covered`.
    pub fn add_directive(&mut self, kind: DirectiveKind, comment: Span, covered: Span) {
        self.directives.push(Directive { kind, start: comment.start, end: comment.end });
        self.embedding.covers.push((comment.start, covered.start..covered.end));
    }

    pub fn leave_unread(&mut self, span: Span) {
        self.embedding.unread.push(span.start..span.end);
    }

    pub fn append(&mut self, other: Translation<'t>) {
        let shift = self.code.len() as u32;
        self.code += &other.code;
        self.pieces.extend(other.pieces.iter().map(|&piece| Piece { at: piece.at + shift, ..piece }));
        self.errors.extend(other.errors);
        self.directives.extend(other.directives);
        self.embedding.unread.extend(other.embedding.unread);
        self.embedding.covers.extend(other.embedding.covers);
        self.embedding.tags.extend(other.embedding.tags);
        self.embedding.scripts.extend(other.embedding.scripts);
    }

    fn push(&mut self, source: Span, role: Role, code: impl Display) -> &mut Self {
        let at = self.code.len();
        if at <= MAX_CODE_BYTES {
            let _ = write!(self.code, "{code}");
        }
        if self.code.len() > at {
            self.pieces.push(Piece { at: at as u32, source, role });
        }
        self
    }

    pub fn lower(mut self, dialect: Dialect) -> Syntax {
        // Every offset up to the end then lies in a piece.
        self.scaffold("\n");
        if self.code.len() > MAX_CODE_BYTES {
            let message = format!("The component is more than {} MiB as TypeScript", MAX_CODE_BYTES >> 20);
            return super::abandoned(SyntaxError { kind: SyntaxErrorKind::Limit, start: 0, message });
        }
        let mut syntax = syntax::parse(&self.code, dialect, ModuleDetection::Always);
        self.embedding.roles = self.move_places(&mut syntax);
        for statement in &mut syntax.assigning_statements {
            *statement = self.start_of(statement.start)..self.end_of(statement.end);
        }
        syntax.assigning_statements.sort_by_key(|statement| statement.end);
        syntax.requests.iter_mut().for_each(|request| request.start = self.start_of(request.start));
        syntax.errors.iter_mut().for_each(|error| error.start = self.start_of(error.start));
        syntax.directives.retain_mut(|directive| {
            let is_checked = self.piece_at(directive.start).role.is_checked;
            (directive.start, directive.end) = (self.start_of(directive.start), self.end_of(directive.end));
            is_checked
        });
        syntax.directives.extend(self.directives);
        syntax.directives.sort_by_key(|directive| directive.start);
        syntax.errors.extend(self.errors);
        self.embedding.unread.sort_by_key(|range| range.start);
        syntax.embedding = Some(Box::new(self.embedding));
        syntax
    }

    fn move_places(&self, syntax: &mut Syntax) -> Vec<Role> {
        let whole = Place { parent: NodeId::ROOT, start: 0, end: self.source.len() as u32, name_start: 0 };
        let mut places = vec![whole; syntax.nodes.len()];
        let mut roles = vec![Role { is_written: true, is_checked: true }; syntax.nodes.len()];
        // For each node, the furthest end below it.
        let mut reaches = vec![0; syntax.nodes.len()];
        let ids = (NodeId::ROOT.0.get() + 1..syntax.nodes.len() as u32).filter_map(NonZeroU32::new).map(NodeId);
        for id in ids.rev() {
            let Place { parent, start, end, name_start } = syntax.places.get(id);
            let (first, last) = (self.piece_at(start), self.piece_at(end.saturating_sub(1).max(start)));
            let role = Role { is_written: first.role.is_written && last.role.is_written, ..first.role };
            let (start, own_end) = (self.start_of(start), self.end_of(end));
            let reach = reaches[id.index()].max(own_end);
            let end = match role {
                Role { is_written: true, .. } => own_end,
                Role { is_checked: true, .. } if !first.role.is_written => first.source.end,
                // The checker finds the nodes of an annotation by its end.
                _ => reach,
            };
            let end = end.max(start);
            places[id.index()] = Place { parent, start, end, name_start: self.start_of(name_start).clamp(start, end) };
            roles[id.index()] = role;
            reaches[parent.index()] = reaches[parent.index()].max(reach).max(end);
        }
        syntax.places = Places::new(&places);
        roles
    }

    fn piece_at(&self, offset: u32) -> Piece {
        self.pieces[self.pieces.partition_point(|piece| piece.at <= offset).saturating_sub(1)]
    }

    fn start_of(&self, offset: u32) -> u32 {
        let piece = self.piece_at(offset);
        if piece.role.is_written { piece.source.start + (offset - piece.at) } else { piece.source.start }
    }

    fn end_of(&self, offset: u32) -> u32 {
        let piece = self.piece_at(offset.saturating_sub(1));
        if piece.role.is_written { piece.source.start + (offset - piece.at) } else { piece.source.end }
    }
}

/// `text` as a string literal.
pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
