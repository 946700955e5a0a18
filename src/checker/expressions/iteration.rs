//! Iterables and generators.

use crate::checker::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Asyncness {
    Sync,
    Async,
}

impl Asyncness {
    pub fn of(function: NodeRef<'_>) -> Asyncness {
        if function.has(Modifiers::ASYNC) { Asyncness::Async } else { Asyncness::Sync }
    }

    /// The library's interfaces whose type arguments are what they yield, return and take.
    fn interfaces(self) -> [Global; 5] {
        match self {
            Asyncness::Sync => [
                Global::Generator,
                Global::Iterable,
                Global::Iterator,
                Global::IterableIterator,
                Global::IteratorObject,
            ],
            Asyncness::Async => [
                Global::AsyncGenerator,
                Global::AsyncIterable,
                Global::AsyncIterator,
                Global::AsyncIterableIterator,
                Global::AsyncIteratorObject,
            ],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Iteration<'p> {
    pub yields: Ty<'p>,
    pub returns: Ty<'p>,
    pub next: Ty<'p>,
}

/// A type that is looped over or spread, or that a generator returns.
#[derive(Clone, Copy)]
pub struct Iterable<'c, 'p> {
    checker: &'c Checker<'p>,
    ty: Ty<'p>,
}

impl<'p> Iterable<'_, 'p> {
    /// The type of each value that a loop or a spread gets from `ty`.
    pub fn element(self, asyncness: Asyncness) -> Ty<'p> {
        let Iterable { checker, ty } = self;
        if ty.is(Flags::NEVER) {
            return ty;
        }
        self.iteration(asyncness)
            .map(|iteration| iteration.yields)
            .or_else(|| checker.indexes_of(ty).value(checker.known.number))
            .unwrap_or(checker.known.any)
    }

