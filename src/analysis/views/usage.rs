//! Infers use-site variance from usage: parameters that only read, or only write, an invariant generic.

use bumpalo::Bump;
use rayon::prelude::*;

use super::Modifier;
use crate::analysis::Span;
use crate::analysis::places::{owner_of, span_of};
use crate::checker::positions::{Position, Positions, Subject, readonly_counterpart};
use crate::checker::{Access, Checker, Flags, Mode, PropFlags, SignatureKind, Sym, Ty, Types};
use crate::program::{AuditedProject, NodeRef, Origin, Program};
use crate::syntax::{AssignmentOperator, Atom, BinaryOperator, Modifiers, Node, SymbolFlags, UnaryOperator};

pub struct Proposal {
    pub span: Span,
    pub function: String,
    pub parameter: String,
    pub declaration: String,
    /// Where that is declared.
    pub declared: Span,
    /// For each of its type parameters: the modifier, the parameter's name, and the argument.
    pub arguments: Vec<(Modifier, String, String)>,
}

/// In source order. Runs on the current thread pool.
pub fn proposals(program: &Program) -> Vec<Proposal> {
    let projects: Vec<AuditedProject<'_>> = program.projects().collect();
    let of_project = |project: &AuditedProject<'_>| {
        let arena = Bump::new();
        let checker = Checker::new(project.environment, Mode::Strict, &arena);
        let mut inspector = Inspector { checker: &checker, positions: Positions::default() };
        let functions =
            project.files.iter().flat_map(|&file| program.file(file).nodes()).filter(|node| node.has_body());
        let parameters = functions
            .flat_map(|node| node.function().into_iter().flat_map(move |function| node.list(function.parameters)));
        parameters.filter_map(|parameter| checker.limits.budgeted(|| inspector.proposal(parameter))).collect::<Vec<_>>()
    };
    let mut all: Vec<Proposal> = projects.par_iter().flat_map_iter(of_project).collect();
    all.sort_by_key(|proposal| (&program.file(proposal.span.file).name, proposal.span));
    all
}

struct Inspector<'c, 'p> {
    checker: &'c Checker<'p>,
    positions: Positions<'p>,
}

