//! Relating signatures. This is where the modes differ.

use super::{Deeper, MemberOf, Relater, RelationResult};
use crate::checker::prelude::*;
use crate::checker::{Mode, Strictness};

/// Up to this many overloads are always searched from the first.
const FEW_OVERLOADS: usize = 32;

/// Whether two signatures are the types of a callback parameter, and of what kind of signature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    Callback(Strictness),
}

/// The types that two signatures have at one position. Past a generic rest, the last pair holds whole lists.
pub(super) struct ParameterPair<'p> {
    pub position: usize,
    pub source: Ty<'p>,
    pub target: Ty<'p>,
}

impl<'p> Relater<'_, 'p> {
    pub(super) fn relate_signature_lists(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        kind: SignatureKind,
        member_of: MemberOf,
    ) -> RelationResult {
        let checker = self.checker;
        if source == checker.known.any_function || target == checker.known.any_function {
            return (source == checker.known.any_function).into();
        }
        let targets = checker.signatures(target, kind);
        if targets.is_empty() {
            return RelationResult::Holds;
        }
        let sources = checker.signatures(source, kind);
        if kind == SignatureKind::Construct
            && sources.first().is_some_and(|&first| !can_construct_for(first, targets[0]))
        {
            return RelationResult::Fails;
        }
        let mut erased = |source, target| {
            self.relate_signatures(checker.erased(source), checker.erased(target), Role::Plain, member_of)
        };
        if are_instances_of_one(source, target) && sources.len() == targets.len() {
            return RelationResult::all(sources.iter().zip(targets), |(&source, &target)| erased(source, target));
        }
        match (sources, targets) {
            (&[source], &[target]) if self.relation != Relation::Comparable => {
                self.relate_signatures(source, target, Role::Plain, member_of)
            }
            _ => self.relate_overloads(sources, targets, member_of),
        }
    }

    /// Each overload of the target needs one of the source's.
    fn relate_overloads(&mut self, sources: &[Sig<'p>], targets: &[Sig<'p>], member_of: MemberOf) -> RelationResult {
        let (checker, mut start) = (self.checker, 0);
        RelationResult::all(targets, |&target| {
            RelationResult::any((start..sources.len()).chain(0..start), |at| {
                // Two long lists mostly run in step, so the next search starts where this one ends.
                start = if sources.len() > FEW_OVERLOADS { at } else { 0 };
                if !checker.limits.step() {
                    return RelationResult::Assumed;
                }
                self.relate_signatures(checker.erased(sources[at]), checker.erased(target), Role::Plain, member_of)
            })
        })
    }

    pub(super) fn relate_signatures(
        &mut self,
        source: Sig<'p>,
        target: Sig<'p>,
        role: Role,
        member_of: MemberOf,
    ) -> RelationResult {
        self.relate_parameters(source, target, role, member_of, |relater, source, target| {
            relater.relate_results(source, target, role, member_of)
        })
    }

    /// `finish` gets the two signatures as they were compared, with the source's type parameters inferred.
    pub(super) fn relate_parameters(
        &mut self,
        source: Sig<'p>,
        target: Sig<'p>,
        role: Role,
        member_of: MemberOf,
        finish: impl FnOnce(&mut Self, Sig<'p>, Sig<'p>) -> RelationResult,
    ) -> RelationResult {
        let checker = self.checker;
        if source == target {
            return RelationResult::Holds;
        }
        let source_is_top = self.is_subtyping() && role == Role::Plain && checker.is_top_signature(source);
        if source_is_top != checker.is_top_signature(target) {
            return (!source_is_top).into();
        }
        let exact_arity = self.relation == Relation::StrictSubtype;
        let (offered, wanted) = (checker.parameters_of(source), checker.parameters_of(target));
        let has_more = || match exact_arity {
            true => offered.has_rest() || offered.count() > wanted.count(),
            false => offered.needs_more_than(wanted.count()),
        };
        if !wanted.has_rest() && has_more() {
            return RelationResult::Fails;
        }
        let (source, target) = checker.unify_generics(source, target);
        let strictness =
            if role == Role::Plain { checker.strictness_between(source, target) } else { Strictness::Bivariant };
        let this = checker
            .parameters_of(source)
            .this_type()
            .filter(|this| !this.is(Flags::VOID))
            .and_then(|this| Some((this, checker.parameters_of(target).this_type()?)));
        this.map_or(RelationResult::Holds, |(from, to)| self.relate_parameter(from, to, strictness, member_of))
            .and(|| {
                RelationResult::all(checker.parameter_pairs(source, target), |pair| {
                    if pair.source == pair.target && !exact_arity {
                        return RelationResult::Holds;
                    }
                    let result = match (role, checker.callbacks(source, target, &pair)) {
                        // A callback parameter is related one way only, even in a method. That keeps
                        // `interface Stream<T> { subscribe(next: (value: T) => void): void }` covariant.
                        (Role::Plain, Some((from, to))) => {
                            self.relate_signatures(to, from, Role::Callback(strictness), member_of)
                        }
                        (Role::Plain, None) => self.relate_parameter(pair.source, pair.target, strictness, member_of),
                        (Role::Callback(_), _) => self.relate_as(pair.target, pair.source, Deeper::Both, member_of),
                    };
                    let is_looser = exact_arity
                        && (checker.parameters_of(source).min_arguments()
                            ..checker.parameters_of(target).min_arguments())
                            .contains(&pair.position);
                    result.and(|| (!is_looser || !self.relate(pair.source, pair.target).holds()).into())
                })
            })
            .and(|| finish(self, source, target))
    }

    /// The target's parameter has to fit the source's. Bivariance lets the other direction do as well.
    fn relate_parameter(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        strictness: Strictness,
        member_of: MemberOf,
    ) -> RelationResult {
        if strictness != Strictness::Contravariant {
            let result = self.relate_as(source, target, Deeper::Both, member_of);
            if result.holds() {
                if strictness == Strictness::Provisional && !fits_both_ways(source, target) {
                    self.checker.note(Notes::BIVARIANT);
                }
                return result;
            }
        }
        let result = self.relate_as(target, source, Deeper::Both, member_of);
        if !result.holds() && strictness == Strictness::Contravariant && self.may_relate_in_loose(source, target) {
            self.checker.note(Notes::CONTRAVARIANT);
        }
        result
    }

    /// Whether bivariance could rescue a pair. While a variance is measured, asking would change its cycle.
    pub(super) fn may_relate_in_loose(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        checker.mode == Mode::Methods || checker.is_measuring() || checker.is_refining() || {
            let (result, notes) = Notes::capture(|| self.relate(source, target));
            result.holds() || notes.intersects(Notes::CONTRAVARIANT | Notes::FLAG | Notes::LIMIT)
        }
    }

    fn relate_results(&mut self, source: Sig<'p>, target: Sig<'p>, role: Role, member_of: MemberOf) -> RelationResult {
        let checker = self.checker;
        let returns = |signature| {
            if checker.is_resolving_return_type(signature) { checker.known.any } else { checker.return_type(signature) }
        };
        let wanted = returns(target);
        if wanted == checker.known.void || wanted == checker.known.any {
            return RelationResult::Holds;
        }
        let offered = returns(source);
        match (checker.predicate(target), role) {
            (Some(wanted), _) => match checker.predicate(source) {
                Some(offered) => {
                    RelationResult::from(offered.has_same_subject(wanted)).and(|| match offered.ty.zip(wanted.ty) {
                        Some((offered, wanted)) => self.relate_as(offered, wanted, Deeper::Both, member_of),
                        None => (offered.ty == wanted.ty).into(),
                    })
                }
                None => wanted.asserts.into(),
            },
            // What a callback returns is an input of the method that takes it.
            (None, Role::Callback(strictness)) => self.relate_parameter(wanted, offered, strictness, member_of),
            (None, Role::Plain) => self.relate_as(offered, wanted, Deeper::Both, member_of),
        }
    }
}

