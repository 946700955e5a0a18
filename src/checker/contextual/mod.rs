//! Contextual types: what the place that an expression stands in expects of it.
//!
//! - Answers: `context_of(node)`; `function_expression(node)`; `check_in_context`, to try one expected type.
//! - Asks: calls, declarations, members and inference.

mod functions;
mod members;

use bitflags::bitflags;

use super::expressions::Asyncness;
use super::inference::Context;
use super::prelude::*;
use crate::syntax::{Body, LogicalOperator};

bitflags! {
    /// What a contextual type is wanted for.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct ContextFlags: u8 {
        /// To find a signature in, so that inferences made so far apply.
        const SIGNATURE = 1;
        /// A type parameter is not to be replaced by its constraint.
        const NO_CONSTRAINTS = 1 << 1;
        const NO_PATTERNS = 1 << 2;
    }
}

/// An expression that is being checked against a type which its place does not give it, such as one overload's.
#[derive(Clone, Copy)]
struct Trial<'p> {
    node: NodeRef<'p>,
    ty: Noted<Ty<'p>>,
    inference: Option<&'p Context<'p>>,
}

/// With the number of trials that were open when its contextual type was found.
type OpenLiteral<'p> = (NodeRef<'p>, usize, Noted<Option<Ty<'p>>>);

#[derive(Default)]
pub struct ContextState<'p> {
    trials: RefCell<Vec<Trial<'p>>>,
    /// The literals being checked, with their contextual types, which each of their members asks for.
    literals: RefCell<Vec<OpenLiteral<'p>>>,
    /// The function expressions whose parameters have their types.
    settled: Memo<u64, ()>,
    /// Those of them that had no contextual signature.
    uncontextual: Memo<u64, ()>,
    /// Those of them whose first context took any result.
    unheeded: Memo<u64, ()>,
    sensitive: Memo<u64, bool>,
    return_only: Memo<u64, Ty<'p>>,
}

/// What the surroundings of one expression expect of it.
#[derive(Clone, Copy)]
pub struct ContextOf<'c, 'p> {
    checker: &'c Checker<'p>,
    node: NodeRef<'p>,
}