impl<'p> Inspector<'_, 'p> {
    fn proposal(&mut self, parameter: NodeRef<'p>) -> Option<Proposal> {
        let (checker, function) = (self.checker, parameter.parent());
        // An overload's callers never see the parameters of its implementation.
        if parameter.has(Modifiers::PARAMETER_PROPERTY | Modifiers::REST) || function.overloads_above().next().is_some()
        {
            return None;
        }
        let (symbol, arguments) = generic_of(checker, checker.type_of_node(parameter.annotation()?))?;
        let declaration = symbol.declarations().find(|node| !node.type_parameter_list().is_empty());
        let declaration = declaration.filter(|node| node.file.origin == Origin::Own)?;
        let uses = uses_of(checker, parameter)?;
        let declared = checker.declared_type(symbol);
        let mut modifier = |own: Ty<'p>, argument: Ty<'p>| {
            let goal = self.positions.in_declaration(checker, symbol, own);
            if !self.positions.position(goal).contains(Position::INVARIANT) || argument.is(Flags::ANY) {
                return Modifier::Exact;
            }
            match uses.iter().map(|&node| self.of_parameter(node, declared, own)).collect() {
                Position::OUT => Modifier::Out,
                Position::IN => Modifier::In,
                _ => Modifier::Exact,
            }
        };
        let pairs = checker.local_parameters(symbol).items().iter().zip(arguments.items());
        let arguments: Vec<_> = pairs
            .map(|(&own, &argument)| (modifier(own, argument), checker.display(own), checker.display(argument)))
            .collect();
        arguments.iter().any(|(modifier, ..)| *modifier != Modifier::Exact).then(|| Proposal {
            span: span_of(parameter),
            function: owner_of(function),
            parameter: parameter.name().atom().unwrap_or(Atom::EMPTY).to_string(),
            declaration: symbol.name.to_string(),
            declared: crate::analysis::lookup::name_span(declaration),
            arguments,
        })
    }

    /// What one mention of the function's parameter does with `own`. Anything but the use of a member is an escape.
    fn of_parameter(&mut self, node: NodeRef<'p>, declared: Ty<'p>, own: Ty<'p>) -> Position {
        let parent = node.parent();
        match parent.kind() {
            Node::NonNull { .. } => self.of_parameter(parent, declared, own),
            _ if is_only_tested(node) => Position::empty(),
            Node::Call { callee, .. } if callee == node.id => self.of_call(parent, declared, own),
            Node::Variable { .. } if parent.initializer() == Some(node) => self.of_pattern(parent, declared, own),
            _ => self.of_member(node, declared, own).unwrap_or(Position::INVARIANT),
        }
    }

    /// `const { first, last } = list` reads those two.
    fn of_pattern(&mut self, variable: NodeRef<'p>, ty: Ty<'p>, own: Ty<'p>) -> Position {
        let Some(Node::ObjectPattern { elements }) = variable.pattern().map(NodeRef::kind) else {
            return Position::INVARIANT;
        };
        let read = |element: NodeRef<'p>| {
            let Node::BindingElement { key, .. } = element.kind() else { return None };
            let property =
                self.checker.property(ty, key.get().atom()?).filter(|property| !property.is(PropFlags::HIDDEN))?;
            Some(self.positions.in_subject(self.checker, Subject::Value(property), own))
        };
        variable.list(elements).map(read).map(|position| position.unwrap_or(Position::INVARIANT)).collect()
    }

    /// `None` unless a public member of `node` is what is used.
    fn of_member(&mut self, node: NodeRef<'p>, ty: Ty<'p>, own: Ty<'p>) -> Option<Position> {
        let (checker, access) = (self.checker, node.parent());
        let (read, written) = match access.kind() {
            Node::Member { name, .. } => match checker.property(ty, name) {
                Some(property) if property.is(PropFlags::HIDDEN) => return None,
                // An `in` view has no setter for what is optional.
                Some(property) => (
                    checker.type_of_property(property),
                    (!property.is_optional()).then(|| checker.write_type(property)),
                ),
                None => (checker.indexes_of(ty).for_name(name)?.value, None),
            },
            Node::Element { object, index, .. } if object == node.id => {
                (checker.indexes_of(ty).applicable(checker.type_of_expression(node.to(index)))?.value, None)
            }
            _ => return None,
        };
        let is_replaced = matches!(access.parent().kind(), Node::Assign { operator: AssignmentOperator::Assign, .. });
        let is_deleted = matches!(access.parent().kind(), Node::Unary { operator: UnaryOperator::Delete, .. });
        Some(match (access.access(), written) {
            (Access::Read, _) if !is_deleted => self.of_value(access, read, own),
            (Access::Write, Some(written)) if is_replaced => match self.of_type(written, own).flipped() {
                Position::OUT => Position::INVARIANT,
                position => position,
            },
            _ if self.of_type(read, own).is_empty() => Position::empty(),
            _ => Position::INVARIANT,
        })
    }

    /// What is done with a value that was read from the parameter. An `in` view does not reach into such values, so
    /// only reading counts there.
    fn of_value(&mut self, node: NodeRef<'p>, ty: Ty<'p>, own: Ty<'p>) -> Position {
        let (checker, parent, whole) = (self.checker, node.parent(), self.of_type(ty, own));
        let ty = checker.non_nullable(ty);
        let inner = match parent.kind() {
            Node::Call { callee, .. } if callee == node.id => return self.of_call(parent, ty, own),
            _ if !whole.contains(Position::INVARIANT) => return whole,
            Node::NonNull { .. } => return self.of_value(parent, ty, own),
            Node::ForOf { iterable, .. } if iterable == node.id => {
                checker.array_element(ty).map(|element| self.of_type(element, own))
            }
            _ => self.of_member(node, self.readable_part(ty), own).map(|position| match parent.kind() {
                // The library's read-only containers are covariant, whatever `includes` takes.
                Node::Member { .. } if self.readable_part(ty) != ty => self.of_type(self.readable_part(ty), own),
                _ if parent.access() != Access::Read => Position::INVARIANT,
                _ => position,
            }),
        };
        let is_read = parent.access() == Access::Read;
        inner.filter(|&inner| is_read && Position::OUT.contains(inner)).map_or(whole, |_| Position::OUT)
    }

    fn readable_part(&self, ty: Ty<'p>) -> Ty<'p> {
        let checker = self.checker;
        let counterpart =
            ty.symbol().and_then(readonly_counterpart).and_then(|name| checker.global_symbol(Atom::new(name)));
        counterpart.map_or(ty, |symbol| checker.apply_arguments(symbol, &checker.arguments(ty), None))
    }

    /// Any overload may be the one that is called.
    fn of_call(&mut self, call: NodeRef<'p>, callee: Ty<'p>, own: Ty<'p>) -> Position {
        let (checker, overloads) = (self.checker, self.checker.signatures(callee, SignatureKind::Call));
        if overloads.is_empty() {
            return self.of_type(callee, own);
        }
        let is_discarded = matches!(call.parent().kind(), Node::ExpressionStatement { .. });
        let of_overload = |&overload| {
            let inputs = checker.with_return_type(overload, checker.known.void);
            let taken = self.of_type(checker.type_of_signature(inputs), own);
            if is_discarded { taken } else { taken | self.of_value(call, checker.return_type(overload), own) }
        };
        overloads.iter().map(of_overload).collect()
    }

    fn of_type(&mut self, ty: Ty<'p>, own: Ty<'p>) -> Position {
        self.positions.in_subject(self.checker, Subject::Type(ty), own)
    }
}

