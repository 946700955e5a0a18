//! Edits that a person may want and that `fix` must not make, since they assert a type or change the JavaScript.

use super::{Proposal, Proposer, Rank};
use crate::checker::origins::Traced;
use crate::checker::{Binding, Flags, SignatureKind, Sym};
use crate::fix::edit::Splice;
use crate::fix::text;
use crate::program::NodeRef;
use crate::syntax::{Atom, FunctionKind, Node, ScopeId, SymbolFlags};
use crate::text::code;

impl<'p> Proposer<'_, 'p> {
    pub(super) fn suggestions(&self, site: NodeRef<'p>, faults: &[Traced<'p>]) -> Vec<Proposal> {
        let Some(fault) = faults.first() else { return Vec::new() };
        let keyed = self.typed_receiver(site).or_else(|| self.map_entry(site, fault));
        let others = [keyed, self.in_typed_helper(fault), self.guarded(faults)];
        others.into_iter().flatten().chain(self.asserted_arguments(fault)).collect()
    }

    /// For `target.on("name", …)`, the name and the interface of the overload `on<K extends keyof Events>(name: K, …)`.
    fn key_and_map(&self, call: NodeRef<'p>) -> Option<(Atom, Sym<'p>)> {
        let Node::Call { callee, arguments, .. } = call.kind() else { return None };
        let Node::String(key) = call.list(arguments).next()?.kind() else { return None };
        let callees = self.checker.type_of_expression(call.to(callee)).union_members();
        let mut overloads = callees.flat_map(|ty| self.checker.signatures(ty, SignatureKind::Call));
        Some((key, overloads.find_map(|overload| self.map_of(overload.declaration?))?))
    }

    fn map_of(&self, overload: NodeRef<'p>) -> Option<Sym<'p>> {
        let Node::TypeParameter { constraint, .. } = overload.list(overload.type_parameter_list()).next()?.kind()
        else {
            return None;
        };
        let Node::Keyof { operand } = overload.opt(constraint)?.kind() else { return None };
        self.checker.type_of_node(overload.to(operand)).symbol().filter(|symbol| symbol.is(SymbolFlags::INTERFACE))
    }

    /// `find<Button>(query)`, where the receiver comes from a call with no type argument, and a subtype of it has a typed
    /// overload for the name.
    fn typed_receiver(&self, site: NodeRef<'p>) -> Option<Proposal> {
        let (checker, (key, _)) = (self.checker, self.key_and_map(site)?);
        let Node::Member { object, name: method, .. } = site.first_child().kind() else { return None };
        let mut source = site.to(object);
        if let Node::Identifier { .. } = source.kind() {
            source = checker
                .symbol_of_identifier(source)?
                .variable()
                .filter(|it| it.annotation().is_none())?
                .initializer()?;
        }
        if let Node::NonNull { expression, .. } = source.kind() {
            source = source.to(expression);
        }
        let base = checker.filter_union(checker.type_of_expression(site.to(object)), |it| !it.is(Flags::NULLABLE));
        let home = base.symbol()?.declarations().next().filter(|_| matches!(source.kind(), Node::Call { .. }))?.file;
        let has_overload = |member: NodeRef<'p>| {
            let has_key = |map| checker.property(checker.declared_type(map), key).is_some();
            member.name().atom() == Some(method) && self.map_of(member).is_some_and(has_key)
        };
        let is_typed = |node: NodeRef<'p>| node.class().is_some_and(|data| node.list(data.members).any(has_overload));
        // The standard library is lowered in pieces, each with the text of the whole, so subtypes are found by their text.
        let clause = format!(" extends {}", base.symbol()?.name);
        let names = home.text.match_indices(&clause).filter_map(|(at, _)| home.text[..at].rsplit(' ').next());
        let mut subtypes =
            names.filter_map(|name| checker.lookup(home, ScopeId::FILE, Atom::new(name), SymbolFlags::TYPE));
        let subtype = checker.declared_type(subtypes.find(|subtype| subtype.declarations().any(is_typed))?);
        let mut proposal =
            self.with_arguments(Rank::Suggest, source, self.speller(source), Some((0, base, subtype)))?;
        proposal.edit.title += &format!(", which asserts a type that has an overload for {}", code(key.as_str()));
        Some(proposal)
    }

    /// Adds the name to the global interface that gives each name its type.
    fn map_entry(&self, site: NodeRef<'p>, fault: &Traced<'p>) -> Option<Proposal> {
        let (checker, file, (key, map)) = (self.checker, site.file, self.key_and_map(site)?);
        let is_open = checker.global_symbol(map.name) == Some(map)
            && checker.local_parameters(map).items().is_empty()
            && checker.property(checker.declared_type(map), key).is_none();
        let mut speller = self.speller(site.ancestors().last()?);
        let ty = speller.spell(fault.leaves.first().filter(|_| is_open)?.narrow.ty, Binding::Function)?;
        let key = text::quoted(key.as_str(), text::quote_in(self.checker.environment.program, file));
        let mut declaration = format!("interface {} {{ {key}: {ty} }}", map.name);
        if file.syntax.module.is_some() {
            declaration = format!("declare global {{ {declaration} }}");
        }
        let end = file.text.trim_end().len();
        let splice = Splice::insert(file.id, end, format!("{}{declaration}", text::line_end(&file.text, end)));
        Some(
            self.unemitted(Rank::Declare, site, format!("Add {}", code(&declaration)), vec![splice])?
                .importing(speller),
        )
    }

    /// Wraps an object literal in a generic function that gives the wanted type, and so can type each key.
    fn in_typed_helper(&self, fault: &Traced<'p>) -> Option<Proposal> {
        let checker = self.checker;
        let around = std::iter::once(fault.value).chain(fault.value.ancestors());
        let literal = around.take(3).find(|node| matches!(node.kind(), Node::Object { .. }))?;
        let wanted = checker.without_undefined(checker.expected_type(literal)?);
        let home = wanted.alias.map(|alias| alias.symbol).or(wanted.symbol())?.declarations().next()?.file;
        let is_helper = |node: &NodeRef<'p>| {
            node.function().is_some_and(|data| {
                data.kind == FunctionKind::Declaration
                    && !data.type_parameters.is_empty()
                    && node.list(data.parameters).len() == 1
                    && node.opt(data.return_type).is_some_and(|result| checker.type_of_node(result) == wanted)
                    && !node.contains(literal)
            })
        };
        let name = |helper| self.speller(literal).value_name(checker.symbol_of_declaration(helper)?);
        let name = home.nodes().filter(is_helper).find_map(name)?;
        let (file, place) = (literal.file.id, literal.place());
        let splices = vec![
            Splice::insert(file, place.start as usize, format!("{name}(")),
            Splice::insert(file, place.end as usize, ")"),
        ];
        self.unemitted(
            Rank::Suggest,
            literal,
            format!("Wrap the object in {}, which types each key", code(&format!("{name}(…)"))),
            splices,
        )
    }
}
