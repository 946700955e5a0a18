//! The reference that is being narrowed, and the syntax that can stand for one.

use smallvec::SmallVec;

use crate::checker::prelude::*;
use crate::syntax::{AssignmentOperator, BinaryOperator, FlowId, UnaryOperator};

/// A longer chain of properties is not narrowed.
pub(super) const MAX_STEPS: usize = 128;

/// How many constants are followed to find the test that one stands for, as for the compiler.
pub(super) const MAX_ALIAS_DEPTH: u32 = 5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root<'p> {
    Variable(Sym<'p>),
    This,
    Super,
    /// The value that a pattern, or the parameters of a function, take apart.
    Pattern(NodeRef<'p>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step<'p> {
    Name(Atom),
    /// `[key]`, for a variable that never changes.
    Key(Sym<'p>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Subject<'p> {
    pub root: Root<'p>,
    pub steps: SmallVec<[Step<'p>; 2]>,
}

impl<'p> Checker<'p> {
    pub(super) fn subject(&self, node: NodeRef<'p>) -> Option<Subject<'p>> {
        let node = node.reference_within();
        let root = match node.kind() {
            Node::Identifier { .. } => Root::Variable(self.symbol_of_identifier(node)?),
            Node::This { .. } => Root::This,
            Node::Super { .. } => Root::Super,
            _ => {
                let mut subject = self.subject(node.accessed_object()?)?;
                subject.steps.push(self.last_step(node)?);
                return Some(subject);
            }
        };
        Some(Subject { root, steps: SmallVec::new() })
    }

    /// Whether `node` is the reference that follows `steps` from `root`.
    pub(super) fn is_reference(&self, node: NodeRef<'p>, root: Root<'p>, steps: &[Step<'p>]) -> bool {
        let node = node.reference_within();
        if let Some((&last, before)) = steps.split_last() {
            let object = node.accessed_object();
            return object.is_some_and(|object| self.is_reference(object, root, before))
                && self.last_step(node) == Some(last);
        }
        match (node.kind(), root) {
            (Node::Identifier { name, .. }, Root::Variable(symbol)) => {
                name == symbol.name && self.symbol_of_identifier(node) == Some(symbol)
            }
            (Node::Binding { name, .. }, Root::Variable(symbol)) => {
                name == symbol.name && self.symbol_of_declaration(node) == Some(symbol)
            }
            (Node::This { .. }, Root::This) | (Node::Super { .. }, Root::Super) => true,
            _ => false,
        }
    }

    fn last_step(&self, access: NodeRef<'p>) -> Option<Step<'p>> {
        let index = match access.kind() {
            Node::Member { name, .. } => return Some(Step::Name(name)),
            Node::Element { index, .. } => access.to(index),
            _ => return None,
        };
        if let Node::String(name) | Node::Number(name) = index.kind() {
            return Some(Step::Name(name));
        }
        let target = index.is_entity_name().then(|| self.resolve_entity(index, SymbolFlags::VALUE))?;
        // `exports.KEY = KEY` leaves an alias of the constant.
        if (target.is(SymbolFlags::ENUM_MEMBER | SymbolFlags::ALIAS)
            || target.variable().is_some_and(NodeRef::is_const_variable))
            && let Some(name) = self.type_of_symbol(target).property_name()
        {
            return Some(Step::Name(name));
        }
        let key = self.symbol_of_identifier(index).filter(|_| self.options.has(Feature::NarrowingByConstantKeys));
        key.filter(|&symbol| self.never_changes(symbol)).map(Step::Key)
    }

    pub(super) fn accessed_name(&self, access: NodeRef<'p>) -> Option<Atom> {
        match self.last_step(access)? {
            Step::Name(name) => Some(name),
            Step::Key(_) => None,
        }
    }

    /// The property that a binding element reads, or the position of a parameter.
    pub(super) fn destructured_name(&self, element: NodeRef<'p>) -> Option<Atom> {
        let position = |list| Some(Atom::of_number(element.position_in(list)? as f64));
        match (element.kind(), element.parent().kind()) {
            (Node::BindingElement { rest: true, .. }, _) => None,
            (_, Node::ArrayPattern { elements }) => position(elements),
            (Node::BindingElement { key, .. }, _) => self.key_name(element, key.get()),
            _ => position(element.parent().function()?.parameters),
        }
    }

    pub(super) fn key_name(&self, member: NodeRef<'p>, key: Name) -> Option<Atom> {
        match key {
            Name::Computed(key) => self.type_of_expression(member.to(key)).property_name(),
            _ => key.atom(),
        }
    }
}

impl<'p> NodeRef<'p> {
    /// The flow that a reference is read in.
    pub(super) fn flow(self) -> Option<FlowId> {
        match self.kind() {
            Node::Identifier { flow, .. }
            | Node::This { flow }
            | Node::Super { flow }
            | Node::Member { flow, .. }
            | Node::Element { flow, .. } => Some(flow),
            _ => None,
        }
    }

    /// The `a` of `a!`, `a = b` or `(b, a)`.
    pub(super) fn reference_within(mut self) -> NodeRef<'p> {
        loop {
            self = match self.kind() {
                Node::NonNull { expression: inner, .. }
                | Node::Satisfies { expression: inner, .. }
                | Node::Assign { target: inner, .. } => self.to(inner),
                // A cast in JSDoc is only a pair of parentheses to the compiler's narrowing.
                Node::Assertion { expression, .. } if self.is_in_javascript() => self.to(expression),
                Node::Sequence { expressions } => match self.list(expressions).next_back() {
                    Some(last) => last,
                    None => return self,
                },
                _ => return self,
            };
        }
    }

    /// The `a` of `a.b` or `a[b]`.
    pub(super) fn accessed_object(self) -> Option<NodeRef<'p>> {
        match self.kind() {
            Node::Member { object, .. } | Node::Element { object, .. } => Some(self.to(object)),
            _ => None,
        }
    }

    /// The `a` of `typeof a`.
    pub(super) fn typeof_operand(self) -> Option<NodeRef<'p>> {
        match self.kind() {
            Node::Unary { operator: UnaryOperator::Typeof, operand } => Some(self.to(operand).reference_within()),
            _ => None,
        }
    }

    /// For each case of a switch its test, or `None` for `default`.
    pub(super) fn case_tests(self) -> impl Iterator<Item = Option<NodeRef<'p>>> + Clone {
        let cases = if let Node::Switch { cases, .. } = self.kind() { cases } else { List::EMPTY };
        self.list(cases).map(|case| if let Node::Case { test } = case.kind() { case.opt(test) } else { None })
    }

    pub(super) fn is_empty_array(self) -> bool {
        matches!(self.kind(), Node::Array { elements } if elements.is_empty())
    }

    /// A constant whose declared type is that of its value, so that the value has nothing to narrow.
    pub(super) fn is_declared_by_value(self) -> bool {
        matches!(self.kind(), Node::Variable { ty: None, kind, .. } if kind.is_constant())
            && !self.initializer().is_some_and(NodeRef::is_empty_array)
    }

    /// The `a` of `a = b + c`, which is treated as that of `a += c` is.
    pub(super) fn is_compound_like_target(self) -> bool {
        let Node::Assign { operator: AssignmentOperator::Assign, target, value } = self.parent().kind() else {
            return false;
        };
        let is_arithmetic = |operator: BinaryOperator| operator.is_arithmetic() || operator.is_bitshift();
        target == self.id && matches!(self.to(value).kind(), Node::Binary { operator, .. } if is_arithmetic(operator))
    }

    /// Whether it has a form that can both narrow something and be a `boolean`.
    pub(super) fn may_be_test(self) -> bool {
        self.flow().is_some()
            || matches!(
                self.kind(),
                Node::Binary { .. }
                    | Node::Logical { .. }
                    | Node::Unary { .. }
                    | Node::Call { .. }
                    | Node::Satisfies { .. }
            )
    }
}