/// The generic declaration that `ty` is an instance of, `undefined` and `null` aside.
fn generic_of<'p>(checker: &Checker<'p>, ty: Ty<'p>) -> Option<(Sym<'p>, Types<'p>)> {
    let ty = checker.filter_union(ty, |member| !member.is(Flags::NULLABLE));
    let declared_target = ty.reference().filter(|reference| reference.target.outer_count == 0).and(ty.symbol());
    let alias = ty.alias.filter(|alias| ty.object().is_some() && alias.symbol.is(SymbolFlags::TYPE_ALIAS));
    declared_target.map(|symbol| (symbol, checker.arguments(ty))).or(alias.map(|alias| (alias.symbol, alias.arguments)))
}

/// Every mention of a parameter. `None` for a pattern, and where `arguments` could stand in for it.
fn uses_of<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>) -> Option<Vec<NodeRef<'p>>> {
    let (name, symbol) = (parameter.name().atom()?, checker.symbol_of_declaration(parameter)?);
    let mut uses = Vec::new();
    for node in parameter.parent().subtree() {
        match node.kind() {
            Node::Identifier { name: Atom::ARGUMENTS, .. } => return None,
            Node::TypePredicate { subject, .. } if subject == name => return None,
            _ if node.is_identifier(name) && checker.symbol_of_identifier(node) == Some(symbol) => uses.push(node),
            _ => {}
        }
    }
    Some(uses)
}

/// `if (store)`, `!store`, `store === undefined` and the like look at nothing inside.
fn is_only_tested(node: NodeRef<'_>) -> bool {
    use BinaryOperator::{Equality, Inequality, StrictEquality, StrictInequality};
    match node.parent().kind() {
        Node::Unary { operator, .. } => matches!(operator, UnaryOperator::LogicalNot | UnaryOperator::Typeof),
        Node::Binary { operator, .. } => matches!(operator, Equality | Inequality | StrictEquality | StrictInequality),
        Node::Conditional { test, .. } => test == node.id,
        Node::Logical { operator, left, .. } => operator.is_and() && left == node.id || is_only_tested(node.parent()),
        Node::Test { .. } | Node::Statement => true,
        _ => false,
    }
}
