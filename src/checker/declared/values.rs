//! The types of variables, parameters, properties and other named values.

use super::Declaration;
use crate::checker::expressions::Asyncness;
use crate::checker::operators::is_member_of_symbol;
use crate::checker::prelude::*;
use crate::syntax::{Home, VariableKind};

impl<'p> Declaration<'_, 'p> {
    /// The type of a variable, parameter, binding element or property declaration.
    pub fn ty(self) -> Ty<'p> {
        let Declaration { checker, node } = self;
        let values = &checker.declared.values;
        if let Some(ty) = values.get(&node.key()) {
            return ty;
        }
        let root = node.root_declaration();
        if matches!(root.kind(), Node::Parameter { ty: None, .. }) && root.parent().is_inline_function() {
            // Resolving the call around the function is what gives its parameters their types.
            let ((), of_call) = Notes::capture(|| checker.function_expression(root.parent()).settle_parameters());
            // The parameter has its own notes, and a doubt about the rest of the call is none about it.
            let settled = values.get(&node.key());
            checker.note(if settled.is_some() { of_call - Notes::ORDER } else { of_call });
            if let Some(ty) = settled {
                return ty;
            }
        }
        let question = Question::Declaration(node.key());
        let is_reentered = checker.cycles.is_open(question);
        let infer = || {
            if node.annotation().is_none() {
                checker.compare_with_emitter(node, |checker, node| checker.declaration(node).ty());
            }
            checker.outside_flow_loops(|| self.widened(self.inferred()))
        };
        let ty = Noted::record(|| checker.acyclic_inference(question, Some(node), infer));
        let is_pending = matches!(root.kind(), Node::Parameter { ty: None, .. })
            && checker.function_expression(root.parent()).awaits_context();
        if is_reentered || is_pending {
            checker.cycles.mark_tentative();
            return ty.read();
        }
        values.cell(&checker.store, node.key()).settle(ty)
    }

    /// Gives an unannotated parameter the type that its context asks for, once.
    pub fn assign_contextual(self, contextual: Option<Ty<'p>>) {
        let Declaration { checker, node } = self;
        if checker.declared.values.contains(&node.key()) {
            return;
        }
        let ty = match (contextual, node.pattern()) {
            (Some(ty), Some(pattern)) if ty == checker.known.unknown => {
                checker.widen(checker.type_of_pattern(pattern, false))
            }
            (Some(ty), _) if node.has(Modifiers::OPTIONAL) => checker.or_undefined(ty),
            (Some(ty), _) => ty,
            (None, _) => self.widened(self.type_from_own_syntax()),
        };
        checker.declared.values.cell(&checker.store, node.key()).settle(Noted::by_product(ty));
    }

    /// Puts `ty` in the place of the declared type. False if that has been asked for already.
    pub fn impose(self, ty: Ty<'p>) -> bool {
        let Declaration { checker, node } = self;
        checker.declared.values.cell(&checker.store, node.key()).settle(Noted::given(ty)) == ty
    }

    fn widened(self, ty: Option<Ty<'p>>) -> Ty<'p> {
        let Declaration { checker, node } = self;
        match ty {
            None if node.has(Modifiers::REST) => checker.array_of(checker.known.any),
            None => checker.known.any,
            Some(ty)
                if ty.is(Flags::UNIQUE_SYMBOL)
                    && node.annotation().is_none()
                    && !node.initializer().is_some_and(|init| matches!(init.kind(), Node::Call { .. })) =>
            {
                checker.known.symbol
            }
            Some(ty) => checker.widen(ty),
        }
    }

    /// The type before it is widened, which is what a destructuring pattern takes apart.
    pub(super) fn inferred(self) -> Option<Ty<'p>> {
        let Declaration { checker, node } = self;
        if let Some(annotation) = node.annotation() {
            if let Some(inherited) = checker.type_in_base(node) {
                return Some(inherited);
            }
            let ty = checker.type_of_node(annotation);
            // Packages add their own well-known symbols to `Symbol`, and often declare them as plain `symbol`.
            let is_well_known = ty.is(Flags::SYMBOL) && is_member_of_symbol(node);
            return Some(self.with_optionality(if is_well_known { checker.unique_symbol(node) } else { ty }));
        }
        let parent = node.parent();
        match (node.kind(), parent.kind()) {
            (Node::BindingElement { .. }, _) => self.type_of_binding_element(),
            (Node::ExportValue { expression }, _) => Some(checker.cached_type(node.to(expression))),
            (Node::Variable { kind: VariableKind::Catch, .. }, _) => {
                Some(if checker.options.use_unknown_in_catch_variables {
                    checker.known.unknown
                } else {
                    checker.known.any
                })
            }
            (Node::Variable { .. }, Node::ForIn { target, object }) if target == node.id => {
                let keys = checker.keyof(checker.enumerated(checker.type_of_expression(node.to(object))));
                Some(if keys.is(Flags::KEYOF | Flags::PARAMETER) {
                    checker.global_instance(Global::Extract, &[keys, checker.known.string])
                } else {
                    checker.known.string
                })
            }
            (Node::Variable { .. }, Node::ForOf { target, .. }) if target == node.id => {
                Some(checker.loop_element(parent))
            }
            (Node::Variable { .. }, _) => self.evolving_type().or_else(|| self.type_from_own_syntax()),
            (Node::Parameter { .. }, _) => {
                let getter = Some(parent)
                    .filter(|setter| setter.function_kind() == Some(FunctionKind::Setter))
                    .and_then(other_accessor);
                let supplied = getter
                    .map(|getter| checker.return_type(checker.signature_of(getter)))
                    .or_else(|| checker.stated_parameter_type(node))
                    .or_else(|| checker.contextual_parameter_type(node));
                supplied.map(|ty| self.with_optionality(ty)).or_else(|| self.type_from_own_syntax())
            }
            (Node::Property { .. }, _) if node.is_assigned_member() => checker.type_of_assigned_member(node),
            (Node::Property { init: None, .. }, _) if parent.is_class() => self.type_from_constructor(),
            _ => self.type_from_own_syntax(),
        }
    }

    fn with_optionality(self, ty: Ty<'p>) -> Ty<'p> {
        let Declaration { checker, node } = self;
        match node.kind() {
            _ if !node.has(Modifiers::OPTIONAL) => ty,
            Node::Property { .. } => checker.or_missing(ty),
            _ => checker.or_undefined(ty),
        }
    }

    /// Under `noImplicitAny`, `let x;` and `const list = [];` take their types from control flow.
    fn evolving_type(self) -> Option<Ty<'p>> {
        let Declaration { checker, node } = self;
        let symbol = checker.symbol_of_declaration(node).filter(|_| {
            (checker.options.no_implicit_any || node.is_in_javascript()) && !node.has(Modifiers::AMBIENT)
        })?;
        if matches!(symbol.parts.get().first()?.get().home(), Home::Export(_)) {
            return None;
        }
        match node.initializer() {
            Some(init) if matches!(init.kind(), Node::Array { elements } if elements.is_empty()) => {
                Some(checker.known.auto_array)
            }
            Some(init) if init.kind() != Node::Null && !init.is_identifier(Atom::UNDEFINED) => None,
            _ => (!node.is_const_variable()).then_some(checker.known.auto),
        }
    }

    fn type_from_own_syntax(self) -> Option<Ty<'p>> {
        let Declaration { checker, node } = self;
        match checker.script_initializer_type(node).or_else(|| self.type_of_initializer()) {
            Some(ty) => Some(self.with_optionality(self.widen_initializer(ty))),
            None => node.pattern().map(|pattern| checker.type_of_pattern(pattern, false)),
        }
    }

    pub fn type_of_initializer(self) -> Option<Ty<'p>> {
        let Declaration { checker, node } = self;
        let ty = checker.cached_type(node.initializer()?);
        let pattern = node.pattern().filter(|_| matches!(node.root_declaration().kind(), Node::Parameter { .. }));
        Some(pattern.map_or(ty, |pattern| checker.pad_for_pattern(ty, pattern)))
    }

    /// Only a constant keeps a literal type.
    pub fn widen_initializer(self, ty: Ty<'p>) -> Ty<'p> {
        let Declaration { checker, node } = self;
        let is_constant =
            node.is_const_variable() || node.has(Modifiers::READONLY) && !node.has(Modifiers::PARAMETER_PROPERTY);
        if is_constant { ty } else { checker.widen_literal(ty) }
    }

    fn type_from_constructor(self) -> Option<Ty<'p>> {
        let Declaration { checker, node: property } = self;
        if !(checker.options.no_implicit_any || property.is_in_javascript()) || property.has(Modifiers::STATIC) {
            return None;
        }
        let class = property.parent();
        let constructor = class
            .list(class.class()?.members)
            .find(|member| member.function_kind() == Some(FunctionKind::Constructor) && member.has_body())?;
        Some(self.with_optionality(checker.flow_at(constructor).type_assigned_in_constructor(property.name().atom()?)?))
    }

    pub fn is_settled(self) -> bool {
        let Declaration { checker, node } = self;
        checker.declared.values.contains(&node.key())
    }
}

