//! Questions about syntax alone that several parts of the checker ask.

use crate::program::NodeRef;
use crate::syntax::{AssignmentOperator, Atom, Body, ClassKind, FunctionKind, List, Modifiers, Name, Node};

/// How an expression is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    /// The target of `=`, of a logical assignment, of a loop or of destructuring.
    Write,
    /// The target of `+=` or `++`.
    Update,
}

impl<'p> NodeRef<'p> {
    pub fn access(self) -> Access {
        let parent = self.parent();
        match parent.kind() {
            Node::Assign { operator, target, .. } if target == self.id => {
                if operator == AssignmentOperator::Assign || operator.is_logical() {
                    Access::Write
                } else {
                    Access::Update
                }
            }
            Node::Update { .. } => Access::Update,
            Node::ForOf { target, .. } | Node::ForIn { target, .. } if target == self.id => Access::Write,
            Node::Array { .. } | Node::Spread { .. } | Node::NonNull { .. } | Node::Object { .. } => parent.access(),
            Node::PropertyAssignment { value, .. } if value == self.id => parent.access(),
            _ => Access::Read,
        }
    }

    pub fn modifiers(self) -> Modifiers {
        match self.kind() {
            Node::Variable { modifiers, .. }
            | Node::Parameter { modifiers, .. }
            | Node::Property { modifiers, .. }
            | Node::IndexSignature { modifiers, .. }
            | Node::TypeParameter { modifiers, .. }
            | Node::TupleElement { modifiers, .. }
            | Node::Enum { modifiers, .. } => modifiers,
            Node::Function(_) => self.function().map(|function| function.modifiers).unwrap_or_default(),
            Node::Class(_) => self.class().map(|class| class.modifiers).unwrap_or_default(),
            Node::StaticBlock => Modifiers::STATIC,
            _ => Modifiers::empty(),
        }
    }

    /// Whether it has any of `modifiers`.
    pub fn has(self, modifiers: Modifiers) -> bool {
        self.modifiers().intersects(modifiers)
    }

    /// The name of a member, a parameter or a declaration.
    pub fn name(self) -> Name {
        let of_symbol = |symbol| Name::Plain(self.file.syntax.symbol(symbol).name);
        match self.kind() {
            Node::Property { name, .. } => name.get(),
            Node::PropertyAssignment { name, .. } => name,
            Node::JsxAttribute { name, .. } | Node::Binding { name, .. } | Node::Identifier { name, .. } => {
                Name::Plain(name)
            }
            Node::Variable { target, .. } | Node::Parameter { target, .. } | Node::BindingElement { target, .. } => {
                self.to(target).name()
            }
            Node::Function(_) => self.function().map_or(Name::None, |function| function.name),
            Node::Class(_) => self.class().map_or(Name::None, |class| of_symbol(class.symbol)),
            Node::TypeAlias { symbol, .. }
            | Node::TypeParameter { symbol, .. }
            | Node::Enum { symbol, .. }
            | Node::EnumMember { symbol, .. }
            | Node::Namespace { symbol: Some(symbol) } => of_symbol(symbol),
            _ => Name::None,
        }
    }

