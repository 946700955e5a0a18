//! The edit for a site that fails because the flag changed a type further up.

use super::Adviser;
use super::faults::{annotated_parameter, can_be_written};
use super::subjects::{code_place, declaration_place, is_call, place_of};
use crate::analysis::{Change, Remedy, RemedyKind, changes};
use crate::checker::Notes;
use crate::checker::origins::{Leaf, Origin, OriginKind, Traced, is_type};
use crate::program::NodeRef;
use crate::syntax::Node;

impl<'p> Adviser<'_, 'p> {
    pub(super) fn knock_on(&self, faults: &[Traced<'p>]) -> Option<(Vec<Remedy>, Change)> {
        let changed = changes::origin(self.checkers, self.checker.mode, self.site);
        let origins = faults.iter().flat_map(|fault| fault.narrow.origins.iter().chain(&fault.wide.origins));
        let inferring = origins.filter(|origin| matches!(origin.kind, OriginKind::InferredArgument { .. }));
        let mut calls = changed.into_iter().chain([self.site]).chain(inferring.map(|origin| origin.node));
        calls
            .find_map(|node| (is_call(node) && node.is_own()).then(|| self.changed_call(node))?)
            .or_else(|| self.changed_type(changed.filter(|node| node.is_own())?))
    }

    /// What made the call take another overload or type argument, or else the type arguments that it has today.
    fn changed_call(&self, call: NodeRef<'p>) -> Option<(Vec<Remedy>, Change)> {
        let (checker, lenient) = (self.checker, self.lenient);
        let overload = lenient.chosen_overload(call);
        let [before, after] = [lenient, checker].map(|checker| {
            let arguments = checker.type_arguments_at(call, overload);
            arguments.iter().map(|argument| checker.display(argument.ty)).collect::<Vec<_>>()
        });
        let is_same_overload = checker.tries_overload(call, overload);
        let index = before.iter().zip(&after).position(|(before, after)| before != after).filter(|_| is_same_overload);
        let ruled_out = self.for_faults(&checker.trace_rejections(call, overload));
        let Some(index) = index else {
            let change = self.changed_type(call).filter(|_| !is_same_overload)?;
            return Some(if ruled_out.is_empty() { change } else { (ruled_out, change.1) });
        };
        let arguments = checker.type_arguments_at(call, overload);
        let kind = OriginKind::InferredArgument { index, count: arguments.len() };
        let place = place_of(&Origin { kind, node: call, holder: call, parameter: Some(arguments[index].parameter) });
        let texts = (after[index].clone(), before[index].clone());
        let change = Change { place: place.clone(), before: texts.1.clone(), after: texts.0.clone() };
        if !ruled_out.is_empty() {
            return Some((ruled_out, change));
        }
        // A parameter that narrowed the type argument would reject the old one, written out.
        if let Some(remedies) = self.narrow_callbacks(call) {
            return Some((remedies, change));
        }
        let can_write = !call.file.syntax.is_javascript
            && texts.0 != texts.1
            && lenient.type_arguments_at(call, overload).iter().all(|argument| can_be_written(argument.ty));
        let remedy = match annotated_parameter(&checker.trace_type_argument(call, overload, index)) {
            Some(origin) => Remedy {
                is_local: self.is_local(origin.holder.parent()),
                ..Remedy::new(RemedyKind::Widen, place_of(&origin), texts)
            },
            None if can_write => Remedy::new(RemedyKind::OverrideArguments(before.join(", ")), place, texts),
            None => return self.changed_type(call).map(|(remedies, _)| (remedies, change)),
        };
        Some((vec![remedy], change))
    }

    /// The repository's own parameters that take less than `call` gives them today.
    fn narrow_callbacks(&self, call: NodeRef<'p>) -> Option<Vec<Remedy>> {
        let lenient = self.lenient;
        let widen = |leaf: &Leaf<'p>| {
            let parameter =
                leaf.narrow.declaration().filter(|it| it.is_own() && !lenient.mentions_type_parameter(*it))?;
            let (place, texts) =
                (declaration_place(parameter, parameter.annotation()?), lenient.contrast(leaf.narrow.ty, leaf.wide.ty));
            Some(Remedy { is_local: self.is_local(parameter.parent()), ..Remedy::new(RemedyKind::Widen, place, texts) })
        };
        let leaves = Notes::capture(|| lenient.limits.budgeted(|| lenient.narrow_callback_parameters(call))).0;
        leaves.iter().map(widen).collect::<Option<Vec<_>>>().filter(|remedies| !remedies.is_empty())
    }

    fn changed_type(&self, node: NodeRef<'p>) -> Option<(Vec<Remedy>, Change)> {
        let [before, after] = [self.lenient, self.checker].map(|checker| {
            let ty = changes::type_of(checker, node);
            let result = is_call(node)
                .then(|| Notes::capture(|| checker.limits.budgeted(|| checker.type_of_expression(node))).0);
            checker.display(result.unwrap_or(ty))
        });
        let place = match node.kind() {
            Node::Variable { .. } | Node::Property { .. } | Node::Parameter { .. } => declaration_place(node, node),
            _ => code_place(node),
        };
        let kind = if is_type(node) { RemedyKind::ChangedType } else { RemedyKind::Changed };
        let remedy = Remedy::new(kind, place.clone(), (after.clone(), before.clone()));
        Some((vec![remedy], Change { place, before, after }))
    }
}
