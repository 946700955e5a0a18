//! Finds the files with globals or augmentations that a project reaches, in the compiler's order: each after all
//! that it imports.
//!
//! Walking every project's imports to their end would be quadratic in a chain of packages. So each file has a
//! summary of what it reaches, made once, and a project's walk takes the summary where it enters another project.
//! The cost is then the size of the answer: the sum, over the projects, of the files with globals that each reaches.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::FileId;
use super::view::View;

pub type FileSet = IndexSet<FileId, FxBuildHasher>;

/// An index into `Graph::lists`.
type ListId = usize;
const EMPTY: ListId = 0;

pub struct Graph {
    /// For each file, its references and then its imports.
    edges: Vec<Vec<FileId>>,
    contributes: Vec<bool>,
    summaries: Vec<ListId>,
    lists: IndexSet<Vec<FileId>, FxBuildHasher>,
    merges: FxHashMap<(ListId, ListId), ListId>,
}

/// How a walk treats a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passage {
    /// The project's own: always entered.
    Home,
    /// Entered if the order of what it reaches may depend on the way in.
    Shared,
    /// Another project's.
    Foreign,
}

impl Graph {
    pub fn new(edges: Vec<Vec<FileId>>, contributes: Vec<bool>) -> Graph {
        let (summaries, lists) = (vec![EMPTY; edges.len()], IndexSet::from_iter([Vec::new()]));
        let mut graph = Graph { edges, contributes, summaries, lists, merges: FxHashMap::default() };
        for component in graph.components() {
            graph.summarize(component);
        }
        graph
    }

    pub fn edges(&self, file: FileId) -> &[FileId] {
        &self.edges[file.0 as usize]
    }

    /// The contributing files that `file` reaches, itself included.
    pub fn summary(&self, file: FileId) -> &[FileId] {
        &self.lists[self.summaries[file.0 as usize]]
    }

    /// Adds what `roots` reach in `view` to `found`, and returns the files that were met on the way.
    pub fn walk(
        &self,
        view: &View,
        roots: &[FileId],
        passage: impl Fn(FileId) -> Passage,
        found: &mut FileSet,
    ) -> FxHashSet<FileId> {
        let (mut met, mut taken) = (FxHashSet::default(), FxHashSet::default());
        let mut stack = vec![(None, roots.iter())];
        while let Some((current, rest)) = stack.last_mut() {
            let Some(&file) = rest.next() else {
                found.extend(current.filter(|file: &FileId| self.contributes[file.0 as usize]));
                stack.pop();
                continue;
            };
            if !met.insert(file) {
                continue;
            }
            // The summaries know of no detour.
            let passage = if view.detours.is_empty() { passage(file) } else { Passage::Home };
            if passage == Passage::Home || passage == Passage::Shared && self.summary(file).len() > 1 {
                let edges = view.detours.get(&file).map_or_else(|| self.edges(file), |detour| &detour.edges);
                stack.push((Some(file), edges.iter()));
            } else if taken.insert(self.summaries[file.0 as usize]) {
                found.extend(self.summary(file));
            }
        }
        met
    }

    /// The files of an import cycle share one summary, which takes them in the order of their ids.
    fn summarize(&mut self, mut component: Vec<FileId>) {
        component.sort_unstable();
        let mut summary = EMPTY;
        for file in component.iter().map(|file| file.0 as usize) {
            for index in 0..self.edges[file].len() {
                summary = self.merge(summary, self.summaries[self.edges[file][index].0 as usize]);
            }
        }
        let own = component.iter().copied().filter(|file| self.contributes[file.0 as usize]).collect();
        let own = self.lists.insert_full(own).0;
        summary = self.merge(summary, own);
        component.iter().for_each(|file| self.summaries[file.0 as usize] = summary);
    }

    fn merge(&mut self, first: ListId, second: ListId) -> ListId {
        if first == second || first == EMPTY || second == EMPTY {
            return first.max(second);
        }
        *self.merges.entry((first, second)).or_insert_with(|| {
            let merged: FileSet = self.lists[first].iter().chain(&self.lists[second]).copied().collect();
            self.lists.insert_full(merged.into_iter().collect()).0
        })
    }

    /// The strongly connected components, each after those that it reaches. This is Tarjan's algorithm with a stack
    /// of its own, since a chain of imports can be as long as the repository.
    fn components(&self) -> Vec<Vec<FileId>> {
        const UNSEEN: usize = 0;
        const DONE: usize = usize::MAX;
        // For a file in `open`, the lowest position there that it is known to reach, counted from 1.
        let mut lowest = vec![UNSEEN; self.edges.len()];
        let (mut components, mut open, mut stack) = (Vec::new(), Vec::new(), Vec::new());
        for start in 0..self.edges.len() {
            let mut entering = (lowest[start] == UNSEEN).then_some(start);
            loop {
                if let Some(file) = entering.take() {
                    open.push(FileId(file as u32));
                    lowest[file] = open.len();
                    stack.push((file, open.len(), self.edges[file].iter().peekable()));
                }
                let Some((file, position, rest)) = stack.last_mut() else { break };
                match rest.peek().map(|next| next.0 as usize) {
                    Some(next) if lowest[next] == UNSEEN => entering = Some(next),
                    Some(next) => {
                        lowest[*file] = lowest[*file].min(lowest[next]);
                        rest.next();
                    }
                    None => {
                        if lowest[*file] == *position {
                            let component = open.split_off(*position - 1);
                            component.iter().for_each(|member| lowest[member.0 as usize] = DONE);
                            components.push(component);
                        }
                        stack.pop();
                    }
                }
            }
        }
        components
    }
}
