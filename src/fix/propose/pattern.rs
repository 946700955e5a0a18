//! The repair for a callback that destructures a tuple, where the callee is a union and so gives it no type.
//!
//! Without `noImplicitAny`, `[x, y]` in `rows.forEach(([x, y]) => …)` is then an `[any, any]`, which takes no readonly
//! tuple. A suppression would be unused as soon as that option goes on, while an annotation serves either way.

use super::{Proposal, Proposer, Rank, named};
use crate::checker::origins::Traced;
use crate::checker::{Binding, ElementKind, Flags, Ty};
use crate::fix::edit::Splice;
use crate::syntax::Node;

impl<'p> Proposer<'_, 'p> {
    pub(super) fn annotated_pattern(&self, faults: &[Traced<'p>]) -> Option<Proposal> {
        let leaves = || faults.iter().flat_map(|fault| &fault.leaves);
        let parameter = leaves().next()?.narrow.declaration().filter(|it| it.parent().is_inline_function())?;
        let pattern = parameter.pattern().filter(|it| matches!(it.kind(), Node::ArrayPattern { .. }))?;
        let is_bare = parameter.annotation().is_none() && pattern.place().end == parameter.place().end;
        let given = leaves().filter(|leaf| leaf.narrow.declaration() == Some(parameter));
        let tuples = given.flat_map(|leaf| leaf.wide.ty.union_members()).map(|ty| self.elements(ty));
        let tuples: Vec<&[Ty<'p>]> = tuples.collect::<Option<_>>().filter(|_| is_bare)?;
        let mut speller = self.speller(parameter);
        let mut spell = |ty: Ty<'p>| match ty {
            _ if ty.is(Flags::ENUM_LITERAL) => speller.spell(ty, Binding::Intersection),
            _ if ty.is(Flags::NUMBER_LITERAL) => Some("number".to_owned()),
            _ if ty.is(Flags::STRING_LITERAL) => Some("string".to_owned()),
            _ if ty.is(Flags::BOOLEAN_LITERAL) => Some("boolean".to_owned()),
            _ => speller.spell(ty, Binding::Intersection),
        };
        let mut elements = Vec::new();
        for position in 0..tuples.first()?.len() {
            let mut members: Vec<String> =
                tuples.iter().map(|tuple| spell(*tuple.get(position)?)).collect::<Option<_>>()?;
            members.sort();
            members.dedup();
            elements.push(members.join(" | "));
        }
        let text = format!("readonly [{}]", elements.join(", "));
        let title = format!("Annotate {} as `{text}`", named(parameter));
        let splice = Splice::insert(parameter.file.id, pattern.place().end as usize, format!(": {text}"));
        Some(self.proposal(Rank::Annotate, parameter, title, vec![splice])?.importing(speller))
    }

    /// The elements of a tuple type that has a fixed length.
    fn elements(&self, ty: Ty<'p>) -> Option<&'p [Ty<'p>]> {
        let slots = ty.tuple()?.slots;
        let is_fixed = slots.iter().all(|&slot| slot == ElementKind::Required);
        self.checker.arguments(ty).items().get(..slots.len()).filter(|_| is_fixed)
    }
}
