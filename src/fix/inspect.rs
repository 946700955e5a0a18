//! Asks the checker what is wrong in some regions of the draft, with the flag off and on.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};
use std::panic::{AssertUnwindSafe, catch_unwind};

use bumpalo::Bump;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::draft::Draft;
use super::edit::{Region, Spot};
use super::exposure;
use crate::analysis::Checkers;
use crate::checker::code::UNUSED_EXPECTATION;
use crate::checker::{Checker, ErrorKind, Flags, Mode, Notes, SignatureKind, Traits, Ty, Verdict};
use crate::program::{Environment, FileId, NodeRef, Program, SourceFile};
use crate::syntax::{Body, Node, NodeId};

/// A batch of regions, which gets fresh checkers, aims at this many bytes.
const BATCH_BYTES: usize = 1 << 20;

/// Regions of at least this many bytes are worth several threads.
const SPLIT_BYTES: usize = 30_000;

/// What checking a site costs, in bytes of code, however small its region is.
const SITE_BYTES: usize = 1_500;

/// Something that an edit must not add. Its spot is that on disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Issue {
    pub spot: Spot,
    pub flaw: Flaw,
    /// Of the types that are used here, where the checker cannot vouch for the place. An edit that changes them might
    /// add an error which nobody would see.
    pub digest: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Flaw {
    /// An error with the flag on, and none with it off.
    Finding,
    /// An error with the flag off.
    Error(u16),
    Undecided,
    /// A value whose type is `any`, or a parameter whose type is `never`.
    Unchecked,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Enough to tell whether a finding is still there.
    Findings,
    /// For code that can only see an edit.
    Errors,
    /// For edited code: also each value that is `any`.
    Everything,
}

/// Sorted, and each issue once. `regions` are those on disk.
pub fn inspect(draft: &Draft<'_>, regions: &[Region], depth: Depth, on_file: &(dyn Fn() + Sync)) -> Vec<Issue> {
    let mut issues = for_each_file(draft, regions, |checkers, file, regions| {
        let mut inspector = Inspector { draft, checkers, file, regions, depth, issues: Vec::new() };
        if catch_unwind(AssertUnwindSafe(|| inspector.run())).is_err() {
            regions.iter().for_each(|region| inspector.add(region.start, Flaw::Undecided, |_| u64::MAX));
        }
        on_file();
        inspector.issues
    });
    issues.sort_unstable();
    issues.dedup();
    issues
}

/// Calls `work` on each file of `regions`, with the regions as they stand in its text. The batches, and so the answers,
/// depend on the regions alone.
pub fn for_each_file<T: Send>(
    draft: &Draft<'_>,
    regions: &[Region],
    work: impl for<'p> Fn(&Checkers<'p>, &'p SourceFile, &[Region]) -> Vec<T> + Sync,
) -> Vec<T> {
    let program = draft.program();
    let mut by_file: BTreeMap<FileId, Vec<Region>> = BTreeMap::new();
    for &region in regions {
        by_file.entry(region.file).or_default().push(draft.in_use(region));
    }
    let weight = |file: &FileId| {
        let bytes = by_file[file].iter().map(|region| region.range().len().max(SITE_BYTES));
        bytes.fold(0, usize::saturating_add).min(program.file(*file).text.len().max(SITE_BYTES))
    };
    let mut batches: Vec<(Environment<'_>, Vec<FileId>)> = Vec::new();
    for (environment, files) in by_environment(program, &by_file) {
        let total: usize = files.iter().map(weight).sum();
        let count = if total < SPLIT_BYTES { 1 } else { total.div_ceil(BATCH_BYTES).next_multiple_of(2) };
        let (first, mut before) = (batches.len(), 0);
        batches.resize(first + count, (environment, Vec::new()));
        for file in files {
            batches[first + before * count / total].1.push(file);
            before += weight(&file);
        }
    }
    let run = |(environment, files): &(Environment<'_>, Vec<FileId>)| {
        let arena = Bump::new();
        let checkers = Checkers::new(*environment, &arena);
        files.iter().flat_map(|file| work(&checkers, program.file(*file), &by_file[file])).collect::<Vec<T>>()
    };
    batches.par_iter().with_max_len(1).flat_map_iter(run).collect()
}

/// Each project's view of the program, with those of `files` that its compiler checks.
fn by_environment<'p, T>(program: &'p Program, files: &BTreeMap<FileId, T>) -> Vec<(Environment<'p>, Vec<FileId>)> {
    let is_checked = |environment: Environment<'_>, file: &SourceFile| {
        !(file.syntax.unchecked || file.is_declaration && environment.options.skip_lib_check)
    };
    let chosen = program.projects().map(|project| {
        let wanted = project.files.iter().copied().filter(|file| files.contains_key(file));
        (
            project.environment,
            wanted.filter(|&file| is_checked(project.environment, program.file(file))).collect::<Vec<_>>(),
        )
    });
    chosen.filter(|(_, files)| !files.is_empty()).collect()
}

