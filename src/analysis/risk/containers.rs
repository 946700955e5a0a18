//! Under `--library-methods`: an array, a map or a set that gets a wider name, through which it is then written to.
//!
//! `number[]` fits `(number | string)[]` only because `push` is a method. That alone is everyday code, so it is a finding
//! only where the wider name is given something that the narrow type cannot hold.

use super::needs::{Need, NeedKind};
use super::suspects::{Body, Fault, Suspect};
use crate::analysis::places::{owner_of, span_of};
use crate::analysis::{Checkers, FileOutcome, Finding, Level, Rule, Trace};
use crate::checker::trial::NodeAddress;
use crate::checker::{Checker, Flags, Mode, Notes, Ty};
use crate::program::{NodeRef, Origin, SourceFile};
use crate::syntax::{AssignmentOperator, Modifiers, Node};
use crate::text::{clip, code};

/// Through how many further names a container is followed.
const MAX_ALIASES: usize = 8;

const TYPE_CHARS: usize = 60;

pub fn find_in<'p>(checkers: &Checkers<'p>, file: &'p SourceFile, outcome: &mut FileOutcome) {
    if !checkers.environment.program.repository().library_methods {
        return;
    }
    let checker = checkers.get(Mode::Strict);
    let is_silenced = |node: NodeRef<'p>| file.silenced_lines().any(|(_, line)| line.contains(&node.place().start));
    // What a call or a literal gives has no other name, so nobody could read it as the narrow type.
    let is_named = |node: &NodeRef<'p>| {
        matches!(node.kind(), Node::Identifier { .. } | Node::Member { .. } | Node::Element { .. })
    };
    let finding = |value| Notes::capture(|| checker.limits.budgeted(|| finding_at(checker, value))).0;
    outcome
        .findings
        .extend(file.nodes().filter(is_named).filter_map(|value| finding(value).filter(|_| !is_silenced(value))));
    outcome.findings.sort_by_key(|finding| (finding.span.start, finding.rule));
}

fn finding_at<'p>(checker: &Checker<'p>, value: NodeRef<'p>) -> Option<Finding> {
    let (name, wide) = receiving_name(checker, value)?;
    let narrow = checker.type_of_expression(value);
    let (narrow_slots, wide_slots) = slots(checker, narrow).zip(slots(checker, wide))?;
    let is_widened = narrow_slots.iter().zip(wide_slots).any(|(&narrow, &wide)| !checker.is_assignable(wide, narrow));
    let (written, slot) =
        (is_widened && checker.is_assignable(narrow, wide)).then(|| unfit_write(checker, name, narrow_slots))??;

    let (source, target) = checker.contrast(narrow, wide);
    let (given, held) = checker.contrast(checker.type_of_expression(written), slot);
    let [given, held, from, to] = [&given, &held, &source, &target].map(|text| code(&clip(text, TYPE_CHARS)));
    let need =
        Need { kind: NeedKind::Other, span: span_of(written), message: format!("stores {given} among {held} values") };
    let suspect = Suspect {
        fault: Fault::Container,
        declaration: NodeAddress::of(name),
        wide: None,
        waivable: vec![NodeAddress::of(name)],
        base: None,
        takes: source.clone(),
        gets: target.clone(),
        body: Body::Fails(need),
        may_be_overridden: false,
    };
    Some(Finding {
        rule: Rule::MethodBivariance,
        level: Level::Warning,
        span: span_of(value),
        anchor: None,
        code: None,
        owner: owner_of(value),
        source,
        target,
        path: Vec::new(),
        trace: Trace { suspects: vec![suspect], ..Trace::default() },
        message: Some(format!("{from} is used as {to}, and then given {given}.")),
    })
}

/// The parameter, variable or property that `value` is handed to, and the type that it has for this value.
fn receiving_name<'p>(checker: &Checker<'p>, value: NodeRef<'p>) -> Option<(NodeRef<'p>, Ty<'p>)> {
    let parent = value.parent();
    let declared = |name: NodeRef<'p>| (name, checker.declaration(name).ty());
    match parent.kind() {
        Node::Call { arguments, .. } | Node::New { arguments, .. } => {
            let position = value.position_in(arguments)?;
            let signature = checker.call(parent).signature();
            let parameter = signature.parameters[..signature.fixed_count()].get(position)?;
            Some((parameter.declaration.filter(|it| it.has_checked_body())?, checker.type_of_property(*parameter)))
        }
        Node::Variable { .. } | Node::Property { .. } if parent.initializer() == Some(value) => Some(declared(parent)),
        Node::Assign { operator: AssignmentOperator::Assign, target, .. } if target != value.id => {
            declaration_of(checker, parent.to(target)).filter(|name| name.is_own()).map(declared)
        }
        _ => None,
    }
}

/// The variable, parameter or property that a name refers to.
fn declaration_of<'p>(checker: &Checker<'p>, reference: NodeRef<'p>) -> Option<NodeRef<'p>> {
    let declaration = match reference.kind() {
        Node::Identifier { .. } => checker.symbol_of_identifier(reference)?.variable()?,
        Node::Member { object, name, chain, .. } => {
            checker.property(checker.chain_receiver(reference.to(object), chain).0, name)?.declaration?
        }
        _ => return None,
    };
    matches!(declaration.kind(), Node::Variable { .. } | Node::Parameter { .. } | Node::Property { .. })
        .then_some(declaration)
}