impl<'p> Checker<'p> {
    /// The declared type of a value, before any narrowing.
    pub(in crate::checker) fn type_of_symbol(&self, symbol: Sym<'p>) -> Ty<'p> {
        if let Some(ty) = symbol.value.get() {
            return ty;
        }
        if let Some(variable) = symbol.variable() {
            let ty = Noted::record(|| self.declaration(variable).ty());
            return if self.declaration(variable).is_settled() { symbol.value.set(ty) } else { ty.read() };
        }
        lazily(&symbol.value, || match symbol.flags.get() {
            flags if flags.contains(SymbolFlags::ENUM_MEMBER) => self.declared_type(symbol),
            flags if flags.contains(SymbolFlags::EXPANDO) => self.type_of_assignments(symbol),
            flags if flags.intersects(SymbolFlags::VALUE | SymbolFlags::TYPE_MODULE) => self.type_of_container(symbol),
            flags if flags.contains(SymbolFlags::ALIAS) => Some(self.resolve_meaning(symbol, SymbolFlags::VALUE))
                .filter(|&target| target != symbol)
                .map_or(self.known.any, |target| self.type_of_symbol(target)),
            _ => self.known.any,
        })
    }

    /// `typeof` a function, class, enum or namespace.
    fn type_of_container(&self, symbol: Sym<'p>) -> Ty<'p> {
        let declaration = self.class_node(symbol).or_else(|| symbol.declarations().next());
        if let Some(expression) = declaration.filter(|node| node.is_inline_function()) {
            return self.type_of_function(expression);
        }
        let ty = self.new_object(ObjectSource::Value(symbol), declaration, None);
        // A mixin class is also whatever its generic base is.
        let base = declaration.filter(|_| ty.has(Traits::OPEN)).and_then(|class| self.class(class).base_constructor());
        base.and_then(|base| base.intersection_members().find(|member| member.is(Flags::VARIABLE)))
            .map_or(ty, |variable| self.intersection(&[ty, variable]))
    }

    /// The type of a function expression or of a method of an object literal.
    pub(in crate::checker) fn type_of_function(&self, node: NodeRef<'p>) -> Ty<'p> {
        self.declared.functions.get_or(node.key(), || {
            self.new_object(ObjectSource::Functions(self.store.slice(&[node])), Some(node), None)
        })
    }

    /// The annotation of the function's variable decides, where it has the property.
    fn type_of_assignments(&self, symbol: Sym<'p>) -> Ty<'p> {
        if let Some(stated) = symbol.declarations().find_map(NodeRef::assignment_type) {
            return self.type_of_node(stated);
        }
        let annotated = symbol.parts.get().iter().find_map(|part| {
            let Home::Export(owner) = part.get().home() else { return None };
            self.property(self.type_of_node(self.symbol_in(part.file, owner).variable()?.annotation()?), symbol.name)
        });
        if let Some(property) = annotated {
            return self.stated_type(property);
        }
        self.acyclic_type(Question::DeclaredType(symbol.address()), || {
            let ty = self.widen(self.union_of(symbol.declarations().filter_map(|node| self.type_declared_by(node))));
            if symbol.declarations().any(NodeRef::is_in_javascript) { self.unless_only_nullable(ty) } else { ty }
        })
    }

    /// What each turn of a `for…of` loop gets.
    pub(in crate::checker) fn loop_element(&self, statement: NodeRef<'p>) -> Ty<'p> {
        let Node::ForOf { iterable, is_await, .. } = statement.kind() else { return self.known.any };
        self.iterable(self.non_nullable(self.cached_type(statement.to(iterable)))).element(if is_await {
            Asyncness::Async
        } else {
            Asyncness::Sync
        })
    }
}
