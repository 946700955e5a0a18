//! Turns a tsconfig into options with every default applied, as the project's release of TypeScript would.

use std::hash::Hash;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};

use super::disk::{Disk, Folder};
use super::manifest::PathMap;
use super::tsconfig::Config;
use super::version::Release;
use super::{CheckOptions, Problem, ProblemKind, features, jsconfig, json};

/// The release that turned `strict` on and changed most other defaults.
const MODERN: Release = (6, 0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModuleResolution {
    Classic,
    Node10,
    /// Also `nodenext`.
    Node16,
    Bundler,
}

/// How files with no module format of their own are emitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModuleKind {
    CommonJs,
    /// As the nearest `package.json` says.
    Node,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detection {
    Legacy,
    Auto,
    Force,
}

/// The compiler options that decide which files are loaded.
#[derive(Clone, Debug)]
pub struct LoadOptions {
    /// The tsconfig's folder.
    pub folder: Folder,
    pub release: Release,
    pub resolution: ModuleResolution,
    pub module: ModuleKind,
    pub detection: Detection,
    pub uses_exports: bool,
    /// `#imports` are looked up in `package.json`.
    pub uses_imports: bool,
    pub custom_conditions: Vec<String>,
    pub base_url: Option<PathBuf>,
    /// With the folder that the targets start from.
    pub paths: Option<(PathBuf, Arc<PathMap>)>,
    pub root_dirs: Vec<PathBuf>,
    pub module_suffixes: Vec<String>,
    pub resolves_json: bool,
    pub allows_js: bool,
    pub checks_js: bool,
    pub reads_installed_js: bool,
    /// The package of the automatic JSX runtime, where that is in use.
    pub jsx_import_source: Option<String>,
    pub jsx_runtime: &'static str,
    /// In lower case. A target's default is `es2020.full`, or the empty name for `lib.d.ts`.
    pub libs: Vec<String>,
    /// An installed `@typescript/lib-*` package takes the place of a file of the standard library.
    pub replaces_libraries: bool,
    /// `*` stands for all that the type roots hold.
    pub types: Vec<String>,
    pub type_roots: Option<Vec<PathBuf>>,
    /// `outDir` and `declarationDir`.
    pub outputs: Vec<PathBuf>,
    pub root_dir: Option<PathBuf>,
    /// `vueCompilerOptions`.
    pub vue: Arc<json::Object>,
}

impl LoadOptions {
    /// Equal for projects in which every import leads to the same file, unless an alias has a say.
    pub fn resolution_rules(&self) -> impl Hash + Eq {
        let packages = (self.uses_exports, self.uses_imports, &self.custom_conditions, &self.type_roots);
        let files =
            (self.resolves_json, self.allows_js, self.reads_installed_js, &self.module_suffixes, &self.root_dirs);
        (self.release, self.resolution, self.module, packages, files, &self.jsx_import_source, self.jsx_runtime)
    }

    /// Equal for projects whose `paths` and `baseUrl` do the same.
    pub fn aliases(&self) -> impl Hash + Eq {
        let paths = self.paths.as_ref();
        (&self.base_url, paths.map(|(base, map)| (base, Arc::as_ptr(map), map.has_config_dir().then_some(self.folder))))
    }
}

/// The options of files with no tsconfig above them.
pub fn without_tsconfig() -> Value {
    json!({ "target": "esnext", "module": "preserve", "jsx": "preserve", "types": ["*"], "strictFunctionTypes": false })
}

struct Reader<'c> {
    config: &'c Config,
    complaints: Vec<String>,
}

impl Reader<'_> {
    fn flag(&mut self, name: &str) -> Option<bool> {
        let flag = self.config.option(name)?.as_bool();
        self.complaints.extend(flag.is_none().then(|| format!("`{name}` must be true or false")));
        flag
    }

    fn text(&self, name: &str) -> Option<String> {
        Some(self.config.option(name)?.as_str()?.to_owned())
    }

    /// A value in any letter case. Numbered values stand for their kind, so that later editions are known too.
    fn choice(&mut self, name: &str, kinds: &[&str]) -> Option<String> {
        let value = self.config.option(name)?;
        let word = value.as_str().map(str::to_ascii_lowercase);
        let word = word.filter(|word| kinds.contains(&word.trim_end_matches(|char: char| char.is_ascii_digit())));
        self.complaints.extend(word.is_none().then(|| format!("`{name}` has the unknown value {value}")));
        word
    }

    fn list(&self, name: &str) -> Option<Vec<String>> {
        Some(json::strings(self.config.option(name)?).map(str::to_owned).collect())
    }

    fn path(&self, name: &str) -> Option<PathBuf> {
        self.config.path_option(name)?.pop()
    }
}