/// The nodes that can have an error in `regions`, in source order.
pub fn sites<'p>(file: &'p SourceFile, regions: &[Region]) -> Vec<NodeRef<'p>> {
    // In a template, an error can lie outside the place of the node that has it.
    if file.syntax.embedding.is_some() {
        return file.nodes().collect();
    }
    let mut regions = regions.to_vec();
    regions.sort_unstable();
    regions.dedup_by(|next, merged| merged.touches(*next).then(|| merged.end = merged.end.max(next.end)).is_some());
    let overlapping = |start: u32, end: u32| {
        regions.partition_point(|region| region.end <= start)..regions.partition_point(|region| region.start < end)
    };
    // An error among a function's statements comes from a node there, and from none around the function.
    let mut floors = vec![NodeId::ROOT; regions.len()];
    let mut found = Vec::new();
    for node in file.nodes() {
        let place = node.place();
        // An implementation is blamed at the overload that it does not fit.
        let start = node
            .function()
            .and_then(|_| node.overloads_above().last())
            .map_or(place.start, |first| first.place().start);
        let indexes = overlapping(start, place.end);
        if indexes.is_empty() {
            continue;
        }
        let parent = node.parent();
        if parent.function().is_some_and(|function| function.body == Body::Block) && exposure::is_in_body(node, parent)
        {
            indexes
                .clone()
                .filter(|&index| Region::of(node).covers(regions[index]))
                .for_each(|index| floors[index] = node.id);
        }
        found.push((node, indexes));
    }
    found.retain(|(node, indexes)| floors[indexes.clone()].iter().any(|&floor| node.id >= floor));
    found.into_iter().map(|(node, _)| node).collect()
}

/// A `@ts-expect-error`, and whether its line has an error with the flag off and on.
struct Expectation {
    comment: u32,
    line: Region,
    is_met: [bool; 2],
    /// Of the uses on the line that the checker cannot judge.
    digests: Vec<u64>,
}

struct Inspector<'a, 'p> {
    draft: &'a Draft<'a>,
    checkers: &'a Checkers<'p>,
    file: &'p SourceFile,
    regions: &'a [Region],
    depth: Depth,
    issues: Vec<Issue>,
}

