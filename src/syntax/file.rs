//! One file, lowered: owned, immutable and shared between threads.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{
    Atom, Class, Edges, Flow, FlowId, Function, List, Node, NodeId, Places, Reference, Scope, ScopeId, Symbol, SymbolId,
};

/// An index into `Syntax::requests`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RequestId(pub u32);

/// What decides the condition that an import picks from a package's `exports`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ImportMode {
    /// The file's module format.
    OfFile,
    /// `require()`, or `resolution-mode: "require"`.
    Require,
    /// `resolution-mode: "import"`.
    Import,
    /// `import()` as an expression.
    Call,
}

/// Tells a file's requests apart.
pub type RequestKey = (Atom, ImportMode);

/// A module specifier. A file lists each one once for each mode.
#[derive(Clone, Debug)]
pub struct Request {
    pub specifier: Atom,
    pub mode: ImportMode,
    /// Only ever imported for its side effects, so that nothing is lost when it does not resolve.
    pub is_bare: bool,
    pub start: u32,
}

impl Request {
    pub fn key(&self) -> RequestKey {
        (self.specifier, self.mode)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DirectiveKind {
    /// `@ts-ignore` or `@ts-expect-error`.
    TsIgnore,
    /// `bivar-ignore RULE: reason` or a look-alike, with all of its text.
    BivarIgnore(String),
}

/// A comment that silences the next line of code.
#[derive(Clone, Debug)]
pub struct Directive {
    pub kind: DirectiveKind,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Grammar,
    /// The text may be valid, but goes past one of bivar's limits.
    Limit,
}

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub kind: SyntaxErrorKind,
    pub start: u32,
    pub message: String,
}

#[derive(Debug, Default)]
pub struct Syntax {
    pub nodes: Vec<Node>,
    pub places: Places,
    pub list_items: Vec<NodeId>,
    /// List `n` is `list_items[list_bounds[n]..list_bounds[n + 1]]`.
    pub list_bounds: Vec<u32>,
    pub functions: Vec<Function>,
    pub classes: Vec<Class>,
    pub flows: Vec<Flow>,
    pub flow_edges: Vec<FlowId>,
    /// The statements, other than blocks, that assign to a variable somewhere within, in the order of their ends.
    pub assigning_statements: Vec<Range<u32>>,

    pub symbols: Vec<Symbol>,
    pub scopes: Vec<Scope>,
    pub locals: FxHashMap<(ScopeId, Atom), SymbolId>,
    /// The file's own symbol, if it is a module. Its declaration is the root node.
    pub module: Option<SymbolId>,
    /// The top level of a script, the contents of `declare global`, and `export as namespace`. An ambient
    /// `declare module "x"` is here under the name `"x"`, with the quotes.
    pub globals: FxHashMap<Atom, SymbolId>,
    /// `declare module "x"` inside a module.
    pub augmentations: Vec<(RequestId, SymbolId)>,

    pub requests: Vec<Request>,
    pub references: Vec<Reference>,
    pub has_jsx: bool,
    /// The `@jsx` and `@jsxImportSource` pragmas.
    pub jsx_factory: Option<String>,
    pub jsx_import_source: Option<String>,
    /// `@ts-nocheck`, or JavaScript that nothing asks the compiler to check.
    pub unchecked: bool,
    /// `@ts-check`.
    pub asks_for_check: bool,
    pub is_javascript: bool,
    /// JavaScript with `require` or `exports`, and with no `import` or `export`.
    pub is_commonjs: bool,
    /// For each property that a class has only by assigning to it, those assignments.
    pub assigned_members: FxHashMap<NodeId, List>,
    /// For an assignment that may declare a property or an export, the type stated for that.
    pub assignment_types: FxHashMap<NodeId, NodeId>,
    pub directives: Vec<Directive>,
    pub errors: Vec<SyntaxError>,
    /// The text could not be read at all, and stands here as a module with nothing in it. `errors` says why.
    pub abandoned: bool,
    /// Present if the file was translated from another language.
    pub embedding: Option<Box<super::Embedding>>,
}

impl Syntax {
    pub fn list(&self, list: List) -> &[NodeId] {
        let index = list.0 as usize;
        &self.list_items[self.list_bounds[index] as usize..self.list_bounds[index + 1] as usize]
    }

    pub fn flow(&self, flow: FlowId) -> Flow {
        self.flows[flow.0 as usize]
    }

    pub fn edges(&self, edges: Edges) -> &[FlowId] {
        &self.flow_edges[edges.start as usize..edges.end as usize]
    }

    pub fn symbol(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[symbol.0 as usize]
    }
}
