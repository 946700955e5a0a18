//! The waiver for callbacks that a library's object calls too widely, as a router does its handlers. The variable that
//! holds the object gets one more overload of each such method, whose callback has the type of a method.

use super::{Proposal, Proposer, Rank, named};
use crate::checker::{Binding, Checker, Flags, Mode, Sig, SignatureKind, Ty};
use crate::fix::edit::Splice;
use crate::fix::inspect::quietly;
use crate::fix::spell::Speller;
use crate::fix::text;
use crate::program::debt::{WAIVER_HELPER, WAIVER_METHOD as METHOD};
use crate::program::{NodeRef, Origin};
use crate::syntax::{Atom, Node};

/// For one call, the overload is more to read than the error is worth.
const MIN_CALLS: usize = 2;

/// The proposer, and the variable that gets the overloads.
type Near<'a, 'p> = (&'a Proposer<'a, 'p>, NodeRef<'p>);

impl<'p> Proposer<'_, 'p> {
    pub(super) fn waiver_of_receiver(&self, site: NodeRef<'p>) -> Option<Proposal> {
        let loose = self.checkers.get(Mode::Loose);
        quietly(loose, || {
            let (variable, _) = receiver(loose, site)?;
            waivable(loose, site)?;
            let mut calls: Vec<(Atom, Sig<'p>)> = Vec::new();
            for call in site.file.nodes() {
                if let Some((_, method)) = receiver(loose, call).filter(|&(other, _)| other == variable)
                    && !self.checker.check_site(call).errors.is_empty()
                {
                    calls.extend(waivable(loose, call).map(|signature| (method, signature)));
                }
            }
            (calls.len() >= MIN_CALLS).then(|| self.with_overloads(variable, &calls))?
        })
    }

    fn with_overloads(&self, variable: NodeRef<'p>, calls: &[(Atom, Sig<'p>)]) -> Option<Proposal> {
        let (loose, source) = (self.checkers.get(Mode::Loose), &**variable.file.text);
        let mut speller = Speller::new(loose, self.catalog, variable);
        let mut members: Vec<String> = Vec::new();
        for &(method, signature) in calls {
            let member = overload(&mut speller, (self, variable), method, signature)?;
            let is_waiver = member.contains(METHOD) || member.contains(WAIVER_HELPER);
            members.extend((is_waiver && !members.contains(&member)).then_some(member));
        }
        let name_end = text::after(source, variable.place().name_start as usize, variable.name().atom()?.as_str())?;
        let (at, head) = match variable.annotation() {
            Some(written) if matches!(written.kind(), Node::TypeReference { .. }) => {
                (written.place().end as usize, String::new())
            }
            Some(_) => return None,
            None => {
                (name_end, format!(": {}", speller.spell(loose.declaration(variable).ty(), Binding::Intersection)?))
            }
        };
        text::after(source, at, "=").filter(|_| !members.is_empty())?;
        let gap = format!("{}{}", text::line_end(source, at), text::indentation(source, at));
        let (step, semicolon) = (text::indentation_step(source), text::semicolon(source));
        let body: String = members.iter().map(|member| format!("{gap}{step}{member}{semicolon}")).collect();
        let splice = Splice::insert(variable.file.id, at, format!("{head} & {{{body}{gap}}}"));
        let title = format!("Let {} take its callbacks as methods", named(variable));
        Some(self.unemitted(Rank::WaiveReceiver, variable, title, vec![splice])?.importing(speller))
    }
}

/// For `variable.method(…)`, the declaration of the variable, if it is in the same file.
fn receiver<'p>(checker: &Checker<'p>, call: NodeRef<'p>) -> Option<(NodeRef<'p>, Atom)> {
    let Node::Call { callee, .. } = call.kind() else { return None };
    let Node::Member { object, name, .. } = call.to(callee).kind() else { return None };
    let object = Some(call.to(object)).filter(|object| matches!(object.kind(), Node::Identifier { .. }))?;
    let declared = checker.symbol_of_identifier(object)?.declarations().next()?;
    let variable = [declared, declared.parent()].into_iter().find(|it| matches!(it.kind(), Node::Variable { .. }))?;
    (variable.file.id == call.file.id && variable.initializer().is_some()).then_some((variable, name))
}

