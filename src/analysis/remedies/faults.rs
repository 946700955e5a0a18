//! The edit for one pair of types that disagree. The nearer a place is to the mistake, the earlier it is tried.

use super::Adviser;
use super::subjects::{code_place, declaration_place, is_call, member_names, name_of, place_of};
use crate::analysis::places::{source_name_of, span_of};
use crate::analysis::variances::is_exported;
use crate::analysis::{Escape, Place, Remedy, RemedyKind, Subject};
use crate::checker::origins::{Crossing, Hop, Origin, OriginKind, Provenance, Shortfall, Traced, Via, is_type};
use crate::checker::{Flags, Mode, Notes, SignatureKind, Traits, Ty, printable_name};
use crate::program::NodeRef;
use crate::syntax::{FunctionKind, Node};

/// An annotation of more characters than this is no better to read than the type that it stands for.
const MAX_SPELLING: usize = 80;

/// A type that adds more properties than this to a library's is a type in its own right.
const MAX_ADDED: usize = 3;

impl<'p> Adviser<'_, 'p> {
    pub(super) fn for_fault(&self, fault: &Traced<'p>) -> Vec<Remedy> {
        let nearest = (self.missing_argument(fault).map(|remedy| vec![remedy]))
            .or_else(|| self.this_type(fault))
            .or_else(|| Some(vec![self.narrow_parameter(fault).or_else(|| self.inferred_argument(fault))?]));
        if let Some(remedies) = nearest {
            return remedies;
        }
        let for_invariance = fault.crossing.filter(|it| it.is_invariant).map(|it| self.invariance(fault, it));
        if let Some(remedies) = for_invariance.filter(|remedies| !remedies.is_empty()) {
            return remedies;
        }
        vec![match (self.written(&fault.narrow), self.written(&fault.wide)) {
            (Some(origin), _) => self.widening(fault, origin),
            (_, Some(origin)) => self.remedy(fault, RemedyKind::Narrow, place_of(origin)),
            _ => {
                let remedy = self.remedy(fault, self.at_the_value(fault), code_place(fault.value));
                let leaf = fault.leaves.first().map(|leaf| self.checker.contrast(leaf.narrow.ty, leaf.wide.ty));
                let (narrow, wide) = leaf.unwrap_or_default();
                Remedy { narrow, wide, is_local: true, ..remedy }
            }
        }]
    }

    /// What is left where neither type is written in the repository. Only a function can be wrapped in another.
    fn at_the_value(&self, fault: &Traced<'p>) -> RemedyKind {
        let is_member = |hop: &&Hop<'p>| matches!(hop.via, Via::Property(_));
        let member = fault.leaves.first().and_then(|leaf| leaf.path.iter().rfind(is_member)?.declarations[0]);
        let is_function = !self.checker.signatures(fault.types.0, SignatureKind::Call).is_empty();
        match member.filter(|member| !member.is_own() && !is_function) {
            Some(member) => RemedyKind::Upstream { member: source_name_of(member) },
            None => RemedyKind::Wrap,
        }
    }

    fn remedy(&self, fault: &Traced<'p>, kind: RemedyKind, place: Place) -> Remedy {
        let side = |side: &Provenance<'p>| (side.part, self.written(side).map(|origin| origin.node));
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
                    && Notes::capture(|| self.checker.type_of_node(*node)).0 == ty
            };
            node.filter(is_plain).map_or_else(|| full[at].clone(), |node| node.text().to_owned())
        });
        if narrow == wide { full.into() } else { (narrow, wide) }
    }

    /// The place where the repository writes this side's type out.
    fn written<'o>(&self, side: &'o Provenance<'p>) -> Option<&'o Origin<'p>> {
        use OriginKind::{Annotation, Parameter, WrittenArgument};
        let first = side
            .origins
            .first()
            .filter(|it| side.is_own && matches!(it.kind, Parameter | Annotation | WrittenArgument));
        first.filter(|origin| self.writes(origin, side.part))
    }

    /// Whether the type at `origin` is `ty`, and not just something that a library has wrapped to make `ty`.
    fn writes(&self, origin: &Origin<'p>, ty: Ty<'p>) -> bool {
        let present = |ty| self.checker.without_undefined(ty);
        let is_same = || {
            let written = self.checker.type_of_node(origin.node);
            written.has(Traits::OPEN)
                || present(written) == present(ty)
                || self.checker.is_identical(present(written), present(ty))
        };
        is_type(origin.node) && Notes::capture(|| self.checker.limits.budgeted(is_same)).0
    }

    fn widening(&self, fault: &Traced<'p>, origin: &Origin<'p>) -> Remedy {
        let remedy = self.remedy(fault, RemedyKind::Widen, place_of(origin));
        // What a type parameter stands for is not its declaration's to narrow.
        let wide =
            self.written(&fault.wide).filter(|wide| wide.node != origin.node && fault.wide.part.parameter().is_none());
        let narrowing = wide.map(|wide| Remedy { kind: RemedyKind::Narrow, place: place_of(wide), ..remedy.clone() });
        Remedy { instead: self.optional_properties(fault).or(narrowing).map(Box::new), ..remedy }
    }

    /// `interface AuthRequest extends Request { user: User }` fits every handler once `user` is optional.
    fn optional_properties(&self, fault: &Traced<'p>) -> Option<Remedy> {
        let Some(Shortfall::Missing { properties, is_all: true }) = &fault.shortfall else { return None };
        let is_library = !fault.wide.part.symbol()?.declarations().next()?.is_own();
        let first = properties.first()?.declaration.filter(|node| node.is_own() && !node.parent().is_class())?;
        let are_together =
            properties.iter().all(|it| it.declaration.is_some_and(|node| node.parent() == first.parent()));
        let kind = RemedyKind::Optional(properties.iter().map(|property| printable_name(property.name)).collect());
        let place = Place { owner: source_name_of(first.parent()), ..declaration_place(first, first) };
        (is_library && are_together && properties.len() <= MAX_ADDED).then(|| self.remedy(fault, kind, place))
    }

    /// `load(key).then((saved: Saved) => …)`, where nothing says what `load<R>` gives.
    fn missing_argument(&self, fault: &Traced<'p>) -> Option<Remedy> {
        let origin = fault.wide.origins.iter().find(|origin| origin.parameter.is_some())?;
        // The site's own call has had the narrow type to infer from, and did not take it.
        let is_left_out = match origin.kind {
            OriginKind::MissingArgument { .. } => {
                origin.node != self.site || fault.wide.part == self.checker.known.unknown
            }
            OriginKind::InferredArgument { .. } => origin.node != self.site && self.written(&fault.wide).is_none(),
            _ => false,
        };
        let remedy = is_left_out.then(|| self.remedy(fault, RemedyKind::Widen, place_of(origin)))?;
        let arguments = self.type_arguments(origin, fault.wide.part, (fault.narrow.part, &remedy.narrow))?;
        Some(Remedy { kind: RemedyKind::SupplyArguments(arguments), ..remedy })
    }

    /// `new Feed(rows)`, where `Feed<Row>` is wanted and `rows` holds something narrower.
    fn inferred_argument(&self, fault: &Traced<'p>) -> Option<Remedy> {
        let is_left_out = |origin: &&Origin<'p>| {
            matches!(origin.kind, OriginKind::InferredArgument { .. } | OriginKind::MissingArgument { .. })
        };
        fault.narrow.origins.iter().rev().filter(is_left_out).find_map(|origin| {
            let remedy = self.remedy(fault, RemedyKind::Widen, place_of(origin));
            let arguments = self.type_arguments(origin, fault.narrow.part, (fault.wide.part, &remedy.wide))?;
            Some(Remedy { kind: RemedyKind::OverrideArguments(arguments), ..remedy })
        })
    }

    /// A call's type arguments with `new` in place of `old`, if that is the whole of one and the call can take it.
    fn type_arguments(&self, origin: &Origin<'p>, old: Ty<'p>, (new, text): (Ty<'p>, &str)) -> Option<String> {
        let (checker, call) = (self.checker, Some(origin.node).filter(|&node| is_call(node))?);
        let arguments = checker.type_arguments_at(call, self.lenient.chosen_overload(call));
        let at =
            arguments.iter().position(|argument| Some(argument.parameter) == origin.parameter && argument.ty == old)?;
        let count = arguments.iter().rposition(|argument| !argument.is_default).map_or(0, |last| last + 1).max(at + 1);
        let text = |index: usize| if index == at { text.to_owned() } else { checker.display(arguments[index].ty) };
        let mut written = (0..count).map(|index| if index == at { new } else { arguments[index].ty });
        (!call.file.syntax.is_javascript
            && written.all(can_be_written)
            && checker.takes_type_argument(call, &arguments, at, new))
        .then(|| (0..count).map(text).collect::<Vec<_>>().join(", "))
    }

    /// A `this` that is only passed on, as in `Animator<this>`, leaves the blame with the members that take it in.
    fn this_type(&self, fault: &Traced<'p>) -> Option<Vec<Remedy>> {
        let is_this = |origin: &&Origin<'p>| origin.kind == OriginKind::This;
        let origin = fault.narrow.origins.first().filter(is_this)?;
        // An override passes its argument up, so the method that it overrides has to change with it.
        let base = fault.wide.origins.first().filter(is_this).filter(|base| base.node != origin.node);
        let class = base.unwrap_or(origin).node.ancestors().find(|node| node.class().is_some())?;
        let is_passed_on = fault.crossing.is_some_and(|it| it.is_invariant) && own_members(fault).is_some();
        let remedy = |origin| self.remedy(fault, RemedyKind::This { class: name_of(class) }, place_of(origin));
        (!is_passed_on).then(|| std::iter::once(origin).chain(base).map(remedy).collect())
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
        let instead = self.optional_properties(fault).map(Box::new);
        Some(Remedy { is_local, instead, ..Remedy::new(RemedyKind::Widen, place, texts) })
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
        let (generic, names, members) =
            (crossing.generic.name.to_string(), member_names(&fault.leaves), own_members(fault));
        // What fails in `FC<Props>` is the function's own parameter, whatever else makes that type invariant.
        if names.is_empty() && self.written(&fault.narrow).is_some_and(|origin| !is_call(origin.holder)) {
            return Vec::new();
        }
        let escape = match members {
            _ if self.checker.mode == Mode::Methods => Escape::View(self.view_for(crossing)),
            Some(_) => Escape::Methods,
            None => Escape::None,
        };
        let is_written = |origin: &&Origin<'p>| origin.parameter.is_some() && !is_call(origin.node);
        let is_one_member = escape == Escape::Methods && members.as_ref().is_some_and(|members| members.len() == 1);
        if let Some(origin) = fault
            .wide
            .origins
            .iter()
            .take_while(|origin| origin.kind != OriginKind::This)
            .find(|origin| is_written(origin) && self.writes(origin, fault.wide.part))
            .filter(|_| !is_one_member)
        {
            return vec![self.remedy(fault, RemedyKind::Loosen { generic, members: names, escape }, place_of(origin))];
        }
        let kind = |member: NodeRef<'p>| {
            // A record of functions, say, cannot be a method.
            let is_function = member.annotation().or(member.initializer()).is_some_and(|it| it.function().is_some());
            let escape = if escape == Escape::Methods && !is_function { Escape::None } else { escape.clone() };
            RemedyKind::Member { generic: generic.clone(), parameter: self.checker.display(crossing.parameter), escape }
        };
        let place =
            |(member, ty)| Place { span: span_of(ty), subject: Subject::Declaration, owner: source_name_of(member) };
        members.into_iter().flatten().map(|member| self.remedy(fault, kind(member.0), place(member))).collect()
    }

    /// The view that allows a crossing, as `bivar view` takes it.
    fn view_for(&self, crossing: Crossing<'p>) -> String {
        let argument = |&parameter: &Ty<'p>| match (parameter == crossing.parameter, crossing.is_upcast) {
            (true, true) => format!("out {}", self.checker.display(parameter)),
            (true, false) => format!("in {}", self.checker.display(parameter)),
            _ => self.checker.display(parameter),
        };
        let arguments: Vec<String> = self.checker.local_parameters(crossing.generic).iter().map(argument).collect();
        format!("{}<{}>", crossing.generic.name, arguments.join(", "))
    }
}

