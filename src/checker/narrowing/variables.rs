//! Variables: where they are assigned, what closures know of them, and types that come from
//! control flow alone.

use super::Facts;
use super::mentions::Key;
use super::subject::{Root, Subject};
use super::walk::Walk;
use crate::checker::prelude::*;
use crate::syntax::{AssignmentOperator, Flow, Home, VariableKind};

impl<'p> Checker<'p> {
    pub(in crate::checker) fn is_auto(&self, ty: Ty<'p>) -> bool {
        ty == self.known.auto || ty == self.known.auto_array
    }

    /// Whether `node` is an array that is being added to, or measured, rather than used.
    pub(super) fn is_array_operation(&self, node: NodeRef<'p>) -> bool {
        // `(list = [], list).push(1)`
        let around = node.ancestors().take_while(|above| above.reference_within() == node.reference_within());
        let node = around.last().unwrap_or(node);
        let access = node.parent();
        match (access.kind(), access.parent().kind()) {
            (Node::Member { name: Atom::LENGTH, .. }, _)
            | (Node::Member { name: Atom::PUSH | Atom::UNSHIFT, .. }, Node::Call { .. }) => true,
            (
                Node::Element { object, index, .. },
                Node::Assign { operator: AssignmentOperator::Assign, target, .. },
            ) => {
                object == node.id
                    && target == access.id
                    && self.is_of_kind(self.type_of_expression(node.to(index)), Flags::NUMBER_LIKE)
            }
            _ => false,
        }
    }

    /// The type of a variable before anything narrows it. `let x;` is `undefined` in its own function. A parameter with
    /// a default is not, even if its annotation allows it.
    pub(super) fn initial_type(&self, node: NodeRef<'p>, declaration: NodeRef<'p>, declared: Ty<'p>) -> Ty<'p> {
        if self.is_auto(declared) && declaration.flow_container() == node.flow_container() {
            return self.known.undefined;
        }
        let Node::Parameter { init: Some(init), .. } = declaration.kind() else { return declared };
        if !self.options.strict_null_checks || !self.has_facts(declared, Facts::IS_UNDEFINED) {
            return declared;
        }
        let default = self.acyclic_type(Question::Declaration(declaration.to(init).key()), || {
            self.type_of_expression(declaration.to(init))
        });
        if self.has_facts(default, Facts::IS_UNDEFINED) {
            declared
        } else {
            self.with_facts(declared, Facts::NE_UNDEFINED)
        }
    }

    /// A constant, or a parameter or local `let` that nothing assigns to.
    pub(super) fn never_changes(&self, symbol: Sym<'p>) -> bool {
        self.is_settled_at(symbol, 0)
    }

    /// Whether a closure that reads the variable at `offset` can rely on what is known where the closure is made.
    pub(super) fn is_settled_at(&self, symbol: Sym<'p>, offset: u32) -> bool {
        let Some(declaration) = symbol.variable() else { return false };
        let is_local = || symbol.parts.get().iter().all(|part| part.get().home() == Home::Local);
        match declaration.root_declaration().kind() {
            Node::Variable { kind, .. } if kind.is_constant() => true,
            kind if !self.options.has(Feature::NarrowingInClosures) => {
                matches!(kind, Node::Variable { kind: VariableKind::Catch, .. } | Node::Parameter { .. })
                    && self.last_assignment(symbol).is_none()
            }
            Node::Variable { kind: VariableKind::Let | VariableKind::Catch, .. } | Node::Parameter { .. } => {
                is_local() && self.last_assignment(symbol).is_none_or(|last| offset >= last)
            }
            _ => false,
        }
    }

    /// The end of the outermost statement that holds the last assignment, since a loop may repeat it. An assignment in
    /// another function can happen at any time.
    pub(super) fn last_assignment(&self, symbol: Sym<'p>) -> Option<u32> {
        self.flow.last_assignments.get_or(symbol, || {
            let declaration = symbol.variable()?;
            let (file, function) = (declaration.file, declaration.enclosing_function());
            let targets = self.file_mentions(file).writes(Key::variable(symbol.name)).filter_map(|flow| {
                match file.syntax.flow(flow) {
                    Flow::Assignment { target, .. } => {
                        Some(file.node(target)).filter(|&target| self.symbol_of_identifier(target) == Some(symbol))
                    }
                    _ => None,
                }
            });
            let last = targets
                .map(|target| if target.enclosing_function() == function { target.place().end } else { u32::MAX })
                .max()?;
            let statements = &file.syntax.assigning_statements;
            let later = &statements[statements.partition_point(|statement| statement.end < last)..];
            let around = later
                .iter()
                .filter(|statement| statement.start < last)
                .take_while(|statement| statement.start > declaration.place().start);
            Some(around.last().map_or(last, |statement| statement.end))
        })
    }

    /// In `const { kind, value } = action`, a test of `kind` narrows `value`. So it does among the parameters of a
    /// callback whose context is a union of tuples.
    pub(super) fn narrow_by_siblings(&self, node: NodeRef<'p>, declaration: NodeRef<'p>) -> Option<Ty<'p>> {
        let (Node::BindingElement { init: None, rest: false, .. } | Node::Parameter { ty: None, init: None, .. }) =
            declaration.kind()
        else {
            return None;
        };
        let (pattern, flow) = (declaration.parent(), node.flow()?);
        let parts = match pattern.kind() {
            Node::ObjectPattern { elements } | Node::ArrayPattern { elements } => elements,
            _ => pattern.function()?.parameters,
        };
        let key = Key::pattern(pattern);
        if pattern.list(parts).len() < 2
            || !self.options.has(Feature::DependentBindings)
            || declaration.file.id != node.file.id
            || !self.file_mentions(node.file).is_discriminated(key)
        {
            return None;
        }
        let mentions = self.file_mentions(node.file).all_of(&[key]);
        if flow < mentions.first || self.flow.open_patterns.borrow().contains(&pattern) {
            return None;
        }
        self.flow.open_patterns.borrow_mut().push(pattern);
        let whole = self.type_taken_apart(pattern);
        self.flow.open_patterns.borrow_mut().pop();
        let whole = whole.filter(|whole| whole.is(Flags::UNION) && self.is_unchanging_pattern(pattern))?;

        let subject = Subject { root: Root::Pattern(pattern), steps: smallvec![] };
        let narrowed = Walk::new(self, pattern, flow, subject, mentions, whole).run();
        match narrowed {
            _ if narrowed == whole => None,
            _ if narrowed.is(Flags::NEVER) => Some(narrowed),
            _ if pattern.function().is_some() => self.type_at_name(narrowed, self.destructured_name(declaration)?),
            _ => Some(self.declaration(declaration).destructured_part(narrowed)),
        }
    }

