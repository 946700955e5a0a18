//! Why a source does not fit a target: a second walk, made only for findings, down to the parameter that is too narrow.

use rustc_hash::FxHashSet;

use super::signatures::{ParameterPair, are_instances_of_one};
use crate::checker::prelude::*;
use crate::checker::{Mode, Strictness};

/// The pairs of types that one explanation may look at, and how deep it may go.
const MAX_PAIRS: usize = 500;
const MAX_PATH: usize = 24;

#[derive(Clone, Copy)]
pub enum Hop {
    Property(Atom),
    Parameter(Atom),
    Return,
    Index,
    Element(usize),
    TypeArgument { declaration: Atom, parameter: Atom },
}

/// A parameter, and the type that it has in this comparison.
#[derive(Clone, Copy)]
pub struct Party<'p> {
    pub parameter: Option<Prop<'p>>,
    pub ty: Ty<'p>,
}

#[derive(Default)]
pub struct Explanation<'p> {
    pub path: Vec<Hop>,
    /// The parameter that is too narrow, and the one that it has to stand in for.
    pub parties: Option<(Party<'p>, Party<'p>)>,
}

struct Search<'c, 'p> {
    checker: &'c Checker<'p>,

    seen: FxHashSet<(Ty<'p>, Ty<'p>)>,
    max_path: usize,
    found: Explanation<'p>,
}

impl<'p> Checker<'p> {
    /// Tries short paths first: in a cycle of types, the first member that fails is often the long way round.
    pub fn explain(&self, source: Ty<'p>, target: Ty<'p>) -> Explanation<'p> {
        let attempt = |max_path| {
            let mut search =
                Search { checker: self, seen: FxHashSet::default(), max_path, found: Explanation::default() };
            search.types(source, target).then_some(search.found)
        };
        [1, 2, 3, 5, 8, MAX_PATH].into_iter().find_map(attempt).unwrap_or_default()
    }
}

