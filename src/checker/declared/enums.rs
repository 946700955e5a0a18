//! Enums, and the constant expressions that give their members values.

use crate::checker::prelude::*;
use crate::syntax::{BinaryOperator, UnaryOperator};

#[derive(Clone, Copy)]
pub enum Constant {
    Number(f64),
    Text(Atom),
}

impl Constant {
    fn text(self) -> Atom {
        match self {
            Constant::Number(value) => Atom::of_number(value),
            Constant::Text(text) => text,
        }
    }
}

impl<'p> Checker<'p> {
    pub(super) fn declare_enum(&self, owner: Sym<'p>) -> Ty<'p> {
        let mut members = TyVec::new();
        let mut by_value = rustc_hash::FxHashMap::default();
        for node in owner.declarations().flat_map(enum_members) {
            let Some(symbol) = self.symbol_of_declaration(node) else { continue };
            let value = self.enum_value(node);
            let (flags, text) = match value {
                Some(Constant::Text(text)) => (Flags::ENUM_LITERAL | Flags::STRING_LITERAL, text),
                Some(number) => (Flags::ENUM_LITERAL | Flags::NUMBER_LITERAL, number.text()),
                None => (Flags::ENUM, symbol.name),
            };
            let ty = *by_value.entry((flags, text)).or_insert_with(|| {
                members.push(self.new_literal(flags, text, Some((symbol, owner))));
                members[members.len() - 1]
            });
            symbol.declared.set(Some(self.fresh(ty)));
        }
        match members[..] {
            [] => self.new_literal(Flags::ENUM, owner.name, Some((owner, owner))),
            [only] => only,
            _ => self.new_union(self.types(&members), None, Some(owner), None),
        }
    }

    pub(super) fn declare_enum_member(&self, symbol: Sym<'p>) -> Ty<'p> {
        if let Some(owner) = symbol.declarations().next().and_then(|node| self.symbol_of_declaration(node.parent())) {
            self.declared_type(owner);
        }
        symbol.declared.get().unwrap_or(self.known.number)
    }

    /// Values are worked out in order, since each may follow from the one before.
    fn enum_value(&self, member: NodeRef<'p>) -> Option<Constant> {
        let values = &self.declared.enum_values;
        if let Some(value) = values.get(&member.key()) {
            return value;
        }
        let owner = member.parent();
        let counts = !owner.has(Modifiers::AMBIENT) || owner.has(Modifiers::CONST);
        let mut next = Some(0.0);
        for node in enum_members(owner) {
            let value = values.get_or(node.key(), || match node.kind() {
                Node::EnumMember { init: Some(init), .. } => {
                    self.acyclic(Question::EnumValue(node.key()), || self.constant(node.to(init))).flatten()
                }
                _ => next.filter(|_| counts).map(Constant::Number),
            });
            next = if let Some(Constant::Number(value)) = value { Some(value + 1.0) } else { None };
        }
        values.get(&member.key()).flatten()
    }

    /// The text of a template whose parts are all constant.
    pub fn constant_text(&self, node: NodeRef<'p>) -> Option<Atom> {
        self.constant(node).map(Constant::text)
    }

    fn constant(&self, node: NodeRef<'p>) -> Option<Constant> {
        let number = |id| if let Constant::Number(value) = self.constant(node.to(id))? { Some(value) } else { None };
        match node.kind() {
            Node::Number(value) => value.as_number().map(Constant::Number),
            Node::String(value) => Some(Constant::Text(value)),
            Node::Unary { operator: UnaryOperator::UnaryPlus, operand } => number(operand).map(Constant::Number),
            Node::Unary { operator: UnaryOperator::UnaryNegation, operand } => {
                Some(Constant::Number(-number(operand)?))
            }
            Node::Unary { operator: UnaryOperator::BitwiseNot, operand } => {
                Some(Constant::Number(f64::from(!int32(number(operand)?))))
            }
            Node::Binary { operator, left, right } => {
                match (self.constant(node.to(left))?, self.constant(node.to(right))?) {
                    (Constant::Number(left), Constant::Number(right)) => {
                        arithmetic(operator, left, right).map(Constant::Number)
                    }
                    (left, right) => (operator == BinaryOperator::Addition)
                        .then(|| Constant::Text(Atom::new(&format!("{}{}", left.text(), right.text())))),
                }
            }
            Node::Template { texts, parts } => {
                let texts = template_texts(node, texts);
                let mut text = texts.first()?.to_string();
                for (part, after) in node.list(parts).zip(&texts[1..]) {
                    text.extend([self.constant(part)?.text().as_str(), after.as_str()]);
                }
                Some(Constant::Text(Atom::new(&text)))
            }
            _ if node.is_entity_name() => {
                let declaration = self.resolve_entity(node, SymbolFlags::VALUE).declarations().next()?;
                match declaration.kind() {
                    Node::EnumMember { .. } => self.enum_value(declaration),
                    Node::Variable { ty: None, init: Some(init), .. } if declaration.is_const_variable() => self
                        .acyclic(Question::EnumValue(declaration.key()), || self.constant(declaration.to(init)))
                        .flatten(),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

fn enum_members(node: NodeRef<'_>) -> impl Iterator<Item = NodeRef<'_>> {
    node.list(if let Node::Enum { members, .. } = node.kind() { members } else { List::EMPTY })
}

fn int32(value: f64) -> i32 {
    value as i64 as i32
}

fn arithmetic(operator: BinaryOperator, left: f64, right: f64) -> Option<f64> {
    let (bits, shift) = (int32(left), int32(right) as u32);
    Some(match operator {
        BinaryOperator::Addition => left + right,
        BinaryOperator::Subtraction => left - right,
        BinaryOperator::Multiplication => left * right,
        BinaryOperator::Division => left / right,
        BinaryOperator::Remainder => left % right,
        BinaryOperator::Exponential => left.powf(right),
        BinaryOperator::BitwiseOR => f64::from(bits | int32(right)),
        BinaryOperator::BitwiseAnd => f64::from(bits & int32(right)),
        BinaryOperator::BitwiseXOR => f64::from(bits ^ int32(right)),
        BinaryOperator::ShiftLeft => f64::from(bits.wrapping_shl(shift)),
        BinaryOperator::ShiftRight => f64::from(bits.wrapping_shr(shift)),
        BinaryOperator::ShiftRightZeroFill => f64::from((bits as u32).wrapping_shr(shift)),
        _ => return None,
    })
}
