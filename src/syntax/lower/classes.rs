//! Classes, interfaces and the members of object types.

use oxc_ast::ast::{self, ClassElement, MethodDefinitionKind, TSAccessibility, TSMethodSignatureKind, TSSignature};
use oxc_span::GetSpan;

use super::Lowerer;
use super::binder::Export;
use super::functions::{Invocation, Signature};
use crate::syntax::{Atom, Class, ClassKind, FunctionKind, List, Modifiers, Name, Node, NodeId, SymbolFlags, SymbolId};

impl<'t> Lowerer<'t> {
    pub(super) fn class(&mut self, class: &ast::Class<'t>, export: Export) -> NodeId {
        let name = class.id.as_ref().map(|id| Atom::new(&id.name));
        self.named_node(class.span, class.id.as_ref().map_or(class.span, |id| id.span), |this| {
            this.decorators(&class.decorators);
            if class.is_declaration() {
                let symbol = this.declare(name, SymbolFlags::CLASS, export);
                return this.declared(class.declare, |this| this.class_body(class, ClassKind::Declaration, symbol));
            }
            this.scoped(|this| {
                let symbol = match name {
                    Some(name) => this.declare_in(this.names.block, name, SymbolFlags::CLASS),
                    None => this.new_symbol(Atom::EMPTY, SymbolFlags::CLASS),
                };
                this.class_body(class, ClassKind::Expression, symbol)
            })
        })
    }

