//! Finds and runs the checker that a project's own build uses, so that it leaves nothing in the repository.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::diagnostic::Diagnostic;
use super::mirror::Mirror;
use super::process;
use super::signals::Signals;
use crate::discover::{Override, Project, Settings, paths};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tool {
    Tsc,
    VueTsc,
    SvelteCheck,
    Ngc,
    AstroCheck,
}

impl Tool {
    /// The package that has it, and the names that its command goes by.
    pub fn package(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Tool::Tsc => ("typescript", &["tsc", "tsc6", "tsgo"]),
            Tool::VueTsc => ("vue-tsc", &["vue-tsc"]),
            Tool::SvelteCheck => ("svelte-check", &["svelte-check"]),
            Tool::Ngc => ("@angular/compiler-cli", &["ngc"]),
            Tool::AstroCheck => ("@astrojs/check", &["astro-check"]),
        }
    }

    /// The tool that reads a file which plain `tsc` does not.
    pub fn for_file(name: &str) -> Option<Tool> {
        match name.rsplit_once('.')?.1 {
            "vue" => Some(Tool::VueTsc),
            "svelte" => Some(Tool::SvelteCheck),
            "astro" => Some(Tool::AstroCheck),
            _ => None,
        }
    }

    /// It takes compiler options on its command line, lists the files that it reads, and can emit.
    pub fn is_like_tsc(self) -> bool {
        matches!(self, Tool::Tsc | Tool::VueTsc)
    }

    pub fn name(self) -> &'static str {
        if self == Tool::Tsc { "TypeScript" } else { self.package().1[0] }
    }
}

#[derive(Clone)]
pub struct Compiler {
    pub tool: Tool,
    /// A Node.js script in every version.
    script: PathBuf,
    /// That of the TypeScript which does the checking.
    pub version: String,
    release: (u32, u32),
    root: PathBuf,
    tsconfig: PathBuf,
    project: Project,
    overrides: Vec<Override>,
    /// Settled by the first run, so that all runs can be compared.
    concessions: OnceLock<Concessions>,
}

/// The options that had to give way before the compiler would check the project.
#[derive(Clone, Copy, Default)]
struct Concessions {
    /// `rootDir`, `composite` and the output folders.
    layout: bool,
    /// `allowImportingTsExtensions`, under which no JavaScript is emitted.
    extensions: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Flag {
    Off,
    On,
    /// As the compiler itself reads the tsconfig.
    AsWritten,
}

impl Flag {
    fn value(self) -> Option<bool> {
        (self != Flag::AsWritten).then_some(self == Flag::On)
    }
}

/// Where a run takes place, and what it writes there.
#[derive(Clone, Copy)]
pub enum Place<'m> {
    /// It writes nothing. Only for a tool that is like tsc.
    Repository,
    /// It writes nothing.
    Mirror(&'m Mirror),
    /// It emits the declarations and decorator metadata that the project asks for, and so reports their errors too.
    Emitting { mirror: &'m Mirror, is_referenced: bool },
}

impl<'m> Place<'m> {
    fn mirror(self) -> Option<&'m Mirror> {
        match self {
            Place::Repository => None,
            Place::Mirror(mirror) | Place::Emitting { mirror, .. } => Some(mirror),
        }
    }

    fn path(self, real: &Path) -> PathBuf {
        self.mirror().map_or_else(|| real.to_owned(), |mirror| mirror.path(real))
    }
}

/// What one run gave. Files are named as in reports.
#[derive(Default)]
pub struct Output {
    pub errors: Vec<Diagnostic>,
    /// Why the compiler did not get to check types. Its silence then means nothing.
    pub refusal: Option<String>,
    /// The files that it read. Empty where the tool does not tell.
    pub files: FxHashSet<String>,
    /// The files that it read in the repository, past the mirror. Installed packages are left out.
    pub unmirrored: FxHashSet<String>,
    /// The declarations that it wrote where other builds look for them.
    pub declarations: Vec<(String, Vec<u8>)>,
    /// The decorator metadata of each script that has any.
    pub metadata: Vec<(String, String)>,
}

/// The script of one of a package's `commands`, and the package's manifest.
fn script_in(package: &Path, commands: &[&str]) -> Option<(PathBuf, Value)> {
    let manifest: Value = serde_json::from_slice(&std::fs::read(package.join("package.json")).ok()?).ok()?;
    let listed =
        commands.iter().filter_map(|command| manifest["bin"][command].as_str()).chain(manifest["bin"].as_str());
    let usual = commands.iter().map(|command| package.join("bin").join(command));
    let script = listed.map(|path| package.join(path)).chain(usual).find(|script| script.is_file())?;
    Some((script, manifest))
}

impl Compiler {
    /// The TypeScript installed for the project, or else the one that `--lib-dir` lies in.
    pub fn find(root: &Path, tsconfig: &str, project: &Project, settings: &Settings) -> Result<Self, String> {
        let installed = project.typescript.as_ref().map(|typescript| typescript.folder.clone());
        let given = settings.lib_dir.iter().filter_map(|folder| folder.canonicalize().ok());
        let given = given.flat_map(|folder| [folder.parent().map(Path::to_owned), Some(folder)]).flatten();
        let at = |package: PathBuf| {
            let (script, manifest) = script_in(&package, Tool::Tsc.package().1)?;
            let version = manifest["version"].as_str()?.to_owned();
            let mut numbers = version.split('.').map(|number| number.parse().ok());
            let release = (numbers.next()??, numbers.next()??);
            // Node.js and the compiler cannot read the `\\?\` paths that Windows gives as real ones.
            let root = dunce::simplified(root).to_owned();
            Some(Compiler {
                tool: Tool::Tsc,
                script,
                version,
                release,
                tsconfig: paths::join(&root, tsconfig),
                root,
                project: project.clone(),
                overrides: settings.with.clone(),
                concessions: OnceLock::new(),
            })
        };
        let missing = || "no TypeScript is installed in node_modules; install the repository's dependencies".to_owned();
        installed.into_iter().chain(given).find_map(at).ok_or_else(missing)
    }

