//! The members that a method overrides or implements.

use crate::checker::origins::Leaf;
use crate::checker::prelude::*;

/// How many declarations of one method are followed up a hierarchy.
const MAX_OVERRIDDEN: usize = 32;

impl<'p> Checker<'p> {
    /// `method`, and then the declarations of its name in all the supertypes of its class, nearest first.
    pub fn override_chain(&self, method: NodeRef<'p>) -> Vec<NodeRef<'p>> {
        let (mut chain, mut next) = (vec![method], 0);
        while let Some(&member) = chain.get(next).filter(|_| chain.len() < MAX_OVERRIDDEN) {
            for inherited in self.inherited_members(member).iter().filter_map(|property| property.declaration) {
                chain.extend((!chain.contains(&inherited)).then_some(inherited));
            }
            next += 1;
        }
        chain
    }

    /// The parameters at the same position in the members that a method directly overrides, with the types that they
    /// have for its class and its type parameters.
    pub fn inherited_parameters(&self, parameter: NodeRef<'p>) -> Vec<(NodeRef<'p>, Ty<'p>)> {
        let method = parameter.parent();
        let Some(position) = method.function().and_then(|function| parameter.position_in(function.parameters)) else {
            return Vec::new();
        };
        let own_generics = self.signature_of(method).type_parameters.get();
        let at_position = |&signature: &Sig<'p>| {
            let signature = match signature.generics().len() == own_generics.len() && signature.is_generic() {
                true => self.signature_instance(signature, own_generics),
                false => signature,
            };
            let parameters = self.parameters_of(signature);
            parameters.at(position)?.declaration.zip(parameters.type_at(position))
        };
        let signatures = self
            .inherited_members(method)
            .into_iter()
            .flat_map(|member| self.signatures(self.non_nullable(self.type_of_property(member)), SignatureKind::Call));
        signatures.filter_map(at_position).collect()
    }

    /// The parameters for which a class or interface no longer fits the furthest of its own bases.
    pub fn broken_upcast(&self, declaration: NodeRef<'p>) -> Vec<Leaf<'p>> {
        let Some(target) = self.target_of(declaration) else { return Vec::new() };
        let own = self.reference_to(target, target.parameters);
        let base_of = |ty: &Ty<'p>| {
            let base = *self.bases(ty.reference()?.target).first()?;
            base.symbol()?.declarations().any(NodeRef::is_own).then_some(base)
        };
        let furthest = std::iter::successors(Some(own), base_of).take(MAX_OVERRIDDEN).last();
        let Some(base) = furthest.and_then(|base| self.as_instance_of(own, base)) else { return Vec::new() };
        self.explain((own, base), Relation::Assignable).into_iter().flat_map(|fault| fault.leaves).collect()
    }

    fn inherited_members(&self, member: NodeRef<'p>) -> Vec<Prop<'p>> {
        let class = member.parent();
        let Some((target, name)) = self.target_of(class).and_then(|target| Some((target, self.member_name(member)?)))
        else {
            return Vec::new();
        };
        let supertypes: TyVec<'p> = if member.has(Modifiers::STATIC) {
            self.class(class).base_constructor().into_iter().collect()
        } else {
            let clauses = class.class().filter(|_| class.is_class()).map_or(List::EMPTY, |class| class.heritage);
            let implemented = class.list(clauses).map(|clause| self.type_of_node(clause));
            self.bases(target).iter().copied().chain(implemented).map(|ty| self.with_this(ty, target.this)).collect()
        };
        supertypes.into_iter().filter_map(|supertype| self.property(supertype, name)).collect()
    }
}
