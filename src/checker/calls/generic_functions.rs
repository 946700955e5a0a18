//! Generic functions as arguments. They are instantiated for the parameter that takes them, or pass their type
//! parameters on to the result, as in `compose(box, unbox)`.

use super::Call;
use super::overloads::type_arguments_of;
use crate::checker::contextual::ContextFlags;
use crate::checker::inference::{Context, InferFrom};
use crate::checker::prelude::*;

impl<'p> Call<'_, 'p> {
    pub(super) fn makes_generic_function(self, signatures: &[Sig<'p>]) -> bool {
        let Call { checker, node: call } = self;
        let returns_function = |&signature: &Sig<'p>| {
            let result = checker.return_type(signature);
            result.object().is_some() && !checker.shape(result).calls.is_empty()
        };
        matches!(call.kind(), Node::Call { .. })
            && type_arguments_of(call).is_empty()
            && signatures.iter().filter(|signature| signature.is_generic()).any(returns_function)
    }
}

impl<'p> Checker<'p> {
    pub(in crate::checker) fn fit_generic_function(
        &self,
        node: NodeRef<'p>,
        ty: Ty<'p>,
        check_mode: CheckMode,
    ) -> Ty<'p> {
        let found = [SignatureKind::Call, SignatureKind::Construct].into_iter().find_map(|kind| {
            let signature = self.sole_signature(ty, kind).filter(|signature| signature.is_generic())?;
            let wanted = self.only_signature(
                self.non_nullable(self.context_of(node).apparent_type(ContextFlags::NO_CONSTRAINTS)?),
                kind,
            )?;
            (!wanted.is_generic()).then_some((signature, wanted))
        });
        let Some((signature, wanted)) = found else { return ty };
        if check_mode.contains(CheckMode::SKIP_GENERIC_FUNCTIONS) {
            self.put_off_generic_function(node, check_mode);
            return self.known.any_function;
        }
        let Some(context) = self.context_of(node).inference() else { return ty };
        self.type_of_signature(
            self.adopt_parameters(signature, wanted, context)
                .unwrap_or_else(|| self.instantiate_for(signature, wanted, Some(context))),
        )
    }

    /// Has the call come back to this argument once the others have been looked at.
    pub(super) fn put_off_generic_function(&self, node: NodeRef<'p>, check_mode: CheckMode) {
        self.cycles.mark_tentative();
        if let Some(context) = self.context_of(node).inference().filter(|_| check_mode.contains(CheckMode::INFERENTIAL))
        {
            context.skipped_generic_function.set(true);
        }
    }

    fn returned_signature(&self, signature: Sig<'p>) -> Option<Sig<'p>> {
        let result = self.return_type(signature);
        self.only_signature(result, SignatureKind::Call)
            .or_else(|| self.only_signature(result, SignatureKind::Construct))
    }

    /// Where the call returns a plain function, and nothing else speaks for the same type parameters.
    fn adopt_parameters(&self, signature: Sig<'p>, wanted: Sig<'p>, context: &'p Context<'p>) -> Option<Sig<'p>> {
        self.returned_signature(context.signature?).filter(|returned| !returned.is_generic())?;
        if context.candidates.iter().all(|found| found.get().has_candidates()) {
            return None;
        }
        let is_taken = signature.generics().iter().any(|parameter| context.adopted.get().contains(parameter));
        let parameters = if is_taken {
            self.copy_parameters(
                signature.type_parameters.get(),
                self.store.map_many(Types::default(), Types::default()),
            )
            .0
        } else {
            signature.type_parameters.get()
        };
        let instance = self.signature_instance(signature, parameters);
        let trial = self.new_context(context.parameters, context.signature);
        self.each_parameter_pair(instance, wanted, &mut |source, target| {
            self.inference(trial).infer_contravariantly(source, target)
        });
        if !trial.has_candidates() {
            return None;
        }
        self.each_result_pair(instance, wanted, &mut |source, target| {
            self.inference(trial).infer(source, target, InferFrom::Argument)
        });
        let found = || context.candidates.iter().zip(trial.candidates).filter(|(_, new)| new.get().has_candidates());
        if found().any(|(old, _)| old.get().has_candidates()) {
            return None;
        }
        found().for_each(|(old, new)| old.set(new.get()));
        context.adopted.set(self.store.slice(&[context.adopted.get(), parameters.items()].concat()));
        Some(instance)
    }

    /// Makes the function that `signature` returns generic over `adopted`.
    pub(super) fn with_adopted_parameters(&self, signature: Sig<'p>, adopted: &[Ty<'p>]) -> Sig<'p> {
        let Some(returned) = (!adopted.is_empty()).then(|| self.returned_signature(signature)).flatten() else {
            return signature;
        };
        let generic = self
            .store
            .new_signature(SigData { type_parameters: Cell::new(self.store.types(adopted)), ..returned.0.clone() });
        self.with_return_type(signature, self.type_of_signature(generic))
    }
}
