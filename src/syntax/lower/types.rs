//! Types and type parameters.

use oxc_ast::ast::{
    self, Expression, TSImportTypeQualifier, TSLiteral, TSMappedTypeModifierOperator, TSTupleElement, TSType,
    TSTypeName, TSTypeOperatorOperator, TSTypePredicateName, TSTypeQueryExprName,
};
use oxc_span::{GetSpan, Span};

use super::Lowerer;
use super::binder::Table;
use super::functions::Signature;
use super::modules::Usage;
use crate::syntax::{
    Atom, Chain, FunctionKind, Keyword, List, Modifiers, Name, Node, NodeId, SymbolFlags, Toggle, UnaryOperator,
};

type Arguments<'n, 't> = Option<&'n ast::TSTypeParameterInstantiation<'t>>;

impl<'t> Lowerer<'t> {
    pub(super) fn annotation(&mut self, annotation: Option<&ast::TSTypeAnnotation<'t>>) -> Option<NodeId> {
        annotation.map(|annotation| self.ty(&annotation.type_annotation))
    }

    pub(super) fn ty(&mut self, ty: &TSType<'t>) -> NodeId {
        if let Some(keyword) = keyword(ty) {
            return self.leaf(ty.span(), Node::Keyword(keyword));
        }
        if self.out.is_javascript
            && let Some(node) = self.comment_only_type(ty)
        {
            return node;
        }
        match ty {
            TSType::TSTypeReference(it) => self.type_reference(it.span, &it.type_name, it.type_arguments.as_deref()),
            TSType::TSParenthesizedType(inner) => self.ty(&inner.type_annotation),
            TSType::TSTemplateLiteralType(it) => self.template(it.span, &it.quasis, &it.types, Self::ty),
            TSType::TSLiteralType(literal) => match &literal.literal {
                TSLiteral::TemplateLiteral(template) => self.template_or_string(template),
                other => self.leaf(literal.span, literal_type(other)),
            },
            _ => self.node(ty.span(), |this| this.compound_type(ty)),
        }
    }

    fn compound_type(&mut self, ty: &TSType<'t>) -> Node {
        match ty {
            TSType::TSThisType(_) => Node::ThisType,
            TSType::TSArrayType(array) => Node::ArrayType { element: self.ty(&array.element_type), readonly: false },
            TSType::TSTupleType(tuple) => {
                Node::TupleType { elements: self.list(&tuple.element_types, Self::tuple_element), readonly: false }
            }
            TSType::TSUnionType(union) => Node::UnionType { members: self.list(&union.types, Self::ty) },
            TSType::TSIntersectionType(it) => Node::IntersectionType { members: self.list(&it.types, Self::ty) },
            TSType::TSTypeLiteral(it) => Node::TypeLiteral { members: self.list(&it.members, Self::type_member) },
            TSType::TSIndexedAccessType(access) => {
                Node::IndexedAccessType { object: self.ty(&access.object_type), index: self.ty(&access.index_type) }
            }
            TSType::TSTypeOperatorType(operator) => self.type_operator(operator),
            TSType::TSConditionalType(conditional) => self.conditional_type(conditional),
            TSType::TSMappedType(mapped) => self.scoped(|this| this.mapped_type(mapped)),
            TSType::TSInferType(infer) => {
                let table = Table::Locals(self.names.inferred.unwrap_or(self.names.scope));
                Node::Infer { parameter: self.type_parameter(&infer.type_parameter, table) }
            }
            TSType::TSFunctionType(function) => self.function_type(function),
            TSType::TSConstructorType(constructor) => self.constructor_type(constructor),
            TSType::TSImportType(import) => self.import_type(import, None),
            TSType::TSTypeQuery(query) => match &query.expr_name {
                TSTypeQueryExprName::TSImportType(import) => self.import_type(import, Some(query)),
                name => Node::TypeQuery {
                    name: self.entity_name(name.to_ts_type_name()),
                    arguments: self.type_arguments(query.type_arguments.as_deref()),
                },
            },
            TSType::TSTypePredicate(predicate) => Node::TypePredicate {
                subject: match &predicate.parameter_name {
                    TSTypePredicateName::Identifier(identifier) => Atom::new(&identifier.name),
                    TSTypePredicateName::This(_) => Atom::THIS,
                },
                ty: self.annotation(predicate.type_annotation.as_deref()),
                asserts: predicate.asserts,
            },
            _ => Node::Unsupported,
        }
    }

