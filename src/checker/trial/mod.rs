//! Widening one parameter on trial.
//!
//! - Answers: the `Widening` that a fault or a failed call asks for; `widen_declaration` and `widen_in_body`, for a
//!   checker that serves only trials; the methods that a method overrides.
//! - Asks: declarations, calls and the relation. No other module asks it.

mod overrides;
mod portable;

pub use portable::NodeAddress;

use self::portable::PortableType;
use super::calls::Failure;
use super::origins::Leaf;
use super::prelude::*;

/// A parameter of a function with a body, and the type to give it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Widening {
    pub parameter: NodeAddress,
    wide: PortableType,
}

pub enum PassedOn {
    /// It is not a call of a function with a body, so the failure stands.
    No,
    /// These widenings of the callee would let the call through.
    To(Vec<Widening>),
    /// The callee has a body, and the wide type cannot be tried on it.
    Untried,
}

impl<'p> Checker<'p> {
    /// The widening that would mend `leaf`. `None` where there is no body, or the wide type cannot be carried over.
    pub fn widening_for(&self, leaf: &Leaf<'p>) -> Option<Widening> {
        let parameter = leaf.narrow.declaration().filter(|&parameter| parameter.has_checked_body())?;
        // The site knows `Options<number>`, where the body of a generic class speaks of `Options<T>`.
        let inherited = leaf.wide.declaration().and_then(|wide| self.type_as_inherited(parameter, wide));
        self.widening(parameter, inherited.filter(|&ty| !self.accepts(parameter, ty)).unwrap_or(leaf.wide.ty))
    }

    /// Where the arguments go that a call fails on.
    pub fn passed_on(&self, call: NodeRef<'p>) -> PassedOn {
        let Some(arguments) = self.unfit_arguments(call) else { return PassedOn::No };
        let widening = |(parameter, given): (NodeRef<'p>, Ty<'p>)| {
            let given = self.in_terms_of_callee(call, parameter.parent(), given)?;
            let declared = self.type_per_argument(parameter)?;
            let kept = self.filter_union(declared, |member| !self.is_assignable(member, given));
            self.widening(parameter, self.union(&[given, kept]))
        };
        arguments.into_iter().map(widening).collect::<Option<_>>().map_or(PassedOn::Untried, PassedOn::To)
    }

    /// Each parameter that a call gives too wide a type, with that type. `None` unless it calls one function with a body.
    fn unfit_arguments(&self, call: NodeRef<'p>) -> Option<Vec<(NodeRef<'p>, Ty<'p>)>> {
        let is_plain = matches!(call.kind(), Node::Call { .. } | Node::New { .. });
        let Failure::Arguments(&[callee]) = is_plain.then(|| self.call(call).resolve().failure)?? else { return None };
        let parameters = self.parameters_of(callee);
        if parameters.this_type().is_some() || matches!(callee.source, SigSource::Union(_) | SigSource::Intersection(_))
        {
            return None;
        }
        let mut unfit = Vec::new();
        for (position, argument) in self.call(call).arguments().iter().enumerate() {
            let wanted = parameters.type_at(position).filter(|_| argument.implied.is_none())?;
            let given = self.check_in_context(argument.node, wanted, None, CheckMode::NORMAL);
            if !self.is_assignable(given, wanted) {
                // In `save({ name })` it is a property that would have to widen, and no parameter.
                let is_literal =
                    matches!(argument.node.kind(), Node::Object { .. } | Node::Array { .. } | Node::Function(_));
                unfit.push((
                    parameters.at(position)?.declaration.filter(|it| it.has_checked_body() && !is_literal)?,
                    given,
                ));
            }
        }
        (!unfit.is_empty()).then_some(unfit)
    }

    /// The caller's `Query<T>` is a `Query<U>` to a callee whose `U` stands for `T`. `None` where the type is generic,
    /// and the callee's type parameters do not simply stand for the caller's.
    fn in_terms_of_callee(&self, call: NodeRef<'p>, callee: NodeRef<'p>, given: Ty<'p>) -> Option<Ty<'p>> {
        if !given.has(Traits::OPEN) || callee.type_parameter_list().is_empty() {
            return Some(given);
        }
        let arguments = self.type_arguments_at(call, None);
        let generic = arguments.iter().filter(|argument| argument.ty.has(Traits::OPEN));
        let (from, to): (TyVec<'p>, TyVec<'p>) = generic.map(|argument| (argument.ty, argument.parameter)).unzip();
        let is_renaming = !from.is_empty() && from.iter().all(|ty| ty.is(Flags::PARAMETER));
        is_renaming
            .then(|| self.instantiate(given, self.store.map_many(self.store.types(&from), self.store.types(&to))))
    }

    /// Gives the parameter its wide type. Call this before any other question. False if the type could not be rebuilt.
    pub fn widen_declaration(&self, widening: &Widening) -> bool {
        let parameter = self.declaration(widening.parameter.find(self.environment.program));
        self.wide_type(widening).is_some_and(|wide| parameter.impose(wide))
    }

    /// Gives the wide type to the parameter's name within its function, and leaves the signature as it is. False if
    /// some answer rests on the narrow type already, or the wide one could not be rebuilt.
    pub fn widen_in_body(&self, widening: &Widening) -> bool {
        let symbol = self.symbol_of_declaration(widening.parameter.find(self.environment.program));
        let unread = symbol.zip(self.wide_type(widening)).filter(|(symbol, _)| !symbol.value.is_set());
        unread.map(|(symbol, wide)| symbol.value.set(Noted::given(wide))).is_some()
    }

    fn wide_type(&self, widening: &Widening) -> Option<Ty<'p>> {
        Notes::capture(|| self.limits.budgeted(|| self.import_type(&widening.wide))).0
    }

    fn widening(&self, parameter: NodeRef<'p>, argument: Ty<'p>) -> Option<Widening> {
        let wide = match parameter.has(Modifiers::REST) {
            true => self.type_per_argument(parameter).map(|_| self.array_of(argument))?,
            false if parameter.has(Modifiers::OPTIONAL) => self.or_undefined(argument),
            false => argument,
        };
        Some(Widening { parameter: NodeAddress::of(parameter), wide: self.export_type(wide)? })
    }

    /// What `parameter` takes as one argument. `None` for a rest parameter that is no plain array.
    fn type_per_argument(&self, parameter: NodeRef<'p>) -> Option<Ty<'p>> {
        let declared = self.declaration(parameter).ty();
        match parameter.initializer() {
            _ if parameter.has(Modifiers::REST) => self.array_element(declared),
            Some(_) => Some(self.or_undefined(declared)),
            None => Some(declared),
        }
    }

    pub fn accepts(&self, parameter: NodeRef<'p>, argument: Ty<'p>) -> bool {
        self.type_per_argument(parameter).is_some_and(|declared| self.is_assignable(argument, declared))
    }
}

impl NodeRef<'_> {
    /// Whether this is a parameter of one of the repository's own functions, whose body the compiler checks.
    pub fn has_checked_body(self) -> bool {
        matches!(self.kind(), Node::Parameter { .. })
            && self.is_own()
            && self.parent().has_body()
            && !self.file.syntax.unchecked
    }
}
