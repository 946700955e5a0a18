//! Classes, interfaces and the members of object types.

use oxc_ast::ast::{self, ClassElement, MethodDefinitionKind, TSMethodSignatureKind, TSSignature};
use oxc_span::GetSpan;

use super::Lowerer;
use super::binder::Export;
use super::functions::{Invocation, Signature, accessibility};
use super::javascript::Comments;
use crate::syntax::jsdoc::Reach;
use crate::syntax::{Atom, Class, ClassKind, FunctionKind, List, Modifiers, Name, Node, NodeId, SymbolFlags, SymbolId};

impl<'t> Lowerer<'t> {
    pub(super) fn class(&mut self, class: &ast::Class<'t>, export: Export) -> NodeId {
        let name = class.id.as_ref().map(|id| Atom::new(&id.name));
        let comments =
            if class.is_declaration() { self.statement_comments() } else { self.expression_comments(class.span.start) };
        self.named_node(class.span, class.id.as_ref().map_or(class.span, |id| id.span), |this| {
            this.decorators(&class.decorators);
            if class.is_declaration() {
                let symbol = this.declare(name, SymbolFlags::CLASS, export);
                return this
                    .declared(class.declare, |this| this.class_body(class, ClassKind::Declaration, symbol, &comments));
            }
            this.scoped(|this| {
                let symbol = match name {
                    Some(name) => this.declare_in(this.names.block, name, SymbolFlags::CLASS),
                    None => this.new_symbol(Atom::EMPTY, SymbolFlags::CLASS),
                };
                this.class_body(class, ClassKind::Expression, symbol, &comments)
            })
        })
    }

    fn class_body(&mut self, class: &ast::Class<'t>, kind: ClassKind, symbol: SymbolId, comments: &Comments) -> Node {
        let invocation = if kind == ClassKind::Expression { Invocation::Later } else { Invocation::Anytime };
        let base = class.heritage.as_ref();
        let class = self.scoped(|this| Class {
            kind,
            symbol,
            modifiers: this.ambient | Modifiers::ABSTRACT.when(class.r#abstract),
            type_parameters: match &class.type_parameters {
                Some(written) => this.type_parameters(Some(written)),
                None => this.own_templates(comments),
            },
            base: base.map(|base| this.expression(&base.expression)),
            base_arguments: base.map_or(List::EMPTY, |base| match &base.type_arguments {
                Some(written) => this.type_arguments(Some(written)),
                None => this.base_arguments(comments),
            }),
            heritage: match &class.implements[..] {
                [] => this.implemented(comments),
                written => this.list(written, |this, entry| {
                    this.type_reference(entry.span, &entry.expression, entry.type_arguments.as_deref())
                }),
            },
            members: this.collect(|this| {
                let first = this.pending.len();
                class.body.body.iter().for_each(|member| this.push_class_member(member, invocation));
                if this.script.is_some() {
                    this.push_assigned_members(first);
                }
            }),
        });
        self.push_class(class)
    }

    pub(super) fn push_class(&mut self, class: Class) -> Node {
        self.out.classes.push(class);
        Node::Class(self.out.classes.len() as u32 - 1)
    }

    pub(super) fn decorators(&mut self, decorators: &[ast::Decorator<'t>]) {
        for decorator in decorators {
            self.node(decorator.span, |this| Node::Decorator { expression: this.expression(&decorator.expression) });
        }
    }

    fn push_class_member(&mut self, member: &ClassElement<'t>, invocation: Invocation) {
        let (key, comments) = (member.property_key(), self.comments_before(member.span().start, Reach::OwnLine));
        let shared = self.ambient
            | comments.modifiers()
            | accessibility(member.accessibility())
            | Modifiers::PRIVATE.when(key.is_some_and(ast::PropertyKey::is_private_identifier))
            | Modifiers::STATIC.when(member.r#static())
            | Modifiers::ABSTRACT.when(member.is_abstract());
        if let ClassElement::MethodDefinition(method) = member {
            self.push_member_overloads(&comments, method, shared);
        }
        let node = self.named_node(member.span(), key.map_or(member.span(), GetSpan::span), |this| match member {
            ClassElement::MethodDefinition(method) => {
                this.decorators(&method.decorators);
                let (kind, name, invocation) = match method.kind {
                    MethodDefinitionKind::Constructor => (FunctionKind::Constructor, Name::None, Invocation::Anytime),
                    MethodDefinitionKind::Method => (FunctionKind::Method, this.name(&method.key), invocation),
                    MethodDefinitionKind::Get => (FunctionKind::Getter, this.name(&method.key), invocation),
                    MethodDefinitionKind::Set => (FunctionKind::Setter, this.name(&method.key), invocation),
                };
                this.method(
                    &method.value,
                    kind,
                    name,
                    shared | Modifiers::OPTIONAL.when(method.optional),
                    invocation,
                    comments,
                )
            }
            ClassElement::PropertyDefinition(property) => {
                this.decorators(&property.decorators);
                let modifiers = shared
                    | Modifiers::AMBIENT.when(property.declare)
                    | Modifiers::OPTIONAL.when(property.optional)
                    | Modifiers::DEFINITE.when(property.definite)
                    | Modifiers::READONLY.when(property.readonly);
                this.property(
                    &property.key,
                    property.type_annotation.as_deref(),
                    property.value.as_ref(),
                    modifiers,
                    &comments,
                )
            }
            ClassElement::AccessorProperty(property) => {
                this.decorators(&property.decorators);
                let modifiers = shared | Modifiers::DEFINITE.when(property.definite);
                let (ty, value) = (property.type_annotation.as_deref(), property.value.as_ref());
                let mut node = this.property(&property.key, ty, value, modifiers, &comments);
                if let Node::Property { is_accessor, .. } = &mut node {
                    *is_accessor = true;
                }
                node
            }
            ClassElement::TSIndexSignature(signature) => this.index_signature(signature),
            ClassElement::StaticBlock(block) => {
                let outer = std::mem::take(&mut this.body);
                this.scoped(|this| this.body_block(&block.body));
                this.body = outer;
                Node::StaticBlock
            }
        });
        self.pending.push(node);
    }

    fn property(
        &mut self,
        key: &ast::PropertyKey<'t>,
        ty: Option<&ast::TSTypeAnnotation<'t>>,
        init: Option<&ast::Expression<'t>>,
        modifiers: Modifiers,
        comments: &Comments,
    ) -> Node {
        Node::Property {
            name: self.name(key).into(),
            ty: self.annotation(ty).or_else(|| self.stated_type(comments)),
            init: init.map(|init| self.detached(|this| this.documented_value(comments, init))),
            modifiers,
            is_accessor: false,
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
                this.property(&property.key, property.type_annotation.as_deref(), None, modifiers, &Comments::default())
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
