//! The types of expressions.
//!
//! - Answers: `type_of_expression`, which is cached, and `check`, which is not; `iterable(ty)`.
//! - Asks: every other module but `sites`.

mod access;
mod awaited;
mod iteration;
mod literals;
mod operators;
mod spread;
mod this;

pub use iteration::{Asyncness, Iteration};
pub use spread::ObjectBuilder;

use super::prelude::*;

#[derive(Default)]
pub struct ExpressionState<'p> {
    types: PagedMemo<'p, Ty<'p>>,
    pub widened: Memo<Ty<'p>, Ty<'p>>,
    pub settled: Memo<Ty<'p>, Ty<'p>>,
    array_literals: Memo<Ty<'p>, Ty<'p>>,
    awaited: Memo<Ty<'p>, Ty<'p>>,
    iterations: Memo<(Ty<'p>, Asyncness), Option<Iteration<'p>>>,
    instantiated: Memo<(u64, Ty<'p>), Ty<'p>>,
}

impl<'p> Checker<'p> {
    /// The type of an expression in its own place.
    pub fn type_of_expression(&self, node: NodeRef<'p>) -> Ty<'p> {
        let cache = &self.expressions.types;
        cache.get(&node.key()).or_else(|| self.type_in_open_loop(node)).unwrap_or_else(|| {
            let check = || Noted::record(|| self.check(node, CheckMode::NORMAL));
            match self.watching_loops(|| self.cycles.checking_finality(check)) {
                ((ty, true), false) => cache.cell(&self.store, node.key()).settle(ty),
                ((ty, true), true) => {
                    self.keep_for_open_loop(node, ty);
                    ty.read()
                }
                ((ty, false), _) => ty.read(),
            }
        })
    }

    /// `type_of_expression` for a result that is going to be kept, and so must not rest on an unfinished loop.
    pub(super) fn cached_type(&self, node: NodeRef<'p>) -> Ty<'p> {
        self.outside_flow_loops(|| self.type_of_expression(node))
    }

    pub(super) fn check(&self, node: NodeRef<'p>, check_mode: CheckMode) -> Ty<'p> {
        let ty = self
            .known_reference(node, check_mode)
            .unwrap_or_else(|| self.deeper(|| self.check_by_kind(node, check_mode)));
        if ty.is(Flags::OBJECT) && check_mode.intersects(CheckMode::INFERENTIAL | CheckMode::SKIP_GENERIC_FUNCTIONS) {
            return self.fit_generic_function(node, ty, check_mode);
        }
        ty
    }

    /// A name is the same to every overload that is tried, unless its type is generic and the context narrows it.
    fn known_reference(&self, node: NodeRef<'p>, check_mode: CheckMode) -> Option<Ty<'p>> {
        let is_reference = matches!(node.kind(), Node::Identifier { .. } | Node::Member { .. } | Node::This { .. });
        if check_mode.is_empty() || check_mode.contains(CheckMode::REST_SOURCE) || !is_reference {
            return None;
        }
        self.expressions.types.get(&node.key()).filter(|ty| !ty.may_be(Flags::INSTANTIABLE))
    }

    fn check_by_kind(&self, node: NodeRef<'p>, check_mode: CheckMode) -> Ty<'p> {
        let (known, of) = (&self.known, |id| self.check(node.to(id), check_mode));
        match node.kind() {
            Node::Identifier { name, .. } => self.check_identifier(node, name),
            Node::This { .. } => self.flow_at(node).narrow_reference(self.unnarrowed_this(node)),
            Node::Super { .. } => self.check_super(node),
            Node::Null => known.null_value,
            Node::Boolean(value) => self.fresh(self.boolean_literal(value)),
            Node::Number(value) => self.fresh(self.number_literal(value)),
            Node::BigInt(value) => self.fresh(self.literal_type(Flags::BIGINT_LITERAL, value)),
            Node::String(value) => self.fresh(self.string_literal(value)),
            Node::Regex => self.global_type(Global::RegExp),
            Node::Template { texts, parts } => self.check_template(node, texts, parts),
            Node::Array { elements } => self.check_array(node, elements, check_mode),
            Node::Hole => known.undefined_value,
            Node::Spread { operand } => self.iterable(of(operand)).element(Asyncness::Sync),
            Node::Object { members } => self.check_object(node, members, check_mode),
            Node::Member { .. } | Node::Element { .. } => self.check_access(node),
            Node::Call { .. } | Node::New { .. } | Node::Tagged { .. } => self.check_call(node, check_mode),
            Node::Instantiation { expression, type_arguments } => {
                self.apply_type_arguments(self.type_of_expression(node.to(expression)), node, type_arguments)
            }
            Node::ImportCall { request, .. } => {
                self.promise_of(request.map_or(known.any, |request| self.type_of_imported_module(node, request)))
            }
            Node::ImportType { .. } => self.type_of_node(node),
            Node::Variable { .. } => self.declaration(node).ty(),
            Node::ImportMeta => self.global_type(Global::ImportMeta),
            Node::NewTarget => self
                .symbol_of_declaration(node.this_container().parent())
                .map_or(known.any, |class| self.type_of_symbol(class)),
            Node::Unary { operator, operand } => self.check_unary(operator, node.to(operand)),
            Node::Update { operand } => self.numeric_result(self.type_of_expression(node.to(operand))),
            Node::Binary { operator, left, right } => self.check_binary(operator, node.to(left), node.to(right)),
            Node::Logical { operator, left, right } => {
                // Each link of `a && b && c` is a site too, and would otherwise go through all the links before it.
                let is_chain = check_mode.is_empty() && matches!(node.to(left).kind(), Node::Logical { .. });
                let operand = |id| if is_chain { self.type_of_expression(node.to(id)) } else { of(id) };
                self.check_logical(operator, operand(left), || operand(right))
            }
            Node::Assign { operator, target, value } => {
                self.check_assignment(operator, node.to(target), node.to(value), check_mode)
            }
            Node::Conditional { then, otherwise, .. } => self.subtype_union(&[of(then), of(otherwise)]),
            Node::Sequence { expressions } => node.list(expressions).next_back().map_or(known.any, |last| of(last.id)),
            Node::Await { operand } => self.awaited(self.check(node.to(operand), check_mode & CheckMode::CONTEXTUAL)),
            Node::Yield { operand, delegate } => self.check_yield(node, node.opt(operand).filter(|_| delegate)),
            Node::Assertion { ty, .. } => self.type_of_node(node.to(ty)),
            Node::AsConst { expression } => self.regular_literals(of(expression)),
            Node::Satisfies { expression, .. } => self.type_of_expression(node.to(expression)),
            Node::NonNull { expression, chain: crate::syntax::Chain::Outside } => {
                self.non_nullable(self.type_of_expression(node.to(expression)))
            }
            Node::NonNull { expression, chain } => {
                self.along_chain(node, node.to(expression), chain, |ty| self.non_nullable(ty))
            }
            Node::JsxElement { .. } => self.jsx(node).element_type(),
            Node::JsxAttributes { members, children, .. } => {
                self.check_jsx_attributes(node, members, children, check_mode)
            }
            Node::JsxText | Node::PrivateName(_) => known.string,
            Node::Function(_) => self.function_expression(node).check(check_mode),
            Node::Class(_) => {
                self.symbol_of_declaration(node).map_or(known.unresolved, |class| self.type_of_symbol(class))
            }
            _ => known.unresolved,
        }
    }

    fn check_identifier(&self, node: NodeRef<'p>, name: Atom) -> Ty<'p> {
        match self.symbol_of_identifier(node) {
            Some(symbol) if symbol.is(SymbolFlags::VARIABLE | SymbolFlags::ALIAS) => {
                self.flow_at(node).narrow_identifier(symbol, self.type_of_symbol(symbol))
            }
            Some(symbol) => self.type_of_symbol(symbol),
            None if name == Atom::UNDEFINED => self.known.undefined_value,
            None if name == Atom::ARGUMENTS => self.global_type(Global::IArguments),
            None if node.is_silenced() && self.environment.has_whole_library() => self.known.any,
            None => self.known.unresolved,
        }
    }

    /// What `await import("x")` gives. A module that may be CommonJS gains a `default`.
    fn type_of_imported_module(&self, node: NodeRef<'p>, request: crate::syntax::RequestId) -> Ty<'p> {
        let module = self.module_of(node.file, request);
        let value = self.exports_of(module).value();
        let ty = self.type_of_symbol(value);
        if ty.is(Flags::ANY) || !self.exports_of(module).has_synthetic_default() {
            return ty;
        }
        let default = self.built_object(
            None,
            &[self.store.given_property(Atom::DEFAULT, PropFlags::empty(), None, ty)],
            Shape::default(),
        );
        self.spread(ty, default, node, Traits::empty())
    }

    /// `f<string>` with no call: the signatures that take these arguments, instantiated.
    pub(super) fn apply_type_arguments(&self, ty: Ty<'p>, node: NodeRef<'p>, arguments: List) -> Ty<'p> {
        if arguments.is_empty() {
            return ty;
        }
        self.expressions.instantiated.get_or((node.key(), ty), || {
            let arguments: TyVec<'p> = node.list(arguments).map(|argument| self.type_of_node(argument)).collect();
            self.map_union(ty, |member| {
                let apply = |kind| {
                    let fitting = self.signatures(member, kind).iter().filter(|signature| {
                        signature.is_generic() && self.takes_type_arguments(signature.generics(), arguments.len())
                    });
                    self.store.collect(fitting.map(|&signature| {
                        self.signature_instance(signature, self.with_defaults(&arguments, signature.generics()))
                    }))
                };
                let shape = Shape {
                    calls: apply(SignatureKind::Call),
                    constructs: apply(SignatureKind::Construct),
                    indexes: self.indexes_of(member).all(),
                };
                if shape.is_invocable() {
                    self.built_object(Some(node), self.properties(member), shape)
                } else {
                    member
                }
            })
        })
    }
}