impl<'p> Checker<'p> {
    /// Whether an implementation accepts what an overload promises, whatever the two return.
    pub(in crate::checker) fn parameters_fit(&self, source: Sig<'p>, target: Sig<'p>) -> bool {
        self.conclude_comparison(|| {
            Relater::new(self, Relation::Assignable)
                .relate_parameters(source, target, Role::Plain, MemberOf::Neither, |_, _, _| RelationResult::Holds)
                .holds()
        })
    }

    /// Runs a whole comparison. Bivariance can only help, so it matters to a failure in `strict` and a success in `methods`.
    pub(super) fn conclude_comparison(&self, compare: impl FnOnce() -> bool) -> bool {
        let (holds, notes) = Notes::capture(compare);
        let (cause, effect) =
            if holds { (Notes::BIVARIANT, Notes::METHOD) } else { (Notes::CONTRAVARIANT, Notes::FLAG) };
        (notes - Notes::BIVARIANT - Notes::CONTRAVARIANT).leave();
        if notes.contains(cause) {
            effect.leave();
        }
        holds
    }

    /// `(...args: any[]) => any` and `(...args: never) => unknown` take every function.
    fn is_top_signature(&self, signature: Sig<'p>) -> bool {
        let [only] = *signature.parameters else { return false };
        signature.is(SigFlags::REST)
            && !signature.is_generic()
            && self.parameters_of(signature).this_type().is_none_or(|this| this.is(Flags::ANY))
            && {
                let list = self.type_of_property(only);
                let element = self.array_element(list).unwrap_or(list);
                element.is(Flags::ANY | Flags::NEVER)
                    && !element.has(Traits::UNDECIDED)
                    && self.return_type(signature).is(Flags::TOP)
            }
    }