    fn class_body(&mut self, class: &ast::Class<'t>, kind: ClassKind, symbol: SymbolId) -> Node {
        let invocation = if kind == ClassKind::Expression { Invocation::Later } else { Invocation::Anytime };
        let base = class.heritage.as_ref();
        let class = self.scoped(|this| Class {
            kind,
            symbol,
            modifiers: this.ambient | Modifiers::ABSTRACT.when(class.r#abstract),
            type_parameters: this.type_parameters(class.type_parameters.as_deref()),
            base: base.map(|base| this.expression(&base.expression)),
            base_arguments: this.type_arguments(base.and_then(|base| base.type_arguments.as_deref())),
            heritage: this.list(&class.implements, |this, entry| {
                this.type_reference(entry.span, &entry.expression, entry.type_arguments.as_deref())
            }),
            members: this.list(&class.body.body, |this, member| this.class_member(member, invocation)),
        });
        self.push_class(class)
    }

    fn push_class(&mut self, class: Class) -> Node {
        self.out.classes.push(class);
        Node::Class(self.out.classes.len() as u32 - 1)
    }

    pub(super) fn decorators(&mut self, decorators: &[ast::Decorator<'t>]) {
        for decorator in decorators {
            self.node(decorator.span, |this| Node::Decorator { expression: this.expression(&decorator.expression) });
        }
    }

    fn class_member(&mut self, member: &ClassElement<'t>, invocation: Invocation) -> NodeId {
        let key = member.property_key();
        let shared = self.ambient
            | accessibility(member.accessibility())
            | Modifiers::PRIVATE.when(key.is_some_and(ast::PropertyKey::is_private_identifier))
            | Modifiers::STATIC.when(member.r#static())
            | Modifiers::ABSTRACT.when(member.is_abstract());
        self.named_node(member.span(), key.map_or(member.span(), GetSpan::span), |this| match member {
            ClassElement::MethodDefinition(method) => {
                this.decorators(&method.decorators);
                let (kind, name, invocation) = match method.kind {
                    MethodDefinitionKind::Constructor => (FunctionKind::Constructor, Name::None, Invocation::Anytime),
                    MethodDefinitionKind::Method => (FunctionKind::Method, this.name(&method.key), invocation),
                    MethodDefinitionKind::Get => (FunctionKind::Getter, this.name(&method.key), invocation),
                    MethodDefinitionKind::Set => (FunctionKind::Setter, this.name(&method.key), invocation),
                };
                this.method(&method.value, kind, name, shared | Modifiers::OPTIONAL.when(method.optional), invocation)
            }
            ClassElement::PropertyDefinition(property) => {
                this.decorators(&property.decorators);
                let modifiers = shared
                    | Modifiers::AMBIENT.when(property.declare)
                    | Modifiers::OPTIONAL.when(property.optional)
                    | Modifiers::DEFINITE.when(property.definite)
                    | Modifiers::READONLY.when(property.readonly);
                this.property(&property.key, property.type_annotation.as_deref(), property.value.as_ref(), modifiers)
            }
            ClassElement::AccessorProperty(property) => {
                this.decorators(&property.decorators);
                let modifiers = shared | Modifiers::DEFINITE.when(property.definite);
                this.property(&property.key, property.type_annotation.as_deref(), property.value.as_ref(), modifiers)
            }
            ClassElement::TSIndexSignature(signature) => this.index_signature(signature),
            ClassElement::StaticBlock(block) => {
                let outer = std::mem::take(&mut this.body);
                this.scoped(|this| this.body_block(&block.body));
                this.body = outer;
                Node::StaticBlock
            }
        })
    }

    fn property(
        &mut self,
        key: &ast::PropertyKey<'t>,
        ty: Option<&ast::TSTypeAnnotation<'t>>,
        init: Option<&ast::Expression<'t>>,
        modifiers: Modifiers,
    ) -> Node {
        Node::Property {
            name: self.name(key).into(),
            ty: self.annotation(ty),
            init: init.map(|init| self.detached(|this| this.expression(init))),
            modifiers,
        }
    }

    fn index_signature(&mut self, signature: &ast::TSIndexSignature<'t>) -> Node {
        Node::IndexSignature {
            parameter: Atom::new(&signature.parameter.name),
            key: self.ty(&signature.parameter.type_annotation.type_annotation),
            value: self.ty(&signature.type_annotation.type_annotation),
            modifiers: self.ambient
                | Modifiers::READONLY.when(signature.readonly)
                | Modifiers::STATIC.when(signature.r#static),
        }
    }

    pub(super) fn interface(&mut self, interface: &ast::TSInterfaceDeclaration<'t>, export: Export) {
        self.named_node(interface.span, interface.id.span, |this| {
            let symbol = this.declare(Some(Atom::new(&interface.id.name)), SymbolFlags::INTERFACE, export);
            let class = this.declared(interface.declare, |this| {
                this.scoped(|this| Class {
                    kind: ClassKind::Interface,
                    symbol,
                    modifiers: this.ambient,
                    type_parameters: this.type_parameters(interface.type_parameters.as_deref()),
                    base: None,
                    base_arguments: List::EMPTY,
                    heritage: this.list(&interface.extends, |this, entry| {
                        this.type_reference(entry.span, &entry.type_name, entry.type_arguments.as_deref())
                    }),
                    members: this.list(&interface.body.body, Self::type_member),
                })
            });
            this.push_class(class)
        });
    }

    pub(super) fn type_member(&mut self, member: &TSSignature<'t>) -> NodeId {
        match member {
            TSSignature::TSPropertySignature(property) => self.named_node(property.span, property.key.span(), |this| {
                let modifiers = this.ambient
                    | Modifiers::OPTIONAL.when(property.optional)
                    | Modifiers::READONLY.when(property.readonly);
                this.property(&property.key, property.type_annotation.as_deref(), None, modifiers)
            }),
            TSSignature::TSMethodSignature(method) => self.named_node(method.span, method.key.span(), |this| {
                let kind = match method.kind {
                    TSMethodSignatureKind::Method => FunctionKind::Method,
                    TSMethodSignatureKind::Get => FunctionKind::Getter,
                    TSMethodSignatureKind::Set => FunctionKind::Setter,
                };
                let signature = Signature {
                    type_parameters: method.type_parameters.as_deref(),
                    this: method.this_param.as_deref(),
                    parameters: &method.params,
                    return_type: method.return_type.as_deref(),
                };
                let name = this.name(&method.key);
                this.signature(kind, name, Modifiers::OPTIONAL.when(method.optional), signature)
            }),
            TSSignature::TSCallSignatureDeclaration(call) => self.node(call.span, |this| {
                let signature = Signature {
                    type_parameters: call.type_parameters.as_deref(),
                    this: call.this_param.as_deref(),
                    parameters: &call.params,
                    return_type: call.return_type.as_deref(),
                };
                this.signature(FunctionKind::CallSignature, Name::None, Modifiers::empty(), signature)
            }),
            TSSignature::TSConstructSignatureDeclaration(construct) => self.node(construct.span, |this| {
                let signature = Signature {
                    type_parameters: construct.type_parameters.as_deref(),
                    this: None,
                    parameters: &construct.params,
                    return_type: construct.return_type.as_deref(),
                };
                this.signature(FunctionKind::ConstructSignature, Name::None, Modifiers::empty(), signature)
            }),
            TSSignature::TSIndexSignature(index) => self.node(index.span, |this| this.index_signature(index)),
        }
    }
}

pub(super) fn accessibility(written: Option<TSAccessibility>) -> Modifiers {
    match written {
        None => Modifiers::empty(),
        Some(TSAccessibility::Public) => Modifiers::PUBLIC,
        Some(TSAccessibility::Protected) => Modifiers::PROTECTED,
        Some(TSAccessibility::Private) => Modifiers::PRIVATE,
    }
}
