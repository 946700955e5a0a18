//! Tracing: the calls resolved, the types inferred and the relations asked for one node, as an indented list.

use super::prelude::*;

/// Nested comparisons below this depth are left out.
const MAX_DEPTH: usize = 24;

#[derive(Default)]
pub struct Tracer {
    is_on: Cell<bool>,
    depth: Cell<usize>,
    lines: RefCell<Vec<String>>,
    /// Calls outside this range of offsets, or in another file, are resolved in silence.
    range: Cell<(u32, u32, u32)>,
}

impl<'p> Checker<'p> {
    /// Checks `node` and tells how. What is cached leaves no trace, so this is best asked of a new checker.
    pub fn trace_site(&self, node: NodeRef<'p>) -> Vec<String> {
        let (tracer, place) = (&self.tracer, node.place());
        tracer.range.set((node.file.id.0, place.start, place.end));
        tracer.is_on.set(true);
        let verdict = self.check_site(node);
        tracer.is_on.set(false);
        let mut lines = tracer.lines.take();
        for error in &verdict.errors {
            let types = error.types.into_iter().flat_map(|(source, target)| [source, target]).chain(error.misused);
            let types: Vec<String> = types.map(|ty| self.display(ty)).collect();
            lines.push(format!("{:?} TS{}: {}", error.kind, error.code, types.join("  to  ")));
        }
        lines.extend((!verdict.notes.is_empty()).then(|| format!("notes: {}", names(verdict.notes))));
        lines
    }

    /// Runs one step. When tracing, `describe` heads the lines of the steps within; `None` drops them all.
    #[inline]
    pub(super) fn traced<T>(&self, step: impl FnOnce() -> T, describe: impl FnOnce(&T) -> Option<String>) -> T {
        if !self.tracer.is_on.get() {
            return step();
        }
        let tracer = &self.tracer;
        let (first, depth) = (tracer.lines.borrow().len(), tracer.depth.get());
        tracer.depth.set(depth + 1);
        let (result, notes) = Notes::observe(step);
        tracer.depth.set(depth);
        let text = self.untraced(|| Notes::capture(|| describe(&result)).0).filter(|_| depth < MAX_DEPTH);
        let mut lines = tracer.lines.borrow_mut();
        match text {
            Some(text) if notes.is_empty() => lines.insert(first, format!("{}{text}", "  ".repeat(depth))),
            Some(text) => lines.insert(first, format!("{}{text}  [{}]", "  ".repeat(depth), names(notes))),
            None => lines.truncate(first),
        }
        result
    }

    pub(super) fn untraced<T>(&self, run: impl FnOnce() -> T) -> T {
        let was_on = self.tracer.is_on.replace(false);
        let result = run();
        self.tracer.is_on.set(was_on);
        result
    }

    pub(super) fn is_traced(&self, node: NodeRef<'p>) -> bool {
        let (file, start, end) = self.tracer.range.get();
        node.file.id.0 == file && (start..end).contains(&node.place().start)
    }
}

fn names(notes: Notes) -> String {
    notes.iter_names().map(|(name, _)| name).collect::<Vec<_>>().join(" ")
}