    pub fn iteration(self, asyncness: Asyncness) -> Option<Iteration<'p>> {
        let Iterable { checker, ty } = self;
        if ty.is(Flags::ANY) {
            return Some(Iteration { yields: ty, returns: ty, next: ty });
        }
        checker.expressions.iterations.get_or((ty, asyncness), || {
            if ty.is(Flags::UNION) {
                return checker.joint_iteration(
                    &ty.union_members()
                        .map(|member| checker.iterable(member).iteration(asyncness))
                        .collect::<Option<Vec<_>>>()?,
                );
            }
            let own = self.by_arguments(asyncness).or_else(|| self.by_protocol(asyncness));
            match asyncness {
                Asyncness::Sync => own,
                Asyncness::Async => own
                    .or_else(|| self.iteration(Asyncness::Sync))
                    .map(|found| Iteration { yields: checker.awaited(found.yields), ..found }),
            }
        })
    }

    fn by_arguments(self, asyncness: Asyncness) -> Option<Iteration<'p>> {
        let Iterable { checker, ty } = self;
        if asyncness == Asyncness::Sync && checker.is_array_or_tuple(ty) {
            let yields = checker
                .array_element(ty)
                .or_else(|| checker.elements_of(ty).between(0, 0))
                .unwrap_or(checker.known.never);
            return Some(Iteration { yields, returns: checker.known.undefined, next: checker.known.unknown });
        }
        let arguments = asyncness
            .interfaces()
            .into_iter()
            .any(|global| checker.is_global(ty, global))
            .then(|| checker.arguments(ty))?;
        let at = |position: usize| arguments.get(position).copied().unwrap_or(checker.known.any);
        Some(Iteration { yields: at(0), returns: at(1), next: at(2) })
    }

    fn by_protocol(self, asyncness: Asyncness) -> Option<Iteration<'p>> {
        let Iterable { checker, ty } = self;
        let method = checker.type_of_property_named(
            ty,
            if asyncness == Asyncness::Sync { Atom::ITERATOR } else { Atom::ASYNC_ITERATOR },
        )?;
        checker.iterable(checker.result_of(method)?).of_iterator(asyncness)
    }

    fn of_iterator(self, asyncness: Asyncness) -> Option<Iteration<'p>> {
        let Iterable { checker, ty: iterator } = self;
        if iterator.is(Flags::ANY) {
            return self.iteration(asyncness);
        }
        self.by_arguments(asyncness).or_else(|| {
            let method = checker.type_of_property_named(iterator, Atom::NEXT)?;
            let result = if asyncness == Asyncness::Async {
                checker.awaited(checker.result_of(method)?)
            } else {
                checker.result_of(method)?
            };
            let value_when = |done: Ty<'p>| {
                let cases = checker.filter_union(result, |case| {
                    checker
                        .is_assignable(done, checker.type_of_member(case, Atom::DONE).unwrap_or(checker.known.false_))
                });
                checker.type_of_member(cases, Atom::VALUE).unwrap_or(checker.known.never)
            };
            let next = checker
                .signatures(method, SignatureKind::Call)
                .first()
                .and_then(|&signature| checker.parameters_of(signature).type_at(0));
            Some(Iteration {
                yields: value_when(checker.known.false_),
                returns: value_when(checker.known.true_),
                next: next.unwrap_or(checker.known.unknown),
            })
        })
    }

    /// What a generator function with this return type may yield, return and be sent.
    pub fn as_generator(self, asyncness: Asyncness) -> Option<Iteration<'p>> {
        let Iterable { checker, ty } = self;
        let of_member = |member| {
            checker
                .iterable(member)
                .by_arguments(asyncness)
                .or_else(|| checker.iterable(member).by_protocol(asyncness))
                .or_else(|| checker.iterable(member).of_iterator(asyncness))
        };
        checker.joint_iteration(
            &ty.union_members().filter(|member| !member.is(Flags::ANY)).filter_map(of_member).collect::<Vec<_>>(),
        )
    }

    /// What `yield operand`, or `yield* operand`, hands to the consumer.
    pub fn yielded(self, delegate: bool, asyncness: Asyncness) -> Ty<'p> {
        let Iterable { checker, ty: operand } = self;
        let ty = if delegate { self.element(asyncness) } else { operand };
        if asyncness == Asyncness::Async { checker.awaited(ty) } else { ty }
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub(in crate::checker) fn iterable(&self, ty: Ty<'p>) -> Iterable<'_, 'p> {
        Iterable { checker: self, ty }
    }

    fn joint_iteration(&self, all: &[Iteration<'p>]) -> Option<Iteration<'p>> {
        (!all.is_empty()).then(|| Iteration {
            yields: self.union_of(all.iter().map(|one| one.yields)),
            returns: self.union_of(all.iter().map(|one| one.returns)),
            next: self.intersection_of(all.iter().map(|one| one.next)),
        })
    }

    fn result_of(&self, method: Ty<'p>) -> Option<Ty<'p>> {
        let signatures = self.signatures(method, SignatureKind::Call);
        if signatures.is_empty() {
            return method.is(Flags::ANY).then_some(method);
        }
        Some(self.intersection_of(signatures.iter().map(|&signature| self.return_type(signature))))
    }

    pub(in crate::checker) fn generator_of(&self, iteration: Iteration<'p>, asyncness: Asyncness) -> Ty<'p> {
        let settle = |ty| if asyncness == Asyncness::Async { self.awaited(ty) } else { ty };
        self.global_instance(
            asyncness.interfaces()[0],
            &[settle(iteration.yields), settle(iteration.returns), iteration.next],
        )
    }

    pub(in crate::checker) fn check_yield(&self, node: NodeRef<'p>, delegate: Option<NodeRef<'p>>) -> Ty<'p> {
        let result = node.enclosing_function().and_then(|function| {
            let asyncness = Asyncness::of(function);
            match delegate {
                Some(inner) => Some(self.iterable(self.type_of_expression(inner)).iteration(asyncness)?.returns),
                None => Some(
                    self.iterable(self.function_expression(function).contextual_return_type()?)
                        .as_generator(asyncness)?
                        .next,
                ),
            }
        });
        result.unwrap_or(self.known.any)
    }
}
