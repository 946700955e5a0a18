//! Expands a tsconfig's `files`, `include` and `exclude` into its root files, in the compiler's order.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::disk::{Disk, DiskFile, Entry, Folder, Kind};
use super::tsconfig::Config;
use super::walk::PACKAGE_FOLDERS;
use super::{Problem, ProblemKind, jsconfig, paths};

const ANY_FOLDERS: &str = "**";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Include,
    Exclude,
}

/// What remains to be matched of some patterns, each as its segments.
type Remainders<'p> = Vec<&'p [String]>;

struct Expansion<'d> {
    disk: &'d Disk,
    allows_js: bool,
    visited: FxHashSet<Folder>,
    files: IndexSet<DiskFile, FxBuildHasher>,
}

/// Like the compiler, this takes no notice of `.gitignore`.
pub fn root_files(disk: &Disk, config: &Config, problems: &mut Vec<Problem>) -> Vec<DiskFile> {
    let allows_js = jsconfig::allows_js(config);
    let mut expansion = Expansion { disk, allows_js, visited: FxHashSet::default(), files: IndexSet::default() };
    let listed = config.file_list("files");
    for path in listed.iter().flatten().filter(|path| is_read(&path.to_string_lossy(), allows_js)) {
        match disk.find(config.folder, path).and_then(Entry::file) {
            Some(file) => _ = expansion.files.insert(file),
            None => {
                let message = format!("`files` lists {}, which was not found", disk.name(path));
                problems.push(config.problem(disk, ProblemKind::Configuration, message));
            }
        }
    }
    let named = expansion.files.len();
    let everything = || listed.is_none().then(|| vec![disk.path(config.folder).to_owned()]);
    let outputs =
        || ["outDir", "declarationDir"].iter().filter_map(|name| config.path_option(name)).flatten().collect();
    let excludes: Vec<Vec<String>> =
        config.file_list("exclude").unwrap_or_else(outputs).iter().map(|path| segments(path)).collect();
    for pattern in config.file_list("include").or_else(everything).unwrap_or_default() {
        expansion.add(config.folder, &pattern, &excludes);
    }
    let files = &expansion.files;
    let is_shadowed = |file| {
        compiled_from(disk, file).any(|source| files.contains(&source))
            || preferred_to(disk, file).any(|other| files.contains(&other))
    };
    files
        .iter()
        .enumerate()
        .filter(|&(index, &file)| index < named || !is_shadowed(file))
        .map(|(_, &file)| file)
        .collect()
}

/// The sources beside a declaration file that it would be the output of.
pub fn compiled_from(disk: &Disk, file: DiskFile) -> impl Iterator<Item = DiskFile> {
    let name = disk.file_name(file);
    let sources = match name.rsplit_once(".d.") {
        Some((stem, "ts")) => vec![format!("{stem}.ts"), format!("{stem}.tsx")],
        Some((stem, extension @ ("mts" | "cts"))) => vec![format!("{stem}.{extension}")],
        _ => Vec::new(),
    };
    sources.into_iter().filter_map(move |name| disk.file(disk.folder_of(file), &name))
}

fn is_read(name: &str, allows_js: bool) -> bool {
    paths::is_source(name) || allows_js && paths::is_script(name)
}

fn segments(path: &Path) -> Vec<String> {
    path.iter().map(|segment| segment.to_string_lossy().into_owned()).collect()
}

fn has_wildcard(segment: &str) -> bool {
    segment.contains(['*', '?'])
}

/// What remains of `patterns` below the entry `name`. An empty remainder is a match.
fn advance<'p>(patterns: &[&'p [String]], name: &str, purpose: Purpose) -> Remainders<'p> {
    // Only a pattern that spells them out includes dot files and package folders.
    let is_hidden = purpose == Purpose::Include && name.starts_with('.');
    let is_foreign = purpose == Purpose::Include && PACKAGE_FOLDERS.contains(&name);
    let mut remainders: Remainders<'p> = Vec::new();
    let mut keep = |rest: &'p [String]| {
        if !remainders.iter().any(|&known| std::ptr::eq(known, rest)) {
            remainders.push(rest);
        }
    };
    for mut pattern in patterns.iter().copied() {
        while let [first, rest @ ..] = pattern {
            if first != ANY_FOLDERS {
                let is_barred = is_foreign || is_hidden && first.starts_with(['*', '?']);
                if first == name || !is_barred && paths::wildcard_matches(first, name) {
                    keep(rest);
                }
                break;
            }
            if !is_hidden && !is_foreign {
                keep(if rest.is_empty() && purpose == Purpose::Exclude { rest } else { pattern });
            }
            pattern = rest;
        }
    }
    remainders
}

