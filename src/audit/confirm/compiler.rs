//! Finds and runs the checker that a project's own build uses, so that it leaves nothing in the repository.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::diagnostic::{Diagnostic, MESSAGE_CHARS};
use crate::discover::{Override, Project, Settings, paths};
use crate::text::clip;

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

    pub fn name(self) -> &'static str {
        if self == Tool::Tsc { "TypeScript" } else { self.package().1[0] }
    }
}

#[derive(Clone)]
pub struct Compiler<'c> {
    pub tool: Tool,
    /// A Node.js script in every version.
    script: PathBuf,
    /// That of the TypeScript which does the checking.
    pub version: String,
    release: (u32, u32),
    root: &'c Path,
    tsconfig: PathBuf,
    project: &'c Project,
    overrides: &'c [Override],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    Off,
    On,
}

/// What one run printed. Files are named as in reports.
#[derive(Default)]
pub struct Output {
    pub errors: Vec<Diagnostic>,
    /// The files that it read. Empty where the tool does not tell.
    pub files: FxHashSet<String>,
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

impl<'c> Compiler<'c> {
    /// The TypeScript installed for the project, or else the one that `--lib-dir` lies in.
    pub fn find(root: &'c Path, tsconfig: &str, project: &'c Project, settings: &'c Settings) -> Result<Self, String> {
        let installed = project.typescript.as_ref().map(|typescript| typescript.folder.clone());
        let given = settings.lib_dir.iter().filter_map(|folder| folder.canonicalize().ok());
        let given = given.flat_map(|folder| [folder.parent().map(Path::to_owned), Some(folder)]).flatten();
        let at = |package: PathBuf| {
            let (script, manifest) = script_in(&package, Tool::Tsc.package().1)?;
            let version = manifest["version"].as_str()?.to_owned();
            let mut numbers = version.split('.').map(|number| number.parse().ok());
            let release = (numbers.next()??, numbers.next()??);
            // Node.js and the compiler cannot read the `\\?\` paths that Windows gives as real ones.
            let (root, overrides) = (dunce::simplified(root), &*settings.with);
            let tsconfig = paths::join(root, tsconfig);
            Some(Compiler { tool: Tool::Tsc, script, version, release, root, tsconfig, project, overrides })
        };
        let missing = || "no TypeScript is installed in node_modules; install the repository's dependencies".to_owned();
        installed.into_iter().chain(given).find_map(at).ok_or_else(missing)
    }

    /// Another tool for the same project, if it is installed.
    pub fn with_tool(&self, tool: Tool) -> Option<Self> {
        let (package, commands) = tool.package();
        let mut packages = self.tsconfig.ancestors().map(|folder| folder.join(paths::NODE_MODULES).join(package));
        let (script, _) = packages.find_map(|package| script_in(&package, commands))?;
        Some(Compiler { tool, script, ..self.clone() })
    }

    /// The errors in the project's files, or why the compiler did not get to check their types.
    pub fn check(&self, flag: Flag) -> Result<Output, String> {
        let refusal = |error: &Diagnostic| Err(format!("{} refuses the project: {error}", self.title()));
        let takes_options = matches!(self.tool, Tool::Tsc | Tool::VueTsc);
        let mut flags = vec!["--strictFunctionTypes", if flag == Flag::On { "true" } else { "false" }, "--listFiles"];
        let mut output = if takes_options { self.run_with_options(&flags)? } else { self.run_with_tsconfig(flag)? };
        let volume = self.root.ancestors().last().unwrap_or(self.root).to_string_lossy();
        if takes_options && output.errors.iter().any(Diagnostic::is_about_layout) {
            flags.extend(["--rootDir", &volume, "--composite", "false"]);
            flags.extend(self.project.options.emits_declarations.then_some("--declaration"));
            output = self.run_with_options(&flags)?;
        }
        output.errors.retain(|error| !error.is_harmless());
        if output.errors.is_empty() || output.errors.iter().any(Diagnostic::is_from_checker) {
            return Ok(output);
        }
        // The compiler does not check types once it has an error in its options or in syntax.
        if let Some(error) = output.errors.iter().find(|error| !error.is_in_source()) {
            return refusal(error);
        }
        // The parser and the checker share some codes, so only a run that stops after parsing tells whose these are.
        flags.push("--listFilesOnly");
        let parsed = if takes_options { self.run_with_options(&flags)?.errors } else { Vec::new() };
        parsed.iter().find(|error| !error.is_harmless()).map_or(Ok(output), refusal)
    }

    fn title(&self) -> String {
        if self.tool == Tool::Tsc { format!("TypeScript {}", self.version) } else { self.tool.name().to_owned() }
    }

