//! Leads from the build output of the repository's own packages to its sources, whether or not it has been built.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Lookup, Want, files};
use crate::discover::{DiskFile, Folder, Layout, ProjectId, paths};

/// Where bundlers are told to write, by custom. Their configuration is code, which bivar does not run.
const BUILD_FOLDERS: [&str; 15] = [
    "lib", "dist", "build", "out", "esm", "es", "cjs", "mjs", "umd", "commonjs", "module", "types", "typings", "dts",
    "src",
];
const SOURCE_FOLDERS: [&str; 2] = ["src", "source"];
const SOURCE_ENDINGS: [&str; 9] =
    [".ts", ".tsx", ".mts", ".cts", "/index.ts", "/index.tsx", "/index.mts", ".d.ts", "/index.d.ts"];

/// Every `outDir` and `declarationDir`, with the projects that write to it.
pub struct Outputs<'l> {
    writers: FxHashMap<&'l Path, Vec<ProjectId>>,
    /// For each project, the folder that holds all of its sources.
    common_folders: Vec<OnceLock<Option<Folder>>>,
}

impl<'l> Outputs<'l> {
    pub fn new(layout: &'l Layout) -> Outputs<'l> {
        let mut writers: FxHashMap<&Path, Vec<ProjectId>> = FxHashMap::default();
        for (plan, id) in layout.plans.iter().zip((0..).map(ProjectId)).filter(|(plan, _)| plan.parent.is_none()) {
            for output in
                plan.options.outputs.iter().filter(|output| !layout.disk.path(plan.options.folder).starts_with(output))
            {
                writers.entry(output).or_default().push(id);
            }
        }
        Outputs { writers, common_folders: layout.plans.iter().map(|_| OnceLock::new()).collect() }
    }
}

fn is_build_folder(name: &str) -> bool {
    // `dist-types`, `lib_esm`, `es2015` and `esm5` too.
    let word = name.split(['-', '_', '.']).next().unwrap_or(name).trim_end_matches(|char: char| char.is_ascii_digit());
    BUILD_FOLDERS.contains(&word)
}

impl Lookup<'_> {
    /// The source that `path` is built from, if it is build output; else what was `found` there.
    pub(super) fn or_source(self, found: Option<DiskFile>, from: Folder, path: &Path) -> Option<DiskFile> {
        let (disk, layout) = (self.disk, self.resolver.layout);
        let is_final = |file| disk.is_installed(disk.folder_of(file)) || !paths::is_declaration(&disk.file_name(file));
        if self.want == Want::Script || !self.finds_sources || found.map_or(disk.is_installed(from), is_final) {
            return found;
        }
        let path =
            found.map_or_else(|| paths::normalize(&disk.path(from).join(path)), |file| disk.file_path(file).to_owned());
        let is_handwritten = found.is_some_and(|file| layout.sources.contains_key(&file));
        let customary = || (!is_handwritten).then(|| self.customary_source(from, &path))?;
        self.configured_source(&path).or_else(customary).or(found)
    }

    /// Whether a script of `package` stands in a build folder.
    pub(super) fn is_built(self, package: Folder, script: DiskFile) -> bool {
        let within = self.disk.file_path(script).strip_prefix(self.disk.path(package)).ok().and_then(Path::parent);
        within
            .and_then(|folder| folder.iter().next()?.to_str())
            .is_some_and(|name| name != "src" && is_build_folder(name))
    }

    /// The source of an entry point whose file has a name of the bundler's choosing.
    pub(super) fn unbuilt(self, package: Folder, subpath: &str) -> Option<DiskFile> {
        let declared =
            self.disk.manifest(package).and_then(|manifest| manifest.text("source")).filter(|_| subpath.is_empty());
        let stems: &[&str] = if subpath.is_empty() { &["index", "main", "public-api"] } else { &[subpath] };
        declared.and_then(|source| self.source(package, Path::new(source))).or_else(|| {
            SOURCE_FOLDERS
                .iter()
                .chain(&["."])
                .find_map(|folder| stems.iter().find_map(|stem| self.source(package, &Path::new(folder).join(stem))))
        })
    }

    fn configured_source(self, path: &Path) -> Option<DiskFile> {
        let (outputs, layout) = (&self.resolver.outputs, self.resolver.layout);
        let (output, writers) = path.ancestors().find_map(|folder| Some((folder, outputs.writers.get(folder)?)))?;
        let rest = path.strip_prefix(output).ok()?;
        writers.iter().find_map(|&project| {
            let options = &layout.plan(project).options;
            // Without `rootDir`, the release and `composite` decide between the other two.
            let roots = match &options.root_dir {
                Some(root) => [self.disk.subfolder(options.folder, root), None],
                None => [
                    *outputs.common_folders[project.0 as usize].get_or_init(|| self.common_folder(project)),
                    Some(options.folder),
                ],
            };
            roots.into_iter().flatten().find_map(|root| self.source(root, rest))
        })
    }

    fn common_folder(self, project: ProjectId) -> Option<Folder> {
        let disk = self.disk;
        let sources = self
            .resolver
            .layout
            .plan(project)
            .roots
            .iter()
            .filter(|&&file| !paths::is_declaration(&disk.file_name(file)));
        let folders = sources.map(|&file| disk.folder_of(file));
        folders.reduce(|common, folder| {
            disk.ancestors(common).find(|&above| disk.contains(above, folder)).unwrap_or(common)
        })
    }

    /// `dist/esm/a.js` is taken to come from `src/esm/a.ts` or else `src/a.ts`.
    fn customary_source(self, from: Folder, path: &Path) -> Option<DiskFile> {
        let existing = path.ancestors().find_map(|folder| self.disk.subfolder(from, folder))?;
        let package = self.resolver.layout.package_folder(existing);
        let mut rest =
            path.strip_prefix(self.disk.path(package)).ok().filter(|_| !self.disk.is_installed(existing))?.iter();
        rest.next()?.to_str().filter(|&name| name != "src" && is_build_folder(name))?;
        loop {
            let in_folder = |name| self.source(self.disk.subfolder(package, name)?, rest.as_path());
            if let Some(file) = SOURCE_FOLDERS.into_iter().find_map(in_folder) {
                return Some(file);
            }
            rest.next()?.to_str().filter(|name| is_build_folder(name))?;
        }
    }

    /// The source below `folder` that would compile to `path`.
    fn source(self, folder: Folder, path: &Path) -> Option<DiskFile> {
        let stem = files::stem(path.to_str()?);
        let stem = if stem.is_empty() { Path::new(".").to_owned() } else { PathBuf::from(stem) };
        let json = || self.file(folder, path).filter(|_| path.extension().is_some_and(|extension| extension == "json"));
        let with_ending = |ending: &&str| {
            let mut path = stem.clone().into_os_string();
            path.push(ending);
            self.disk.find(folder, path)?.file()
        };
        SOURCE_ENDINGS.iter().find_map(with_ending).or_else(json)
    }
}