impl<'p> ContextOf<'_, 'p> {
    /// The inference that the innermost trial around `node` is part of.
    pub fn inference(self) -> Option<&'p Context<'p>> {
        let ContextOf { checker, node } = self;
        checker.contexts.trials.borrow().iter().rev().find(|trial| trial.node.contains(node))?.inference
    }

    /// Whether a type argument is being inferred from this very expression, or from a literal that holds it.
    pub fn is_inferred_from(self) -> bool {
        let trials = self.checker.contexts.trials.borrow();
        let holds = |node: &NodeRef<'p>| {
            matches!(node.kind(), Node::PropertyAssignment { .. } | Node::Object { .. } | Node::Array { .. })
        };
        let argument = self.node.ancestors().take_while(holds).last().unwrap_or(self.node);
        let is_inferred_from = trials.last().is_some_and(|trial| trial.node == argument && trial.inference.is_some());
        if is_inferred_from {
            self.checker.cycles.mark_tentative();
        }
        is_inferred_from
    }

    fn is_on_trial(self) -> bool {
        let ContextOf { checker, node } = self;
        checker.contexts.trials.borrow().iter().rev().any(|trial| trial.node.contains(node))
    }

    pub fn contextual_type(self) -> Option<Ty<'p>> {
        self.contextual_type_for(ContextFlags::empty())
    }

    pub fn unconstrained_type(self) -> Option<Ty<'p>> {
        self.contextual_type_for(ContextFlags::NO_CONSTRAINTS)
    }

    pub fn contextual_type_for(self, want: ContextFlags) -> Option<Ty<'p>> {
        let ContextOf { checker, node } = self;
        if let Some(trial) = checker.contexts.trials.borrow().iter().rev().find(|trial| trial.node == node) {
            return Some(trial.ty.read());
        }
        let parent = node.parent();
        let outer = || checker.context_of(parent).contextual_type_for(want);
        match parent.kind() {
            Node::Variable { .. } | Node::Parameter { .. } | Node::Property { .. } | Node::BindingElement { .. }
                if parent.initializer() == Some(node) =>
            {
                checker.expected_by_declaration(parent).or_else(|| {
                    Some(
                        checker.type_of_pattern(
                            parent.pattern().filter(|_| !want.contains(ContextFlags::NO_PATTERNS))?,
                            true,
                        ),
                    )
                })
            }
            Node::Function(_) if parent.function()?.body == Body::Expression(node.id) => {
                checker.expected_result(parent, want)
            }
            Node::Return { .. } => checker.expected_result(parent.enclosing_function()?, want),
            Node::Yield { delegate, .. } => {
                let function = parent.enclosing_function()?;
                let (ty, asyncness) =
                    (checker.function_expression(function).contextual_return_type_for(want)?, Asyncness::of(function));
                let iteration = checker.iterable(ty).as_generator(asyncness)?;
                Some(if delegate { checker.generator_of(iteration, asyncness) } else { iteration.yields })
            }
            Node::Await { .. } => checker.or_promise_like(outer()?),
            Node::Call { arguments, .. } | Node::New { arguments, .. } => {
                checker.call(parent).expected_argument(node.position_in(arguments)?)
            }
            Node::Template { parts, .. } if matches!(parent.parent().kind(), Node::Tagged { .. }) => {
                checker.call(parent.parent()).expected_argument(node.position_in(parts)? + 1)
            }
            Node::Assertion { ty, .. } | Node::Satisfies { ty, .. } => Some(checker.type_of_node(parent.to(ty))),
            Node::AsConst { .. } | Node::NonNull { .. } => outer(),
            Node::Decorator { .. } => checker.expected_decorator(parent),
            Node::Assign { operator, target, value }
                if value == node.id && (operator.is_assign() || operator.is_logical()) =>
            {
                checker.expected_by_target(parent.to(target))
            }
            Node::Logical { operator: LogicalOperator::And, right, .. } => outer().filter(|_| right == node.id),
            Node::Logical { left, right, .. } if right == node.id => outer()
                .filter(|ty| !ty.has(Traits::PATTERN))
                .or_else(|| Some(checker.type_of_expression(parent.to(left)))),
            Node::Logical { .. } => outer(),
            Node::Conditional { test, .. } if test != node.id => outer(),
            Node::Sequence { expressions } if parent.list(expressions).next_back() == Some(node) => outer(),
            Node::PropertyAssignment { value, .. } if value == node.id => checker.expected_member(parent, want),
            Node::JsxAttribute { .. } => checker.expected_member(parent, want),
            Node::Object { .. } => checker.expected_member(node, want),
            Node::Spread { .. }
                if matches!(parent.parent().kind(), Node::Object { .. } | Node::JsxAttributes { .. }) =>
            {
                checker.context_of(parent.parent()).contextual_type_for(want)
            }
            Node::Array { elements } => {
                checker.expected_element(checker.context_of(parent).apparent_type(want)?, node, elements)
            }
            Node::JsxAttributes { children, .. } => checker.expected_child(parent, node, children, want),
            Node::JsxElement { attributes, .. } if attributes == node.id => checker.call(parent).expected_argument(0),
            _ => None,
        }
    }

    /// The contextual type as an object type, and for a literal just those members of a union that it could be.
    pub fn apparent_type(self, want: ContextFlags) -> Option<Ty<'p>> {
        let ContextOf { checker, node } = self;
        if want.is_empty()
            && let Some(&(literal, trials, ty)) = checker.contexts.literals.borrow().last()
            && literal == node
            && trials == checker.contexts.trials.borrow().len()
        {
            return ty.read();
        }
        let ty = checker.instantiate_contextual(
            self.contextual_type_for(want)?,
            node,
            want.contains(ContextFlags::SIGNATURE),
        );
        if want.contains(ContextFlags::NO_CONSTRAINTS) && ty.is(Flags::VARIABLE) {
            return None;
        }
        let apparent = checker.map_unreduced(ty, |member| {
            Some(if member.mapped().is_some() { member } else { checker.apparent(member) })
        })?;
        Some(match node.kind() {
            Node::Object { members } | Node::JsxAttributes { members, .. } if apparent.is(Flags::UNION) => {
                checker.discriminate_by_literal(apparent, node, members)
            }
            _ => apparent,
        })
    }

    /// Runs `check_members` with the contextual type of a literal, which is kept at hand meanwhile.
    pub fn within_literal(self, check_members: impl FnOnce(Option<Ty<'p>>) -> Ty<'p>) -> Ty<'p> {
        let ContextOf { checker, node } = self;
        let contextual = Noted::record(|| self.apparent_type(ContextFlags::empty()));
        let trials = checker.contexts.trials.borrow().len();
        checker.contexts.literals.borrow_mut().push((node, trials, contextual));
        let ty = check_members(contextual.read());
        checker.contexts.literals.borrow_mut().pop();
        ty
    }

    /// Whether a literal here keeps its exact, readonly type.
    pub fn is_const(self) -> bool {
        self.is_const_within(self.has_const_parameter_around())
    }

    fn is_const_within(self, may_be_inferred: bool) -> bool {
        let ContextOf { checker, node } = self;
        let parent = node.parent();
        let is_literal = matches!(
            node.kind(),
            Node::String(_)
                | Node::Number(_)
                | Node::BigInt(_)
                | Node::Boolean(_)
                | Node::Array { .. }
                | Node::Object { .. }
                | Node::Template { .. }
        );
        match parent.kind() {
            Node::AsConst { .. } => true,
            // `[1, 2] as T` counts too, where `T` is a `const` type parameter.
            _ if is_literal
                && (may_be_inferred || matches!(parent.kind(), Node::Assertion { .. }))
                && self.contextual_type().is_some_and(|ty| checker.is_const_variable(ty)) =>
            {
                true
            }
            Node::Array { .. } | Node::Spread { .. } | Node::Template { .. } => {
                checker.context_of(parent).is_const_within(may_be_inferred)
            }
            Node::PropertyAssignment { .. } => checker.context_of(parent.parent()).is_const_within(may_be_inferred),
            _ => false,
        }
    }

    /// Spares the contextual type where no `const` parameter is being inferred, which is nearly everywhere.
    fn has_const_parameter_around(self) -> bool {
        let checker = self.checker;
        self.inference()
            .is_some_and(|context| context.parameters.iter().any(|&parameter| checker.is_const_variable(parameter)))
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub(super) fn context_of(&self, node: NodeRef<'p>) -> ContextOf<'_, 'p> {
        ContextOf { checker: self, node }
    }

    /// Checks `node` as if its place expected `ty`, whose type parameters `inference` is inferring.
    pub(super) fn check_in_context(
        &self,
        node: NodeRef<'p>,
        ty: Ty<'p>,
        inference: Option<&'p Context<'p>>,
        mut check_mode: CheckMode,
    ) -> Ty<'p> {
        check_mode.set(CheckMode::INFERENTIAL, inference.is_some());
        self.contexts.trials.borrow_mut().push(Trial { node, ty: Noted::by_product(ty), inference });
        let mut checked = self.check(node, check_mode | CheckMode::CONTEXTUAL);
        if let Some(context) = inference {
            context.typed_members.take();
        }
        if checked.may_be(Flags::LITERAL) && self.wants_literal(self.instantiate_contextual(ty, node, false), checked) {
            checked = self.regular_literals(checked);
        }
        self.contexts.trials.borrow_mut().pop();
        checked
    }

    /// The type of `node` where nothing is expected of it.
    pub(super) fn context_free_type(&self, node: NodeRef<'p>) -> Ty<'p> {
        self.check_in_context(node, self.known.any, None, CheckMode::SKIP_CONTEXT_SENSITIVE)
    }

    fn expected_by_declaration(&self, declaration: NodeRef<'p>) -> Option<Ty<'p>> {
        if let Some(annotation) = declaration.annotation() {
            return Some(self.type_of_node(annotation));
        }
        match declaration.kind() {
            Node::Parameter { .. } => self.contextual_parameter_type(declaration),
            // `const plugin: Plugin = class { static kind = "text" }`
            Node::Property { .. } if declaration.has(Modifiers::STATIC) => {
                let class = self.context_of(declaration.parent()).contextual_type()?;
                self.expected_property(class, self.member_name(declaration)?)
            }
            Node::BindingElement { key, .. } => {
                let (pattern, owner) = (declaration.parent(), declaration.parent().parent());
                let is_variable = matches!(owner.kind(), Node::Variable { .. });
                let whole = self
                    .expected_by_declaration(owner)
                    .or_else(|| is_variable.then(|| self.declaration(owner).type_of_initializer()).flatten())?;
                match pattern.kind() {
                    Node::ArrayPattern { elements } => self.expected_element(whole, declaration, elements),
                    _ => self.type_of_property_named(whole, key.get().atom()?),
                }
            }
            _ => None,
        }
    }

    fn expected_by_target(&self, target: NodeRef<'p>) -> Option<Ty<'p>> {
        // What takes its type from its assignments expects nothing of them.
        let variable =
            self.symbol_of_identifier(target).filter(|it| it.variable().is_some_and(|it| it.annotation().is_none()));
        if self.is_typed_by_assignment(target) || variable.is_some_and(|it| self.is_auto(self.type_of_symbol(it))) {
            return None;
        }
        // In `f.size = 1` on a function, the value is what declares the property.
        if let Node::Member { object, name, .. } = target.kind()
            && let Some(owner) = self.symbol_of_identifier(target.to(object))
            && let owner =
                if target.file.syntax.is_commonjs { self.resolve_meaning(owner, SymbolFlags::VALUE) } else { owner }
            && let Some(property) =
                self.exports_of(owner).own(name).filter(|property| property.is(SymbolFlags::EXPANDO))
        {
            if let Some(stated) = property.declarations().find_map(NodeRef::assignment_type) {
                return Some(self.type_of_node(stated));
            }
            return self.expected_property(self.type_of_node(owner.variable()?.annotation()?), name);
        }
        Some(self.type_of_expression(target))
    }

    pub(super) fn expected_result(&self, function: NodeRef<'p>, want: ContextFlags) -> Option<Ty<'p>> {
        let (mut ty, asyncness) =
            (self.function_expression(function).contextual_return_type_for(want)?, Asyncness::of(function));
        if function.has(Modifiers::GENERATOR) {
            ty = self.iterable(ty).as_generator(asyncness)?.returns;
        }
        if asyncness == Asyncness::Async { self.or_promise_like(ty) } else { Some(ty) }
    }

    fn or_promise_like(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        let awaited = self.awaited_unwrapped(ty);
        Some(self.union(&[awaited, self.global_instance(Global::PromiseLike, &[awaited])]))
    }

    /// Puts what has been inferred so far in place of the type variables at the top of `ty`.
    pub(super) fn instantiate_contextual(&self, ty: Ty<'p>, node: NodeRef<'p>, for_signature: bool) -> Ty<'p> {
        let Some(context) = ty.may_be(Flags::INSTANTIABLE).then(|| self.context_of(node).inference()).flatten() else {
            return ty;
        };
        let informative = |mapper| Some(self.instantiate_top(ty, mapper)).filter(|instance| !instance.is(Flags::TOP));
        let is_informed = for_signature
            && (context.has_candidates()
                || context.parameters.iter().any(|&parameter| self.type_parameter(parameter).has_default()));
        let by_arguments = is_informed.then(|| informative(self.store.alloc(Mapping::Peeking(context)))).flatten();
        let by_result = || {
            // `boolean` as a result says nothing of whether `true` should stay a literal.
            let instance = informative(context.return_mapper.get()?)?;
            let has_boolean = instance.includes(self.known.true_) && instance.includes(self.known.false_);
            Some(self.filter_union(instance, |member| !(has_boolean && member.is(Flags::BOOLEAN_LITERAL))))
        };
        by_arguments.or_else(by_result).unwrap_or(ty)
    }

    fn instantiate_top(&self, ty: Ty<'p>, mapper: Mapper<'p>) -> Ty<'p> {
        let members =
            || ty.constituents().iter().map(|&member| self.instantiate_top(member, mapper)).collect::<TyVec<'p>>();
        match ty.kind {
            Kind::Union(_) => self.unreduced_union(&members()),
            Kind::Intersection(_) => self.intersection(&members()),
            _ if ty.is(Flags::INSTANTIABLE) => self.instantiate(ty, mapper),
            _ => ty,
        }
    }
}
