//! Iterables and generators.

use crate::checker::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pace {
    Sync,
    Async,
}

impl Pace {
    pub fn of(function: NodeRef<'_>) -> Pace {
        if function.has(Modifiers::ASYNC) { Pace::Async } else { Pace::Sync }
    }

    /// The library's interfaces whose type arguments are what they yield, return and take.
    fn interfaces(self) -> [Global; 5] {
        match self {
            Pace::Sync => [
                Global::Generator,
                Global::Iterable,
                Global::Iterator,
                Global::IterableIterator,
                Global::IteratorObject,
            ],
            Pace::Async => [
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

impl<'p> Checker<'p> {
    /// The type of each value that a loop or a spread gets from `ty`.
    pub fn iterated_type(&self, ty: Ty<'p>, pace: Pace) -> Ty<'p> {
        if ty.is(Flags::NEVER) {
            return ty;
        }
        self.iteration(ty, pace)
            .map(|iteration| iteration.yields)
            .or_else(|| self.index_value(ty, self.known.number))
            .unwrap_or(self.known.any)
    }

    pub fn iteration(&self, ty: Ty<'p>, pace: Pace) -> Option<Iteration<'p>> {
        if ty.is(Flags::ANY) {
            return Some(Iteration { yields: ty, returns: ty, next: ty });
        }
        self.expressions.iterations.get_or((ty, pace), || {
            if ty.is(Flags::UNION) {
                return self.joint_iteration(
                    &ty.alternatives().map(|member| self.iteration(member, pace)).collect::<Option<Vec<_>>>()?,
                );
            }
            let own = self.by_arguments(ty, pace).or_else(|| self.by_protocol(ty, pace));
            match pace {
                Pace::Sync => own,
                Pace::Async => own
                    .or_else(|| self.iteration(ty, Pace::Sync))
                    .map(|found| Iteration { yields: self.awaited(found.yields), ..found }),
            }
        })
    }

    fn joint_iteration(&self, all: &[Iteration<'p>]) -> Option<Iteration<'p>> {
        (!all.is_empty()).then(|| Iteration {
            yields: self.union_of(all.iter().map(|one| one.yields)),
            returns: self.union_of(all.iter().map(|one| one.returns)),
            next: self.intersection_of(all.iter().map(|one| one.next)),
        })
    }

    fn by_arguments(&self, ty: Ty<'p>, pace: Pace) -> Option<Iteration<'p>> {
        if pace == Pace::Sync && self.is_array_or_tuple(ty) {
            let yields = self.array_element(ty).or_else(|| self.elements_between(ty, 0, 0)).unwrap_or(self.known.never);
            return Some(Iteration { yields, returns: self.known.undefined, next: self.known.unknown });
        }
        let arguments =
            pace.interfaces().into_iter().any(|global| self.is_global(ty, global)).then(|| self.arguments(ty))?;
        let at = |position: usize| arguments.get(position).copied().unwrap_or(self.known.any);
        Some(Iteration { yields: at(0), returns: at(1), next: at(2) })
    }

    fn by_protocol(&self, ty: Ty<'p>, pace: Pace) -> Option<Iteration<'p>> {
        let method =
            self.type_of_property_named(ty, if pace == Pace::Sync { Atom::ITERATOR } else { Atom::ASYNC_ITERATOR })?;
        self.of_iterator(self.result_of(method)?, pace)
    }

    fn result_of(&self, method: Ty<'p>) -> Option<Ty<'p>> {
        let signatures = self.signatures(method, Invoke::Call);
        if signatures.is_empty() {
            return method.is(Flags::ANY).then_some(method);
        }
        Some(self.intersection_of(signatures.iter().map(|&signature| self.return_type(signature))))
    }

    fn of_iterator(&self, iterator: Ty<'p>, pace: Pace) -> Option<Iteration<'p>> {
        if iterator.is(Flags::ANY) {
            return self.iteration(iterator, pace);
        }
        self.by_arguments(iterator, pace).or_else(|| {
            let method = self.type_of_property_named(iterator, Atom::NEXT)?;
            let result =
                if pace == Pace::Async { self.awaited(self.result_of(method)?) } else { self.result_of(method)? };
            let value_when = |done: Ty<'p>| {
                let cases = self.filter_union(result, |case| {
                    self.is_assignable(done, self.type_of_member(case, Atom::DONE).unwrap_or(self.known.false_))
                });
                self.type_of_member(cases, Atom::VALUE).unwrap_or(self.known.never)
            };
            let next = self.signatures(method, Invoke::Call).first().and_then(|&signature| self.type_at(signature, 0));
            Some(Iteration {
                yields: value_when(self.known.false_),
                returns: value_when(self.known.true_),
                next: next.unwrap_or(self.known.unknown),
            })
        })
    }

    /// What a generator function with this return type may yield, return and be sent.
    pub fn generator_iteration(&self, ty: Ty<'p>, pace: Pace) -> Option<Iteration<'p>> {
        let of_member = |member| {
            self.by_arguments(member, pace)
                .or_else(|| self.by_protocol(member, pace))
                .or_else(|| self.of_iterator(member, pace))
        };
        self.joint_iteration(
            &ty.alternatives().filter(|member| !member.is(Flags::ANY)).filter_map(of_member).collect::<Vec<_>>(),
        )
    }

    pub fn generator_of(&self, iteration: Iteration<'p>, pace: Pace) -> Ty<'p> {
        let settle = |ty| if pace == Pace::Async { self.awaited(ty) } else { ty };
        self.global_instance(
            pace.interfaces()[0],
            &[settle(iteration.yields), settle(iteration.returns), iteration.next],
        )
    }

    /// What `yield operand`, or `yield* operand`, hands to the consumer.
    pub fn yielded_type(&self, operand: Ty<'p>, delegate: bool, pace: Pace) -> Ty<'p> {
        let ty = if delegate { self.iterated_type(operand, pace) } else { operand };
        if pace == Pace::Async { self.awaited(ty) } else { ty }
    }

    pub(super) fn check_yield(&self, node: NodeRef<'p>, delegate: Option<NodeRef<'p>>) -> Ty<'p> {
        let result = node.enclosing_function().and_then(|function| {
            let pace = Pace::of(function);
            match delegate {
                Some(inner) => Some(self.iteration(self.type_of_expression(inner), pace)?.returns),
                None => Some(self.generator_iteration(self.contextual_return_type(function)?, pace)?.next),
            }
        });
        result.unwrap_or(self.known.any)
    }
}