    /// Another tool for the same project.
    pub fn with_tool(&self, tool: Tool) -> Result<Self, String> {
        if tool == self.tool {
            return Ok(self.clone());
        }
        let (package, commands) = tool.package();
        let mut packages = self.tsconfig.ancestors().map(|folder| folder.join(paths::NODE_MODULES).join(package));
        let found = packages.find_map(|package| script_in(&package, commands));
        let (script, _) =
            found.ok_or_else(|| format!("only {} reads all of its files; install {package}", tool.name()))?;
        Ok(Compiler { tool, script, ..self.clone() })
    }

    pub fn title(&self) -> String {
        if self.tool == Tool::Tsc { format!("TypeScript {}", self.version) } else { self.tool.name().to_owned() }
    }

    /// Fails if the compiler cannot be started, or crashes.
    pub fn check(&self, flag: Flag, place: Place<'_>) -> Result<Output, String> {
        let is_first = self.concessions.get().is_none();
        let mut output = match place.mirror() {
            Some(mirror) if !self.tool.is_like_tsc() => self.run_with_tsconfig(flag, mirror)?,
            _ => self.run_with_concessions(flag, place)?,
        };
        // tsc passes over an unknown option. The other tools stop at one.
        output.errors.retain(|error| !(self.tool.is_like_tsc() && error.is_unknown_option()));
        if self.tool.is_like_tsc() && output.errors.iter().any(Diagnostic::is_from_checker) {
            return Ok(output);
        }
        // The compiler does not check types once it has an error in its options or in syntax.
        let mut stop = output.errors.iter().find(|error| !error.is_in_source()).cloned();
        if stop.is_none() && !output.errors.is_empty() && self.tool.is_like_tsc() && is_first {
            // The parser and the checker share some codes, so only a run that stops after parsing tells whose these are.
            let concessions = self.concessions.get().copied().unwrap_or_default();
            let parsed = self.run_with_options(flag, place, concessions, &["--listFilesOnly"])?;
            stop = parsed.errors.into_iter().find(|error| !error.is_unknown_option());
        }
        output.refusal = stop.map(|error| format!("{} refuses the project: {error}", self.title())).or(output.refusal);
        Ok(output)
    }

    fn run_with_concessions(&self, flag: Flag, place: Place<'_>) -> Result<Output, String> {
        if let Some(&concessions) = self.concessions.get() {
            return self.run_with_options(flag, place, concessions, &[]);
        }
        let mut concessions = Concessions::default();
        let mut output = self.run_with_options(flag, place, concessions, &[])?;
        concessions.layout = output.errors.iter().any(Diagnostic::is_about_layout);
        concessions.extensions = output.errors.iter().any(Diagnostic::is_about_extensions);
        if concessions.layout || concessions.extensions {
            output = self.run_with_options(flag, place, concessions, &[])?;
        }
        let _ = self.concessions.set(concessions);
        Ok(output)
    }

