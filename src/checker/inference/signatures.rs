//! Inferring the type arguments of one signature from another.

use super::{Context, InferFrom};
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    /// A generic signature instantiated to suit `wanted`, whose own type parameters `outer` may be inferring.
    pub(in crate::checker) fn instantiate_for(
        &self,
        signature: Sig<'p>,
        wanted: Sig<'p>,
        outer: Option<&'p Context<'p>>,
    ) -> Sig<'p> {
        let context = self.new_context(signature.generics(), Some(signature));
        let supplier =
            outer.map_or(wanted, |outer| self.instantiate_signature(wanted, self.mapper_for_parameters(wanted, outer)));
        self.each_parameter_pair(supplier, signature, &mut |source, target| {
            self.inference(context).infer(source, target, InferFrom::Argument)
        });
        if outer.is_none() {
            self.each_result_pair(wanted, signature, &mut |source, target| {
                self.inference(context).infer(source, target, InferFrom::ExpectedResult)
            });
        }
        self.signature_instance(signature, self.inference(context).type_arguments())
    }

    /// Reading the parameters of `signature` fixes what they mention, except for `...args: T`.
    pub(in crate::checker) fn mapper_for_parameters(&self, signature: Sig<'p>, context: &'p Context<'p>) -> Mapper<'p> {
        let has_generic_rest = self.parameters_of(signature).rest_type().is_some_and(|rest| rest.is(Flags::PARAMETER));
        self.store.alloc(if has_generic_rest { Mapping::Peeking(context) } else { Mapping::Fixing(context) })
    }

    pub(in crate::checker) fn each_parameter_pair(
        &self,
        source: Sig<'p>,
        target: Sig<'p>,
        visit: &mut dyn FnMut(Ty<'p>, Ty<'p>),
    ) {
        let target_rest = self.parameters_of(target).rest_type();
        let fixed = self.parameters_of(target).count() - usize::from(target_rest.is_some());
        let count = if self.parameters_of(source).rest_type().is_some() {
            fixed
        } else {
            fixed.min(self.parameters_of(source).count())
        };
        if let Some((from, to)) = self.parameters_of(source).this_type().zip(self.parameters_of(target).this_type()) {
            visit(from, to);
        }
        let at = |signature, position| self.parameters_of(signature).type_at(position).unwrap_or(self.known.any);
        (0..count).for_each(|position| visit(at(source, position), at(target, position)));
        if let Some(rest) = target_rest {
            visit(self.parameters_of(source).rest_at(count), rest);
        }
    }

    pub(in crate::checker) fn each_result_pair(
        &self,
        source: Sig<'p>,
        target: Sig<'p>,
        visit: &mut dyn FnMut(Ty<'p>, Ty<'p>),
    ) {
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
