//! Enums, and the constant expressions that give their members values.

use crate::checker::operators::MAX_TEXT_BYTES;
use crate::checker::prelude::*;
use crate::syntax::{BinaryOperator, UnaryOperator};

#[derive(Clone, Copy)]
pub enum Constant {
    Number(f64),
    Text(Atom),
    /// A text that is longer than `MAX_TEXT_BYTES`.
    TooLong,
}

impl Constant {
    fn as_atom(self) -> Option<Atom> {
        match self {
            Constant::Number(value) => Some(Atom::of_number(value)),
            Constant::Text(text) => Some(text),
            Constant::TooLong => None,
        }
    }

    fn joined(parts: &[Constant]) -> Constant {
        let mut whole = String::new();
        for part in parts {
            match part.as_atom() {
                Some(text) if whole.len() + text.as_str().len() <= MAX_TEXT_BYTES => whole.push_str(text.as_str()),
                _ => return Constant::TooLong,
            }
        }
        Constant::Text(Atom::new(&whole))
    }
}

impl<'p> Checker<'p> {
    pub(super) fn declare_enum(&self, owner: Sym<'p>) -> Ty<'p> {
        let nodes = || owner.declarations().flat_map(enum_members);
        if nodes().any(|node| matches!(self.enum_value(node), Some(Constant::TooLong))) {
            let symbols = nodes().filter_map(|node| self.symbol_of_declaration(node));
            symbols.for_each(|symbol| _ = symbol.declared.set(Noted::given(self.known.too_complex)));
            return self.give_up();
        }
        let mut members = TyVec::new();
        let mut by_value = rustc_hash::FxHashMap::default();
        for node in nodes() {
            let Some(symbol) = self.symbol_of_declaration(node) else { continue };
            let value = self.enum_value(node);
            let (flags, text) = match value {
                Some(Constant::Text(text)) => (Flags::ENUM_LITERAL | Flags::STRING_LITERAL, text),
                Some(Constant::Number(value)) => (Flags::ENUM_LITERAL | Flags::NUMBER_LITERAL, Atom::of_number(value)),
                Some(Constant::TooLong) | None => (Flags::ENUM, symbol.name),
            };
            let ty = *by_value.entry((flags, text)).or_insert_with(|| {
                members.push(self.new_literal(flags, text, Some((symbol, owner))));
                members[members.len() - 1]
            });
            symbol.declared.set(Noted::given(self.fresh(ty)));
        }
        match members[..] {
            [] => self.new_literal(Flags::ENUM, owner.name, Some((owner, owner))),
            [only] => only,
            _ => self.new_union(self.store.types(&members), None, Some(owner), None),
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
                    self.cycles.acyclic(Question::EnumValue(node.key()), || self.constant(node.to(init))).flatten()
                }
                _ => next.filter(|_| counts).map(Constant::Number),
            });
            next = if let Some(Constant::Number(value)) = value { Some(value + 1.0) } else { None };
        }
        values.get(&member.key()).flatten()
    }

    /// The type of a template whose parts are all constant.
    pub(in crate::checker) fn constant_template(&self, node: NodeRef<'p>) -> Option<Ty<'p>> {
        Some(
            self.constant(node)?.as_atom().map_or_else(|| self.give_up(), |text| self.fresh(self.string_literal(text))),
        )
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
                    (left, right) => (operator == BinaryOperator::Addition).then(|| Constant::joined(&[left, right])),
                }
            }
            Node::Template { texts, parts } => {
                let texts = template_texts(node, texts);
                let mut pieces = vec![Constant::Text(*texts.first()?)];
                for (part, &after) in node.list(parts).zip(&texts[1..]) {
                    pieces.extend([self.constant(part)?, Constant::Text(after)]);
                }
                Some(Constant::joined(&pieces))
            }
            _ if node.is_entity_name() => {
                let declaration = self.resolve_entity(node, SymbolFlags::VALUE).declarations().next()?;
                match declaration.kind() {
                    Node::EnumMember { .. } => self.enum_value(declaration),
                    Node::Variable { ty: None, init: Some(init), .. } if declaration.is_const_variable() => {
                        let key = declaration.key();
                        self.declared.enum_values.get_or(key, || {
                            self.cycles
                                .acyclic(Question::EnumValue(key), || self.constant(declaration.to(init)))
                                .flatten()
                        })
                    }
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