    fn function_type(&mut self, function: &ast::TSFunctionType<'t>) -> Node {
        let signature = Signature {
            type_parameters: function.type_parameters.as_deref(),
            this: function.this_param.as_deref(),
            parameters: &function.params,
            return_type: Some(&function.return_type),
        };
        self.signature(FunctionKind::FunctionType, Name::None, Modifiers::empty(), signature)
    }

    fn constructor_type(&mut self, constructor: &ast::TSConstructorType<'t>) -> Node {
        let signature = Signature {
            type_parameters: constructor.type_parameters.as_deref(),
            this: None,
            parameters: &constructor.params,
            return_type: Some(&constructor.return_type),
        };
        let modifiers = Modifiers::ABSTRACT.when(constructor.r#abstract);
        self.signature(FunctionKind::ConstructorType, Name::None, modifiers, signature)
    }

    fn type_operator(&mut self, operator: &ast::TSTypeOperator<'t>) -> Node {
        match operator.operator {
            TSTypeOperatorOperator::Keyof => Node::Keyof { operand: self.ty(&operator.type_annotation) },
            TSTypeOperatorOperator::Unique => Node::Keyword(Keyword::UniqueSymbol),
            TSTypeOperatorOperator::Readonly => match self.compound_type(&operator.type_annotation) {
                Node::ArrayType { element, .. } => Node::ArrayType { element, readonly: true },
                Node::TupleType { elements, .. } => Node::TupleType { elements, readonly: true },
                other => other,
            },
        }
    }

    /// Only the true branch sees what is inferred: in `T extends [infer T, T]` the last `T` is the outer one.
    fn conditional_type(&mut self, conditional: &ast::TSConditionalType<'t>) -> Node {
        self.ty(&conditional.check_type);
        let scope = self.new_scope(None);
        let outer = self.names.inferred.replace(scope);
        let extends = self.ty(&conditional.extends_type);
        self.names.inferred = outer;
        let then = self.in_scope(scope, |this| this.ty(&conditional.true_type));
        Node::ConditionalType { extends, then, otherwise: self.ty(&conditional.false_type) }
    }

    fn mapped_type(&mut self, mapped: &ast::TSMappedType<'t>) -> Node {
        let toggle = |written| match written {
            None => Toggle::Keep,
            Some(TSMappedTypeModifierOperator::Minus) => Toggle::Remove,
            Some(_) => Toggle::Add,
        };
        Node::MappedType {
            parameter: self.node(mapped.key.span.merge(mapped.constraint.span()), |this| Node::TypeParameter {
                symbol: this.declare_in(this.names.block, Atom::new(&mapped.key.name), SymbolFlags::TYPE_PARAMETER),
                constraint: Some(this.ty(&mapped.constraint)),
                default: None,
                modifiers: Modifiers::empty(),
            }),
            rename: mapped.name_type.as_ref().map(|ty| self.ty(ty)),
            value: mapped.type_annotation.as_ref().map(|ty| self.ty(ty)),
            readonly: toggle(mapped.readonly),
            optional: toggle(mapped.optional),
        }
    }

    fn tuple_element(&mut self, mut element: &TSTupleElement<'t>) -> NodeId {
        self.node(element.span(), |this| {
            let (mut label, mut modifiers) = (None, Modifiers::empty());
            let ty = loop {
                let ty = match element {
                    TSTupleElement::TSOptionalType(optional) => {
                        modifiers |= Modifiers::OPTIONAL;
                        &optional.type_annotation
                    }
                    TSTupleElement::TSRestType(rest) => {
                        modifiers |= Modifiers::REST;
                        &rest.type_annotation
                    }
                    _ => element.to_ts_type(),
                };
                let TSType::TSNamedTupleMember(named) = ty else { break ty };
                label = Some(Atom::new(&named.label.name));
                modifiers |= Modifiers::OPTIONAL.when(named.optional);
                element = &named.element_type;
            };
            Node::TupleElement { label, ty: this.ty(ty), modifiers }
        })
    }

    fn import_type(&mut self, import: &ast::TSImportType<'t>, query: Option<&ast::TSTypeQuery<'t>>) -> Node {
        let mut names = Vec::new();
        let mut rest = import.qualifier.as_ref();
        while let Some(qualifier) = rest {
            let (name, left) = match qualifier {
                TSImportTypeQualifier::Identifier(name) => (&**name, None),
                TSImportTypeQualifier::QualifiedName(qualified) => (&qualified.right, Some(&qualified.left)),
            };
            names.push(name);
            rest = left;
        }
        let arguments = import.type_arguments.as_deref().or(query.and_then(|query| query.type_arguments.as_deref()));
        let attributes = import.options.as_ref().map_or("", |options| options.span.source_text(self.text));
        Node::ImportType {
            request: self.request(&import.source.value, import.source.span.start, Usage::with_attributes(attributes)),
            path: self.list(names.into_iter().rev(), |this, name| this.string(name.span, &name.name)),
            arguments: self.type_arguments(arguments),
            is_typeof: query.is_some(),
        }
    }

    pub(super) fn type_reference(&mut self, span: Span, name: &TSTypeName<'t>, arguments: Arguments<'_, 't>) -> NodeId {
        self.node(span, |this| Node::TypeReference {
            name: this.entity_name(name),
            arguments: this.type_arguments(arguments),
        })
    }

    fn entity_name(&mut self, name: &TSTypeName<'t>) -> NodeId {
        match name {
            TSTypeName::IdentifierReference(identifier) => self.identifier(identifier.span, &identifier.name),
            TSTypeName::QualifiedName(qualified) => self.qualified_name(qualified),
            TSTypeName::ThisExpression(this) => self.this(this.span),
        }
    }

    pub(super) fn qualified_name(&mut self, name: &ast::TSQualifiedName<'t>) -> NodeId {
        self.named_node(name.span, name.right.span, |this| Node::Member {
            object: this.entity_name(&name.left),
            name: Atom::new(&name.right.name),
            chain: Chain::Outside,
            flow: this.flow,
        })
    }

    pub(super) fn type_arguments(&mut self, arguments: Arguments<'_, 't>) -> List {
        arguments.map_or(List::EMPTY, |arguments| self.list(&arguments.params, Self::ty))
    }

    /// Declares them in the current scope.
    pub(super) fn type_parameters(&mut self, parameters: Option<&ast::TSTypeParameterDeclaration<'t>>) -> List {
        let Some(parameters) = parameters else { return List::EMPTY };
        self.list(&parameters.params, |this, parameter| this.type_parameter(parameter, this.names.block))
    }

    fn type_parameter(&mut self, parameter: &ast::TSTypeParameter<'t>, table: Table) -> NodeId {
        self.named_node(parameter.span, parameter.name.span, |this| Node::TypeParameter {
            symbol: this.declare_in(table, Atom::new(&parameter.name.name), SymbolFlags::TYPE_PARAMETER),
            constraint: parameter.constraint.as_ref().map(|ty| this.ty(ty)),
            default: parameter.default.as_ref().map(|ty| this.ty(ty)),
            modifiers: Modifiers::IN.when(parameter.r#in)
                | Modifiers::OUT.when(parameter.out)
                | Modifiers::CONST.when(parameter.r#const),
        })
    }
}

fn keyword(ty: &TSType<'_>) -> Option<Keyword> {
    Some(match ty {
        TSType::TSAnyKeyword(_) => Keyword::Any,
        TSType::TSBigIntKeyword(_) => Keyword::BigInt,
        TSType::TSBooleanKeyword(_) => Keyword::Boolean,
        TSType::TSIntrinsicKeyword(_) => Keyword::Intrinsic,
        TSType::TSNeverKeyword(_) => Keyword::Never,
        TSType::TSNullKeyword(_) => Keyword::Null,
        TSType::TSNumberKeyword(_) => Keyword::Number,
        TSType::TSObjectKeyword(_) => Keyword::Object,
        TSType::TSStringKeyword(_) => Keyword::String,
        TSType::TSSymbolKeyword(_) => Keyword::Symbol,
        TSType::TSUndefinedKeyword(_) => Keyword::Undefined,
        TSType::TSUnknownKeyword(_) => Keyword::Unknown,
        TSType::TSVoidKeyword(_) => Keyword::Void,
        _ => return None,
    })
}

fn literal_type(literal: &TSLiteral<'_>) -> Node {
    match literal {
        TSLiteral::BooleanLiteral(literal) => Node::Boolean(literal.value),
        TSLiteral::NumericLiteral(literal) => Node::Number(Atom::of_number(literal.value)),
        TSLiteral::BigIntLiteral(literal) => Node::BigInt(Atom::new(&literal.value)),
        TSLiteral::StringLiteral(literal) => Node::String(Atom::new(&literal.value)),
        TSLiteral::UnaryExpression(unary) if unary.operator == UnaryOperator::UnaryNegation => match &unary.argument {
            Expression::NumericLiteral(literal) => Node::Number(Atom::of_number(-literal.value)),
            Expression::BigIntLiteral(literal) => Node::BigInt(Atom::new(&format!("-{}", literal.value))),
            _ => Node::Unsupported,
        },
        _ => Node::Unsupported,
    }
}
