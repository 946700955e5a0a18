//! Literal types, unique symbols, and the primitives that they belong to.

use crate::checker::prelude::*;

/// Starts the name of a property whose key is a symbol.
const SYMBOL_PREFIX: &str = "__@";

impl<'p> Checker<'p> {
    /// `flags` is one of the literal flags.
    pub(in crate::checker) fn literal_type(&self, flags: Flags, value: Atom) -> Ty<'p> {
        self.operators.literals.get_or((flags, value), || self.new_literal(flags, value, None))
    }

    pub(in crate::checker) fn new_literal(
        &self,
        flags: Flags,
        value: Atom,
        member: Option<(Sym<'p>, Sym<'p>)>,
    ) -> Ty<'p> {
        self.store.new_type(
            flags,
            Traits::empty(),
            Kind::Literal(self.store.alloc(Literal { value, member, twin: Cell::new(None) })),
            None,
        )
    }

    pub(in crate::checker) fn string_literal(&self, value: Atom) -> Ty<'p> {
        self.literal_type(Flags::STRING_LITERAL, value)
    }

    pub(in crate::checker) fn number_literal(&self, value: Atom) -> Ty<'p> {
        self.literal_type(Flags::NUMBER_LITERAL, value)
    }

    pub(in crate::checker) fn position_literal(&self, position: usize) -> Ty<'p> {
        self.number_literal(Atom::of_number(position as f64))
    }

    pub(in crate::checker) fn boolean_literal(&self, value: bool) -> Ty<'p> {
        if value { self.known.true_ } else { self.known.false_ }
    }

    /// The form of a literal that an expression has, which widens when it is stored.
    pub(in crate::checker) fn fresh(&self, ty: Ty<'p>) -> Ty<'p> {
        match ty.literal() {
            Some(literal) if !ty.has(Traits::FRESH) => literal.twin.get().unwrap_or_else(|| {
                let twin = Literal { value: literal.value, member: literal.member, twin: Cell::new(Some(ty)) };
                let fresh = self.store.new_type(ty.flags, Traits::FRESH, Kind::Literal(self.store.alloc(twin)), None);
                literal.twin.set(Some(fresh));
                fresh
            }),
            _ => ty,
        }
    }

    /// `ty` with no fresh literals, also within a union.
    pub(in crate::checker) fn regular_literals(&self, ty: Ty<'p>) -> Ty<'p> {
        if ty.constituents().iter().any(|member| member.is_fresh_literal()) {
            self.map_union(ty, Ty::regular)
        } else {
            ty.regular()
        }
    }

    /// The `unique symbol` of one declaration. Those of `Symbol` itself go by their name alone.
    pub(in crate::checker) fn unique_symbol(&self, declaration: NodeRef<'p>) -> Ty<'p> {
        let name = declaration.name().atom().unwrap_or(Atom::EMPTY);

        let key = if is_member_of_symbol(declaration) {
            format!("{SYMBOL_PREFIX}{name}")
        } else {
            format!("{SYMBOL_PREFIX}{name}@{}", declaration.key())
        };
        self.symbol_named(Atom::new(&key))
    }

    fn symbol_named(&self, name: Atom) -> Ty<'p> {
        self.operators
            .unique_symbols
            .get_or(name, || self.store.new_type(Flags::UNIQUE_SYMBOL, Traits::empty(), Kind::UniqueSymbol(name), None))
    }

    /// The literal type of a property's key.
    pub fn key_of_property(&self, property: Prop<'p>) -> Ty<'p> {
        match property.source {
            PropSource::Mapped(_, &(_, name)) => name,
            // A key that is an enum member stays that member.
            _ if let Some(member) =
                property.declaration.filter(|member| matches!(member.name(), Name::Computed(_)))
                && self.member_name(member) == Some(property.name) =>
            {
                self.key_of(member, member.name())
            }
            _ if property.is(PropFlags::NUMERIC) => self.number_literal(property.name),
            _ => self.key_of_name(property.name),
        }
    }

    pub(in crate::checker) fn key_of_name(&self, name: Atom) -> Ty<'p> {
        if name.as_str().starts_with(SYMBOL_PREFIX) { self.symbol_named(name) } else { self.string_literal(name) }
    }

    /// The primitive or enum that a literal belongs to, fresh or not.
    pub(in crate::checker) fn base_of_literal(&self, ty: Ty<'p>) -> Ty<'p> {
        if let Some(owner) = ty.enum_symbol() {
            return self.declared_type(owner);
        }
        match ty.flags {
            flags if flags.intersects(Flags::STRING_LIKE) => self.known.string,
            flags if flags.intersects(Flags::NUMBER_LITERAL) => self.known.number,
            flags if flags.intersects(Flags::BIGINT_LITERAL) => self.known.bigint,
            flags if flags.intersects(Flags::BOOLEAN_LITERAL) => self.known.boolean,
            flags if flags.intersects(Flags::UNION) => self.map_union(ty, |member| self.base_of_literal(member)),
            _ => ty,
        }
    }
}

/// A property's name as it is written: `[iterator]` for one whose key is a symbol.
pub fn printable_name(name: Atom) -> String {
    match name.as_str().strip_prefix(SYMBOL_PREFIX) {
        Some(symbol) => format!("[{}]", symbol.split('@').next().unwrap_or(symbol)),
        None => name.to_string(),
    }
}

/// A property of the global `Symbol`.
pub fn is_member_of_symbol(declaration: NodeRef<'_>) -> bool {
    declaration.parent().name().atom().is_some_and(|owner| owner.as_str() == "SymbolConstructor")
}