    pub fn annotation(self) -> Option<NodeRef<'p>> {
        match self.kind() {
            Node::Variable { ty, .. } | Node::Parameter { ty, .. } | Node::Property { ty, .. } => self.opt(ty),
            _ => None,
        }
    }

    pub fn initializer(self) -> Option<NodeRef<'p>> {
        match self.kind() {
            Node::Variable { init, .. }
            | Node::Parameter { init, .. }
            | Node::Property { init, .. }
            | Node::BindingElement { init, .. } => self.opt(init),
            _ => None,
        }
    }

    /// The object or array pattern that a declaration destructures into.
    pub fn pattern(self) -> Option<NodeRef<'p>> {
        match self.kind() {
            Node::Variable { target, .. } | Node::Parameter { target, .. } | Node::BindingElement { target, .. } => {
                Some(self.to(target))
                    .filter(|target| matches!(target.kind(), Node::ObjectPattern { .. } | Node::ArrayPattern { .. }))
            }
            _ => None,
        }
    }

    /// The variable or parameter that a binding element is part of; any other node itself.
    pub fn root_declaration(self) -> NodeRef<'p> {
        match self.kind() {
            Node::BindingElement { .. } => self.parent().parent().root_declaration(),
            _ => self,
        }
    }

    pub fn is_const_variable(self) -> bool {
        matches!(self.root_declaration().kind(), Node::Variable { kind, .. } if kind.is_constant())
    }

    pub fn function_kind(self) -> Option<FunctionKind> {
        self.function().map(|function| function.kind)
    }

    /// A function expression, an arrow function or a method of an object literal.
    pub fn is_inline_function(self) -> bool {
        match self.function_kind() {
            Some(FunctionKind::Expression | FunctionKind::Arrow) => true,
            Some(FunctionKind::Method) => matches!(self.parent().kind(), Node::Object { .. }),
            _ => false,
        }
    }

    pub fn has_body(self) -> bool {
        self.function().is_some_and(|function| function.body != Body::None)
    }

    /// A class, and not an interface.
    pub fn is_class(self) -> bool {
        self.class().is_some_and(|class| class.kind != ClassKind::Interface)
    }

    pub fn enclosing_function(self) -> Option<NodeRef<'p>> {
        self.ancestors().find(|node| matches!(node.kind(), Node::Function(_)))
    }

    /// The member, function or namespace that gives `this` its meaning here.
    pub fn this_container(self) -> NodeRef<'p> {
        let mut below = self;
        for node in self.ancestors() {
            let is_outside = matches!(below.kind(), Node::Decorator { .. }) || node.name() == Name::Computed(below.id);
            let binds_this = match node.kind() {
                Node::Function(_) => !matches!(
                    node.function_kind(),
                    Some(FunctionKind::Arrow | FunctionKind::FunctionType | FunctionKind::ConstructorType)
                ),
                Node::Property { .. } | Node::IndexSignature { .. } | Node::StaticBlock | Node::Namespace { .. } => {
                    true
                }
                _ => false,
            };
            if binds_this && !is_outside {
                return node;
            }
            below = node;
        }
        self.to(crate::syntax::NodeId::ROOT)
    }

    /// The type parameters that a declaration lists.
    pub fn type_parameter_list(self) -> List {
        match self.kind() {
            Node::Function(_) => self.function().map_or(List::EMPTY, |function| function.type_parameters),
            Node::Class(_) => self.class().map_or(List::EMPTY, |class| class.type_parameters),
            Node::TypeAlias { type_parameters, .. } => type_parameters,
            _ => List::EMPTY,
        }
    }

    /// The expressions that a function returns, with `None` for a bare `return`.
    pub fn returned_expressions(self) -> impl Iterator<Item = Option<NodeRef<'p>>> {
        let function = self.function();
        let concise = function.and_then(|function| match function.body {
            Body::Expression(body) => Some(Some(self.to(body))),
            _ => None,
        });
        let statements = self.list(function.map_or(List::EMPTY, |function| function.returns));
        concise.into_iter().chain(statements.filter_map(|statement| match statement.kind() {
            Node::Return { value } => Some(statement.opt(value)),
            _ => None,
        }))
    }

    /// The position of this node in `list`, which is one of its parent's.
    pub fn position_in(self, list: List) -> Option<usize> {
        self.file.syntax.list(list).binary_search(&self.id).ok()
    }

    /// `a` or `a.b.c`.
    pub fn is_entity_name(self) -> bool {
        match self.kind() {
            Node::Identifier { .. } => true,
            Node::Member { object, .. } => self.to(object).is_entity_name(),
            _ => false,
        }
    }

    pub fn is_identifier(self, wanted: Atom) -> bool {
        matches!(self.kind(), Node::Identifier { name, .. } if name == wanted)
    }

    /// Whether two types are written alike, but for layout and comments.
    pub fn is_written_like(self, other: NodeRef<'p>) -> bool {
        let label = |node: NodeRef<'p>| {
            let kind = node.kind();
            let (name, keyword) = match kind {
                Node::Member { name, .. } | Node::String(name) | Node::Number(name) | Node::BigInt(name) => {
                    (Some(name), None)
                }
                Node::Keyword(keyword) => (None, Some(keyword)),
                _ => (node.name().atom(), None),
            };
            (std::mem::discriminant(&kind), name, keyword, kind == Node::Boolean(true), node.modifiers())
        };
        label(self) == label(other) && self.subtree().map(label).eq(other.subtree().map(label))
    }

    /// The nodes that spell out the type of a member or a type node; `None` if some of it is inferred.
    pub fn spelled_out(self) -> Option<impl Iterator<Item = NodeRef<'p>>> {
        let last = match (self.kind(), self.function()) {
            (_, Some(function)) if function.body != Body::None => {
                let is_inferred =
                    |parameter: NodeRef<'p>| parameter.annotation().is_none() && parameter.initializer().is_some();
                let result =
                    self.opt(function.return_type).filter(|_| !self.list(function.parameters).any(is_inferred));
                result?
            }
            (Node::Property { .. } | Node::Parameter { .. }, _) => self.annotation()?,
            _ => self,
        };
        Some(self.subtree().take_while(move |node| node.id < last.id).chain(last.subtree()))
    }

    /// The arguments of a function expression that is called where it stands.
    pub fn immediate_arguments(self) -> Option<List> {
        match self.parent().kind() {
            Node::Call { callee, arguments, .. } if callee == self.id && self.function().is_some() => Some(arguments),
            _ => None,
        }
    }

    /// The overload signatures directly above this implementation, nearest first.
    pub fn overloads_above(self) -> impl Iterator<Item = NodeRef<'p>> {
        let (syntax, own) = (&self.file.syntax, self.function());
        let siblings: &[crate::syntax::NodeId] = match (own.and_then(|function| function.symbol), self.parent().class())
        {
            (Some(symbol), _) => syntax.symbol(symbol).declarations(),
            (None, Some(class)) => syntax.list(class.members),
            (None, None) => &[],
        };
        let earlier = siblings[..siblings.partition_point(|&id| id < self.id)].iter().rev().map(move |&id| self.to(id));
        earlier.take_while(move |other| {
            other.function().zip(own).is_some_and(|(other, own)| {
                other.body == Body::None && (other.kind == own.kind || syntax.is_javascript) && other.name == own.name
            })
        })
    }
}

/// The values of a list of `String` nodes.
pub fn template_texts(owner: NodeRef<'_>, texts: List) -> Vec<Atom> {
    owner.list(texts).map(|text| if let Node::String(value) = text.kind() { value } else { Atom::EMPTY }).collect()
}

/// The setter that goes with a getter, or the other way round.
pub fn other_accessor(accessor: NodeRef<'_>) -> Option<NodeRef<'_>> {
    let owner = accessor.parent();
    let members = match owner.kind() {
        Node::Object { members } | Node::TypeLiteral { members } => members,
        _ => owner.class()?.members,
    };
    owner.list(members).find(|&member| {
        member != accessor
            && matches!(member.function_kind(), Some(FunctionKind::Getter | FunctionKind::Setter))
            && member.name() == accessor.name()
            && member.has(Modifiers::STATIC) == accessor.has(Modifiers::STATIC)
    })
}
