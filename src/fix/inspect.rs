//! Turns the judge's rulings on some regions of the draft into issues, which can be compared before and after an edit.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rustc_hash::FxBuildHasher;

use super::draft::Draft;
use super::edit::{Region, Regions, Spot};
use super::patch::Obstacle;
use super::{emitted, text};
use crate::analysis::judge::{self, Expectation, Question, Ruling, Site};
use crate::analysis::runner::{self, Done};
use crate::analysis::{Checkers, Tier};
use crate::checker::code::{IMPLICIT_RETURN, LACKS_RETURN, MISSPELT_PROPERTY, NO_PROPERTY, UNUSED_EXPECTATION};
use crate::checker::{Checker, ErrorKind, Flags, Mode, Notes, SignatureKind, SiteError, Traits, Ty};
use crate::program::{Builds, FileId, NodeRef, SourceFile, Workload};
use crate::syntax::Node;

/// What checking a site costs, in bytes of code, however small its region is.
const SITE_BYTES: usize = 1_500;

/// Something that an edit must not add. Its spot is that on disk.
#[derive(Clone, Debug)]
pub struct Issue {
    pub spot: Spot,
    pub flaw: Flaw,
    /// Of the types that are used here, where the checker cannot vouch for the place. An edit that changes them might
    /// add an error which nobody would see.
    pub digest: u64,
    /// What is wrong, with the compiler's code if it has one. It plays no part in comparing issues.
    words: Option<(Option<u16>, String)>,
    /// One type does not fit another.
    is_mismatch: bool,
}

/// What an issue is known by.
pub type Key = (Spot, Flaw, u64);

impl Issue {
    fn new(spot: Spot, flaw: Flaw, digest: u64) -> Issue {
        Issue { spot, flaw, digest, words: None, is_mismatch: false }
    }

    pub fn key(&self) -> Key {
        (self.spot, self.flaw, self.digest)
    }

    pub fn is_error(&self) -> bool {
        matches!(self.flaw, Flaw::Finding | Flaw::Error(_))
    }

    pub fn obstacle(&self) -> Obstacle {
        let plain = match self.flaw {
            Flaw::Error(UNUSED_EXPECTATION) => "this `@ts-expect-error` would have no error to expect",
            Flaw::Error(_) | Flaw::Finding => "this line would fail",
            Flaw::Undecided => "a type would change at a use that bivar cannot judge",
            Flaw::Unchecked => "a value would become `any` or `never`",
            Flaw::Unwritable => "the declaration file could not say this inferred type",
            Flaw::Metadata => "the decorator metadata that is made from this type would change",
        };
        let code = if let Flaw::Error(code) = self.flaw { Some(code) } else { None };
        let (code, message) = self.words.clone().unwrap_or_else(|| (code, plain.to_owned()));
        Obstacle { code: code.map(u32::from), ..Obstacle::at(self.spot, message) }
    }
}

