//! What a type parameter stands for in one call or one conditional type.
//!
//! - Answers: `new_context`, then `inference(context)` to add candidates and read the results.
//! - Asks: the relation, members, operators and variance; contextual types, for the members of a literal.
//!
//! A `Context` holds the state of one inference. A `Matcher` finds candidates, and its `Trail` keeps it from going
//! round in circles. `rank` says which candidates count, `merging` makes one type of several, and `choice` decides.

mod choice;
mod composites;
mod lists;
mod matching;
mod merging;
mod modes;
mod objects;
mod rank;
mod reverse;
mod signatures;
mod trail;

pub use rank::InferFrom;

use self::rank::Rank;
use super::prelude::*;

/// What has been found for one type parameter.
#[derive(Clone, Copy, Default)]
pub struct Candidates<'p> {
    covariant: &'p [Ty<'p>],
    contravariant: &'p [Ty<'p>],
    rank: Option<Rank>,
    other_modes: modes::OtherModes<'p>,
    /// Some candidate came from inside a larger type, where literals are not widened.
    is_nested: bool,
    /// Some candidates came from the members of a union, which the compiler may have in another order.
    is_unordered: bool,
    is_fixed: bool,
    inferred: Option<Ty<'p>>,
    /// For `...args: T`, how many arguments there are.
    arity: Option<usize>,
}

impl Candidates<'_> {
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
    pub candidates: &'p [Cell<Candidates<'p>>],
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
    outer_return_mapper: Lazy<Mapper<'p>>,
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

    fn update(&self, index: usize, change: impl FnOnce(&mut Candidates<'p>)) {
        let mut found = self.candidates[index].get();
        change(&mut found);
        self.candidates[index].set(found);
    }

    /// From now on, conclusions also rest on what the running computation has looked at.
    fn absorb_notes(&self) {
        self.notes.set(self.notes.get() | Noted::by_product(()).notes());
    }

    fn forget_choices(&self) {
        (0..self.candidates.len())
            .for_each(|index| self.update(index, |found| found.inferred = found.inferred.filter(|_| found.is_fixed)));
    }

    pub fn has_candidates(&self) -> bool {
        self.candidates.iter().any(|found| found.get().has_candidates())
    }

    pub fn set_arity(&self, parameter: Ty<'p>, arity: Option<usize>) {
        if let Some(index) = self.index_of(parameter) {
            self.update(index, |found| found.arity = arity);
        }
    }
}

/// One inference under way: the entry to finding its candidates and to reading its results.
#[derive(Clone, Copy)]
pub struct Inference<'c, 'p> {
    checker: &'c Checker<'p>,
    context: &'p Context<'p>,
}

impl<'p> Inference<'_, 'p> {
    /// Maps to what `context` has inferred so far, without fixing anything in it.
    pub fn snapshot(self) -> Mapper<'p> {
        let Inference { checker, context } = self;
        checker.store.alloc(Mapping::Fixing(checker.context_with(
            context.parameters,
            context.candidates.iter().map(Cell::get),
            context.signature,
            true,
        )))
    }

    /// What a nested call may assume of this one's parameters when it looks at its own contextual type. All such calls
    /// go by what was known at the first.
    pub fn outer_return_mapper(self) -> Mapper<'p> {
        let Inference { checker, context } = self;
        lazily(&context.outer_return_mapper, || {
            let found = context.candidates.iter().map(Cell::get);
            let copy = checker.context_with(context.parameters, found, context.signature, false);
            checker.store.merge(context.return_mapper.get(), checker.store.alloc(Mapping::Fixing(copy)))
        })
    }

    /// Maps just those parameters that have candidates.
    pub fn inferred_part(self) -> Option<Mapper<'p>> {
        let Inference { checker, context } = self;
        let found = || {
            context
                .parameters
                .iter()
                .zip(context.candidates.iter().map(Cell::get))
                .filter(|(_, found)| found.has_candidates())
        };
        let parameters = checker.store.collect(found().map(|(&parameter, _)| parameter));
        (!parameters.is_empty()).then(|| {
            checker.store.alloc(Mapping::Fixing(checker.context_with(
                parameters,
                found().map(|pair| pair.1),
                context.signature,
                false,
            )))
        })
    }

    pub fn fix(self, parameter: Ty<'p>) -> Ty<'p> {
        let Inference { checker, context } = self;
        let Some(index) = context.index_of(parameter) else { return parameter };
        if !context.candidates[index].get().is_fixed {
            for &(member, ty) in context.typed_members.take() {
                if let Some(wanted) = checker.context_of(member).unconstrained_type() {
                    self.infer(ty, wanted, InferFrom::Argument);
                }
            }
            context.forget_choices();
            context.update(index, |found| found.is_fixed = true);
        }
        self.type_argument(index)
    }

    pub fn peek(self, parameter: Ty<'p>) -> Ty<'p> {
        let context = self.context;
        context.index_of(parameter).map_or(parameter, |index| self.type_argument(index))
    }

    pub fn type_arguments(self) -> Types<'p> {
        let Inference { checker, context } = self;
        checker.store.collect_types((0..context.parameters.len()).map(|index| self.type_argument(index)))
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub(super) fn inference(&self, context: &'p Context<'p>) -> Inference<'_, 'p> {
        Inference { checker: self, context }
    }

    pub(super) fn new_context(&self, parameters: &'p [Ty<'p>], signature: Option<Sig<'p>>) -> &'p Context<'p> {
        self.context_with(parameters, parameters.iter().map(|_| Candidates::default()), signature, false)
    }

    pub(super) fn new_call_context(&self, call: NodeRef<'p>, signature: Sig<'p>) -> &'p Context<'p> {
        let context = self.new_context(signature.generics(), Some(signature));
        context.defaults_to_any.set(call.is_in_javascript());
        context
    }

    fn context_with(
        &self,
        parameters: &'p [Ty<'p>],
        found: impl Iterator<Item = Candidates<'p>>,
        signature: Option<Sig<'p>>,
        is_snapshot: bool,
    ) -> &'p Context<'p> {
        let mut found = found;
        let found =
            self.store.arena.alloc_slice_fill_with(parameters.len(), |_| Cell::new(found.next().unwrap_or_default()));
        let (outer, return_mapper, skipped_generic_function, adopted, typed_members) = Default::default();
        self.store.alloc(Context {
            parameters,
            candidates: found,
            signature,
            is_snapshot,
            defaults_to_any: Cell::new(false),
            outer,
            return_mapper,
            outer_return_mapper: Lazy::empty(),
            skipped_generic_function,
            adopted,
            typed_members,
            notes: Cell::new(Noted::by_product(()).notes()),
        })
    }
}