/// Whether a person could be told to write `ty` as a type argument.
pub(super) fn can_be_written(ty: Ty<'_>) -> bool {
    !ty.is(Flags::NEVER) && !ty.has(Traits::UNDECIDED)
}

/// The member that each leaf is a parameter of, with the type to change there. `None` if any is a library's.
fn own_members<'p>(fault: &Traced<'p>) -> Option<Vec<(NodeRef<'p>, NodeRef<'p>)>> {
    let mut members: Vec<(NodeRef<'p>, NodeRef<'p>)> = Vec::new();
    for leaf in &fault.leaves {
        let hop = leaf.path.iter().rfind(|hop| matches!(hop.via, Via::Property(_)))?;
        let member = hop.declarations[0].filter(|&member| member.is_own() && hop.declarations[1] == Some(member))?;
        let parameter = leaf.wide.declaration().filter(|&node| node.file.id == member.file.id && member.contains(node));
        let ty = parameter.and_then(NodeRef::annotation).or(member.annotation()).unwrap_or(member);
        members.extend(members.iter().all(|other| other.0 != member).then_some((member, ty)));
    }
    Some(members)
}

/// The part of a parameter's annotation that gives this side its type.
pub(super) fn annotated_parameter<'p>(side: &Provenance<'p>) -> Option<Origin<'p>> {
    let first = side.origins.first()?;
    let parameter = side.origins.iter().find(|origin| origin.kind == OriginKind::Parameter)?;
    parameter.node.contains(first.node).then_some(Origin { node: first.node, ..*parameter })
}
