//! Return types and type predicates, declared or inferred from a body.

use crate::checker::expressions::{Asyncness, Iteration};
use crate::checker::prelude::*;
use crate::syntax::Body;

impl<'p> Checker<'p> {
    pub fn return_type(&self, signature: Sig<'p>) -> Ty<'p> {
        if let Some(ty) = signature.returns.get() {
            return ty;
        }
        let returns_of = |parts: &[Sig<'p>]| parts.iter().map(|&part| self.return_type(part)).collect::<TyVec<'p>>();
        let question = Question::ReturnType(signature.address());
        let is_reentered = self.cycles.is_open(question);
        let infer = || match (signature.source, signature.declaration) {
            (SigSource::Instance(declared, mapper), _) => self.instantiate(self.return_type(declared), mapper),
            (SigSource::Union(parts), _) => self.subtype_union(&returns_of(parts)),
            (SigSource::Intersection(parts), _) => self.intersection(&returns_of(parts)),
            (SigSource::Declared, Some(node)) => self
                .annotated_return_type(node)
                .unwrap_or_else(|| self.outside_flow_loops(|| self.return_type_from_body(node, CheckMode::NORMAL))),
            (SigSource::Declared, None) => self.known.any,
        };
        let ty = Noted::record(|| self.acyclic_inference(question, signature.declaration, infer));
        if is_reentered { ty.read() } else { signature.returns.settle(ty) }
    }

    pub(in crate::checker) fn is_resolving_return_type(&self, signature: Sig<'p>) -> bool {
        !signature.returns.is_set()
            && (self.cycles.is_open(Question::ReturnType(signature.address()))
                || matches!(signature.source, SigSource::Union(parts) if parts.iter().any(|&part| self.is_resolving_return_type(part))))
    }

    /// A getter with no annotation goes by its setter's.
    pub(in crate::checker) fn annotated_return_type(&self, node: NodeRef<'p>) -> Option<Ty<'p>> {
        let function = node.function()?;
        match function.kind {
            FunctionKind::Constructor => Some(self.declared_type(self.symbol_of_declaration(node.parent())?)),
            FunctionKind::Getter if function.return_type.is_none() => self.setter_annotation(other_accessor(node)?),
            _ if function.return_type.is_none() => Some(self.return_type(self.stated_signature(node)?)),
            _ => Some(self.type_of_node(node.opt(function.return_type)?)),
        }
    }

    pub(in crate::checker) fn setter_annotation(&self, setter: NodeRef<'p>) -> Option<Ty<'p>> {
        Some(self.type_of_node(setter.list(setter.function()?.parameters).next()?.annotation()?))
    }

    pub fn predicate(&self, signature: Sig<'p>) -> Option<Predicate<'p>> {
        if let Some(predicate) = signature.predicate.get() {
            return predicate.copied();
        }
        let find = || match signature.source {
            SigSource::Instance(declared, mapper) => self
                .predicate(declared)
                .map(|predicate| Predicate { ty: predicate.ty.map(|ty| self.instantiate(ty, mapper)), ..predicate }),
            SigSource::Union(parts) => self.joint_predicate(parts, &|types| self.union(types)),
            SigSource::Intersection(parts) => self.joint_predicate(parts, &|types| self.intersection(types)),
            SigSource::Declared => {
                signature.predicate.set(Noted::given(None));
                self.declared_predicate(signature)
            }
        };
        signature.predicate.set(Noted::record(|| find().map(|predicate| self.store.alloc(predicate)))).copied()
    }

    fn declared_predicate(&self, signature: Sig<'p>) -> Option<Predicate<'p>> {
        let node = signature.declaration?;
        let Some(annotation) = node.opt(node.function()?.return_type) else {
            if let Some(stated) = self.stated_signature(node) {
                return self.predicate(stated);
            }
            let may_be_guard = self.options.has(Feature::InferredPredicates)
                && node.has_body()
                && !signature.parameters.is_empty()
                && signature.returns.get().is_none_or(|ty| ty.is(Flags::BOOLEAN));
            return if may_be_guard { self.flow_at(node).predicate_from_body() } else { None };
        };
        let Node::TypePredicate { subject, ty, asserts } = annotation.kind() else { return None };
        let parameter = if subject == Atom::THIS {
            None
        } else {
            Some(signature.parameters.iter().position(|parameter| parameter.name == subject)?)
        };
        Some(Predicate { parameter, ty: node.opt(ty).map(|ty| self.type_of_node(ty)), asserts })
    }

    fn joint_predicate(&self, parts: &[Sig<'p>], join: &dyn Fn(&[Ty<'p>]) -> Ty<'p>) -> Option<Predicate<'p>> {
        let guards = parts
            .iter()
            .filter(|&&part| self.predicate(part).is_some() || self.return_type(part).regular() != self.known.false_);
        let predicates = guards.map(|&part| self.predicate(part)).collect::<Option<Vec<_>>>()?;
        let first = *predicates.first()?;
        let types = predicates
            .iter()
            .map(|other| other.ty.filter(|_| !other.asserts && other.has_same_subject(first)))
            .collect::<Option<TyVec<'p>>>()?;
        Some(Predicate { ty: Some(join(&types)), ..first })
    }

    pub(in crate::checker) fn return_type_from_body(&self, node: NodeRef<'p>, check_mode: CheckMode) -> Ty<'p> {
        let Some(function) = node.function().filter(|function| function.body != Body::None) else {
            return self.known.any;
        };
        self.compare_with_emitter(node, |checker, node| checker.return_type(checker.signature_of(node)));
        let check_mode = check_mode - CheckMode::SKIP_GENERIC_FUNCTIONS;
        let asyncness = Asyncness::of(node);
        let returned = self.returned_type(node, check_mode, asyncness);
        if function.modifiers.contains(Modifiers::GENERATOR) {
            return self.generator_from_body(node, returned, check_mode);
        }
        let contextual = || {
            let function = Some(self.function_expression(node)).filter(|function| !function.has_unheeded_result())?;
            let signature = function.contextual_signature()?;
            let ty = if signature == self.signature_of(node) {
                returned
            } else {
                self.instantiate_contextual(self.return_type(signature), node, false)
            };
            if asyncness == Asyncness::Async { self.promised_type(ty) } else { Some(ty) }
        };
        let widened =
            self.widen(if returned.is(Flags::UNIT) { self.widen_literal_in(returned, contextual()) } else { returned });
        if asyncness == Asyncness::Async { self.promise_of(widened) } else { widened }
    }

    /// The union of what the body returns, before widening.
    fn returned_type(&self, node: NodeRef<'p>, check_mode: CheckMode, asyncness: Asyncness) -> Ty<'p> {
        let is_block = node.function().is_some_and(|function| function.body == Body::Block);
        let mut returns_nothing = is_block && self.flow_at(node).has_implicit_return();
        let mut returns_never = false;
        let mut types = TyVec::new();
        for expression in node.returned_expressions() {
            let Some(expression) = expression else {
                returns_nothing = true;
                continue;
            };
            if is_block && self.options.has(Feature::RecursiveReturns) && self.is_call_of(expression, node) {
                returns_never = true;
                continue;
            }
            let mut ty =
                if check_mode.is_empty() { self.cached_type(expression) } else { self.check(expression, check_mode) };
            if asyncness == Asyncness::Async {
                ty = self.awaited_unwrapped(ty);
            }
            returns_never |= ty.is(Flags::NEVER);
            types.push(if self.context_of(expression).is_const() { self.regular_literals(ty) } else { ty });
        }
        if types.is_empty() {
            if !returns_nothing && (returns_never || node.is_inline_function()) {
                return self.known.never;
            }
            let wants_undefined = self.options.has(Feature::ImplicitUndefinedReturns)
                && node.is_inline_function()
                && self.function_expression(node).contextual_return_type().is_some_and(|ty| {
                    let ty = if asyncness == Asyncness::Async { self.awaited_unwrapped(ty) } else { ty };
                    ty.is(Flags::UNDEFINED)
                        || self.options.has(Feature::UndefinedInUnions) && ty.may_be(Flags::UNDEFINED)
                });
            return if wants_undefined { self.known.undefined } else { self.known.void };
        }
        if returns_nothing && self.options.strict_null_checks {
            types.push(self.known.undefined);
        }
        types.dedup();
        self.subtype_union(&types)
    }

    /// `return f(x)` inside `f` adds nothing to what `f` returns.
    fn is_call_of(&self, expression: NodeRef<'p>, function: NodeRef<'p>) -> bool {
        match expression.kind() {
            Node::Await { operand } => self.is_call_of(expression.to(operand), function),
            Node::Call { callee, .. } => self.symbol_of_identifier(expression.to(callee)).is_some_and(|symbol| {
                // A wrapper such as `useCallback` may stand between the constant and the function.
                let holds_function =
                    || self.type_of_symbol(symbol).object().is_some_and(|it| it.declaration == Some(function));
                symbol.declarations().any(|node| {
                    node == function
                        || node.is_const_variable()
                            && node.annotation().is_none()
                            && (node.initializer() == Some(function) || node.contains(function) && holds_function())
                })
            }),
            _ => false,
        }
    }

    fn generator_from_body(&self, node: NodeRef<'p>, returned: Ty<'p>, check_mode: CheckMode) -> Ty<'p> {
        let asyncness = Asyncness::of(node);
        let (mut yielded, mut sent) = (TyVec::new(), TyVec::new());
        for expression in node.list(node.function().map_or(List::EMPTY, |function| function.yields)) {
            let Node::Yield { operand, delegate } = expression.kind() else { continue };
            let operand =
                expression.opt(operand).map_or(self.known.undefined_value, |operand| self.check(operand, check_mode));
            yielded.push(self.iterable(operand).yielded(delegate, asyncness));
            sent.extend(if delegate {
                self.iterable(operand).iteration(asyncness).map(|iteration| iteration.next)
            } else {
                self.context_of(expression).contextual_type()
            });
        }
        let contextual = self
            .function_expression(node)
            .contextual_return_type()
            .and_then(|ty| self.iterable(ty).as_generator(asyncness));
        let widen = |ty: Ty<'p>, part: fn(Iteration<'p>) -> Ty<'p>| {
            self.widen(if ty.is(Flags::UNIT) { self.widen_literal_in(ty, contextual.map(part)) } else { ty })
        };
        let next = if sent.is_empty() {
            contextual.map_or(self.known.unknown, |iteration| iteration.next)
        } else {
            self.widen(self.intersection(&sent))
        };
        let yields = widen(self.subtype_union(&yielded), |iteration| iteration.yields);
        self.generator_of(
            Iteration { yields, returns: widen(returned, |iteration| iteration.returns), next },
            asyncness,
        )
    }
}
