//! Type inference. This file keeps the candidates and picks among them; `matching` finds them.

mod lists;
mod matching;
mod modes;
mod reverse;

use bitflags::bitflags;

use super::prelude::*;

bitflags! {
    /// How indirect the way to a candidate was. Only the candidates with the lowest number count.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub struct Priority: u16 {
        const BARE_VARIABLE = 1;
        const SPECULATIVE_TUPLE = 1 << 1;
        const SUBSTITUTE = 1 << 2;
        const HOMOMORPHIC = 1 << 3;
        const PARTLY_HOMOMORPHIC = 1 << 4;
        const MAPPED_KEYS = 1 << 5;
        const CONTRAVARIANT_CONDITIONAL = 1 << 6;
        const RETURN_TYPE = 1 << 7;
        const LITERAL_KEYOF = 1 << 8;
        const NO_CONSTRAINTS = 1 << 9;
        /// Parameters give contravariant candidates whatever the mode, as in a conditional type.
        const ALWAYS_STRICT = 1 << 10;
    }
}

impl Priority {
    pub const DIRECT: Priority = Priority::empty();
    /// Candidates of these kinds are all needed, and are combined.
    const COMBINING: Priority = Priority::RETURN_TYPE.union(Priority::MAPPED_KEYS).union(Priority::LITERAL_KEYOF);
}

/// What has been found for one type parameter.
#[derive(Clone, Copy, Default)]
pub struct Evidence<'p> {
    covariant: &'p [Ty<'p>],
    contravariant: &'p [Ty<'p>],
    priority: Option<Priority>,
    other_modes: modes::OtherModes<'p>,
    /// Some candidate came from inside a larger type, where literals are not widened.
    is_nested: bool,
    is_fixed: bool,
    inferred: Option<Ty<'p>>,
    /// For `...args: T`, how many arguments there are.
    arity: Option<usize>,
}

impl Evidence<'_> {
    fn combines(&self) -> bool {
        self.priority.is_some_and(|priority| priority.intersects(Priority::COMBINING))
    }

    pub fn has_candidates(&self) -> bool {
        !self.covariant.is_empty() || !self.contravariant.is_empty()
    }
}

/// One inference of a list of type parameters.
pub struct Context<'p> {
    pub parameters: &'p [Ty<'p>],
    pub evidence: &'p [Cell<Evidence<'p>>],
    /// Absent for the `infer` parameters of a conditional type.
    pub signature: Option<Sig<'p>>,
    /// A parameter with no candidate stays "not known yet" instead of taking its default.
    is_snapshot: bool,
    /// A parameter with no candidate and no default is `any`, as in JavaScript, and not `unknown`.
    defaults_to_any: Cell<bool>,
    /// Instantiates what the constraints mention besides `parameters`.
    pub outer: Cell<Option<Mapper<'p>>>,
    /// What the call's contextual type alone says of the parameters.
    pub return_mapper: Cell<Option<Mapper<'p>>>,
    pub skipped_generic_function: Cell<bool>,
    /// The type parameters of generic function arguments, which pass on to the result.
    pub adopted: Cell<&'p [Ty<'p>]>,
    /// Members of a literal argument that have been typed, and that later members may depend on.
    pub typed_members: Cell<&'p [(NodeRef<'p>, Ty<'p>)]>,
    /// What the candidates rest on, which each conclusion leaves again.
    notes: Cell<Notes>,
}

impl<'p> Context<'p> {
    fn index_of(&self, ty: Ty<'p>) -> Option<usize> {
        self.parameters.iter().position(|&parameter| parameter == ty)
    }

