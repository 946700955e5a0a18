//! Finds the top of the repository, and the folder that a package's name stands for.

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use oxc_resolver::{FileSystem, ResolveOptions, Resolver};
use rustc_hash::FxHashMap;
use serde_json::Value;
use yaml_rust2::{Yaml, YamlLoader};

use super::disk::{Disk, Folder};
use super::paths::{self, NODE_MODULES};
use super::{Problem, ProblemKind, json};

const PNPM_WORKSPACE: &str = "pnpm-workspace.yaml";
const PNP_MANIFEST: &str = ".pnp.cjs";

pub struct Workspace {
    /// The repository's own packages that can be imported by name.
    members: FxHashMap<String, Folder>,
    /// Present under Yarn Plug'n'Play.
    plug_and_play: Option<Resolver>,
}

/// The folder from which to discover, so that a part of a repository is audited as it is within the whole: the
/// workspace around the audited folder, or else the nearest tsconfig's or package's folder.
pub fn find_top(disk: &Disk) -> Folder {
    let root = disk.root();
    let mut above: Vec<Folder> = disk.ancestors(root).take_while(|&folder| !disk.is_installed(folder)).collect();
    let holding = |folders: &[Folder], name| folders.iter().position(|&folder| disk.entry(folder, name).is_some());
    let repository = holding(&above, ".git");
    above.truncate(repository.map_or(usize::MAX, |index| index + 1));
    // A nameless manifest further up is most often the leftover of an `npm install` in a home folder.
    let is_package = |folder| disk.manifest(folder).is_some_and(|found| folder == root || found.text("name").is_some());
    let package = above.iter().copied().position(is_package);
    let is_workspace = |&folder: &Folder| {
        member_patterns(disk, folder).is_some()
            || ["rush.json", "nx.json"].iter().any(|name| disk.file(folder, name).is_some())
    };
    let workspace = above.iter().position(is_workspace);
    let config = holding(&above, "tsconfig.json")
        .filter(|&index| repository.is_some() || package.is_none_or(|last| index <= last));
    workspace.or(config.max(package)).map_or(root, |index| above[index])
}

/// The patterns by which `folder` names the members of its workspace, if it is the top of one.
fn member_patterns(disk: &Disk, folder: Folder) -> Option<Result<Vec<String>, String>> {
    if let Some(file) = disk.file(folder, PNPM_WORKSPACE) {
        return Some(disk.read(file).map_err(|error| error.to_string()).and_then(|text| {
            let documents = YamlLoader::load_from_str(&text).map_err(|error| format!("is not valid YAML: {error}"))?;
            let patterns = documents.iter().filter_map(|document| document["packages"].as_vec()).flatten();
            Ok(patterns.filter_map(|pattern| Some(pattern.as_str()?.to_owned())).collect())
        }));
    }
    let listed = |value: &Value| Ok(json::strings(value.get("packages").unwrap_or(value)).map(str::to_owned).collect());
    if let Some(workspaces) = disk.manifest(folder)?.get("workspaces") {
        return Some(listed(workspaces));
    }
    json::parse_object(disk.read(disk.file(folder, "lerna.json")?)).ok()?.get("packages").map(listed)
}

/// The range that a `catalog:` or `npm:` specifier of `name` stands for; any other stands for itself.
pub fn range_behind(disk: &Disk, from: Folder, name: &str, specifier: &str) -> Option<String> {
    let in_catalog = |catalog: &str, folder: Folder| {
        let places = [vec!["catalogs", if catalog.is_empty() { "default" } else { catalog }], vec!["catalog"]];
        let places = &places[..if matches!(catalog, "" | "default") { 2 } else { 1 }];
        let in_yaml = |file| {
            let document = YamlLoader::load_from_str(&disk.read(disk.file(folder, file)?).ok()?).ok()?.pop()?;
            places.iter().find_map(|keys| match &keys.iter().fold(&document, |table, key| &table[*key])[name] {
                Yaml::String(range) | Yaml::Real(range) => Some(range.clone()),
                major => Some(major.as_i64()?.to_string()),
            })
        };
        // Bun keeps its catalogs in the manifest, at the top or under `workspaces`.
        let in_manifest = |keys: &Vec<&str>| {
            let manifest = disk.manifest(folder)?;
            let table = manifest.get(keys[0]).or_else(|| manifest.get("workspaces")?.get(keys[0]))?;
            Some(keys[1..].iter().fold(table, |table, key| &table[key])[name].as_str()?.to_owned())
        };
        [PNPM_WORKSPACE, ".yarnrc.yml"].into_iter().find_map(in_yaml).or_else(|| places.iter().find_map(in_manifest))
    };
    let range = match specifier.strip_prefix("catalog:") {
        Some(catalog) => disk.ancestors(from).find_map(|folder| in_catalog(catalog.trim(), folder))?,
        None => specifier.to_owned(),
    };
    Some(range.strip_prefix("npm:").and_then(|alias| alias.rsplit('@').next()).unwrap_or(&range).to_owned())
}

fn glob_set<'p>(patterns: impl Iterator<Item = &'p str>) -> GlobSet {
    let mut builder = GlobSetBuilder::new();
    for pattern in patterns {
        if let Ok(glob) =
            GlobBuilder::new(pattern.trim_start_matches("./").trim_end_matches('/')).literal_separator(true).build()
        {
            builder.add(glob);
        }
    }
    builder.build().unwrap_or_default()
}