impl<'p> Inspector<'_, 'p> {
    fn run(&mut self) {
        let file = self.file;
        let silenced: Vec<_> = file.silenced_lines().collect();
        let mut expectations: Vec<Expectation> = (silenced.iter())
            .filter(|(comment, _)| file.expects_error(comment) && self.is_asked(comment.start))
            .map(|(comment, line)| Expectation {
                comment: comment.start,
                line: Region { file: file.id, start: line.start, end: line.end },
                is_met: [false; 2],
                digests: Vec::new(),
            })
            .collect();
        let regions: Vec<Region> =
            self.regions.iter().copied().chain(expectations.iter().map(|one| one.line)).collect();
        for node in sites(file, &regions) {
            let strict = self.checkers.get(Mode::Strict).check_site(node);
            let loose = strict.notes.contains(Notes::FLAG).then(|| self.checkers.get(Mode::Loose).check_site(node));
            let (mode, off) = loose.as_ref().map_or((Mode::Strict, &strict), |loose| (Mode::Loose, loose));
            for (side, mode, verdict) in [(0, mode, off), (1, Mode::Strict, &strict)] {
                for error in &verdict.errors {
                    let (checker, is_certain) = (self.checkers.get(mode), error.kind != ErrorKind::Unjudged);
                    let digest = || hash(error.misused.map(|ty| quietly(checker, || describe(checker, ty))));
                    for expectation in
                        expectations.iter_mut().filter(|one| (one.line.start..one.line.end).contains(&error.start))
                    {
                        expectation.is_met[side] |= is_certain;
                        expectation.digests.extend((!is_certain).then(digest));
                    }
                    match side {
                        _ if silenced.iter().any(|(_, line)| line.contains(&error.start)) => {}
                        _ if !is_certain => self.add(error.start, Flaw::Undecided, |_| digest()),
                        0 => self.add(error.start, Flaw::Error(error.code), |this| this.digest(node)),
                        _ if !has_error_at(off, error.start) => self.add(error.start, Flaw::Finding, |_| 0),
                        _ => {}
                    }
                }
            }
            if (strict.notes | off.notes).intersects(Notes::UNDECIDED | Notes::ORDER | Notes::TIE) {
                self.add(node.place().start, Flaw::Undecided, |this| this.digest(node));
            }
            self.look_for_any(node);
        }
        for Expectation { comment, is_met, digests, .. } in expectations {
            match is_met {
                [false, _] => self.add(comment, Flaw::Error(UNUSED_EXPECTATION), |_| hash(&digests)),
                [true, false] => self.add(comment, Flaw::Finding, |_| 0),
                [true, true] => {}
            }
        }
    }

    fn look_for_any(&mut self, node: NodeRef<'p>) {
        let is_inferred = || node.annotation().is_none() && node.pattern().is_none();
        let (at, barred) = match node.kind() {
            _ if self.depth == Depth::Findings => return,
            Node::Parameter { .. } if is_inferred() && node.parent().is_inline_function() => {
                (node.place().start, Flags::ANY | Flags::NEVER)
            }
            _ if self.depth != Depth::Everything => return,
            Node::Variable { .. } | Node::BindingElement { .. } if is_inferred() => (node.place().start, Flags::ANY),
            Node::Member { .. } | Node::Element { .. } | Node::Call { .. } if !is_in_type(node) => {
                (node.place().end.saturating_sub(1), Flags::ANY)
            }
            _ => return,
        };
        let [off, on] = self.in_both_modes(|checker| {
            let ty = type_of(checker, node);
            ty.is(barred) || checker.array_element(ty).is_some_and(|element| element.is(Flags::ANY))
        });
        for mode in [(off, Mode::Loose), (on, Mode::Strict)]
            .into_iter()
            .filter_map(|(is_barred, mode)| is_barred.then_some(mode))
        {
            self.add(at, Flaw::Unchecked, |_| mode as u64);
        }
    }

    /// The answers with the flag off and on.
    fn in_both_modes<T: Clone>(&self, ask: impl Fn(&Checker<'p>) -> T) -> [T; 2] {
        let strict = self.checkers.get(Mode::Strict);
        let (on, notes) = Notes::capture(|| strict.limits.budgeted(|| ask(strict)));
        let loose = notes.contains(Notes::FLAG).then(|| self.checkers.get(Mode::Loose));
        [loose.map_or_else(|| on.clone(), |loose| quietly(loose, || ask(loose))), on]
    }

    fn is_asked(&self, at: u32) -> bool {
        self.regions.iter().any(|region| (region.start..region.end).contains(&at))
    }

    fn add(&mut self, at: u32, flaw: Flaw, digest: impl FnOnce(&Self) -> u64) {
        let is_wanted = self.depth != Depth::Findings || matches!(flaw, Flaw::Finding | Flaw::Error(_));
        if is_wanted && self.is_asked(at) {
            self.issues.push(Issue { spot: self.draft.on_disk(self.file.id, at), flaw, digest: digest(self) });
        }
    }

    /// Of the types of the variables, properties and functions that `node` uses itself, while the flag is off.
    fn digest(&self, node: NodeRef<'p>) -> u64 {
        let (mut texts, mut skip_to) = (Vec::new(), 0);
        for part in node.subtree().skip(1).filter(|_| self.depth != Depth::Findings) {
            let is_read = matches!(part.kind(), Node::Identifier { .. } | Node::Member { .. } | Node::Call { .. })
                && !is_in_type(part);
            if part.place().start >= skip_to && (is_read || part.function().is_some()) {
                skip_to = part.place().end;
                let describe = || self.in_both_modes(|checker| describe(checker, type_of(checker, part)));
                texts.extend((is_read || part.is_inline_function()).then(describe).map(|[off, _]| off));
            }
        }
        hash(texts)
    }
}

fn has_error_at(verdict: &Verdict<'_>, start: u32) -> bool {
    verdict.errors.iter().any(|error| error.start == start && error.kind != ErrorKind::Unjudged)
}

/// Whether a name is part of a type, or of an import or export, and so has no type as an expression.
pub fn is_in_type(node: NodeRef<'_>) -> bool {
    let user = node.ancestors().find(|above| !matches!(above.kind(), Node::Member { .. }));
    user.is_some_and(|user| matches!(user.kind(), Node::TypeReference { .. } | Node::TypeQuery { .. } | Node::Alias(_)))
}

fn type_of<'p>(checker: &Checker<'p>, node: NodeRef<'p>) -> Ty<'p> {
    match node.kind() {
        Node::Variable { .. } | Node::Parameter { .. } | Node::BindingElement { .. } => checker.declaration(node).ty(),
        _ => checker.type_of_expression(node),
    }
}

/// A function goes by its signature, since the name of its type says nothing of an edit to that.
fn describe<'p>(checker: &Checker<'p>, ty: Ty<'p>) -> String {
    let signature = ty
        .object()
        .filter(|_| !ty.has(Traits::UNDECIDED))
        .and_then(|_| checker.only_signature(ty, SignatureKind::Call));
    checker.display(signature.map_or(ty, |signature| checker.type_of_signature(signature)))
}

pub fn quietly<T>(checker: &Checker<'_>, ask: impl FnOnce() -> T) -> T {
    Notes::capture(|| checker.limits.budgeted(ask)).0
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}
