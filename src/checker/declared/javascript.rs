//! The rules that the compiler has for JavaScript alone. Types from JSDoc need none: they are ordinary nodes.

use crate::checker::prelude::*;
use crate::syntax::NodeId;

impl<'p> NodeRef<'p> {
    pub fn is_in_javascript(self) -> bool {
        self.file.syntax.is_javascript
    }

    pub fn is_constructor_function(self) -> bool {
        self.function().is_some_and(|function| function.constructs)
    }

    /// A property that its class declares only by `this.name = value`.
    pub fn is_assigned_member(self) -> bool {
        self.file.syntax.assigned_members.contains_key(&self.id)
    }

    /// The type that an assignment states for the property or the export that it declares.
    pub fn assignment_type(self) -> Option<NodeRef<'p>> {
        self.opt(self.file.syntax.assignment_types.get(&self.id).copied())
    }

    /// Whether a caller may leave out any argument: the function is untyped, and its place gives it no types either.
    pub fn requires_no_arguments(self) -> bool {
        let has_no_context = || {
            let mut above = self.ancestors();
            let owner =
                above.find(|node| !matches!(node.kind(), Node::Object { .. } | Node::PropertyAssignment { .. }));
            owner.is_some_and(|owner| match owner.kind() {
                Node::Variable { ty, .. } | Node::Property { ty, .. } | Node::Parameter { ty, .. } => ty.is_none(),
                Node::Assign { .. } => owner.assignment_type().is_none(),
                Node::ExportValue { .. } => true,
                Node::Return { .. } | Node::Function(_) => {
                    let outer = self.enclosing_function().and_then(NodeRef::function);
                    outer.is_some_and(|outer| outer.return_type.is_none() && outer.ty.is_none())
                }
                _ => false,
            })
        };
        self.function().is_some_and(|function| function.is_untyped) && (!self.is_inline_function() || has_no_context())
    }
}

