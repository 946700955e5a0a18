//! Property and element access, and optional chains.

use crate::checker::declared::is_constructor;
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::syntax::Chain;

impl<'p> Checker<'p> {
    pub(super) fn check_access(&self, node: NodeRef<'p>) -> Ty<'p> {
        match node.kind() {
            Node::Member { object, name, chain, .. } => {
                self.along_chain(node, node.to(object), chain, |ty| self.read_property(node, ty, name))
            }
            Node::Element { object, index, chain, .. } => {
                self.along_chain(node, node.to(object), chain, |ty| self.read_element(node, ty, node.to(index)))
            }
            _ => self.known.unresolved,
        }
    }

    /// The type of `receiver` where `node` goes on from it, and whether the chain may have stopped short before.
    pub fn chain_receiver(&self, receiver: NodeRef<'p>, chain: Chain) -> (Ty<'p>, bool) {
        let ty = self.type_of_expression(receiver);
        let going_on = match chain {
            _ if !self.options.strict_null_checks => ty,
            Chain::Outside => return (self.without_nullables(ty), false),
            Chain::Root => self.non_nullable(ty),
            Chain::Link => self.filter_union(ty, |member| member != self.known.chain_marker),
        };
        (self.without_nullables(going_on), going_on != ty)
    }

    /// Using what may be `null` is an error in every mode, after which the compiler goes on as if it were not.
    fn without_nullables(&self, ty: Ty<'p>) -> Ty<'p> {
        if !ty.may_be(Flags::NULLABLE) {
            return ty;
        }
        Some(self.filter_union(ty, |member| !member.is(Flags::NULLABLE)))
            .filter(|rest| !rest.is(Flags::NEVER))
            .unwrap_or(self.known.any)
    }

    /// Applies `step` to the receiver, and adds the `undefined` of a chain that may stop short.
    pub(in crate::checker) fn along_chain(
        &self,
        node: NodeRef<'p>,
        receiver: NodeRef<'p>,
        chain: Chain,
        step: impl FnOnce(Ty<'p>) -> Ty<'p>,
    ) -> Ty<'p> {
        let (ty, may_stop) = self.chain_receiver(receiver, chain);
        let result = step(ty);
        if !may_stop {
            return result;
        }
        let goes_on = match node.parent().kind() {
            Node::Member { object: inner, chain, .. }
            | Node::Element { object: inner, chain, .. }
            | Node::Call { callee: inner, chain, .. }
            | Node::NonNull { expression: inner, chain } => inner == node.id && chain == Chain::Link,
            _ => false,
        };
        self.union(&[result, if goes_on { self.known.chain_marker } else { self.known.undefined }])
    }

    fn read_property(&self, node: NodeRef<'p>, object: Ty<'p>, name: Atom) -> Ty<'p> {
        if object.is(Flags::ANY) || object == self.known.silent_never {
            return if object == self.known.silent_never || object.has(Traits::UNDECIDED) {
                object
            } else {
                self.known.any
            };
        }
        let in_script = || node.is_in_javascript().then(|| self.script_property_type(object, name)).flatten();
        if let Some(ty) = in_script().or_else(|| self.type_while_constructed(node)) {
            return ty;
        }
        let access = node.access();
        let object = self.widen_receiver(node, object, access);
        let ty = match self.property(object, name) {
            Some(property) if access == Access::Write => self.write_type(property),
            // A method is always there, and no test narrows it.
            Some(property) if property.is(PropFlags::METHOD) && !self.type_of_property(property).is(Flags::UNION) => {
                return self.as_emitted(node, property, self.type_of_property(property));
            }
            Some(property) => self.as_emitted(node, property, self.type_of_property(property)),
            None => match self.indexes_of(object).for_name(name) {
                Some(index) if self.checks_indexed_access_at(node) && access != Access::Write => {
                    self.or_missing(index.value)
                }
                Some(index) => index.value,
                None => return self.absent_property(node, object),
            },
        };
        self.after_access(node, ty, access)
    }

    /// Whether `access` is `this.name` or `F.prototype.name`, for a property with no type but what is assigned to it.
    pub(in crate::checker) fn is_typed_by_assignment(&self, access: NodeRef<'p>) -> bool {
        let (Node::Member { object, .. } | Node::Element { object, .. }) = access.kind() else { return false };
        let object = access.to(object);
        // JavaScript declares members through `const self = this` too.
        let aliased = || self.symbol_of_identifier(object)?.variable()?.initializer();
        let holder = object.is_in_javascript().then(aliased).flatten().unwrap_or(object);
        if !matches!(holder.kind(), Node::This { .. } | Node::Member { name: Atom::PROTOTYPE, .. }) {
            return false;
        }
        let name = match access.kind() {
            Node::Element { index, .. } => self.type_of_key(access.to(index)).property_name(),
            Node::Member { name, .. } => Some(name),
            _ => None,
        };
        let Some(name) = name else { return false };
        let declaration = self.property(self.type_of_expression(object), name).and_then(|it| it.declaration);
        declaration.is_some_and(|node| {
            matches!(node.kind(), Node::Property { ty: None, init: None, .. })
                && (node.is_in_javascript() || self.options.no_implicit_any && node.parent().contains(access))
        })
    }

    /// In the constructor, such a property is like `let x;`: it takes anything, and then holds that.
    fn type_while_constructed(&self, access: NodeRef<'p>) -> Option<Ty<'p>> {
        let is_of_this = matches!(access.first_child().kind(), Node::This { .. });
        if !is_of_this || !is_constructor(access.enclosing_function()?) || !self.is_typed_by_assignment(access) {
            return None;
        }
        if access.access() == Access::Write {
            Some(self.known.any)
        } else {
            self.flow_at(access).type_assigned_so_far()
        }
    }

    fn absent_property(&self, node: NodeRef<'p>, object: Ty<'p>) -> Ty<'p> {
        match self.reduced_apparent(object) {
            apparent if apparent.is(Flags::ANY) => apparent,
            apparent if apparent.is_global_this() => self.known.any,
            _ => self.after_error(node),
        }
    }

    /// A variable that is declared as `never` or `unknown`, and still is. That it cannot be used is certain.
    fn is_declared_unusable(&self, object: NodeRef<'p>) -> bool {
        let annotation = self.symbol_of_identifier(object).and_then(Sym::variable).and_then(NodeRef::annotation);
        annotation.is_some_and(|ty| matches!(ty.kind(), Node::Keyword(_)))
            && self.type_of_expression(object).is(Flags::NEVER | Flags::UNKNOWN)
    }

    /// The type of `node`, which is an error. The compiler goes on with `any`. But code that compiles has no error, so
    /// unless the flag or a comment explains this one, something is missing on our side and the type is undecided.
    pub(in crate::checker) fn after_error(&self, node: NodeRef<'p>) -> Ty<'p> {
        let is_certain = || {
            matches!(node.kind(), Node::Member { .. } | Node::Element { .. } | Node::Call { .. } | Node::Spread { .. })
                && self.is_declared_unusable(node.first_child())
        };
        let is_explained =
            Notes::so_far().contains(Notes::FLAG) || node.file.syntax.unchecked || node.is_silenced() || is_certain();
        if is_explained { self.known.any } else { self.known.unresolved }
    }

    /// `({ a: 1, b: 2 })[name]` may be any of the values, though the literal has no index signature.
    pub(in crate::checker) fn value_of_literal(&self, object: Ty<'p>, key: Ty<'p>) -> Option<Ty<'p>> {
        let applies =
            object.has(Traits::OBJECT_LITERAL) && object.is(Flags::OBJECT) && key.is(Flags::STRING | Flags::NUMBER);
        let values = || self.properties(object).iter().map(|&property| self.type_of_property(property));
        applies.then(|| self.union_of(values().chain([self.known.undefined])))
    }

    fn read_element(&self, node: NodeRef<'p>, object: Ty<'p>, index: NodeRef<'p>) -> Ty<'p> {
        if object.is(Flags::ANY) {
            // Unlike `value.name`, `value[key]` is narrowed even where `value` is `any`.
            let ty = if object.has(Traits::UNDECIDED) { object } else { self.known.any };
            return self.after_access(node, ty, node.access());
        }
        let access = node.access();
        let object = self.widen_receiver(node, object, access);
        let mut how = Indexing::EXPRESSION;
        how.set(Indexing::WRITING, access != Access::Read);
        how.set(
            Indexing::NO_INDEX_SIGNATURES,
            access != Access::Read && self.is_generic_object(object) && !object.is_this_type(),
        );
        how.set(Indexing::MAY_BE_ABSENT, access != Access::Write && self.checks_indexed_access_at(node));
        let key = self.type_of_key(index);
        match self.try_indexed(object, key, how).or_else(|| self.value_of_literal(object, key)) {
            Some(ty) => self.after_access(node, ty, access),
            None if self.options.no_implicit_any => self.after_error(node),
            None => self.known.any,
        }
    }

    /// The type of `index` in `object[index]`.
    pub(in crate::checker) fn type_of_key(&self, index: NodeRef<'p>) -> Ty<'p> {
        if self.is_loop_key_of_list(index) {
            self.known.number
        } else {
            self.regular_literals(self.type_of_expression(index))
        }
    }

    /// In `for (const i in list) list[i]`, `i` indexes as a number.
    fn is_loop_key_of_list(&self, index: NodeRef<'p>) -> bool {
        let Some(statement) = self.symbol_of_identifier(index).and_then(Sym::variable).map(NodeRef::parent) else {
            return false;
        };
        matches!(statement.kind(), Node::ForIn { object, .. }
            if matches!(self.indexes_of(self.type_of_expression(statement.to(object))).all(), [only] if only.key == self.known.number))
    }

    pub(in crate::checker) fn widen_receiver(&self, node: NodeRef<'p>, object: Ty<'p>, access: Access) -> Ty<'p> {
        let is_called =
            matches!(node.parent().kind(), Node::Call { callee, .. } | Node::New { callee, .. } if callee == node.id);
        if access != Access::Read || is_called { self.widen(object) } else { object }
    }

    fn after_access(&self, node: NodeRef<'p>, ty: Ty<'p>, access: Access) -> Ty<'p> {
        match access {
            Access::Write => ty,
            Access::Update => self.base_of_literal(self.flow_at(node).narrow_reference(ty)),
            Access::Read => self.flow_at(node).narrow_reference(ty),
        }
    }
}

impl NodeRef<'_> {
    /// Whether `@ts-ignore` or `@ts-expect-error` covers a line of it.
    pub(in crate::checker) fn is_silenced(self) -> bool {
        let place = self.place();
        self.file.silenced_lines().any(|(_, line)| line.start < place.end && place.start < line.end)
    }
}
