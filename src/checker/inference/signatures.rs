//! Inferring the type arguments of one signature from another.

use super::{Context, InferFrom};
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    /// A generic signature instantiated to suit `wanted`, whose own type parameters `outer` may be inferring.
    pub fn instantiate_for(&self, signature: Sig<'p>, wanted: Sig<'p>, outer: Option<&'p Context<'p>>) -> Sig<'p> {
        let context = self.new_context(signature.generics(), Some(signature));
        let supplier =
            outer.map_or(wanted, |outer| self.instantiate_signature(wanted, self.mapper_for_parameters(wanted, outer)));
        self.each_parameter_pair(supplier, signature, &mut |source, target| {
            self.infer(context, source, target, InferFrom::Argument)
        });
        if outer.is_none() {
            self.each_result_pair(wanted, signature, &mut |source, target| {
                self.infer(context, source, target, InferFrom::ExpectedResult)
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
