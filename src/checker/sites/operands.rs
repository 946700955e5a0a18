//! Which operands each kind of node judges in full.
//!
//! An operand is an expression or a type that a node takes. Unless `is_judged` lists it, the compiler may have a rule
//! about it that this checker lacks, and it is undecided wherever the modes give it different types. A new kind of
//! node is therefore undecided until it is listed here.

use super::Site;
use crate::checker::prelude::*;

impl<'p> Site<'_, 'p> {
    pub(super) fn check_as_operand(&mut self, node: NodeRef<'p>) {
        if !self.is_judged(node) {
            let checker = self.checker;
            let ty = if node.is_type() { checker.type_of_node(node) } else { checker.type_of_expression(node) };
            self.leave_wholly_unjudged(ty, node);
        }
    }

    /// Whether the check of its parent covers all that the compiler asks of `child`, by a rule or by leaving the fact
    /// that decides unjudged.
    fn is_judged(&self, child: NodeRef<'p>) -> bool {
        let parent = child.parent();
        match parent.kind() {
            // The check of the node has a rule for each operand.
            Node::Call { .. }
            | Node::New { .. }
            | Node::Tagged { .. }
            | Node::Decorator { .. }
            | Node::JsxElement { .. }
            | Node::Member { .. }
            | Node::Element { .. }
            | Node::Unary { .. }
            | Node::Update { .. }
            | Node::Binary { .. }
            | Node::Logical { .. }
            | Node::Assign { .. }
            | Node::Conditional { .. }
            | Node::Template { .. }
            | Node::PropertyAssignment { .. }
            | Node::Await { .. }
            | Node::Yield { .. }
            | Node::Assertion { .. }
            | Node::Satisfies { .. }
            | Node::Instantiation { .. }
            | Node::Variable { .. }
            | Node::Parameter { .. }
            | Node::Property { .. }
            | Node::BindingElement { .. }
            | Node::Function(_)
            | Node::Class(_)
            | Node::ExportValue { .. }
            | Node::Return { .. }
            | Node::ForOf { .. }
            | Node::Switch { .. }
            | Node::Case { .. }
            | Node::Test { .. }
            | Node::TypeReference { .. }
            | Node::TypeQuery { .. }
            | Node::ImportType { .. }
            | Node::TypePredicate { .. }
            | Node::IndexedAccessType { .. }
            | Node::MappedType { .. } => true,

            // Any type will do. It becomes part of the node's own type, or is dropped.
            Node::Array { .. }
            | Node::Object { .. }
            | Node::Sequence { .. }
            | Node::AsConst { .. }
            | Node::NonNull { .. }
            | Node::JsxAttributes { .. }
            | Node::JsxAttribute { .. }
            | Node::ExpressionStatement { .. }
            | Node::Throw { .. }
            | Node::Statement
            | Node::TypeAlias { .. }
            | Node::ArrayType { .. }
            | Node::TupleType { .. }
            | Node::UnionType { .. }
            | Node::IntersectionType { .. }
            | Node::Keyof { .. }
            | Node::ConditionalType { .. } => true,

            // The children are declarations, statements or names, and no operands.
            Node::SourceFile
            | Node::Namespace { .. }
            | Node::Enum { .. }
            | Node::StaticBlock
            | Node::ObjectPattern { .. }
            | Node::ArrayPattern { .. }
            | Node::TypeLiteral { .. }
            | Node::Infer { .. }
            | Node::Alias(_) => true,

            Node::Spread { .. } => {
                !matches!(parent.parent().kind(), Node::JsxAttributes { children, .. } if parent.position_in(children).is_some())
            }
            Node::ForIn { object, .. } => child.id == object || matches!(child.kind(), Node::Variable { .. }),
            Node::IndexSignature { value, .. } => child.id == value,
            // What may follow a rest element depends on whether that is a tuple.
            Node::TupleElement { modifiers, .. } => {
                let Node::TupleType { elements, .. } = parent.parent().kind() else { return false };
                let is_variable =
                    |other: NodeRef<'p>| other != parent && other.has(Modifiers::REST | Modifiers::OPTIONAL);
                !modifiers.contains(Modifiers::REST) || !parent.list(elements).any(is_variable)
            }
            // The declarations of one type parameter have to agree.
            Node::TypeParameter { .. } => !self.is_declared_again(parent),

            _ => false,
        }
    }

    /// For `infer T` twice in one test, and for the type parameters of a merged interface.
    fn is_declared_again(&self, parameter: NodeRef<'p>) -> bool {
        let owner = if parameter.parent().class().is_some() { parameter.parent() } else { parameter };
        let is_alike = |other: &NodeRef<'p>| other.class().is_some() == owner.class().is_some();
        let symbol = self.checker.symbol_of_declaration(owner);
        symbol.is_some_and(|symbol| symbol.declarations().filter(is_alike).nth(1).is_some())
    }
}
