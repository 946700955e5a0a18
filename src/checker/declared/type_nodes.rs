//! From the syntax of a type to the type.

use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::syntax::Keyword;

impl<'p> Checker<'p> {
    pub fn type_of_node(&self, node: NodeRef<'p>) -> Ty<'p> {
        if let Node::Keyword(keyword) = node.kind()
            && !repeats_tested_type(node)
        {
            return self.keyword_type(node, keyword);
        }
        lazily(self.declared.type_nodes.cell(&self.store, node.key()), || {
            self.deeper(|| self.with_tests_applied(self.read_type(node), node))
        })
    }

    fn read_type(&self, node: NodeRef<'p>) -> Ty<'p> {
        let of = |id| self.type_of_node(node.to(id));
        let all = |list| node.list(list).map(|member| self.type_of_node(member)).collect::<TyVec<'p>>();
        match node.kind() {
            Node::Keyword(keyword) => self.keyword_type(node, keyword),
            Node::Null => self.known.null,
            Node::Boolean(value) => self.boolean_literal(value),
            Node::Number(value) => self.number_literal(value),
            Node::BigInt(value) => self.literal_type(Flags::BIGINT_LITERAL, value),
            Node::String(value) => self.string_literal(value),
            Node::Template { texts, parts } => self.template_type(&template_texts(node, texts), &all(parts)),
            Node::ThisType => self.this_type_at(node),
            Node::TypeReference { name, .. } if self.is_loose_object(node, name) => self.known.any,
            Node::TypeReference { name, arguments } => {
                let mut symbol = self.resolve_entity(node.to(name), SymbolFlags::TYPE);
                if symbol == self.unresolved_symbol() && node.is_in_javascript() {
                    symbol = self.resolve_entity(node.to(name), SymbolFlags::VALUE);
                }
                self.read_reference(node, symbol, arguments)
            }
            Node::TypeQuery { name, arguments } => self.regular_literals(self.widen(self.apply_type_arguments(
                self.type_of_expression(node.to(name)),
                node,
                arguments,
            ))),
            Node::ImportType { arguments, is_typeof: true, .. } => {
                self.apply_type_arguments(self.imported_value_type(node), node, arguments)
            }
            Node::ImportType { arguments, .. } => self.read_reference(node, self.imported_type_symbol(node), arguments),
            Node::ArrayType { .. } | Node::TupleType { .. } => self.read_list_type(node),
            Node::TupleElement { ty, .. } => match (slot_of(node), node.to(ty).kind()) {
                (ElementKind::Rest, Node::ArrayType { element, .. }) => of(element),
                (ElementKind::Optional, _) => self.or_missing(of(ty)),
                _ => of(ty),
            },
            Node::UnionType { members } => self.aliased_union(&all(members), self.alias_for(node)),
            Node::IntersectionType { members } => match all(members)[..] {
                // `string & {}` is kept apart from `string`, so that literals beside it in a union survive.
                [first, second]
                    if second == self.known.empty_object
                        && (first.is(Flags::STRING | Flags::NUMBER | Flags::BIGINT)
                            || self.is_pattern_literal(first)) =>
                {
                    self.interned_intersection(&[first, second], self.alias_for(node))
                }
                ref members => self.aliased_intersection(members, self.alias_for(node)),
            },
            Node::TypeLiteral { members } => match self.alias_for(node) {
                None if members.is_empty() => self.known.empty_object,
                alias => self.new_object(ObjectSource::TypeLiteral, Some(node), alias),
            },
            Node::Function(_) => {
                self.new_object(ObjectSource::Functions(self.store.slice(&[node])), Some(node), self.alias_for(node))
            }
            Node::Keyof { operand } => self.keyof(of(operand)),
            Node::IndexedAccessType { object, index } => self
                .aliased_indexed(of(object), of(index), Indexing::empty(), self.alias_for(node))
                .map_or_else(|| self.after_error(node), |ty| self.with_absence_as_undefined(ty)),
            Node::MappedType { parameter, .. } => self.new_mapped(
                node,
                self.type_of_parameter_node(node.to(parameter)),
                None,
                self.openness_at(node),
                self.alias_for(node),
            ),
            Node::ConditionalType { .. } => self.read_conditional(node),
            Node::Infer { parameter } => self.type_of_parameter_node(node.to(parameter)),
            Node::TypePredicate { asserts, .. } => {
                if asserts {
                    self.known.void
                } else {
                    self.known.boolean
                }
            }
            _ => self.known.unresolved,
        }
    }

    /// Under `exactOptionalPropertyTypes`, the type `Options["name"]` holds a plain `undefined`.
    fn with_absence_as_undefined(&self, ty: Ty<'p>) -> Ty<'p> {
        let is_absent = self.options.exact_optional_property_types && ty.includes(self.known.missing);
        if is_absent { self.or_undefined(ty) } else { ty }
    }

    fn keyword_type(&self, node: NodeRef<'p>, keyword: Keyword) -> Ty<'p> {
        let known = &self.known;
        match keyword {
            Keyword::Any => known.any,
            Keyword::Unknown => known.unknown,
            Keyword::Never => known.never,
            Keyword::Void => known.void,
            Keyword::Undefined => known.undefined,
            Keyword::Null => known.null,
            Keyword::String => known.string,
            Keyword::Number => known.number,
            Keyword::BigInt => known.bigint,
            Keyword::Boolean => known.boolean,
            Keyword::Symbol => known.symbol,
            Keyword::Object => known.object,
            Keyword::Intrinsic => known.intrinsic,
            Keyword::UniqueSymbol => self.unique_symbol(node.parent()),
        }
    }

    fn openness_at(&self, node: NodeRef<'p>) -> Traits {
        if self.outer_parameters(node).is_empty() { Traits::empty() } else { Traits::OPEN }
    }

    /// The alias whose whole right side `node` is.
    fn alias_for(&self, node: NodeRef<'p>) -> Option<Alias<'p>> {
        let declaration = Some(node.parent()).filter(|parent| matches!(parent.kind(), Node::TypeAlias { .. }))?;
        let symbol = self.symbol_of_declaration(declaration)?;
        Some(Alias { symbol, arguments: self.local_parameters(symbol) })
    }

    fn this_type_at(&self, node: NodeRef<'p>) -> Ty<'p> {
        let member = node.this_container();
        self.target_of(member.parent())
            .filter(|_| !member.has(Modifiers::STATIC))
            .map_or(self.known.any, |declared_target| declared_target.this)
    }

    fn read_reference(&self, node: NodeRef<'p>, symbol: Sym<'p>, arguments: List) -> Ty<'p> {
        if !symbol.is(SymbolFlags::TYPE) && node.is_in_javascript() {
            return self.value_as_type(node, symbol, arguments);
        }
        if symbol.is(SymbolFlags::TYPE_PARAMETER) && is_out_of_reach(symbol, node) {
            return self.known.any;
        }
        let parameters = self.local_parameters(symbol);
        if parameters.is_empty() {
            return self.declared_type(symbol).regular();
        }
        let count = node.list(arguments).len();
        if count < parameters.len() && node.is_in_javascript() && !symbol.is(SymbolFlags::TYPE_ALIAS) {
            return self.apply_arguments(symbol, &self.with_script_defaults(node, arguments, parameters.items()), None);
        }
        if !self.takes_type_arguments(&parameters, count) {
            return self.known.any;
        }
        let mut alias = self.alias_for(node);
        if !symbol.is(SymbolFlags::TYPE_ALIAS) {
            let may_recur =
                || count < parameters.len() || node.list(arguments).any(|argument| self.may_reach_alias(argument));
            let is_deferred = matches!(node.kind(), Node::TypeReference { .. })
                && (alias.is_some() || is_part_of_alias(node) && may_recur());
            if let Some(reference) = self.declared_type(symbol).reference().filter(|_| is_deferred) {
                return self.deferred_reference(reference.target, node, None, self.openness_at(node), alias);
            }
        } else if alias.is_some() && node.enclosing_function().is_some() {
            alias = None;
        }
        let arguments: TyVec<'p> = node.list(arguments).map(|argument| self.type_of_node(argument)).collect();
        let alias = alias.or_else(|| self.alias_by_import(node, symbol, &arguments));
        self.apply_arguments(symbol, &arguments, alias)
    }

    /// With `type Path<T> = T extends any ? Box<T> : never`, an imported `Path<A | B>` is a union that remembers how it
    /// was written. So `T` is inferred from it as `A | B`, where the declaring module would infer `A` alone.
    fn alias_by_import(&self, node: NodeRef<'p>, symbol: Sym<'p>, arguments: &[Ty<'p>]) -> Option<Alias<'p>> {
        let Node::TypeReference { name, .. } = node.kind() else { return None };
        let is_named = symbol.is(SymbolFlags::TYPE_ALIAS)
            && self.options.has(Feature::ImportedAliases)
            && self.declared_type(symbol).conditional().is_some_and(|it| it.root.is_distributive)
            && self.names_an_import(node.to(name));
        is_named
            .then(|| Alias { symbol, arguments: self.with_defaults(arguments, self.local_parameters(symbol).items()) })
    }

    /// Whether reading `node` at once could lead into an alias, and so back to the one being declared.
    fn may_reach_alias(&self, node: NodeRef<'p>) -> bool {
        let any = |ids: &[crate::syntax::NodeId]| ids.iter().any(|&id| self.may_reach_alias(node.to(id)));
        match node.kind() {
            Node::TypeReference { name, .. } => {
                self.resolve_entity(node.to(name), SymbolFlags::TYPE).is(SymbolFlags::TYPE_ALIAS)
            }
            Node::TypeQuery { .. } => true,
            Node::Keyof { operand: inner }
            | Node::ArrayType { element: inner, .. }
            | Node::TupleElement { ty: inner, .. } => any(&[inner]),
            Node::UnionType { members } | Node::IntersectionType { members } => any(node.file.syntax.list(members)),
            Node::IndexedAccessType { object, index } => any(&[object, index]),
            Node::ConditionalType { extends, then, otherwise } => {
                any(&[node.first_child().id, extends, then, otherwise])
            }
            _ => false,
        }
    }

    /// The arguments that a deferred reference has put off reading.
    pub(super) fn written_arguments(&self, node: NodeRef<'p>, target: &'p ReferenceTarget<'p>) -> Types<'p> {
        let all = |list| node.list(list).map(|argument| self.type_of_node(argument));
        match node.kind() {
            Node::ArrayType { element, .. } => self.store.types(&[self.type_of_node(node.to(element))]),
            Node::TupleType { elements, .. } => self.store.collect_types(all(elements)),
            Node::TypeReference { arguments, .. } => {
                let (outer, own) = target.parameters.items().split_at(target.outer_count);
                self.store.types(&[outer, &self.with_defaults(&all(arguments).collect::<TyVec<'p>>(), own)].concat())
            }
            _ => Types::default(),
        }
    }

    fn read_list_type(&self, node: NodeRef<'p>) -> Ty<'p> {
        let (parts, slots, readonly): (Vec<NodeRef<'p>>, Vec<ElementKind>, bool) = match node.kind() {
            Node::ArrayType { element, readonly } => (vec![node.to(element)], vec![ElementKind::Rest], readonly),
            Node::TupleType { elements, readonly } => {
                (node.list(elements).collect(), node.list(elements).map(slot_of).collect(), readonly)
            }
            _ => return self.known.unresolved,
        };
        let alias = self.alias_for(node);
        let may_defer = !parts.is_empty() && !slots.contains(&ElementKind::Variadic);
        if may_defer
            && (alias.is_some() || is_part_of_alias(node) && parts.iter().any(|&part| self.may_reach_alias(part)))
        {
            let target = if slots == [ElementKind::Rest] {
                self.array_target(readonly)
            } else {
                Some(self.tuple_shape(&slots, readonly))
            };
            return target.map_or(self.known.unresolved, |target| {
                self.deferred_reference(target, node, None, self.openness_at(node), alias)
            });
        }
        let elements: TyVec<'p> = parts.iter().map(|&part| self.type_of_node(part)).collect();
        if slots == [ElementKind::Rest] {
            self.array_type(elements[0], readonly)
        } else {
            self.tuple_type(&elements, &slots, readonly)
        }
    }

    /// `typeof import("x").a.b`, before any type arguments.
    pub(in crate::checker) fn imported_value_type(&self, node: NodeRef<'p>) -> Ty<'p> {
        let Node::ImportType { request, path, .. } = node.kind() else { return self.known.unresolved };
        let module = self.type_of_symbol(self.exports_of(self.module_of(node.file, request)).value());
        let step = |ty: Ty<'p>, name: Atom| self.type_of_member(ty, name).unwrap_or(self.known.unresolved);
        template_texts(node, path).into_iter().fold(module, step)
    }

    /// What `import("x").A.B` names.
    pub(in crate::checker) fn imported_type_symbol(&self, node: NodeRef<'p>) -> Sym<'p> {
        let Node::ImportType { request, path, .. } = node.kind() else { return self.unresolved_symbol() };
        let names = template_texts(node, path);
        let mut symbol = self.exports_of(self.module_of(node.file, request)).value();
        for (at, &name) in names.iter().enumerate() {
            if symbol.parts.get().is_empty() {
                break;
            }
            let meaning = if at + 1 == names.len() { SymbolFlags::TYPE } else { SymbolFlags::NAMESPACE };
            symbol = self
                .exports_of(symbol)
                .get(name)
                .map_or_else(|| self.unresolved_symbol(), |export| self.resolve_meaning(export, meaning));
        }
        symbol
    }

    fn read_conditional(&self, node: NodeRef<'p>) -> Ty<'p> {
        let Node::ConditionalType { extends, then, otherwise } = node.kind() else {
            return self.known.unresolved;
        };
        let check = node.first_child().id;
        let simple_length = |id| match node.to(id).kind() {
            Node::TupleType { elements, .. }
                if node.list(elements).all(|element| slot_of(element) == ElementKind::Required) =>
            {
                node.list(elements).len()
            }
            _ => 0,
        };
        let alias = self.alias_for(node);
        let keeps_all = alias.is_some_and(|alias| !alias.arguments.is_empty());
        let check_type = self.type_of_node(node.to(check));
        let root = self.store.alloc(ConditionalRoot {
            node,
            check: check_type,
            extends: self.type_of_node(node.to(extends)),
            then: node.to(then),
            otherwise: node.to(otherwise),
            is_distributive: check_type.is(Flags::PARAMETER),
            compares_tuples: simple_length(check) > 0 && simple_length(check) == simple_length(extends),
            inferred: self.store.types(&self.infer_parameters(node)),
            outer: self.store.collect_types(
                self.outer_parameters(node)
                    .into_iter()
                    .filter(|&parameter| keeps_all || self.may_mention(node, parameter)),
            ),
            alias,
        });
        self.evaluate_conditional(root, None, false, None)
    }

    /// In `T extends string ? F<T> : never`, the second `T` is known to be a string.
    fn with_tests_applied(&self, ty: Ty<'p>, node: NodeRef<'p>) -> Ty<'p> {
        if !ty.has(Traits::OPEN) && !repeats_tested_type(node) {
            return ty;
        }
        let (mut below, mut is_covariant, mut constraints) = (node, true, TyVec::new());
        for above in node.ancestors() {
            match above.kind() {
                Node::Parameter { .. } => is_covariant = !is_covariant,
                Node::ConditionalType { extends, then, .. }
                    if then == below.id && (is_covariant || ty.is(Flags::VARIABLE)) =>
                {
                    constraints.extend(self.tested_constraint(ty, above.first_child(), above.to(extends)));
                }
                Node::MappedType { parameter, rename: None, value, .. }
                    if value == Some(below.id)
                        && ty.is(Flags::PARAMETER)
                        && ty == self.type_of_parameter_node(above.to(parameter)) =>
                {
                    constraints.extend(self.positions_if_over_list(above));
                }
                Node::TypeAlias { .. } | Node::Class(_) | Node::Variable { .. } => break,
                _ => {}
            }
            below = above;
        }
        if constraints.is_empty() { ty } else { self.substitution(ty, self.intersection(&constraints)) }
    }

    /// Mapping over `keyof T`, where `T` is a list, visits its positions only.
    fn positions_if_over_list(&self, mapped: NodeRef<'p>) -> Option<Ty<'p>> {
        let bound = self.constraint(self.mapped_type(self.type_of_node(mapped)).homomorphic_variable()?)?;
        let number = self.known.number;
        bound
            .union_members()
            .all(|list| self.is_array_or_tuple(list))
            .then(|| self.union(&[number, self.template_type(&[Atom::EMPTY; 2], &[number])]))
    }

    fn tested_constraint(&self, ty: Ty<'p>, check: NodeRef<'p>, extends: NodeRef<'p>) -> Option<Ty<'p>> {
        let only_element = |node: NodeRef<'p>| match node.kind() {
            Node::TupleType { elements, .. } if node.list(elements).len() == 1 => node.list(elements).next(),
            _ => None,
        };
        if let Some((check, extends)) = only_element(check).zip(only_element(extends)) {
            return self.tested_constraint(ty, check, extends);
        }
        (self.actual_variable(self.type_of_node(check)) == self.actual_variable(ty)).then(|| self.type_of_node(extends))
    }
}

/// A static member cannot name a type parameter of its class. That is an error, after which the compiler takes `any`.
fn is_out_of_reach(parameter: Sym<'_>, reference: NodeRef<'_>) -> bool {
    parameter.declarations().next().map(NodeRef::parent).filter(|owner| owner.is_class()).is_some_and(|class| {
        reference.ancestors().find(|node| node.parent() == class).is_some_and(|member| member.has(Modifiers::STATIC))
    })
}

fn slot_of(element: NodeRef<'_>) -> ElementKind {
    match element.kind() {
        Node::TupleElement { modifiers, .. } if modifiers.contains(Modifiers::OPTIONAL) => ElementKind::Optional,
        Node::TupleElement { modifiers, ty, .. } if modifiers.contains(Modifiers::REST) => {
            if matches!(element.to(ty).kind(), Node::ArrayType { .. }) {
                ElementKind::Rest
            } else {
                ElementKind::Variadic
            }
        }
        _ => ElementKind::Required,
    }
}

/// Whether declaring the enclosing alias reads `node` at once.
fn is_part_of_alias(node: NodeRef<'_>) -> bool {
    use Node::{
        ArrayType, ConditionalType, IndexedAccessType, IntersectionType, Keyof, TupleElement, TupleType, TypeAlias,
        TypeReference, UnionType,
    };
    let parent = node.parent();
    match parent.kind() {
        TypeAlias { .. } => true,
        TypeReference { .. }
        | UnionType { .. }
        | IntersectionType { .. }
        | IndexedAccessType { .. }
        | ConditionalType { .. }
        | Keyof { .. }
        | ArrayType { .. }
        | TupleType { .. }
        | TupleElement { .. } => is_part_of_alias(parent),
        _ => false,
    }
}

/// Whether `node` is the second `number` of `number extends T ? number : never`, which is known to be a `T` there.
fn repeats_tested_type(node: NodeRef<'_>) -> bool {
    let mut below = node;
    for above in node.ancestors() {
        match above.kind() {
            Node::ConditionalType { then, .. } if then == below.id && above.first_child().is_written_like(node) => {
                return true;
            }
            Node::TypeAlias { .. } | Node::Class(_) | Node::Variable { .. } => break,
            _ if above.has_body() => break,
            _ => below = above,
        }
    }
    false
}
