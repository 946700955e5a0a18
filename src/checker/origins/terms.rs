//! Types as syntax. A term is a node that has a type, with what its type parameters stand for and the places that led
//! to it. Unfolding a term goes one step nearer to where that type is spelled out.

use std::ops::Deref;

use super::{Hop, Side, Via};
use crate::checker::calls::type_arguments_of;
use crate::checker::prelude::*;

/// The terms that following one route may unfold. It also ends the cycles that recursive types make.
const MAX_UNFOLDINGS: u32 = 1_500;
const MAX_NESTING: u32 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OriginKind {
    /// The annotation of a parameter on the route. The holder is the parameter.
    Parameter,
    /// Any other written type. The holder is a variable, a parameter, a property, a function for its return type, an
    /// assertion, or a type parameter for its constraint or default.
    Annotation,
    /// The holder is the reference, the call, or the class whose `extends` has it.
    WrittenArgument,
    /// A call whose type argument is inferred from its arguments, or from the type that is expected of it.
    InferredArgument { index: usize, count: usize },
    /// A call or a reference that leaves the type argument out, with nothing to infer it from.
    MissingArgument { index: usize, count: usize, has_default: bool },
    /// The type `this`. The holder is the parameter or declaration around it.
    This,
    /// An expression that has the type by itself. The holder is its unannotated declaration, or else the expression.
    Value,
}

#[derive(Clone, Copy)]
pub struct Origin<'p> {
    pub kind: OriginKind,
    pub node: NodeRef<'p>,
    pub holder: NodeRef<'p>,
    /// What a type argument is given for.
    pub parameter: Option<Ty<'p>>,
}

#[derive(Clone, Copy)]
pub(super) struct Term<'p> {
    pub node: NodeRef<'p>,
    scope: Option<&'p Scope<'p>>,
    trail: Option<&'p Trail<'p>>,
}

struct Trail<'p> {
    origin: Origin<'p>,
    earlier: Option<&'p Trail<'p>>,
}

/// What gives the type parameters around a node their meaning.
#[derive(Clone, Copy)]
pub(super) enum Scope<'p> {
    /// The node is in the declaration of this symbol, which the term applies to a list of type arguments.
    Reference(Term<'p>, Sym<'p>, List),
    /// The node is in the signature that this call invokes.
    Call(Term<'p>, Sig<'p>),
    /// The node declares a part of this term.
    Within(Term<'p>),
}

impl<'p> Term<'p> {
    pub fn at(node: NodeRef<'p>) -> Term<'p> {
        Term { node, scope: None, trail: None }
    }

    pub fn to(self, node: NodeRef<'p>) -> Term<'p> {
        Term { node, ..self }
    }

    fn origins(self) -> impl Iterator<Item = Origin<'p>> {
        std::iter::successors(self.trail, |trail| trail.earlier).map(|trail| trail.origin)
    }
}

pub(super) struct Tracer<'c, 'p> {
    pub checker: &'c Checker<'p>,
    /// The site, and the declaration of the overload that it is explained against.
    pub overload: (NodeRef<'p>, Option<NodeRef<'p>>),
    fuel: Cell<u32>,
    nesting: Cell<u32>,
}

impl<'p> Deref for Tracer<'_, 'p> {
    type Target = Checker<'p>;

    fn deref(&self) -> &Checker<'p> {
        self.checker
    }
}

impl<'c, 'p> Tracer<'c, 'p> {
    pub fn new(checker: &'c Checker<'p>, site: NodeRef<'p>, overload: Option<NodeRef<'p>>) -> Self {
        Tracer { checker, overload: (site, overload), fuel: Cell::new(MAX_UNFOLDINGS), nesting: Cell::new(0) }
    }

