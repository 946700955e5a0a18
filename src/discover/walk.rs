//! Walks the repository in parallel, honouring `.gitignore`.
//!
//! Git's global and per-clone exclude files are left out, so that two checkouts of one commit give the same result.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::disk::{Disk, DiskFile, Entry, Folder, Kind};
use super::{Problem, ProblemKind, ReadError, jsconfig, paths};

/// Package managers' folders, which the wildcards of a tsconfig skip too.
pub const PACKAGE_FOLDERS: [&str; 3] = [paths::NODE_MODULES, "bower_components", "jspm_packages"];
const TOOL_FOLDERS: [&str; 6] = [".git", ".hg", ".svn", ".jj", ".yarn", ".pnpm-store"];
const NOT_AUDITED: [&str; 5] = ["js", "jsx", "mjs", "cjs", "astro"];

/// What a walk met. The order is the same on every run.
#[derive(Default)]
pub struct Walk {
    pub sources: Vec<DiskFile>,
    /// Code that bivar does not read, with its extension.
    pub others: Vec<(Folder, PathBuf, &'static str)>,
    pub configs: Vec<(Folder, String)>,
    /// Folders with a `package.json` or a workspace file.
    pub manifests: Vec<Folder>,
    pub problems: Vec<(Folder, Problem)>,
    /// Where links lead.
    links: Vec<Entry>,
}

/// The `.gitignore` files in force, innermost first.
struct Rules<'r> {
    matcher: &'r Gitignore,
    outer: Option<&'r Rules<'r>>,
}

struct Walker<'d> {
    disk: &'d Disk,
    root: Folder,
    /// Folders that an earlier round has covered.
    covered: Vec<Folder>,
}

/// Walks `top`, and whatever links lead to outside it.
pub fn walk(disk: &Disk, top: Folder) -> Walk {
    let mut walker = Walker { disk, root: disk.root(), covered: Vec::new() };
    let repository = disk.ancestors(top).position(|folder| disk.entry(folder, ".git").is_some());
    let above: Vec<Folder> = disk.ancestors(top).skip(1).take(repository.unwrap_or(0)).collect();
    let mut walk = walker.descend(&above, top, None);
    walker.covered.push(top);
    let mut linked_files = FxHashSet::default();
    while let Some(entry) = walk.links.pop() {
        let folder = match entry {
            Entry::File(file) => disk.folder_of(file),
            Entry::Folder(folder) => folder,
        };
        if disk.is_installed(folder) || walker.covered.iter().any(|&outer| disk.contains(outer, folder)) {
            continue;
        }
        match entry {
            Entry::File(file) => walk.sources.extend(linked_files.insert(file).then_some(file)),
            Entry::Folder(folder) => {
                walk.absorb(walker.visit(folder, None));
                walker.covered.push(folder);
            }
        }
    }
    if !linked_files.is_empty() {
        let mut seen = FxHashSet::default();
        walk.sources.retain(|&file| seen.insert(file));
    }
    walk
}

impl Walk {
    fn absorb(&mut self, other: Walk) {
        self.sources.extend(other.sources);
        self.others.extend(other.others);
        self.configs.extend(other.configs);
        self.manifests.extend(other.manifests);
        self.problems.extend(other.problems);
        self.links.extend(other.links);
    }
}

impl Rules<'_> {
    fn ignores(&self, path: &Path, kind: Kind) -> bool {
        let verdict = self.matcher.matched(path, kind == Kind::Folder);
        verdict.is_ignore() || verdict.is_none() && self.outer.is_some_and(|outer| outer.ignores(path, kind))
    }
}

