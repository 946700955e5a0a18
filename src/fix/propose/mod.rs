//! Edits that might clear a finding. None is known to work until the search has tried it.
//!
//! Each file proposes one kind of edit for a *fault*, a pair of types that the checker has traced to where they are
//! written. A finding with several faults needs an edit for each, so those are proposed as one.

mod annotation;
mod changed;
mod evidence;
mod guard;
mod outsiders;
mod parameter;
mod pattern;
mod propagation;
mod receiver;
mod suggestions;
mod together;
mod type_argument;
mod type_parameter;
mod variance;
mod view;
mod waiver;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rustc_hash::FxHashSet;

pub use self::propagation::{WideType, with_followers};

use self::evidence::Evidence;
use super::draft::Draft;
use super::edit::{Edit, Exposure, Kind, Region, Splice, Spot};
use super::inspect::{self, quietly};
use super::spell::{Catalog, Speller};
use super::{exposure, text};
use crate::analysis::{Checkers, source_name_of};
use crate::checker::origins::{Traced, is_type};
use crate::checker::{Checker, Mode, SiteError};
use crate::program::{FileId, NodeRef, SourceFile};
use crate::syntax::{Atom, Node};

/// With more faults than this, no edit for one of them is tried alone.
const MAX_LONE_FAULTS: usize = 2;

/// Of two edits that clear as much, the one that comes first here is tried first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    DropAnnotation,
    WidenParameter,
    DropOptional,
    WriteArguments,
    WriteOtherArguments,
    Annotate,
    Widen,
    WidenTogether,
    Narrow,
    Generalise,
    View,
    Waive,
    WaiveOuter,
    WaiveValue,
    WaiveReceiver,
    /// From here on, edits that are only advice.
    Suggest,
    Declare,
    Guard,
    Assert,
}

impl Rank {
    /// Whether an edit waits for all others, however much it would clear: theirs say more of what the code means.
    pub fn is_last_resort(self) -> bool {
        matches!(self, Rank::View | Rank::WaiveReceiver)
    }

    /// The `kind` of an edit's row in the report.
    pub fn kind_in_report(self) -> &'static str {
        match self {
            Rank::DropAnnotation | Rank::WidenParameter | Rank::Widen | Rank::WidenTogether | Rank::Guard => "widen",
            Rank::Narrow | Rank::DropOptional => "narrow",
            Rank::WriteArguments | Rank::WriteOtherArguments | Rank::Assert => "type-arguments",
            Rank::Generalise | Rank::View => "loosen",
            Rank::Annotate | Rank::Declare => "changed-type",
            Rank::Suggest => "wrap",
            Rank::Waive | Rank::WaiveOuter | Rank::WaiveValue | Rank::WaiveReceiver => "member",
        }
    }

    /// Whether an edit only lets the narrow side take more.
    pub fn is_widening(self) -> bool {
        matches!(self, Rank::DropAnnotation | Rank::WidenParameter | Rank::Widen | Rank::WidenTogether)
    }
}

/// What is proposed for a finding that needs several waivers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Joined,
    Apart,
}

/// Which proposals are wanted.
#[derive(Clone, Copy)]
struct Ask<'a> {
    /// Has the files that are in view.
    catalog: &'a Catalog,
    /// In order.
    findings: &'a [Spot],
    /// The mode that has the errors.
    mode: Mode,
    kind: Kind,
    grouping: Grouping,
    with_suggestions: bool,
    has_vue_macros: bool,
    /// If set, `findings` are errors that a widening to this type has made, and only more of that is wanted.
    propagated: Option<&'a WideType>,
}

/// Its offsets are those of the text in use.
#[derive(Clone)]
pub struct Proposal {
    pub edit: Edit,
    pub rank: Rank,
    /// The code around the edit.
    pub zones: Vec<Region>,
    /// The names by which other code comes to it.
    pub handles: Vec<Atom>,
    /// What it widens a type to.
    pub wide: Option<WideType>,
}

#[derive(Clone, Copy)]
struct Proposer<'a, 'p> {
    checkers: &'a Checkers<'p>,
    /// The checker that has the error, and the next more lenient one, which has none.
    checker: &'a Checker<'p>,
    lenient: &'a Checker<'p>,
    catalog: &'a Catalog,
    kind: Kind,
    grouping: Grouping,
    with_suggestions: bool,
    has_vue_macros: bool,
    propagated: Option<&'a WideType>,
    /// The files that get several waivers.
    crowded: &'a FxHashSet<FileId>,
    evidence: &'a Evidence,
}

/// The proposals of `kind` for each of `findings` that still fails.
pub fn for_findings(draft: &Draft<'_>, kind: Kind, grouping: Grouping, findings: &[Spot]) -> Vec<(Spot, Proposal)> {
    let catalog = Catalog::new(draft.program());
    Ask { grouping, ..Ask::new(draft, &catalog, kind, findings) }.answer(draft, None)
}