pub fn apply(
    disk: &Disk,
    config: &Config,
    release: Release,
    problems: &mut Vec<Problem>,
) -> (CheckOptions, LoadOptions) {
    let mut read = Reader { config, complaints: Vec::new() };
    let is_modern = release >= MODERN;
    let module = read.choice(
        "module",
        &["none", "commonjs", "amd", "umd", "system", "es", "esnext", "node", "nodenext", "preserve"],
    );
    let target = read.choice("target", &["es", "esnext"]).unwrap_or_else(|| {
        let default = match module.as_deref() {
            _ if release >= (7, 1) => "es2026",
            _ if is_modern => "es2025",
            Some("node16" | "node18") => "es2022",
            Some("node20") => "es2023",
            Some("nodenext") => "esnext",
            _ => "es5",
        };
        default.to_owned()
    });
    let is_es5 = matches!(&*target, "es3" | "es5");
    let module = module.as_deref().unwrap_or(if is_es5 { "commonjs" } else { "esnext" });
    let is_node = module.starts_with("node");
    let resolution = match read.choice("moduleResolution", &["classic", "node", "nodenext", "bundler"]).as_deref() {
        Some("classic") => ModuleResolution::Classic,
        Some("node" | "node10") => ModuleResolution::Node10,
        Some("bundler") => ModuleResolution::Bundler,
        Some(_) => ModuleResolution::Node16,
        None if is_node => ModuleResolution::Node16,
        None if matches!(module, "none" | "amd" | "umd" | "system") => ModuleResolution::Classic,
        None if is_modern || module == "preserve" => ModuleResolution::Bundler,
        None if module == "commonjs" => ModuleResolution::Node10,
        None => ModuleResolution::Classic,
    };
    let is_bundler = resolution == ModuleResolution::Bundler;

    let strict = read.flag("strict").unwrap_or(is_modern);
    let es_module_interop = read.flag("esModuleInterop").unwrap_or(is_modern || is_node || module == "preserve");
    let jsx =
        read.choice("jsx", &["preserve", "react", "react-native", "react-jsx", "react-jsxdev"]).unwrap_or_default();
    let jsx_factory = read.text("jsxFactory").or_else(|| read.text("reactNamespace"));
    let check = CheckOptions {
        release,
        // `--with strict` asks what the flag would cost, and does not turn it on.
        strict_function_types: read.flag("strictFunctionTypes").or(config.written_flag("strict")).unwrap_or(is_modern),
        strict_null_checks: read.flag("strictNullChecks").unwrap_or(strict),
        strict_bind_call_apply: read.flag("strictBindCallApply").unwrap_or(strict && release >= (3, 2)),
        strict_builtin_iterator_return: read.flag("strictBuiltinIteratorReturn").unwrap_or(strict && release >= (5, 6)),
        no_implicit_any: read.flag("noImplicitAny").unwrap_or(strict),
        no_implicit_returns: read.flag("noImplicitReturns").unwrap_or(false),
        no_implicit_this: read.flag("noImplicitThis").unwrap_or(strict),
        use_unknown_in_catch_variables: read.flag("useUnknownInCatchVariables").unwrap_or(strict && release >= (4, 4)),
        exact_optional_property_types: read.flag("exactOptionalPropertyTypes").unwrap_or(false),
        no_unchecked_indexed_access: read.flag("noUncheckedIndexedAccess").unwrap_or(false),
        experimental_decorators: read.flag("experimentalDecorators").unwrap_or(false),
        es_module_interop,
        allow_synthetic_default_imports: (read.flag("allowSyntheticDefaultImports")).unwrap_or(
            is_modern || es_module_interop || is_bundler || module == "system" || jsconfig::is_jsconfig(config),
        ),
        emits_declarations: read.flag("declaration").or(read.flag("composite")).unwrap_or(false),
        emit_decorator_metadata: read.flag("emitDecoratorMetadata").unwrap_or(false),
        keeps_unused_imports: ["verbatimModuleSyntax", "preserveValueImports"]
            .iter()
            .any(|name| read.flag(name) == Some(true))
            || read.text("importsNotUsedAsValues").is_some_and(|value| !value.eq_ignore_ascii_case("remove")),
        defines_class_fields: (read.flag("useDefineForClassFields"))
            .unwrap_or(target.starts_with("es20") && &*target >= "es2022" || target == "esnext"),
        no_unused_locals: read.flag("noUnusedLocals").unwrap_or(false),
        iterates_only_lists: is_es5 && read.flag("downlevelIteration") != Some(true),
        skip_lib_check: read.flag("skipLibCheck").unwrap_or(jsconfig::is_jsconfig(config)),
        compiles_to_jsx_runtime: jsx.starts_with("react-jsx"),
        jsx_namespace: jsx_factory
            .as_deref()
            .and_then(|factory| factory.split('.').next())
            .unwrap_or("React")
            .to_owned(),
    };

    let default_lib = match &*target {
        _ if is_es5 => String::new(),
        "es6" | "es2015" => "es6.full".to_owned(),
        _ => format!("{target}.full"),
    };
    let libs =
        read.list("lib").unwrap_or_else(|| vec![default_lib]).iter().map(|name| name.to_ascii_lowercase()).collect();
    let base_url = read.path("baseUrl");
    let load = LoadOptions {
        folder: config.folder,
        release,
        resolution,
        module: match module {
            _ if is_node => ModuleKind::Node,
            "commonjs" => ModuleKind::CommonJs,
            _ => ModuleKind::Other,
        },
        detection: match read.choice("moduleDetection", &["legacy", "auto", "force"]).as_deref() {
            Some("force") => Detection::Force,
            Some("legacy") => Detection::Legacy,
            None if is_node => Detection::Force,
            _ => Detection::Auto,
        },
        uses_exports: resolution == ModuleResolution::Node16
            || is_bundler && read.flag("resolvePackageJsonExports").unwrap_or(true),
        uses_imports: resolution == ModuleResolution::Node16
            || is_bundler && read.flag("resolvePackageJsonImports").unwrap_or(true),
        custom_conditions: read.list("customConditions").unwrap_or_default(),
        paths: config.path_map().map(|(folder, map)| (base_url.clone().unwrap_or(folder), map)),
        base_url,
        root_dirs: config.path_option("rootDirs").unwrap_or_default(),
        module_suffixes: read
            .list("moduleSuffixes")
            .filter(|list| !list.is_empty())
            .unwrap_or_else(|| vec![String::new()]),
        resolves_json: read.flag("resolveJsonModule").unwrap_or(is_bundler || matches!(module, "node20" | "nodenext")),
        allows_js: read.flag("allowJs").unwrap_or_else(|| jsconfig::allows_js(config)),
        checks_js: read.flag("checkJs").unwrap_or(false),
        reads_installed_js: jsconfig::reads_installed_js(config),
        jsx_import_source: read
            .text("jsxImportSource")
            .or_else(|| jsx.starts_with("react-jsx").then(|| "react".to_owned())),
        jsx_runtime: if jsx == "react-jsxdev" { "jsx-dev-runtime" } else { "jsx-runtime" },
        libs: if read.flag("noLib") == Some(true) { Vec::new() } else { libs },
        replaces_libraries: read.flag("libReplacement").unwrap_or(!is_modern && release >= (4, 5)),
        types: read.list("types").unwrap_or_else(|| if is_modern { Vec::new() } else { vec!["*".to_owned()] }),
        type_roots: config.path_option("typeRoots"),
        outputs: ["outDir", "declarationDir"].iter().filter_map(|name| read.path(name)).collect(),
        root_dir: read.path("rootDir"),
        vue: Arc::new(config.section("vueCompilerOptions")),
    };
    problems
        .extend(read.complaints.into_iter().map(|message| config.problem(disk, ProblemKind::Configuration, message)));
    problems
        .extend(features::complaint_about(release).map(|message| config.problem(disk, ProblemKind::Limit, message)));
    (check, load)
}
