//! Reads a tsconfig and those that it extends. A broken one is a problem, and counts as empty.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::disk::{Disk, DiskFile, Entry, Folder, lock};
use super::json::{self, JsonError, Object};
use super::manifest::{Conditions, PathMap};
use super::typescript::FALLBACK_RELEASE;
use super::workspace::Workspace;
use super::{Override, Problem, ProblemKind, paths};

const MAX_EXTENDS_DEPTH: usize = 100;
const CONFIG_DIR: &str = "${configDir}";

/// One file of an `extends` chain.
#[derive(Default)]
struct Layer {
    fields: Object,
    paths: Arc<PathMap>,
    error: Option<JsonError>,
}

pub struct Config {
    pub folder: Folder,
    pub path: PathBuf,
    /// The files that it extends, directly or not.
    pub bases: Vec<DiskFile>,
    pub problems: Vec<Problem>,
    /// The first problem that keeps some of its options from being known: a file that does not parse, or is not there.
    pub unknown_options: Option<Problem>,
    /// Each with the folder that its paths start from. The first to set a field wins.
    layers: Vec<(PathBuf, Arc<Layer>)>,
    /// `--with`, which wins over them all.
    overrides: (PathBuf, Arc<Layer>),
}

pub struct ConfigReader<'d> {
    disk: &'d Disk,
    workspace: &'d Workspace,
    layers: Mutex<FxHashMap<DiskFile, Arc<Layer>>>,
    overrides: Arc<Layer>,
}

