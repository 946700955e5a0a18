//! Choosing among overloads, and instantiating the generic ones.

use super::Call;
use smallvec::SmallVec;

use super::Failure;
use super::arguments::Argument;
use crate::checker::prelude::*;

/// One call's way through its candidates.
struct Selection<'c, 'p> {
    checker: &'c Checker<'p>,
    call: NodeRef<'p>,
    arguments: &'c [Argument<'p>],
    type_arguments: TyVec<'p>,
    /// What is being left out of the arguments. Once they have been typed in full, that is nothing.
    skipping: CheckMode,
    rejected: SmallVec<[Sig<'p>; 4]>,
    broken_constraint: Option<Sig<'p>>,
}

impl<'p> Call<'_, 'p> {
    pub(in crate::checker) fn choose_overload(self, signatures: &[Sig<'p>]) -> (Sig<'p>, Option<Failure<'p>>) {
        let Call { checker, node: call } = self;
        let candidates = in_trial_order(checker, signatures);
        let arguments = self.arguments();
        let has_choices = candidates.len() > 1 || candidates.iter().any(|candidate| candidate.is_generic());
        let waits = has_choices
            && arguments
                .iter()
                .any(|argument| argument.implied.is_none() && checker.is_context_sensitive(argument.node));
        let mut selection = Selection {
            checker,
            call,
            arguments: &arguments,
            type_arguments: call.list(type_arguments_of(call)).map(|argument| checker.type_of_node(argument)).collect(),
            skipping: if waits { CheckMode::SKIP_CONTEXT_SENSITIVE } else { CheckMode::NORMAL },
            rejected: SmallVec::new(),
            broken_constraint: None,
        };
        let mut feasible = candidates.clone();
        feasible.retain(|&mut candidate| selection.is_feasible(candidate));
        // An overload that needs no help from `any` is preferred to an earlier one that does.
        // Even a lone one that can fit is tried twice: the first try gives callbacks their parameters, and the second
        // infers from those.
        let is_tried_twice =
            feasible.len() > 1 || candidates.len() > 1 && waits && feasible.iter().any(|it| it.is_generic());
        let relations: &[Relation] =
            if is_tried_twice { &[Relation::Subtype, Relation::Assignable] } else { &[Relation::Assignable] };
        for &relation in relations {
            selection.rejected.clear();
            if let Some(chosen) = feasible.iter().find_map(|&candidate| {
                let describe = |_: &Option<Sig<'p>>| {
                    Some(format!("try {}", checker.display(checker.type_of_signature(candidate))))
                };
                checker.traced(|| selection.attempt(candidate, relation), describe)
            }) {
                return (chosen, None);
            }
        }
        let failure = match selection.broken_constraint {
            _ if !selection.rejected.is_empty() => Failure::Arguments(checker.store.slice(&selection.rejected)),
            Some(candidate) => Failure::TypeArguments(candidate),
            None => Failure::Arity(checker.store.slice(&candidates)),
        };
        (selection.best_guess(&candidates), Some(failure))
    }
}

impl<'p> Checker<'p> {
    /// The first of `arguments` that breaks the constraint of its parameter, with that constraint.
    pub fn broken_constraint(&self, parameters: &'p [Ty<'p>], arguments: &[Ty<'p>]) -> Option<(usize, Ty<'p>)> {
        let mapper = self.store.map_many(self.store.types(parameters), self.with_defaults(arguments, parameters));
        parameters.iter().zip(arguments).enumerate().find_map(|(at, (&parameter, &argument))| {
            let bound = self.instantiate(self.constraint(parameter)?, mapper);
            (!self.is_assignable(argument, self.with_this(bound, argument))).then_some((at, bound))
        })
    }
}

pub fn type_arguments_of(call: NodeRef<'_>) -> List {
    match call.kind() {
        Node::Call { type_arguments, .. }
        | Node::New { type_arguments, .. }
        | Node::Tagged { type_arguments, .. }
        | Node::JsxElement { type_arguments, .. } => type_arguments,
        _ => List::EMPTY,
    }
}

/// Overloads with literal parameters come first. Among the parts of a merged declaration, later parts come first.
fn in_trial_order<'p>(checker: &Checker<'p>, signatures: &[Sig<'p>]) -> SmallVec<[Sig<'p>; 4]> {
    let mut ordered: SmallVec<[Sig<'p>; 4]> =
        signatures.iter().copied().filter(|signature| signature.is(SigFlags::SPECIALIZED)).collect();
    let place = |signature: Sig<'p>| signature.declaration.map(NodeRef::parent);
    let identity = |signature: Sig<'p>| {
        signature.declaration.map(|node| match node.function_kind() {
            Some(FunctionKind::Declaration) => (node.name().atom(), None),
            _ => (
                node.name().atom(),
                Some(
                    checker
                        .symbol_of_declaration(node.parent())
                        .map_or(node.parent().key(), |owner| owner.address() as u64),
                ),
            ),
        })
    };
    for merged in signatures.chunk_by(|&one, &other| identity(one) == identity(other)) {
        let parts = merged.chunk_by(|&one, &other| place(one) == place(other)).rev();
        ordered.extend(parts.flatten().copied().filter(|signature| !signature.is(SigFlags::SPECIALIZED)));
    }
    ordered
}

