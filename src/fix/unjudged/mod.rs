//! The code that a build checks and bivar does not judge, and which edits that code could see.

mod names;

use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use self::names::Dependents;
use super::edit::{Edit, Exposure};
use super::patch::{Obstacle, Place};
use super::text;
use crate::discover::{self, Problem, ProblemKind, Project, ProjectId, Unread, paths};
use crate::program::{FileId, Program, Resolution, SourceFile};
use crate::syntax::Node;

const HINT: &str = "--confirm lets the compiler judge the edit";

const UNREAD_TEMPLATE: &str = "its template could see the edit, and bivar does not judge it";

#[derive(Default)]
pub struct Unjudged {
    /// The files that are compiled under options which bivar could not read, or by a release that it does not model.
    under_unknown_rules: FxHashMap<FileId, usize>,
    /// The files whose exports unjudged code may use in any way.
    imported: FxHashMap<FileId, usize>,
    /// The words of Angular templates. Nearly every file of an application leads to one, so imports would say too little.
    words: FxHashMap<String, usize>,
    /// What the maps above point to.
    obstacles: Vec<Obstacle>,
    dependents: Dependents,
}

impl Unjudged {
    pub fn find(program: &Program) -> Unjudged {
        let (mut unjudged, repository, problems) = (Unjudged::default(), program.repository(), program.problems());
        for (project, id) in repository.projects.iter().zip((0..).map(ProjectId)) {
            let files =
                || program.own_files().map(|it| it.id).filter(|&it| program.project_of(it) == Some(id)).collect();
            if let Some((tsconfig, why)) = unknown_rules(project, &problems) {
                let index = unjudged.add(paths::join(&repository.root, tsconfig), &why);
                mark_imports(program, files(), index, &mut unjudged.under_unknown_rules);
            }
            for (kind, example) in project.unread.iter().filter(|(kind, _)| *kind != Unread::AngularTemplates) {
                let why = format!("{} could see the edit, and bivar does not read them", kind.noun());
                let index = unjudged.add(paths::join(&repository.root, example), &why);
                mark_imports(program, files(), index, &mut unjudged.imported);
            }
        }
        for problem in problems.iter().filter(|problem| is_skipped_source(program, problem)) {
            let path = paths::join(&repository.root, &problem.file);
            let text = discover::read_text(&path).map(|decoded| decoded.text).unwrap_or_default();
            let why =
                if problem.kind == ProblemKind::Syntax { "has a syntax error" } else { "bivar could not read it" };
            let index = unjudged.add(path, &format!("this file could see the edit, and {why}"));
            mark_imports(program, possible_imports(program, &text), index, &mut unjudged.imported);
        }
        for file in program.own_files().filter(|file| !program.is_outside_builds(&file.name)) {
            if !file.syntax.unread().is_empty() {
                let index = unjudged.add(file.path.clone(), UNREAD_TEMPLATE);
                mark_imports(program, vec![file.id], index, &mut unjudged.imported);
            }
            if Unread::has_angular_template(&file.text) {
                let (index, markup) = (unjudged.add(file.path.clone(), UNREAD_TEMPLATE), angular_markup(file));
                let words = markup.iter().flat_map(|text| text.split(|char| !text::is_word(char)));
                words.for_each(|word| _ = unjudged.words.entry(word.to_owned()).or_insert(index));
            }
        }
        if !unjudged.words.is_empty() {
            unjudged.dependents = Dependents::of(program);
        }
        unjudged
    }

    fn add(&mut self, path: PathBuf, why: &str) -> usize {
        self.obstacles.push(Obstacle { place: Place::File(path), code: None, message: format!("{why}; {HINT}") });
        self.obstacles.len() - 1
    }

    /// Some unjudged code that could see `edit`, whose offsets are those on disk.
    pub fn seeing(&self, edit: &Edit) -> Option<Obstacle> {
        let among = |files: &FxHashMap<FileId, usize>| edit.files().find_map(|file| files.get(&file).copied());
        let by_name = || {
            let names = self.dependents.names_changed_by(edit.regions());
            names.into_iter().filter_map(|name| self.words.get(name.as_str()).copied()).min()
        };
        let from_afar = || among(&self.imported).or_else(by_name);
        let index = among(&self.under_unknown_rules).or_else(|| (edit.exposure != Exposure::Sealed).then(from_afar)?);
        Some(self.obstacles[index?].clone())
    }
}