impl<'d> ConfigReader<'d> {
    pub fn new(disk: &'d Disk, workspace: &'d Workspace, overrides: &[Override]) -> ConfigReader<'d> {
        let overrides = Layer::of_options(overrides.iter().map(Override::entry).collect());
        ConfigReader { disk, workspace, layers: Mutex::default(), overrides }
    }

    fn empty(&self, folder: Folder, name: &str) -> Config {
        let (path, overrides) = (self.disk.path(folder).join(name), (PathBuf::new(), Arc::clone(&self.overrides)));
        Config {
            folder,
            path,
            bases: Vec::new(),
            problems: Vec::new(),
            unknown_options: None,
            layers: Vec::new(),
            overrides,
        }
    }

    /// A tsconfig that stands on no disk.
    pub fn of_options(&self, folder: Folder, options: Value) -> Config {
        let layers = vec![(self.disk.path(folder).to_owned(), Layer::of_options(options))];
        Config { layers, ..self.empty(folder, "tsconfig.json") }
    }

    /// Paths in a tsconfig that is a link start from the link's `folder`.
    pub fn read(&self, folder: Folder, name: &str) -> Config {
        let mut config = self.empty(folder, name);
        if let Some(file) = self.disk.file(folder, name) {
            self.add_layers(&mut config, self.disk.path(folder), file, &mut Vec::new());
        }
        config
    }

    /// `folder` is the one through which `file` was reached. Links in it are not followed, as in the compiler.
    fn add_layers(&self, config: &mut Config, folder: &Path, file: DiskFile, chain: &mut Vec<DiskFile>) {
        let layer = self.layer(file);
        let name = |file| self.disk.name(self.disk.file_path(file));
        layer.error.iter().for_each(|error| config.lose_options(error.problem(name(file))));
        config.layers.push((folder.to_owned(), Arc::clone(&layer)));
        let complaint =
            |message| Problem { file: name(file), position: None, kind: ProblemKind::Configuration, message };
        for (field, is_valid, shape) in [
            ("compilerOptions", Value::is_object as fn(&Value) -> bool, "an object"),
            ("extends", |value| value.is_string() || value.is_array(), "a string or an array"),
            ("files", Value::is_array, "an array"),
            ("include", Value::is_array, "an array"),
            ("exclude", Value::is_array, "an array"),
            ("references", Value::is_array, "an array"),
        ] {
            if layer.fields.get(field).is_some_and(|value| !value.is_null() && !is_valid(value)) {
                config.problems.push(complaint(format!("`{field}` must be {shape}")));
            }
        }
        chain.push(file);
        for specifier in layer.fields.get("extends").into_iter().flat_map(json::strings).rev() {
            match self.find_base(folder, &specifier.replace('\\', "/")) {
                None => config.lose_options(complaint(format!("extends `{specifier}`, which was not found"))),
                Some((base, _)) if chain.contains(&base) => {
                    let cycle: Vec<String> =
                        chain.iter().skip_while(|&&link| link != base).chain([&base]).map(|&link| name(link)).collect();
                    config.problems.push(complaint(format!("`extends` forms a cycle: {}", cycle.join(" -> "))));
                }
                Some(_) if chain.len() >= MAX_EXTENDS_DEPTH => {
                    config
                        .problems
                        .push(complaint(format!("`extends` is nested past the limit of {MAX_EXTENDS_DEPTH}")));
                }
                Some((base, _)) if config.bases.contains(&base) => {}
                Some((base, folder)) => {
                    config.bases.push(base);
                    self.add_layers(config, &folder, base, chain);
                }
            }
        }
        chain.pop();
    }

    fn layer(&self, file: DiskFile) -> Arc<Layer> {
        if let Some(layer) = lock(&self.layers).get(&file) {
            return Arc::clone(layer);
        }
        let layer = Arc::new(match json::parse_object(self.disk.read(file)) {
            Ok(fields) => {
                let table = fields.get("compilerOptions").and_then(|options| options.get("paths")?.as_object());
                Layer { paths: Arc::new(table.map(PathMap::new).unwrap_or_default()), fields, error: None }
            }
            Err(error) => Layer { error: Some(error), ..Layer::default() },
        });
        lock(&self.layers).insert(file, Arc::clone(&layer));
        layer
    }

    /// The file, and the folder that its own paths start from.
    fn find_base(&self, from: &Path, specifier: &str) -> Option<(DiskFile, PathBuf)> {
        let disk = self.disk;
        let in_folder = |folder: Folder, path: &str| {
            let file = |path: &str| disk.find(folder, path).and_then(Entry::file);
            file(path)
                .or_else(|| file(&format!("{path}.json")))
                .or_else(|| disk.file(disk.subfolder(folder, path)?, "tsconfig.json"))
        };
        if paths::is_relative(specifier) {
            let candidates = ["", ".json", "/tsconfig.json"].map(|end| paths::join(from, &format!("{specifier}{end}")));
            let find = |path: &PathBuf| Some((disk.find(disk.root(), path)?.file()?, path.parent()?.to_owned()));
            return candidates.iter().find_map(find);
        }
        let from = disk.subfolder(disk.root(), from)?;
        let (name, subpath) = paths::split_package(specifier);
        let conditions = Conditions { names: &["require", "types", "node"], release: FALLBACK_RELEASE };
        self.workspace.locate(disk, from, name).find_map(|package| {
            let manifest = disk.manifest(package);
            let exported = manifest.map(|manifest| manifest.exported(subpath, conditions)).unwrap_or_default();
            let main = manifest.and_then(|manifest| manifest.text("tsconfig")).filter(|_| subpath.is_empty());
            let exported = exported.iter().map(String::as_str).filter(|target| target.ends_with(".json"));
            let file = exported.chain(main).chain([subpath]).find_map(|target| in_folder(package, target))?;
            Some((file, disk.path(disk.folder_of(file)).to_owned()))
        })
    }
}

impl Layer {
    fn of_options(options: Value) -> Arc<Layer> {
        Arc::new(Layer { fields: Object::from_iter([("compilerOptions".to_owned(), options)]), ..Layer::default() })
    }

    fn option(&self, name: &str) -> Option<&Value> {
        self.fields.get("compilerOptions")?.get(name)
    }
}

impl Config {
    fn lose_options(&mut self, problem: Problem) {
        self.unknown_options.get_or_insert_with(|| problem.clone());
        self.problems.push(problem);
    }

    /// The tsconfig as `tsc --strict` sees it.
    pub fn with_strict(&self) -> Config {
        let strict = Layer::of_options(serde_json::json!({ "strict": true }));
        Config {
            folder: self.folder,
            path: self.path.clone(),
            bases: Vec::new(),
            problems: Vec::new(),
            unknown_options: None,
            layers: [(PathBuf::new(), strict)].into_iter().chain(self.layers.iter().cloned()).collect(),
            overrides: self.overrides.clone(),
        }
    }

