//! The properties that `this.name = value` declares, in a class or in a constructor function.
//!
//! A constructor function gets an interface of its own name, as TypeScript would have to be written.

use std::num::NonZeroU32;

use indexmap::IndexMap;
use oxc_span::Span;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::syntax::jsdoc::Reach;
use crate::syntax::lower::Lowerer;
use crate::syntax::{
    AssignmentOperator, Atom, Class, ClassKind, Function, FunctionKind, List, Modifiers, Name, Node, NodeId, ScopeId,
    SymbolFlags,
};

/// `this.name = value`, `F.prototype.name = value`, or a statement with such a target alone that has a `@type`.
#[derive(Clone, Copy)]
struct Assigned {
    /// The assignment, or else the access.
    node: NodeId,
    access: NodeId,
    name: Atom,
    /// The `name` of `this[name] = value`, a constant whose value is the key.
    computed: Option<NodeId>,
    is_static: bool,
}

/// What a file says of the instances of one function.
#[derive(Default)]
struct Instances {
    members: Vec<Assigned>,
    /// Its prototype is replaced or handed to a call, which may add members.
    is_opaque: bool,
}

impl Lowerer<'_> {
    /// Adds to the members of the class being built, which are `self.pending[first..]`, those that it only assigns.
    pub(in crate::syntax::lower) fn push_assigned_members(&mut self, first: usize) {
        let declared: FxHashSet<(Atom, bool)> = self.pending[first..]
            .iter()
            .filter_map(|&member| Some((self.member_name(member)?, self.is_static(member))))
            .collect();
        let own = |(object, assigned): (NodeId, Assigned)| {
            let member = self.this_container(self.as_this(object)?);
            let is_static = self.is_static(member);
            (self.parent_of(member) == self.parent
                && (assigned.computed.is_some() || !declared.contains(&(assigned.name, is_static))))
            .then_some(Assigned { is_static, ..assigned })
        };
        let assigned = self.nodes_after(self.parent).filter_map(|node| own(self.assigned_at(node)?)).collect();
        self.push_properties(assigned);
    }

    /// Adds a property for each name. It stands at the first assignment with a `@type`, or else at the first.
    fn push_properties(&mut self, assigned: Vec<Assigned>) {
        let mut by_name: IndexMap<(Atom, bool, bool), Vec<Assigned>, FxBuildHasher> = IndexMap::default();
        for it in assigned {
            by_name.entry((it.name, it.is_static, it.computed.is_some())).or_default().push(it);
        }
        for ((name, is_static, _), all) in by_name {
            let comments = |it: &Assigned| self.comments_before(self.span_of(it.node).start, Reach::OwnLine);
            let declaring = all.iter().find(|it| comments(it).ty().is_some()).unwrap_or(&all[0]);
            let (comments, place) = (comments(declaring), self.places[declaring.access.index()]);
            // The type may name a parameter, as `typeof size` does.
            let scope = self.scope_of_statement(self.span_of(declaring.node).start);
            let property = self.node(self.span_of(declaring.access), |this| Node::Property {
                name: declaring.computed.map_or(Name::Plain(name), Name::Computed).into(),
                ty: this.in_scope(scope, |this| this.stated_type(&comments)),
                init: None,
                modifiers: comments.modifiers() | Modifiers::STATIC.when(is_static),
                is_accessor: false,
            });
            self.places[property.index()].name_start = place.name_start;
            let assignments = self.list(all, |_, it| it.node);
            self.out.assigned_members.insert(property, assignments);
            self.pending.push(property);
        }
    }

    /// Marks the functions that assign to `this` or have a `prototype`, and declares the types of their instances.
    pub(super) fn declare_constructor_functions(&mut self) {
        let mut all: IndexMap<NodeId, Instances, FxBuildHasher> = IndexMap::default();
        for node in self.nodes_after(NodeId::ROOT) {
            if self.function_of(node).is_some_and(|function| function.constructs) {
                all.entry(node).or_default();
            } else if let Some(function) = self.owner_of_prototype(node)
                && !matches!(self.kind(self.parent_of(node)), Node::Member { .. })
            {
                all.entry(function).or_default().is_opaque = true;
            } else if let Some((object, assigned)) = self.assigned_at(node)
                && assigned.computed.is_none()
                && let Some(function) = self.constructor_of(object)
            {
                all.entry(function).or_default().members.push(assigned);
            }
        }
        for (node, instances) in all {
            let Node::Function(index) = self.kind(node) else { continue };
            let (function, parent) = (&self.out.functions[index as usize], self.parent_of(node));
            let (symbol, declaration) = match (function.kind, self.kind(parent)) {
                (FunctionKind::Declaration, _) => (function.symbol, node),
                (FunctionKind::Expression, Node::Variable { target, .. }) => match self.kind(target) {
                    Node::Binding { symbol, .. } => (Some(symbol), parent),
                    _ => continue,
                },
                _ => continue,
            };
            // Only at the top level is there no type parameter that the instances could depend on.
            let is_plain = function.type_parameters.is_empty() && self.parent_of(declaration) == NodeId::ROOT;
            self.out.functions[index as usize].constructs = true;
            let Some(symbol) = symbol.filter(|_| is_plain && !instances.is_opaque) else { continue };
            self.node(Span::empty(self.places[declaration.index()].name_start), |this| {
                this.redeclare(symbol, SymbolFlags::INTERFACE);
                let members = this.collect(|this| this.push_properties(instances.members));
                this.push_class(Class {
                    kind: ClassKind::Interface,
                    symbol,
                    modifiers: Modifiers::empty(),
                    type_parameters: List::EMPTY,
                    base: None,
                    base_arguments: List::EMPTY,
                    heritage: List::EMPTY,
                    members,
                })
            });
        }
    }

    /// The function of whose instances `object` is one, or the prototype.
    fn constructor_of(&self, object: NodeId) -> Option<NodeId> {
        let Some(this) = self.as_this(object) else { return self.owner_of_prototype(object) };
        let container = self.this_container(this);
        match self.assigned_at(self.parent_of(container)) {
            Some((holder, _)) => self.owner_of_prototype(holder),
            None => Some(container),
        }
    }

    /// `object` if it is `this`, or the `this` of `const self = this` if it is `self`.
    fn as_this(&self, object: NodeId) -> Option<NodeId> {
        let value = match self.kind(object) {
            Node::Identifier { name, scope, .. } => self.declared_value(scope, name)?,
            _ => object,
        };
        matches!(self.kind(value), Node::This { .. }).then_some(value)
    }

    /// What `F` is declared as, if `node` is `F.prototype`.
    fn owner_of_prototype(&self, node: NodeId) -> Option<NodeId> {
        let Node::Member { object, name: Atom::PROTOTYPE, .. } = self.kind(node) else { return None };
        let Node::Identifier { name, scope, .. } = self.kind(object) else { return None };
        self.declared_value(scope, name)
    }

    fn declared_value(&self, scope: ScopeId, name: Atom) -> Option<NodeId> {
        let mut scopes = std::iter::successors(Some(scope), |scope| self.out.scopes[scope.0 as usize].parent);
        let exported = || self.out.symbol(self.out.module?).exports()?.names.get(&name);
        let local = scopes.find_map(|scope| self.out.locals.get(&(scope, name)));
        let &symbol = local.or_else(exported).or_else(|| self.out.globals.get(&name))?;
        let &declaration = self.out.symbol(symbol).declarations().last()?;
        if let Node::Variable { init, .. } = self.kind(declaration) { init } else { Some(declaration) }
    }

    /// The property that `node` would declare, with the object that it is a property of.
    fn assigned_at(&self, node: NodeId) -> Option<(NodeId, Assigned)> {
        let access = match self.kind(node) {
            Node::Assign { operator: AssignmentOperator::Assign, target, .. } => target,
            Node::Member { .. } if matches!(self.kind(self.parent_of(node)), Node::ExpressionStatement { .. }) => {
                self.comments_before(self.span_of(node).start, Reach::OwnLine).ty().map(|_| node)?
            }
            _ => return None,
        };
        let (object, name, computed) = match self.kind(access) {
            Node::Member { object, name, .. } => (object, name, None),
            Node::Element { object, index, .. } => match self.kind(index) {
                Node::String(name) => (object, name, None),
                Node::Identifier { name, scope, .. } if self.is_of_top_level(scope, name) => {
                    (object, name, Some(index))
                }
                _ => return None,
            },
            _ => return None,
        };
        Some((object, Assigned { node, access, name, computed, is_static: false }))
    }

    /// Whether `name`, as `scope` sees it, is declared by no function or block.
    pub(super) fn is_of_top_level(&self, scope: ScopeId, name: Atom) -> bool {
        std::iter::successors(Some(scope), |scope| self.out.scopes[scope.0 as usize].parent)
            .all(|scope| scope == ScopeId::FILE || !self.out.locals.contains_key(&(scope, name)))
    }

    fn nodes_after(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        (node.0.get() + 1..self.out.nodes.len() as u32).filter_map(NonZeroU32::new).map(NodeId)
    }

    fn parent_of(&self, node: NodeId) -> NodeId {
        self.places[node.index()].parent
    }

    fn function_of(&self, node: NodeId) -> Option<&Function> {
        if let Node::Function(index) = self.kind(node) { Some(&self.out.functions[index as usize]) } else { None }
    }

    fn this_container(&self, mut node: NodeId) -> NodeId {
        while !matches!(self.kind(node), Node::SourceFile | Node::Property { .. } | Node::StaticBlock)
            && self.function_of(node).is_none_or(|function| function.kind == FunctionKind::Arrow)
        {
            node = self.parent_of(node);
        }
        node
    }

    fn member_name(&self, member: NodeId) -> Option<Atom> {
        match self.kind(member) {
            Node::Property { name, .. } => name.get().atom(),
            _ => self.function_of(member)?.name.atom(),
        }
    }

    fn is_static(&self, member: NodeId) -> bool {
        match self.kind(member) {
            Node::Property { modifiers, .. } => modifiers.contains(Modifiers::STATIC),
            Node::StaticBlock => true,
            _ => self.function_of(member).is_some_and(|function| function.modifiers.contains(Modifiers::STATIC)),
        }
    }
}
