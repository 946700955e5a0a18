//! Finds the file that a path stands for: by its extensions, by a `package.json`, or by `index`.

use std::path::Path;

use super::{Lookup, Want};
use crate::discover::{DiskFile, Folder, paths};

/// The extensions that a specifier may be written with, each with those that are tried in its place.
const SUBSTITUTES: [(&[&str], Extensions); 4] = [
    (&[".d.ts", ".ts", ".js"], PLAIN),
    (&[".tsx", ".jsx"], Extensions { types: &[".tsx", ".ts", ".d.ts"], scripts: &[".jsx", ".js"] }),
    (&[".d.mts", ".mts", ".mjs"], Extensions { types: &[".mts", ".d.mts"], scripts: &[".mjs"] }),
    (&[".d.cts", ".cts", ".cjs"], Extensions { types: &[".cts", ".d.cts"], scripts: &[".cjs"] }),
];
const PLAIN: Extensions = Extensions { types: &[".ts", ".tsx", ".d.ts"], scripts: &[".js", ".jsx"] };

#[derive(Clone, Copy)]
struct Extensions {
    types: &'static [&'static str],
    scripts: &'static [&'static str],
}

/// A file's name without its TypeScript or JavaScript extension.
pub fn stem(name: &str) -> &str {
    split(name).map_or(name, |(stem, _)| stem)
}

fn split(name: &str) -> Option<(&str, Extensions)> {
    SUBSTITUTES
        .iter()
        .find_map(|(written, tried)| Some((written.iter().find_map(|end| name.strip_suffix(end))?, *tried)))
}

impl Lookup<'_> {
    /// `path` as a file or else as a folder. Build output gives way to its source.
    pub(super) fn load(self, from: Folder, path: &Path) -> Option<DiskFile> {
        let found = self.file(from, path).or_else(|| self.folder(self.disk.subfolder(from, path)?));
        self.or_source(found, from, path)
    }

    /// A target of `paths` or `typesVersions`. One that names a declaration file gets that, even with a source beside it.
    pub(super) fn load_target(self, from: Folder, path: &Path) -> Option<DiskFile> {
        let is_exact = self.want == Want::Types && path.to_str().is_some_and(paths::is_declaration);
        match is_exact.then(|| self.disk.find(from, path)?.file()).flatten() {
            Some(file) => self.or_source(Some(file), from, path),
            None => self.load(from, path),
        }
    }

    pub(super) fn folder(self, folder: Folder) -> Option<DiskFile> {
        let index = || self.file(folder, Path::new("index"));
        let Some(manifest) = self.disk.manifest(folder) else { return index() };
        let fields: &[&str] = if self.want == Want::Types { &["typings", "types", "main"] } else { &["main"] };
        let entry = fields.iter().find_map(|field| manifest.text(field)).map(|entry| entry.trim_start_matches("./"));
        let versioned = manifest.versioned_paths(self.options.release).map(|map| map.targets(entry.unwrap_or("index")));
        let mut entries = versioned.iter().flatten().map(String::as_str).chain(entry);
        entries.find_map(|entry| self.entry(folder, entry)).or_else(index)
    }

    /// A path that a manifest gives. It leads to no further manifest, so that `"main": "."` ends.
    pub(super) fn entry(self, package: Folder, entry: &str) -> Option<DiskFile> {
        let path = Path::new(entry);
        let exact =
            || self.disk.find(package, path)?.file().filter(|_| self.want == Want::Types && paths::is_source(entry));
        let found = exact().or_else(|| self.file(package, path)).or_else(|| self.file(package, &path.join("index")));
        self.or_source(found, package, path)
    }

    pub(super) fn file(self, from: Folder, path: &Path) -> Option<DiskFile> {
        let name = path.file_name()?.to_str()?;
        // `./a/` and `./a/.` can only be folders.
        if !path.as_os_str().as_encoded_bytes().ends_with(name.as_bytes()) {
            return None;
        }
        let folder = self.disk.subfolder(from, path.parent()?)?;
        let with = |stem: &str, extension: &str| {
            self.options
                .module_suffixes
                .iter()
                .find_map(|suffix| self.disk.file(folder, &[stem, suffix, extension].concat()))
        };
        let with_any = |(stem, extensions): (&str, Extensions)| {
            let tried = if self.want == Want::Types { extensions.types } else { extensions.scripts };
            tried.iter().find_map(|extension| with(stem, extension))
        };
        split(name).and_then(with_any).or_else(|| with_any((name, PLAIN))).or_else(|| {
            let (stem, extension) = name.rsplit_once('.').filter(|_| self.want == Want::Types)?;
            let json = || (extension == "json" && self.options.resolves_json).then(|| with(stem, ".json"))?;
            let component = || matches!(extension, "vue" | "svelte").then(|| self.disk.file(folder, name))?;
            with(stem, &format!(".d.{extension}.ts")).or_else(json).or_else(component)
        })
    }
}
