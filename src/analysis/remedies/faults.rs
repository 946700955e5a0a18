//! The edit for one pair of types that disagree. The nearer a place is to the mistake, the earlier it is tried.

use super::Adviser;
use super::subjects::{code_place, declaration_place, is_call, member_names, name_of, place_of};
use crate::analysis::variances::is_exported;
use crate::analysis::{Place, Remedy, RemedyKind};
use crate::checker::Ty;
use crate::checker::origins::{Crossing, Origin, OriginKind, Provenance, Traced};
use crate::program::NodeRef;
use crate::syntax::{FunctionKind, Node};

/// An annotation of more characters than this is no better to read than the type that it stands for.
const MAX_SPELLING: usize = 80;

impl<'p> Adviser<'_, 'p> {
    pub(super) fn for_fault(&self, fault: &Traced<'p>) -> Vec<Remedy> {
        let nearest = (self.missing_argument(fault))
            .or_else(|| self.this_type(fault))
            .or_else(|| self.narrow_parameter(fault))
            .or_else(|| self.inferred_argument(fault));
        if let Some(remedy) = nearest {
            return vec![remedy];
        }
        let for_invariance = fault.crossing.filter(|it| it.is_invariant).map(|it| self.invariance(fault, it));
        if let Some(remedies) = for_invariance.filter(|remedies| !remedies.is_empty()) {
            return remedies;
        }
        vec![match (written(&fault.narrow), written(&fault.wide)) {
            (Some(origin), _) => self.widening(fault, origin),
            (_, Some(origin)) => self.remedy(fault, RemedyKind::Narrow, place_of(origin)),
            _ => {
                let remedy = self.remedy(fault, RemedyKind::Wrap, code_place(fault.value));
                let leaf = fault.leaves.first().map(|leaf| self.checker.contrast(leaf.narrow.ty, leaf.wide.ty));
                let (narrow, wide) = leaf.unwrap_or_default();
                Remedy { narrow, wide, is_local: true, ..remedy }
            }
        }]
    }

    fn remedy(&self, fault: &Traced<'p>, kind: RemedyKind, place: Place) -> Remedy {
        let side = |side: &Provenance<'p>| (side.part, written(side).map(|origin| origin.node));
        let texts = self.spellings([side(&fault.narrow), side(&fault.wide)], &place);
        Remedy::new(kind, place, texts)
    }

    /// Two types as the repository writes them at these nodes, if that says as much as their full form.
    fn spellings(&self, sides: [(Ty<'p>, Option<NodeRef<'p>>); 2], place: &Place) -> (String, String) {
        let full: [String; 2] = self.checker.contrast(sides[0].0, sides[1].0).into();
        let [narrow, wide] = [0, 1].map(|at| {
            let (ty, node) = sides[at];
            let has_namesake = full[at] != self.checker.display(ty);
            let is_plain = |node: &NodeRef<'p>| {
                node.text().len() <= MAX_SPELLING
                    && !node.text().contains(['\n', '\r', '/'])
                    && (node.file.id == place.span.file || !has_namesake)
                    && self.checker.aside(|| self.checker.type_of_node(*node)).0 == ty
            };
            node.filter(is_plain).map_or_else(|| full[at].clone(), |node| node.text().to_owned())
        });
        if narrow == wide { full.into() } else { (narrow, wide) }
    }

    fn widening(&self, fault: &Traced<'p>, origin: &Origin<'p>) -> Remedy {
        let remedy = self.remedy(fault, RemedyKind::Widen, place_of(origin));
        // What a type parameter stands for is not its declaration's to narrow.
        let wide = written(&fault.wide).filter(|_| fault.wide.part.parameter().is_none()).map(place_of);
        Remedy { wide_place: wide.filter(|wide| wide.span != remedy.place.span), ..remedy }
    }

    /// `load(key).then((saved: Saved) => …)`, where `load<R>` has nothing to infer `R` from.
    fn missing_argument(&self, fault: &Traced<'p>) -> Option<Remedy> {
        let is_unknown = fault.wide.part == self.checker.known.unknown;
        let origin = fault.wide.origins.iter().find(|origin| origin.parameter.is_some())?;
        let OriginKind::MissingArgument { has_default, .. } = origin.kind else { return None };
        let remedy = self.remedy(fault, RemedyKind::Wrap, place_of(origin));
        let arguments = self.type_arguments(origin, fault.wide.part, &remedy.narrow)?;
        (is_unknown || !has_default).then_some(Remedy { kind: RemedyKind::SupplyArguments(arguments), ..remedy })
    }

    /// `new Feed(rows)`, where `Feed<Row>` is wanted and `rows` holds something narrower.
    fn inferred_argument(&self, fault: &Traced<'p>) -> Option<Remedy> {
        let is_left_out = |origin: &&Origin<'p>| {
            matches!(origin.kind, OriginKind::InferredArgument { .. } | OriginKind::MissingArgument { .. })
        };
        fault.narrow.origins.iter().rev().filter(is_left_out).find_map(|origin| {
            let remedy = self.remedy(fault, RemedyKind::Wrap, place_of(origin));
            let arguments = self.type_arguments(origin, fault.narrow.part, &remedy.wide)?;
            Some(Remedy { kind: RemedyKind::OverrideArguments(arguments), ..remedy })
        })
    }

    /// A call's type arguments with `new` in place of `old`, which must be the whole of one.
    fn type_arguments(&self, origin: &Origin<'p>, old: Ty<'p>, new: &str) -> Option<String> {
        let (checker, call) = (self.checker, Some(origin.node).filter(|&node| is_call(node))?);
        let arguments = checker.type_arguments_at(call, self.lenient.chosen_overload(call));
        let at =
            arguments.iter().position(|argument| Some(argument.parameter) == origin.parameter && argument.ty == old)?;
        let count = arguments.iter().rposition(|argument| !argument.is_default).map_or(0, |last| last + 1).max(at + 1);
        let text = |index: usize| if index == at { new.to_owned() } else { checker.display(arguments[index].ty) };
        Some((0..count).map(text).collect::<Vec<_>>().join(", "))
    }

    fn this_type(&self, fault: &Traced<'p>) -> Option<Remedy> {
        let origin = fault.narrow.origins.first().filter(|origin| origin.kind == OriginKind::This)?;
        let class = origin.node.ancestors().find(|node| node.class().is_some())?;
        Some(self.remedy(fault, RemedyKind::This { class: name_of(class) }, place_of(origin)))
    }

    /// The parameter whose annotation has the narrow type, be it behind an operator or a wrapper.
    fn narrow_parameter(&self, fault: &Traced<'p>) -> Option<Remedy> {
        let (origin, leaf) = (annotated_parameter(&fault.narrow)?, fault.leaves.first()?);
        let is_local = self.is_local(origin.holder.parent());
        if leaf.narrow.declaration() != Some(origin.holder) {
            return Some(Remedy { is_local, ..self.widening(fault, &origin) });
        }
        if leaf.narrow.declaration() == leaf.wide.declaration() {
            return None;
        }
        if leaf.narrow.ty == fault.narrow.part {
            return Some(Remedy { is_local, ..self.widening(fault, &origin) });
        }
        let annotation = origin.holder.annotation()?;
        let place = declaration_place(origin.holder, annotation);
        let wide = leaf.wide.declaration().filter(|node| node.is_own()).and_then(NodeRef::annotation);
        let texts = self.spellings([(leaf.narrow.ty, Some(annotation)), (leaf.wide.ty, wide)], &place);
        Some(Remedy { is_local, ..Remedy::new(RemedyKind::Widen, place, texts) })
    }

    /// Whether `function` serves one place, so that no other finding can need an edit to it.
    pub(super) fn is_local(&self, function: NodeRef<'p>) -> bool {
        if function.is_inline_function() && self.site.contains(function) && self.site.class().is_none() {
            return true;
        }
        // A wrapper such as `useCallback` passes its argument on.
        let holder = match function.function_kind() {
            Some(FunctionKind::Declaration) => Some(function),
            _ => function.ancestors().find(|&above| !is_call(above)),
        };
        let Some(holder) = holder.filter(|_| function.has_body()) else { return false };
        match (holder.kind(), holder.name().atom()) {
            (Node::Variable { .. } | Node::Function(_), Some(name))
                if holder == function || holder.function().is_none() =>
            {
                let is_top_level = holder.enclosing_function().is_none();
                let scope = holder.enclosing_function().unwrap_or_else(|| holder.ancestors().last().unwrap_or(holder));
                scope.subtree().filter(|node| node.is_identifier(name)).nth(1).is_none()
                    && !(is_top_level && is_exported(self.checker, holder))
            }
            (Node::PropertyAssignment { .. } | Node::JsxAttribute { .. } | Node::Object { .. }, _) => true,
            _ => false,
        }
    }

    /// One member is best changed itself. Many are best left alone, where one type argument can give way instead.
    fn invariance(&self, fault: &Traced<'p>, crossing: Crossing<'p>) -> Vec<Remedy> {
        let generic = crossing.generic.name.to_string();
        let parameters: Option<Vec<NodeRef<'p>>> =
            fault.leaves.iter().map(|leaf| leaf.wide.declaration().filter(|node| node.is_own())).collect();
        let members = member_names(&fault.leaves);
        let argument = fault.wide.origins.iter().find(|origin| origin.parameter.is_some() && !is_call(origin.node));
        if let Some(origin) = argument.filter(|_| parameters.is_none() || members.len() > 1) {
            let kind = RemedyKind::Loosen { generic, members, are_own: parameters.is_some() };
            return vec![self.remedy(fault, kind, place_of(origin))];
        }
        let kind = RemedyKind::Member { generic, parameter: self.checker.display(crossing.parameter) };
        let member = |parameter: NodeRef<'p>| {
            self.remedy(fault, kind.clone(), declaration_place(parameter, parameter.annotation().unwrap_or(parameter)))
        };
        parameters.into_iter().flatten().map(member).collect()
    }
}

/// The place where the repository writes this side's type out.
fn written<'o, 'p>(side: &'o Provenance<'p>) -> Option<&'o Origin<'p>> {
    use OriginKind::{Annotation, Parameter, WrittenArgument};
    side.origins.first().filter(|origin| side.is_own && matches!(origin.kind, Parameter | Annotation | WrittenArgument))
}

/// The part of a parameter's annotation that gives this side its type.
pub(super) fn annotated_parameter<'p>(side: &Provenance<'p>) -> Option<Origin<'p>> {
    let first = side.origins.first()?;
    let parameter = side.origins.iter().find(|origin| origin.kind == OriginKind::Parameter)?;
    parameter.node.contains(first.node).then_some(Origin { node: first.node, ..*parameter })
}
