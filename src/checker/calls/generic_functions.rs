//! Generic functions as arguments. They are instantiated for the parameter that takes them, or pass their type
//! parameters on to the result, as in `compose(box, unbox)`.

use super::overloads::type_arguments_of;
use crate::checker::contextual::Want;
use crate::checker::inference::{Context, InferFrom};
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub fn fit_generic_function(&self, node: NodeRef<'p>, ty: Ty<'p>, purpose: Purpose) -> Ty<'p> {
        let found = [Invoke::Call, Invoke::Construct].into_iter().find_map(|invoke| {
            let signature = self.sole_signature(ty, invoke).filter(|signature| signature.is_generic())?;
            let wanted =
                self.only_signature(self.non_nullable(self.apparent_contextual(node, Want::NO_CONSTRAINTS)?), invoke)?;
            (!wanted.is_generic()).then_some((signature, wanted))
        });
        let Some((signature, wanted)) = found else { return ty };
        if purpose.contains(Purpose::SKIP_GENERIC_FUNCTIONS) {
            self.put_off_generic_function(node, purpose);
            return self.known.any_function;
        }
        let Some(context) = self.inference_at(node) else { return ty };
        self.type_of_signature(
            self.adopt_parameters(signature, wanted, context)
                .unwrap_or_else(|| self.instantiate_for(signature, wanted, Some(context))),
        )
    }

    /// Has the call come back to this argument once the others have been looked at.
    pub(super) fn put_off_generic_function(&self, node: NodeRef<'p>, purpose: Purpose) {
        self.mark_tentative();
        if let Some(context) = self.inference_at(node).filter(|_| purpose.contains(Purpose::INFERENTIAL)) {
            context.skipped_generic_function.set(true);
        }
    }

    pub(super) fn makes_generic_function(&self, call: NodeRef<'p>, signatures: &[Sig<'p>]) -> bool {
        let returns_function = |&signature: &Sig<'p>| {
            let result = self.return_type(signature);
            result.object().is_some() && !self.shape(result).calls.is_empty()
        };
        matches!(call.kind(), Node::Call { .. })
            && type_arguments_of(call).is_empty()
            && signatures.iter().filter(|signature| signature.is_generic()).any(returns_function)
    }

    fn returned_signature(&self, signature: Sig<'p>) -> Option<Sig<'p>> {
        let result = self.return_type(signature);
        self.only_signature(result, Invoke::Call).or_else(|| self.only_signature(result, Invoke::Construct))
    }

    /// Where the call returns a plain function, and nothing else speaks for the same type parameters.
    fn adopt_parameters(&self, signature: Sig<'p>, wanted: Sig<'p>, context: &'p Context<'p>) -> Option<Sig<'p>> {
        self.returned_signature(context.signature?).filter(|returned| !returned.is_generic())?;
        if context.evidence.iter().all(|evidence| evidence.get().has_candidates()) {
            return None;
        }
        let is_taken = signature.generics().iter().any(|parameter| context.adopted.get().contains(parameter));
        let parameters = if is_taken {
            self.copy_parameters(signature.type_parameters.get(), self.map_many(Types::default(), Types::default())).0
        } else {
            signature.type_parameters.get()
        };
        let instance = self.signature_instance(signature, parameters);
        let trial = self.new_context(context.parameters, context.signature);
        self.each_parameter_pair(instance, wanted, &mut |source, target| {
            self.infer_contravariantly(trial, source, target)
        });
        if !trial.has_candidates() {
            return None;
        }
        self.each_result_pair(instance, wanted, &mut |source, target| {
            self.infer(trial, source, target, InferFrom::Argument)
        });
        let found = || context.evidence.iter().zip(trial.evidence).filter(|(_, new)| new.get().has_candidates());
        if found().any(|(old, _)| old.get().has_candidates()) {
            return None;
        }
        found().for_each(|(old, new)| old.set(new.get()));
        context.adopted.set(self.slice(&[context.adopted.get(), parameters.items()].concat()));
        Some(instance)
    }

    /// Makes the function that `signature` returns generic over `adopted`.
    pub(super) fn with_adopted_parameters(&self, signature: Sig<'p>, adopted: &[Ty<'p>]) -> Sig<'p> {
        let Some(returned) = (!adopted.is_empty()).then(|| self.returned_signature(signature)).flatten() else {
            return signature;
        };
        let generic =
            self.new_signature(SigData { type_parameters: Cell::new(self.types(adopted)), ..returned.0.clone() });
        self.with_return_type(signature, self.type_of_signature(generic))
    }
}
