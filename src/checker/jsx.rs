//! JSX: an element is a call of its tag with one argument, its attributes. The `JSX` namespace says how.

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

impl<'p> Checker<'p> {
    /// That of the automatic runtime, else the one inside the factory's namespace, else the global one.
    fn jsx_namespace(&self, element: NodeRef<'p>) -> Option<Sym<'p>> {
        let (file, Node::JsxElement { attributes, .. }) = (element.file, element.kind()) else { return None };
        let Node::JsxAttributes { scope, .. } = element.to(attributes).kind() else { return None };
        self.calls.jsx.namespaces.get_or(file.id, || {
            let (name, meaning) = (Atom::new("JSX"), SymbolFlags::NAMESPACE);
            let runtime = file.jsx_runtime.map(|id| self.environment.program.file(id));
            let runtime =
                runtime.and_then(|runtime| Some(self.module_value(self.symbol_in(runtime, runtime.syntax.module?))));
            let factory = file
                .syntax
                .jsx_factory
                .as_deref()
                .unwrap_or(&self.options.jsx_namespace)
                .split('.')
                .next()
                .unwrap_or_default();
            let container = runtime.or_else(|| self.lookup(file, scope, Atom::new(factory), meaning));
            let inner = container.and_then(|container| self.export_of(self.resolve_meaning(container, meaning), name));
            inner.or_else(|| self.global_symbol(name)).map(|namespace| self.resolve_meaning(namespace, meaning))
        })
    }

    fn jsx_symbol(&self, element: NodeRef<'p>, name: &str) -> Option<Sym<'p>> {
        let symbol = self.export_of(self.jsx_namespace(element)?, Atom::new(name))?;
        Some(self.resolve_meaning(symbol, SymbolFlags::TYPE))
    }

    pub fn jsx_type(&self, element: NodeRef<'p>, name: &str, arguments: &[Ty<'p>]) -> Option<Ty<'p>> {
        Some(self.apply_arguments(self.jsx_symbol(element, name)?, arguments, None))
    }

    /// The name of the one property of an interface such as `ElementChildrenAttribute`.
    fn jsx_setting(&self, element: NodeRef<'p>, name: &str) -> Option<Atom> {
        Some(self.properties(self.jsx_type(element, name, &[])?).first()?.name)
    }

    pub fn jsx_children_name(&self, element: NodeRef<'p>) -> Option<Atom> {
        if self.options.compiles_to_jsx_runtime {
            Some(Atom::CHILDREN)
        } else {
            self.jsx_setting(element, "ElementChildrenAttribute")
        }
    }

    pub fn jsx_element_type(&self, element: NodeRef<'p>) -> Ty<'p> {
        self.jsx_type(element, "Element", &[]).unwrap_or(self.known.unresolved)
    }

    pub fn jsx_tag_type(&self, element: NodeRef<'p>) -> Ty<'p> {
        match element.kind() {
            Node::JsxElement { tag: Some(tag), .. } => self.type_of_expression(element.to(tag)).regular(),
            _ => self.known.any,
        }
    }

    pub(super) fn jsx_callee(&self, element: NodeRef<'p>) -> Callee<'p> {
        let tag = self.jsx_tag_type(element);
        let apparent = self.apparent(tag);
        if apparent.is(Flags::ANY) || tag.is(Flags::STRING) {
            return Callee::Untyped(if apparent.has(Traits::UNDECIDED) { apparent } else { self.known.any });
        }
        if tag.is(Flags::STRING_LITERAL) && self.jsx_symbol(element, "IntrinsicElements").is_none() {
            return Callee::Untyped(self.known.unresolved);
        }
        let signatures = match self.tag_signatures(element, tag) {
            [] if tag.is(Flags::UNION) => self.unite_signatures(
                &tag.alternatives().map(|member| self.tag_signatures(element, member)).collect::<Vec<_>>(),
            ),
            signatures => signatures,
        };
        if signatures.is_empty() { Callee::Untyped(self.known.any) } else { Callee::Signatures(signatures) }
    }

    fn tag_signatures(&self, element: NodeRef<'p>, tag: Ty<'p>) -> &'p [Sig<'p>] {
        let of_props = |props| {
            self.calls.jsx.intrinsics.get_or(props, || {
                let parameter = self.given_property(Atom::new("props"), PropFlags::empty(), None, props);
                self.slice(&[self.plain_signature(&[parameter], SigFlags::empty(), self.jsx_element_type(element))])
            })
        };
        if tag.is(Flags::STRING) {
            return of_props(self.known.any);
        }
        if let Some(name) = tag.property_name() {
            return self
                .jsx_type(element, "IntrinsicElements", &[])
                .and_then(|all| self.type_of_member(all, name))
                .map_or(&[], of_props);
        }
        match self.signatures(tag, Invoke::Construct) {
            [] => self.signatures(tag, Invoke::Call),
            constructors => constructors,
        }
    }

    /// The type that the attributes have to fit when the element resolves to `signature`.
    pub fn jsx_props(&self, element: NodeRef<'p>, signature: Sig<'p>) -> Ty<'p> {
        let (tag, first) = (self.jsx_tag_type(element), self.type_at(signature, 0).unwrap_or(self.known.unknown));
        if tag.is(Flags::STRING_LIKE | Flags::ANY) {
            return first;
        }
        self.calls.jsx.props.get_or((signature, tag), || {
            let instance = (!self.signatures(tag, Invoke::Construct).is_empty()).then(|| self.return_type(signature));
            let props = match instance.zip(self.jsx_setting(element, "ElementAttributesProperty")) {
                Some((instance, name)) => {
                    self.intersection_of(instance.alternatives().filter_map(|member| self.type_of_member(member, name)))
                }
                None => first,
            };
            let managed = self.jsx_type(element, "LibraryManagedAttributes", &[tag, props]).unwrap_or(props);
            let of_class =
                instance.and_then(|instance| self.jsx_type(element, "IntrinsicClassAttributes", &[instance]));
            self.intersection_of(
                self.jsx_type(element, "IntrinsicAttributes", &[]).into_iter().chain(of_class).chain([managed]),
            )
        })
    }

    pub fn check_jsx_attributes(&self, node: NodeRef<'p>, members: List, children: List, purpose: Purpose) -> Ty<'p> {
        self.within_literal(node, |contextual| {
            let mut builder = ObjectBuilder::new(self, node, Traits::JSX_ATTRIBUTES);
            for member in node.list(members) {
                match member.kind() {
                    Node::JsxAttribute { name, value } => {
                        let ty = member.opt(value).map_or(self.known.true_, |value| self.check_stored(value, purpose));
                        builder.add(self.given_property(name, PropFlags::empty(), Some(member), ty));
                    }
                    Node::Spread { operand } => {
                        builder.spread(self.check(member.to(operand), purpose & Purpose::INFERENTIAL))
                    }
                    _ => {}
                }
            }
            if let Some(name) = (!children.is_empty()).then(|| self.jsx_children_name(node.parent())).flatten() {
                let types: TyVec<'p> = node.list(children).map(|child| self.check_stored(child, purpose)).collect();
                let wants_tuple = || {
                    contextual
                        .and_then(|ty| self.expected_property(ty, name))
                        .is_some_and(|ty| ty.alternatives().any(|member| member.tuple().is_some()))
                };
                let ty = match types[..] {
                    [only] => only,
                    _ if wants_tuple() => self.plain_tuple(&types),
                    _ => self.array_of(self.union(&types)),
                };
                builder.add(self.given_property(name, PropFlags::empty(), node.list(children).next(), ty));
            }
            builder.finish()
        })
    }
}
