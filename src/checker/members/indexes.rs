//! Index signatures, and the keys that fall under each.

use crate::checker::prelude::*;

/// The index signatures of one type.
#[derive(Clone, Copy)]
pub struct Indexes<'c, 'p> {
    checker: &'c Checker<'p>,
    ty: Ty<'p>,
}

impl<'p> Indexes<'_, 'p> {
    pub fn all(self) -> &'p [IndexInfo<'p>] {
        let Indexes { checker, ty } = self;
        checker.shape(checker.reduced_apparent(ty)).indexes
    }

    /// The index signature for exactly `key`.
    pub fn exact(self, key: Ty<'p>) -> Option<IndexInfo<'p>> {
        self.all().iter().copied().find(|index| index.key == key)
    }

    pub fn value(self, key: Ty<'p>) -> Option<Ty<'p>> {
        self.exact(key).map(|index| index.value)
    }

    /// The index signature that `key` falls under. That for strings counts only if no other does.
    pub fn applicable(self, key: Ty<'p>) -> Option<IndexInfo<'p>> {
        let checker = self.checker;
        let (mut for_strings, mut specific) = (None, None::<IndexInfo<'p>>);
        for &index in self.all().iter().filter(|index| checker.key_applies(key, index.key)) {
            match &mut specific {
                _ if index.key == checker.known.string => for_strings = Some(index),
                Some(all) => all.value = checker.intersection(&[all.value, index.value]),
                None => specific = Some(index),
            }
        }
        specific.or(for_strings)
    }

    pub fn for_name(self, name: Atom) -> Option<IndexInfo<'p>> {
        let checker = self.checker;
        if self.all().is_empty() { None } else { self.applicable(checker.key_of_name(name)) }
    }

    /// Whether its properties are all that it has, so that they can stand in for an index signature.
    pub fn are_inferable(self) -> bool {
        let Indexes { checker, ty } = self;
        match ty.kind {
            Kind::Intersection(intersection) => {
                intersection.members.iter().all(|&member| checker.indexes_of(member).are_inferable())
            }
            Kind::Mapped(_) => true,
            Kind::Object(object) => match object.source {
                ObjectSource::Reverse(&Reverse { source, .. }) => checker.indexes_of(source).are_inferable(),
                ObjectSource::Value(symbol) if symbol.is(SymbolFlags::CLASS) => false,
                _ => ty != checker.known.bare_object && !checker.shape(ty).is_invocable(),
            },
            _ => false,
        }
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn indexes_of(&self, ty: Ty<'p>) -> Indexes<'_, 'p> {
        Indexes { checker: self, ty }
    }

    pub(in crate::checker) fn key_applies(&self, key: Ty<'p>, index_key: Ty<'p>) -> bool {
        if let Some(applies) = applies_by_spelling(key, index_key) {
            return applies;
        }
        let is_numeric_text = || match key.kind {
            Kind::Literal(literal) => literal.value.as_number().is_some(),
            Kind::Template(template) => template.texts == [Atom::EMPTY; 2] && template.parts[0] == self.known.number,
            _ => false,
        };
        self.is_assignable(key, index_key)
            || index_key == self.known.string && self.is_assignable(key, self.known.number)
            || index_key == self.known.number && is_numeric_text()
    }
}

/// Decides the common cases without the relation. An ORM's filter type can have hundreds of signatures such as
/// `` [key: `name.${string}`] ``, and each key is tried against each.
#[inline]
fn applies_by_spelling<'p>(key: Ty<'p>, index_key: Ty<'p>) -> Option<bool> {
    let start = match key.kind {
        _ if key == index_key => return Some(true),
        Kind::UniqueSymbol(_) if index_key.is(Flags::PRIMITIVE) => return Some(index_key.is(Flags::SYMBOL)),
        Kind::Literal(literal) if key.is(Flags::STRING_LITERAL) => literal.value,
        Kind::Template(template) => template.texts[0],
        _ => return None,
    };
    match index_key.kind {
        Kind::Template(pattern) => (!start.as_str().starts_with(pattern.texts[0].as_str())).then_some(false),
        _ if index_key.is(Flags::STRING | Flags::SYMBOL) => Some(index_key.is(Flags::STRING)),
        _ => None,
    }
}
