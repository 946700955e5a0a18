//! Code actions: the edits that `fix` and `annotate` would make here, and a comment that silences a finding.
//!
//! Editors ask whenever the cursor moves, and a trial can take seconds. So each answer is kept until the next edit.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::client::{Abilities, Options};
use super::diagnostics::Remark;
use super::documents::{Documents, Locator, Place};
use super::text::Extent;
use super::workspace::Workspace;
use crate::analysis::annotations::{self, Selection};
use crate::analysis::{Tier, cursor};
use crate::audit::convert;
use crate::fix::{self, Kind, Splice};
use crate::program::Program;
use crate::report::Rule;
use crate::text::code;

const QUICK_FIX: &str = "quickfix";
const REWRITE: &str = "refactor.rewrite";

/// A selection may hold a whole file's findings. Only the first few get a trial.
const MAX_FINDINGS: usize = 3;

/// What the client has asked for.
pub struct Wish {
    pub extent: Extent,
    /// The kinds of action, or `None` for all.
    pub only: Option<Vec<String>>,
    pub options: Options,
    pub abilities: Abilities,
}

impl Wish {
    fn admits(&self, kind: &str) -> bool {
        let covers = |asked: &String| asked.is_empty() || format!("{kind}.").starts_with(&format!("{asked}."));
        self.only.as_ref().is_none_or(|only| only.iter().any(covers))
    }
}

struct Action {
    title: String,
    is_preferred: bool,
    edits: Vec<(Place, String)>,
}

/// The actions that have been worked out, as of one revision of the workspace.
#[derive(Default)]
pub struct Actions {
    revision: u64,
    /// By the file and the offset of the finding.
    fixes: FxHashMap<(PathBuf, usize), Vec<Action>>,
    /// For each file, every annotation that its repository's review suggests there.
    annotations: FxHashMap<PathBuf, Vec<Action>>,
}

impl Actions {
    pub fn at(&mut self, workspace: &mut Workspace<'_>, path: &Path, remarks: &[Remark], wish: &Wish) -> Vec<Value> {
        if self.revision != workspace.revision {
            *self = Actions { revision: workspace.revision, ..Actions::default() };
        }
        let mut offered = Vec::new();
        if workspace.documents.get(path).is_some_and(|document| !document.is_half_typed()) {
            offered.extend(wish.admits(QUICK_FIX).then(|| self.fixes(workspace, path, remarks, wish)).flatten());
            offered.extend(wish.admits(REWRITE).then(|| self.annotation(workspace, path, wish)).flatten());
        }
        offered.concat()
    }

    /// `None` if the work was interrupted.
    fn fixes(
        &mut self,
        workspace: &mut Workspace<'_>,
        path: &Path,
        remarks: &[Remark],
        wish: &Wish,
    ) -> Option<Vec<Value>> {
        let mut offered = Vec::new();
        for (remark, rule) in findings_at(remarks, wish, &workspace.documents) {
            let key = (path.to_owned(), remark.place.range.start);
            if !self.fixes.contains_key(&key) {
                let found = fixes_for(workspace, path, key.1, rule).unwrap_or_default();
                self.fixes.insert(key.clone(), (!workspace.is_interrupted()).then_some(found)?);
            }
            let diagnostic = remark.render(&mut Locator::new(&workspace.documents));
            for mut action in
                self.fixes[&key].iter().filter_map(|one| one.render(QUICK_FIX, wish, &workspace.documents))
            {
                action["diagnostics"] = json!([diagnostic]);
                offered.push(action);
            }
        }
        Some(offered)
    }

    /// The annotation for the type parameter that is declared under the cursor.
    fn annotation(&mut self, workspace: &mut Workspace<'_>, path: &Path, wish: &Wish) -> Option<Vec<Value>> {
        let view = workspace.view(path)?;
        let offset = view.documents.judged_offset(path, wish.extent.start)? as u32;
        let (name, parameter) = cursor::parameter_at(view.program.file(view.file), offset)?;
        let environment = view.program.auditor_of(view.file)?.environment;
        // The review measures the whole repository, so first see whether it could have anything for this parameter.
        if name.start != parameter.place().name_start
            || cursor::inferred(environment, view.file, name.clone()).is_empty()
        {
            return None;
        }
        if !self.annotations.contains_key(path) {
            let found = annotations_in(workspace, path).unwrap_or_default();
            self.annotations.insert(path.to_owned(), (!workspace.is_interrupted()).then_some(found)?);
        }
        let is_here = |(place, _): &(Place, String)| place.path == path && place.range.start == name.start as usize;
        let action = self.annotations[path].iter().find(|action| action.edits.iter().any(is_here))?;
        Some(vec![action.render(REWRITE, wish, &workspace.documents)?])
    }
}

