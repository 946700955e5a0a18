//! The code that needs a method signature to stay a method: what the search would not see, and what it would find
//! only slowly.

use rustc_hash::{FxHashMap, FxHashSet};

use super::signatures::{is_method, members_of, name_of};
use crate::Error;
use crate::analysis::lookup::name_span;
use crate::analysis::{self, Checkers, Detail, Rule, Span, runner};
use crate::checker::{Checker, Mode, Notes, Prop, PropSource};
use crate::program::{NodeRef, Origin, Program, SourceFile, Workload};
use crate::syntax::Node;

/// Some code that is in a method's way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hindrance {
    pub kind: HindranceKind,
    pub span: Span,
}

/// The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HindranceKind {
    /// A method-tier finding, which would become an error.
    Finding,
    /// A class merges with the interface. Its subclasses could not override a property with a method (TS2425).
    MergedClass,
    /// A library declares the interface too, and so relies on its variance.
    MergedLibrary,
    /// Another part of the interface declares the name too, and only methods can overload each other so (TS2717).
    Redeclared,
    /// A class inherits the method, as from a mixin, and declares the name again (TS2425).
    Overridden,
    /// `super` can reach only methods when the target is ES5 (TS2340).
    CalledThroughSuper,
}

impl HindranceKind {
    fn at(self, span: Span) -> Hindrance {
        Hindrance { kind: self, span }
    }
}

/// By the place of a signature's name, what is in its way in any audited file, sorted.
pub fn hindrances(program: &Program, on_file: &(dyn Fn() + Sync)) -> Result<FxHashMap<Span, Vec<Hindrance>>, Error> {
    let workloads: Vec<_> =
        program.projects().map(|one| Workload::of_whole_files(one.environment, one.files)).collect();
    let mut found = in_augmentations(program);
    for done in runner::run(&workloads, on_file, in_file) {
        let name = &program.file(done.file).name;
        found.extend(
            done.result.map_err(|panic| Error::new(format!("a bug in bivar stopped the check of {name}: {panic}")))?,
        );
    }
    found.sort_unstable();
    found.dedup();
    let mut by_signature: FxHashMap<Span, Vec<Hindrance>> = FxHashMap::default();
    found.into_iter().for_each(|(signature, hindrance)| by_signature.entry(signature).or_default().push(hindrance));
    Ok(by_signature)
}

fn in_file<'p>(checkers: &Checkers<'p>, file: &'p SourceFile) -> Vec<(Span, Hindrance)> {
    let (checker, mut found) = (checkers.get(Mode::Strict), Vec::new());
    let findings = analysis::check_file(checkers, file, Detail::EveryRule).findings;
    for finding in findings.iter().filter(|finding| finding.rule == Rule::MethodBivariance) {
        // The target of a comparison decides how parameters are compared, so a finding rests on the wide parameter.
        let parameters = finding.trace.suspects.iter().filter_map(|suspect| suspect.wide);
        let methods = parameters.map(|parameter| parameter.find(checkers.environment.program).parent());
        found.extend(methods.map(|method| (name_span(method), HindranceKind::Finding.at(finding.span))));
    }
    for node in file.nodes() {
        let look = || match node.kind() {
            Node::Class(_) if node.is_class() => overrides(checker, node, &mut found),
            Node::Class(_) => merges(checker, node, &mut found),
            Node::Member { object, name, .. } if matches!(node.to(object).kind(), Node::Super { .. }) => {
                let property = checker.property(checker.type_of_expression(node.to(object)), name);
                add(property, HindranceKind::CalledThroughSuper.at(name_span(node)), &mut found);
            }
            _ => {}
        };
        Notes::capture(|| checker.limits.budgeted(look));
    }
    found
}

fn overrides<'p>(checker: &Checker<'p>, class: NodeRef<'p>, found: &mut Vec<(Span, Hindrance)>) {
    let Some(target) = checker.target_of(class).filter(|_| class.class().is_some_and(|data| data.base.is_some()))
    else {
        return;
    };
    let Some(instance) = target.symbol.map(|symbol| checker.declared_type(symbol)) else { return };
    for own in checker.properties(instance) {
        let Some(member) = own.declaration.filter(|&member| member.parent() == class) else { continue };
        for &base in checker.bases(target) {
            add(checker.property(base, own.name), HindranceKind::Overridden.at(name_span(member)), found);
        }
    }
}

/// Adds `hindrance` for each declaration that `property` is made from.
fn add(property: Option<Prop<'_>>, hindrance: Hindrance, found: &mut Vec<(Span, Hindrance)>) {
    let mut open = Vec::from_iter(property);
    while let Some(property) = open.pop() {
        match property.source {
            PropSource::Instance(original, _) | PropSource::Copy(original) => open.push(original),
            PropSource::Union(parts) | PropSource::Intersection(parts) => open.extend(parts),
            _ => found.extend(property.declaration.map(|node| (name_span(node), hindrance))),
        }
    }
}

fn merges<'p>(checker: &Checker<'p>, interface: NodeRef<'p>, found: &mut Vec<(Span, Hindrance)>) {
    let parts = checker.symbol_of_declaration(interface).into_iter().flat_map(|symbol| symbol.declarations());
    for other in parts.filter(|&part| part != interface && part.class().is_some()) {
        let hindrance = match other.file.origin {
            Origin::Own if other.is_class() => HindranceKind::MergedClass.at(name_span(other)),
            Origin::Own => {
                found.extend(shared_names(interface, other));
                continue;
            }
            _ => HindranceKind::MergedLibrary.at(name_span(other)),
        };
        found.extend(members_of(interface).map(|member| (name_span(member), hindrance)));
    }
}

/// A build may bring together two parts of an interface of which the owner of neither sees both. So an interface in an
/// augmentation or a script is taken to merge with each namesake that is one too.
fn in_augmentations(program: &Program) -> Vec<(Span, Hindrance)> {
    let is_open = |interface: NodeRef<'_>| {
        let is_ambient_block = |above: NodeRef<'_>| {
            matches!(above.kind(), Node::Namespace { .. })
                && above.name().atom().is_none_or(|name| name.as_str().starts_with('"'))
        };
        interface.file.syntax.module.is_none() || interface.ancestors().any(is_ambient_block)
    };
    let mut by_name: FxHashMap<&str, Vec<NodeRef<'_>>> = FxHashMap::default();
    for node in program.own_files().flat_map(|file| file.nodes()) {
        if members_of(node).any(is_method) && node.class().is_some() && is_open(node) {
            by_name.entry(name_of(node)).or_default().push(node);
        }
    }
    let pairs = by_name.values().flat_map(|parts| {
        parts.iter().enumerate().flat_map(move |(at, &one)| parts[at + 1..].iter().map(move |&other| (one, other)))
    });
    pairs.flat_map(|(one, other)| shared_names(one, other)).collect()
}

/// The members that two parts of an interface both declare, each held back by the other.
fn shared_names<'p>(one: NodeRef<'p>, other: NodeRef<'p>) -> Vec<(Span, Hindrance)> {
    let names: FxHashSet<&str> = members_of(one).map(name_of).collect();
    let mut found = Vec::new();
    for theirs in members_of(other).filter(|&member| is_method(member) && names.contains(name_of(member))) {
        let Some(ours) = members_of(one).find(|&member| name_of(member) == name_of(theirs)) else { continue };
        let (ours, theirs) = (name_span(ours), name_span(theirs));
        found.extend([(ours, HindranceKind::Redeclared.at(theirs)), (theirs, HindranceKind::Redeclared.at(ours))]);
    }
    found
}