/// Whether `harms` has errors, and each is a type that does not fit another. More widening may mend those, and with them
/// the sites that they leave undecided. It gives no type a member that it lacks.
pub fn are_mismatches<'i>(harms: impl IntoIterator<Item = &'i Issue>) -> bool {
    let mut errors = harms.into_iter().filter(|harm| harm.is_error()).peekable();
    errors.peek().is_some() && errors.all(|error| error.is_mismatch)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Flaw {
    /// An error that the stricter mode of the tier adds.
    Finding,
    /// An error in a laxer mode than that.
    Error(u16),
    Undecided,
    /// A value whose type is `any`, or a parameter whose type is `never`.
    Unchecked,
    /// Something in an inferred type that a declaration file cannot say. The digest tells what.
    Unwritable,
    /// A type from which decorator metadata is made. The digest tells which metadata.
    Metadata,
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

/// The issues in every build that checks the regions, which are those on disk. Sorted, and each issue once.
pub fn inspect(
    draft: &Draft<'_>,
    regions: &[Region],
    depth: Depth,
    tier: Tier,
    on_file: &(dyn Fn() + Sync),
) -> Vec<Issue> {
    let done = run(draft, regions, Builds::Every, on_file, |checkers, file, regions| {
        issues_in(draft, checkers, file, regions, (depth, tier))
    });
    let crashed = |file: FileId| {
        let starts = regions.iter().filter(|region| region.file == file).map(|region| Spot { file, at: region.start });
        starts.map(|spot| Issue::new(spot, Flaw::Undecided, u64::MAX)).collect()
    };
    let mut issues: Vec<Issue> =
        done.into_iter().flat_map(|Done { file, result, .. }| result.unwrap_or_else(|_| crashed(file))).collect();
    issues.sort_by_key(Issue::key);
    issues.dedup_by_key(|issue| issue.key());
    issues
}

/// The function tier's issues as `checkers` find them, at any depth. Neither they nor the draft may show an edit.
pub fn inspect_unedited(draft: &Draft<'_>, checkers: &Checkers<'_>, regions: &[Region]) -> Vec<Issue> {
    for_each_file_with(checkers, regions, |checkers, file, regions| {
        issues_in(draft, checkers, file, regions, (Depth::Everything, Tier::Function))
    })
}

fn issues_in<'p>(
    draft: &Draft<'_>,
    checkers: &Checkers<'p>,
    file: &'p SourceFile,
    regions: &[Region],
    (depth, tier): (Depth, Tier),
) -> Vec<Issue> {
    let mut asked = Regions::default();
    asked.extend(regions.iter().copied());
    let mut inspector = Inspector { draft, checkers, file, asked, depth, tier, issues: Vec::new() };
    let question = Question { regions: Some(&ranges(regions)), up_to: tier };
    judge::judge(checkers, file, question, &mut |ruling| inspector.hear(ruling));
    inspector.issues
}

/// What a `@ts-expect-error` has under it in one build.
pub struct Expected {
    pub comment: Spot,
    /// The line has an error with the flag on.
    pub is_met: bool,
    /// The code of an error that the line has with the flag off.
    pub standing: Option<u16>,
}

/// The `@ts-expect-error` comments in `regions`, once for each build that checks them.
pub fn expectations(draft: &Draft<'_>, regions: &[Region]) -> Vec<Expected> {
    let done = run(draft, regions, Builds::Every, &|| {}, |checkers, file, regions| {
        let (question, mut found) = (Question { regions: Some(&ranges(regions)), up_to: Tier::Function }, Vec::new());
        judge::judge(checkers, file, question, &mut |ruling| {
            if let Ruling::Expected(expectation) = ruling {
                let code = |mode| expectation.errors(checkers, mode).certain().map(|(_, error)| error.code);
                let comment = draft.on_disk(file.id, expectation.comment.start);
                found.push(Expected { comment, is_met: code(Mode::Strict).is_some(), standing: code(Mode::Loose) });
            }
        });
        found
    });
    done.into_iter().flat_map(|done| done.result.unwrap_or_default()).collect()
}

/// Calls `work` on each file of `regions`, as its owner sees it. A file for which `work` panics gives nothing.
pub fn for_each_file<T: Send>(
    draft: &Draft<'_>,
    regions: &[Region],
    work: impl for<'p> Fn(&Checkers<'p>, &'p SourceFile, &[Region]) -> Vec<T> + Sync,
) -> Vec<T> {
    run(draft, regions, Builds::Owner, &|| {}, work)
        .into_iter()
        .flat_map(|done| done.result.unwrap_or_default())
        .collect()
}

/// Like `for_each_file`, on this thread and with checkers that the caller keeps.
pub fn for_each_file_with<'p, T>(
    checkers: &Checkers<'p>,
    regions: &[Region],
    work: impl Fn(&Checkers<'p>, &'p SourceFile, &[Region]) -> Vec<T>,
) -> Vec<T> {
    let mut regions = regions.to_vec();
    regions.sort_unstable();
    let in_file = |regions: &[Region]| {
        let file = checkers.environment.program.file(regions[0].file);
        checkers.renew_budgets();
        catch_unwind(AssertUnwindSafe(|| work(checkers, file, regions))).unwrap_or_default()
    };
    regions.chunk_by(|one, next| one.file == next.file).flat_map(in_file).collect()
}

