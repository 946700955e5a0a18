//! Resolves what one file imports and refers to, under one project's options.

use super::Origin;
use super::deferred::Content;
use super::resolve::{Format, Resolver, Target};
use crate::discover::{DiskFile, Folder, Layout, LoadOptions, ModuleKind, ProjectId};
use crate::syntax::{Atom, ImportMode, Reference, Request};

/// A file as it comes from a worker, before files are numbered.
pub struct Loaded {
    pub file: DiskFile,
    pub origin: Origin,
    pub text: String,
    pub content: Content,
    /// The project under whose options it was read and linked.
    pub governor: ProjectId,
    pub links: Links,
    pub is_esm: bool,
}

/// Where a file leads.
#[derive(Clone, PartialEq, Eq)]
pub struct Links {
    /// Parallel to its requests.
    pub targets: Vec<Target>,
    /// Parallel to its references. A `lib` reference leads somewhere only within the standard library.
    pub references: Vec<Option<DiskFile>>,
    pub jsx_runtime: Option<(Atom, Target)>,
}

impl Links {
    /// References come first, as they do for the compiler.
    pub fn all(&self) -> impl Iterator<Item = Target> {
        let references = self.references.iter().flatten().map(|&file| Target::File(file));
        references.chain(self.jsx_runtime.map(|(_, target)| target)).chain(self.targets.iter().copied())
    }

    pub fn files(&self) -> impl Iterator<Item = DiskFile> {
        self.all().filter_map(Target::file)
    }
}

pub struct Linker<'l> {
    pub layout: &'l Layout,
    pub resolver: Resolver<'l>,
}

impl Linker<'_> {
    pub fn link(&self, project: ProjectId, file: DiskFile, text: &str, content: &Content) -> Links {
        let (disk, options) = (&self.layout.disk, &self.layout.plan(project).options);
        let (name, folder) = (disk.file_name(file), disk.folder_of(file));
        let fallback = if options.module == ModuleKind::CommonJs { Format::Require } else { Format::Import };
        let format = self.declared_format(&name, folder, options).unwrap_or(fallback);
        let resolve = |request: &Request| {
            let format = match request.mode {
                ImportMode::Require => Format::Require,
                ImportMode::Import => Format::Import,
                // Other kinds of module turn `import()` into whatever their other imports become.
                ImportMode::Call if options.module == ModuleKind::Node => Format::Import,
                ImportMode::Call | ImportMode::OfFile => format,
            };
            let target = self.resolver.module(project, folder, request.specifier, format);
            // The comment says that the build output has no types, whatever its source has.
            let is_untyped = target.file().is_some()
                && expects_error(text, request.start)
                && self.resolver.as_built(project, folder, request.specifier, format).is_none();
            if is_untyped { Target::Untyped } else { target }
        };
        let follow = |reference: &Reference| match reference {
            Reference::Path(path) => self.resolver.path_reference(project, folder, path),
            Reference::Types(name) => self.resolver.types_reference(project, folder, name),
            Reference::Lib(_) => None,
        };
        let jsx_source = (content.lowered().and_then(|syntax| syntax.jsx_import_source.as_ref()))
            .or(options.jsx_import_source.as_ref())
            .filter(|_| name.ends_with(".tsx") || content.lowered().is_some_and(|syntax| syntax.has_jsx));
        let jsx_specifier = jsx_source.map(|source| Atom::new(&format!("{source}/{}", options.jsx_runtime)));
        Links {
            targets: content.requests().iter().map(resolve).collect(),
            references: content.references().iter().map(follow).collect(),
            jsx_runtime: jsx_specifier.map(|name| (name, self.resolver.module(project, folder, name, format))),
        }
    }

    /// The module format that a file has by its extension or its `package.json`.
    pub fn declared_format(&self, name: &str, folder: Folder, options: &LoadOptions) -> Option<Format> {
        let (disk, is_node) = (&self.layout.disk, options.module == ModuleKind::Node);
        let package_type = || disk.package_scope(folder).and_then(|(_, manifest)| manifest.text("type"));
        match name.rsplit_once('.')?.1 {
            "mts" | "mjs" => Some(Format::Import),
            "cts" | "cjs" => Some(Format::Require),
            _ if !is_node && !disk.is_installed(folder) => None,
            _ => match package_type() {
                Some("module") => Some(Format::Import),
                Some("commonjs") => Some(Format::Require),
                _ => is_node.then_some(Format::Require),
            },
        }
    }
}

/// Whether the line above `offset` is a `@ts-expect-error` comment. A file that is only skimmed has no list of those.
fn expects_error(text: &str, offset: u32) -> bool {
    let above = text.get(..offset as usize).and_then(|before| before.rsplit('\n').nth(1)).unwrap_or_default();
    let comment = above.trim_start().strip_prefix('/').map(|rest| rest.trim_start_matches(['/', '*', ' ', '\t']));
    comment.is_some_and(|comment| comment.starts_with("@ts-expect-error"))
}