    fn update(&self, index: usize, change: impl FnOnce(&mut Evidence<'p>)) {
        let mut evidence = self.evidence[index].get();
        change(&mut evidence);
        self.evidence[index].set(evidence);
    }

    /// From now on, conclusions also rest on what the running computation has looked at.
    fn absorb_notes(&self) {
        self.notes.set(self.notes.get() | Noted::by_product(()).notes());
    }

    fn forget_conclusions(&self) {
        (0..self.evidence.len()).for_each(|index| {
            self.update(index, |evidence| evidence.inferred = evidence.inferred.filter(|_| evidence.is_fixed))
        });
    }

    pub fn has_candidates(&self) -> bool {
        self.evidence.iter().any(|evidence| evidence.get().has_candidates())
    }

    pub fn set_arity(&self, parameter: Ty<'p>, arity: Option<usize>) {
        if let Some(index) = self.index_of(parameter) {
            self.update(index, |evidence| evidence.arity = arity);
        }
    }
}

impl<'p> Checker<'p> {
    pub fn new_context(&self, parameters: &'p [Ty<'p>], signature: Option<Sig<'p>>) -> &'p Context<'p> {
        self.context_with(parameters, parameters.iter().map(|_| Evidence::default()), signature, false)
    }

    pub fn new_call_context(&self, call: NodeRef<'p>, signature: Sig<'p>) -> &'p Context<'p> {
        let context = self.new_context(signature.generics(), Some(signature));
        context.defaults_to_any.set(call.is_in_javascript());
        context
    }

