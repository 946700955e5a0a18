//! Runs TypeScript 5, 6 or 7 so that it writes nothing into the repository, and reads what it prints.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::discover::{Override, Project, Settings};
use crate::report::text::clip;

const MESSAGE_CHARS: usize = 400;

pub struct Compiler {
    /// The package's `bin/tsc`, a Node.js script in every version.
    script: PathBuf,
    pub version: String,
    release: (u32, u32),
    /// What `--with` adds to the command line.
    overrides: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    Off,
    On,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Empty for an error about the project as a whole.
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub code: u32,
    pub message: String,
}

impl Compiler {
    /// The TypeScript installed for the project, or else the one that `--lib-dir` lies in.
    pub fn find(project: &Project, settings: &Settings) -> Result<Compiler, String> {
        let installed = project.typescript.as_ref().map(|typescript| typescript.folder.clone());
        let given = settings.lib_dir.as_ref().and_then(|folder| Some(folder.canonicalize().ok()?.parent()?.to_owned()));
        (installed.into_iter().chain(given).find_map(|folder| Compiler::at(&folder, settings))).ok_or_else(|| {
            "no TypeScript is installed in node_modules; install the repository's dependencies".to_owned()
        })
    }

    fn at(folder: &Path, settings: &Settings) -> Option<Compiler> {
        let manifest: serde_json::Value =
            serde_json::from_slice(&std::fs::read(folder.join("package.json")).ok()?).ok()?;
        let version = manifest["version"].as_str()?;
        let mut numbers = version.split('.').map(|number| number.parse().ok());
        let (script, release) = (folder.join("bin").join("tsc"), (numbers.next()??, numbers.next()??));
        let overrides = settings.with.iter().flat_map(Override::arguments).collect();
        script.is_file().then(|| Compiler { script, version: version.to_owned(), release, overrides })
    }

    /// The errors in the project's files, or why the compiler did not get to check their types.
    pub fn check(&self, root: &Path, tsconfig: &str, flag: Flag) -> Result<Vec<Diagnostic>, String> {
        let errors =
            self.run(root, tsconfig, &["--strictFunctionTypes", if flag == Flag::On { "true" } else { "false" }])?;
        let refusal = |error: &Diagnostic| Err(format!("TypeScript {} refuses the project: {error}", self.version));
        // The compiler does not check types once it has an error in its options or in syntax.
        if let Some(error) = errors
            .iter()
            .find(|error| !error.is_in_source())
            .filter(|_| !errors.iter().any(Diagnostic::is_from_checker))
        {
            return refusal(error);
        }
        // The parser and the checker share some codes, so only a run that stops after parsing tells whose these are.
        if !errors.is_empty()
            && !errors.iter().any(Diagnostic::is_from_checker)
            && let Some(error) = self.run(root, tsconfig, &["--listFilesOnly"])?.first()
        {
            return refusal(error);
        }
        Ok(errors)
    }

    fn run(&self, root: &Path, tsconfig: &str, flags: &[&str]) -> Result<Vec<Diagnostic>, String> {
        let scratch = tempfile::tempdir().map_err(|cause| format!("cannot make a temporary folder: {cause}"))?;
        let mut command = Command::new("node");
        command.arg(&self.script).current_dir(root).stdin(Stdio::null());
        command.arg("--project").arg(root.join(tsconfig));
        command.args(&self.overrides).args(flags);
        command.args(["--pretty", "false", "--noEmit", "--emitDeclarationOnly", "false", "--generateTrace", "null"]);
        // A composite project writes its build info even under `--noEmit`, and refuses `--incremental false`.
        command.args(["--incremental", "--tsBuildInfoFile"]).arg(scratch.path().join("confirm.tsbuildinfo"));
        if self.release >= (5, 6) {
            command.args(["--noCheck", "false"]);
        }
        if self.release.0 == 6 {
            command.args(["--ignoreDeprecations", "6.0"]);
        }
        let output = command.output().map_err(|cause| format!("cannot run `node`, which TypeScript needs: {cause}"))?;

        let prefix = format!("{}/", root.to_string_lossy().replace('\\', "/"));
        let relative = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace(&prefix, "");
        let errors: Vec<Diagnostic> = relative(&output.stdout).lines().filter_map(Diagnostic::parse).collect();
        let version = &self.version;
        let has_finished = match output.status.code() {
            Some(0) => true,
            Some(1 | 2) => !errors.is_empty(),
            _ => false,
        };
        if !has_finished {
            let said = relative(if output.stderr.is_empty() { &output.stdout } else { &output.stderr });
            let telling =
                said.lines().find(|line| line.contains("Error") || line.contains("ERROR")).unwrap_or(said.trim());
            return Err(format!("TypeScript {version} failed ({}): {}", output.status, clip(telling, MESSAGE_CHARS)));
        }
        Ok(errors)
    }
}

impl Diagnostic {
    /// Reads `file(line,column): error TS2322: message`, or the same with no place. Indented lines elaborate.
    fn parse(line: &str) -> Option<Diagnostic> {
        let (place, rest) = line.split_once("error TS").filter(|_| !line.starts_with(' '))?;
        let (code, message) = rest.split_once(": ")?;
        let (file, line, column) = if place.is_empty() {
            ("", 0, 0)
        } else {
            let (file, position) = place.strip_suffix("): ")?.rsplit_once('(')?;
            let (line, column) = position.split_once(',')?;
            (file, line.parse().ok()?, column.parse().ok()?)
        };
        let message = clip(message, MESSAGE_CHARS).into_owned();
        Some(Diagnostic { file: file.to_owned(), line, column, code: code.parse().ok()?, message })
    }

    fn is_in_source(&self) -> bool {
        !self.file.is_empty() && !self.file.ends_with(".json")
    }

    /// Codes that only the type checker gives, though not all of them.
    fn is_from_checker(&self) -> bool {
        self.is_in_source() && matches!(self.code, 2304..=2420 | 2769 | 7000..8000)
    }

    pub fn place(&self) -> (&str, u32, u32) {
        (&self.file, self.line, self.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.file.is_empty() {
            write!(formatter, "{}:{}: ", self.file, self.line)?;
        }
        write!(formatter, "TS{}: {}", self.code, self.message)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(output: &str) -> Vec<Diagnostic> {
        output.lines().filter_map(Diagnostic::parse).collect()
    }

    #[test]
    fn reads_errors_and_skips_their_elaborations() {
        let errors = parse("app/(shop)/a.ts(3,7): error TS2322: No: 'x'.\n  error TS1: deeper\nerror TS5023: Unknown.");
        assert_eq!(
            errors.iter().map(Diagnostic::to_string).collect::<Vec<_>>(),
            ["app/(shop)/a.ts:3: TS2322: No: 'x'.", "TS5023: Unknown."]
        );
        assert_eq!(errors[0].column, 7);
    }
}
