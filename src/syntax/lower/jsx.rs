//! JSX elements and fragments.

use oxc_ast::ast::{
    self, JSXAttributeItem, JSXAttributeName, JSXAttributeValue, JSXChild, JSXElementName, JSXMemberExpressionObject,
};
use oxc_span::{GetSpan, Span};

use super::Lowerer;
use crate::syntax::{Atom, Chain, List, Node, NodeId};

impl<'t> Lowerer<'t> {
    pub(super) fn jsx_element(&mut self, element: &ast::JSXElement<'t>) -> NodeId {
        let opening = &element.opening_element;
        let name = opening.name.span();
        self.named_node(element.span, name, |this| Node::JsxElement {
            tag: Some(this.jsx_tag(&opening.name)),
            type_arguments: this.type_arguments(opening.type_arguments.as_deref()),
            attributes: this.jsx_attributes(
                Span::new(name.end, element.span.end),
                &opening.attributes,
                &element.children,
            ),
        })
    }

    pub(super) fn jsx_fragment(&mut self, fragment: &ast::JSXFragment<'t>) -> NodeId {
        self.node(fragment.span, |this| Node::JsxElement {
            tag: None,
            type_arguments: List::EMPTY,
            attributes: this.jsx_attributes(fragment.span, &[], &fragment.children),
        })
    }

    fn jsx_tag(&mut self, name: &JSXElementName<'t>) -> NodeId {
        match name {
            JSXElementName::Identifier(identifier) => self.string(identifier.span, &identifier.name),
            JSXElementName::NamespacedName(name) => self.leaf(name.span, Node::String(namespaced(name))),
            JSXElementName::IdentifierReference(identifier) => self.identifier(identifier.span, &identifier.name),
            JSXElementName::MemberExpression(member) => self.jsx_member(member),
            JSXElementName::ThisExpression(this) => self.this(this.span),
        }
    }

    fn jsx_member(&mut self, member: &ast::JSXMemberExpression<'t>) -> NodeId {
        self.named_node(member.span, member.property.span, |this| Node::Member {
            object: match &member.object {
                JSXMemberExpressionObject::IdentifierReference(object) => this.identifier(object.span, &object.name),
                JSXMemberExpressionObject::MemberExpression(object) => this.jsx_member(object),
                JSXMemberExpressionObject::ThisExpression(object) => this.this(object.span),
            },
            name: Atom::new(&member.property.name),
            chain: Chain::Outside,
            flow: this.flow,
        })
    }

    fn jsx_attributes(&mut self, span: Span, attributes: &[JSXAttributeItem<'t>], children: &[JSXChild<'t>]) -> NodeId {
        self.out.has_jsx = true;
        self.node(span, |this| Node::JsxAttributes {
            scope: this.names.scope,
            members: this.list(attributes, Self::jsx_attribute),
            children: this.collect(|this| {
                for child in children {
                    let child = this.jsx_child(child);
                    this.pending.extend(child);
                }
            }),
        })
    }

    fn jsx_attribute(&mut self, item: &JSXAttributeItem<'t>) -> NodeId {
        let attribute = match item {
            JSXAttributeItem::SpreadAttribute(spread) => return self.spread(spread.span, &spread.argument),
            JSXAttributeItem::Attribute(attribute) => attribute,
        };
        self.node(attribute.span, |this| Node::JsxAttribute {
            name: match &attribute.name {
                JSXAttributeName::Identifier(identifier) => Atom::new(&identifier.name),
                JSXAttributeName::NamespacedName(name) => namespaced(name),
            },
            value: attribute.value.as_ref().and_then(|value| match value {
                JSXAttributeValue::StringLiteral(literal) => Some(this.string(literal.span, &literal.value)),
                JSXAttributeValue::ExpressionContainer(it) => this.optional_expression(it.expression.as_expression()),
                JSXAttributeValue::Element(element) => Some(this.jsx_element(element)),
                JSXAttributeValue::Fragment(fragment) => Some(this.jsx_fragment(fragment)),
            }),
        })
    }

    fn jsx_child(&mut self, child: &JSXChild<'t>) -> Option<NodeId> {
        match child {
            JSXChild::Text(text) => {
                // Spaces between two elements on one line are a child.
                let is_blank = text.value.trim_start().is_empty() && text.value.contains(['\n', '\r']);
                (!is_blank).then(|| self.leaf(text.span, Node::JsxText))
            }
            JSXChild::Element(element) => Some(self.jsx_element(element)),
            JSXChild::Fragment(fragment) => Some(self.jsx_fragment(fragment)),
            JSXChild::ExpressionContainer(container) => self.optional_expression(container.expression.as_expression()),
            JSXChild::Spread(spread) => Some(self.spread(spread.span, &spread.expression)),
        }
    }
}

fn namespaced(name: &ast::JSXNamespacedName<'_>) -> Atom {
    Atom::new(&format!("{}:{}", name.namespace.name, name.name.name))
}