    /// Instantiates a generic source so that it can be compared with the target.
    pub(super) fn unify_generics(&self, source: Sig<'p>, target: Sig<'p>) -> (Sig<'p>, Sig<'p>) {
        if !source.is_generic() || source.type_parameters == target.type_parameters {
            return (source, target);
        }
        let target = self.canonical(target);
        (self.instantiate_for(source, target, None), target)
    }

    pub(super) fn parameter_pairs(&self, source: Sig<'p>, target: Sig<'p>) -> impl Iterator<Item = ParameterPair<'p>> {
        let whole_rest =
            self.parameters_of(source).whole_rest_type().or_else(|| self.parameters_of(target).whole_rest_type());
        if let Some(rest) = whole_rest {
            self.probe(rest, Notes::UNRELIABLE);
        }
        let counts = (self.parameters_of(source).count(), self.parameters_of(target).count());
        let count = if whole_rest.is_some() { counts.0.min(counts.1) } else { counts.0.max(counts.1) };
        (0..count).filter_map(move |position| {
            let at = |signature| {
                if whole_rest.is_none() || position + 1 < count {
                    return self.parameters_of(signature).type_at(position);
                }
                let rest = self.parameters_of(signature).rest_at(position);
                Some(self.array_element(rest).filter(|element| element.is(Flags::ANY)).unwrap_or(rest))
            };
            Some(ParameterPair { position, source: at(source)?, target: at(target)? })
        })
    }

    /// The two signatures, where both parameters are declared as plain callbacks.
    pub(super) fn callbacks(
        &self,
        source: Sig<'p>,
        target: Sig<'p>,
        pair: &ParameterPair<'p>,
    ) -> Option<(Sig<'p>, Sig<'p>)> {
        let callback = |owner: Sig<'p>, ty: Ty<'p>| {
            let signature =
                self.only_signature(self.filter_union(ty, |member| !member.is(Flags::NULLABLE)), SignatureKind::Call)?;
            let was_generic = self.options.has(Feature::PlainGenericParameters)
                && matches!(owner.source, SigSource::Instance(declared, _) if self.parameters_of(declared).type_at(pair.position).is_some_and(|ty| self.is_generic(ty)));
            (!was_generic && self.predicate(signature).is_none()).then_some(signature)
        };
        let is_equally_nullable =
            [Flags::UNDEFINED, Flags::NULL].iter().all(|&flags| pair.source.may_be(flags) == pair.target.may_be(flags));
        if is_equally_nullable { Some((callback(source, pair.source)?, callback(target, pair.target)?)) } else { None }
    }
}

/// For a pair that is known to fit one way: whether it plainly fits the other way too.
pub(super) fn fits_both_ways<'p>(source: Ty<'p>, target: Ty<'p>) -> bool {
    source == target || source.is(Flags::TOP) || target.is(Flags::ANY) && !source.is(Flags::NEVER)
}

pub(super) fn are_instances_of_one<'p>(source: Ty<'p>, target: Ty<'p>) -> bool {
    let declared =
        |ty: Ty<'p>| ty.object().filter(|object| object.instance_of.is_some()).and_then(|object| object.declaration);
    source.shares_target(target) || declared(source).is_some() && declared(source) == declared(target)
}

fn can_construct_for<'p>(source: Sig<'p>, target: Sig<'p>) -> bool {
    let secrecy =
        |node: NodeRef<'p>| u8::from(node.has(Modifiers::PROTECTED)) + 2 * u8::from(node.has(Modifiers::PRIVATE));
    (!source.is(SigFlags::ABSTRACT) || target.is(SigFlags::ABSTRACT))
        && source.declaration.zip(target.declaration).is_none_or(|(source, target)| secrecy(source) <= secrecy(target))
}