/// For `errors` that a widening to `wide` has made, the same widening of the declarations that they come from.
pub fn propagations(draft: &Draft<'_>, wide: &WideType, errors: &[Spot]) -> Vec<(Spot, Proposal)> {
    let catalog = Catalog::new(draft.program());
    Ask { propagated: Some(wide), ..Ask::new(draft, &catalog, Kind::Repair, errors) }.answer(draft, None)
}

/// The repairs for method-tier `findings` that only widen the narrow side.
pub fn widenings(draft: &Draft<'_>, findings: &[Spot]) -> Vec<(Spot, Proposal)> {
    let catalog = Catalog::new(draft.program());
    let ask = Ask { mode: Mode::Methods, ..Ask::new(draft, &catalog, Kind::Repair, findings) };
    let mut proposals = ask.answer(draft, None);
    proposals.retain(|(_, proposal)| proposal.rank.is_widening());
    proposals
}

/// The proposals of `kind`, and beside repairs the edits that can only be suggested. The draft must show no edit.
pub fn for_advice(
    draft: &Draft<'_>,
    unedited: &Checkers<'_>,
    catalog: &Catalog,
    kind: Kind,
    findings: &[Spot],
) -> Vec<(Spot, Proposal)> {
    let ask = Ask { with_suggestions: kind == Kind::Repair, ..Ask::new(draft, catalog, kind, findings) };
    ask.answer(draft, Some(unedited))
}

impl<'a> Ask<'a> {
    /// For the edits of `kind` in the function tier.
    fn new(draft: &Draft<'_>, catalog: &'a Catalog, kind: Kind, findings: &'a [Spot]) -> Ask<'a> {
        let has_vue_macros = catalog.files(draft.program()).any(exposure::has_vue_macros);
        Ask {
            catalog,
            findings,
            mode: Mode::Strict,
            kind,
            grouping: Grouping::Joined,
            with_suggestions: false,
            has_vue_macros,
            propagated: None,
        }
    }

    /// Without `kept` checkers, fresh ones answer on the thread pool.
    fn answer(self, draft: &Draft<'_>, kept: Option<&Checkers<'_>>) -> Vec<(Spot, Proposal)> {
        let regions: Vec<Region> = self.findings.iter().copied().map(Region::around).collect();
        let propose = |crowded: &FxHashSet<FileId>| match kept {
            Some(checkers) => {
                let evidence = Evidence::default();
                inspect::for_each_file_with(checkers, &regions, |checkers, file, regions| {
                    self.in_file(draft, self.proposer(checkers, crowded, &evidence), file, regions)
                })
            }
            None => inspect::for_each_file(draft, &regions, |checkers, file, regions| {
                self.in_file(draft, self.proposer(checkers, crowded, &Evidence::default()), file, regions)
            }),
        };
        let proposals = propose(&FxHashSet::default());
        let crowded = waiver::crowded_files(&proposals);
        if crowded.is_empty() { proposals } else { propose(&crowded) }
    }

    fn proposer<'p>(
        self,
        checkers: &'a Checkers<'p>,
        crowded: &'a FxHashSet<FileId>,
        evidence: &'a Evidence,
    ) -> Proposer<'a, 'p> {
        let Ask { catalog, mode, kind, grouping, with_suggestions, has_vue_macros, propagated, .. } = self;
        let (checker, lenient) =
            (checkers.get(mode), checkers.get(if mode == Mode::Methods { Mode::Strict } else { Mode::Loose }));
        Proposer {
            checkers,
            checker,
            lenient,
            catalog,
            kind,
            grouping,
            with_suggestions,
            has_vue_macros,
            propagated,
            crowded,
            evidence,
        }
    }

    fn in_file<'p>(
        self,
        draft: &Draft<'_>,
        proposer: Proposer<'_, 'p>,
        file: &'p SourceFile,
        regions: &[Region],
    ) -> Vec<(Spot, Proposal)> {
        let mut by_spot: BTreeMap<Spot, Vec<Vec<Proposal>>> = BTreeMap::new();
        for site in inspect::sites(file, regions) {
            // A panic costs one site's proposals.
            let _ = catch_unwind(AssertUnwindSafe(|| {
                for error in proposer.checker.check_site(site).errors {
                    let spot = draft.on_disk(file.id, error.start);
                    if self.findings.binary_search(&spot).is_ok() {
                        by_spot.entry(spot).or_default().push(proposer.for_error(site, &error));
                    }
                }
            }));
        }
        // Two errors at one spot count as cleared only once both are.
        let whole = |(spot, choices): (Spot, Vec<Vec<Proposal>>)| {
            let proposals = if choices.len() > 1 { proposer.combined(choices) } else { choices.concat() };
            proposals.into_iter().map(move |proposal| (spot, proposal))
        };
        by_spot.into_iter().flat_map(whole).collect()
    }
}