    /// The own places behind the end of `route`, and whether the first of them spells out `part`.
    pub fn origins(
        &self,
        root: Option<Term<'p>>,
        route: &[Hop<'p>],
        side: Side,
        part: Ty<'p>,
    ) -> (Vec<Origin<'p>>, bool) {
        self.fuel.set(MAX_UNFOLDINGS);
        let (term, is_found) = self.follow(root.unwrap_or(Term::at(self.overload.0)), route, side);
        let is_found = is_found && (root.is_some() || !route.is_empty());
        let end = if is_found { self.settle(term, part) } else { term };
        let mut origins: Vec<Origin<'p>> = end.origins().collect();
        // To resolve a type parameter is to go back to the trail of its argument, past the places that mention it.
        let is_lost = |origin: &Origin<'p>| {
            origin.kind == OriginKind::WrittenArgument && origins.iter().all(|other| other.node != origin.node)
        };
        origins.extend(term.origins().next().filter(is_lost));
        let is_left_out = |origin: &Origin<'p>| matches!(origin.kind, OriginKind::MissingArgument { .. });
        if is_found && !origins.first().is_some_and(|first| first.node == end.node) {
            let holder = end.node.parent();
            let (kind, holder) = match origins.first() {
                Some(first) if first.node.contains(end.node) && !is_left_out(first) && is_type(first.node) => {
                    (first.kind, first.holder)
                }
                _ if is_type(end.node) => (OriginKind::Annotation, holder),
                _ => (OriginKind::Value, if holder.initializer() == Some(end.node) { holder } else { end.node }),
            };
            origins.insert(0, Origin { kind, node: end.node, holder, parameter: None });
        }
        if let Some(first) = origins.first_mut().filter(|first| first.node.kind() == Node::ThisType) {
            first.kind = OriginKind::This;
        }
        let is_own = is_found && origins.first().is_some_and(|first| first.node.is_own());
        origins.retain(|origin| origin.node.is_own());
        (origins, is_own)
    }

