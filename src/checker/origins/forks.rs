//! Why a call that still succeeds has another overload or type argument under stricter parameters.

use super::roots::Root;
use super::terms::{OriginKind, Scope, Term, Tracer};
use super::{Provenance, Side, Traced};
use crate::checker::calls::{Callee, Failure};
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    /// The faults that rule out `overload`, or that make a type argument give way to its constraint.
    pub fn trace_rejections(&self, call: NodeRef<'p>, overload: Option<NodeRef<'p>>) -> Vec<Traced<'p>> {
        let trace = || {
            let tracer = Tracer::new(self, call, overload);
            let mut roots = tracer.broken_constraints(call);
            if roots.is_empty() && !self.tries_overload(call, overload) {
                roots = tracer.rejected(call, None);
            }
            roots.iter().flat_map(|root| tracer.faults(root)).collect()
        };
        Notes::capture(|| self.limits.budgeted(trace)).0
    }

    /// Where a call's inferred type argument comes from.
    pub fn trace_type_argument(
        &self,
        call: NodeRef<'p>,
        overload: Option<NodeRef<'p>>,
        index: usize,
    ) -> Provenance<'p> {
        let trace = || {
            let tracer = Tracer::new(self, call, overload);
            let argument = self.type_arguments_at(call, overload)[index];
            let term = tracer.scoped(call, Scope::Call(Term::at(call), tracer.signature_at(call)));
            let (origins, is_own) =
                tracer.origins(tracer.resolve_in(term, argument.parameter), &[], Side::Source, argument.ty);
            Provenance { part: argument.ty, origins, is_own }
        };
        Notes::capture(|| self.limits.budgeted(trace)).0
    }

    /// Whether `call` has the signature that `overload` declares, or failed with it among its candidates.
    pub fn tries_overload(&self, call: NodeRef<'p>, overload: Option<NodeRef<'p>>) -> bool {
        Notes::capture(|| self.limits.budgeted(|| self.attempted_signature(call, overload))).0.declaration == overload
    }

    /// The signature that `overload` declares, as `call` would instantiate it if there were no other.
    pub(super) fn forced_signature(&self, call: NodeRef<'p>, overload: NodeRef<'p>) -> Option<Sig<'p>> {
        let Callee::Signatures(signatures) = self.call(call).callee() else { return None };
        let only = signatures.iter().copied().find(|signature| signature.declaration == Some(overload))?;
        match self.call(call).choose_overload(&[only]) {
            (_, Some(Failure::Arguments(attempts))) => attempts.first().copied(),
            (signature, _) => Some(signature),
        }
    }
}

impl<'p> Tracer<'_, 'p> {
    /// A candidate that does not fit its constraint is dropped, and the constraint is inferred in its place.
    fn broken_constraints(&self, call: NodeRef<'p>) -> Vec<Root<'p>> {
        let signature = self.signature_at(call);
        let root = |argument: &super::TypeArgument<'p>| {
            let declaration = argument.parameter.parameter()?.symbol?.declarations().next()?;
            let Node::TypeParameter { constraint, .. } = declaration.kind() else { return None };
            let bound = self.scoped(declaration.opt(constraint)?, Scope::Call(Term::at(call), signature));
            let bound = self.noted(bound, OriginKind::Annotation, declaration, None);
            let wanted = argument.bound?;
            let (candidate, ty) = self.best_candidate(Term::at(call), signature, argument)?;
            let terms = [Some(candidate), Some(bound)];
            (!self.is_assignable(ty, wanted)).then_some(Root {
                value: call,
                types: (ty, wanted),
                relation: Relation::Assignable,
                terms,
            })
        };
        self.type_arguments_in(signature).iter().filter_map(root).collect()
    }
}