fn findings_at<'r>(remarks: &'r [Remark], wish: &Wish, documents: &Documents) -> Vec<(&'r Remark, Rule)> {
    let mut locator = Locator::new(documents);
    let here = remarks
        .iter()
        .filter(|remark| remark.is_shown(wish.options) && locator.extent(&remark.place).meets(wish.extent));
    here.filter_map(|remark| Some((remark, remark.rule?))).take(MAX_FINDINGS).collect()
}

fn fixes_for(workspace: &mut Workspace<'_>, path: &Path, at: usize, rule: Rule) -> Option<Vec<Action>> {
    let view = workspace.view(path)?;
    let comment = Splice::ignore_comment(view.program.file(view.file), at, rule);
    let ignore = comment
        .map(|splice| Action::new(format!("Silence this {rule} finding with a comment"), view.program, &[splice]));
    let tier = match rule {
        Rule::FunctionBivariance => Some(Tier::Function),
        Rule::MethodBivariance => Some(Tier::Method),
        Rule::NonCovariantSupertype => None,
    };
    let (mut actions, is_excluded) = (Vec::new(), workspace.exclusion(path)?);
    if let Some((tier, (program, file))) = tier.and_then(|tier| Some((tier, workspace.whole(path)?))) {
        for kind in [Kind::Repair, Kind::Waive] {
            let Some(found) = fix::edit_for(program, (file, at as u32), tier, kind, &is_excluded) else { continue };
            actions.push(Action {
                is_preferred: kind == Kind::Repair,
                ..Action::new(found.title, program, &found.splices)
            });
        }
    }
    actions.extend(ignore);
    Some(actions)
}

fn annotations_in(workspace: &mut Workspace<'_>, path: &Path) -> Option<Vec<Action>> {
    let (program, file) = workspace.whole(path)?;
    let mut suggestions = annotations::review(program, Selection::Safe).suggestions;
    suggestions.retain(|suggestion| suggestion.places.iter().any(|&(part, _)| part == file));
    let action = |suggestion: &annotations::Suggestion| {
        let annotation = convert::annotation(suggestion.candidate.annotation);
        let insert = |&(part, at): &(_, u32)| Splice::insert(part, at as usize, format!("{annotation} "));
        let title = format!("Annotate {} as `{annotation}`", code(&suggestion.row.parameter));
        Action::new(title, program, &suggestion.places.iter().map(insert).collect::<Vec<_>>())
    };
    Some(suggestions.iter().map(action).collect())
}

impl Action {
    fn new(title: String, program: &Program, splices: &[Splice]) -> Action {
        let edit = |splice: &Splice| {
            (Place::new(program.file(splice.region.file), splice.region.range()), splice.text.clone())
        };
        Action { title, is_preferred: false, edits: splices.iter().map(edit).collect() }
    }

    /// `None` if a file that it edits no longer has the text on which it was tried.
    fn render(&self, kind: &str, wish: &Wish, documents: &Documents) -> Option<Value> {
        let (mut locator, mut by_file) = (Locator::new(documents), BTreeMap::<&Path, (&Place, Vec<Value>)>::new());
        for (place, text) in &self.edits {
            let (_, edits) = by_file.entry(&place.path).or_insert((place, Vec::new()));
            edits.push(json!({ "range": locator.extent(place), "newText": text }));
        }
        if !by_file.values().all(|(place, _)| documents.has_text_of(place)) {
            return None;
        }
        let files = by_file.into_iter().map(|(path, (_, edits))| (documents.uri_of(path), documents.get(path), edits));
        let edit = if wish.abilities.takes_versioned_edits {
            let changes = files.map(|(uri, open, edits)| {
                json!({ "textDocument": { "uri": uri, "version": open.map(|open| open.version) }, "edits": edits })
            });
            json!({ "documentChanges": changes.collect::<Vec<_>>() })
        } else {
            json!({ "changes": files.map(|(uri, _, edits)| (uri, edits)).collect::<BTreeMap<_, _>>() })
        };
        Some(json!({ "title": self.title, "kind": kind, "isPreferred": self.is_preferred, "edit": edit }))
    }
}