    fn type_taken_apart(&self, pattern: NodeRef<'p>) -> Option<Ty<'p>> {
        if pattern.function().is_none() {
            return Some(self.map_union(self.declaration(pattern.parent()).pattern_source(), |member| {
                self.base_constraint_or_self(member)
            }));
        }
        let signature =
            pattern.is_inline_function().then(|| self.function_expression(pattern).contextual_signature())??;
        let rest = signature.rest_parameter().filter(|_| signature.parameters.len() == 1)?;
        Some(self.reduced_apparent(self.type_of_property(rest)))
            .filter(|rest| rest.union_members().all(|member| member.tuple().is_some()))
    }

    /// Whether the names of a pattern or a parameter list keep the values that they were given together.
    fn is_unchanging_pattern(&self, pattern: NodeRef<'p>) -> bool {
        let is_unassigned = |declaration: NodeRef<'p>| {
            let mut names = declaration.subtree().filter(|node| matches!(node.kind(), Node::Binding { .. }));
            names.all(|name| {
                self.symbol_of_declaration(name).is_none_or(|symbol| self.last_assignment(symbol).is_none())
            })
        };
        if let Some(function) = pattern.function() {
            return pattern.list(function.parameters).all(is_unassigned);
        }
        let root = pattern.parent().root_declaration();
        root.is_const_variable() || matches!(root.kind(), Node::Parameter { .. }) && is_unassigned(root)
    }
}

impl<'p> NodeRef<'p> {
    pub(super) fn is_invoked_at_once(self) -> bool {
        matches!(self.parent().kind(), Node::Call { callee, .. } if callee == self.id)
    }

    /// The function, namespace or property whose flow this node is part of; `None` at the top of a file.
    fn flow_container(self) -> Option<NodeRef<'p>> {
        self.ancestors().find(|node| match node.kind() {
            Node::Function(_) => !node.is_invoked_at_once(),
            kind => matches!(kind, Node::Namespace { .. } | Node::Property { .. }),
        })
    }
}