/// `work` gets the regions as they stand in the text in use. The batches, and so the answers, depend on the regions alone.
fn run<T: Send>(
    draft: &Draft<'_>,
    regions: &[Region],
    builds: Builds,
    on_file: &(dyn Fn() + Sync),
    work: impl for<'p> Fn(&Checkers<'p>, &'p SourceFile, &[Region]) -> T + Sync,
) -> Vec<Done<T>> {
    let program = draft.program();
    let mut by_file: BTreeMap<FileId, Vec<Region>> = BTreeMap::new();
    for &region in regions {
        by_file.entry(region.file).or_default().push(draft.in_use(region));
    }
    let sized = |id: FileId| {
        let (file, bytes) = (program.file(id), by_file[&id].iter().map(|region| region.range().len().max(SITE_BYTES)));
        let whole = file.text.len().max(1);
        (id, file.syntax.nodes.len() * bytes.fold(0, usize::saturating_add).min(whole) / whole)
    };
    let builds = match draft.only_project {
        Some(project) => vec![(program.project(project).environment, by_file.keys().copied().collect())],
        None => program.builds_of(&by_file.keys().copied().collect(), builds),
    };
    let workloads: Vec<_> = (builds.into_iter())
        .map(|(environment, files)| Workload { environment, files: files.into_iter().map(sized).collect() })
        .collect();
    runner::run(&workloads, on_file, |checkers, file| work(checkers, file, &by_file[&file.id]))
}

/// The nodes that can have an error in `regions`, in source order.
pub fn sites<'p>(file: &'p SourceFile, regions: &[Region]) -> Vec<NodeRef<'p>> {
    judge::sites_in(file, &ranges(regions))
}

fn ranges(regions: &[Region]) -> Vec<Range<u32>> {
    regions.iter().map(|region| region.start..region.end).collect()
}

struct Inspector<'a, 'p> {
    draft: &'a Draft<'a>,
    checkers: &'a Checkers<'p>,
    file: &'p SourceFile,
    asked: Regions,
    depth: Depth,
    tier: Tier,
    issues: Vec<Issue>,
}

