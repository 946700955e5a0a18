//! Type inference. This file keeps the candidates and picks among them; `matching` finds them.

mod choice;
mod composites;
mod lists;
mod matching;
mod modes;
mod objects;
mod rank;
mod reverse;
mod signatures;

pub use rank::InferFrom;

use self::rank::Rank;
use super::prelude::*;

/// What has been found for one type parameter.
#[derive(Clone, Copy, Default)]
pub struct Evidence<'p> {
    covariant: &'p [Ty<'p>],
    contravariant: &'p [Ty<'p>],
    rank: Option<Rank>,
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
        self.rank.is_some_and(Rank::combines)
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
                    self.infer(context, ty, wanted, InferFrom::Argument);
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
}