    fn run_with_options(
        &self,
        flag: Flag,
        place: Place<'_>,
        concessions: Concessions,
        more: &[&str],
    ) -> Result<Output, String> {
        let no_scratch = |cause| format!("cannot make a temporary folder: {cause}");
        let (_signals, scratch) = (Signals::hold().map_err(no_scratch)?, tempfile::tempdir().map_err(no_scratch)?);
        let (root, options) = (place.path(&self.root), &self.project.options);
        let mut command = self.command(&root);
        command.arg("--project").arg(place.path(&self.tsconfig));
        command.args(self.overrides.iter().flat_map(Override::arguments));
        if let Some(value) = flag.value() {
            command.arg("--strictFunctionTypes").arg(value.to_string());
        }
        command.args(["--listFiles", "--pretty", "false"]).args(more);
        // A composite project writes its build info even under `--noEmit`, and refuses `--incremental false`.
        command.args(["--incremental", "--tsBuildInfoFile"]).arg(scratch.path().join("confirm.tsbuildinfo"));

        let has_metadata = options.emit_decorator_metadata && options.experimental_decorators;
        let mut is_relocated = concessions.layout;
        match place {
            Place::Emitting { mirror, is_referenced } if options.emits_declarations || has_metadata => {
                command.args(["--noEmit", "false", "--noEmitOnError", "false", "--listEmittedFiles"]);
                command.args(["--emitDeclarationOnly", if has_metadata { "false" } else { "true" }]);
                command.args(["--outFile", "null"].iter().filter(|_| self.release.0 < 7));
                is_relocated |= !self.can_emit_in(mirror, is_referenced);
                if is_relocated {
                    command.arg("--outDir").arg(scratch.path());
                }
                if is_relocated && options.emits_declarations {
                    command.arg("--declarationDir").arg(scratch.path());
                }
            }
            _ => _ = command.args(["--noEmit", "--emitDeclarationOnly", "false"]),
        }
        if is_relocated {
            command.arg("--rootDir").arg(root.ancestors().last().unwrap_or(&root));
        }
        if concessions.layout {
            command.args(["--composite", "false"]).args(options.emits_declarations.then_some("--declaration"));
        }
        match concessions.extensions {
            true if self.release >= (5, 7) => _ = command.arg("--rewriteRelativeImportExtensions"),
            true => _ = command.args(["--allowImportingTsExtensions", "false"]),
            false => {}
        }
        if self.release >= (4, 1) {
            command.args(["--generateTrace", "null"]);
        }
        if self.release >= (5, 6) {
            command.args(["--noCheck", "false"]);
        }
        if self.release.0 == 6 {
            command.args(["--ignoreDeprecations", "6.0"]);
        }
        if self.release >= (7, 1) && !self.project.mapped.is_empty() {
            command.arg("--runExternalCode");
        }
        self.finish(command, &root, place, scratch.path())
    }

    /// Whether the project's own output folders will do. Output beside the sources would be read by the next run, so
    /// it is made only for a project that others refer to.
    fn can_emit_in(&self, mirror: &Mirror, is_referenced: bool) -> bool {
        let outputs = &self.project.load.outputs;
        let is_apart = !outputs.is_empty() && !outputs.iter().any(|output| self.tsconfig.starts_with(output));
        (is_apart || is_referenced) && outputs.iter().chain([&self.tsconfig]).all(|path| mirror.holds(path))
    }

    /// These tools take options from a tsconfig alone. It stands beside the project's in the mirror, because its
    /// folder decides what is included and where `types` are found.
    fn run_with_tsconfig(&self, flag: Flag, mirror: &Mirror) -> Result<Output, String> {
        let tsconfig = mirror.path(&self.tsconfig);
        let folder = tsconfig.parent().unwrap_or(&tsconfig);
        let mut options = json!({
            "skipLibCheck": self.project.options.skip_lib_check,
            "noEmit": true,
            "emitDeclarationOnly": false,
            "composite": false,
            "declaration": self.project.options.emits_declarations,
            "incremental": false,
            "tsBuildInfoFile": null,
        });
        if let Some(value) = flag.value() {
            options["strictFunctionTypes"] = value.into();
        }
        if tsconfig.ends_with("jsconfig.json") {
            options["allowJs"] = true.into();
        }
        if self.release.0 == 6 {
            options["ignoreDeprecations"] = "6.0".into();
        }
        self.overrides.iter().map(Override::entry).for_each(|(name, value)| options[name] = value);
        let references: Value = self.project.references.iter().map(|path| json!({ "path": path })).collect();
        let base = tsconfig.to_string_lossy();
        let text = json!({ "extends": base, "compilerOptions": options, "references": references }).to_string();
        if !self.tsconfig.parent().is_some_and(|folder| mirror.holds(folder)) {
            return Err(format!(
                "{} cannot check {}, which lies outside the repository",
                self.title(),
                self.project.name
            ));
        }
        let file = tempfile::Builder::new().prefix(".bivar-confirm-").suffix(".json").tempfile_in(folder);
        let file = (file.and_then(|file| std::fs::write(&file, text).map(|()| file)))
            .map_err(|cause| format!("cannot write the temporary tsconfig that {} needs: {cause}", self.title()))?;

        let mut command = self.command(folder);
        match self.tool {
            Tool::SvelteCheck => command.args(["--output", "machine-verbose", "--tsconfig"]),
            Tool::AstroCheck => command.args(["--minimumSeverity", "error", "--tsconfig"]),
            Tool::Ngc | Tool::Tsc | Tool::VueTsc => command.arg("--project"),
        };
        command.arg(file.path());
        self.finish(command, folder, Place::Mirror(mirror), file.path())
    }

