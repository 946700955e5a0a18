//! Property and element access, and `this`.

use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::checker::sites::{Blame, Site, code};
use crate::syntax::Chain;

impl<'p> Site<'_, 'p> {
    /// The type that `object` has where a chain goes on from it, before any check for `null`.
    pub(in crate::checker::sites) fn link_type(&self, object: NodeRef<'p>, chain: Chain) -> Ty<'p> {
        let (checker, ty) = (self.checker, self.checker.type_of_expression(object));
        match chain {
            Chain::Outside => ty,
            Chain::Root => checker.non_nullable(ty),
            Chain::Link => checker.filter_union(ty, |member| member != checker.known.chain_marker),
        }
    }

    /// The receiver's type, unless it allows everything or has been reported.
    fn receiver(&mut self, object: NodeRef<'p>, chain: Chain) -> Option<Ty<'p>> {
        let ty = self.require_present(object, self.link_type(object, chain))?;
        Some(ty)
            .filter(|&ty| !self.checker.reduced_apparent(ty).is(Flags::ANY) && ty != self.checker.known.silent_never)
    }

    pub(in crate::checker::sites) fn check_member(
        &mut self,
        node: NodeRef<'p>,
        object: NodeRef<'p>,
        name: Atom,
        chain: Chain,
    ) {
        if !node.is_value() {
            return;
        }
        let checker = self.checker;
        self.check_private_read(node, name, || checker.type_of_expression(object));
        let Some(receiver) = self.receiver(object, chain) else { return };
        let widened = || checker.widen_receiver(node, receiver, node.access());
        match checker.property(receiver, name).or_else(|| checker.property(widened(), name)) {
            Some(property) => self.check_property_use(node, receiver, property),
            // Options and `readonly` decide whether an index signature may be used like this.
            None if let Some(index) = checker.indexes_of(checker.widen(receiver)).for_name(name) => {
                self.leave_unjudged_by(index.readonly, node)
            }
            None if checker.apparent(receiver).is_global_this() => {
                self.leave_unjudged_if(checker.options.no_implicit_any, node)
            }
            None => self.report_use(Blame::on_name(node, self.code_for_absent(receiver, name)), receiver),
        }
    }

    /// The compiler has another code where it can suggest a name.
    fn code_for_absent(&self, receiver: Ty<'p>, name: Atom) -> u16 {
        let wanted = name.as_str().to_lowercase();
        let is_near = |property: &Prop<'p>| {
            let other = property.name.as_str().to_lowercase();
            other == wanted || other.len() > 2 && strsim::levenshtein(&other, &wanted) * 5 < wanted.len()
        };
        if self.checker.properties(receiver).iter().any(is_near) { code::MISSPELT_PROPERTY } else { code::NO_PROPERTY }
    }

    /// Whether `target` may not be written at all, so that the compiler does not look at the value.
    pub(in crate::checker::sites) fn is_readonly_target(&self, target: NodeRef<'p>) -> bool {
        let Node::Member { object, name, chain, .. } = target.kind() else { return false };
        let property = self.checker.property(self.link_type(target.to(object), chain), name);
        property.is_some_and(|property| is_sealed(property, target))
    }

    fn check_property_use(&mut self, node: NodeRef<'p>, receiver: Ty<'p>, property: Prop<'p>) {
        let checker = self.checker;
        self.check_visibility(node, receiver, property);
        if matches!(property.source, PropSource::Instance(..) | PropSource::Mapped(..))
            && !property.is(PropFlags::METHOD)
        {
            let of_receiver = Notes::so_far() & Notes::MODES;
            self.require_computable(node, || {
                of_receiver.leave();
                checker.type_of_property(property)
            });
        }
        if node.access() != Access::Read && is_sealed(property, node) {
            self.report_use(Blame::on_name(node, code::READONLY_PROPERTY), checker.type_of_property(property));
        }
    }

    pub(in crate::checker::sites) fn check_element(
        &mut self,
        node: NodeRef<'p>,
        object: NodeRef<'p>,
        index: NodeRef<'p>,
        chain: Chain,
    ) {
        let checker = self.checker;
        let receiver = self.receiver(object, chain);
        let key = checker.type_of_key(index);
        if let Some(name) = key.property_name() {
            self.check_private_read(node, name, || checker.type_of_expression(object));
        }
        let Some(receiver) = receiver else {
            // Even `any` takes only keys. It may also stand for an earlier error, which takes everything.
            let is_any = checker.type_of_expression(object) == checker.known.any;
            return self.leave_unjudged_if(is_any && !self.is_key(key), index);
        };
        let Some(value) = checker.try_indexed(checker.widen(receiver), key, Indexing::EXPRESSION) else {
            if node.access() != Access::Read || checker.value_of_literal(receiver, key).is_none() {
                self.report_absent_element(node, index, receiver, key);
            }
            return;
        };
        // `any` is a key of nothing but an index signature.
        if key == checker.known.any
            && checker.indexes_of(checker.widen(receiver)).all().is_empty()
            && !receiver.is(Flags::NEVER)
        {
            return self.report_absent_element(node, index, receiver, key);
        }
        self.check_key(node, index, receiver, key, value);
        if node.access() != Access::Read {
            let mut properties = key.union_members().filter_map(|key| checker.property(receiver, key.property_name()?));
            match properties.clone().find(|&property| is_sealed(property, node)).or(properties.next()) {
                Some(property) if is_sealed(property, node) => {
                    self.report_use(Blame::on(index, code::READONLY_PROPERTY), value)
                }
                Some(_) if !key.is(Flags::UNION) => {}
                _ => {
                    let indexes = checker.indexes_of(checker.reduced_apparent(receiver));
                    let is_readonly = indexes.applicable(key).is_some_and(|index| index.readonly);
                    self.leave_unjudged_by(is_readonly, node);
                    self.leave_unjudged_if(checker.is_generic_object(receiver), index);
                }
            }
        }
    }

    /// What `object[key]` asks of a key even where it has a type, `value`.
    pub(super) fn check_key(
        &mut self,
        node: NodeRef<'p>,
        index: NodeRef<'p>,
        object: Ty<'p>,
        key: Ty<'p>,
        value: Ty<'p>,
    ) {
        let checker = self.checker;
        let position = key.property_name().and_then(Atom::as_number);
        let is_past_end = |ty: Ty<'p>| {
            ty.tuple().zip(position).is_some_and(|(tuple, at)| !tuple.is_variable() && at >= tuple.slots.len() as f64)
        };
        if object.union_members().all(is_past_end) {
            self.report_use(Blame::on(index, code::TUPLE_INDEX), object);
        } else if position.is_some_and(|at| at < 0.0) && object.union_members().all(|ty| ty.tuple().is_some()) {
            self.report_use(Blame::on(index, code::NEGATIVE_INDEX), object);
        }
        if key.is(Flags::SYMBOL_LIKE)
            && !object.is(Flags::ANY | Flags::NEVER)
            && self.has_only_string_index_for(object, key)
        {
            self.report_use(Blame::on(index, code::BAD_INDEX_TYPE), key);
        }
        if matches!(value.kind, Kind::Indexed(deferred) if deferred.index == key) {
            let fits = |key| {
                checker.is_assignable(key, checker.keyof(object))
                    || checker.indexes_of(object).exact(checker.known.number).is_some()
                        && checker.key_applies(key, checker.known.number)
            };
            if !key.union_members().all(fits) {
                self.report_use(Blame::on(node, code::GENERIC_INDEX), object);
            }
        }
    }

    /// Whether `object[symbol]` has a type only by a signature for strings.
    fn has_only_string_index_for(&self, object: Ty<'p>, symbol: Ty<'p>) -> bool {
        let (checker, indexes) = (self.checker, self.checker.indexes_of(object));
        indexes.applicable(symbol).is_none()
            && indexes.exact(checker.known.string).is_some()
            && symbol.property_name().is_none_or(|name| checker.property(object, name).is_none())
    }

    fn report_absent_element(&mut self, node: NodeRef<'p>, index: NodeRef<'p>, receiver: Ty<'p>, key: Ty<'p>) {
        let checker = self.checker;
        if !self.is_key(key) {
            self.report_use(Blame::on(index, code::BAD_INDEX_TYPE), key);
        } else if checker.options.no_implicit_any {
            let blame = match checker.indexes_of(receiver).exact(checker.known.number) {
                Some(_) => Blame::on(index, code::INDEX_NOT_NUMBER),
                None => Blame::on(node, code::NO_INDEX),
            };
            self.report_use(blame, receiver);
        }
    }

    pub(super) fn is_key(&self, ty: Ty<'p>) -> bool {
        !ty.may_be(Flags::NULLABLE) && self.checker.is_assignable(ty, self.checker.property_key_type())
    }

    pub(in crate::checker::sites) fn check_computed_key(&mut self, member: NodeRef<'p>, name: Name) {
        let Name::Computed(expression) = name else { return };
        if member.is_assigned_member() {
            return;
        }
        let (key, expression) = (self.checker.key_of(member, name), member.to(expression));
        if !self.is_key(key) {
            // The error stands at the bracket, where a member with no keyword before its name starts.
            let starts_with_key = matches!(member.function_kind(), None | Some(FunctionKind::Method))
                && (member.modifiers() - Modifiers::AMBIENT - Modifiers::OPTIONAL).is_empty();
            let start = if starts_with_key { member.place().start } else { member.place().name_start };
            self.report_use(Blame { start, ..Blame::on(expression, code::COMPUTED_KEY) }, key);
        } else if match member.parent().kind() {
            Node::ObjectPattern { .. } => false,
            Node::Object { .. } => key.property_name().is_some(),
            _ => true,
        } {
            // Another member may have this name, and a type's member may need a literal one.
            self.leave_unjudged(key, member);
        }
    }

    /// A function expression has a `this` only if its context gives it one.
    pub(in crate::checker::sites) fn check_this(&mut self, node: NodeRef<'p>) {
        let (checker, function) = (self.checker, node.this_container());
        if checker.options.no_implicit_this
            && function.is_inline_function()
            && checker.supplied_this(function).is_none()
        {
            self.report_use(Blame::on(node, code::IMPLICIT_THIS), checker.known.any);
        }
    }
}

/// `this.name = value` in a constructor, which may set a readonly property of its own class.
fn is_initializing(property: Prop<'_>, access: NodeRef<'_>) -> bool {
    let constructor = access.this_container();
    matches!(access.first_child().kind(), Node::This { .. })
        && constructor.function_kind() == Some(FunctionKind::Constructor)
        && (access.is_in_javascript()
            || property.declaration.is_some_and(|node| {
                node.file.id == access.file.id && node.ancestors().any(|above| above.id == constructor.parent().id)
            }))
}

impl NodeRef<'_> {
    /// For `a.b`: whether it is an expression, and not the name of a type or the target of an alias.
    fn is_value(self) -> bool {
        let whole = self.ancestors().find(|node| !matches!(node.kind(), Node::Member { .. }));
        !whole.is_some_and(|node| matches!(node.kind(), Node::TypeReference { .. } | Node::Alias(_)))
    }
}

/// Whether `property` may not be written at `access`.
fn is_sealed(property: Prop<'_>, access: NodeRef<'_>) -> bool {
    property.is(PropFlags::READONLY) && !is_initializing(property, access)
}
