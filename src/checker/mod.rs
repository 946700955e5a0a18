//! A lazy structural type checker with the compiler's semantics and a `Mode`.
//!
//! Invariants:
//! - A checker belongs to one thread. Its types live in an arena and are compared by address.
//! - Every method takes `&self`; caches sit in cells, and none is borrowed across a call.
//! - What cannot be decided is a type of its own (`Known::unresolved`, `Known::too_complex`). It passes wherever `any`
//!   would, and leaves a note that makes the answer undecided.

mod calls;
mod constraints;
mod contextual;
mod cycles;
mod declared;
mod digest;
mod display;
mod expressions;
mod inference;
mod instantiate;
mod jsx;
mod known;
mod limits;
mod members;
mod model;
mod names;
mod narrowing;
mod operators;
pub mod origins;
pub mod positions;
mod relation;
mod siblings;
mod sites;
mod trace;
pub mod trial;
mod variance;
mod widening;

use bumpalo::Bump;

pub use display::Binding;

pub use model::*;
pub use operators::printable_name;
pub use sites::{ErrorKind, SiteError, Verdict, code};
pub use variance::Measured;

use crate::discover::CheckOptions;
use crate::program::{Environment, Origin};
use crate::syntax::FunctionKind;

/// How parameters are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Bivariantly, everywhere.
    Loose,
    /// Contravariantly, unless the target is a method or a constructor.
    Strict,
    /// Contravariantly in the repository's own methods and constructors too.
    Methods,
}

pub struct Checker<'p> {
    pub environment: Environment<'p>,
    pub options: &'p CheckOptions,
    pub mode: Mode,
    pub known: known::Known<'p>,
    pub store: Store<'p>,
    pub limits: limits::Limits,
    cycles: cycles::Cycles,
    tracer: trace::Tracer,
    names: names::NameState<'p>,
    declared: declared::DeclaredState<'p>,
    operators: operators::OperatorState<'p>,
    instances: instantiate::InstanceState<'p>,
    constraints: constraints::ConstraintState<'p>,
    members: members::MemberState<'p>,
    relations: relation::RelationState,
    explanations: relation::Explanations<'p>,
    variance: variance::VarianceState<'p>,
    expressions: expressions::ExpressionState<'p>,
    contexts: contextual::ContextState<'p>,
    calls: calls::CallState<'p>,
    flow: narrowing::FlowState<'p>,
    siblings: siblings::SiblingState<'p>,
}

/// How the parameters of a target signature are compared in this mode.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strictness {
    Contravariant,
    Bivariant,
    /// Bivariant here, and contravariant in the next stricter mode.
    Provisional,
}

impl<'p> Checker<'p> {
    pub fn new(environment: Environment<'p>, mode: Mode, arena: &'p Bump) -> Checker<'p> {
        let store = Store::new(arena);
        let checker = Checker {
            environment,
            options: environment.options,
            mode,
            known: known::Known::new(&store, environment.options),
            store,
            limits: limits::Limits::new(mode, environment.program.interrupt.clone()),
            cycles: Default::default(),
            tracer: Default::default(),
            names: Default::default(),
            declared: Default::default(),
            operators: Default::default(),
            instances: Default::default(),
            constraints: Default::default(),
            members: Default::default(),
            relations: Default::default(),
            explanations: Default::default(),
            variance: Default::default(),
            expressions: Default::default(),
            contexts: Default::default(),
            calls: Default::default(),
            flow: Default::default(),
            siblings: Default::default(),
        };
        checker.register_known_unions();
        checker.merge_augmentations();
        checker
    }

    fn strictness(&self, target: Sig<'p>) -> Strictness {
        match (self.mode, self.method_strictness(target)) {
            (Mode::Loose, Strictness::Contravariant) => Strictness::Provisional,
            (_, strictness) => strictness,
        }
    }

    /// `strictness`, except that under `--library-methods` an own function has to fit a library's method in full.
    fn strictness_between(&self, source: Sig<'p>, target: Sig<'p>) -> Strictness {
        let is_asked = || {
            self.environment.program.repository().library_methods
                && source.declaration.is_some_and(|node| node.file.origin == Origin::Own)
        };
        match (self.strictness(target), self.mode) {
            (Strictness::Bivariant, Mode::Methods) if is_asked() => Strictness::Contravariant,
            (Strictness::Bivariant, Mode::Strict) if is_asked() => Strictness::Provisional,
            (strictness, _) => strictness,
        }
    }

    /// `strictness`, leaving aside that `Mode::Loose` makes every signature bivariant.
    fn method_strictness(&self, target: Sig<'p>) -> Strictness {
        let method = target
            .declaration
            .filter(|_| !target.is(SigFlags::DETACHED))
            .filter(|node| matches!(node.function_kind(), Some(FunctionKind::Method | FunctionKind::Constructor)));
        match (self.mode, method.map(|method| method.file.origin)) {
            (_, None) | (Mode::Methods, Some(Origin::Own)) => Strictness::Contravariant,
            (Mode::Strict, Some(Origin::Own)) => Strictness::Provisional,
            (_, Some(_)) => Strictness::Bivariant,
        }
    }
}

/// What nearly every module of the checker uses.
mod prelude {
    pub(super) use std::cell::{Cell, RefCell};

    pub(super) use smallvec::smallvec;

    pub(super) use super::Checker;
    pub(super) use super::cycles::Question;
    pub(super) use super::known::Global;
    pub(super) use super::model::*;
    pub(super) use super::relation::Relation;
    pub(super) use crate::program::NodeRef;
    pub(super) use crate::syntax::{Atom, FunctionKind, List, Modifiers, Name, Node, SymbolFlags};
}