/// Why bivar cannot tell how `project` is checked, and the tsconfig to blame.
fn unknown_rules<'a>(project: &'a Project, problems: &'a [Problem]) -> Option<(&'a str, String)> {
    let hides_options = |problem: &&Problem| {
        // A file that `files` or `references` lists in vain leaves the options as they are.
        let is_missing_entry = ["`files` lists", "refers to"].iter().any(|start| problem.message.starts_with(start));
        matches!(problem.kind, ProblemKind::Configuration | ProblemKind::Unreadable)
            && !is_missing_entry
            && project.tsconfig.iter().chain(&project.bases).any(|name| *name == problem.file)
    };
    if let Some(problem) = problems.iter().find(hides_options) {
        return Some((&problem.file, format!("bivar cannot tell this build's options ({})", problem.message)));
    }
    let tsconfig = project.tsconfig.as_ref().filter(|_| !discover::is_modelled(project.load.release))?;
    Some((tsconfig, "bivar does not model this build's release of TypeScript".to_owned()))
}

/// Whether `problem` keeps bivar from judging one of the repository's files that a build compiles.
fn is_skipped_source(program: &Program, problem: &Problem) -> bool {
    matches!(problem.kind, ProblemKind::Syntax | ProblemKind::Limit | ProblemKind::Crash)
        && !problem.file.ends_with(".json")
        && !problem.file.split('/').any(|folder| folder == "node_modules")
        && !program.is_outside_builds(&problem.file)
}

/// Gives `index` to `pending`, to the own files that they import at any distance, and to the globals of their projects.
fn mark_imports(program: &Program, mut pending: Vec<FileId>, index: usize, marks: &mut FxHashMap<FileId, usize>) {
    let projects: FxHashSet<ProjectId> = pending.iter().filter_map(|&file| program.project_of(file)).collect();
    pending.extend(projects.into_iter().flat_map(|project| program.project(project).environment.sources()));
    while let Some(file) = pending.pop() {
        if program.project_of(file).is_some() && !marks.contains_key(&file) {
            marks.insert(file, index);
            pending.extend(program.slot(file).resolutions().iter().filter_map(|resolution| match resolution {
                Resolution::File(target) => Some(*target),
                _ => None,
            }));
        }
    }
}

/// The files that a skipped file with this text may see: those with globals, and those that it may import. Each string
/// in the text is taken for a specifier, which leads to any file or package of that name.
fn possible_imports(program: &Program, text: &str) -> Vec<FileId> {
    let stem = |path: &'_ str| path.rsplit('/').next().and_then(|last| last.split('.').next()).unwrap_or("").to_owned();
    let strings = text.split(['"', '\'']).filter(|text| !text.is_empty() && !text.contains(char::is_whitespace));
    let specifiers: Vec<&str> = strings.map(|text| text.trim_end_matches('/')).collect();
    let stems: FxHashSet<String> = specifiers.iter().map(|specifier| stem(specifier)).collect();
    let packages: FxHashSet<&str> = specifiers.iter().map(|specifier| paths::split_package(specifier).0).collect();
    let is_named = |other: &&SourceFile| {
        let folder = other.name.rsplit_once('/').map_or("", |(folder, _)| folder);
        let package = program.package_of(other.id).map(|package| &*program.repository().package(package).name);
        // `.` and `..` have an empty stem.
        !other.syntax.globals.is_empty()
            || stems.contains(&stem(&other.name))
            || stem(&other.name) == "index" && (stems.contains(&stem(folder)) || stems.contains(""))
            || package.is_some_and(|name| packages.contains(name))
    };
    program.own_files().filter(is_named).map(|other| other.id).collect()
}

/// The templates and host bindings in a file, and the names of the members that other templates bind to.
fn angular_markup(file: &SourceFile) -> Vec<String> {
    // A template calls a pipe by another name than that of its method.
    let mut texts = vec!["transform".to_owned()];
    for decorator in file.nodes().filter(|node| matches!(node.kind(), Node::Decorator { .. })) {
        let is_binding = ["@Input", "@Output", "@Host"].iter().any(|name| decorator.text().starts_with(name));
        texts.extend(decorator.parent().name().atom().filter(|_| is_binding).map(|name| name.to_string()));
        for string in decorator.subtree().filter(|it| matches!(it.kind(), Node::String(_) | Node::Template { .. })) {
            let value = string.text().trim_matches(['"', '\'', '`']);
            let is_url = string.parent().name().atom().is_some_and(|name| name.as_str() == "templateUrl");
            let path = file.path.parent().filter(|_| is_url).map(|folder| paths::join(folder, value));
            let template = path.and_then(|path| discover::read_text(&path).ok());
            texts.push(template.map_or_else(|| value.to_owned(), |decoded| decoded.text));
        }
    }
    texts
}