impl Walker<'_> {
    /// Gathers the rules of the folders `above` the top, which are listed innermost first, and then walks it.
    fn descend(&self, above: &[Folder], top: Folder, outer: Option<&Rules<'_>>) -> Walk {
        let folder = above.last().copied().unwrap_or(top);
        let outer = outer.filter(|rules| !rules.ignores(self.disk.path(folder), Kind::Folder));
        let Some((_, inner)) = above.split_last() else { return self.visit(top, outer) };
        let matcher = self.gitignore(folder);
        self.descend(inner, top, matcher.as_ref().map(|matcher| Rules { matcher, outer }).as_ref().or(outer))
    }

    fn gitignore(&self, folder: Folder) -> Option<Gitignore> {
        let text = self.disk.read(self.disk.file(folder, ".gitignore")?).ok()?;
        let mut builder = GitignoreBuilder::new(self.disk.path(folder));
        for line in text.split(['\n', '\r']) {
            // Git skips a malformed pattern too.
            let _ = builder.add_line(None, line);
        }
        builder.build().ok()
    }

    fn visit(&self, folder: Folder, outer: Option<&Rules<'_>>) -> Walk {
        let (disk, mut walk) = (self.disk, Walk::default());
        let listing = disk.list(folder).unwrap_or_else(|error| {
            self.complain(&mut walk, folder, disk.path(folder), format!("cannot be listed: {error}"));
            &[]
        });
        let matcher = self.gitignore(folder);
        let own_rules = matcher.as_ref().map(|matcher| Rules { matcher, outer });
        let rules = own_rules.as_ref().or(outer);
        let is_ignored =
            |name: &OsStr, kind| rules.is_some_and(|rules| rules.ignores(&disk.path(folder).join(name), kind));
        let mut subfolders = Vec::new();
        for (name, kind) in listing {
            let text = name.to_string_lossy();
            let is_skipped =
                || PACKAGE_FOLDERS.contains(&&*text) || TOOL_FOLDERS.contains(&&*text) || is_ignored(name, *kind);
            if *kind == Kind::Folder {
                let Some(child) = disk.subfolder(folder, name).filter(|child| !self.covered.contains(child)) else {
                    continue;
                };
                match is_skipped() {
                    false => subfolders.push((child, rules)),
                    // Naming an ignored folder overrules the rules that ignore it.
                    true if disk.contains(child, self.root) => subfolders.push((child, None)),
                    true => {}
                }
                continue;
            }
            let is_config = (text.starts_with("tsconfig") || text == jsconfig::JSCONFIG) && text.ends_with(".json");
            let extension = text.rsplit_once('.').map(|(_, extension)| extension);
            let other = NOT_AUDITED.into_iter().find(|&known| Some(known) == extension && !text.starts_with(".pnp."));
            if matches!(&*text, "package.json" | "pnpm-workspace.yaml") && walk.manifests.is_empty() {
                walk.manifests.push(folder);
            }
            if !(is_config || other.is_some() || paths::is_source(&text) || *kind == Kind::Link) || is_skipped() {
                continue;
            }
            let path = || disk.path(folder).join(name);
            if let Some(extension) = other {
                walk.others.push((folder, path(), extension));
                continue;
            }
            match disk.entry(folder, name) {
                Some(Entry::File(_)) if is_config => walk.configs.push((folder, text.into_owned())),
                Some(Entry::File(file)) if *kind == Kind::File => walk.sources.push(file),
                Some(Entry::Folder(target)) if disk.contains(target, folder) => {
                    self.complain(
                        &mut walk,
                        folder,
                        &path(),
                        "is a symlink loop: it leads to a folder that holds it".to_owned(),
                    );
                }
                Some(Entry::File(file)) if !paths::is_source(&disk.file_name(file)) => {}
                Some(target) => walk.links.push(target),
                None => {
                    let message = match std::fs::metadata(path()) {
                        Ok(_) => ReadError::Irregular.to_string(),
                        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                            "is a symlink to nothing".to_owned()
                        }
                        Err(error) if error.kind() == std::io::ErrorKind::PermissionDenied => {
                            ReadError::Io(error).to_string()
                        }
                        Err(_) => {
                            self.complain(
                                &mut walk,
                                folder,
                                &path(),
                                "is a symlink loop: it never reaches a file".to_owned(),
                            );
                            continue;
                        }
                    };
                    if is_config || paths::is_source(&text) {
                        self.complain(&mut walk, folder, &path(), message);
                    }
                }
            }
        }
        let below: Vec<Walk> = subfolders.into_par_iter().map(|(child, rules)| self.visit(child, rules)).collect();
        below.into_iter().for_each(|other| walk.absorb(other));
        walk
    }

    fn complain(&self, walk: &mut Walk, folder: Folder, path: &Path, message: String) {
        let problem = Problem { file: self.disk.name(path), position: None, kind: ProblemKind::Unreadable, message };
        walk.problems.push((folder, problem));
    }
}