/// The signature that a call has today, if it is a dependency's and can be written as it stands.
fn waivable<'p>(loose: &Checker<'p>, call: NodeRef<'p>) -> Option<Sig<'p>> {
    let signature = loose.attempted_signature(call, None);
    let declaration = signature.declaration.filter(|node| node.file.origin == Origin::Dependency)?;
    let is_plain = declaration.type_parameter_list().is_empty()
        && loose.parameters_of(signature).this_type().is_none()
        && loose.predicate(signature).is_none();
    (is_plain && loose.check_site(call).errors.is_empty()).then_some(signature)
}

fn overload<'p>(speller: &mut Speller<'_, 'p>, near: Near<'_, 'p>, method: Atom, signature: Sig<'p>) -> Option<String> {
    let checker = speller.checker;
    let parameters = speller.parameters(signature, &mut |speller, ty| with_methods(speller, near, ty))?;
    let result = speller.spell(checker.return_type(signature), Binding::Function)?;
    method.as_str().chars().all(text::is_word).then(|| format!("{method}({parameters}): {result}"))
}

/// `ty`, with the type of a method for each callback that it is, may be or lists.
fn with_methods<'p>(speller: &mut Speller<'_, 'p>, near: Near<'_, 'p>, ty: Ty<'p>) -> Option<String> {
    let checker = speller.checker;
    let callback = |ty: Ty<'p>| checker.sole_signature(ty, SignatureKind::Call);
    let listed = |ty: Ty<'p>| checker.array_element(ty).filter(|_| checker.is_mutable_array_or_tuple(ty));
    let has_callback = |ty: Ty<'p>| callback(listed(ty).unwrap_or(ty)).is_some();
    if !ty.union_members().any(has_callback) {
        return speller.spell(ty, Binding::Function);
    }
    let mut members = Vec::new();
    for member in ty.union_members() {
        members.push(match (listed(member), callback(listed(member).unwrap_or(member))) {
            (Some(element), Some(signature)) => as_method(speller, near, element, signature)? + "[]",
            (None, Some(signature)) => as_method(speller, near, member, signature)?,
            (_, None) => speller.spell(member, Binding::Intersection)?,
        });
    }
    members.sort();
    Some(members.join(" | "))
}

fn as_method<'p>(speller: &mut Speller<'_, 'p>, near: Near<'_, 'p>, ty: Ty<'p>, callback: Sig<'p>) -> Option<String> {
    let checker = speller.checker;
    if callback.is_generic()
        || checker.parameters_of(callback).this_type().is_some()
        || checker.predicate(callback).is_some()
    {
        return None;
    }
    let result = match checker.return_type(callback) {
        result if result.is(Flags::ANY) => "unknown".to_owned(),
        result => speller.spell(result, Binding::Function)?,
    };
    let (proposer, file) = (near.0, near.1.file);
    // The library's name for the callback is shorter than its parameters, and follows the library.
    if ty.alias.is_some() || ty.reference().is_some() {
        let arguments = format!("{}<{}>", speller.utility("Parameters")?, speller.spell(ty, Binding::Function)?);
        return Some(proposer.type_of_method(file, &arguments, &result));
    }
    let parameters = speller.parameters(callback, &mut |speller, ty| speller.spell(ty, Binding::Function))?;
    Some(match proposer.shares_helper(file) {
        true => format!("{WAIVER_HELPER}<[{parameters}], {result}>"),
        false => format!("{{ {METHOD}({parameters}): {result} }}{}", proposer.index(file)),
    })
}
