//! The part in which a wide type and a narrow one differ.

use super::{Hop, Side, Via};
use crate::checker::prelude::*;

const MAX_DEPTH: usize = 6;

/// Why an object of the wide type will not do for the narrow one.
pub enum Shortfall<'p> {
    /// It may lack these properties. `is_all` if the narrow type only adds them to the wide one.
    Missing {
        properties: Vec<Prop<'p>>,
        is_all: bool,
    },
    Property {
        name: Atom,
        wide: Ty<'p>,
        narrow: Ty<'p>,
    },
}

impl<'p> Checker<'p> {
    /// The way down through two instances of one generic type, such as `Stream<string | null>` and `Stream<string>`.
    pub(super) fn differing_argument(&self, types: [Ty<'p>; 2], narrow_side: Side) -> Vec<Hop<'p>> {
        let mut pair = (types[narrow_side as usize], types[narrow_side.other() as usize]);
        let mut hops = Vec::new();
        while let Some((via, narrow, wide)) = self.one_level_down(pair.0, pair.1).filter(|_| hops.len() < MAX_DEPTH) {
            hops.push(Hop::new(via, narrow_side, [None; 2], [narrow, wide]));
            pair = (narrow, wide);
        }
        hops
    }

    fn one_level_down(&self, narrow: Ty<'p>, wide: Ty<'p>) -> Option<(Via<'p>, Ty<'p>, Ty<'p>)> {
        let (narrow, wide) = self.without_shared_nullables(narrow, wide);
        if let Some((narrow, wide)) = self.array_element(narrow).zip(self.array_element(wide)) {
            return (!self.is_assignable(wide, narrow)).then_some((Via::Index, narrow, wide));
        }
        let (generic, narrows, wides) = match narrow.alias.zip(wide.alias) {
            Some((one, other)) if one.symbol == other.symbol => (one.symbol, one.arguments, other.arguments),
            _ if narrow.shares_target(wide) => (narrow.symbol()?, self.arguments(narrow), self.arguments(wide)),
            _ => return None,
        };
        let rows = self.generic(generic).parameters().items().iter().zip(narrows.items().iter().zip(wides.items()));
        let (&parameter, (&narrow, &wide)) =
            rows.into_iter().find(|&(_, (&narrow, &wide))| !self.is_assignable(wide, narrow))?;
        Some((Via::TypeArgument { generic, parameter }, narrow, wide))
    }

    fn without_shared_nullables(&self, narrow: Ty<'p>, wide: Ty<'p>) -> (Ty<'p>, Ty<'p>) {
        let is_shared = |member: Ty<'p>| member.is(Flags::NULLABLE) && narrow.may_be(member.flags & Flags::NULLABLE);
        let present = |ty| self.filter_union(ty, |member| !is_shared(member));
        if narrow.may_be(Flags::NULLABLE) { (present(narrow), present(wide)) } else { (narrow, wide) }
    }

    /// Only for two object types: the names of unions and primitives say it well enough.
    pub(super) fn shortfall(&self, wide: Ty<'p>, narrow: Ty<'p>) -> Option<Shortfall<'p>> {
        let (narrow, wide) = self.without_shared_nullables(narrow, wide);
        let is_object = |ty: Ty<'p>| ty.is(Flags::OBJECT | Flags::INTERSECTION) && !self.is_array_or_tuple(ty);
        if !is_object(narrow) || !is_object(wide) {
            return None;
        }
        let mut wanted = self.properties(narrow).to_vec();
        // The members of a mapped type come in an order that depends on what was checked before.
        wanted.sort_by_cached_key(|property| (property.declaration.map(NodeRef::key), property.name.as_str()));
        let may_lack = |property: &&Prop<'p>| {
            !property.is_optional() && self.property(wide, property.name).is_none_or(Prop::is_optional)
        };
        let missing: Vec<Prop<'p>> = wanted.iter().filter(may_lack).copied().collect();
        if !missing.is_empty() {
            let is_kept =
                |own: &Prop<'p>| self.property(wide, own.name).is_none_or(|it| it.declaration == own.declaration);
            let is_all = self.as_instance_of(narrow, wide).is_some() && wanted.iter().all(is_kept);
            return Some(Shortfall::Missing { properties: missing, is_all });
        }
        wanted.iter().find_map(|&property| {
            let (name, narrow) = (property.name, self.type_of_property(property));
            let wide = self.type_of_property_named(wide, name)?;
            (!self.is_assignable(wide, narrow)).then_some(Shortfall::Property { name, wide, narrow })
        })
    }
}