impl<'p> Selection<'_, 'p> {
    fn is_feasible(&self, candidate: Sig<'p>) -> bool {
        (self.type_arguments.is_empty()
            || self.checker.takes_type_arguments(candidate.generics(), self.type_arguments.len()))
            && self.checker.call(self.call).has_fitting_arity(self.arguments, candidate)
    }

    /// First without the arguments that need a context, so that those are typed only for an overload with a chance.
    fn attempt(&mut self, candidate: Sig<'p>, relation: Relation) -> Option<Sig<'p>> {
        let (checker, parameters) = (self.checker, candidate.generics());
        let context = (candidate.is_generic() && self.type_arguments.is_empty())
            .then(|| checker.new_call_context(self.call, candidate));
        if context.is_none() && checker.broken_constraint(parameters, &self.type_arguments).is_some() {
            self.broken_constraint = Some(candidate);
            return None;
        }
        let mut extra = CheckMode::SKIP_GENERIC_FUNCTIONS;
        loop {
            let instance = match context {
                Some(context) => {
                    let inferred = checker.call(self.call).infer_type_arguments(
                        self.arguments,
                        candidate,
                        context,
                        self.skipping | extra,
                    );
                    self.skipping |= if context.skipped_generic_function.take() { extra } else { CheckMode::NORMAL };
                    checker
                        .with_adopted_parameters(checker.signature_instance(candidate, inferred), context.adopted.get())
                }
                None => checker.signature_instance(candidate, checker.with_defaults(&self.type_arguments, parameters)),
            };
            if candidate.is_generic()
                && checker.parameters_of(candidate).whole_rest_type().is_some()
                && !checker.call(self.call).has_fitting_arity(self.arguments, instance)
            {
                return None;
            }
            if checker.call(self.call).first_mismatch(self.arguments, instance, relation, self.skipping).is_some() {
                self.rejected.push(instance);
                return None;
            }
            if self.skipping.is_empty() {
                return Some(instance);
            }
            (self.skipping, extra) = (CheckMode::NORMAL, CheckMode::NORMAL);
        }
    }

    /// A failed call still has a type, and its callbacks still get parameters.
    fn best_guess(&self, candidates: &[Sig<'p>]) -> Sig<'p> {
        let checker = self.checker;
        if candidates.len() > 1 && candidates.iter().all(|candidate| !candidate.is_generic()) {
            let count = candidates.iter().map(|candidate| candidate.parameters.len()).max().unwrap_or(0);
            let parameter = |at| {
                let types: TyVec<'p> =
                    candidates.iter().filter_map(|&candidate| checker.parameters_of(candidate).type_at(at)).collect();
                checker.store.given_property(Atom::EMPTY, PropFlags::empty(), None, checker.subtype_union(&types))
            };
            let returns = checker.intersection_of(candidates.iter().map(|&candidate| checker.return_type(candidate)));
            return checker.plain_signature(
                checker.store.collect((0..count).map(parameter)),
                SigFlags::empty(),
                returns,
            );
        }
        let is_long_enough = |&candidate: &Sig<'p>| {
            checker.parameters_of(candidate).has_rest()
                || checker.parameters_of(candidate).count() >= self.arguments.len()
        };
        let longest =
            || candidates.iter().rev().copied().max_by_key(|&candidate| checker.parameters_of(candidate).count());
        let Some(candidate) = candidates.iter().copied().find(is_long_enough).or_else(longest) else {
            return checker.untyped_signature(checker.known.any);
        };
        if !candidate.is_generic() || !self.type_arguments.is_empty() {
            // Here a default is taken as it is written, and not instantiated with the arguments before it.
            let omitted = candidate.generics().iter().skip(self.type_arguments.len());
            let filler = |&parameter| {
                checker
                    .type_parameter(parameter)
                    .default()
                    .or_else(|| checker.constraint(parameter))
                    .unwrap_or(checker.known.unknown)
            };
            let written = self.type_arguments.iter().copied().take(candidate.generics().len());
            return checker
                .signature_instance(candidate, checker.store.collect_types(written.chain(omitted.map(filler))));
        }
        let context = checker.new_call_context(self.call, candidate);
        let skipping = CheckMode::SKIP_CONTEXT_SENSITIVE | CheckMode::SKIP_GENERIC_FUNCTIONS;
        checker.signature_instance(
            candidate,
            checker.call(self.call).infer_type_arguments(self.arguments, candidate, context, skipping),
        )
    }
}
