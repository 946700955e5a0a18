//! The `non-covariant-supertype` rule: a type parameter that is not covariant within an argument of a supertype.

use super::judge::undecided_reason;
use super::measurements::own_mode;
use super::places::{owner_of, span_of};
use super::{Checkers, FileOutcome, Finding, Level, Rule, Undecided};
use crate::checker::{Checker, Mode, Notes, Traits, Ty, TyVec};
use crate::program::{NodeRef, SourceFile};
use crate::syntax::{List, Node};
use crate::text::clip;

const TYPE_CHARS: usize = 80;

/// One entry of `extends` or `implements`.
#[derive(Clone, Copy)]
struct Clause<'p> {
    owner: NodeRef<'p>,
    node: NodeRef<'p>,
    arguments: List,
}

pub fn find_in<'p>(checkers: &Checkers<'p>, file: &'p SourceFile, outcome: &mut FileOutcome) {
    if file.syntax.classes.iter().all(|class| class.type_parameters.is_empty()) {
        return;
    }
    let before = outcome.findings.len();
    for owner in file.nodes() {
        let Some(class) = owner.class().filter(|class| !class.type_parameters.is_empty()) else { continue };
        let base = owner.opt(class.base).map(|node| Clause { owner, node, arguments: class.base_arguments });
        let listed = owner.list(class.heritage).filter_map(|node| match node.kind() {
            Node::TypeReference { arguments, .. } => Some(Clause { owner, node, arguments }),
            _ => None,
        });
        base.into_iter().chain(listed).for_each(|clause| check(checkers, clause, outcome));
    }
    if outcome.findings.len() > before {
        outcome.findings.sort_by_key(|finding| (finding.span.start, finding.rule));
    }
}

/// A clause gets one finding, for its worst parameter.
fn check<'p>(checkers: &Checkers<'p>, clause: Clause<'p>, outcome: &mut FileOutcome) {
    let (mut worst, mut doubts): (Option<Finding>, _) = (None, Notes::empty());
    for parameter in clause.owner.list(clause.owner.type_parameter_list()) {
        let mut checker = checkers.get(Mode::Strict);
        let (mut argument, mut notes) = falling_argument(checker, clause, parameter);
        if argument.is_none() && notes.contains(Notes::METHOD) {
            checker = checkers.get(Mode::Methods);
            (argument, notes) = falling_argument(checker, clause, parameter);
        }
        doubts |= notes;
        let Some(argument) = argument else { continue };
        let level = if may_rise(checkers, parameter) { Level::Warning } else { Level::Note };
        if worst.as_ref().is_none_or(|worst| worst.level < level) {
            worst = Some(describe(checker, clause, parameter, argument, level));
        }
    }
    match (worst, undecided_reason(doubts)) {
        (Some(finding), _) => outcome.findings.push(finding),
        (None, Some(doubt)) => {
            outcome.undecided.push(Undecided { span: span_of(clause.node), rule: Rule::NonCovariantSupertype, doubt })
        }
        (None, None) => {}
    }
}

fn supertype<'p>(checker: &Checker<'p>, clause: Clause<'p>) -> Option<Ty<'p>> {
    match clause.node.kind() {
        Node::TypeReference { .. } => Some(checker.type_of_node(clause.node)),
        _ => checker.bases(checker.target_of(clause.owner)?).first().copied(),
    }
}

/// The first type argument of the supertype that does not rise with `parameter`.
fn falling_argument<'p>(checker: &Checker<'p>, clause: Clause<'p>, parameter: NodeRef<'p>) -> (Option<Ty<'p>>, Notes) {
    let ty = checker.type_of_parameter_node(parameter);
    let written = clause.node.list(clause.arguments).filter(|&node| checker.may_mention(node, ty));
    if written.clone().next().is_none() {
        return (None, Notes::empty());
    }
    Notes::capture(|| {
        checker.limits.budgeted(|| {
            // An alias may hide the real arguments: `type Sinks<X> = Holder<(value: X) => void>`.
            let parts = supertype(checker, clause).into_iter().flat_map(Ty::intersection_members);
            let mut arguments: TyVec<'p> =
                parts.clone().flat_map(|part| checker.arguments(part).items()).copied().collect();
            arguments.retain(|argument| argument.has(Traits::OPEN));
            if arguments.is_empty() || parts.clone().any(|part| part.reference().is_none()) {
                arguments.extend(written.map(|node| checker.type_of_node(node)));
            }
            arguments.into_iter().find(|&argument| {
                let [sub, sup] = at_markers(checker, argument, ty);
                checker.note_undecided(argument);
                argument != ty && sub != sup && !checker.is_assignable(sub, sup)
            })
        })
    })
}

/// `ty` with a subtype for `parameter`, and with a supertype.
fn at_markers<'p>(checker: &Checker<'p>, ty: Ty<'p>, parameter: Ty<'p>) -> [Ty<'p>; 2] {
    [checker.known.probes.narrow, checker.known.probes.wide]
        .map(|marker| checker.instantiate(ty, checker.store.map_one(parameter, marker)))
}

/// Whether the project's own mode lets the declaration be used covariantly, which an annotation can forbid.
fn may_rise<'p>(checkers: &Checkers<'p>, parameter: NodeRef<'p>) -> bool {
    let checker = checkers.get(own_mode(checkers));
    let Some(symbol) = checker.symbol_of_declaration(parameter.parent()) else { return false };
    let ty = checker.type_of_parameter_node(parameter);
    let at = checker.generic(symbol).parameters().iter().position(|&other| other == ty);
    Notes::capture(|| checker.generic(symbol).variances())
        .0
        .zip(at)
        .is_some_and(|(variances, at)| variances[at].covariant)
}

fn describe<'p>(
    checker: &Checker<'p>,
    clause: Clause<'p>,
    parameter: NodeRef<'p>,
    argument: Ty<'p>,
    level: Level,
) -> Finding {
    let ty = checker.type_of_parameter_node(parameter);
    let own = checker.symbol_of_declaration(clause.owner).map(|symbol| checker.declared_type(symbol));
    let base = supertype(checker, clause).filter(|base| base.has(Traits::OPEN)).unwrap_or(argument);
    let own = own.unwrap_or(checker.known.unresolved);
    let show = |ty| clip(&checker.display(ty), TYPE_CHARS).into_owned();
    let ([own_sub, own_super], [base_sub, base_super]) =
        (at_markers(checker, own, ty).map(show), at_markers(checker, base, ty).map(show));
    let outcome = match level {
        Level::Note => "The project's mode rejects the first upcast.",
        _ => "The project's mode allows both upcasts.",
    };
    let message = format!(
        "`{}` is not covariant in `{}`, a type argument of the supertype. Upcasting `{own_sub}` to `{own_super}` and \
         on to `{base_super}` goes wrong, because the value is a `{base_sub}`. {outcome}",
        show(ty),
        show(argument),
    );
    Finding {
        anchor: None,
        rule: Rule::NonCovariantSupertype,
        level,
        span: span_of(clause.node),
        code: None,
        owner: owner_of(clause.owner),
        source: checker.display(own),
        target: checker.display(base),
        path: Vec::new(),
        trace: Default::default(),
        message: Some(message),
    }
}
