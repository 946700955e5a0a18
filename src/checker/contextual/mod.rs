//! Contextual types: what the place that an expression stands in expects of it.

mod functions;
mod members;

use bitflags::bitflags;

use super::expressions::Pace;
use super::inference::Context;
use super::prelude::*;
use crate::syntax::{Body, LogicalOperator};

bitflags! {
    /// What a contextual type is wanted for.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Want: u8 {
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

#[derive(Default)]
pub struct ContextState<'p> {
    trials: RefCell<Vec<Trial<'p>>>,
    /// The literals being checked, with their contextual types, which each of their members asks for.
    literals: RefCell<Vec<(NodeRef<'p>, usize, Noted<Option<Ty<'p>>>)>>,
    /// The function expressions whose parameters have their types.
    settled: Memo<u64, ()>,
    /// Those of them that had no contextual signature.
    uncontextual: Memo<u64, ()>,
    sensitive: Memo<u64, bool>,
    return_only: Memo<u64, Ty<'p>>,
}

impl<'p> Checker<'p> {
    /// Checks `node` as if its place expected `ty`, whose type parameters `inference` is inferring.
    pub fn check_in_context(
        &self,
        node: NodeRef<'p>,
        ty: Ty<'p>,
        inference: Option<&'p Context<'p>>,
        mut purpose: Purpose,
    ) -> Ty<'p> {
        purpose.set(Purpose::INFERENTIAL, inference.is_some());
        self.contexts.trials.borrow_mut().push(Trial { node, ty: Noted::by_product(ty), inference });
        let mut checked = self.check(node, purpose | Purpose::CONTEXTUAL);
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
    pub fn context_free_type(&self, node: NodeRef<'p>) -> Ty<'p> {
        self.check_in_context(node, self.known.any, None, Purpose::SKIP_CONTEXT_SENSITIVE)
    }

    /// The inference that the innermost trial around `node` is part of.
    pub fn inference_at(&self, node: NodeRef<'p>) -> Option<&'p Context<'p>> {
        self.contexts.trials.borrow().iter().rev().find(|trial| trial.node.contains(node))?.inference
    }

    fn is_on_trial(&self, node: NodeRef<'p>) -> bool {
        self.contexts.trials.borrow().iter().rev().any(|trial| trial.node.contains(node))
    }

    pub fn contextual_type(&self, node: NodeRef<'p>) -> Option<Ty<'p>> {
        self.contextual_type_for(node, Want::empty())
    }

    pub fn contextual_type_unconstrained(&self, node: NodeRef<'p>) -> Option<Ty<'p>> {
        self.contextual_type_for(node, Want::NO_CONSTRAINTS)
    }

    pub fn contextual_type_for(&self, node: NodeRef<'p>, want: Want) -> Option<Ty<'p>> {
        if let Some(trial) = self.contexts.trials.borrow().iter().rev().find(|trial| trial.node == node) {
            return Some(trial.ty.read());
        }
        let parent = node.parent();
        let outer = || self.contextual_type_for(parent, want);
        match parent.kind() {
            Node::Variable { .. } | Node::Parameter { .. } | Node::Property { .. } | Node::BindingElement { .. }
                if parent.initializer() == Some(node) =>
            {
                self.expected_by_declaration(parent).or_else(|| {
                    Some(self.type_of_pattern(parent.pattern().filter(|_| !want.contains(Want::NO_PATTERNS))?, true))
                })
            }
            Node::Function(_) if parent.function()?.body == Body::Expression(node.id) => {
                self.expected_result(parent, want)
            }
            Node::Return { .. } => self.expected_result(parent.enclosing_function()?, want),
            Node::Yield { delegate, .. } => {
                let function = parent.enclosing_function()?;
                let (ty, pace) = (self.contextual_return_type_for(function, want)?, Pace::of(function));
                let iteration = self.generator_iteration(ty, pace)?;
                Some(if delegate { self.generator_of(iteration, pace) } else { iteration.yields })
            }
            Node::Await { .. } => self.or_promise_like(outer()?),
            Node::Call { arguments, .. } | Node::New { arguments, .. } => {
                self.expected_argument(parent, node.position_in(arguments)?)
            }
            Node::Template { parts, .. } if matches!(parent.parent().kind(), Node::Tagged { .. }) => {
                self.expected_argument(parent.parent(), node.position_in(parts)? + 1)
            }
            Node::Assertion { ty, .. } | Node::Satisfies { ty, .. } => Some(self.type_of_node(parent.to(ty))),
            Node::AsConst { .. } | Node::NonNull { .. } => outer(),
            Node::Decorator { .. } => self.expected_decorator(parent),
            Node::Assign { operator, target, value }
                if value == node.id && (operator.is_assign() || operator.is_logical()) =>
            {
                self.expected_by_target(parent.to(target))
            }
            Node::Logical { operator: LogicalOperator::And, right, .. } => outer().filter(|_| right == node.id),
            Node::Logical { left, right, .. } if right == node.id => {
                outer().filter(|ty| !ty.has(Traits::PATTERN)).or_else(|| Some(self.type_of_expression(parent.to(left))))
            }
            Node::Logical { .. } => outer(),
            Node::Conditional { test, .. } if test != node.id => outer(),
            Node::Sequence { expressions } if parent.list(expressions).next_back() == Some(node) => outer(),
            Node::PropertyAssignment { value, .. } if value == node.id => self.expected_member(parent, want),
            Node::JsxAttribute { .. } => self.expected_member(parent, want),
            Node::Object { .. } => self.expected_member(node, want),
            Node::Spread { .. }
                if matches!(parent.parent().kind(), Node::Object { .. } | Node::JsxAttributes { .. }) =>
            {
                self.contextual_type_for(parent.parent(), want)
            }
            Node::Array { elements } => self.expected_element(self.apparent_contextual(parent, want)?, node, elements),
            Node::JsxAttributes { children, .. } => self.expected_child(parent, node, children, want),
            Node::JsxElement { attributes, .. } if attributes == node.id => self.expected_argument(parent, 0),
            _ => None,
        }
    }

    fn expected_by_declaration(&self, declaration: NodeRef<'p>) -> Option<Ty<'p>> {
        if let Some(annotation) = declaration.annotation() {
            return Some(self.type_of_node(annotation));
        }
        match declaration.kind() {
            Node::Parameter { .. } => self.contextual_parameter_type(declaration),
            Node::BindingElement { key, .. } => {
                let (pattern, owner) = (declaration.parent(), declaration.parent().parent());
                let is_variable = matches!(owner.kind(), Node::Variable { .. });
                let whole = self
                    .expected_by_declaration(owner)
                    .or_else(|| is_variable.then(|| self.type_of_initializer(owner)).flatten())?;
                match pattern.kind() {
                    Node::ArrayPattern { elements } => self.expected_element(whole, declaration, elements),
                    _ => self.type_of_property_named(whole, key.get().atom()?),
                }
            }
            _ => None,
        }
    }

    fn expected_by_target(&self, target: NodeRef<'p>) -> Option<Ty<'p>> {
        if self.is_typed_by_assignment(target) {
            return None;
        }
        // In `f.size = 1` on a function, the value is what declares the property.
        if let Node::Member { object, name, .. } = target.kind()
            && let Some(owner) = self.symbol_of_identifier(target.to(object))
            && let owner =
                if target.file.syntax.is_commonjs { self.resolve_meaning(owner, SymbolFlags::VALUE) } else { owner }
            && let Some(property) = self.own_export(owner, name).filter(|property| property.is(SymbolFlags::EXPANDO))
        {
            if let Some(stated) = property.declarations().find_map(NodeRef::assignment_type) {
                return Some(self.type_of_node(stated));
            }
            return self.expected_property(self.type_of_node(owner.variable()?.annotation()?), name);
        }
        Some(self.type_of_expression(target))
    }

    fn expected_result(&self, function: NodeRef<'p>, want: Want) -> Option<Ty<'p>> {
        let (mut ty, pace) = (self.contextual_return_type_for(function, want)?, Pace::of(function));
        if function.has(Modifiers::GENERATOR) {
            ty = self.generator_iteration(ty, pace)?.returns;
        }
        if pace == Pace::Async { self.or_promise_like(ty) } else { Some(ty) }
    }

    fn or_promise_like(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        let awaited = self.awaited_unwrapped(ty);
        Some(self.union(&[awaited, self.global_instance(Global::PromiseLike, &[awaited])]))
    }

    /// Puts what has been inferred so far in place of the type variables at the top of `ty`.
    pub fn instantiate_contextual(&self, ty: Ty<'p>, node: NodeRef<'p>, for_signature: bool) -> Ty<'p> {
        let Some(context) = ty.may_be(Flags::INSTANTIABLE).then(|| self.inference_at(node)).flatten() else {
            return ty;
        };
        let informative = |mapper| Some(self.instantiate_top(ty, mapper)).filter(|instance| !instance.is(Flags::TOP));
        let is_informed = for_signature
            && (context.has_candidates() || context.parameters.iter().any(|&parameter| self.has_default(parameter)));
        let by_arguments = is_informed.then(|| informative(self.alloc(Mapping::Peeking(context)))).flatten();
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

    /// The contextual type as an object type, and for a literal just those members of a union that it could be.
    pub fn apparent_contextual(&self, node: NodeRef<'p>, want: Want) -> Option<Ty<'p>> {
        if want.is_empty()
            && let Some(&(literal, trials, ty)) = self.contexts.literals.borrow().last()
            && literal == node
            && trials == self.contexts.trials.borrow().len()
        {
            return ty.read();
        }
        let ty =
            self.instantiate_contextual(self.contextual_type_for(node, want)?, node, want.contains(Want::SIGNATURE));
        if want.contains(Want::NO_CONSTRAINTS) && ty.is(Flags::VARIABLE) {
            return None;
        }
        let apparent = self
            .map_unreduced(ty, |member| Some(if member.mapped().is_some() { member } else { self.apparent(member) }))?;
        Some(match node.kind() {
            Node::Object { members } | Node::JsxAttributes { members, .. } if apparent.is(Flags::UNION) => {
                self.discriminate_by_literal(apparent, node, members)
            }
            _ => apparent,
        })
    }

    /// Runs `check_members` with the contextual type of a literal, which is kept at hand meanwhile.
    pub fn within_literal(&self, node: NodeRef<'p>, check_members: impl FnOnce(Option<Ty<'p>>) -> Ty<'p>) -> Ty<'p> {
        let contextual = Noted::record(|| self.apparent_contextual(node, Want::empty()));
        let trials = self.contexts.trials.borrow().len();
        self.contexts.literals.borrow_mut().push((node, trials, contextual));
        let ty = check_members(contextual.read());
        self.contexts.literals.borrow_mut().pop();
        ty
    }

    /// Whether a literal here keeps its exact, readonly type.
    pub fn is_const_context(&self, node: NodeRef<'p>) -> bool {
        self.is_const_within(node, self.has_const_parameter_around(node))
    }

    fn is_const_within(&self, node: NodeRef<'p>, may_be_inferred: bool) -> bool {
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
            _ if is_literal
                && may_be_inferred
                && self.contextual_type(node).is_some_and(|ty| self.is_const_variable(ty)) =>
            {
                true
            }
            Node::Array { .. } | Node::Spread { .. } | Node::Template { .. } => {
                self.is_const_within(parent, may_be_inferred)
            }
            Node::PropertyAssignment { .. } => self.is_const_within(parent.parent(), may_be_inferred),
            _ => false,
        }
    }

    /// Spares the contextual type where no `const` parameter is being inferred, which is nearly everywhere.
    fn has_const_parameter_around(&self, node: NodeRef<'p>) -> bool {
        self.inference_at(node)
            .is_some_and(|context| context.parameters.iter().any(|&parameter| self.is_const_variable(parameter)))
    }
}