    fn run_with_options(&self, flags: &[&str]) -> Result<Output, String> {
        let scratch = tempfile::tempdir().map_err(|cause| format!("cannot make a temporary folder: {cause}"))?;
        let mut command = self.command(self.root);
        command.arg("--project").arg(&self.tsconfig);
        command.args(self.overrides.iter().flat_map(Override::arguments)).args(flags);
        command.args(["--pretty", "false", "--noEmit", "--emitDeclarationOnly", "false", "--generateTrace", "null"]);
        // A composite project writes its build info even under `--noEmit`, and refuses `--incremental false`.
        command.args(["--incremental", "--tsBuildInfoFile"]).arg(scratch.path().join("confirm.tsbuildinfo"));
        if self.release >= (5, 6) {
            command.args(["--noCheck", "false"]);
        }
        if self.release.0 == 6 {
            command.args(["--ignoreDeprecations", "6.0"]);
        }
        if self.release >= (7, 1) && !self.project.mapped.is_empty() {
            command.arg("--runExternalCode");
        }
        self.finish(command, self.root)
    }

    /// These tools take options from a tsconfig alone. It stands beside the project's for as long as they run,
    /// because its folder decides what is included and where `types` are found.
    fn run_with_tsconfig(&self, flag: Flag) -> Result<Output, String> {
        let folder = self.tsconfig.parent().unwrap_or(self.root);
        let mut options = json!({
            "strictFunctionTypes": flag == Flag::On,
            "skipLibCheck": self.project.options.skip_lib_check,
            "noEmit": true,
            "emitDeclarationOnly": false,
            "composite": false,
            "declaration": self.project.options.emits_declarations,
            "incremental": false,
            "tsBuildInfoFile": null,
        });
        if self.tsconfig.ends_with("jsconfig.json") {
            options["allowJs"] = true.into();
        }
        if self.release.0 == 6 {
            options["ignoreDeprecations"] = "6.0".into();
        }
        self.overrides.iter().map(Override::entry).for_each(|(name, value)| options[name] = value);
        let references: Value = self.project.references.iter().map(|path| json!({ "path": path })).collect();
        let base = self.tsconfig.to_string_lossy();
        let text = json!({ "extends": base, "compilerOptions": options, "references": references }).to_string();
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
        self.finish(command, folder)
    }

    fn command(&self, folder: &Path) -> Command {
        let mut command = Command::new("node");
        command.arg(dunce::simplified(&self.script)).current_dir(folder).stdin(Stdio::null());
        command
    }

    fn finish(&self, mut command: Command, folder: &Path) -> Result<Output, String> {
        let ended = command.output().map_err(|cause| format!("cannot run `node`, which TypeScript needs: {cause}"))?;
        let plain = |bytes: &[u8]| anstream::adapter::strip_str(&String::from_utf8_lossy(bytes)).to_string();
        let (stdout, stderr) = (plain(&ended.stdout), plain(&ended.stderr));
        let prefix = format!("{}/", self.root.to_string_lossy().replace('\\', "/"));
        // The compiler names a linked file by its link, and reports by its real path.
        let name = |path: &str| {
            let path = paths::join(folder, path);
            paths::relative(self.root, &dunce::canonicalize(&path).unwrap_or(path))
        };
        let parse = if self.tool == Tool::SvelteCheck { Diagnostic::parse_svelte } else { Diagnostic::parse };
        let mut output = Output::default();
        for line in stdout.lines().chain(stderr.lines()) {
            if let Some(error) = parse(line) {
                let file = if error.file.is_empty() { error.file } else { name(&error.file) };
                output.errors.push(Diagnostic { file, message: error.message.replace(&prefix, ""), ..error });
            } else if matches!(self.tool, Tool::Tsc | Tool::VueTsc) && Path::new(line).is_absolute() {
                output.files.insert(name(line));
            }
        }
        let has_summed_up = match self.tool {
            Tool::SvelteCheck => stdout.contains(" COMPLETED "),
            Tool::AstroCheck => stdout.contains("Result ("),
            Tool::Ngc | Tool::Tsc | Tool::VueTsc => true,
        };
        match ended.status.code() {
            Some(0) if has_summed_up => Ok(output),
            Some(1 | 2) if has_summed_up && !output.errors.is_empty() => Ok(output),
            _ => {
                let said = if stderr.is_empty() { stdout } else { stderr }.replace(&prefix, "");
                let telling = said.lines().find(|line| line.contains("Error") || line.contains("ERROR"));
                let telling = clip(telling.unwrap_or(said.trim()), MESSAGE_CHARS);
                Err(format!("{} failed ({}): {telling}", self.title(), ended.status))
            }
        }
    }
}