impl<'p> Inspector<'_, 'p> {
    fn hear(&mut self, ruling: Ruling<'_, 'p>) {
        match ruling {
            Ruling::Finding { tier, node, error } => {
                let flaw = if tier == self.tier { Flaw::Finding } else { Flaw::Error(error.code) };
                self.add_error(flaw, (node, &error, tier.stricter_mode()), |_| 0);
            }
            Ruling::Undecided { node, span, .. } => {
                self.add(span.start, Flaw::Undecided, |this| node.map_or(0, |node| this.digest(node)));
            }
            Ruling::Checked(site) => self.look_at(site),
            Ruling::Expected(expectation) => self.look_at_expectation(expectation),
            Ruling::Suppressed(_) | Ruling::Standing(..) => {}
        }
    }

    /// An audit passes over what is the same in both modes. An edit may still change it.
    fn look_at(&mut self, site: &Site<'_, 'p>) {
        let node = site.node;
        let is_off = |start: u32| {
            let mut errors = site.verdict(Mode::Loose).1.errors.iter();
            errors.any(|error| error.start == start && error.kind != ErrorKind::Unjudged)
        };
        for wanted in [Mode::Loose, Mode::Strict] {
            let (mode, verdict) = site.verdict(wanted);
            for error in verdict.errors.iter().filter(|error| !site.is_silenced(error.start)) {
                match error.kind {
                    ErrorKind::Unjudged => {
                        self.add(error.start, Flaw::Undecided, |this| this.digest_of_use(mode, error))
                    }
                    _ if wanted == Mode::Loose => {
                        self.add_error(Flaw::Error(error.code), (node, error, mode), |this| this.digest(node));
                    }
                    // The judge doubts this error of the flag, so no edit may count as having cleared it.
                    _ if !is_off(error.start) => {
                        let flaw = if self.tier == Tier::Function { Flaw::Finding } else { Flaw::Error(error.code) };
                        self.add_error(flaw, (node, error, mode), |_| 0);
                    }
                    _ => {}
                }
            }
            let is_call = matches!(node.kind(), Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. });
            let doubts = verdict.notes & (Notes::UNDECIDED | Notes::ORDER | Notes::TIE);
            if doubts == Notes::TIE && is_call {
                self.add(node.place().start, Flaw::Undecided, |this| this.digest_of_tie(mode, node));
            } else if !doubts.is_empty() {
                self.add(node.place().start, Flaw::Undecided, |this| this.digest(node));
            }
        }
        self.look_for_any(node);
        self.look_at_redeclaration(node);
        self.look_at_emit(node);
    }

    fn look_at_emit(&mut self, node: NodeRef<'p>) {
        if self.depth == Depth::Findings || !emitted::may_be_written_out(node, self.checkers.environment.options) {
            return;
        }
        let place = node.place();
        let [off, on] =
            self.in_both_modes(|checker| (emitted::losses(checker, node), emitted::metadata(checker, node)));
        for (mode, (losses, metadata)) in [(Mode::Loose, off), (Mode::Strict, on)] {
            metadata.into_iter().for_each(|it| self.add(place.start, Flaw::Metadata, |_| hash((mode as u8, it))));
            for loss in losses {
                let (count, message) = (self.issues.len(), loss.to_string());
                self.add(place.start, Flaw::Unwritable, |_| hash((mode as u8, &message)));
                self.issues[count..].iter_mut().for_each(|issue| issue.words = Some((None, message.clone())));
            }
        }
    }

    fn look_at_expectation(&mut self, expectation: &Expectation<'p>) {
        let on = expectation.errors(self.checkers, Mode::Strict);
        let loose = on.notes.contains(Notes::FLAG).then(|| expectation.errors(self.checkers, Mode::Loose));
        if loose.as_ref().unwrap_or(&on).certain().is_none() {
            let uses =
                loose.iter().chain([&on]).flat_map(|line| line.errors.iter().map(|(_, error)| (line.mode, error)));
            let unjudged = uses.filter(|(_, error)| error.kind == ErrorKind::Unjudged);
            let digests: Vec<u64> = unjudged.map(|(mode, error)| self.digest_of_use(mode, error)).collect();
            self.add(expectation.comment.start, Flaw::Error(UNUSED_EXPECTATION), |_| hash(digests));
        }
    }

    fn digest_of_use(&self, mode: Mode, error: &SiteError<'p>) -> u64 {
        let checker = self.checkers.get(mode);
        hash(error.misused.map(|ty| (quietly(checker, || describe(checker, ty)), written_members(ty))))
    }

    /// Where the order of the candidates chose a type argument, the call has to keep its signature and all of its
    /// arguments but the functions.
    fn digest_of_tie(&self, mode: Mode, call: NodeRef<'p>) -> u64 {
        let checker = self.checkers.get(mode);
        let signature = quietly(checker, || {
            let signature = checker.attempted_signature(call, None);
            let parameters = signature.parameters.iter().map(|&parameter| checker.type_of_property(parameter));
            parameters.chain([checker.return_type(signature)]).map(|ty| describe(checker, ty)).collect::<Vec<_>>()
        });
        let is_function =
            |part| quietly(checker, || !checker.signatures(type_of(checker, part), SignatureKind::Call).is_empty());
        hash((signature, self.digest_of_parts(call, &|part| !is_function(part))))
    }

    /// Each declaration of a `var` has to give it the same type, and the checker has no rule for that.
    fn look_at_redeclaration(&mut self, node: NodeRef<'p>) {
        if let Node::Binding { symbol, .. } = node.kind()
            && let declarations @ [_, _, ..] = self.file.syntax.symbol(symbol).declarations()
            && declarations.iter().all(|&id| {
                !matches!(node.to(id).kind(), Node::TypeAlias { .. } | Node::Class(_) | Node::Namespace { .. })
            })
            && matches!(
                node.parent().kind(),
                Node::Variable { .. } | Node::Parameter { .. } | Node::BindingElement { .. }
            )
        {
            let describe = |checker: &Checker<'p>| describe(checker, type_of(checker, node.parent()));
            self.add(node.place().start, Flaw::Undecided, |this| hash(this.in_both_modes(describe)));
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

    fn add_error(&mut self, flaw: Flaw, found: (NodeRef<'p>, &SiteError<'p>, Mode), digest: impl FnOnce(&Self) -> u64) {
        let ((node, error, mode), count) = (found, self.issues.len());
        self.add(error.start, flaw, digest);
        if let Some(issue) = self.issues.get_mut(count).filter(|_| self.depth != Depth::Findings) {
            let checker = self.checkers.get(mode);
            issue.is_mismatch = error.types.is_some();
            issue.words = quietly(checker, || words_for(checker, node, error)).map(|words| (Some(error.code), words));
        }
    }

    fn add(&mut self, at: u32, flaw: Flaw, digest: impl FnOnce(&Self) -> u64) {
        let is_wanted = self.depth != Depth::Findings || matches!(flaw, Flaw::Finding | Flaw::Error(_));
        if is_wanted && self.asked.holds(Spot { file: self.file.id, at }) {
            // What one build has already must not hide the same in another. A finding counts once, whichever builds have it.
            let digest =
                if flaw == Flaw::Finding { 0 } else { digest(self) ^ self.checkers.environment.identity(self.file) };
            self.issues.push(Issue::new(self.draft.on_disk(self.file.id, at), flaw, digest));
        }
    }

    /// Of the types of the variables, properties and functions that `node` uses itself, while the flag is off.
    fn digest(&self, node: NodeRef<'p>) -> u64 {
        self.digest_of_parts(node, &|_| true)
    }

    fn digest_of_parts(&self, node: NodeRef<'p>, counts: &dyn Fn(NodeRef<'p>) -> bool) -> u64 {
        let (mut texts, mut skip_to) = (Vec::new(), 0);
        for part in node.subtree().skip(1).filter(|_| self.depth != Depth::Findings) {
            let is_read = matches!(part.kind(), Node::Identifier { .. } | Node::Member { .. } | Node::Call { .. })
                && !is_in_type(part);
            if part.place().start >= skip_to && (is_read || part.function().is_some()) {
                skip_to = part.place().end;
                let describe = || self.in_both_modes(|checker| describe(checker, type_of(checker, part)));
                texts.extend(
                    ((is_read || part.is_inline_function()) && counts(part)).then(describe).map(|[off, _]| off),
                );
            }
        }
        hash(texts)
    }
}

