//! One pass over oxc's tree that builds the nodes, binds the names and lays out the control flow.

mod binder;
mod classes;
mod comments;
mod conditions;
mod declarations;
mod expressions;
mod functions;
mod graph;
pub mod javascript;
mod jsx;
mod modules;
mod patterns;
mod statements;
mod types;

use std::num::NonZeroU32;

use oxc_ast::ast;
use oxc_span::{GetSpan, Span};
use rustc_hash::FxHashMap;

use self::binder::{Expando, Names};
use self::functions::BodyState;
use self::graph::Graph;
use super::{
    Atom, Dialect, Flow, List, Modifiers, ModuleDetection, Node, NodeId, Place, Places, RequestId, Syntax, SyntaxError,
    SyntaxErrorKind,
};

/// How deep a tree may be. Only chains that the parser reads in a loop, such as long sums, can get this far.
pub const MAX_TREE_DEPTH: u32 = 30_000;

/// A guess that spares most files any regrowth of their node table.
const BYTES_PER_NODE: usize = 12;

pub fn program(program: &ast::Program<'_>, dialect: Dialect, detection: ModuleDetection) -> Syntax {
    let mut lowerer = Lowerer::new(program.source_text);
    if dialect == Dialect::Declaration {
        lowerer.ambient = Modifiers::AMBIENT;
    } else {
        lowerer.flow = lowerer.push_flow(Flow::Start { closure: None });
    }
    if detection == ModuleDetection::Always || program.body.iter().any(modules::makes_module) {
        lowerer.enter_module(&program.body);
    }
    lowerer.statements(&program.body);
    comments::read(program, &mut lowerer.out);
    lowerer.finish()
}

pub fn json(text: &str, value: &ast::Expression<'_>) -> Syntax {
    let mut lowerer = Lowerer::new(text);
    lowerer.enter_module(&[]);
    lowerer.export_value(Atom::EXPORT_EQUALS, value.span(), value);
    lowerer.finish()
}

pub fn abandoned(errors: Vec<SyntaxError>) -> Syntax {
    let mut lowerer = Lowerer::new("");
    lowerer.enter_module(&[]);
    Syntax { errors, abandoned: true, ..lowerer.finish() }
}

struct Lowerer<'t> {
    text: &'t str,
    out: Syntax,
    places: Vec<Place>,
    parent: NodeId,
    depth: u32,
    /// The items of the lists that are being built, innermost last.
    pending: Vec<NodeId>,
    /// `Modifiers::AMBIENT` or nothing.
    ambient: Modifiers,
    names: Names,
    /// For each scope, whether it declares anything.
    scope_is_used: Vec<bool>,
    expandos: Vec<Expando>,
    requests: FxHashMap<super::RequestKey, RequestId>,
    flow: super::FlowId,
    graph: Graph,
    body: BodyState<'t>,
    /// In JavaScript, but not within the type of a comment.
    script: Option<Box<javascript::Script<'t>>>,
}

impl<'t> Lowerer<'t> {
    fn new(text: &'t str) -> Self {
        let capacity = text.len() / BYTES_PER_NODE + 2;
        let mut out = Syntax {
            nodes: Vec::with_capacity(capacity),

            list_bounds: vec![0, 0],
            flows: vec![Flow::Unreachable],
            scopes: vec![super::Scope { parent: None, container: None }],
            ..Syntax::default()
        };
        out.nodes.extend([Node::SourceFile; 2]);
        let mut places = Vec::with_capacity(capacity);
        places.extend([Place { parent: NodeId::ROOT, start: 0, end: text.len() as u32, name_start: 0 }; 2]);
        Lowerer {
            text,
            out,
            places,
            parent: NodeId::ROOT,
            depth: 0,
            pending: Vec::new(),
            ambient: Modifiers::empty(),
            names: Names::SCRIPT,
            scope_is_used: vec![true],
            expandos: Vec::new(),
            requests: FxHashMap::default(),
            flow: super::FlowId::UNREACHABLE,
            graph: Graph::default(),
            body: BodyState::default(),
            script: None,
        }
    }

    fn finish(mut self) -> Syntax {
        self.bind_expandos();
        self.drop_empty_scopes();
        let mut out = self.out;
        trim(&mut out.nodes);
        out.places = Places::new(&self.places);
        trim(&mut out.list_items);
        trim(&mut out.list_bounds);
        trim(&mut out.functions);
        trim(&mut out.classes);
        trim(&mut out.flows);
        trim(&mut out.flow_edges);
        trim(&mut out.assigning_statements);
        trim(&mut out.symbols);
        trim(&mut out.scopes);
        trim(&mut out.requests);
        out
    }

    fn kind(&self, node: NodeId) -> Node {
        self.out.nodes[node.index()]
    }

    fn leaf(&mut self, span: Span, node: Node) -> NodeId {
        let id = NodeId(NonZeroU32::new(self.out.nodes.len() as u32).unwrap_or(NonZeroU32::MAX));
        self.out.nodes.push(node);
        self.places.push(Place { parent: self.parent, start: span.start, end: span.end, name_start: span.start });
        id
    }

    /// Adds a node whose children `build` adds. Meanwhile `self.parent` is the new node.
    fn node(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Node) -> NodeId {
        let id = self.leaf(span, Node::Unsupported);
        if self.depth >= MAX_TREE_DEPTH {
            self.report_depth(span);
            return id;
        }
        let parent = std::mem::replace(&mut self.parent, id);
        self.depth += 1;
        self.out.nodes[id.index()] = build(self);
        self.depth -= 1;
        self.parent = parent;
        id
    }

    fn named_node(&mut self, span: Span, name: Span, build: impl FnOnce(&mut Self) -> Node) -> NodeId {
        let id = self.node(span, build);
        self.places[id.index()].name_start = name.start;
        id
    }

    #[cold]
    fn report_depth(&mut self, span: Span) {
        if self.out.errors.is_empty() {
            let message = format!("An expression or a type chains more than {MAX_TREE_DEPTH} operations");
            self.out.errors.push(SyntaxError { kind: SyntaxErrorKind::Limit, start: span.start, message });
        }
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut lower: impl FnMut(&mut Self, T) -> NodeId) -> List {
        self.collect(|this| {
            for item in items {
                let node = lower(this, item);
                this.pending.push(node);
            }
        })
    }

    /// Makes a list of what `fill` pushes to `self.pending`.
    fn collect(&mut self, fill: impl FnOnce(&mut Self)) -> List {
        let start = self.pending.len();
        fill(self);
        if self.pending.len() == start {
            return List::EMPTY;
        }
        self.out.list_items.extend(self.pending.drain(start..));
        self.out.list_bounds.push(self.out.list_items.len() as u32);
        List(self.out.list_bounds.len() as u32 - 2)
    }

    /// Runs `lower` under `declare`, if the declaration has that keyword.
    fn declared<T>(&mut self, has_keyword: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.ambient;
        self.ambient |= Modifiers::AMBIENT.when(has_keyword);
        let result = lower(self);
        self.ambient = outer;
        result
    }
}

impl Modifiers {
    fn when(self, condition: bool) -> Modifiers {
        if condition { self } else { Modifiers::empty() }
    }
}

/// Moves the items to an allocation of their own size: an allocator may ignore a request to shrink in place.
fn trim<T>(items: &mut Vec<T>) {
    let mut exact = Vec::with_capacity(items.len());
    exact.append(items);
    *items = exact;
}
