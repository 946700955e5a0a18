//! Questions whose answers can depend on themselves, as the type of `a` does in `const a = b, b = a`.

use super::limits::MAX_DEPTH;
use super::prelude::*;

/// A lazy question that can come to depend on itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Declaration(u64),
    Property(usize),
    Alias(usize),
    DeclaredType(usize),
    Bases(usize),
    BaseConstructor(u64),
    Arguments(usize),
    Constraint(usize),
    BaseConstraint(usize),
    ReturnType(usize),
    EnumValue(u64),
}

#[derive(Default)]
pub struct Cycles {
    /// Each open question, and whether it turned out to be part of a cycle.
    open: RefCell<Vec<(Question, bool)>>,
    /// Questions below this height are hidden, and may be asked again.
    floor: Cell<usize>,
    /// Counts the answers that hold only until an open question is answered. Nothing that rests on one is cached.
    tentative: Cell<u32>,
}

impl Cycles {
    /// Answers `question`, or gives `None` if the answer depends on itself.
    pub fn acyclic<T>(&self, question: Question, answer: impl FnOnce() -> T) -> Option<T> {
        {
            let mut open = self.open.borrow_mut();
            let visible = &mut open[self.floor.get()..];
            if let Some(start) = visible.iter().rposition(|&(asked, _)| asked == question) {
                visible[start..].iter_mut().for_each(|entry| entry.1 = true);
                self.mark_tentative();
                return None;
            }
            if open.len() >= MAX_DEPTH as usize {
                Notes::LIMIT.leave();
                return None;
            }
            open.push((question, false));
        }
        let result = answer();
        let (_, in_cycle) = self.open.borrow_mut().pop()?;
        (!in_cycle).then_some(result)
    }

    /// Whether no further question can be opened.
    pub fn is_too_deep(&self) -> bool {
        self.open.borrow().len() >= MAX_DEPTH as usize
    }

    pub fn mark_tentative(&self) {
        self.tentative.set(self.tentative.get().wrapping_add(1));
    }

    /// Runs `run`, and says whether its result will stay true.
    pub fn checking_finality<T>(&self, run: impl FnOnce() -> T) -> (T, bool) {
        let before = self.tentative.get();
        let result = run();
        (result, self.tentative.get() == before)
    }

    pub fn is_open(&self, question: Question) -> bool {
        self.open.borrow()[self.floor.get()..].iter().any(|&(asked, _)| asked == question)
    }

    /// Computes a value, and gives it to `store` if it will stay true.
    pub fn store_if_final<T: Copy>(&self, compute: impl FnOnce() -> T, store: impl FnOnce(Noted<T>) -> T) -> T {
        let (value, is_final) = self.checking_finality(|| Noted::record(compute));
        if is_final { store(value) } else { value.read() }
    }

    /// Runs `run` as if no question were open.
    pub fn with_none_open<T>(&self, run: impl FnOnce() -> T) -> T {
        let floor = self.floor.replace(self.open.borrow().len());
        let result = run();
        self.floor.set(floor);
        result
    }
}

impl<'p> Checker<'p> {
    /// `acyclic` for a type: a cycle gives `any`, as it does for the compiler.
    pub(super) fn acyclic_type(&self, question: Question, answer: impl FnOnce() -> Ty<'p>) -> Ty<'p> {
        self.acyclic_inference(question, None, answer)
    }

    /// The same for the type of `declaration`. Where the compiler would report the cycle, code that compiles has none.
    /// It is then ours alone, and the type is undecided.
    pub(super) fn acyclic_inference(
        &self,
        question: Question,
        declaration: Option<NodeRef<'p>>,
        answer: impl FnOnce() -> Ty<'p>,
    ) -> Ty<'p> {
        if self.cycles.is_too_deep() {
            return self.give_up();
        }
        let mut within = None;
        let ty = self.cycles.acyclic(question, || *within.insert(answer()));
        ty.unwrap_or_else(|| match within {
            Some(ty) if ty.has(Traits::UNDECIDED) => ty,
            Some(_) if declaration.is_some_and(|node| self.reports_cycle_at(node)) => self.give_up(),
            // The flag may have closed the cycle, and the compiler reports most cycles.
            Some(_)
                if Notes::so_far().contains(Notes::FLAG)
                    && declaration.is_none_or(|node| node.annotation().is_some()) =>
            {
                self.give_up()
            }
            _ => self.known.any,
        })
    }

    fn reports_cycle_at(&self, declaration: NodeRef<'p>) -> bool {
        self.options.no_implicit_any
            && !(declaration.file.is_declaration || declaration.file.syntax.unchecked || declaration.is_silenced())
            && !matches!(declaration.kind(), Node::Parameter { init: None, .. })
    }
}