impl<'p> Search<'_, 'p> {
    fn through(&mut self, hop: Hop, next: impl FnOnce(&mut Self) -> bool) -> bool {
        self.found.path.push(hop);
        let is_found = self.found.path.len() <= self.max_path && next(self);
        if !is_found {
            self.found.path.pop();
        }
        is_found
    }

    fn types(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        let (source, target) =
            (checker.normalized(checker.settled_literal(source), false), checker.normalized(target, true));
        if checker.is_assignable(source, target) || self.seen.len() >= MAX_PAIRS || !self.seen.insert((source, target))
        {
            return false;
        }
        if source.is(Flags::UNION) {
            return source.alternatives().any(|member| self.types(member, target));
        }
        if target.is(Flags::COMPOSITE) {
            return target.constituents().iter().any(|&member| self.types(source, member));
        }
        if source.is(Flags::INSTANTIABLE) {
            return checker.constraint(source).is_some_and(|bound| self.types(bound, target));
        }
        source.is(Flags::OBJECT | Flags::INTERSECTION) && target.is(Flags::OBJECT) && self.objects(source, target)
    }

    fn objects(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        if let Some(element) = checker.array_element(target).filter(|_| checker.is_array_or_tuple(source)) {
            return checker
                .index_value(source, checker.known.number)
                .is_some_and(|offered| self.through(Hop::Index, |search| search.types(offered, element)));
        }
        let pairs = checker.arguments(source).items().iter().zip(checker.arguments(target).items()).enumerate();
        if source.tuple().is_some() && target.tuple().is_some() {
            return pairs
                .clone()
                .any(|(at, (&from, &to))| self.through(Hop::Element(at), |search| search.types(from, to)));
        }
        // The library's containers only pass on what their arguments do.
        let library = target.symbol().filter(|symbol| {
            source.shares_target(target) && symbol.declarations().all(|node| node.file.is_declaration)
        });
        if let Some((symbol, reference)) = library.zip(target.reference()) {
            for (at, (&from, &to)) in pairs {
                let parameter =
                    reference.target.parameters[at].parameter().map_or(Atom::EMPTY, |parameter| parameter.name);
                if self
                    .through(Hop::TypeArgument { declaration: symbol.name, parameter }, |search| search.types(from, to))
                {
                    return true;
                }
            }
        }
        let wanted = checker.properties(target);
        if wanted.iter().any(|property| !property.is_optional() && checker.property(source, property.name).is_none()) {
            return false;
        }
        [Invoke::Call, Invoke::Construct].into_iter().any(|invoke| self.signature_lists(source, target, invoke))
            || wanted.iter().any(|&property| {
                checker.property(source, property.name).is_some_and(|offered| {
                    self.through(Hop::Property(property.name), |search| {
                        search.types(checker.type_of_property(offered), checker.type_of_property(property))
                    })
                })
            })
            || checker.indexes(target).iter().any(|index| match checker.applicable_index(source, index.key) {
                Some(offered) => self.through(Hop::Index, |search| search.types(offered.value, index.value)),
                None => checker.properties(source).iter().any(|&offered| {
                    self.through(Hop::Property(offered.name), |search| {
                        search.types(checker.type_of_property(offered), index.value)
                    })
                }),
            })
    }

    fn signature_lists(&mut self, source: Ty<'p>, target: Ty<'p>, invoke: Invoke) -> bool {
        let checker = self.checker;
        let (sources, targets) = (checker.signatures(source, invoke), checker.signatures(target, invoke));
        let mut erased = |source, target| self.signatures(checker.erased(source), checker.erased(target), None);
        match (sources, targets) {
            _ if are_instances_of_one(source, target) => {
                sources.iter().zip(targets).any(|(&source, &target)| erased(source, target))
            }
            (&[source], &[target]) => self.signatures(source, target, None),
            _ => targets.iter().any(|&target| {
                let is_met = sources.iter().any(|&source| {
                    checker.is_assignable(
                        checker.type_of_signature(checker.erased(source)),
                        checker.type_of_signature(checker.erased(target)),
                    )
                });
                !is_met && sources.iter().any(|&source| erased(source, target))
            }),
        }
    }

    /// For two callbacks, `owners` is the pair of parameters that they are the types of.
    fn signatures(&mut self, source: Sig<'p>, target: Sig<'p>, owners: Option<(Party<'p>, Party<'p>)>) -> bool {
        let checker = self.checker;
        let (source, target) = checker.unify_generics(source, target);
        let is_checked = owners.is_some() || checker.strictness(target) == Strictness::Contravariant;
        // In the method tier, a function type that fails is only the way to the method that made it fail.
        let is_method = matches!(
            target.declaration.and_then(NodeRef::function_kind),
            Some(FunctionKind::Method | FunctionKind::Constructor)
        );
        let is_culprit = owners.is_none() && (checker.mode != Mode::Methods || is_method);
        let party = |parameter, ty| Party { parameter, ty };
        if let Some((from, to)) = checker.this_type(source).zip(checker.this_type(target)).filter(|_| is_checked)
            && self.through(Hop::Parameter(Atom::THIS), |search| {
                search.parameters(party(source.this.get(), from), party(target.this.get(), to), is_culprit)
            })
        {
            return true;
        }
        let pairs: Vec<ParameterPair<'p>> =
            checker.parameter_pairs(source, target).filter(|pair| pair.source != pair.target).collect();
        let in_parameters = pairs.iter().any(|pair| {
            let narrow = party(checker.parameter_at(source, pair.position), pair.source);
            let wide = party(checker.parameter_at(target, pair.position), pair.target);
            let name = narrow.parameter.map_or(Atom::EMPTY, |parameter| parameter.name);
            self.through(Hop::Parameter(name), |search| {
                match checker.callbacks(source, target, pair).filter(|_| owners.is_none()) {
                    Some((from, to)) => {
                        search.signatures(to, from, Some((narrow, wide)).filter(|_| is_checked && is_culprit))
                    }
                    None => {
                        (is_checked || !checker.is_assignable(pair.source, pair.target))
                            && search.parameters(narrow, wide, is_checked && is_culprit)
                    }
                }
            })
        });
        let (offered, wanted) = (checker.return_type(source), checker.return_type(target));
        if in_parameters || wanted.is(Flags::VOID) {
            return in_parameters;
        }
        if owners.is_some() && !checker.is_assignable(offered, wanted) && checker.is_assignable(wanted, offered) {
            self.found.parties = owners;
            return true;
        }
        self.through(Hop::Return, |search| search.types(offered, wanted))
    }

    fn parameters(&mut self, narrow: Party<'p>, wide: Party<'p>, is_culprit: bool) -> bool {
        let checker = self.checker;
        if checker.is_assignable(wide.ty, narrow.ty) {
            return false;
        }
        if is_culprit && checker.is_assignable(narrow.ty, wide.ty) {
            self.found.parties = Some((narrow, wide));
            return true;
        }
        self.types(wide.ty, narrow.ty) || self.types(narrow.ty, wide.ty)
    }
}
