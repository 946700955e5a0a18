//! `bivar harden`: has the compiler enforce what holds today.
//!
//! The parameters of a method are bivariant under every compiler option, and those of a function-typed property are
//! not. So each method signature becomes such a property, where that adds no error. A generic type that has to keep a
//! method gets the annotation that states its variance in `methods` mode.

mod hindrances;
mod property;
mod signatures;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use self::hindrances::Hindrance;
pub use self::hindrances::HindranceKind;
pub use self::property::Unwritable;
use self::signatures::Method;
use super::account::{Confirmation, Refusal};
use super::annotate::{self, Annotated};
use super::edit::Edit;
use super::ready_made::try_edits;
use super::scope;
use super::write::Change;
use crate::Error;
use crate::analysis::annotations::{self, Risk, Selection};
use crate::analysis::lookup::name_span;
use crate::analysis::{Span, Tier, owner_of};
use crate::audit::{self, Confirm, Progress};
use crate::discover::{Settings, paths};
use crate::program::{Lines, Program};

pub struct Hardening {
    /// Every method signature of the audited files, in order. Overloads count once.
    pub methods: Vec<Signature>,
    pub annotations: Vec<Annotated>,
    /// Why each of the other annotations that would cure a type was not tried.
    pub withheld: Vec<Risk>,
    pub changes: Vec<Change>,
    /// With `--confirm`.
    pub compiler: Option<Confirmation>,
}

pub struct Signature {
    /// With the declarations around it, as in `Store.put`.
    pub name: String,
    pub span: Span,
    /// `None` if it becomes a property.
    pub left: Option<Reason>,
}

/// Why a method stays a method.
pub enum Reason {
    Unwritable(Unwritable),
    /// With the places of the code in its way, as `FILE:LINE`.
    Hindered(HindranceKind, Vec<String>),
    Refused(Refusal),
}

/// Works out the edits for `asked`, which was loaded with `settings`. Call this inside `audit::thread_pool`.
pub fn harden(
    asked: &mut Program,
    settings: &Settings,
    confirm: Confirm,
    progress: &dyn Progress,
) -> Result<Hardening, Error> {
    annotate::missing_install(asked, settings, progress).map_or(Ok(()), Err)?;
    let (mut methods, mut edits, mut settled) = (Vec::new(), Vec::new(), FxHashSet::default());
    for (method, edit) in proposals(asked, settings, progress)? {
        let (first, name) = (method.overloads[0], qualified_name(&method));
        // An annotation would undo the bivariance that a method is kept for.
        let is_settled = matches!(edit, Ok(_) | Err(Reason::Unwritable(Unwritable::Deliberate)));
        settled.extend(method.overloads.iter().filter(|_| is_settled).map(|&overload| name_span(overload)));
        let left = edit.map(|edit| edits.push(edit)).err();
        methods.push(Signature { name, span: name_span(first), left });
    }
    progress.start("Measuring", None);
    let review = annotations::review(asked, Selection::CuresBeside(&settled));
    edits.extend(review.suggestions.iter().map(annotate::edit_for));

    let trial = try_edits(asked, settings, edits, Tier::Function, confirm, progress)?;
    let mut refusals = trial.refusals.into_iter();
    for method in methods.iter_mut().filter(|method| method.left.is_none()) {
        method.left = refusals.next().flatten().map(Reason::Refused);
    }
    let annotations = review.suggestions.into_iter().zip(refusals);
    let annotations = annotations.map(|(suggestion, refusal)| Annotated { suggestion, refusal }).collect();
    Ok(Hardening { methods, annotations, withheld: review.withheld, changes: trial.changes, compiler: trial.compiler })
}

/// A method signature, with the edit to try or the reason why there is none.
type Proposal<'p> = (Method<'p>, Result<Edit, Reason>);

/// One for each method signature of the audited files.
fn proposals<'p>(asked: &'p Program, settings: &Settings, progress: &dyn Progress) -> Result<Vec<Proposal<'p>>, Error> {
    let mut files: Vec<_> = asked.projects().flat_map(|project| project.files).map(|&id| asked.file(id)).collect();
    files.sort_by_key(|file| &file.name);
    let mut methods: Vec<Method<'p>> = files.into_iter().flat_map(signatures::methods_in).collect();
    methods.sort_by_key(|method| (&method.overloads[0].file.name, method.overloads[0].id));
    if methods.is_empty() {
        return Ok(Vec::new());
    }
    // Code outside PATH can be in a method's way too.
    let whole =
        scope::whole_repository(asked, settings).map(|settings| audit::load(&settings, progress)).transpose()?;
    let whole = whole.as_ref().unwrap_or(asked);
    progress.start("Checking", Some(whole.projects().map(|project| project.files.len()).sum()));
    let found = hindrances::hindrances(whole, &|| progress.step())?;
    let hindrances: FxHashMap<(&Path, u32), &Vec<Hindrance>> =
        found.iter().map(|(name, all)| ((&*whole.file(name.file).path, name.start), all)).collect();
    let lines = Lines::new(whole);
    let locate = |span: Span| {
        let name = paths::relative(&asked.repository().root, &whole.file(span.file).path);
        format!("{name}:{}", lines.of(span.file).line(span.start))
    };
    let propose = |method: &Method<'p>| {
        let splices = property::splices(method).map_err(Reason::Unwritable)?;
        let keys = method.overloads.iter().map(|overload| (&*overload.file.path, overload.place().name_start));
        let mut all: Vec<Hindrance> = keys.filter_map(|key| hindrances.get(&key).copied()).flatten().copied().collect();
        all.sort_unstable();
        all.dedup();
        match all.chunk_by(|one, other| one.kind == other.kind).next() {
            Some(gravest) => Err(Reason::Hindered(gravest[0].kind, gravest.iter().map(|it| locate(it.span)).collect())),
            None => Ok(Edit::ready_made(format!("Make `{}` a property", qualified_name(method)), splices)),
        }
    };
    let edits: Vec<_> = methods.iter().map(propose).collect();
    Ok(methods.into_iter().zip(edits).collect())
}

fn qualified_name(method: &Method<'_>) -> String {
    let first = method.overloads[0];
    let (owner, name) = (owner_of(first.parent()), signatures::name_of(first));
    match first.name().atom() {
        None => format!("{owner}[{name}]"),
        Some(_) if owner.is_empty() => name.to_owned(),
        Some(_) => format!("{owner}.{name}"),
    }
}