/// What a mutable array, map or set holds: its type arguments.
fn slots<'p>(checker: &Checker<'p>, ty: Ty<'p>) -> Option<&'p [Ty<'p>]> {
    let ty = checker.filter_union(ty, |member| !member.is(Flags::NULLABLE));
    let symbol = ty.reference()?.target.symbol?;
    let is_container = matches!(symbol.name.as_str(), "Array" | "Map" | "Set" | "WeakMap" | "WeakSet")
        && symbol.declarations().any(|node| node.file.origin == Origin::StandardLibrary);
    is_container.then(|| checker.arguments(ty).items())
}

/// The first value that is stored through `first`, or a name that it is handed on to, and that its slot cannot hold.
fn unfit_write<'p>(checker: &Checker<'p>, first: NodeRef<'p>, slots: &[Ty<'p>]) -> Option<(NodeRef<'p>, Ty<'p>)> {
    let (mut names, mut next) = (vec![first], 0);
    while let Some(&name) = names.get(next).filter(|_| next < MAX_ALIASES) {
        for reference in references(checker, name) {
            let is_unfit = |&(value, slot): &(NodeRef<'p>, Ty<'p>)| {
                let (fits, notes) = Notes::capture(|| checker.is_assignable(checker.type_of_expression(value), slot));
                !fits && !notes.intersects(Notes::UNDECIDED) && !is_taken_from(checker, value, &names)
            };
            let mut writes =
                stored_through(reference).into_iter().filter_map(|(value, at)| Some((value, *slots.get(at)?)));
            if let Some(write) = writes.find(is_unfit) {
                return Some(write);
            }
            let alias = receiving_name(checker, reference).map(|(alias, _)| alias);
            names.extend(alias.filter(|alias| !names.contains(alias)));
        }
        next += 1;
    }
    None
}

/// The uses of a declaration within its function or class, or else its file.
fn references<'p>(checker: &Checker<'p>, declaration: NodeRef<'p>) -> Vec<NodeRef<'p>> {
    let Some(name) = declaration.name().atom() else { return Vec::new() };
    let is_member =
        matches!(declaration.kind(), Node::Property { .. }) || declaration.has(Modifiers::PARAMETER_PROPERTY);
    let is_scope = |node: &NodeRef<'p>| if is_member { node.is_class() } else { node.function().is_some() };
    let scope = declaration.ancestors().find(is_scope).or(declaration.ancestors().last()).unwrap_or(declaration);
    let is_namesake = |node: &NodeRef<'p>| {
        node.is_identifier(name)
            || is_member && matches!(node.kind(), Node::Member { name: member, .. } if member == name)
    };
    scope.subtree().filter(is_namesake).filter(|&node| declaration_of(checker, node) == Some(declaration)).collect()
}

/// The values that this use of a container stores in it, each with the position of its type argument.
fn stored_through(container: NodeRef<'_>) -> Vec<(NodeRef<'_>, usize)> {
    let access = container.parent();
    match (access.kind(), access.parent().kind()) {
        (Node::Element { object, .. }, Node::Assign { operator: AssignmentOperator::Assign, target, value })
            if object == container.id && target == access.id =>
        {
            vec![(access.to(value), 0)]
        }
        (Node::Member { name, .. }, Node::Call { callee, arguments, .. }) if callee == access.id => {
            let arguments = access.list(arguments);
            match name.as_str() {
                "push" | "unshift" | "add" => arguments.map(|value| (value, 0)).collect(),
                "splice" => arguments.skip(2).map(|value| (value, 0)).collect(),
                "fill" => arguments.take(1).map(|value| (value, 0)).collect(),
                "set" => arguments.zip(0..2).collect(),
                _ => Vec::new(),
            }
        }
        _ => Vec::new(),
    }
}

/// `list[0] = list[1]` and `list.push(list.pop())` store only what was there, whatever its type says.
fn is_taken_from<'p>(checker: &Checker<'p>, value: NodeRef<'p>, names: &[NodeRef<'p>]) -> bool {
    let (mut node, mut steps_left) = (value, MAX_ALIASES);
    while steps_left > 0 {
        if declaration_of(checker, node).is_some_and(|declaration| names.contains(&declaration)) {
            return true;
        }
        node = match node.kind() {
            // `list.map(convert)` makes new values.
            Node::Call { arguments, .. }
                if node.list(arguments).any(NodeRef::is_inline_function) && !is_search(node) =>
            {
                return false;
            }
            Node::Member { .. }
            | Node::Element { .. }
            | Node::Call { .. }
            | Node::NonNull { .. }
            | Node::Spread { .. } => node.first_child(),
            Node::Identifier { .. } => {
                steps_left -= 1;
                let variable = checker.symbol_of_identifier(node).and_then(|symbol| symbol.variable());
                let source =
                    variable.map(NodeRef::root_declaration).and_then(|variable| match variable.parent().kind() {
                        Node::ForOf { iterable, .. } => Some(variable.to(iterable)),
                        // The parameter of a callback comes from the receiver, as in `list.forEach((item) => …)`.
                        Node::Function(_) if matches!(variable.kind(), Node::Parameter { .. }) => {
                            Some(variable.parent().parent())
                                .filter(|it| matches!(it.kind(), Node::Call { .. }))
                                .map(NodeRef::first_child)
                        }
                        _ => variable.initializer(),
                    });
                let Some(source) = source else { return false };
                source
            }
            _ => return false,
        };
    }
    false
}

fn is_search(call: NodeRef<'_>) -> bool {
    matches!(call.first_child().kind(), Node::Member { name, .. } if matches!(name.as_str(), "find" | "findLast" | "filter" | "sort"))
}