impl<'p> Checker<'p> {
    /// The signature of the type that is stated for a function as a whole.
    pub(in crate::checker) fn stated_signature(&self, function: NodeRef<'p>) -> Option<Sig<'p>> {
        let ty = self.type_of_node(function.opt(function.function()?.ty)?);
        if ty.is(Flags::ANY) {
            return ty.has(Traits::UNDECIDED).then(|| self.untyped_signature(ty));
        }
        self.only_signature(ty, SignatureKind::Call)
    }

    pub(super) fn stated_parameter_type(&self, parameter: NodeRef<'p>) -> Option<Ty<'p>> {
        let function = parameter.parent();
        let (signature, at) =
            (self.stated_signature(function)?, parameter.position_in(function.function()?.parameters)?);
        Some(if parameter.has(Modifiers::REST) {
            self.parameters_of(signature).rest_at(at)
        } else {
            self.parameters_of(signature).type_at(at).unwrap_or(self.known.any)
        })
    }

    /// The instances of a constructor function. They are undecided unless lowering has declared an interface for them.
    pub(in crate::checker) fn constructed_type(&self, function: NodeRef<'p>) -> Ty<'p> {
        let named = if function.is_inline_function() { function.parent() } else { function };
        let symbol = self.symbol_of_declaration(named).filter(|symbol| symbol.is(SymbolFlags::INTERFACE));
        symbol.map_or(self.known.unresolved, |symbol| self.declared_type(symbol))
    }

    /// What `new` can invoke of a function.
    pub(in crate::checker) fn function_constructs(
        &self,
        declarations: impl Iterator<Item = NodeRef<'p>>,
    ) -> &'p [Sig<'p>] {
        self.store.collect(declarations.filter(|node| node.is_constructor_function()).map(|function| {
            let call = self.with_return_type(self.signature_of(function), self.constructed_type(function));
            self.store.new_signature(SigData { flags: call.flags | SigFlags::CONSTRUCT, ..call.0.clone() })
        }))
    }

    /// JSDoc may name a value where a type belongs, and then means the type of that value.
    pub(super) fn value_as_type(&self, reference: NodeRef<'p>, value: Sym<'p>, arguments: List) -> Ty<'p> {
        let class = value.variable().and_then(NodeRef::initializer).filter(|init| init.is_class());
        if let Some(class) = class.and_then(|class| self.symbol_of_declaration(class)) {
            let parameters = self.local_parameters(class).items();
            return self.apply_arguments(class, &self.with_script_defaults(reference, arguments, parameters), None);
        }
        // Whether a constructor stands for itself or for its instances depends on how its name came there.
        let ty = self.regular_literals(self.type_of_symbol(value));
        if self.signatures(ty, SignatureKind::Construct).is_empty() { ty } else { self.known.unresolved }
    }

    /// In `const api = {}; api.run = …` the empty literal says nothing, and need not fit an annotation.
    pub(in crate::checker) fn is_filled_by_assignments(&self, declaration: NodeRef<'p>) -> bool {
        declaration.is_in_javascript()
            && declaration.initializer().is_some_and(|init| init.kind() == Node::Object { members: List::EMPTY })
            && self.symbol_of_declaration(declaration).is_some_and(|symbol| !self.exports_of(symbol).names().is_empty())
    }

    /// The type of a declaration with this initializer, where JavaScript has a rule of its own for it.
    pub(super) fn script_initializer_type(&self, declaration: NodeRef<'p>) -> Option<Ty<'p>> {
        match declaration.initializer().filter(|_| declaration.is_in_javascript())?.kind() {
            Node::Array { elements } if elements.is_empty() => Some(self.array_of(self.known.any)),
            Node::Object { .. } if self.is_filled_by_assignments(declaration) => {
                let symbol = self.symbol_of_declaration(declaration)?;
                Some(self.new_object(ObjectSource::Value(symbol), Some(declaration), None))
            }
            _ => None,
        }
    }

    /// What one assignment adds to the type of the property or the export that it declares.
    pub(super) fn type_declared_by(&self, assignment: NodeRef<'p>) -> Option<Ty<'p>> {
        let Node::Assign { target, value, .. } = assignment.kind() else { return None };
        let is_export = matches!(assignment.to(target).first_child().kind(), Node::Identifier { name, .. } if matches!(name.as_str(), "exports" | "module.exports"));
        Some(match assignment.to(value).kind() {
            // An export keeps a literal type. That of a constant is exported as it is, and may still widen.
            Node::Identifier { .. } if is_export => self.cached_type(assignment.to(value)),
            Node::String(_) | Node::Number(_) | Node::Boolean(_) if is_export => {
                self.cached_type(assignment.to(value)).regular()
            }
            Node::Array { elements } if elements.is_empty() => self.array_of(self.known.any),
            _ => self.widen_literal(self.cached_type(assignment.to(value))),
        })
    }

    /// In JavaScript, a property that is only ever given `null` or `undefined` may be given anything.
    pub(super) fn unless_only_nullable(&self, ty: Ty<'p>) -> Ty<'p> {
        if ty.union_members().all(|member| member.is(Flags::NULLABLE)) { self.known.any } else { ty }
    }

    /// A member that is only assigned yields to the base's member of that name, even if it has a `@type`.
    pub(super) fn type_in_base(&self, property: NodeRef<'p>) -> Option<Ty<'p>> {
        if !property.is_in_javascript() || !property.is_assigned_member() || property.has(Modifiers::STATIC) {
            return None;
        }
        let &base = self.bases(self.target_of(property.parent())?).first()?;
        Some(self.type_of_property(self.own_property(self.reduced_apparent(base), self.member_name(property)?)?))
    }

    /// The type of an assigned member: what the constructor leaves in it, else the base's, else all that it is given.
    pub(super) fn type_of_assigned_member(&self, property: NodeRef<'p>) -> Option<Ty<'p>> {
        let assignments = property.list(*property.file.syntax.assigned_members.get(&property.id)?);
        let is_constructed = |node: NodeRef<'p>| is_constructor(node.this_container());
        let constructor = assignments.clone().find(|&node| is_constructed(node)).map(NodeRef::this_container);
        let name = self.member_name(property)?;
        if let Some(ty) =
            constructor.and_then(|constructor| self.flow_at(constructor).type_assigned_in_constructor(name))
        {
            return Some(ty);
        }
        let inherited = || {
            let bases = self.bases(self.target_of(property.parent())?);
            let &base = bases.first().filter(|_| !property.has(Modifiers::STATIC))?;
            if base.has(Traits::UNDECIDED) && base.is(Flags::ANY) {
                Some(base)
            } else {
                self.type_of_property_named(base, name)
            }
        };
        if let Some(inherited) = assignments.clone().any(|node| !is_constructed(node)).then(inherited).flatten() {
            return Some(inherited);
        }
        // `this.next = this.next.next` says nothing of what `next` is.
        let reads_itself = |assignment: NodeRef<'p>| {
            let mentions = assignment.subtree().filter(|node| match node.kind() {
                Node::Member { object, name, .. } => {
                    Name::Plain(name) == property.name() && matches!(node.to(object).kind(), Node::This { .. })
                }
                _ => false,
            });
            mentions.count() > 1
        };
        let given = |node| if reads_itself(node) { Some(self.known.any) } else { self.type_declared_by(node) };
        // What the constructor gives it decides, unless that is only `null` or `undefined`.
        let first = self.union_of(assignments.clone().filter(|&node| is_constructed(node)).filter_map(given));
        let decides = first.union_members().any(|member| !member.is(Flags::NULLABLE | Flags::NEVER));
        let ty = if decides { first } else { self.union_of(assignments.clone().filter_map(given)) };
        let is_in_method = |node: NodeRef<'p>| node.enclosing_function().is_some() && !is_constructed(node);
        let is_always_set = !assignments.clone().all(is_in_method);
        Some(self.unless_only_nullable(self.widen(if is_always_set { ty } else { self.or_undefined(ty) })))
    }

    /// The type of `object.name`, where JavaScript has a rule of its own for it.
    pub(in crate::checker) fn script_property_type(&self, object: Ty<'p>, name: Atom) -> Option<Ty<'p>> {
        let own = (name == Atom::PROTOTYPE).then(|| object.object())??.declaration;
        let mut declarations = object.symbol().into_iter().flat_map(Sym::declarations).chain(own);
        declarations.find(|node| node.is_constructor_function()).map(|function| self.constructed_type(function))
    }

    /// The type arguments of a class or an interface in JavaScript, where those that are left out are `any`.
    pub(super) fn with_script_defaults(
        &self,
        place: NodeRef<'p>,
        written: List,
        parameters: &'p [Ty<'p>],
    ) -> Types<'p> {
        let mut arguments: TyVec<'p> = place.list(written).map(|argument| self.type_of_node(argument)).collect();
        while let Some(&parameter) = parameters.get(arguments.len()).filter(|_| place.is_in_javascript()) {
            let default = self
                .type_parameter(parameter)
                .has_default()
                .then(|| self.with_defaults(&arguments, parameters)[arguments.len()]);
            let is_informative = |&ty: &Ty<'p>| ty != self.known.unknown && ty != self.known.empty_object;
            arguments.push(default.filter(is_informative).unwrap_or(self.known.any));
        }
        self.with_defaults(&arguments, parameters)
    }

    /// Without `noImplicitAny`, `Object` in JavaScript means `any`.
    pub(super) fn is_loose_object(&self, reference: NodeRef<'p>, name: NodeId) -> bool {
        reference.is_in_javascript()
            && !self.options.no_implicit_any
            && matches!(reference.to(name).kind(), Node::Identifier { name, .. } if name.as_str() == "Object")
    }

    /// How many arguments a call needs. Without `strictNullChecks`, JavaScript may leave out those that can be anything.
    pub(in crate::checker) fn arguments_needed(&self, call: NodeRef<'p>, signature: Sig<'p>) -> usize {
        let mut count = self.parameters_of(signature).min_arguments();
        let is_omissible = |ty: Ty<'p>| ty.may_be(Flags::TOP | Flags::VOID | Flags::UNDEFINED);
        while call.is_in_javascript()
            && !self.options.strict_null_checks
            && count > 0
            && self.parameters_of(signature).type_at(count - 1).is_some_and(is_omissible)
        {
            count -= 1;
        }
        count
    }
}

pub(in crate::checker) fn is_constructor(node: NodeRef<'_>) -> bool {
    node.function_kind() == Some(FunctionKind::Constructor) || node.is_constructor_function()
}
