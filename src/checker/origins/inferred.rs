//! Which part of which argument gave a call its type argument.

use super::terms::{Term, Tracer};
use super::{Hop, Side, Via};
use crate::checker::calls::Failure;
use crate::checker::prelude::*;

/// How deep in a parameter's type a type parameter is looked for.
const MAX_DEPTH: usize = 5;

/// One type argument of a call.
#[derive(Clone, Copy)]
pub struct TypeArgument<'p> {
    /// As it is declared.
    pub parameter: Ty<'p>,
    pub ty: Ty<'p>,
    /// Its constraint, with the call's type arguments applied.
    pub(super) bound: Option<Ty<'p>>,
    /// It is what leaving it out of a written list would give.
    pub is_default: bool,
    /// The signature before the call's type arguments were applied, and the parameter as that has it.
    generic: (Sig<'p>, Ty<'p>),
}

impl TypeArgument<'_> {
    /// Whether it is what a type parameter gets when there is nothing to infer it from.
    pub(super) fn is_fallback(&self) -> bool {
        self.is_default || self.ty.is(Flags::UNKNOWN) || self.bound == Some(self.ty)
    }
}

/// The search for the places where a type parameter meets a part of an argument's type.
struct Match<'c, 'p> {
    checker: &'c Checker<'p>,
    parameter: Ty<'p>,
    path: Vec<Hop<'p>>,
    /// Each way from the argument's type down to a candidate, with that candidate.
    found: Vec<(Vec<Hop<'p>>, Ty<'p>)>,
}

impl<'p> Checker<'p> {
    /// The declaration of the signature that `site` invokes, if it is a call.
    pub fn chosen_overload(&self, site: NodeRef<'p>) -> Option<NodeRef<'p>> {
        let is_call = matches!(site.kind(), Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. });
        is_call.then(|| Notes::capture(|| self.limits.budgeted(|| self.call(site).signature().declaration)).0)?
    }

    /// The signature of a call. One that fails has the overload that `preferred` declares, or else its last.
    pub fn attempted_signature(&self, call: NodeRef<'p>, preferred: Option<NodeRef<'p>>) -> Sig<'p> {
        let resolved = self.call(call).resolve();
        let Some(Failure::Arguments(candidates)) = resolved.failure else { return resolved.signature };
        let chosen = candidates.iter().find(|candidate| preferred.is_some() && candidate.declaration == preferred);
        chosen.or(candidates.last()).copied().unwrap_or(resolved.signature)
    }

    /// The declaration of `attempted_signature`, if `site` is a call or a decorator.
    pub fn attempted_callee(&self, site: NodeRef<'p>, preferred: Option<NodeRef<'p>>) -> Option<NodeRef<'p>> {
        let is_call = matches!(
            site.kind(),
            Node::Call { .. } | Node::New { .. } | Node::JsxElement { tag: Some(_), .. } | Node::Decorator { .. }
        );
        is_call.then(|| self.attempted_signature(site, preferred).declaration)?
    }

    /// The type arguments of a call, written or inferred.
    pub fn type_arguments_at(&self, call: NodeRef<'p>, overload: Option<NodeRef<'p>>) -> Vec<TypeArgument<'p>> {
        Notes::capture(|| self.limits.budgeted(|| self.type_arguments_in(self.attempted_signature(call, overload)))).0
    }

    /// Whether the call's arguments would still fit with `ty` written for one of its type arguments.
    pub fn takes_type_argument(&self, call: NodeRef<'p>, all: &[TypeArgument<'p>], index: usize, ty: Ty<'p>) -> bool {
        let (generic, mut types) =
            (all[index].generic.0, all.iter().map(|argument| argument.ty).collect::<TyVec<'p>>());
        types[index] = ty;
        // A callback with no annotations would be typed anew, so it cannot be held against the new signature.
        let fits = || {
            let (instance, check_mode) =
                (self.signature_instance(generic, self.store.types(&types)), CheckMode::SKIP_CONTEXT_SENSITIVE);
            all[index].bound.is_none_or(|bound| self.is_assignable(ty, bound))
                && self
                    .call(call)
                    .first_mismatch(&self.call(call).arguments(), instance, Relation::Assignable, check_mode)
                    .is_none()
        };
        Notes::capture(|| self.limits.budgeted(fits)).0
    }

    pub fn type_arguments_in(&self, instance: Sig<'p>) -> Vec<TypeArgument<'p>> {
        let Some((generic, mapper)) = generic_behind(instance) else { return Vec::new() };
        let argument = |&copy: &Ty<'p>| {
            let ty = self.instantiate(copy, mapper);
            TypeArgument {
                parameter: original(copy),
                ty,
                bound: self.constraint(copy).map(|bound| self.instantiate(bound, mapper)),
                is_default: self
                    .type_parameter(copy)
                    .default()
                    .is_some_and(|default| self.instantiate(default, mapper) == ty),
                generic: (generic, copy),
            }
        };
        generic.generics().iter().map(argument).collect()
    }
}

