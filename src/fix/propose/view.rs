//! Repairs for a holder that asks for more than it uses. A `Store<Dog>` is no `Store<Animal>`, because of `add`, but it
//! is an `Omit<Store<Animal>, "add">`. The edit is kept only if nothing uses the members that it leaves out.

use super::{Proposal, Proposer, Rank, joined, named};
use crate::checker::origins::{Leaf, OriginKind, Traced, Via};
use crate::checker::{Prop, PropFlags, Ty, printable_name};
use crate::fix::edit::Splice;
use crate::fix::{exposure, text};
use crate::program::NodeRef;
use crate::syntax::{Atom, FunctionKind, Node};

/// With more to leave out, the view deserves a name, which is for a person to choose.
const MAX_OMITTED: usize = 6;

impl<'p> Proposer<'_, 'p> {
    pub(super) fn view_edits(&self, fault: &Traced<'p>) -> Vec<Proposal> {
        let Some(crossing) = fault.crossing.filter(|it| it.is_invariant && it.is_upcast) else { return Vec::new() };
        let written = fault.wide.origins.iter().filter(|origin| {
            origin.kind == OriginKind::WrittenArgument && origin.parameter == Some(crossing.parameter)
        });
        written.filter_map(|origin| self.as_view(origin.holder, fault)).collect()
    }

    fn as_view(&self, reference: NodeRef<'p>, fault: &Traced<'p>) -> Option<Proposal> {
        let is_holder = |node: &NodeRef<'p>| {
            matches!(node.kind(), Node::Variable { .. } | Node::Property { .. } | Node::Parameter { .. })
        };
        let is_part = |node: &NodeRef<'p>| matches!(node.kind(), Node::UnionType { .. } | Node::ArrayType { .. });
        let holder = reference.ancestors().find(|above| !is_part(above)).filter(is_holder)?;
        // An ambient declaration has no code that could show a member to be needed.
        if !matches!(reference.kind(), Node::TypeReference { .. }) || exposure::is_ambient(reference) {
            return None;
        }
        let omitted = self.members_at_fault(self.checker.type_of_node(reference), fault)?;
        let quote = text::quote_in(self.checker.environment.program, reference.file);
        let keys: Vec<String> = omitted.iter().map(|name| text::quoted(name.as_str(), quote)).collect();
        let (omit, keys) = (self.speller(reference).utility("Omit")?, keys.join(" | "));
        let names: Vec<String> = omitted.iter().map(|name| format!("`{name}`")).collect();
        let title = format!("Leave {} out of the type of {}, where nothing uses that", names.join(", "), named(holder));
        let part = |written: NodeRef<'p>| {
            let splice = Splice::replace(written, format!("{omit}<{}, {keys}>", written.text()));
            self.proposal(Rank::View, written, title.clone(), vec![splice])
        };
        let parts: Option<Vec<Proposal>> = with_twins(reference).into_iter().map(part).collect();
        let mut proposal = joined(parts?.into_iter(), Rank::View)?;
        proposal.handles.extend(omitted);
        Some(proposal)
    }

    /// The public members of `instance` that the fault goes through. `None` unless the others make a type of their own:
    /// one that `Omit` gives whole, and that still says something of the type argument.
    fn members_at_fault(&self, instance: Ty<'p>, fault: &Traced<'p>) -> Option<Vec<Atom>> {
        let (checker, generic) = (self.checker, self.checker.declared_type(fault.crossing?.generic));
        let entry = |leaf: &Leaf<'p>| {
            leaf.path.iter().find_map(|hop| match hop.via {
                Via::Property(name) => {
                    let member = checker.property(instance, name)?;
                    hop.declarations.contains(&member.declaration).then_some(name)
                }
                _ => None,
            })
        };
        let names: Vec<Atom> = fault.leaves.iter().map(entry).collect::<Option<_>>()?;
        let public = checker.properties(instance).iter().filter(|member| !member.is(PropFlags::HIDDEN));
        let (mut omitted, kept): (Vec<Prop<'p>>, Vec<Prop<'p>>) = public.partition(|it| names.contains(&it.name));
        omitted.sort_by_key(|member| (member.declaration.map(NodeRef::key), member.name.as_str()));
        let has_argument = |&member: &Prop<'p>| {
            let declared = checker.type_of_property_named(generic, member.name);
            declared.is_some_and(|declared| !checker.is_identical(declared, checker.type_of_property(member)))
        };
        let is_view = (1..=MAX_OMITTED).contains(&omitted.len())
            && omitted.iter().all(|member| printable_name(member.name) == member.name.as_str())
            && checker.shape(instance).is_empty()
            && kept.iter().any(has_argument);
        is_view.then(|| omitted.iter().map(|member| member.name).collect())
    }
}

/// A property and the parameter of the constructor that fills it are written alike, and have to change together.
fn with_twins(written: NodeRef<'_>) -> Vec<NodeRef<'_>> {
    let class_of = |holder: NodeRef<'_>| match holder.kind() {
        Node::Property { .. } => Some(holder.parent().id),
        Node::Parameter { .. } if holder.parent().function_kind() == Some(FunctionKind::Constructor) => {
            Some(holder.parent().parent().id)
        }
        _ => None,
    };
    let holder = written.parent();
    let Some(class) = class_of(holder) else { return vec![written] };
    let namesakes =
        holder.to(class).subtree().filter(|&other| class_of(other) == Some(class) && other.name() == holder.name());
    namesakes.filter_map(NodeRef::annotation).filter(|other| other.text() == written.text()).collect()
}