    fn context_with(
        &self,
        parameters: &'p [Ty<'p>],
        evidence: impl Iterator<Item = Evidence<'p>>,
        signature: Option<Sig<'p>>,
        is_snapshot: bool,
    ) -> &'p Context<'p> {
        let mut evidence = evidence;
        let evidence = self
            .store
            .arena
            .alloc_slice_fill_with(parameters.len(), |_| Cell::new(evidence.next().unwrap_or_default()));
        let (outer, return_mapper, skipped_generic_function, adopted, typed_members) = Default::default();
        self.alloc(Context {
            parameters,
            evidence,
            signature,
            is_snapshot,
            defaults_to_any: Cell::new(false),
            outer,
            return_mapper,
            skipped_generic_function,
            adopted,
            typed_members,
            notes: Cell::new(Noted::by_product(()).notes()),
        })
    }

    /// Maps to what `context` has inferred so far, without fixing anything in it.
    pub fn snapshot(&self, context: &'p Context<'p>) -> Mapper<'p> {
        self.alloc(Mapping::Fixing(self.context_with(
            context.parameters,
            context.evidence.iter().map(Cell::get),
            context.signature,
            true,
        )))
    }

    /// What a nested call may assume of this one's parameters when it looks at its own contextual type.
    pub fn outer_return_mapper(&self, context: &'p Context<'p>) -> Mapper<'p> {
        let copy =
            self.context_with(context.parameters, context.evidence.iter().map(Cell::get), context.signature, false);
        self.merge(context.return_mapper.get(), self.alloc(Mapping::Fixing(copy)))
    }

    /// Maps just those parameters that have candidates.
    pub fn inferred_part(&self, context: &'p Context<'p>) -> Option<Mapper<'p>> {
        let found = || {
            context
                .parameters
                .iter()
                .zip(context.evidence.iter().map(Cell::get))
                .filter(|(_, evidence)| evidence.has_candidates())
        };
        let parameters = self.collect(found().map(|(&parameter, _)| parameter));
        (!parameters.is_empty()).then(|| {
            self.alloc(Mapping::Fixing(self.context_with(
                parameters,
                found().map(|pair| pair.1),
                context.signature,
                false,
            )))
        })
    }

    pub fn fixed_inference(&self, context: &'p Context<'p>, parameter: Ty<'p>) -> Ty<'p> {
        let Some(index) = context.index_of(parameter) else { return parameter };
        if !context.evidence[index].get().is_fixed {
            for &(member, ty) in context.typed_members.take() {
                if let Some(wanted) = self.contextual_type_unconstrained(member) {
                    self.infer(context, ty, wanted, Priority::DIRECT);
                }
            }
            context.forget_conclusions();
            context.update(index, |evidence| evidence.is_fixed = true);
        }
        self.conclusion(context, index)
    }

    pub fn current_inference(&self, context: &'p Context<'p>, parameter: Ty<'p>) -> Ty<'p> {
        context.index_of(parameter).map_or(parameter, |index| self.conclusion(context, index))
    }

    pub fn conclusions(&self, context: &'p Context<'p>) -> Types<'p> {
        self.collect_types((0..context.parameters.len()).map(|index| self.conclusion(context, index)))
    }

    fn conclusion(&self, context: &'p Context<'p>, index: usize) -> Ty<'p> {
        context.notes.get().leave();
        context.evidence[index].get().inferred.unwrap_or_else(|| {
            let describe = |&ty: &Ty<'p>| {
                let (evidence, list) = (context.evidence[index].get(), |types: &[Ty<'p>]| {
                    types.iter().map(|&ty| self.display(ty)).collect::<Vec<_>>().join(", ")
                });
                let (name, ty) = (self.display(context.parameters[index]), self.display(ty));
                context.signature.map(|_| {
                    format!(
                        "infer {name} = {ty}  from covariant [{}], contravariant [{}]",
                        list(evidence.covariant),
                        list(evidence.contravariant)
                    )
                })
            };
            let inferred = Noted::record(|| self.traced(|| self.conclude(context, index), describe));
            context.notes.set(context.notes.get() | inferred.notes());
            inferred.read()
        })
    }

    fn conclude(&self, context: &'p Context<'p>, index: usize) -> Ty<'p> {
        let (parameter, evidence) = (context.parameters[index], context.evidence[index].get());
        let (preferred, fallback) = match context.signature {
            Some(signature) if evidence.has_candidates() => self.weigh_candidates(context, index, signature),
            Some(_) if context.is_snapshot => (Some(self.known.silent_never), None),
            Some(_) => {
                let later = self.alloc(Mapping::All(self.types(&context.parameters[index..]), self.known.unknown));
                (
                    self.default_of(parameter).map(|default| {
                        self.instantiate(default, self.merge(Some(later), self.alloc(Mapping::Peeking(context))))
                    }),
                    None,
                )
            }
            None => (self.plain_conclusion(evidence), None),
        };
        let mut inferred =
            preferred.unwrap_or(if context.defaults_to_any.get() { self.known.any } else { self.known.unknown });
        context.update(index, |evidence| evidence.inferred = Some(inferred));
        if let Some(constraint) = self.constraint(parameter) {
            let peeking = self.alloc(Mapping::Peeking(context));
            let bound = self.instantiate(
                constraint,
                context.outer.get().map_or(peeking, |outer| self.compose(Some(peeking), outer)),
            );
            let fits = |ty| self.is_assignable(ty, self.with_this(bound, ty));
            let within = preferred.and_then(|ty| match evidence.priority {
                _ if fits(ty) => Some(ty),
                Some(Priority::RETURN_TYPE) => Some(self.filter_union(ty, fits)).filter(|kept| !kept.is(Flags::NEVER)),
                _ => None,
            });
            inferred = within.or_else(|| fallback.filter(|&ty| fits(ty))).unwrap_or(bound);
            context.update(index, |evidence| evidence.inferred = Some(inferred));
        }
        self.note_other_conclusions(context, index, inferred);
        inferred
    }

    fn plain_conclusion(&self, evidence: Evidence<'p>) -> Option<Ty<'p>> {
        match (evidence.covariant, evidence.contravariant) {
            ([], []) => None,
            ([], inputs) => Some(self.intersection(inputs)),
            (outputs, _) => Some(self.subtype_union(outputs)),
        }
    }

    /// The choice, and the one to fall back on. Covariant candidates win where they suit the others.
    fn weigh_candidates(
        &self,
        context: &'p Context<'p>,
        index: usize,
        signature: Sig<'p>,
    ) -> (Option<Ty<'p>>, Option<Ty<'p>>) {
        let (parameter, evidence) = (context.parameters[index], context.evidence[index].get());

        let upper = (!evidence.covariant.is_empty()).then(|| self.covariant_conclusion(parameter, evidence, signature));
        let lower = match evidence.contravariant {
            [] => return (upper, None),
            inputs if evidence.combines() => Some(self.intersection(inputs)),
            inputs => {
                inputs.iter().copied().reduce(|best, other| if self.is_subtype(other, best) { other } else { best })
            }
        };

        let suits = |upper: Ty<'p>| {
            let mut dependents = context
                .parameters
                .iter()
                .zip(context.evidence)
                .filter(|&(&other, _)| other == parameter || self.constraint(other) == Some(parameter));
            !upper.is(Flags::NEVER | Flags::ANY)
                && evidence.contravariant.iter().any(|&input| self.is_assignable(upper, input))
                && dependents.all(|(_, other)| {
                    other.get().covariant.iter().all(|&candidate| self.is_assignable(candidate, upper))
                })
        };
        if upper.is_some_and(suits) { (upper, lower) } else { (lower, upper) }
    }

    fn covariant_conclusion(&self, parameter: Ty<'p>, evidence: Evidence<'p>, signature: Sig<'p>) -> Ty<'p> {
        let is_literal =
            |ty: &Ty<'p>| evidence.covariant.len() > 1 && ty.has(Traits::OBJECT_LITERAL | Traits::ARRAY_LITERAL);
        let (literals, mut candidates): (TyVec<'p>, TyVec<'p>) =
            evidence.covariant.iter().copied().partition(is_literal);
        candidates.extend((!literals.is_empty()).then(|| self.subtype_union(&literals)));
        let bound = self
            .constraint(parameter)
            .map(|bound| bound.conditional().map_or(bound, |conditional| self.either_branch(conditional)));
        let is_returned = || {
            let result =
                self.predicate(signature).map_or_else(|| Some(self.return_type(signature)), |predicate| predicate.ty);
            result.is_some_and(|result| self.stands_at_top(parameter, result, 0))
        };
        if bound.is_some_and(|bound| bound.may_be(Flags::PRIMITIVE | Flags::KEYOF)) || self.is_const_variable(parameter)
        {
            candidates.iter_mut().for_each(|ty| *ty = self.regular_literals(*ty));
        } else if !evidence.is_nested && (evidence.is_fixed || !is_returned()) {
            candidates.iter_mut().for_each(|ty| *ty = self.widen_literal(*ty));
        }
        self.widen(if evidence.combines() {
            self.subtype_union(&candidates)
        } else {
            self.common_supertype(&candidates)
        })
    }

    fn stands_at_top(&self, parameter: Ty<'p>, ty: Ty<'p>, depth: u8) -> bool {
        const MAX_BRANCH_DEPTH: u8 = 3;
        ty == parameter
            || ty.constituents().iter().any(|&member| self.stands_at_top(parameter, member, depth))
            || ty.conditional().filter(|_| depth < MAX_BRANCH_DEPTH).is_some_and(|conditional| {
                self.stands_at_top(parameter, self.then_type(conditional), depth + 1)
                    || self.stands_at_top(parameter, self.otherwise_type(conditional), depth + 1)
            })
    }

    /// The leftmost candidate that covers the others; never a union, unless they are literals of one primitive.
    fn common_supertype(&self, candidates: &[Ty<'p>]) -> Ty<'p> {
        if let [only] = *candidates {
            return only;
        }
        let is_set_aside = |ty: Ty<'p>| self.options.strict_null_checks && ty.is(Flags::NULLABLE);
        let present: TyVec<'p> =
            candidates.iter().map(|&ty| self.filter_union(ty, |member| !is_set_aside(member))).collect();
        let mut bases = present
            .iter()
            .filter(|ty| !ty.is(Flags::NEVER))
            .map(|&ty| Some(self.base_of_literal(ty)).filter(|&base| base != ty));
        let are_siblings = bases.next().is_none_or(|first| first.is_some() && bases.all(|base| base == first));
        let widest = |relation| {
            present[1..]
                .iter()
                .fold(present[0], |best, &other| if self.is_related(best, other, relation) { other } else { best })
        };
        let chosen = if are_siblings {
            self.union(&present)
        } else {
            let strictly = widest(Relation::StrictSubtype);
            if present.iter().all(|&ty| self.is_related(ty, strictly, Relation::StrictSubtype)) {
                strictly
            } else {
                widest(Relation::Subtype)
            }
        };
        let nullables = candidates.iter().flat_map(|ty| ty.alternatives()).filter(|&ty| is_set_aside(ty));
        self.union_of(
            nullables.map(|ty| if ty.is(Flags::NULL) { self.known.null } else { self.known.undefined }).chain([chosen]),
        )
    }

    /// Whether `ty` stands for a `const` type parameter, whose arguments are read as if they were `as const`.
    pub fn is_const_variable(&self, ty: Ty<'p>) -> bool {
        ty.has(Traits::OPEN)
            && match ty.kind {
                Kind::Parameter(_) => self.parameter_modifiers(ty).contains(Modifiers::CONST),
                Kind::Union(_) | Kind::Intersection(_) => {
                    ty.constituents().iter().any(|&member| self.is_const_variable(member))
                }
                Kind::Indexed(&Indexed { object: inner, .. })
                | Kind::Substitution(&Substitution { base: inner, .. }) => self.is_const_variable(inner),
                Kind::Mapped(_) => {
                    self.homomorphic_variable(ty).is_some_and(|variable| self.is_const_variable(variable))
                }
                _ => {
                    ty.is_generic_tuple()
                        && self
                            .arguments(ty)
                            .iter()
                            .any(|&element| element.is(Flags::PARAMETER) && self.is_const_variable(element))
                }
            }
    }

    /// A generic signature instantiated to suit `wanted`, whose own type parameters `outer` may be inferring.
    pub fn instantiate_for(&self, signature: Sig<'p>, wanted: Sig<'p>, outer: Option<&'p Context<'p>>) -> Sig<'p> {
        let context = self.new_context(signature.generics(), Some(signature));
        let supplier =
            outer.map_or(wanted, |outer| self.instantiate_signature(wanted, self.mapper_for_parameters(wanted, outer)));
        self.each_parameter_pair(supplier, signature, &mut |source, target| {
            self.infer(context, source, target, Priority::DIRECT)
        });
        if outer.is_none() {
            self.each_result_pair(wanted, signature, &mut |source, target| {
                self.infer(context, source, target, Priority::RETURN_TYPE)
            });
        }
        self.signature_instance(signature, self.conclusions(context))
    }

    /// Reading the parameters of `signature` fixes what they mention, except for `...args: T`.
    pub fn mapper_for_parameters(&self, signature: Sig<'p>, context: &'p Context<'p>) -> Mapper<'p> {
        let has_generic_rest = self.rest_type(signature).is_some_and(|rest| rest.is(Flags::PARAMETER));
        self.alloc(if has_generic_rest { Mapping::Peeking(context) } else { Mapping::Fixing(context) })
    }

    pub fn each_parameter_pair(&self, source: Sig<'p>, target: Sig<'p>, visit: &mut dyn FnMut(Ty<'p>, Ty<'p>)) {
        let target_rest = self.rest_type(target);
        let fixed = self.parameter_count(target) - usize::from(target_rest.is_some());
        let count = if self.rest_type(source).is_some() { fixed } else { fixed.min(self.parameter_count(source)) };
        if let Some((from, to)) = self.this_type(source).zip(self.this_type(target)) {
            visit(from, to);
        }
        let at = |signature, position| self.type_at(signature, position).unwrap_or(self.known.any);
        (0..count).for_each(|position| visit(at(source, position), at(target, position)));
        if let Some(rest) = target_rest {
            visit(self.rest_at(source, count), rest);
        }
    }

    pub fn each_result_pair(&self, source: Sig<'p>, target: Sig<'p>, visit: &mut dyn FnMut(Ty<'p>, Ty<'p>)) {
        let guards = self.predicate(target).and_then(|to| {
            let from = self.predicate(source).filter(|from| from.has_same_subject(to))?;
            from.ty.zip(to.ty)
        });
        match guards {
            Some((from, to)) => visit(from, to),
            None if self.return_type(target).has(Traits::OPEN) => {
                visit(self.return_type(source), self.return_type(target))
            }
            None => {}
        }
    }
}