impl<'a, 'p> Proposer<'a, 'p> {
    fn for_error(&self, site: NodeRef<'p>, error: &SiteError<'p>) -> Vec<Proposal> {
        let overload = self.lenient.chosen_overload(site);
        let faults = self.checker.trace(site, error, overload);
        quietly(self.checker, || match self.kind {
            _ if let Some(wide) = self.propagated => faults.iter().filter_map(|it| self.follower(it, wide)).collect(),
            Kind::Repair => self.repair_proposals(site, &faults),
            Kind::Waive => self.waiver_proposals(site, &faults),
            Kind::Suppress => Vec::new(),
        })
    }

    fn repair_proposals(&self, site: NodeRef<'p>, faults: &[Traced<'p>]) -> Vec<Proposal> {
        let for_each =
            |propose: &dyn Fn(&Traced<'p>) -> Vec<Proposal>| self.combined(faults.iter().map(propose).collect());
        let mut proposals = for_each(&|fault| self.repairs(fault));
        proposals.extend(self.as_called_today(site, faults));
        if self.checker.mode == Mode::Strict {
            proposals.extend(for_each(&|fault| self.type_parameter_edits(site, fault).unwrap_or_default()));
            proposals.extend(for_each(&|fault| self.view_edits(fault)));
            proposals.extend(self.annotated_pattern(faults));
            proposals.extend(self.corrected_variance(site));
            proposals.extend(self.restored_types(site, faults));
        }
        if self.with_suggestions {
            proposals.extend(self.suggestions(site, faults));
        }
        proposals
    }

    fn repairs(&self, fault: &Traced<'p>) -> Vec<Proposal> {
        if self.is_broken_upcast(fault) {
            return Vec::new();
        }
        let mut proposals = self.parameter_edits(fault);
        proposals.extend(self.type_argument_edits(fault));
        // With no parameter at fault, the flag has changed the value's type. That is for `restored_types` to undo.
        if !fault.leaves.is_empty() {
            proposals.extend(self.annotation_edits(fault));
        }
        proposals.retain(|proposal| self.checker.mode == Mode::Strict || proposal.rank.is_widening());
        proposals.sort_by_key(|proposal| proposal.rank);
        self.note_wide_type(&mut proposals, fault);
        proposals
    }

    /// A subclass that the flag keeps from being used as its base. To write the base in its place would hide that, and
    /// make each such type say less.
    fn is_broken_upcast(&self, fault: &Traced<'p>) -> bool {
        let (narrow, wide) = (fault.narrow.part, fault.wide.part);
        !narrow.shares_target(wide)
            && self.checker.as_instance_of(narrow, wide).is_some()
            && !self.checker.is_assignable(narrow, wide)
    }

    /// The parts of a merged declaration have to give a type parameter the same constraint and default.
    fn is_in_shared_parameter(&self, node: NodeRef<'p>) -> bool {
        let parameters = node.ancestors().filter(|above| matches!(above.kind(), Node::TypeParameter { .. }));
        let mut owners = parameters.map(NodeRef::parent).filter(|owner| owner.class().is_some());
        owners.any(|owner| {
            let parts = self.checker.symbol_of_declaration(owner).into_iter().flat_map(|symbol| symbol.declarations());
            parts.filter(|part| part.class().is_some()).count() > 1
        })
    }

    /// Proposals that each deal with all of the faults, given the `choices` for each.
    fn combined(&self, mut choices: Vec<Vec<Proposal>>) -> Vec<Proposal> {
        choices.retain(|proposals| !proposals.is_empty());
        let all = || choices.iter().flatten();
        let mut ranks: Vec<Rank> = all().map(|proposal| proposal.rank).collect();
        ranks.sort_unstable();
        ranks.dedup();
        let at_rank = |rank: Rank| {
            let choose = |proposals: &'_ Vec<Proposal>| {
                proposals.iter().find(|one| one.rank == rank).or(proposals.first()).cloned()
            };
            joined(choices.iter().filter_map(choose), rank)
        };
        let is_common = |one: &&Proposal| {
            choices.iter().all(|others| others.iter().any(|other| other.edit.splices == one.edit.splices))
        };
        // Advice is tried beside other edits, with which half an edit could seem whole.
        let may_go_alone = choices.len() <= MAX_LONE_FAULTS && !self.with_suggestions;
        let lone = all().filter(|one| may_go_alone || is_common(one)).cloned();
        lone.chain(ranks.into_iter().filter(|_| choices.len() > 1).filter_map(at_rank)).collect()
    }

    fn speller(&self, place: NodeRef<'p>) -> Speller<'a, 'p> {
        Speller::new(self.checker, self.catalog, place)
    }

    /// An edit of `node`, unless that would change what the compiler emits.
    fn proposal(&self, rank: Rank, node: NodeRef<'p>, title: String, splices: Vec<Splice>) -> Option<Proposal> {
        let is_emitted = exposure::is_emitted(node, self.options_of(node.file))
            || self.has_vue_macros && exposure::is_prop_type(node);
        (!is_emitted).then(|| self.unemitted(rank, node, title, splices))?
    }

    fn unemitted(&self, rank: Rank, node: NodeRef<'p>, title: String, splices: Vec<Splice>) -> Option<Proposal> {
        let is_allowed = node.is_own()
            && !self.is_in_shared_parameter(node)
            && splices.iter().all(|splice| can_hold_type(node, splice));
        let exposure = is_allowed.then(|| exposure::of(node))?;
        Some(Proposal {
            edit: Edit { exposure, ..Edit::new(self.kind, title, splices) },
            rank,
            zones: vec![Region::of(exposure::zone(node))],
            handles: exposure::handle(node).filter(|_| exposure != Exposure::Sealed).into_iter().collect(),
            wide: None,
        })
    }
}