fn generic_behind(instance: Sig<'_>) -> Option<(Sig<'_>, Mapper<'_>)> {
    let SigSource::Instance(inner, mapper) = instance.source else { return None };
    if inner.is_generic() { Some((inner, mapper)) } else { generic_behind(inner) }
}

fn receiver_of(call: NodeRef<'_>) -> Option<NodeRef<'_>> {
    let Node::Call { callee, .. } = call.kind() else { return None };
    let Node::Member { object, .. } = call.to(callee).kind() else { return None };
    Some(call.to(object))
}

fn original(parameter: Ty<'_>) -> Ty<'_> {
    parameter.parameter().and_then(|data| data.original).map_or(parameter, original)
}

impl<'p> Tracer<'_, 'p> {
    pub(super) fn signature_at(&self, call: NodeRef<'p>) -> Sig<'p> {
        let overload = self.overload.1.filter(|_| call == self.overload.0);
        let signature = self.attempted_signature(call, overload);
        let passed_over = overload.filter(|&overload| signature.declaration != Some(overload));
        passed_over.and_then(|overload| self.forced_signature(call, overload)).unwrap_or(signature)
    }

    /// The part of an argument, or of the type that is expected of the call, that `wanted` was inferred from.
    pub(super) fn best_candidate(
        &self,
        call: Term<'p>,
        instance: Sig<'p>,
        wanted: &TypeArgument<'p>,
    ) -> Option<(Term<'p>, Ty<'p>)> {
        let (generic, parameter) = wanted.generic;
        let candidates = |declared: Ty<'p>, actual: Ty<'p>| {
            let mut search = Match { checker: self.checker, parameter, path: Vec::new(), found: Vec::new() };
            search.types(declared, actual);
            search.found
        };
        let mut found = Vec::new();
        for (position, argument) in self.call(call.node).arguments().into_iter().enumerate() {
            let declared = self.parameters_of(generic).type_at(position).filter(|declared| declared.has(Traits::OPEN));
            if let Some(declared) = declared.filter(|_| argument.implied.is_none()) {
                let expected = self.parameters_of(instance).type_at(position).unwrap_or(declared);
                let actual = self.check_in_context(argument.node, expected, None, CheckMode::NORMAL);
                found.extend(candidates(declared, actual).into_iter().map(|way| (call.to(argument.node), way)));
            }
        }
        if let Some((receiver, declared)) = receiver_of(call.node).zip(self.parameters_of(generic).this_type()) {
            let ways = candidates(declared, self.type_of_expression(receiver));
            found.extend(ways.into_iter().map(|way| (call.to(receiver), way)));
        }
        if let Some((term, expected)) = found.is_empty().then(|| self.expected(call)).flatten() {
            let ways = candidates(self.return_type(generic), expected).into_iter();
            found.extend(ways.filter(|way| way.1 == wanted.ty && !way.1.is(Flags::UNKNOWN)).map(|way| (term, way)));
        }
        let matching = |ty: Ty<'p>| match ty {
            _ if ty == wanted.ty => 0,
            _ if self.widen(self.widen_literal(ty)) == wanted.ty => 1,
            _ if ty.includes(wanted.ty) || self.is_assignable(ty, wanted.ty) => 2,
            _ => 3,
        };
        let (term, (route, ty)) = found.into_iter().min_by_key(|(_, way)| matching(way.1))?;
        Some((self.follow(term, &route, Side::Source).0, ty))
    }
}

impl<'p> Match<'_, 'p> {
    fn through(&mut self, via: Via<'p>, declaration: Option<NodeRef<'p>>, declared: Ty<'p>, actual: Ty<'p>) {
        if self.path.len() < MAX_DEPTH {
            self.path.push(Hop::new(via, Side::Source, [declaration, None], [actual, declared]));
            self.types(declared, actual);
            self.path.pop();
        }
    }

    fn types(&mut self, declared: Ty<'p>, actual: Ty<'p>) {
        let checker = self.checker;
        if declared == self.parameter {
            return self.found.push((self.path.clone(), actual));
        }
        if !declared.has(Traits::OPEN) || declared == actual {
            return;
        }
        if let Some((one, other)) = declared.alias.zip(actual.alias).filter(|(one, other)| one.symbol == other.symbol) {
            return self.arguments(one.symbol, one.arguments, other.arguments);
        }
        if declared.is(Flags::COMPOSITE) {
            return declared.constituents().iter().for_each(|&member| self.types(member, actual));
        }
        let actual = checker.filter_union(actual, |member| !member.is(Flags::NULLABLE));
        if let Some(variable) = declared.mapped().and_then(|_| checker.mapped_type(declared).homomorphic_variable()) {
            return self.types(variable, actual);
        }
        if !declared.is(Flags::OBJECT) || !actual.is(Flags::OBJECT | Flags::INTERSECTION) {
            return;
        }
        if let Some((base, generic)) = checker.as_instance_of(actual, declared).zip(declared.symbol()) {
            return self.arguments(generic, checker.arguments(declared), checker.arguments(base));
        }
        if checker.is_array_or_tuple(actual) {
            let element = |list| checker.indexes_of(list).value(checker.known.number);
            let declared = element(declared).or_else(|| checker.arguments(declared).first().copied());
            if let Some((declared, actual)) = declared.zip(element(actual)) {
                self.through(Via::Index, None, declared, actual);
            }
            return;
        }
        for kind in [SignatureKind::Call, SignatureKind::Construct] {
            let last = |ty| checker.signatures(ty, kind).last().copied();
            if let Some((declared, actual)) = last(declared).zip(last(actual)) {
                self.signatures(declared, actual);
            }
        }
        // Two named types with many members in common are too dear to match below the top.
        if self.path.is_empty() || actual.symbol().is_none() {
            for &offered in checker.properties(actual) {
                if let Some(wanted) = checker.type_of_member(declared, offered.name) {
                    let actual = checker.type_of_property(offered);
                    self.through(Via::Property(offered.name), offered.declaration, wanted, actual);
                }
            }
        }
    }

    fn arguments(&mut self, generic: Sym<'p>, declared: Types<'p>, actual: Types<'p>) {
        let parameters = self.checker.generic(generic).parameters();
        for (&parameter, (&declared, &actual)) in parameters.iter().zip(declared.iter().zip(actual.iter())) {
            self.through(Via::TypeArgument { generic, parameter }, None, declared, actual);
        }
    }

    fn signatures(&mut self, declared: Sig<'p>, actual: Sig<'p>) {
        let checker = self.checker;
        // `...args: A` takes all the parameters as one list, of which the first stands for the rest.
        let takes_all =
            declared.fixed_count() == 0 && checker.parameters_of(declared).rest_type() == Some(self.parameter);
        if let Some((first, ty)) =
            actual.parameters.first().zip(checker.parameters_of(actual).type_at(0)).filter(|_| takes_all)
        {
            self.through(Via::Parameter(first.name, 0), first.declaration, self.parameter, ty);
        }
        for (position, parameter) in actual.parameters.iter().enumerate() {
            // A parameter with no annotation takes its type from the type argument, and not the other way round.
            let declaration = parameter.declaration.filter(|node| node.annotation().is_some());
            let types =
                checker.parameters_of(declared).type_at(position).zip(checker.parameters_of(actual).type_at(position));
            if let Some((declared, actual)) = types.filter(|_| declaration.is_some()) {
                self.through(Via::Parameter(parameter.name, position), declaration, declared, actual);
            }
        }
        self.through(Via::Return, actual.declaration, checker.return_type(declared), checker.return_type(actual));
    }
}
