//! A place that needs the narrow type, and what goes wrong there without it.

use crate::analysis::Span;
use crate::checker::{Checker, Flags, SiteError, Ty, code};
use crate::program::NodeRef;
use crate::syntax::{Atom, Node};
use crate::text::{self, clip};

const TYPE_CHARS: usize = 60;
const CODE_CHARS: usize = 40;

/// The likeliest to crash comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NeedKind {
    /// It reads a member that the wide type lacks.
    Member,
    /// It uses a value that may be `null` or `undefined`.
    Nullish,
    /// It stores, returns or passes on the value, or uses it in some other way.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need {
    pub kind: NeedKind,
    pub span: Span,
    pub message: String,
}

pub fn of_error<'p>(checker: &Checker<'p>, site: NodeRef<'p>, error: &SiteError<'p>) -> Need {
    let span = Span { file: site.file.id, start: error.start, end: error.end };
    let written = site.file.text.get(error.start as usize..error.end as usize).unwrap_or_default();
    let subject = text::code(&clip(written.lines().next().unwrap_or_default(), CODE_CHARS));
    let quoted = |ty: Ty<'p>| text::code(&clip(&checker.display(ty), TYPE_CHARS));
    let reads = |name: Atom, receiver: Ty<'p>| {
        let lacking = checker.filter_union(receiver, |member| checker.property(member, name).is_none());
        let lacking = if lacking.is(Flags::NEVER) { receiver } else { lacking };
        (NeedKind::Member, format!("reads {}, which {} lacks", text::code(name.as_str()), quoted(lacking)))
    };
    let nullish = |values: &str| match site.kind() {
        Node::Binary { .. } | Node::Unary { .. } | Node::Update { .. } | Node::Assign { .. } => {
            (NeedKind::Other, format!("computes with {subject}, which may be {values}"))
        }
        _ => (NeedKind::Nullish, format!("crashes where {subject} is {values}")),
    };
    let (kind, message) = match (error.code, error.types, error.misused) {
        (_, Some(types), _) => return of_mismatch(checker, span, types),
        (code::NULL_NAME | code::NULL_OBJECT | code::NULL_CALLEE, ..) => nullish("`null`"),
        (code::UNDEFINED_NAME | code::UNDEFINED_OBJECT | code::UNDEFINED_CALLEE, ..) => nullish("`undefined`"),
        (code::NULLISH_NAME | code::NULLISH_OBJECT | code::NULLISH_CALLEE, ..) => nullish("`null` or `undefined`"),
        (
            code::NO_PROPERTY | code::MISSPELT_PROPERTY | code::UNKNOWN_VALUE | code::UNKNOWN_OBJECT,
            _,
            Some(receiver),
        ) => match site.kind() {
            Node::Member { name, .. } => reads(name, receiver),
            _ if matches!(error.code, code::NO_PROPERTY | code::MISSPELT_PROPERTY) => {
                reads(Atom::new(written.split([':', '=', ' ']).next().unwrap_or(written)), receiver)
            }
            _ => (NeedKind::Other, format!("cannot use {} like this", quoted(receiver))),
        },
        (code::LACKS_RETURN | code::IMPLICIT_RETURN | code::NO_RETURN, ..) => {
            (NeedKind::Other, "returns nothing for some values of the wide type".to_owned())
        }
        (_, _, Some(used)) => (NeedKind::Other, format!("cannot use {} like this", quoted(used))),
        (code, ..) => (NeedKind::Other, format!("fails with TS{code}")),
    };
    Need { kind, span, message }
}

pub fn of_mismatch<'p>(checker: &Checker<'p>, span: Span, (given, wanted): (Ty<'p>, Ty<'p>)) -> Need {
    let unfit = checker.filter_union(given, |member| !checker.is_assignable(member, wanted));
    let (given, wanted) = checker.contrast(if unfit.is(Flags::NEVER) { given } else { unfit }, wanted);
    let [given, wanted] = [given, wanted].map(|name| text::code(&clip(&name, TYPE_CHARS)));
    Need { kind: NeedKind::Other, span, message: format!("needs {wanted}, and may get {given}") }
}
