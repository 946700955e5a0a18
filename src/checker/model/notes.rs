//! Notes: what an answer rests on, beyond the source text.
//!
//! Whatever is computed on a thread leaves its notes in one running set. A cache stores the notes of a computation
//! beside its result, as a `Noted`, and leaves them again on each use. So the notes of a site are the same whether its
//! types were cached or not.

use std::cell::Cell;

use bitflags::bitflags;

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Notes: u16 {
        /// `Mode::Loose` may answer otherwise.
        const FLAG = 1;
        /// `Mode::Methods` may answer otherwise. After a comparison in `Mode::Loose`, `Mode::Strict` may.
        const METHOD = 1 << 1;
        /// An unresolved type passed as `any` in a comparison.
        const UNRESOLVED = 1 << 2;
        /// A type was chosen, or a comparison failed, on the strength of an unresolved type.
        const GUESSED = 1 << 3;
        const LIMIT = 1 << 4;
        /// The compiler's answer depends on the order in which it meets the types.
        const ORDER = 1 << 5;

        /// A parameter failed for being contravariant. It becomes `FLAG` if the whole comparison fails.
        const CONTRAVARIANT = 1 << 6;
        /// A parameter passed for being bivariant, which the next mode forbids. It becomes `METHOD` if the whole comparison holds.
        const BIVARIANT = 1 << 7;

        /// A variance marker reached a place where arguments do not decide the relation.
        const UNRELIABLE = 1 << 8;
        const UNMEASURABLE = 1 << 9;
        /// A variance that is still being measured was assumed.
        const PROVISIONAL = 1 << 10;
        /// A variance was used that was measured as part of a cycle, and may allow too much.
        const CYCLIC = 1 << 11;
        /// No candidate for a type argument covers the others, so their order chose one. Releases of the compiler differ
        /// in that order, and `fix` changes no type that leads here.
        const TIE = 1 << 12;
        /// Goes with `GUESSED`: the options of the build that emits a declaration infer another type for it.
        const EMITTED = 1 << 15;
    }
}

impl Notes {
    pub const MODES: Notes = Notes::FLAG.union(Notes::METHOD);
    pub const UNDECIDED: Notes = Notes::UNRESOLVED.union(Notes::GUESSED).union(Notes::LIMIT);
    pub const VARIANCE: Notes = Notes::UNRELIABLE.union(Notes::UNMEASURABLE);

    /// The notes that pass on to a type that is built from an answer. The rest are about one comparison.
    pub fn inherited(self) -> Notes {
        let kept = self & (Notes::MODES | Notes::GUESSED | Notes::LIMIT | Notes::ORDER | Notes::EMITTED | Notes::TIE);
        if self.contains(Notes::UNRESOLVED) { kept | Notes::GUESSED } else { kept }
    }

    /// Adds these to the running set.
    #[inline]
    pub fn leave(self) {
        if !self.is_empty() {
            RUNNING.set(RUNNING.get() | self);
        }
    }

    /// Those left since the innermost `Notes::capture` began.
    pub fn so_far() -> Notes {
        RUNNING.get()
    }

    /// Runs `run` and returns the notes that it left, without passing them on.
    #[inline]
    pub fn capture<T>(run: impl FnOnce() -> T) -> (T, Notes) {
        let outer = RUNNING.take();
        let result = run();
        (result, RUNNING.replace(outer))
    }

    /// Runs `run` and returns the notes that it left, passing them on too.
    pub fn observe<T>(run: impl FnOnce() -> T) -> (T, Notes) {
        let (result, notes) = Notes::capture(run);
        notes.leave();
        (result, notes)
    }
}

thread_local! {
    static RUNNING: Cell<Notes> = const { Cell::new(Notes::empty()) };
}

/// A value with the notes of its computation: all that a cache can hold. Packed, since most values are one pointer.
#[derive(Clone, Copy)]
#[repr(Rust, packed(2))]
pub struct Noted<T: Copy> {
    value: T,
    notes: Notes,
}

impl<T: Copy> Noted<T> {
    /// Computes a type, or anything else that is built from answers.
    #[inline]
    pub fn record(compute: impl FnOnce() -> T) -> Noted<T> {
        let (value, notes) = Notes::capture(compute);
        if notes.is_empty() {
            return Noted { value, notes };
        }
        (notes - Notes::UNRESOLVED).leave();
        Noted { value, notes: notes.inherited() }
    }

    /// Computes something that keeps all of its notes, such as the result of a comparison.
    #[inline]
    pub fn record_whole(compute: impl FnOnce() -> T) -> Noted<T> {
        let (value, notes) = Notes::capture(compute);
        Noted { value, notes }
    }

    /// A by-product of the computation that is under way, which rests on all that it has done so far.
    pub fn by_product(value: T) -> Noted<T> {
        Noted { value, notes: (Notes::so_far() - Notes::UNRESOLVED).inherited() }
    }

    /// A value that rests on nothing: a stand-in while a cycle is open, or a part that its owner is made with.
    pub fn given(value: T) -> Noted<T> {
        Noted { value, notes: Notes::empty() }
    }

    /// The value. Its notes are left again.
    #[inline]
    pub fn read(self) -> T {
        self.notes.leave();
        self.value
    }

    pub fn notes(self) -> Notes {
        self.notes
    }

    pub fn map<U: Copy>(self, change: impl FnOnce(T) -> U) -> Noted<U> {
        Noted { value: change(self.value), notes: self.notes }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_inherits_only_what_outlasts_a_comparison() {
        let noted = Noted::record(|| (Notes::FLAG | Notes::UNRESOLVED | Notes::UNRELIABLE).leave());
        assert_eq!(Notes::capture(|| noted.read()).1, Notes::FLAG | Notes::GUESSED);
    }
}