fn words_for<'p>(checker: &Checker<'p>, site: NodeRef<'p>, error: &SiteError<'p>) -> Option<String> {
    if let Some((source, target)) = error.types {
        let (source, target) = checker.contrast(source, target);
        return Some(format!("`{}` would not fit `{}`", text::condensed(&source), text::condensed(&target)));
    }
    let used = text::condensed(&checker.display(error.misused?));
    Some(match site.kind() {
        Node::Member { name, .. } if [NO_PROPERTY, MISSPELT_PROPERTY].contains(&error.code) => {
            format!("`{used}` has no property `{name}`")
        }
        Node::Function(_) if [LACKS_RETURN, IMPLICIT_RETURN].contains(&error.code) => {
            "this function would not always return a value".to_owned()
        }
        _ => format!("`{}` would fail for the type `{used}`", text::condensed(site.text())),
    })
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
    checker.display_without_defaults(signature.map_or(ty, |signature| checker.type_of_signature(signature)))
}

/// Digests of the types that are written on the members of the own classes and interfaces in `ty`. An edit there leaves
/// the name as it is. A method signature gives the same as the function-typed property that `harden` makes of it.
fn written_members(ty: Ty<'_>) -> Vec<u64> {
    let declarations =
        ty.union_members().filter_map(|member| member.reference()?.target.symbol).flat_map(|it| it.declarations());
    let members = declarations.filter(|it| it.is_own()).filter_map(|it| Some(it.list(it.class()?.members))).flatten();
    let written = members.flat_map(|member| {
        let parameters = member.function().into_iter().flat_map(move |function| member.list(function.parameters));
        let annotations = parameters.chain([member]).filter_map(NodeRef::annotation);
        if member.parent().is_class() { annotations.collect() } else { vec![member] }
    });
    let digest = |node: NodeRef<'_>| {
        let is_frame = matches!(node.kind(), Node::Function(_) | Node::Property { .. } | Node::TypeLiteral { .. });
        let leaf = node.subtree().nth(1).is_none().then(|| node.text());
        (!is_frame).then(|| hash((std::mem::discriminant(&node.kind()), node.modifiers().bits(), leaf)))
    };
    let mut digests: Vec<u64> = written.flat_map(NodeRef::subtree).filter_map(digest).collect();
    digests.sort_unstable();
    digests
}

pub fn quietly<T>(checker: &Checker<'_>, ask: impl FnOnce() -> T) -> T {
    Notes::capture(|| checker.limits.budgeted(ask)).0
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}