    /// Whether it has `contentMappers`, which may leave their extensions to the mapper.
    pub fn has_content_mappers(&self) -> bool {
        !self.content_mappers().is_empty()
    }

    fn content_mappers(&self) -> &[Value] {
        let mappers = self.layers.iter().find_map(|(_, layer)| layer.fields.get("contentMappers")?.as_array());
        mappers.map_or(&[], Vec::as_slice)
    }

    /// A flag as the files have it, whatever `--with` says.
    pub fn written_flag(&self, name: &str) -> Option<bool> {
        self.layers.iter().find_map(|(_, layer)| layer.option(name))?.as_bool()
    }

    /// A compiler option. `null` unsets what a base has set.
    pub fn option(&self, name: &str) -> Option<&Value> {
        self.placed_option(name).map(|(_, value)| value)
    }

    /// A compiler option that is a path or a list of paths.
    pub fn path_option(&self, name: &str) -> Option<Vec<PathBuf>> {
        self.placed_option(name).map(|(layer, value)| self.absolute(layer, value))
    }

    /// `paths`, with the folder of the file that sets it.
    pub fn path_map(&self) -> Option<(PathBuf, Arc<PathMap>)> {
        self.placed_option("paths").map(|((folder, layer), _)| (folder.clone(), Arc::clone(&layer.paths)))
    }

    /// `files`, `include` or `exclude`.
    pub fn file_list(&self, field: &str) -> Option<Vec<PathBuf>> {
        self.layers
            .iter()
            .find_map(|layer| Some(self.absolute(layer, layer.1.fields.get(field).filter(|value| !value.is_null())?)))
    }

    /// A top-level object such as `vueCompilerOptions`, merged key by key with those of the bases.
    pub fn section(&self, name: &str) -> Object {
        let sections = self.layers.iter().rev().filter_map(|(_, layer)| layer.fields.get(name)?.as_object());
        sections.flatten().map(|(key, value)| (key.clone(), value.clone())).collect()
    }

    /// The bases in which a value for the option would reach this tsconfig: all up to the first that has one.
    pub fn bases_heard_on(&self, option: &str) -> &[DiskFile] {
        let first = self.layers.iter().position(|(_, layer)| layer.option(option).is_some());
        &self.bases[..first.unwrap_or(self.bases.len())]
    }

    /// The extensions that `contentMappers` take.
    pub fn mapped_extensions(&self) -> Vec<String> {
        let lists = self.content_mappers().iter().filter_map(|mapper| mapper.get("extensions"));
        lists.flat_map(json::strings).map(str::to_owned).collect()
    }

    /// The paths of `references`, which are not inherited.
    pub fn references(&self) -> impl Iterator<Item = &str> {
        let listed = self.layers.first().and_then(|(_, layer)| layer.fields.get("references")?.as_array());
        listed.into_iter().flatten().filter_map(|reference| reference.get("path")?.as_str())
    }

    pub fn problem(&self, disk: &Disk, kind: ProblemKind, message: String) -> Problem {
        Problem { file: disk.name(&self.path), position: None, kind, message }
    }

    fn placed_option(&self, name: &str) -> Option<(&(PathBuf, Arc<Layer>), &Value)> {
        let found =
            [&self.overrides].into_iter().chain(&self.layers).find_map(|layer| Some((layer, layer.1.option(name)?)));
        found.filter(|(_, value)| !value.is_null())
    }

    fn absolute(&self, (folder, _): &(PathBuf, Arc<Layer>), value: &Value) -> Vec<PathBuf> {
        json::strings(value).map(|text| expand(text, folder, self.path.parent().unwrap_or(folder))).collect()
    }
}

/// A path of a tsconfig as an absolute one. It starts from `base`, or with `${configDir}` from `config_folder`.
pub fn expand(text: &str, base: &Path, config_folder: &Path) -> PathBuf {
    match text.strip_prefix(CONFIG_DIR) {
        Some(rest) => paths::join(config_folder, rest.trim_start_matches(['/', '\\'])),
        None => paths::join(base, text),
    }
}