fn is_match(remainders: &[&[String]]) -> bool {
    remainders.iter().any(|rest| rest.is_empty())
}

impl Expansion<'_> {
    fn add(&mut self, from: Folder, pattern: &Path, excludes: &[Vec<String>]) {
        // The tsconfig's own folder is literal, whatever characters its path has.
        let shared = pattern.iter().zip(self.disk.path(from)).take_while(|(left, right)| left == right).count();
        let mut base = segments(pattern);
        let literal = shared + base[shared..].iter().take_while(|segment| !has_wildcard(segment)).count();
        let mut rest = base.split_off(literal);
        let mut excludes: Remainders<'_> = excludes.iter().map(Vec::as_slice).collect();
        for name in &base {
            excludes = advance(&excludes, name, Purpose::Exclude);
            if is_match(&excludes) {
                return;
            }
        }
        match self.disk.find(from, pattern.iter().take(literal).collect::<PathBuf>()) {
            Some(Entry::File(file)) if rest.is_empty() && is_read(&self.disk.file_name(file), self.allows_js) => {
                self.files.insert(file);
            }
            Some(Entry::Folder(folder)) => {
                if rest.last().is_none_or(|last| last == ANY_FOLDERS || !last.contains(['.', '*', '?'])) {
                    rest.extend([ANY_FOLDERS.to_owned(), "*".to_owned()]);
                }
                self.visited.clear();
                self.visit(folder, &[&rest], &excludes);
            }
            _ => {}
        }
    }

    fn visit(&mut self, folder: Folder, includes: &[&[String]], excludes: &[&[String]]) {
        let disk = self.disk;
        if !self.visited.insert(folder) {
            return;
        }
        let mut subfolders = Vec::new();
        for (name, kind) in disk.list(folder).unwrap_or_default() {
            let text = name.to_string_lossy();
            // Only a pattern that spells it out includes a minified script.
            let names_minified =
                || includes.iter().any(|rest| rest.last().is_some_and(|last| last.ends_with(".min.js")));
            let is_wanted = is_read(&text, self.allows_js) && (!text.ends_with(".min.js") || names_minified());
            if *kind == Kind::File && !is_wanted {
                continue;
            }
            let includes = advance(includes, &text, Purpose::Include);
            let excludes = advance(excludes, &text, Purpose::Exclude);
            if includes.is_empty() || is_match(&excludes) {
                continue;
            }
            match disk.entry(folder, name) {
                Some(Entry::File(file)) if is_match(&includes) && is_wanted => {
                    self.files.insert(file);
                }
                Some(Entry::Folder(child)) if !disk.contains(child, folder) => {
                    subfolders.push((child, includes, excludes));
                }
                _ => {}
            }
        }
        for (child, includes, excludes) in subfolders {
            self.visit(child, &includes, &excludes);
        }
    }
}

/// The files beside `file` that a wildcard takes in its place. `a.d.ts` is not one for `a.js`.
pub fn preferred_to(disk: &Disk, file: DiskFile) -> impl Iterator<Item = DiskFile> {
    let name = disk.file_name(file);
    let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
    let others: &[&str] = match extension {
        "tsx" => &["ts"],
        "js" => &["ts", "tsx"],
        "jsx" => &["ts", "tsx", "js"],
        "mjs" => &["mts", "d.mts"],
        "cjs" => &["cts", "d.cts"],
        _ => &[],
    };
    let stem = stem.to_owned();
    others.iter().filter_map(move |extension| disk.file(disk.folder_of(file), &format!("{stem}.{extension}")))
}
