//! Tests of discovery and loading, on small repositories in temporary folders.

mod crashes;
mod deferring;
mod environments;
mod ownership;
mod resolution;
mod tsconfig;

use std::fs;

use tempfile::TempDir;

use super::{Environment, Program, Resolution, SourceFile};
use crate::discover::{DiscoverError, Project, Settings};
use crate::syntax::{Atom, STACK_BYTES};

const MODULE: &str = "export {};";

struct Repo(TempDir);

impl Repo {
    /// Each file is a path and its text. A text of `-> target` makes a link.
    fn new(files: &[(&str, &str)]) -> Repo {
        let repo = Repo(TempDir::new().unwrap());
        fs::create_dir(repo.0.path().join(".git")).unwrap();
        // Stands in for a TypeScript, so that none on `PATH` has a say.
        repo.install("5.9.3").add(files)
    }

    fn add(self, files: &[(&str, &str)]) -> Repo {
        for (name, text) in files {
            let path = self.0.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            match text.strip_prefix("-> ") {
                #[cfg(unix)]
                Some(target) => std::os::unix::fs::symlink(target, path).unwrap(),
                _ => fs::write(path, text).unwrap(),
            }
        }
        self
    }

    fn install(self, version: &str) -> Repo {
        self.add(&[
            ("node_modules/typescript/package.json", &format!(r#"{{"name": "typescript", "version": "{version}"}}"#)),
            ("node_modules/typescript/lib/lib.es5.d.ts", "interface Array<T> {}"),
            ("node_modules/typescript/lib/lib.d.ts", r#"/// <reference lib="es5" />"#),
            ("node_modules/typescript/lib/lib.esnext.full.d.ts", r#"/// <reference lib="es5" />"#),
        ])
    }

    /// `settings.path` is relative to the repository.
    fn try_load(&self, settings: Settings) -> Result<Program, DiscoverError> {
        let settings = Settings { path: self.0.path().join(&settings.path), ..settings };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).stack_size(STACK_BYTES).build().unwrap();
        pool.install(|| Program::load(&settings, &|| {}))
    }

    fn load_at(&self, path: &str) -> Program {
        self.try_load(Settings { path: path.into(), ..Settings::default() }).unwrap()
    }

    fn load(&self) -> Program {
        self.load_at(".")
    }
}

impl Program {
    fn files(&self) -> Vec<&SourceFile> {
        self.slots().iter().map(|slot| slot.file()).collect()
    }

    fn named(&self, name: &str) -> &SourceFile {
        self.files().into_iter().find(|file| file.name == name).unwrap_or_else(|| panic!("{name} is not loaded"))
    }

    /// Where each import of a file leads.
    fn imports(&self, name: &str) -> Vec<&str> {
        let describe = |resolution: &Resolution| match *resolution {
            Resolution::File(file) => &*self.file(file).name,
            Resolution::Untyped => "untyped",
            Resolution::Missing => "missing",
        };
        self.named(name).resolutions.iter().map(describe).collect()
    }

    /// A line for each audited project, with its files.
    fn outline(&self) -> Vec<String> {
        let line = |project: super::AuditedProject<'_>| {
            let files: Vec<&str> = project.files.iter().map(|&file| &*self.file(file).name).collect();
            format!("{}: {}", self.repository().project(project.id).name, files.join(" "))
        };
        self.projects().map(line).collect()
    }

    fn owner(&self, name: &str) -> &Project {
        self.repository().project(self.project_of(self.named(name).id).unwrap())
    }

    fn environment(&self, name: &str) -> Environment<'_> {
        self.projects().find(|project| project.files.contains(&self.named(name).id)).unwrap().environment
    }

    /// The files that declare `global`, as the project of `name` sees it.
    fn declarers(&self, name: &str, global: &str) -> Vec<&str> {
        self.environment(name).global(Atom::new(global)).iter().map(|part| &*part.file.name).collect()
    }

    fn complaints(&self) -> Vec<String> {
        self.problems().iter().map(|problem| format!("{}: {}", problem.file, problem.message)).collect()
    }
}

fn importing(specifiers: &[&str]) -> String {
    specifiers.iter().map(|specifier| format!("export * from '{specifier}';\n")).collect()
}