    fn command(&self, folder: &Path) -> Command {
        let mut command = Command::new("node");
        command.arg(dunce::simplified(&self.script)).current_dir(folder);
        command
    }

    /// Runs `command` in `folder`, and reads what it prints. `scratch` is the temporary file or folder of this run.
    fn finish(&self, mut command: Command, folder: &Path, place: Place<'_>, scratch: &Path) -> Result<Output, String> {
        let ended = process::run(&mut command).map_err(|cause| match Signals::have_arrived() {
            true => cause.to_string(),
            false => format!("cannot run `node`, which TypeScript needs: {cause}"),
        })?;
        let prefix = format!("{}/", self.root.to_string_lossy().replace('\\', "/"));
        let plain =
            |text: &str| place.mirror().map_or(text.to_owned(), |mirror| mirror.unmirrored(text)).replace(&prefix, "");
        // The compiler names a linked file by its link, and reports by its real path.
        let locate = |path: &str| {
            let path = paths::join(folder, path);
            let path =
                if path == scratch { place.path(&self.tsconfig) } else { dunce::canonicalize(&path).unwrap_or(path) };
            let original = place.mirror().and_then(|mirror| mirror.original(&path));
            (paths::relative(&self.root, original.as_deref().unwrap_or(&path)), original.is_some())
        };
        let parse = if self.tool == Tool::SvelteCheck { Diagnostic::parse_svelte } else { Diagnostic::parse };
        let mut output = Output::default();
        for line in ended.stdout.lines().chain(ended.stderr.lines()) {
            if let Some(error) = parse(line) {
                let file = if error.file.is_empty() { error.file } else { locate(&error.file).0 };
                output.errors.push(Diagnostic { file, message: plain(&error.message), ..error });
            } else if let Some(path) = line.strip_prefix("TSFILE:").map(str::trim) {
                let (bytes, (name, is_mirrored)) = (std::fs::read(folder.join(path)).unwrap_or_default(), locate(path));
                if paths::is_script(&name) {
                    let name = Path::new(path).strip_prefix(scratch).map_or(name, |rest| rest.to_string_lossy().into());
                    output.metadata.extend(metadata_in(&bytes).map(|metadata| (name, metadata)));
                } else if is_mirrored && paths::is_declaration(&name) {
                    output.declarations.push((name, bytes));
                }
            } else if self.tool.is_like_tsc() && Path::new(line).is_absolute() {
                let (name, is_mirrored) = locate(line);
                if !is_mirrored && place.mirror().is_some() && !name.contains(paths::NODE_MODULES) {
                    output.unmirrored.insert(name.clone());
                }
                output.files.insert(name);
            }
        }
        let checked = files_checked(self.tool, &ended.stdout);
        if checked == Some(0) {
            output.refusal = Some(format!("{} checked no file", self.title()));
        }
        let has_summed_up = checked.is_some() || !matches!(self.tool, Tool::SvelteCheck | Tool::AstroCheck);
        match ended.status.code() {
            Some(0) if has_summed_up => Ok(output),
            Some(1 | 2) if has_summed_up && !output.errors.is_empty() => Ok(output),
            _ => Err(format!("{} failed ({}): {}", self.title(), ended.status, plain(&ended.complaint()))),
        }
    }
}

/// The number of files in the last line of svelte-check, `COMPLETED 9 FILES`, or of astro check, `Result (9 files)`.
fn files_checked(tool: Tool, stdout: &str) -> Option<usize> {
    let mark = match tool {
        Tool::SvelteCheck => " COMPLETED ",
        Tool::AstroCheck => "Result (",
        Tool::Ngc | Tool::Tsc | Tool::VueTsc => return None,
    };
    let files: usize = stdout.rsplit_once(mark)?.1.split(' ').next()?.parse().ok()?;
    // svelte-check counts the tsconfig that stopped it.
    Some(files.saturating_sub(stdout.matches(".json\",\"start\"").count()))
}

/// The lines of emitted JavaScript that record the types of decorated members.
fn metadata_in(script: &[u8]) -> Option<String> {
    let script = String::from_utf8_lossy(script);
    let lines: Vec<&str> = script.lines().filter(|line| line.contains("(\"design:")).map(str::trim).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
