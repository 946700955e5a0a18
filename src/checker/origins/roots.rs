//! The pairs of types that fail at a site, each with the syntax that its two sides start from.

use super::terms::{OriginKind, Scope, Term, Tracer};
use super::{Hop, Side};
use crate::checker::SiteError;
use crate::checker::calls::{Failure, type_arguments_of};
use crate::checker::expressions::Asyncness;
use crate::checker::prelude::*;
use crate::syntax::Body;

type Pair<'p> = (Ty<'p>, Ty<'p>);

pub(super) struct Root<'p> {
    pub value: NodeRef<'p>,
    pub types: Pair<'p>,
    pub relation: Relation,
    /// Indexed by `Side`.
    pub terms: [Option<Term<'p>>; 2],
}

impl<'p> Root<'p> {
    pub fn new(value: NodeRef<'p>, types: Pair<'p>, target: Option<Term<'p>>) -> Root<'p> {
        Root { value, types, relation: Relation::Assignable, terms: [Some(Term::at(value)), target] }
    }
}

impl<'p> Tracer<'_, 'p> {
    pub(super) fn roots(&self, site: NodeRef<'p>, error: &SiteError<'p>) -> Vec<Root<'p>> {
        let Some(types) = error.types else { return Vec::new() };
        let pooled = blamed_node(site, error).map_or_else(Vec::new, |blamed| self.pooled_elements(site, blamed));
        if !pooled.is_empty() {
            return pooled;
        }
        let is_call = matches!(site.kind(), Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. });
        let arguments = if is_call { self.failing_arguments(site, error, types) } else { Vec::new() };
        if arguments.is_empty() { vec![self.root(site, error, types)] } else { arguments }
    }

    /// From its first spread on, the elements of an array literal share one type. An error at one of them stays until
    /// all of them fit.
    fn pooled_elements(&self, site: NodeRef<'p>, blamed: NodeRef<'p>) -> Vec<Root<'p>> {
        let is_spread = |node: &NodeRef<'p>| matches!(node.kind(), Node::Spread { .. });
        let pool = |element: NodeRef<'p>| {
            let Node::Array { elements } = element.parent().kind() else { return None };
            let pool = element.list(elements).skip_while(move |other| !is_spread(other));
            pool.clone().any(|other| other == element).then(|| Some((pool, self.expected(Term::at(element))?)))?
        };
        let within = std::iter::once(blamed).chain(blamed.ancestors()).take_while(|node| node.id > site.id);
        let Some((elements, (target, wanted))) = within.into_iter().find_map(pool) else { return Vec::new() };
        let root = |element: NodeRef<'p>| {
            let offered = match element.kind() {
                Node::Spread { operand } => {
                    self.iterable(self.type_of_expression(element.to(operand))).element(Asyncness::Sync)
                }
                _ => self.check_in_context(element, wanted, None, CheckMode::NORMAL),
            };
            (!self.is_assignable(offered, wanted)).then(|| Root::new(element, (offered, wanted), Some(target)))
        };
        elements.filter_map(root).collect()
    }

    /// In `{ onDone: value, ...options }`, an optional `onDone` of the spread may replace `value`, and the error stands
    /// on `value` for either. This gives the member of the spread, if `route` goes into its signature.
    pub(super) fn spread_over(&self, value: NodeRef<'p>, route: &[Hop<'p>]) -> Option<Term<'p>> {
        let member = if value_of(value.parent()) == value { value.parent() } else { value };
        let (Node::Object { members } | Node::JsxAttributes { members, .. }) = member.parent().kind() else {
            return None;
        };
        let (name, signature) = (member.name().atom()?, route.first()?.declarations[Side::Source as usize]?.parent());
        member.list(members).rev().take_while(|&later| later != member).find_map(|later| {
            let Node::Spread { operand } = later.kind() else { return None };
            let spread = self.type_of_expression(later.to(operand));
            let offered = spread.union_members().filter_map(|ty| self.type_of_member(ty, name));
            let mut calls = offered.flat_map(Ty::union_members).flat_map(|ty| self.signatures(ty, SignatureKind::Call));
            calls.any(|it| it.declaration == Some(signature)).then(|| self.member(Term::at(later), spread, name))?
        })
    }

    /// The compiler stops at a call's first bad argument, and an edit for that one alone only moves the error.
    fn failing_arguments(&self, call: NodeRef<'p>, error: &SiteError<'p>, types: Pair<'p>) -> Vec<Root<'p>> {
        let Some(Failure::Arguments(candidates)) = self.call(call).resolve().failure else { return Vec::new() };
        let blamed = blamed_node(call, error).map(|node| (node, Some(types).filter(|_| candidates.len() == 1)));
        self.rejected(call, blamed)
    }

    /// The arguments that do not fit. `blamed` is the part of one that the error stands on, and its types if known.
    pub(super) fn rejected(&self, call: NodeRef<'p>, blamed: Option<(NodeRef<'p>, Option<Pair<'p>>)>) -> Vec<Root<'p>> {
        let signature = self.signature_at(call);
        let root = |(position, node): (usize, NodeRef<'p>)| {
            let wanted = match call.kind() {
                Node::JsxElement { .. } => self.jsx(call).props(signature),
                _ => self.parameters_of(signature).type_at(position).filter(|wanted| !wanted.is(Flags::TOP))?,
            };
            let offered = self.check_in_context(node, wanted, None, CheckMode::NORMAL);
            if self.is_assignable(offered, wanted) {
                return None;
            }
            let part = blamed.filter(|&(part, _)| part != node && node.contains(part)).and_then(|(part, types)| {
                let expected = self.expected(Term::at(part));
                let offered = |wanted| self.check_in_context(value_of(part), wanted, None, CheckMode::NORMAL);
                let types = types.or_else(|| expected.map(|(_, wanted)| (offered(wanted), wanted)))?;
                (!self.is_assignable(types.0, types.1))
                    .then(|| Root::new(value_of(part), types, expected.map(|it| it.0)))
            });
            let target = || self.expected_by_call(Term::at(call), position).map(|it| it.0);
            Some(part.unwrap_or_else(|| Root::new(node, (offered, wanted), target())))
        };
        let arguments = self.call(call).arguments();
        let written = arguments.iter().enumerate().filter(|(_, argument)| argument.implied.is_none());
        written.map(|(position, argument)| (position, argument.node)).filter_map(root).collect()
    }

    fn root(&self, site: NodeRef<'p>, error: &SiteError<'p>, types: Pair<'p>) -> Root<'p> {
        let blamed = blamed_node(site, error);
        let overlap = |one, other| Root {
            relation: Relation::Comparable,
            ..Root::new(site.to(one), types, Some(Term::at(other)))
        };
        let value = match site.kind() {
            Node::Assertion { expression, .. } => return overlap(expression, site),
            Node::Binary { left, right, .. } => return overlap(right, site.to(left)),
            Node::Case { test: Some(test) } => return overlap(test, site.parent().first_child()),
            _ if let Some(root) = blamed.and_then(|blamed| self.type_argument(site, blamed, types)) => return root,
            Node::Decorator { .. } if let Some(root) = self.decorated(site, types) => return root,
            Node::Class(_) | Node::TypeLiteral { .. } => return self.heritage(site, blamed, types),
            Node::TypeParameter { constraint, default: Some(default), .. } if blamed == Some(site.to(default)) => {
                return Root::new(site.to(default), types, site.opt(constraint).map(Term::at));
            }
            Node::Assign { value, .. }
            | Node::Return { value: Some(value) }
            | Node::Yield { operand: Some(value), .. }
            | Node::Satisfies { expression: value, .. } => site.to(value),
            _ => match site.function().map(|function| function.body) {
                Some(Body::Expression(body)) => site.to(body),
                _ => site.initializer().unwrap_or(site),
            },
        };
        let value = blamed.filter(|&part| value.contains(part)).unwrap_or(value);
        Root::new(value_of(value), types, self.expected(Term::at(value)).map(|it| it.0))
    }

    /// What a decorator is called with, against its parameter.
    fn decorated(&self, decorator: NodeRef<'p>, types: Pair<'p>) -> Option<Root<'p>> {
        let position =
            self.call(decorator).arguments().iter().position(|argument| argument.implied == Some(types.0))?;
        let (target, _) = self.expected_by_call(Term::at(decorator), position)?;
        let terms = [Some(Term::at(decorator.parent())), Some(target)];
        Some(Root { terms, ..Root::new(decorator, types, None) })
    }

    /// A type argument against its constraint.
    fn type_argument(&self, site: NodeRef<'p>, argument: NodeRef<'p>, types: Pair<'p>) -> Option<Root<'p>> {
        let (symbol, arguments) = match (site.kind(), site.class()) {
            (Node::TypeReference { name, arguments }, _) => {
                (Some(self.resolve_entity(site.to(name), SymbolFlags::TYPE)), arguments)
            }
            (_, Some(class)) => (self.class(site).base_constructor().and_then(Ty::symbol), class.base_arguments),
            _ => (None, type_arguments_of(site)),
        };
        let index = argument.position_in(arguments)?;
        let bound = symbol.and_then(|symbol| {
            let declaration = self.local_parameters(symbol).get(index)?.parameter()?.symbol?.declarations().next()?;
            let Node::TypeParameter { constraint, .. } = declaration.kind() else { return None };
            let term = self.scoped(declaration.opt(constraint)?, Scope::Reference(Term::at(site), symbol, arguments));
            Some(self.noted(term, OriginKind::Annotation, declaration, None))
        });
        Some(Root::new(argument, types, bound))
    }

    /// A class, or one of its members, against what it extends or implements.
    fn heritage(&self, class: NodeRef<'p>, blamed: Option<NodeRef<'p>>, types: Pair<'p>) -> Root<'p> {
        let member = blamed.filter(|member| member.parent() == class);
        let name = member.and_then(|member| self.member_name(member));
        let extended = self.target_of(class).map_or(&[][..], |declared_target| self.bases(declared_target));
        let clauses = class.list(class.class().map_or(List::EMPTY, |class| class.heritage));
        let supertypes = (clauses.map(|clause| (Term::at(clause), self.type_of_node(clause))))
            .chain(extended.iter().map(|&base| (Term::at(class), base)));
        let is_failing = |&(_, ty): &(Term<'p>, Ty<'p>)| match name {
            Some(name) => self.type_of_property_named(ty, name).is_some_and(|ty| !self.is_assignable(types.0, ty)),
            None => ty.shares_target(types.1),
        };
        let target = supertypes.into_iter().find(is_failing).and_then(|(term, ty)| match name {
            Some(name) => self.member(term, ty, name),
            None => Some(term),
        });
        Root::new(member.unwrap_or(class), types, target)
    }
}

fn blamed_node<'p>(site: NodeRef<'p>, error: &SiteError<'p>) -> Option<NodeRef<'p>> {
    let is_blamed = |node: &NodeRef<'p>| {
        let place = node.place();
        place.end == error.end
            && [place.start, place.name_start].contains(&error.start)
            && !matches!(node.kind(), Node::JsxAttributes { .. })
    };
    // A literal can hold thousands of errors, so the likely place is tried before the whole site is searched.
    let near = site.file.last_node_from(error.start);
    let around = std::iter::once(near).chain(near.ancestors()).take_while(|node| node.id > site.id);
    around
        .filter(is_blamed)
        .last()
        .filter(|&node| site.contains(node))
        .or_else(|| site.subtree().skip(1).find(is_blamed))
}

/// The value of a literal's member; any other node itself.
pub(super) fn value_of(node: NodeRef<'_>) -> NodeRef<'_> {
    match node.kind() {
        Node::PropertyAssignment { value, .. } | Node::JsxAttribute { value: Some(value), .. } => node.to(value),
        _ => node,
    }
}