fn plug_and_play(disk: &Disk, top: Folder, problems: &mut Vec<(Folder, Problem)>) -> Option<Resolver> {
    let folder = disk.ancestors(top).find(|&folder| disk.file(folder, PNP_MANIFEST).is_some())?;
    let resolver = Resolver::new(ResolveOptions {
        cwd: Some(disk.path(folder).to_owned()),
        yarn_pnp: true,
        exports_fields: Vec::new(),
        symlinks: false,
        node_path: false,
        ..ResolveOptions::default()
    });
    // `pnpapi` resolves whenever the manifest can be read.
    if resolver.resolve(disk.path(folder), "pnpapi").is_ok() {
        return Some(resolver);
    }
    let file = disk.name(&disk.path(folder).join(PNP_MANIFEST));
    let message = "has no readable Plug'n'Play data; run `yarn install` with `pnpEnableInlining` on".to_owned();
    problems.push((disk.root(), Problem { file, position: None, kind: ProblemKind::Configuration, message }));
    None
}

impl Workspace {
    /// `packages` are the walked folders that have a manifest. Where no workspace is declared, all are members.
    pub fn new(disk: &Disk, top: Folder, packages: &[Folder], problems: &mut Vec<(Folder, Problem)>) -> Workspace {
        let mut declared = FxHashMap::default();
        for &folder in packages {
            if let Some(Err(error)) = disk.try_manifest(folder) {
                problems.push((folder, error.problem(disk.name(&disk.path(folder).join("package.json")))));
            }
            match member_patterns(disk, folder) {
                Some(Ok(patterns)) => {
                    let included =
                        glob_set(patterns.iter().map(String::as_str).filter(|pattern| !pattern.starts_with('!')));
                    let excluded = glob_set(patterns.iter().filter_map(|pattern| pattern.strip_prefix('!')));
                    declared.insert(folder, (included, excluded));
                }
                Some(Err(message)) => {
                    let file = disk.name(&disk.path(folder).join(PNPM_WORKSPACE));
                    problems
                        .push((folder, Problem { file, position: None, kind: ProblemKind::Configuration, message }));
                }
                None => {}
            }
        }
        let is_member = |folder: Folder| {
            let lists_it = |above: Folder| {
                declared.get(&above).is_some_and(|(included, excluded)| {
                    let name = paths::relative(disk.path(above), disk.path(folder));
                    above == folder || included.is_match(&name) && !excluded.is_match(&name)
                })
            };
            declared.is_empty() || disk.ancestors(folder).any(lists_it)
        };
        // Of two packages with one name, the deeper is more likely a fixture or a copy.
        let mut candidates: Vec<Folder> = packages.iter().copied().filter(|&folder| is_member(folder)).collect();
        candidates.sort_by_cached_key(|&folder| disk.ancestors(folder).count());
        let named = candidates
            .into_iter()
            .rev()
            .filter_map(|folder| Some((disk.manifest(folder)?.text("name")?.to_owned(), folder)));
        Workspace { members: named.collect(), plug_and_play: plug_and_play(disk, top, problems) }
    }

    /// The `node_modules` folders that `from` sees, nearest first.
    pub fn stores(disk: &Disk, from: Folder) -> impl Iterator<Item = Folder> {
        disk.ancestors(from).filter_map(|folder| disk.entry(folder, NODE_MODULES)?.folder())
    }

    /// Every folder that `name` may stand for in `from`, best first.
    pub fn locate(&self, disk: &Disk, from: Folder, name: &str) -> impl Iterator<Item = Folder> {
        let installed = Workspace::stores(disk, from).filter_map(move |store| disk.subfolder(store, name));
        let others =
            std::iter::once_with(move || self.plugged(disk, from, name).or_else(|| self.sibling(disk, from, name)));
        installed.chain(others.flatten())
    }

    /// The package that Yarn Plug'n'Play gives `from` for `name`.
    pub fn plugged(&self, disk: &Disk, from: Folder, name: &str) -> Option<Folder> {
        let manifest = self.plug_and_play.as_ref()?.resolve(disk.path(from), &format!("{name}/package.json")).ok()?;
        let folder = manifest.path().parent()?;
        // A workspace with peer dependencies has a virtual path as well as its real one.
        let real = disk.archives().canonicalize(folder).ok().map(|real| disk.known_folder(&real));
        Some(real.filter(|&real| !disk.is_installed(real)).unwrap_or_else(|| disk.known_folder(folder)))
    }

    /// The repository's own package that installing would link as `name`.
    pub fn sibling(&self, disk: &Disk, from: Folder, name: &str) -> Option<Folder> {
        let linked = disk.package_scope(from).and_then(|(folder, manifest)| {
            match manifest.dependency(name)?.split_once(':')? {
                ("file" | "link" | "portal", path) => disk.subfolder(folder, path),
                ("workspace", path) if paths::is_relative(path) => disk.subfolder(folder, path),
                ("workspace", alias) => self.members.get(alias.rsplit_once('@')?.0).copied(),
                _ => None,
            }
        });
        linked.or_else(|| self.members.get(name).copied())
    }
}
