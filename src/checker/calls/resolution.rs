//! Resolving each call once, though resolving it can ask for its own result.
//!
//! In `const total = sum(items, (item) => weigh(item))`, typing the callback asks for the type of `item`. That comes
//! from the signature of the very call that is being resolved.

use super::{Call, Callee, type_arguments_of};
use crate::checker::prelude::*;

/// How a call went.
#[derive(Clone, Copy)]
pub struct Resolved<'p> {
    /// The signature that fits, or else the best guess, which still gives the call a type.
    pub signature: Sig<'p>,
    pub failure: Option<Failure<'p>>,
    /// What the check of the arguments rests on. The signature may rest on less.
    pub notes: Notes,
}

#[derive(Clone, Copy)]
pub enum Failure<'p> {
    /// The overloads that had the right arity, and that the arguments did not fit.
    Arguments(&'p [Sig<'p>]),
    TypeArguments(Sig<'p>),
    /// The overloads, none of which takes this many arguments or type arguments.
    Arity(&'p [Sig<'p>]),
    NotCallable,
}

#[derive(Clone, Copy)]
pub(super) enum Status<'p> {
    Resolving,
    Resolved(Resolved<'p>),
}

impl<'p> Call<'_, 'p> {
    /// The signature that a call invokes, and why none fits if that is so.
    pub fn resolve(self) -> Resolved<'p> {
        if let Some(resolved) = self.cached_resolution() {
            return resolved;
        }
        // The callee is typed before the call counts as resolving, so that a cycle through it is seen as one.
        let (callee, is_unfinished) = self.checker.watching_loops(|| Noted::record(|| self.callee()));
        self.cached_resolution().unwrap_or_else(|| self.resolve_uncached(callee, is_unfinished))
    }

    pub fn signature(self) -> Sig<'p> {
        self.resolve().signature
    }

    pub fn is_resolving(self) -> bool {
        let Call { checker, node } = self;
        matches!(node.kind(), Node::Call { .. } | Node::New { .. } | Node::Tagged { .. } | Node::JsxElement { .. })
            && matches!(checker.calls.statuses.get(&node.key()), Some(Status::Resolving))
    }

    pub(super) fn cached_resolution(self) -> Option<Resolved<'p>> {
        let Call { checker, node } = self;
        match checker.calls.statuses.get(&node.key())? {
            Status::Resolved(resolved) => Some(resolved),
            Status::Resolving => None,
        }
    }

    fn resolve_uncached(self, callee: Noted<Callee<'p>>, is_callee_unfinished: bool) -> Resolved<'p> {
        let Call { checker, node } = self;
        let (statuses, key) = (&checker.calls.statuses, node.key());
        let is_reentered = statuses.contains(&key);
        statuses.set(key, Noted::given(Status::Resolving));
        let choose = || checker.traced(|| self.choose_signature(callee), |own| self.describe(own.read()));
        // An argument may ask for a declaration that is waiting for this call. That is no cycle yet: the second
        // time round, the call is known to be resolving and the argument gets its type without it.
        let (own, is_unfinished) =
            checker.watching_loops(|| if is_reentered { choose() } else { checker.cycles.with_none_open(choose) });
        // A nested resolution of the same call is preferred, because it had more context.
        let nested = self.cached_resolution();
        match (is_callee_unfinished || is_unfinished, nested) {
            // Inside an unfinished loop the arguments' types may still grow, so nothing is kept.
            (true, _) if is_reentered => _ = statuses.set(key, Noted::given(Status::Resolving)),
            (true, _) => statuses.remove(&key),
            (false, None) => _ = statuses.set(key, own.map(Status::Resolved)),
            (false, Some(_)) => {}
        }
        let own = own.read();
        nested.unwrap_or(own)
    }

    fn choose_signature(self, callee: Noted<Callee<'p>>) -> Noted<Resolved<'p>> {
        let Call { checker, node } = self;
        let ((signature, failure), notes) = Notes::capture(|| match callee.read() {
            Callee::Signatures(signatures) => self.choose_overload(signatures),
            Callee::Untyped(any) => (checker.untyped_signature(any), None),
            Callee::NotCallable => (checker.untyped_signature(checker.after_error(node)), Some(Failure::NotCallable)),
        });
        let notes = notes - Notes::VARIANCE - Notes::PROVISIONAL;
        Noted::record(|| {
            checker.note(self.notes_of_signature(callee.read(), notes, failure.is_none()));
            Resolved { signature, failure, notes }
        })
    }

    /// What the choice of signature rests on, of all that the check of the arguments does.
    fn notes_of_signature(self, callee: Callee<'p>, of_arguments: Notes, fits: bool) -> Notes {
        match callee {
            Callee::Signatures([only]) if !only.is_generic() => Notes::empty(),
            // `sum<number>(rows)` gives one type or is an error, which is in doubt at the call alone.
            Callee::Signatures(all) if fits && let Some(written) = self.notes_of_written_choice(all) => {
                (of_arguments & Notes::MODES) | written
            }
            // An unresolved type has chosen nothing. What is inferred from it is that type, where a reader will meet it.
            Callee::Signatures(all) if of_arguments.contains(Notes::UNRESOLVED) && !self.has_choice_among(all) => {
                of_arguments - Notes::UNRESOLVED
            }
            _ => of_arguments,
        }
    }

    /// The notes of the written type arguments, if they leave only one of `signatures`.
    fn notes_of_written_choice(self, signatures: &[Sig<'p>]) -> Option<Notes> {
        let (checker, written) = (self.checker, self.node.list(type_arguments_of(self.node)));
        let takes = |signature: &&Sig<'p>| checker.takes_type_arguments(signature.generics(), written.len());
        let is_chosen = written.len() > 0 && signatures.iter().filter(takes).count() == 1;
        is_chosen.then(|| Notes::capture(|| written.for_each(|argument| _ = checker.type_of_node(argument))).1)
    }

    /// Whether several of `signatures` take as many arguments as the call has.
    fn has_choice_among(self, signatures: &[Sig<'p>]) -> bool {
        signatures.len() > 1 && {
            let arguments = self.arguments();
            signatures.iter().filter(|&&signature| self.has_fitting_arity(&arguments, signature)).nth(1).is_some()
        }
    }

    fn describe(self, resolved: Resolved<'p>) -> Option<String> {
        let Call { checker, node } = self;
        let outcome = if resolved.failure.is_some() { "fails, and goes on as" } else { "resolves to" };
        let signature = || checker.display(checker.type_of_signature(resolved.signature));
        checker.is_traced(node).then(|| format!("call {outcome} {}", signature()))
    }
}
