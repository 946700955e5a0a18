//! JSX: an element is a call of its tag with one argument, its attributes. The `JSX` namespace says how.
//!
//! - Answers: `jsx(element)`, for its callee and its props.
//! - Asks: names, members and expressions.

use super::calls::Callee;
use super::expressions::ObjectBuilder;
use super::prelude::*;
use crate::program::FileId;

#[derive(Default)]
pub struct JsxState<'p> {
    namespaces: Memo<FileId, Option<Sym<'p>>>,
    props: Memo<(Sig<'p>, Ty<'p>), Ty<'p>>,
    intrinsics: Memo<Ty<'p>, &'p [Sig<'p>]>,
}

/// One element, and the `JSX` namespace that applies to it.
#[derive(Clone, Copy)]
pub struct JsxElement<'c, 'p> {
    checker: &'c Checker<'p>,
    element: NodeRef<'p>,
}

impl<'p> JsxElement<'_, 'p> {
    /// That of the automatic runtime, else the one inside the factory's namespace, else the global one.
    fn namespace(self) -> Option<Sym<'p>> {
        let JsxElement { checker, element } = self;
        let (file, Node::JsxElement { attributes, .. }) = (element.file, element.kind()) else { return None };
        let Node::JsxAttributes { scope, .. } = element.to(attributes).kind() else { return None };
        checker.calls.jsx.namespaces.get_or(file.id, || {
            let (name, meaning) = (Atom::new("JSX"), SymbolFlags::NAMESPACE);
            let runtime = checker.environment.jsx_runtime(file).map(|id| checker.environment.program.file(id));
            let runtime = runtime.and_then(|runtime| {
                Some(checker.exports_of(checker.symbol_in(runtime, runtime.syntax.module?)).value())
            });
            let factory = file
                .syntax
                .jsx_factory
                .as_deref()
                .unwrap_or(&checker.options.jsx_namespace)
                .split('.')
                .next()
                .unwrap_or_default();
            let container = runtime.or_else(|| checker.lookup(file, scope, Atom::new(factory), meaning));
            let inner = container
                .and_then(|container| checker.exports_of(checker.resolve_meaning(container, meaning)).get(name));
            inner.or_else(|| checker.global_symbol(name)).map(|namespace| checker.resolve_meaning(namespace, meaning))
        })
    }

    fn symbol(self, name: &str) -> Option<Sym<'p>> {
        let checker = self.checker;
        let symbol = checker.exports_of(self.namespace()?).get(Atom::new(name))?;
        Some(checker.resolve_meaning(symbol, SymbolFlags::TYPE))
    }

    pub fn named_type(self, name: &str, arguments: &[Ty<'p>]) -> Option<Ty<'p>> {
        let checker = self.checker;
        Some(checker.apply_arguments(self.symbol(name)?, arguments, None))
    }

    /// The name of the one property of an interface such as `ElementChildrenAttribute`.
    pub fn setting(self, name: &str) -> Option<Atom> {
        let checker = self.checker;
        Some(checker.properties(self.named_type(name, &[])?).first()?.name)
    }

    pub fn children_name(self) -> Option<Atom> {
        let checker = self.checker;
        if checker.options.compiles_to_jsx_runtime {
            Some(Atom::CHILDREN)
        } else {
            self.setting("ElementChildrenAttribute")
        }
    }

    pub fn element_type(self) -> Ty<'p> {
        let checker = self.checker;
        self.named_type("Element", &[]).unwrap_or(checker.known.unresolved)
    }

    pub fn tag_type(self) -> Ty<'p> {
        let JsxElement { checker, element } = self;
        match element.kind() {
            Node::JsxElement { tag: Some(tag), .. } => checker.type_of_expression(element.to(tag)).regular(),
            _ => checker.known.any,
        }
    }

    pub(super) fn callee(self) -> Callee<'p> {
        let checker = self.checker;
        let tag = self.tag_type();
        let apparent = checker.apparent(tag);
        if apparent.is(Flags::ANY) || tag.is(Flags::STRING) {
            return Callee::Untyped(if apparent.has(Traits::UNDECIDED) { apparent } else { checker.known.any });
        }
        if tag.is(Flags::STRING_LITERAL) && self.symbol("IntrinsicElements").is_none() {
            return Callee::Untyped(checker.known.unresolved);
        }
        let signatures = match self.tag_signatures(tag) {
            [] if tag.is(Flags::UNION) => checker
                .unite_signatures(&tag.union_members().map(|member| self.tag_signatures(member)).collect::<Vec<_>>()),
            signatures => signatures,
        };
        if signatures.is_empty() { Callee::Untyped(checker.known.any) } else { Callee::Signatures(signatures) }
    }

    fn tag_signatures(self, tag: Ty<'p>) -> &'p [Sig<'p>] {
        let checker = self.checker;
        let of_props = |props| {
            checker.calls.jsx.intrinsics.get_or(props, || {
                let parameter = checker.store.given_property(Atom::new("props"), PropFlags::empty(), None, props);
                checker.store.slice(&[checker.plain_signature(&[parameter], SigFlags::empty(), self.element_type())])
            })
        };
        if tag.is(Flags::STRING) {
            return of_props(checker.known.any);
        }
        if let Some(name) = tag.property_name() {
            return self
                .named_type("IntrinsicElements", &[])
                .and_then(|all| checker.type_of_member(all, name))
                .map_or(&[], of_props);
        }
        match checker.signatures(tag, SignatureKind::Construct) {
            [] => checker.signatures(tag, SignatureKind::Call),
            constructors => constructors,
        }
    }

    /// The type that the attributes have to fit when the element resolves to `signature`.
    pub fn props(self, signature: Sig<'p>) -> Ty<'p> {
        let checker = self.checker;
        let (tag, first) =
            (self.tag_type(), checker.parameters_of(signature).type_at(0).unwrap_or(checker.known.unknown));
        if tag.is(Flags::STRING_LIKE | Flags::ANY) {
            return first;
        }
        checker.calls.jsx.props.get_or((signature, tag), || {
            let instance =
                (!checker.signatures(tag, SignatureKind::Construct).is_empty()).then(|| checker.return_type(signature));
            let props = match instance.zip(self.setting("ElementAttributesProperty")) {
                Some((instance, name)) => checker.intersection_of(
                    instance.union_members().filter_map(|member| checker.type_of_member(member, name)),
                ),
                None => first,
            };
            let managed = self.named_type("LibraryManagedAttributes", &[tag, props]).unwrap_or(props);
            let of_class = instance.and_then(|instance| self.named_type("IntrinsicClassAttributes", &[instance]));
            checker.intersection_of(
                self.named_type("IntrinsicAttributes", &[]).into_iter().chain(of_class).chain([managed]),
            )
        })
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub(super) fn jsx(&self, element: NodeRef<'p>) -> JsxElement<'_, 'p> {
        JsxElement { checker: self, element }
    }

    pub(super) fn check_jsx_attributes(
        &self,
        node: NodeRef<'p>,
        members: List,
        children: List,
        check_mode: CheckMode,
    ) -> Ty<'p> {
        self.context_of(node).within_literal(|contextual| {
            let mut builder = ObjectBuilder::new(self, node, Traits::JSX_ATTRIBUTES);
            for member in node.list(members) {
                match member.kind() {
                    Node::JsxAttribute { name, value } => {
                        let ty =
                            member.opt(value).map_or(self.known.true_, |value| self.check_stored(value, check_mode));
                        builder.add(self.store.given_property(name, PropFlags::empty(), Some(member), ty));
                    }
                    Node::Spread { operand } => {
                        builder.spread(member, self.check(member.to(operand), check_mode & CheckMode::INFERENTIAL))
                    }
                    _ => {}
                }
            }
            if let Some(name) = (!children.is_empty()).then(|| self.jsx(node.parent()).children_name()).flatten() {
                let types: TyVec<'p> = node.list(children).map(|child| self.check_stored(child, check_mode)).collect();
                let wants_tuple = || {
                    contextual
                        .and_then(|ty| self.expected_property(ty, name))
                        .is_some_and(|ty| ty.union_members().any(|member| member.tuple().is_some()))
                };
                let ty = match types[..] {
                    [only] => only,
                    _ if wants_tuple() => self.plain_tuple(&types),
                    _ => self.array_of(self.union(&types)),
                };
                builder.add(self.store.given_property(name, PropFlags::empty(), node.list(children).next(), ty));
            }
            // Children are no excess property where no attribute is written out.
            let is_written = node.list(members).any(|member| matches!(member.kind(), Node::JsxAttribute { .. }));
            if is_written || children.is_empty() {
                builder.finish()
            } else {
                self.regular_object_literal(builder.finish())
            }
        })
    }
}