impl Proposal {
    fn importing(mut self, speller: Speller<'_, '_>) -> Proposal {
        let is_written =
            |name: Atom| self.edit.splices.iter().any(|splice| text::mentions(&splice.text, name.as_str()));
        let exports: Vec<_> = speller.exports.into_iter().filter(|&(name, _)| is_written(name)).collect();
        for (name, splice) in exports {
            self.edit.title += &format!(", and export `{name}`");
            self.edit.splices.push(splice);
        }
        self.edit.imports = speller.imports;
        self
    }
}

/// In a component, types are edited only in scripts. In JavaScript, one is only replaced within its JSDoc comment.
fn can_hold_type(node: NodeRef<'_>, splice: &Splice) -> bool {
    let (syntax, Region { start, end, .. }) = (&node.file.syntax, splice.region);
    if syntax.embedding.is_some() {
        let closes_block = splice.text.to_ascii_lowercase().contains("</script");
        return syntax.is_in_script(start..end) && !closes_block && !syntax.unchecked && node.is_written();
    }
    let is_in_jsdoc = || {
        let before = &node.file.text[..start as usize];
        before.rfind("/**").is_some_and(|open| !before[open..].contains("*/")) && !splice.text.contains("*/")
    };
    !syntax.is_javascript || splice.region == Region::of(node) && is_type(node) && is_in_jsdoc()
}

/// Of two parts at one place, the first is taken.
pub fn joined(parts: impl Iterator<Item = Proposal>, rank: Rank) -> Option<Proposal> {
    let mut apart: Vec<Proposal> = Vec::new();
    for part in parts {
        if !apart.iter().any(|other| other.edit.touches(&part.edit)) {
            apart.push(part);
        }
    }
    apart.sort_by_key(|part| part.edit.splices[0].region);
    let mut title = apart.first()?.edit.title.clone();
    if apart.len() > 1 {
        title += &format!(", with {} that it needs", crate::text::count(apart.len() - 1, "other edit"));
    }
    merged(apart, rank, title)
}

/// One edit of all `parts`, which do not overlap.
fn merged(parts: Vec<Proposal>, rank: Rank, title: String) -> Option<Proposal> {
    let mut whole = parts.into_iter().reduce(|mut whole, part| {
        // Two parts may each need the same `export`.
        let splices: Vec<Splice> =
            part.edit.splices.into_iter().filter(|it| !whole.edit.splices.contains(it)).collect();
        whole.edit.splices.extend(splices);
        whole.edit.imports.extend(part.edit.imports);
        whole.edit.exposure = whole.edit.exposure.max(part.edit.exposure);
        whole.zones.extend(part.zones);
        whole.handles.extend(part.handles);
        whole
    })?;
    whole.edit.title = title;
    Some(Proposal { rank, ..whole })
}

/// `` `name` in `Owner.member` ``, for a title.
fn named(node: NodeRef<'_>) -> String {
    let own =
        node.pattern().map(|pattern| text::condensed(pattern.text())).or_else(|| Some(node.name().atom()?.to_string()));
    match (own, source_name_of(node.parent())) {
        (Some(own), owner) if owner.is_empty() => format!("`{own}`"),
        (Some(own), owner) => format!("`{own}` in `{owner}`"),
        (None, owner) if owner.is_empty() => format!("`{}`", text::condensed(node.text())),
        (None, owner) => format!("`{owner}`"),
    }
}