    /// False where the last step could not be made, so that the term only has the part somewhere inside.
    pub fn follow(&self, mut term: Term<'p>, route: &[Hop<'p>], side: Side) -> (Term<'p>, bool) {
        let mut is_found = true;
        for hop in route {
            term = self.default_behind(term).unwrap_or(term);
            let next = self.step(term, hop.via, hop.declarations[side as usize], hop.types[side as usize]);
            is_found = next.is_some() && (is_found || hop.declarations[side as usize].is_some());
            term = next.unwrap_or(term);
        }
        (term, is_found)
    }

    /// For a term whose type is a type parameter that was left to its default, that default.
    fn default_behind(&self, term: Term<'p>) -> Option<Term<'p>> {
        let parameter = self.named_parameter(term.node.annotation().unwrap_or(term.node))?;
        let resolved = self.resolve(parameter, term.scope?)?;
        match resolved.origins().nth(1).map(|user| user.kind) {
            Some(OriginKind::MissingArgument { has_default: true, .. }) => Some(resolved),
            _ => self.guarded(|| self.default_behind(resolved)),
        }
    }

    /// The part of `term` that has the type `ty`.
    pub fn step(&self, term: Term<'p>, via: Via<'p>, declaration: Option<NodeRef<'p>>, ty: Ty<'p>) -> Option<Term<'p>> {
        let within = declaration.map(|node| self.scoped(node, Scope::Within(term)));
        match via {
            Via::Property(_) => within.or_else(|| self.element(term, None, ty)),
            Via::Parameter(_, position) => Some(self.parameter(within?, position, ty)),
            Via::Return => self.likeliest(self.results(within?), ty),
            Via::Index => self.element(term, None, ty),
            Via::Element(position) => self.element(term, Some(position), ty),
            Via::TypeArgument { parameter, .. } => self.bind(term, parameter),
        }
    }

    /// The type at `position` of the signature that has this parameter.
    pub fn parameter(&self, declaration: Term<'p>, position: usize, ty: Ty<'p>) -> Term<'p> {
        let node = declaration.node;
        let Some(annotation) = node.annotation() else { return declaration };
        let term = self.noted(declaration.to(annotation), OriginKind::Parameter, node, None);
        let first = node.parent().function().and_then(|function| node.position_in(function.parameters));
        let element = first.filter(|_| node.has(Modifiers::REST)).map(|first| position.saturating_sub(first));
        element.and_then(|at| self.forwarded(term, at, ty).or_else(|| self.element(term, Some(at), ty))).unwrap_or(term)
    }

    /// For the `A` of `...args: A`, which a call infers from all the parameters of a callback, the one at `position`.
    fn forwarded(&self, rest: Term<'p>, position: usize, ty: Ty<'p>) -> Option<Term<'p>> {
        let first = self.resolve(self.named_parameter(rest.node)?, rest.scope?)?;
        let Trail { origin, earlier } = first.trail.filter(|it| it.origin.kind == OriginKind::Parameter)?;
        let parameters = origin.holder.list(origin.holder.parent().function()?.parameters);
        let has_type =
            |other: &NodeRef<'p>| self.without_undefined(self.declaration(*other).ty()) == self.without_undefined(ty);
        let node = parameters.into_iter().nth(position).filter(has_type)?;
        self.guarded(|| Some(self.parameter(Term { node, trail: *earlier, ..first }, position, ty)))
    }

    pub fn scoped(&self, node: NodeRef<'p>, scope: Scope<'p>) -> Term<'p> {
        let (Scope::Reference(outer, ..) | Scope::Call(outer, _) | Scope::Within(outer)) = scope;
        Term { node, scope: Some(self.store.alloc(scope)), trail: outer.trail }
    }

    pub fn noted(&self, term: Term<'p>, kind: OriginKind, holder: NodeRef<'p>, parameter: Option<Ty<'p>>) -> Term<'p> {
        let origin = Origin { kind, node: term.node, holder, parameter };
        Term { trail: Some(self.store.alloc(Trail { origin, earlier: term.trail })), ..term }
    }

    fn annotated(&self, holder: Term<'p>, ty: NodeRef<'p>) -> Term<'p> {
        self.noted(holder.to(ty), OriginKind::Annotation, holder.node, None)
    }

    /// Runs one level of a search, unless it has gone on for too long.
    pub fn guarded<T>(&self, run: impl FnOnce() -> Option<T>) -> Option<T> {
        self.fuel.set(self.fuel.get().checked_sub(1)?);
        if self.nesting.get() >= MAX_NESTING {
            return None;
        }
        self.nesting.update(|depth| depth + 1);
        let result = run();
        self.nesting.update(|depth| depth - 1);
        result
    }

    /// Unfolds names, calls and type parameters, up to a written type or an expression that makes its own.
    fn settle(&self, term: Term<'p>, part: Ty<'p>) -> Term<'p> {
        let next = || match term.node.kind() {
            Node::TypeReference { .. } if let Some(parameter) = self.named_parameter(term.node) => {
                self.resolve(parameter, term.scope?)
            }
            // `T | undefined` and `Partial<T>` differ where `T` does.
            _ if is_type(term.node) => self.operands(term.node).find_map(|operand| {
                let bound = self.resolve(self.named_parameter(operand)?, term.scope?)?;
                Some(bound).filter(|bound| self.type_of_term(*bound) != Some(self.known.any))
            }),
            Node::New { .. } | Node::This { .. } | Node::Class(_) => None,
            _ => self.likeliest(self.unfold(term), part),
        };
        self.guarded(|| next().map(|next| self.settle(next, part))).unwrap_or(term)
    }

    /// The types that a union, an intersection or an alias is made of, at any depth.
    fn operands(&self, ty: NodeRef<'p>) -> impl Iterator<Item = NodeRef<'p>> {
        let passes_on = |node: NodeRef<'p>| match node.kind() {
            Node::UnionType { .. } | Node::IntersectionType { .. } => true,
            Node::IndexedAccessType { .. } | Node::ConditionalType { .. } => !node.is_own(),
            Node::TypeReference { name, .. } => {
                self.resolve_entity(node.to(name), SymbolFlags::TYPE).is(SymbolFlags::TYPE_ALIAS)
            }
            _ => false,
        };
        ty.subtree().skip(1).filter(move |node| node.ancestors().take_while(|above| above.id >= ty.id).all(passes_on))
    }

    fn named_parameter(&self, node: NodeRef<'p>) -> Option<Ty<'p>> {
        let Node::TypeReference { name, .. } = node.kind() else { return None };
        let symbol = self.resolve_entity(node.to(name), SymbolFlags::TYPE);
        symbol.is(SymbolFlags::TYPE_PARAMETER).then(|| self.declared_type(symbol))
    }

    fn type_of_term(&self, term: Term<'p>) -> Option<Ty<'p>> {
        match term.node.kind() {
            _ if is_type(term.node) => Some(self.type_of_node(term.node)),
            Node::Identifier { .. } | Node::Member { .. } | Node::Call { .. } | Node::New { .. } => {
                Some(self.type_of_expression(term.node))
            }
            _ => None,
        }
    }

    /// Of several branches, the one that has the type, or else the first that may.
    fn likeliest(&self, terms: Vec<Term<'p>>, ty: Ty<'p>) -> Option<Term<'p>> {
        if terms.len() < 2 {
            return terms.first().copied();
        }
        terms.into_iter().min_by_key(|&term| match self.type_of_term(term) {
            Some(own) if own == ty => 0,
            Some(own) if own.is(Flags::NULLABLE) => 3,
            Some(own) if ty.includes(own) || own.includes(ty) => 1,
            _ if term.node.kind() == Node::Null => 3,
            _ => 2,
        })
    }

    /// The first answer of `test` among all that `term` unfolds to.
    fn search<T>(&self, term: Term<'p>, test: &mut dyn FnMut(Term<'p>) -> Option<T>) -> Option<T> {
        self.guarded(|| test(term).or_else(|| self.unfold(term).into_iter().find_map(|next| self.search(next, test))))
    }

    /// An element of a list, or a value of an index signature.
    pub fn element(&self, term: Term<'p>, position: Option<usize>, ty: Ty<'p>) -> Option<Term<'p>> {
        self.search(term, &mut |term| {
            let node = term.node;
            let members = match node.kind() {
                Node::ArrayType { element, .. } => return Some(term.to(node.to(element))),
                Node::MappedType { value, .. } => return node.opt(value).map(|value| term.to(value)),
                Node::TupleType { elements, .. } | Node::Array { elements } => {
                    let all: Vec<Term<'p>> = node.list(elements).map(|element| term.to(element)).collect();
                    let chosen = position.and_then(|at| all.get(at).copied()).or_else(|| self.likeliest(all, ty))?;
                    return match chosen.node.kind() {
                        Node::TupleElement { ty, .. } => Some(term.to(node.to(ty))),
                        Node::Spread { operand } => self.element(term.to(node.to(operand)), None, ty),
                        _ => Some(chosen),
                    };
                }
                Node::TypeLiteral { members } => members,
                _ => node.class()?.members,
            };
            node.list(members).find_map(|member| match member.kind() {
                Node::IndexSignature { value, .. } => Some(self.annotated(term.to(member), node.to(value))),
                _ => None,
            })
        })
    }

    /// What `parameter` stands for in the members of `term`.
    pub fn bind(&self, term: Term<'p>, parameter: Ty<'p>) -> Option<Term<'p>> {
        let declares = |node| self.listed_parameters(node).any(|listed| listed == parameter);
        let owner = parameter.parameter()?.symbol?.declarations().next()?.parent();
        let is_of = |global| self.global(global).is_some_and(|symbol| symbol.declarations().any(declares));
        let (is_element, is_promised) = (is_of(Global::Array) || is_of(Global::ReadonlyArray), is_of(Global::Promise));
        // The parameter may also be one of a declaration around a part of the term, such as the function that returns it.
        let mut enclosed = None;
        let applied = self.search(term, &mut |term| match term.node.kind() {
            Node::ArrayType { .. } | Node::TupleType { .. } | Node::Array { .. } if is_element => {
                self.element(term, None, self.known.never)
            }
            Node::Call { .. } if is_promised && let Some(result) = self.async_result(term) => Some(result),
            _ if declares(term.node) => self.resolve(parameter, term.scope?),
            _ => {
                let may_be_inside = term.node.file.id == owner.file.id || owner.class().is_some();
                if may_be_inside && term.node.ancestors().any(declares) {
                    enclosed = term.scope.or(enclosed);
                }
                None
            }
        });
        applied.or_else(|| self.resolve(parameter, enclosed.or(term.scope)?))
    }

    /// What an `async` function with no annotation returns, which its promise then holds.
    fn async_result(&self, call: Term<'p>) -> Option<Term<'p>> {
        let signature = self.signature_at(call.node);
        let function = signature.declaration.filter(|function| function.has(Modifiers::ASYNC))?;
        let results = self.results(self.scoped(function, Scope::Call(call, signature)));
        let result = self.likeliest(results, self.known.never).filter(|result| !is_type(result.node))?;
        Some(self.promised(result))
    }

    fn promised(&self, term: Term<'p>) -> Term<'p> {
        let is_promise = self.type_of_term(term).is_some_and(|ty| self.is_global(ty, Global::Promise));
        let parameter =
            self.global(Global::Promise).and_then(|promise| self.local_parameters(promise).first().copied());
        parameter.filter(|_| is_promise).and_then(|parameter| self.bind(term, parameter)).unwrap_or(term)
    }

    fn resolve(&self, parameter: Ty<'p>, scope: &'p Scope<'p>) -> Option<Term<'p>> {
        self.guarded(|| match *scope {
            Scope::Within(outer) => self.bind(outer, parameter),
            Scope::Reference(reference, symbol, arguments) => {
                let parameters = self.local_parameters(symbol);
                match parameters.iter().position(|&listed| listed == parameter) {
                    Some(index) => {
                        Some(self.argument(reference, arguments, parameter, (index, parameters.len()), scope))
                    }
                    None => self.resolve(parameter, reference.scope?),
                }
            }
            Scope::Call(call, signature) => {
                let arguments = self.type_arguments_in(signature);
                let Some(index) = arguments.iter().position(|argument| argument.parameter == parameter) else {
                    return self.callees(call, scope).into_iter().find_map(|callee| self.bind(callee, parameter));
                };
                let (written, count) = (type_arguments_of(call.node), arguments.len());
                let inferring =
                    self.noted(call, OriginKind::InferredArgument { index, count }, call.node, Some(parameter));
                let inferred = written.is_empty().then(|| {
                    let candidate = self.best_candidate(inferring, signature, &arguments[index]);
                    candidate.map(|(term, _)| term).or((!arguments[index].is_fallback()).then_some(inferring))
                });
                Some(
                    inferred
                        .flatten()
                        .unwrap_or_else(|| self.argument(call, written, parameter, (index, count), scope)),
                )
            }
        })
    }

    pub fn resolve_in(&self, term: Term<'p>, parameter: Ty<'p>) -> Option<Term<'p>> {
        self.resolve(parameter, term.scope?)
    }

    /// The type argument at `index`, or the default. A call that has neither stands for it itself.
    fn argument(
        &self,
        user: Term<'p>,
        arguments: List,
        parameter: Ty<'p>,
        (index, count): (usize, usize),
        scope: &'p Scope<'p>,
    ) -> Term<'p> {
        if let Some(argument) = user.node.list(arguments).nth(index) {
            return self.noted(user.to(argument), OriginKind::WrittenArgument, user.node, Some(parameter));
        }
        let declarations =
            parameter.parameter().and_then(|data| data.symbol).map(|symbol| self.parameter_declarations(symbol));
        let default = declarations.into_iter().flatten().find_map(|node| match node.kind() {
            Node::TypeParameter { default, .. } => node.opt(default),
            _ => None,
        });
        let kind = OriginKind::MissingArgument { index, count, has_default: default.is_some() };
        let user = self.noted(user, kind, user.node, Some(parameter));
        match default {
            Some(default) => self.annotated(Term { node: default.parent(), scope: Some(scope), ..user }, default),
            None => user,
        }
    }

    /// What is called. A class is seen with the type arguments of this call, for the constructor that it inherits.
    fn callees(&self, call: Term<'p>, scope: &'p Scope<'p>) -> Vec<Term<'p>> {
        let (Node::Call { callee, .. }
        | Node::New { callee, .. }
        | Node::Tagged { tag: callee, .. }
        | Node::Decorator { expression: callee }
        | Node::JsxElement { tag: Some(callee), .. }) = call.node.kind()
        else {
            return Vec::new();
        };
        let callee = call.node.to(callee);
        let class = self.type_of_expression(callee).symbol().and_then(|symbol| self.class_node(symbol));
        match class.filter(|_| !matches!(callee.kind(), Node::Super { .. })) {
            Some(class) => self.supertypes(Term { node: class, scope: Some(scope), ..call }),
            None => vec![call.to(callee)],
        }
    }

    /// The return type of a function, or what it returns.
    pub fn results(&self, function: Term<'p>) -> Vec<Term<'p>> {
        let node = function.node;
        match node.opt(node.function().and_then(|function| function.return_type)) {
            Some(ty) => vec![self.annotated(function, ty)],
            None if node.function_kind() == Some(FunctionKind::Constructor) => vec![function.to(node.parent())],
            None => node.returned_expressions().flatten().map(|value| function.to(value)).collect(),
        }
    }

    fn supertypes(&self, class: Term<'p>) -> Vec<Term<'p>> {
        let Some(data) = class.node.class() else { return Vec::new() };
        let Some(base) = class.node.opt(data.base) else {
            let extended = if class.node.is_class() { List::EMPTY } else { data.heritage };
            return class.node.list(extended).map(|clause| class.to(clause)).collect();
        };
        match self.class(class.node).base_constructor().and_then(Ty::symbol) {
            Some(symbol) => self.applied(class, symbol, data.base_arguments),
            None => vec![class.to(base)],
        }
    }

    fn applied(&self, reference: Term<'p>, symbol: Sym<'p>, arguments: List) -> Vec<Term<'p>> {
        let is_type = |node: &NodeRef<'p>| matches!(node.kind(), Node::Class(_) | Node::TypeAlias { .. });
        let scope = Scope::Reference(reference, symbol, arguments);
        symbol.declarations().filter(is_type).map(|node| self.scoped(node, scope)).collect()
    }

    /// The declaration of `owner.name`, where `owner` has the type `ty`.
    pub fn member(&self, owner: Term<'p>, ty: Ty<'p>, name: Atom) -> Option<Term<'p>> {
        let property = ty.union_members().find_map(|member| self.property(self.reduced_apparent(member), name));
        let declaration = property.and_then(|property| match property.source {
            PropSource::Symbol(symbol) => self.value_declaration(symbol),
            _ => property.declaration,
        });
        self.step(owner, Via::Property(name), declaration, self.known.never)
    }

    fn value_declaration(&self, symbol: Sym<'p>) -> Option<NodeRef<'p>> {
        let symbol = self.resolve_meaning(symbol, SymbolFlags::VALUE);
        symbol.variable().or_else(|| symbol.declarations().find(|node| node.function().is_some() || node.is_class()))
    }

    /// The terms that give `term` its type, or its members.
    fn unfold(&self, term: Term<'p>) -> Vec<Term<'p>> {
        let node = term.node;
        let to = |id| term.to(node.to(id));
        let each = |list| node.list(list).map(|item| term.to(item)).collect();
        match node.kind() {
            Node::TypeReference { name, arguments } => match self.named_parameter(node) {
                Some(parameter) => self.unfold_parameter(term, parameter).into_iter().collect(),
                None => self.applied(term, self.resolve_entity(node.to(name), SymbolFlags::TYPE), arguments),
            },
            Node::TypeAlias { ty, .. } => vec![to(ty)],
            Node::Class(_) => self.supertypes(term),
            Node::UnionType { members } | Node::IntersectionType { members } => each(members),
            Node::ConditionalType { then, otherwise, .. } => vec![to(then), to(otherwise), term.to(node.first_child())],
            Node::IndexedAccessType { object, index } => {
                let name = self.type_of_node(node.to(index)).property_name();
                let member = name.and_then(|name| self.member(to(object), self.type_of_node(node.to(object)), name));
                vec![member.unwrap_or(to(object))]
            }
            Node::MappedType { value: Some(inner), .. } | Node::TypeQuery { name: inner, .. } => vec![to(inner)],
            Node::Assertion { ty, .. } => vec![self.annotated(term, node.to(ty))],
            Node::Conditional { then: one, otherwise: other, .. } | Node::Logical { left: one, right: other, .. } => {
                vec![to(one), to(other)]
            }
            Node::PropertyAssignment { value: inner, .. }
            | Node::JsxAttribute { value: Some(inner), .. }
            | Node::Assign { value: inner, .. }
            | Node::ExportValue { expression: inner }
            | Node::AsConst { expression: inner }
            | Node::Satisfies { expression: inner, .. }
            | Node::NonNull { expression: inner, .. }
            | Node::Instantiation { expression: inner, .. }
            | Node::Spread { operand: inner } => vec![to(inner)],
            Node::Object { members } | Node::JsxAttributes { members, .. } => {
                let spreads = node.list(members).filter(|member| matches!(member.kind(), Node::Spread { .. }));
                spreads.map(|spread| term.to(spread)).collect()
            }
            Node::Await { operand } => vec![self.promised(to(operand))],
            Node::Function(_) if node.function_kind() == Some(FunctionKind::Getter) => self.results(term),
            Node::Call { .. } | Node::New { .. } | Node::Tagged { .. } => self.unfold_call(term),
            _ => self.unfold_value(term).into_iter().collect(),
        }
    }

    /// A type parameter that nothing binds has the members of its constraint.
    fn unfold_parameter(&self, term: Term<'p>, parameter: Ty<'p>) -> Option<Term<'p>> {
        term.scope.and_then(|scope| self.resolve(parameter, scope)).or_else(|| {
            self.parameter_declarations(parameter.parameter()?.symbol?).find_map(|node| match node.kind() {
                Node::TypeParameter { constraint, .. } => Some(self.annotated(term.to(node), node.opt(constraint)?)),
                _ => None,
            })
        })
    }

    fn unfold_call(&self, call: Term<'p>) -> Vec<Term<'p>> {
        // A call that stands for its own type argument is the end of the trail.
        if call.origins().next().is_some_and(|origin| origin.node == call.node && origin.parameter.is_some()) {
            return Vec::new();
        }
        let signature = self.signature_at(call.node);
        let scope = Scope::Call(call, signature);
        let is_constructor = |node: NodeRef<'p>| node.function_kind() == Some(FunctionKind::Constructor);
        match signature.declaration.filter(|&node| !is_constructor(node)) {
            Some(function) => self.results(self.scoped(function, scope)),
            None => {
                let class = self.return_type(signature).symbol().and_then(|symbol| self.class_node(symbol));
                class.map(|class| self.scoped(class, scope)).into_iter().collect()
            }
        }
    }

    fn unfold_value(&self, term: Term<'p>) -> Option<Term<'p>> {
        let node = term.node;
        match node.kind() {
            Node::Identifier { .. } => Some(term.to(self.value_declaration(self.symbol_of_identifier(node)?)?)),
            Node::This { .. } | Node::Super { .. } | Node::ThisType => {
                Some(term.to(node.ancestors().find(|above| above.class().is_some())?))
            }
            Node::Member { object, name, .. } => {
                self.member(term.to(node.to(object)), self.type_of_expression(node.to(object)), name)
            }
            Node::Element { object, index, .. } => {
                let (owner, ty) = (term.to(node.to(object)), self.type_of_expression(node.to(object)));
                match self.type_of_expression(node.to(index)).property_name() {
                    Some(name) if !self.is_array_or_tuple(ty) => self.member(owner, ty, name),
                    name => self.element(owner, name.and_then(|name| name.as_str().parse().ok()), self.known.never),
                }
            }
            Node::BindingElement { key, rest, .. } => {
                let (pattern, owner) = (node.parent(), node.parent().parent());
                match (pattern.kind(), key.get().atom()) {
                    _ if rest => Some(term.to(owner)),
                    (Node::ArrayPattern { elements }, _) => {
                        self.element(term.to(owner), node.position_in(elements), self.known.never)
                    }
                    (_, name) => self.member(term.to(owner), self.declaration(owner).pattern_source(), name?),
                }
            }
            Node::Variable { .. } | Node::Parameter { .. } | Node::Property { .. } => {
                if let Some(annotation) = node.annotation() {
                    return Some(self.annotated(term, annotation));
                }
                if let Node::ForOf { iterable, .. } = node.parent().kind() {
                    return self.element(term.to(node.to(iterable)), None, self.known.never);
                }
                self.contextual_parameter(term).or_else(|| Some(term.to(node.initializer()?)))
            }
            _ => None,
        }
    }
}

/// Whether a node is a written type. A literal is one only where a type belongs.
pub fn is_type(node: NodeRef<'_>) -> bool {
    use Node::*;
    match node.kind() {
        Keyword(_) | ThisType | TypeReference { .. } | TypeQuery { .. } | ImportType { .. } | ArrayType { .. } => true,
        TupleType { .. } | UnionType { .. } | IntersectionType { .. } | TypeLiteral { .. } | Keyof { .. } => true,
        IndexedAccessType { .. } | MappedType { .. } | ConditionalType { .. } | Infer { .. } => true,
        Function(_) => matches!(node.function_kind(), Some(FunctionKind::FunctionType | FunctionKind::ConstructorType)),
        String(_) | Number(_) | BigInt(_) | Boolean(_) | Null | Template { .. } => {
            let parent = node.parent();
            parent.annotation() == Some(node)
                || parent.function().is_some_and(|function| function.return_type == Some(node.id))
                || node.position_in(type_arguments_of(parent)).is_some()
                || matches!(parent.kind(), TypeAlias { .. } | TupleElement { .. } | TypeParameter { .. })
                || is_type(parent)
        }
        _ => false,
    }
}
